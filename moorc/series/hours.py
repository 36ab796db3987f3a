"""From a file's rows to a value for each of the 8,760 hours of a year."""

import calendar
from typing import Any

import numpy as np

from moorc.errors import InputError
from moorc.series.rows import (
    HOURS,
    ROLES,
    SOURCE,
    SOURCE_FLOW,
    Floats,
    Options,
    Quantity,
    Rows,
)
from moorc.series.timeline import DAY, HOUR, usual_step

_LONGEST_STEP = 1.5  # times the usual one; a longer one holds a gap
_MOST_FILLED = 0.1  # of the year
_OFTEN = 0.05  # starts and stops in an hour
_LEAP_DAY = slice(59 * 24, 60 * 24)
_LEAP_HOURS = 24
# Irrational, so that the tables of one study fall on the hours independently.
_STRIDES = dict(zip(ROLES, np.sqrt([2, 3, 5]) % 1, strict=True))


def on_the_hours(rows: Rows, options: Options) -> Rows:
    """Return the rows as hourly values. Each value holds until the next row's time; an hour has their mean."""
    ends = _ends(rows)
    first, count, words = _window(rows, ends, options)
    edges = first + HOUR * np.arange(count + 1)
    hourly = [_hourly_means(rows, ends, each, edges) for each in rows.quantities]
    stands_still = np.zeros(count, bool)
    for quantity, values in zip(rows.quantities, hourly, strict=True):
        stands_still |= quantity.key == SOURCE_FLOW and values == 0

    quantities, notes = [], [words] if words else []
    for quantity, values in zip(rows.quantities, hourly, strict=True):
        is_gap = np.isnan(values) & ~stands_still
        _refuse_long_gaps(rows, quantity, is_gap, edges, options)
        if is_gap.any():
            hours = f"{is_gap.sum():,} hour{'s' if is_gap.sum() > 1 else ''}"
            notes.append(
                f'{hours} of "{quantity.heading}" filled, first at {_in_words(edges[is_gap.argmax()])}'
            )
        quantities.append(quantity._replace(values=_in_calendar(_filled(values), first)))
    if count == HOURS + _LEAP_HOURS:
        notes.append("29 February is left out")
    if usual_step(rows) >= DAY:
        notes.append("it has no hourly values, so peaks and short stops are missed")
    if _switches_within_hours(rows):
        notes.append(
            "its flow often starts and stops within an hour, whose mean is as if the heat were stored"
        )
    return rows._replace(quantities=quantities, notes=(*rows.notes, *notes))


def _ends(rows: Rows) -> Any:
    step = usual_step(rows)
    own = rows.starts + step
    if step >= 28 * DAY:
        own = (rows.starts.astype("datetime64[M]") + np.timedelta64(1, "M")).astype("datetime64[s]")
    following = np.append(rows.starts[1:], own[-1])
    return np.where(following - rows.starts <= _LONGEST_STEP * step, following, own)


def _window(rows: Rows, ends: Any, options: Options) -> tuple[Any, int, str]:
    """The first hour that is taken, how many are, and what is to be said of that."""
    start, end = rows.starts[0], ends[-1]
    slack = np.timedelta64(int(3600 * options.longest_gap), "s")
    years = range(_year_of(start), _year_of(end) + 1)
    whole = [
        year
        for year in years
        if start - slack <= _new_year(year) and _new_year(year + 1) <= end + slack
    ]
    if len(whole) > 1 and options.calendar_year and options.calendar_year not in whole:
        raise InputError(
            f"{rows.path}: has the years {whole[0]} to {whole[-1]}, and not year.calendar_year = "
            f"{options.calendar_year}. Choose one of them."
        )
    if whole:
        year = options.calendar_year if options.calendar_year in whole else whole[-1]
        assert year
        is_part = end - start > 367 * DAY or options.calendar_year not in (None, year)
        words = f"its year {year} is used" + (
            "; year.calendar_year chooses another" if whole[1:] else ""
        )
        return (
            _new_year(year),
            HOURS + _LEAP_HOURS * calendar.isleap(year),
            words if is_part else "",
        )
    first = start.astype("datetime64[h]").astype("datetime64[s]")
    last = np.datetime64(
        first.item().replace(year=_year_of(first) + 1, day=min(first.item().day, 28)), "s"
    )
    last += DAY * max(first.item().day - 28, 0)
    if last <= end + slack:
        is_part = end - last > DAY
        return (
            first,
            int((last - first) / HOUR),
            f"the year from {_in_words(first)} is used" if is_part else "",
        )
    if not options.repeat:
        raise InputError(
            f"{rows.path}, row {rows.numbers[-1]}: ends at {_in_words(end)}, after "
            f"{(end - start) / DAY:.3g} days. Give a whole year; or year.repeat = true, to repeat it."
        )
    count = int(np.ceil((end - first) / HOUR))
    return first, count, f"its {count:,} hours are repeated through the year"


def _year_of(time: Any) -> int:
    return int(time.astype("datetime64[Y]").astype(int)) + 1970


def _new_year(year: int) -> Any:
    return np.datetime64(f"{year}-01-01", "s")


def _in_words(time: Any) -> str:
    return f"{time.item():%d %b %H:%M}".lstrip("0")


def _hourly_means(rows: Rows, ends: Any, quantity: Quantity, edges: Any) -> Floats:
    """A source's temperature is weighted by its flow: that of still water counts for nothing."""
    plain = _means(rows.starts, ends, quantity.values, edges)
    of_flow = quantity.key.removesuffix("temperature") + "flow"
    flow = next((each.values for each in rows.quantities if each.key == of_flow), None)
    if flow is None or usual_step(rows) >= HOUR:
        return plain
    flow = np.where(np.isnan(quantity.values), np.nan, flow)
    carried, carrying = (
        _means(rows.starts, ends, each, edges) for each in (flow * quantity.values, flow)
    )
    return np.where(carrying > 0, carried / np.where(carrying > 0, carrying, 1.0), plain)


def _switches_within_hours(rows: Rows) -> bool:
    changes = (
        np.diff(each.values == 0).mean() for each in rows.quantities if each.key.endswith("flow")
    )
    return bool(
        usual_step(rows) < HOUR and max(changes, default=0) * (HOUR / usual_step(rows)) > _OFTEN
    )


def _means(starts: Any, ends: Any, values: Floats, edges: Any) -> Floats:
    """NaN for an hour that no row with a value reaches into."""
    cuts = np.union1d(np.concatenate([starts, ends]).clip(edges[0], edges[-1]), edges)
    row = (np.searchsorted(starts, cuts[:-1], side="right") - 1).clip(min=0)
    is_known = (starts[row] <= cuts[:-1]) & (cuts[:-1] < ends[row]) & ~np.isnan(values[row])
    shares = np.where(is_known, np.diff(cuts) / HOUR, 0.0)
    hour = np.searchsorted(edges, cuts[:-1], side="right") - 1
    with np.errstate(invalid="ignore"):
        return np.bincount(hour, shares * np.nan_to_num(values[row])) / np.bincount(hour, shares)


def _refuse_long_gaps(
    rows: Rows, quantity: Quantity, is_gap: Any, edges: Any, options: Options
) -> None:
    changes = np.flatnonzero(np.diff(is_gap, prepend=False, append=False))
    for first, last in changes.reshape(-1, 2):
        if last - first > options.longest_gap:
            row = rows.numbers[
                np.searchsorted(rows.starts, edges[first]).clip(max=len(rows.starts) - 1)
            ]
            raise InputError(
                f'{rows.path}, row {row}: "{quantity.heading}" has no value for {last - first:,} hours '
                f"from {_in_words(edges[first])}, and at most {options.longest_gap:g} are filled. "
                "Fill them, with a flow of 0 if the source stood still; or raise year.longest_gap."
            )
    if is_gap.mean() > _MOST_FILLED:
        raise InputError(
            f'{rows.path}: "{quantity.heading}" has no value in {is_gap.mean():.0%} of the hours, '
            f"and at most {_MOST_FILLED:.0%} are filled. Give a more complete file."
        )


def _filled(values: Floats) -> Floats:
    """Straight across each gap."""
    places, is_known = np.arange(len(values)), ~np.isnan(values)
    return np.interp(places, places[is_known], values[is_known]) if is_known.any() else values


def _in_calendar(values: Floats, first: Any) -> Floats:
    """Return hourly values as a year from 1 January, without a leap day."""
    if len(values) < HOURS:
        values = np.resize(values, HOURS)
    times = first + HOUR * np.arange(len(values))
    of_year = ((times - times.astype("datetime64[Y]")) / HOUR).astype(int)
    is_leap = np.array(
        [calendar.isleap(year) for year in range(_year_of(first), _year_of(first) + 2)]
    )
    is_leap = is_leap[times.astype("datetime64[Y]").astype(int) + 1970 - _year_of(first)]
    is_kept = ~(is_leap & (of_year >= _LEAP_DAY.start) & (of_year < _LEAP_DAY.stop))
    start = of_year[0] - _LEAP_HOURS * (is_leap[0] and of_year[0] >= _LEAP_DAY.stop)
    return np.roll(np.resize(values[is_kept], HOURS), start)


def spread_over_the_year(rows: Rows, role: str) -> Rows:
    """Turn conditions with their durations into hours. They have no dates, so each is spread evenly."""
    assert rows.durations is not None
    total, notes = (
        rows.durations.sum(),
        ["its conditions have no dates, and are spread evenly over the year"],
    )
    has_flow = any(each.key == SOURCE_FLOW for each in rows.quantities)
    may_stand_still = role == SOURCE and not any(
        each.key.startswith("source[") for each in rows.quantities
    )
    if total > HOURS + _LEAP_HOURS or (total < HOURS - _LEAP_HOURS and not may_stand_still):
        raise InputError(f"{rows.path}: its hours add up to {total:,.0f}. Make that {HOURS:,}.")
    quantities, durations = rows.quantities, rows.durations
    if total < HOURS - _LEAP_HOURS:
        notes.append(f"the source stands still in the other {HOURS - total:,.0f} hours")
        if not has_flow:
            quantities = [
                *quantities,
                Quantity(SOURCE_FLOW, "%", np.full(len(durations), 100.0), "flow"),
            ]
        quantities = [
            each._replace(
                values=np.append(each.values, 0.0 if each.key == SOURCE_FLOW else each.values[-1])
            )
            for each in quantities
        ]
        durations = np.append(durations, HOURS - total)
    ranks = (np.arange(HOURS) * _STRIDES[role] % 1).argsort().argsort()
    chosen = np.searchsorted(np.cumsum(durations) * HOURS / durations.sum(), ranks + 0.5)
    spread = [each._replace(values=each.values[chosen]) for each in quantities]
    return rows._replace(quantities=spread, notes=(*rows.notes, *notes))
