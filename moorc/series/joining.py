"""Reading the files of a year, and joining them: on one clock, and weekday by weekday."""

from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd

from moorc.files.formats import WORKBOOK, what_it_is
from moorc.files.text import read_text
from moorc.series.columns import names_the_air
from moorc.series.hours import FileYear, on_the_hours, spread_over_the_year
from moorc.series.plain_tables import read_plain_table
from moorc.series.rows import (
    AIR,
    DEW_POINT,
    HOURS,
    HUMIDITY,
    PRICE,
    WEATHER,
    FileOptions,
    YearTable,
)
from moorc.series.timeline import has_clocks, in_order, standard_offset
from moorc.series.weather_files import read_weather
from moorc.units import CELSIUS
from moorc.units.quantities import convert_array

_CLEAR_PATTERN = 6.0  # standard errors from the lowest weekday to the highest
_AIR_RANGE = (-90.0, 70.0)  # °C


def joined(files: tuple[FileOptions, ...]) -> tuple[list[YearTable], pd.DataFrame]:
    """Return the files' tables, and the levels of all their quantities in each hour of the calendar."""
    tables = list(map(_with_humidity, _on_one_clock(list(map(_read, files)))))
    years = [(on_the_hours if each.is_dated else spread_over_the_year)(each) for each in tables]
    _match_weekdays(tables, years)
    levels = pd.DataFrame({"hour": np.arange(HOURS), "share": 1.0, "restarts": 0.0})
    for table, year in zip(tables, years, strict=True):
        for key in (each.key for each in table.traces if each.key in levels):
            raise table.options.refusal(f"has {key}, and so has another file. Keep one.")
        levels["own"], own = year.hours[levels["hour"]], year.levels.rename(columns={"hour": "own"})
        levels = levels.merge(own, on="own", suffixes=("", " own"))
        levels["share"] *= levels.pop("share own")
        levels["restarts"] += levels.pop("restarts own")
        if PRICE in own and not np.average(levels[PRICE], weights=levels["share"]) > 0:
            raise table.options.refusal("its mean price is not above zero. Is it the right column?")
    return tables, levels


def _read(options: FileOptions) -> YearTable:
    is_text = options.role == WEATHER and what_it_is(options.path) != WORKBOOK
    weather = read_weather(options, read_text(options.path)) if is_text else None
    return weather or read_plain_table(options)


def _on_one_clock(tables: list[YearTable]) -> list[YearTable]:
    """Put the traces in order on the site's standard time. A file that states no zone is on the site's."""
    for place, table in enumerate(tables):
        if zone := table.is_dated and table.options.zone:
            offset = standard_offset(zone, table)
            site = table.site_offset if offset == table.offset else None
            tables[place] = table._replace(offset=offset, site_offset=site)
    clocked = list(filter(has_clocks, tables))
    unzoned = " and ".join(each.options.name for each in clocked if each.offset is None)
    # The site's zone is the study's; else one that a file gives as local; else any, if all have one.
    zones = [standard_offset(zone, each) for each in clocked if (zone := each.options.site_zone)]
    zones += [each.site_offset for each in tables if each.site_offset is not None]
    for table in (each for each in tables if each.is_dated):
        own, shift = table.offset if has_clocks(table) else None, 0.0
        if own is not None:
            site = zones[0] if zones else table.sun_offset if unzoned else clocked[0].offset
            if site is None:
                raise table.options.refusal(
                    f"its times are {_in_words(own)}, and those of {unzoned} are in no stated zone.",
                    'time_zone = "Europe/Berlin"  # or whichever is the site\'s',
                    f'time_zone = "{_in_words(own)}"  # if all are alike',
                )
            if shift := site - own:
                table.notes.append(
                    f"its times are moved from {_in_words(own)} to {_in_words(site)}"
                )
            elif not zones and not own:
                table.notes.append("its hours are UTC; year.time_zone gives the site's")
        elif zones and has_clocks(table):
            table.notes.append(
                f"it states no zone, and is taken as the site's, {_in_words(zones[0])}"
            )
        table.traces[:] = [in_order(table, each, shift) for each in table.traces]
    return tables


def _in_words(offset: float) -> str:
    return timezone(timedelta(hours=offset)).tzname(None)


def _with_humidity(table: YearTable) -> YearTable:
    """Refuse air that cannot be. Turn a dew point into the relative humidity of its rows."""
    by_key, options = {each.key: each for each in table.traces}, table.options
    air, dew = by_key.get(AIR), by_key.pop(DEW_POINT, None)
    if dew and not air:
        raise options.refusal("has no dry bulb. Name it as year.columns.air_temperature.")
    if not air or not (dew or names_the_air(air.heading)):
        return table
    dry = _in_celsius(options, air.values, air.unit)
    for row in air.rows[(dry < _AIR_RANGE[0]) | (dry > _AIR_RANGE[1])][:1]:
        words = f'"{air.heading}" is no temperature that air has. Is it in {air.unit}?'
        raise options.refusal(words, row=row)
    if dew:
        dry = dry[(np.searchsorted(air.starts, dew.starts, "right") - 1).clip(min=0)]
        saturation = _vapour_pressure(
            _in_celsius(options, dew.values, dew.unit)
        ) / _vapour_pressure(dry)
        by_key[HUMIDITY] = dew._replace(key=HUMIDITY, unit="%", values=100 * saturation.clip(max=1))
    return table._replace(traces=list(by_key.values()))


def _vapour_pressure(celsius: Any) -> Any:
    """Return it over water, in Pa, by Magnus's formula (Alduchov and Eskridge 1996)."""
    return 610.94 * np.exp(17.625 * celsius / (243.04 + celsius))


def _in_celsius(options: FileOptions, values: Any, unit: str) -> Any:
    try:
        return convert_array(values, unit, CELSIUS)
    except ValueError:
        raise options.refusal(
            f'"{unit}" is no unit of temperature. Give degC, degF or K.'
        ) from None


def _match_weekdays(tables: list[YearTable], years: list[FileYear]) -> None:
    """Where a log and prices have weekly patterns, move one's days to the nearest of the other's weekday."""
    weekly = [each for each in zip(tables, years, strict=True) if _is_weekly(*each)]
    if len(weekly) < 2:
        return
    if np.array_equal(years[0].times, weekly[1][1].times):  # the weather's year keeps its dates
        weekly.reverse()
    (kept, kept_year), (moved, year) = weekly
    days, differs = np.arange(365), _weekdays(year) != _weekdays(kept_year)[:, None]
    if differs.diagonal().any():
        nearest = (abs(days - days[:, None]) + 365 * differs).argmin(axis=1)
        year.hours[:] = year.hours.reshape(365, 24)[nearest].ravel()
        moved.notes.append(f"its days are moved to fall on the weekdays of {kept.options.name}")


def _weekdays(year: FileYear) -> Any:
    return pd.DatetimeIndex(year.times[12::24]).day_of_week.to_numpy()


def _is_weekly(table: YearTable, year: FileYear) -> bool:
    if table.options.role == WEATHER or not table.is_dated or year.times[0] < np.datetime64("1970"):
        return False
    for trace in table.traces:
        hourly = np.bincount(year.levels["hour"], year.levels["share"] * year.levels[trace.key])
        daily = pd.Series(hourly[year.hours].reshape(365, 24).mean(axis=1))
        beside_its_week = (daily - daily.rolling(7, center=True).mean()).round(9)
        by_weekday = beside_its_week.groupby(_weekdays(year))
        if np.ptp(by_weekday.mean()) > _CLEAR_PATTERN * by_weekday.sem().mean():
            return True
    return False
