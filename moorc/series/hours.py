"""From a file's rows to a year of hours. Within an hour, each level of a source is kept."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.series.rows import DAY, HOUR, HOURS, ROLES, SOURCE, FileOptions, Floats, Trace, YearTable
from moorc.series.timeline import are_months, usual_step

_LONGEST_STEP = 1.5  # times the usual one; a longer one holds a gap
_MOST_FILLED = 0.1  # of the year
_LEAP_HOURS = 24
# Rows of one hour make one level if they are this alike. Either band is worth about 2 % of the power.
_BAND_OF_DEGREES, _BAND_OF_A_SHARE = 1.0, 0.025
_MOST_LEVELS = 4  # in an hour, beside a standstill
_GOLDEN = (5**0.5 - 1) / 2
# Irrational, so that the tables of one study fall on the hours independently.
_STRIDES = dict(zip(ROLES, np.sqrt([2, 3, 5]) % 1, strict=True))


class FileYear(NamedTuple):
    # A row for each level of each hour: "hour", "share", "restarts", and each key with its "row of" it.
    levels: pd.DataFrame
    hours: Any  # for each hour of the calendar, which of these it takes
    times: Any = None  # and when that began


def on_the_hours(table: YearTable) -> FileYear:
    """Return a year of a table whose traces are in order. Each value holds until the next row's time."""
    hold = table.options.hold
    ends = [_ends(each.starts, hold) for each in table.traces]
    first, count = _window(table, max(each[-1] for each in ends))
    edges = first + HOUR * np.arange(count + 1)
    cuts = np.concatenate([edges, *ends, *(each.starts for each in table.traces)])
    cuts = pd.unique(np.sort(cuts.clip(first, edges[-1]), kind="stable"))
    starts, shares, pieces = cuts[:-1], np.diff(cuts) / HOUR, {}
    for trace, own_ends in zip(table.traces, ends, strict=True):
        places = (np.searchsorted(trace.starts, starts, side="right") - 1).clip(min=0)
        is_known = (trace.starts[places] <= starts) & (hold | (starts < own_ends[places]))
        if hold and (rest := (edges[-1] - trace.starts[-1]) / HOUR) > table.options.longest_gap:
            since = f"{_in_words(trace.starts[-1])} for {rest:,.0f} hours"
            table.notes.append(f'the last value of "{trace.heading}" is held from {since}')
        values = np.where(is_known, trace.values[places], np.nan)
        pieces[trace.key] = trace.of(places)._replace(values=values, starts=starts)
    is_in_the_year = ~_is_leap_day(starts)
    for key in sorted(pieces, key=lambda key: not key.endswith("flow")):
        flow = None if key.endswith("flow") else pieces.get(key.partition(".")[0] + ".flow")
        is_needed = is_in_the_year & (flow.values != 0 if flow else True)
        pieces[key] = _filled(table, pieces[key], shares, is_needed)
    if count == HOURS + _LEAP_HOURS:
        table.notes.append("29 February is left out")
    if min(usual_step(each.starts) for each in table.traces) >= DAY and not hold:
        table.notes.append("it has no hourly values, so peaks and short stops are missed")
    levels = _levels(list(pieces.values()), (starts - first) // HOUR, shares)
    hours = _in_the_calendar(first, count)
    return FileYear(levels, hours, edges[hours])


def _ends(starts: Any, hold: bool) -> Any:
    step = usual_step(starts)
    own = starts + step
    if are_months(starts) and not hold:
        own = (starts.astype("datetime64[M]") + np.timedelta64(1, "M")).astype("datetime64[s]")
    following = np.append(starts[1:], own[-1])
    return np.where(hold | (following - starts <= max(_LONGEST_STEP * step, HOUR)), following, own)


def _window(table: YearTable, end: Any) -> tuple[Any, int]:
    """Return the first hour that is taken, and how many are."""
    options, start = table.options, min(each.starts[0] for each in table.traces)
    slack, first = (
        np.timedelta64(int(3600 * options.longest_gap), "s"),
        start.astype("M8[h]").astype("M8[s]"),
    )
    if options.hold and not options.repeat:
        end = max(end, _a_year_from(first) - slack)

    def is_whole(first: Any, slack: Any = slack) -> bool:
        return bool(start - slack - HOUR < first and _a_year_from(first) <= end + slack)

    years = range(start.item().year, end.item().year + 1)
    whole = {
        year: np.datetime64(str(year), "s")
        for year in years
        if is_whole(np.datetime64(str(year), "s"))
    }
    if len(whole) > 1 and options.calendar_year not in (None, *whole):
        lines = (f"calendar_year = {year}" for year in whole)
        raise options.refusal(f"has no whole year {options.calendar_year}.", *lines)
    year = options.calendar_year if options.calendar_year in whole else max(whole, default=0)
    is_part = end - start > 367 * DAY
    # A year that another zone has shifted is complete only from its own first hour.
    if year and (is_part or is_whole(whole[year], 0 * HOUR) or not is_whole(first, 0 * HOUR)):
        first = whole[year]
    if is_part or (year and options.calendar_year not in (None, year)):
        which = f"its year {year}" if year else f"the year from {_in_words(first)}"
        table.notes.append(
            f"{which} is used" + "; year.calendar_year chooses another" * (len(whole) > 1)
        )
    if is_whole(first):
        return first, int((_a_year_from(first) - first) / HOUR)
    if not options.repeat:
        words = f"ends at {_in_words(end)}, after {(end - start) / DAY:.3g} days."
        row = table.traces[0].rows[-1]
        raise options.refusal(f"{words} Give a year, or repeat it.", "repeat = true", row=row)
    count = int(np.ceil((end - first) / HOUR))
    count = 24 * round(count / 24) if options.hold and count > 24 else count
    table.notes.append(f"its {count:,} hours are repeated through the year")
    return first, count


def _a_year_from(first: Any) -> Any:
    return np.datetime64(pd.Timestamp(first) + pd.DateOffset(years=1), "s")


def _in_words(time: Any) -> str:
    return f"{time.item():%d %b %H:%M}".lstrip("0")


def _is_leap_day(times: Any) -> Any:
    months = times.astype("datetime64[M]")
    return (months.astype(int) % 12 == 1) & (times - months >= 28 * DAY)


def _filled(table: YearTable, trace: Trace, shares: Floats, is_needed: Any) -> Trace:
    """Fill short gaps. A flow starts and stops, so it stands as it was; other values go straight across."""
    is_known, passed = ~np.isnan(trace.values), np.append(0.0, shares.cumsum())
    gaps = np.flatnonzero(np.diff(~is_known & is_needed, prepend=False, append=False))
    if len(gaps):
        lengths = np.diff(passed[gaps])[::2].round(6)
        _refuse_gaps(table.options, trace, gaps[::2][lengths.argmax()], lengths, passed[-1])
        total = np.ceil(lengths.sum())
        hours = f"{total:,.0f} hour{'s' * bool(total > 1)}"
        first = _in_words(trace.starts[gaps[0]])
        table.notes.append(f'{hours} of "{trace.heading}" filled, first at {first}')
    if trace.key.endswith("flow") or not is_known.any():
        return trace._replace(values=pd.Series(trace.values).ffill().bfill().to_numpy())
    middles = passed[1:] - shares / 2
    return trace._replace(values=np.interp(middles, middles[is_known], trace.values[is_known]))


def _refuse_gaps(
    options: FileOptions, trace: Trace, longest: int, gaps: Floats, span: float
) -> None:
    """`longest` is the place at which that gap begins. All else is in hours."""
    lines, is_too_much = [], gaps.sum() > max(_MOST_FILLED * span, options.longest_gap)
    if not options.hold and trace.rows[longest] == trace.rows[longest - 1]:  # it has no rows there
        lines.append(options.line(hold=True) + "  # each value stands until the next row")
    if gaps.max() > options.longest_gap:
        if gaps.sum() <= _MOST_FILLED * HOURS:
            lines.append(
                f'longest_gap = "{np.ceil(gaps.max()):.0f} h"  # the gaps are to be filled'
            )
        words = (
            f'"{trace.heading}" has no value for {gaps.max():,.0f} hours from '
            f"{_in_words(trace.starts[longest])}, and at most {options.longest_gap:g} are filled. "
            "Give them, with a flow of 0 if the source stood still."
        )
        raise options.refusal(words, *lines, row=trace.rows[longest])
    if is_too_much:
        words = f'"{trace.heading}" has no value {gaps.sum() / span:.0%} of the time'
        raise options.refusal(f"{words}. At most a tenth is filled: give a fuller file.", *lines)


def _levels(traces: list[Trace], hours: Any, shares: Floats) -> pd.DataFrame:
    """Average the pieces of each hour in which the sources are alike. A standstill is a level of its own."""
    sources = [each for each in traces if each.key.startswith("source")]
    flows = [each.values for each in sources if each.key.endswith("flow")]
    is_still = np.sum(flows, axis=0) == 0 if flows else np.zeros(len(hours), bool)
    labels, strength = hours, np.zeros(len(hours))
    for key, _, _, _, values, *_ in sources:
        in_shares = np.log(values.clip(min=1e-9)) / _BAND_OF_A_SHARE
        bands = np.ceil(values / _BAND_OF_DEGREES if key.endswith("temperature") else in_shares)
        bands = np.where(is_still, np.inf, np.nan_to_num(bands))
        codes, distinct = pd.factorize(bands)
        labels, strength = pd.factorize(labels * len(distinct) + codes)[0], strength + bands
    firsts, weights = np.unique(labels, return_index=True)[1], np.bincount(labels, shares)
    levels = pd.DataFrame({"hour": hours[firsts], "share": weights, "runs": ~is_still[firsts]})
    for each in traces:
        levels[each.key] = np.bincount(labels, shares * each.values) / weights
        levels[f"row of {each.key}"] = each.rows[firsts]
    levels = _sampled(levels, strength[firsts])
    # The starts that the order of the levels does not show go to the running levels of their hour.
    runs, of_hour = levels.pop("runs").to_numpy(), levels["hour"].to_numpy()
    hidden = np.bincount(hours, ~is_still & np.roll(is_still, 1))
    hidden -= np.bincount(of_hour, runs & ~np.roll(runs, 1))
    return levels.assign(restarts=runs * (hidden / np.bincount(of_hour, runs).clip(min=1))[of_hour])


def _sampled(levels: pd.DataFrame, strength: Floats) -> pd.DataFrame:
    """Of an hour with many levels, keep a few at even steps of their strength.

    Their means would hide the peaks and the dips. Samples have no such bias, and their errors cancel
    over a year, since the steps begin elsewhere in each hour.
    """
    is_many = levels.groupby("hour")["runs"].transform("sum") > _MOST_LEVELS
    many = levels.assign(strength=strength)[is_many & levels["runs"]].sort_values(
        ["hour", "strength"]
    )
    by_hour = many.groupby("hour")["share"]
    step, offset = by_hour.transform("sum") / _MOST_LEVELS, (many["hour"] + 0.5) * _GOLDEN % 1
    after = by_hour.cumsum() / step + offset
    levels.loc[many.index, "share"] = step * (after // 1 - (after - many["share"] / step) // 1)
    return levels[levels["share"] > 0].reset_index(drop=True)


def _in_the_calendar(first: Any, count: int) -> Any:
    """Return which of some hours each hour from 1 January takes, without a leap day."""
    times = first + HOUR * np.arange(HOURS + _LEAP_HOURS)
    kept = np.flatnonzero(~_is_leap_day(times))[:HOURS]
    return np.roll(
        kept % count, -np.flatnonzero(times[kept] == times[kept].astype("datetime64[Y]"))[0]
    )


def spread_over_the_year(table: YearTable) -> FileYear:
    """Turn conditions with their durations into hours. They have no dates, so each is spread evenly."""
    options, durations = table.options, table.durations
    assert durations is not None
    table.notes.append("its conditions have no dates, and are spread evenly over the year")
    rest = HOURS - durations.sum()
    if rest < -_LEAP_HOURS or (rest > _LEAP_HOURS and options.role != SOURCE):
        raise options.refusal(f"its hours add up to {durations.sum():,.0f}. Make that {HOURS:,}.")
    if rest > _LEAP_HOURS:
        table.notes.append(f"the source stands still in the other {rest:,.0f} hours")
        names = (
            [f"source[{number + 1}]" for number in range(len(options.sources))]
            if options.sources[1:]
            else ["source"]
        )
        flows, full = [f"{name}.flow" for name in names], np.full(len(durations), 100.0)
        lacking = sorted({*flows} - {each.key for each in table.traces})
        table.traces.extend(
            table.traces[0]._replace(key=key, unit="%", values=full) for key in lacking
        )
        for place, trace in enumerate(table.traces):
            table.traces[place] = trace = trace.of(np.append(np.arange(len(durations)), -1))
            trace.values[-1] *= trace.key not in flows
        durations = np.append(durations, rest)
    ranks = (np.arange(HOURS) * _STRIDES[options.role] % 1).argsort().argsort()
    chosen = np.searchsorted(np.cumsum(durations) * HOURS / durations.sum(), ranks + 0.5)
    traces, hours = [each.of(chosen) for each in table.traces], np.arange(HOURS)
    return FileYear(_levels(traces, hours, np.ones(HOURS)), hours)
