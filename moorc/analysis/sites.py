"""The sites of a portfolio, ranked on their own terms."""

import logging

import pandas as pd

from moorc.appraisal.appraise import KEY_COLUMNS, Scenarios, as_scenarios, listed, scenario_columns
from moorc.appraisal.conditions import CONDITION
from moorc.appraisal.designs import APPRAISED
from moorc.appraisal.figures import YEARLY_ENERGY
from moorc.appraisal.ranking import SERIOUS, best_designs
from moorc.appraisal.scenario import is_financed
from moorc.appraisal.site_terms import SITE, TERMS
from moorc.appraisal.valuation import MEASURES, OF_FINANCING
from moorc.campaign.results import Results, one_run
from moorc.campaign.sweep_points import columns_of_point
from moorc.errors import InputError
from moorc.study.expansion import site_of
from moorc.study.portfolio import Portfolio

logger = logging.getLogger(__name__)

FIGURES = ("net_power_kW", YEARLY_ENERGY, "exergy_efficiency", "investment", "sic_per_kW")
_TEXTS = ("design", "fluid", "layout")
_MOST_REASONS = 3


def portfolio_of(results: Results, what: str) -> Portfolio:
    portfolio = one_run(results, what).internal.portfolio or results.study.internal
    if not isinstance(portfolio, Portfolio):
        place = results.folder or "The run"
        raise InputError(
            f'{place}: has no sites. A study names their sheet with sites = "sites.csv".'
        )
    return portfolio


def money_of(ranking: pd.DataFrame) -> str:
    """Return the currency of a ranking's measures."""
    return str(ranking.get("scenario_currency", ranking["currency"]).iloc[0])


def unfinished_note(results: Results) -> str:
    names = results.cases["case"][~results.cases["status"].isin(["done", "infeasible"])]
    count = len(set(map(site_of, names)))
    return (
        f"The run is unfinished at {count:,} of the sites. Run it again to complete it."
        if count
        else ""
    )


def rank_sites(results: Results, scenarios: Scenarios = None, by: str = "npv") -> pd.DataFrame:
    """Rank the sites of a portfolio by their best designs, each on its own terms.

    Args:
        results: The results of a study with `sites`.
        scenarios: One `Scenario` or a list. Each changes only the keys that it names.
        by: The measure of `appraise` by which designs and sites are best.

    Returns:
        A row for each scenario and site, the best first: its design, with its figures and measures, and the
        site's own columns. A site without a plant comes last, with the `reason`.

    Example:
        >>> moorc.rank_sites(moorc.open_run("portfolio"))["site"].tolist()
        ['Brewery', 'Dairy']
    """
    portfolio, chosen = portfolio_of(results, "The ranking of sites"), as_scenarios(scenarios)
    inputs, designs = results.internal.inputs, results.designs
    of_sites = [name for name in (inputs.swept if inputs else ()) if name != SITE]
    designs = designs.filter(dict.fromkeys([*APPRAISED, *FIGURES, *of_sites]))
    if note := unfinished_note(results):
        logger.warning(note)
    lacking, tables = _without_a_plant(results, portfolio), []
    for scenario in chosen:
        best = pd.DataFrame(columns=[SITE, *_TEXTS, by])
        if len(designs):
            best = best_designs(designs, scenario, by)
            terms = [listed(scenario, best.iloc[[row]])[0] for row in range(len(best))]
            best = best.assign(**scenario_columns(best, terms))
            best = best.sort_values(by, ascending=MEASURES[by] < 0, kind="stable")
            if not any(map(is_financed, terms)):
                best = best.drop(columns=[name for name in OF_FINANCING if name != by])
        table = pd.concat([best.assign(reason=""), lacking], ignore_index=True)
        tables.append(
            table.assign(scenario=table["scenario"].iloc[0] if len(best) else scenario.name)
        )
    table = pd.concat(tables, ignore_index=True)
    carried = pd.DataFrame([portfolio.sites[name].carried for name in table[SITE]], table.index)
    has_sweep = table[CONDITION].nunique() > table[SITE].nunique()
    names = (
        *(
            SITE,
            *[CONDITION] * has_sweep,
            "scenario",
            *_TEXTS,
            *FIGURES,
            "currency",
            "scenario_currency",
        ),
        *(*MEASURES, *KEY_COLUMNS.values(), *of_sites, "converged", SERIOUS, "reason", TERMS),
    )
    table = table.assign(**{str(name): cells for name, cells in carried.items()})
    return table.filter(dict.fromkeys(names)).fillna(dict.fromkeys((*_TEXTS, SERIOUS), ""))


def _without_a_plant(results: Results, portfolio: Portfolio) -> pd.DataFrame:
    """Return a row for each condition of a site that has no design, with its cases' reasons."""
    cases, found = results.cases.set_index("case"), set(results.designs.get(CONDITION, ()))
    names = cases.index[cases["designs"] == 0]
    if not portfolio.sweep:  # which saves reading the sites that have a plant
        served = set(results.designs.get(SITE, ()))
        names = names[[site_of(name) not in served for name in names]]
    rows, reasons = {}, dict[str, list[str]]()
    for case in portfolio.cases_named(set(names)):
        own = columns_of_point(case)
        if own[CONDITION] not in found:
            rows[own[CONDITION]] = own
            status, reason = cases.loc[case.name, ["status", "reason"]]
            words = reason if status == "infeasible" else f"{status} {reason}".strip()
            reasons.setdefault(own[CONDITION], []).append(
                f"{case.name.rpartition('/')[2]}: {words}"
            )
    table = pd.DataFrame(rows.values())
    return table.assign(reason=[_some_of(each) for each in reasons.values()])


def _some_of(reasons: list[str]) -> str:
    more = len(reasons) - _MOST_REASONS
    return "; ".join(reasons[:_MOST_REASONS]) + (f"; and {more} more cases" if more > 0 else "")
