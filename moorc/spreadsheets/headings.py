"""Finding a table's row of headings, and the name and the unit in each.

A table of designs or scenarios has known names, after which any unit of money may follow. Conditions and
the files of a year may have any names, so there the unit must be set off by brackets, or be a usual one.
"""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from moorc.errors import InputError
from moorc.files.spelling import Speller, plain
from moorc.units import money

Columns = Mapping[str, money.Kind | None]  # the known ones; None is text
_OWN_UNIT = re.compile(
    r"_(?:per_MWh|t_per_MWh|per_kW|per_t|kW|MWh|kg|(?<=use_)m3|years|months|per_year)$"
)
_AFTER_A_NAME = re.compile(r"(?<=\w)(?=[\W_])|$")
_LONGEST_HEADING = 80
_WIDE_BRACKETS = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")
_A_DATE = re.compile(
    r"\d{1,4}([-./])\d\d?\1\d[\d\s:+TZ-]*$"
)  # with which no row of headings begins
# A unit in the last pair of brackets. Those that begin with a digit hold an index or a year.
_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]\d\s][^()\[\]]*?)\s*[)\]]([^()\[\]]*)")
_AT_THE_END = re.compile(
    r"(?i)(.*?)[ _,/]+(?:in )?(°\s?[CF]|deg_? ?[CF]|[CFK]|bar|%|percent|pct|(?:kg|t|l|N?m[3³])[_/](?:s|h|min)|"
    r"(?:[a-z]{2,3}|[€$£])[_/](?:per_)?[MkK]Wh)()"
)
# What analysts call some columns, each with that column's name without its unit.
_USUAL_NAMES = {
    "carbon_price": "co2_price",
    "power_price": "electricity_price",
    **dict.fromkeys(("emission_factor", "grid_emission_factor", "co2_factor"), "co2"),
}


class RecognisedColumns(dict[str, money.Kind | None]):
    """Columns that are known by a rule, and keep their headings as they are written.

    Those that are also among its items get that spelling.
    """

    def __init__(
        self,
        recognises: Callable[[str], object],
        mend: str,
        unnamed_first: str = "",
        has_units_row: bool = False,
    ) -> None:
        """`mend` says how they are headed. `unnamed_first` heads a first column that has no heading.

        With `has_units_row`, their units may stand in a row below the headings.
        """
        super().__init__()
        self.recognises, self.mend, self.unnamed_first = recognises, mend, unnamed_first
        self.has_units_row = has_units_row


class Heading(NamedTuple):
    name: str  # of a known column; else as it is written
    is_known: bool = False
    unit: money.Factors = money.Factors()
    fault: str = ""  # why it is not taken for the known column that it names
    written: str = ""


def name_and_unit(heading: str) -> tuple[str, str]:
    """Split a heading whose name may be any, as "Air temperature (°C)" or "source_flow_kg_s".

    The name comes in its plain spelling. The unit is "" if there is none.
    """
    heading = heading.translate(_WIDE_BRACKETS)
    match = _IN_BRACKETS.fullmatch(heading) or _AT_THE_END.fullmatch(heading)
    if not match:
        return plain(heading), ""
    unit = re.sub(r"(?i)_(per_)?", "/", re.sub(r"(?i)deg_", "deg", match[2]))
    return plain(f"{match[1]} {match[3]}"), "%" if unit.lower() in ("percent", "pct") else unit


class Headings:
    """Reads "Discount rate (%)" and "Electricity price [ct/kWh]" as known columns with a unit."""

    def __init__(self, columns: Columns) -> None:
        self._columns, self._whole = columns, Speller(columns)
        self._by_stem = {plain(_OWN_UNIT.sub("", name)): name for name in columns if columns[name]}

    def read_row(self, cells: list[Any]) -> list[Heading]:
        """Read a row's cells as headings.

        Of several that name one column, as "Investment" and "Investment (2019)", the plainest counts.
        """
        headings = [self._read("" if cell is None else str(cell).strip()) for cell in cells]
        if isinstance(self._columns, RecognisedColumns) and headings and not headings[0].name:
            headings[0] = Heading(self._columns.unnamed_first)  # as pandas leaves its index
        exact = {each.name for each in headings if self._whole.known(each.written)}
        return [
            Heading(each.written, fault=each.fault, written=each.written)
            if each.fault or (each.name in exact and not self._whole.known(each.written))
            else each
            for each in headings
        ]

    def _read(self, text: str) -> Heading:
        if isinstance(self._columns, RecognisedColumns):
            return Heading(
                self._whole.known(text) or text, bool(self._columns.recognises(text)), written=text
            )
        ends = [match.start() for match in _AFTER_A_NAME.finditer(text[:_LONGEST_HEADING])]
        for end in reversed(ends):
            start, unit = text[:end], _unit_in(text[end:])
            heading = None if re.search(r"[^\w\s-]", start) else self._known(start, unit)
            # What follows a name is surely meant as its unit only if it stands in brackets.
            if heading and (not heading.fault or re.match(r"\s*[(\[]", text[end:])):
                return heading._replace(written=text)
        name = self._whole.known(text)
        return Heading(name or text, is_known=bool(name), written=text)

    def _known(self, start: str, unit: str) -> Heading | None:
        """A name may leave out its own unit only if another follows."""
        stem = _USUAL_NAMES.get(plain(start), plain(start))
        name = self._whole.known(start) or (self._by_stem.get(stem) if unit else None)
        if not name or not (kind := self._columns[name]):
            return None
        try:
            read = money.read_unit(unit, kind)
        except ValueError as error:
            return Heading(name, True, fault=str(error))
        own = _OWN_UNIT.search(name) if self._whole.known(start) else None
        if own and kind.below and read.below is None:
            read = read._replace(below=1.0) if read.above else read  # "price per MWh [ct]"
        elif own and read.times(1.0) != 1:
            return Heading(
                name, True, fault=f'has two units, "{own[0][1:]}" and "{unit}". Keep one.'
            )
        elif kind.below and read.below is None:
            mend = f'Write it as in "{kind.example}".'
            return Heading(name, True, fault=f"lacks a part of its unit. {mend}")
        return Heading(name, True, read)


def _unit_in(text: str) -> str:
    """Strip a unit of the brackets and the "in" that set it off from a name, and of its prices' year."""
    text = re.sub(r"\b(19|20)\d\d\b", "", text)
    return re.sub(r"^(?:in )?", "", " ".join(re.sub(r"[][(),:_]", " ", text).split()).lstrip("- "))


ROWS_ABOVE_HEADINGS = 50


def is_text_column(name: str, columns: Columns) -> bool:
    return name in columns and columns[name] is None


def best_headings(
    tables: dict[str, dict[int, list[Any]]], columns: Columns
) -> dict[str, tuple[int, list[Heading]]]:
    """Return the row's number and its headings, for each way to read a file that finds most known names.

    Of rows with as many, the first counts, unless it is a title: one cell alone.
    """
    reader, best, most = Headings(columns), dict[str, tuple[int, list[Heading]]](), (1, False)
    for way, rows in tables.items():
        for number, row in rows.items():
            headings = reader.read_row(row)
            known = (
                sum(heading.is_known or bool(heading.fault) for heading in headings),
                sum(bool(heading.written) for heading in headings) > 1,
            )
            if headings and _A_DATE.match(headings[0].written):
                continue
            if known > most:
                best, most = {}, known
            if known == most and way not in best:
                while not headings[-1].name:
                    headings.pop()
                best[way] = number, headings
    return best


def title_above(rows: dict[int, list[Any]], heading_row: int) -> str:
    """Return the cells above the headings, each on a line."""
    above = (row for number, row in rows.items() if number < heading_row)
    return "\n".join(str(cell).strip() for row in above for cell in row if cell)


def no_headings(path: Path, columns: Columns, more: str = "") -> InputError:
    mend = (
        columns.mend if isinstance(columns, RecognisedColumns) else "docs/economics.md lists them."
    )
    return InputError(f"{path}: has no row of headings that moorc knows{more}. {mend}")
