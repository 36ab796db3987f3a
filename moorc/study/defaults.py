"""The defaults that depend on other keys."""

from collections.abc import Collection, Mapping
from typing import Any

from moorc.correlations.registry import Regime, named
from moorc.costs.curves import price_index
from moorc.exchangers.types import GEOMETRIES
from moorc.files.documents import Document, with_changes
from moorc.fluids.secondary_fluids import AIR, GAS
from moorc.study import layouts
from moorc.study.exchanger_schema import (
    COMMON_KEYS,
    DEFAULT_LIMITS,
    GAS_SOURCE_U,
    POSITION_DEFAULTS,
    TYPE_ALTERNATIVES,
    TYPE_DEFAULTS,
)
from moorc.study.schema import Settings, value_of
from moorc.study.screening import screen
from moorc.study.streams import fill_sink, fill_source
from moorc.study.units import CELSIUS, KELVIN, span_of
from moorc.study.unused_keys import idle_keys

_EXCHANGERS = ("evaporator", "condenser", "recuperator")
_EXCHANGER_ALTERNATIVES = (
    ("mass_flux", "velocity", "plate_length"),
    ("hydraulic_diameter", "plate_gap"),
)
# Keys that say the same thing in different ways.
ALTERNATIVES = (
    *(("cycle", group) for group in layouts.ALTERNATIVES),
    ("source", ("flow", "heat_capacity_rate")),
    ("sink", ("temperature_rise", "approach", "flow")),
    ("cost", ("year", "cepci")),
    *((table, group) for table in _EXCHANGERS for group in _EXCHANGER_ALTERNATIVES),
)
TWO_PHASE_REGIME: dict[str, Regime] = {
    "evaporator": "boiling",
    "condenser": "condensing",
    "recuperator": "boiling",
}


def complete(settings: Settings) -> tuple[Settings, dict[str, str]]:
    """The settings with every default filled in; and the keys that were dropped, with why."""
    document = settings.written()
    if settings.fluids is None:
        verdicts = screen(settings.screening, settings.hottest, settings.sink.temperature.si)
        document["fluids"] = [name for name, verdict in verdicts.items() if verdict.chosen] or None
    _streams(settings, document)
    cold, hot = settings.sink.temperature.low, round(CELSIUS.from_si(settings.hottest), 6)
    unused = layouts.fill_cycle(document["cycle"], cold, hot)
    for name in settings.exchangers:
        unused |= _exchanger(name, settings, document, hot - cold)
    if not settings.cost.cepci:
        document["cost"].setdefault("year", max(price_index()))
    completed = Settings.model_validate(document)
    idle = dict(idle_keys(completed))
    if idle:
        completed = Settings.model_validate(with_changes(document, dict.fromkeys(idle)))
    return completed, unused | {key: user for key, user in idle.items() if value_of(settings, key)}


def with_keys(document: Document, changes: Mapping[str, Any], swept: Collection[str]) -> Document:
    """A copy with keys set, each displacing its alternatives, unless a swept layout or type may need them."""
    displaced = {
        key: None
        for key in displaced_by(changes)
        for table in [key.partition(".")[0]]
        if isinstance(document.get(table), dict)
        and not (f"{table}.layout" in swept or f"{table}.type" in swept)
    }
    return with_changes(document, displaced | dict(changes))


def displaced_by(changes: Mapping[str, Any]) -> list[str]:
    return [
        f"{table}.{key}"
        for table, group in ALTERNATIVES
        if any(changes.get(f"{table}.{key}") is not None for key in group)
        for key in group
    ]


def _sources(document: Document) -> list[Document]:
    return document["source"] if isinstance(document["source"], list) else [document["source"]]


def _streams(settings: Settings, document: Document) -> None:
    tables = _sources(document)
    for source, table in zip(settings.source, tables, strict=True):
        fill_source(source, table)
    fill_sink(settings.sink, document["sink"])
    tables[0].setdefault("pressure_loss", "0 kPa")
    pump = settings.cycle.pump_efficiency
    for stream in (tables[0], document["sink"]):
        stream.setdefault("pump_efficiency", (pump.low + pump.high) / 2)


def _exchanger(name: str, settings: Settings, document: Document, span: float) -> dict[str, str]:
    table, regime = document[name], TWO_PHASE_REGIME[name]
    streams = {"evaporator": _sources(document), "condenser": [document["sink"]]}.get(name, [{}])
    faces_gas = all(stream.get("fluid") in (AIR, GAS) for stream in streams)
    kind = table.setdefault("type", "finned_tube" if faces_gas else "plate")
    if name == "condenser" and (
        settings.sink.flow or settings.sink.approach or settings.sink.temperature_rise
    ):
        table.setdefault("pinch", "3 K")  # only a limit, since the sink's flow is set
    if name == "recuperator":
        table.setdefault("pinch", "0.1 K")  # likewise
    share = 0.2 if name == "evaporator" else 0.1
    table.setdefault("pinch", span_of(3, max(share * span, 15), KELVIN))

    defaults, alternatives = (
        TYPE_DEFAULTS[kind] | POSITION_DEFAULTS.get((kind, name), {}),
        TYPE_ALTERNATIVES.get(kind, {}),
    )
    if kind == "finned_tube" and not faces_gas and name != "recuperator":
        defaults["face_velocity"] = ["0.02 m/s", "1 m/s"]
    has_gas = any(stream.get("fluid") in (AIR, GAS) for stream in streams)
    if kind == "fixed_u" and name == "evaporator" and has_gas:
        defaults["u"] = GAS_SOURCE_U
    unused = {
        key: f'a "{kind}" exchanger'
        for key in table
        if key not in (*COMMON_KEYS, *defaults, *alternatives)
    }
    for key, displaced in alternatives.items():
        if key in table:
            del defaults[displaced]
            unused |= (
                {displaced: f"an exchanger that has {name}.{key}"} if displaced in table else {}
            )
    if not any(key in table for key in _EXCHANGER_ALTERNATIVES[0]):
        for result, most in DEFAULT_LIMITS.get(kind, {}).items():
            if not any(limit.startswith(f"{name}_{result}") for limit in document["limits"]):
                document["limits"][f"{name}_{result}"] = {"max": most}
    users = {other: f"the {name}" for other in ("boiling", "condensing") if other != regime}
    if name != "evaporator":
        users["supercritical"] = f"the {name}"
    elif settings.cycle.layout != "transcritical":
        users["supercritical"] = f"the {settings.cycle.layout} layout"
    for key, user in users.items():
        defaults.pop(key, None)
        unused |= {key: user} if key in table else {}
    geometry = GEOMETRIES[kind]
    if table.get("single_phase") in named("single_phase", geometry.secondary_passage):
        defaults["secondary_single_phase"] = table["single_phase"]
    correlation = named(regime, geometry.passage).get(table.get(regime, defaults.get(regime)))
    if correlation and correlation.friction:
        defaults["two_phase_friction"] = correlation.friction
    document[name] = defaults | {key: value for key, value in table.items() if key not in unused}
    return {f"{name}.{key}": user for key, user in unused.items()}
