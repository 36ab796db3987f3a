"""A plant's numbered streams: the working fluid's in the order in which it reaches them, then those around it.

The enthalpy of a stream around the cycle counts from its own coldest state.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from moorc.cycles import records
from moorc.cycles.topology import Heater, Recuperator
from moorc.plant.results import Given, given_by_each
from moorc.process.circuits import (
    COOLANT,
    CYCLE,
    LOOP,
    SINK,
    SOLD,
    delivery_pressure,
    source_words,
)
from moorc.process.exchangers import Service, in_exchanger
from moorc.process.sized_plant import SizedPlant
from moorc.process.states import Point, point_in_table
from moorc.study.schema.streams import inlet_temperature, pressure_of
from moorc.units import BAR, CELSIUS, KILOWATT


class Stream(NamedTuple):
    key: str  # its place in the plant
    name: str
    circuit: str
    flow: float
    point: Point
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


EVAPORATORS = (records.EVAPORATOR, records.LOW_EVAPORATOR, records.LOW_PREHEATER)
_HEAT_CAPACITY_OF_WATER = 4.19  # kJ/kg K; a heat sale is given by its duty and temperatures alone
_SAME_HEAT = 1e-4  # as a share


def site_streams(plant: SizedPlant, services: dict[str, Service]) -> Iterator[Stream]:
    yield from _sources(plant, services)
    if plant.settings.loop:
        yield from _loop(plant, services)
    if plant.settings.heat_sale:
        yield from _sold(plant)
    yield from _cold_side(plant, services)


def _given(plant: SizedPlant, outlet: float, heat: float) -> list[Given]:
    if len(plant.settings.source) == 1:  # whose flow may have been solved for
        return [Given(plant.result.source.flow, heat, outlet)]
    return given_by_each(plant.settings, outlet, heat)


def _sources(plant: SizedPlant, services: dict[str, Service]) -> Iterator[Stream]:
    settings, result = plant.settings, plant.result
    in_all = _given(plant, result.source.outlet_temperature, result.heat_input + result.sale.duty)
    to_the_cycle = in_all
    if settings.heat_sale:
        to_the_cycle = _given(plant, result.sale.inlet_temperature, result.heat_input)
    for circuit, index in settings.circuits.items():
        source, whole, first = settings.source[index], in_all[index], to_the_cycle[index]
        name = source_words(settings, circuit)
        units = [each for each in services.values() if each.outside.circuit == circuit]
        pressure = max(float(BAR.from_si(pressure_of(source))), delivery_pressure(plant, circuit))
        point = Point(pressure, inlet_temperature(source), whole.heat / whole.flow / 1e3)
        inlet = Stream(f"{circuit} inlet", f"{name}, in", circuit, float(whole.flow), point)
        yield inlet
        if len(in_all) == 1:
            yield from _between(inlet, name, units)
        if units:
            pressure = units[-1].outside.outlet.pressure
        if settings.heat_sale:
            left = (whole.heat - first.heat) / whole.flow / 1e3
            point = Point(pressure, CELSIUS.from_si(first.outlet_temperature), left)
            yield inlet._replace(
                key=f"{circuit} to sale", name=f"{name}, to heat sale", point=point
            )
        point = Point(pressure, CELSIUS.from_si(whole.outlet_temperature), 0.0)
        yield inlet._replace(key=f"{circuit} outlet", name=f"{name}, out", point=point)


def _between(inlet: Stream, name: str, units: list[Service]) -> Iterator[Stream]:
    """Yield the stream after each unit by whose outlet it has heated no later unit."""
    given = 0.0
    for service in units[:-1]:
        given += service.duty
        is_in_turn = math.isclose(given, service.heat_by_its_outlet, rel_tol=_SAME_HEAT)
        if is_in_turn and not service.outside.is_shared:
            outlet = service.outside.outlet
            enthalpy = inlet.point.enthalpy - given / inlet.flow
            yield inlet._replace(
                key=after(service, inlet.circuit),
                name=f"{name}, past {service.words}",
                point=Point(outlet.pressure, outlet.temperature, enthalpy),
            )


def _loop(plant: SizedPlant, services: dict[str, Service]) -> Iterator[Stream]:
    loop, flow = plant.design.loop, float(plant.result.loop.flow)
    units = list(in_exchanger(services, *EVAPORATORS))
    hot, cold = map(CELSIUS.from_si, (loop.supply_temperature, loop.return_temperature))
    heat = KILOWATT.from_si(plant.result.heat_input) / flow
    supplied = Point(units[0].outside.inlet.pressure, hot, heat)
    supply = Stream("loop supply", "loop supply", LOOP, flow, supplied)
    yield supply
    yield from _between(supply, "loop", units)
    returned = Point(units[-1].outside.outlet.pressure, cold, 0.0)
    yield Stream("loop return", "loop return", LOOP, flow, returned)
    pumped = returned._replace(pressure=delivery_pressure(plant, LOOP))
    yield Stream("loop pump outlet", "loop pump outlet", LOOP, flow, pumped)


def _sold(plant: SizedPlant) -> Iterator[Stream]:
    sale = plant.design.heat_sale
    heat = _HEAT_CAPACITY_OF_WATER * (sale.supply_temperature - sale.return_temperature)
    flow = float(KILOWATT.from_si(sale.duty) / heat)
    returned = Point(math.nan, CELSIUS.from_si(sale.return_temperature), 0.0)
    yield Stream("sold return", "heating water, return", SOLD, flow, returned)
    supplied = Point(math.nan, CELSIUS.from_si(sale.supply_temperature), heat)
    yield Stream("sold supply", "heating water, supply", SOLD, flow, supplied)


def _cold_side(plant: SizedPlant, services: dict[str, Service]) -> Iterator[Stream]:
    settings, result = plant.settings, plant.result
    if settings.cooling_type != "none":
        side = services["condenser"].outside
        names = ("coolant, cold", "coolant, warm")
        yield from _warmed(plant, COOLANT, names, side.inlet, side.outlet)
    if settings.cooling_type == "cooling_tower":
        pressure = delivery_pressure(plant, SINK)
        inlet = Point(pressure, CELSIUS.from_si(plant.design.sink.temperature))
        outlet = Point(pressure, CELSIUS.from_si(result.sink.outlet_temperature))
        yield from _warmed(plant, SINK, ("dry air, in", "dry air, out (saturated)"), inlet, outlet)
        return
    side = services["cooler" if settings.cooler else "condenser"].outside
    names = ("sink, in", "sink, out")
    if settings.sink.sold:
        names = ("heating, return", "heating, supply")
    yield from _warmed(plant, SINK, names, side.inlet, side.outlet)


def _warmed(
    plant: SizedPlant, circuit: str, names: tuple[str, str], inlet: Point, outlet: Point
) -> Iterator[Stream]:
    flow = float(plant.result[circuit].flow)
    heat = KILOWATT.from_si(plant.result.heat_rejected) / flow
    yield Stream(f"{circuit} inlet", names[0], circuit, flow, Point(*inlet[:2], 0.0))
    yield Stream(f"{circuit} outlet", names[1], circuit, flow, Point(*outlet[:2], heat))
