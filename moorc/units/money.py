"""Sums, prices and other numbers of an appraisal, with the units that people give them."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from moorc.units import numerals

CURRENCY_SIGNS = {"€": "EUR", "$": "USD", "£": "GBP"}
_CODES = (
    "EUR USD GBP CHF JPY CNY CAD AUD NZD SEK NOK DKK ISK PLN CZK HUF TRY INR IDR KRW BRL MXN ZAR"
)
_CURRENCIES = (
    {code.lower(): code for code in _CODES.split()}
    | CURRENCY_SIGNS
    | {"euro": "EUR", "euros": "EUR", "us$": "USD", "dollar": "USD", "dollars": "USD"}
    | {"c$": "CAD", "ca$": "CAD", "a$": "AUD", "au$": "AUD", "nz$": "NZD", "r$": "BRL"}
    | {"zł": "PLN", "₹": "INR"}
)
# A hundredth. A cent belongs to whichever currency stands beside it.
_CENTS = {"ct": "", "c": "", "¢": "", "cent": "", "cents": "", "p": "GBP", "pence": "GBP"}
_MULTIPLES = {
    **dict.fromkeys(("k", "thousand", "thousands", "tsd"), 1e3),
    **dict.fromkeys(("m", "mm", "mn", "mio", "million", "millions"), 1e6),
    **dict.fromkeys(("bn", "mrd", "billion"), 1e9),
}
_CURRENCY = "|".join(map(re.escape, sorted(_CURRENCIES, key=len, reverse=True)))
_LEADING_CURRENCY = re.compile(rf"(?i)([-+]?) ?({_CURRENCY}) ?(?=[-+.,]?\d)")
_YEAR = r"(?:a|y|yrs?|years?|annum|jahre?)"
_EACH_YEAR = re.compile(rf" ?(?:/{_YEAR}|\bp\.? ?a\.?|\ba year)$")
_MWH = {
    "mwh": 1.0,
    "kwh": 1e-3,
    "gwh": 1e3,
    "gj": 1 / 3.6,
    "mmbtu": 0.293071070,
    "therm": 0.0293071070,
}
_TONNES = {"t": 1.0, "tonne": 1.0, "tonnes": 1.0, "kg": 1e-3, "g": 1e-6, "lb": 0.45359237e-3}
_CUBIC_METRES = {"m3": 1.0, "m³": 1.0, "m^3": 1.0, "t": 1.0, "l": 1e-3, "kgal": 3.785411784}
_KILOWATTS = {"kw": 1.0, "w": 1e-3, "mw": 1e3, "gw": 1e6}


@dataclass(frozen=True, eq=False)
class Kind:
    """What a number is, and how many of its own unit each accepted unit makes."""

    example: str
    is_money: bool = False
    above: dict[str, float] | None = None  # the units above a slash, if they are not money
    below: dict[str, float] | None = None
    is_yearly: bool = False  # "a year" may follow, and changes nothing


SUM = Kind("1.2 MEUR", is_money=True)
ENERGY_PRICE = Kind("80 EUR/MWh", is_money=True, below=_MWH)
CO2_PRICE = Kind("70 EUR/t", is_money=True, below=_TONNES)
WATER_PRICE = Kind("1.5 EUR/m3", is_money=True, below=_CUBIC_METRES)
VOLUME_FLOW = Kind("20 m3/h", above={"m3": 1.0, "m³": 1.0}, below={"h": 1.0})
SPECIFIC_COST = Kind("3000 EUR/kW", is_money=True, below=_KILOWATTS)
EMISSION_FACTOR = Kind("400 g/kWh", above=_TONNES, below=_MWH)
YEARLY_ENERGY = Kind("4000 MWh", above=_MWH, is_yearly=True)
YEARLY_VOLUME = Kind("90000 m3", above={"m3": 1.0, "m³": 1.0}, is_yearly=True)
MASS = Kind("900 kg", above={name: 1000 * each for name, each in _TONNES.items()})
POWER = Kind("500 kW", above=_KILOWATTS)
YEARS = Kind(
    "20 years", above=dict.fromkeys(("a", "y", "yr", "yrs", "year", "years", "jahre"), 1.0)
)
MONTHS = Kind("6 months", above={"month": 1.0, "months": 1.0})
HOURS = Kind(
    "8000 h", above=dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1.0), is_yearly=True
)
SHARE = Kind("6 %", above={"%": 0.01, "percent": 0.01, "pct": 0.01, "‰": 0.001}, is_yearly=True)
PLAIN = Kind("1.1", above={})


class Factors(NamedTuple):
    """The factors of a unit's two parts, each None if the unit leaves that part out."""

    above: float | None = None
    below: float | None = None
    currency: str = ""

    def times(self, number: float) -> float:
        """Convert a number to the kind's own unit. It is rounded, so that 8 ct/kWh is exactly 80 a MWh."""
        factor = (self.above or 1.0) / (self.below or 1.0)
        return number if factor == 1 else float(f"{number * factor:.15g}")


class Amount(NamedTuple):
    value: float
    currency: str = ""


def split(text: str) -> tuple[str, str] | None:
    """The numeral and the unit of a text such as "€80/MWh"; None if it holds no number."""
    text, currency = re.sub(r"(?<=\d)[.,][-–]", "", numerals.tidy(text)), ""  # 500,- €
    if leading := _LEADING_CURRENCY.match(text):
        text, currency = leading[1] + text[leading.end() :], leading[2]
    match = numerals.LEADING_NUMBER.fullmatch(re.sub(r"^([-+]) ", r"\1", text))
    if not match:
        return None
    above, slash, below = _with_slash(match[2]).partition("/")
    return match[1], f"{above} {currency}".strip() + slash + below


def _with_slash(unit: str) -> str:
    return re.sub(r"(?i)\s*(?:/|\bper\b|\bpro\b)\s*", "/", unit.replace("_", " "))


def read_unit(written: str, kind: Kind) -> Factors:
    """A ValueError says how to mend it."""
    text = _with_slash(numerals.tidy(written))
    if kind is POWER and "mW" in text:
        raise ValueError('has "mW", which is a milliwatt. Did you mean "MW"?')
    # What the energy or the tonnes are of changes no number.
    text = re.sub(r"(?<=w)(h?) ?\(?(?:el?|th?)\)?(?!\w)| ?co[2₂] ?(?:-?eq?)?", r"\1", text.lower())
    above, slash, below = (_EACH_YEAR.sub("", text) if kind.is_yearly else text).partition("/")
    try:
        per = (kind.below or {})[below] if slash else None
        if kind.is_money:
            return _money(above)._replace(below=per)
        return Factors((kind.above or {})[above] if above else None, per)
    except KeyError:
        if above == "%":
            other = " A subsidy that is a share is subsidy_fraction." if kind is SUM else ""
            raise ValueError(f'is not a share. Give one such as "{kind.example}".{other}') from None
        mend = f'Give a plain number, or one such as "{kind.example}".'
        raise ValueError(f'has the unit "{written}", which does not fit here. {mend}') from None


def _money(text: str) -> Factors:
    """Read a unit of money such as "kEUR", "Mio. €" or "€ct". Raise a KeyError if it is not money."""
    text = re.sub(rf"^t(?=eur|€|chf)|(?:1[.,' ]?000|'?000s?) ?(?={_CURRENCY})", "k", text)  # TEUR
    text = re.sub(rf"({_CURRENCY}) ?'?000s?$", r"k\1", text).replace("us¢", "usd¢")
    currency = re.search(_CURRENCY, text)
    rest = re.sub(rf"{_CURRENCY}|[ .]", "", text)
    code = _CURRENCIES[currency[0]] if currency else ""
    if len(re.findall(_CURRENCY, text)) > 1:
        raise KeyError(text)
    if rest in _CENTS:
        return Factors(0.01, currency=code or _CENTS[rest])
    if rest:
        return Factors(_MULTIPLES[rest], currency=code)
    return Factors(1.0 if currency else None, currency=code)


def currency_in(text: str) -> str:
    """Return the currency whose code or sign a text has, as "SpotPriceDKK"; or "" if it has none."""
    found = re.search("|".join([*_CODES.split(), *map(re.escape, CURRENCY_SIGNS)]), text)
    return _CURRENCIES[found[0].lower()] if found else ""


def unit_of(text: str, kind: Kind) -> Factors:
    """The unit of a number that is written as text."""
    parts = split(text)
    return read_unit(parts[1] if parts else "", kind)


def check_complete(unit: Factors, kind: Kind) -> None:
    """A price of "8 ct" is meant for a kWh, not for the MWh of its key."""
    if unit.above not in (None, 1) and kind.below and not unit.below:
        raise ValueError(f'lacks a part of its unit. Write it as in "{kind.example}".')


def read_amount(text: str, kind: Kind) -> Amount:
    """A number with or without a unit, in its kind's own unit. A ValueError says how to mend it."""
    parts = split(text)
    if not parts:
        raise ValueError(f'must be a number, or one such as "{kind.example}".')
    numeral, unit = parts[0], read_unit(parts[1], kind)
    check_complete(unit, kind)
    # Few write a sum to three decimals, and many write its thousands with a point.
    is_doubtful = kind in (SUM, SPECIFIC_COST) and parts[1] and (unit.above or 1) < 1e6
    number = numerals.to_float(numeral, None) if is_doubtful else numerals.in_text(numeral)
    return Amount(unit.times(number), unit.currency)
