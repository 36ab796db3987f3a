"""What all plots share: colours, marks, ticks, and text that is never read as a formula."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import Locator

from moorc.errors import InputError
from moorc.files.spelling import harmless

_DIGIT, _BETWEEN = 0.64, 1.2  # widths, in sizes of the font
_NARROWEST = 0.004  # of an axis's values. A narrower one would show rounding, with long labels


def tick_label(value: float, _: Any = None) -> str:
    return f"{value:,.10g}".replace("-", "−")


def widen(axis: Any) -> None:
    """An axis over nearly equal values."""
    low, high = axis.get_view_interval()
    middle = (low + high) / 2
    if 0 < high - low < _NARROWEST * abs(middle):
        half = _NARROWEST * abs(middle) / 2
        axis.axes.set(**{f"{axis.axis_name}lim": (middle - half, middle + half)})


class Thinned(Locator):
    """The ticks of a horizontal axis: another locator's, or every second or third if the labels lack room."""

    def __init__(self, dense: Locator, size: float) -> None:
        self._dense, self._size = dense, size

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        ticks = np.array([each for each in self._dense() if low <= each <= high])
        in_pixels = axis.axes.get_xaxis_transform().transform(np.c_[ticks, 0 * ticks])[:, 0]
        places = in_pixels * 72 / axis.figure.dpi
        widths = np.array([_DIGIT * self._size * len(tick_label(each)) for each in ticks])
        for stride in range(1, len(ticks)):
            # The roundest are kept: zero, or else those with the shortest labels.
            kept = min(
                (slice(first, None, stride) for first in range(stride)),
                key=lambda each: (0 not in ticks[each], widths[each].mean()),
            )
            needed = (widths[kept][1:] + widths[kept][:-1]) / 2 + _BETWEEN * self._size
            if (abs(np.diff(places[kept])) >= needed).all():
                return list(ticks[kept])
        return list(ticks[:1])

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        return self._dense.nonsingular(v0, v1)


class Look(NamedTuple):
    colour: str
    marker: str


# Okabe and Ito's palette and one of Tol's, which colour-blind readers can tell apart. The further ones
# rely on their shapes, as all do in grey.
CLEAREST = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#661100")
LOOKS = tuple(
    map(Look, (*CLEAREST, "#332288", "#999933", "#882255", "#117733", "#444444"), "osD^vP<>Xphd")
)
REST = Look("#B4B4B4", ".")
INK, GREY, PALE = "#1A1A1A", "#6B6B6B", "#E4E4E4"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
SOLD: dict[str, Any] = {"color": "#882255", "linewidth": 2, "linestyle": (0, (5, 1))}  # heat
STAR: dict[str, Any] = {
    "marker": "*",
    "ms": 14,
    "mfc": "#F0E442",
    "mec": INK,
    "linestyle": "",
    "zorder": 5,
}
RING: dict[str, Any] = STAR | {"marker": "o", "ms": 11, "mfc": "none", "mew": 1.6}


def literal(text: object, width: int = 0) -> str:
    """Matplotlib would read what lies between two dollar signs as mathematics."""
    shown = harmless(str(text)).replace(" %", "\N{NO-BREAK SPACE}%")
    if width:  # a temperature stays with its unit, and a unit in one piece
        shown = textwrap.fill(
            shown.replace(" °", "\0°").replace("(t ", "(t\0"), width, max_lines=3, placeholder=" …"
        )
        shown = shown.replace("\0", " ")
    return shown.replace("$", r"\$")


def name_ticks(axis: Any, names: Iterable[object], stride: int = 1) -> None:
    labels = [literal(name) for name in names]
    axis.set_ticks(range(0, stride * len(labels), stride), labels)
    axis.grid(False)


def swatch(label: object, **style: Any) -> Line2D:
    style.setdefault("linestyle", "")
    return Line2D([], [], label=str(label), **style)


class NothingToPlotError(InputError):
    """A run lacks what a plot shows."""
