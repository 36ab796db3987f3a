"""The defaults that depend on other keys."""

import math
from collections.abc import Mapping
from typing import Any

from moorc.correlations.registry import Regime, named
from moorc.costs.curves import price_index
from moorc.documents import Document, with_changes
from moorc.exchangers.geometries import GEOMETRIES
from moorc.fluids.media import AIR, WATER, liquid_of
from moorc.fluids.water import vapour_pressure
from moorc.study.exchanger_schema import COMMON_KEYS, TYPE_DEFAULTS
from moorc.study.schema import Settings
from moorc.study.screening import screen
from moorc.study.units import BAR, CELSIUS, KELVIN, Unit, Value

# Keys that say the same thing in different ways. A study gives at most one of each group.
ALTERNATIVES = (
    ("cycle", ("evaporation_temperature", "evaporation_pressure", "reduced_pressure")),
    ("cycle", ("condensation_temperature", "condensation_pressure")),
    ("cycle", ("superheat", "turbine_inlet_temperature")),
    ("source", ("flow", "heat_capacity_rate")),
    ("sink", ("temperature_rise", "flow")),
    ("cost", ("year", "cepci")),
)
_STAND_INS = ((WATER, 473.15), ("INCOMP::T66", 653.15), (AIR, math.inf))  # each up to, in K
TWO_PHASE_REGIME: dict[str, Regime] = {"evaporator": "boiling", "condenser": "condensing"}


def complete(settings: Settings) -> tuple[Settings, dict[str, str]]:
    """The settings with every default filled in; and the keys that were dropped, with why."""
    document = settings.written()
    unused: dict[str, str] = {}
    if settings.fluids is None:
        verdicts = screen(settings.screening, settings.hottest, settings.sink.temperature.si)
        document["fluids"] = [name for name, verdict in verdicts.items() if verdict.chosen] or None
    _streams(settings, document)
    _cycle(settings, document)
    for name in settings.exchangers:
        unused |= _exchanger(name, settings, document)
    _fill_group(document, "cost", "year", max(price_index()))
    if settings.cost.currency == "USD":
        document["cost"].setdefault("exchange_rate", 1.0)
    return Settings.model_validate(document), unused


def with_keys(document: Document, changes: Mapping[str, Any]) -> Document:
    """A copy with keys set, each displacing its alternatives."""
    displaced = {
        f"{table}.{key}": None
        for table, group in ALTERNATIVES
        if any(changes.get(f"{table}.{key}") is not None for key in group)
        for key in group
    }
    return with_changes(document, displaced | dict(changes))


def _range(low: float, high: float, unit: Unit) -> Any:
    return Value(round(low, 1), round(max(low, high), 1), unit).written()


def _span(settings: Settings) -> float:
    return max(settings.source.temperature.low - settings.sink.temperature.low, 0.0)


def _fill_group(document: Document, table: str, name: str, default: Any) -> bool:
    """Fill a key in unless it or an alternative is given. Return whether it was filled."""
    group = next(keys for owner, keys in ALTERNATIVES if owner == table and name in keys)
    if any(key in document[table] for key in group):
        return False
    document[table][name] = default
    return True


def _streams(settings: Settings, document: Document) -> None:
    source, sink = document["source"], document["sink"]
    # A bare heat capacity rate still needs some fluid's transport properties.
    stand_ins = _STAND_INS if "heat_capacity_rate" in source else ()
    source.setdefault(
        "fluid", next((name for name, top in stand_ins if settings.hottest <= top), WATER)
    )
    for stream, temperature in ((source, settings.hottest), (sink, settings.sink.temperature.si)):
        boiling = BAR.from_si(vapour_pressure(temperature))
        liquid = max(math.ceil(1.25 * boiling + 1), 3)
        if oil := liquid_of(stream["fluid"]):
            liquid = min(
                liquid, max(math.ceil(1.25 * BAR.from_si(oil.highest_vapour_pressure) + 1), 3)
            )
        stream.setdefault("pressure", "1.01325 bar" if stream["fluid"] == AIR else f"{liquid} bar")
    sink.setdefault("pressure_loss", "0.05 kPa" if sink["fluid"] == AIR else "100 kPa")
    pump = settings.cycle.pump_efficiency
    for stream in (source, sink):
        stream.setdefault("pump_efficiency", (pump.low + pump.high) / 2)


def _cycle(settings: Settings, document: Document) -> None:
    cold, span = settings.sink.temperature.low, _span(settings)
    evaporation = _range(cold + min(15, span / 2), cold + span, CELSIUS)
    is_default = _fill_group(document, "cycle", "evaporation_temperature", evaporation)
    document["cycle"].setdefault("max_reduced_pressure", 0.9 if is_default else 0.97)
    condensation = _range(cold + 5, cold + max(0.4 * span, 15), CELSIUS)
    _fill_group(document, "cycle", "condensation_temperature", condensation)
    _fill_group(document, "cycle", "superheat", _range(2, 0.6 * span, KELVIN))
    document["cycle"].setdefault("min_expansion_quality", 0.9)


def _exchanger(name: str, settings: Settings, document: Document) -> dict[str, str]:
    table, regime = document[name], TWO_PHASE_REGIME[name]
    kind = table.setdefault("type", "plate")
    if name == "condenser" and (settings.sink.flow or settings.sink.temperature_rise):
        table.setdefault("pinch", "3 K")  # only a limit, since the sink's flow is set
    share = 0.2 if name == "evaporator" else 0.1
    table.setdefault("pinch", _range(3, max(share * _span(settings), 15), KELVIN))

    defaults = dict(TYPE_DEFAULTS[kind])
    unused = {key: f'a "{kind}" exchanger' for key in table if key not in (*COMMON_KEYS, *defaults)}
    for other in set(TWO_PHASE_REGIME.values()) - {regime}:
        defaults.pop(other, None)
        unused |= {other: f"the {name}"} if other in table else {}
    geometry = GEOMETRIES[kind]
    if table.get("single_phase") in named("single_phase", geometry.secondary_passage):
        defaults["secondary_single_phase"] = table["single_phase"]
    correlation = named(regime, geometry.passage).get(table.get(regime, defaults.get(regime)))
    if correlation and correlation.friction:
        defaults["two_phase_friction"] = correlation.friction
    document[name] = defaults | {key: value for key, value in table.items() if key not in unused}
    return {f"{name}.{key}": user for key, user in unused.items()}
