"""From a case's settings to the records that kernels read."""

import math
from collections.abc import Iterator
from typing import Any

from moorc import units
from moorc.correlations.registry import CORRELATIONS, named
from moorc.correlations.tubes import GORENFLO_REFERENCES
from moorc.cycles.layouts.registry import LAYOUTS, OWN_KEYS
from moorc.cycles.records import (
    COOLANT,
    COOLING_TYPES,
    EFFICIENCY_BASES,
    EXPANDERS,
    FLOW_RULES,
    LIQUIDS,
    LOOP_LIQUID,
    TURBINE_MODELS,
    Circuit,
    Design,
)
from moorc.exchangers.records import (
    DROP_FED_BACK,
    DROP_GIVEN,
    DROP_GIVEN_SHARE,
    DROP_IGNORED,
    DROP_PUMPED,
    DROP_REPORTED,
    TUBE_LAYOUTS,
    Request,
)
from moorc.exchangers.types import CONSTRUCTIONS
from moorc.fluids.phases import PHASE_NAMES
from moorc.fluids.secondary_fluids import WATER
from moorc.fluids.tables import store
from moorc.fluids.tables.moist_air import MoistAir
from moorc.fluids.tables.store import TableRequest
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table as FluidTable
from moorc.fluids.working_fluids import (
    Fluid,
    entry_named,
    parts_of,
)
from moorc.kernels.records import Records
from moorc.plugins.compiling import number_of
from moorc.plugins.declarations import OwnCorrelation
from moorc.study.checks.unused_keys import regime_of
from moorc.study.components import has_a_steam_turbine, has_fan
from moorc.study.expansion import Case
from moorc.study.schema.alternatives import SINK_FLOW
from moorc.study.schema.hardware import FACTORS, Exchanger, correlation_keys
from moorc.study.schema.keys import KeyTable
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import Source, inlet_temperature, pressure_of
from moorc.study.supplies import normal_density
from moorc.units.quantities import Value

_DROPS = {False: DROP_IGNORED, "report": DROP_REPORTED, True: DROP_FED_BACK}
_OF_THE_STREAM = {"flow", "temperature"}  # a source's keys that its `Stream` holds


def tables_of(settings: Settings) -> Iterator[tuple[str, str, KeyTable]]:
    """Yield each part of `Design` that the plant has, with the study's name for it and its keys.

    A source's circuit and its exchanger are two tables of one part.
    """
    for field in (Design.dtype.names or ())[1:]:  # all but the fluid
        if field == "sources":
            for part, index in settings.circuits.items():
                yield part, settings.source_names[index], settings.source[index]
        elif field == "source_exchangers":
            for part in settings.several_sources:
                yield part, settings.key_of(part), settings.exchangers[part]
        elif keys := getattr(settings, field, None):
            yield field, field, keys


def design_values(settings: Settings) -> Iterator[tuple[str, str, Value]]:
    """Part, key and value of every quantity that `Design` holds."""
    for part, _, keys in tables_of(settings):
        if isinstance(keys, Source):
            fields = set(Circuit.dtype.names or ()) - _OF_THE_STREAM
        else:
            record = Request.dtype if isinstance(keys, Exchanger) else Design.dtype[part]
            fields = {*(record.names or ()), *(OWN_KEYS if part == "cycle" else ())}
        if isinstance(keys, Exchanger) and keys.solves_for_length:
            fields.remove("tube_length")
        for key, value in keys:
            if isinstance(value, Value) and key in fields:
                yield part, key, value


def circuit_in(records: Any, settings: Settings, circuit: str) -> Any:
    """Return a view of one circuit in some designs or results, or in one."""
    index = settings.circuits.get(circuit)
    return records[circuit] if index is None else _of_one_source(records["sources"], index)


def request_in(designs: Any, settings: Settings, position: str) -> Any:
    """Likewise, of an exchanger's keys."""
    index = settings.several_sources.get(position)
    return (
        designs[position] if index is None else _of_one_source(designs["source_exchangers"], index)
    )


def _of_one_source(records: Any, index: int) -> Any:
    return records[:, index] if records.ndim > 1 else records[index]


def field_of(designs: Any, settings: Settings, part: str, key: str) -> Any:
    """Return a view of what some designs, or one, have for a key of `design_values`."""
    if part.startswith("source"):
        return (circuit_in if key in Source.model_fields else request_in)(designs, settings, part)[
            key
        ]
    own = settings.layout.own_keys.get(key) if part == "cycle" else None
    return designs[part]["own"][..., own.place] if own else designs[part][key]


def study_key(settings: Settings, part: str, name: str) -> str:
    if part in settings.circuits and name in Source.model_fields:
        return f"{settings.source_names[settings.circuits[part]]}.{name}"
    return f"{settings.key_of(part)}.{name}"


def template(case: Case, sink: Stream) -> Records:
    """Return one design with every fixed value, and each variable at its lower bound."""
    design, settings = Design.zeros(), case.settings
    for part, key, value in design_values(settings):
        field_of(design, settings, part, key)[:] = value.si
    design["cycle"]["wiring"] = settings.layout.wiring(list(LAYOUTS).index(settings.cycle.layout))
    for key, names in (
        ("efficiency_basis", EFFICIENCY_BASES),
        ("turbine_model", TURBINE_MODELS),
    ):
        design["cycle"][key] = names.index(getattr(settings.cycle, key))
    design["cycle"]["max_fluid_temperature"] = case.fluid_limit or 0.0
    _pack_expanders(design["cycle"], settings)
    house_load = settings.cycle.house_load
    design["cycle"]["house_load_is_share"] = bool(house_load and house_load.unit == units.NUMBER)
    design["cycle"]["checks_ranges"] = "extrapolation" in settings.aims
    design["cooling"]["type"] = COOLING_TYPES.index(settings.cooling_type)
    for circuit, index in settings.circuits.items():
        own, source = circuit_in(design, settings, circuit), settings.source[index]
        own["has_fan"], own["has_pump_power"] = (
            has_fan(settings, circuit),
            source.gives("pump_power"),
        )
        own["temperature"] = units.CELSIUS.to_si(inlet_temperature(source))
    _pack_sink(design["sink"], settings, sink)
    for name in dict.fromkeys([*settings.exchangers, settings.on_the_sources]):
        request, keys = (
            request_in(design, settings, name),
            getattr(settings, settings.role_of(name)),
        )
        request["drop_rule"], request["segments"] = _drop_rule(settings, name), keys.segments or 1
        if name in settings.exchangers:
            _pack_choices(request, settings, name)
    for table, leeway in case.leeways.items():
        request_in(design, settings, table)["leeway"] = leeway
    return design


def _pack_expanders(cycle: Records, settings: Settings) -> None:
    cycle["has_kinds"] = bool(settings.expanders)
    for index, name in enumerate(EXPANDERS):
        if (name == "steam") != has_a_steam_turbine(settings):
            continue
        for key, value in getattr(settings.expanders, name, None) or ():
            # A stored case lacks the caps that its release did not know.
            cycle["kinds"][key][:, index] = value.si if value else math.inf


def _pack_sink(circuit: Records, settings: Settings, stream: Stream) -> None:
    sink = settings.sink
    rules = () if settings.has_sink_flow_as_a_size else filter(sink.gives, SINK_FLOW)
    circuit["flow_rule"] = FLOW_RULES.index(next(iter(rules), "pinch"))
    densities = {
        units.HOURLY_VOLUME: 1 / stream.branches[0].pumped_volume,
        units.NORMAL_VOLUME: normal_density(sink),
    }
    circuit["mass_in_a_unit"] = densities.get(sink.flow.unit, 1.0) if sink.flow else 1.0
    circuit["pressure"] = pressure_of(sink)
    circuit["has_specific_power"] = sink.gives("specific_power")
    circuit["has_fan"] = has_fan(settings, "sink")
    circuit["sold"] = bool(sink.sold)
    circuit["ambient_temperature"] = settings.dead_state
    circuit["temperature"], circuit["wet_bulb"] = sink.temperature.si, settings.coldest


def _drop_rule(settings: Settings, name: str) -> int:
    role = settings.role_of(name)
    if isinstance(drop := getattr(settings, role).pressure_drop, Value):
        return DROP_GIVEN_SHARE if drop.unit == units.PERCENT else DROP_GIVEN
    if not drop or all(
        each.u for own, each in settings.exchangers.items() if settings.role_of(own) == role
    ):
        return DROP_IGNORED
    return DROP_PUMPED if drop is True and not regime_of(settings, name) else _DROPS[drop]


def liquids(settings: Settings) -> Records:
    """The tables of what circulates. One that the plant lacks is blank."""
    tables = FluidTable.zeros(len(LIQUIDS))
    if (loop := settings.loop) and loop.pressure:
        tables[LOOP_LIQUID] = store.liquid(loop.fluid, loop.pressure.si)[0]
    if (cooling := settings.cooling) and cooling.pressure:
        tables[COOLANT] = store.liquid(cooling.fluid or WATER, cooling.pressure.si)[0]
    return tables


def moist_air(settings: Settings) -> Records:
    has_tower = settings.cooling_type == "cooling_tower"
    return store.moist_air(pressure_of(settings.sink)) if has_tower else MoistAir.zeros()


def boiling_reference(fluid: Fluid) -> float:
    """Gorenflo's, or 0. A mixture's is that of the ideal mixture, whose resistances add."""
    shares = {(entry_named(part) or part).name: share for part, share in parts_of(fluid).items()}
    if not shares.keys() <= GORENFLO_REFERENCES.keys():
        return 0.0
    return 1 / sum(share / GORENFLO_REFERENCES[name] for name, share in shares.items())


def _pack_choices(request: Records, settings: Settings, table: str) -> None:
    exchanger, regime = settings.exchangers[table], regime_of(settings, table)
    kind = exchanger.construction
    for key in FACTORS:
        request[key] = request[key][0] or 1.0
    request["type"], request["has_kind"] = CONSTRUCTIONS.index(kind), exchanger.has_kind
    if not exchanger.passes and not exchanger.has_kind:
        request["passes"] = 1
    if exchanger.u:
        request["u"] = [getattr(exchanger.u, phase).si for phase in PHASE_NAMES]
        return
    request["tube_layout"] = TUBE_LAYOUTS.index(exchanger.tube_layout or TUBE_LAYOUTS[0])

    own = settings.own(OwnCorrelation)
    numbers = {}
    for key, own_regime, passage in correlation_keys(kind):
        if name := getattr(exchanger, key):
            chosen = named(own_regime, passage, settings.own_correlations)[name]
            numbers[key] = number_of(*own[name]) if name in own else CORRELATIONS.index(chosen)
    numbers.setdefault("supercritical", numbers["single_phase"])
    for key in ("single_phase", "secondary_single_phase", "supercritical"):
        request[key] = numbers[key]
    if regime in numbers:
        request["two_phase"] = numbers[regime]
        request["two_phase_friction"] = numbers["two_phase_friction"]


def table_requests(case: Case) -> list[TableRequest]:
    sink, source = case.settings.coldest, case.settings.hottest_supply
    return [TableRequest.between(fluid, sink, source) for fluid in case.candidates]
