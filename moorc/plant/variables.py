"""A case's decision variables, with their ranges narrowed to what its fluid allows."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

from moorc.cycles.records import SUPERCRITICAL
from moorc.cycles.topology import Holds
from moorc.fluids.tables.states import saturation_pressure, saturation_temperature
from moorc.fluids.tables.table import HIGHEST_SUPERCRITICAL, LIQUID_HALF, VAPOUR_HALF, Table
from moorc.plant.kernel_inputs import design_values
from moorc.study.expansion import Case
from moorc.study.schema.settings import Settings
from moorc.units import NUMBER
from moorc.units.quantities import Value

_LEAST_OF_A_SUPERHEATER = 2.0  # K. For less, none would be built


class Variable(NamedTuple):
    table: str
    name: str
    value: Value  # its range, in the unit of its column
    heading: str  # its column in the results
    none_below: float = -math.inf  # a smaller value counts as 0

    @property
    def limit_heading(self) -> str:
        """Where a pinch is written if something else binds, and the real pinch is wider."""
        return heading_of(self.table, f"{self.name}_limit", self.value.unit.suffix)


def heading_of(table: str, name: str, suffix: str) -> str:
    """The column of an input. Where a result is the same quantity, they share it."""
    return (name if table == "cycle" else f"{table}_{name}") + suffix


def variables(case: Case, tables: Sequence[Table]) -> list[Variable]:
    """Among several fluids, the first is the fluid's number, and a range is what any allows."""
    settings = case.settings
    each = [_allowed(settings, table, case.fluid_limit or math.inf) for table in tables]
    allowed = {
        name: (min(ends[name][0] for ends in each), max(ends[name][1] for ends in each))
        for name in each[0]
    }
    found = []
    if len(tables) > 1:
        numbers = Value(0, len(tables) - 1, NUMBER, whole=True)
        found.append(Variable("", "fluid", numbers, "fluid_number"))
    for owner, name, value in design_values(settings):
        if value.is_range:
            if owner == "cycle" and name in allowed:
                value = _narrowed(value, *allowed[name])
            elif (owner, name) == ("sink", "temperature"):  # each has a stream of its own
                value = Value(math.ceil(value.low), math.floor(value.high), value.unit, whole=True)
            variable = Variable(owner, name, value, heading_of(owner, name, value.unit.suffix))
            if settings.superheater and name.endswith("superheat") and value.low == 0:
                variable = variable._replace(
                    none_below=min(_LEAST_OF_A_SUPERHEATER, value.high / 2)
                )
            found.append(variable)
    return found


def variable_headings(case: Case) -> list[str]:
    """The columns of a case's variables, for which no table is needed."""
    headings = ["mass_fraction"] if len(case.candidates) > 1 else []  # a molecule's front lacks it
    for table, name, value in design_values(case.settings):
        if value.is_range:
            headings.append(heading_of(table, name, value.unit.suffix))
    return headings


def _narrowed(value: Value, lowest: float, highest: float) -> Value:
    """If nothing is left, the range stays: the search then finds which constraint blocks it."""
    low = max(value.low, _rounded(value.unit.from_si(lowest), up=True))
    high = min(value.high, _rounded(value.unit.from_si(highest), up=False))
    return dataclasses.replace(value, low=low, high=high) if low < high else value


def _rounded(bound: float, up: bool) -> float:
    """Inwards, to six decimals, so that a bound is inside what is allowed."""
    return (math.ceil(bound * 1e6) if up else math.floor(bound * 1e6)) / 1e6


def _allowed(
    settings: Settings, table: Table, hottest_fluid: float
) -> dict[str, tuple[float, float]]:
    """Bounds in SI units, outside which no design is feasible."""
    cycle, critical = settings.cycle, table.critical_pressure
    assert settings.evaporator.pinch
    assert settings.condenser.pinch

    def dew_point(pressure: float) -> float:
        return saturation_temperature(table, pressure, VAPOUR_HALF)

    def bubble_point(pressure: float) -> float:
        return saturation_temperature(table, pressure, LIQUID_HALF)

    hottest = min(settings.hottest_supply - settings.evaporator.pinch.si, hottest_fluid)
    coldest = settings.coldest + settings.condenser.pinch.si
    if settings.cooling and settings.cooling.approach:
        coldest += settings.cooling.approach.si
    coldest = max(coldest, table.lowest_temperature) + cycle.subcooling.si
    lowest = max(
        saturation_pressure(table, coldest, LIQUID_HALF), cycle.min_condensation_pressure.si
    )
    boiling = hottest - (cycle.superheat.si if cycle.superheat else 0.0)
    highest = saturation_pressure(table, boiling, VAPOUR_HALF)
    highest = min(
        highest, (cycle.max_reduced_pressure.si if cycle.max_reduced_pressure else 1) * critical
    )
    if cycle.critical_pressure_margin:
        highest = min(highest, critical - cycle.critical_pressure_margin.si)
    allowed = {
        "evaporation_pressure": (lowest, highest),
        "reduced_pressure": (lowest / critical, highest / critical),
        "evaporation_temperature": (dew_point(lowest), dew_point(highest)),
        "condensation_pressure": (lowest, highest),
        "condensation_temperature": (bubble_point(lowest), bubble_point(highest)),
        "superheat": (0.0, hottest - dew_point(lowest)),
        "turbine_inlet_temperature": (dew_point(lowest), hottest),
    }
    by_quantity = {
        Holds.DEW_POINT: allowed["evaporation_temperature"],
        Holds.BUBBLE_POINT: allowed["condensation_temperature"],
        Holds.PRESSURE: (lowest, highest),
        Holds.VAPOUR_TEMPERATURE: allowed["turbine_inlet_temperature"],
    }
    for name, key in settings.layout.own_keys.items():
        if key.quantity in by_quantity:
            allowed[name] = by_quantity[key.quantity]
    if settings.layout.vapour == SUPERCRITICAL:
        allowed["reduced_pressure"] = table.lowest_supercritical, HIGHEST_SUPERCRITICAL
        allowed["evaporation_pressure"] = (
            table.lowest_supercritical * critical,
            HIGHEST_SUPERCRITICAL * critical,
        )
        allowed["turbine_inlet_temperature"] = table.critical_temperature, hottest
    return allowed
