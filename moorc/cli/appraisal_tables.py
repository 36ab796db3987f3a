"""The tables of `moorc appraise`, for the terminal."""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal import ranking
from moorc.appraisal.appraise import HEAT_PRICES, KEY_COLUMNS
from moorc.appraisal.conditions import CONDITION, first_of_each_condition, has_conditions
from moorc.appraisal.currencies import currency_of
from moorc.appraisal.designs import is_rough
from moorc.appraisal.ranking import NONE_IS_SOUND, is_sound
from moorc.appraisal.scenario import Scenario, is_financed
from moorc.appraisal.site_terms import SITE, terms_differ
from moorc.appraisal.valuation import OF_FINANCING
from moorc.appraisal.wording import design_words, further_prices
from moorc.cli.printing import number, print_table, say
from moorc.cli.summary import print_summary
from moorc.units import of_heading

_MOST_ROWS, _MOST_TABLES = 60, 12
_LEAST_REGRETTED = 10
_MOST_NAMED = 10
_RATING_NOISE = 1e-3  # by which a rating differs from its design
_MONEY = {
    "npv": "NPV",
    "npv_forgone_by_lowest_sic": "Lowest SIC\nforgoes",
    "tailored_npv": "Tailored NPV",
    "max_regret": "Most regret",
    "worst_npv": "Worst NPV",
    "mean_npv": "Mean NPV",
    "npv_p10": "NPV P10",
    "npv_p50": "NPV P50",
    "npv_p90": "NPV P90",
    "npv_at_low": "NPV at low",
    "npv_at_high": "NPV at high",
    "debt": "Debt",
    "equity_npv": "Equity's NPV",
    "equity_npv_p10": "Equity's P10",
    "equity_npv_at_low": "Equity's at low",
    "equity_npv_at_high": "Equity's at high",
}
_SHARES = {
    "irr": "IRR\n%",
    "equity_irr": "Equity's\nIRR, %",
    "chance_of_shortfall": "Chance of a\nshortfall, %",
    "first_order": "Alone\n% of the variance",
    "total_order": "With interactions\n%",
    "chance_of_loss": "Chance of\na loss, %",
    "chance_best": "Chance of\nbeing best, %",
    "thermal_efficiency": "Thermal\nefficiency, %",
    "exergy_efficiency": "Exergy\nefficiency, %",
}
_HEADINGS = {
    "net_power_kW": "Power\nkW",
    "sic_per_kW": "SIC\n/kW",
    "payback_years": "Simple payback\nyears",
    "lcoe_per_MWh": "LCOE\n/MWh",
    "gwp": "GWP",
    "min_dscr": "Least\nDSCR",
    "min_dscr_p10": "Least DSCR\nP10",
    "dscr": "DSCR",
    "ppa_price_per_MWh": "Contract price\n/MWh",
    "fluid_co2_t": "Fluid's CO2\nt",
    "net_co2_avoided_t": "Net CO2\navoided, t",
    "evaporation_pressure_bar": "Evaporation\nbar",
    "turbine_inlet_temperature_C": "Turbine inlet\n°C",
    "heat_price_per_MWh": "Heat bought\n/MWh",
    "heat_sale_price_per_MWh": "Heat sold\n/MWh",
}
_TEXTS = (
    SITE,
    CONDITION,
    "fluid",
    "method",
    "scenario",
    "scenario_currency",
    "design",
    "layout",
    "key",
    "module",
    "units",
)
_COLUMNS = {
    "best": [
        "scenario",
        "scenario_currency",
        "design",
        "layout",
        "net_power_kW",
        "npv",
        "irr",
        "payback_years",
        "npv_forgone_by_lowest_sic",
    ],
    "regret": ["design", "layout", "net_power_kW", "max_regret", "worst_npv", "mean_npv"],
    "risk": [
        "scenario",
        "scenario_currency",
        "design",
        "npv_p10",
        "npv_p50",
        "npv_p90",
        "chance_of_loss",
        "equity_npv_p10",
        "min_dscr_p10",
        "chance_of_shortfall",
    ],
    "drivers": ["scenario", "design", "key", "first_order", "total_order"],
    "tornado": [
        "scenario",
        "scenario_currency",
        "design",
        "key",
        "low",
        "high",
        "npv_at_low",
        "npv_at_high",
        "equity_npv_at_low",
        "equity_npv_at_high",
    ],
    "compromise": [
        "method",
        "design",
        "layout",
        "net_power_kW",
        "yearly_energy_MWh",
        "sic_per_kW",
        "investment",
    ],
}
_OF_SITES = ("design", "net_power_kW", "sic_per_kW", "npv", "irr", "payback_years", "lcoe_per_MWh")
_OF_OPTIMA = (
    "fluid",
    "layout",
    "design",
    "evaporation_pressure_bar",
    "turbine_inlet_temperature_C",
    "net_power_kW",
    "sic_per_kW",
    "npv",
    "gwp",
    "fluid_co2_t",
    "chance_best",
)


def print_verdict(
    shown: str, result: pd.DataFrame, designs: pd.DataFrame, scenarios: list[Scenario], by: str
) -> None:
    if shown == "regret":
        result = first_of_each_condition(result, 3 if has_conditions(designs) else _LEAST_REGRETTED)
    own, named = currency_of(designs), result.get("design")
    currencies = {scenario.currency or own for scenario in scenarios}
    money = own if shown == "regret" else currencies.pop() if len(currencies) == 1 else ""
    if "design" in result and "design" in designs:
        result = result.assign(design=_with_layouts(result["design"], designs))
    is_summed_up = (
        shown == "all" and len(scenarios) == 1 and by == "npv" and not terms_differ(designs)
    )
    if is_summed_up:
        print_summary(designs, scenarios[0])
    elif shown == "cash-flows":
        # The scenario's name says what a grid has set.
        keys = [each for each in KEY_COLUMNS.values() if each not in HEAT_PRICES]
        flows = result.loc[:, (result != 0).any()].drop(columns=keys, errors="ignore")
        flows = flows.rename(columns={"discounted_cumulative": "discounted"})
        _print(
            flows,
            list(flows),
            money,
            thousands=[
                name for name in flows if name not in (*_TEXTS, *HEAT_PRICES, "year", "dscr")
            ],
        )
    elif shown in ("all", "best"):
        say(
            f"The best design by {by} in each scenario{' and condition' * has_conditions(designs)}:\n"
        )
        of_debt = OF_FINANCING if any(map(is_financed, scenarios)) else ()
        _print(result, [*_COLUMNS["best"], *of_debt, by], money)
        if len(scenarios) > 1 and len(designs) > 1:
            leaders = first_of_each_condition(ranking.regrets(designs, scenarios))
            for row in leaders.head(_MOST_ROWS).to_dict("records"):
                place = f" at {row[CONDITION]}" if len(leaders) > 1 else ""
                behind = f"at most {row['max_regret']:,.0f} {own} behind"
                say(f"Least regret{place}: {design_words(row)}, {behind}.")
    elif shown == "compromise":
        objectives = result["objectives"].iloc[0]
        say(f"Compromises between {objectives}:\n")
        _print(result, [*_COLUMNS[shown], *objectives.split(", ")], money)
    else:
        _print(result, _COLUMNS[shown], money)
    if not is_sound(designs).any() and not is_summed_up:
        say(NONE_IS_SOUND)
    if terms_differ(designs):
        say("Each site is on its own terms, but for the keys that a scenario names.")
    elif shown == "regret":
        _say_heat_prices(designs, scenarios, own)
    if named is not None and "design" in designs:
        _say_rough(named, designs)


def print_optima(table: pd.DataFrame, by: str, columns: list[str] | None) -> None:
    """Print the main columns of `moorc.compare`, in a table for each scenario and condition."""
    marks = np.where(is_sound(table), "", " (!)") + np.where(is_rough(table), " (rough)", "")
    shown = table.assign(fluid=table["fluid"] + marks, layout=table["layout"].str.replace("_", " "))
    groups = shown.groupby(["scenario", shown.get(CONDITION, shown["scenario"])], sort=False)
    for _, rows in itertools.islice(groups, _MOST_TABLES):
        first = rows.iloc[0]
        place = f" at {first[CONDITION]}" if CONDITION in rows else ""
        say(f'Each fluid\'s best design by {by}{place}, in the scenario "{first["scenario"]}":\n')
        _print(
            rows,
            [*_OF_OPTIMA[:3], *(columns or _OF_OPTIMA), by],
            first.get("scenario_currency", first["currency"]),
        )
    if len(groups) > _MOST_TABLES:
        say(f"These are the first {_MOST_TABLES} of {len(groups):,} tables.")
    if not is_sound(table).all():
        say("(!) has a serious warning.")
    if by == "npv" and (groups["npv"].max() <= 0).any():
        say(
            "Where no design pays, the highest NPV is the least loss, which favours small plants. "
            "For those nearest to paying, give --by break_even_price_per_MWh."
        )
    say("--out FILE writes all rows, with every decision variable.")


def _with_layouts(names: pd.Series, designs: pd.DataFrame) -> pd.Series:
    rows = designs[designs["design"].isin(names.head(_MOST_ROWS))].to_dict("records")
    return names.replace({row["design"]: design_words(row) for row in rows})


def _say_rough(named: pd.Series, designs: pd.DataFrame) -> None:
    rough = named[named.isin(designs["design"][is_rough(designs)])].unique().tolist()
    if rough:
        more = f" and {len(rough) - _MOST_NAMED} more" if len(rough) > _MOST_NAMED else ""
        say(
            f"From rough fronts, whose search stopped early: {', '.join(rough[:_MOST_NAMED])}{more}."
        )


def _say_heat_prices(designs: pd.DataFrame, scenarios: list[Scenario], currency: str) -> None:
    """Print the scenarios' prices of heat and water, beside a table that has no row for each scenario."""
    for scenario in scenarios[:_MOST_NAMED]:
        if prices := ", ".join(further_prices(scenario, designs, currency)):
            say(f'The scenario "{scenario.name}" has {prices}.')


def _hides_its_layouts(table: pd.DataFrame) -> bool:
    """Whether they differ, and the designs' names do not say so."""
    is_named = table.get("design", pd.Series()).astype(str).str.endswith(")").any()
    return bool(table["layout"].nunique() > 1 and not is_named)


def _print(
    table: pd.DataFrame, names: list[str], money: str, thousands: list[str] | None = None
) -> None:
    conditions = [CONDITION] if table.get(CONDITION, pd.Series()).nunique() > 1 else []
    names = [
        name
        for name in dict.fromkeys([*conditions, *names, *HEAT_PRICES])
        if name in table and (name != "layout" or _hides_its_layouts(table))
    ]
    in_thousands = {name: name.replace("_", " ").capitalize() for name in thousands or ()} | _MONEY

    def heading(name: str) -> str:
        if name in in_thousands:
            return f"{in_thousands[name]}\n{'k' + money if money else 'thousands'}"
        unit = of_heading(name)
        words = f"{name.removesuffix(unit.suffix)}\n{unit.printed}" if unit.printed else name
        return (_SHARES | _HEADINGS).get(name, words[0].upper() + words[1:].replace("_", " "))

    def cell(name: str, value: Any) -> str:
        if name in _TEXTS or pd.isna(value):
            return "-" if pd.isna(value) else str(value)
        if name in in_thousands:
            return f"{value / 1000:,.0f}"
        return f"{100 * value:.1f}" if name in _SHARES else number(value, 3)

    rows = [
        [cell(name, row[name]) for name in names]
        for row in table.head(_MOST_ROWS).to_dict("records")
    ]
    print_table(
        [heading(name) for name in names], rows, text_columns=sum(name in _TEXTS for name in names)
    )
    if len(table) > _MOST_ROWS:
        say(f"These are the first {_MOST_ROWS} of {len(table):,} rows; --out writes all.")


def print_sites(ranking: pd.DataFrame, by: str) -> None:
    """Print the table of `rank_sites`, and why a site has no plant."""
    for name, rows in itertools.islice(ranking.groupby("scenario", sort=False), _MOST_TABLES):
        found, lacking = rows[rows["design"] != ""], rows[rows["design"] == ""]
        say(f'The sites by {by}, each on its own terms, in the scenario "{name}":\n')
        if len(found):
            marks = np.where(is_sound(found), "", " (!)") + np.where(
                is_rough(found), " (rough)", ""
            )
            currency = found.iloc[0].get("scenario_currency", found.iloc[0]["currency"])
            names = [*([] if CONDITION in found else [SITE]), *_OF_SITES, by]
            _print(found.assign(design=found["design"] + marks), names, currency)
        if not is_sound(found).all():
            say("(!) has a serious warning, as every design of its site has.")
        for row in lacking.head(_MOST_NAMED).to_dict("records"):
            say(f"No plant for {row.get(CONDITION, row[SITE])}: {row['reason']}")
        if len(lacking) > _MOST_NAMED:
            say(f"{len(lacking) - _MOST_NAMED:,} more sites have no plant.")


def print_modules(table: pd.DataFrame) -> None:
    """Print the table of `choose_modules`, and what is lost against tailored plants."""
    money, served = table["currency"].iloc[0], table[table["units"] > 0]
    shown = table.assign(module=table["module"].replace("", "none"))
    _print(shown, [SITE, "module", "units", "net_power_kW", "npv", "tailored_npv"], money)
    for name, own in served.groupby("module", sort=False):
        say(f"{name} serves {len(own):,} of the sites. Units to build: {own['units'].sum():,}.")
    total, tailored = table["npv"].sum(), table["tailored_npv"].clip(lower=0)
    lost = tailored.sum() - total
    verdict = f"{abs(lost):,.0f} is {'lost' if lost > 0 else 'gained'}"
    say(
        f"They earn an NPV of {total:,.0f} {money} at {len(served):,} of the sites. Tailored plants would earn "
        f"{tailored.sum():,.0f} at {(tailored > 0).sum():,}, so "
        f"{verdict if abs(lost) > _RATING_NOISE * total else 'nothing is lost'}."
    )
