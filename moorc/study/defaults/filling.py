"""Filling a table of defaults into a study."""

import collections
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from moorc.appraisal.currencies import default_prices
from moorc.appraisal.scenario import uses
from moorc.correlations.registry import named
from moorc.cycles.records import EXPANDERS
from moorc.exchangers.types import KINDS, construction_of
from moorc.files.documents import Document, with_changes
from moorc.fluids.secondary_fluids import AIR, WATER
from moorc.fluids.working_fluids import Fluid
from moorc.study.checks.site import has_unbounded_sales
from moorc.study.checks.unused_keys import (
    WITHOUT,
    regime_of,
    unused_in_cooling,
    unused_in_cost,
    unused_in_cycle,
    unused_in_exchanger,
    unused_in_operation,
    unused_in_plant,
    unused_in_sink,
)
from moorc.study.checks.year import is_sized_for_a_year
from moorc.study.defaults.hardware import (
    Demand,
    Hardware,
    OpenHardware,
    choose_hardware,
    open_hardware,
    own_prices,
    some_kind_has,
    suitable_kinds,
)
from moorc.study.defaults.own_exchangers import handed_down
from moorc.study.defaults.rules import Site, calculated
from moorc.study.defaults.service import ExchangerFacts
from moorc.study.defaults.table import DefaultsTable, Facts, defaults_table
from moorc.study.schema.alternatives import EVAPORATION, EXPANDER_SIZES
from moorc.study.schema.costs import MARKET
from moorc.study.schema.fluid_entries import candidates_of
from moorc.study.schema.hardware import BESIDE_A_KETTLE, SHARED_KEYS, TUBE_SPEEDS, Exchanger
from moorc.study.schema.keys import AUTO, NONE, KeyTable
from moorc.study.schema.operation import Operation
from moorc.study.schema.result_names import EXCHANGER_TABLES, RATINGS, name_of_result, result_of
from moorc.study.schema.screening import Screening, screen
from moorc.study.schema.settings import TEXTBOOK, Settings, value_of
from moorc.study.schema.streams import (
    Source,
    implied_keys,
    is_gas,
    is_steam,
    pressure_of,
    with_implied_fluid,
)
from moorc.units import BAR, CELSIUS
from moorc.units.quantities import convert

_LEAST_PINCH = "0.1 K"


class Completed(NamedTuple):
    settings: Settings  # with every default
    unused: dict[str, str]  # the keys that were dropped, each with what has no use for it
    open_hardware: OpenHardware
    origins: dict[str, str]  # as in `HandedDown`


def complete(settings: Settings, table: DefaultsTable | None = None) -> Completed:
    table = table or defaults_table(settings.basis)
    settings, origins, overridden = handed_down(settings)
    filling = _Filling(settings, table)
    document = with_changes(settings.written(), filling.defaults | dict.fromkeys(filling.unused))
    completed = Settings.model_validate(document)
    if further := unused_in_plant(completed):
        completed = Settings.model_validate(with_changes(document, dict.fromkeys(further)))
    unused = (
        filling.unused
        | filling.ignored
        | {key: user for key, user in further.items() if value_of(settings, key)}
    )
    unused = _as_given(unused, origins) | overridden
    if not (completed.is_searched and completed.optimise.polish):
        return Completed(completed, unused, OpenHardware(), origins)
    hardware = open_hardware(settings, table, filling.tried, filling.defaults)
    for name in hardware.limits:
        if some_kind_has(settings, hardware, name):
            unused.pop(f"limits.{name}", None)
    return Completed(completed, unused, hardware, origins)


def _as_given(unused: dict[str, str], origins: dict[str, str]) -> dict[str, str]:
    """Name unused keys as the study has them. One that sources share counts if none has a use for it."""
    used = {origin for key, origin in origins.items() if key not in unused}
    return {
        origins.get(key, key): user for key, user in unused.items() if origins.get(key) not in used
    }


def operation_of(settings: Settings) -> Operation:
    """Return `[operation]` with its defaults, also for settings that have no such table."""
    keys = defaults_table(TEXTBOOK).look_up("operation", {})
    return settings.operation or Operation.model_validate(keys)


def default_pressure(settings: Settings, source: Source) -> float:
    """Return the default pressure of a liquid source, in Pa."""
    facts = collections.defaultdict[str, Any](bool)  # no gas, and nothing else of note
    rule = defaults_table(TEXTBOOK).look_up("source", facts)["pressure"]
    return float(BAR.to_si(convert(calculated(rule, Site(settings, source, "")), BAR)))


def has_the_default_pressure(settings: Settings, source: Source) -> bool:
    """Tell whether a liquid source has the default pressure, which only stands for enough to keep it liquid.

    A run stores that like a given one.
    """
    is_liquid = not is_gas(source) and not is_steam(source)
    return is_liquid and math.isclose(pressure_of(source), default_pressure(settings, source))


class _Filling:
    """The look-up of a study's defaults. Each method states one table's facts, and looks its defaults up."""

    def __init__(self, settings: Settings, table: DefaultsTable) -> None:
        self._settings, self._table = settings, table
        self.defaults: Document = {}  # by dotted key
        self.unused: dict[str, str] = {}  # of the keys that the study gives
        self.ignored: dict[str, str] = {}  # likewise, but with a default in their place
        self._kinds: dict[str, str] = {}  # of the exchangers
        self.tried: dict[str, tuple[str, ...]] = {}  # the kinds of those that have several
        self._limited: list[tuple[str, str, Facts]] = []  # position, section and facts
        self._of_pumps = {"efficiency_given": settings.cycle.gives("pump_efficiency")}
        self._sources = [with_implied_fluid(source) for source in settings.source]
        self._with_fluids = settings.model_copy(update={"source": tuple(self._sources)})
        self._fluids()
        self._sink = settings.sink
        if settings.cooling and not settings.sink.gives("fluid"):
            self._sink = settings.sink.model_copy(update={"fluid": AIR})
            self.defaults["sink.fluid"] = AIR
        for index in range(len(settings.source)):
            self._source(index)
        self._fill_sink()
        self._loop()
        self._cooling()
        self._exchangers()
        self._cycle()
        self._limits()
        self._dump_cooler()
        self._operation()
        self._cost()
        self._scenario()
        sells_heat = bool(settings.heat_sale or settings.sink.sold) and not has_unbounded_sales(
            settings
        )
        facts = {
            "sells_heat": sells_heat,
            "sized_for_a_year": is_sized_for_a_year(settings),
            "fluids_given": settings.fluids is not None,
            "polish": settings.optimise.polish,
            "has_running_prices": sells_heat
            or settings.cooling_type == "cooling_tower"
            or uses(settings.scenario, "heat_price_per_MWh"),
        }
        self._fill("optimise", settings.optimise, table.look_up("optimise", facts))

    def _fill(
        self,
        name: str,
        given: KeyTable,
        keys: Mapping[str, Any],
        unused: Mapping[str, str] | None = None,
        circuit: str = "",
    ) -> None:
        unused = unused or {}
        site = Site(self._with_fluids, given, circuit)
        for key, value in keys.items():
            if not given.gives(key) and key not in unused:
                self.defaults[f"{name}.{key}"] = calculated(value, site)
        self.unused |= {f"{name}.{key}": user for key, user in unused.items() if given.gives(key)}

    def _fluids(self) -> None:
        settings, keys = self._settings, self._table.look_up("screening", {})
        self._fill("screening", settings.screening, keys)
        if settings.fluids is None:
            screening = Screening.model_validate(
                keys | settings.screening.model_dump(exclude_unset=True)
            )
            verdicts = screen(screening, settings.hottest_supply, settings.coldest)
            self.defaults["fluids"] = [
                name for name, each in verdicts.items() if each.chosen
            ] or None

    def _source(self, index: int) -> None:
        name, source = self._settings.source_names[index], self._sources[index]
        facts = {
            "gas": is_gas(source),
            **self._of_pumps,
            "steam": is_steam(source),
            "has_silica": bool(source.silica),
            "outlet_needed": source.gives("duty", "outlet_temperature"),
        }
        circuit = list(self._settings.circuits)[index]
        self._fill(name, source, self._table.look_up("source", facts), circuit=circuit)
        implied = implied_keys(self._settings.source[index])
        self.defaults |= {f"{name}.{key}": value for key, value in implied.items()}

    def _fill_sink(self) -> None:
        sink, cooling = self._sink, self._settings.cooling_type
        facts: Facts = {
            "gas": is_gas(sink),
            "cooling": cooling,
            "sold": bool(sink.sold),
            "has_elevation": bool(sink.elevation),
            **self._of_pumps,
        }
        self._fill(
            "sink", sink, self._table.look_up("sink", facts), unused_in_sink(cooling), "sink"
        )

    def _loop(self) -> None:
        if loop := self._settings.loop:
            hottest = self._settings.hottest
            limit = round(CELSIUS.from_si(loop.limit(hottest)), 6)
            implied = {"fluid": loop.medium(hottest), "max_temperature": f"{limit:.10g} degC"}
            keys = implied | self._table.look_up("loop", self._of_pumps)
            self._fill("loop", loop, keys, circuit="loop")

    def _cooling(self) -> None:
        if cooling := self._settings.cooling:
            keys = self._table.look_up("cooling", {"type": cooling.type, **self._of_pumps})
            self._fill("cooling", cooling, keys, unused_in_cooling(cooling.type), "coolant")

    def _dump_cooler(self) -> None:
        if cooler := self._settings.dump_cooler:
            self._fill("dump_cooler", cooler, self._table.look_up("dump_cooler", {}))

    def _scenario(self) -> None:
        cost, scenario = self._settings.cost, self._settings.scenario
        prices = default_prices(scenario, cost.currency, cost.exchange_rate)
        self.defaults |= {f"scenario.{key}": price for key, price in prices.items() if price}

    def _cycle(self) -> None:
        settings, cycle = self._settings, self._settings.cycle
        facts: Facts = {
            "layout": cycle.layout,
            "cooling": settings.cooling_type,
            "turbine_model": cycle.turbine_model,
            "evaporation_given": cycle.gives(
                *EVAPORATION, *EXPANDER_SIZES, "critical_pressure_margin"
            ),
            "evaporator": self._kinds.get("evaporator") or next(iter(self._kinds.values())),
            "condenser": self._kinds["condenser"],
            "on_water": settings.fluids == (WATER,),
            "efficiency_is_auto": cycle.turbine_efficiency == AUTO,
        }
        expander = cycle.expander or self._table.look_up("expander", facts).get("expander", NONE)
        facts = {**facts, "has_expander": expander != NONE}
        keys = self._table.look_up("expander", facts) | self._table.look_up("cycle", facts)
        self._fill("cycle", cycle, keys, unused_in_cycle(cycle))
        self._expanders(expander)
        has_limit = bool(cycle.max_fluid_temperature or keys.get("max_fluid_temperature"))
        self._limited.insert(0, ("", "limits", {**facts, "has_fluid_limit": has_limit}))

    def _expanders(self, expander: str) -> None:
        given = self._settings.expanders
        if expander == NONE and given:
            self.unused["expanders"] = "a cycle without cycle.expander"
        for kind in EXPANDERS if expander != NONE else ():
            own = getattr(given, kind, None)
            if expander == kind or (
                expander == AUTO and (kind != "steam" or own or self._has_water)
            ):
                self._fill(
                    f"expanders.{kind}",
                    own or KeyTable(),
                    self._table.look_up("expanders", {"kind": kind}),
                )
            elif own:
                self.unused[f"expanders.{kind}"] = f'cycle.expander = "{expander}"'

    @property
    def _has_water(self) -> bool:
        return WATER in (self._settings.fluids or self.defaults["fluids"] or ())

    def _limits(self) -> None:
        """Once the plant is filled in. A value that is not a table is the most that a result may be."""
        settings = self._with_fluids
        given = {name_of_result(name) for name in settings.limits}
        has_ranges = any(
            isinstance(value, list) and not key.startswith(("fluids", "screening"))
            for key, value in self.defaults.items()
        )
        is_searched = settings.is_searched or (has_ranges and not settings.size_keys)
        for position, section, facts in self._limited:
            for result, rule in self._table.look_up(
                section, {**facts, "searched": is_searched}
            ).items():
                limit = calculated(rule, Site(settings, settings, position))
                name = result_of(position, result) if position else result
                # A limit on all of a table's exchangers replaces a default too, but lifts no rating.
                is_replaced = (
                    f"{settings.table_of(position)}_{result}" in given
                    and not name.endswith(RATINGS)
                )
                # What exists has been built, whatever a designer would avoid.
                is_moot = bool(settings.size_keys) and not name.endswith(RATINGS)
                if limit is not None and name not in given and not (is_replaced or is_moot):
                    self.defaults[f"limits.{name}"] = (
                        limit if isinstance(limit, dict) else {"max": limit}
                    )

    def _exchangers(self) -> None:
        settings = self._settings
        facts = ExchangerFacts(self._with_fluids, self._table, self._sink, self._candidates())
        for position in EXCHANGER_TABLES:
            given, lacking = getattr(settings, position), self._lacking(position)
            if settings.several_sources and position in (
                settings.on_the_sources,
                "liquid_exchanger",
            ):
                for own in settings.several_sources if position != "liquid_exchanger" else ():
                    exchanger = settings.exchangers[own]
                    self._exchanger(own, exchanger, facts.of(own, exchanger), facts.demand(own))
            elif given and lacking:
                self.unused[position] = lacking
            elif given or (not lacking and position != "recuperator"):
                exchanger = given or Exchanger()
                self._exchanger(
                    position, exchanger, facts.of(position, exchanger), facts.demand(position)
                )

    def _candidates(self) -> tuple[Fluid, ...]:
        """Return the first fluid's candidates.

        Where the hardware depends on it, each fluid's case is filled anew.
        """
        first = (self._settings.fluids or self.defaults["fluids"] or (WATER,))[0]
        return candidates_of(first)

    def _lacking(self, position: str) -> str:
        """Why the plant has no use for an exchanger's table; "" if it has."""
        is_there = {
            **dict.fromkeys(BESIDE_A_KETTLE, self._kinds.get("evaporator") == "kettle"),
            "liquid_exchanger": False,
            "heater": bool(self._settings.loop),
            "cooler": self._settings.cooling_type == "dry_cooler",
        }
        part = {"heater": "loop", "cooler": "dry_cooler"}.get(position, position)
        return "" if is_there.get(position, True) else WITHOUT[part]

    def _exchanger(self, position: str, exchanger: Exchanger, facts: Facts, demand: Demand) -> None:
        settings, table, own = self._settings, self._table, self._settings.own_correlations
        hardware = choose_hardware(table, exchanger, facts, demand, own)
        name = settings.key_of(position)
        if not (
            hardware.kind == NONE
            or position in BESIDE_A_KETTLE
            or own_prices(self._with_fluids, position)
        ):
            kinds = tuple(
                dict.fromkeys([hardware.kind, *suitable_kinds(table, exchanger, facts, own)])
            )
            self.tried |= {position: kinds} if len(kinds) > 1 else {}
        facts = {**facts, **hardware._asdict()}
        material = NONE
        if hardware.kind != NONE:
            material = exchanger.material or table.look_up("material", facts)["material"]
        keys = {"material": material} | table.look_up("exchanger", {**facts, "material": material})
        keys |= _matching_correlations(settings, position, exchanger, hardware, keys)
        role = settings.role_of(position)
        if (
            position not in BESIDE_A_KETTLE
            and (sized := getattr(settings, role))
            and sized.size_key
        ):
            keys |= _solved_for(settings, role, hardware, keys)
        if name != position:
            self._share(
                position, exchanger, {key: keys.pop(key) for key in SHARED_KEYS if key in keys}
            )
        self._fill(
            name, exchanger, keys, unused_in_exchanger(settings, position, exchanger, *hardware)
        )
        self._limited.append((position, "exchanger_limits", facts))

        self._kinds[position] = hardware.kind
        self.defaults[f"{name}.type"] = hardware.type
        if exchanger.kind in KINDS and exchanger.kind != hardware.kind:
            listed = (
                ", ".join(kind for kind, each in KINDS.items() if each.type == hardware.type)
                or "none"
            )
            self.ignored[f"{name}.kind"] = (
                f'a "{hardware.type}" exchanger, whose kinds are {listed}'
            )
        if exchanger.kind or hardware.kind != NONE:
            self.defaults[f"{name}.kind"] = hardware.kind

    def _share(self, position: str, exchanger: Exchanger, keys: Document) -> None:
        """Fill in the keys that several sources' exchangers share, from the first gas or else the first."""
        settings, role = self._with_fluids, self._settings.on_the_sources
        several = settings.several_sources
        if position == max(several, key=lambda each: is_gas(settings.source[several[each]])):
            self._fill(role, getattr(settings, role), keys)
        if exchanger.pinch:
            self.defaults[f"limits.{position}_pinch"] = {"min": f"{exchanger.pinch.low:.10g} K"}

    def _operation(self) -> None:
        given, keys = self._settings.operation, self._table.look_up("operation", {})
        if given or keys != defaults_table(TEXTBOOK).look_up("operation", {}):
            operation = given or Operation()
            unused = unused_in_operation(operation, has_year=bool(self._settings.year))
            self._fill("operation", operation, keys, unused)

    def _cost(self) -> None:
        cost = self._settings.cost
        keys = self._table.look_up("cost_model", {})
        model = cost.model if cost.gives("model") else keys.get("model", cost.model)
        facts = {"cepci_given": cost.gives("cepci"), "market": model == MARKET}
        self._fill(
            "cost", cost, keys | self._table.look_up("cost", facts), unused_in_cost(cost, model)
        )


def _solved_for(settings: Settings, role: str, hardware: Hardware, defaults: Document) -> Document:
    """Return the ranges in which the sizes of an exchanger that exists are to be met."""
    exchanger, is_a_limit = (
        getattr(settings, role),
        role == "recuperator" or (role == "evaporator" and settings.has_loop_that_sets_the_flow),
    )
    if role == "condenser" and not settings.has_sink_flow_as_a_size:
        is_a_limit = isinstance(defaults["pinch"], str)  # since something else sets the flow
    keys: Document = {"pinch": _LEAST_PINCH if is_a_limit else [_LEAST_PINCH, "30 K"]}
    if role == "recuperator":
        keys["effectiveness"] = [0.05, 0.99]
    known = construction_of(*hardware).keys
    if exchanger.tube_count and "tube_length" not in known and not exchanger.gives(*TUBE_SPEEDS):
        speed = next((key for key in TUBE_SPEEDS if key in known and key in defaults), "velocity")
        keys[speed] = (
            ["50 kg/m^2/s", "1500 kg/m^2/s"] if speed == "mass_flux" else ["0.1 m/s", "3 m/s"]
        )
    return keys


def _matching_correlations(
    settings: Settings, position: str, exchanger: Exchanger, hardware: Hardware, defaults: Document
) -> Document:
    """Return the correlations that go with the ones already chosen, in place of the table's defaults."""
    kind, matching = construction_of(*hardware), {}
    regime, own = regime_of(settings, position), settings.own_correlations
    if exchanger.single_phase in named("single_phase", kind.secondary_passage, own):
        matching["secondary_single_phase"] = exchanger.single_phase
    if regime:
        chosen = getattr(exchanger, regime) or defaults.get(regime, "")
        two_phase = named(regime, kind.passage, own).get(chosen)
        if two_phase and two_phase.friction:
            matching["two_phase_friction"] = two_phase.friction
    return matching
