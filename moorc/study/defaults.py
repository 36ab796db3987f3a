"""The defaults that depend on other keys."""

from collections.abc import Mapping
from typing import Any

from moorc.correlations.registry import Regime, named
from moorc.costs.curves import price_index
from moorc.documents import Document, with_changes
from moorc.exchangers.geometries import GEOMETRIES
from moorc.study import layouts
from moorc.study.exchanger_schema import COMMON_KEYS, TYPE_DEFAULTS
from moorc.study.schema import Settings
from moorc.study.screening import screen
from moorc.study.streams import fill_sink, fill_source
from moorc.study.units import CELSIUS, KELVIN, span_of

# Keys that say the same thing in different ways.
ALTERNATIVES = (
    *(("cycle", group) for group in layouts.ALTERNATIVES),
    ("source", ("flow", "heat_capacity_rate")),
    ("sink", ("temperature_rise", "flow")),
    ("cost", ("year", "cepci")),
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
    if settings.cost.currency == "USD":
        document["cost"].setdefault("exchange_rate", 1.0)
    return Settings.model_validate(document), unused


def with_keys(document: Document, changes: Mapping[str, Any], sweeps_layouts: bool) -> Document:
    """A copy with keys set, each displacing its alternatives, unless another layout may need them."""
    displaced = {
        f"{table}.{key}": None
        for table, group in ALTERNATIVES
        if any(changes.get(f"{table}.{key}") is not None for key in group)
        and not (table == "cycle" and sweeps_layouts)
        for key in group
    }
    return with_changes(document, displaced | dict(changes))


def _streams(settings: Settings, document: Document) -> None:
    tables = document["source"] if len(settings.source) > 1 else [document["source"]]
    for source, table in zip(settings.source, tables, strict=True):
        fill_source(source, table)
    fill_sink(settings.sink, document["sink"])
    tables[0].setdefault("pressure_loss", "0 kPa")
    pump = settings.cycle.pump_efficiency
    for stream in (tables[0], document["sink"]):
        stream.setdefault("pump_efficiency", (pump.low + pump.high) / 2)


def _exchanger(name: str, settings: Settings, document: Document, span: float) -> dict[str, str]:
    table, regime = document[name], TWO_PHASE_REGIME[name]
    kind = table.setdefault("type", "plate")
    if name == "condenser" and (settings.sink.flow or settings.sink.temperature_rise):
        table.setdefault("pinch", "3 K")  # only a limit, since the sink's flow is set
    if name == "recuperator":
        table.setdefault("pinch", "0.1 K")  # likewise
    share = 0.2 if name == "evaporator" else 0.1
    table.setdefault("pinch", span_of(3, max(share * span, 15), KELVIN))

    defaults = dict(TYPE_DEFAULTS[kind])
    unused = {key: f'a "{kind}" exchanger' for key in table if key not in (*COMMON_KEYS, *defaults)}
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
