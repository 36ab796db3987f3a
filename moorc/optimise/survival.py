"""NSGA-II's survival, on whole arrays."""

from typing import Any, NamedTuple

import moocore
import numpy as np
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.functions import load_function
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from moorc.kernels.records import Floats
from moorc.optimise.populations import scores_of
from moorc.optimise.problem import weighted_for_ends
from moorc.study.schema.settings import Optimise

_MOST_PRUNED = 500  # pruning takes more than the square of this, and so dense a front needs none


_NEAR_THE_PEAK = 0.005  # as a share of the highest power


class Peak(NamedTuple):
    """The end of highest power, where ever more area buys almost nothing."""

    objective: int  # the one that rises with power
    most_share: float  # of a front's designs

    @classmethod
    def of(cls, options: Optimise) -> "Peak | None":
        rising = [
            index
            for index, name in enumerate(options.objectives)
            if name in ("exergy_efficiency", "net_power")
        ]
        if not (options.max_share_at_peak and rising) or len(options.objectives) == 1:
            return None
        return cls(rising[0], options.max_share_at_peak)


def spare_at_peak(peak: Peak, front: Floats, size: int | None = None) -> Any:
    """Marks the designs near the peak that a front of this size can do without; never its ends.

    Without a size, it is the front that is left without them. A front that is narrow as a whole
    keeps as many there as even spacing would give.
    """
    power = -front[:, peak.objective]
    band = _NEAR_THE_PEAK * abs(power.max())
    near, is_spare = np.flatnonzero(power >= power.max() - band), np.zeros(len(front), bool)
    share = max(peak.most_share, band / max(np.ptp(power), band))
    if share < 1:
        allowed = share * size if size else share / (1 - share) * (len(front) - len(near))
        surplus = len(near) - max(int(allowed), 2 * front.shape[1] - 2)
        if surplus > 0:
            distances = _crowding_distances(front[near], surplus)
            is_spare[near[np.argsort(distances, kind="stable")[:surplus]]] = True
    return is_spare


class Ranking(Survival):  # type: ignore[misc]
    """Feasible designs by front and then by crowding distance; after them the others, by violation.

    It is pymoo's pruning crowding distance, which spaces a front more evenly than the plain one.
    """

    def __init__(self, peak: Peak | None = None, has_ends: bool = False) -> None:
        """Set up a ranking. With `has_ends`, designs beyond those the polish would find count as beaten."""
        super().__init__()
        self._peak, self._has_ends = peak, has_ends

    def do(self, problem: Any, population: Population, n_survive: int, **kwargs: Any) -> Population:
        objectives, violation = scores_of(population)
        feasible = np.flatnonzero(violation <= 0)
        rank, crowding = np.full(len(population), len(population)), np.zeros(len(population))
        if feasible.size:
            judged = objectives[feasible]
            if self._has_ends and judged.shape[1] > 1:
                judged = weighted_for_ends(judged)
            rank[feasible] = _ranks(judged)
        # The better fronts survive whole, and tournaments set them apart by dominance alone.
        cut = np.sort(rank)[min(n_survive, len(rank)) - 1]
        infeasible = len(population)
        for number in {rank.min(), cut} - {infeasible}:
            members = np.flatnonzero(rank == number)
            surplus = max((rank <= number).sum() - n_survive, 0)
            if self._peak and number == rank.min():
                is_spare = spare_at_peak(self._peak, objectives[members], n_survive)
                members, surplus = members[~is_spare], max(surplus - is_spare.sum(), 0)
            crowding[members] = _crowding_distances(objectives[members], surplus)
        survivors = np.lexsort((-crowding, rank, violation))[:n_survive]
        for member, distance in zip(
            population[survivors].tolist(), crowding[survivors].tolist(), strict=True
        ):
            member.data["crowding"] = distance
        return population[survivors]


def _ranks(objectives: Floats) -> Any:
    if objectives.shape[1] == 1:
        return objectives[:, 0].argsort(kind="stable").argsort()
    return moocore.pareto_rank(objectives)


def _crowding_distances(front: Floats, surplus: int) -> Floats:
    """Return each design's crowding distance. Of designs with equal objectives, only the first has any."""
    distance, order = np.zeros(len(front)), np.lexsort(front.T)
    distinct = order[np.r_[True, np.diff(front[order], axis=0).any(axis=1)]]
    varied = np.ascontiguousarray(front[distinct][:, np.ptp(front, axis=0) > 0])
    if len(distinct) <= 2:
        distance[distinct] = np.inf
    elif len(distinct) <= _MOST_PRUNED:
        surplus = max(surplus - (len(front) - len(distinct)), 0)
        # pymoo's compiled pruning crashes if it must remove an end. Three objectives have up to six.
        ends = {*varied.argmin(axis=0), *varied.argmax(axis=0)}
        surplus = min(surplus, len(varied) - len(ends))
        distance[distinct] = load_function("calc_pcd")(varied, n_remove=surplus)
    else:
        distance[distinct] = calc_crowding_distance(varied)
    return distance
