"""The tables of the report, as text."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.appraisal.appraise import HEAT_PRICES, appraise
from moorc.appraisal.designs import ROUGH, is_rough
from moorc.appraisal.ranking import best_designs, is_sound
from moorc.appraisal.scenario import has_debt
from moorc.appraisal.wording import layout_words
from moorc.campaign import results
from moorc.fluids.catalogue import Entry
from moorc.plant.warning_records import counted, warning_in_words, warnings_of
from moorc.report.display import stream_table
from moorc.report.display.labels import in_words, label_of
from moorc.report.dossier import Dossier
from moorc.report.selection.comparison import Comparison
from moorc.units import AREA, HEAT, KILOWATT
from moorc.units.numerals import figure

MOST_ROWS, _ON_THE_FIRST_PAGE = 200, 6


class Cell(NamedTuple):
    text: str
    kind: str = ""  # "number", "fluid"; or "design", which a click opens
    colour: str = ""  # of a fluid
    name: str = ""  # of a heading's column


class TextTable(NamedTuple):
    headings: list[Cell]
    rows: list[list[Cell]]
    left_out: int = 0

    @property
    def designs(self) -> set[str]:
        return {cell.text for row in self.rows for cell in row if cell.kind == "design"}


def _table(
    comparison: Comparison, rows: pd.DataFrame, headings: dict[str, str] | None = None
) -> TextTable:
    """Columns of results get their words and units, unless `headings` has others."""
    is_number = {name: pd.api.types.is_numeric_dtype(rows[name]) for name in rows}
    labels = {name: comparison.label(name) for name in rows}

    kinds = {name: "number" if is_number[name] else "" for name in rows}

    def cell(name: str, value: Any) -> Cell:
        if pd.isna(value):
            return Cell("never" if name == "payback_years" else "–", kinds[name])
        if is_number[name]:
            digits = 6 if name in comparison.swept else 3
            return Cell(figure(labels[name].shown(value), digits), "number")
        if name == "fluid" and value in comparison.looks:
            return Cell(value, "fluid", comparison.looks[value].colour)
        if name.endswith("design"):
            return Cell(str(value), "design")
        return Cell(str(value))

    own = {name: str(labels[name]) if is_number[name] else in_words(name) for name in rows}
    own |= headings or {}
    return TextTable(
        [Cell(own[name], kinds[name], name=name) for name in rows],
        [[cell(*each) for each in row.items()] for row in rows.head(MOST_ROWS).to_dict("records")],
        max(len(rows) - MOST_ROWS, 0),
    )


def _figures(comparison: Comparison, rows: pd.DataFrame, first: list[str]) -> pd.DataFrame:
    layout = ["layout"] if comparison.front["layout"].nunique() > 1 else []
    names = [
        *first,
        "fluid",
        "design",
        *layout,
        "net_power_kW",
        *rows.columns.intersection(["yearly_energy_MWh"]),
        "sic_per_kW",
        "npv",
        "payback_years",
        "break_even_price_per_MWh",
    ]
    figures = appraise(rows, comparison.scenario)[list(dict.fromkeys(names))]
    if "layout" in figures:
        figures = figures.assign(layout=layouts_in_words(rows))
    if is_rough(comparison.designs).any():
        figures = figures.assign(search=np.where(is_rough(rows), ROUGH, "converged"))
    if not is_sound(comparison.designs).all():
        figures = figures.assign(warned=np.where(is_sound(rows), "", "serious"))
    return figures


def layouts_in_words(designs: pd.DataFrame) -> list[str]:
    rows = designs.filter(["layout", "recuperator_area_m2"]).to_dict("records")
    return [layout_words(row).capitalize() for row in rows]


def safety_of(entry: Entry | None) -> str:
    if not entry:
        return "–"
    if entry.safety_class or entry.flammable == "no":
        return entry.safety_class or "none"
    return "none; may burn" if "flammable" in entry.unconfirmed else "none; burns"


def ranking(comparison: Comparison) -> TextTable:
    """Return the table of each fluid's best design, in the condition of the chosen design."""
    best = comparison.condition.ranked.drop_duplicates("fluid")
    rows = _figures(comparison, best, []).assign(
        safety_class=[safety_of(comparison.entries.get(name)) for name in best["fluid"]],
        gwp=best["gwp"].to_numpy() if "gwp" in best else np.nan,
    )
    return _table(comparison, rows, {"gwp": "GWP"})


def by_condition(comparison: Comparison) -> TextTable | None:
    if not comparison.swept_conditions:
        return None
    found = [each for each in comparison.conditions if len(each.rows)]
    best = pd.concat([each.ranked.head(1) for each in found[:MOST_ROWS]])
    table = _table(comparison, _figures(comparison, best, comparison.swept_conditions))
    return table._replace(left_out=max(len(found) - MOST_ROWS, 0))


def scenarios(comparison: Comparison) -> TextTable:
    """The chosen design in each scenario, beside the best there. Money is in the designs' currency."""
    every = comparison.scenarios
    own = comparison.in_each_scenario
    best = best_designs(comparison.rivals, every)
    rates = pd.Series([1e3 * (each.exchange_rate or 1) for each in every])
    rows = own[["scenario"]].assign(
        price=[
            None
            if each.yearly_prices_per_MWh
            else each.electricity_price_per_MWh / (each.exchange_rate or 1)
            for each in every
        ],
        **{key: own[key] / (rates / 1e3) for key in HEAT_PRICES if key in own},
        discount_rate=[each.discount_rate for each in every],
        worth=own["npv"] / rates,
        irr=own["irr"],
        payback_years=own["payback_years"],
        even=own["break_even_price_per_MWh"] / (rates / 1e3),
        **{name: own[name] for name in ("min_dscr", "equity_irr") if any(map(has_debt, every))},
        best_design=best["design"],
        gain=((best["npv"] - own["npv"]) / rates).round(3),
    )
    currency = comparison.currency
    headings = {
        "price": str(label_of("electricity_price_per_MWh", currency)),
        "worth": str(label_of("npv", currency)),
        "even": str(label_of("break_even_price_per_MWh", currency)),
        "best_design": "Best design there",
        "gain": f"Its NPV is higher by (k{currency})",
    }
    return _table(comparison, rows, headings)


def first_scenarios(table: TextTable) -> TextTable | None:
    """Return the top of the table of several scenarios, without the other designs, for the first page."""
    if len(table.rows) < 2:
        return None
    rows = [row[:-2] for row in table.rows[:_ON_THE_FIRST_PAGE]]
    return TextTable(table.headings[:-2], rows, table.left_out + len(table.rows) - len(rows))


def own_warnings(comparison: Comparison) -> TextTable:
    """The chosen design's."""
    own = warnings_of(comparison.choice)
    rows = [(warning_in_words(each), "yes" if each.is_serious else "") for each in own]
    table = pd.DataFrame(rows, columns=["warning", "serious"])
    return _table(comparison, table if any(table["serious"]) else table[["warning"]])


def warnings(comparison: Comparison) -> TextTable:
    """Return the table of all designs' warnings, the serious ones first."""
    front = comparison.designs
    counts = counted(front["warnings"].value_counts().to_dict())
    serious = counted(front.get("serious_warnings", front["warnings"][:0]).value_counts().to_dict())
    rows = pd.DataFrame(
        [
            (warning_in_words(each), "yes" if each in serious else "", count)
            for each, count in counts.most_common()
        ],
        columns=["warning", "serious", "count"],
    ).sort_values("serious", ascending=False, kind="stable")
    rows = rows if serious else rows.drop(columns="serious")
    return _table(comparison, rows, {"count": "Designs"})


def without_front(comparison: Comparison) -> TextTable:
    cases = results.without_front(comparison.results)
    return _table(comparison, cases[["case", "status", "reason"]])


def streams(dossier: Dossier) -> TextTable:
    process = dossier.process
    figures = (Cell(each.titled(words), "number") for words, each in stream_table.COLUMNS.items())
    rows = [
        [
            Cell(str(stream.number), "number"),
            Cell(stream_table.name_of(stream)),
            Cell(process.fluid_in(stream.circuit)),
            *(Cell(text, "number") for text in stream_table.texts_of(stream)),
        ]
        for stream in process.streams
    ]
    return TextTable([Cell("No.", "number"), Cell("Stream"), Cell("Fluid"), *figures], rows)


def equipment(dossier: Dossier) -> TextTable:
    rows = []
    for sheet in dossier.data_sheets:
        item, area = sheet.item, dossier.process.area_of(sheet.item.key)
        figures = (
            figure(HEAT.shown(item.amount)) if item.has_duty else "",
            "" if item.has_duty else figure(item.amount),
            figure(AREA.shown(area)) if area else "",
        )
        count = dossier.comparison.choice.get(f"{item.key}_units", 1)
        kind = f"{sheet.kind}, in {count:.0f} units" if count > 1 else sheet.kind
        words = (Cell(item.tag, "tag"), Cell(item.name), Cell(kind))
        rows.append([*words, *(Cell(each, "number") for each in figures)])
    titles = (HEAT.titled("Duty"), KILOWATT.titled("Power"), AREA.titled("Area"))
    return TextTable(
        [*map(Cell, ("Tag", "Name", "Kind")), *(Cell(each, "number") for each in titles)], rows
    )
