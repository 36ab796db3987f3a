"""A case as a pymoo problem."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pymoo.core.problem import Problem

from moorc.errors import InputError
from moorc.kernels.records import Floats
from moorc.operation.models import model_of
from moorc.plant.model import Batch, Model
from moorc.plant.rows import result_rows
from moorc.study.schema.result_names import COLUMNS, Column
from moorc.study.study import Study, one_case

# The objectives of a design that has none. NaN would silently corrupt pymoo's sorting.
_WORST = 1e30
_PENALTY = 1e20  # above any objective of a feasible design
# An end of a front minimises its own objective plus this much of each other one, all relative to their
# usual size. Else it would pay any price for a last trace of power, and leave some variables to chance.
_WEIGHT, _WEIGHT_IF_ALONE = 3e-4, 2e-5


class CycleProblem(Problem):  # type: ignore[misc]
    """One fluid of a study as a vectorised pymoo `Problem`, with the hardware that the rule chooses.

    Variables are in the units that end `variable_names`; counts are rounded. Objectives that are better
    high are negated. A constraint is 0 where it is met.

    Args:
        study: A study without a sweep.
        fluid: The fluid, if the study has several.
        constraints: False suits an algorithm that takes none: an infeasible design then has huge
            objectives, which grow with its violations.

    Example:
        >>> study = moorc.load("study.toml", {"source.temperature": "150 degC"})
        >>> problem = moorc.CycleProblem(study, "R245fa")
        >>> problem.variable_names[0]
        'evaporation_temperature_C'
    """

    def __init__(self, study: Study, fluid: str | None = None, *, constraints: bool = True) -> None:
        self._model = model = model_of(one_case(study, fluid))
        self.variable_names = [variable.heading for variable in model.variables]
        self.objective_names = [column.heading for column in model.objectives]
        self.constraint_names = list(model.constraints) if constraints else []
        super().__init__(
            n_var=len(model.variables),
            n_obj=len(model.objectives),
            n_ieq_constr=len(self.constraint_names),
            xl=model.bounds[0],
            xu=model.bounds[1],
            vtype=float,
        )

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        batch = self._model.evaluate(np.asarray(x, dtype=float))
        objectives, violations = minimised(batch, self._model.objectives), batch.violations
        if self.constraint_names:
            out["F"], out["G"] = objectives, violations
        else:
            total = violations.sum(axis=1, keepdims=True)
            out["F"] = np.where(total > 0, _PENALTY * (1 + total), objectives)

    def designs(self, points: ArrayLike) -> pd.DataFrame:
        """The results at some points (a row each), as in front.csv, with a column `feasible`.

        The columns of a `DataFrame` go by `variable_names`, and those of an array by their order.
        """
        if isinstance(points, pd.Series):
            points = points.to_frame().T
        if isinstance(points, pd.DataFrame) and any(isinstance(name, str) for name in points):
            if missing := [name for name in self.variable_names if name not in points]:
                raise InputError(f"The points lack the columns {', '.join(missing)}.")
            points = points[list(self.variable_names)]
        rows = np.atleast_2d(np.asarray(points, dtype=float))
        return result_rows(self._model, rows).assign(feasible=self._model.evaluate(rows).feasible)


def minimised(batch: Batch, columns: list[Column]) -> Floats:
    results = batch.outcome.results
    values = batch.outcome.table(columns) * [column.sense for column in columns]
    produces = results["complete"] & (results["net_power"] > 0)
    return np.where(produces[:, None] & np.isfinite(values), values, _WORST)


def has_objectives(model: Model, batch: Batch, objectives: Floats) -> NDArray[np.bool_]:
    """Whether those of each design mean something. A generation rates only its feasible plants over time."""
    is_known = (objectives < _PENALTY).all(axis=1)
    return np.asarray(is_known & batch.feasible if model.rates_only_feasible else is_known)


def searched_columns(model: Model) -> list[Column]:
    """The objectives. SIC settles the variables that a lone one leaves open."""
    return model.objectives if len(model.objectives) > 1 else [*model.objectives, COLUMNS["sic"]]


def end_weights(searched: int, objectives: Floats) -> Floats:
    """[searched objective, objective], scaled by each objective's usual size."""
    others = _WEIGHT if searched > 1 else _WEIGHT_IF_ALONE
    weights = np.where(np.eye(searched, objectives.shape[1]), 1.0, others)
    # NumPy's own median takes ten times as long.
    ordered, last = np.sort(objectives, axis=0), len(objectives) - 1
    median = 0.5 * (ordered[last // 2] + ordered[(last + 1) // 2])
    return np.asarray(weights / np.maximum(abs(median), 1e-12))


def weighted_for_ends(objectives: Floats) -> Floats:
    """Return each objective with a trace of the others, as an end of the front minimises it."""
    return np.asarray(
        (objectives[:, None] * end_weights(objectives.shape[1], objectives)).sum(axis=2)
    )
