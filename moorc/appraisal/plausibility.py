"""Numbers of an appraisal that are legal, but off the usual by orders of magnitude."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

# Currencies worth about a dollar. In others, no sum is too large to be right.
LIKE_THE_DOLLAR = ("", "USD", "EUR", "GBP", "CHF", "CAD", "AUD", "NZD")


class Usual(NamedTuple):
    """The sizes that a number has unless it is zero, and the likely slip on either side."""

    least: float
    if_less: str
    most: float = math.inf
    if_more: str = ""
    is_money: bool = False
    is_share: bool = False

    def doubt(self, name: str, value: float, currency: str = "") -> str:
        """A sentence on an unusual value; "" for a usual one."""
        shown = f"{100 * value:g} %" if self.is_share else f"{value:,.6g}"
        if 0 < abs(value) < self.least:
            return f"{name} is {shown}, which is very low. {self.if_less}"
        if abs(value) > self.most and (not self.is_money or currency in LIKE_THE_DOLLAR):
            return f"{name} is {shown}, which is very high. {self.if_more}"
        return ""


_TWICE = 'Is a fraction given as per cent? 6 % is 0.06 or "6 %".'
_AS_FRACTION = 'Is per cent given as a fraction? 0.4 % is 0.004 or "0.4 %".'
_FOR_A_KWH = 'Is it the price of a kWh? That can be written as "0.08 /kWh" or "8 ct/kWh".'
_ELECTRICITY = Usual(15, _FOR_A_KWH, 2000, "Is it in cents, or in another currency?", is_money=True)
SUM = Usual(1000, "Is it in thousands or millions, or has a point divided its thousands?")
SIC = Usual(
    100,
    "Is the investment in thousands or millions, or the power in W? Has a point divided thousands?",
    200_000,
    "Is the power in MW, or has a decimal point been lost?",
    is_money=True,
)
_USUAL = {
    "electricity_price_per_MWh": _ELECTRICITY,
    "yearly_prices_per_MWh": _ELECTRICITY,
    "heat_price_per_MWh": Usual(0.2, _FOR_A_KWH, 500, "Is it in cents?", is_money=True),
    "heat_sale_price_per_MWh": Usual(1, _FOR_A_KWH, 500, "Is it in cents?", is_money=True),
    "heat_hours_per_year": Usual(367, "Is it in days, or in per cent of the year?"),
    "water_price_per_m3": Usual(
        0.02, "Is it the price of a litre?", 50, "Is it in cents?", is_money=True
    ),
    "hours_per_year": Usual(367, "Is it in days, or in per cent of the year?"),
    "discount_rate": Usual(0.003, _TWICE, 0.35, _AS_FRACTION, is_share=True),
    "price_growth": Usual(0.0006, _TWICE, 0.15, _AS_FRACTION, is_share=True),
    "maintenance_growth": Usual(0.0006, _TWICE, 0.15, _AS_FRACTION, is_share=True),
    "maintenance_fraction": Usual(0.001, _TWICE, 0.2, _AS_FRACTION, is_share=True),
    "degradation": Usual(0.0002, _TWICE, 0.09, _AS_FRACTION, is_share=True),
    "inflation": Usual(0.0006, _TWICE, 0.2, _AS_FRACTION, is_share=True),
    "insurance_fraction": Usual(0.0003, _TWICE, 0.09, _AS_FRACTION, is_share=True),
    "debt_rate": Usual(0.003, _TWICE, 0.3, _AS_FRACTION, is_share=True),
    "equity_rate": Usual(0.003, _TWICE, 0.45, _AS_FRACTION, is_share=True),
    "debt_fraction": Usual(0.01, _TWICE, is_share=True),
    "tax_credit_fraction": Usual(0.01, _TWICE, is_share=True),
    "tax_rate": Usual(0.01, _TWICE, is_share=True),
    "subsidy_fraction": Usual(0.01, _TWICE, is_share=True),
    "salvage_fraction": Usual(0.003, _TWICE, is_share=True),
    "investment_factor": Usual(0.25, "It multiplies: 20 % more is 1.2.", 5, "Is it per cent?"),
    "subsidy": SUM._replace(if_less=f"{SUM.if_less} A share is subsidy_fraction."),
    "co2_price_per_t": Usual(0.5, "Is it the price of a kg?"),
    "co2_t_per_MWh": Usual(0.002, "Is it tonnes for each kWh?"),
}
_OF_A_LOAN = ("debt_rate", "debt_years", "debt_repayment", "debt_reserve_months", "target_dscr")


def scenario_doubts(scenario: Any, designs_currency: str = "") -> dict[str, str]:
    """A sentence for each key of a scenario that has an unusual value."""
    doubts: dict[str, str] = {}
    currency = scenario.currency or designs_currency
    for key, value in _values(scenario):
        if doubt := _USUAL[key].doubt(key, value, currency):
            doubts.setdefault(key, doubt)
    given = (
        key
        for key in _OF_A_LOAN
        if getattr(scenario, key) != type(scenario).model_fields[key].default
    )
    has_no_loan = scenario.debt_fraction is None and scenario.debt_repayment != "sculpted"
    if (
        has_no_loan
        and "debt_fraction" not in (scenario.uncertainty or {})
        and (key := next(given, ""))
    ):
        doubts[key] = f"{key} counts for nothing, since nothing is borrowed. Give a debt_fraction."
    return doubts


def _values(scenario: Any) -> Iterator[tuple[str, float]]:
    for key in _USUAL:
        given = getattr(scenario, key) if key in scenario.model_fields_set else 0.0
        given = given or 0.0
        yield key, max(given) if isinstance(given, tuple) else given
        if distribution := (scenario.uncertainty or {}).get(key):
            yield key, max(distribution.landmarks, key=abs)
