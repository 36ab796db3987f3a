"""Which column of a plain table holds which quantity, and in what unit."""

import re
from pathlib import Path
from typing import NamedTuple

from moorc.errors import InputError
from moorc.files.spelling import plain
from moorc.series.rows import (
    AIR,
    HUMIDITY,
    PRICE,
    PRICES,
    SOURCE,
    SOURCE_FLOW,
    SOURCE_TEMPERATURE,
    TIME,
    WEATHER,
    WET_BULB,
    Quantity,
)
from moorc.spreadsheets.headings import name_and_unit

# The keys of `[year.columns]`.
COLUMN_KEYS = {
    "time": TIME,
    "air_temperature": AIR,
    "wet_bulb": WET_BULB,
    "relative_humidity": HUMIDITY,
    "source_temperature": SOURCE_TEMPERATURE,
    "source_flow": SOURCE_FLOW,
    "price": PRICE,
}
_OF_ROLES = {
    WEATHER: (AIR, WET_BULB, HUMIDITY),
    SOURCE: (SOURCE_TEMPERATURE, SOURCE_FLOW),
    PRICES: (PRICE,),
}
_TEMPERATURE_UNIT = re.compile(r"(?i)(°|º|deg(ree)?s?)?[ _]?([CF]|celsius|fahrenheit)|K|℃")
_FLOW_UNIT = re.compile(r"(?i)(kg|t|l|k?lbs?|[NS]?m\^?[3³])\s?/\s?(s|h|hr|min)|gpm|scfm")
_AS_A_KEY = re.compile(
    r"(source(?:_\d)?|sink)_(temperature|flow|pressure|wet_bulb|relative_humidity|outlet_temperature)"
)
_WORDS = {
    WET_BULB: r"(^|_)wet(_|bulb|$)|feuchtkugel",
    HUMIDITY: r"humid|feuchte|(^|_)rh(_|$)",
    AIR: r"temp|t2m|dry_?bulb",
    SOURCE_TEMPERATURE: r"temp",
    SOURCE_FLOW: r"flow|durchfluss|massenstrom|volumenstrom",
    PRICE: r"price|preis|prix|precio|lmp|mwh|kwh",
}
_OF_AIR = r"air|dry|ambient|t2m|luft|aussen|außen|outdoor"
# What tells the wanted temperature from others beside it.
_PREFERRED = {
    AIR: f"{_OF_AIR}|^temperature$",
    SOURCE_TEMPERATURE: r"(^|_)(in|inlet|supply|source|vorlauf|eintritt|wellhead)(_|$)",
}
_NEVER = {
    AIR: r"dew|(^|_)wet(_|bulb|$)|taupunkt|feuchtkugel",
    SOURCE_TEMPERATURE: rf"(^|_)(out|outlet|return|rücklauf|austritt)(_|$)|cool|kühl|sink|{_OF_AIR}",
    SOURCE_FLOW: r"temp|cool|kühl|sink",
    PRICE: r"volume|load|quantity|generation|menge",
}
NONE = "none"  # in `[year.columns]`, for a quantity that is not to be read
_USUAL_UNITS = {"temp_air": "degC", "t2m": "degC"}  # pvlib's and PVGIS's
_EXAMPLES = {SOURCE_FLOW: "kg/s", HUMIDITY: "%"}
DURATION = re.compile(r"(hours|duration|stunden|dauer)(_.*)?|h|time_h")


class FoundColumn(NamedTuple):
    key: str
    heading: str
    unit: str


def may_be_a_quantity(heading: str) -> bool:
    unit = name_and_unit(heading)[1]
    has_word = re.search("|".join(_WORDS.values()), plain(heading)) or DURATION.fullmatch(
        plain(heading)
    )
    return bool(has_word or _TEMPERATURE_UNIT.fullmatch(unit) or _FLOW_UNIT.fullmatch(unit))


def names_the_air(quantity: Quantity) -> bool:
    return quantity.key == AIR and bool(re.search(_OF_AIR, plain(quantity.heading)))


def named_column(path: Path, headings: list[str], key: str, given: str) -> FoundColumn | None:
    """Find a column by its heading, or by a part that only one heading has.

    A unit that the heading lacks may follow in brackets.
    """
    name, unit = name_and_unit(given)
    found = [each for each in headings if plain(each) == plain(given)]
    found = found or [each for each in headings if name_and_unit(each)[0] == name]
    found = found or [each for each in headings if name and name in plain(each)]
    if len(found) > 1:
        raise _ambiguity(path, key, found)
    return FoundColumn(key, found[0], name_and_unit(found[0])[1] or unit) if found else None


def choose_columns(
    path: Path, role: str, headings: list[str], named: dict[str, str]
) -> list[FoundColumn]:
    """Choose a file's columns among the headings that have numbers under them.

    A heading that names a key counts in any file.
    """
    chosen = {}
    for key in (key for key in _OF_ROLES[role] if named.get(key, NONE) != NONE):
        if not (column := named_column(path, headings, key, named[key])):
            raise InputError(
                f'{path}: has no numbers under "{named[key]}", which {_key_words(key)} names. '
                f"It has: {_listed(headings)}."
            )
        chosen[key] = column
    others = []
    for heading in (
        each for each in headings if each not in {own.heading for own in chosen.values()}
    ):
        name, unit = name_and_unit(heading)
        if match := _AS_A_KEY.fullmatch(name):
            key = re.sub(r"_(\d)", r"[\1]", match[1]) + "." + match[2]
            if key in chosen and key not in named:
                raise _ambiguity(path, key, [chosen[key].heading, heading])
            chosen.setdefault(key, FoundColumn(key, heading, unit))
        else:
            others.append(heading)
    has_several_sources = any("[" in key for key in chosen)
    for key in (
        key for key in _OF_ROLES[role] if key not in {*chosen, *named} and not has_several_sources
    ):
        if column := _recognised(path, key, others, is_alone=len(headings) == 1):
            chosen[key] = column
    if not chosen:
        raise InputError(
            f"{path}: has no column that is known to hold {role}. Those with numbers are: "
            f"{_listed(headings) or NONE}. Name one as {_key_words(_OF_ROLES[role][0])}."
        )
    is_nsrdb = "GHI" in headings
    return [_with_unit(each, is_nsrdb) for each in chosen.values()]


def _recognised(path: Path, key: str, headings: list[str], is_alone: bool) -> FoundColumn | None:
    by_unit = {
        AIR: _TEMPERATURE_UNIT,
        SOURCE_TEMPERATURE: _TEMPERATURE_UNIT,
        SOURCE_FLOW: _FLOW_UNIT,
    }.get(key)
    found = [
        each
        for each in headings
        if re.search(_WORDS[key], plain(each))
        or (by_unit and by_unit.fullmatch(name_and_unit(each)[1]))
        or (key == PRICE and is_alone)
    ]
    possible = [
        each
        for each in found
        if not re.search(_NEVER.get(key, "$^"), name_and_unit(each)[0] or "_")
    ]
    if found and not possible and key == SOURCE_TEMPERATURE:
        raise InputError(
            f"{path}: {_listed(found)} may not be the source as it enters the plant. Name the one that "
            f'is as {_key_words(key)}; or give "{NONE}" there, to keep the study\'s temperature.'
        )
    found = possible
    preferred = [
        each
        for each in found
        if re.search(_PREFERRED.get(key, "$^"), name_and_unit(each)[0] or "_")
    ]
    if len(found := preferred or found) > 1:
        raise _ambiguity(path, key, found)
    return FoundColumn(key, found[0], name_and_unit(found[0])[1]) if found else None


def _with_unit(column: FoundColumn, is_nsrdb: bool) -> FoundColumn:
    usual = (
        "degC" if is_nsrdb and column.key == AIR else _USUAL_UNITS.get(plain(column.heading), "")
    )
    return column._replace(unit=column.unit or usual)


def missing_unit(path: Path, column: FoundColumn) -> InputError:
    example = _EXAMPLES.get(column.key, "kg/s" if column.key.endswith("flow") else "degC")
    named = f", or in {_key_words(column.key)}" if column.key in COLUMN_KEYS.values() else ""
    return InputError(
        f'{path}: the column "{column.heading}" has no unit. Write it as '
        f'"{column.heading} ({example})" in the file{named}.'
    )


def _key_words(key: str) -> str:
    return "year.columns." + next(name for name, own in COLUMN_KEYS.items() if own == key)


def _listed(headings: list[str]) -> str:
    return ", ".join(f'"{each}"' for each in headings[:20]) + (" and more" if headings[20:] else "")


def _ambiguity(path: Path, key: str, headings: list[str]) -> InputError:
    mend = f"Name one as {_key_words(key)}." if key in COLUMN_KEYS.values() else "Keep one."
    return InputError(
        f"{path}: {len(headings)} columns could hold {key}: {_listed(headings)}. {mend}"
    )
