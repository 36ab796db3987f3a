"""What real plants and modules have cost, and how far the market model scatters about that."""

import csv
import functools
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

PRICE_YEAR = 2023


class Spreads(NamedTuple):
    """The factors, either way, within which four real prices in five lie."""

    module: float
    site: float
    quote: float


# The first two are measured by `moorc validate prices`. The last is a judgement.
BAND = Spreads(module=1.7, site=2.4, quote=1.1)


class RealPlant(BaseModel):
    model_config = ConfigDict(frozen=True, extra="ignore")
    key: str
    name: str
    scope: Literal["module", "installed"]
    power_kW: float
    power_basis: Literal["gross", "net"]  # a nameplate counts as gross
    usd_per_kW: float  # of `PRICE_YEAR`, without wells


@functools.cache
def real_plants() -> tuple[RealPlant, ...]:
    path = Path(__file__).with_name("data") / "real_plants.csv"
    with path.open(newline="", encoding="utf-8") as file:
        return tuple(map(RealPlant.model_validate, csv.DictReader(file)))
