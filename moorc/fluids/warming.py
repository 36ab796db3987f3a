"""The global warming potential of working fluids, over 100 years."""

import math
from collections.abc import Mapping
from typing import Any

from moorc.fluids.catalogue import catalogue
from moorc.fluids.names import working_fluid
from moorc.fluids.working_fluids import Fluid, Mixture, parts_of

# Methane's. The fluids of the catalogue that lack a value have no fluorine, or have a double bond,
# and no such fluid with carbon is known to exceed it. Molecules made of groups are hydrocarbons.
MOST_OF_A_SHORT_LIVED_GAS = 25.0


def gwp_of(fluid: Fluid, unknown: float = math.nan) -> float:
    """Return a fluid's GWP; of a mixture, the mean by mass. A part that has none counts as `unknown`."""
    if isinstance(fluid, str) and (own := catalogue()[fluid].gwp) is not None:
        return own
    total = 0.0
    for part, share in parts_of(fluid).items():
        known = catalogue()[part].gwp if isinstance(part, str) else None
        total += share * (unknown if known is None else known)
    return total


def gwp_of_row(row: Mapping[Any, Any], unknown: float = math.nan) -> float:
    """Likewise, from the columns that name a design's fluid. It is NaN for a fluid that moorc does not know."""
    if isinstance(row.get("groups"), str) and row["groups"]:
        return unknown
    names, _, written = str(row["fluid"]).partition(" ")
    try:
        if "/" not in names:
            return gwp_of(working_fluid(row["fluid"]), unknown)
        parts = tuple(map(working_fluid, names.split("/")))
        if len(parts) > 2:
            return gwp_of(Mixture(parts, tuple(map(float, written.split("/")))), unknown)
        first = float(written or row.get("mass_fraction", math.nan))
        return gwp_of(Mixture(parts, (first, 1 - first)), unknown)
    except ValueError:
        return math.nan
