"""Putting a file's rows in order: on one year, on standard time, and each at its start."""

import numpy as np
import pandas as pd

from moorc.errors import InputError
from moorc.series.rows import Options, Rows
from moorc.series.stamps import ANY_YEAR

_NO_TIME = np.timedelta64(0, "s")
HOUR, DAY = np.timedelta64(3600, "s"), np.timedelta64(86400, "s")
_SUNDAY, _LATEST_CHANGE = 6, 3  # clocks change on a Sunday, before this hour
_A_MONTH = 28 * DAY


def usual_step(rows: Rows) -> np.timedelta64:
    steps = np.diff(rows.starts)
    steps = np.sort(steps[steps > _NO_TIME])
    if not len(steps):
        raise InputError(f"{rows.path}: has only one time. Give a year's, or a column of hours.")
    return np.timedelta64(steps[(len(steps) - 1) // 2], "s")


def in_order(rows: Rows, are_ends: bool, options: Options) -> Rows:
    """Return the rows with starts that rise from row to row."""
    has_values = ~np.isnan([each.values for each in rows.quantities]).all(axis=0)
    for number in rows.numbers[has_values & np.isnat(rows.starts)][:1]:
        raise InputError(
            f"{rows.path}, row {number}: has no date that can be read. Write it as the others."
        )
    rows = rows.of(~np.isnat(rows.starts))
    if np.median(np.diff(rows.starts).astype(float)) < 0 if len(rows.starts) > 1 else False:
        rows = rows.of(slice(None, None, -1))
    rows = _as_one_year(_at_their_starts(rows, are_ends, options))
    # Some exports keep a row for the hour that spring skips.
    rows = rows.of(
        ~np.isnan([each.values for each in rows.quantities]).all(axis=0) | ~_is_change(rows.starts)
    )
    return _without_repeats(_on_standard_time(rows))


def _at_their_starts(rows: Rows, are_ends: bool, options: Options) -> Rows:
    step, first, last = usual_step(rows), rows.starts[0], rows.starts[-1]
    if step >= _A_MONTH:
        return rows._replace(starts=rows.starts.astype("datetime64[M]").astype("datetime64[s]"))
    fills_years = all(each == each.astype("datetime64[Y]") for each in (first - step, last))
    if options.stamps == "end" or (not options.stamps and (are_ends or fills_years)):
        rows = rows._replace(starts=rows.starts - step).noting(
            "its times are the ends of their intervals"
        )
    past_the_hour = np.unique((rows.starts - rows.starts.astype("datetime64[h]")).astype(int))
    if step == HOUR and len(past_the_hour) == 1:  # as the middle of each hour
        return rows._replace(starts=rows.starts.astype("datetime64[h]").astype("datetime64[s]"))
    return rows


def _as_one_year(rows: Rows) -> Rows:
    """A typical year takes each month from another."""
    times = pd.DatetimeIndex(rows.starts)
    leaps = abs(np.diff(rows.starts)) > 10 * _A_MONTH
    if leaps.sum() < 2 or (np.diff(times.month) < 0).any():
        return rows
    is_kept = ~((times.month == 2) & (times.day == 29))
    days = pd.to_datetime(
        {"year": ANY_YEAR, "month": times.month, "day": times.day}, errors="coerce"
    )
    starts = (days + (times - times.normalize())).to_numpy("datetime64[s]")
    return rows._replace(starts=starts).of(is_kept)


def _is_change(starts: np.ndarray) -> np.ndarray:
    times = pd.DatetimeIndex(starts)
    return np.asarray((times.day_of_week == _SUNDAY) & (times.hour <= _LATEST_CHANGE))


def _on_standard_time(rows: Rows) -> Rows:
    """Local time skips an hour in spring, and has one twice in autumn."""
    step = usual_step(rows)
    steps = np.diff(rows.starts, prepend=rows.starts[0] - step)
    before = np.roll(steps, 1)  # an exchange may go from hours to quarter hours within a file
    beyond = steps - np.where((before > _NO_TIME) & (before <= HOUR), before, step)
    goes_back = _is_change(rows.starts) & (beyond == -HOUR)
    if step > HOUR or not goes_back.any():
        return rows
    months = pd.DatetimeIndex(rows.starts).month
    is_northern = months[goes_back][0] > 6
    in_spring = np.isin(months, (3, 4) if is_northern else (9, 10))
    goes_on = _is_change(rows.starts) & (beyond == HOUR) & in_spring
    changes = goes_on.astype(int) - goes_back
    ahead = np.cumsum(changes) - np.cumsum(changes).min()
    if ahead.max() > 1:
        return rows
    return rows._replace(starts=rows.starts - ahead * HOUR).noting(
        "its summer time is put back by an hour"
    )


def _without_repeats(rows: Rows) -> Rows:
    """A row that only says the same again is left out."""
    values = np.nan_to_num([each.values for each in rows.quantities], nan=np.inf)
    steps = np.diff(rows.starts)
    is_repeat = (steps == _NO_TIME) & (values[:, 1:] == values[:, :-1]).all(axis=0)
    for index in np.flatnonzero((steps <= _NO_TIME) & ~is_repeat)[:1]:
        fault = "the same time as" if steps[index] == _NO_TIME else "an earlier time than"
        raise InputError(
            f"{rows.path}, row {rows.numbers[index + 1]}: has {fault} row {rows.numbers[index]}. "
            "Keep one row for each time, in order: of an exchange's prices, one area and one sequence."
        )
    return rows.of(np.append(True, ~is_repeat))
