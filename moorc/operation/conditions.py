"""Reading the conditions at which a plant is to be rated: as options, as a file or as a data frame."""

import itertools
import logging
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from moorc import units
from moorc.errors import InputError
from moorc.files.documents import leaves
from moorc.files.hints import did_you_mean
from moorc.fluids.secondary_fluids import STEAM
from moorc.kernels.records import Floats
from moorc.series.columns import choose_columns, is_of_the_weather, key_in, may_be_a_quantity
from moorc.series.rows import SOURCE, WEATHER, FileOptions, without_lines
from moorc.spreadsheets.headings import RecognisedColumns, name_and_unit
from moorc.spreadsheets.reading import read_sheet
from moorc.spreadsheets.totals import leave_out_totals
from moorc.study.schema.result_names import COLUMNS
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import Sink, Source, is_gas
from moorc.study.year_files import source_names
from moorc.units import Unit
from moorc.units.quantities import convert

MOST_CONDITIONS = 1_000_000
Conditions: TypeAlias = Mapping[str, Any] | Sequence[Mapping[str, Any]] | pd.DataFrame
_COLUMN = (list, tuple, range, np.ndarray, pd.Series, pd.DataFrame)
_ALTERNATIVES = {
    "sink.wet_bulb": "sink.relative_humidity",
    "sink.relative_humidity": "sink.wet_bulb",
    "sink.flow": "sink.outlet_temperature",
    "sink.outlet_temperature": "sink.flow",
}
logger = logging.getLogger(__name__)


class FaultyRowsError(InputError):
    """Some conditions cannot be. The message names the first."""

    places: Any = ()


class Given(NamedTuple):
    """One key's values at all conditions, in SI units. Those of a flow may be of several kinds."""

    values: Floats  # NaN where the design's holds
    kinds: Any  # for each, its place in `units`
    units: tuple[Unit, ...]
    file: str = ""  # if it has one of its own, as in a year
    rows: Any = None  # in that

    def at(self, places: Any) -> "Given":
        rows = None if self.rows is None else self.rows[places]
        return self._replace(values=self.values[places], kinds=self.kinds[places], rows=rows)


class GivenConditions(NamedTuple):
    count: int  # type: ignore[assignment]
    by_key: dict[str, Given]
    origin: str
    rows: Sequence[Any]  # as messages name them
    row_word: str = "row"

    def place(self, key: str, index: int) -> str:
        if (own := self.by_key.get(key)) and own.rows is not None:
            return f"{own.file}, row {own.rows[index]}: {key}"
        row = f", {self.row_word} {self.rows[index]}" if self.count > 1 else ""
        return f"{self.origin}{row}: {key}"

    def values(self, key: str, otherwise: float) -> Floats:
        if key not in self.by_key:
            return np.full(self.count, otherwise)
        return np.nan_to_num(self.by_key[key].values, nan=otherwise)

    def at(self, places: Any) -> "GivenConditions":
        by_key = {key: each.at(places) for key, each in self.by_key.items()}
        return self._replace(
            count=len(places), by_key=by_key, rows=[self.rows[each] for each in places]
        )

    def with_values(self, key: str, values: Floats, unit: Unit) -> "GivenConditions":
        given = Given(values, np.zeros(self.count, int), (unit,))
        return self._replace(by_key=self.by_key | {key: given})

    def refuse(self, key: str, is_faulty: Any, words: str) -> None:
        if len(places := np.flatnonzero(is_faulty)):
            error = FaultyRowsError(f"{self.place(key, places[0])} {words}")
            error.places = places
            raise error


def keys_of(settings: Settings) -> dict[str, tuple[Unit, ...]]:
    """What may differ from the design, each with the kinds of quantity that it takes."""
    keys: dict[str, tuple[Unit, ...]] = {}
    for name, source in zip(settings.source_names, settings.source, strict=True):
        keys[f"{name}.temperature"] = (units.CELSIUS,)
        keys[f"{name}.flow"] = _units_of_a_flow(source)
        if source.quality:
            keys[f"{name}.pressure"] = (units.BAR,)
    keys |= {"sink.temperature": (units.CELSIUS,), "sink.flow": _units_of_a_flow(settings.sink)}
    if holds_outlet(settings):
        keys["sink.outlet_temperature"] = (units.CELSIUS,)
    if settings.cooling_type == "cooling_tower":
        keys |= {"sink.wet_bulb": (units.CELSIUS,), "sink.relative_humidity": (units.NUMBER,)}
    return keys


def holds_outlet(settings: Settings) -> bool:
    """Heat is sold at its temperature, so the sink's flow follows the load."""
    return bool(settings.sink.sold and settings.sink.outlet_temperature)


def _units_of_a_flow(stream: Source | Sink) -> tuple[Unit, ...]:
    found = [units.MASS_FLOW, units.PERCENT]
    if stream.fluid != STEAM:
        found.append(units.HOURLY_VOLUME)
    if is_gas(stream):
        found.append(units.NORMAL_VOLUME)
    return tuple(found)


def read_conditions(
    conditions: Conditions,
    settings: Settings,
    origin: str = "The conditions",
    rows: Sequence[Any] = (),
) -> GivenConditions:
    """A cell that is empty keeps the design's value."""
    table, keys, by_key = as_table(conditions, origin), keys_of(settings), dict[str, Given]()
    read = GivenConditions(len(table), by_key, origin, rows or range(1, len(table) + 1))
    for heading, cells in table.items():
        key, unit = (
            key_in(str(heading), source_names(settings)),
            name_and_unit(str(heading).strip())[1],
        )
        if not key or key not in keys:
            raise InputError(f'{origin}: "{heading}" {_why_not(str(heading), keys)}')
        if key in by_key:
            raise InputError(f"{origin}: gives {key} twice. Keep one.")
        by_key[key] = _read_column(read, key, cells, unit, keys[key])
    return read


def refuse_empty_cells(given: GivenConditions) -> None:
    """Refuse empty cells. A row needs one of two alternatives, and no temperature for a source that stands."""
    for key, column in given.by_key.items():
        other = given.values(_ALTERNATIVES.get(key, ""), np.nan)
        flows = given.values(key.replace("temperature", "flow"), 1.0) != 0
        is_empty = np.isnan(column.values) & np.isnan(other) & flows
        given.refuse(key, is_empty, "is empty. Give a value, or remove the row.")


def combinations(assignments: Sequence[tuple[str, Any]], origin: str) -> pd.DataFrame:
    """Every one of some keys' values, each of which may be a list."""
    lists = [values if isinstance(values, list) else [values] for _, values in assignments]
    if not 1 <= math.prod(map(len, lists)) <= MOST_CONDITIONS:
        raise InputError(f"{origin}: must make from 1 to {MOST_CONDITIONS:,} conditions.")
    return pd.DataFrame(
        itertools.product(*lists), columns=[key for key, _ in assignments], dtype=object
    )


def _why_not(heading: str, keys: Mapping[str, Any]) -> str:
    if heading.startswith("operation."):
        return "is no condition. Give it in the study's [operation], or with --set."
    mend = f"{did_you_mean(heading, keys)} This plant takes: {', '.join(keys)}.".strip()
    return f"is nothing that can differ at a built plant. {mend}"


def check_count(conditions: Conditions, origin: str = "The conditions") -> None:
    columns = (
        [each for _, each in leaves(dict(conditions))]
        if isinstance(conditions, Mapping)
        else [conditions]
    )
    for column in columns:
        if isinstance(column, _COLUMN) and not 1 <= len(column) <= MOST_CONDITIONS:
            raise InputError(
                f"{origin}: has {len(column):,} rows. Give from 1 to {MOST_CONDITIONS:,}."
            )


def as_table(conditions: Conditions, origin: str) -> pd.DataFrame:
    check_count(conditions, origin)
    if isinstance(conditions, pd.DataFrame):
        return conditions
    if isinstance(conditions, Mapping):
        columns = dict(leaves(dict(conditions)))
        lengths = {len(each) for each in columns.values() if np.ndim(each) == 1}
        if len(lengths) > 1 or any(np.ndim(each) > 1 for each in columns.values()):
            raise InputError(
                f"{origin}: has lists of unlike lengths. Give each key one value, or as many as the others."
            )
        count = lengths.pop() if lengths else 1
        return pd.DataFrame(
            {
                name: list(each) if np.ndim(each) else [each] * count
                for name, each in columns.items()
            },
            range(count),
        )
    if isinstance(conditions, list | tuple) and all(
        isinstance(each, Mapping) for each in conditions
    ):
        return pd.DataFrame(
            [dict(leaves(dict(each))) for each in conditions], range(len(conditions))
        )
    raise InputError(
        f'{origin}: must be a table, or a dictionary as {{"sink.temperature": "30 degC"}}.'
    )


def _read_column(
    read: GivenConditions, key: str, cells: pd.Series, unit: str, kinds: tuple[Unit, ...]
) -> Given:
    if unit and pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        numbers = cells.to_numpy(float)
        read.refuse(key, np.isinf(numbers), "is not finite. Give a number.")
        # Every unit is a straight line, so two of its values convert a whole column.
        (kind, one), (_, two) = (
            _read_cell(read, key, 0, f"{each} {unit}", kinds) for each in (1, 2)
        )
        return Given(one + (two - one) * (numbers - 1), np.full(len(numbers), kind), kinds)
    is_nested = [isinstance(cell, list | dict) for cell in cells]
    read.refuse(key, is_nested, "must be one quantity in each row.")
    codes, distinct = pd.factorize(cells)
    places_of_codes, firsts = np.unique(codes, return_index=True)
    found = [
        _read_cell(read, key, index, with_unit(cell, unit), kinds)
        for cell, index in zip(distinct, firsts[places_of_codes >= 0], strict=True)
    ]
    places, values = np.transpose([*found, (0, np.nan)])  # the last is for empty cells
    return Given(values[codes], places[codes].astype(int), kinds)


def with_unit(cell: Any, unit: str) -> Any:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    is_bare = re.fullmatch(r"[-+−]?[\d\s.,']+([eE][-+]?\d+)?", str(cell))
    return f"{cell} {unit}" if unit and is_bare else cell


def _read_cell(
    read: GivenConditions, key: str, index: int, cell: Any, kinds: tuple[Unit, ...]
) -> tuple[int, float]:
    faults = []
    for place, unit in enumerate(kinds):
        try:
            return place, unit.to_si(convert(cell, unit))
        except ValueError as error:
            faults.append(str(error))
    if "needs a unit" in faults[0] and read.count > 1:
        faults[0] += f' A whole column can have it in its heading, as "{key} ({kinds[0].symbol})".'
    if re.search(r"[\[\]]|\D,", str(cell)):
        faults[0] = 'is not one quantity. Write a list as "[0 degC, 10 degC]".'
    raise InputError(f'{read.place(key, index)} = "{cell}" {faults[0]}')


# Such a heading is refused if it names no condition, since it was surely meant to.
_MEANT_AS_A_KEY = re.compile(r"(?i)(source|sink|operation)(\[\d+\])?\.")
_EXAMPLE = 'Write them as "sink.temperature (degC)".'


def read_condition_file(path: Path, settings: Settings) -> tuple[GivenConditions, pd.DataFrame]:
    """The conditions; and the other columns, such as a time or a name, to be carried along."""
    columns = RecognisedColumns(
        lambda heading: _is_a_key(settings, heading) or may_be_a_quantity(heading),
        _EXAMPLE,
        has_units_row=True,
    )
    sheet = read_sheet(path, columns, MOST_CONDITIONS)
    known = {name: name for name in sheet.cells if _is_a_key(settings, name)}
    known = known or _by_their_words(path, list(sheet.cells), settings)
    for name, heading in sheet.headings.items():
        sheet.headings[name] = heading._replace(is_known=name in known)
    leave_out_totals(sheet)
    own = pd.DataFrame({key: sheet.quantities(name) for name, key in known.items()})
    others = {name: sheet.carried(name) for name in sheet.cells if name not in known}
    return _read(own, pd.DataFrame(others, own.index), settings, str(path), list(own.index))


def _by_their_words(path: Path, headings: list[str], settings: Settings) -> dict[str, str]:
    """Find the columns of a table without keys as those of a year are found; and head them by their keys."""
    found = dict[str, str]()
    for role in (SOURCE, WEATHER):
        own = [
            each
            for each in headings
            if may_be_a_quantity(each) and is_of_the_weather(each) == (role == WEATHER)
        ]
        try:
            chosen = choose_columns(FileOptions(role, path), dict.fromkeys(own, ""))
        except InputError as error:
            raise InputError(f"{without_lines(error)} {_EXAMPLE}") from None
        found |= {
            each.heading: f"{each.key} ({each.unit})".removesuffix(" ()")
            for each in chosen
            if each.key in keys_of(settings)
        }
    if not found:
        raise InputError(f"{path}: has no heading that is a condition of this plant. {_EXAMPLE}")
    logger.warning("%s: %s.", path, "; ".join(f'{key} is "{name}"' for name, key in found.items()))
    return found


def read_condition_frame(
    table: pd.DataFrame, settings: Settings
) -> tuple[GivenConditions, pd.DataFrame]:
    """Likewise. Of a frame without any key, the first column is refused."""
    is_known = np.array([_is_a_key(settings, str(name)) for name in table], bool)
    is_known |= not (is_known.any() or any("." in str(name) or name == "fluid" for name in table))
    return _read(table.loc[:, is_known], table.loc[:, ~is_known], settings, "The conditions", ())


def _is_a_result(heading: str) -> bool:
    """As a log has them beside its conditions."""
    return any(heading == column.heading for column in COLUMNS.values())


def _is_a_key(settings: Settings, heading: str) -> bool:
    key = key_in(heading, source_names(settings))
    return bool(key in keys_of(settings) or _MEANT_AS_A_KEY.match(heading))


def _read(
    own: pd.DataFrame, others: pd.DataFrame, settings: Settings, origin: str, rows: Sequence[Any]
) -> tuple[GivenConditions, pd.DataFrame]:
    given = read_conditions(own, settings, origin, rows)
    refuse_empty_cells(given)
    if doubtful := [
        f'"{name}"'
        for name in others
        if may_be_a_quantity(str(name)) and not _is_a_result(str(name))
    ]:
        message = "%s: only carried along, and no condition: %s. This plant takes: %s."
        logger.warning(message, origin, ", ".join(doubtful[:6]), ", ".join(keys_of(settings)))
    return given, others.reset_index(drop=True)
