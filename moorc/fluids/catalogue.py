"""What is known of each pure fluid and named blend without importing CoolProp. SI units."""

import csv
import functools
import math
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, field_validator

DATA = Path(__file__).with_name("data")
# Where a transport property comes from.
Origin = Literal["CoolProp", "thermo", "predicted", "mixed"]
TRANSPORT = ("viscosity", "conductivity", "surface_tension")
SAFETY_CLASSES = ("A1", "A2L", "A2", "A3", "B1", "B2L", "B2", "B3")
_AMBROSE_WALTON = (
    (-5.97616, 1.29874, -0.60394, -1.06841),
    (-5.03365, 1.11505, -5.41217, -7.46628),
    (-0.64771, 2.41539, -4.26979, 3.25259),
)
# In K, of those whose equation of state ends far above it. That of R1234ze(Z) is an upper bound.
_FREEZING = {
    "Cyclopropane": 145.7,
    "DiethylEther": 156.9,
    "Propyne": 170.5,
    "R114": 179.0,
    "R1234ze(Z)": 238.0,
}


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")
    name: str
    coolprop_name: str
    cas: str = ""
    aliases: tuple[str, ...] = ()
    critical_temperature: float
    critical_pressure: float
    # The range of its equation of state.
    lowest_temperature: float
    highest_temperature: float
    highest_pressure: float
    # None is unknown, or does not exist.
    boiling_temperature: float | None = None  # at one atmosphere
    acentric_factor: float
    expansion: Literal["dry", "wet", "isentropic"]
    gwp: float | None = None  # over 100 years
    gwp_source: str | None = None
    odp: float | None = None
    safety_class: str | None = None  # ASHRAE 34
    unconfirmed: tuple[str, ...] = ()  # the fields for which no source has been seen
    # Of a blend:
    components: dict[str, float] = {}  # by mass
    glide: float | None = None  # at one atmosphere
    # From service.csv; of a blend, from its components:
    flammable: Literal["no", "mildly", "yes"] = "yes"
    pfas: bool = False  # by the OECD's definition of 2021
    stability_limit_C: float | None = None  # in bulk, free of oil and air
    stability_source: str | None = None
    orc_use: Literal["used", "proposed"] | None = None
    objection: str | None = None  # if it is neither
    viscosity: Origin = "predicted"
    conductivity: Origin = "predicted"
    surface_tension: Origin = "predicted"
    # Of a user's own fluid:
    backend: str = "HEOS"  # CoolProp's
    definition: str = ""  # as JSON, if CoolProp lacks the fluid

    @property
    def is_blend(self) -> bool:
        return self.glide is not None

    @property
    def cubic_equation(self) -> str:
        """The name of its equation of state, if that is a cubic one."""
        return {"PR": "Peng-Robinson", "SRK": "Soave-Redlich-Kwong"}.get(self.backend, "")

    @property
    def freezing_temperature(self) -> float:
        return _FREEZING.get(self.name, self.lowest_temperature)

    @property
    def estimated(self) -> list[str]:
        """The transport properties that are not CoolProp's."""
        return [name.replace("_", " ") for name in TRANSPORT if getattr(self, name) != "CoolProp"]

    def vapour_pressure(self, temperature: float) -> float:
        """Ambrose and Walton's estimate, good to a few per cent: enough for screening."""
        reduced = min(temperature / self.critical_temperature, 1.0)
        powers = [(1 - reduced) ** power for power in (1, 1.5, 2.5, 5)]
        total = sum(
            self.acentric_factor**order * factor * power
            for order, factors in enumerate(_AMBROSE_WALTON)
            for factor, power in zip(factors, powers, strict=True)
        )
        return self.critical_pressure * math.exp(total / reduced)

    @field_validator("aliases", "unconfirmed", mode="before")
    @classmethod
    def _split(cls, text: Any) -> Any:
        return text.split("|")

    @field_validator("components", mode="before")
    @classmethod
    def _split_pairs(cls, text: Any) -> Any:
        return dict(each.split(" ") for each in text.split("|"))


@functools.cache
def catalogue() -> dict[str, Entry]:
    """catalogue.csv and blends.csv are written by a script; service.csv is edited."""
    service = _rows("service.csv")
    entries = {
        name: Entry.model_validate(row | service.get(name, {}))
        for name, row in _rows("catalogue.csv").items()
    }
    blends = map(Entry.model_validate, _rows("blends.csv").values())
    return entries | {blend.name: _in_service(blend, entries) for blend in blends}


def _in_service(blend: Entry, pure: dict[str, Entry]) -> Entry:
    """Return a blend's entry with its flammability, stability limit and fitness for use, from its parts.

    Without a safety class, it is taken to burn as its most flammable part does.
    """
    parts = [pure[name] for name in blend.components]
    worst = max((each.flammable for each in parts), key=("no", "mildly", "yes").index)
    by_class = {"": worst, "1": "no", "2L": "mildly"}.get((blend.safety_class or "")[1:], "yes")
    weakest = min(parts, key=lambda each: each.stability_limit_C or 0)
    doubts = [name for name in ("gwp", "odp") if any(name in each.unconfirmed for each in parts)]
    if not blend.safety_class and worst != "no":  # the other parts may keep it from burning
        doubts.append("flammable")
    service = {
        "unconfirmed": tuple(doubts),
        "flammable": by_class,
        "pfas": any(each.pfas for each in parts),
        "stability_limit_C": weakest.stability_limit_C,
        "stability_source": weakest.stability_limit_C and f"that of {weakest.name}",
        "orc_use": "proposed" if all(each.orc_use for each in parts) else None,
        "objection": next((f"it holds {each.name}" for each in parts if not each.orc_use), None),
    }
    return blend.model_copy(update=service)


def _rows(file_name: str) -> dict[str, dict[str, str]]:
    with (DATA / file_name).open(newline="", encoding="utf-8") as file:
        rows = [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(file)]
    return {row["name"]: row for row in rows}


def safety_class(given: Any) -> str:
    if str(given).upper() not in SAFETY_CLASSES:
        raise ValueError(f"is not a safety class. Choose from: {', '.join(SAFETY_CLASSES)}.")
    return str(given).upper()
