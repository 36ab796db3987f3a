"""What data sheets share: their item and remarks, and the sections on states, sources and construction."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from moorc import units
from moorc.exchangers.records import TUBE_LAYOUTS
from moorc.process.circuits import Share, medium_words, source_in, source_words
from moorc.process.equipment import Item
from moorc.process.process import Process
from moorc.process.states import Point
from moorc.report.display.entries import Entry, Section, entry, plain, section
from moorc.report.display.labels import amount, in_words, sentence
from moorc.study.schema.hardware import Exchanger
from moorc.study.schema.streams import acid_dew_point, condenses, pressure_of, scaling_temperature
from moorc.units import BAR
from moorc.units.numerals import figure

ENDS = ("Hot side, in", "Hot side, out", "Cold side, in", "Cold side, out")
SIDES = ("Hot side", "Cold side")


class DataSheet(NamedTuple):
    item: Item
    kind: str  # in words
    sections: list[Section]
    remarks: list[str]


def conditions(*points: Point) -> Iterator[Entry]:
    yield entry("Temperature", units.CELSIUS, *(each.temperature for each in points))
    yield entry("Pressure, absolute", units.BAR, *(each.pressure for each in points))
    yield plain("Phase", *(each.phase for each in points))
    yield plain("Vapour fraction, by mass", *(each.vapour_fraction for each in points))
    yield entry("Density", units.DENSITY, *(each.density for each in points))
    yield entry("Viscosity", units.VISCOSITY, *(each.viscosity for each in points))
    yield entry("Heat capacity", units.HEAT_CAPACITY, *(each.heat_capacity for each in points))
    yield entry("Thermal conductivity", units.CONDUCTIVITY, *(each.conductivity for each in points))


NO_MATERIAL = "Vendor to propose"
_WHOLE_ROWS = 0.05  # an air cooler has its whole number of rows to within this


def construction(unit: Any, keys: Exchanger) -> Iterator[Entry]:
    geometry = unit.geometry
    yield plain("Material of the plates or tubes", in_words(keys.material or NO_MATERIAL))
    if keys.type == "fixed_u":
        return
    if keys.has_kind:
        yield plain("Units in parallel", round(geometry.in_parallel))
        yield plain("Units in series", round(geometry.in_series))
    yield from _plates(geometry) if keys.type == "plate" else _tubes(unit, keys)
    yield entry("Wall thickness", units.MILLIMETRE, 1e3 * geometry.wall_thickness)
    yield entry("Wall conductivity", units.CONDUCTIVITY, geometry.wall_conductivity)


def _plates(geometry: Any) -> Iterator[Entry]:
    yield plain("Plates, in all", math.ceil(geometry.count))
    yield entry("Plate length", units.METRE, geometry.length)
    yield entry("Plate width", units.METRE, geometry.plate_width)
    yield entry("Gap between plates", units.MILLIMETRE, 1e3 * geometry.plate_gap)
    yield entry(
        "Chevron angle, from the flow",
        units.Unit("°"),
        math.degrees(geometry.chevron_angle) or None,
    )
    yield entry("Port diameter", units.MILLIMETRE, 1e3 * geometry.port_diameter or None)
    yield plain("Passes of the working fluid or circulating liquid", round(geometry.passes))
    yield plain("Passes of the other stream", round(geometry.secondary_passes) or None)


def _tubes(unit: Any, keys: Exchanger) -> Iterator[Entry]:
    geometry = unit.geometry
    yield plain("Tubes, in all", math.ceil(geometry.count))
    yield entry("Tube length", units.METRE, geometry.length)
    yield entry("Tube diameter, outer", units.MILLIMETRE, 1e3 * geometry.tube_diameter)
    yield plain("Tube passes", math.ceil(geometry.passes))
    if keys.type == "double_pipe":
        yield entry("Outer pipe's bore", units.MILLIMETRE, 1e3 * geometry.annulus_diameter)
        return
    pitch = 1e3 * geometry.pitch_ratio * geometry.tube_diameter
    yield entry("Tube pitch", units.MILLIMETRE, pitch)
    if keys.type == "finned_tube":
        yield from _fins(geometry)
        return
    yield plain("Tube layout", TUBE_LAYOUTS[geometry.tube_layout])
    yield entry("Shell diameter, inner", units.METRE, geometry.shell_diameter)
    if "baffle_spacing_ratio" in keys.construction.keys:
        spacing = geometry.baffle_spacing_ratio * geometry.shell_diameter
        yield entry("Baffle spacing", units.METRE, spacing)


def _fins(geometry: Any) -> Iterator[Entry]:
    yield plain("Tube rows", math.ceil(geometry.area / geometry.row_area - _WHOLE_ROWS))
    yield entry("Face area", units.AREA, geometry.face_area)
    yield entry("Fin height", units.MILLIMETRE, 1e3 * geometry.fin_height)
    yield entry("Fin thickness", units.MILLIMETRE, 1e3 * geometry.fin_thickness)
    yield entry("Fin pitch", units.MILLIMETRE, 1e3 * geometry.fin_pitch)
    yield entry("Fin conductivity", units.CONDUCTIVITY, geometry.fin_conductivity)


SEVERAL = "each source, below"


def source_sections(shares: list[Share]) -> Iterator[Section]:
    for share in shares:
        source = share.source
        entries = [
            plain("Fluid", medium_words(source)),
            entry("Flow", units.MASS_FLOW, share.flow),
            entry("Pressure, absolute", units.BAR, BAR.from_si(pressure_of(source))),
            entry("Temperature, in", units.CELSIUS, share.inlet_temperature),
            entry("Temperature, out", units.CELSIUS, share.outlet_temperature),
            entry("Its part of the duty", units.HEAT, share.duty),
        ]
        yield section(f"Hot side: {source.name or f'source {share.number}'}", entries)


def source_remarks(process: Process, circuit: str) -> Iterator[str]:
    if source := source_in(process.plant.settings, circuit):
        name = (
            sentence(source_words(process.plant.settings, circuit)) if source.name else "The source"
        )
        if source.composition:
            parts = (f"{gas} {figure(100 * part)} %" for gas, part in source.mole_fractions.items())
            yield f"{name}, by moles: {', '.join(parts)}."
        if acid := acid_dew_point(source):
            yield f"{name} has an acid dew point of {amount(acid, units.CELSIUS)}. Keep the metal above it."
        if source.quality:
            yield f"{name} is saturated, with {figure(100 * source.quality.low)} % of vapour by mass."
        if source.gas_fraction and source.gas_fraction.low:
            gas = figure(100 * source.gas_fraction.low)
            yield f"Its vapour has {gas} % of CO₂ by mass. Vent that at the cold end."
        if condenses(source):
            yield f"{name} may be cooled below its dew point. Drain its condensate, which is acid."
        if scaling := scaling_temperature(source):
            limit = amount(scaling, units.CELSIUS)
            yield f"Its silica settles below {limit}. Walls are colder, so allow for cleaning."
        if source.back_pressure_loss:
            loss, drop = (
                amount(source.back_pressure_loss.low, units.KILOWATT),
                amount(1, units.KILOPASCAL),
            )
            yield f"There is no fan. Each {drop} of pressure drop costs the engine or turbine {loss}."
        if source.heat_capacity_rate:
            rate = amount(source.heat_capacity_rate.low, units.CAPACITY_RATE)
            yield (
                f"{name} is given by a constant heat capacity rate of {rate}, on which the duty rests. "
                "Its flow and properties are those of a stand-in, and give that duty only roughly."
            )
