"""How a year's file is to be read, and what it holds before it is put on the hours of a year."""

import json
from datetime import tzinfo
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from moorc.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
HOURS = 8760
HOUR, DAY = np.timedelta64(3600, "s"), np.timedelta64(86400, "s")
ANY_YEAR = 1900  # pandas's for dates without one; it has no leap day
WEATHER, SOURCE, PRICES = ROLES = ("weather", "source", "prices")
# The quantities, by the keys of the conditions that they set.
AIR, WET_BULB, HUMIDITY = "sink.temperature", "sink.wet_bulb", "sink.relative_humidity"
SOURCE_TEMPERATURE, SOURCE_FLOW, PRICE = "source.temperature", "source.flow", "price"
DEW_POINT = "dew point"
MOST_LISTED = 24  # lines that a message offers
_BEFORE_THE_LINES = " Under [year], write"
OWN_CURRENCY = "¤"  # of a price in cents, which are those of the study


class FileOptions(NamedTuple):
    """A file's own keys, those of `[year]`, and what the plant needs of it."""

    role: str
    path: Path
    written: str = "{}"  # its table in the study, as JSON
    zone: tzinfo | None = None
    time_format: str | None = None
    hold: bool = False
    where: tuple[tuple[str, Any], ...] = ()
    site_zone: tzinfo | None = None
    time_columns: tuple[str, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()  # a quantity, and its heading
    date_order: str | None = None
    stamps: str | None = None
    calendar_year: int | None = None
    longest_gap: float = 12.0  # hours
    repeat: bool = False
    sources: tuple[str, ...] = ("",)  # their names
    needs_humidity: bool = False

    @property
    def name(self) -> str:
        """The file's name in the study. A run folder's copy has another."""
        return Path(json.loads(self.written)["file"]).name

    def line(self, **keys: Any) -> str:
        """Return the line of `[year]` that names this file, with further keys."""
        return f"{self.role} = {as_toml(json.loads(self.written) | keys)}"

    @property
    def format_line(self) -> str:
        return self.line(time_format=self.time_format or "%d.%m.%Y %H:%M") + "  # mended to suit it"

    def where_lines(self, column: str, cells: Any) -> list[str]:
        texts = (str(each).removesuffix(".0") for each in cells.dropna().unique()[:MOST_LISTED])
        return [self.line(where=dict(self.where) | {column: each}) for each in texts]

    def refusal(self, words: str, *lines: str, row: Any = None) -> InputError:
        """Return an error that names the file, and ends in the lines of TOML that would settle it."""
        mend = _BEFORE_THE_LINES + (" what is true:" if lines[1:] else ":") if lines else ""
        place = self.path if row is None else f"{self.path}, row {row}"
        return InputError("\n    ".join([f"{place}: {words}{mend}", *lines]))


def without_lines(refusal: InputError) -> str:
    """Return the words of a `FileOptions.refusal`, for a table that is not named under `[year]`."""
    return str(refusal).partition(_BEFORE_THE_LINES)[0]


def as_toml(value: Any) -> str:
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    names = (name if name.isidentifier() and name.isascii() else as_toml(name) for name in value)
    return "{ " + ", ".join(map("{} = {}".format, names, map(as_toml, value.values()))) + " }"


class Trace(NamedTuple):
    """One quantity of a file."""

    key: str
    unit: str  # as a study would write it; of a price, its currency or nothing
    heading: str
    rows: Any  # as a spreadsheet numbers them
    values: Floats  # NaN where it is missing
    is_empty: Any  # and not a word or a code, so that a value which is held goes on
    starts: Any  # of a table of hours, any that rise

    def of(self, chosen: Any) -> "Trace":
        return Trace._make([*self[:3], *(each[chosen] for each in self[3:])])


class YearTable(NamedTuple):
    options: FileOptions
    traces: list[Trace]
    notes: list[str]  # of what is filled, left out or assumed. Each step of reading adds its own.
    offset: float | None = None  # hours from UTC to its standard time, if it states them
    site_offset: float | None = None  # likewise, of the site's
    sun_offset: float | None = None  # by its longitude
    labels: Any = None  # the columns that may tell rows of one time apart
    durations: Floats | None = None  # in hours, in place of times
    air_pressure: float | None = None  # the mean, in Pa

    @property
    def is_dated(self) -> bool:
        return self.durations is None
