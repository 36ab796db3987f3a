"""The CO2 that a design's charge of working fluid is equivalent to, from the columns of its row."""

import numpy as np
import pandas as pd

from moorc.appraisal.measures import Floats
from moorc.errors import InputError

CHARGE_MASS, GWP, CHARGE_CO2 = CHARGE_COLUMNS = ("fluid_charge_kg", "gwp", "charge_co2_t")
FLUID_CO2, NET_CO2 = EMISSIONS = ("fluid_co2_t", "net_co2_avoided_t")  # over a plant's life
VENTED_CO2 = "vented_co2_kg_s"
HIGHEST_GWP = 22_800.0  # sulphur hexafluoride's, which no working fluid exceeds


def states_its_charge(designs: pd.DataFrame) -> bool:
    has_mass = CHARGE_MASS in designs and GWP in designs and designs[CHARGE_MASS].notna().any()
    return bool(has_mass or (CHARGE_CO2 in designs and designs[CHARGE_CO2].notna().any()))


def charge_co2(designs: pd.DataFrame) -> Floats:
    """Return it in tonnes; or 0 for all, if the table does not state it.

    What is unknown must never look harmless. A run states an upper bound in `charge_co2_t`. Without that, an
    empty GWP counts as the highest of any fluid, and an empty charge as the table's largest for each kW.
    """
    if not states_its_charge(designs):
        return np.zeros(len(designs))
    mass, gwp, stated = (_amounts(designs, name) for name in CHARGE_COLUMNS)
    found = np.where(np.isnan(mass * gwp), stated, mass * gwp / 1000)
    power = _amounts(designs, "net_power_kW")
    most_mass = np.where(np.isnan(mass), np.nan_to_num(mass / power).max() * power, mass)
    return np.where(np.isnan(found), most_mass * np.nan_to_num(gwp, nan=HIGHEST_GWP) / 1000, found)


def emissions_note(designs: pd.DataFrame) -> str:
    """Say what is assumed of the designs' emissions, for a table in which they count; or nothing."""
    if not states_its_charge(designs):
        if CHARGE_MASS not in designs and GWP not in designs:
            return ""
        lacking = CHARGE_MASS if GWP in designs else GWP
        return f"The designs have no {lacking}, so the fluid's own emissions are not counted."
    mass, gwp, stated = (_amounts(designs, name) for name in CHARGE_COLUMNS)
    notes = []
    if (is_unknown := np.isnan(gwp) & (mass > 0)).any():
        counted = np.where(np.isnan(stated), HIGHEST_GWP, 1000 * stated / mass)[is_unknown].max()
        fluids = designs.get("fluid", pd.Series("some designs", designs.index))[is_unknown]
        notes.append(
            f"The GWP of {', '.join(map(str, fluids.unique()[:8]))} is unknown. "
            f"It counts as the most that it can be, up to {counted:,.0f}."
        )
    if (np.isnan(mass) & np.isnan(stated)).any():
        notes.append(
            f"A design without {CHARGE_MASS} counts with the largest charge for each kW that another has."
        )
    return " ".join(notes)


def _amounts(designs: pd.DataFrame, column: str) -> Floats:
    """Return a column's numbers, with NaN where it is absent or empty."""
    if column not in designs:
        return np.full(len(designs), np.nan)
    values: Floats = pd.to_numeric(designs[column], errors="coerce").to_numpy(dtype=float)
    is_faulty = designs[column].notna().to_numpy() & ~((values >= 0) & np.isfinite(values))
    for row in np.flatnonzero(is_faulty)[:1]:
        raise InputError(
            f'Design {row + 1} has {column} = "{designs[column].iloc[row]}". '
            "Give a number that is not negative, or leave it empty."
        )
    return values
