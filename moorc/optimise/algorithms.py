"""pymoo's algorithms, with a mating, an evaluator and a survival that work on whole arrays."""

import math
from collections.abc import Callable
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.functions import load_function
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from moorc.kernels.records import Floats
from moorc.optimise.breeding import Breeding
from moorc.optimise.local_search import scouted
from moorc.optimise.populations import BatchEvaluator, Scores, population_of, scores_of
from moorc.plant.model import Model

_MOST_PRUNED = 500  # pruning takes more than the square of this, and so dense a front needs none


class Ranking(Survival):  # type: ignore[misc]
    """Feasible designs by front and then by room; after them the others, by violation.

    Room is pymoo's pruning crowding distance, which spaces a front more evenly than the plain one.
    """

    def do(self, problem: Any, population: Population, n_survive: int, **kwargs: Any) -> Population:
        objectives, violation = scores_of(population)
        feasible = np.flatnonzero(violation <= 0)
        rank, crowding = np.full(len(population), len(population)), np.zeros(len(population))
        if feasible.size:
            rank[feasible] = _ranks(objectives[feasible])
        # The better fronts survive whole, and tournaments set them apart by dominance alone.
        cut = np.sort(rank)[min(n_survive, len(rank)) - 1]
        for number in {rank.min(), cut} - {len(population)}:
            members = np.flatnonzero(rank == number)
            crowding[members] = _room(
                objectives[members], max((rank <= number).sum() - n_survive, 0)
            )
        survivors = np.lexsort((-crowding, rank, violation))[:n_survive]
        for member, room in zip(
            population[survivors].tolist(), crowding[survivors].tolist(), strict=True
        ):
            member.data["crowding"] = room
        return population[survivors]


def _ranks(objectives: Floats) -> Any:
    if objectives.shape[1] == 1:
        return objectives[:, 0].argsort(kind="stable").argsort()
    return moocore.pareto_rank(objectives)


def _room(front: Floats, surplus: int) -> Floats:
    """Of designs with equal objectives, only the first has any."""
    room, order = np.zeros(len(front)), np.lexsort(front.T)
    distinct = order[np.r_[True, np.diff(front[order], axis=0).any(axis=1)]]
    varied = np.ascontiguousarray(front[distinct][:, np.ptp(front, axis=0) > 0])
    if len(distinct) <= 2:
        room[distinct] = np.inf
    elif len(distinct) <= _MOST_PRUNED:
        surplus = max(surplus - (len(front) - len(distinct)), 0)
        room[distinct] = load_function("calc_pcd")(varied, n_remove=surplus)
    else:
        room[distinct] = calc_crowding_distance(varied)
    return room


class _OnArrays:
    """What all three algorithms share. None keeps a state but its population."""

    problem: Any
    pop: Population
    pop_size: int
    random_state: Any

    def __init__(self, model: Model, scores: Scores, **options: Any) -> None:
        evaluator = BatchEvaluator(scores)
        super().__init__(mating=Breeding(model.rounded), evaluator=evaluator, **options)  # type: ignore[call-arg]
        self._model = model

    def _initialize_infill(self) -> Population:
        model, options = self._model, self._model.case.settings.optimise
        is_scouted = options.polish and not options.generations
        scouts = scouted(model, self.random_state) if is_scouted else np.zeros((0, 1))
        points = self.random_state.uniform(*model.bounds, (self.pop_size, self.problem.n_var))
        points[: len(scouts)] = scouts[: len(points)]
        return population_of(np.unique(model.rounded(points), axis=0))

    def _set_optimum(self, **kwargs: Any) -> None:
        self.opt = self.pop  # the search picks the front out itself


class _Afresh(Survival):  # type: ignore[misc]
    """One of pymoo's survivals, made anew each time, so that a checkpoint need not hold it."""

    def __init__(self, make: Callable[[], Survival]) -> None:
        super().__init__()
        self._make = make

    def do(self, problem: Any, population: Population, **kwargs: Any) -> Population:
        return self._make().do(problem, population, **kwargs)


def algorithm(model: Model, scores: Scores) -> Any:
    """The one that the study names. With one objective they are all a plain genetic algorithm."""
    settings, objectives = model.case.settings.optimise, len(model.objectives)
    size, kind, options = settings.population, NSGA2, dict[str, Any](survival=Ranking())
    if settings.algorithm == "sms_emoa" and objectives > 1:
        from pymoo.algorithms.moo.sms import SMSEMOA, LeastHypervolumeContributionSurvival

        kind = SMSEMOA
        options = {"normalize": False, "survival": LeastHypervolumeContributionSurvival()}
    elif settings.algorithm == "nsga3" and objectives > 1:
        from pymoo.algorithms.moo.nsga3 import NSGA3, ReferenceDirectionSurvival
        from pymoo.util.reference_direction import UniformReferenceDirectionFactory

        parts = size - 1 if objectives == 2 else (math.isqrt(8 * size + 1) - 3) // 2
        directions = UniformReferenceDirectionFactory(objectives, n_partitions=parts).do()
        survival = _Afresh(lambda: ReferenceDirectionSurvival(directions))
        kind, options = NSGA3, {"ref_dirs": directions, "survival": survival}
    return type(kind.__name__, (_OnArrays, kind), {})(model, scores, pop_size=size, **options)
