"""NPV, IRR, payback, LCOE and cash flows of designs in scenarios."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.cash_flows import CashFlows, figures
from moorc.appraisal.conditions import CONDITION, conditions_of, has_conditions
from moorc.appraisal.currencies import currency_of, with_default_prices
from moorc.appraisal.emissions import EMISSIONS, states_its_charge
from moorc.appraisal.figures import Output, as_run, best_schedules, with_schedules
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import NUMBERS, Scenario, has_debt, uses
from moorc.appraisal.site_terms import by_site, on_their_terms, site_by_site, terms_differ
from moorc.appraisal.valuation import MEASURES, Valuation
from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.files.progress import counted

Scenarios = Scenario | Sequence[Scenario] | None
HEAT_PRICES = ("heat_price_per_MWh", "heat_sale_price_per_MWh")
MOST_ROWS = 10_000_000
_DESIGNS_AT_ONCE = 20_000  # with all their years
# The column of each key of a scenario. A cash flow is called "subsidy" too.
KEY_COLUMNS = {key: key for key in (*NUMBERS, "debt_repayment", "depreciation")} | {
    "subsidy": "scenario_subsidy"
}


def check_size(count: int, most: int, what: str, mend: str) -> None:
    if count > most:
        raise InputError(f"{what} make {count:,}, and the limit is {most:,}. {mend}")


def listed(scenarios: Scenarios, designs: pd.DataFrame) -> list[Scenario]:
    """Return the scenarios as they meet these designs: on their site's terms, with prices in their currency."""
    return with_default_prices(on_their_terms(as_scenarios(scenarios), designs), designs)


def as_scenarios(scenarios: Scenarios) -> list[Scenario]:
    if isinstance(scenarios, Scenario | None):
        return [scenarios or Scenario()]
    return list(scenarios)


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
    return pd.concat(appraisals(designs, as_scenarios(scenarios)), ignore_index=True)


def appraisals(designs: pd.DataFrame, scenarios: list[Scenario]) -> Iterator[pd.DataFrame]:
    """The same, a scenario at a time."""
    if len(designs) * len(scenarios) > MOST_ROWS:
        size = f"{len(designs):,} designs in {len(scenarios):,} scenarios"
        raise InputError(
            f"{size} are more than {MOST_ROWS:,} rows. Ask for the best of each scenario."
        )
    if terms_differ(designs):
        sites = by_site(designs.reset_index(drop=True))
        for tables in zip(*(appraisals(part, scenarios) for part in sites), strict=True):
            yield pd.concat(tables).sort_index()
        return
    scenarios = listed(scenarios, designs)
    designs = designs.copy()  # which joins its columns' blocks, of whose number pandas would warn
    values, beside = figures(designs, scenarios), scenario_columns(designs, scenarios)
    for index, scenario in counted(list(enumerate(scenarios)), "Scenarios"):
        columns = {"scenario": scenario.name} | {name: each[index] for name, each in beside.items()}
        cash = CashFlows([scenario], Output.of(designs))
        own = with_schedules(designs, best_schedules(values, cash.worth[0]))
        valued = Valuation(as_run(values, cash.worth[0]), cash, 0)
        yield own.assign(**columns, **valued.measures(measures_of(designs)))


def measures_of(designs: pd.DataFrame) -> list[str]:
    """Designs that say nothing of their fluid have no measures of CO2."""
    return [name for name in MEASURES if name not in EMISSIONS or states_its_charge(designs)]


def as_scheduled(designs: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """Return the designs with the yearly columns of the hours in which running pays in a scenario."""
    scenarios = on_their_terms([scenario], designs)
    worth = CashFlows(scenarios, Output.of(designs)).worth[0]
    return with_schedules(designs, best_schedules(figures(designs, scenarios), worth))


def npv_of(designs: pd.DataFrame, scenario: Scenario) -> Floats:
    """NPV alone, which is far quicker than all measures."""
    scenarios = on_their_terms([scenario], designs)
    cash = CashFlows(scenarios, Output.of(designs))
    return np.asarray((figures(designs, scenarios) @ cash.worth[0]).max(axis=0))


def measure_of(designs: pd.DataFrame, scenario: Scenario, name: str) -> Floats:
    """Likewise, one of the other measures."""
    scenarios = on_their_terms([scenario], designs)
    cash = CashFlows(scenarios, Output.of(designs))
    values = as_run(figures(designs, scenarios), cash.worth[0])
    parts = np.array_split(values, 1 + len(values) // _DESIGNS_AT_ONCE)
    return np.concatenate([Valuation(part, cash, 0)[name] for part in parts])


def scenario_columns(designs: pd.DataFrame, scenarios: list[Scenario]) -> dict[str, list[Any]]:
    """What stands beside the measures: their currency if not the designs', any price of heat, and every key
    in which the scenarios differ.

    A column that an earlier appraisal has left is always renewed.
    """
    own, columns = currency_of(designs), dict[str, list[Any]]()
    names = [scenario.currency or own for scenario in scenarios]
    if set(names) != {own} or "scenario_currency" in designs:
        columns["scenario_currency"] = names
    given = set[str]().union(*(scenario.model_fields_set for scenario in scenarios))
    is_appraised = {"scenario", "npv"} <= set(designs) or "npv_p50" in designs
    for key, heading in KEY_COLUMNS.items():
        is_stale = heading in designs and (is_appraised or key in HEAT_PRICES)
        if key not in given and not is_stale and key not in HEAT_PRICES:
            continue
        values = [getattr(scenario, key) for scenario in scenarios]
        is_priced = key in HEAT_PRICES and any(uses(scenario, key) for scenario in scenarios)
        if is_stale or is_priced or len(set(values)) > 1:
            heading = f"scenario_{key}" if heading in designs and not is_stale else heading
            columns[heading] = [
                "; ".join(map(str, each))
                if isinstance(each, tuple)
                else np.nan
                if each is None
                else each
                for each in values
            ]
    return columns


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


@site_by_site
def cash_flows(designs: pd.DataFrame, scenarios: Scenarios = None) -> pd.DataFrame:
    """List what designs cost and earn in each year.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.

    Returns:
        A row for each scenario, design and year. Money that comes in is positive. `net` is the project's; where
        a scenario has debt, the loan's flows and the `equity`'s follow.

    Example:
        >>> offers = pd.DataFrame({"net_power_kW": [500, 800], "investment": [2e6, 3.5e6]})
        >>> int(moorc.cash_flows(offers, moorc.Scenario(lifetime_years=15))["year"].max())
        15
    """
    scenarios, tables = listed(scenarios, designs), []
    rows = len(designs) * sum(
        each.construction_years + each.lifetime_years + 1 for each in scenarios
    )
    check_size(rows, MOST_ROWS, "The years of all designs and scenarios", "Name one design.")
    values, beside = figures(designs, scenarios), scenario_columns(designs, scenarios)
    with_debt = any(map(has_debt, scenarios))
    for index, scenario in counted(list(enumerate(scenarios)), "Scenarios"):
        cash = CashFlows([scenario], Output.of(designs))
        valued = Valuation(as_run(values, cash.worth[0]), cash, 0)
        flows = flows_by_date(valued, cash, with_debt)
        years = np.arange(flows["net"].shape[1])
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


def flows_by_date(valued: Valuation, cash: CashFlows, with_debt: bool) -> dict[str, Floats]:
    """Return the columns of `cash_flows` as [design, year], for the one scenario of `cash`."""
    flows = {name: cash.by_date(valued.yearly(part), 0) for name, part in cash.parts.items()}
    flows["net"] = valued.by_date
    flows["cumulative"] = valued.by_date.cumsum(axis=1)
    flows["discounted_cumulative"] = valued.discounted.cumsum(axis=1)
    if with_debt:
        loan = valued.financing
        cover = cash.by_date(np.nan_to_num(loan.cover), 0)
        is_served = loan.parts["debt_service"] < 0
        flows |= loan.parts | {"equity": loan.equity, "dscr": np.where(is_served, cover, np.nan)}
    return flows
