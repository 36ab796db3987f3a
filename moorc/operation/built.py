"""Designs of one case as they would be built, and their rating at any conditions."""

import functools
from typing import NamedTuple

import numpy as np

from moorc.cycles.built.records import BELOW_MINIMUM_LOAD, NO_NET_POWER, RUNNING, Plant, Point
from moorc.cycles.records import Design, Result
from moorc.cycles.workspace import Workspace
from moorc.fluids.tables import store
from moorc.fluids.tables.store import TableRequest
from moorc.fluids.tables.table import Table
from moorc.kernels.records import Floats, Records
from moorc.operation.controls import controls_of, curve_of
from moorc.operation.solver.rating import rate_plants
from moorc.plant.model import Model
from moorc.plant.results import Outcome
from moorc.study.defaults.filling import operation_of
from moorc.study.operation_schema import BEST, NOZZLES
from moorc.units.quantities import Value

_GRID, _HALVINGS = 5, 4  # of the search for the best opening or speed


class Streams(NamedTuple):
    sources: Records  # a condition names its own
    sink: Records


class Rated(NamedTuple):
    """Each has a place for every condition."""

    conditions: Records  # with the opening and the speed that were chosen
    designs: Records  # with the temperatures and the efficiencies of the moment
    results: Records
    points: Records

    @property
    def is_running(self) -> Floats:
        return np.asarray(self.points["off"] == RUNNING)


class BuiltPlants:
    def __init__(
        self, model: Model, designs: Records, earlier: "BuiltPlants | None" = None
    ) -> None:
        """Only a design that is `complete` may be rated.

        It takes over the memory of `earlier` ones of the same model, which may then not be rated.
        """
        self.model, self.operation = model, operation_of(model.case.settings)
        has_room = earlier is not None and len(earlier.spaces) >= len(designs)
        self.spaces: Records = (
            earlier.spaces if earlier and has_room else Workspace.zeros(len(designs))
        )
        self.plants: Records = earlier.plants if earlier else self._with_their_tables()
        self.designs, self.nominals = designs, model.sized(designs, self.spaces)
        self._controls = controls_of(
            model, self.operation, self.plants["table"], self.designs, self.nominals
        )

    @classmethod
    def at(cls, model: Model, points: Floats) -> "BuiltPlants":
        """`points` has a row of variables for each design."""
        return cls(model, model.designs_at(points))

    @functools.cached_property
    def outcome(self) -> Outcome:
        """At the design point."""
        return self.model.evaluate_records(self.designs).outcome

    @property
    def least_gross_power(self) -> Floats:
        return np.asarray(self._controls["least_gross_power"])

    def _with_their_tables(self) -> Records:
        plants = Plant.zeros(len(self.model.fluids))
        plants["table"] = self._tables()
        plants["liquids"], plants["air"] = self.model.liquids, self.model.air
        return plants

    def _tables(self) -> Records:
        """The design's, unless the condensate may be colder than they go."""
        settings, lowest = self.model.case.settings, self.operation.min_condensation_temperature
        if not lowest:
            return self.model.table
        coldest = min(settings.coldest, lowest.si - settings.cycle.subcooling.high)
        requests = (
            TableRequest.between(fluid, coldest, settings.hottest_supply)
            for fluid in self.model.fluids
        )
        return Table.stacked([store.table(request) for request in requests])

    def rate(self, conditions: Records, streams: Streams) -> Rated:
        """Under the study's control, which sets the conditions' `opening` and speeds."""
        operation, conditions = self.operation, conditions.copy()
        is_adjustable = conditions["least_speed"] < conditions["most_speed"]
        assert operation.min_fan_speed
        speed = operation.fan_speed.low if isinstance(operation.fan_speed, Value) else 1.0
        conditions["opening"] = 1.0
        conditions["most_speed"][is_adjustable] = speed
        conditions["least_speed"][is_adjustable] = min(operation.min_fan_speed.low, speed)
        if operation.control == NOZZLES:
            openings = [load for load, _ in curve_of(operation, "nozzle_curve")]
            self._choose_best(
                conditions, streams, "opening", max(min(openings), 0.1), max(openings)
            )
        if operation.fan_speed == BEST:
            self._choose_best(conditions, streams, "most_speed", conditions["least_speed"], 1.0)
        return self._solve(conditions, streams)

    def _solve(self, conditions: Records, streams: Streams) -> Rated:
        count = len(conditions)
        rated = Rated(conditions, Design.zeros(count), Result.zeros(count), Point.zeros(count))
        built = (self.designs, self.nominals, self.spaces, self._controls)
        rate_plants(self.plants, *built, *streams, *rated)
        return rated

    def _choose_best(
        self,
        conditions: Records,
        streams: Streams,
        field: str,
        lowest: float | Floats,
        highest: float,
    ) -> None:
        """Set a field to what gives most net power: on a grid, and then in ever smaller steps."""
        best, most = conditions[field].copy(), self._merit(self._solve(conditions, streams))

        def try_values(values: float | Floats) -> None:
            conditions[field] = np.clip(values, lowest, highest)
            merit = self._merit(self._solve(conditions, streams))
            best[merit > most] = conditions[field][merit > most]
            most[merit > most] = merit[merit > most]

        step = (highest - lowest) / (_GRID - 1)
        for place in range(_GRID):
            try_values(lowest + place * step)
        for _ in range(_HALVINGS):
            step, middle = 0.5 * step, best.copy()
            try_values(middle - step)
            try_values(middle + step)
        conditions[field] = best

    def _merit(self, rated: Rated) -> Floats:
        """Net power; but running is better than any power of a plant that must stop."""
        off, power = rated.points["off"], rated.results["net_power"]
        penalty = 10.0 * self.nominals["gross_power"][rated.conditions["design"]]
        is_solved = np.isin(off, (RUNNING, BELOW_MINIMUM_LOAD, NO_NET_POWER))
        return np.where(is_solved, np.where(off == RUNNING, power, power - penalty), -np.inf)
