"""The map of the best fluid over a sweep."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Rectangle

from moorc.appraisal.ranking import eligible
from moorc.appraisal.scenario import Scenario
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.files.spelling import plain
from moorc.report.display.labels import Label, in_words
from moorc.report.display.style import (
    INK,
    REST,
    NothingToPlotError,
    axes_of,
    finish,
    legend,
    literal,
    name_ticks,
    swatch,
)
from moorc.report.selection.comparison import Comparison, sense_of
from moorc.units.numerals import figure

_MOST_TICKS = 16
_MOST_OUTLINED = 80  # cells in a row; more would be all outline


def best_fluid(
    results: Results,
    *,
    x: str | None = None,
    y: str | None = None,
    result: str = "npv",
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the fluid with the best result at each point of one or two swept keys, over all the others.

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
    values, label = comparison.column(result)
    if not (sense := sense_of(values.name)):
        raise InputError(
            f'"{result}" is better neither higher nor lower, so no fluid is best by it.'
        )
    designs = comparison.designs
    designs = eligible(designs, [designs[heading] for heading in headings])
    cells = designs[["fluid", *headings]].assign(score=values * sense)
    cells = cells.dropna(subset=["score", *headings])
    cells = cells.sort_values("score", kind="stable").drop_duplicates(headings)
    levels = [sorted(cells[heading].unique()) for heading in headings]
    sizes = [len(each) for each in levels] + [1]

    ax, has_room = axes_of(ax), sizes[0] <= 8 and sizes[1] <= 10
    others = [fluid for fluid in cells["fluid"].unique() if comparison.looks[fluid] == REST]
    boxes, edge = [], "white" if max(sizes) <= _MOST_OUTLINED else "none"
    for row in cells.to_dict("records"):
        across, up = [
            *(each.index(row[name]) for name, each in zip(headings, levels, strict=True)),
            0,
        ][:2]
        colour = comparison.looks[row["fluid"]].colour
        boxes.append(Rectangle((across - 0.5, up - 0.5), 1, 1, facecolor=colour, edgecolor=edge))
        words = (
            f"{literal(row['fluid'], 90 // sizes[0])}\n{figure(row['score'] * sense)}"
            if has_room
            else ""
        )
        if not has_room and row["fluid"] in others:
            words = str(others.index(row["fluid"]) + 1)
        if not words:
            continue
        is_dark = sum(to_rgb(colour)) < 1.3
        size = "small" if sizes[0] < 6 and sizes[1] < 7 else "x-small"
        ax.text(
            across,
            up,
            words,
            ha="center",
            va="center",
            size=size,
            color="white" if is_dark else INK,
        )
    ax.add_collection(PatchCollection(boxes, match_original=True))
    if not has_room:
        numbers = {fluid: f"{number}: " for number, fluid in enumerate(others, start=1)}
        winners = sorted(cells["fluid"].unique(), key=lambda fluid: fluid in others)
        legend(
            ax,
            [
                swatch(
                    numbers.get(each, "") + each, color=comparison.looks[each].colour, marker="s"
                )
                for each in winners
            ],
        )
    ax.set(xlim=(-0.5, sizes[0] - 0.5), ylim=(-0.5, sizes[1] - 0.5))
    if sizes[1] < 3:
        ax.set_box_aspect(0.18 * sizes[1])
    labels = [comparison.label(heading) for heading in headings]
    names = [
        each.words if isinstance(level[0], str) else each
        for each, level in zip(labels, levels, strict=True)
    ]
    finish(
        ax,
        names[0],
        names[1] if names[1:] else "",
        f"The best fluid by {label.words.lower()} ({label.unit or '–'})",
    )
    name_ticks(ax.yaxis, [])
    for axis, each, level in zip((ax.xaxis, ax.yaxis), labels, levels, strict=False):
        stride = -(-len(level) // _MOST_TICKS)
        name_ticks(axis, [_tick(value, each) for value in level[::stride]], stride)
    return ax


def _tick(value: Any, label: Label) -> str:
    return (
        in_words(value).replace(" ", "\n", 1)
        if isinstance(value, str)
        else figure(label.shown(value), 5)
    )


def _swept(comparison: Comparison, names: list[str]) -> list[str]:
    """Columns by their names or their keys; by default the first two, conditions before choices."""
    usable = {heading: key for heading, key in comparison.swept.items() if key != "optimise.seed"}
    if not usable:
        raise NothingToPlotError(f"{comparison.results.study.name}: has no [sweep] to map.")
    known = {plain(name): heading for heading, key in usable.items() for name in (heading, key)}
    for name in names:
        if plain(name) not in known:
            raise InputError(f'"{name}" is not swept. Choose from: {", ".join(usable.values())}.')
    chosen = [known[plain(name)] for name in names] or [*comparison.conditions, *usable]
    return list(dict.fromkeys(chosen))[:2]
