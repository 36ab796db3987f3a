"""Ticks whose labels do not run into each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import Locator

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
    """Of a horizontal axis: another locator's ticks, or every second or third of them."""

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
