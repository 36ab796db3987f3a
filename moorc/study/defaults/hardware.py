"""Choosing an exchanger's type and kind for its service, by the lists of a table of defaults."""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from moorc import units
from moorc.correlations.registry import Named, named
from moorc.exchangers.types import EXCHANGER_TYPES, KINDS, construction_of
from moorc.study.defaults.table import DefaultsTable, Facts
from moorc.study.schema.hardware import (
    BESIDE_A_KETTLE,
    Exchanger,
    correlation_keys,
    keys_of_hardware,
)
from moorc.study.schema.keys import AUTO, NONE
from moorc.study.schema.result_names import columns_of, name_of_result
from moorc.study.schema.settings import Settings
from moorc.units.quantities import convert

_OF_ONE_KIND = ("quote", "curve", "coefficients", "material")
_ANY_FLUID_KIND = {"shell_and_tube": "fluid_in_tubes"}


class Hardware(NamedTuple):
    type: str
    kind: str  # or "none"


class OpenHardware(NamedTuple):
    """What a case leaves to its search. Its settings have the first kind of each exchanger."""

    kinds: Mapping[str, tuple[str, ...]] = {}  # by exchanger
    defaults: tuple[str, ...] = ()  # the keys of its settings that follow from those kinds
    limits: Mapping[str, Any] = {}  # the study's own on those exchangers, which some kinds may lack


class Demand(NamedTuple):
    """The highest on either side, in K and Pa."""

    temperature: float
    pressure: float


def choose_hardware(
    table: DefaultsTable, exchanger: Exchanger, facts: Facts, demand: Demand, users: Sequence[Named]
) -> Hardware:
    """The first on the lists that has a use for all given keys, and is rated for the demand.

    If none is, the last that is listed: its limits then say what cannot be built.
    """
    defaults = table.look_up("exchanger_type", facts)
    type_name, kind = exchanger.type, exchanger.kind
    if kind in KINDS and type_name in (None, AUTO, KINDS[kind].type):
        return Hardware(KINDS[kind].type, kind)
    type_name = type_name or defaults["type"]
    wants_kind = kind != NONE and (kind or type_name == AUTO or defaults.get("kind"))
    types = defaults["preferred"] if type_name == AUTO else [type_name]
    listed = list(_listed(table, facts, types, bool(wants_kind)))
    others = _listed(
        table, facts, list(EXCHANGER_TYPES) if type_name == AUTO else types, bool(wants_kind), True
    )
    usable = [each for each in listed if _uses_keys(each, exchanger, users)]
    usable = usable or [each for each in others if _uses_keys(each, exchanger, users)] or listed
    return next((each for each in usable if _is_rated(table, facts, each, demand)), usable[-1])


def suitable_kinds(
    table: DefaultsTable, exchanger: Exchanger, facts: Facts, users: Sequence[Named]
) -> list[str]:
    """All that the lists have for this service at any size. Limits decide which can be built."""
    if exchanger.kind in KINDS:
        return []
    sizes = [
        {**facts, "large": is_large, "bulky_vapour": is_bulky}
        for is_large, is_bulky in itertools.product((False, True), repeat=2)
    ]
    types = [name for own in sizes for name in table.look_up("exchanger_type", own)["preferred"]]
    types = [exchanger.type] if exchanger.type and exchanger.type != AUTO else list(set(types))
    listed = {each for own in sizes for each in _listed(table, own, types, True, widely=True)}
    kinds = {
        each.kind
        for each in listed
        if _uses_keys(each, exchanger, users)
        and exchanger.material
        not in table.look_up("never_made_of", each._asdict()).get("materials", ())
    }
    return [kind for kind in KINDS if kind in kinds]


def own_prices(settings: Settings, position: str) -> list[str]:
    """The tables in which the study prices an exchanger by a quote or a curve. That is of one kind."""
    names = (
        (position, *BESIDE_A_KETTLE) if position == "evaporator" else (settings.table_of(position),)
    )
    components = {name: getattr(settings.cost, name) for name in names}
    return [
        f"cost.{name}" for name, each in components.items() if each and each.gives(*_OF_ONE_KIND)
    ]


def _listed(
    table: DefaultsTable, facts: Facts, types: list[str], wants_kind: bool, widely: bool = False
) -> Iterator[Hardware]:
    for type_name in types:
        kinds = table.look_up("exchanger_kind", {**facts, "type": type_name}).get("kinds", [])
        if widely and type_name in _ANY_FLUID_KIND:
            kinds = [*kinds, _ANY_FLUID_KIND[type_name]]
        yield from (
            Hardware(type_name, kind) for kind in (kinds if wants_kind and kinds else [NONE])
        )


def _uses_keys(hardware: Hardware, exchanger: Exchanger, users: Sequence[Named]) -> bool:
    construction = construction_of(*hardware)
    for key, regime, passage in correlation_keys(construction):
        if (name := getattr(exchanger, key)) and name not in named(regime, passage, users):
            return False
    return set(filter(exchanger.gives, exchanger.model_fields_set)) <= set(
        keys_of_hardware(*hardware)
    )


def _is_rated(table: DefaultsTable, facts: Facts, hardware: Hardware, demand: Demand) -> bool:
    limits: dict[str, Any] = table.look_up(
        "exchanger_limits", {**facts, **hardware._asdict(), "searched": False}
    )
    return all(
        name not in limits or value <= unit.to_si(convert(limits[name], unit))
        for name, value, unit in (
            ("highest_pressure", demand.pressure, units.BAR),
            ("highest_temperature", demand.temperature, units.CELSIUS),
        )
    )


def open_hardware(
    given: Settings,
    table: DefaultsTable,
    tried: Mapping[str, tuple[str, ...]],
    defaults: Collection[str],
) -> OpenHardware:
    """`tried` has the kinds of each exchanger that has several, and `defaults` the keys that were filled in."""
    tables = [*tried, *(BESIDE_A_KETTLE if "evaporator" in tried else ())]
    starts = tuple(
        each for name in tables for each in (f"{given.key_of(name)}.", f"limits.{name}_")
    )
    others = {
        f"{section}.{key}"
        for section in ("cycle", "limits")
        for position in tried
        for key in table.keys_by(section, given.role_of(position))
    }
    keys = {key for key in defaults if key.startswith(starts) or key in others}
    # Left empty, such a table would still ask for a kettle.
    for name in tables:
        if name in BESIDE_A_KETTLE and not getattr(given, name):
            keys = {key for key in keys if not key.startswith(f"{name}.")} | {name}
    limits = {
        name: limit.model_dump(exclude_none=True)
        for name, limit in sorted(given.limits.items())
        if f"limits.{name}".startswith(starts)
    }
    return OpenHardware(tried, tuple(sorted(keys)), limits)


def some_kind_has(settings: Settings, hardware: OpenHardware, result: str) -> bool:
    if result.startswith(BESIDE_A_KETTLE):
        return "kettle" in hardware.kinds.get("evaporator", ())
    return any(
        name_of_result(result) == column.name
        for position, kinds in hardware.kinds.items()
        for kind in kinds
        for column in columns_of(position, settings.role_of(position), KINDS[kind].type, kind)
    )
