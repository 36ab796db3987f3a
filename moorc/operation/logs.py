"""A plant's log: the conditions of each row, and the results that were measured in it."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.errors import InputError
from moorc.files.spelling import plain
from moorc.operation.built import BuiltPlants
from moorc.operation.conditions import (
    MOST_CONDITIONS,
    FaultyRowsError,
    GivenConditions,
    keys_of,
    read_conditions,
)
from moorc.operation.results import rated_columns
from moorc.series.columns import key_in
from moorc.series.plain_tables import readings
from moorc.series.rows import FileOptions, without_lines
from moorc.series.stamps import TIME_WORDS, read_stamps
from moorc.spreadsheets.headings import Heading, RecognisedColumns, name_and_unit
from moorc.spreadsheets.reading import read_sheet
from moorc.spreadsheets.sheet import Sheet
from moorc.study.schema.result_names import Column
from moorc.study.year_files import source_names
from moorc.units.quantities import convert_array

STANDSTILL, INCOMPLETE, WILD = "standstill", "incomplete", "wild"
_EXAMPLE = (
    'Head its conditions as "source.temperature (degC)", and its measurements as "net_power_kW".'
)
_MOST_IMPOSSIBLE = 0.1  # of the rows. More point to a wrong unit
_STANDING = 0.02  # of the usual flow of the source, or of the design's power
# A condition is wild if it is farther from the usual one than so many times their spread.
_FARTHEST, _LEAST_SPREAD = 4.0, 0.1


class Log(NamedTuple):
    """All but `state` are of the rows that can be used."""

    given: GivenConditions
    measured: dict[Column, Any]  # each in its own unit; NaN where it is missing
    times: Any  # None if it has none
    state: pd.Series  # by the numbers of all rows: why each is set aside, or ""
    unread: list[str]


def read_log(
    source: Path | pd.DataFrame, plants: BuiltPlants, site_of: Callable[[GivenConditions], object]
) -> Log:
    """`site_of` refuses conditions that cannot be."""
    settings = plants.model.case.settings
    keys, columns = keys_of(settings), rated_columns(plants)

    def key_of(heading: str) -> str | None:
        return key if (key := key_in(heading, source_names(settings))) in keys else None

    def is_known(heading: str) -> object:
        return (
            key_of(heading) or _measured_in(heading, columns) or TIME_WORDS.search(plain(heading))
        )

    sheet = _sheet(
        source, RecognisedColumns(is_known, _EXAMPLE, "first column", has_units_row=True)
    )
    options = FileOptions("log", sheet.path)
    try:
        stamps, of_times = read_stamps(options, sheet.cells)
    except InputError as error:  # whose lines are those of a year
        raise InputError(f"{without_lines(error)} Write dates as 2023-01-31.") from None
    sheet.cells = sheet.cells.drop(columns=of_times)
    conditions, measured, unread = {}, dict[Column, Any](), []
    for heading, trace in readings(options, sheet, []).items():
        if key := key_of(heading):
            conditions[f"{key} ({trace.unit or _unit_in(heading)})".removesuffix(" ()")] = (
                trace.values
            )
        elif (column := _measured_in(heading, columns)) and column not in measured:
            measured[column] = _in_its_unit(sheet, heading, column, trace.values, trace.unit)
        elif not np.isnan(trace.values).all():
            unread.append(heading)
    if not measured:
        raise InputError(f"{sheet.path}: has no measured result. {_EXAMPLE}")
    if not conditions:
        raise InputError(f"{sheet.path}: has no condition of source or sink. {_EXAMPLE}")
    table = pd.DataFrame(conditions, sheet.cells.index)
    state = _states(table, measured, plants.outcome.read("net_power_kW")[0])
    while True:
        used = (state == "").to_numpy()
        if not used.any():
            raise InputError(
                f"{sheet.path}: has no row in which the plant gives power, with all its conditions."
            )
        given = read_conditions(table[used], settings, str(sheet.path), list(table.index[used]))
        try:
            site_of(given)
            break
        except FaultyRowsError as error:
            if len(error.places) > _MOST_IMPOSSIBLE * given.count:
                raise
            state.iloc[np.flatnonzero(used)[error.places]] = WILD
    measured = {
        column: values[used]
        for column, values in measured.items()
        if not np.isnan(values[used]).all()
    }
    return Log(given, measured, stamps.times[used] if stamps else None, state, unread)


def _sheet(source: Path | pd.DataFrame, known: RecognisedColumns) -> Sheet:
    if isinstance(source, Path):
        return read_sheet(source, known, MOST_CONDITIONS)
    cells = source.reset_index(drop=not isinstance(source.index, pd.DatetimeIndex)).rename(
        columns=str
    )
    texts = cells.select_dtypes(exclude="number")
    cells = cells.assign(**{name: texts[name].astype(str).astype(object) for name in texts})
    cells.index += 1
    return Sheet(Path("The log"), cells, {name: Heading(name) for name in cells}, known)


def _measured_in(heading: str, columns: list[Column]) -> Column | None:
    names = {plain(heading), name_and_unit(heading)[0]}
    return next((each for each in columns if names & {plain(each.heading), each.name}), None)


def _unit_in(heading: str) -> str:
    return name_and_unit(heading)[1]


def _in_its_unit(sheet: Sheet, heading: str, column: Column, values: Any, in_cells: str) -> Any:
    if plain(heading) == plain(column.heading) and not in_cells and "%" not in heading:
        return values
    try:
        return convert_array(values, in_cells or _unit_in(heading), column.unit)
    except ValueError:
        raise InputError(
            f'{sheet.path}: "{heading}" has no unit that suits it. Head it "{column.heading}".'
        ) from None


def _states(conditions: pd.DataFrame, measured: Mapping[Column, Any], designed: float) -> pd.Series:
    """Return why each row is of no use, or "". Wild measurements show only beside the model's."""
    flows = conditions.filter(regex=r"^source.*\.flow")
    is_still = (flows.abs() <= _STANDING * flows.quantile(0.9)).all(axis=1) & bool(
        len(flows.columns)
    )
    for column, values in measured.items():
        if column.name in ("net_power", "gross_power"):
            is_still |= values <= _STANDING * designed
    is_incomplete = conditions.isna().any(axis=1) | np.isnan([*measured.values()]).all(axis=0)
    low, usual, high = (conditions[~is_still].quantile(each) for each in (0.1, 0.5, 0.9))
    of_degrees = np.where(conditions.columns.str.contains("temperature|bulb"), 100.0, usual.abs())
    spread = np.maximum(high - low, _LEAST_SPREAD * of_degrees)
    is_wild = ((conditions - usual).abs() > _FARTHEST * spread).any(axis=1)
    is_wild |= (conditions.filter(like="flow") < 0).any(axis=1)
    return pd.Series(
        np.select([is_still, is_incomplete, is_wild], [STANDSTILL, INCOMPLETE, WILD], ""),
        conditions.index,
        object,
    )
