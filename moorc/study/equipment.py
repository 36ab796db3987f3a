"""The pieces of equipment that a study's plant has, and the sizes by which each can be priced."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from moorc.correlations.flow import GRAVITY
from moorc.cycles import records
from moorc.exchangers.records import ZONES
from moorc.kernels.records import Records
from moorc.study.schema import Settings
from moorc.study.streams import is_gas
from moorc.study.units import ATMOSPHERE

Reading = Callable[[Records, Records], Any]  # from designs and their results, in SI units


class Equipment(NamedTuple):
    component: str  # its table under [cost], and its column in the results
    kind: str  # which of the cost model's curves prices it
    sizes: Mapping[str, Reading]
    pressure: Reading = lambda designs, results: 0.0


def equipment(settings: Settings) -> Iterator[Equipment]:
    source = max(each.pressure.si for each in settings.source if each.pressure)
    sink = settings.sink.pressure.si if settings.sink.pressure else 0.0
    for index, table in enumerate(records.EXCHANGERS.values()):
        if table in settings.exchangers and (
            settings.is_dual or records.exchangers_of(table)[0] == index
        ):
            yield from _exchanger(
                settings, table, index, {"evaporator": source, "condenser": sink}.get(table, 0.0)
            )
    levels = 2 if settings.is_dual else 1
    yield from map(_turbine, (records.TURBINE, records.LOW_TURBINE)[:levels])
    yield Equipment("generator", "generator", {"power": _generator_power})
    for index in (records.PUMP, records.LOW_PUMP)[:levels]:
        yield from _feed_pump(index)
    yield from _mover("source", all(map(is_gas, settings.source)), source)
    yield from _mover("sink", is_gas(settings.sink), sink)


def _exchanger(
    settings: Settings, name: str, index: int, secondary_pressure: float
) -> Iterator[Equipment]:
    kind, component = settings.exchangers[name].type or "", getattr(settings.cost, name)
    faces_gas = {"evaporator": is_gas(settings.source[0]), "condenser": is_gas(settings.sink)}
    if kind == "fixed_u" and faces_gas.get(name):
        kind = "finned_tube"

    def pressure(_: Records, results: Records) -> Any:
        return results["exchangers"]["inlet_pressure"][:, index].clip(min=secondary_pressure)

    def area_of(zone: int) -> Reading:
        return lambda _, results: results["exchangers"]["zone_area"][:, index, zone]

    whole: list[Reading] = [lambda _, results: results["exchangers"]["area"][:, index]]
    for area in map(area_of, range(ZONES)) if component and component.by_zone else whole:
        yield Equipment(name, kind, {"area": area}, pressure)


def _turbine(index: int) -> Equipment:
    def last_stage(designs: Records, results: Records) -> Any:
        """With equal drops of enthalpy in all stages."""
        whole = results["machines"]["size_parameter"][:, index]
        return whole * np.sqrt(np.sqrt(designs["cycle"]["turbine_stages"]))

    sizes: dict[str, Reading] = {"power": lambda _, results: results["machines"]["power"][:, index]}
    return Equipment("turbine", "turbine", sizes | {"last_stage_size_parameter": last_stage})


def _generator_power(designs: Records, results: Records) -> Any:
    return results["turbine_power"] * designs["cycle"]["generator_efficiency"]


def _feed_pump(index: int) -> Iterator[Equipment]:
    def state(results: Records, end: str) -> Any:
        return results["states"][np.arange(len(results)), results["machines"][end][:, index]]

    def size(_: Records, results: Records) -> Any:
        inlet, outlet = state(results, "inlet"), state(results, "outlet")
        flow, rise = results["machines"]["flow"][:, index], outlet["pressure"] - inlet["pressure"]
        return _pump_size(flow, flow / inlet["density"], rise)

    outlet = records.PUMP_OUTLET if index == records.PUMP else records.LOW_PUMP_OUTLET
    sizes: dict[str, Reading] = {"power": lambda _, results: results["machines"]["power"][:, index]}
    yield Equipment(
        "pump", "pump", sizes | {"pump_size": size}, lambda _, r: r["states"]["pressure"][:, outlet]
    )
    yield Equipment("motors", "motor", sizes)


def _mover(stream: str, is_fan: bool, pressure: float) -> Iterator[Equipment]:
    def volume_flow(_: Records, results: Records) -> Any:
        return np.where(results[stream]["power"] > 0, results[stream]["volume_flow"], 0.0)

    def rise(designs: Records, results: Records) -> Any:
        circuit = results[stream]
        return circuit["power"] * designs[stream]["pump_efficiency"] / circuit["volume_flow"]

    def size(designs: Records, results: Records) -> Any:
        circuit = results[stream]
        return _pump_size(circuit["flow"], circuit["volume_flow"], rise(designs, results))

    def rated(designs: Records, results: Records) -> Any:
        """A fan is rated by what it adds."""
        return ATMOSPHERE + rise(designs, results) if is_fan else pressure

    power: dict[str, Reading] = {"power": lambda _, results: results[stream]["power"]}
    kind = "fan" if is_fan else "pump"
    sizes = power | {"volume_flow": volume_flow, "pump_size": size}
    yield Equipment(f"{stream}_{kind}", kind, sizes, rated)
    yield Equipment("motors", "motor", power)


def _pump_size(flow: Any, volume_flow: Any, rise: Any) -> Any:
    """Volume flow × √head."""
    return volume_flow * np.sqrt(rise * volume_flow / (flow * GRAVITY))
