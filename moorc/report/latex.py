"""The table of `compare` as LaTeX, for the package booktabs."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
from pylatexenc.latexencode import unicode_to_latex

from moorc.appraisal.conditions import CONDITION
from moorc.appraisal.designs import is_rough
from moorc.appraisal.optima import OF_THE_CYCLE, with_columns
from moorc.appraisal.ranking import is_sound
from moorc.appraisal.valuation import MEASURES
from moorc.appraisal.wording import part_words
from moorc.report.display.labels import Label, in_words, label_of, layout_name, sentence
from moorc.units.numerals import figure

# With these it is about 165 mm wide, as is the page of a journal with two columns.
_USUAL = (
    "mass_fraction",
    *OF_THE_CYCLE,
    "net_power_kW",
    "exergy_efficiency",
    "sic_per_kW",
    "npv",
    "gwp",
    "chance_best",
)
_SHORT = {
    "evaporation_pressure_bar": "Evap. pressure",
    "turbine_inlet_temperature_C": "Turbine inlet",
    "condensation_pressure_bar": "Cond. pressure",
    "exergy_efficiency": "Exergy eff.",
    "sic_per_kW": "SIC",
    "npv": "NPV",
    "irr": "IRR",
    "lcoe_per_MWh": "LCOE",
    "gwp": "GWP",
    "chance_best": "Chance of best",
}
_MARKS = {"a": "It has a serious warning.", "b": "Its search was stopped early."}


def latex_table(table: pd.DataFrame, by: str, columns: Sequence[str] | None) -> str:
    """Return a `tabular`, in which a heading stands above the rows of each scenario and condition."""
    marks = pd.DataFrame({"a": ~is_sound(table), "b": is_rough(table)}, table.index)
    groups = table.filter([CONDITION]).assign(scenario="scenario " + table["scenario"])
    groups = groups.loc[:, (groups.nunique() > 1) | (groups.columns == CONDITION)]
    # Swept keys stand before the fluid. Those that differ within a group are choices, and part of the design.
    before = table.columns[: table.columns.get_loc("fluid")].drop(
        ["scenario", CONDITION], errors="ignore"
    )
    within = table.groupby(["scenario", table.get(CONDITION, "scenario")])[before].nunique().max()
    usual = [*before[within > 1], *(name for name in _USUAL if name in table), by]
    shown = with_columns(table, columns or usual)
    shown["layout"] = table["layout"].map(layout_name).map(sentence) + part_words(table)
    shown = shown.drop(columns=["scenario", CONDITION], errors="ignore")
    labels = {
        name: label_of(name, _currency(table, name)) for name in shown.select_dtypes("number")
    }
    count = len(shown.columns)
    lines = [
        r"% It needs \usepackage{booktabs}. For a narrower table, choose its columns with --column.",
        r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\begin{{tabular}}{{{''.join('r' if name in labels else 'l' for name in shown)}}}",
        r"\toprule",
        _row(
            _stacked(
                _SHORT.get(name) or (labels[name].words if name in labels else in_words(name)),
                name in labels,
            )
            for name in shown
        ),
        _row(_text(f"({labels[name].unit or '–'})") if name in labels else "" for name in shown),
    ]
    headings = (
        groups.apply(", ".join, axis=1) if len(groups.columns) else pd.Series("", table.index)
    )
    cells = pd.DataFrame({name: _cells(name, shown[name], labels.get(name)) for name in shown})
    for row, own in marks[marks.any(axis=1)].iterrows():
        cells.loc[row, "fluid"] += rf"\textsuperscript{{{','.join(marks.columns[own])}}}"
    for heading, rows in cells.groupby(headings, sort=False):
        lines.append(r"\midrule")
        if heading:
            lines.append(_across(count, rf"\emph{{{_text(sentence(str(heading)))}}}"))
        lines += map(_row, rows.to_numpy())
    lines.append(r"\bottomrule")
    notes = (
        rf"\textsuperscript{{{mark}}}{words}" for mark, words in _MARKS.items() if marks[mark].any()
    )
    chosen = f"Each row is the best design by its {label_of(by).words.lower()}."
    has_unknown = "gwp" in shown and shown["gwp"].isna().any()
    lines += [
        _across(count, note)
        for note in (chosen + " A dash: not known." * bool(has_unknown), *notes)
    ]
    return "\n".join([*lines, r"\end{tabular}", r"\endgroup", ""])


def _currency(table: pd.DataFrame, column: str) -> str:
    source = (
        "scenario_currency" if column in MEASURES and "scenario_currency" in table else "currency"
    )
    return " or ".join(table[source].unique())


def _text(words: str) -> str:
    """The braces keep a text that starts with a bracket or a star from being read as part of the line's end."""
    escaped = unicode_to_latex(
        re.sub(r"\s+", " ", words).replace("₂", "2"), unknown_char_warning=False
    )
    return f"{{{escaped}}}" if escaped.startswith(("[", "*")) else str(escaped)


def _stacked(words: str, is_to_the_right: bool) -> str:
    lines = map(_text, textwrap.wrap(words, 9, break_long_words=False))
    return (
        rf"\shortstack[{'r' if is_to_the_right else 'l'}]{{"
        + r"\\".join(rf"\strut {each}" for each in lines)
        + "}"
    )


def _cells(name: str, values: pd.Series, label: Label | None) -> pd.Series:
    """A column's numbers share their decimals, unless some would then be lost."""
    if not label:
        return values.map(lambda each: _text(str(each)), na_action="ignore").fillna("--")
    shown = label.shown(values.dropna())
    sizes = shown.abs()[shown != 0]
    decimals = max(2 - math.floor(math.log10(sizes.max())), 0) if len(sizes) else 0
    if name == "chance_best":
        texts = shown.map("{:.0f}".format)
    elif sizes.min() < 10 ** (1 - decimals) and name != "npv":
        texts = shown.map(figure)
    else:
        texts = shown.map(lambda each: f"{each:,.{decimals}f}")
    return (
        texts.astype(str)
        .str.replace(r"^[−-]", "$-$", regex=True)
        .reindex(values.index)
        .fillna("--")
    )


def _row(cells: Any) -> str:
    return " & ".join(cells) + r" \\"


def _across(count: int, text: str) -> str:
    return _row([rf"\multicolumn{{{count}}}{{l}}{{{text}}}"])
