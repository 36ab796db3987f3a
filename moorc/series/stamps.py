"""The time of each row of a table, however its dates are written."""

import calendar
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.errors import InputError
from moorc.files.spelling import plain
from moorc.series.rows import Options

ANY_YEAR = 2001  # for dates without one; it has no leap day
_DATE = (
    r"^(?:(?P<first>\d{1,4})(?P<mark>[-./])(?P<second>\d{1,2})(?:(?P=mark)(?P<third>\d{1,4}))?"
    r"|(?P<compact>(?:19|20)\d{6}))"
)
_CLOCK = (
    r"(?P<hour>\d{1,2})[:h.]?(?P<minute>\d\d)?(?::?(?P<seconds>\d\d(?:\.\d+)?))?"
    r"(?:\s*(?P<half>[AaPp])\.?[Mm])?(?P<zone>[+-]\d\d:?\d\d$)?"
)
_STAMP = rf"{_DATE}(?:[ T:,_]*{_CLOCK})?"
_LOOKS_LIKE_A_DATE = re.compile(
    r"\d{1,4}([-./])\d{1,2}\1\d{1,4}|(19|20)\d\d[-/]\d\d?$|\d\d?[./](19|20)\d\d$"
)
_MONTH_NAME = re.compile(r"(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b")
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr)}
_PARTS = {
    "year": ("year", "jahr"),
    "month": ("month", "monat"),
    "day": ("day", "tag"),
    "hour": ("hour", "stunde", "hour_ending", "he", "hour_of_year"),
    "minute": ("minute",),
}
TIME_WORDS = re.compile(
    r"(^|_)(date|datum|datetime|time|timestamp|zeit|zeitstempel|uhrzeit|mtu|start|anfang|period|"
    r"year|jahr|month|monat|hour|stunde|utc|first_column)(_|$)"
)
_AT_THE_END = re.compile(r"(^|_)(end|ending|ende|bis|he)(_|$)")
_SPREADSHEET_DAYS, _UNIX_SECONDS = (20_000, 80_000), (5e8, 5e9)


class Stamps(NamedTuple):
    times: Any  # NaT for a row that has none
    are_ends: bool
    columns: list[str]  # that they were read from


def read_stamps(
    path: Path, cells: pd.DataFrame, options: Options, named: str | None
) -> Stamps | None:
    """Return the time of each row; None if no column holds a time."""
    dates = [name for name in ([named] if named else cells) if _holds_dates(name, cells[name])]
    parts = {part: name for name in cells for part, words in _PARTS.items() if plain(name) in words}
    clocks = [
        name for name in cells if re.match(r"\d\d?:\d\d|\d\d ?- ?\d\d$", _sample(cells[name]))
    ]
    if dates:
        times, has_midnight = _of_dates(path, cells[dates[0]], options)
        hours = [name for name in clocks[:1] or [parts.get("hour")] if name]
        if hours and (times == times.dt.normalize())[times.notna()].all():
            clock, has_midnight = _of_clocks(cells[hours[0]])
            times += clock
        else:
            hours = []
        used = [dates[0], *hours]
    elif "month" in parts or "hour" in parts or clocks:
        times, has_midnight = _of_parts(cells, parts, clocks)
        used = [*parts.values(), *clocks[:1]]
    else:
        return None
    are_ends = has_midnight or bool(_AT_THE_END.search(plain(used[-1])))
    return Stamps(
        times.dt.round("s").to_numpy("datetime64[s]"),
        are_ends,
        [*used, *dates, *clocks, *parts.values()],
    )


def _sample(cells: pd.Series) -> str:
    """Return a cell from the middle of a column, since the first may be a unit and the last a total."""
    present = cells.dropna()
    return str(present.iloc[len(present) // 2]) if len(present) else ""


def _holds_dates(name: str, cells: pd.Series) -> bool:
    sample = _sample(cells)
    if _LOOKS_LIKE_A_DATE.match(sample) or (
        _MONTH_NAME.search(sample) and re.search(r"\d", sample)
    ):
        return True
    if not TIME_WORDS.search(plain(name)):
        return False
    return bool(re.match(r"(19|20)\d{6}", sample)) or _is_within(
        sample, _SPREADSHEET_DAYS, _UNIX_SECONDS
    )


def _is_within(text: str, *ranges: tuple[float, float]) -> bool:
    number = pd.to_numeric(text.replace(",", "."), errors="coerce")
    return any(low < number < high for low, high in ranges)


def _of_dates(path: Path, cells: pd.Series, options: Options) -> tuple[pd.Series, bool]:
    """And whether a day ends at 24:00."""
    texts, sample = cells.fillna("").astype(str).str.strip(), _sample(cells)
    if _is_within(sample, _SPREADSHEET_DAYS, _UNIX_SECONDS):
        numbers = pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
        if _is_within(sample, _UNIX_SECONDS):
            return pd.to_datetime(numbers, unit="s", errors="coerce"), False
        return pd.to_datetime(numbers, unit="D", origin="1899-12-30", errors="coerce").dt.round(
            "min"
        ), False
    if _MONTH_NAME.search(sample):
        is_a_month = texts.str.fullmatch(r"[A-Za-z]+[ -]\d\d")  # as a spreadsheet writes Jan-23
        texts = texts.where(~is_a_month, "1 " + texts)
        return pd.to_datetime(
            texts, format="mixed", dayfirst=True, errors="coerce", utc=True
        ).dt.tz_localize(None), False
    found = texts.str.extract(_STAMP)
    clock, has_midnight = _clock_of(found)
    return _days_of(path, found, options) + clock - _beyond_standard_time(
        found["zone"]
    ), has_midnight


def _days_of(path: Path, found: pd.DataFrame, options: Options) -> pd.Series:
    if found["compact"].notna().any():
        return pd.to_datetime(found["compact"], format="%Y%m%d", errors="coerce")
    first, second, third = (pd.to_numeric(found[name]) for name in ("first", "second", "third"))
    if (first > 31).any():
        year, month, day = first, second, third.fillna(1)
    elif third.isna().all():
        raise InputError(f"{path}: has dates without a day or a year. Write them as 2023-01-31.")
    else:
        year = third.where(third > 100, 2000 + third)
        is_day_first = _is_day_first(path, found, first, second, options)
        day, month = (first, second) if is_day_first else (second, first)
    return pd.to_datetime({"year": year, "month": month, "day": day}, errors="coerce")


def _is_day_first(
    path: Path, found: pd.DataFrame, first: pd.Series, second: pd.Series, options: Options
) -> bool:
    if (first > 12).any() != (second > 12).any():
        return bool((first > 12).any())
    if (first > 12).any():
        rows = " and ".join(str((each > 12).idxmax()) for each in (first, second))
        raise InputError(
            f"{path}, rows {rows}: have day and month in different orders. Write all as 2023-01-31."
        )
    if options.date_order or (found["mark"].dropna() == ".").all():
        return options.date_order != "month_first"
    row = (first != second).fillna(False).idxmax()
    date = "/".join(found.loc[row, ["first", "second", "third"]].astype(str))
    raise InputError(
        f'{path}, row {row}: "{date}" could have its day or its month first. '
        'Give year.date_order = "day_first" or "month_first".'
    )


def _clock_of(found: pd.DataFrame) -> tuple[pd.Series, bool]:
    hour, minute, seconds = (
        pd.to_numeric(found[name]).fillna(0) for name in ("hour", "minute", "seconds")
    )
    half = found["half"].str.lower()
    hour = hour.where(half.isna(), hour % 12 + 12 * (half == "p"))
    clock = pd.to_timedelta(3600 * hour + 60 * minute + seconds, unit="s")
    return clock.where((hour <= 25) & (minute < 60)), bool((hour >= 24).any())


def _beyond_standard_time(zones: pd.Series) -> Any:
    """What summer time adds, where the stamps name their offsets."""
    parts = zones.str.extract(r"([+-])(\d\d):?(\d\d)")
    minutes = (60 * pd.to_numeric(parts[1]) + pd.to_numeric(parts[2])) * np.where(
        parts[0] == "-", -1, 1
    )
    if minutes.nunique() != 2:  # more are the ends of intervals, as in 00:00-01:00
        return pd.Timedelta(0)
    return pd.to_timedelta((minutes - minutes.min()).fillna(0), unit="min")


def _of_clocks(cells: pd.Series) -> tuple[pd.Series, bool]:
    found = cells.fillna("").astype(str).str.removesuffix(".0").str.extract("^" + _CLOCK)
    clock, has_midnight = _clock_of(found)
    return clock.where(found["hour"].notna()), has_midnight


def _of_parts(
    cells: pd.DataFrame, parts: dict[str, str], clocks: list[str]
) -> tuple[pd.Series, bool]:
    """Columns for the month, the day, the hour and so on; or hours that count on through the year."""

    def numbers(part: str, otherwise: float) -> pd.Series:
        if part not in parts:
            return pd.Series(otherwise, cells.index)
        names = cells[parts[part]].astype(str).str[:3].str.lower().map(_MONTHS)
        return pd.to_numeric(cells[parts[part]], errors="coerce").fillna(names.astype(float))

    dates = {
        "year": numbers("year", ANY_YEAR),
        "month": numbers("month", 1),
        "day": numbers("day", 1),
    }
    days = pd.to_datetime(dates, errors="coerce")
    if clocks:
        clock, has_midnight = _of_clocks(cells[clocks[0]])
        return days + clock, has_midnight
    hours = numbers("hour", 0)
    clock = pd.to_timedelta(60 * hours + numbers("minute", 0), unit="min")
    return days + clock, bool(hours.min() == 1 and hours.max() % 24 == 0)
