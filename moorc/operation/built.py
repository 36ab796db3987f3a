"""Designs of one case as they would be built, and their rating at any conditions."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from moorc.cycles import records
from moorc.cycles.built.records import (
    BELOW_MINIMUM_LOAD,
    NO_NET_POWER,
    RUNNING,
    Controls,
    Plant,
    Point,
)
from moorc.cycles.records import Design, Result
from moorc.cycles.workspace import Workspace
from moorc.fluids.tables import store
from moorc.fluids.tables.states import saturation_pressure
from moorc.fluids.tables.store import TableRequest
from moorc.fluids.tables.table import LIQUID_HALF, Table
from moorc.kernels.records import Floats, Records
from moorc.operation.solver.rating import rate_plants
from moorc.plant.kernel_inputs import table_requests
from moorc.plant.model import Model
from moorc.plant.results import Outcome
from moorc.study.defaults.filling import operation_of
from moorc.study.schema.operation import BEST, CURVE_KEYS, CURVES, NOZZLES, Operation
from moorc.units import CELSIUS
from moorc.units.quantities import Value

# Each is pairs of a load and an efficiency, over the design's. The first and the last are TESPy's
# defaults, but for the pump's first point. That and the nozzles' are judgement.
USUAL_CURVES = {
    "turbine_flow_curve": ((0.3, 0.98), (0.6, 0.993), (1, 1), (1.2, 0.996), (1.5, 0.96)),
    "nozzle_curve": ((0.5, 0.92), (0.75, 0.98), (1, 1), (1.2, 0.98)),
    "pump_curve": (
        (0.05, 0.12),
        (0.28, 0.547),
        (0.635, 0.9),
        (0.776, 0.965),
        (1, 1),
        (1.27, 0.959),
    ),
}
_OF_A_TURBINE = ("turbine_flow_curve", "nozzle_curve")
USUAL_LOWEST_CONDENSATION = CELSIUS.to_si(10.0)
_COLDEST_TOWER_WATER = CELSIUS.to_si(5.0)  # below it the fill ices up
_ABOVE_FREEZING = 3.0  # K, for a dry cooler's coolant
_ROUNDING = 1e-4  # so that a design which lies on a limit is inside it


def curve_of(operation: Operation, name: str) -> tuple[tuple[float, float], ...]:
    return getattr(operation, name) or USUAL_CURVES.get(name, ())


def controls_of(
    model: Model, operation: Operation, tables: Records, designs: Records, nominals: Records
) -> Records:
    """Return the `Controls` of each design: its operating limits and its part-load curves."""
    settings, controls = model.case.settings, Controls.zeros(len(designs))
    controls["source_temperature"] = settings.hottest
    rating = designs["operation"]["generator_rating"]
    controls["most_gross_power"] = np.where(rating > 0, rating * nominals["gross_power"], math.inf)
    controls["least_gross_power"] = (
        operation.min_load.low if operation.min_load else 0
    ) * nominals["gross_power"]
    controls["least_expansion_quality"] = np.minimum(
        designs["cycle"]["min_expansion_quality"], nominals["expansion_quality"]
    )
    if settings.loop:
        controls["highest_loop_temperature"] = settings.loop.limit(settings.hottest)
    _set_highest(controls, model, operation, tables, designs, nominals)
    _set_lowest(controls, model, operation, tables, designs, nominals)
    controls["has_part_load"] = operation.part_load == CURVES
    for name in CURVE_KEYS:
        points = curve_of(operation, name)
        controls[name]["count"] = len(points)
        for field, values in zip(("loads", "efficiencies"), np.transpose(points), strict=False):
            controls[name][field][:, : len(points)] = values
        if name in _OF_A_TURBINE and not getattr(operation, name):
            controls[name]["efficiencies"][_is_volumetric(designs, nominals)] = 1.0
    return controls


def _is_volumetric(designs: Records, nominals: Records) -> Any:
    """A scroll or a screw has a model of its losses in place of the usual curves."""
    cycle, kinds = designs["cycle"], nominals["machines"]["kind"][:, records.TURBINE]
    has_chambers = cycle["kinds"]["built_in_volume_ratio"][np.arange(len(designs)), kinds] > 0
    return np.where(cycle["has_kinds"], has_chambers, cycle["wiring"]["vapour"] == records.WET)


def _set_highest(
    controls: Records,
    model: Model,
    operation: Operation,
    tables: Records,
    designs: Records,
    nominals: Records,
) -> None:
    cycle, states = designs["cycle"], nominals["states"]
    critical = tables["critical_pressure"][designs["fluid"]]
    pressure = np.full(len(designs), _study_limit(model, ["evaporation_pressure"]))
    temperature = np.full(len(designs), _study_limit(model, ["turbine_inlet_temperature"]))
    if model.case.settings.layout.vapour != records.SUPERCRITICAL:
        pressure = np.minimum(pressure, cycle["max_reduced_pressure"] * critical)
        pressure = np.minimum(pressure, critical - cycle["critical_pressure_margin"])
    if model.case.settings.expanders:
        kinds = cycle["kinds"][
            np.arange(len(designs)), nominals["machines"]["kind"][:, records.TURBINE]
        ]
        pressure = np.minimum(pressure, _or_endless(kinds["max_inlet_pressure"]))
        temperature = np.minimum(temperature, _or_endless(kinds["max_inlet_temperature"]))
    pressure = np.maximum(pressure, states["pressure"][:, records.TURBINE_INLET])
    given = operation.max_pressure.si if operation.max_pressure else math.inf
    controls["highest_turbine_pressure"] = np.minimum(pressure, given)

    holders = ["evaporator", "preheater", "superheater", "recuperator"]
    if not model.case.settings.loop:
        holders += ["liquid_exchanger", *model.case.settings.several_sources]
    rating = _study_limit(model, [f"{name}_highest_pressure" for name in holders])
    delivered = (1 + _ROUNDING) * states["pressure"][:, records.PUMP_OUTLET]
    controls["highest_evaporator_pressure"] = np.maximum(rating, delivered)

    tabulated = min(request.hottest for request in table_requests(model.case))
    temperature = np.minimum(temperature, _or_endless(cycle["max_fluid_temperature"])).clip(
        max=tabulated
    )
    controls["highest_fluid_temperature"] = np.maximum(
        temperature, states["temperature"].max(axis=1)
    )


def _set_lowest(
    controls: Records,
    model: Model,
    operation: Operation,
    tables: Records,
    designs: Records,
    nominals: Records,
) -> None:
    designed, cycle = nominals["condensation_temperature"], designs["cycle"]
    temperatures = np.minimum(USUAL_LOWEST_CONDENSATION, designed)
    if operation.min_condensation_temperature:
        temperatures[:] = operation.min_condensation_temperature.si
    temperatures = np.maximum(
        temperatures, tables["lowest_temperature"][designs["fluid"]] + cycle["subcooling"]
    )
    pairs = list(zip(designs["fluid"].tolist(), temperatures.tolist(), strict=True))
    pressures = {
        pair: saturation_pressure(tables[pair[0]], pair[1], LIQUID_HALF) for pair in set(pairs)
    }
    lowest = np.maximum(
        cycle["min_condensation_pressure"], tables["lowest_pressure"][designs["fluid"]]
    )
    controls["lowest_condensation_pressure"] = np.maximum(
        lowest, [pressures[pair] for pair in pairs]
    )

    coldest = model.liquids["lowest_temperature"][records.COOLANT] + _ABOVE_FREEZING
    if model.case.settings.cooling_type == "cooling_tower":
        coldest = _COLDEST_TOWER_WATER
    coolant = designs["sink"]["wet_bulb"] + designs["cooling"]["approach"]
    controls["lowest_coolant_temperature"] = np.minimum(coldest, coolant)


def _study_limit(model: Model, results: list[str]) -> float:
    """The least maximum that `[limits]` has for any of some results, in SI units."""
    bounds = (each for each in model.limits if each.column.name in results and each.sign > 0)
    return min((each.column.unit.to_si(each.value) for each in bounds), default=math.inf)


def _or_endless(limits: Floats) -> Floats:
    return np.where(limits > 0, limits, math.inf)


_GRID, _HALVINGS = 5, 4  # of the search for the best opening or speed


class Streams(NamedTuple):
    sources: Records  # a condition names its own
    sink: Records


class Rated(NamedTuple):
    """The outcome of a rating. Each field has a record for every condition."""

    conditions: Records  # with the opening and the speed that were chosen
    designs: Records  # with the temperatures and the efficiencies of the moment
    results: Records
    points: Records

    @property
    def is_running(self) -> Any:
        return np.asarray(self.points["off"] == RUNNING)


class BuiltPlants:
    def __init__(
        self, model: Model, designs: Records, earlier: "BuiltPlants | None" = None
    ) -> None:
        """Size the designs. Only a design that is `complete` may be rated.

        It takes over the memory of `earlier` ones of the same model, which may then not be rated.
        """
        self.model, self.operation = model, operation_of(model.case.settings)
        has_room = earlier is not None and len(earlier.spaces) >= len(designs)
        self.spaces: Records = (
            earlier.spaces if earlier and has_room else Workspace.zeros(len(designs))
        )
        self.plants: Records = earlier.plants if earlier else self.with_their_tables()
        self.designs, self.nominals = designs, model.sized(designs, self.spaces)
        self.controls = controls_of(
            model, self.operation, self.plants["table"], self.designs, self.nominals
        )

    @functools.cached_property
    def is_connected(self) -> Any:
        """[design, source]: whether it has an exchanger, in the cycle or for a heat sale."""
        settings, areas = self.model.case.settings, self.nominals["exchangers"]["area"]
        is_connected = np.full(
            (len(areas), len(settings.source)),
            bool(settings.heat_sale) or not settings.several_sources,
        )
        for place in settings.units.values():
            if place.source is not None:
                is_connected[:, place.source] |= areas[:, place.row] > 0
        return is_connected

    @classmethod
    def at(cls, model: Model, points: Floats) -> "BuiltPlants":
        """`points` has a row of variables for each design."""
        return cls(model, model.designs_at(points))

    @functools.cached_property
    def outcome(self) -> Outcome:
        """The results at the design point."""
        return self.model.evaluate_records(self.designs).outcome

    @property
    def least_gross_power(self) -> Floats:
        return np.asarray(self.controls["least_gross_power"])

    def with_their_tables(self) -> Records:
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
        built = (self.designs, self.nominals, self.spaces, self.controls)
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
