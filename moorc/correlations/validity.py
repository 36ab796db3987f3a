"""The quantities in which correlations state their validity."""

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
    "quality": Quantity("quality"),
    "chevron_angle": Quantity("chevron angle", "deg"),
}


def describe(name: str, low: float, high: float) -> str:
    label, unit = QUANTITIES[name]
    if high == float("inf"):
        span = f"from {low:g}"
    else:
        span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return f"{label} {span} {unit}".strip()
