"""Quantities as a study writes them: one value or a range, in any unit of the right kind."""

import functools
import math
import re
from dataclasses import dataclass
from typing import Any

from pydantic_core import core_schema

from moorc.units import (
    ATMOSPHERE,
    BAR,
    CELSIUS,
    DEGREE,
    HOURLY_VOLUME,
    KELVIN,
    MASS_FLOW,
    NORMAL_VOLUME,
    PERCENT,
    Unit,
    numerals,
)
from moorc.units.names import UnknownUnitError, read_pressure, read_unit, registry

# How a standard state is marked, the same unit without that mark, and the state's temperature in K.
_STANDARD_STATES = (
    (re.compile(r"(?i)^N ?(m\^?[3³])|^(m\^?[3³]) ?\(?N\)?(?= ?/)"), r"\1\2", 273.15),
    (re.compile(r"(?i)^m_?\(?N\)?\^?[3³]"), "m^3", 273.15),
    (re.compile(r"(?i)^S ?(m\^?[3³])|^(m\^?[3³]) ?\(?S\)?(?= ?/)"), r"\1\2", 288.15),
    (re.compile(r"(?i)^scfm$"), "ft^3/min", 288.7056),
    (re.compile(r"(?i)^scf([hd])$"), r"ft^3/\1", 288.7056),
    (re.compile(r"(?i)^scf(?= ?/)"), "ft^3", 288.7056),
)
_WATER_GAUGE = re.compile(r"(?i)w\.? ?g\.?$")  # of a pressure; a difference is in the same unit
_PARTS = {"%": 1e2, "percent": 1e2, "per cent": 1e2, "ppm": 1e6, "ppmv": 1e6}


@dataclass(frozen=True)
class Value:
    """A fixed value, or the range of a decision variable."""

    low: float
    high: float
    unit: Unit
    whole: bool = False

    @property
    def is_range(self) -> bool:
        return self.low != self.high

    @property
    def si(self) -> float:
        """The value, or the lower end of the range."""
        return float(self.unit.to_si(self.low))

    def written(self) -> Any:
        """Return the value as a study file has it."""
        ends: list[Any] = [int(end) if self.whole else end for end in (self.low, self.high)]
        if self.unit.symbol:
            ends = [f"{repr(end).removesuffix('.0')} {self.unit.symbol}" for end in ends]
        return ends if self.is_range else ends[0]


@dataclass(frozen=True)
class Measure:
    """Makes a pydantic field read a quantity, or a [low, high] pair of them."""

    unit: Unit
    above: float = -math.inf
    at_least: float = -math.inf
    at_most: float = 1e12
    variable: bool = True
    whole: bool = False
    otherwise: tuple["Measure", ...] = ()  # the other kinds of quantity that the key takes

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        writer = core_schema.plain_serializer_function_ser_schema(Value.written)
        return core_schema.no_info_plain_validator_function(self.read, serialization=writer)

    def read(self, given: Any) -> Value:
        if isinstance(given, Value):
            return given
        first = given[0] if isinstance(given, list | tuple) and given else given
        # Asking for another kind loads Pint, which a study in moorc's own units never needs.
        is_own = self.unit.symbol and str(first).endswith(f" {self.unit.symbol}")
        for other in () if is_own and is_in(first, self.unit) else self.otherwise:
            if is_in(first, other.unit):
                return other.read(given)
        if not isinstance(given, list | tuple):
            value = self._end(given)
            return Value(value, value, self.unit, self.whole)
        if not self.variable:
            raise ValueError("cannot be a range. Give one value, or list several under [sweep].")
        if len(given) != 2:
            raise ValueError("is not a range. Give [low, high], or list values under [sweep].")
        low, high = map(self._end, given)
        if low > high:
            mended = Value(high, low, self.unit, self.whole).written()
            raise ValueError(f"is a reversed range. Write {mended}.".replace("'", '"'))
        return Value(low, high, self.unit, self.whole)

    def _end(self, given: Any) -> float:
        value = convert(given, self.unit)
        if self.whole and not value.is_integer():
            raise ValueError("must be a whole number.")
        for broken, words, bound in (
            (value <= self.above, "above", self.above),
            (value < self.at_least, "at least", self.at_least),
            (value > self.at_most, "at most", self.at_most),
        ):
            if broken:
                if self.at_most == 1 and value > 1 and "%" in str(given):
                    raise ValueError("must be at most 100 %.")
                percent = self.at_most == 1 and 1.5 < value <= 100 and not self.unit.symbol
                mend = f' Write {value / 100:g} or "{value:g} %".' if percent else ""
                if self.unit == BAR and value < 0:
                    mend = ' It is absolute, unless marked as in "-2 mbar(g)" or "-4 inH2O(g)".'
                raise ValueError(
                    f"must be {words} {bound:g} {self.unit.symbol}".strip() + "." + mend
                )
        return value


def is_standard_volume(written: str) -> bool:
    return any(mark.search(written) for mark, _, _ in _STANDARD_STATES)


def is_in(given: Any, unit: Unit) -> bool:
    """Whether a quantity is of a unit's kind."""
    try:
        convert(given, unit)
    except ValueError:
        return False
    return True


def convert(given: Any, unit: Unit) -> float:
    """A number, or a text such as "356 °F", in a unit. A ValueError says how to mend it."""
    if isinstance(given, bool) or not isinstance(given, int | float | str):
        raise ValueError(f"must be {unit.kind}.")
    return _read(str(given), unit)


def convert_array(values: Any, written: str, unit: Unit) -> Any:
    """Convert numbers that share a written unit. All units are linear, so two readings are enough."""
    at_200, at_201 = (convert(f"{each} {written}", unit) for each in (200, 201))
    return at_200 + (at_201 - at_200) * (values - 200)


@functools.lru_cache(maxsize=4096)  # every case reads the same defaults
def _read(given: str, unit: Unit) -> float:
    match = numerals.LEADING_NUMBER.fullmatch(numerals.tidy(given))
    if not match or not math.isfinite(number := numerals.in_text(match[1])):
        example = f"10 {unit.symbol}" if unit.symbol else "0.8"
        raise ValueError(f'must be {unit.kind}, such as "{example}".')
    written = match[2]
    if written == unit.symbol:
        return number
    if not written:
        raise ValueError(
            f'needs a unit. Write "{match[1]} {unit.symbol}" if that is what you mean.'
        )
    if unit.symbol in ("", "%") and written.lower() in _PARTS:
        return float(f"{unit.from_si(number / _PARTS[written.lower()]):.15g}")
    if unit == PERCENT:
        raise ValueError('must be a share, such as "1 %".')
    if not unit.symbol and "/" not in written:  # only a ratio such as kW/MW is a plain number
        raise ValueError("must be a plain number, with no unit.")
    # Rounded, so that "356 °F" and "180 degC" are the same study.
    return float(f"{_converted(number, written, unit):.13g}")


def _converted(number: float, written: str, unit: Unit) -> float:
    if unit == NORMAL_VOLUME:
        for mark, unmarked, temperature in _STANDARD_STATES:
            if mark.search(written):
                volume = _converted(number, mark.sub(unmarked, written), HOURLY_VOLUME)
                return volume * CELSIUS.offset / temperature
        raise ValueError(f'is not {unit.kind}. Use a unit such as "{unit.symbol}".')
    try:
        given, is_gauge = (
            read_pressure(written) if "pressure" in unit.kind else (read_unit(written), False)
        )
    except UnknownUnitError:
        mend = f'Use one such as "{unit.symbol}".' if unit.symbol else "Give a plain number."
        if unit == MASS_FLOW and re.search(r"m\^?[3³]", written):
            mend = (
                'A volume is in "m3/h" at the inlet, or in "Nm3/h" with its water: dry / (1 - H2O).'
            )
        raise ValueError(f'has the unknown unit "{written}". {mend}') from None
    is_gauge |= unit == BAR and bool(_WATER_GAUGE.search(written))
    quantity = registry().Quantity(number, given)
    if fault := _misfit(quantity, unit, is_gauge):
        raise ValueError(fault)
    if unit == KELVIN:  # a difference counts from the zero of whatever scale it is written in
        quantity = quantity - registry().Quantity(0, given)
    value = float(quantity.to(unit.symbol).magnitude)
    return value + unit.from_si(ATMOSPHERE) if is_gauge else value


def _misfit(quantity: Any, unit: Unit, is_gauge: bool) -> str:
    """Why a quantity is not of a unit's kind; "" if it is."""
    # Pint gives angles no dimension, so they are told from ratios by name.
    is_angle = str(quantity.units) in ("degree", "radian")
    if is_gauge and unit != BAR:
        return f'cannot be a gauge pressure. Use a unit such as "{unit.symbol}".'
    if quantity.is_compatible_with(unit.symbol) and is_angle == (unit == DEGREE):
        return ""
    if not unit.symbol:
        return "must be a plain number, with no unit."
    return f'is not {unit.kind}. Use a unit such as "{unit.symbol}".'
