"""NSGA-II's steps on whole arrays, plugged into pymoo.

pymoo's own versions read and write one individual at a time, which takes longer than the physics.
The rules are the same, and crossover, mutation, sorting and crowding are pymoo's.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.evaluator import Evaluator
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from moorc.jit import Floats

Scores = Callable[[Floats], tuple[Floats, Floats]]  # objectives and violations of some points
_CHANCE = 0.9  # that a pair is crossed, and that a child is mutated
_MOST_TRIES = 20


def column(population: Population, name: str) -> Floats:
    return np.array([getattr(individual, name) for individual in population])


def crowding_of(population: Population) -> Floats:
    return np.array([individual.data["crowding"] for individual in population])


class BatchEvaluator(Evaluator):  # type: ignore[misc]
    def __init__(self, scores: Scores) -> None:
        super().__init__()
        self._scores = scores

    def eval(self, problem: Any, population: Population, **kwargs: Any) -> Population:
        objectives, violations = self._scores(column(population, "X"))
        totals = violations.sum(axis=1, keepdims=True)
        for individual, *values in zip(population, objectives, violations, totals, strict=True):
            individual.F, individual.G, individual.CV = values
        self.n_eval += len(population)
        return population


class Breeding(InfillCriterion):  # type: ignore[misc]
    def __init__(self, rounded: Callable[[Floats], Floats]) -> None:
        super().__init__()
        self._rounded, self._crossover, self._mutation = rounded, SBX(eta=15), PM(eta=20)

    def do(
        self, problem: Any, population: Population, count: int, random_state: Any, **kwargs: Any
    ) -> Population:
        points = column(population, "X")
        standing = column(population, "F"), column(population, "CV")[:, 0], crowding_of(population)
        seen, children = {point.tobytes() for point in points}, list[Floats]()
        for _ in range(_MOST_TRIES):
            # A few to spare, since some come out as copies.
            pairs = (count - len(children)) * 6 // 10 + 2
            parents = points[_tournament(*standing, 2 * pairs, random_state)].reshape(2, pairs, -1)
            for child in self._vary(problem, parents, random_state):
                if (key := child.tobytes()) not in seen and len(children) < count:
                    seen.add(key)
                    children.append(child)
            if len(children) == count:
                break
        return Population.new(X=np.array(children)) if children else Population.empty()

    def _vary(self, problem: Any, parents: Floats, random: Any) -> Floats:
        crossed = self._crossover._do(problem, parents, random_state=random)
        children = np.where(random.random((parents.shape[1], 1)) < _CHANCE, crossed, parents)
        children = children.swapaxes(0, 1).reshape(-1, parents.shape[2])
        mutated = self._mutation._do(problem, children, random_state=random)
        return self._rounded(
            np.where(random.random((len(children), 1)) < _CHANCE, mutated, children)
        )


def _tournament(
    objectives: Floats, violation: Floats, crowding: Floats, count: int, random: Any
) -> Any:
    """Winners of random pairs: by less violation, then by dominance, then by more room."""
    rounds = [random.permutation(len(violation)) for _ in range(2 * count // len(violation) + 1)]
    first, second = np.concatenate(rounds)[: 2 * count].reshape(count, 2).T
    better = (objectives[first] < objectives[second]).any(axis=1)
    worse = (objectives[first] > objectives[second]).any(axis=1)
    wins = np.where(better != worse, better, crowding[first] >= crowding[second])
    is_violated = (violation[first] > 0) | (violation[second] > 0)
    return np.where(
        np.where(is_violated, violation[first] <= violation[second], wins), first, second
    )


class Ranking(Survival):  # type: ignore[misc]
    """Feasible designs by front and then by room; after them the others, by violation."""

    def do(self, problem: Any, population: Population, n_survive: int, **kwargs: Any) -> Population:
        objectives, violation = column(population, "F"), column(population, "CV")[:, 0]
        feasible = np.flatnonzero(violation <= 0)
        rank, crowding = np.full(len(population), len(population)), np.zeros(len(population))
        fronts = (
            NonDominatedSorting().do(objectives[feasible], n_stop_if_ranked=n_survive)
            if feasible.size
            else []
        )
        for number, front in enumerate(fronts):
            members = feasible[front]
            rank[members] = number
            crowding[members] = (
                calc_crowding_distance(objectives[members]) if len(front) > 2 else np.inf
            )
        survivors = np.lexsort((-crowding, rank, violation))[:n_survive]
        for individual, place, room in zip(
            population[survivors],
            rank[survivors].tolist(),
            crowding[survivors].tolist(),
            strict=True,
        ):
            individual.data.update(rank=place, crowding=room)
        return population[survivors]


class BatchNSGA2(NSGA2):  # type: ignore[misc]
    def __init__(self, size: int, scores: Scores, rounded: Callable[[Floats], Floats]) -> None:
        super().__init__(
            pop_size=size,
            survival=Ranking(),
            mating=Breeding(rounded),
            evaluator=BatchEvaluator(scores),
        )
        self._rounded = rounded

    def _initialize_infill(self) -> Population:
        points = self.random_state.uniform(
            self.problem.xl, self.problem.xu, (self.pop_size, self.problem.n_var)
        )
        return Population.new(X=np.unique(self._rounded(points), axis=0))

    def _set_optimum(self, **kwargs: Any) -> None:
        # Survivors are in order of rank.
        self.opt = self.pop[: max(sum(individual.data["rank"] == 0 for individual in self.pop), 1)]
