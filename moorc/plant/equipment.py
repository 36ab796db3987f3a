"""The pieces of equipment that a study's plant has, and the sizes by which each can be priced."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from moorc.correlations.flow import GRAVITY
from moorc.cycles import records
from moorc.cycles.records import Place
from moorc.exchangers.records import ZONES
from moorc.kernels.records import Records
from moorc.study.components import component_of, movers_of
from moorc.study.schema import Settings
from moorc.study.streams import is_gas
from moorc.study.units import ATMOSPHERE

Reading = Callable[[Records, Records], Any]  # from designs and their results, in SI units


class Equipment(NamedTuple):
    """One piece. A component of `study.components` may have several."""

    component: str  # its table under [cost], and its column in the results
    sizes: Mapping[str, Reading]  # by the quantities that its component lists
    pressure: Reading = lambda designs, results: 0.0
    pieces: Reading | None = None  # how many equal ones share its size


def equipment(settings: Settings) -> Iterator[Equipment]:
    pressures = _pressures(settings)
    faced = {
        "evaporator": "loop" if settings.loop else "source",
        "preheater": "loop" if settings.loop else "source",
        "condenser": "coolant" if "cooling" in settings.parts else "sink",
        "liquid_exchanger": "liquid_source",
        "heater": "source",
        "cooler": "sink",
    }
    for table in settings.exchangers:
        places = records.units_of(table)
        for place in places if settings.is_dual or table == "liquid_exchanger" else places[:1]:
            yield from _exchanger(settings, place, pressures.get(faced.get(table, ""), 0.0))
    levels = 2 if settings.is_dual else 1
    for index in (records.TURBINE, records.LOW_TURBINE)[:levels]:
        yield _turbine(settings, index)
    yield Equipment("generator", {"power": _generator_power})
    for index in (records.PUMP, records.LOW_PUMP)[:levels]:
        yield from _feed_pump(index)
    for circuit, kind in movers_of(settings).items():
        yield from _mover(circuit, kind, pressures[circuit], _fans(settings, circuit))
    if "cooling_tower" in settings.parts:
        yield Equipment(
            "cooling_tower", {"duty": lambda _, results: results["tower"]["rated_duty"]}
        )
    if settings.heat_sale:
        highest = max(pressures["source"], pressures["liquid_source"])
        yield Equipment(
            "heat_sale",
            {"area": lambda _, results: results["sale"]["area"]},
            lambda _, results: highest,
        )


def _pressures(settings: Settings) -> dict[str, float]:
    """The highest of each circuit."""
    tables: dict[str, list[Any]] = {
        "source": [
            each for each in settings.source if is_gas(each) or not settings.liquid_exchanger
        ],
        "liquid_source": [each for each in settings.source if not is_gas(each)],
        "sink": [settings.sink],
        "loop": [settings.loop],
        "coolant": [settings.cooling],
    }
    return {
        name: max((each.pressure.si for each in own if each and each.pressure), default=0.0)
        for name, own in tables.items()
    }


def _exchanger(settings: Settings, place: Place, secondary_pressure: float) -> Iterator[Equipment]:
    def sized(results: Records) -> Records:
        return results["exchangers"][:, place.row]

    def pressure(_: Records, results: Records) -> Any:
        return sized(results)["inlet_pressure"].clip(min=secondary_pressure)

    def area(_: Records, results: Records) -> Any:
        return sized(results)["area"]

    def area_of(zone: int) -> Reading:
        return lambda _, results: sized(results)["zone_area"][:, zone]

    def pieces(_: Records, results: Records) -> Any:
        return results["outlines"]["pieces"][:, place.row]

    table = place.table
    count = pieces if settings.exchangers[table].has_kind else None
    component = getattr(settings.cost, table)
    if component and component.by_zone:
        yield from (
            Equipment(table, {"area": area_of(zone)}, pressure, count) for zone in range(ZONES)
        )
    else:
        yield Equipment(table, {"area": area}, pressure, count)


def _power_of(machine: int) -> Reading:
    return lambda _, results: results["machines"]["power"][:, machine]


def _turbine(settings: Settings, index: int) -> Equipment:
    def last_stage(designs: Records, results: Records) -> Any:
        """With equal drops of enthalpy in all stages."""
        whole = results["machines"]["size_parameter"][:, index]
        return whole * np.sqrt(np.sqrt(results["machines"]["stages"][:, index]))

    def machines(_: Records, results: Records) -> Any:
        return results["machines"]["in_parallel"][:, index]

    sizes = {"power": _power_of(index), "last_stage_size_parameter": last_stage}
    return Equipment("turbine", sizes, pieces=machines if settings.expanders else None)


def _generator_power(designs: Records, results: Records) -> Any:
    return results["gross_power"]


def _feed_pump(index: int) -> Iterator[Equipment]:
    def state(results: Records, end: str) -> Any:
        return results["states"][np.arange(len(results)), results["machines"][end][:, index]]

    def size(_: Records, results: Records) -> Any:
        inlet, outlet = state(results, "inlet"), state(results, "outlet")
        flow = results["machines"]["flow"][:, index]
        return _pump_size(flow, flow / inlet["density"], outlet["pressure"] - inlet["pressure"])

    def pressure(_: Records, results: Records) -> Any:
        outlet = records.PUMP_OUTLET if index == records.PUMP else records.LOW_PUMP_OUTLET
        return results["states"]["pressure"][:, outlet]

    yield Equipment("pump", {"power": _power_of(index), "pump_size": size}, pressure)
    yield Equipment("motors", {"power": _power_of(index)})


def _fans(settings: Settings, circuit: str) -> Reading | None:
    """How many an air cooler has."""
    table = "cooler" if settings.cooler else "condenser"
    if circuit != "sink" or settings.exchangers[table].kind != "air_cooler":
        return None
    return lambda _, results: results["outlines"]["fans"][:, records.UNITS[table].row]


def _mover(stream: str, kind: str, pressure: float, count: Reading | None) -> Iterator[Equipment]:
    """The pump or fan of a circuit, and its motor."""

    def power(_: Records, results: Records) -> Any:
        return results[stream]["power"]

    def volume_flow(_: Records, results: Records) -> Any:
        return np.where(results[stream]["power"] > 0, results[stream]["volume_flow"], 0.0)

    def rise(designs: Records, results: Records) -> Any:
        circuit = results[stream]
        return circuit["power"] * circuit["efficiency"] / circuit["volume_flow"]

    def size(designs: Records, results: Records) -> Any:
        circuit = results[stream]
        return _pump_size(circuit["flow"], circuit["volume_flow"], rise(designs, results))

    def rated_pressure(designs: Records, results: Records) -> Any:
        """A fan is rated by what it adds."""
        return ATMOSPHERE + rise(designs, results) if kind == "fan" else pressure

    sizes = {"power": power, "volume_flow": volume_flow, "pump_size": size}
    yield Equipment(component_of(stream, kind), sizes, rated_pressure, count)
    yield Equipment("motors", {"power": power}, pieces=count)


def _pump_size(flow: Any, volume_flow: Any, rise: Any) -> Any:
    """Volume flow × √head."""
    return volume_flow * np.sqrt(rise * volume_flow / (flow * GRAVITY))
