"""The names of units as data sheets write them.

Pint does the arithmetic, but not the reading. It would put any prefix on any unit, and so take
"mt/h" for millitonnes and "gr/s" for grains. Here a symbol counts only if it is listed, and any other
unit must be written out in full.
"""

import contextlib
import functools
import operator
import re
import unicodedata
from typing import Any, NamedTuple

_TEMPERATURES = {
    "degree_Celsius": "°C C degC celsius centigrade degree_Celsius delta_degC",
    "degree_Fahrenheit": "°F F degF fahrenheit degree_Fahrenheit delta_degF",
    "kelvin": "K °K degK kelvin kelvins",
    "degree_Rankine": "°R R degR rankine degree_Rankine",
}
_ANGLES = ("degree", "radian")
# Each of Pint's units, with the ways to write it.
_SYMBOLS = _TEMPERATURES | {
    "gram": "g",
    "kilogram": "kg kgs",
    "tonne": "t te MT Mg",
    "kilotonne": "kt",
    "pound": "lb lbs lbm",
    "kilopound": "klb klbs klbm",
    "megapound": "MMlb",
    "ounce": "oz",
    "mole": "mol",
    "kilomole": "kmol",
    "tonne / hour": "tph mtph",
    "tonne / day": "tpd mtpd",
    "pound / hour": "pph",
    "kilopound / hour": "kpph",
    "second": "s sec secs",
    "minute": "min mins",
    "hour": "h hr hrs",
    "day": "d day days",
    "year": "a y yr",
    "micrometer": "μm um",
    "millimeter": "mm",
    "centimeter": "cm",
    "decimeter": "dm",
    "meter": "m",
    "kilometer": "km",
    "inch": "in",
    "foot": "ft",
    "yard": "yd",
    "foot / second": "fps",
    "foot / minute": "fpm",
    "kilometer / hour": "kph",
    "mile / hour": "mph",
    "liter": "l",
    "gallon": "gal",
    "oil_barrel": "bbl bbls barrel barrels",  # Pint's own barrel is of 31.5 gallons
    "oil_barrel / day": "bpd bwpd",
    "gallon / minute": "gpm usgpm",
    "liter / minute": "lpm",
    "foot ** 3 / minute": "cfm acfm",
    "pascal": "Pa",
    "decapascal": "daPa",
    "hectopascal": "hPa",
    "kilopascal": "kPa",
    "megapascal": "MPa",
    "millibar": "mbar",
    "bar": "bar bars",
    "atmosphere": "atm",
    "technical_atmosphere": "at ata",
    "psi": "psi psid",
    "ksi": "ksi kpsi",
    "millimeter_Hg": "mmHg",
    "centimeter_Hg": "cmHg",
    "inch_Hg": "inHg",
    "millimeter * force_kilogram / liter": "mmWC",
    "centimeter * force_kilogram / liter": "cmWC",
    "meter * force_kilogram / liter": "mWC",
    "inch * force_kilogram / liter": "inWC",
    "foot * force_kilogram / liter": "ftWC",
    "newton": "N",
    "kilonewton": "kN",
    "meganewton": "MN",
    "force_kilogram": "kgf kp",
    "force_pound": "lbf",
    "watt": "W",
    "kilowatt": "kW",
    "megawatt": "MW",
    "gigawatt": "GW",
    "horsepower": "hp",
    "joule": "J",
    "kilojoule": "kJ",
    "megajoule": "MJ",
    "gigajoule": "GJ",
    "terajoule": "TJ",
    "gigawatt * hour": "GWh",
    "kilowatt * hour": "kWh",
    "megawatt * hour": "MWh",
    "calorie": "cal",
    "kilocalorie": "kcal",
    "megacalorie": "Mcal",
    "gigacalorie": "Gcal",
    "british_thermal_unit": "Btu",
    "kilobritish_thermal_unit": "kBtu",
    "megabritish_thermal_unit": "MMBtu",
    "british_thermal_unit / hour": "Btuh",
    "kilobritish_thermal_unit / hour": "MBH",
    "degree": "° deg",
    "radian": "rad",
}
_UNITS = {symbol: unit for unit, symbols in _SYMBOLS.items() for symbol in symbols.split()}
_IN_ANY_CASE = {symbol.lower(): symbol for symbol in _UNITS}
_METRIC_TONS = 'could be metric tons, or have a prefix. Write "t" for metric tons.'
_TONS = 'may be metric tons or short ones. Write "t" or "short_ton".'
_AMBIGUOUS = {
    "mt": _METRIC_TONS,
    "ton": _TONS,
    "tons": _TONS,
    "mlb": 'could be a thousand pounds or a million. Write "klb" or "MMlb".',
    "mlbs": 'could be a thousand pounds or a million. Write "klb" or "MMlb".',
    "mbtu": 'could be a thousand Btu or a million. Write "kBtu" or "MMBtu".',
    "mg": 'could be milligrams or tonnes. Write "t" for tonnes.',
}
# Spellings of several words or with marks in them, each made one word of the list above.
_PHRASES = (
    (r"Δ", ""),
    (r"(?i)\b(c|f|k) ?°", r"°\1"),
    (r"\bo([CF])\b", r"°\1"),
    (r"(?i)(?:°|\bdeg(?:rees?)?\.?|\bgrad)\s*([cfkr])(?:elsius|entigrade|ahrenheit|elvin|ankine)?\b", r" °\1"),
    (r"(?i)\b(mm|cm|m|in|ft)(?:ch|ches)?\.?[ _]?(?:of )?(?:h2o|w\.?[cgs]\.?|aq|water)(?!\w)", r"\1WC"),
    (r"(?i)\b(mm|cm|in)\.?[ _]hg\b", r"\1Hg"),
    (r"\bMM (?=Btu|BTU|lb)", "MM"),
    (r"(?i)\b([kMG]?W)[ _]?(?:e|el|t|th|\((?:e|el|t|th)\))(?![\w(])", r"\1"),
    (r"(?i)\b(metric|short|long) ton(?:ne)?s?\b", r"\1_ton"),
    (r"(?i)\b(?:sq\.? ?|square[ _])(ft|m|in|foot|feet|inch|met[er]{2}s?)\b", r"\1^2"),
    (r"(?i)\bper\b", "/"),
    (r"(?i)(?<=[/(\d])\s*(m|h|hr|ft)(K|C|F)\b", r"\1 \2"),  # W/mK, kcal/m2hC
    (r"\b(k?W|K)(?=m\^?-?[12])", r"\1 "),  # Wm-2K-1, W/Km2
    (r"(?i)(?<![a-z])(s|h|hr)(m|ft)(?=\^?2)", r"\1 \2"),  # kg/sm2, Btu/hrft2F
)  # fmt: skip
_POWER = r"(?:\^|\*\*)?(?P<power>-?[1-4])(?!\d)"
_TOKEN = re.compile(rf"(?P<word>°?[^\W\d]+|°)|{_POWER}|(?P<mark>[/()])|[ *·⋅×.-]")
_UNMARKED = re.compile("(.+)")
_GAUGE = re.compile(r"(?i)(.+?)[ _-]?(?:\(g\)|g|\(?ga[u]?ge\)?|\(ü\)|ü)")
_ABSOLUTE = re.compile(r"(?i)(.+?)[ _-]?(?:\(a\)|a|\(?abs(?:\.|olute)?\)?)")
_LONGEST = 60  # characters
_SHORTEST_FULL_NAME = 4


class UnknownUnitError(ValueError):
    """The text names no unit. Any other ValueError of this module says how to mend it."""


class Pressure(NamedTuple):
    unit: Any  # Pint's
    is_gauge: bool


@functools.cache
def registry() -> Any:
    import pint

    return pint.UnitRegistry()


def read_unit(written: str) -> Any:
    """Pint's unit. What follows a slash is all below it: W/m²K is W/(m² K)."""
    factors = re.split(r"(?<!\*)\*(?!\*)", written)
    if len(factors) > 1 and written.count("/") > 1 and "(" not in written:  # kg/s*kJ/kg/K
        return functools.reduce(operator.mul, (_quotient(_tokens(each)) for each in factors))
    tokens = _tokens(written)
    words = [token for token in tokens if token not in "/()"]
    if len(words) == 1 and (name := _name_of(words[0])) in (*_TEMPERATURES, *_ANGLES):
        return registry().Unit(name)
    unit = _quotient(tokens)
    if tokens:
        raise UnknownUnitError(written)
    return unit


def read_pressure(written: str) -> Pressure:
    """Read a unit as `read_unit` does, with a mark for gauge or absolute pressure, and kg/cm² for kgf/cm²."""
    written = re.sub(r"(?i)^(kg|lb)(?=\s*/\s*((cm|in)\^?[2²]|sq))", r"\1f", written)
    written = written.replace("[", "(").replace("]", ")")
    for mark in (_UNMARKED, _ABSOLUTE, _GAUGE):
        with contextlib.suppress(UnknownUnitError):
            if (match := mark.fullmatch(written)) and read_unit(match[1]).is_compatible_with("Pa"):
                return Pressure(read_unit(match[1]), is_gauge=mark is _GAUGE)
    return Pressure(read_unit(written), is_gauge=False)


def _tokens(written: str) -> list[str]:
    """Words, powers, slashes and brackets. Every other mark multiplies."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", written)).replace("−", "-")
    if len(text) > _LONGEST:
        raise UnknownUnitError(written)
    for phrase, word in _PHRASES:
        text = re.sub(phrase, word, text)
    matches = list(_TOKEN.finditer(text))
    if sum(len(match[0]) for match in matches) != len(text):
        raise UnknownUnitError(written)
    return [match[match.lastgroup] for match in matches if match.lastgroup]


def _quotient(tokens: list[str]) -> Any:
    """Takes from the list what it reads."""
    unit = _product(tokens)
    while tokens[:1] == ["/"]:
        tokens.pop(0)
        unit /= _product(tokens)
    return unit


def _product(tokens: list[str]) -> Any:
    unit = _factor(tokens)
    while tokens and tokens[0] not in "/)":
        unit *= _factor(tokens)
    return unit


def _factor(tokens: list[str]) -> Any:
    token = tokens.pop(0) if tokens else ""
    if token == "(":
        unit = _quotient(tokens)
        if not tokens or tokens.pop(0) != ")":
            raise UnknownUnitError(token)
    else:
        name = _name_of(token)
        # Pint gives an angle no dimension, so it would pass as a factor on any other unit.
        if registry().Unit(name).dimensionless:
            raise UnknownUnitError(token)
        # Among other units, a temperature is a difference.
        is_scale = name in ("degree_Celsius", "degree_Fahrenheit")
        unit = registry().Unit(f"delta_{name}" if is_scale else name)
    if tokens and tokens[0][-1].isdigit():
        unit **= int(tokens.pop(0))
    return unit


def _name_of(word: str) -> str:
    """Pint's name for a listed symbol, or for a unit that is written out."""
    if word in _UNITS:
        return _UNITS[word]
    if word.lower() in _AMBIGUOUS:
        raise ValueError(_AMBIGUOUS[word.lower()])
    if symbol := _IN_ANY_CASE.get(word.lower()):
        if _is_another_size(literal := _literal_name(word), _UNITS[symbol]):
            raise ValueError(
                f'has "{word}", which is a {literal}. Write "{symbol}" or "{literal}".'
            )
        return _UNITS[symbol]
    for spelling in (word, word.lower()):
        for prefix, name, _ in registry().parse_unit_name(spelling):
            if len(word) >= _SHORTEST_FULL_NAME and spelling.startswith(prefix):
                return str(prefix + ("oil_barrel" if name == "barrel" else name))
    raise UnknownUnitError(word)


def _is_another_size(literal: str, usual: str) -> bool:
    """Tell whether two units that only letter case tells apart differ in size, as mW and MW do."""
    if not (literal and registry().Unit(literal).is_compatible_with(usual)):
        return False
    return bool(abs(registry().Quantity(1, literal).to(usual).magnitude - 1) > 1e-9)


def _literal_name(word: str) -> str:
    """What Pint makes of a word, with any prefix; "" if nothing."""
    return next((prefix + name for prefix, name, _ in registry().parse_unit_name(word)), "")


@functools.lru_cache(maxsize=1024)
def written_out(unit: str) -> str:
    """Return a unit with the full name in place of each symbol that Pint knows and the list does not."""

    def full_name(match: re.Match[str]) -> str:
        try:
            _name_of(match[0])
        except ValueError:
            return _literal_name(match[0]) or match[0]
        return match[0]

    return re.sub(r"[^\W\d]+", full_name, unit) if _is_refused(unit) else unit


def _is_refused(unit: str) -> bool:
    try:
        if any(token not in _UNITS for token in _tokens(unit) if token[-1].isalpha()):
            read_pressure(unit)  # which imports Pint
    except ValueError:
        return True
    return False
