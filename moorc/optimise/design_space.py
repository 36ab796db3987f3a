"""The designs that a search may try: the variables of a case, with each choice of its hardware.

A point has a column for every variable that some hardware has, and then one for each exchanger whose
kind is open. Each choice of kinds is a branch, with a model that reads only its own columns.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.kernels.records import Floats, Records
from moorc.operation.models import model_of
from moorc.optimise.problem import has_objectives, minimised, searched_columns
from moorc.plant.hardware import turbines_by_power
from moorc.plant.model import Model
from moorc.plant.rows import result_rows
from moorc.plant.variables import Variable, variables
from moorc.study.expansion import Case
from moorc.study.open_hardware import kinds_of, with_kinds
from moorc.units import NUMBER
from moorc.units.quantities import Value

Indices = NDArray[np.intp]
Kinds = tuple[str, ...]  # one for each exchanger that is open
_STURDIEST = "fluid_in_tubes"
_WIDE_RANGE = 8.0  # a variable whose ends differ by more than this factor is taken by its logarithm
_ON_A_BOUND = 1e-9


class Branch(NamedTuple):
    model: Model
    columns: Indices  # of its variables in a point

    def placed(self, own: Floats, like: Floats) -> Floats:
        """Points with these values of its variables, and otherwise as `like`."""
        points = np.broadcast_to(like, (*own.shape[:-1], like.shape[-1])).copy()
        points[..., self.columns] = own
        return points


class Scored(NamedTuple):
    """The objectives and violations of a batch. Each field has a row for each design."""

    objectives: Floats  # minimised; a lone one is followed by SIC
    violation: Floats  # the sum of all
    has_objectives: NDArray[np.bool_]
    fluid: Indices
    machines: NDArray[np.bool_]  # whether each runs
    expander: Indices  # of the larger one: the place of its kind in `EXPANDERS`, and its stages

    @property
    def feasible(self) -> NDArray[np.bool_]:
        return self.violation <= 0


class DesignSpace:
    def __init__(
        self,
        case: Case,
        build: Callable[[Case], Model] = model_of,
        known: dict[Kinds, Case | None] | None = None,
    ) -> None:
        """`known` has the cases of the branches that another space of this case has filled in."""
        self.case, self._build = case, build
        by_rule = kinds_of(case)
        self.kinds = {position: [kind] for position, kind in by_rule.items()}
        self._cases = known or {}
        # With the kinds that the rule has chosen.
        self.model = build(self._case_with(tuple(by_rule.values())) or case)
        merged = {each.heading: each for each in self.model.variables}
        for position, (_, *others) in case.open_hardware.kinds.items():
            for kind in others:
                if other := self._case_with(tuple((by_rule | {position: kind}).values())):
                    self.kinds[position].append(kind)
                    for each in variables(other, list(self.model.table)):
                        merged[each.heading] = _widened(merged.get(each.heading, each), each.value)
        self.first_kind = len(merged)  # the column
        self.variables = list(merged.values()) + [
            Variable(position, "kind", Value(0, len(kinds) - 1, NUMBER, True), f"{position}_kind")
            for position, kinds in self.kinds.items()
        ]
        ends = [(each.value.low, each.value.high) for each in self.variables]
        self.bounds = np.array(ends, float).reshape(-1, 2).T.copy()
        own_columns = np.arange(len(self.model.variables))
        self._branches = {tuple(by_rule.values()): Branch(self.model, own_columns)}

    def rebuilt(self, build: Callable[[Case], Model]) -> "DesignSpace":
        """The same points, for models with other objectives or limits."""
        return DesignSpace(self.case, build, self._cases)

    def _case_with(self, kinds: Kinds) -> Case | None:
        if kinds not in self._cases:
            self._cases[kinds] = with_kinds(self.case, dict(zip(self.kinds, kinds, strict=True)))
        return self._cases[kinds]

    def branch(self, point: Floats) -> Branch:
        numbers = point[self.first_kind :].round().astype(int).tolist()
        kinds = tuple(own[number] for own, number in zip(self.kinds.values(), numbers, strict=True))
        if kinds not in self._branches:
            case = self._case_with(kinds)
            assert case, "Kinds that suit one by one also suit together."
            model, headings = self._build(case), [each.heading for each in self.variables]
            columns = [headings.index(each.heading) for each in model.variables]
            self._branches[kinds] = Branch(model, np.array(columns, np.intp))
        return self._branches[kinds]

    def parts(self, points: Floats) -> Iterator[tuple[Branch, Indices]]:
        """Yield each branch that some of the points have, with the rows of those points."""
        rows = np.arange(len(points))
        while len(rows):
            kinds = points[rows, self.first_kind :]
            is_alike = (kinds == kinds[0]).all(axis=1)
            yield self.branch(points[rows[0]]), rows[is_alike]
            rows = rows[~is_alike]

    def by_rule(self, own: Floats) -> Floats:
        """Points from values of the variables that the rule's hardware has."""
        return self.branch(self.bounds[0]).placed(self.model.rounded(own), self.bounds[0])

    @property
    def with_tubes(self) -> Floats:
        """A point whose exchangers have the working fluid in tubes, where they can. Those stand the most."""
        point: Floats = self.bounds[0].copy()
        for column, kinds in enumerate(self.kinds.values(), self.first_kind):
            point[column] = kinds.index(_STURDIEST) if _STURDIEST in kinds else 0
        return point

    def moved(self, starts: Floats, points: Floats) -> Floats:
        """Points with the hardware of their starts, and values that it can have."""
        moved = np.broadcast_to(starts, points.shape).copy()
        for (model, columns), rows in self.parts(moved):
            own = points[rows[:, None], columns].clip(*model.bounds)
            moved[rows[:, None], columns] = model.rounded(own)
        return moved

    def rounded(self, points: Floats) -> Floats:
        rows = np.atleast_2d(points).copy()
        rows[:, self.first_kind :] = rows[:, self.first_kind :].round()
        return self.moved(rows, rows).reshape(points.shape)

    def evaluate(self, points: Floats) -> Scored:
        found, order = [], []
        for (model, columns), rows in self.parts(points):
            batch = model.evaluate(points[rows[:, None], columns])
            objectives = minimised(batch, searched_columns(model))
            scored = Scored(
                objectives,
                batch.violations.sum(axis=1),
                has_objectives(model, batch, objectives),
                batch.outcome.designs["fluid"],
                *machines_of(batch.outcome.results),
            )
            found.append(scored)
            order.append(rows)
        places = np.concatenate(order).argsort()
        return Scored(*(np.concatenate(each)[places] for each in zip(*found, strict=True)))

    def scores(self, points: Floats) -> tuple[Floats, Floats]:
        """The study's objectives, minimised; and the sum of the violations."""
        scored = self.evaluate(points)
        return scored.objectives[:, : len(self.model.objectives)], scored.violation

    def rows(self, points: Floats) -> pd.DataFrame:
        """Return the points' results as in front.csv. A column that only other hardware has is empty."""
        parts = [
            result_rows(model, points[rows[:, None], columns]).set_axis(rows)
            for (model, columns), rows in self.parts(points)
        ]
        return pd.concat(parts).sort_index(ignore_index=True).copy()  # in few blocks


def machines_of(results: Records) -> tuple[NDArray[np.bool_], Indices]:
    """`Scored.machines` and `Scored.expander`."""
    larger, _ = turbines_by_power(results)
    expander = np.nan_to_num(np.column_stack([larger["kind"], larger["stages"]]))
    return results["machines"]["flow"] > 0, expander.astype(np.intp)


def _widened(variable: Variable, other: Value) -> Variable:
    own = variable.value
    span = dataclasses.replace(own, low=min(own.low, other.low), high=max(own.high, other.high))
    return variable._replace(value=span)


class UnitCube:
    def __init__(self, model: Model | DesignSpace) -> None:
        self._model, (self._low, self._high) = model, model.bounds
        is_count = np.array([each.value.whole for each in model.variables])
        # Limits on temperatures are sums of them, and should stay straight.
        is_temperature = np.array([each.heading.endswith(("_K", "_C")) for each in model.variables])
        is_wide = (self._low > 0) & (self._high > _WIDE_RANGE * self._low)
        self._is_logarithmic = is_wide & ~is_temperature & ~is_count
        self._start = self._warped(self._low)
        self._span = self._warped(self._high) - self._start
        self.is_smooth = ~is_count & (self._span > 0)

    def _warped(self, points: Floats) -> Floats:
        return np.log(points, out=points.astype(float), where=self._is_logarithmic)

    def places(self, points: Floats) -> Floats:
        span = np.where(self._span > 0, self._span, 1.0)
        return np.asarray((self._warped(points) - self._start) / span)

    def points(self, places: Floats) -> Floats:
        points = self._start + places * self._span
        np.exp(points, out=points, where=self._is_logarithmic)
        points = np.where(places < _ON_A_BOUND, self._low, points)
        return self._model.rounded(np.where(places > 1 - _ON_A_BOUND, self._high, points))
