"""Reading a study as an earlier release stored it in a run folder."""

import contextlib
from typing import Any

from moorc.appraisal.scenario import stored_scenario
from moorc.files.documents import Document, find
from moorc.fluids.secondary_fluids import liquid_of, secondary_fluid
from moorc.study.schema.hardware import BESIDE_A_KETTLE, SHARED_KEYS
from moorc.study.schema.keys import AUTO
from moorc.study.schema.settings import OPTIONAL_PARTS, PRACTICE, TEXTBOOK
from moorc.units import numerals
from moorc.units.names import written_out
from moorc.units.quantities import is_standard_volume

_WITHOUT_UNITS = (
    "name",
    "plugins",
    "scenario",
    "fluid",
    "fluids",
    "screening",
    "salinity",
    "silica",
    "composition",
)


def migrated(stored: Document) -> Document:
    """A stored study or case, with the basis, the parts and the numbers that it was run with."""
    if "sites" in stored:  # as its user wrote it
        return stored
    document = _with_units_written_out(stored)
    if "scenario" in document:
        document["scenario"] = stored_scenario(document["scenario"])
    return with_choices_of(stored, _without_a_shared_kettle(document))


def migrated_study(stored: Document) -> Document:
    """Likewise, for a study that may be run again. No kettle is then left on several sources."""
    document = migrated(stored)
    if _shares_a_kettle(document):
        shared = {key: each for key, each in document["evaporator"].items() if key in SHARED_KEYS}
        limits = {
            name: each
            for name, each in document.get("limits", {}).items()
            if not name.startswith("evaporator_")
        }
        return document | {"evaporator": shared, "limits": limits}
    return document


def _shares_a_kettle(document: Document) -> bool:
    has_several = isinstance(document.get("source"), list) and len(document["source"]) > 1
    has_loop = isinstance(document.get("loop"), dict)
    return has_several and not has_loop and find(document, ("evaporator", "kind")) == "kettle"


def _without_a_shared_kettle(document: Document) -> Document:
    """Format 1 let several liquids heat one kettle. Each now has one exchanger, which preheats too."""
    if not _shares_a_kettle(document):
        return document

    def kept(table: Document) -> Document:
        return {name: each for name, each in table.items() if not name.startswith(BESIDE_A_KETTLE)}

    return kept(document) | {
        name: kept(document[name]) for name in ("limits", "cost") if name in document
    }


def with_choices_of(stored: Document, document: Document) -> Document:
    """A document, with the basis and the optional parts of a stored study where it names none.

    Format 1 left out a basis that was "textbook". It tried no part that the study did not name,
    but for the recuperator of a layout that was "auto".
    """
    basis = stored.get("basis", TEXTBOOK)
    layouts = [find(stored, ("cycle", "layout")), *stored.get("sweep", {}).get("cycle.layout", ())]
    parts: Document = dict.fromkeys(
        OPTIONAL_PARTS if basis == PRACTICE and "sites" not in stored else (), False
    )
    if parts and AUTO in layouts:
        parts["recuperator"] = AUTO
    parts |= {part: AUTO for part in parts if stored.get(part) == AUTO}
    return {"basis": basis} | parts | document


def _with_units_written_out(value: Any) -> Any:
    """The first release let any unit have any prefix, so its "Mlb/hr" is a million pounds an hour."""
    if isinstance(value, dict):
        return {
            key: each if key.rpartition(".")[2] in _WITHOUT_UNITS else _with_units_written_out(each)
            for key, each in value.items()
        }
    if isinstance(value, list):
        return list(map(_with_units_written_out, value))
    quantity = isinstance(value, str) and numerals.LEADING_NUMBER.fullmatch(value.strip())
    if not quantity or is_standard_volume(quantity[2]):  # which no earlier release could read
        return value
    if (unit := written_out(quantity[2])) != quantity[2]:
        return f"{quantity[1]} {unit}"
    return value


def without_unchecked_pressures(value: Any) -> Any:
    """Drop the pressures of the liquids that format 1 took never to boil, so that the defaults hold."""
    if isinstance(value, list):
        return list(map(without_unchecked_pressures, value))
    if not isinstance(value, dict):
        return value
    with contextlib.suppress(ValueError):
        if (liquid := liquid_of(secondary_fluid(value.get("fluid")))) and liquid.boils_like:
            return {key: each for key, each in value.items() if key != "pressure"}
    return {key: without_unchecked_pressures(each) for key, each in value.items()}
