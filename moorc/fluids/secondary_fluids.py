"""The fluids of sources and sinks: their names and ranges, known without importing CoolProp."""

import csv
import functools
import math
import re
from typing import Any, NamedTuple

from moorc.files.hints import did_you_mean
from moorc.fluids import secondary_fluids
from moorc.fluids.catalogue import DATA, catalogue
from moorc.fluids.gases import EXHAUSTS, as_mole_fractions
from moorc.fluids.names import squeezed
from moorc.fluids.water import vapour_pressure
from moorc.units import numerals

BRINE = "Brine"  # whose salinity is given apart
MOST_SALINITY = 0.25  # by mass
TEMPERATURES = (273.16, 523.15)
SALT_MOLAR_MASS, WATER_MOLAR_MASS = 0.058443, 0.018015
_NAMED = re.compile(r"NaCl (\S+)%")
_BY_MASS = {"%": 0.01, "g/kg": 1e-3, "‰": 1e-3, "ppm": 1e-6, "mg/kg": 1e-6}
_BY_VOLUME = {"g/l": 1.0, "kg/m3": 1.0, "kg/m^3": 1.0, "mg/l": 1e-3}
_MARKS_OF_MASS = re.compile(r"wt|w/w|weight|mass|by|[ .()-]")
# The density at 20 °C in kg/m³, as a polynomial in the salinity. It meets the CRC Handbook's
# 1070.7 at 10 % and 1188.7 at 25 %.
_DENSITY = (998.2, 700.3, 247.0)


def read_salinity(given: object) -> float:
    """The mass fraction of salt, from "10 %", "100 g/l" and the like. A ValueError says how to mend it."""
    match = numerals.LEADING_NUMBER.fullmatch(numerals.tidy(str(given)))
    unit = _MARKS_OF_MASS.sub("", match[2].lower()).replace("³", "3") if match else ""
    if not match or unit not in ("", *_BY_MASS, *_BY_VOLUME):
        raise ValueError('needs a salinity such as "10 %" by mass, or "100 g/l".')
    number = numerals.in_text(match[1])
    if unit in _BY_VOLUME:
        salinity = _from_concentration(number * _BY_VOLUME[unit])
    else:
        salinity = number * _BY_MASS.get(unit, 1.0)
    if not 0 <= salinity <= MOST_SALINITY:
        raise ValueError(
            f'is {100 * salinity:.3g} % of salt by mass. Give from "0 %" to "25 %", which is 297 g/l.'
        )
    return float(f"{salinity:.6g}")


def _from_concentration(grams_in_a_litre: float) -> float:
    """Return the salt's mass fraction for a concentration at 20 °C, as a laboratory measures it."""
    salinity = 0.0
    for _ in range(30):  # each step gains a digit
        density = _DENSITY[0] + salinity * (_DENSITY[1] + salinity * _DENSITY[2])
        salinity = min(grams_in_a_litre / density, 1.0)
    return salinity


def brine_named(salinity: float) -> str:
    return f"NaCl {100 * salinity:.6g}%"


def salinity_of(fluid: str) -> float | None:
    """Return the salinity of a fluid that `brine_named` has named; None for any other."""
    match = _NAMED.fullmatch(fluid)
    return float(match[1]) / 100 if match else None


def molality(salinity: float) -> float:
    """Moles of salt in a kg of water."""
    return salinity / (SALT_MOLAR_MASS * (1 - salinity))


def water_activity(salinity: float) -> float:
    """Return brine's vapour pressure over water's, with the osmotic coefficient at 25 °C.

    Hot brine's is a few per cent higher, so this never refuses a brine that is liquid.
    """
    moles = molality(salinity)
    osmotic_coefficient = 0.92 + 0.01 * moles * (2.0 + 0.65 * moles)
    return math.exp(-2 * moles * WATER_MOLAR_MASS * osmotic_coefficient)


WATER, STEAM, AIR, GAS, INCOMPRESSIBLE = "Water", "Steam", "Air", "Gas", "INCOMP::"
_PLAIN = {"water": WATER, "h2o": WATER, "steam": STEAM, "air": AIR, "hotair": AIR}
_PLAIN |= dict.fromkeys(("gas", "fluegas", "exhaustgas"), GAS)
_PLAIN |= dict.fromkeys(("brine", "geothermalbrine", "nacl", "naclbrine"), secondary_fluids.BRINE)
_PLAIN |= {squeezed(name): name for name in EXHAUSTS} | {"dieselexhaust": "diesel engine exhaust"}
_SALT = re.compile(r"(?i)[-,\s]*nacl(?: brine| solution)?[-,\s]*")
# The highest bulk temperatures that their makers allow, in °C, where CoolProp's data go further.
_OIL_LIMITS = {"T66": 345, "DowQ": 330, "DowJ": 315, "TX22": 320}
# CoolProp has no vapour pressure for these liquids. Each has a fluid that boils no later than it does.
# Every other one without is a solution in water, but the molten salt.
_BOILS_LIKE = {
    "Ethanol": "Ethanol",
    "Hexane": "n-Hexane",
    **dict.fromkeys(("HFE", "HFE2"), "n-Perfluorohexane"),
    **dict.fromkeys(("DEB", "DowJ2"), f"{INCOMPRESSIBLE}DowJ"),
    "DowQ2": f"{INCOMPRESSIBLE}DowQ",
    **dict.fromkeys(("DSF", "PBB", "PNF2"), f"{INCOMPRESSIBLE}T66"),
    **dict.fromkeys(("HCB", "HCM", "PCL", "PMS1", "PMS2", "SAB", "TCO", "XLT", "XLT2"), "n-Decane"),
    "NaK": "",
}
# Where they freeze or no longer pour, in °C, if that is well below the end of CoolProp's data.
_FREEZING = {"T66": -32, "TX22": -40, "PNF": -40, "PNF2": -40, "PHE": -15, "DSF": -60, "PBB": -9}
_FREEZING |= {"NaK": 238, "LBE": 125, "LiqNa": 98}
_SOLUTION = re.compile(r"(.*?)[-\s]*(?:([\d.]+)\s*%|\[([\d.]+)\])")


class Liquid(NamedTuple):
    """One of CoolProp's incompressible fluids. A solution has a range of fractions."""

    code: str
    names: list[str]
    lowest_temperature: float
    highest_temperature: float
    highest_vapour_pressure: float
    fractions: tuple[float, float] | None

    @property
    def boils_like(self) -> str:
        """The fluid whose vapour pressure stands in for its own; "" if none need."""
        return "" if self.highest_vapour_pressure else _BOILS_LIKE.get(self.code, WATER)

    @property
    def freezing_temperature(self) -> float:
        """The freezing point of a liquid that is no solution, in K."""
        return _FREEZING[self.code] + 273.15 if self.code in _FREEZING else self.lowest_temperature


@functools.cache
def liquids() -> dict[str, Liquid]:
    with (DATA / "liquids.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {
        row["code"]: Liquid(
            row["code"],
            [name for name in row["names"].split("|") if name],
            float(row["lowest_temperature"]),
            float(row["highest_temperature"]),
            float(row["highest_vapour_pressure"]),
            (float(row["least"]), float(row["most"])) if row["most"] else None,
        )
        for row in rows
    }


def secondary_fluid(given: Any) -> str:
    """Return a source's or sink's fluid as one of the names above, or as CoolProp's name for a liquid.

    For any other, raise a ValueError that says how to mend it.
    """
    if not isinstance(given, str):
        raise ValueError("must be a fluid's name, in quotes.")
    if squeezed(given) in _PLAIN:
        return _PLAIN[squeezed(given)]
    if _SALT.search(given):
        return secondary_fluids.brine_named(secondary_fluids.read_salinity(_SALT.sub("", given)))
    name = re.sub("(?i)^incomp::", "", given.strip())
    percent = None
    if match := _SOLUTION.fullmatch(name):
        name, percent = match[1], float(match[2] or 100 * float(match[3]))
    spellings = {
        name: liquid for liquid in liquids().values() for name in (liquid.code, *liquid.names)
    }
    liquid = {squeezed(spelling): each for spelling, each in spellings.items()}.get(squeezed(name))
    if not liquid:
        # CoolProp's codes are a letter apart from each other, so only names are suggested.
        names = [name for each in liquids().values() for name in each.names]
        mend = did_you_mean(name, [WATER, STEAM, AIR, *names, *EXHAUSTS])
        if re.search("brine|salt", squeezed(name)):
            mend = 'For brine, write "NaCl 10 %".'
        elif re.search("exhaust|fluegas", squeezed(name)):
            mend = f"Give its composition, or choose from: {', '.join(EXHAUSTS)}."
        mend = mend or 'Use "Water", "Air", an oil ("Therminol 66") or a solution ("MEG-30%").'
        raise ValueError(f"is not a fluid for a source or sink. {mend}")
    if not liquid.fractions:
        if percent is not None:
            raise ValueError("is not a solution. Leave its concentration out.")
        return INCOMPRESSIBLE + liquid.code
    least, most = (100 * fraction for fraction in liquid.fractions)
    if percent is None or not least <= percent <= most:
        example = f"{liquid.code}-{(least + most) / 2:.0f}%"
        raise ValueError(f'needs a concentration from {least:g} to {most:g} %, as "{example}".')
    return f"{INCOMPRESSIBLE}{liquid.code}-{percent:g}%"


def liquid_of(fluid: str) -> Liquid | None:
    return (
        liquids().get(fluid.removeprefix(INCOMPRESSIBLE).partition("-")[0])
        if fluid.startswith(INCOMPRESSIBLE)
        else None
    )


def temperature_range(fluid: str) -> tuple[float, float]:
    if liquid := liquid_of(fluid):
        return liquid.lowest_temperature, liquid.highest_temperature
    if is_brine(fluid):
        return secondary_fluids.TEMPERATURES
    return (273.16, 638.15) if fluid == WATER else (173.15, 1473.15)


def pressure_to_stay_liquid(fluid: str, temperature: float) -> float:
    """About its vapour pressure, or more; found without CoolProp."""
    liquid = liquid_of(fluid)
    if not liquid or liquid.boils_like == WATER:
        return vapour_pressure(temperature)
    if liquid.boils_like.startswith(INCOMPRESSIBLE):
        return pressure_to_stay_liquid(liquid.boils_like, temperature)
    if liquid.boils_like:
        return catalogue()[liquid.boils_like].vapour_pressure(temperature)
    return min(vapour_pressure(temperature), liquid.highest_vapour_pressure)


def is_brine(fluid: str) -> bool:
    return fluid == secondary_fluids.BRINE or secondary_fluids.salinity_of(fluid) is not None


def highest_in_service(fluid: str) -> float:
    """How hot a liquid may be kept, in K."""
    liquid = liquid_of(fluid)
    if liquid and liquid.code in _OIL_LIMITS:
        return _OIL_LIMITS[liquid.code] + 273.15
    return temperature_range(fluid)[1]


class Supply(NamedTuple):
    """One stream of a source or a sink, in SI units."""

    fluid: str
    temperature: float
    last_temperature: float  # the farthest that it may be cooled or warmed
    pressure: float
    flow: float = 1.0
    heat_capacity_rate: float = 0.0  # in place of the flow; the heat capacity is then constant
    quality: float | None = None  # of saturated steam, or of brine with steam
    composition: tuple[tuple[str, float], ...] = ()  # mole fractions of a gas
    # Each in place of the flow:
    volume_flow: float = 0.0  # at its inlet
    duty: float = 0.0  # down to `duty_temperature`
    duty_temperature: float = 0.0
    must_be_cooled: bool = False  # all the way to its last temperature
    heat_capacity: float = 0.0  # with a rate; by default its fluid's mean over its range
    gas_fraction: float = 0.0  # of CO2 in its steam, by mass
    lost_share: float = 0.0  # of steam's pressure, before it has condensed

    @property
    def is_steam(self) -> bool:
        """Whether it is steam, or brine with steam. Its own pressure drives it."""
        return self.fluid == STEAM or self.quality is not None


def saturated_share(fluid: str, gas_fraction: float) -> float:
    """Return pure water's vapour pressure over the whole pressure, where steam begins to condense."""
    return steam_composition(gas_fraction)["H2O"] / water_activity(salinity_of(fluid) or 0.0)


def steam_composition(gas_fraction: float) -> dict[str, float]:
    """Return mole fractions."""
    return as_mole_fractions({"H2O": 1 - gas_fraction, "CO2": gas_fraction})


def in_words(fluid: str) -> str:
    """An oil by its trade name, and a solution without CoolProp's prefix."""
    liquid = liquid_of(fluid)
    if liquid and liquid.names and not liquid.fractions:
        return liquid.names[0]
    return fluid.removeprefix(INCOMPRESSIBLE)
