"""The GWP of the fluids that a table of designs names, where it does not state it."""

import math

import pandas as pd

from moorc.appraisal.emissions import CHARGE_CO2, CHARGE_MASS, GWP
from moorc.fluids.warming import MOST_OF_A_SHORT_LIVED_GAS, gwp_of_row


def with_gwp(designs: pd.DataFrame) -> pd.DataFrame:
    """Add `gwp` and `charge_co2_t`, as a run writes them."""
    if GWP in designs or "fluid" not in designs or designs.empty:
        return designs
    named = designs.filter(["fluid", "mass_fraction", "groups"])
    numbers = named.groupby(list(named), dropna=False, sort=False).ngroup().to_numpy()
    fluids = named.drop_duplicates().to_dict("records")
    known, most = (
        pd.Series([gwp_of_row(each, unknown) for each in fluids]).to_numpy()[numbers]
        for unknown in (math.nan, MOST_OF_A_SHORT_LIVED_GAS)
    )
    columns = {GWP: known}
    if CHARGE_MASS in designs and CHARGE_CO2 not in designs:
        columns[CHARGE_CO2] = pd.to_numeric(designs[CHARGE_MASS], errors="coerce") * most / 1000
    return designs.copy().assign(**columns)
