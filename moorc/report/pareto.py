"""The plot of a run's fronts."""

import io
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from moorc.appraisal.appraise import appraise
from moorc.campaign.results import Results
from moorc.study.results import column_named
from moorc.study.study import cases

# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "osD^v"


def _axis(front: pd.DataFrame, name: str) -> tuple[pd.Series, str]:
    column, currency = column_named(name), front["currency"].iloc[0]
    words, values = name.replace("_", " ").capitalize(), front[column.heading]
    if name.endswith("efficiency"):
        return 100 * values, f"{words} (%)"
    if name == "sic":
        return values, f"Specific investment cost ({currency}/kW)"
    unit = currency if name == "investment" else column.unit.symbol
    return values, f"{words} ({unit})" if unit else words


def pareto_png(results: Results) -> bytes:
    front = appraise(results.front, results.study.scenario)
    objectives = cases(results.study)[0].settings.optimise.objectives
    names = list(dict.fromkeys([*objectives, "sic", "exergy_efficiency"]))
    (x, x_label), (y, y_label) = _axis(front, names[0]), _axis(front, names[1])
    figure = Figure(figsize=(7.5, 4.8), layout="constrained")
    axes = figure.subplots()
    for index, (fluid, rows) in enumerate(front.groupby("fluid", sort=False)):
        style: dict[str, Any] = {
            "color": _COLOURS[index % len(_COLOURS)],
            "marker": _MARKERS[index % len(_MARKERS)],
        }
        axes.plot(x[rows.index], y[rows.index], ls="", markersize=3.5, label=fluid, **style)
    best = front["npv"].idxmax()
    label = f"Highest NPV: {front['design'][best]}"
    axes.plot(x[best], y[best], "*", markersize=15, color="gold", mec="black", label=label)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.set_title(results.study.name, parse_math=False)
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=150)
    return picture.getvalue()
