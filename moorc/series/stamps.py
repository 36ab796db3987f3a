"""The time of each row of a table, and the zone that the table states."""

import functools
import re
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.files.spelling import plain
from moorc.series.columns import matching
from moorc.series.rows import ANY_YEAR, DAY, HOUR, FileOptions
from moorc.spreadsheets.sheet import without_unit

_DATE_AND_CLOCK = re.compile(
    r"(?m)^(\d{8}|\d{1,4}[-./]\d\d?(?:[-./]\d{1,4})?(?!\d)|.*?(?= \d\d?:\d\d|$))[ T:,_]*(.*)$"
)
_CLOCK = (
    r"^(?P<hour>\d{1,2})[:h.]?(?P<minute>\d\d)?(?::?(?P<second>\d\d(?:\.\d+)?))?\s*(?P<half>[AaPp](?=\.?[Mm]))?"
    r"[.Mm ]*(?P<utc>Z|UTC|GMT)?(?:(?P<east>[+-](?:0\d|1[0-4])):?(?P<minutes_east>\d\d)?(?:$| ))?"
)
_A_DATE = re.compile(
    r"(?i)\d{1,4}([-./])\d\d?\1\d|^(19|20)\d\d[-/]\d\d?$|^\d\d?[./](19|20)\d\d$|"
    r"(?=.*\d).*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b"
)
_COMPACT = re.compile(r"(19|20)\d\d[01]\d[0-3]\d(?!\d{5}$)")
_A_CLOCK = re.compile(r"\d\d?:\d\d|\d\d\s?-\s?\d\d$|\d\d? ?[AP]M$")
_A_COUNT = re.compile(r"[A-Z]?(\d+)[A-Z]?")  # H1, and 3A and 3B for the hour that comes twice
_ZONE = re.compile(r"(?i:UTC|GMT)(?:\s?([+-]\d\d?)(?::?(\d\d))?)?|(?<![A-Z])(CET)")
_PARTS = {
    "year": "year|jahr",
    "month": "month|monat|mo",
    "day": "day|tag|dy",
    "hour": r"(.*_)?(hour|stunde|hr|he)(_ending|_of_year)?",
    "minute": "minute",
    "period": r"(.*_)?(period|interval)",
}
TIME_WORDS = re.compile(
    r"(^|_)(date|datum|datetime|time|timestamp|zeit|zeitstempel|uhrzeit|mtu|start|anfang|period|"
    r"year|jahr|month|monat|hour|stunde|utc|first_column)(_|$)"
)
_MARKS = {"end": "end|ending|ende|bis|he", "start": "start|beginning|anfang|von"}
# A spreadsheet's days, and Unix time: the least and the most, and the start that they count from.
_COUNTS = {"D": (2e4, 8e4, "1899-12-30"), "s": (5e8, 5e9, "unix"), "ms": (5e11, 5e12, "unix")}


class Stamps(NamedTuple):
    times: Any  # NaT for a row that has none
    east: Any  # hours from UTC, of each or of all; or NaN
    marks: str | None = None  # "start" or "end" of its step, if the table shows which


def read_stamps(options: FileOptions, cells: pd.DataFrame) -> tuple[Stamps | None, list[str]]:
    """Return the rows' times, if they have any; and the columns that hold times."""
    found = [matching(list(cells), each)[:1] for each in options.time_columns]
    named = [name for (name,) in found] if all(found) else []  # else they are another file's
    samples = {name: _sample(cells[name]) for name in (named if named[1:] else [*named, *cells])}
    dates = [name for name, sample in samples.items() if _holds_dates(name, sample, name in named)]
    clocks = [name for name, sample in samples.items() if _holds_clocks(name, sample)]
    parts = {part: name for name in samples if (part := _part_in(name)) and name not in dates}
    if named[1:] and len(parts) + len(dates) < len(named):
        order = ("hour", "period") if dates else _PARTS
        parts = dict(zip(order, (name for name in named if name not in dates), strict=False))
    counted = {part: name for part, name in parts.items() if _A_COUNT.fullmatch(samples[name])}
    used = [*dict.fromkeys([*dates, *named, *clocks, *(counted if dates else parts).values()])]
    if options.time_format:
        names = named or dates[:1] + clocks[:1] or list(cells.columns[:1])
        return _by_format(options, cells[names]), [*dict.fromkeys(names + used)]
    if not (dates or clocks or parts.keys() & {"month", "hour"}):
        return None, []
    stamps = _of_all_dates(options, cells, dates, used) if dates else _of_parts(cells, parts)
    if (stamps.times > stamps.times.astype("datetime64[D]")).any():
        return stamps, used
    if clocks:
        return _with_clocks(stamps, _texts(cells[clocks[0]]), clocks[0]), used
    return _with_counts(stamps, cells, counted), used


def _texts(cells: pd.Series) -> pd.Series:
    if pd.api.types.infer_dtype(cells) == "string":
        return cells.fillna("")
    return cells.map(without_unit).astype(object).fillna("").astype(str).str.removesuffix(".0")


def _sample(cells: pd.Series) -> str:
    """Return a cell from the middle of a column, since the first may be a unit and the last a total."""
    present = cells.dropna()
    return "".join(_texts(present.iloc[len(present) // 2 :][:1]))


def _part_in(heading: str) -> str | None:
    return next((part for part in _PARTS if re.fullmatch(_PARTS[part], plain(heading))), None)


def _holds_dates(heading: str, sample: str, is_named: bool) -> bool:
    is_a_number_of_time = _COMPACT.match(sample) or _unit_of_count(sample)
    is_said_to = is_named or TIME_WORDS.search(plain(heading))
    return bool(_A_DATE.search(sample) or (is_said_to and is_a_number_of_time))


def _holds_clocks(heading: str, sample: str) -> bool:
    """A spreadsheet's clock is a fraction of a day."""
    is_a_number = TIME_WORDS.search(plain(heading)) and re.fullmatch(r"0[.,]\d+|0\d{3}", sample)
    return bool(_A_CLOCK.match(sample) or is_a_number)


def _unit_of_count(sample: str) -> str | None:
    number = pd.to_numeric(sample.replace(",", "."), errors="coerce")
    units = [unit for unit, (low, high, _) in _COUNTS.items() if low < number < high]
    return units[0] if units and not _COMPACT.match(sample) else None


def _east_in(heading: str) -> float:
    if not (zone := _ZONE.search(heading.replace("−", "-"))):
        return np.nan
    hours = float(zone[1] or bool(zone[3]))
    return float(hours + np.copysign(float(zone[2] or 0) / 60, hours))


def _of_all_dates(
    options: FileOptions, cells: pd.DataFrame, dates: list[str], used: list[str]
) -> Stamps:
    """Read the first column of dates. One of UTC beside one of local time gives each row's offset."""
    first = _of_dates(options, cells[dates[0]])
    for name in dates[1:]:
        is_beside_utc = (_east_in(name) == 0) != (_east_in(dates[0]) == 0)
        has_values_between = {*cells.loc[:, dates[0] : name]} - {*used} and name != cells.columns[
            -1
        ]
        if not (is_beside_utc or has_values_between):
            continue
        other = _of_dates(options, cells[name])
        utc, local = (other, first) if _east_in(name) == 0 else (first, other)
        east = pd.Series((local.times - utc.times) / HOUR)
        if is_beside_utc and "end" not in (utc.marks, local.marks) and east.nunique() in (1, 2):
            return local._replace(east=east.to_numpy())
        if has_values_between and east.nunique() > 4 and not options.time_columns:
            raise options.refusal(
                f'has other times under "{name}" than under "{dates[0]}". Export all values at the same times, '
                "or as a long table of tags. If the first are those of all values, name them as columns.time."
            )
    return first


def _of_dates(options: FileOptions, cells: pd.Series) -> Stamps:
    if unit := _unit_of_count(_sample(cells)):
        numbers = pd.to_numeric(_texts(cells).str.replace(",", "."), errors="coerce")
        low, high, origin = _COUNTS[unit]
        times = pd.to_datetime(numbers.where(numbers.between(low, high)), unit=unit, origin=origin)
        east = _east_in(str(cells.name)) if unit == "D" else 0.0
        return Stamps(times.dt.round("s").to_numpy("datetime64[s]"), east)
    # A long log has few distinct dates and clocks, and each is parsed once.
    lines = "\n".join(_texts(cells).str.replace("\n", " ").tolist())
    split = pd.DataFrame(_DATE_AND_CLOCK.findall(lines), cells.index, dtype=object)
    days = _days(options, split[0].drop_duplicates())[pd.factorize(split[0])[0]]
    if np.isnat(days).all():  # the year follows the clock, or there is none
        texts = _texts(cells) + ("" if re.search(r"\d{4}", _sample(cells)) else f" {ANY_YEAR}")
        times = pd.to_datetime(texts, format="mixed", errors="coerce", utc=True).dt.tz_localize(
            None
        )
        return Stamps(times.to_numpy("datetime64[s]"), _east_in(_sample(cells)))
    return _with_clocks(Stamps(days, np.nan), split[1].replace("", "0"), str(cells.name))


def _days(options: FileOptions, dates: pd.Series) -> Any:
    found = dates.str.extract(r"(?<![\d./-])(\d\d?)([-./])(\d\d?)\2\d")
    rows = [
        (pd.to_numeric(found[each]) > 12).replace(False, None).first_valid_index()
        for each in (0, 2)
    ]
    if all(rows):
        words = f"its rows {rows[0]} and {rows[1]} have day and month in different orders."
        raise options.refusal(f"{words} Write all as 2023-01-31.")
    has_points, row = (found[1] == ".").any(), found[1].first_valid_index()
    if row and not (any(rows) or options.date_order or has_points):
        lines = ('date_order = "day_first"', 'date_order = "month_first"')
        words = f'"{dates[row]}" could have its day or its month first.'
        raise options.refusal(words, *lines, row=row)
    is_day_first = bool(rows[0]) if any(rows) else options.date_order != "month_first"
    is_a_month = dates.str.fullmatch(r"[A-Za-z]+[ -]\d\d|\d\d?[./]\d{4}")  # as Jan-23
    dates = dates.mask(is_a_month, "1 " + dates.str.replace(r"\W", " ", regex=True))
    orders = is_a_month | (found[1].notna() & is_day_first)
    parse = functools.partial(pd.to_datetime, errors="coerce")
    with warnings.catch_warnings(action="ignore"):  # of an order that is not the date's
        days = [parse(date, dayfirst=order) for date, order in zip(dates, orders, strict=True)]
    return np.array([day.date() if day.year > ANY_YEAR else None for day in days], "datetime64[s]")


def _with_clocks(days: Stamps, clocks: pd.Series, heading: str) -> Stamps:
    codes, distinct = pd.factorize(clocks)
    texts = pd.Series(distinct, dtype=object)
    fractions = pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
    if 0 < fractions.max() < 1:
        texts = pd.to_datetime(fractions, unit="D").dt.round("s").dt.strftime("%H:%M:%S")
    found = texts.str.extract(_CLOCK)
    number, half = found.drop(columns=["half", "utc"]).astype(float), found["half"].str.lower()
    hour = number["hour"].where(half.isna(), number["hour"] % 12 + 12 * (half == "p"))
    seconds = 3600 * hour + 60 * number["minute"].fillna(0) + number["second"].fillna(0)
    clock = pd.to_timedelta(seconds.where(hour <= 25).round(), unit="s").to_numpy("timedelta64[s]")
    east = number["east"] + np.copysign(number["minutes_east"].fillna(0) / 60, number["east"])
    east = east.mask(east.isna() & found["utc"].notna(), 0.0)
    has_offsets = east.nunique() in (1, 2)  # more are the ends of intervals, as in 00:00-01:00
    stated = east.to_numpy()[codes] if has_offsets else np.fmin(_east_in(heading), days.east)
    return Stamps(days.times + clock[codes], stated, "end" if hour.max() >= 24 else _marks(heading))


def _marks(heading: str) -> str | None:
    return next(
        (end for end in _MARKS if re.search(f"(^|_)({_MARKS[end]})(_|$)", plain(heading))), None
    )


def _by_format(options: FileOptions, cells: pd.DataFrame) -> Stamps:
    texts = (
        cells.apply(_texts).agg(" ".join, axis=1)
        if cells.shape[1] > 1
        else _texts(cells.squeeze(axis=1))
    )
    try:
        times = pd.to_datetime(texts, format=options.time_format, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise options.refusal(f"its time_format is faulty: {error}.") from None
    east = 0.0 if "%z" in str(options.time_format) else _east_in(" ".join(cells))
    return Stamps(
        times.dt.tz_localize(None).to_numpy("datetime64[s]"), east, _marks(cells.columns[-1])
    )


def _of_parts(cells: pd.DataFrame, parts: dict[str, str]) -> Stamps:
    """Read columns for the year, the month and the day. Hours alone count on from 1 January."""
    dates = pd.DataFrame({"year": ANY_YEAR, "month": 1, "day": 1}, cells.index)
    for part in parts.keys() & {*dates}:
        by_name = pd.to_datetime(_texts(cells[parts[part]]).str[:3], format="%b", errors="coerce")
        dates[part] = pd.to_numeric(cells[parts[part]], errors="coerce").fillna(by_name.dt.month)
    days = pd.to_datetime(dates, errors="coerce").to_numpy("datetime64[s]")
    return Stamps(days, _east_in(" ".join(parts.values())))


def _with_counts(stamps: Stamps, cells: pd.DataFrame, parts: dict[str, str]) -> Stamps:
    """Add numbered hours, minutes and periods. Periods divide their day or their hour evenly."""
    times, span, marks = stamps.times, DAY, stamps.marks
    for part in (each for each in ("hour", "minute", "period") if each in parts):
        numbers = _texts(cells[parts[part]]).str.extract(_A_COUNT.pattern)[0].astype(float)
        first, last = numbers.min(), numbers.max()
        if part == "hour" and last in (2300, 2330, 2345, 2400):
            return _with_clocks(stamps, numbers.map("{:04.0f}".format), parts[part])
        if part == "hour" and not (25 < last <= 100 and len(set(times)) > 4):
            span, first = HOUR, int(first == 1 and last >= 24)
        elif part == "minute":
            span, first = HOUR / 60, first * (last == 60)
        else:
            span = span / (numbers.groupby(times).max().median() - first + 1)
        times, marks = times + span * (numbers - first).to_numpy(float), "start" if first else marks
    return Stamps(times, stamps.east, marks)
