"""The cash flows of many scenarios at once.

Every flow is linear in a few figures of a design, such as its net power and its investment. A
scenario is therefore so many numbers for each year, and its NPVs are one product of matrices.
"""

import functools
import logging
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.currencies import currency_of
from moorc.appraisal.emissions import FLUID_CO2, NET_CO2, emissions_note, states_its_charge
from moorc.appraisal.figures import (
    CHARGE,
    FIGURES,
    FOLLOWING,
    HEAT,
    HEAT_LOST_UNSOLD,
    HOURS_IN_A_YEAR,
    INVESTMENT,
    ONE,
    POWER,
    POWER_LOST_UNSOLD,
    PREMIUM,
    PREMIUM_LOST_UNSOLD,
    SALE_PUMPING,
    SOLD_FROM_CONDENSER,
    SOLD_FROM_SOURCE,
    WATER,
    Output,
    figures_of,
    pumping_note,
    standstill_note,
)
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import NUMBERS, Scenario, uses
from moorc.errors import InputError

logger = logging.getLogger(__name__)


class CashFlows:
    """Arrays of [scenario, figure, year]. Year 0 is today; others' flows fall at their ends."""

    def __init__(
        self,
        scenarios: Sequence[Scenario],
        output: Output,
        varied: Mapping[str, Floats] | None = None,
    ) -> None:
        """`varied` gives some keys of one scenario many values."""
        self._output = output
        self._keys = keys = _columns_of(scenarios, varied or {})
        self._lifetime = keys["lifetime_years"].round()
        self._years = years = np.arange(self._lifetime.max() + 1)
        self._running = (years > 0) & (years <= self._lifetime)
        self._age = (years - 1).clip(min=0)
        self.exchange_rate = np.nan_to_num(keys["exchange_rate"], nan=1.0)
        self.discount_rate = keys["discount_rate"][:, 0]
        self.discount = (1 + keys["discount_rate"]) ** -years

        # In thousands, so that times kW they are MWh. Yearly figures are MWh already.
        hours = self._running * (1000 if output.is_yearly else keys["hours_per_year"]) / 1000
        heat_hours = self._running * keys["heat_hours_per_year"] / 1000
        if output.is_yearly:
            heat_hours = (1000 * heat_hours / HOURS_IN_A_YEAR).clip(max=1)
        heat_hours = np.where(np.isnan(heat_hours), hours, heat_hours)
        unsold, ageing = (hours - heat_hours).clip(min=0), (1 - keys["degradation"]) ** self._age
        self._made = {
            POWER: hours * ageing,
            POWER_LOST_UNSOLD: -unsold * ageing,
            SALE_PUMPING: -heat_hours if output.is_yearly else (hours - heat_hours).clip(max=0),
        }
        self.energy = self._of(self._made)  # in MWh
        self._lost = (  # the share of the charge, in each year
            keys["leak_fraction"] * self._running
            + keys["end_of_life_loss"] * (years == self._lifetime)
        )
        tax = keys["tax_rate"]
        self.for_a_unit_price = self._sold((1 + keys["price_growth"]) ** self._age * (1 - tax))
        prices = self._prices(scenarios, is_varied=bool(varied))
        self.parts = self._before_tax(hours, heat_hours, prices)
        before_tax = np.sum(list(self.parts.values()), axis=0)
        profit = before_tax * (years > 0) + before_tax[:, :, :1] * self._written_off()[:, None]
        self.parts["tax"] = -tax[:, None] * profit
        self.flows = before_tax + self.parts["tax"]
        self.costs = self.parts["electricity"] + self.parts["co2"] - before_tax
        self.sales_after_tax = self.parts["electricity"] * (1 - tax[:, None])

    def _prices(self, scenarios: Sequence[Scenario], is_varied: bool) -> Floats:
        """Return the prices of electricity, as [scenario, year]."""
        growth = 1 + self._keys["price_growth"]
        prices: Floats = self._keys["electricity_price_per_MWh"] * growth**self._age
        for row, scenario in enumerate(scenarios):
            if listed := scenario.yearly_prices_per_MWh:
                rows = slice(None) if is_varied else slice(row, row + 1)
                beyond = growth[rows] ** (self._years - len(listed)).clip(min=0)
                last_listed = self._age.astype(int).clip(max=len(listed) - 1)
                prices[rows] = np.array(listed)[last_listed] * beyond
        return prices

    def _before_tax(self, hours: Floats, heat_hours: Floats, prices: Floats) -> dict[str, Floats]:
        keys, of = self._keys, self._of
        money = keys["investment_factor"] * self.exchange_rate
        today, last = self._years == 0, self._years == self._lifetime
        upkeep = (
            money * keys["maintenance_fraction"] * (1 + keys["maintenance_growth"]) ** self._age
        )
        water_hours = hours if self._output.is_yearly else 1000 * hours
        sold_hours = np.minimum(heat_hours, hours)
        bought = {HEAT: -hours, HEAT_LOST_UNSOLD: hours - sold_hours, SOLD_FROM_SOURCE: -heat_hours}
        sold = {SOLD_FROM_CONDENSER: sold_hours, SOLD_FROM_SOURCE: heat_hours}
        return {
            "investment": of({INVESTMENT: -money * today}),
            "subsidy": of(
                {INVESTMENT: money * keys["subsidy_fraction"], ONE: keys["subsidy"]}, today
            ),
            "electricity": self._sold(prices),
            "co2": of(self._made, keys["co2_price_per_t"] * keys["co2_t_per_MWh"]),
            "fluid_co2": of({CHARGE: -self._lost}, keys["co2_price_per_t"]),
            "maintenance": of({INVESTMENT: -upkeep * self._running}),
            "heat": of(bought, keys["heat_price_per_MWh"]),
            "heat_sales": of(sold, keys["heat_sale_price_per_MWh"]),
            "water": of({WATER: -water_hours}, keys["water_price_per_m3"]),
            "salvage": of({INVESTMENT: money * keys["salvage_fraction"] * last}),
        }

    def _sold(self, prices: Floats) -> Floats:
        made = self._made
        premiums = {PREMIUM: made[POWER], PREMIUM_LOST_UNSOLD: made[POWER_LOST_UNSOLD]}
        return self._of(made | premiums, prices)

    def _of(self, amounts: Mapping[int, Any], price: Any = 1.0) -> Floats:
        """Flows of so much of some figures in each year."""
        flows = np.zeros((len(self._lifetime), FIGURES, len(self._years)))
        for figure, amount in amounts.items():
            flows[:, figure] = amount * price
        return flows

    @functools.cached_property
    def _by_age(self) -> Floats:
        """[age, figure, year]: what a figure at each rated age counts. Between them it is straight."""
        ages = (0, *self._output.ages)
        weights = np.zeros((len(ages), FIGURES, len(self._years)))
        weights[0] = 1.0
        for place, at_ages in enumerate(np.eye(len(ages))):
            weights[place, list(FOLLOWING)] = np.interp(self._age, ages, at_ages)
        return weights

    def in_each_year(self, values: Floats) -> Callable[[Floats], Floats]:
        """Return a function that turns the flows for each figure into these designs' flows, [design, year]."""
        if not self._output.ages:
            return lambda flows: np.asarray(np.einsum("...f,...fy->...y", values, flows))
        aged = np.einsum("daf,afy->dfy", values.reshape(len(values), -1, FIGURES), self._by_age)
        return lambda flows: np.asarray((aged * flows).sum(axis=1))

    def _written_off(self) -> Floats:
        """The share of the investment in each year. What is left at the end is written off then."""
        given = self._keys["depreciation_years"]
        span = np.where(np.isnan(given), self._lifetime, given.round())
        so_far = np.where(self._years >= self._lifetime, 1.0, (self._years / span).clip(max=1))
        return np.diff(so_far, prepend=0)

    @functools.cached_property
    def worth(self) -> Floats:
        """[scenario, figure]: what each adds to the NPV."""
        return self.present(self.flows)

    @functools.cached_property
    def emissions(self) -> dict[str, Floats]:
        """[scenario, figure]: what each adds to the measures of CO2, in tonnes over the life."""
        lost = self._total(self._of({CHARGE: self._lost}))
        avoided = self._total(self._of(self._made, self._keys["co2_t_per_MWh"]))
        return {FLUID_CO2: lost, NET_CO2: avoided - lost}

    def present(self, flows: Floats) -> Floats:
        return self._total(flows * self.discount[:, None])

    def _total(self, flows: Floats) -> Floats:
        """[scenario, figure], with the figures repeated for each rated age."""
        if not self._output.ages:
            return np.asarray(flows.sum(axis=2))
        by_age = flows.transpose(1, 0, 2) @ self._by_age.transpose(1, 2, 0)
        return np.asarray(by_age.transpose(1, 2, 0).reshape(len(flows), -1))


def _columns_of(scenarios: Sequence[Scenario], varied: Mapping[str, Floats]) -> dict[str, Any]:
    """Return each key's values as [scenario, 1]. A key that is not given is NaN."""
    given = {key: np.array([getattr(each, key) for each in scenarios], float) for key in NUMBERS}
    columns = np.broadcast_arrays(*(varied.get(key, given[key])[:, None] for key in NUMBERS))
    return dict(zip(NUMBERS, columns, strict=True))


def figures(designs: pd.DataFrame, scenarios: Sequence[Scenario]) -> Floats:
    """[schedule, design, figure], once it is checked that the designs and the scenarios fit each other."""
    if designs.empty or not scenarios:
        raise InputError(f"There are no {'designs' if designs.empty else 'scenarios'} to appraise.")
    check_scenarios(currency_of(designs), scenarios)
    notes = [standstill_note(designs) if len(designs) > 1 else "", pumping_note(designs, scenarios)]
    if priced := [each for each in scenarios if uses(each, "co2_price_per_t")]:
        notes += [_avoided_note(designs, priced), emissions_note(designs)]
    for note in filter(None, notes):
        warn_once(note)
    return figures_of(designs, any(uses(each, "heat_price_per_MWh") for each in scenarios))


def _avoided_note(designs: pd.DataFrame, priced: Sequence[Scenario]) -> str:
    """A price of CO2 that meets no CO2 at all is refused."""
    for scenario in (each for each in priced if not uses(each, "co2_t_per_MWh")):
        if not states_its_charge(designs):
            raise InputError(
                f'The scenario "{scenario.name}" has a co2_price_per_t. Give co2_t_per_MWh too.'
            )
        return (
            "Without co2_t_per_MWh the electricity avoids no CO2, so co2_price_per_t is only paid on "
            "the fluid that is lost."
        )
    return ""


@functools.lru_cache(maxsize=8)  # one command asks many times
def warn_once(note: str) -> None:
    logger.warning(note)


def check_scenarios(own: str, scenarios: Sequence[Scenario]) -> None:
    """Refuse a scenario whose currency does not suit designs in `own`."""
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
