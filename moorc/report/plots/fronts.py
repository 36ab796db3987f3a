"""Plots of a run's fronts."""

import itertools
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from moorc.appraisal.designs import is_rough
from moorc.appraisal.ranking import is_sound
from moorc.appraisal.scenario import Scenario
from moorc.campaign.results import Results
from moorc.campaign.run_folder.reading import by_hardware, hypervolumes_of
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.errors import InputError
from moorc.files.hints import hint
from moorc.plant.variables import variable_headings
from moorc.report.display.labels import in_words
from moorc.report.display.style import (
    GREY,
    INK,
    REST,
    RING,
    STAR,
    Look,
    NothingToPlotError,
    axes_of,
    finish,
    grid_of,
    legend,
    swatch,
)
from moorc.report.selection.comparison import Comparison, undominated

_MOST_LINES = 12  # of overall fronts
_MOST_VECTOR_POINTS = 5000  # more would make an SVG or a PDF slow to open
_MOST_HISTORIES = 60
_STRIPS, _ENVELOPE = 40, "#EDEDED"
_RECUPERATED: dict[str, Any] = {"marker": "o", "linestyle": "", "color": INK, "markeredgewidth": 0}
# Tol's muted palette: a layout must not be taken for a fluid.
_COLOURS = (
    "#332288",
    "#44AA99",
    "#999933",
    "#AA4499",
    "#CC6677",
    "#117733",
    "#88CCEE",
    "#882255",
    "#DDCC77",
)
LAYOUT_LOOKS = dict(zip(LAYOUTS, itertools.cycle(map(Look, _COLOURS, "osD^vPX<>"))))


def fronts(
    results: Results,
    *,
    by: str = "fluid",
    x: str | None = None,
    y: str | None = None,
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the fronts, coloured by fluid or layout; the overall front; lowest SIC and highest NPV.

    Of over 20 fronts, only the contenders are drawn, and the rest as an envelope.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        by: "fluid" or "layout": what the colours tell apart.
        x: A result's name, with or without its unit, or a measure such as "npv", for the horizontal axis.
        y: Likewise, for the vertical axis.
        scenario: The prices and terms. By default they are the study's own.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.fronts(moorc.open_run("run"))
    """
    if by not in ("fluid", "layout"):
        raise InputError(f'Fronts cannot be coloured by "{by}". {hint(by, ["fluid", "layout"])}')
    comparison = Comparison(results, scenario)
    across, x_label = comparison.column(x or comparison.axes[0])
    up, y_label = comparison.column(y or comparison.axes[1])
    ax, front = axes_of(ax), comparison.front
    names = comparison.designs["design"]
    handles = draw_designs(ax, comparison, across, up, by)

    groups = comparison.fronts_by_condition
    best = [undominated(across.iloc[rows], up.iloc[rows]) for rows in groups[: _MOST_LINES + 1]]
    if len(groups) <= _MOST_LINES and any(len(rows) > 1 for rows in best):
        for rows in best:
            ax.plot(across[rows], up[rows], color=INK, linewidth=0.9, zorder=2.5)
        words = "Overall front" + ("\nof each condition" if len(groups) > 1 else "")
        handles.append(swatch(words, color=INK, linestyle="-", linewidth=0.9))
    for words, row, style in (
        ("Lowest SIC", comparison.lowest_sic, RING),
        ("Highest NPV" if comparison.any_pays else "Nearest to paying", comparison.best, STAR),
    ):
        words += "" if row in front.index else ", off the fronts"
        words += (
            "" if is_sound(comparison.designs.loc[[row]])[0] else ", but with\na serious warning"
        )
        handles += ax.plot(across[row], up[row], label=f"{words}\n{names[row]}", **style)
    across, up = across[front.index], up[front.index]
    # A few dear designs would flatten the rest.
    is_contender = front["case"].isin(comparison.contenders)
    if up.name == "sic_per_kW" and up[is_contender].max() > 4 * up.min():
        ax.set_yscale("log")
    if not is_contender.all():
        others = f"Envelope of the\n{front['case'][~is_contender].nunique():,} other fronts"
        handles.append(_envelope(ax, across[~is_contender], up[~is_contender], others))
    legend(ax, handles)
    return finish(ax, x_label, y_label, results.study.name)


def _envelope(ax: Axes, x: pd.Series, y: pd.Series, words: str) -> Any:
    """Behind what is drawn, whose extent the axes keep."""
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    points = pd.DataFrame({"x": x, "y": y}).dropna()
    low, high = ax.get_xlim()
    strips = ((points["x"] - low) / (high - low) * _STRIPS).round()
    ends = points.groupby(strips).agg(x=("x", "mean"), low=("y", "min"), high=("y", "max"))
    return ax.fill_between(*ends.to_numpy().T, color=_ENVELOPE, lw=0.8, zorder=0.4, label=words)


def draw_designs(
    ax: Axes, comparison: Comparison, x: pd.Series, y: pd.Series, by: str = "fluid"
) -> list[Any]:
    """A mark for each design of the contenders. Return the legend's entries."""
    front = comparison.front[comparison.front["case"].isin(comparison.contenders)]
    layouts = [each for each in LAYOUTS if each in set(front["layout"])]
    # Where colours show fluids, shapes tell layouts apart; with one layout they repeat the colours.
    shapes_are_layouts = by == "layout" or len(layouts) > 1
    rough, is_dotted = is_rough(front), _recuperated_among_plain(front)
    groups = front.groupby(["fluid", "layout", rough, is_dotted]).groups
    for (fluid, layout, is_open, has_dot), rows in groups.items():
        look = comparison.looks[fluid] if by == "fluid" else LAYOUT_LOOKS[layout]
        marker = LAYOUT_LOOKS[layout].marker if shapes_are_layouts else look.marker
        size = 7 if len(front) < 60 else 3.2 if len(front) > 1000 else 4.5
        style: dict[str, Any] = {
            "zorder": (2 if look == REST else 3) - (0.1 if is_open else 0),
            "rasterized": len(front) > _MOST_VECTOR_POINTS,
        }
        edge, fill = (0.7, "none") if is_open else (0.0, "full")
        style |= {"color": look.colour, "markersize": size, "markeredgewidth": edge}
        ax.plot(x[rows], y[rows], marker, fillstyle=fill, **style)
        if has_dot:
            style |= _RECUPERATED | {"markersize": 0.35 * size}
            ax.plot(x[rows], y[rows], **style)
    handles = []
    if by == "fluid":
        handles = fluid_entries(
            comparison, "o" if shapes_are_layouts else None, set(front["fluid"])
        )
    for layout in layouts if shapes_are_layouts else ():
        colour, marker = LAYOUT_LOOKS[layout]
        handles.append(
            swatch(in_words(layout), color=colour if by == "layout" else GREY, marker=marker)
        )
    if is_dotted.any():
        handles.append(swatch("Dotted: recuperated", markersize=2.5, **_RECUPERATED))
    if rough.any():
        handles.append(
            swatch("Hollow: rough, stopped early", color=GREY, marker="o", fillstyle="none")
        )
    return handles


def _recuperated_among_plain(front: pd.DataFrame) -> pd.Series:
    """Mark the designs of cases with a recuperator, if other cases have none.

    It goes by case, since a front's recuperator may shrink to nothing.
    """
    area = front.get("recuperator_area_m2", pd.Series(0.0, front.index))
    has_one = (area > 0).groupby(front["case"]).transform("any")
    return has_one & (not has_one.all())


def fluid_entries(
    comparison: Comparison, marker: str | None = None, drawn: set[str] | None = None
) -> list[Any]:
    fluids = [each for each in comparison.fluids if drawn is None or each in drawn]
    named = {fluid: comparison.looks[fluid] for fluid in fluids if comparison.looks[fluid] != REST}
    if others := [fluid for fluid in fluids if fluid not in named]:
        named[others[0] if len(others) == 1 else f"{len(others)} other fluids"] = REST
    return [
        swatch(name, color=look.colour, marker=marker or look.marker)
        for name, look in named.items()
    ]


def variables(
    results: Results,
    *,
    names: Sequence[str] | None = None,
    x: str | None = None,
    ax: Axes | Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw the decision variables along the fronts, each on axes of its own.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        names: The variables' columns. By default all are drawn.
        x: A result's name, with or without its unit, or a measure such as "npv", for the horizontal axis.
        ax: A list of axes to draw on. By default a figure is made.

    Example:
        >>> axes = moorc.plots.variables(moorc.open_run("run"))
    """
    comparison = Comparison(results)
    every = (variable_headings(case) for case, _ in by_hardware(results, comparison.front))
    known = dict.fromkeys(name for some in every for name in some if name in comparison.front)
    columns = [comparison.column(name) for name in names or known]
    if not columns:
        raise NothingToPlotError(f"{results.study.name}: has no decision variable.")
    (across, x_label), grid = comparison.column(x or comparison.axes[0]), grid_of(ax, len(columns))
    for each, (values, label) in zip(grid, columns, strict=True):
        handles = draw_designs(each, comparison, across, values)
        finish(each, x_label, f"({label.unit or '–'})", label.words)
    legend(grid[-1], handles, of_figure=ax is None)
    return grid


def hypervolume(results: Results, *, ax: Axes | None = None) -> Axes:
    """Draw how far each case's front was from its last, by generation. A flat end has converged.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.hypervolume(moorc.open_run("run"))
    """
    comparison = Comparison(results)
    best = comparison.best_of_each("case")
    histories = [
        (row, hypervolumes_of(results, row.case)) for row in best.head(_MOST_HISTORIES).itertuples()
    ]
    if not any(history for _, history in histories):
        raise NothingToPlotError(f"{results.folder or 'The run'}: holds no history of a search.")
    ax = axes_of(ax)
    for row, history in reversed(histories):
        shares = [100 * share for share in history.values()]
        ax.plot(list(history), shares, color=comparison.looks[row.fluid].colour, linewidth=1.1)
    early = [100 * list(each.values())[len(each) // 8] for _, each in histories if each]
    bottom = min(max(min(early), 50), 99)
    ax.set(ylim=(bottom, 100 + 0.04 * (100 - bottom)), xlim=(0, None))
    legend(ax, fluid_entries(comparison, "s"))
    some = f": the best {_MOST_HISTORIES} cases" if len(best) > _MOST_HISTORIES else ""
    return finish(
        ax, "Generation (–)", "Hypervolume (% of the final front's)", f"Convergence{some}"
    )
