"""EPW, TMY2, TMY3, PVGIS and NSRDB files, through pvlib's readers."""

import re
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.errors import InputError
from moorc.series.rows import AIR, HUMIDITY, Quantity, Rows
from moorc.series.stamps import ANY_YEAR

# Beyond these, a number is a code for a missing value: EPW's 99.9 and 999, TMY3's -9900.
_AIR_RANGE, _HUMIDITY_RANGE, _PRESSURE_RANGE = (-90.0, 70.0), (0.0, 110.0), (3e4, 1.2e5)


class _Weather(NamedTuple):
    starts: Any
    air: Any  # °C
    humidity: Any  # per cent
    pressure: Any  # Pa
    first_row: int
    note: str = ""


def _in_any_year(month: Any, day: Any, hours: Any) -> Any:
    """NaT on a leap day."""
    dates = {"year": ANY_YEAR, "month": np.asarray(month), "day": np.asarray(day)}
    days = pd.to_datetime(dates, errors="coerce")
    return days + pd.to_timedelta(np.asarray(hours), unit="h")


def _epw(path: Path) -> _Weather:
    from pvlib.iotools import read_epw

    table = read_epw(path)[0].reset_index(drop=True)
    by_hour = table.groupby(["month", "day", "hour"])["hour"]  # an hour may have several rows
    hours = table["hour"] - 1 + by_hour.cumcount() / by_hour.transform("size")
    starts = _in_any_year(table["month"], table["day"], hours)
    return _Weather(
        starts, table["temp_air"], table["relative_humidity"], table["atmospheric_pressure"], 9
    )


def _tmy3(path: Path) -> _Weather:
    from pvlib.iotools import read_tmy3

    table = read_tmy3(path, encoding="utf-8")[0]
    date = table["Date (MM/DD/YYYY)"].str.split("/", expand=True).astype(int)
    hours = table["Time (HH:MM)"].str.split(":").str[0].astype(int) - 1
    starts = _in_any_year(date[0], date[1], hours)
    return _Weather(
        starts, table["temp_air"], table["relative_humidity"], 100 * table["pressure"], 3
    )


def _tmy2(path: Path) -> _Weather:
    from pvlib.iotools import read_tmy2

    table = read_tmy2(str(path))[0]
    starts = _in_any_year(table["month"], table["day"], table["hour"] - 1)
    return _Weather(starts, table["DryBulb"] / 10, table["RHum"], 100 * table["Pressure"], 2)


def _pvgis(path: Path) -> _Weather:
    from pvlib.iotools import read_pvgis_tmy

    text = path.read_text("utf-8")
    table = read_pvgis_tmy(path, pvgis_format="json" if text.startswith("{") else "csv")[0]
    times, first_row = table.index, text.partition("time(UTC)")[0].count("\n") + 2
    starts = _in_any_year(times.month, times.day, times.hour)
    air, humidity, pressure = (
        table[name] for name in ("temp_air", "relative_humidity", "pressure")
    )
    return _Weather(starts, air, humidity, pressure, first_row, "its hours are UTC")


def _nsrdb(path: Path) -> _Weather:
    from pvlib.iotools import read_nsrdb_psm4

    table = read_nsrdb_psm4(path)[0].reindex(columns=["temp_air", "relative_humidity", "pressure"])
    starts = pd.Series(table.index.tz_localize(None))
    return _Weather(
        starts, table["temp_air"], table["relative_humidity"], 100 * table["pressure"], 4
    )


_FORMATS: dict[str, tuple[str, Callable[[Path], _Weather]]] = {
    "EPW": (r"LOCATION,", _epw),
    "TMY3": (r".*\nDate \(MM/DD/YYYY\),", _tmy3),
    "TMY2": (r" \d{5} .{22} .. .{3} [NS] .*\n \d{8}", _tmy2),
    "PVGIS": (r'Latitude \(decimal degrees\)|\{\s*"inputs"', _pvgis),
    "NSRDB": (r"Source,Location ID,", _nsrdb),
}


def read_weather(path: Path, text: str) -> Rows | None:
    """Read a weather file; None if it is in none of these formats."""
    for name, (beginning, read) in _FORMATS.items():
        if re.match(beginning, text):
            return _rows(path, _read(path, text, name, read))
    return None


def _read(path: Path, text: str, name: str, read: Callable[[Path], _Weather]) -> _Weather:
    """pvlib gets a copy in ASCII, since it opens files in the locale's encoding. No name is needed."""
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        copy = Path(scratch, "weather")
        copy.write_text(text, "ascii", errors="replace")
        try:
            return read(copy)
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise InputError(
                f"{path}: begins as {name} weather, but pvlib cannot read it "
                f"({str(error).splitlines()[0][:80]}). Take the file as it was downloaded."
            ) from None


def _within(values: Any, ends: tuple[float, float]) -> Any:
    numbers = pd.to_numeric(np.asarray(values), errors="coerce").astype(float)
    return np.where((numbers >= ends[0]) & (numbers <= ends[1]), numbers, np.nan)


def _rows(path: Path, weather: _Weather) -> Rows:
    starts = weather.starts.to_numpy("datetime64[s]")
    humidity = _within(weather.humidity, _HUMIDITY_RANGE).clip(max=100.0)
    quantities = [Quantity(AIR, "degC", _within(weather.air, _AIR_RANGE), "dry bulb")]
    if not np.isnan(humidity).all():
        quantities.append(Quantity(HUMIDITY, "%", humidity, "relative humidity"))
    pressures = _within(weather.pressure, _PRESSURE_RANGE)
    notes = [weather.note, "29 February is left out" if np.isnat(starts).any() else ""]
    rows = Rows(
        path,
        weather.first_row + np.arange(len(starts)),
        quantities,
        starts,
        notes=tuple(filter(None, notes)),
        air_pressure=None if np.isnan(pressures).all() else float(np.nanmean(pressures)),
    )
    return rows.of(~np.isnat(starts))
