"""The pieces of equipment that a study's plant has, and the sizes by which each can be priced."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from moorc.costs.curves import Curve, curves, models
from moorc.cycles import records
from moorc.jit import Records
from moorc.study.cost_schema import Component
from moorc.study.schema import Settings
from moorc.study.units import KILOWATT

Reading = Callable[[Records, Records], Any]  # from designs and their results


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
            yield _exchanger(
                settings, table, index, {"evaporator": source, "condenser": sink}.get(table, 0.0)
            )
    for index in (records.TURBINE, records.LOW_TURBINE)[: 1 + settings.is_dual]:
        yield Equipment("turbine", "turbine", _by_power(_of_machine(index, "power")))
    generator = _by_power(
        lambda designs, results: results["turbine_power"] * designs["cycle"]["generator_efficiency"]
    )
    yield Equipment("generator", "generator", generator)
    for index, outlet in (
        (records.PUMP, records.PUMP_OUTLET),
        (records.LOW_PUMP, records.LOW_PUMP_OUTLET),
    )[: 1 + settings.is_dual]:
        yield from _driven("pump", _of_machine(index, "power"), _pressure_of(outlet))
    yield from _driven("source_pump", lambda _, r: r["source"]["power"], lambda *_: source)
    yield from _driven("sink_pump", lambda _, r: r["sink"]["power"], lambda *_: sink)


def _of_machine(index: int, field: str) -> Reading:
    return lambda _, results: results["machines"][field][:, index]


def _pressure_of(state: int) -> Reading:
    return lambda _, results: results["states"]["pressure"][:, state]


def component_curves(settings: Settings) -> Iterator[tuple[Equipment, Component, Curve]]:
    for piece in equipment(settings):
        component = getattr(settings.cost, piece.component) or Component()
        yield (
            piece,
            component,
            curves()[component.curve or models()[settings.cost.model][piece.kind]],
        )


def _by_power(power: Reading) -> dict[str, Reading]:
    return {"power_kW": lambda designs, results: KILOWATT.from_si(power(designs, results))}


def _driven(component: str, power: Reading, pressure: Reading) -> Iterator[Equipment]:
    yield Equipment(component, "pump", _by_power(power), pressure)
    yield Equipment("motors", "motor", _by_power(power))


def _exchanger(settings: Settings, name: str, index: int, secondary_pressure: float) -> Equipment:
    return Equipment(
        name,
        settings.exchangers[name].type or "",
        {"area_m2": lambda _, results: results["exchangers"]["area"][:, index]},
        lambda _, r: r["exchangers"]["inlet_pressure"][:, index].clip(min=secondary_pressure),
    )
