"""The hours of a case's year as conditions of its plant, and what running earns in them."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.appraisal.figures import MERIT_STEPS
from moorc.appraisal.scenario import Scenario, has_running_prices
from moorc.kernels.records import Floats
from moorc.operation.conditions import GivenConditions, read_conditions
from moorc.series.rows import HOURS, HUMIDITY, PRICE, WET_BULB
from moorc.study.defaults.filling import operation_of
from moorc.study.expansion import Case
from moorc.study.schema.settings import Settings


class Flows(NamedTuple):
    """The power and the heats of a plant that runs, in kW, and its use of water, in m³/h."""

    power: Any
    heat: Any
    sold_from_condenser: Any
    water: Any


def hourly_conditions(case: Case) -> GivenConditions:
    """Return the conditions at each level of each hour of a case's year. Without a year, the design point."""
    if not case.series:
        return read_conditions({}, case.settings)
    columns = {each.key: each for each in case.series.columns if each.key != PRICE}
    if case.settings.cooling_type != "cooling_tower":
        columns.pop(WET_BULB, None)
        columns.pop(HUMIDITY, None)
    elif WET_BULB in columns:
        columns.pop(HUMIDITY, None)
    hours = case.series.levels[0] + 1
    origin = " and ".join(dict.fromkeys(each.file for each in columns.values())) or "[year]"
    given = GivenConditions(len(hours), {}, origin, hours.tolist(), "hour")
    for key, column in columns.items():
        # What a source's thermometer shows while nothing flows need not be a possible state.
        flow = (
            columns.get(key.removesuffix("temperature") + "flow")
            if key.startswith("source")
            else None
        )
        values = np.where(flow.values > 0, column.values, np.nan) if flow else column.values
        table = pd.DataFrame({f"{key} ({column.unit})" if column.unit else key: values})
        rows = () if column.rows is None else column.rows.tolist()
        for own_key, own in read_conditions(table, case.settings, column.file, rows).by_key.items():
            given.by_key[own_key] = own._replace(file=column.file, rows=column.rows)
    return given


def hours_of_levels(case: Case) -> Floats:
    """Return how long each of `hourly_conditions` lasts."""
    return case.series.levels[1] if case.series else np.ones(1)


def relative_prices(case: Case) -> Floats:
    """Return the price of electricity at each of `hourly_conditions`, over the year's mean."""
    if case.series and (prices := case.series.prices):
        return np.asarray(prices.values / case.series.mean_price)
    return np.ones(len(hours_of_levels(case)))


def availability_of(settings: Settings) -> float:
    availability = operation_of(settings).availability
    return availability.low if availability else 1.0


def pays(flows: Flows, prices: Floats, scenario: Scenario) -> Any:
    """Whether running earns no less than standing still, at prices relative to the first year's."""
    if not has_running_prices(scenario, bool(np.any(flows.water))):
        return np.broadcast_to(prices >= 0, np.shape(flows.power))
    level = (scenario.yearly_prices_per_MWh or (scenario.electricity_price_per_MWh,))[0]
    earned = flows.power * (level * prices + scenario.co2_price_per_t * scenario.co2_t_per_MWh)
    share_sold = min((scenario.heat_hours_per_year or HOURS) / HOURS, 1)
    earned += flows.sold_from_condenser * share_sold * scenario.heat_sale_price_per_MWh
    costs = (
        flows.heat * scenario.heat_price_per_MWh + 1000 * flows.water * scenario.water_price_per_m3
    )
    return earned >= costs


def merit_steps(heat: Floats, earnings: Floats) -> Any:
    """[design, step, group of hours]: whether the plant runs, from in none to in all in which it can.

    Both arguments are [design, group]: the heat that it takes, and its energy times the relative price.
    Hours are ordered by their earnings for that heat, which the water and the sold heat follow closely.
    """
    merit = np.divide(earnings, heat, out=np.full(heat.shape, -np.inf), where=heat > 0)
    order = np.argsort(-merit, axis=1, kind="stable")
    places = order.argsort(axis=1)
    counts = [_cuts(heat[row, own], earnings[row, own]) for row, own in enumerate(order)]
    return (places[:, None] < np.array(counts)[:, :, None]) & (heat > 0)[:, None]


def _cuts(heat: Floats, earnings: Floats) -> list[int]:
    """The numbers of groups at which the steps end. Each new one goes where straight lines are worst."""
    heat, earnings = (np.r_[0.0, each.cumsum()] for each in (heat, earnings))
    cuts = [0, int(earnings.argmax()), len(heat) - 1]  # the second is where prices turn negative
    while len(cuts) < MERIT_STEPS:
        lost = earnings - np.interp(heat, heat[cuts], earnings[cuts])
        cuts = sorted([*cuts, int(lost.argmax())])
    return cuts
