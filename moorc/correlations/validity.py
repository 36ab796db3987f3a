"""The quantities in which correlations state their validity."""

import math
from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    unit: str = ""


QUANTITIES = {
    "reynolds": Quantity("Re"),
    "prandtl": Quantity("Pr"),
    "equivalent_reynolds": Quantity("Re_eq"),
    "mass_flux": Quantity("mass flux", "kg/m2s"),
    "heat_flux": Quantity("heat flux", "W/m2"),
    "reduced_pressure": Quantity("p/pc"),
    "size_parameter": Quantity("size parameter", "m"),
    "volume_ratio": Quantity("volume ratio"),
    "chevron_angle": Quantity("chevron angle", "deg"),
}


def describe(name: str, low: float, high: float) -> str:
    label, unit = QUANTITIES[name]
    span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    span = f"{low:g} and above" if high == math.inf else span
    return f"{label} {span} {unit}".strip()
