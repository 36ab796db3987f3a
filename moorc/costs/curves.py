"""The cost curves, cost models and price index that ship as data files."""

import functools
import math
import tomllib
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, ValidationError

from moorc.errors import MoorcError
from moorc.files.faults import explain
from moorc.files.hints import hint

_DATA = Path(__file__).parent / "data"


class Size(NamedTuple):
    quantity: str
    unit: str
    scale: float  # to SI


SIZES = {
    "area_m2": Size("area", "m2", 1.0),
    "area_ft2": Size("area", "ft2", 0.3048**2),
    "power_kW": Size("power", "kW", 1e3),
    "power_hp": Size("power", "hp", 745.69987),
    "equivalent_power_kW": Size("equivalent_power", "kW", 1e3),
    "mass_kg": Size("mass", "kg", 1.0),
    "duty_kW": Size("duty", "kW", 1e3),
    "volume_flow_m3_s": Size("volume_flow", "m3/s", 1.0),
    "last_stage_size_parameter_m": Size("last_stage_size_parameter", "m", 1.0),
    "pump_size_gpm_ft05": Size("pump_size", "gpm ft^0.5", 6.30901964e-5 * 0.3048**0.5),
}


class PressureFactor(BaseModel):
    """log10 Fp as a polynomial in log10 barg; or, with `per_barg`, Fp as one in barg / per_barg."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    from_barg: float
    coefficients: tuple[float, float, float]
    per_barg: float = 0.0


class Curve(BaseModel):
    """Purchase cost against size, and the factors that lead to the cost of the installed module."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    name: str
    source: str
    cepci: float  # the price index of its year
    currency: str
    size: str  # what the curve is a function of, with its unit: one of `SIZES`
    range: tuple[float, float] | None = None  # in that unit; outside it a design has a warning
    # "log10" and "ln": log cost as a polynomial in log size. "power": cost, size, exponent.
    form: Literal["log10", "ln", "power"]
    coefficients: tuple[float, ...]
    offset: float = 0.0  # a cost that is added to that
    # Turton's B1 and B2. Without them, a material's number is the whole bare-module factor.
    module: tuple[float, float] | None = None
    materials: dict[str, float]  # the first is the default
    pressure_factors: tuple[PressureFactor, ...] = ()
    rating_barg: float = math.inf  # above it a design has a warning
    stage_exponent: float = 0.0  # on half the number of a turbine's stages
    has_installation: bool = True  # false if its factors lead only to a purchase price

    @property
    def measure(self) -> Size:
        return SIZES[self.size]

    def range_in(self, size: str) -> tuple[float, float] | None:
        """Return the curve's range in the unit of `size`; None if it has none, or for another quantity."""
        if not self.range or SIZES[size].quantity != self.measure.quantity:
            return None
        factor = self.measure.scale / SIZES[size].scale
        return factor * self.range[0], factor * self.range[1]

    @property
    def natural_coefficients(self) -> list[float]:
        """ln cost as a polynomial in ln size."""
        if self.form == "power":
            cost, size, exponent = self.coefficients
            return [math.log(cost) - exponent * math.log(size), exponent]
        base = math.log(10) if self.form == "log10" else 1.0
        return [value * base ** (1 - power) for power, value in enumerate(self.coefficients)]


class CostDataError(MoorcError):
    """A file of moorc/costs/data is faulty."""


@functools.cache
def _files() -> dict[str, dict[str, Any]]:
    files = {}
    for path in sorted(_DATA.glob("*.toml")):
        try:
            files[path.stem] = tomllib.loads(path.read_text("utf-8"))
        except tomllib.TOMLDecodeError as error:
            raise CostDataError(f"{path}: {error}") from None
        for name in (
            files[path.stem].keys() - {"all", "model", "curves"} if path.stem != "cepci" else ()
        ):
            raise CostDataError(
                f"{path}: has [{name}]. Its tables are [all], [model] and [curves.NAME]."
            )
    return files


@functools.cache
def curves() -> dict[str, Curve]:
    found: dict[str, Curve] = {}
    for stem, file in _files().items():
        for name, own in file.get("curves", {}).items():
            place = f"{_DATA / stem}.toml: curves.{name}"
            if name in found:
                raise CostDataError(
                    f"{place} has the name of a curve of {found[name].source}. Choose another."
                )
            keys = file.get("all", {}) | file["curves"].get(own.get("like"), {}) | own
            keys.pop("like", None)
            found[name] = _checked(keys | {"name": name}, place)
    return found


def _checked(keys: dict[str, Any], place: str) -> Curve:
    try:
        curve = Curve.model_validate(keys)
    except ValidationError as error:
        faults = (explain(each, each["loc"], Curve) for each in error.errors())
        raise CostDataError(f"{place}: " + " ".join(map(str, faults))) from None
    if curve.size not in SIZES:
        raise CostDataError(f"{place}.size is unknown. {hint(curve.size, SIZES)}")
    if curve.form == "power" and len(curve.coefficients) != 3:
        raise CostDataError(f"{place}.coefficients must be cost, size and exponent.")
    return curve


def models() -> dict[str, dict[str, str]]:
    """Return, for each cost model, the name of the curve of each kind of equipment."""
    return {
        name: _files()["turton"]["model"] | file["model"]
        for name, file in _files().items()
        if "model" in file
    }


def price_index() -> dict[int, float]:
    return {int(year): index for year, index in _files()["cepci"].items()}
