"""Plots of a run's fronts."""

import logging
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from moorc.appraisal.ranking import eligible, is_sound
from moorc.appraisal.scenario import Scenario
from moorc.campaign.results import Results
from moorc.campaign.run_folder.reading import inputs_in
from moorc.errors import InputError
from moorc.files.hints import hint
from moorc.report.display.figures import (
    finish,
    finish_panels,
    first_panels,
    grid_of,
    is_in_print,
    legend,
    to_scale,
)
from moorc.report.display.labels import layout_name, sentence
from moorc.report.display.style import RING, STAR, NothingToPlotError
from moorc.report.plots.marks import Marks, remark, remarks_on_values, scale_of
from moorc.report.selection.comparison import Comparison, Condition

logger = logging.getLogger(__name__)

_STRIPS, _ENVELOPE = 40, "#EDEDED"
_OVERALL: dict[str, Any] = {"color": "#F3E9A5", "linestyle": "-", "linewidth": 5, "zorder": 1.5}
_MOST_IN_PRINT = 5  # rows of variables, which fill a page
_MOST_COLUMNS = 6  # of conditions, beside each other


def fronts(
    results: Results,
    *,
    by: str = "fluid",
    x: str | None = None,
    y: str | None = None,
    all_fronts: bool = False,
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the fronts, coloured by fluid or layout; the overall front; lowest SIC and highest NPV.

    Each condition has a panel. Of over 20 fronts in one, the contenders are drawn, and the rest as an envelope.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        by: "fluid" or "layout": what the colours tell apart.
        x: A result's name, with or without its unit, or a measure such as "npv", for the horizontal axis.
        y: Likewise, for the vertical axis.
        all_fronts: Whether every front is drawn, however many there are.
        scenario: The prices and terms. By default they are the study's own.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> len(moorc.plots.fronts(moorc.open_run("run")).figure.axes)
        2
    """
    if by not in ("fluid", "layout"):
        raise InputError(f'Fronts cannot be coloured by "{by}". {hint(by, ["fluid", "layout"])}')
    comparison = Comparison(results, scenario)
    across, x_label = comparison.column(x or comparison.axes[0])
    up, y_label = comparison.column(y or comparison.axes[1])
    conditions = first_panels(comparison.conditions)
    drawn = [each.front if all_fronts else comparison.contenders(each) for each in conditions]
    grid, marks = grid_of(ax, len(conditions)), Marks(comparison, pd.concat(drawn), by)
    handles: dict[str, Any] = {}
    for panel, condition, designs in zip(grid, conditions, drawn, strict=True):
        if designs.empty:
            continue
        panel.set(xscale=scale_of(across[designs.index]), yscale=scale_of(up[designs.index]))
        marks.draw(panel, designs, across, up)
        own = _draw_the_best(panel, comparison, condition, across, up)
        if len(others := condition.front.index.difference(designs.index)):
            many = "" if len(grid) > 1 else f"{comparison.fronts[others].nunique():,} "
            own.append(
                _envelope(panel, across[others], up[others], f"Envelope of the {many}other fronts")
            )
        handles |= {each.get_label(): each for each in own}
    names = [
        _name_of_a_panel(comparison, *each, (across, up))
        for each in zip(conditions, drawn, strict=True)
    ]
    title, count = results.study.name, f"{len(grid)} of {len(comparison.conditions):,} conditions"
    finish_panels(
        grid,
        x_label,
        y_label,
        title if len(grid) == len(comparison.conditions) else f"{title}: {count}",
        names,
    )
    for panel in (panel for panel, designs in zip(grid, drawn, strict=True) if designs.empty):
        panel.set_axis_off()
    legend(grid[-1], [*marks.entries(), *handles.values()])
    return grid[0]


def _draw_the_best(
    ax: Axes, comparison: Comparison, condition: Condition, x: pd.Series, y: pd.Series
) -> list[Any]:
    """Draw the overall front, and mark two designs. Return the legend's entries."""
    handles, rows = [], condition.front.index
    if len(best := comparison.undominated(x[rows], y[rows])) > 1:
        handles += ax.plot(x[best], y[best], label="Overall front", **_OVERALL)
    for words, row, style in (
        ("Lowest SIC", eligible(condition.designs)["sic_per_kW"].idxmin(), RING),
        (_merit_words(condition), condition.ranked.index[0], STAR),
    ):
        if not comparison.has_conditions:
            words += f"\n{_plant_words(comparison, row)}"
        elif style is STAR:  # each panel says by what
            words = "Best design"
        handles += ax.plot(x[row], y[row], label=words, **to_scale(style))
    return handles


def _merit_words(condition: Condition) -> str:
    return "Highest NPV" if condition.pays else "Nearest to paying"


def _plant_words(comparison: Comparison, row: Any) -> str:
    design = comparison.designs.loc[[row]]
    words = [design["fluid"].item()]
    if comparison.front["layout"].nunique() > 1:
        words.append(layout_name(design["layout"].item()))
    if row not in comparison.front.index:
        words.append("off the fronts")
    if not is_sound(design)[0]:
        words.append("but with a serious warning")
    return ", ".join(words)


def _name_of_a_panel(
    comparison: Comparison, condition: Condition, drawn: pd.DataFrame, axes: Sequence[pd.Series]
) -> str:
    """Its condition and best design; and the fluids that are not in it, lest they be thought untried."""
    lines = [sentence(condition.name)] if condition.name else []
    if drawn.empty:
        return "\n".join([*lines, "No design was found"])
    if comparison.has_conditions:
        lines.append(
            f"{_merit_words(condition)}: {_plant_words(comparison, condition.ranked.index[0])}"
        )
    fluids = condition.front["fluid"]
    lines += remark("No design", condition.fluids_without_designs)
    lines += remark("In the envelope", fluids[~fluids.isin(drawn["fluid"])])
    return "\n".join([*lines, *remarks_on_values(drawn, *axes)])


def _envelope(ax: Axes, x: pd.Series, y: pd.Series, words: str) -> Any:
    """Behind what is drawn, whose extent the axes keep."""
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    points = pd.DataFrame({"x": x, "y": y}).dropna()
    low, high = ax.get_xlim()
    strips = ((points["x"] - low) / (high - low) * _STRIPS).round()
    ends = points.groupby(strips).agg(x=("x", "mean"), low=("y", "min"), high=("y", "max"))
    return ax.fill_between(*ends.to_numpy().T, color=_ENVELOPE, lw=0.8, zorder=0.4, label=words)


def variables(
    results: Results,
    *,
    names: Sequence[str] | None = None,
    x: str | None = None,
    all_fronts: bool = False,
    ax: Axes | Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw the decision variables along the fronts, each on axes of its own. Each condition has a column.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        names: The variables' columns. By default all are drawn.
        x: A result's name, with or without its unit, or a measure such as "npv", for the horizontal axis.
        all_fronts: Whether every front is drawn, and not only the contenders.
        ax: A list of axes to draw on. By default a figure is made.

    Example:
        >>> axes = moorc.plots.variables(moorc.open_run("run"))
    """
    comparison = Comparison(results)
    conditions = first_panels(comparison.conditions_with_fronts, _MOST_COLUMNS)
    drawn = [each.front if all_fronts else comparison.contenders(each) for each in conditions]
    every = pd.concat(drawn)
    known = every.filter(inputs_in(results).variables).dropna(axis=1, how="all")
    most = _MOST_IN_PRINT * (2 if len(drawn) == 1 else 1)
    if is_in_print() and not names and len(known.columns) > most:
        logger.warning(
            "A page holds %d of the %d variables. Choose others with --column.",
            most,
            len(known.columns),
        )
        names = known.columns[:most].tolist()
    columns = [comparison.column(name) for name in names or known]
    if not columns:
        raise NothingToPlotError(f"{results.study.name}: has no decision variable.")
    across, x_label = comparison.column(x or comparison.axes[0])
    grid = grid_of(ax, len(columns) * len(drawn), len(drawn) if len(drawn) > 1 else 0)
    marks, panels = Marks(comparison, every), iter(grid)
    for row, (values, label) in enumerate(columns):
        for condition, designs in zip(conditions, drawn, strict=True):
            marks.draw(panel := next(panels), designs, across, values)
            name = "\n".join(filter(None, ("" if row else sentence(condition.name), label.words)))
            is_lowest = len(drawn) == 1 or row == len(columns) - 1
            finish(panel, x_label if is_lowest else "", f"({label.unit or '–'})", name=name)
    legend(grid[-1], marks.entries())
    return grid
