"""Where one design's money and exergy go."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from moorc.campaign.results import Results
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.cycles.topology import Vessel
from moorc.report.display.figures import axes_of, finish
from moorc.report.display.labels import in_words, money
from moorc.report.display.style import REST, name_ticks
from moorc.report.selection.plotted_design import PlottedDesign
from moorc.study.study import Study
from moorc.units.numerals import figure

_LOSSES = {
    "source_outlet": "Left in the source",
    "sink_outlet": "Carried off by the sink",
    "auxiliary": "Auxiliaries",
    "sold_heat": "In the heat that is sold",
    "heat_sale": "Heat sale's exchanger",
    "cooling": "Cooling plant",
}


def costs(source: Results | Study, design: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the investment by component.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.costs(moorc.open_run("run"))
    """
    plotted = PlottedDesign(source, design)
    parts, currency = cost_parts(plotted.row).rename(in_words) / 1e3, plotted.row["currency"]
    title = f"Investment in {plotted.name}: {money(plotted.row['investment'], currency)}"
    return _bars(axes_of(ax), parts, [plotted.colour] * len(parts), f"Cost (k{currency})", title)


def exergy(source: Results | Study, design: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the source's exergy: what becomes net power, and where the rest is destroyed or lost.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.exergy(moorc.open_run("run"))
    """
    plotted = PlottedDesign(source, design)
    vessels = LAYOUTS[plotted.row["layout"]].parts_of(Vessel)
    words = _LOSSES | ({"mixing": in_words(vessels[0].words)} if vessels else {})
    losses = _parts(plotted.row, "_exergy_loss_kW").rename(
        lambda name: words.get(name, in_words(name))
    )
    sold = losses.filter([_LOSSES["sold_heat"]])
    products = pd.concat([pd.Series({"Net power": plotted.row["net_power_kW"]}), sold])
    parts = pd.concat([products, losses.drop(sold.index)])
    colours = [plotted.colour if name in products else REST.colour for name in parts.index]
    title = f"Exergy of the source in {plotted.name}: {figure(parts.sum())} kW"
    return _bars(axes_of(ax), parts, colours, "Exergy (kW)", title)


def cost_parts(row: dict[str, Any]) -> pd.Series:
    """Return a design's costs by component, the dearest first."""
    return _parts(row, "_cost")


def _parts(row: dict[str, Any], ending: str) -> pd.Series:
    parts = pd.Series(
        {name.removesuffix(ending): each for name, each in row.items() if name.endswith(ending)},
        dtype=float,
    )
    return parts[parts > 1e-6 * parts.sum()].sort_values(ascending=False)


def _bars(ax: Axes, parts: pd.Series, colours: list[str], label: str, title: str) -> Axes:
    bars = ax.barh(range(len(parts)), parts, color=colours, height=0.7)
    ax.bar_label(
        bars,
        [f"{figure(each)} ({100 * each / parts.sum():.1f} %)" for each in parts],
        padding=4,
        size="small",
    )
    ax.margins(x=0.18)
    ax.invert_yaxis()
    finish(ax, label, "", title)
    name_ticks(ax.yaxis, parts.index)
    return ax
