"""Plots over the keys that a study sweeps."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Rectangle

from moorc.appraisal.designs import is_rough
from moorc.appraisal.ranking import by_merit, is_sound
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.valuation import MEASURES
from moorc.campaign.results import Results
from moorc.campaign.sweep_points import condition_words, swept_values
from moorc.errors import InputError
from moorc.files.spelling import plain
from moorc.report.display.figures import (
    finish_panels,
    first_panels,
    grid_of,
    is_in_print,
    legend,
    resize,
    rows_of,
)
from moorc.report.display.labels import Label, in_words, sentence
from moorc.report.display.style import (
    GREY,
    INK,
    REST,
    NothingToPlotError,
    literal,
    name_ticks,
    swatch,
)
from moorc.report.plots.marks import fluid_entries, fluid_style, remarks_on_values
from moorc.report.selection.comparison import Comparison
from moorc.units.numerals import figure

_MOST_TICKS = 16
_MOST_OUTLINED = 80  # cells in a row; more would be all outline
_ROUGH, _SERIOUS = "*", "(!)"
_REMARKS = {_ROUGH: "rough: its search stopped early", _SERIOUS: "has a serious warning"}


def best_fluid(
    results: Results,
    *,
    x: str | None = None,
    y: str | None = None,
    result: str = "npv",
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the fluid with the best result at each point of one or two swept keys.

    Each further condition has a panel. A winner from a rough front, or with a serious warning, is marked.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        x: A swept key. By default it is the first.
        y: A second swept key, for a map.
        result: A result's name, with or without its unit, or a measure such as "npv".
        scenario: The prices and terms. By default they are the study's own.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.best_fluid(moorc.open_run("run"))
    """
    comparison = Comparison(results, scenario)
    headings = _swept(comparison, [name for name in (x, y) if name])
    points, (values, label) = (
        _ranked_points(comparison, headings, result),
        comparison.column(result),
    )
    winners = points.drop_duplicates(["panel", *headings]).assign(value=values)
    levels = [_levels(comparison, heading) for heading in headings]
    sizes = [*map(len, levels), 1][:2]
    panels = first_panels(list(winners.sort_index().groupby("panel", sort=False)))
    grid = grid_of(ax, len(panels))
    if is_in_print():
        resize(grid[0], 3 + rows_of(grid) * (2 + min(2.6 * sizes[1], 18)))
    most_across = 4 if is_in_print() or len(grid) > 1 else 8
    has_room = sizes[0] <= most_across and sizes[1] <= 10
    fluids = [each for each in comparison.fluids if each in set(winners["fluid"])]
    numbered = [each for each in fluids if comparison.looks[each] == REST or is_in_print()]
    numbers = {fluid: str(number) for number, fluid in enumerate(numbered, start=1)}
    for panel, (_, cells) in zip(grid, panels, strict=True):
        if has_room:
            names = cells["fluid"].map(lambda fluid: literal(fluid, 11 * most_across // sizes[0]))
            words = names + "\n" + cells["value"].map(figure) + cells["remark"]
        else:
            words = cells["fluid"].map(numbers).fillna("") + cells["remark"]
        places = [cells[name].map(each.index) for name, each in zip(headings, levels, strict=True)]
        _draw_cells(panel, comparison, cells.assign(words=words), places, sizes)
    titles = [_title(comparison, *each) for each in zip(headings, levels, strict=True)]
    title = f"The best fluid by {label.words.lower()} ({label.unit or '–'})"
    finish_panels(
        grid, titles[0], titles[1] if titles[1:] else "", title, [str(name) for name, _ in panels]
    )
    for panel in grid:
        name_ticks(panel.yaxis, [])
        for axis, heading, level in zip((panel.xaxis, panel.yaxis), headings, levels, strict=False):
            stride = -(-len(level) // min(_MOST_TICKS, 2 * most_across))
            name_ticks(
                axis, [_tick(each, comparison.label(heading)) for each in level[::stride]], stride
            )
    handles = [
        swatch(
            f"{numbers[each]}: {each}" if each in numbers else each,
            color=comparison.looks[each].colour,
            marker="s",
        )
        for each in ([] if has_room else fluids)
    ]
    marks = "".join(winners["remark"])
    handles += [swatch(f"{mark} {words}") for mark, words in _REMARKS.items() if mark in marks]
    if has_room and is_in_print():  # where the title may be left out
        handles.insert(0, swatch(f"Figures: {label}"))
    if handles:
        legend(grid[-1], handles)
    return grid[0]


def _draw_cells(
    ax: Axes, comparison: Comparison, cells: pd.DataFrame, places: list[pd.Series], sizes: list[int]
) -> None:
    boxes, edge = [], "white" if max(sizes) <= _MOST_OUTLINED else "none"
    size = "small" if is_in_print() or (sizes[0] < 6 and sizes[1] < 7) else "x-small"
    for row, fluid in cells["fluid"].items():
        across, up = [*(each[row] for each in places), 0][:2]
        colour = comparison.looks[fluid].colour
        boxes.append(Rectangle((across - 0.5, up - 0.5), 1, 1, facecolor=colour, edgecolor=edge))
        if words := cells["words"][row]:
            ink = "white" if sum(to_rgb(colour)) < 1.3 else INK
            ax.text(across, up, words, ha="center", va="center", size=size, color=ink)
    ax.add_collection(PatchCollection(boxes, match_original=True))
    ax.set(xlim=(-0.5, sizes[0] - 0.5), ylim=(-0.5, sizes[1] - 0.5))
    if sizes[1] < 3 and not is_in_print():
        ax.set_box_aspect(0.2 * sizes[1])


def sweep(
    results: Results,
    *,
    x: str | None = None,
    result: str = "npv",
    best_by: str | None = None,
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a result of each fluid's best design along a swept key. Each further condition has a panel.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        x: A swept key. By default it is the first.
        result: A result's name, with or without its unit, or a measure such as "npv".
        best_by: The result by which a design is best. By default it is `result` itself if that is an
            objective, a measure or the net power; and otherwise the NPV.
        scenario: The prices and terms. By default they are the study's own.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.sweep(moorc.open_run("run"), result="evaporation_pressure")
    """
    comparison = Comparison(results, scenario)
    heading, (values, label) = _swept(comparison, [x] if x else [])[0], comparison.column(result)
    is_an_aim = values.name in (*MEASURES, *comparison.objectives, "net_power_kW")
    best_by = best_by or (str(values.name) if is_an_aim else "npv")
    best = _ranked_points(comparison, [heading], best_by).drop_duplicates(
        ["panel", "fluid", heading]
    )
    levels, x_label = _levels(comparison, heading), comparison.label(heading)
    are_words = isinstance(levels[0], str)
    across = list(range(len(levels))) if are_words else [x_label.shown(each) for each in levels]
    panels = first_panels(list(best.assign(value=values).sort_index().groupby("panel", sort=False)))
    grid = grid_of(ax, len(panels))
    for panel, (_, points) in zip(grid, panels, strict=True):
        for fluid, own in points.groupby("fluid", sort=False):
            own, look = own.set_index(heading).reindex(levels), comparison.looks[str(fluid)]
            style: dict[str, Any] = fluid_style(look) | {"zorder": 2 if look == REST else 3}
            panel.plot(across, own["value"], linewidth=0 if are_words else 1, **style)
            for place, value, remark in zip(
                across, own["value"], own["remark"].fillna(""), strict=True
            ):
                if remark:
                    panel.annotate(
                        remark, (place, value), (1, 1), textcoords="offset points", size="small"
                    )
        if panel.dataLim.y0 < 0 < panel.dataLim.y1:
            panel.axhline(0, color=GREY, linewidth=0.6)
    title = f"Each fluid's best design by {comparison.column(best_by)[1].words.lower()}"
    finish_panels(
        grid, _title(comparison, heading, levels), label, title, [str(name) for name, _ in panels]
    )
    for panel in grid if are_words else ():
        name_ticks(panel.xaxis, [_tick(each, x_label) for each in levels])
        panel.set_xlim(-0.5, len(levels) - 0.5)
    marks = "".join(best["remark"])
    remarks = [swatch(f"{mark} {words}") for mark, words in _REMARKS.items() if mark in marks]
    remarks += map(swatch, remarks_on_values(comparison.designs, values))
    drawn = set(best["fluid"][values[best.index].notna()])
    legend(grid[-1], [*fluid_entries(comparison, drawn), *remarks])
    return grid[0]


def _ranked_points(comparison: Comparison, headings: list[str], by: str) -> pd.DataFrame:
    """Return the designs, the best first, each with its fluid, swept values, further conditions and remark."""
    values, designs = comparison.column(by)[0], comparison.designs
    if not (sense := comparison.sense_of(values.name)):
        raise InputError(f'"{by}" is better neither higher nor lower, so no design is best by it.')
    keys = tuple(comparison.swept[heading] for heading in headings)
    of_cases = pd.DataFrame(
        [
            swept_values(case) | {"panel": sentence(condition_words(case, keys))}
            for case in comparison.cases.values()
        ],
        list(comparison.cases),
    )
    points = of_cases.reindex(designs["case"])[["panel", *headings]].set_axis(designs.index)
    remarks = is_rough(designs).map({True: f" {_ROUGH}", False: ""})
    points = points.assign(
        fluid=designs["fluid"], remark=remarks.mask(~is_sound(designs), remarks + f" {_SERIOUS}")
    )
    known = designs[values.notna()]
    return points.loc[by_merit(known, -sense * values[known.index]).index].dropna()


def _levels(comparison: Comparison, heading: str) -> list[Any]:
    """Numbers in rising order; words in that of the sweep."""
    found = dict.fromkeys(swept_values(case).get(heading) for case in comparison.cases.values())
    levels = [each for each in found if each is not None]
    return levels if any(isinstance(each, str) for each in levels) else sorted(levels)


def _title(comparison: Comparison, heading: str, levels: list[Any]) -> str:
    label = comparison.label(heading)
    return label.words if isinstance(levels[0], str) else str(label)


def _tick(value: Any, label: Label) -> str:
    return (
        in_words(value).replace(" ", "\n", 1)
        if isinstance(value, str)
        else figure(label.shown(value), 5)
    )


def _swept(comparison: Comparison, names: list[str]) -> list[str]:
    """Columns by their names or their keys; by default the first two, conditions before choices."""
    usable = comparison.swept
    if not usable:
        raise NothingToPlotError(f"{comparison.results.study.name}: has no [sweep] to plot over.")
    known = {plain(name): heading for heading, key in usable.items() for name in (heading, key)}
    for name in names:
        if plain(name) not in known:
            raise InputError(f'"{name}" is not swept. Choose from: {", ".join(usable.values())}.')
    chosen = [known[plain(name)] for name in names] or [*comparison.swept_conditions, *usable]
    return list(dict.fromkeys(chosen))[:2]
