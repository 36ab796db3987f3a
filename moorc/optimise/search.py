"""NSGA-II on one case, and the front that it finds."""

from typing import Any

import numpy as np
import pandas as pd
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.repair import Repair
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from moorc.errors import InfeasibleError
from moorc.jit import Floats
from moorc.optimise.model import Model, blocked_by
from moorc.optimise.problem import CaseProblem, objectives_and_violations
from moorc.study.study import Case

Config.warnings["not_compiled"] = False  # it would print to standard output


class _RoundCounts(Repair):  # type: ignore[misc]
    def _do(self, problem: CaseProblem, points: Floats, **kwargs: Any) -> Floats:
        return problem._model.rounded(points)


def search(case: Case) -> pd.DataFrame:
    """The case's Pareto front, in rising order of the first objective."""
    problem, options = CaseProblem(case), case.settings.optimise
    if problem.n_var == 0:
        return _front(problem._model, np.zeros((1, 0)))
    algorithm = NSGA2(pop_size=options.population, repair=_RoundCounts())
    algorithm.setup(problem, termination=("n_gen", options.generations), seed=options.seed)
    while algorithm.has_next():
        algorithm.next()
    return _front(problem._model, algorithm.pop.get("X"))


def _front(model: Model, points: Floats) -> pd.DataFrame:
    values, violations = objectives_and_violations(model, points)
    total = violations.sum(axis=1)
    if total.min() > 0:
        raise InfeasibleError(blocked_by(model.violated(violations[total.argmin()])))
    points, values = points[total == 0], values[total == 0]
    values, first = np.unique(values, axis=0, return_index=True)
    best = np.sort(NonDominatedSorting().do(values, only_non_dominated_front=True))
    return model.rows(points[first[best[:: model.objectives[0].sense]]])
