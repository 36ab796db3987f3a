"""The cash flows of many scenarios at once.

Every flow is linear in a few figures of a design, such as its net power and its investment. A
scenario is therefore so many numbers for each year, and its NPVs are one product of matrices.
"""

import functools
import logging
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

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
    VENTED,
    WATER,
    Output,
    figures_of,
    pumping_note,
    standstill_note,
)
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import (
    GROWTHS,
    NUMBERS,
    Scenario,
    depreciation_shares,
    given_number,
    uses,
)
from moorc.errors import InputError

logger = logging.getLogger(__name__)
_numbers_of = operator.attrgetter(*NUMBERS)


# So much of some figures in each year: for each figure, an array that spreads to [scenario, year].
Part = dict[int, Any]
Index = int | slice | NDArray[np.intp]  # one scenario for all designs; or one for each design
_ALIKE = np.ones((1, 1))
_OF_OPERATION = (
    "electricity",
    "co2",
    "fluid_co2",
    "maintenance",
    "insurance",
    "heat",
    "heat_sales",
    "water",
)


def _times(part: Part, factor: Any) -> Part:
    """Most scenarios leave most flows at zero. Left out, those cost nothing in thousands of draws."""
    if _is_nothing(factor):
        return {}
    return {figure: amount * factor for figure, amount in part.items() if not _is_nothing(amount)}


def _is_nothing(amount: Any) -> bool:
    return len(amount) == 1 and not amount.any() if isinstance(amount, np.ndarray) else not amount


def _added(*parts: Part) -> Part:
    total: Part = {}
    for figure, amount in (each for part in parts for each in part.items()):
        total[figure] = total[figure] + amount if figure in total else amount
    return total


class CashFlows:
    """Flows by year of operation, at its end. Year 0 holds the investment, however long that takes."""

    def __init__(
        self,
        scenarios: Sequence[Scenario],
        output: Output,
        varied: Mapping[str, Floats] | None = None,
    ) -> None:
        """`varied` gives some keys of one scenario many values. What they do not move has one row."""
        self.scenarios, self._output = scenarios, output
        self.keys = keys = _columns_of(scenarios, varied or {})
        self._rows = max(map(len, keys.values()))
        self.lifetime = keys["lifetime_years"].round()
        self.years = years = np.arange(self.lifetime.max() + 1)
        self.running = (years > 0) & (years <= self.lifetime)
        self._age = (years - 1).clip(min=0)
        self.exchange_rate = np.nan_to_num(keys["exchange_rate"], nan=1.0)
        self.construction = keys["construction_years"].round()
        # Paid at the start of each year of construction, at that year's prices.
        dates, count = np.arange(max(self.construction.max(), 1)), self.construction.clip(min=1)
        paid = (dates < count) * (1 + keys["inflation"]) ** dates / count
        self._escalation = paid.sum(axis=1, keepdims=True)
        self.instalments = paid / self._escalation  # [scenario, date], as shares
        interest = 1 + keys["discount_rate"]
        at_first = (self.instalments * interest**-dates).sum(axis=1, keepdims=True)
        self.discount = np.where(years == 0, at_first, interest ** -(self.construction + years))

        # In thousands, so that times kW they are MWh. Yearly figures are MWh already.
        hours = self.running * (1000 if output.is_yearly else keys["hours_per_year"]) / 1000
        heat_hours = self.running * keys["heat_hours_per_year"] / 1000
        if output.is_yearly:
            heat_hours = (1000 * heat_hours / HOURS_IN_A_YEAR).clip(max=1)
        heat_hours = np.where(np.isnan(heat_hours), hours, heat_hours)
        unsold, ageing = (hours - heat_hours).clip(min=0), (1 - keys["degradation"]) ** self._age
        self.energy: Part = {  # in MWh
            POWER: hours * ageing,
            POWER_LOST_UNSOLD: -unsold * ageing,
            SALE_PUMPING: -heat_hours if output.is_yearly else (hours - heat_hours).clip(max=0),
        }
        # The energy that would earn as much at the year's mean price.
        self.sold = self.energy | {PREMIUM: hours * ageing, PREMIUM_LOST_UNSOLD: -unsold * ageing}
        is_last = years == self.lifetime
        self._lost = keys["leak_fraction"] * self.running + keys["end_of_life_loss"] * is_last
        self._avoided = _times(self.energy, keys["co2_t_per_MWh"]) | {VENTED: -hours}
        self.prices = self._prices()
        self.parts = self._before_tax(hours, heat_hours)
        self._untaxed = _added(*self.parts.values())
        cost = {
            figure: each[:, :1]
            for figure, each in _added(self.parts["investment"], self.parts["subsidy"]).items()
        }
        credit = keys["tax_credit_fraction"]
        self.written_off = self._written_off()
        self.depreciation = _times(cost, (1 - credit / 2) * np.diff(self.written_off, prepend=0))
        profit = _added(_times(self._untaxed, years > 0), self.depreciation)
        self.parts["tax"] = _times(profit, -keys["tax_rate"])
        self.parts["tax_credit"] = _times(cost, -credit * (years == 1))
        self.net = _added(self._untaxed, self.parts["tax"], self.parts["tax_credit"])

    def risen(self, key: str) -> Floats:
        """[scenario, year]: the factor by which a yearly rate has raised a price since the first year."""
        rate = np.where(np.isnan(self.keys[key]), self.keys["inflation"], self.keys[key])
        return np.asarray((1 + rate) ** (self.construction + self._age)) if rate.any() else rate + 1

    def _prices(self) -> Floats:
        """Return the prices of electricity, as [scenario, year]."""
        growth = self.risen("price_growth") * np.ones(len(self.years))
        prices: Floats = self.keys["electricity_price_per_MWh"] * growth
        for row, listed in self._each(lambda scenario: scenario.yearly_prices_per_MWh):
            last_listed = self._age.astype(int).clip(max=len(listed) - 1)
            since = growth[row] / growth[row][:, last_listed + 1]  # the year of that price
            prices[row] = np.array(listed)[last_listed] * since
        return prices

    def _each(self, listed: Callable[[Scenario], Any]) -> Iterator[tuple[slice, Any]]:
        """Yield the rows of each scenario that has some list, and that list."""
        for row, scenario in enumerate(self.scenarios):
            if values := listed(scenario):
                yield slice(row, row + 1) if len(self.scenarios) > 1 else slice(None), values

    def _before_tax(self, hours: Floats, heat_hours: Floats) -> dict[str, Part]:
        keys, inflated = self.keys, self.risen("inflation")
        money = keys["investment_factor"] * self.exchange_rate
        today, last = self.years == 0, self.years == self.lifetime
        paid = money * self._escalation * today
        upkeep = keys["maintenance_fraction"] * self.risen("maintenance_growth")
        water_hours = hours if self._output.is_yearly else 1000 * hours
        sold_hours, carbon = np.minimum(heat_hours, hours), keys["co2_price_per_t"] * inflated
        bought = {HEAT: -hours, HEAT_LOST_UNSOLD: hours - sold_hours, SOLD_FROM_SOURCE: -heat_hours}
        sold = {SOLD_FROM_CONDENSER: sold_hours, SOLD_FROM_SOURCE: heat_hours}
        return {
            "investment": {INVESTMENT: -paid},
            "subsidy": {INVESTMENT: paid * keys["subsidy_fraction"], ONE: keys["subsidy"] * today},
            "electricity": _times(self.sold, self.prices),
            "co2": _times(self._avoided, carbon),
            "fluid_co2": {CHARGE: -self._lost * carbon},
            "maintenance": {INVESTMENT: -money * upkeep * self.running},
            "insurance": {
                INVESTMENT: -money * keys["insurance_fraction"] * inflated * self.running
            },
            "heat": _times(bought, keys["heat_price_per_MWh"] * inflated),
            "heat_sales": _times(sold, keys["heat_sale_price_per_MWh"] * inflated),
            "water": {WATER: -water_hours * keys["water_price_per_m3"] * inflated},
            "salvage": {INVESTMENT: money * keys["salvage_fraction"] * inflated * last},
        }

    def _written_off(self) -> Floats:
        """The share of the investment by each year's end. What is left at the end is written off then."""
        given = self.keys["depreciation_years"]
        so_far = self.years / np.where(np.isnan(given), self.lifetime, given.round())
        for row, shares in self._each(depreciation_shares):
            so_far[row] = np.cumsum([0, *shares])[self.years.astype(int).clip(max=len(shares))]
        return np.where(self.years >= self.lifetime, 1.0, so_far.clip(max=1))

    @functools.cached_property
    def costs(self) -> Part:
        """Before tax, and less all income but that of the electricity."""
        return _added(self.parts["electricity"], self.parts["co2"], _times(self._untaxed, -1))

    @functools.cached_property
    def available(self) -> Part:
        """Income less running costs, before tax: the cash that is available to serve a debt."""
        return _added(*(self.parts[name] for name in _OF_OPERATION))

    @functools.cached_property
    def for_a_unit_price(self) -> Part:
        """The sales at a price of 1 in the first year, before tax."""
        return _times(self.sold, self.risen("price_growth"))

    @functools.cached_property
    def _by_age(self) -> Floats:
        """[age, year]: what a figure at each rated age counts. Between them it is straight."""
        ages = (0, *self._output.ages)
        return np.array([np.interp(self._age, ages, at_ages) for at_ages in np.eye(len(ages))])

    def in_each_year(self, values: Floats, index: Index) -> Callable[[Part], Floats]:
        """Return a function that turns a part into these designs' flows, [design, year]."""
        by_age = values.reshape(len(values), -1, FIGURES)
        amounts = {
            figure: by_age[:, :, figure] @ self._by_age
            if figure in FOLLOWING and self._output.ages
            else by_age[:, :1, figure]
            for figure in np.flatnonzero(by_age[:, 0].any(axis=0)).tolist()
        }

        def flows(part: Part) -> Floats:
            found = np.zeros((len(values), len(self.years)))
            for figure in (each for each in part if each in amounts):
                found += amounts[figure] * part[figure][index]
            return found

        return flows

    def by_date(self, flows: Floats, index: Index, is_spread: bool = True) -> Floats:
        """Turn flows by year of operation into those by year from today.

        What year 0 holds is spread over the instalments; or else falls at the end of construction.
        """
        if not self.construction[index].any():
            return flows
        dates = (self.construction[index] + self.years).astype(int)
        found = np.zeros((len(flows), dates.max() + 1))
        np.put_along_axis(
            found,
            np.broadcast_to(dates, flows.shape),
            flows * ((self.years > 0) | (not is_spread)),
            axis=1,
        )
        if is_spread:
            found[:, : self.instalments.shape[1]] += flows[:, :1] * self.instalments[index]
        return found

    @functools.cached_property
    def worth(self) -> Floats:
        """[scenario, figure]: what each adds to the NPV."""
        return self.present(self.net)

    @functools.cached_property
    def emissions(self) -> dict[str, Floats]:
        """[scenario, figure]: what each adds to the measures of CO2, in tonnes over the life."""
        lost = self._total({CHARGE: self._lost})
        avoided = self._total(self._avoided)
        return {FLUID_CO2: lost, NET_CO2: avoided - lost}

    def present(self, part: Part) -> Floats:
        return self._total(part, self.discount)

    def _total(self, part: Part, weights: Floats = _ALIKE) -> Floats:
        """[scenario, figure], with the figures repeated for each rated age."""
        found = np.zeros((self._rows, 1 + len(self._output.ages), FIGURES))
        for figure, flows in part.items():
            if figure in FOLLOWING and self._output.ages:
                found[:, :, figure] = np.einsum("sy,ay->sa", flows * weights, self._by_age)
            else:
                found[:, 0, figure] = np.einsum("sy,sy->s", flows, weights)
        return found.reshape(len(found), -1)


def _columns_of(scenarios: Sequence[Scenario], varied: Mapping[str, Floats]) -> dict[str, Any]:
    """Return each key's values as [scenario, 1]. A key that is not given is NaN."""
    given = dict(zip(NUMBERS, np.array(list(map(_numbers_of, scenarios)), float).T, strict=True))
    given |= {
        key: np.array([given_number(each, key) for each in scenarios], float) for key in GROWTHS
    }
    return {key: varied.get(key, given[key])[:, None] for key in NUMBERS}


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
