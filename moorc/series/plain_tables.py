"""A plant's log, an exchange's prices, or any table of values with their times or their hours."""

import contextlib
import itertools
import re
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from moorc import units
from moorc.files.spelling import plain
from moorc.series import columns, rows
from moorc.series.rows import HOURS, HUMIDITY, PRICE, FileOptions, Floats, Trace, YearTable
from moorc.series.stamps import TIME_WORDS, read_stamps
from moorc.spreadsheets.headings import RecognisedColumns, name_and_unit
from moorc.spreadsheets.reading import read_sheet
from moorc.spreadsheets.sheet import Sheet
from moorc.units import money
from moorc.units.quantities import convert

_MEND = (
    'It needs a column of times or of "hours", and values under headings as "temperature (degC)". '
    "[year.columns] may name others."
)
_CODES = (-999.0, -999.9, -9900.0, -9999.0, -9999.9, -99999.0, -32768.0, 99999.0)
_CODES_OF_TEMPERATURES = (-99.0, -99.9, 999.0, 999.9, 9999.0, 9999.9)
_METER_NOISE = 0.02  # of the highest flow; a reading this far below zero is a standstill
# The headings of a long table.
_VALUE, _UNIT, _TAG = "value|wert", "units?|einheit|uom", "(tag|signal|point|item)_?(name|id)?"
_FLAGS = r"(.*_)?(quality|qualität|status|flag|questionable)"
_BAD = r"(?i)bad|uncertain|questionable|invalid|schlecht|comm.*fail"
_GOOD_IN_OPC = 192
_IN_DEGREES = ("temp_air", "temp_dew", "t2m", "d2m", "t2mdew")  # of pvlib, PVGIS, ERA5 and NASA
_LEAST_KELVIN = 150.0  # no air is so warm in degrees


def read_plain_table(options: FileOptions) -> YearTable:
    sheet = _sheet(options)
    stamps, of_times = read_stamps(options, sheet.cells)
    sheet.cells = sheet.cells.drop(columns=of_times)
    durations = [each for each in sheet.cells if columns.DURATION.fullmatch(plain(each))]
    if durations and not stamps:
        return _with_durations(_table(options, sheet, durations, False), sheet, durations[0])
    if not stamps:
        lines = f"columns.time = {rows.as_toml(sheet.cells.columns[0])}", options.format_line
        raise options.refusal('has no column of "hours", and no times that can be read.', *lines)
    if durations:
        raise options.refusal(
            f'has both times and a column "{durations[0]}". Remove the times, to give conditions with '
            "their hours; or remove that column, and give a flow of 0 where the source stood still."
        )
    # What stands below the last time is no value.
    sheet.cells = sheet.cells.iloc[: len(sheet.cells) - np.isnat(stamps.times)[::-1].argmin()]
    table = _table(options, sheet, [], pd.Index(stamps.times).duplicated().mean() > 0.1)
    east = pd.Series(stamps.east, range(len(stamps.times)))
    east = (
        east.fillna(0.0) if re.search(r"(?im)(^|zone\W*|in )(UTC|GMT)\W*$", sheet.title) else east
    )
    if east.nunique() > 1:  # their offsets take out summer time
        options = options._replace(zone=None)
    elif "CET" in of_times[0] and not options.zone:
        options = options._replace(zone=ZoneInfo("CET"))
    times = stamps.times - (3600 * (east - east.min())).fillna(0).to_numpy().astype(
        "timedelta64[s]"
    )
    places = [sheet.cells.index.get_indexer(each.rows) for each in table.traces]
    return table._replace(
        options=options._replace(
            stamps=stamps.marks or options.stamps, time_columns=(of_times[0],)
        ),
        traces=[
            each._replace(starts=times[own]) for each, own in zip(table.traces, places, strict=True)
        ],
        offset=east.min() if east.count() else None,
        site_offset=east.min() if east.any() else None,
        labels=sheet.cells.drop(columns=[each.heading for each in table.traces], errors="ignore"),
    )


def _sheet(options: FileOptions) -> Sheet:
    named = [*options.time_columns, *dict(options.columns).values(), *dict(options.where)]

    def recognises(heading: str) -> object:
        is_named = any(columns.matching([heading], each) for each in named)
        is_known = columns.key_in(heading, options.sources) or columns.may_be_a_quantity(heading)
        return (
            is_named or is_known or re.search(f"^({_VALUE})$|{TIME_WORDS.pattern}", plain(heading))
        )

    known = RecognisedColumns(recognises, _MEND, "first column", has_units_row=True)
    sheet = read_sheet(options.path, known)
    for name, wanted in options.where:
        if len(found := columns.matching(list(sheet.cells), name)) != 1:
            raise options.refusal(f'has no one column "{name}". It has: {", ".join(sheet.cells)}.')
        texts = sheet.cells[found[0]].astype(str).str.removesuffix(".0")
        sheet.cells = sheet.cells[texts.str.casefold() == str(wanted).casefold()]
        if sheet.cells.empty:
            raise options.refusal(
                f'has no "{wanted}" under "{name}".', *options.where_lines(name, texts)
            )
    return sheet


def _table(options: FileOptions, sheet: Sheet, durations: list[str], is_long: bool) -> YearTable:
    """Columns are recognised by their words, so a note lets the user see that they are the right ones."""
    traces = _by_tag(sheet.cells, readings(options, sheet, durations), is_long)
    spans = {name: _span(each) for name, each in traces.items() if not np.isnan(each.values).all()}
    chosen, said = [], []
    for key, heading, unit in columns.choose_columns(options, spans):
        trace = traces[heading]._replace(key=key, unit=traces[heading].unit or unit)
        chosen.append(trace := _checked(options, _without_codes(trace), sheet.title, spans))
        said.append(f'{key} is "{heading}", {_span(trace)} {trace.unit * (key != PRICE)}'.strip())
    if not chosen:
        words = f"has no column that is known to hold {options.role}."
        raise options.refusal(words, *columns.lines_for_a_role(options.role, spans))
    others = [
        f'"{name}"'
        for name in traces
        if name not in {each.heading for each in chosen}
        and (name in spans or columns.may_be_a_quantity(name))
    ]
    if others and options.role == rows.SOURCE:
        said.append("not read: " + ", ".join(others[:8]))
    return YearTable(options, chosen, ["; ".join(said)])


def _span(trace: Trace) -> str:
    return f"from {np.fmin.reduce(trace.values):.4g} to {np.fmax.reduce(trace.values):.4g}"


def readings(options: FileOptions, sheet: Sheet, durations: list[str]) -> dict[str, Trace]:
    """Return each column's numbers, without those that are flagged as bad.

    Flags under a bare heading, as "Quality", are the whole row's. Others are those of the column on their left.
    """
    cells, traces = sheet.cells.drop(columns=durations), dict[str, Trace]()
    for name in cells:
        (values, unit), numbers = sheet.readings(name), cells.index.to_numpy()
        traces[name] = Trace(
            "", unit, name, numbers, values, cells[name].isna().to_numpy(), numbers
        )
    for left, name in itertools.pairwise(cells):
        if flag := re.fullmatch(_FLAGS, plain(name)):
            codes, words = traces[name].values, cells[name].astype(str)
            known = set(codes[~np.isnan(codes)]) if flag[2].startswith("qual") else set()
            if (
                1 < len(known) < 6
                and _GOOD_IN_OPC not in known
                and not any(each % 1 for each in known)
            ):
                lines = options.where_lines(name, cells[name])
                raise options.refusal(
                    f'"{name}" has codes, and only the good rows are to be read.', *lines
                )
            is_bad = (codes < _GOOD_IN_OPC) & (_GOOD_IN_OPC in known)
            is_bad |= words.str.match("(?i)true" if flag[2] == "questionable" else _BAD, na=False)
            for own in [left, name] if flag[1] else traces:
                values = np.where(
                    is_bad | (own == name and is_bad.any()), np.nan, traces[own].values
                )
                traces[own] = traces[own]._replace(values=values)
    return traces


def _by_tag(cells: pd.DataFrame, traces: dict[str, Trace], is_long: bool) -> dict[str, Trace]:
    """A long table has one column of values, and one of tags that says what each is. Its times repeat."""
    value, unit, tags = (
        [name for name in traces if re.fullmatch(each, plain(name))]
        for each in (_VALUE, _UNIT, _TAG)
    )
    words = (name for name, each in traces.items() if np.isnan(each.values).all())
    tags += [name for name in words if is_long and name not in unit and cells[name].nunique() > 1]
    if not (value and (tags or unit)):
        return traces
    names = (
        cells[tags[0]].astype(str).str.removesuffix(".0")
        if tags
        else pd.Series(value[0], cells.index)
    )
    names += (" (" + cells[unit[0]].astype("string") + ")").fillna("").astype(str) if unit else ""
    places = names.groupby(names, sort=False).indices
    return {
        str(tag): traces[value[0]].of(own)._replace(heading=str(tag)) for tag, own in places.items()
    }


def _without_codes(trace: Trace) -> Trace:
    values = trace.values
    is_code = np.isin(values, _CODES_OF_TEMPERATURES) & (trace.key != PRICE)
    if trace.key.endswith("flow"):  # these may be true of a large flow
        is_code &= values > 5 * np.nanmedian(values)
    is_code |= np.isin(values, _CODES) | np.isinf(values)
    return trace._replace(values=np.where(is_code, np.nan, values))


def _checked(options: FileOptions, trace: Trace, title: str, spans: dict[str, str]) -> Trace:
    """Return a trace with its unit. Prices are for a MWh, unless their unit is not known."""
    key, unit, heading, _, values, *_ = trace
    if key == PRICE:
        for written in [unit, *re.findall(r"(?i)[\w€$£¢]+/[MK]Wh", f"{heading} {title}")[:1]]:
            with contextlib.suppress(ValueError):
                if (read := money.read_unit(written, money.ENERGY_PRICE)).above and read.below:
                    currency = read.currency or rows.OWN_CURRENCY
                    return trace._replace(unit=currency, values=values * read.times(1.0))
        return trace._replace(unit="")
    if key == HUMIDITY:
        is_share = not unit and not (values > 1).any()
        return trace._replace(unit="%", values=(100 * values if is_share else values).clip(max=100))
    is_usual = plain(heading) in _IN_DEGREES or "GHI" in spans
    if not unit and is_usual and key in (rows.AIR, rows.DEW_POINT):
        return trace._replace(unit="K" if (values > _LEAST_KELVIN).any() else "degC")
    if not unit:
        can_be_named = key in columns.SOUGHT and columns.SOUGHT[key].role == options.role
        lines = columns.lines_for(key, [heading], spans) if can_be_named else []
        raise options.refusal(
            f'"{heading}" has no unit. The heading may have it in brackets.', *lines
        )
    if not key.endswith("flow"):
        return trace
    for row in trace.rows[values < -_METER_NOISE * np.nanmax(values, initial=0.0)][:1]:
        raise options.refusal(f'"{heading}" is a negative flow. Give 0, or no value.', row=row)
    return trace._replace(values=values.clip(min=0.0))


def _with_durations(table: YearTable, sheet: Sheet, heading: str) -> YearTable:
    hours, traces = _in_hours(table.options, heading, *sheet.readings(heading)), table.traces
    is_missing = np.isnan([each.values for each in traces])
    is_total = is_missing.all(axis=0) & (np.arange(len(hours)) == len(hours) - 1)
    is_still = np.any([each.values == 0 for each in traces if each.key.endswith("flow")], axis=0)
    is_faulty = (~(hours >= 0) | (is_missing.any(axis=0) & ~is_still)) & ~is_total
    for row in sheet.cells.index[is_faulty][:1]:
        raise table.options.refusal("lacks a value, or its hours. Give each a number.", row=row)
    return table._replace(
        traces=[each.of(~is_total) for each in traces], durations=hours[~is_total]
    )


def _in_hours(options: FileOptions, heading: str, numbers: Floats, in_cells: str) -> Floats:
    usual = "days" if plain(heading).startswith("days") else "h"
    unit = re.sub(r"(/| per | of).*", "", (in_cells or name_and_unit(heading)[1] or usual).lower())
    try:
        return numbers * (HOURS / 100 if unit == "%" else convert(f"1 {unit}", units.HOUR))
    except ValueError:
        raise options.refusal(f'"{heading}" is in no unit of time, as h, days or %.') from None
