"""The global warming potential of working fluids, over 100 years."""

import math
from collections.abc import Mapping
from typing import Any

from moorc.fluids.names import working_fluid
from moorc.fluids.working_fluids import Fluid, Mixture, OwnFluid, entry_named, parts_of

# Methane's. The fluids of the catalogue that lack a value have no fluorine, or have a double bond,
# and no such fluid with carbon is known to exceed it. Molecules made of groups are hydrocarbons.
MOST_OF_A_SHORT_LIVED_GAS = 25.0
_MOST_OF_ANY_GAS = 22_800.0  # sulphur hexafluoride's


def gwp_of(fluid: Fluid, unknown: float = math.nan) -> float:
    """Return a fluid's GWP; of a mixture, the mean by mass. A part that has none counts as `unknown`."""
    if (entry := entry_named(fluid)) and entry.gwp is not None:
        return entry.gwp
    total = 0.0
    for part, share in parts_of(fluid).items():
        known = entry.gwp if (entry := entry_named(part)) else None
        total += share * (unknown if known is None else known)
    return total


def most_gwp_of(fluid: Fluid) -> float:
    """Return a fluid's GWP; or where that is unknown, the most that it can be."""
    may_be_any = isinstance(fluid, OwnFluid) and not fluid.is_in_the_catalogue
    return gwp_of(fluid, _MOST_OF_ANY_GAS if may_be_any else MOST_OF_A_SHORT_LIVED_GAS)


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
