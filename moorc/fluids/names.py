"""Fluids' names as people type them."""

import functools
import re
import unicodedata
from typing import Any

from moorc.files.hints import asking, nearest
from moorc.fluids.catalogue import catalogue

_OTHER_NAMES = {"ethene": "ethylene", "propene": "propylene"}
_KIND = re.compile(r"([aey]ne|(?<=[a-z])[ez])$")
_BLEND = re.compile(r"r?[45]\d\d[a-z]?")  # ASHRAE's 400 and 500 series


def squeezed(name: str) -> str:
    """A name without what varies between writers: case, hyphens, brackets and HFC- for R."""
    plain = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).lower())
    return re.sub(r"^(?:hcfo|hcfc|hfo|hfc|cfc|hc)(?=\d)", "r", plain)


@functools.cache
def _working_fluids() -> dict[str, str]:
    entries = catalogue().values()
    others = {
        squeezed(n): e.name for e in entries for n in (e.coolprop_name, e.cas, *e.aliases) if n
    }
    return others | {squeezed(entry.name): entry.name for entry in entries}


def working_fluid(given: Any) -> str:
    """The catalogue's name of a fluid. A ValueError suggests some."""
    if not isinstance(given, str):
        raise ValueError("must be a fluid's name, in quotes.")
    known = _working_fluids()
    if squeezed(given) in known:
        return known[squeezed(given)]
    if _BLEND.fullmatch(squeezed(given)) and not _with_a_suffix(squeezed(given)):
        mend = "If it can, give its components, as { mixture = [A, B, C], mass_fractions = [0.2, 0.3, 0.5] }."
        raise ValueError(
            f"is a blend that the catalogue lacks, as it does those that cannot condense at 25 °C. {mend}"
        )
    names = list(dict.fromkeys(known[spelling] for spelling in _alike(squeezed(given))))
    raise ValueError(f"is not a known fluid. {asking(names) or '`moorc fluids` lists them.'}")


def _with_a_suffix(typed: str) -> list[str]:
    return [name for name in _working_fluids() if re.fullmatch(rf"{typed}[a-z]{{1,3}}", name)]


def _alike(typed: str) -> list[str]:
    """Return the known names that a typed one may have meant.

    In chemistry one letter makes another substance: ethane and ethene, or an E and a Z isomer.
    """
    known = _working_fluids()
    if typed in _OTHER_NAMES:
        return [_OTHER_NAMES[typed]]
    with_a_suffix = _with_a_suffix(typed)
    if re.fullmatch(r"r\d+", typed) and with_a_suffix:
        return with_a_suffix
    # A blend's number says nothing of a pure fluid's, whatever digits they share.
    near = nearest(
        typed, [name for name in known if bool(_BLEND.match(name)) == bool(_BLEND.match(typed))]
    )
    return [
        name
        for name in near
        if _KIND.sub("", name) != _KIND.sub("", typed) or not _KIND.search(typed)
    ]
