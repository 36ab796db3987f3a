"""The quantities in which correlations state their validity."""

import math
from typing import NamedTuple


class Measure(NamedTuple):
    label: str
    unit: str = ""


QUANTITIES = {
    "reynolds": Measure("Re"),
    "prandtl": Measure("Pr"),
    "equivalent_reynolds": Measure("Re_eq"),
    "mass_flux": Measure("mass flux", "kg/m2s"),
    "heat_flux": Measure("heat flux", "W/m2"),
    "reduced_pressure": Measure("p/pc"),
    "size_parameter": Measure("size parameter", "m"),
    "volume_ratio": Measure("volume ratio"),
    "chevron_angle": Measure("chevron angle", "deg"),
}


def describe(name: str, low: float, high: float) -> str:
    label, unit = QUANTITIES[name]
    span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    span = f"{low:g} and above" if high == math.inf else span
    return f"{label} {span} {unit}".strip()
