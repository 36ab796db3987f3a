"""The working fluid's states, in the order in which it reaches them."""

from collections.abc import Iterator
from typing import NamedTuple

from moorc.cycles import records
from moorc.cycles.topology import Heater, Recuperator
from moorc.plant.sized_plant import SizedPlant
from moorc.process.circuits import CYCLE
from moorc.process.exchangers import Service, in_exchanger
from moorc.process.states import Point, point_in_table


class Stream(NamedTuple):
    key: str  # its place in the plant. Several sources share theirs
    name: str
    circuit: str
    flow: float
    point: Point
    fluid: str = ""  # of a source, since its circuit may have several
    number: int = 0


def after(service: Service, circuit: str) -> str:
    """The key of a stream between two units."""
    return f"{circuit} after {service.name}"


def cycle_streams(plant: SizedPlant, services: dict[str, Service]) -> Iterator[Stream]:
    yield _at_station(plant, records.PUMP_INLET)
    for part in plant.parts:
        if isinstance(part, Heater):
            yield from _between_units(
                list(in_exchanger(services, part.slot)), plant.flow_at(part.outlet)
            )
        yield from (_at_station(plant, outlet) for outlet in part.outlets)
    if any(isinstance(part, Recuperator) for part in plant.parts):
        yield _at_station(plant, records.CONDENSER_INLET)


def point_at(plant: SizedPlant, index: int) -> Point:
    state = plant.result.states[index]
    return point_in_table(plant.table, state.pressure, state.enthalpy)


def _at_station(plant: SizedPlant, index: int) -> Stream:
    station = plant.layout.every_station[index]
    words = plant.worded(station.words or station.name)
    return Stream(station.name, words, CYCLE, plant.flow_at(index), point_at(plant, index))


def _between_units(units: list[Service], flow: float) -> Iterator[Stream]:
    """The states within one exchanger, if the fluid passes its units in turn."""
    if not any(each.inside.is_shared for each in units):
        for unit in reversed(units[1:]):
            yield Stream(
                after(unit, CYCLE), f"{unit.words} outlet", CYCLE, flow, unit.inside.outlet
            )
