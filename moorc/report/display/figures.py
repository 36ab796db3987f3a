"""A plot's figure: its size on screen or in print, its panels, its labels and its legend."""

import contextlib
import contextvars
import logging
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from moorc.errors import InputError
from moorc.report.display.style import PALE, Thinned, literal, tick_label, widen
from moorc.units import MILLIMETRE
from moorc.units.quantities import convert

logger = logging.getLogger(__name__)
Item = TypeVar("Item")

SIZE = (8.5, 4.8)  # inches, as all lengths here
MOST_PANELS = 12
_OWN = "moorc"  # marks a figure that holds one plot, and that moorc may resize
_INCH, _WIDTHS = 25.4, (50, 400)  # mm
_LEAST_PANEL = 2.4
_LETTER = 0.56 / 72  # the mean width of a letter, for each point of its size
# Small text then has 7 points, which is the least that journals take.
_IN_PRINT: Any = {
    "font.size": 8.5,
    "axes.labelsize": "small",
    "xtick.labelsize": "small",
    "ytick.labelsize": "small",
    "axes.linewidth": 0.6,
    "figure.dpi": 200,
}


class _Format(NamedTuple):
    width: float = 0.0  # none on screen
    has_title: bool = True


_FORMAT = contextvars.ContextVar("moorc.figure_format", default=_Format())  # noqa: B039


@contextlib.contextmanager
def journal(width: str | None = "90 mm", *, title: bool = False) -> Iterator[None]:
    """Make the plots within a `with` block at their size in print, with the legend below.

    Args:
        width: That of the journal's column or page, with its unit. None keeps the size for a screen.
        title: Whether a plot has its title. A paper's caption takes its place; panels keep their names.

    Example:
        >>> with moorc.plots.journal("90 mm"):
        ...     ax = moorc.plots.fronts(moorc.open_run("run"))
        >>> round(float(25.4 * ax.figure.get_figwidth()))
        90
    """
    token = _FORMAT.set(_Format(_inches(width) if width else 0.0, title))
    # rc_context would also undo what a notebook sets at its first plot, and so hide all later ones.
    before = {name: matplotlib.rcParams[name] for name in _IN_PRINT}
    matplotlib.rcParams.update(_IN_PRINT if width else {})
    try:
        yield
    finally:
        matplotlib.rcParams.update(before)
        _FORMAT.reset(token)


def _inches(width: str) -> float:
    try:
        millimetres = convert(width, MILLIMETRE)
    except ValueError as error:
        raise InputError(f'The width "{width}" {error}') from None
    if not _WIDTHS[0] <= millimetres <= _WIDTHS[1]:
        raise InputError(f'The width "{width}" must be from {_WIDTHS[0]} to {_WIDTHS[1]} mm.')
    return millimetres / _INCH


def is_in_print() -> bool:
    return bool(_FORMAT.get().width)


def to_scale(mark: dict[str, Any]) -> dict[str, Any]:
    """Return the style of a large mark, smaller in print."""
    return (
        mark | {"ms": 0.7 * mark["ms"], "mew": 0.6 * mark.get("mew", 1)} if is_in_print() else mark
    )


def own_axes(figure: Figure) -> Axes:
    """Return the one set of axes of a new figure, which a plot may then divide and resize."""
    figure.set_gid(_OWN)
    figure.set_layout_engine("constrained")
    return figure.subplots()


def _own_figure(ax: Axes) -> Any:
    return ax.figure if ax.figure.get_gid() == _OWN else None


def axes_of(given: Axes | None) -> Axes:
    if given:
        return given
    from matplotlib import pyplot

    width = _FORMAT.get().width
    return own_axes(pyplot.figure(figsize=(width, min(0.72 * width, 3.6)) if width else SIZE))


def resize(ax: Axes, height: float) -> None:
    """Give a figure of moorc's own the height, in lines of text, that its content needs."""
    if figure := _own_figure(ax):
        figure.set_figheight(height * 1.25 * matplotlib.rcParams["font.size"] / 72)


def grid_of(given: Any, count: int, columns: int = 0) -> list[Axes]:
    """Return so many axes: those of a list; or else the place of one, or of a new figure, divided."""
    if given is not None and not isinstance(given, Axes):
        found = list(np.ravel(given))
        if len(found) < count:
            raise InputError(f"This plot needs {count} axes, and was given {len(found)}.")
        return found[:count]
    first = axes_of(given)
    if count == 1:
        return [first]
    if not (place := first.get_subplotspec()):
        raise InputError(f"This plot needs {count} axes. Give a list of them.")
    width, columns = _FORMAT.get().width, columns or _columns_for(count)
    rows = math.ceil(count / columns)
    if figure := _own_figure(first):
        in_print = (width, 0.3 + rows * max(1.5, min(0.62 * width / columns, 2.3)))
        figure.set_size_inches(in_print if width else (1.2 + 3.3 * columns, 0.7 + 2.9 * rows))
    grid = place.subgridspec(rows, columns)
    first.set_subplotspec(grid[0])
    return [first, *(first.figure.add_subplot(grid[index]) for index in range(1, count))]


def rows_of(grid: Sequence[Axes]) -> int:
    place = grid[0].get_subplotspec()
    return place.get_geometry()[0] if place else 1


def _columns_for(count: int) -> int:
    on_screen = count if count < 4 else 2 if count == 4 else 3 if count < 10 else 4
    if not (width := _FORMAT.get().width):
        return on_screen
    return min(on_screen, max(int(width / _LEAST_PANEL), 1 if count < 5 else 2))


def first_panels(items: Sequence[Item], most: int = MOST_PANELS) -> Sequence[Item]:
    if len(items) > most:
        logger.warning(
            "A plot shows the first %d of %d conditions. Select others with --where.",
            most,
            len(items),
        )
    return items[:most]


def _letters(ax: Axes, size: Any) -> tuple[int, int]:
    """Return about how many letters of this size fit across a panel, and up its side."""
    place, whole = ax.get_subplotspec(), ax.get_figure(root=True)
    assert whole
    rows, columns = place.get_geometry()[:2] if place else (1, 1)
    letter = _LETTER * FontProperties(size=size).get_size_in_points()
    across, up = whole.get_figwidth() / columns - 0.55, whole.get_figheight() / rows - 0.45
    return max(int(across / letter), 12), max(int(up / letter), 14)


def finish(ax: Axes, x: object, y: object, title: object = "", *, name: str = "") -> Axes:
    """Label a plot's axes. A panel has a `name`, which it keeps where titles are left out."""
    across, up = _letters(ax, matplotlib.rcParams["axes.labelsize"])
    ax.set(xlabel=literal(x, min(across, 60)), ylabel=literal(y, min(up, 44)), axisbelow=True)
    if name:
        ax.set_title(_wrapped(name, _letters(ax, "small")[0]), loc="left", fontsize="small")
    elif is_in_print() and _own_figure(ax):
        entitle(ax, title)
    elif _FORMAT.get().has_title:
        ax.set_title(_wrapped(title, 72), loc="left", fontsize="medium", fontweight="bold")
    ax.grid(color=PALE, linewidth=0.6)
    ax.spines[["top", "right"]].set_visible(False)
    for axis in (ax.xaxis, ax.yaxis):
        low, high = axis.get_view_interval()
        if axis.get_scale() == "log":
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
            axis.set_minor_formatter(NullFormatter())
        else:
            widen(axis)
        axis.set_major_formatter(FuncFormatter(tick_label))
    size = FontProperties(size=matplotlib.rcParams["xtick.labelsize"]).get_size_in_points()
    ax.tick_params(labelsize=size)  # which then holds wherever the figure is drawn
    ax.xaxis.set_major_locator(Thinned(ax.xaxis.get_major_locator(), size))
    return ax


def finish_panels(
    grid: Sequence[Axes], x: object, y: object, title: object, names: Sequence[str]
) -> Axes:
    """Label panels that show the same quantities, at the figure's edges only. Return the first."""
    if len(grid) == 1:
        finish(grid[0], x, y, title, name=names[0])
        if names[0]:
            entitle(grid[0], title)
        return grid[0]
    place = grid[0].get_subplotspec()
    columns = place.get_geometry()[1] if place else 1
    for index, (ax, name) in enumerate(zip(grid, names, strict=True)):
        is_lowest, letter = index >= len(grid) - columns, chr(ord("a") + index)
        finish(ax, x if is_lowest else "", "" if index % columns else y, name=f"({letter}) {name}")
    entitle(grid[0], title)
    return grid[0]


def entitle(ax: Axes, title: object) -> None:
    """Put a title above all panels of a figure of moorc's own."""
    if (figure := _own_figure(ax)) and _FORMAT.get().has_title and title:
        letters = int(figure.get_figwidth() / (1.2 * _LETTER * matplotlib.rcParams["font.size"]))
        figure.suptitle(
            _wrapped(title, letters), x=0.02, ha="left", fontsize="medium", fontweight="bold"
        )


def _wrapped(text: object, letters: int) -> str:
    return "\n".join(literal(line, letters) for line in str(text).split("\n"))


def legend(ax: Axes, handles: Sequence[Any]) -> None:
    """Put it where it hides nothing: beside the axes; or in print, and under several panels, below."""
    figure = _own_figure(ax)
    style: dict[str, Any] = {"frameon": False, "fontsize": "small"}
    if not (figure and (is_in_print() or len(figure.axes) > 1)):
        labels = [_wrapped(each.get_label(), 30) for each in handles]
        ax.legend(handles, labels, loc="upper left", bbox_to_anchor=(1.01, 1), **style)
        return
    labels = [_wrapped(each.get_label(), 26) for each in handles]
    style |= {
        "loc": "outside lower center",
        "columnspacing": 1.0,
        "labelspacing": 0.3,
        "handlelength": 2.4,
    }
    for columns in range(min(len(handles), 6), 0, -1):
        drawn = figure.legend(handles, labels, ncols=columns, **style)
        width, height = drawn.get_window_extent().size / figure.dpi
        if width < 0.98 * figure.get_figwidth() or columns == 1:
            figure.set_figheight(figure.get_figheight() + height)
            return
        drawn.remove()
