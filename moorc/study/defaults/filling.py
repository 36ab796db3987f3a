"""Filling a table of defaults into a study."""

from collections.abc import Collection, Mapping
from typing import Any

from moorc.correlations.registry import named
from moorc.exchangers.types import EXCHANGER_TYPES
from moorc.files.documents import Document, with_changes
from moorc.study.alternatives import EVAPORATION, SINK_FLOW, SPEED
from moorc.study.defaults.rules import Site, calculated
from moorc.study.defaults.table import DefaultsTable, Facts, defaults_table
from moorc.study.exchanger_schema import TWO_PHASE_REGIME
from moorc.study.keys import Table
from moorc.study.schema import Settings, value_of
from moorc.study.screening import screen
from moorc.study.streams import Sink, Source, implied_keys, is_gas
from moorc.study.unused_keys import unused_in_cycle, unused_in_exchanger, unused_in_plant


def complete(
    settings: Settings, table: DefaultsTable | None = None
) -> tuple[Settings, dict[str, str]]:
    """The settings with every default; and the keys that were dropped, each with what has no use for it."""
    filling = _Filling(settings, table or defaults_table())
    document = with_changes(settings.written(), filling.defaults | dict.fromkeys(filling.unused))
    completed = Settings.model_validate(document)
    if further := unused_in_plant(completed):
        completed = Settings.model_validate(with_changes(document, dict.fromkeys(further)))
    unused = filling.unused | {
        key: user for key, user in further.items() if value_of(settings, key)
    }
    return completed, unused


class _Filling:
    """Each method states the facts of one of a study's tables, and looks its defaults up."""

    def __init__(self, settings: Settings, table: DefaultsTable) -> None:
        self._settings, self._table = settings, table
        self.defaults: Document = {}  # by dotted key
        self.unused: dict[str, str] = {}  # of the keys that the study gives
        if settings.fluids is None:
            self._fluids()
        self._sources = [self._source(index) for index in range(len(settings.source))]
        self._sink()
        self._cycle()
        for position in settings.exchangers:
            self._exchanger(position)
        self._cost()

    def _fill(
        self,
        name: str,
        given: Table,
        keys: Mapping[str, Any],
        unused: Mapping[str, str] | None = None,
    ) -> None:
        unused = unused or {}
        site = Site(self._settings, given if isinstance(given, Source | Sink) else None)
        for key, value in keys.items():
            if not given.gives(key) and key not in unused:
                self.defaults[f"{name}.{key}"] = calculated(value, site)
        self.unused |= {f"{name}.{key}": user for key, user in unused.items() if given.gives(key)}

    def _fluids(self) -> None:
        settings = self._settings
        verdicts = screen(settings.screening, settings.hottest, settings.sink.temperature.si)
        self.defaults["fluids"] = [name for name, each in verdicts.items() if each.chosen] or None

    def _source(self, index: int) -> Source:
        """Return it with its fluid."""
        name, given = self._settings.source_names[index], self._settings.source[index]
        implied = implied_keys(given)
        source = given.model_copy(update={"fluid": implied["fluid"]})
        facts = {"gas": is_gas(source), "first": index == 0}
        self._fill(name, source, self._table.look_up("source", facts))
        self.defaults |= {f"{name}.{key}": value for key, value in implied.items()}
        return source

    def _sink(self) -> None:
        sink = self._settings.sink
        self._fill("sink", sink, self._table.look_up("sink", {"gas": is_gas(sink)}))

    def _cycle(self) -> None:
        cycle = self._settings.cycle
        facts: Facts = {
            "layout": cycle.layout,
            "turbine_model": cycle.turbine_model,
            "evaporation_given": cycle.gives(*EVAPORATION, "critical_pressure_margin"),
        }
        self._fill("cycle", cycle, self._table.look_up("cycle", facts), unused_in_cycle(cycle))

    def _exchanger(self, position: str) -> None:
        settings, exchanger = self._settings, self._settings.exchangers[position]
        facts: dict[str, str | bool] = {
            "position": position,
            "faces": self._faced_by(position),
            "sink_flow_given": settings.sink.gives(*SINK_FLOW),
            "speed_given": exchanger.gives(*SPEED),
        }
        facts["type"] = kind = (
            exchanger.type or self._table.look_up("exchanger_type", facts)["type"]
        )
        keys = {"type": kind} | self._table.look_up("exchanger", facts)
        keys |= _matching_correlations(settings, position, keys)
        self._fill(position, exchanger, keys, unused_in_exchanger(settings, position, kind))
        for result, most in self._table.look_up("exchanger_limits", facts).items():
            if not any(limit.startswith(f"{position}_{result}") for limit in settings.limits):
                self.defaults[f"limits.{position}_{result}"] = {"max": most}

    def _faced_by(self, position: str) -> str:
        """What flows on an exchanger's other side. Steam counts as liquid."""
        if position == "recuperator":
            return "exhaust"
        streams: Collection[Source | Sink] = (
            self._sources if position == "evaporator" else [self._settings.sink]
        )
        if all(map(is_gas, streams)):
            return "gas"
        return "gas and liquid" if any(map(is_gas, streams)) else "liquid"

    def _cost(self) -> None:
        cost = self._settings.cost
        self._fill("cost", cost, self._table.look_up("cost", {"cepci_given": cost.gives("cepci")}))


def _matching_correlations(settings: Settings, position: str, defaults: Document) -> Document:
    """Those that go with the ones already chosen, in place of the table's."""
    exchanger, regime = settings.exchangers[position], TWO_PHASE_REGIME[position]
    kind, matching = EXCHANGER_TYPES[defaults["type"]], {}
    if exchanger.single_phase in named("single_phase", kind.secondary_passage):
        matching["secondary_single_phase"] = exchanger.single_phase
    two_phase = named(regime, kind.passage).get(
        getattr(exchanger, regime) or defaults.get(regime, "")
    )
    if two_phase and two_phase.friction:
        matching["two_phase_friction"] = two_phase.friction
    return matching
