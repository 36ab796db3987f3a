"""What the report of a portfolio says."""

import datetime
from collections.abc import Iterator
from typing import Any

import pandas as pd

from moorc.analysis.sites import money_of, unfinished_note
from moorc.appraisal.appraise import KEY_COLUMNS, listed
from moorc.appraisal.conditions import CONDITION
from moorc.appraisal.designs import is_rough
from moorc.appraisal.ranking import is_sound
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.site_terms import SITE
from moorc.campaign.results import Results
from moorc.report.display import labels
from moorc.report.display.labels import in_words, label_of, money
from moorc.report.html.tables import Cell, TextTable
from moorc.report.text.advice import terms_words
from moorc.units.numerals import figure

_MOST_ROWS, _MOST_NAMED, _MOST_TERMS = 300, 5, 3
_SHOWN = ("fluid", "net_power_kW", "investment", "npv", "irr", "payback_years", "lcoe_per_MWh")


def sites_page(
    results: Results, ranking: pd.DataFrame, scenarios: list[Scenario]
) -> dict[str, Any]:
    """Return the fields of the template. `ranking` is that in the first scenario."""
    name = CONDITION if CONDITION in ranking else SITE
    found, lacking = ranking[ranking["design"] != ""], ranking[ranking["design"] == ""]
    best = found.drop_duplicates(SITE)
    paying = best[(best["npv"] > 0) & is_sound(best)]
    first = (paying if len(paying) else found).iloc[0]
    currency = money_of(ranking)
    terms = [key for key in KEY_COLUMNS.values() if key in found and found[key].nunique() > 1]
    shown = found[[name, *_SHOWN, *terms[:_MOST_TERMS]]]
    if not is_sound(found).all():
        shown = shown.assign(warned=["" if each else "serious" for each in is_sound(found)])
    count = ranking[SITE].nunique()
    return {
        "pays": len(paying) > 0,
        "headline": f"{len(paying):,} of {count:,} sites have a sound plant that pays on their own terms. "
        f"The best is {first[name]}."
        if len(paying)
        else f"None of the {count:,} sites has a sound plant that pays on its own terms.",
        "reasons": list(_reasons(results, scenarios[0], first, paying, currency)),
        "in_scenario": f", in the scenario “{first['scenario']}”",
        "ranking": _table(shown, first["currency"], currency),
        "lacking": _table(lacking[[name, "reason"]], "", ""),
        "caveats": list(_caveats(results, found, len(scenarios))),
        "hints": [
            f'For one site\'s plant: moorc report RUN --where "site={first[SITE]}" --out FILE',
            "For the whole ranking as a workbook: moorc sites RUN --out ranking.xlsx",
            "For a few standard modules that serve many sites: moorc modules RUN --count 3",
        ],
        "date": datetime.date.today().isoformat(),
    }


def _reasons(
    results: Results, scenario: Scenario, first: Any, paying: pd.DataFrame, currency: str
) -> Iterator[str]:
    if note := unfinished_note(results):
        yield note
    design = results.designs[results.designs["design"] == first["design"]]
    yield (
        f"The best plant at {first[SITE]}, on {first['fluid']}, gives {figure(first['net_power_kW'])} kW for "
        f"{money(first['investment'], first['currency'])}. "
        f"Its net present value (NPV) is {money(first['npv'], currency)}, "
        f"at {terms_words(listed(scenario, design)[0], first['currency'], design)}."
    )
    if len(paying) > 1:
        yield (
            f"Together the sites that pay give {figure(paying['net_power_kW'].sum() / 1000)} MW for "
            f"{money(paying['investment'].sum(), first['currency'])}, "
            f"with an NPV of {money(paying['npv'].sum(), currency)}."
        )


def _caveats(results: Results, found: pd.DataFrame, scenarios: int) -> Iterator[str]:
    rows = results.designs[results.designs["design"].isin(found["design"])]
    if "investment_low" in rows:
        low, high = (
            (rows[name] / rows["investment"]).median()
            for name in ("investment_low", "investment_high")
        )
        yield (
            f"A real investment has an 80 % chance of lying between about {low:.1f} and {high:.1f} "
            "times its estimate. So neighbours in the ranking may change places. Ask for quotes for the best."
        )
    else:
        yield "These cost curves are far from real prices, and make small plants several times too dear."
    yield "The estimates leave out wells, land, long pipes and a distant grid, unless the study prices them."
    if (found["npv"] <= 0).any():
        yield "Where a site does not pay, its row is the plant of least loss, which may be a small one."
    for words, marked in (
        ("Every design has a serious warning at", ~is_sound(found)),
        ("The search stopped early for the best design at", is_rough(found)),
    ):
        if names := found[SITE][marked].unique().tolist():
            more = [f"{len(names) - _MOST_NAMED:,} more"] * (len(names) > _MOST_NAMED)
            yield f"{words} {labels.listed(names[:_MOST_NAMED] + more)}."
    if scenarios > 1:
        yield f"This is the first of {scenarios:,} scenarios."
    yield "Each plant has its own caveats, as of its fluid's safety. Its site's own report has them."


def _table(rows: pd.DataFrame, own: str, currency: str) -> TextTable:
    numbers = {
        name: label_of(name, own if name == "investment" else currency)
        for name in rows.select_dtypes("number")
    }

    def cell(name: str, value: Any) -> Cell:
        if name not in numbers:
            return Cell(str(value))
        never = "never" if name == "payback_years" else "–"
        return Cell(never if pd.isna(value) else figure(numbers[name].shown(value), 3), "number")

    headings = [
        Cell(str(numbers[name]), "number") if name in numbers else Cell(in_words(name))
        for name in rows
    ]
    shown = rows.head(_MOST_ROWS).to_dict("records")
    return TextTable(
        [Cell("No.", "number"), *headings],
        [
            [Cell(str(place), "number"), *(cell(str(name), each) for name, each in row.items())]
            for place, row in enumerate(shown, 1)
        ],
        len(rows) - len(shown),
    )
