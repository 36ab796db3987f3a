"""An economic scenario."""

import logging
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    field_validator,
    model_serializer,
    model_validator,
)

from moorc.appraisal.plausibility import scenario_doubts
from moorc.appraisal.scenario_values import (
    KINDS,
    SCHEDULES,
    STRAIGHT_LINE,
    YEARLY_PRICES,
    Currency,
    Distribution,
    Number,
    Parameter,
    Share,
    Whole,
    WholeShare,
    YearlyShare,
    named_currencies,
    one_of,
    read_currency,
    read_depreciation,
    read_number,
    read_prices,
)
from moorc.files.faults import explain, refusal
from moorc.files.hints import hint
from moorc.units import money

logger = logging.getLogger(__name__)

_JUST_INSIDE = 1e-9  # a bound that is itself not allowed
GROWTHS = ("price_growth", "maintenance_growth")  # which are the inflation, unless they are given
REPAYMENTS = ANNUITY, EQUAL, SCULPTED = ("annuity", "equal", "sculpted")
# These move the equity's measures, and not the project's.
FINANCING = (
    "debt_fraction",
    "debt_rate",
    "debt_years",
    "debt_repayment",
    "debt_reserve_months",
    "target_dscr",
    "equity_rate",
)


class Scenario(BaseModel):
    """Prices and terms under which designs are appraised, by the keys of `[scenario]`.

    A plain number is in the unit that ends its key's name, and money is in the `currency`. A share is a
    fraction, or a text such as "6 %".

    Example:
        >>> moorc.Scenario(electricity_price_per_MWh=120, discount_rate="6 %").discount_rate
        0.06
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    name: str = Field(default="base", description="What the scenario is called in results.")
    electricity_price_per_MWh: Number = Field(
        default=100.0,
        ge=0,
        description="In the first year. The default is in US dollars, and is converted.",
    )
    hours_per_year: Number = Field(default=8000.0, ge=24, le=8784, description="At full power.")
    lifetime_years: Whole = Field(default=20, ge=1, le=100, description="Years of operation.")
    discount_rate: Share = Field(default=0.06, gt=-0.5, le=1, description="A year.")
    price_growth: YearlyShare = Field(
        default=0.0,
        gt=-1,
        le=1,
        description="Of electricity, from the second year. Default: the `inflation`.",
    )
    maintenance_fraction: YearlyShare = Field(
        default=0.02, ge=0, le=1, description="Of the investment, a year."
    )
    yearly_prices_per_MWh: Annotated[tuple[Number, ...], BeforeValidator(read_prices)] | None = (
        Field(
            default=None,
            min_length=1,
            max_length=100,
            description="In place of the price: one for each year. After the last, it grows.",
        )
    )
    heat_price_per_MWh: Number = Field(
        default=0.0,
        description="What the source's heat costs. The designs then need `heat_input_kW`.",
    )
    heat_sale_price_per_MWh: Number = Field(
        default=0.0, ge=0, description="What `heat_sold_kW` earns."
    )
    heat_hours_per_year: Number | None = Field(
        default=None,
        ge=0,
        le=8784,
        description="In which [heat is sold](site.md#selling-heat). "
        "Default, and for a condenser's heat the most: `hours_per_year`.",
    )
    water_price_per_m3: Number = Field(
        default=1.0,
        ge=0,
        description="Of a cooling tower's make-up water, with its treatment. Likewise converted.",
    )
    maintenance_growth: YearlyShare = Field(
        default=0.0, gt=-1, le=1, description="From the second year. Default: the `inflation`."
    )
    degradation: YearlyShare = Field(
        default=0.0, ge=0, lt=1, description="Output lost a year, from the second."
    )
    investment_factor: Parameter = Field(
        default=1.0, gt=0, le=20, description="On the designs' investment."
    )
    subsidy_fraction: Share = Field(
        default=0.0, ge=0, le=1, description="Of the investment, paid at the start."
    )
    subsidy: Number = Field(default=0.0, ge=0, description="A sum, paid at the start.")
    tax_rate: Share = Field(
        default=0.0, ge=0, lt=1, description="On profit. A loss is set against other profit."
    )
    depreciation_years: Whole | None = Field(
        default=None, ge=1, le=100, description="Straight-line. Default: the lifetime."
    )
    depreciation: Annotated[str | tuple[float, ...], BeforeValidator(read_depreciation)] | None = (
        Field(
            default=None,
            description='In place of the straight line: "macrs_5", or a list of each year\'s share.',
        )
    )
    tax_credit_fraction: Share = Field(
        default=0.0,
        ge=0,
        le=1,
        description="Of the investment after subsidy, in the first year. Half of it is not depreciated.",
    )
    salvage_fraction: Share = Field(
        default=0.0, ge=-1, le=1, description="Of the investment, at the end."
    )
    co2_price_per_t: Number = Field(
        default=0.0,
        ge=0,
        description="Earned on the CO2 that is avoided, and paid on the fluid that is lost.",
    )
    co2_t_per_MWh: Number = Field(
        default=0.0, ge=0, le=3, description="Avoided by the electricity."
    )
    leak_fraction: YearlyShare = Field(
        default=0.02, ge=0, le=1, description="Of the fluid's charge, lost and refilled each year."
    )
    end_of_life_loss: WholeShare = Field(
        default=0.1,
        ge=0,
        le=1,
        description="Of the fluid's charge, lost when the plant is scrapped.",
    )
    inflation: YearlyShare = Field(
        default=0.0,
        gt=-0.5,
        le=1,
        description="Of every price and cost, from the second year. With it, all rates are nominal.",
    )
    insurance_fraction: YearlyShare = Field(
        default=0.0, ge=0, le=1, description="Of the investment, a year; with any tax on property."
    )
    construction_years: Whole = Field(
        default=0,
        ge=0,
        le=15,
        description="Before operation. Each begins with an equal instalment.",
    )
    debt_fraction: WholeShare | None = Field(
        default=None,
        ge=0,
        le=1,
        description="Of the investment after subsidy, [borrowed](finance.md). Of a sculpted debt, the most.",
    )
    debt_rate: YearlyShare = Field(default=0.06, gt=-0.5, le=1, description="The interest, a year.")
    debt_years: Whole = Field(
        default=15, ge=1, le=100, description="Of repayment, but no more than the lifetime."
    )
    debt_repayment: Annotated[str, BeforeValidator(one_of(REPAYMENTS))] = Field(
        default=ANNUITY,
        description='"annuity"; "equal" parts of the principal; or "sculpted" to `target_dscr`.',
    )
    target_dscr: Number = Field(
        default=1.35,
        ge=1,
        le=10,
        description="The cover of a sculpted debt's service, in every year.",
    )
    debt_reserve_months: Number = Field(
        default=0.0, ge=0, le=12, description="Of the next year's service, held in reserve."
    )
    equity_rate: Share | None = Field(
        default=None,
        gt=-0.5,
        le=1,
        description="The return that equity asks. Default: `discount_rate`.",
    )
    currency: Currency | None = Field(
        default=None, description="Of this scenario's money. Default: the designs'."
    )
    exchange_rate: Number | None = Field(
        default=None, gt=0, description="Units of that currency for one of the designs'."
    )
    uncertainty: dict[str, Distribution] | None = Field(
        default=None, description="A distribution for any number above."
    )

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            faults = (explain(each, each["loc"], Scenario) for each in error.errors())
            raise refusal("The scenario", faults) from None
        for doubt in scenario_doubts(self).values():
            logger.warning('The scenario "%s": %s', self.name, doubt)

    # Else pydantic would call it for every scenario that it reads. Files warn with their place.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @model_validator(mode="before")
    @classmethod
    def _in_the_currency_of_its_units(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        named = named_currencies(keys)
        if named and keys.get("currency"):
            named[read_currency(keys["currency"])] = "currency"
        if len(named) > 1:
            found = " and ".join(f"{key} in {currency}" for currency, key in named.items())
            raise ValueError(f"has {found}. Convert its money to one currency.")
        return keys | {"currency": next(iter(named))} if named else keys

    @model_validator(mode="after")
    def _growing_by_inflation(self) -> Self:
        for key in set(GROWTHS) - self.model_fields_set:
            self.__dict__[key] = self.inflation
        return self

    @model_serializer(mode="wrap")
    def _without_implied_growth(self, write: Any) -> Any:
        """Written out, it would count as given, and no longer follow another inflation."""
        implied = set(GROWTHS) - self.model_fields_set
        return {key: each for key, each in write(self).items() if key not in implied}

    @field_validator("uncertainty", mode="before")
    @classmethod
    def _in_their_units(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {key: _distribution_in_unit(key, table) for key, table in given.items()}

    @field_validator("uncertainty")
    @classmethod
    def _of_known_keys(
        cls, given: dict[str, Distribution] | None
    ) -> dict[str, Distribution] | None:
        for key, distribution in (given or {}).items():
            if key not in NUMBERS:
                raise ValueError(f'has the unknown key "{key}". {hint(key, NUMBERS)}')
            low, high = bounds(key)
            if not all(low <= value <= high for value in distribution.landmarks):
                raise ValueError(
                    f'takes {key} outside {low:g} to {high:g}. Shares are fractions, or as "6 %".'
                )
        return given


NUMBERS = tuple(key for key in KINDS if key != YEARLY_PRICES)
# A table of scenarios that has one of these columns must fill it in every row.
CORE = NUMBERS[:6]


def _distribution_in_unit(key: str, table: Any) -> Any:
    """25 % of a price would otherwise be read as 0.25."""
    if key not in NUMBERS or not isinstance(table, dict):
        return table
    read = dict(table)
    for shape, numbers in table.items():
        if isinstance(numbers, list | tuple):
            count = 1 if shape == "lognormal" else len(numbers)  # a logarithm has no unit
            if KINDS[key] is not money.SHARE and "%" in str(numbers[:count]):
                raise ValueError(f"has per cent for {key}. Give its numbers in that unit.")
            read[shape] = [
                *(read_number(each, KINDS[key]) for each in numbers[:count]),
                *numbers[count:],
            ]
    return read


def uses(scenario: Scenario, key: str) -> bool:
    """Whether a key has a value other than 0, or a distribution."""
    return bool(getattr(scenario, key)) or key in (scenario.uncertainty or {})


def given_number(scenario: Scenario, key: str) -> float | None:
    """Return a key's number; or None where that follows from another key."""
    is_implied = key in GROWTHS and key not in scenario.model_fields_set
    return None if is_implied else getattr(scenario, key)


def depreciation_shares(scenario: Scenario) -> tuple[float, ...]:
    """Return each year's; none for a straight line."""
    given = scenario.depreciation or STRAIGHT_LINE
    return SCHEDULES[given] if isinstance(given, str) else given


def has_debt(scenario: Scenario) -> bool:
    is_sized_by_its_cover = scenario.debt_repayment == SCULPTED and scenario.debt_fraction is None
    return is_sized_by_its_cover or uses(scenario, "debt_fraction")


def is_financed(scenario: Scenario) -> bool:
    """Whether the equity's measures may differ from the project's."""
    is_drawn = "equity_rate" in (scenario.uncertainty or {})
    return has_debt(scenario) or scenario.equity_rate is not None or is_drawn


def stored_scenario(keys: Mapping[str, Any]) -> dict[str, Any]:
    """The first release had no inflation, and wrote out growths of zero that nobody had given."""
    if "inflation" in keys:
        return dict(keys)
    return {key: each for key, each in keys.items() if key not in GROWTHS or each}


def has_running_prices(scenario: Scenario, uses_water: bool) -> bool:
    """Tell whether heat, CO2 or water in use has a price.

    If none has, only the sign of an hour's price decides whether the plant runs.
    """
    prices = (
        scenario.heat_price_per_MWh,
        scenario.heat_sale_price_per_MWh,
        scenario.co2_price_per_t,
    )
    return any(prices) or (uses_water and scenario.water_price_per_m3 > 0)


def bounds(key: str) -> tuple[float, float]:
    limits = {
        name: getattr(rule, name)
        for rule in Scenario.model_fields[key].metadata
        for name in ("gt", "ge", "lt", "le")
        if hasattr(rule, name)
    }
    low = limits.get("ge", limits.get("gt", -1e30) + _JUST_INSIDE)
    high = limits.get("le", limits.get("lt", 1e30) - _JUST_INSIDE)
    return low, high
