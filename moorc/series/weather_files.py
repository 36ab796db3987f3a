"""EPW, TMY2, TMY3, PVGIS and NSRDB files, through pvlib's readers."""

import re
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.series.rows import AIR, DEW_POINT, HOUR, HUMIDITY, FileOptions, Trace, YearTable

# Each quantity's words, unit and range. Beyond that, a number is a code for a missing value, as 99.9.
_COLUMNS = {
    AIR: ("temp_air", "dry bulb", "degC", -90.0, 70.0),
    HUMIDITY: ("relative_humidity", "relative humidity", "%", 0.0, 110.0),
    DEW_POINT: ("temp_dew", "dew point", "degC", -90.0, 70.0),
}


class _Weather(NamedTuple):
    table: pd.DataFrame  # by the start of each step, under pvlib's names, with its pressure in mbar
    first_row: int
    offset: float
    site_offset: float | None
    sun_offset: float | None = None


def _epw(path: Path, reader: Any) -> _Weather:
    table, site = reader.read_epw(path)
    by_hour = table.groupby(level=0)["hour"]  # an hour may have several rows
    table.index += HOUR * (by_hour.cumcount() / by_hour.transform("size")).to_numpy()
    table["pressure"] = table["atmospheric_pressure"] / 100
    return _Weather(table, 9, site["TZ"], site["TZ"])


def _tmy3(path: Path, reader: Any) -> _Weather:
    """pvlib's own index moves the last hour of a leap year's February into March."""
    table, site = reader.read_tmy3(path, encoding="utf-8")
    days = pd.to_datetime(table["Date (MM/DD/YYYY)"], format="%m/%d/%Y")
    table.index = days + pd.to_timedelta(table["Time (HH:MM)"] + ":00") - HOUR
    return _Weather(table, 3, site["TZ"], site["TZ"])


def _tmy2(path: Path, reader: Any) -> _Weather:
    table, site = reader.read_tmy2(str(path))
    table = table.rename(columns={"RHum": "relative_humidity", "Pressure": "pressure"})
    return _Weather(table.assign(temp_air=table["DryBulb"] / 10), 2, site["TZ"], site["TZ"])


def _pvgis(path: Path, reader: Any) -> _Weather:
    text = path.read_text("utf-8")
    table = reader.read_pvgis_tmy(path, pvgis_format="json" if text.startswith("{") else "csv")[0]
    table["pressure"] /= 100
    by_the_sun = round(float(re.findall(r"(?i)longitude\D*?(-?[\d.]+)", text)[0]) / 15)
    return _Weather(table, text.partition("time(UTC)")[0].count("\n") + 2, 0, None, by_the_sun)


def _nsrdb(path: Path, reader: Any) -> _Weather:
    table, site = reader.read_nsrdb_psm4(path)
    return _Weather(table, 4, site["Time Zone"], site["Local Time Zone"])


_FORMATS: dict[str, tuple[str, Callable[[Path, Any], _Weather]]] = {
    "EPW": (r"LOCATION,", _epw),
    "TMY3": (r".*\nDate \(MM/DD/YYYY\),", _tmy3),
    "TMY2": (r" \d{5} .{22} .. .{3} [NS] .*\n \d{8}", _tmy2),
    "PVGIS": (r'Latitude \(decimal degrees\)|\{\s*"inputs"', _pvgis),
    "NSRDB": (r"Source,Location ID,.*Local Time Zone", _nsrdb),
}


def read_weather(options: FileOptions, text: str) -> YearTable | None:
    """Read a weather file; None if it is in none of these formats."""
    for name, (beginning, read) in _FORMATS.items():
        if re.match(beginning, text):
            from pvlib import iotools  # which is slow to import

            # pvlib gets a copy in ASCII, since it opens files in the locale's encoding.
            with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
                (copy := Path(scratch, "weather")).write_text(text, "ascii", errors="replace")
                try:
                    return _table(options._replace(stamps="start"), read(copy, iotools))
                except (ValueError, LookupError, TypeError, AttributeError) as error:
                    raise options.refusal(
                        f"begins as {name} weather, but pvlib cannot read it "
                        f"({str(error).splitlines()[0][:80]}). Take the file as it was downloaded."
                    ) from None
    return None


def _table(options: FileOptions, weather: _Weather) -> YearTable:
    def within(name: str, low: float, high: float) -> Any:
        numbers = pd.to_numeric(weather.table.reindex(columns=[name])[name], errors="coerce")
        return numbers.where(numbers.between(low, high)).to_numpy(float)

    starts = pd.DatetimeIndex(weather.table.index).tz_localize(None).to_numpy("datetime64[s]")
    rows, traces = weather.first_row + np.arange(len(starts)), list[Trace]()
    for key, (name, words, unit, low, high) in _COLUMNS.items():
        values = within(name, low, high).clip(max=100.0)
        is_needless = key == DEW_POINT and (len(traces) > 1 or not options.needs_humidity)
        if key == AIR or not (is_needless or np.isnan(values).all()):
            traces.append(Trace(key, unit, words, rows, values, np.zeros(len(rows), bool), starts))
    pressures = 100 * within("pressure", 300, 1200)
    pressure = None if np.isnan(pressures).all() else float(np.nanmean(pressures))
    return YearTable(options, traces, [], *weather[2:], air_pressure=pressure)
