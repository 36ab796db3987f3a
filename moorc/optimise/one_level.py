"""The dual-pressure plants that have lost one of their levels.

They save a turbine. That step in the cost is a cliff, which no slope leads to, and beyond it lies
another branch of the front.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from moorc.cycles.records import LOW_TURBINE
from moorc.kernels.records import Floats
from moorc.optimise.descent import Aim, Effort, Found, descended, found_at
from moorc.optimise.local_search import among_alike
from moorc.optimise.problem import end_weights, has_objectives, minimised, searched_columns
from moorc.plant.model import Model

# All of these were chosen by trial on the convergence benchmark.
_DRAWN, _DRAWN_STARVED = 400, 40
_NEAR_THE_TOP = 0.15  # of the range of the high level
_OF_THE_LEVELS = ("evaporation_temperature", "evaporation_pressure", "superheat")
_NEAR_LEVELS = 0.1  # of the range of the low level
_NEAREST = 0.1  # the share of the drawn designs among which a descent starts
_TO_THE_LAST_END, _TO_OTHER_ENDS = Effort(30, 1e-6), Effort(20, 1e-5)


def with_one_level(model: Model, end: Found, random: Any) -> Iterator[Found]:
    """Ends of such branches, from near the end of the last objective among all plants."""
    near = _with_near_levels(model, end.point, random)
    points = np.concatenate([near, _with_a_starved_high_level(model, end.point)])
    batch = model.evaluate(points)
    results, objectives = batch.outcome.results, minimised(batch, searched_columns(model))
    weights = end_weights(len(model.objectives), end.objectives[None])

    has_no_low_level = batch.feasible & (results["machines"]["flow"][:, LOW_TURBINE] == 0)
    if has_no_low_level.any():
        yield from filter(
            None, [found_at(model, among_alike(model, points[has_no_low_level], -1, random))]
        )

    rows = np.flatnonzero(has_objectives(model, batch, objectives))
    if not len(rows):
        return
    gains = results["high_level_gain"][rows]
    rows = rows[gains <= (0.0 if gains.min() < 0 else np.quantile(gains, _NEAREST))]
    start = points[rows[(objectives[rows] * weights[-1]).sum(axis=1).argmin()]]
    last = descended(model, start, Aim(weights[-1], is_low_level_alone=True), _TO_THE_LAST_END)
    if last:
        yield last
        aims = (Aim(each, is_low_level_alone=True) for each in weights[:-1])
        yield from filter(None, (descended(model, last.point, aim, _TO_OTHER_ENDS) for aim in aims))


def _with_near_levels(model: Model, point: Floats, random: Any) -> Floats:
    points = np.tile(point, (_DRAWN, 1))
    columns = {variable.name: index for index, variable in enumerate(model.variables)}
    for name, column in columns.items():
        if name.endswith(_OF_THE_LEVELS):
            points[:, column] = random.uniform(*model.bounds[:, column], len(points))
    for name, high in columns.items():
        if name.startswith("evaporation") and (low := columns.get(f"low_{name}")) is not None:
            lowest, highest = model.bounds[:, low]
            apart = random.uniform(0, _NEAR_LEVELS * (highest - lowest), len(points))
            points[:, low] = (points[:, high] - apart).clip(lowest, highest)
    return points


def _with_a_starved_high_level(model: Model, point: Floats) -> Floats:
    """So near the source's temperature, its pressure drop may keep it from boiling."""
    points = np.tile(point, (_DRAWN_STARVED, 1))
    for column, variable in enumerate(model.variables):
        lowest, highest = model.bounds[:, column]
        if variable.name.startswith("evaporation"):
            near_the_top = highest - _NEAR_THE_TOP * (highest - lowest)
            points[:, column] = np.linspace(near_the_top, highest, len(points))
        elif variable.name == "superheat":
            points[:, column] = lowest
    return points
