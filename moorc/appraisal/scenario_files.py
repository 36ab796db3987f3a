"""Scenarios from files: TOML, CSV or xlsx."""

import functools
import itertools
import logging
import math
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError

from moorc.appraisal.plausibility import scenario_doubts
from moorc.appraisal.scenario import CORE, GROWTHS, NUMBERS, Scenario
from moorc.appraisal.scenario_keys import DEPRECIATIONS, PRICES, Inherited, currency_in, over
from moorc.appraisal.scenario_values import KINDS, Distribution, price_texts, with_its_currency
from moorc.errors import InputError, TooManyError
from moorc.files.documents import Document, leaves, with_changes
from moorc.files.faults import Fault, explain, refusal
from moorc.files.hints import hint
from moorc.files.progress import counted
from moorc.files.spelling import Speller, plain
from moorc.files.text import MOST_TOML_BYTES, read_text, read_toml
from moorc.spreadsheets.reading import read_sheet
from moorc.spreadsheets.sheet import Sheet
from moorc.spreadsheets.totals import leave_out_totals
from moorc.units import money

logger = logging.getLogger(__name__)

MOST_SCENARIOS = 100_000
_A_SCENARIO = re.compile(r"(?m)^\s*\[\[")
_REMARKS = ("note", "notes", "comment", "comments", "description", "source", "remark", "remarks")
_SPELLER = Speller([*Scenario.model_fields, *Distribution.model_fields, "scenario", "grid"])
_COLUMNS = {
    **KINDS,
    **dict.fromkeys(("name", "scenario", "currency", "debt_repayment", "depreciation")),
}


def load_scenarios(
    path: str | os.PathLike[str] | None,
    base: Mapping[str, Any] | None = None,
    changes: Mapping[str, Any] | None = None,
    *,
    most: int = MOST_SCENARIOS,
    needs_price: bool = True,
) -> list[Scenario]:
    """Read the scenarios of a file.

    Args:
        path: A TOML, CSV or xlsx file; or None for one scenario of `base` and `changes` alone.
        base: The keys that the file leaves out.
        changes: Values that replace those of every scenario. `{"grid.KEY": [...]}` crosses them with
            several values.
        most: The number of scenarios above which the file is refused.
        needs_price: Whether a file or `base` must give the price of electricity. Sites have their own.

    Returns:
        The scenarios.

    Example:
        >>> len(moorc.load_scenarios(None, changes={"grid.discount_rate": [0.04, 0.08]}))
        2
    """
    origin = str(path or "the scenario")
    rows, grid = _read(Path(path), most) if path else ([("", {})], {})
    rows = [(place, with_its_currency(keys)) for place, keys in rows]
    for key, value in (changes or {}).items():
        key = _SPELLER.dotted(key).removeprefix("scenario.")
        grid.pop(key, None)
        if key.startswith("grid."):
            grid[key[5:]] = value
        else:
            rows = [
                (
                    place,
                    with_changes(
                        over(keys, {key: value}) if key in (*PRICES, *DEPRECIATIONS) else keys,
                        {key: value},
                    ),
                )
                for place, keys in rows
            ]
    for key, values in grid.items():
        if not isinstance(values, list) or not values:
            raise InputError(f"{origin}: grid.{key} must be a list of values, as [80, 100, 120].")
    _check_count(origin, len(rows) * math.prod(map(len, grid.values())), most)

    scenarios, places, faults = [], [], []
    inherited = Inherited(
        {key: each for key, each in (base or {}).items() if key != "name" or not path}
    )
    for place, keys in counted(list(_crossed(rows, grid)), "Reading scenarios"):
        if all(price in keys for price in PRICES):
            faults.append(Fault(place + PRICES[1], f"cannot be given with {PRICES[0]}. Keep one."))
        keys = inherited.under(keys)
        if path and needs_price and not any(price in keys for price in PRICES):
            faults.append(Fault(place + PRICES[0], "is missing. Give the price of electricity."))
        try:
            scenarios.append(Scenario.model_validate(keys))
            places.append(place)
        except ValidationError as error:
            found = (explain(each, each["loc"], Scenario) for each in error.errors())
            faults += [fault._replace(key=place + fault.key) for fault in found]
    names = pd.Series([scenario.name for scenario in scenarios])
    faults += [
        Fault("name", "is that of several scenarios. Give each its own.", given=name)
        for name in names[names.duplicated()].unique()
    ]
    if faults:
        raise refusal(origin, faults)
    _warn_of_unusual_values(origin, places, scenarios)
    return scenarios


def _warn_of_unusual_values(origin: str, places: list[str], scenarios: list[Scenario]) -> None:
    """Once for each key."""
    doubts: dict[str, list[str]] = {}
    for place, scenario in zip(places, scenarios, strict=True):
        for key, doubt in scenario_doubts(scenario).items():
            doubts.setdefault(key, []).append(place + doubt)
    for first, *others in doubts.values():
        more = f" So it is in {len(others):,} more of the scenarios." if others else ""
        logger.warning("%s: %s%s", origin, first, more)


def _crossed(rows: list[tuple[str, Document]], grid: Document) -> Iterator[tuple[str, Document]]:
    for number, (place, keys) in enumerate(rows, start=1):
        name = keys.get("name", f"scenario {number}" if len(rows) > 1 else None)
        for values in itertools.product(*grid.values()):
            point = dict(zip(grid, values, strict=True))
            label = ", ".join(
                str(part)
                for part in (name, *(f"{key}={value}" for key, value in point.items()))
                if part is not None
            )
            yield place, over(keys, point) | ({"name": label} if label else {})


def _check_count(origin: str, count: int, most: int) -> None:
    if count > most:
        raise TooManyError(f"{origin}: makes {count:,} scenarios, and the limit is {most:,}.")


def _read(path: Path, most: int) -> tuple[list[tuple[str, Document]], Document]:
    """Return each scenario's place in the file with its keys; and the grid."""
    if path.suffix.lower() != ".toml":
        sheet = read_sheet(path, _COLUMNS, most)
        leave_out_totals(sheet)
        _check_count(str(path), len(sheet.cells), most)
        return list(_rows(sheet)), {}
    _check_count(str(path), len(_A_SCENARIO.findall(read_text(path, MOST_TOML_BYTES))), most)
    shared = _SPELLER.document(read_toml(path), str(path))
    tables, grid = shared.pop("scenario", {}), shared.pop("grid", {})
    tables = tables if isinstance(tables, list) else [tables]
    if not all(isinstance(table, dict) for table in (*tables, grid)):
        raise InputError(f"{path}: must hold [[scenario]] tables, and may hold a [grid].")
    if "source" in shared and "sink" in shared:  # a study, of which only the scenario counts
        shared = {}
    places = [
        f"scenario {number}: " if len(tables) > 1 else "" for number in range(1, len(tables) + 1)
    ]
    # Bare sums above the tables are in their one currency; if they have several, in the designs'.
    has_several = len({currency_in(with_its_currency(table)) for table in tables}) > 1
    merged = Inherited(shared).under if has_several else functools.partial(over, shared)
    return list(zip(places, map(merged, tables), strict=True)), dict(leaves(grid))


def _rows(sheet: Sheet) -> Iterator[tuple[str, Document]]:
    sheet.refuse_faulty_headings()
    for name, heading in sheet.headings.items():
        if name and not heading.is_known and plain(name) not in _REMARKS:
            raise InputError(
                f'{sheet.path}: the column "{name}" is unknown. {hint(plain(name), Scenario.model_fields)}'
            )
    for row in counted(sheet.cells.index, f"Reading {sheet.path}"):
        yield f"row {row}, column ", _row(sheet, row)


def _row(sheet: Sheet, row: int) -> Document:
    cells = {name: sheet.cells[name][row] for name in sheet.headings if name in _COLUMNS}
    keys: Document = {
        "name" if name == "scenario" else name: cell
        for name, cell in cells.items()
        if name not in KINDS and cell
    }
    has_yearly_prices = not pd.isna(cells.get(PRICES[1]))
    for name, cell in cells.items():
        follows_another = name in GROWTHS and "inflation" in cells
        is_needed = name in CORE and not (
            follows_another or (name == PRICES[0] and has_yearly_prices)
        )
        if name == PRICES[1] and has_yearly_prices:
            keys[name], currency = _yearly_prices(sheet, row)
        elif name in NUMBERS and (is_needed or not pd.isna(cell)):
            number, unit = sheet.value(row, name)
            keys[name], currency = _as_a_file_has_it(number, unit, KINDS[name]), unit.currency
        else:
            continue
        own = keys.setdefault("currency", currency) if currency else ""
        if money.CURRENCY_SIGNS.get(own, own).upper() != currency:
            raise InputError(
                f"{sheet.place(row, name)}: is in {currency}, but its row is in {own}."
            )
    return keys


def _as_a_file_has_it(number: float, unit: money.Factors, kind: money.Kind) -> Any:
    """Per cent stays marked, since a bare share of 1 or more is refused."""
    if kind is money.SHARE and unit.above:
        return f"{100 * unit.times(number):.14e} %"
    value = unit.times(number)
    return int(value) if value.is_integer() else value


def _yearly_prices(sheet: Sheet, row: int) -> tuple[list[float], str]:
    """Several in one cell, with their currency."""
    cell = sheet.cells[PRICES[1]][row]
    try:
        parts = price_texts(cell) if isinstance(cell, str) else [cell]
    except ValueError as error:
        raise InputError(f"{sheet.place(row, PRICES[1])}: {error}") from None
    read = [sheet.value(row, PRICES[1], part) for part in parts]
    currencies = {unit.currency for _, unit in read} - {""}
    if len(currencies) > 1:
        raise InputError(f"{sheet.place(row, PRICES[1])}: has several currencies. Give one.")
    return [unit.times(number) for number, unit in read], "".join(currencies)
