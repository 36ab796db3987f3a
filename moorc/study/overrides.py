"""`[sweep]` and `[[override]]`: keys that are set anew for some fluids, or at some points of the sweep."""

import contextlib
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import ValidationError

from moorc.errors import InputError
from moorc.files.documents import Document, leaves, locate
from moorc.files.faults import Fault
from moorc.fluids.names import working_fluid
from moorc.study.reading import Reading, read_settings
from moorc.study.schema.alternatives import displaced_by, with_keys
from moorc.study.schema.result_names import EXCHANGER_TABLES
from moorc.study.schema.settings import Settings, value_of

_EXAMPLE = 'as when = { fluid = "R245fa" } or when = { "cycle.layout" = "transcritical" }'
_BLEND = re.compile(r"\S+/\S+( [\d.]+)?|molecules|\S+-alk[ae]nes")
_SHARED = (
    "name",
    "basis",
    "scenario",
    "sites",
    "plugins",
    "sweep",
    "override",
    "fluids",
    "screening",
)


class Override(NamedTuple):
    place: str
    conditions: dict[str, list[Any]]  # each key with the values, as they are read, that meet it
    keys: Document  # dotted

    def holds_for(self, settings: Settings, fluid: str) -> bool:
        return all(
            (fluid if key == "fluid" else value_of(settings, key)) in values
            for key, values in self.conditions.items()
        )


def keys_of(table: Document) -> Document:
    """An empty table is a key, since that adds a recuperator."""
    return dict(leaves({name: each for name, each in table.items() if name != "when"}, empty=True))


def read_overrides(
    tables: Any, document: Document, labels: set[str]
) -> tuple[list[Override], list[Fault]]:
    """`document` is one sound point of the study, and `labels` are its fluids'."""
    tables = [tables] if isinstance(tables, dict) else tables
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        return [], [Fault("override", "must be tables, each headed [[override]].")]
    overrides, faults = [], list[Fault]()
    for number, table in enumerate(tables, start=1):
        place, when = f"override[{number}]", table.get("when")
        keys = keys_of(table)
        if (
            not isinstance(when, dict)
            or not when
            or any(each in ([], {}) for _, each in leaves(when, empty=True))
        ):
            faults.append(Fault(f"{place}.when", f"must say where it holds, {_EXAMPLE}."))
            continue
        faults += [
            Fault(f"{place}.{key}", "is the same for all cases. Move it out of the override.")
            for key in keys
            if locate(key)[0] in _SHARED
        ]
        conditions: dict[str, list[Any]] = {}
        for key, given in leaves(when):
            key = "fluid" if key == "fluids" else key
            for each in given if isinstance(given, list) else [given]:
                try:
                    conditions.setdefault(key, []).append(_read(key, each, document, labels))
                except ValueError as error:
                    faults.append(Fault(f"{place}.when.{key}", str(error), given=each))
            with contextlib.suppress(ValueError):  # a pair may also be the study's range
                conditions.setdefault(key, []).append(_read(key, given, document, labels))
        overrides.append(Override(place, conditions, keys))
    return overrides, faults


def _read(key: str, given: Any, document: Document, labels: set[str]) -> Any:
    """Read a value as the study would, so that "356 °F" meets "180 degC"."""
    if key == "fluid":
        if str(given) in labels:
            return given
        try:
            return working_fluid(given)
        except ValueError:
            if _BLEND.fullmatch(str(given)):  # the study may have been narrowed to other fluids
                return given
            raise
    changed = with_keys(document, {key: given}, ())
    try:
        return value_of(Settings.model_validate(changed), key)
    except ValidationError:
        raise ValueError(read_settings(changed).faults[0].message) from None


def overridden(document: Document, overrides: list[Override]) -> Reading:
    """A later override wins over an earlier one. A fault names the override that made it."""
    for override in overrides:
        try:
            document = with_keys(document, override.keys, ())
        except InputError as error:
            return Reading(None, [Fault(f"{override.place}:", str(error))], {})
    if not overrides:
        return read_settings(document)
    settings, faults, unused, open_hardware = read_settings(document)
    owners = {key: override.place for override in overrides for key in override.keys}

    def placed(fault: Fault) -> Fault:
        owner = next((place for key, place in owners.items() if key.startswith(fault.key)), None)
        where = f"{owner}." if owner else f"with {overrides[-1].place}, "
        return fault._replace(key=where + fault.key)

    return Reading(
        settings,
        list(map(placed, faults)),
        {f"{owners[key]}.{key}" if key in owners else key: user for key, user in unused.items()},
        open_hardware,
    )


_CHOICES = (
    *EXCHANGER_TABLES,
    "cycle.layout",
    "fluids",
    "loop",
    "dump_cooler",
    "cooling.",
    "optimise.",
    "sink.fluid",
)


# What is assumed of such a part, and not chosen.
_ASSUMPTIONS = re.compile(
    r"\.(fouling|u|\w*single_phase|supercritical|boiling|condensing|two_phase_friction|"
    r"\w*efficiency|\w*_factor)\b"
)


def is_condition(key: str) -> bool:
    """Whether a swept key is not the designer's to choose. A hotter source always wins."""
    is_a_choice = key.startswith(_CHOICES) or ".exchanger." in key
    return not is_a_choice or bool(_ASSUMPTIONS.search(key))


def with_new_keys(document: Document, changes: Mapping[str, Any]) -> Document:
    """A key that is set anew is no longer swept or overridden, and `sweep.KEY` sweeps it anew."""
    sweep = document.get("sweep", {})
    if not changes or not isinstance(sweep, dict):
        return document
    plain = {key: value for key, value in changes.items() if not key.startswith("sweep.")}
    swept = {key[6:]: values for key, values in changes.items() if key not in plain}
    displaced = {*plain, *displaced_by(plain | swept)}
    sweep = {key: values for key, values in leaves(sweep) if key not in displaced} | swept
    if overrides := document.get("override"):
        overrides = overrides if isinstance(overrides, list) else [overrides]
        document = document | {
            "override": [_without(each, {*displaced, *swept}) for each in overrides]
        }
    return with_keys(document | {"sweep": sweep}, plain, sweep)


def _without(override: Any, keys: set[str]) -> Any:
    if not isinstance(override, dict):
        return override
    own = keys_of(override)
    kept = {
        key: each
        for key, each in own.items()
        if not any(f"{key}.".startswith(f"{gone}.") for gone in keys)
    }
    return {name: each for name, each in override.items() if name == "when"} | kept


def read_sweep(table: Any) -> tuple[dict[str, list[Any]], list[Fault]]:
    if not isinstance(table, dict):
        return {}, [Fault("sweep", "must be a table of keys.")]
    sweep, faults = {}, []
    for key, values in leaves(table):
        if not isinstance(values, list | tuple) or not values:
            faults.append(Fault(f"sweep.{key}", "must be a list of values.", given=values))
        elif any(values.count(value) > 1 for value in values[:1000]):
            faults.append(Fault(f"sweep.{key}", "lists a value more than once.", given=values))
        elif locate(key)[0] in ("name", "scenario", "sweep", "plugins"):
            message = "changes no design. To compare scenarios, use moorc appraise --scenarios."
            faults.append(Fault(f"sweep.{key}", message))
        else:
            sweep[key] = list(values)
    return sweep, faults
