"""The whole sheet: the drawing, with its table of streams and its balances below."""

import itertools
import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moorc.campaign.results import Results
from moorc.process.streams import Stream
from moorc.report.display import stream_table
from moorc.report.display.labels import cycle_words
from moorc.report.display.style import GREY
from moorc.report.flowsheet.canvas import LETTER, Canvas, width_of
from moorc.report.flowsheet.cycle import CycleDrawing
from moorc.report.flowsheet.site import draw_cooling, draw_hot_side
from moorc.report.selection.plotted_design import PlottedDesign
from moorc.study.study import Study

_PAGE_WIDTH = 11.69  # inches: the long side of A4
_LEAST_WIDTH, _MARGIN, _GUTTER, _LINE = 204.0, 4.0, 5.0, 3.0
_BALANCES, _FIGURE = 46.0, 10.0  # widths
_MOST_SHRUNK, _LONGEST_NAME = 1.15, 100


def flowsheet(
    source: Results | Study, design: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw equipment with duties and powers, numbered streams with their states, and the balances.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.flowsheet(moorc.open_run("run"))
    """
    plotted = PlottedDesign(source, design)
    if ax:
        return _drawn(plotted, ax, sizes_its_figure=False)
    from matplotlib import pyplot

    return _drawn(plotted, pyplot.figure().add_axes((0, 0, 1, 1)), sizes_its_figure=True)


def sheet_of(plotted: PlottedDesign) -> Axes:
    """Draw the flow sheet on a figure of its own size, for which no backend is needed."""
    return _drawn(plotted, Figure().add_axes((0, 0, 1, 1)), sizes_its_figure=True)


def _drawn(plotted: PlottedDesign, ax: Axes, sizes_its_figure: bool) -> Axes:
    canvas = Canvas(ax, plotted.process)
    cycle = CycleDrawing(canvas)
    cycle.draw()
    draw_hot_side(canvas, cycle)
    draw_cooling(canvas, cycle.condenser)

    (left, top), (right, bottom) = canvas.extent
    width = max(right - left, _LEAST_WIDTH)
    left = (left + right - width) / 2
    name = textwrap.shorten(plotted.name, _LONGEST_NAME, placeholder=" …")
    title = f"Flow sheet of {name}: {cycle_words(plotted.row)}"
    canvas.text((left, top - 4), title, 0.9 * width, ha="left", size=1.4 * LETTER, weight="bold")
    _tables(canvas, left, bottom + 5, width)

    (_, top), (_, bottom) = canvas.extent
    left, width, height = left - _MARGIN, width + 2 * _MARGIN, bottom - top + 2 * _MARGIN
    whole = ax.get_figure(root=True)
    assert whole
    if sizes_its_figure:
        whole.set_size_inches(_PAGE_WIDTH, _PAGE_WIDTH * height / width)
    ax.set(xlim=(left, left + width), ylim=(bottom + _MARGIN, top - _MARGIN), aspect="equal")
    ax.set_axis_off()
    ax.apply_aspect()
    canvas.scale_to(ax.bbox.width * 72 / whole.dpi / width)
    return ax


def _tables(canvas: Canvas, left: float, top: float, width: float) -> None:
    streams, block = canvas.process.streams, (width - _BALANCES) / 2 - _GUTTER
    groups = itertools.groupby(streams, key=lambda each: each.circuit == streams[0].circuit)
    ends = [
        _streams(canvas, list(own), left + number * (block + _GUTTER), top, block)
        for number, (_, own) in enumerate(groups)
    ]
    y = max(*ends, _balances(canvas, left + width - _BALANCES, top)) + 1
    for note in (stream_table.NOTE, *stream_table.notes_on(canvas.process)):
        canvas.text((left, y), note, width, ha="left", color=GREY)
        y += _LINE


def _streams(canvas: Canvas, streams: list[Stream], left: float, y: float, width: float) -> float:
    """Return the y below them."""
    places = [left + width - _FIGURE * number for number in range(len(stream_table.COLUMNS))][::-1]
    room = places[0] - _FIGURE - left - 4.5
    title = "Working fluid" if streams[0].number == 1 else "Site"
    canvas.text((left, y), title, ha="left", weight="bold")
    for x, (words, quantity) in zip(places, stream_table.COLUMNS.items(), strict=True):
        canvas.text((x, y), words.replace("Temperature", "Temp."), ha="right")
        canvas.text((x, y + 0.8 * _LINE), quantity.printed, ha="right", color=GREY)
    canvas.rule((left, y + 1.4 * _LINE), (left + width, y + 1.4 * _LINE))
    y += 2.2 * _LINE
    for stream in streams:
        canvas.number((left + 1.6, y), [stream.number], stream.circuit)
        canvas.text(
            (left + 4.5, y), _shortened(stream_table.name_of(stream), room), room, ha="left"
        )
        for x, text in zip(places, stream_table.texts_of(stream), strict=True):
            canvas.text((x, y), text, _FIGURE - 0.5, ha="right")
        y += _LINE
    return y


def _shortened(name: str, room: float) -> str:
    """A source's long name loses its end, and keeps what says which of its streams this is."""
    source, comma, place = name.rpartition(", ")
    while width_of(name) > _MOST_SHRUNK * room and source:
        source = source[:-1]
        name = f"{source}…{comma}{place}"
    return name


def _balances(canvas: Canvas, left: float, y: float) -> float:
    places = (left + _BALANCES - _FIGURE, left + _BALANCES)
    for balance, quantity in stream_table.balances_of(canvas.process):
        canvas.text((left, y), quantity.titled(balance.name), 28, ha="left", weight="bold")
        for x, words in zip(places, ("In", "Out"), strict=True):
            canvas.text((x, y), words, ha="right")
        lines = list(stream_table.lines_of(balance, quantity))
        for number, (name, *figures) in enumerate(lines):
            if number in (0, len(lines) - 1):
                canvas.rule((left, y + _LINE / 2), (left + _BALANCES, y + _LINE / 2))
            y += _LINE
            canvas.text((left, y), name, 27, ha="left")
            for x, text in zip(places, figures, strict=True):
                if text:
                    canvas.text((x, y), text, _FIGURE - 0.5, ha="right")
        y += 1.6 * _LINE
    return y - 0.6 * _LINE
