"""What is known of each pure fluid without importing CoolProp. SI units."""

import csv
import functools
import math
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, field_validator

DATA = Path(__file__).with_name("data")
# Where a transport property comes from.
Origin = Literal["CoolProp", "thermo", "predicted"]
TRANSPORT = ("viscosity", "conductivity", "surface_tension")
SAFETY_CLASSES = ("A1", "A2L", "A2", "A3", "B1", "B2L", "B2", "B3")
_AMBROSE_WALTON = (
    (-5.97616, 1.29874, -0.60394, -1.06841),
    (-5.03365, 1.11505, -5.41217, -7.46628),
    (-0.64771, 2.41539, -4.26979, 3.25259),
)


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")
    name: str
    coolprop_name: str
    cas: str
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
    # From service.csv:
    flammable: Literal["no", "mildly", "yes"] = "yes"
    pfas: bool = False  # by the OECD's definition of 2021
    stability_limit_C: float | None = None  # in bulk, free of oil and air
    stability_source: str | None = None
    orc_use: Literal["used", "proposed"] | None = None
    objection: str | None = None  # if it is neither
    viscosity: Origin = "predicted"
    conductivity: Origin = "predicted"
    surface_tension: Origin = "predicted"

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

    @field_validator("aliases", mode="before")
    @classmethod
    def _split(cls, text: Any) -> Any:
        return text.split("|")


@functools.cache
def catalogue() -> dict[str, Entry]:
    """catalogue.csv is written by a script, from CoolProp and chemicals; service.csv is edited."""
    service = _rows("service.csv")
    return {
        name: Entry.model_validate(row | service.get(name, {}))
        for name, row in _rows("catalogue.csv").items()
    }


def _rows(file_name: str) -> dict[str, dict[str, str]]:
    with (DATA / file_name).open(newline="", encoding="utf-8") as file:
        rows = [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(file)]
    return {row["name"]: row for row in rows}
