"""What is known of each pure fluid without importing CoolProp. SI units."""

import csv
import functools
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, field_validator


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

    @field_validator("aliases", mode="before")
    @classmethod
    def _split(cls, text: Any) -> Any:
        return text.split("|")


@functools.cache
def catalogue() -> dict[str, Entry]:
    with Path(__file__).with_suffix(".csv").open(newline="", encoding="utf-8") as file:
        rows = [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(file)]
    return {row["name"]: Entry.model_validate(row) for row in rows}
