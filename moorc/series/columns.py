"""Which column of a plain table holds which quantity, and in what unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from moorc.files.spelling import plain
from moorc.series import rows
from moorc.series.rows import (
    AIR,
    DEW_POINT,
    HUMIDITY,
    PRICE,
    SOURCE,
    WEATHER,
    WET_BULB,
    FileOptions,
)
from moorc.spreadsheets.headings import name_and_unit


class _Sought(NamedTuple):
    name: str  # in `[year.columns]`
    role: str
    words: str  # one of which its heading has
    never: str = "$^"
    units: tuple[str, ...] = ("degC", "degF")  # that are suggested
    initial: str = "t"  # of its instrument's tag


_OF_AIR = r"air|dry|ambient|t2m|luft|aussen|außen|outdoor"
_DEW, _WET = r"dew|d2m|taupunkt", r"(^|_)wet(_|bulb|$)|feuchtkugel"
_OF_THE_SINK = r"cool|kühl|sink"
_LEAVING = rf"(^|_)(out|outlet|return|rücklauf|austritt)(_|$)|{_OF_THE_SINK}|{_OF_AIR}"
_MOIST, _FLOWING = r"humid|feuchte|(^|_)rh(_|\d|$)", r"flow|durchfluss|(massen|volumen)strom"
_PRICED, _TRADED = r"price|preis|prix|precio|lmp|mwh|kwh", "volume|load|quantity|generation|menge"
SOUGHT = {
    AIR: _Sought("air_temperature", WEATHER, r"temp|t2m|dry_?bulb|tdry", f"{_DEW}|{_WET}"),
    WET_BULB: _Sought("wet_bulb", WEATHER, _WET),
    HUMIDITY: _Sought("relative_humidity", WEATHER, _MOIST, "specific|abs", ("%",), "r"),
    DEW_POINT: _Sought("dew_point", WEATHER, _DEW),
    rows.SOURCE_TEMPERATURE: _Sought("source_temperature", SOURCE, "temp", _LEAVING),
    rows.SOURCE_FLOW: _Sought(
        "source_flow", SOURCE, _FLOWING, f"temp|{_OF_THE_SINK}", ("kg/s",), "f"
    ),
    PRICE: _Sought("price", rows.PRICES, _PRICED, _TRADED, ("",)),
}
_DEGREES = re.compile(r"(?i)(°|º|deg(ree)?s?)?[ _]?([CF]|celsius|fahrenheit)|K|℃")
_FLOW_UNIT = re.compile(r"(?i)(kg|t|l|k?lbs?|[NS]?m\^?[3³])\s?/\s?(s|h|hr|min)|gpm|scfm")
_BY_UNIT = {AIR: _DEGREES, rows.SOURCE_TEMPERATURE: _DEGREES, rows.SOURCE_FLOW: _FLOW_UNIT}
_NOT_THE_SOURCE = r"turbine|expander|set_?point|soll|fuel|production"
_OF_A_STREAM = "temperature flow pressure wet_bulb relative_humidity outlet_temperature"
NONE = "none"  # in `[year.columns]`, for a quantity that is not to be read
DURATION = re.compile(r"(hours|days|duration|stunden|dauer)(_.*)?|h|time_h")


class FoundColumn(NamedTuple):
    key: str
    heading: str
    unit: str


def key_in(heading: str, sources: Sequence[str]) -> str | None:
    """Return the key that a heading spells, as "Sink temperature" or "exhaust.flow". `sources` are names."""
    streams = {"sink": "sink", "source": "source"}
    for number, own in enumerate(map(plain, sources), 1):
        stream = f"source[{number}]" if sources[1:] else "source"
        streams |= dict.fromkeys([f"source{number}", *[own, f"source{own}"] * bool(own)], stream)
    keys = {
        (start + end).replace("_", ""): f"{stream}.{end}"
        for start, stream in streams.items()
        for end in _OF_A_STREAM.split()
    }
    return keys.get(name_and_unit(heading)[0].replace("_", ""))


def may_be_a_quantity(heading: str) -> bool:
    is_sought = any(_may_hold(key, heading) for key in SOUGHT)
    return is_sought or bool(DURATION.fullmatch(plain(heading)))


def _may_hold(key: str, heading: str) -> bool:
    has_its_unit = key in _BY_UNIT and _BY_UNIT[key].fullmatch(name_and_unit(heading)[1])
    return bool(has_its_unit or re.search(SOUGHT[key].words, plain(heading)))


def names_the_air(heading: str) -> bool:
    return bool(re.search(_OF_AIR, plain(heading)))


def is_of_the_weather(heading: str) -> bool:
    return names_the_air(heading) or any(_may_hold(key, heading) for key in (WET_BULB, HUMIDITY))


def matching(headings: Sequence[str], given: str) -> list[str]:
    """Find a heading as it is written; else without its unit; else by a part of it."""
    name = name_and_unit(given)[0]
    found = [each for each in headings if plain(each) == plain(given)]
    found = found or [each for each in headings if name_and_unit(each)[0] == name]
    return found or [
        each
        for each in headings
        if len(name) > 1 and re.search(f"(^|_){name}" if len(name) < 4 else name, plain(each))
    ]


def choose_columns(options: FileOptions, spans: Mapping[str, str]) -> list[FoundColumn]:
    """Choose among the headings of numbers, each with its range. One that spells a key counts in any file."""
    named, chosen = dict(options.columns), dict[str, FoundColumn]()
    wanted = [key for key, sought in SOUGHT.items() if sought.role == options.role]
    for key in (key for key in wanted if named.get(key, NONE) != NONE):
        if len(found := matching(list(spans), named[key])) != 1:
            words = f'has {len(found) or "no"} columns of numbers named "{named[key]}".'
            raise options.refusal(words, *lines_for(key, found or list(spans), spans))
        unit = name_and_unit(named[key])[1] or name_and_unit(found[0])[1]
        chosen[key] = FoundColumn(key, found[0], unit)
    others = [each for each in spans if each not in {own.heading for own in chosen.values()}]
    for heading in list(others):
        if spelt := key_in(heading, options.sources):
            if spelt in chosen and spelt not in named:
                raise options.refusal(f'has {spelt} twice, once as "{heading}". Keep one.')
            chosen.setdefault(spelt, FoundColumn(spelt, heading, name_and_unit(heading)[1]))
            others.remove(heading)
    for key in (key for key in wanted if key not in {*chosen, *named}):
        needs_dew = options.needs_humidity and not chosen.keys() & {WET_BULB, HUMIDITY}
        if (key != DEW_POINT or needs_dew) and not any("[" in each for each in chosen):
            for heading in _recognised(options, key, others, spans):
                chosen[key] = FoundColumn(key, heading, name_and_unit(heading)[1])
    return list(chosen.values())


def _recognised(
    options: FileOptions, key: str, headings: list[str], spans: Mapping[str, str]
) -> list[str]:
    is_the_only_price = key == PRICE and len(spans) == 1
    found = [each for each in headings if is_the_only_price or _may_hold(key, each)]
    possible = [each for each in found if not re.search(SOUGHT[key].never, name_and_unit(each)[0])]
    if key == AIR:
        is_the_air = re.compile(f"{_OF_AIR}|^temperature$").search
        possible = [each for each in possible if is_the_air(name_and_unit(each)[0])] or possible
    possible.sort(key=lambda each: bool(re.search(_NOT_THE_SOURCE, plain(each))))
    if possible[1:]:
        words = f"has {len(possible)} columns that could hold {key}."
        raise options.refusal(words, *lines_for(key, possible, spans))
    is_doubtful = not possible or re.search(_NOT_THE_SOURCE, plain(possible[0]))
    found = [each for each in found if key != rows.SOURCE_FLOW or "temp" not in plain(each)]
    if SOUGHT[key].role == SOURCE and found and is_doubtful:
        unread = f'columns.{SOUGHT[key].name} = "{NONE}"  # the study\'s holds'
        words = f'"{found[0]}" may not be the source\'s, as that enters the plant.'
        raise options.refusal(words, *lines_for(key, found, spans), unread)
    return possible


def lines_for_a_role(role: str, spans: Mapping[str, str]) -> Iterator[str]:
    """Yield lines that would name a file's columns. A tag's first letter says what its instrument measures."""
    for key, sought in SOUGHT.items():
        if sought.role == role and key not in (WET_BULB, DEW_POINT):
            likely = [each for each in spans if key != PRICE and plain(each)[:1] == sought.initial]
            yield from lines_for(key, likely or list(spans), spans)


def lines_for(key: str, headings: Sequence[str], spans: Mapping[str, str]) -> list[str]:
    """Return the lines of `[year]` that would take each of these columns for a quantity."""
    return [
        f"columns.{SOUGHT[key].name} = {rows.as_toml(f'{each} ({unit})' if unit else each)}  # {spans[each]}"
        for each in headings[: rows.MOST_LISTED]
        for unit in (("",) if name_and_unit(each)[1] else SOUGHT[key].units)
    ]
