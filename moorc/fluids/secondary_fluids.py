"""The fluids of sources and sinks: their names and ranges, known without importing CoolProp."""

import csv
import functools
import re
from typing import Any, NamedTuple

from moorc.files.hints import did_you_mean
from moorc.fluids.catalogue import DATA
from moorc.fluids.names import squeezed

WATER, STEAM, AIR, GAS, INCOMPRESSIBLE = "Water", "Steam", "Air", "Gas", "INCOMP::"
GASES = {
    "N2": "Nitrogen",
    "O2": "Oxygen",
    "CO2": "CarbonDioxide",
    "H2O": "Water",
    "Ar": "Argon",
    "CO": "CarbonMonoxide",
    "SO2": "SulfurDioxide",
}
_PLAIN = {"water": WATER, "h2o": WATER, "steam": STEAM, "air": AIR, "hotair": AIR}
_PLAIN |= dict.fromkeys(("gas", "fluegas", "exhaustgas"), GAS)
_HOT_BRINE = re.compile("nacl|brine|salt")
_SOLUTION = re.compile(r"(.*?)[-\s]*(?:([\d.]+)\s*%|\[([\d.]+)\])")


class Liquid(NamedTuple):
    """One of CoolProp's incompressible fluids. A solution has a range of fractions."""

    code: str
    names: list[str]
    lowest_temperature: float
    highest_temperature: float
    highest_vapour_pressure: float
    fractions: tuple[float, float] | None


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
    """One of the names above, or CoolProp's for a liquid. A ValueError says how to mend it."""
    if not isinstance(given, str):
        raise ValueError("must be a fluid's name, in quotes.")
    if squeezed(given) in _PLAIN:
        return _PLAIN[squeezed(given)]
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
        mend = did_you_mean(name, [WATER, STEAM, AIR, *names])
        if _HOT_BRINE.search(squeezed(name)):
            mend = (
                'Hot brine is not modelled. "Water" is nearest; "seawater 3.5 %" holds to 120 °C.'
            )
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
    return (273.16, 638.15) if fluid == WATER else (173.15, 1473.15)


class Supply(NamedTuple):
    """One stream of a source or a sink, in SI units."""

    fluid: str
    temperature: float
    last_temperature: float  # the farthest that it may be cooled or warmed
    pressure: float
    flow: float = 1.0
    heat_capacity_rate: float = 0.0  # in place of the flow; the heat capacity is then constant
    quality: float | None = None  # of saturated steam
    composition: tuple[tuple[str, float], ...] = ()  # mole fractions of a gas
