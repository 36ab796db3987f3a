"""Handing the keys that a study gives for all its sources down to each source."""

from typing import NamedTuple

from moorc.files.documents import Document
from moorc.study.schema.alternatives import OF_AN_EXCHANGER
from moorc.study.schema.hardware import SHARED_KEYS, Exchanger, LiquidExchanger, SourceExchanger
from moorc.study.schema.keys import AUTO, KeyTable
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import Source, is_gas, is_steam, with_implied_fluid

_OF_A_CIRCUIT = ("pressure_loss", "pump_efficiency")


class HandedDown(NamedTuple):
    settings: Settings
    origins: dict[str, str]  # for each key that has moved, where the study gives it
    unused: dict[str, str]  # the keys that no exchanger takes, each with what has no use for it


def handed_down(settings: Settings) -> HandedDown:
    """Return settings in which each exchanger on a source has all its keys in one table.

    Several sources each have their own. A lone source's is the evaporator, or a loop's heater.
    """
    if len(settings.source) > 1:
        return _to_each_source(settings)
    (source,), role = settings.source, settings.on_the_sources
    if not source.exchanger:
        return HandedDown(settings, {}, {})
    own, common = _given(source.exchanger), _given(getattr(settings, role))
    keys = _inherited(own, common) | own
    tables = {
        role: Exchanger.model_validate(keys),
        "source": (source.model_copy(update={"exchanger": None}),),
    }
    return HandedDown(
        settings.model_copy(update=tables),
        {f"{role}.{key}": f"source.exchanger.{key}" for key in own},
        _overridden(role, common, [keys]),
    )


def _to_each_source(settings: Settings) -> HandedDown:
    role, known = settings.on_the_sources, list(map(with_implied_fluid, settings.source))
    shared = _given(getattr(settings, role))
    common = {role: {key: shared.pop(key) for key in list(shared) if key not in SHARED_KEYS}}
    if _has_liquid_exchanger(settings, known):
        common["liquid_exchanger"] = _given(settings.liquid_exchanger)
    sources, origins, taken = [], dict[str, str](), {table: list[Document]() for table in common}
    for index, source in enumerate(settings.source):
        table = role if is_gas(known[index]) else list(common)[-1]
        own = _given(source.exchanger)
        inherited = {
            key: each
            for key, each in _inherited(own, common[table]).items()
            if key not in SHARED_KEYS
        }
        origins |= {f"source[{index + 1}].exchanger.{key}": f"{table}.{key}" for key in inherited}
        taken[table].append(inherited | own)
        changes = {"exchanger": SourceExchanger.model_validate(inherited | own)}
        sources.append(source.model_copy(update=changes | _circuit_keys(known, index)))
    tables = {"source": tuple(sources), role: Exchanger.model_validate(shared)}
    unused: dict[str, str] = {}
    for table, keys in common.items():
        unused |= _overridden(table, keys, taken[table])
    if "liquid_exchanger" in common:
        tables["liquid_exchanger"] = (
            LiquidExchanger()
        )  # which still says that gases and liquids count apart
        given = common["liquid_exchanger"].keys() & set(SHARED_KEYS)
        unused |= {
            f"liquid_exchanger.{key}": f"the liquids, which share the {role}'s" for key in given
        }
    elif settings.liquid_exchanger:
        tables["liquid_exchanger"] = None
        unused["liquid_exchanger"] = "a plant without gas and liquid sources together"
    return HandedDown(settings.model_copy(update=tables), origins, unused)


def _has_liquid_exchanger(settings: Settings, sources: list[Source]) -> bool:
    """A `fixed_u` evaporator describes those on gases and on liquids alike, unless the study has that table."""
    types = {
        (each.exchanger and each.exchanger.type) or settings.evaporator.type for each in sources
    }
    serves_both = types == {"fixed_u"} and not settings.loop
    is_mixed = len(set(map(is_gas, sources))) > 1
    return is_mixed and (bool(settings.liquid_exchanger) or not serves_both)


def _given(table: KeyTable | None) -> Document:
    return table.model_dump(mode="json", exclude_unset=True, exclude_none=True) if table else {}


def _inherited(own: Document, common: Document) -> Document:
    """Return the common keys that a source leaves out. Those of other hardware than its own do not count."""
    named, usual = ({each.get("type"), each.get("kind")} - {None, AUTO} for each in (own, common))
    if named and usual and not named & usual:
        common = {key: each for key, each in common.items() if key in ("fouling", *SHARED_KEYS)}
    displaced = {key for group in OF_AN_EXCHANGER if own.keys() & set(group) for key in group}
    return {key: each for key, each in common.items() if key not in own and key not in displaced}


def _overridden(table: str, common: Document, exchangers: list[Document]) -> dict[str, str]:
    return {
        f"{table}.{key}": "sources that have their own in [source.exchanger]"
        for key, value in common.items()
        if value != AUTO and all(each.get(key) != value for each in exchangers)
    }


def _circuit_keys(sources: list[Source], index: int) -> Document:
    """Return the keys of its pump or fan that a source takes from the first gas, or the first liquid."""
    own = sources[index]
    if is_steam(own) or own.pump_power:
        return {}
    first = next(each for each in sources if is_gas(each) == is_gas(own) and not is_steam(each))
    return {
        key: getattr(first, key) for key in _OF_A_CIRCUIT if first.gives(key) and not own.gives(key)
    }
