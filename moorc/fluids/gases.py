"""Flue gases: their components, the usual exhausts, and where they begin to condense."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from moorc.fluids.water import boiling_temperature


class Component(NamedTuple):
    name: str
    molar_mass: float  # kg/mol


GASES = {
    "N2": Component("Nitrogen", 0.0280134),
    "O2": Component("Oxygen", 0.0319988),
    "CO2": Component("CarbonDioxide", 0.0440098),
    "H2O": Component("Water", 0.0180153),
    "Ar": Component("Argon", 0.039948),
    "CO": Component("CarbonMonoxide", 0.0280101),
    "SO2": Component("SulfurDioxide", 0.0640638),
    "SO3": Component("SulfurTrioxide", 0.0800632),
}
AIR_MOLAR_MASS = 0.0289655
# Wet mole fractions, from each fuel's balance at a usual excess of air. Argon counts as N2.
EXHAUSTS = {
    "gas engine exhaust": {"N2": 0.739, "O2": 0.080, "CO2": 0.057, "H2O": 0.124},
    "gas turbine exhaust": {"N2": 0.759, "O2": 0.138, "CO2": 0.031, "H2O": 0.072},
    "diesel engine exhaust": {"N2": 0.759, "O2": 0.100, "CO2": 0.069, "H2O": 0.072},
    "wood flue gas": {"N2": 0.653, "O2": 0.065, "CO2": 0.105, "H2O": 0.177},
    "cement preheater gas": {"N2": 0.61, "O2": 0.04, "CO2": 0.28, "H2O": 0.07},
}
_TRIPLE_POINT_PRESSURE = 620  # Pa, of water, rounded up
_MM_OF_MERCURY = 133.322  # Pa
SO3_FROM_SO2 = 0.03  # where no SO3 is given; 1 to 5 % are usual


def as_mole_fractions(mass_fractions: Mapping[str, float]) -> dict[str, float]:
    moles = {name: part / GASES[name].molar_mass for name, part in mass_fractions.items()}
    return {name: part / sum(moles.values()) for name, part in moles.items()}


def molar_mass(mole_fractions: Mapping[str, float]) -> float:
    return sum(part * GASES[name].molar_mass for name, part in mole_fractions.items())


def air_pressure_at(elevation: float) -> float:
    """Return that of the standard atmosphere, in Pa, so many metres above the sea."""
    return 101325.0 * math.pow(1 - 2.25577e-5 * elevation, 5.25588)


def water_dew_point(mole_fractions: Mapping[str, float], pressure: float) -> float | None:
    """Return the dew point of a gas's water, in K; None if that is below freezing."""
    partial = mole_fractions.get("H2O", 0.0) * pressure
    return boiling_temperature(partial) if partial > _TRIPLE_POINT_PRESSURE else None


def acid_dew_point(mole_fractions: Mapping[str, float], pressure: float) -> float | None:
    """Return the sulphuric acid dew point in K (Verhoff and Banchero 1974); None without sulphur or water."""
    trioxide = mole_fractions.get("SO3") or SO3_FROM_SO2 * mole_fractions.get("SO2", 0.0)
    if not (trioxide and mole_fractions.get("H2O")):
        return None
    water = math.log(mole_fractions["H2O"] * pressure / _MM_OF_MERCURY)
    acid = math.log(trioxide * pressure / _MM_OF_MERCURY)
    return 1000 / (2.276 - 0.0294 * water - 0.0858 * acid + 0.0062 * water * acid)
