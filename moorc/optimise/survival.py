"""NSGA-II's survival, on whole arrays."""

from typing import Any

import moocore
import numpy as np
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.functions import load_function
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from moorc.kernels.records import Floats
from moorc.optimise.populations import scores_of

_MOST_PRUNED = 500  # pruning takes more than the square of this, and so dense a front needs none


class Ranking(Survival):  # type: ignore[misc]
    """Feasible designs by front and then by crowding distance; after them the others, by violation.

    It is pymoo's pruning crowding distance, which spaces a front more evenly than the plain one.
    """

    def do(self, problem: Any, population: Population, n_survive: int, **kwargs: Any) -> Population:
        objectives, violation = scores_of(population)
        feasible = np.flatnonzero(violation <= 0)
        rank, crowding = np.full(len(population), len(population)), np.zeros(len(population))
        if feasible.size:
            rank[feasible] = _ranks(objectives[feasible])
        # The better fronts survive whole, and tournaments set them apart by dominance alone.
        cut = np.sort(rank)[min(n_survive, len(rank)) - 1]
        infeasible = len(population)
        for number in {rank.min(), cut} - {infeasible}:
            members = np.flatnonzero(rank == number)
            crowding[members] = _crowding_distances(
                objectives[members], max((rank <= number).sum() - n_survive, 0)
            )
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
    """Of designs with equal objectives, only the first has any."""
    distance, order = np.zeros(len(front)), np.lexsort(front.T)
    distinct = order[np.r_[True, np.diff(front[order], axis=0).any(axis=1)]]
    varied = np.ascontiguousarray(front[distinct][:, np.ptp(front, axis=0) > 0])
    if len(distinct) <= 2:
        distance[distinct] = np.inf
    elif len(distinct) <= _MOST_PRUNED:
        surplus = max(surplus - (len(front) - len(distinct)), 0)
        distance[distinct] = load_function("calc_pcd")(varied, n_remove=surplus)
    else:
        distance[distinct] = calc_crowding_distance(varied)
    return distance
