"""A plant's log, an exchange's prices, or any table of values with their times or their hours."""

import contextlib
import re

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
_VALUE, _UNIT = "value|wert", "units?|einheit|uom"  # the headings of a long table
_FLAGS, _BAD = r"qualit|status|flag", r"(?i)bad|uncertain|questionable|invalid|schlecht"
_GOOD_IN_OPC = 192
_IN_DEGREES = ("temp_air", "temp_dew", "t2m", "d2m", "t2mdew")  # of pvlib, PVGIS, ERA5 and NASA
_LEAST_KELVIN = 150.0  # no air is so warm in degrees


def read_plain_table(options: FileOptions) -> YearTable:
    sheet = _sheet(options)
    stamps, of_times = read_stamps(options, sheet.cells)
    sheet.cells = sheet.cells.drop(columns=of_times)
    durations = [each for each in sheet.cells if columns.DURATION.fullmatch(plain(each))]
    if durations and not stamps:
        return _with_durations(_table(options, sheet, durations), sheet, durations[0])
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
    table, east = _table(options, sheet, []), pd.Series(stamps.east, range(len(stamps.times)))
    east = east.fillna(0.0) if re.search("(?m)^(UTC|GMT)$", sheet.title) else east
    times = stamps.times - (3600 * (east - east.min())).fillna(0).to_numpy().astype(
        "timedelta64[s]"
    )
    places = [sheet.cells.index.get_indexer(each.rows) for each in table.traces]
    marks = "start" if stamps.marks == "start" else options.stamps or stamps.marks
    return table._replace(
        options=options._replace(stamps=marks),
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


def _table(options: FileOptions, sheet: Sheet, durations: list[str]) -> YearTable:
    """Columns are recognised by their words, so a note lets the user see that they are the right ones."""
    traces = _by_tag(sheet.cells, _readings(sheet, durations))
    spans = {name: _span(each) for name, each in traces.items() if not np.isnan(each.values).all()}
    chosen, said = [], []
    for key, heading, unit in columns.choose_columns(options, spans):
        trace = traces[heading]._replace(key=key, unit=traces[heading].unit or unit)
        chosen.append(trace := _checked(options, _without_codes(trace), sheet.title, spans))
        said.append(f'{key} is "{heading}", {_span(trace)} {trace.unit * (key != PRICE)}'.strip())
    if not chosen:
        words = f"has no column that is known to hold {options.role}."
        raise options.refusal(words, *columns.lines_for_a_role(options.role, spans))
    others = [f'"{name}"' for name in spans if name not in {each.heading for each in chosen}]
    if others and options.role == rows.SOURCE:
        said.append("not read: " + ", ".join(others[:8]))
    return YearTable(options, chosen, ["; ".join(said)])


def _span(trace: Trace) -> str:
    return f"from {np.fmin.reduce(trace.values):.4g} to {np.fmax.reduce(trace.values):.4g}"


def _readings(sheet: Sheet, durations: list[str]) -> dict[str, Trace]:
    """Return each column's numbers, without those that are flagged as bad.

    One column of flags is the whole row's. Of several, each is that of the column on its left.
    """
    cells, traces = sheet.cells.drop(columns=durations), dict[str, Trace]()
    flags = [name for name in cells if re.search(_FLAGS, plain(name))]
    for name in cells.columns.drop(flags):
        (values, unit), numbers = sheet.readings(name), cells.index.to_numpy()
        for own in flags if len(flags) == 1 else set(flags) & {*cells.loc[:, name:].columns[:2]}:
            codes = pd.to_numeric(cells[own], errors="coerce")
            is_bad = (codes < _GOOD_IN_OPC) & (codes == _GOOD_IN_OPC).any()
            values = np.where(is_bad | cells[own].astype(str).str.match(_BAD), np.nan, values)
        traces[name] = Trace(
            "", unit, name, numbers, values, cells[name].isna().to_numpy(), numbers
        )
    return traces


def _by_tag(cells: pd.DataFrame, traces: dict[str, Trace]) -> dict[str, Trace]:
    """A long table has one column of values, and one of words that says what each is."""
    value, unit = (
        [name for name in traces if re.fullmatch(each, plain(name))] for each in (_VALUE, _UNIT)
    )
    words = (
        name for name, each in traces.items() if np.isnan(each.values).all() and name not in unit
    )
    tags = next((cells[name] for name in words if cells[name].nunique() > 1), None)
    if not value or tags is None:
        return traces
    tags = tags + " (" + cells[unit[0]] + ")" if unit and cells[unit[0]].notna().all() else tags
    places = tags.groupby(tags, sort=False).indices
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
        for written in [unit, *re.findall(r"[\w€$£¢]+/[MkK]Wh", f"{heading} {title}")[:1]]:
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
