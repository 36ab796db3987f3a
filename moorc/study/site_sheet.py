"""A sheet of sites: a row for each, and a column for each key that they set."""

import functools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.appraisal.designs import APPRAISED
from moorc.appraisal.site_terms import SITE
from moorc.appraisal.valuation import MEASURES
from moorc.errors import InputError
from moorc.files.documents import Document, locate, read_value
from moorc.files.faults import key_paths
from moorc.files.hints import asking, did_you_mean, nearest
from moorc.files.spelling import plain
from moorc.spreadsheets.headings import RecognisedColumns, name_and_unit
from moorc.spreadsheets.reading import read_sheet
from moorc.spreadsheets.sheet import Sheet
from moorc.spreadsheets.totals import leave_out_named_totals
from moorc.study.reading import SPELLER
from moorc.study.schema.result_names import COLUMNS
from moorc.study.schema.settings import OPTIONAL_PARTS, Settings

MOST_SITES = 20_000
_EXAMPLE = 'It needs a column "site", and others as "source.temperature (degC)".'
_OF_A_SITE = ("source", "sink", "scenario")  # whose keys people write without their table
_OF_A_PLANT = ("cycle.", "evaporator.", "condenser.", "operation.")
_WITH_OWN_NAMES = ("limits", "fixed", "composition", "uncertainty")
# Alone, these are likelier to describe a site than to be meant as keys.
_EVERYDAY_WORDS = (
    "name",
    "source",
    "sink",
    "quality",
    "cost",
    "year",
    "sold",
    "operation",
    "type",
    "kind",
    "material",
    "control",
)
_OF_A_STREAM = re.compile(
    r"(?=(.*_)?(source|sink|cooling)(_|$))(.*_)?(t|temp|temperature|flow)(_.*)?"
)
_OWN_UNIT = re.compile(r"_(t_)?per_(MWh|t|m3)$")
_IN_BRACKETS = re.compile(r"\s*[(\[]\D[^()\[\]]*[)\]]$")
_A_NUMBER = re.compile(r"[-+−.,$€£\s]*\d[^;|]*")
_FLAGS = {"true": True, "yes": True, "false": False, "no": False}
_TAKEN = {*APPRAISED, *MEASURES, *(each.heading for each in COLUMNS.values()), "reason", "run"}


class SiteRow(NamedTuple):
    name: str
    row: int  # as a spreadsheet counts
    keys: Document  # dotted
    carried: dict[str, Any]  # its other cells, by heading


class RowFault(NamedTuple):
    row: int
    words: str  # which begin with the column, if it has one
    is_of_a_key: bool = False  # which is then missing from its site


class SiteSheet(NamedTuple):
    path: Path
    sites: list[SiteRow]
    headings: dict[str, str]  # of each key, as it is written
    faults: list[RowFault]


@functools.cache
def _keys() -> list[str]:
    paths = key_paths(Settings)
    tables = {path[:-1] for path in paths} - {(part,) for part in OPTIONAL_PARTS}
    return [".".join(path) for path in paths if path not in tables and path != ("name",)]


def _bare(name: str) -> str:
    return plain(name).replace("_", "")


@functools.cache
def _spellings(has_unit: bool) -> dict[str, str]:
    """A key may leave out its own unit if another follows."""
    short = {_bare(_OWN_UNIT.sub("", key)): key for key in _keys() if has_unit}
    return short | {_bare(key): key for key in _keys()}


@functools.lru_cache(maxsize=1000)
def _key_and_unit(heading: str) -> tuple[str, str]:
    """Return "" for the key of a heading that names none."""
    name, unit = name_and_unit(heading)
    if re.fullmatch(r"[\w\s.-]+", heading) and (key := _spellings(False).get(_bare(heading))):
        return key, ""
    if key := _spellings(bool(unit)).get(_bare(name)):
        return key, unit
    key = SPELLER.dotted(_IN_BRACKETS.sub("", heading))
    path = [part for part in locate(key) if isinstance(part, str)]
    has_own_names = set(path[:-1]) & set(_WITH_OWN_NAMES) and path[0] in Settings.model_fields
    if has_own_names or ".".join(path) in _keys():
        return key, unit if _IN_BRACKETS.search(heading) else ""
    return "", ""


def _key_that_was_meant(heading: str) -> str:
    """Return how to mend a heading that is nearly a key; "" for one that is plainly something else."""
    name, _ = name_and_unit(heading)
    if name in _EVERYDAY_WORDS:
        return ""
    if found := nearest(name, _keys()) or nearest(heading, _keys()):
        return asking(found)
    table, _, rest = name.partition("_")
    tables = nearest(table, _OF_A_SITE)
    for own, word in ((tables, rest), (_OF_A_SITE, name), (_OF_A_SITE, plain(heading))):
        # An exchanger's key that stands alone is more likely the evaporator's than one source's.
        keys = [key for key in _keys() if key.partition(".")[0] in own and ".exchanger." not in key]
        words = did_you_mean(word, (key.partition(".")[2] for key in keys)) if word else ""
        found = [key for key in keys if re.search(rf"\b{key.partition('.')[2]}\b", words)]
        if found := [key for key in found if not key.endswith(".name")]:
            return asking(found[:3])
    if found := [
        key for key in _keys() if key.startswith(_OF_A_PLANT) and key.endswith(f".{name}")
    ]:
        return asking(found[:3])
    if _OF_A_STREAM.fullmatch(name) or name == "working_fluid":
        return 'Head it as "source.temperature (degC)", "sink.flow (kg/s)" or "fluids".'
    is_dotted = re.match(r"\s*([A-Za-z_]+)(\[\d+\])?\.\w", heading)
    if is_dotted and nearest(is_dotted[1], Settings.model_fields):
        return did_you_mean(name, _keys()) or "docs/study.md lists the keys."
    return ""


def read_sites(path: Path) -> SiteSheet:
    """Refuse faulty headings. Faulty cells are returned, so that all faults of the rows are told at once."""
    columns = RecognisedColumns(
        lambda heading: heading and (plain(heading) == SITE or _key_and_unit(heading)[0]), _EXAMPLE
    )
    columns[SITE] = None
    sheet = read_sheet(path, columns, MOST_SITES)
    if len(sheet.cells) > MOST_SITES:
        raise InputError(f"{path}: has over {MOST_SITES:,} sites, which is the limit. Split it.")
    if mends := list(_faulty_headings(sheet)):
        raise InputError("\n  ".join([f"{path}: has faulty headings", *mends]))
    leave_out_named_totals(sheet, SITE)
    if sheet.cells.empty:
        raise InputError(f"{path}: has no sites under its headings.")
    headings = {key: name for name in sheet.cells if (key := _key_and_unit(name)[0])}
    carried = {
        f"{name} (given)" if name in _TAKEN else name: sheet.carried(name).to_dict()
        for name in sheet.cells
        if name != SITE and name not in headings.values()
    }
    sites, faults, rows = [], [], dict[str, int]()
    for row in sheet.cells.index:
        name, keys = " ".join(sheet.cells[SITE][row].split()), {}
        if not name:
            faults.append(RowFault(row, f'column "{SITE}": is empty. Give the site a name.'))
        elif rows.setdefault(name, row) != row:
            words = f'"{name}" is also the name in row {rows[name]}. Give each site its own.'
            faults.append(RowFault(row, f'column "{SITE}": {words}'))
        for key, heading in headings.items():
            try:
                if pd.notna(sheet.cells[heading][row]):
                    keys[key] = _value(sheet, row, heading)
            except InputError as error:
                faults.append(RowFault(row, str(error).removeprefix(f"{path}, row {row}, "), True))
        if name and headings and sheet.cells.loc[row].drop(SITE).isna().all():
            words = (
                f'"{name}" stands alone in its row. If it is no site, remove it; else fill a cell.'
            )
            faults.append(RowFault(row, f'column "{SITE}": {words}', True))
        others = {heading: _plain_cell(cells[row]) for heading, cells in carried.items()}
        sites.append(SiteRow(name, int(row), keys, others))
    return SiteSheet(path, sites, headings, faults)


def _faulty_headings(sheet: Sheet) -> Iterator[str]:
    if SITE not in sheet.cells:
        yield f'No column is headed "{SITE}". Give that heading to the column of the sites\' names.'
    first: dict[str, str] = {}
    for name in sheet.cells.columns.drop(SITE, errors="ignore"):
        if key := _key_and_unit(name)[0]:
            if first.setdefault(key, name) != name:
                yield f'"{first[key]}" and "{name}" are both {key}. Keep one.'
        elif mend := _key_that_was_meant(name):
            yield f'"{name}" is nearly a key. {mend} If it is only a remark, head it otherwise.'


def _value(sheet: Sheet, row: int, heading: str) -> Any:
    """Return a cell as a study file would have it."""
    cell, (key, unit) = sheet.cells[heading][row], _key_and_unit(heading)
    if isinstance(cell, bool | np.bool_):
        return bool(cell)
    if not isinstance(cell, str) or (_A_NUMBER.fullmatch(cell) and not key.endswith(".name")):
        return _with_unit(sheet.quantity(row, heading), unit)
    if cell.startswith("["):
        values = read_value(cell, sheet.place(row, heading))
        return [_with_unit(each, unit) for each in values] if isinstance(values, list) else cell
    if key == "fluids" and len(names := re.split(r"\s*;\s*|,\s+", cell)) > 1:
        return names
    return _FLAGS.get(cell.lower(), cell)


def _with_unit(value: Any, unit: str) -> Any:
    if not isinstance(value, int | float):
        return value
    number = int(value) if float(value).is_integer() and abs(value) < 1e15 else value
    return f"{number!r} {unit}" if unit else number


def _plain_cell(cell: Any) -> Any:
    if isinstance(cell, float):
        return None if np.isnan(cell) else _with_unit(cell, "")
    return cell if cell is None or isinstance(cell, int) else " ".join(str(cell).split())
