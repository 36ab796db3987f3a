"""Fluids' names as people type them."""

import difflib
import functools
import re
import unicodedata
from typing import Any

from moorc.errors import asking
from moorc.fluids.catalogue import catalogue


def squeezed(name: str) -> str:
    """A name without what varies between writers: case, hyphens, brackets and HFC- for R."""
    plain = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).lower())
    return re.sub(r"^(?:hcfo|hcfc|hfo|hfc|cfc|hc)(?=\d)", "r", plain)


@functools.cache
def _working_fluids() -> dict[str, str]:
    entries = catalogue().values()
    others = {squeezed(n): e.name for e in entries for n in (e.coolprop_name, e.cas, *e.aliases)}
    return others | {squeezed(entry.name): entry.name for entry in entries}


def working_fluid(given: Any) -> str:
    """The catalogue's name of a fluid. A ValueError suggests some."""
    if not isinstance(given, str):
        raise ValueError("must be a fluid's name, in quotes.")
    known = _working_fluids()
    if squeezed(given) in known:
        return known[squeezed(given)]
    near = difflib.get_close_matches(squeezed(given), known, n=8, cutoff=0.7)
    names = list(dict.fromkeys(known[spelling] for spelling in near))[:3]
    raise ValueError(f"is not a known pure fluid. {asking(names) or '`moorc fluids` lists them.'}")
