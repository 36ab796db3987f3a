"""The works that a text names, as BibTeX."""

import functools
import re
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

from bibtexparser.entrypoint import parse_string, write_string
from bibtexparser.library import Library
from bibtexparser.model import Entry
from pylatexenc.latex2text import LatexNodes2Text

from moorc.fluids.catalogue import TRANSPORT, catalogue

_NAMED = "named"


@functools.cache
def own_entries() -> list[Entry]:
    return list(parse_string(Path(__file__).with_name("references.bib").read_text("utf-8")).entries)


@functools.cache
def _of_coolprop() -> dict[str, Entry]:
    text = (files("CoolProp") / "CoolPropBibTeXLibrary.bib").read_text("utf-8")
    return dict(parse_string(text).entries_dict)


def named_in(text: str) -> list[Entry]:
    return [each for each in own_entries() if re.search(rf"\b{re.escape(each[_NAMED])}\b", text)]


def of_a_fluid(name: str) -> list[Entry]:
    """Return CoolProp's sources of a pure fluid's equation of state, and of the transport that moorc uses."""
    from CoolProp.CoolProp import get_BibTeXKey

    entry = catalogue()[name]
    models = ["EOS", *(each.upper() for each in TRANSPORT if getattr(entry, each) == "CoolProp")]
    keys = (key for model in models for key in get_BibTeXKey(entry.coolprop_name, model).split(","))
    return [_of_coolprop()[key] for key in dict.fromkeys(keys) if key in _of_coolprop()]


def author_and_year(entry: Entry) -> str:
    fields = {each.key.lower(): str(each.value) for each in entry.fields}
    authors = re.split(
        r"\s+and\s+", LatexNodes2Text().latex_to_text(fields.get("author", entry.key))
    )
    names = [each.partition(",")[0] if "," in each else each.split()[-1] for each in authors]
    who = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
    return f"{who} {fields.get('year', '')[:4]}".strip()


def as_bibtex(entries: Iterable[Entry]) -> str:
    by_key = {
        each.key: Entry(
            each.entry_type, each.key, [field for field in each.fields if field.key != _NAMED]
        )
        for each in entries
    }
    return str(write_string(Library(list(by_key.values()))))
