"""Reading the values of a scenario's keys: amounts with units, shares, lists and distributions."""

import contextlib
import re
from collections.abc import Callable, Collection, Mapping
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationInfo,
    model_validator,
)

from moorc.files.hints import hint
from moorc.files.spelling import plain
from moorc.units import money

# From here on a bare number is far likelier to be per cent than a yearly fraction.
_DOUBTFUL_YEARLY_SHARE = 0.5
YEARLY_PRICES = "yearly_prices_per_MWh"
# What each of a scenario's numbers is, and so which units it may carry.
KINDS = {
    "electricity_price_per_MWh": money.ENERGY_PRICE,
    "hours_per_year": money.HOURS,
    "lifetime_years": money.YEARS,
    "discount_rate": money.SHARE,
    "price_growth": money.SHARE,
    "maintenance_fraction": money.SHARE,
    YEARLY_PRICES: money.ENERGY_PRICE,
    "heat_price_per_MWh": money.ENERGY_PRICE,
    "maintenance_growth": money.SHARE,
    "degradation": money.SHARE,
    "investment_factor": money.SHARE,
    "subsidy_fraction": money.SHARE,
    "subsidy": money.SUM,
    "tax_rate": money.SHARE,
    "depreciation_years": money.YEARS,
    "salvage_fraction": money.SHARE,
    "co2_price_per_t": money.CO2_PRICE,
    "co2_t_per_MWh": money.EMISSION_FACTOR,
    "leak_fraction": money.SHARE,
    "end_of_life_loss": money.SHARE,
    "exchange_rate": money.PLAIN,
    "heat_sale_price_per_MWh": money.ENERGY_PRICE,
    "heat_hours_per_year": money.HOURS,
    "water_price_per_m3": money.WATER_PRICE,
    "inflation": money.SHARE,
    "insurance_fraction": money.SHARE,
    "construction_years": money.YEARS,
    "tax_credit_fraction": money.SHARE,
    "debt_fraction": money.SHARE,
    "debt_rate": money.SHARE,
    "debt_years": money.YEARS,
    "debt_reserve_months": money.MONTHS,
    "target_dscr": money.PLAIN,
    "equity_rate": money.SHARE,
}
STRAIGHT_LINE = "straight_line"
# The share of each year. That of the US tax code has half a year at either end.
SCHEDULES = {STRAIGHT_LINE: (), "macrs_5": (0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576)}
_LEAST_SUM, _ROUNDED_SUM = 0.5, 1.002  # of shares that were copied from a table
MONEY_KEYS = tuple(key for key, kind in KINDS.items() if kind.is_money)


def read_number(given: Any, kind: money.Kind = money.SHARE) -> Any:
    """A number, or text that is one; "6 %" is 0.06."""
    if isinstance(given, bool):
        raise ValueError("must be a number.")
    return money.read_amount(given, kind).value if isinstance(given, str) else given


def _in_its_unit(given: Any, info: ValidationInfo) -> Any:
    return read_number(given, KINDS[info.field_name or ""])


def _share_below(doubtful: float) -> Callable[[Any], Any]:
    def read(given: Any) -> Any:
        value = read_number(given)
        is_bare = not isinstance(given, str) or not money.unit_of(given, money.SHARE).above
        if isinstance(value, int | float) and abs(value) >= doubtful and is_bare:
            raise ValueError(
                f'would be {100 * value:g} %. For {value:g} %, write {value / 100:g} or "{value:g} %".'
            )
        return value

    return read


def read_currency(given: Any) -> str:
    code = money.CURRENCY_SIGNS.get(str(given).strip(), str(given).strip())
    if not re.fullmatch("[A-Za-z]{3}", code):
        raise ValueError('must be a code of three letters, such as "EUR".')
    return code.upper()


def price_texts(text: str) -> list[str]:
    """Several prices in one text, between semicolons or bars; bare numbers also between spaces."""
    parts = [part.strip() for part in re.split(r"[;|\n]", text) if part.strip()]
    for part in parts if len(parts) > 1 else ():
        if re.fullmatch(r"\d{1,3}\s\d{3}([.,]\d+)?", part):
            raise ValueError(f'has "{part}", which could be one price or two. Remove the space.')
    is_bare = re.compile(r"[\d\s.,eE+-]*").fullmatch
    return [price for part in parts for price in (part.split() if is_bare(part) else [part])]


def read_prices(given: Any) -> Any:
    if isinstance(given, str):
        return price_texts(given)
    return [given] if isinstance(given, int | float) else given


def one_of(names: Collection[str], otherwise: str = "") -> Callable[[Any], str]:
    def read(given: Any) -> str:
        if plain(str(given)) not in names:
            raise ValueError(f"is unknown. {hint(str(given), names)}{otherwise}")
        return plain(str(given))

    return read


def read_depreciation(given: Any) -> Any:
    """A schedule's name, or its shares: as a list, or in one text between semicolons."""
    if isinstance(given, str) and not re.match(r"[\s\[]*[\d.]", given):
        return one_of(SCHEDULES, " Or give a list of each year's share.")(given)
    parts = re.split(r"[;|]|,\s", given.strip("[] ")) if isinstance(given, str) else given
    shares = [read_number(each) for each in (parts if isinstance(parts, list | tuple) else [parts])]
    is_sound = all(isinstance(each, int | float) and each >= 0 for each in shares)
    if not (is_sound and _LEAST_SUM < sum(shares) <= _ROUNDED_SUM and len(shares) <= 100):
        raise ValueError(
            "must have the share of each year, which add up to 1 or a little less, as [0.4, 0.3, 0.3]. "
            "For the same share in every year, give depreciation_years."
        )
    return shares


def _currencies(key: str, given: Any) -> set[str]:
    """Return the currencies that the units of a key's value, or of its distribution, name."""
    if isinstance(given, dict):
        given = list(given.values())
    if isinstance(given, list | tuple):
        return {currency for each in given for currency in _currencies(key, each)}
    with contextlib.suppress(ValueError):  # which the key itself reports
        texts = price_texts(given) if isinstance(given, str) else []
        return {money.unit_of(text, KINDS[key]).currency for text in texts} - {""}
    return set()


def named_currencies(keys: Mapping[str, Any]) -> dict[str, str]:
    """Return each currency that a scenario's units name, with a key that names it."""
    uncertainty = keys.get("uncertainty")
    values = [*keys.items(), *(uncertainty.items() if isinstance(uncertainty, dict) else ())]
    return {
        currency: key
        for key, given in values
        if key in MONEY_KEYS
        for currency in _currencies(key, given)
    }


def with_its_currency(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keys with `currency` set from their units, so that it outlasts a change of those keys."""
    named = list(named_currencies(keys))
    return dict(keys) | ({"currency": named[0]} if named and not keys.get("currency") else {})


Number = Annotated[float, BeforeValidator(_in_its_unit)]
Whole = Annotated[int, BeforeValidator(_in_its_unit)]
Share = Annotated[float, BeforeValidator(_share_below(1))]
WholeShare = Annotated[float, BeforeValidator(_share_below(1.01))]  # for which all is usual
YearlyShare = Annotated[
    float,
    BeforeValidator(_share_below(_DOUBTFUL_YEARLY_SHARE)),
    PlainSerializer(
        lambda value: value if abs(value) < _DOUBTFUL_YEARLY_SHARE else f"{100 * value} %"
    ),
]
Currency = Annotated[str, BeforeValidator(read_currency)]
Parameter = Annotated[float, BeforeValidator(read_number)]


class Distribution(BaseModel):
    """One of these, in the key's own unit."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    uniform: tuple[Parameter, Parameter] | None = Field(default=None, description="[low, high]")
    triangular: tuple[Parameter, Parameter, Parameter] | None = Field(
        default=None, description="[low, likeliest, high]"
    )
    normal: tuple[Parameter, Parameter] | None = Field(
        default=None, description="[mean, standard deviation]"
    )
    lognormal: tuple[Parameter, Parameter] | None = Field(
        default=None, description="[median, standard deviation of the logarithm]"
    )

    @model_validator(mode="after")
    def _one_sound_kind(self) -> Self:
        ends, spread = self.uniform or self.triangular, self.normal or self.lognormal
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError(
                "needs one of uniform, triangular, normal and lognormal, as { uniform = [80, 120] }."
            )
        if (ends and list(ends) != sorted(ends)) or (spread and spread[1] < 0):
            raise ValueError("has its numbers in the wrong order, or a negative deviation.")
        return self

    @property
    def landmarks(self) -> tuple[float, ...]:
        """Values that the key itself must be able to have."""
        return self.uniform or self.triangular or (self.normal or self.lognormal or ())[:1]
