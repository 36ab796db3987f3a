"""Filling a table of defaults into a study."""

from collections.abc import Collection, Mapping
from typing import Any

from moorc.correlations.registry import Regime, named
from moorc.exchangers.types import EXCHANGER_TYPES
from moorc.files.documents import Document, with_changes
from moorc.fluids.secondary_fluids import AIR
from moorc.study.alternatives import EVAPORATION, SINK_FLOW, SPEED
from moorc.study.defaults.rules import Site, calculated
from moorc.study.defaults.table import DefaultsTable, Facts, defaults_table
from moorc.study.exchanger_schema import Exchanger
from moorc.study.keys import Table
from moorc.study.result_names import EXCHANGER_TABLES
from moorc.study.schema import Settings, value_of
from moorc.study.screening import screen
from moorc.study.streams import Sink, Source, circuits_of, implied_keys, is_gas
from moorc.study.units import CELSIUS
from moorc.study.unused_keys import (
    regime_of,
    unused_in_cooling,
    unused_in_cycle,
    unused_in_exchanger,
    unused_in_plant,
    unused_in_sink,
)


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
        self._sources = [_with_implied_keys(source) for source in settings.source]
        self._sink = settings.sink
        if settings.cooling and not settings.sink.gives("fluid"):
            self._sink = settings.sink.model_copy(update={"fluid": AIR})
            self.defaults["sink.fluid"] = AIR
        self._are_split = self._has_liquid_exchanger()
        for index in range(len(settings.source)):
            self._source(index)
        self._fill_sink()
        self._loop()
        self._cooling()
        self._cycle()
        self._exchangers()
        self._cost()
        sells_heat = bool(settings.heat_sale or settings.sink.sold)
        self._fill(
            "optimise", settings.optimise, table.look_up("optimise", {"sells_heat": sells_heat})
        )

    def _has_liquid_exchanger(self) -> bool:
        """A `fixed_u` evaporator serves gases and liquids alike, unless the study has that table."""
        settings = self._settings
        serves_both = settings.evaporator.type == "fixed_u" and not settings.loop
        is_mixed = len(set(map(is_gas, self._sources))) > 1
        return is_mixed and (bool(settings.liquid_exchanger) or not serves_both)

    def _fill(
        self,
        name: str,
        given: Table,
        keys: Mapping[str, Any],
        unused: Mapping[str, str] | None = None,
    ) -> None:
        unused = unused or {}
        site = Site(self._settings, given)
        for key, value in keys.items():
            if not given.gives(key) and key not in unused:
                self.defaults[f"{name}.{key}"] = calculated(value, site)
        self.unused |= {f"{name}.{key}": user for key, user in unused.items() if given.gives(key)}

    def _fluids(self) -> None:
        settings = self._settings
        verdicts = screen(settings.screening, settings.hottest_supply, settings.coldest)
        self.defaults["fluids"] = [name for name, each in verdicts.items() if each.chosen] or None

    def _source(self, index: int) -> None:
        name, source = self._settings.source_names[index], self._sources[index]
        facts = {
            "gas": is_gas(source),
            "first": index in circuits_of(self._sources, self._are_split).values(),
            "outlet_needed": source.gives("duty", "outlet_temperature"),
        }
        self._fill(name, source, self._table.look_up("source", facts))
        implied = implied_keys(self._settings.source[index])
        self.defaults |= {f"{name}.{key}": value for key, value in implied.items()}

    def _fill_sink(self) -> None:
        sink, cooling = self._sink, self._settings.cooling_type
        facts: Facts = {"gas": is_gas(sink), "cooling": cooling, "sold": bool(sink.sold)}
        self._fill("sink", sink, self._table.look_up("sink", facts), unused_in_sink(cooling))

    def _loop(self) -> None:
        if loop := self._settings.loop:
            hottest = self._settings.hottest
            limit = round(CELSIUS.from_si(loop.limit(hottest)), 6)
            implied = {"fluid": loop.medium(hottest), "max_temperature": f"{limit:.10g} degC"}
            self._fill("loop", loop, implied | self._table.look_up("loop", {}))

    def _cooling(self) -> None:
        if cooling := self._settings.cooling:
            keys = self._table.look_up("cooling", {"type": cooling.type})
            self._fill("cooling", cooling, keys, unused_in_cooling(cooling.type))

    def _cycle(self) -> None:
        cycle = self._settings.cycle
        facts: Facts = {
            "layout": cycle.layout,
            "cooling": self._settings.cooling_type,
            "turbine_model": cycle.turbine_model,
            "evaporation_given": cycle.gives(*EVAPORATION, "critical_pressure_margin"),
        }
        self._fill("cycle", cycle, self._table.look_up("cycle", facts), unused_in_cycle(cycle))

    def _exchangers(self) -> None:
        settings = self._settings
        lacking = {
            "liquid_exchanger": ""
            if self._are_split
            else "a plant without gas and liquid sources together",
            "heater": "" if settings.loop else "a plant without a [loop]",
            "cooler": ""
            if settings.cooling_type == "dry_cooler"
            else "a plant without a dry cooler",
        }
        for position in EXCHANGER_TABLES:
            given = getattr(settings, position)
            if given and lacking.get(position):
                self.unused[position] = lacking[position]
            elif given or lacking.get(position) == "":
                self._exchanger(position, given or Exchanger())

    def _exchanger(self, position: str, exchanger: Exchanger) -> None:
        settings = self._settings
        facts: dict[str, str | bool] = {
            "position": position,
            "faces": self._faced_by(position),
            "holds_liquid": not regime_of(settings, position),
            "flow_given": self._is_flow_given(position),
            "fixed_pump": self._has_fixed_pump(position),
            "speed_given": exchanger.gives(*SPEED),
        }
        facts["type"] = kind = (
            exchanger.type or self._table.look_up("exchanger_type", facts)["type"]
        )
        keys = {"type": kind} | self._table.look_up("exchanger", facts)
        keys |= _matching_correlations(exchanger, regime_of(settings, position), keys)
        self._fill(
            position, exchanger, keys, unused_in_exchanger(settings, position, exchanger, kind)
        )
        for result, most in self._table.look_up("exchanger_limits", facts).items():
            if not any(limit.startswith(f"{position}_{result}") for limit in settings.limits):
                self.defaults[f"limits.{position}_{result}"] = {"max": most}

    def _faced_sources(self, position: str) -> list[Source]:
        if position == "liquid_exchanger":
            return [source for source in self._sources if not is_gas(source)]
        if position != ("heater" if self._settings.loop else "evaporator"):
            return []
        return [source for source in self._sources if is_gas(source) or not self._are_split]

    def _faced_by(self, position: str) -> str:
        """What flows on an exchanger's other side. Steam counts as liquid."""
        if position == "recuperator":
            return "exhaust"
        streams: Collection[Source | Sink] = self._faced_sources(position)
        if position == ("condenser" if self._settings.cooling_type == "none" else "cooler"):
            streams = [self._sink]
        if not any(map(is_gas, streams)):
            return "liquid"
        return "gas" if all(map(is_gas, streams)) else "gas and liquid"

    def _is_flow_given(self, position: str) -> bool:
        """Whether something else than its pinch sets an exchanger's flows."""
        settings = self._settings
        if position in ("condenser", "cooler"):
            has_coolant = position == "condenser" and settings.cooling_type != "none"
            return has_coolant or settings.sink.gives(*SINK_FLOW)
        if position == "evaporator" and settings.loop:
            return True
        outlets = [each.outlet_temperature.si for each in self._sources if each.outlet_temperature]
        floors = [each.lowest.si if each.lowest else 0.0 for each in self._sources]
        return bool(outlets) and min(outlets) <= min(floors)

    def _has_fixed_pump(self, position: str) -> bool:
        return any(source.pump_power for source in self._faced_sources(position))

    def _cost(self) -> None:
        cost = self._settings.cost
        self._fill("cost", cost, self._table.look_up("cost", {"cepci_given": cost.gives("cepci")}))


def _with_implied_keys(source: Source) -> Source:
    """Those that decide what kind of fluid it is."""
    implied = implied_keys(source)
    return source.model_copy(
        update={key: implied[key] for key in implied.keys() & {"fluid", "composition"}}
    )


def _matching_correlations(
    exchanger: Exchanger, regime: Regime | None, defaults: Document
) -> Document:
    """Those that go with the ones already chosen, in place of the table's."""
    kind, matching = EXCHANGER_TYPES[defaults["type"]], {}
    if exchanger.single_phase in named("single_phase", kind.secondary_passage):
        matching["secondary_single_phase"] = exchanger.single_phase
    if regime:
        chosen = getattr(exchanger, regime) or defaults.get(regime, "")
        two_phase = named(regime, kind.passage).get(chosen)
        if two_phase and two_phase.friction:
            matching["two_phase_friction"] = two_phase.friction
    return matching
