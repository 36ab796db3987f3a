"""How a search's front has grown, from a few snapshots of it; and whether it still does."""

import moocore
import numpy as np
from pydantic import BaseModel

from moorc.kernels.records import Floats

_MARGIN = 0.1  # of the front's extent, by which the hypervolume's corner lies beyond it
# A search ends when each of the last two spans of 20 generations has added under 0.05 % of hypervolume.
_SPAN, _LEAST_GAIN = 20, 5e-4
_CHECKED_EVERY = 5
_CHECKS_IN_A_SPAN = _SPAN // _CHECKED_EVERY
_SAME_END = 2e-5  # as a share
_MOST_SNAPSHOTS = 40
MOST_POINTS = 400


def hypervolume_shares(fronts: list[Floats], best: Floats) -> list[float]:
    """Return each front's hypervolume over that of the best. All objectives are minimised."""
    extent = np.ptp(best, axis=0)
    corner = best.max(axis=0) + np.where(extent > 0, _MARGIN * extent, abs(best[0]))
    whole = moocore.hypervolume(best, ref=corner)
    return [moocore.hypervolume(front, ref=corner) / whole if whole else 1.0 for front in fronts]


def feasible_front(objectives: Floats, violation: Floats) -> Floats:
    """The feasible designs that none beats; of very many, some evenly among them."""
    front = objectives[violation <= 0]
    front = front[np.lexsort(front.T[::-1])]
    if len(front) > 1:  # of equal designs, this keeps the first
        front = front[moocore.is_nondominated(front)] if front.shape[1] > 1 else front[:1]
    if len(front) <= MOST_POINTS:
        return np.asarray(front)
    rows = np.linspace(0, len(front) - 1, MOST_POINTS).round().astype(int)
    return np.asarray(front[rows])


class Check(BaseModel):
    """One check of a search's progress."""

    front: list[list[float]]
    least_violation: float
    is_idle: bool = False  # since the check one span before


class History(BaseModel):
    """The scale of a hypervolume is known only at the end, so the fronts themselves are kept."""

    fronts: dict[int, list[list[float]]] = {}  # by generation
    stride: int = 1
    first_ends: list[float] = []  # the best of each objective in the first generation
    checks: list[Check] = []  # those of the last span, with both its ends

    @property
    def is_settled(self) -> bool:
        return bool(self.checks) and self.checks[0].is_idle and self.checks[-1].is_idle

    def has_kept_its_ends(self, objectives: Floats) -> bool:
        """Whether no generation has found much better ones than the first."""
        first = np.array(self.first_ends)
        return bool(len(first) and (first - objectives.min(axis=0) < _SAME_END * abs(first)).all())

    def wants(self, generation: int) -> bool:
        return generation % self.stride == 0 or generation % _CHECKED_EVERY == 0

    def note(self, generation: int, objectives: Floats, violation: Floats) -> None:
        front = feasible_front(objectives, violation)
        if generation == 1 and len(front):
            self.first_ends = front.min(axis=0).tolist()
        if generation == 1 or generation % _CHECKED_EVERY == 0:
            self._check(front, float(violation.min()))
        if generation % self.stride == 0 and len(front):
            self.fronts[generation] = front.tolist()
        if len(self.fronts) > _MOST_SNAPSHOTS:
            self.stride *= 2
            self.fronts = {key: each for key, each in self.fronts.items() if key % self.stride == 0}

    def _check(self, front: Floats, violation: float) -> None:
        check = Check(front=front.tolist(), least_violation=violation)
        self.checks = [*self.checks[-_CHECKS_IN_A_SPAN:], check]
        if len(self.checks) <= _CHECKS_IN_A_SPAN:
            return
        earlier = self.checks[0]
        if earlier.front:
            gain = 1 - hypervolume_shares([np.array(earlier.front)], front)[0]
        else:  # no design was feasible yet
            gain = 1.0 if len(front) else earlier.least_violation - violation
        check.is_idle = gain < _LEAST_GAIN

    def shares(self, last: int, objectives: Floats, violation: Floats) -> dict[int, float]:
        """Return the hypervolume by generation, as a share of the final front's."""
        fronts = {key: np.array(each) for key, each in self.fronts.items()}
        fronts[last] = feasible_front(objectives, violation)
        return dict(
            zip(fronts, hypervolume_shares(list(fronts.values()), fronts[last]), strict=True)
        )
