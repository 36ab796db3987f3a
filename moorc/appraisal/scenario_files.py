"""Designs and scenarios from files."""

import itertools
import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from moorc.appraisal.scenario import CORE, NUMBERS, Distribution, Scenario
from moorc.appraisal.sheets import Sheet, read_sheet
from moorc.appraisal.terms import MOST_DISAGREEMENT
from moorc.documents import Document, leaves, with_changes
from moorc.errors import InputError, hint
from moorc.faults import Fault, explain, refusal
from moorc.files import read_toml
from moorc.run_files import FRONT, warn_of_a_changed_front
from moorc.spelling import Speller, plain

MOST_SCENARIOS = 100_000
_FIGURES = ("net_power_kW", "investment", "sic_per_kW", "heat_input_kW")
_TEXTS = ("design", "name", "case", "fluid", "layout", "currency", "warnings", "scenario")
_REMARKS = ("note", "notes", "comment", "comments", "description", "source", "remark", "remarks")
_PRICES = ("electricity_price_per_MWh", "yearly_prices_per_MWh")
_SPELLER = Speller([*Scenario.model_fields, *Distribution.model_fields, "scenario", "grid"])


def load_designs(path: str | os.PathLike[str]) -> pd.DataFrame:
    """The designs of a run folder, or of a table in CSV or xlsx."""
    path = Path(path)
    sheet = _front(path) if path.is_dir() else read_sheet(path, (*_FIGURES, *_TEXTS), _TEXTS)
    if "net_power_kW" not in sheet.cells or not {"investment", "sic_per_kW"} & set(sheet.cells):
        found = ", ".join(list(sheet.cells)[:12])
        raise InputError(
            f"{sheet.path}: needs the columns net_power_kW, and investment or sic_per_kW. It has: {found}."
        )
    currencies: set[str] = set()
    columns = {
        name: _figure(sheet, name, currencies) if name in _FIGURES else _column(sheet, name)
        for name in sheet.cells
    }
    designs = pd.DataFrame(columns)
    _reconcile(sheet, designs)
    currencies |= {name.upper() for name in designs.get("currency", pd.Series()).unique() if name}
    if len(currencies) > 1:
        raise InputError(
            f"{sheet.path}: has prices in {' and '.join(sorted(currencies))}. Convert them to one currency."
        )
    return (designs.assign(currency=currencies.pop()) if currencies else designs).reset_index(
        drop=True
    )


def _front(run: Path) -> Sheet:
    if not (run / FRONT).exists():
        raise InputError(f"{run}: has no front.csv. Name a run that has ended, or a table.")
    sheet = read_sheet(run / FRONT, (*_FIGURES, *_TEXTS), _TEXTS)
    warn_of_a_changed_front(run, len(sheet.cells))
    return sheet


def read_front(run: Path) -> pd.DataFrame:
    """A run's front.csv as it stands, sound or not, so that it can be verified."""
    sheet = _front(run)
    return pd.DataFrame({name: _column(sheet, name) for name in sheet.cells}).reset_index(drop=True)


def _column(sheet: Sheet, name: str) -> pd.Series:
    return sheet.cells[name] if name in _TEXTS else sheet.as_numbers(name)


def _figure(sheet: Sheet, name: str, currencies: set[str]) -> pd.Series:
    values = sheet.cells[name].copy()
    currencies |= {sheet.headings[name].currency} - {""}
    if values.dtype == object:
        for row in values.dropna().index:
            values[row], is_percent, currency = sheet.value(row, name)
            currencies |= {currency} - {""}
            if is_percent:
                raise InputError(f"{sheet.place(row, name)}: is not a share. Give a plain number.")
    values = values.astype(float)
    for row in values.index[(values <= 0) | np.isinf(values)][:1]:
        raise InputError(f"{sheet.place(row, name)}: is {values[row]:g}. Give a number above zero.")
    return values


def _reconcile(sheet: Sheet, designs: pd.DataFrame) -> None:
    """A design needs its power and one price. Two must agree, which shows a misread number."""
    power, prices = (
        designs["net_power_kW"],
        [name for name in ("investment", "sic_per_kW") if name in designs],
    )
    for names in (["net_power_kW"], prices):
        for row in designs.index[designs[names].isna().all(axis=1)][:1]:
            raise InputError(f"{sheet.place(row, names[0])}: is empty. Give a number.")
    if len(prices) == 2:
        implied = designs["sic_per_kW"] * power
        for row in designs.index[(implied / designs["investment"] - 1).abs() > MOST_DISAGREEMENT][
            :1
        ]:
            raise InputError(
                f"{sheet.place(row, 'investment')}: is not sic_per_kW × net_power_kW. "
                "Has a spreadsheet taken a decimal point for a separator of thousands? "
                "Else remove one of the two."
            )
        designs["investment"] = designs["investment"].fillna(implied)


def load_scenarios(
    path: str | os.PathLike[str] | None,
    base: Mapping[str, Any] | None = None,
    changes: Mapping[str, Any] | None = None,
) -> list[Scenario]:
    """The scenarios of a TOML, CSV or xlsx file.

    `base` has the keys that the file leaves out. `changes` sets keys anew in every scenario, and
    `{"grid.KEY": [...]}` crosses them with several values.
    """
    origin = str(path or "the scenario")
    rows, grid = _read(Path(path)) if path else ([("", {})], {})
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
                        _over(keys, {key: value}) if key in _PRICES else keys, {key: value}
                    ),
                )
                for place, keys in rows
            ]
    for key, values in grid.items():
        if not isinstance(values, list) or not values:
            raise InputError(f"{origin}: grid.{key} must be a list of values, as [80, 100, 120].")
    if (count := len(rows) * math.prod(map(len, grid.values()))) > MOST_SCENARIOS:
        raise InputError(
            f"{origin}: makes {count:,} scenarios, and the limit is {MOST_SCENARIOS:,}."
        )

    scenarios, faults = [], []
    for place, keys in _crossed(rows, grid):
        if all(price in keys for price in _PRICES):
            faults.append(
                Fault(place + _PRICES[1], f"cannot be given with {_PRICES[0]}. Keep one.")
            )
        inherited = {key: value for key, value in (base or {}).items() if key != "name" or not path}
        if keys.get("currency") and str(keys["currency"]).upper() != inherited.get(
            "currency", str(keys["currency"]).upper()
        ):
            inherited.pop("exchange_rate", None)
        keys = _over(inherited, keys)
        if path and not any(price in keys for price in _PRICES):
            faults.append(Fault(place + _PRICES[0], "is missing. Give the price of electricity."))
        try:
            scenarios.append(Scenario.model_validate(keys))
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
    return scenarios


def _over(below: Mapping[str, Any], above: Mapping[str, Any]) -> Document:
    """Either kind of price displaces the other. Distributions are replaced key by key."""
    has_price = any(price in above for price in _PRICES)
    keys = {key: each for key, each in below.items() if not (has_price and key in _PRICES)} | dict(
        above
    )
    if all(isinstance(each.get("uncertainty"), dict) for each in (below, above)):
        keys["uncertainty"] = below["uncertainty"] | above["uncertainty"]
    return keys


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
            yield place, _over(keys, point) | ({"name": label} if label else {})


def _read(path: Path) -> tuple[list[tuple[str, Document]], Document]:
    """Each scenario's place in the file and its keys; and the grid."""
    if path.suffix.lower() != ".toml":
        return list(
            _rows(
                read_sheet(
                    path,
                    [*Scenario.model_fields, "scenario"],
                    ("name", "scenario", "currency", _PRICES[1]),
                )
            )
        ), {}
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
    return [
        (place, _over(shared, table)) for place, table in zip(places, tables, strict=True)
    ], dict(leaves(grid))


def _rows(sheet: Sheet) -> Iterator[tuple[str, Document]]:
    for name, heading in sheet.headings.items():
        if name and not heading.is_known and plain(name) not in _REMARKS:
            raise InputError(
                f'{sheet.path}: the column "{name}" is unknown. {hint(plain(name), Scenario.model_fields)}'
            )
    for row, cells in sheet.cells.iterrows():
        keys: Document = {}
        for name, cell in cells.items():
            is_needed = name in CORE and not (name == _PRICES[0] and cells.get(_PRICES[1]))
            currency = ""
            if name in NUMBERS and (is_needed or not pd.isna(cell)):
                value, is_percent, currency = sheet.value(row, name)
                keys[name] = (
                    f"{value!r} %" if is_percent else int(value) if value.is_integer() else value
                )
            elif sheet.headings[name].is_known and isinstance(cell, str) and cell:
                keys["name" if name == "scenario" else name] = cell
                currency = sheet.headings[name].currency if name == _PRICES[1] else ""
            if (
                currency
                and keys.setdefault("currency", cells.get("currency") or currency) != currency
            ):
                raise InputError(
                    f"{sheet.place(row, name)}: is in {currency}, but its row is in {keys['currency']}."
                )
        yield f"row {row}, column ", keys
