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
    source, sink = settings.source.pressure, settings.sink.pressure
    assert source
    assert sink
    yield _exchanger("evaporator", settings, source.si)
    yield _exchanger("condenser", settings, sink.si)
    yield Equipment("turbine", "turbine", _by_power(lambda _, results: results["turbine_power"]))
    generator = _by_power(
        lambda designs, results: results["turbine_power"] * designs["cycle"]["generator_efficiency"]
    )
    yield Equipment("generator", "generator", generator)
    yield from _driven(
        "pump",
        lambda _, results: results["pump_power"],
        lambda _, results: results["states"]["pressure"][:, records.PUMP_OUTLET],
    )
    yield from _driven("source_pump", lambda _, r: r["source"]["power"], lambda *_: source.si)
    yield from _driven("sink_pump", lambda _, r: r["sink"]["power"], lambda *_: sink.si)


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


def _exchanger(name: str, settings: Settings, secondary_pressure: float) -> Equipment:
    index = records.EXCHANGERS.index(name)
    return Equipment(
        name,
        settings.exchangers[name].type or "",
        {"area_m2": lambda _, results: results["exchangers"]["area"][:, index]},
        lambda _, r: r["exchangers"]["inlet_pressure"][:, index].clip(min=secondary_pressure),
    )
