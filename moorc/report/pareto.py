"""The plot of a run's fronts."""

import io

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from moorc.appraisal.appraise import appraise
from moorc.campaign.results import Results
from moorc.cycles.records import LAYOUTS
from moorc.study.results import column_named
from moorc.study.study import cases

# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_REST = "#C4C4C4"
_MARKERS = "osD^vP<"


def _axis(front: pd.DataFrame, name: str) -> tuple[pd.Series, str]:
    column, currency = column_named(name), front["currency"].iloc[0]
    words, values = name.replace("_", " ").capitalize(), front[column.heading]
    if name.endswith("efficiency"):
        return 100 * values, f"{words} (%)"
    if name == "sic":
        return values, f"Specific investment cost ({currency}/kW)"
    if name == "investment":
        return values / 1e6, f"Investment (million {currency})"
    return values, f"{words} ({column.unit.symbol})".removesuffix(" ()").replace("^2", "²")


def pareto_png(results: Results) -> bytes:
    """The fluids of highest NPV in colour, and any others in grey."""
    front = results.front
    npv = appraise(
        front[["net_power_kW", "investment", "heat_input_kW", "currency"]], results.study.scenario
    )["npv"]
    objectives = cases(results.study)[0].settings.optimise.objectives
    names = list(dict.fromkeys([*objectives, "sic", "exergy_efficiency"]))
    (x, x_label), (y, y_label) = _axis(front, names[0]), _axis(front, names[1])
    ranked = npv.groupby(front["fluid"]).max().sort_values(ascending=False).index.tolist()
    colours = dict(zip(ranked, _COLOURS, strict=False))
    layouts = [layout for layout in LAYOUTS if layout in set(front["layout"])]
    # Markers tell layouts apart if there are several; else they repeat the colours' message.
    markers = dict(zip(layouts if len(layouts) > 1 else ranked, _MARKERS, strict=False))

    figure = Figure(figsize=(8.5, 4.8), layout="constrained")
    axes = figure.subplots()
    for (fluid, layout), rows in front.groupby(["fluid", "layout"]).indices.items():
        marker, colour = markers.get(layout) or markers.get(fluid, "."), colours.get(fluid, _REST)
        axes.plot(
            x.iloc[rows],
            y.iloc[rows],
            marker,
            markersize=3,
            color=colour,
            zorder=2 + (fluid in colours),
        )
    entries = [(fluid, markers.get(fluid, "o"), colour) for fluid, colour in colours.items()]
    entries += [(f"{len(ranked) - len(colours)} other fluids", ".", _REST)] * (
        len(ranked) > len(colours)
    )
    entries += [
        (name.replace("_", " "), markers[name], "#555555") for name in layouts if name in markers
    ]
    handles = [
        Line2D([], [], ls="", marker=marker, color=colour, label=label)
        for label, marker, colour in entries
    ]
    best = npv.idxmax()
    label = f"Highest NPV:\n{front['design'][best]}"
    handles += axes.plot(
        x[best], y[best], "*", markersize=15, color="gold", mec="black", label=label, zorder=5
    )
    if names[1] == "sic" and y.max() > 4 * y.min():  # a few dear designs would flatten the rest
        axes.set_yscale("log")
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.set_title(results.study.name, parse_math=False)
    axes.grid(alpha=0.3, which="both")
    figure.legend(handles=handles, loc="outside right upper", frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=150)
    return picture.getvalue()
