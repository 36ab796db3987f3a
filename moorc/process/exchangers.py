"""Both sides of each unit of exchanger that a plant has."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from moorc.cycles import records
from moorc.cycles.topology import Heater, Recuperator
from moorc.exchangers.profile import enthalpy_along, pressure_at, secondary_heat_at, temperature_at
from moorc.exchangers.records import ZONES
from moorc.fluids.phases import TWO_PHASE
from moorc.plant.exchanger_warnings import segments_of
from moorc.process import circuits
from moorc.process.sized_plant import SizedPlant
from moorc.process.states import Point, point_in_stream, point_in_table
from moorc.units import KILOPASCAL, KILOWATT

_OF_THE_SITE = {
    records.CONDENSER: "condenser",
    records.HEATER: "loop heater",
    records.COOLER: "dry cooler",
}
_WHOLE = 0.999  # of a stream's flow
_KILOPASCALS_IN_A_BAR = 100.0


class Side(NamedTuple):
    circuit: str
    # Where units share a stream, the mean part of it that gives this one its duty.
    flow: float
    is_shared: bool
    inlet: Point
    outlet: Point
    pressure_drop: float  # kPa


class Service(NamedTuple):
    """What one unit does."""

    name: str  # among `Settings.units`
    place: records.Place
    words: str
    duty: float
    pinch: float
    inside: Side  # the working fluid; in a heater or a dry cooler, the circulating liquid
    outside: Side
    heat_by_its_outlet: float  # that the outer stream has exchanged, with other units too
    unit: Any  # its record, with request, geometry and results


class _End(NamedTuple):
    position: float
    piece: int  # of the outer stream
    heat: float  # that a kg of it has exchanged


def services_of(plant: SizedPlant) -> dict[str, Service]:
    """Return each unit's service, exchanger by exchanger, in the order in which the outer stream meets them."""
    drops: dict[str, float] = {}  # of each circuit so far, in bar
    services = {}
    # A loop passes its heater before the evaporators.
    order = [records.HEATER, *range(records.HEATER), records.COOLER]
    for index in order:
        names = [name for name, place in plant.units.items() if place.exchanger == index]
        for name in sorted(names, key=lambda each: _ends(plant, each)[0].position):
            services[name] = service = _service(plant, name, drops)
            for side, share in ((service.inside, service.unit.flow_share), (service.outside, 1.0)):
                lost = share * side.pressure_drop / _KILOPASCALS_IN_A_BAR
                drops[side.circuit] = drops.get(side.circuit, 0.0) + lost
    return services


def in_exchanger(services: dict[str, Service], *indices: int) -> Iterator[Service]:
    return (each for each in services.values() if each.place.exchanger in indices)


def _words(plant: SizedPlant, place: records.Place) -> str:
    """What a unit is called. Beside a kettle, the preheater and the superheater have its level's name."""
    parts = (each for each in plant.parts if isinstance(each, Heater | Recuperator))
    words = next((each.words for each in parts if each.slot == place.exchanger), "")
    words = plant.worded(words) or _OF_THE_SITE[place.exchanger]
    level, _, noun = words.rpartition(" ")
    is_supercritical = plant.layout.vapour == records.SUPERCRITICAL
    if place.source is not None:
        if noun == "evaporator" and is_supercritical:
            noun = "heater"
        elif (
            noun == "evaporator"
            and not plant.result.exchangers[place.row].zone_area[TWO_PHASE:].any()
        ):
            noun = "preheater"
        source = circuits.source_words(plant.settings, place.table)
        words = (
            f"{source} {noun}" if level in ("", "loop", "common") else f"{source} {level} {noun}"
        )
    elif place.slot and sum(each.exchanger == place.exchanger for each in plant.units.values()) > 1:
        words = f"{level} {place.table}"
    elif noun == "evaporator" and is_supercritical:
        words = f"{level} vapour generator"
    return words.strip()


def _records_of(plant: SizedPlant, name: str) -> tuple[Any, Any, Any, Any]:
    """Return a unit's exchanger and its own record, the table of what is inside, and the stream outside."""
    place = plant.units[name]
    exchanger = plant.space["exchangers"][place.exchanger]
    table, stream, _ = plant.sides(records.TABLES[place.exchanger])
    return exchanger, exchanger.units[place.slot], table, stream


def _ends(plant: SizedPlant, name: str) -> list[_End]:
    """Where the inner fluid leaves, and where it enters."""
    exchanger, unit, table, _ = _records_of(plant, name)
    segments = segments_of(exchanger, unit)
    positions = (segments[0].span.start, segments[-1].span.end)
    if exchanger.unit_count == 1:  # with the zones that are too small to have a segment
        positions = (0.0, float(ZONES))
    ends = []
    for position, segment in zip(positions, segments[[0, -1]], strict=True):
        stretch = exchanger.memory.stretches[segment.stretch]
        temperature = temperature_at(exchanger, table, position)
        heat = secondary_heat_at(exchanger, table, stretch, position, temperature)
        ends.append(_End(position, stretch.piece, heat))
    return ends


def _service(plant: SizedPlant, name: str, drops: dict[str, float]) -> Service:
    exchanger, unit, _, _ = _records_of(plant, name)
    ends = _ends(plant, name)
    return Service(
        name,
        plant.units[name],
        _words(plant, plant.units[name]),
        float(KILOWATT.from_si(unit.results.duty)),
        float(plant.result.exchangers[plant.units[name].row].pinch),
        _inside(plant, name, ends, drops),
        _outside(plant, name, ends, drops),
        float(KILOWATT.from_si(ends[1].heat * exchanger.results.secondary_flow)),
        unit,
    )


def _inside(plant: SizedPlant, name: str, ends: list[_End], drops: dict[str, float]) -> Side:
    exchanger, unit, table, _ = _records_of(plant, name)
    outlet, inlet = (
        point_in_table(
            table, pressure_at(exchanger, end.position), enthalpy_along(exchanger, end.position)
        )
        for end in ends
    )
    drop = float(KILOPASCAL.from_si(unit.results.pressure_drop))
    liquids = {records.HEATER: circuits.LOOP, records.COOLER: circuits.COOLANT}
    circuit = liquids.get(plant.units[name].exchanger, circuits.CYCLE)
    if circuit != circuits.CYCLE:  # whose table knows nothing of its pressure
        pressure = circuits.delivery_pressure(plant, circuit) - drops.get(circuit, 0.0)
        inlet = inlet._replace(pressure=pressure)
        outlet = outlet._replace(pressure=pressure - drop / _KILOPASCALS_IN_A_BAR)
    needed = KILOWATT.from_si(unit.results.duty) / abs(outlet.enthalpy - inlet.enthalpy)
    return _side(circuit, exchanger.results.flow, needed, inlet, outlet, drop)


def _outside(plant: SizedPlant, name: str, ends: list[_End], drops: dict[str, float]) -> Side:
    exchanger, unit, _, stream = _records_of(plant, name)
    circuit = plant.settings.circuit_faced_by(plant.units[name].table)
    drop = float(KILOPASCAL.from_si(unit.results.secondary_pressure_drop))
    if circuit == circuits.EXHAUST:
        inlet, outlet = (
            point_in_table(plant.table, state.pressure, state.enthalpy)
            for state in plant.result.states[[records.EXHAUST, records.CONDENSER_INLET]]
        )
        return Side(circuit, float(unit.results.flow), False, inlet, outlet, drop)
    pressure = circuits.delivery_pressure(plant, circuit) - drops.get(circuit, 0.0)
    pressures = (pressure, pressure - drop / _KILOPASCALS_IN_A_BAR)
    inlet, outlet = (
        point_in_stream(stream.pieces[end.piece], unit.branch, end.heat, own)
        for end, own in zip(ends, pressures, strict=True)
    )
    pieces = stream.pieces[ends[0].piece : ends[1].piece + 1]
    spans = pieces["end"].clip(max=ends[1].heat) - pieces["start"].clip(min=ends[0].heat)
    offered = exchanger.results.secondary_flow * (spans * pieces["shares"][:, unit.branch]).sum()
    whole = unit.results.secondary_flow
    return _side(circuit, whole, whole * unit.results.duty / offered, inlet, outlet, drop)


def _side(
    circuit: str, whole: float, needed: float, inlet: Point, outlet: Point, drop: float
) -> Side:
    is_shared = bool(needed < _WHOLE * whole)
    return Side(circuit, float(needed if is_shared else whole), is_shared, inlet, outlet, drop)
