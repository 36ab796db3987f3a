"""The keys of a plant's year, and of a source that declines or is uncertain."""

import re
from typing import Annotated, Any, NamedTuple

from pydantic import (
    PlainSerializer,
    PlainValidator,
    StringConstraints,
    ValidationError,
    model_validator,
)

from moorc import units
from moorc.appraisal.scenario import Distribution
from moorc.series.columns import COLUMN_KEYS
from moorc.series.rows import ROLES, Options
from moorc.study.keys import Flag, Table, Whole, choice, key
from moorc.units import Unit
from moorc.units.quantities import Measure, Value, convert, is_in

Text = Annotated[str, StringConstraints(min_length=1, max_length=1000)]
_EACH_YEAR = re.compile(r"(?i)\s*(/\s*|\s(per|a)\s+)(a|y|yr|year|annum)$")
_FLOW_UNITS = (units.MASS_FLOW, units.PERCENT, units.NORMAL_VOLUME, units.HOURLY_VOLUME)


class YearColumns(Table):
    """Where a plain table's headings do not say: a heading, or a part of it, with any unit that it lacks."""

    time: Text | None = key(None, "The column of dates.")
    air_temperature: Text | None = key(None, 'The sink\'s, in `weather`, as "T out (degF)".')
    wet_bulb: Text | None = key(None, "In `weather`.")
    relative_humidity: Text | None = key(None, "In `weather`.")
    source_temperature: Text | None = key(None, 'In `source`; or "none", to read none.')
    source_flow: Text | None = key(None, "In `source`.")
    price: Text | None = key(None, "In `prices`.")


class Year(Table):
    """The [year](year.md) that the plant will see. Files are named from the study's folder."""

    weather: Text | None = key(None, "EPW, TMY3, TMY2, PVGIS or NSRDB; or a plain table.")
    source: Text | None = key(None, "A log of the source's temperature, its flow, or both.")
    prices: Text | None = key(None, "Of electricity, as an exchange exports them.")
    columns: YearColumns | None = None
    date_order: Annotated[str, choice(["day_first", "month_first"])] | None = key(
        None, '"day_first" or "month_first", where the dates do not show it.'
    )
    stamps: Annotated[str, choice(["start", "end"])] | None = key(
        None, 'Whether a plain table\'s time is the "start" of its step, or the "end".'
    )
    calendar_year: Whole | None = key(
        None, "Of a file with several. Default: the last whole one.", ge=1900, le=2200
    )
    longest_gap: Annotated[Value, Measure(units.HOUR, at_least=0, at_most=876, variable=False)] = (
        key("12 h", "The longest that is filled.")
    )
    repeat: Flag | None = key(None, "If true, a file shorter than a year is repeated.")
    conditions: Whole | None = key(
        None, "How many stand for its hours in a search. Default: by what varies.", ge=1, le=500
    )

    @property
    def files(self) -> dict[str, str]:
        """By their roles."""
        return {role: name for role in ROLES if (name := getattr(self, role))}

    @property
    def options(self) -> Options:
        named = tuple((COLUMN_KEYS[name], text) for name, text in self.columns or () if text)
        return Options(
            named,
            self.date_order,
            self.stamps,
            self.calendar_year,
            self.longest_gap.low,
            bool(self.repeat),
        )


def _decline(given: Any) -> Value:
    if isinstance(given, str):
        given = _EACH_YEAR.sub("", given.strip())
    elif isinstance(given, int | float) and not isinstance(given, bool):
        given = f"{given} K"
    return Measure(units.KELVIN, at_least=0, at_most=10, variable=False).read(given)


Decline = Annotated[Value, PlainValidator(_decline), PlainSerializer(Value.written)]


class Spread(NamedTuple):
    """The distribution of a quantity."""

    distribution: Distribution
    unit: Unit

    @property
    def parameters(self) -> tuple[str, list[Value]]:
        """The name of its distribution, and the numbers of that."""
        ((shape, numbers),) = self.distribution.model_dump(exclude_none=True).items()
        pairs = zip(numbers, _units_of_numbers(shape, self.unit), strict=False)
        return shape, [Value(number, number, unit) for number, unit in pairs]

    def written(self) -> dict[str, list[Any]]:
        shape, numbers = self.parameters
        return {shape: [each.written() for each in numbers]}


def _units_of_numbers(shape: str, unit: Unit) -> tuple[Unit, ...]:
    deviation = units.KELVIN if unit == units.CELSIUS else unit
    return {"normal": (unit, deviation), "lognormal": (unit, units.NUMBER)}.get(shape, (unit,) * 3)


def _spread_in(kinds: tuple[Unit, ...], example: str) -> PlainValidator:
    mend = f"needs one of uniform, triangular, normal and lognormal, as {example}."

    def read(given: Any) -> Spread:
        if isinstance(given, Spread):
            return given
        if not isinstance(given, dict) or len(given) != 1:
            raise ValueError(mend)
        ((shape, numbers),) = given.items()
        if not isinstance(numbers, list) or not 2 <= len(numbers) <= 3:
            raise ValueError(mend)
        unit = next((each for each in kinds if is_in(numbers[0], each)), kinds[0])
        values = list(map(convert, numbers, _units_of_numbers(shape, unit)))
        try:
            distribution = Distribution.model_validate({shape: values + numbers[len(values) :]})
        except ValidationError:
            raise ValueError(f"has its numbers in the wrong order, or else {mend}") from None
        if min(distribution.landmarks) < 0:
            raise ValueError("must not be negative.")
        return Spread(distribution, unit)

    return PlainValidator(read)


_WRITTEN = PlainSerializer(Spread.written)
_OF_A_TEMPERATURE = _spread_in((units.CELSIUS,), '{ normal = ["150 degC", "5 K"] }')
_OF_A_FLOW = _spread_in(_FLOW_UNITS, '{ triangular = ["60 %", "100 %", "110 %"] }')


class SourceUncertainty(Table):
    """What may come in place of the source's stated values. The plant is built first."""

    temperature: Annotated[Any, _OF_A_TEMPERATURE, _WRITTEN] | None = key(
        None, 'A distribution, as `{ normal = ["150 degC", "5 K"] }`.'
    )
    flow: Annotated[Any, _OF_A_FLOW, _WRITTEN] | None = key(
        None, 'Likewise; also in per cent of the stated flow, as `{ uniform = ["60 %", "110 %"] }`.'
    )


class Uncertainty(Table):
    """Of [the source](year.md#a-source-that-declines-or-is-uncertain). Prices have `[scenario.uncertainty]`."""

    source: SourceUncertainty

    @model_validator(mode="before")
    @classmethod
    def _with_quoted_keys(cls, keys: Any) -> Any:
        """`"source.flow"` is `source.flow`."""
        if not isinstance(keys, dict) or not isinstance(keys.get("source", {}), dict):
            return keys
        quoted = {name: each for name, each in keys.items() if name.startswith("source.")}
        inner = {name.removeprefix("source."): each for name, each in quoted.items()}
        others = {name: each for name, each in keys.items() if name not in quoted}
        return others | {"source": inner | keys.get("source", {})}
