"""How a search's front has grown, from a few snapshots of it; and whether it still does."""

import moocore
import numpy as np
from pydantic import BaseModel

from moorc.kernels.records import Floats

_MARGIN = 0.1  # of the front's extent, by which the hypervolume's corner lies beyond it
# A search ends when two checks in a row, 20 generations apart, find under 0.02 % more hypervolume.
_CHECKED_EVERY, _LEAST_GAIN, _IDLE_CHECKS = 20, 2e-4, 2
_SAME_END = 2e-5  # as a share
_MOST_SNAPSHOTS = 40
MOST_POINTS = 400


def hypervolume_shares(fronts: list[Floats], best: Floats) -> list[float]:
    """Each front's hypervolume over that of the best. All objectives are minimised."""
    extent = np.ptp(best, axis=0)
    corner = best.max(axis=0) + np.where(extent > 0, _MARGIN * extent, abs(best[0]))
    whole = moocore.hypervolume(best, ref=corner)
    return [moocore.hypervolume(front, ref=corner) / whole if whole else 1.0 for front in fronts]


def feasible_front(objectives: Floats, violation: Floats) -> Floats:
    """The feasible designs that none beats; of very many, some evenly among them."""
    front = np.unique(objectives[violation <= 0], axis=0)
    if len(front) > 1:
        front = front[moocore.is_nondominated(front)] if front.shape[1] > 1 else front[:1]
    rows = np.linspace(0, len(front) - 1, min(len(front), MOST_POINTS)).round().astype(int)
    return np.asarray(front[rows])


class History(BaseModel):
    """The scale of a hypervolume is known only at the end, so the fronts themselves are kept."""

    fronts: dict[int, list[list[float]]] = {}  # by generation
    stride: int = 1
    first_ends: list[float] = []  # the best of each objective in the first generation
    # At the last check for progress:
    checked: list[list[float]] = []
    least_violation: float = 1e30
    idle_checks: int = 0

    @property
    def is_settled(self) -> bool:
        return self.idle_checks >= _IDLE_CHECKS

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
        if self.checked:
            gain = 1 - hypervolume_shares([np.array(self.checked)], front)[0]
        else:  # no design was feasible yet
            gain = 1.0 if len(front) else self.least_violation - violation
        self.idle_checks = self.idle_checks + 1 if gain < _LEAST_GAIN else 0
        self.checked, self.least_violation = front.tolist(), violation

    def shares(self, last: int, objectives: Floats, violation: Floats) -> dict[int, float]:
        """Of the final front's hypervolume, by generation."""
        fronts = {key: np.array(each) for key, each in self.fronts.items()}
        fronts[last] = feasible_front(objectives, violation)
        return dict(
            zip(fronts, hypervolume_shares(list(fronts.values()), fronts[last]), strict=True)
        )
