"""Putting a file's rows in order: each at its start, on one year, and on the site's standard time."""

from datetime import datetime, timedelta, tzinfo
from typing import Any

import numpy as np
import pandas as pd

from moorc.series.rows import ANY_YEAR, DAY, HOUR, Trace, YearTable, as_toml

_NO_TIME = 0 * HOUR
_MOST_AREAS = 200  # or nodes. A column with more values counts something
_SUNDAY, _LATEST_CHANGE = 6, 5  # clocks change on a Sunday, before this hour


def usual_step(starts: Any) -> Any:
    steps = np.diff(starts)
    steps = np.sort(steps[steps > _NO_TIME])
    return steps[(len(steps) - 1) // 2] if len(steps) else HOUR


def are_months(starts: Any) -> bool:
    return bool(28 * DAY <= usual_step(starts) <= 31 * DAY)


def has_clocks(table: YearTable) -> bool:
    """Dates alone are the site's, in whatever zone."""
    traces = table.traces if table.is_dated else []
    return any((each.starts > each.starts.astype("datetime64[D]")).any() for each in traces)


def standard_offset(zone: tzinfo, table: YearTable) -> float:
    """Return a zone's hours from UTC, without summer time, in a table's year."""
    year = pd.Series(table.traces[0].starts).max().year
    days = (datetime(year if 1970 < year < 2200 else 2023, month, 1) for month in (1, 7))
    return min((zone.utcoffset(day) or timedelta()) / timedelta(hours=1) for day in days)


def in_order(table: YearTable, trace: Trace, shift: float) -> Trace:
    """Return a trace whose starts rise from row to row. `shift` is the hours from its zone to the site's."""
    options = table.options
    for row in trace.rows[~np.isnan(trace.values) & np.isnat(trace.starts)][:1]:
        words = "has no date that can be read. Write it as the others; or if all are so, give their format."
        raise options.refusal(words, options.format_line, row=row)
    trace = trace.of(~np.isnat(trace.starts))
    if len(trace.rows) > 1 and np.median(np.diff(trace.starts).astype(float)) < 0:
        trace = trace.of(slice(None, None, -1))
    # Some exports keep a row for the hour that spring skips.
    is_filler = np.isnan(trace.values)
    is_filler[is_filler] = _may_be_a_change(trace.starts[is_filler])
    if np.isnan(trace.values).all():
        raise options.refusal(f'"{trace.heading}" has no value. Is it the right column?')
    trace = trace.of(~is_filler)
    starts = trace.starts - HOUR * _summer_time(table, trace.starts)
    starts = starts if options.hold else _in_one_year(_at_their_starts(table, starts))
    trace = trace._replace(starts=starts).of(~np.isnat(starts))
    starts = trace.starts + HOUR * shift
    past_the_hour = [each - each.astype("datetime64[h]") for each in (trace.starts, starts)]
    if usual_step(starts) == HOUR and past_the_hour[0].all() and not np.ptp(past_the_hour[1]):
        starts = starts - past_the_hour[1]  # as the middle of each hour
    trace = _without_repeats(table, trace._replace(starts=starts))
    return trace.of(~trace.is_empty)


def _at_their_starts(table: YearTable, starts: Any) -> Any:
    options, step = table.options, usual_step(starts)
    if are_months(starts) and (np.diff(starts) >= 28 * DAY).all():
        return starts.astype("datetime64[M]").astype("datetime64[s]")
    ends = np.array([starts[0] - step, starts[-1]])
    fills_years = (ends == ends.astype("datetime64[Y]")).all()
    if options.stamps == "end" or (not options.stamps and fills_years):
        table.notes.append("its times are the ends of their intervals")
        return starts - step
    return starts


def _in_one_year(starts: Any) -> Any:
    """A typical year takes each month from another."""
    if not (abs(np.diff(starts)) > 300 * DAY).any():
        return starts
    times = pd.DatetimeIndex(starts)
    if (np.diff(times.month) < 0).any():
        return starts
    dates = {"year": ANY_YEAR, "month": times.month, "day": times.day}
    return (pd.to_datetime(dates, errors="coerce") + (times - times.normalize())).to_numpy("M8[s]")


def _may_be_a_change(starts: Any) -> Any:
    """Where a day's hours are numbered through, the change shows at its end."""
    times = pd.DatetimeIndex(starts)
    hours = (24 * times.day_of_week + times.hour - 24 * _SUNDAY) % 168
    return np.asarray((hours < _LATEST_CHANGE) | (hours == 24))


def _summer_time(table: YearTable, starts: Any) -> Any:
    """Return each time's hours ahead of standard time: as the rows show, or else by their zone's rule."""
    options, ahead = table.options, _shown_summer_time(starts)
    zone = options.zone or (options.site_zone if table.offset is None else None)
    if not ahead.any() and zone and has_clocks(table) and starts[0] > np.datetime64("1970"):
        has_gone_back = starts <= np.maximum.accumulate(np.append(starts[0] - HOUR, starts[:-1]))
        local = pd.DatetimeIndex(starts).tz_localize(zone, ~has_gone_back, nonexistent="NaT")
        # A clock that shows the hour which spring skips is never changed.
        if not local.hasnans:
            east = (starts - local.tz_convert(None).to_numpy("datetime64[s]")) / HOUR
            ahead = east - standard_offset(zone, table)
    if ahead.any():
        table.notes.append("its summer time is put back to standard time")
    return ahead


def _shown_summer_time(starts: Any) -> Any:
    """Local time skips an hour in spring, and has one twice in autumn."""
    step, changes = usual_step(starts), np.zeros(len(starts), int)
    steps = np.diff(starts, prepend=starts[0] - step)
    before = np.roll(steps, 1)  # an exchange may go from hours to quarter hours within a file
    beyond = steps - np.where((before > _NO_TIME) & (before <= HOUR), before, step)
    places = np.flatnonzero(abs(beyond) == HOUR)
    places = places[_may_be_a_change(starts[places])]
    goes_back = beyond[places] < _NO_TIME
    if step > HOUR or not goes_back.any():
        return changes
    months = starts.astype("datetime64[M]").astype(int) % 12 + 1
    is_northern = months[places][goes_back][0] > 6
    in_spring = np.isin(months[places], (3, 4) if is_northern else (9, 10))
    changes[places] = np.where(goes_back, -1, in_spring)
    ahead = np.cumsum(changes) - np.cumsum(changes).min()
    is_plausible = ahead.max() == 1 and not ahead[months == (1 if is_northern else 7)].any()
    return ahead * is_plausible


def _without_repeats(table: YearTable, trace: Trace) -> Trace:
    """A row that only says the same again is left out, and so is an empty one beside a full one."""
    steps, values = np.diff(trace.starts), np.nan_to_num(trace.values, nan=np.inf)
    if trace.is_empty.any() and not (steps > _NO_TIME).all():
        return _without_repeats(table, trace.of(~trace.is_empty))
    is_repeat = (steps == _NO_TIME) & (values[1:] == values[:-1])
    for index in np.flatnonzero((steps <= _NO_TIME) & ~is_repeat)[:1]:
        earlier, row = trace.rows[index : index + 2]
        fault = "the same time as" if steps[index] == _NO_TIME else "an earlier time than"
        words = f"has {fault} row {earlier}. Keep one row for each time, in order."
        raise table.options.refusal(words, *_lines_against_repeats(table, trace, index), row=row)
    return trace.of(np.append(True, ~is_repeat))


def _lines_against_repeats(table: YearTable, trace: Trace, index: int) -> list[str]:
    options, labels = table.options, table.labels if table.labels is not None else pd.DataFrame()
    for name, cells in labels.items():
        if cells[trace.rows[index : index + 2]].nunique() == 2 and cells.nunique() <= _MOST_AREAS:
            if not has_clocks(table) and cells.nunique() > 20:  # rather hours than areas
                return [f"columns.time = {as_toml([*options.time_columns, name])}"]
            return options.where_lines(str(name), cells)
    if options.zone or options.site_zone or not _may_be_a_change(trace.starts[[index]]).any():
        return []
    return ['time_zone = "Europe/Berlin"  # or whichever is the site\'s, if its clocks went back']
