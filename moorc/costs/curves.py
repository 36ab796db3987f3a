"""The cost curves, cost models and price index that ship as data files."""

import functools
import math
import tomllib
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

_DATA = Path(__file__).parent / "data"


class PressureFactor(BaseModel):
    """log10 Fp as a polynomial in log10 of the gauge pressure."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    from_barg: float
    coefficients: tuple[float, float, float]


class Curve(BaseModel):
    """Purchase cost against size, and the factors that lead to the cost of the installed module."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    name: str
    source: str
    cepci: float
    currency: str
    size: str  # what the curve is a function of, with its unit
    range: tuple[float, float] | None = None
    # "log10" and "ln": log cost as a polynomial in log size. "power": cost, size, exponent.
    form: Literal["log10", "ln", "power"]
    coefficients: tuple[float, ...]
    # Turton's B1 and B2. Without them, a material's number is the whole bare-module factor.
    module: tuple[float, float] | None = None
    materials: dict[str, float]  # the first is the default
    pressure_factors: tuple[PressureFactor, ...] = ()
    rating_barg: float = math.inf

    @property
    def unit(self) -> str:
        return self.size.rpartition("_")[2]

    @property
    def natural_coefficients(self) -> list[float]:
        """ln cost as a polynomial in ln size."""
        if self.form == "power":
            cost, size, exponent = self.coefficients
            return [math.log(cost) - exponent * math.log(size), exponent]
        base = math.log(10) if self.form == "log10" else 1.0
        return [value * base ** (1 - power) for power, value in enumerate(self.coefficients)]


@functools.cache
def _files() -> dict[str, dict[str, Any]]:
    return {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted(_DATA.iterdir())}


@functools.cache
def curves() -> dict[str, Curve]:
    return {
        name: Curve(name=name, **(file["all"] | fields))
        for file in _files().values()
        for name, fields in file.get("curves", {}).items()
    }


def models() -> dict[str, dict[str, str]]:
    """For each cost model, the name of the curve of each kind of equipment."""
    return {name: file["model"] for name, file in _files().items() if "model" in file}


def price_index() -> dict[int, float]:
    return {int(year): index for year, index in _files()["cepci"].items()}
