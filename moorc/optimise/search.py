"""NSGA-II on one case, which can be stopped and taken up again, and the front that it finds."""

import functools
import json
import math
import time

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BaseModel
from pymoo.config import Config
from pymoo.core.population import Population
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from moorc.errors import InfeasibleError
from moorc.jit import Floats
from moorc.optimise.history import History
from moorc.optimise.model import Model, blocked_by
from moorc.optimise.operators import BatchNSGA2, Scores, column, crowding_of
from moorc.optimise.problem import CaseProblem, objectives_and_violations
from moorc.study.study import Case

Config.warnings["not_compiled"] = False  # it would print to standard output


class Checkpoint(BaseModel):
    """A search between two generations, as plain data. It goes on from here bit for bit."""

    generation: int  # the next
    points: list[list[float]]
    crowding: list[float | None]  # None is infinite
    random_state: str
    history: History


class Search:
    def __init__(
        self, case: Case, checkpoint: Checkpoint | None = None, scores: Scores | None = None
    ) -> None:
        """`scores` evaluates designs in place of this process."""
        problem, options = CaseProblem(case), case.settings.optimise
        self._model = problem._model
        scores = scores or functools.partial(objectives_and_violations, self._model)
        self._algorithm = BatchNSGA2(options.population, scores, self._model.rounded)
        self._algorithm.setup(
            problem, termination=("n_gen", options.generations), seed=options.seed
        )
        self._history = checkpoint.history if checkpoint else History()
        if checkpoint:
            self._restore(checkpoint)

    def advance(self, seconds: float = math.inf) -> Checkpoint | None:
        """Breed generations for about so long. Return where it stopped, or None at the end."""
        algorithm, deadline = self._algorithm, time.monotonic() + seconds
        while self._model.variables and algorithm.has_next():
            algorithm.next()
            self._history.note(algorithm.n_iter - 1, self._best())
            if time.monotonic() > deadline and algorithm.has_next():
                return Checkpoint(
                    generation=algorithm.n_iter,
                    points=column(algorithm.pop, "X").tolist(),
                    crowding=[
                        room if room < math.inf else None for room in crowding_of(algorithm.pop)
                    ],
                    random_state=json.dumps(algorithm.random_state.bit_generator.state),
                    history=self._history,
                )
        return None

    def _best(self) -> Floats:
        best = self._algorithm.opt
        return column(best, "F")[column(best, "CV")[:, 0] <= 0]

    def hypervolumes(self) -> dict[int, float]:
        """As shares of the last, at some generations."""
        if not self._model.variables:
            return {}
        return self._history.shares(self._algorithm.n_iter - 1, self._best())

    def _restore(self, checkpoint: Checkpoint) -> None:
        algorithm, population = self._algorithm, Population.new(X=np.array(checkpoint.points))
        algorithm.evaluator.eval(algorithm.problem, population)
        for individual, room in zip(population, checkpoint.crowding, strict=True):
            individual.data["crowding"] = math.inf if room is None else room
        algorithm.pop, algorithm.n_iter, algorithm.is_initialized = (
            population,
            checkpoint.generation,
            True,
        )
        algorithm.start_time = time.time()
        algorithm.random_state.bit_generator.state = json.loads(checkpoint.random_state)

    def front(self) -> pd.DataFrame:
        """The Pareto front, in rising order of the first objective."""
        points = column(self._algorithm.pop, "X") if self._model.variables else np.zeros((1, 0))
        return _front(self._model, points)


def _undominated(values: Floats) -> NDArray[np.intp]:
    """The rows of a minimisation's front, without copies, in order of the first column."""
    distinct, first = np.unique(values, axis=0, return_index=True)
    return np.asarray(
        first[np.sort(NonDominatedSorting().do(distinct, only_non_dominated_front=True))]
    )


def _front(model: Model, points: Floats) -> pd.DataFrame:
    values, violations = objectives_and_violations(model, points)
    total = violations.sum(axis=1)
    if total.min() > 0:
        raise InfeasibleError(blocked_by(model.violated(violations[total.argmin()])))
    best = _undominated(values[total == 0])[:: model.objectives[0].sense]
    return model.rows(points[total == 0][best])
