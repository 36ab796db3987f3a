"""The sheets on costs, cash flows and the front."""

from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.appraise import appraise, cash_flows
from moorc.appraisal.designs import ROUGH, is_rough
from moorc.appraisal.scenario import is_financed
from moorc.appraisal.valuation import MEASURES, OF_FINANCING
from moorc.report.display.entries import Cell, cell_of
from moorc.report.display.labels import cell_in_words, in_words, label_of, listed
from moorc.report.dossier import Dossier
from moorc.report.plots.breakdowns import cost_parts
from moorc.report.text.advice import terms_words
from moorc.report.text.money import left_out, line_words
from moorc.report.workbook.formulas import CASH_WORDS
from moorc.report.workbook.plant_sheets import subtitle
from moorc.report.workbook.sheet import Book, Sheet
from moorc.units import PERCENT

_ALWAYS = ("investment", "electricity", "maintenance", "net", "cumulative", "discounted_cumulative")
_FIRST = (
    "design",
    "fluid",
    "layout",
    "remark",
    "net_power_kW",
    "investment",
    "sic_per_kW",
    *MEASURES,
)
_NOT_SHOWN = ["case", "currency", "scenario", "scenario_currency", "converged"]
_MOST_SCENARIOS = 20


def cost_sheet(book: Book, dossier: Dossier) -> None:
    row, settings, currency = (
        dossier.plotted.row,
        dossier.plotted.case.settings,
        dossier.comparison.currency,
    )
    sheet, whole = Sheet(book, "Costs", (28, 16, 11, 2, 56)), row["investment"]
    sheet.title("Cost estimate", subtitle(dossier))
    sheet.gap()
    sheet.heading(
        "Item",
        f"Cost ({currency})",
        PERCENT.titled("Share"),
        "",
        "What it covers",
        to_the_right=range(1, 3),
    )
    for name, cost in cost_parts(row).items():
        cells = [in_words(name), cost, 100 * cost / whole, None, line_words(dossier.process, name)]
        sheet.row(cells, range(1, 3), decimals=(0, 0, 1))
    sheet.row(["Investment", whole, 100.0], decimals=(0, 0, 1), bold=True)
    for name, words in (("investment_low", "below"), ("investment_high", "above")):
        if pd.notna(row.get(name)):
            meaning = f"One real price in ten would be {words} it"
            sheet.row(
                [label_of(name).words, row[name], None, None, meaning], range(1, 3), decimals=(0, 0)
            )
    prices = f" at the prices of {settings.cost.year}" if settings.cost.year else ""
    remarks = [
        f"It is a study estimate{prices}, and no quote. The summary says how far to trust it.",
        f"It leaves out {listed(list(left_out(settings)))}.",
    ]
    sheet.remarks("Remarks", remarks)


def scenario_sheet(book: Book, dossier: Dossier) -> None:
    comparison, design = dossier.comparison, dossier.advice.table
    scenarios = comparison.scenarios[:_MOST_SCENARIOS]
    every = cash_flows(design, scenarios).loc[:, "year":]
    tables = [each for _, each in every.groupby((every["year"] == 0).cumsum())]
    names = [
        name
        for name in tables[0].columns[1:]
        if name in _ALWAYS or any(each[name].any() for each in tables)
    ]
    sheet = Sheet(book, "Scenarios", (7, *[15] * len(names)), is_wide=True)
    sheet.title("Cash flows in each scenario", subtitle(dossier))
    sheet.paragraph(
        "Money that comes in is positive. The last discounted sum is the net present value. "
        "These are values, and do not follow the sheet Inputs."
    )
    for scenario, table in zip(scenarios, tables, strict=True):
        currency = scenario.currency or comparison.currency
        sheet.gap()
        terms = terms_words(scenario, comparison.currency, design)
        sheet.paragraph(f"Scenario “{scenario.name}”: {terms}", bold=True)
        headings = (
            f"{CASH_WORDS.get(name, in_words(name))} ({'–' if name == 'dscr' else currency})"
            for name in names
        )
        sheet.heading("Year", *headings, to_the_right=range(len(names) + 1))
        for cells in table[["year", *names]].to_numpy(float).tolist():
            sheet.row(cells, decimals=[2 if name == "dscr" else 0 for name in ("year", *names)])
    if left := len(comparison.scenarios) - len(scenarios):
        sheet.paragraph(f"{left:,} further scenarios are left out.")


def front_sheet(book: Book, dossier: Dossier) -> None:
    comparison, table = dossier.comparison, _fronts(dossier)
    columns: dict[str, list[Cell]] = {}
    for name, values in table.items():
        if pd.api.types.is_numeric_dtype(values):
            label = comparison.label(str(name))
            columns[str(label)] = [cell_of(each) for each in label.shown(values.astype(float))]
        else:
            columns[in_words(str(name))] = [_in_words(str(name), each) for each in values]
    longest = max(map(len, table["design"]))
    sheet = Sheet(
        book, "Front", (longest + 4, 16, 22, 26, *[15] * (len(columns) - 4)), is_wide=True
    )
    sheet.title("Pareto front", subtitle(dossier))
    sheet.paragraph(
        "The front of this design's fluid and layout, and the overall front of all that were compared. "
        f"Money is in the scenario “{comparison.scenario.name}”."
    )
    sheet.gap()
    sheet.long_table(
        list(columns),
        [list(each) for each in zip(*columns.values(), strict=True)],
        range(4, len(columns)),
    )
    sheet.keep_in_view(sheet.last_row - len(table), columns=1)
    sheet.worksheet.print_area(f"A1:M{sheet.last_row}")


def _fronts(dossier: Dossier) -> pd.DataFrame:
    comparison, chosen = dossier.comparison, dossier.plotted.row
    rivals = comparison.rivals
    across, up = comparison.axes
    is_overall = rivals.index.isin(
        comparison.undominated(*(comparison.column(each)[0][rivals.index] for each in (across, up)))
    )
    remarks = pd.DataFrame(
        {
            "this design": rivals["design"] == chosen["design"],
            "overall front": is_overall,
            ROUGH: is_rough(rivals),
        }
    )
    is_shown = is_overall | (rivals["case"] == chosen["case"])
    words = [", ".join(remarks.columns[each]) for each in remarks[is_shown].to_numpy()]
    table = appraise(rivals[is_shown].copy().assign(remark=words), comparison.scenario)
    table = table.iloc[np.argsort(table[across], kind="stable")] if across in table else table
    if not is_financed(comparison.scenario):
        table = table.drop(columns=list(OF_FINANCING))
    others = table.drop(columns=[*_FIRST, *_NOT_SHOWN], errors="ignore").dropna(axis=1, how="all")
    texts = [name for name in ("serious_warnings", "warnings") if name in others]
    return table.filter([*_FIRST, *others.columns.drop(texts), *texts])


def _in_words(name: str, value: Any) -> Cell:
    if pd.isna(value):
        return None
    if name.endswith("warnings"):
        return cell_in_words(value)
    return str(value) if name in ("design", "fluid") else str(value).replace("_", " ")
