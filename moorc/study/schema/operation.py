"""The keys of how a built plant is run: its controls, and a source that declines or is uncertain."""

import itertools
import re
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import (
    BeforeValidator,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    model_validator,
)

from moorc import units
from moorc.appraisal.scenario_values import Distribution
from moorc.study.schema.keys import (
    WORD_OR_VALUE,
    FixedPressure,
    FixedTemperature,
    KeyTable,
    choice,
    key,
    or_word,
)
from moorc.units import NUMBER, Unit
from moorc.units.quantities import Measure, Value, convert, is_in

MOST_CURVE_POINTS = 20
UNLIMITED, BEST, NOZZLES, CURVES = "unlimited", "best", "nozzles", "curves"
CURVE_KEYS = (
    "turbine_flow_curve",
    "turbine_drop_curve",
    "nozzle_curve",
    "pump_curve",
    "generator_curve",
)
_EXAMPLE = "as [[0.5, 0.9], [1, 1], [1.2, 0.98]]"
_AT_THE_DESIGN = 0.005  # how far from 1 a curve may pass there
_MOST_EFFICIENCY = 1.5  # over the design's


def _curve(given: Any) -> tuple[tuple[float, float], ...]:
    is_list = isinstance(given, list | tuple)
    if not is_list or not all(isinstance(each, list | tuple) and len(each) == 2 for each in given):
        raise ValueError(
            f"must be pairs of a load and an efficiency, each over the design's, {_EXAMPLE}."
        )
    if not 2 <= len(given) <= MOST_CURVE_POINTS:
        raise ValueError(f"must have from 2 to {MOST_CURVE_POINTS} points, {_EXAMPLE}.")
    points = sorted((convert(load, NUMBER), convert(share, NUMBER)) for load, share in given)
    if any(load < 0 or not 0 <= share <= _MOST_EFFICIENCY for load, share in points):
        raise ValueError(f"must hold shares of the design's values, {_EXAMPLE}.")
    if any(first[0] == second[0] for first, second in itertools.pairwise(points)):
        raise ValueError("has one load twice. Keep one.")
    loads, shares = zip(*points, strict=True)
    if abs((at_design := np.interp(1.0, loads, shares)) - 1) > _AT_THE_DESIGN:
        raise ValueError(
            f"gives {at_design:.3g} at a load of 1, which is the design point. "
            "Divide its efficiencies by that."
        )
    return tuple(points)


Curve = Annotated[tuple[tuple[float, float], ...], BeforeValidator(_curve)]
_SHARE = Measure(NUMBER, at_least=0, at_most=1, variable=False)
_SPEED = Measure(NUMBER, at_least=0.1, at_most=1, variable=False)
_AVAILABILITY = Measure(NUMBER, above=0, at_most=1, variable=False)
_RATING = Measure(NUMBER, at_least=1, at_most=5)


class Operation(KeyTable):
    """How the built plant runs at [other conditions](operation.md)."""

    control: Annotated[str, choice(["sliding", NOZZLES])] | None = key(
        None, '"sliding" pressure (the default); or "nozzles", opened so as to give most power.'
    )
    part_load: Annotated[str, choice([CURVES, "none"])] | None = key(
        None,
        '"curves" (the default); or "none", which keeps every efficiency and given U constant.',
    )
    generator_rating: Annotated[Value | str, or_word(UNLIMITED, _RATING), WORD_OR_VALUE] | None = (
        key(
            None,
            'Over the design\'s gross power. It is priced. Default: "unlimited"; in practice 1.1.',
        )
    )
    min_load: Annotated[Value, _SHARE] | None = key(
        None, "Below this share of the design's gross power it is off. Default: 0; in practice 0.1."
    )
    availability: Annotated[Value, _AVAILABILITY] | None = key(
        None, "The share of a `[year]` in which it is in service. Default: 1; in practice 0.95."
    )
    min_condensation_temperature: FixedTemperature | None = key(
        None, "Default: 10 °C, or the design's if that is lower."
    )
    max_pressure: FixedPressure | None = key(
        None, "At the turbine's inlet. The cycle's caps and the hardware's ratings hold too."
    )
    fan_speed: Annotated[Value | str, or_word(BEST, _SPEED), WORD_OR_VALUE] | None = key(
        None,
        "Of the sink's fans or pump, over the design's; or \"best\", for most power. Default: 1.",
    )
    min_fan_speed: Annotated[Value, _SPEED] | None = key(
        None, "To which they may slow down. Default: 0.3."
    )
    turbine_flow_curve: Curve | None = key(
        None, "A maker's: pairs of mass flow and efficiency, each over the design's."
    )
    turbine_drop_curve: Curve | None = key(None, "Likewise, by the isentropic drop of enthalpy.")
    nozzle_curve: Curve | None = key(
        None, "Likewise, by the nozzles' opening. Its ends are their range."
    )
    pump_curve: Curve | None = key(None, "Likewise, of every pump, by its flow.")
    generator_curve: Curve | None = key(None, "Likewise, by the shaft's power.")


_EACH_YEAR = re.compile(r"(?i)\s*(/\s*|\s(per|a)\s+)(a|y|yr|year|annum)$")
_FLOW_UNITS = (units.MASS_FLOW, units.PERCENT, units.NORMAL_VOLUME, units.HOURLY_VOLUME)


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


class SourceUncertainty(KeyTable):
    """What may come in place of the source's stated values. The plant is built first."""

    temperature: Annotated[Any, _OF_A_TEMPERATURE, _WRITTEN] | None = key(
        None, 'A distribution, as `{ normal = ["150 degC", "5 K"] }`.'
    )
    flow: Annotated[Any, _OF_A_FLOW, _WRITTEN] | None = key(
        None, 'Likewise; also in per cent of the stated flow, as `{ uniform = ["60 %", "110 %"] }`.'
    )


class Uncertainty(KeyTable):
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
