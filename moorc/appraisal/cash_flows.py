"""The cash flows of many scenarios at once.

Every flow is linear in four figures of a design: net power, investment, heat input, and 1. A
scenario is therefore four numbers for each year, and its NPVs are one product of matrices.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import NUMBERS, Scenario, uses
from moorc.errors import InputError

POWER, INVESTMENT, HEAT, ONE = range(4)
MOST_DISAGREEMENT = 0.05  # between investment and SIC × power, which may have been rounded


class Terms:
    """Arrays of [scenario, figure, year]. Year 0 is today; others' flows fall at their ends."""

    def __init__(
        self, scenarios: Sequence[Scenario], varied: Mapping[str, Floats] | None = None
    ) -> None:
        """`varied` gives some keys of one scenario many values."""
        keys: dict[str, Any] = {
            key: np.array([getattr(each, key) for each in scenarios], float) for key in NUMBERS
        }
        keys = dict(
            zip(
                NUMBERS,
                np.broadcast_arrays(
                    *((keys | dict(varied or {}))[key][:, None] for key in NUMBERS)
                ),
                strict=True,
            )
        )
        lifetime = keys["lifetime_years"].round()
        years = np.arange(lifetime.max() + 1)
        running, age = (years > 0) & (years <= lifetime), (years - 1).clip(min=0)
        self.exchange_rate = np.nan_to_num(keys["exchange_rate"], nan=1.0)
        self.discount = (1 + keys["discount_rate"]) ** -years

        hours = running * keys["hours_per_year"] / 1000
        self.energy = hours * (1 - keys["degradation"]) ** age  # MWh for each kW
        growth, tax = (1 + keys["price_growth"]) ** age, keys["tax_rate"]
        self.for_a_unit_price = self.energy * growth * (1 - tax)
        price = keys["electricity_price_per_MWh"] * growth
        for row, scenario in enumerate(scenarios):
            if listed := scenario.yearly_prices_per_MWh:
                rows = slice(None) if varied else slice(row, row + 1)
                beyond = (1 + keys["price_growth"][rows]) ** (years - len(listed)).clip(min=0)
                price[rows] = np.array(listed)[age.astype(int).clip(max=len(listed) - 1)] * beyond

        def of(figure: int, yearly: Any) -> Floats:
            flows = np.zeros((len(lifetime), 4, len(years)))
            flows[:, figure] = yearly
            return flows

        money, today, last = (
            keys["investment_factor"] * self.exchange_rate,
            years == 0,
            years == lifetime,
        )
        self.parts = {
            "investment": of(INVESTMENT, -money * today),
            "subsidy": of(INVESTMENT, money * keys["subsidy_fraction"] * today)
            + of(ONE, keys["subsidy"] * today),
            "electricity": of(POWER, self.energy * price),
            "co2": of(POWER, self.energy * keys["co2_price_per_t"] * keys["co2_t_per_MWh"]),
            "maintenance": of(
                INVESTMENT,
                -money
                * keys["maintenance_fraction"]
                * (1 + keys["maintenance_growth"]) ** age
                * running,
            ),
            "heat": of(HEAT, -hours * keys["heat_price_per_MWh"]),
            "salvage": of(INVESTMENT, money * keys["salvage_fraction"] * last),
        }
        before_tax = np.sum(list(self.parts.values()), axis=0)
        span = np.where(
            np.isnan(keys["depreciation_years"]), lifetime, keys["depreciation_years"].round()
        )
        # What is left at the end of the plant's life is written off then.
        written_off = np.diff(
            np.where(years >= lifetime, 1.0, (years / span).clip(max=1)), prepend=0
        )
        profit = before_tax * (years > 0) + before_tax[:, :, :1] * written_off[:, None]
        self.parts["tax"] = -tax[:, None] * profit
        self.flows = before_tax + self.parts["tax"]
        self.costs = self.parts["electricity"] + self.parts["co2"] - before_tax
        self.sales_after_tax = self.parts["electricity"] * (1 - tax[:, None])

    def present(self, flows: Floats) -> Floats:
        """[scenario, figure]."""
        return np.asarray((flows * self.discount[:, None]).sum(axis=2))


def figures(designs: pd.DataFrame, scenarios: Sequence[Scenario]) -> Floats:
    """[design, figure], once it is checked that the designs and the scenarios fit each other."""
    if designs.empty or not scenarios:
        raise InputError(f"There are no {'designs' if designs.empty else 'scenarios'} to appraise.")
    check_scenarios(currency_of(designs), scenarios)
    power = _positive(designs, "net_power_kW")
    if "investment" in designs or "sic_per_kW" not in designs:
        investment = _positive(designs, "investment")
        # Only the investment counts, so a change to the SIC alone would be lost.
        for row in disagreeing_prices(designs)[:1] if "sic_per_kW" in designs else ():
            raise InputError(
                f"Design {row + 1} has an investment that is not sic_per_kW × net_power_kW. "
                "Drop the column that is out of date."
            )
    else:
        investment = _positive(designs, "sic_per_kW") * power
    buys_heat = any(uses(each, "heat_price_per_MWh") for each in scenarios)
    heat = _positive(designs, "heat_input_kW") if buys_heat else np.zeros(len(designs))
    return np.column_stack([power, investment, heat, np.ones(len(designs))])


def disagreeing_prices(designs: pd.DataFrame, most: float = MOST_DISAGREEMENT) -> Any:
    """The positions of designs whose investment and SIC × power differ by more than a share."""
    power, investment, sic = (
        pd.to_numeric(designs[name], errors="coerce").to_numpy(dtype=float)
        for name in ("net_power_kW", "investment", "sic_per_kW")
    )
    implied = sic * power
    return np.flatnonzero(abs(implied - investment) > most * np.minimum(implied, investment))


def currency_of(designs: pd.DataFrame) -> str:
    """The designs' one currency; "" if they name none."""
    names = (
        sorted({str(name).strip().upper() for name in designs["currency"].dropna().unique()} - {""})
        if "currency" in designs
        else []
    )
    if len(names) > 1:
        raise InputError(
            f"The designs are priced in {' and '.join(names)}. Convert them to one currency."
        )
    return names[0] if names else ""


def check_scenarios(own: str, scenarios: Sequence[Scenario]) -> None:
    """For designs in a currency."""
    for scenario in scenarios:
        if own and scenario.currency not in (None, own) and not scenario.exchange_rate:
            raise InputError(
                f'The scenario "{scenario.name}" is in {scenario.currency} and the designs are in {own}. '
                f"Give it an exchange_rate: the {scenario.currency} that one {own} buys."
            )
        converts = scenario.exchange_rate not in (None, 1) or "exchange_rate" in (
            scenario.uncertainty or {}
        )
        if converts and scenario.currency in (None, own):
            raise InputError(
                f'The scenario "{scenario.name}" has an exchange_rate. Give the other currency that it is in.'
            )
        if uses(scenario, "co2_price_per_t") and not uses(scenario, "co2_t_per_MWh"):
            raise InputError(
                f'The scenario "{scenario.name}" has a co2_price_per_t. Give co2_t_per_MWh too.'
            )


def _positive(designs: pd.DataFrame, column: str) -> Floats:
    if column not in designs:
        raise InputError(
            f'The designs have no column "{column}". They need net_power_kW, and investment or '
            "sic_per_kW; and heat_input_kW if heat has a price."
        )
    values: Floats = pd.to_numeric(designs[column], errors="coerce").to_numpy(dtype=float)
    for row in np.flatnonzero(~((values > 0) & np.isfinite(values)))[:1]:
        raise InputError(
            f'Design {row + 1} has {column} = "{designs[column].iloc[row]}". Give a number above zero.'
        )
    return values
