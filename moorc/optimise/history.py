"""How a search's front has grown, from a few snapshots of it."""

import moocore
import numpy as np
from pydantic import BaseModel

from moorc.jit import Floats

_MARGIN = 0.1  # of the front's extent, by which the hypervolume's corner lies beyond it
_MOST_SNAPSHOTS = 64
_MOST_POINTS = 400


def hypervolume_shares(fronts: list[Floats], best: Floats) -> list[float]:
    """Each front's hypervolume over that of the best. All objectives are minimised."""
    extent = np.ptp(best, axis=0)
    corner = best.max(axis=0) + np.where(extent > 0, _MARGIN * extent, abs(best[0]))
    whole = moocore.hypervolume(best, ref=corner)
    return [moocore.hypervolume(front, ref=corner) / whole if whole else 1.0 for front in fronts]


def thinned(front: Floats) -> Floats:
    if len(front) <= _MOST_POINTS:
        return front
    order = front[:, 0].argsort(kind="stable")
    return np.asarray(
        front[order[np.linspace(0, len(front) - 1, _MOST_POINTS).round().astype(int)]]
    )


class History(BaseModel):
    """The scale of a hypervolume is known only at the end, so the fronts themselves are kept."""

    fronts: dict[int, list[list[float]]] = {}  # by generation
    stride: int = 1

    def note(self, generation: int, front: Floats) -> None:
        if generation % self.stride or not len(front):
            return
        self.fronts[generation] = thinned(front).tolist()
        if len(self.fronts) > _MOST_SNAPSHOTS:
            self.stride *= 2
            self.fronts = {key: each for key, each in self.fronts.items() if key % self.stride == 0}

    def shares(self, last: int, final: Floats) -> dict[int, float]:
        """Of the final front's hypervolume, by generation."""
        fronts = {key: np.array(each) for key, each in self.fronts.items()} | {last: thinned(final)}
        return dict(
            zip(fronts, hypervolume_shares(list(fronts.values()), fronts[last]), strict=True)
        )
