"""A plant's log, an exchange's prices, or any table of values with their times or their hours."""

import contextlib
import re
from pathlib import Path

import numpy as np
import pandas as pd

from moorc.errors import InputError
from moorc.files.spelling import plain
from moorc.series import columns
from moorc.series.rows import HUMIDITY, PRICE, SOURCE, TIME, Floats, Options, Quantity, Rows
from moorc.series.stamps import TIME_WORDS, Stamps, read_stamps
from moorc.spreadsheets.headings import RecognisedColumns, name_and_unit
from moorc.spreadsheets.reading import read_sheet
from moorc.spreadsheets.sheet import Sheet, without_unit
from moorc.units import money

_MEND = (
    'It needs a column of times or of "hours", and values under headings as "temperature (degC)".'
)
_CODES = (-999.0, -999.9, -9900.0, -9999.0, -9999.9, -99999.0, -32768.0, 99999.0)
_CODES_OF_TEMPERATURES = (-99.0, -99.9, 999.0, 999.9, 9999.0, 9999.9)
_MOST_NAMED = 8
_METER_NOISE = 0.02  # of the highest flow; a reading this far below zero is a standstill
_A_NUMBER = re.compile(r"^[^A-Za-z#]*\d")  # "Bad", "n/e" and "#DIV/0!" are none


def read_plain_table(path: Path, role: str, options: Options) -> tuple[Rows, bool]:
    """And whether its times are the ends of their intervals."""
    named = dict(options.columns)
    sheet = _sheet(path, list(named.values()))
    time = (
        columns.named_column(path, list(sheet.cells), TIME, named[TIME]) if TIME in named else None
    )
    stamps = read_stamps(
        path, sheet.cells.map(without_unit), options, time.heading if time else None
    )
    durations = [each for each in sheet.cells if columns.DURATION.fullmatch(plain(each))]
    if not stamps and not durations:
        raise InputError(f"{path}: has no column of times. {_MEND} Name one as year.columns.time.")
    for name in stamps.columns if stamps else ():  # their points say nothing of the decimal mark
        sheet.headings[name] = sheet.headings[name]._replace(is_known=False)
    _keep_numbers(sheet, stamps)
    own = [
        each for each in sheet.cells if each not in durations and sheet.cells[each].notna().any()
    ]
    own = [each for each in own if not (stamps and each in stamps.columns)]
    quantities = [_quantity(sheet, each) for each in columns.choose_columns(path, role, own, named)]
    numbers = sheet.cells.index.to_numpy()
    rows = Rows(path, numbers, quantities, notes=(_what_is_read(quantities, own, role),))
    if not stamps:
        return _with_durations(sheet, rows, durations[0]), False
    for heading in (each for each in durations if each not in stamps.columns):
        raise InputError(
            f'{path}: has both times and a column "{heading}". Remove the times, to give conditions with '
            "their hours; or remove that column, and give a flow of 0 where the source stood still."
        )
    return rows._replace(starts=stamps.times), stamps.are_ends


def _what_is_read(quantities: list[Quantity], headings: list[str], role: str) -> str:
    """Columns are recognised by their words, so the user must be able to see that they are the right ones."""
    parts = []
    for each in quantities:
        known = each.values[~np.isnan(each.values)]
        unit = "" if each.key == PRICE else f" {each.unit}"
        span = f", from {known.min():.4g} to {known.max():.4g}{unit}" if len(known) else ""
        parts.append(f'{each.key} is "{each.heading}"{span}')
    others = [each for each in headings if each not in {own.heading for own in quantities}]
    if others and role == SOURCE:
        parts.append("not read: " + ", ".join(f'"{each}"' for each in others[:_MOST_NAMED]))
    return "; ".join(parts)


def _sheet(path: Path, named: list[str]) -> Sheet:
    names = [name_and_unit(each)[0] for each in named]

    def recognises(heading: str) -> bool:
        is_named = any(name and name in plain(heading) for name in names)
        return bool(
            is_named or TIME_WORDS.search(plain(heading)) or columns.may_be_a_quantity(heading)
        )

    sheet = read_sheet(path, RecognisedColumns(recognises, _MEND, unnamed_first="first column"))
    cells, first = sheet.cells, sheet.cells.iloc[0]
    if not any(_A_NUMBER.match(str(each)) for each in first.dropna()) and len(cells) > 1:
        units = first.dropna().astype(str).str.strip("[]()")  # a second row of headings
        names_with_units = {name: f"{name} ({unit})" for name, unit in units.items()}
        sheet.cells = cells.iloc[1:].rename(columns=names_with_units)
        sheet.headings = {
            names_with_units.get(name, name): each for name, each in sheet.headings.items()
        }
    return sheet


def _keep_numbers(sheet: Sheet, stamps: Stamps | None) -> None:
    """A word in place of a value is a missing one. What stands below the last time is no value."""
    cells = sheet.cells.copy()
    is_below = np.zeros(len(cells), bool)
    if stamps and not np.isnat(stamps.times).all():
        is_below[np.flatnonzero(~np.isnat(stamps.times))[-1] + 1 :] = True
    for name in cells.columns:
        words = [
            each
            for each in cells[name].dropna().unique()
            if isinstance(each, str) and not _A_NUMBER.match(each)
        ]
        cells[name] = cells[name].mask(cells[name].isin(words) | is_below)
    sheet.cells = cells


def _numbers(sheet: Sheet, heading: str) -> tuple[Floats, str]:
    """And the unit that its cells have, if any."""
    cells = sheet.quantities(heading)
    if pd.api.types.is_numeric_dtype(cells):
        return cells.to_numpy(float), ""
    parts = cells.dropna().astype(str).str.partition(" ")
    for row in parts.index[parts[2] != parts[2].iloc[0]][:1]:
        raise InputError(
            f"{sheet.place(row, heading)}: has another unit than the rows above. Give one unit."
        )
    return parts[0].astype(float).reindex(cells.index).to_numpy(float), parts[2].iloc[0]


def _quantity(sheet: Sheet, column: columns.FoundColumn) -> Quantity:
    values, in_cells = _numbers(sheet, column.heading)
    unit, is_temperature = in_cells or column.unit, column.key.endswith(("temperature", "bulb"))
    is_code = np.isin(values, _CODES) | (is_temperature & np.isin(values, _CODES_OF_TEMPERATURES))
    if (
        column.key.endswith("flow") and np.isfinite(values).any()
    ):  # these may be true of a large flow
        is_code |= np.isin(values, _CODES_OF_TEMPERATURES) & (values > 5 * np.nanmedian(values))
    values = np.where(is_code | np.isinf(values), np.nan, values)
    if column.key == PRICE:
        return _price(column, values, unit)
    if column.key == HUMIDITY:
        is_share = not unit and not (values > 1).any()
        return Quantity(
            HUMIDITY, "%", (100 * values if is_share else values).clip(max=100), column.heading
        )
    if not unit:
        raise columns.missing_unit(sheet.path, column)
    if column.key.endswith("flow"):
        highest = np.nanmax(values, initial=0.0)
        for row in sheet.cells.index[values < -_METER_NOISE * highest][:1]:
            raise InputError(
                f"{sheet.place(row, column.heading)}: is a negative flow. Give 0, or leave it empty."
            )
        values = values.clip(min=0.0)
    return Quantity(column.key, unit, values, column.heading)


def _price(column: columns.FoundColumn, values: Floats, unit: str) -> Quantity:
    """Return prices for each MWh, with their currency. Without a known unit, only their ups and downs count."""
    with contextlib.suppress(ValueError):
        read = money.read_unit(unit, money.ENERGY_PRICE)
        if read.below and read.currency:
            return Quantity(PRICE, read.currency, values * read.times(1.0), column.heading)
    return Quantity(PRICE, "", values, column.heading)


def _with_durations(sheet: Sheet, rows: Rows, heading: str) -> Rows:
    hours = _numbers(sheet, heading)[0]
    is_missing = np.isnan([each.values for each in rows.quantities])
    is_total = is_missing.all(axis=0) & (np.arange(len(hours)) == len(hours) - 1)
    stands_still = np.any(
        [each.values == 0 for each in rows.quantities if each.key.endswith("flow")], axis=0
    )
    is_faulty = (~(hours >= 0) | (is_missing.any(axis=0) & ~stands_still)) & ~is_total
    for row in rows.numbers[is_faulty][:1]:
        raise InputError(
            f"{rows.path}, row {row}: lacks a value, or its hours. Give a number in each column."
        )
    kept = [each._replace(values=each.values[~is_total]) for each in rows.quantities]
    return rows._replace(quantities=kept, durations=hours[~is_total])
