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
from moorc.optimise.populations import Members, members_of, population_of

# Crossover and mutation keep pymoo's defaults for NSGA-II. The rest was chosen by trial on the
# convergence benchmark.
_CHANCE = 0.9  # that a pair is crossed, and that a child is mutated
_MOST_TRIES = 20
_SPARE_CHILDREN = 4
_EXPLORING = 0.3  # the share of children that come from crossover and mutation
_NEIGHBOURHOOD = 0.08  # of the population, on either side
_LEAST_NEIGHBOURS = 3
_STEP = (0.2, 0.9)  # the range of the factor on a difference
_NUDGED = 0.3  # the share of the others that also take a step in one variable
_NUDGE_DECADES = 3  # such a step is from a thousandth to all of the variable's range


class Breeding(InfillCriterion):  # type: ignore[misc]
    def __init__(self, moved: Callable[[Floats, Floats], Floats]) -> None:
        """`moved` gives each child the hardware of its first parent."""
        super().__init__()
        self._moved, self._crossover, self._mutation = moved, SBX(eta=15), PM(eta=20)

    def do(
        self, problem: Any, population: Population, count: int, random_state: Any, **kwargs: Any
    ) -> Population:
        ranked = members_of(population)
        seen, children = {point.tobytes() for point in ranked.points}, list[Floats]()
        for _ in range(_MOST_TRIES):
            lacking = count - len(children)
            wanted = lacking + lacking // 10 + _SPARE_CHILDREN  # since some come out as copies
            winners = _tournament(ranked, wanted, random_state)
            crossed = 2 * max(int(_EXPLORING * wanted / 2), 1)
            parents = ranked.points[winners[:crossed]].reshape(2, crossed // 2, -1)
            made = (
                self._cross(problem, parents, random_state),
                _evolve(problem, ranked, winners[crossed:], random_state),
            )
            first_parents = [*parents.swapaxes(0, 1), ranked.points[winners[crossed:]]]
            for child in self._moved(np.concatenate(first_parents), np.concatenate(made)):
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


def _evolve(problem: Any, ranked: Members, bases: NDArray[np.intp], random: Any) -> Floats:
    """Move each base by part of the difference between two designs near it in the first objective."""
    points, size, count = ranked.points, len(ranked.points), len(bases)
    order = ranked.objectives[:, 0].argsort(kind="stable")
    width = min(2 * max(int(_NEIGHBOURHOOD * size), _LEAST_NEIGHBOURS) + 1, size)
    starts = (order.argsort()[bases] - width // 2).clip(0, size - width)
    first, second = order[starts + random.integers(width, size=(2, count))]
    steps = random.uniform(*_STEP, (count, 1)) * (points[first] - points[second])
    steps += nudges(problem.xu - problem.xl, count, _NUDGED, random)
    return np.asarray((points[bases] + steps).clip(problem.xl, problem.xu))


def nudges(spans: Floats, count: int, share: float, random: Any) -> Floats:
    """Return steps that move a share of the rows by any size in one variable, so that none stays stuck."""
    steps, rows = np.zeros((count, len(spans))), np.flatnonzero(random.random(count) < share)
    columns = random.integers(len(spans), size=len(rows))
    sizes = 10 ** random.uniform(-_NUDGE_DECADES, 0, len(rows))
    steps[rows, columns] = sizes * random.normal(size=len(rows)) * spans[columns]
    return steps


def _tournament(ranked: Members, count: int, random: Any) -> NDArray[np.intp]:
    """Winners of random pairs: by less violation, then by dominance, then by crowding distance."""
    _, objectives, violation, crowding = ranked
    rounds = [random.permutation(len(violation)) for _ in range(2 * count // len(violation) + 1)]
    first, second = np.concatenate(rounds)[: 2 * count].reshape(count, 2).T
    better = (objectives[first] < objectives[second]).any(axis=1)
    worse = (objectives[first] > objectives[second]).any(axis=1)
    wins = np.where(better != worse, better, crowding[first] >= crowding[second])
    is_violated = (violation[first] > 0) | (violation[second] > 0)
    wins = np.where(is_violated, violation[first] <= violation[second], wins)
    return np.asarray(np.where(wins, first, second))
