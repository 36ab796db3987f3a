"""NPV, IRR, payback, LCOE and cash flows of designs in scenarios."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.cash_flows import CashFlows, figures, warn_once
from moorc.appraisal.conditions import CONDITION, conditions_of, has_conditions
from moorc.appraisal.currencies import currency_of, with_default_prices
from moorc.appraisal.emissions import EMISSIONS, FLUID_CO2, NET_CO2, states_its_charge
from moorc.appraisal.figures import Output, as_run, best_schedules, with_schedules
from moorc.appraisal.measures import Floats, has_two_rates, internal_rate, payback
from moorc.appraisal.scenario import Scenario, uses
from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.files.progress import counted

Scenarios = Scenario | Sequence[Scenario] | None
# Each measure with its sense: 1 if higher is better.
MEASURES = {
    "npv": 1,
    "irr": 1,
    "payback_years": -1,
    "discounted_payback_years": -1,
    "lcoe_per_MWh": -1,
    "break_even_price_per_MWh": -1,
    FLUID_CO2: -1,
    NET_CO2: 1,
}
HEAT_PRICES = ("heat_price_per_MWh", "heat_sale_price_per_MWh")
MOST_ROWS = 10_000_000
_TWO_RATES = (
    "Where the last years lose money, NPV is zero at two rates of return. irr is the one that agrees "
    "with the NPV: above the discount rate if that is positive, and else below. Judge by NPV."
)


def check_size(count: int, most: int, what: str, mend: str) -> None:
    if count > most:
        raise InputError(f"{what} make {count:,}, and the limit is {most:,}. {mend}")


def listed(scenarios: Scenarios, designs: pd.DataFrame) -> list[Scenario]:
    """Return the scenarios as a list, with default prices in the currency in which they meet these designs."""
    is_one = isinstance(scenarios, Scenario | None)
    return with_default_prices([scenarios or Scenario()] if is_one else list(scenarios), designs)  # type: ignore[arg-type,list-item]


def appraise(designs: pd.DataFrame, scenarios: Scenarios = None) -> pd.DataFrame:
    """Find the NPV, the paybacks and the other measures of designs.

    Where a design has `yearly_energy_MWh`, that counts in place of the power times `hours_per_year`. With a
    merit order, the yearly columns become those of the hours in which running pays in the scenario.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.

    Returns:
        A row for each scenario and design: the design's columns, `scenario`, and the measures. What never
        comes, as a payback, is NaN.

    Example:
        >>> offers = pd.DataFrame({"net_power_kW": [500, 800], "investment": [2e6, 3.5e6]})
        >>> len(moorc.appraise(offers, [moorc.Scenario(), moorc.Scenario(name="dear", discount_rate=0.1)]))
        4
    """
    return pd.concat(appraisals(designs, listed(scenarios, designs)), ignore_index=True)


def appraisals(designs: pd.DataFrame, scenarios: list[Scenario]) -> Iterator[pd.DataFrame]:
    """The same, a scenario at a time."""
    if len(designs) * len(scenarios) > MOST_ROWS:
        size = f"{len(designs):,} designs in {len(scenarios):,} scenarios"
        raise InputError(
            f"{size} are more than {MOST_ROWS:,} rows. Ask for the best of each scenario."
        )
    designs = designs.copy()  # which joins its columns' blocks, of whose number pandas would warn
    values, beside = figures(designs, scenarios), scenario_columns(designs, scenarios)
    for index, scenario in counted(list(enumerate(scenarios)), "Scenarios"):
        columns = {"scenario": scenario.name} | {name: each[index] for name, each in beside.items()}
        cash = CashFlows([scenario], Output.of(designs))
        own = with_schedules(designs, best_schedules(values, cash.worth[0]))
        yield own.assign(
            **columns, **stated(measures(as_run(values, cash.worth[0]), cash, 0), designs)
        )


def stated(found: dict[str, Floats], designs: pd.DataFrame) -> dict[str, Floats]:
    """Leave out the measures of CO2 for designs that say nothing of their fluid."""
    if states_its_charge(designs):
        return found
    return {name: each for name, each in found.items() if name not in EMISSIONS}


def as_scheduled(designs: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """Return the designs with the yearly columns of the hours in which running pays in a scenario."""
    worth = CashFlows([scenario], Output.of(designs)).worth[0]
    return with_schedules(designs, best_schedules(figures(designs, [scenario]), worth))


def npv_of(designs: pd.DataFrame, scenario: Scenario) -> Floats:
    """NPV alone, which is far quicker than all measures."""
    cash = CashFlows([scenario], Output.of(designs))
    return np.asarray((figures(designs, [scenario]) @ cash.worth[0]).max(axis=0))


def scenario_columns(designs: pd.DataFrame, scenarios: list[Scenario]) -> dict[str, list[Any]]:
    """What must stand beside the measures: their currency if not the designs', and any price of heat.

    A column that an earlier appraisal has left is always renewed.
    """
    own, columns = currency_of(designs), dict[str, list[Any]]()
    names = [scenario.currency or own for scenario in scenarios]
    if set(names) != {own} or "scenario_currency" in designs:
        columns["scenario_currency"] = names
    for key in HEAT_PRICES:
        if key in designs or any(uses(scenario, key) for scenario in scenarios):
            columns[key] = [getattr(scenario, key) for scenario in scenarios]
    return columns


def measures(values: Floats, cash: CashFlows, index: int | slice) -> dict[str, Floats]:
    """Return the `MEASURES` of designs in one scenario.

    If `index` is a slice, there is one design for each scenario.
    """

    in_years = cash.in_each_year(values)

    def yearly(flows: Floats) -> Floats:
        return in_years(flows[index])

    def present(flows: Floats) -> Floats:
        return np.asarray((yearly(flows) * discount).sum(axis=1))

    flows, discount = yearly(cash.flows), cash.discount[index]
    other_flows = ((flows - yearly(cash.sales_after_tax)) * discount).sum(axis=1)
    energy, sales = present(cash.energy), present(cash.for_a_unit_price)
    rates = internal_rate(flows, cash.discount_rate[index])
    if has_two_rates(flows, rates).any():
        warn_once(_TWO_RATES)
    return {
        "npv": (flows * discount).sum(axis=1),
        "irr": rates,
        "payback_years": payback(flows),
        "discounted_payback_years": payback(flows * discount),
        "lcoe_per_MWh": present(cash.costs) / np.where(energy > 0, energy, np.nan),
        "break_even_price_per_MWh": -other_flows / np.where(sales > 0, sales, np.nan),
        **{name: (values * each[index]).sum(axis=1) for name, each in cash.emissions.items()},
    }


def names_of(designs: pd.DataFrame) -> pd.Series:
    """What each design is called: its `design`, or its `name`, or its number."""
    column = next((name for name in ("design", "name") if name in designs), None)
    return (
        designs[column].astype(str)
        if column
        else pd.Series(map(str, range(1, len(designs) + 1)), designs.index)
    )


def named(designs: pd.DataFrame, name: str) -> pd.DataFrame:
    """The table of one design."""
    chosen = designs.assign(design=names_of(designs))[names_of(designs) == name]
    if len(chosen) != 1:
        raise InputError(
            f'{len(chosen)} designs are called "{name}". {did_you_mean(name, names_of(designs))}'.strip()
        )
    return chosen


def cash_flows(designs: pd.DataFrame, scenarios: Scenarios = None) -> pd.DataFrame:
    """List what designs cost and earn in each year.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.

    Returns:
        A row for each scenario, design and year. Money that comes in is positive.

    Example:
        >>> offers = pd.DataFrame({"net_power_kW": [500, 800], "investment": [2e6, 3.5e6]})
        >>> int(moorc.cash_flows(offers, moorc.Scenario(lifetime_years=15))["year"].max())
        15
    """
    scenarios, tables = listed(scenarios, designs), []
    rows = len(designs) * sum(each.lifetime_years + 1 for each in scenarios)
    check_size(rows, MOST_ROWS, "The years of all designs and scenarios", "Name one design.")
    values, beside = figures(designs, scenarios), scenario_columns(designs, scenarios)
    for index, scenario in counted(list(enumerate(scenarios)), "Scenarios"):
        cash = CashFlows([scenario], Output.of(designs))
        in_years = cash.in_each_year(as_run(values, cash.worth[0]))
        flows = {
            name: in_years(part[0]) for name, part in (cash.parts | {"net": cash.flows}).items()
        }
        flows["cumulative"] = flows["net"].cumsum(axis=1)
        flows["discounted_cumulative"] = (flows["net"] * cash.discount).cumsum(axis=1)
        years = np.arange(scenario.lifetime_years + 1)
        conditions = {}
        if has_conditions(designs):
            conditions = {CONDITION: conditions_of(designs).to_numpy().repeat(len(years))}
        keys = {
            "design": names_of(designs).to_numpy().repeat(len(years)),
            **conditions,
            "scenario": scenario.name,
            **{name: each[index] for name, each in beside.items()},
            "year": np.tile(years, len(designs)),
        }
        tables.append(
            pd.DataFrame(keys | {name: each.ravel() + 0.0 for name, each in flows.items()})
        )
    return pd.concat(tables, ignore_index=True)
