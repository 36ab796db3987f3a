"""The building blocks of the schema: the base table, and the kinds of key."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, PlainValidator

from moorc.files.hints import hint
from moorc.files.spelling import plain
from moorc.units import BAR, CELSIUS, KELVIN, KILOWATT, NUMBER
from moorc.units.quantities import Measure, Value

AUTO, NONE = "auto", "none"
_OTHER_NAMES = {"nsga_ii": "nsga2", "nsga_iii": "nsga3", "smsemoa": "sms_emoa"}


class KeyTable(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", validate_default=True, allow_inf_nan=False
    )

    def gives(self, *keys: str) -> bool:
        """Whether the study itself gives any of these keys."""
        return any(key in self.model_fields_set and getattr(self, key) is not None for key in keys)


def key(default: Any, description: str, **bounds: Any) -> Any:
    """A key with its default as a study would write it; `...` if it must be given."""
    return Field(default, description=description, **bounds)


@dataclass(frozen=True, eq=False)
class Choice:
    """Reads one of some names, in any letter case and with spaces or hyphens for underscores."""

    names: Callable[[], Iterable[str]] | Iterable[str]

    @property
    def known(self) -> list[str]:
        return list(self.names() if callable(self.names) else self.names)

    def read(self, given: Any) -> str:
        name = plain(str(given))
        name = _OTHER_NAMES.get(name, name)
        if name not in self.known:
            raise ValueError(f"is unknown. {hint(name, self.known)}")
        return name


@dataclass(frozen=True)
class WordOrQuantity:
    """Reads a quantity, or a word such as "auto"."""

    word: str
    measure: Measure

    def read(self, given: Any) -> Value | str:
        is_word = isinstance(given, str) and plain(given) == self.word
        return self.word if is_word else self.measure.read(given)


def choice(names: Callable[[], Iterable[str]] | Iterable[str]) -> BeforeValidator:
    return BeforeValidator(Choice(names).read)


def or_word(word: str, measure: Measure) -> PlainValidator:
    return PlainValidator(WordOrQuantity(word, measure).read)


WORD_OR_VALUE = PlainSerializer(lambda each: each.written() if isinstance(each, Value) else each)
EfficiencyOrAuto = Annotated[
    Value | str, or_word(AUTO, Measure(NUMBER, at_least=0.01, at_most=1)), WORD_OR_VALUE
]
TemperatureOrAuto = Annotated[
    Value | str,
    or_word(AUTO, Measure(CELSIUS, at_least=0, at_most=1200, variable=False)),
    WORD_OR_VALUE,
]
Temperature = Annotated[Value, Measure(CELSIUS, at_least=-100, at_most=1200)]
FixedTemperature = Annotated[Value, Measure(CELSIUS, at_least=-100, at_most=1200, variable=False)]
Difference = Annotated[Value, Measure(KELVIN, at_least=0, at_most=1000)]
Pressure = Annotated[Value, Measure(BAR, above=0, at_most=2000)]
FixedPressure = Annotated[Value, Measure(BAR, above=0, at_most=2000, variable=False)]
Duty = Annotated[Value, Measure(KILOWATT, above=0, variable=False)]
Efficiency = Annotated[Value, Measure(NUMBER, at_least=0.01, at_most=1)]
Fraction = Annotated[Value, Measure(NUMBER, at_least=0, at_most=1)]
Count = Annotated[Value, Measure(NUMBER, at_least=1, at_most=100, whole=True)]
Flag = Annotated[bool, Field(strict=True)]
Whole = Annotated[int, Field(strict=True)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e15)]
