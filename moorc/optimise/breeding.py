"""Making a generation's children, on whole arrays, as a pymoo mating.

Some come from pymoo's crossover and mutation, which explore. The rest come from differential
evolution among neighbours on the front, which follows a narrow valley and can land on a bound.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM

from moorc.kernels.records import Floats
from moorc.optimise.populations import Standings, population_of, standings_of

_CHANCE = 0.9  # that a pair is crossed, and that a child is mutated
_MOST_TRIES = 20
_EXPLORING = 0.3
_NEIGHBOURHOOD = 0.08  # of the population, on either side


class Breeding(InfillCriterion):  # type: ignore[misc]
    def __init__(self, rounded: Callable[[Floats], Floats]) -> None:
        super().__init__()
        self._rounded, self._crossover, self._mutation = rounded, SBX(eta=15), PM(eta=20)

    def do(
        self, problem: Any, population: Population, count: int, random_state: Any, **kwargs: Any
    ) -> Population:
        standings = standings_of(population)
        seen, children = {point.tobytes() for point in standings.points}, list[Floats]()
        for _ in range(_MOST_TRIES):
            wanted = (count - len(children)) * 11 // 10 + 4  # since some come out as copies
            winners = _tournament(standings, wanted, random_state)
            crossed = 2 * max(int(_EXPLORING * wanted / 2), 1)
            parents = standings.points[winners[:crossed]].reshape(2, crossed // 2, -1)
            made = (
                self._cross(problem, parents, random_state),
                _evolve(problem, standings, winners[crossed:], random_state),
            )
            for child in self._rounded(np.concatenate(made)):
                if (key := child.tobytes()) not in seen and len(children) < count:
                    seen.add(key)
                    children.append(child)
            if len(children) == count:
                break
        return population_of(children)

    def _cross(self, problem: Any, parents: Floats, random: Any) -> Floats:
        crossed = self._crossover._do(problem, parents, random_state=random)
        children = np.where(random.random((parents.shape[1], 1)) < _CHANCE, crossed, parents)
        children = children.swapaxes(0, 1).reshape(-1, parents.shape[2])
        mutated = self._mutation._do(problem, children, random_state=random)
        return np.where(random.random((len(children), 1)) < _CHANCE, mutated, children)


def _evolve(problem: Any, standings: Standings, bases: NDArray[np.intp], random: Any) -> Floats:
    """Each base moves by part of the difference between two designs near it in the first objective."""
    points, size, count = standings.points, len(standings.points), len(bases)
    order = standings.objectives[:, 0].argsort(kind="stable")
    width = min(2 * max(int(_NEIGHBOURHOOD * size), 3) + 1, size)
    starts = (order.argsort()[bases] - width // 2).clip(0, size - width)
    first, second = order[starts + random.integers(width, size=(2, count))]
    steps = random.uniform(0.2, 0.9, (count, 1)) * (points[first] - points[second])
    steps += nudges(problem.xu - problem.xl, count, 0.3, random)
    return np.asarray((points[bases] + steps).clip(problem.xl, problem.xu))


def nudges(spans: Floats, count: int, share: float, random: Any) -> Floats:
    """For a share of the rows, a step of any size in one variable, so that none stays stuck."""
    steps, rows = np.zeros((count, len(spans))), np.flatnonzero(random.random(count) < share)
    columns, sizes = (
        random.integers(len(spans), size=len(rows)),
        10 ** random.uniform(-3, 0, len(rows)),
    )
    steps[rows, columns] = sizes * random.normal(size=len(rows)) * spans[columns]
    return steps


def _tournament(standings: Standings, count: int, random: Any) -> NDArray[np.intp]:
    """Winners of random pairs: by less violation, then by dominance, then by more room."""
    _, objectives, violation, crowding = standings
    rounds = [random.permutation(len(violation)) for _ in range(2 * count // len(violation) + 1)]
    first, second = np.concatenate(rounds)[: 2 * count].reshape(count, 2).T
    better = (objectives[first] < objectives[second]).any(axis=1)
    worse = (objectives[first] > objectives[second]).any(axis=1)
    wins = np.where(better != worse, better, crowding[first] >= crowding[second])
    is_violated = (violation[first] > 0) | (violation[second] > 0)
    wins = np.where(is_violated, violation[first] <= violation[second], wins)
    return np.asarray(np.where(wins, first, second))
