"""Mechanical design pressures and temperatures, by usual margins. They are a proposal to the vendor."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from moorc.cycles.records import PUMP_INLET, TURBINE_INLET
from moorc.fluids.tables.states import saturation_pressure
from moorc.fluids.tables.table import LIQUID_HALF
from moorc.process.circuits import COOLANT, CYCLE, EXHAUST, SOURCE, source_in
from moorc.process.process import Process
from moorc.process.states import Point
from moorc.report.display.entries import Entry, Section, plain, section
from moorc.report.display.labels import amount
from moorc.study.schema.streams import is_steam
from moorc.units import ATMOSPHERE, BAR, BAR_DIFFERENCE, CELSIUS, GAUGE_PRESSURE, KELVIN

_ATMOSPHERE = float(BAR.from_si(ATMOSPHERE))
# A relief valve is tight up to nine tenths of its setting. The kinds' ratings allow for the same.
_TIGHT = 0.9
_LEAST_MARGIN, _LEAST_PRESSURE = 1.7, 3.5  # bar; barg
_TEMPERATURE_MARGIN = 25.0  # K
_HOT_STANDSTILL, _COLD_STANDSTILL = 55.0, 0.0  # °C, of a plant in the sun and in the frost
_DUCT = 1.5  # bar; a gas below it needs no pressure vessel


class Exposure(NamedTuple):
    """What one side of a piece of equipment meets."""

    circuit: str
    points: tuple[Point, ...]
    # That it may get besides, when a flow stops or bypasses the turbine:
    least_pressure: float = 0.0
    least_temperature: float = -math.inf


def design_conditions(process: Process, sides: list[Exposure], *headings: str) -> Section:
    """Return the section of design pressures and temperature.

    One temperature holds for all sides, since a side without flow takes that of the other.
    """
    hottest = max(_HOT_STANDSTILL, *(_hottest(process, side) for side in sides))
    temperature = _rounded_up(CELSIUS.shown(hottest + _TEMPERATURE_MARGIN), 5)
    entries = [
        Entry(
            "Design pressure",
            GAUGE_PRESSURE.printed,
            tuple(_pressure(process, each) for each in sides),
        ),
        plain("Design for full vacuum", *(_vacuum(process, each) for each in sides)),
        Entry("Design temperature", CELSIUS.printed, (temperature,) * len(sides)),
    ]
    return section("Mechanical design (proposed)", entries, *headings)


def design_remarks() -> Iterator[str]:
    yield (
        "The design pressure is the highest in service over 0.9, and at least "
        f"{amount(_LEAST_MARGIN, BAR_DIFFERENCE, 2)} above it; for the working fluid, that includes "
        f"standstill at {amount(_HOT_STANDSTILL, CELSIUS)}. The design temperature is "
        f"{amount(_TEMPERATURE_MARGIN, KELVIN)} above the hottest stream that can "
        "reach it: the uncooled source, or vapour that bypasses the turbine."
    )
    yield (
        "A liquid that is shut in and heated can exceed it. Relief valves, a pump's shut-off head, "
        "the design code and the nozzles are still to be settled."
    )


def _hottest(process: Process, side: Exposure) -> float:
    hottest = max(side.least_temperature, *(point.temperature for point in side.points))
    is_source = side.circuit.startswith(SOURCE)
    return hottest + (process.peaks.source_temperature if is_source else 0.0)


def _rise_in_the_year(process: Process, pressure: float) -> float:
    """Return how far the year raises the evaporation or the condensation pressure, whichever is nearer."""
    states, peaks = process.plant.result.states, process.peaks
    between = BAR.from_si(math.sqrt(states[TURBINE_INLET].pressure * states[PUMP_INLET].pressure))
    return peaks.evaporation_pressure if pressure > between else peaks.condensation_pressure


def _saturation(process: Process, celsius: float) -> float:
    pressure = saturation_pressure(process.plant.table, CELSIUS.to_si(celsius), LIQUID_HALF)
    return float(BAR.from_si(pressure))


def _pressure(process: Process, side: Exposure) -> float | str | None:
    highest = max(point.pressure for point in side.points)
    if math.isnan(highest):
        return None
    highest = max(highest, side.least_pressure)
    if side.circuit == COOLANT:  # a tower's water has less in service
        highest = max(highest, BAR.from_si(process.plant.design.cooling.pressure))
    if side.circuit in (CYCLE, EXHAUST):
        highest += _rise_in_the_year(process, highest)
        highest = max(highest, _saturation(process, _HOT_STANDSTILL))
    elif side.points[0].phase == "gas" and highest < _DUCT:
        return "atmospheric"
    gauge = highest - _ATMOSPHERE
    needed = GAUGE_PRESSURE.shown(max(gauge / _TIGHT, gauge + _LEAST_MARGIN, _LEAST_PRESSURE))
    return _rounded_up(needed, 5 if GAUGE_PRESSURE.is_converted else 0.5)


def _vacuum(process: Process, side: Exposure) -> str:
    if side.circuit in (CYCLE, EXHAUST):
        lowest = min(
            _saturation(process, _COLD_STANDSTILL), *(each.pressure for each in side.points)
        )
        return "yes" if lowest < _ATMOSPHERE else "for evacuation"
    source = source_in(process.plant.settings, side.circuit)
    return "yes" if source and is_steam(source) else "no"


def _rounded_up(value: float, step: float) -> float:
    return step * math.ceil(round(value / step, 6))
