"""The tables of the report, as text."""

import collections
from typing import Any, NamedTuple

import pandas as pd

from moorc.appraisal.appraise import appraise
from moorc.appraisal.ranking import best_designs
from moorc.fluids.catalogue import catalogue
from moorc.report.comparison import Standing
from moorc.report.labels import figure, in_words, label_of

MOST_ROWS = 200


class Cell(NamedTuple):
    text: str
    kind: str = ""  # "number", "fluid"; or "design", which a click opens
    colour: str = ""  # of a fluid


class Table(NamedTuple):
    headings: list[Cell]
    rows: list[list[Cell]]
    left_out: int = 0

    @property
    def designs(self) -> set[str]:
        return {cell.text for row in self.rows for cell in row if cell.kind == "design"}


def _table(standing: Standing, rows: pd.DataFrame, headings: dict[str, str] | None = None) -> Table:
    """Columns of results get their words and units, unless `headings` has others."""
    is_number = {name: pd.api.types.is_numeric_dtype(rows[name]) for name in rows}
    labels = {name: standing.label(name) for name in rows}

    def cell(name: str, value: Any) -> Cell:
        if pd.isna(value):
            return Cell("never" if name == "payback_years" else "–", "number" * is_number[name])
        if is_number[name]:
            return Cell(
                figure(value * labels[name].scale, 6 if name in standing.swept else 3), "number"
            )
        if name == "fluid" and value in standing.looks:
            return Cell(value, "fluid", standing.looks[value].colour)
        return Cell(
            in_words(value) if name == "layout" else str(value), "design" * name.endswith("design")
        )

    own = {name: str(labels[name]) if is_number[name] else in_words(name) for name in rows} | (
        headings or {}
    )
    return Table(
        [Cell(own[name], "number" * is_number[name]) for name in rows],
        [[cell(*each) for each in row.items()] for row in rows.head(MOST_ROWS).to_dict("records")],
        max(len(rows) - MOST_ROWS, 0),
    )


def _figures(standing: Standing, rows: pd.DataFrame, first: list[str]) -> pd.DataFrame:
    layout = ["layout"] * (standing.front["layout"].nunique() > 1)
    names = [
        *first,
        "fluid",
        "design",
        *layout,
        "net_power_kW",
        "sic_per_kW",
        "npv",
        "payback_years",
    ]
    return appraise(rows, standing.scenario)[list(dict.fromkeys(names))]


def ranking(standing: Standing) -> Table:
    """Each fluid's design of highest NPV, in the condition of the chosen design."""
    best = standing.rivals.sort_values("npv", ascending=False, kind="stable").drop_duplicates(
        "fluid"
    )
    entries = [catalogue().get(fluid) for fluid in best["fluid"]]
    rows = _figures(standing, best, []).assign(
        safety_class=pd.Series([each and each.safety_class for each in entries], dtype=object),
        gwp=pd.Series([each and each.gwp for each in entries], dtype=float),
    )
    return _table(standing, rows, {"gwp": "GWP"})


def by_condition(standing: Standing) -> Table | None:
    if not standing.conditions:
        return None
    npv = standing.front["npv"].to_numpy()
    best = standing.front.iloc[[rows[npv[rows].argmax()] for rows in standing.by_condition]]
    return _table(standing, _figures(standing, best, standing.conditions))


def scenarios(standing: Standing) -> Table:
    """The chosen design in each scenario, beside the best there. Money is in the designs' currency."""
    every = standing.scenarios
    own, best = (
        appraise(pd.DataFrame([standing.choice]), every),
        best_designs(standing.rivals, every),
    )
    rates = pd.Series([1e3 * (each.exchange_rate or 1) for each in every])
    rows = own[["scenario"]].assign(
        price=[
            None
            if each.yearly_prices_per_MWh
            else each.electricity_price_per_MWh / (each.exchange_rate or 1)
            for each in every
        ],
        discount_rate=[each.discount_rate for each in every],
        worth=own["npv"] / rates,
        irr=own["irr"],
        payback_years=own["payback_years"],
        best_design=best["design"],
        gain=((best["npv"] - own["npv"]) / rates).round(3),
    )
    currency = standing.currency
    headings = {
        "price": str(label_of("electricity_price_per_MWh", currency)),
        "worth": str(label_of("npv", currency)),
        "best_design": "Best design there",
        "gain": f"Which gains (k{currency})",
    }
    return _table(standing, rows, headings)


def warnings(standing: Standing) -> Table:
    counts = collections.Counter[str]()
    for text, count in standing.front["warnings"].value_counts().items():
        counts.update(dict.fromkeys(filter(None, str(text).split("; ")), count))
    own = str(standing.choice["warnings"]).split("; ")
    rows = pd.DataFrame(
        [(text, "yes" * (text in own), count) for text, count in counts.most_common()],
        columns=["warning", "chosen", "count"],
    ).sort_values("chosen", ascending=False, kind="stable")
    return _table(standing, rows, {"chosen": f"In {standing.choice['design']}", "count": "Designs"})


def without_front(standing: Standing) -> Table:
    cases = standing.results.cases
    return _table(standing, cases.loc[cases["status"] != "done", ["case", "status", "reason"]])
