"""The designs that some price of heat, water or carbon would prefer to those of the front.

In any scenario a design's NPV is a multiple of its output less its investment, its heat and its water,
each at a price. So a grid of those three prices covers all scenarios.
The prices are stated against the case's own designs, which makes the grid suit any site and currency.
"""

import dataclasses
import functools
from typing import Any, NamedTuple

import numpy as np

from moorc.appraisal.ranking import holds_highest_npv
from moorc.kernels.records import Floats
from moorc.operation.models import model_of
from moorc.optimise.breeding import nudges
from moorc.optimise.climbing import other_expanders, with_other_superheaters
from moorc.optimise.descent import Aim, Effort, descended
from moorc.optimise.design_space import DesignSpace
from moorc.plant.model import Model
from moorc.study.checks.site import has_unbounded_sales
from moorc.study.expansion import Case
from moorc.study.schema.limits import Limit
from moorc.study.schema.result_names import COLUMNS, OVER_TIME, name_of_result
from moorc.study.schema.settings import Settings

_AT_THE_DESIGN_POINT = ("net_power", "investment", "heat_input", "water_use")
_OVER_A_YEAR = ("yearly_energy", "investment", "yearly_heat_input", "yearly_water_use")
_OUTPUT, _INVESTMENT, _HEAT, _WATER = range(4)
_CLOSE_ENOUGH = 2e-3  # of its investment: what a design may lack of the best, to stand in for it
# Times the front's lowest SIC. Beyond that lie toys, which lose least only because they are small,
# and turbines that do nothing but pass heat on to a customer.
_DEAREST = 2.0
_JUMPING = 0.4  # the share of trials that change one variable, in place of following a difference
_NEIGHBOURS = 12  # on the grid, among whose designs that difference is taken


class _Grid(NamedTuple):
    # What the heat and the water cost, each as a share of the output of the design that needs least of it.
    heat: tuple[float, ...]
    water: tuple[float, ...]
    sold_heat: tuple[float, ...]  # likewise, for a condenser whose heat earns more than it costs
    # What the investment costs, as a share of what the best design for it earns after those.
    investment: tuple[float, ...]


class _Effort(NamedTuple):
    coarse: _Grid  # each point of which gets a descent
    descent: Effort
    generations: int  # of the evolution on the fine grid


# All of these were chosen by trial on the benchmark of candidates.
_FINE = _Grid(
    heat=(0.08, 0.16, 0.24, 0.32, 0.4, 0.47, 0.54, 0.6, 0.66, 0.72, 0.77, 0.82, 0.86, 0.9),
    water=(0.04, 0.1, 0.17, 0.25, 0.33, 0.42, 0.5, 0.6),
    sold_heat=(0.0, -0.15, -0.4, -1.0, -2.0, -4.0),
    investment=(0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 1.05, 1.2, 1.35),
)
_OF_A_CONVERGED_FRONT = _Effort(
    _Grid((0.2, 0.4, 0.6, 0.74, 0.86), (0.2, 0.45), (-0.4, -2.0), (0.4, 0.8, 1.2)),
    Effort(20, 2e-4),
    40,
)
_OF_A_ROUGH_FRONT = _Effort(_Grid((0.35, 0.7), (0.3,), (-1.0,), (0.5, 1.0)), Effort(12, 1e-3), 6)


def candidates(space: DesignSpace, front: Floats, is_rough: bool) -> Floats:
    """Their points, from those of a front's designs. They are in order of their output."""
    settings, effort = space.case.settings, _OF_A_ROUGH_FRONT if is_rough else _OF_A_CONVERGED_FRONT
    if not (settings.optimise.candidates and space.variables):
        return front[:0]
    priced = space.rebuilt(functools.partial(_priced, dearest=_DEAREST * _least_sic(space, front)))
    known, random = _Known(priced, front), np.random.default_rng(settings.optimise.seed)
    for prices in _points_of(effort.coarse, settings):
        is_in_the_middle = prices[-1] == effort.coarse.investment[1]
        known.descend(prices, effort.descent, tries_other_parts=is_in_the_middle)
    grid = _points_of(_FINE, settings)
    for _ in range(effort.generations):
        known.breed(grid, random)
    return known.needed_for(grid)


def _least_sic(space: DesignSpace, front: Floats) -> float:
    batches = (model.evaluate(front[rows][:, own]) for (model, own), rows in space.parts(front))
    return float(min(each.outcome.values(COLUMNS["sic"]).min() for each in batches))


def _priced(case: Case, dearest: float) -> Model:
    """A model without toys, whose objectives are the output, the investment, the heat and the water."""
    settings, sic = case.settings, COLUMNS["sic"].heading
    own = [
        limit.bound(name, "max", settings)
        for name, limit in settings.limits.items()
        if name_of_result(name) == "sic"
    ]
    limits = settings.limits | {sic: Limit(max=float(min([dearest, *filter(None, own)])))}
    model = model_of(
        dataclasses.replace(case, settings=settings.model_copy(update={"limits": limits}))
    )
    is_yearly = bool(settings.year) and any(each.name in settings.aims for each in OVER_TIME)
    model.objectives = [
        COLUMNS[name] for name in (_OVER_A_YEAR if is_yearly else _AT_THE_DESIGN_POINT)
    ]
    return model


def _points_of(grid: _Grid, settings: Settings) -> Floats:
    """A row for each, with the shares of heat, water and investment. Each lies near the one before."""
    running = [(heat, 0.0) for heat in grid.heat]
    if not holds_highest_npv(settings.optimise.objectives, bool(settings.year)):
        running.insert(0, (0.0, 0.0))
    if settings.cooling_type == "cooling_tower":
        running += [(0.0, water) for water in grid.water]
    if settings.sink.sold and not has_unbounded_sales(settings):
        running += [(heat, 0.0) for heat in grid.sold_heat]
    return np.array([(*pair, share) for pair in running for share in grid.investment])


class _Known:
    """The designs found so far, with their output, investment, heat and water. The front's come first."""

    def __init__(self, space: DesignSpace, front: Floats) -> None:
        self._space, self._points, self._of_the_front = space, front, len(front)
        self._senses = np.array([column.sense for column in space.model.objectives])
        self._figures = space.evaluate(front).objectives * self._senses

    def _worth(self, grid: Floats) -> Floats:
        """[point, figure]: what each figure is worth, in units of output."""
        worth, output = np.ones((len(grid), 4)), self._figures[:, _OUTPUT]
        for need, shares in ((_HEAT, grid[:, 0]), (_WATER, grid[:, 1])):
            needed = self._figures[:, need]
            worth[:, need] = -shares * (output[needed > 0] / needed[needed > 0]).max(initial=0.0)
        worth[:, _INVESTMENT] = 0.0
        returns = self._values(worth) / self._figures[:, _INVESTMENT]
        worth[:, _INVESTMENT] = -grid[:, 2] * returns.max(axis=1)
        return worth

    def _values(self, worth: Floats) -> Floats:
        """[point, design]. No product of matrices, whose last bits would depend on the threads."""
        return np.asarray(
            sum(np.outer(*pair) for pair in zip(worth.T, self._figures.T, strict=True))
        )

    def _add(self, points: Floats, objectives: Floats) -> None:
        self._points = np.vstack([self._points, points])
        self._figures = np.vstack([self._figures, objectives * self._senses])

    def descend(self, prices: Floats, effort: Effort, tries_other_parts: bool) -> None:
        """Descend from the best known design at these prices, and keep what is found."""
        worth = self._worth(prices[None])
        start = self._values(worth).argmax()
        if not (output := self._figures[start, _OUTPUT]) > 0:
            return
        space, point = self._space, self._points[start]
        aim = Aim(-worth[0] / output * self._senses)
        found = [best := descended(space, point, aim, effort)]
        if tries_other_parts:
            for other in with_other_superheaters(space, point):
                found.append(descended(space, other, aim, effort))
            for expander in other_expanders(space, best) if best else ():
                found.append(descended(space, point, aim, effort, best, expander))
        for each in filter(None, found):
            self._add(each.point, each.objectives)

    def breed(self, grid: Floats, random: Any) -> None:
        """Try one design near the best at each grid point, to look past the steps that stop a descent."""
        best = self._values(self._worth(grid)).argmax(axis=1)
        leaders, (low, high) = self._points[best], self._space.bounds
        offsets = random.integers(-_NEIGHBOURS, _NEIGHBOURS + 1, (2, len(grid)))
        first, second = leaders[(np.arange(len(grid)) + offsets).clip(0, len(grid) - 1)]
        jumps = nudges(high - low, len(grid), _JUMPING, random)
        moves = random.uniform(0.2, 1.0, (len(grid), 1)) * (first - second)
        moves = np.where(jumps.any(axis=1, keepdims=True), jumps, moves)
        trials = self._space.moved(leaders, leaders + moves)[moves.any(axis=1)]
        kept = np.union1d(np.arange(self._of_the_front), best)
        self._points, self._figures = self._points[kept], self._figures[kept]
        if len(trials):
            scored = self._space.evaluate(trials)
            self._add(trials[scored.feasible], scored.objectives[scored.feasible])

    def needed_for(self, grid: Floats) -> Floats:
        """Few designs off the front, with which it comes close enough to the best at every point."""
        worth = self._worth(grid)
        values = self._values(worth)
        best = values.argmax(axis=1)
        scale = np.maximum(-worth[:, _INVESTMENT] * self._figures[best, _INVESTMENT], 1e-30)
        lacking = (values.max(axis=1, keepdims=True) - values) / scale[:, None]
        least, rows = lacking[:, : self._of_the_front].min(axis=1), []
        while least.max() > _CLOSE_ENOUGH:
            rows.append(best[least.argmax()])
            least = np.minimum(least, lacking[:, rows[-1]])
        return self._points[sorted(rows, key=lambda row: self._figures[row, _OUTPUT])]
