"""What every data sheet has: its item, sections and remarks; and the states at an inlet and an outlet."""

from collections.abc import Iterator
from typing import NamedTuple

from moorc import units
from moorc.process.equipment import Item
from moorc.process.states import Point
from moorc.report.entries import Entry, Section, entry, plain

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
