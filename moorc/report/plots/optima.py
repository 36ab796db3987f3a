"""Plots that set the best designs of the fluids side by side."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch

from moorc.appraisal.ranking import is_sound
from moorc.appraisal.scenario import Scenario
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.report.display.figures import (
    entitle,
    finish,
    finish_panels,
    first_panels,
    grid_of,
    is_in_print,
    legend,
    resize,
    rows_of,
)
from moorc.report.display.labels import Label, sentence
from moorc.report.display.style import GREY, INK, REST, literal, name_ticks, swatch
from moorc.report.plots.marks import (
    fluid_entries,
    fluid_style,
    remarks_on_designs,
    remarks_on_values,
)
from moorc.report.selection.comparison import Comparison, Condition
from moorc.units.numerals import figure

logger = logging.getLogger(__name__)

_USUAL_AXES = (
    "evaporation_pressure_bar",
    "turbine_inlet_temperature_C",
    "condensation_temperature_C",
    "evaporator_pinch_K",
)
_MOST_THIN_LINES = 250
_MOST_BARS = 60
_BEHIND = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.8}  # a text
_OTHER = "Site and project"
# Each group of components, with the endings of their names, a colour and a hatching. In grey they alternate.
_GROUPS: dict[str, tuple[tuple[str, ...], str, str]] = {
    "Net power": (("net_power",), "#117733", ""),
    "Heat sale": (("sold_heat", "heat_sale"), "#999933", "----"),
    "Turbine and generator": (("turbine", "generator"), "#88CCEE", ""),
    "Evaporator": (
        ("evaporator", "preheater", "superheater", "liquid_exchanger", "heater"),
        "#CC6677",
        "////",
    ),
    "Recuperator and mixing": (("recuperator", "feed_heater", "mixing"), "#DDCC77", "...."),
    "Condenser and cooling": (
        ("condenser", "cooler", "cooling", "cooling_tower", "cooling_water", "sink_outlet"),
        "#332288",
        "",
    ),
    "Pumps and fans": (("pump", "fan", "motors", "auxiliary"), "#44AA99", "xxxx"),
    "Left in the source": (("source_outlet",), "#FFFFFF", ""),
    "Package and assembly": (("package", "assembly", "module"), "#8A8A8A", ""),
    _OTHER: ((), "#E0E0E0", ""),
}


def _best_of_each_fluid(condition: Condition) -> pd.DataFrame:
    return condition.ranked.drop_duplicates("fluid")


def parallel(
    results: Results,
    *,
    names: Sequence[str] | None = None,
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw designs in parallel coordinates: each fluid's best in bold, and the fronts behind them.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        names: Results or measures, one for each axis. By default the cycle's main variables, the objectives
            and the NPV.
        scenario: The prices and terms. By default they are the study's own.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.parallel(moorc.open_run("run"), names=["superheat", "net_power", "sic"])
    """
    comparison = Comparison(results, scenario)
    chosen = names or dict.fromkeys([*_USUAL_AXES, *comparison.objectives, "npv"])
    if len(chosen) < 2:
        raise InputError("Parallel coordinates need at least two results. Name more.")
    values, labels = zip(*map(comparison.column, chosen), strict=True)
    table = pd.concat(values, axis=1, keys=range(len(values)))
    conditions = first_panels(comparison.conditions_with_fronts)
    grid = grid_of(ax, len(conditions))
    resize(grid[0], 3 + rows_of(grid) * (1.5 + 1.95 * len(labels)))
    for panel, condition in zip(grid, conditions, strict=True):
        _draw_parallel(panel, comparison, condition, table, labels)
    lines = (
        [
            sentence(each.name),
            *remarks_on_designs(_best_of_each_fluid(each)),
            *remarks_on_values(each.designs, *values),
        ]
        for each in conditions
    )
    finish_panels(
        grid, "", "", results.study.name, ["\n".join(filter(None, each)) for each in lines]
    )
    for panel in grid:
        panel.set_axis_off()
    thin = swatch("Other designs of the fronts", color=REST.colour, linestyle="-", linewidth=0.5)
    legend(grid[-1], [*fluid_entries(comparison, set(comparison.fluids), linestyle="-"), thin])
    return grid[0]


def _draw_parallel(
    ax: Axes,
    comparison: Comparison,
    condition: Condition,
    table: pd.DataFrame,
    labels: Sequence[Label],
) -> None:
    """The axes lie across, one below the other, which leaves room for their names in a narrow column."""
    front, best = condition.front, _best_of_each_fluid(condition)
    own = table.loc[front.index.union(best.index)]
    low, high = own.min(), own.max()
    shares, levels = (
        ((own - low) / (high - low)).fillna(0.5).mask(own.isna()),
        np.arange(len(labels)),
    )
    thin = front.iloc[:: -(-len(front) // _MOST_THIN_LINES)]
    lines = [np.c_[each, levels] for each in shares.loc[thin.index].to_numpy()]
    colours = [comparison.looks[fluid].colour for fluid in thin["fluid"]]
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=0.4, alpha=0.12))
    for row, fluid in best["fluid"][::-1].items():
        look = comparison.looks[fluid]
        ax.plot(
            shares.loc[row],
            levels,
            linewidth=1.2,
            zorder=2 if look == REST else 3,
            **fluid_style(look),
        )
    style: dict[str, Any] = {
        "textcoords": "offset points",
        "va": "bottom",
        "size": "small",
        "bbox": _BEHIND,
        "zorder": 4,
    }
    for level, label in enumerate(labels):
        ax.plot([0, 1], [level, level], color=INK, linewidth=0.6, zorder=1)
        ax.annotate(literal(label), (0.5, level), (0, 3.5), ha="center", **style)
        for end, side, value in ((0, "left", low[level]), (1, "right", high[level])):
            ax.annotate(figure(value), (end, level), (0, 3.5), ha=side, color=GREY, **style)
    ax.set(xlim=(-0.02, 1.02), ylim=(len(labels) - 0.8, -0.6))


def breakdown(
    results: Results, *, scenario: Scenario | None = None, ax: Axes | Sequence[Axes] | None = None
) -> list[Axes]:
    """Draw the costs and the exergy losses of each fluid's best design side by side, for each condition.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        scenario: The prices and terms. By default they are the study's own.
        ax: Two axes to draw on. By default a figure is made.

    Example:
        >>> costs, exergy = moorc.plots.breakdown(moorc.open_run("run"))
    """
    comparison = Comparison(results, scenario)
    conditions = first_panels(comparison.conditions_with_fronts)
    most, headings, names, rows = _MOST_BARS // len(conditions), {}, list[str](), {}
    for condition in conditions:
        best = _best_of_each_fluid(condition)
        if len(best) > most:
            logger.warning("The breakdown shows the best %d of %d fluids.", most, len(best))
        if condition.name:
            headings[len(names)] = sentence(condition.name)
            names.append("")
        for (row, fluid), sound in zip(best["fluid"][:most].items(), is_sound(best), strict=False):
            rows[len(names)] = row
            names.append(fluid if sound else f"{fluid} (!)")
    designs = comparison.designs.loc[list(rows.values())].set_axis(list(rows))
    power = designs["net_power_kW"]
    costs = _grouped(designs, "_cost").div(power, axis=0)
    exergy = _grouped(designs.assign(net_power_exergy_loss_kW=power), "_exergy_loss_kW")
    exergy = 100 * exergy.div(exergy.sum(axis=1), axis=0)
    grid = grid_of(ax, 2, columns=2)
    resize(grid[0], 6 + 1.1 * len(names))
    labels = (f"Cost ({comparison.currency}/kW)", "Source's exergy (%)")
    for panel, parts, label in zip(grid, (costs, exergy), labels, strict=True):
        starts = parts.cumsum(axis=1) - parts
        for group in parts:
            panel.barh(parts.index, parts[group], 0.78, left=starts[group], **_look_of(str(group)))
        panel.set_ylim(len(names) - 0.4, -0.6)
        finish(panel, label, "")
        name_ticks(panel.yaxis, names if panel is grid[0] else ())
        panel.tick_params(axis="y", length=0)
    for place, words in headings.items():
        text = grid[0].annotate(
            literal(words),
            (0, place),
            (-45 if is_in_print() else -60, -1),
            textcoords="offset points",
        )
        text.set(
            size="small", va="center", weight="bold", in_layout=False, bbox=_BEHIND | {"alpha": 1}
        )
    grid[1].set(xlim=(0, 100), zorder=-1)
    entitle(grid[0], "Each fluid's best design")
    handles = [Patch(label=name, **_look_of(name)) for name in _GROUPS if name in {*costs, *exergy}]
    warned = [] if is_sound(designs).all() else [swatch("(!) has a serious warning")]
    legend(grid[-1], [*handles, *warned])
    return grid


def _look_of(group: str) -> dict[str, Any]:
    _, colour, hatch = _GROUPS[group]
    return {
        "facecolor": colour,
        "hatch": hatch,
        "edgecolor": INK,
        "linewidth": 0.4,
        "hatch_linewidth": 0.4,
    }


def _grouped(designs: pd.DataFrame, ending: str) -> pd.DataFrame:
    """Add up the columns with this ending, by the groups that have any."""

    def group_of(column: str) -> str:
        name = column.removesuffix(ending)
        for is_in in (lambda ends: name in ends, name.endswith):
            if found := [group for group, (ends, *_) in _GROUPS.items() if is_in(ends)]:
                return found[0]
        return "Evaporator" if name.startswith("source_") else _OTHER

    sums = designs.filter(regex=f"{ending}$").T.groupby(group_of).sum().T
    return sums.filter(list(_GROUPS)).loc[:, lambda table: table.sum() > 1e-6 * sums.sum().sum()]
