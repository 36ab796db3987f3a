"""The flow sheet's numbers of the states, on a diagram of temperature against entropy."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from moorc.kernels.records import Floats
from moorc.process.circuits import CYCLE
from moorc.process.process import Process
from moorc.units import CELSIUS, ENTROPY

# All in points.
_TOGETHER = 7.0  # nearer states share a label
_SIZE, _LETTER, _DISTANCES = 8.5, 5.2, (5.0, 13.0)
_SHARE_OF_THE_WIDTH = 0.8  # that the axes keep beside their legend
_DIRECTIONS = [(math.cos(each), math.sin(each)) for each in np.radians(range(0, 360, 45))]


def number_states(ax: Axes, process: Process, colour: str) -> None:
    """Each label goes where it covers no other, and the least of the lines."""
    streams = [each for each in process.streams if each.circuit == CYCLE]
    states = np.array(
        [
            (ENTROPY.shown(each.point.entropy), CELSIUS.shown(each.point.temperature))
            for each in streams
        ]
    )
    places = _in_points(ax, states)
    ink = np.concatenate([_dotted(_in_points(ax, line.get_xydata())) for line in ax.lines])
    ax.scatter(states[:, 0], states[:, 1], s=16, color=colour, zorder=4)
    groups: dict[int, list[str]] = {}
    for index, place in enumerate(places):
        near = (first for first in groups if math.dist(places[first], place) < _TOGETHER)
        groups.setdefault(next(near, index), []).append(str(streams[index].number))
    taken: list[Bbox] = []
    for index, numbers in groups.items():
        words = ", ".join(numbers)
        box = min(_boxes(places[index], words), key=lambda each: _cover(each, taken, ink))
        taken.append(box.padded(2))
        offset = tuple(box.get_points().mean(axis=0) - places[index])
        style: dict[str, Any] = {"ha": "center", "va": "center", "size": _SIZE, "weight": "bold"}
        ax.annotate(words, tuple(states[index]), offset, textcoords="offset points", **style)


def _in_points(ax: Axes, values: Any) -> Floats:
    """Roughly: the figure has not been laid out yet."""
    size = np.array(ax.bbox.size) * 72 / ax.figure.dpi * [_SHARE_OF_THE_WIDTH, 1]
    return np.asarray((values - ax.viewLim.min) / ax.viewLim.size * size)


def _dotted(line: Floats) -> Floats:
    """Points along a line, about one point apart."""
    line = line[np.isfinite(line).all(axis=1)]
    along = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
    return np.column_stack([np.interp(np.arange(along[-1] + 1), along, each) for each in line.T])


def _boxes(place: Floats, words: str) -> list[Bbox]:
    half = np.array([_LETTER * len(words), _SIZE]) / 2
    middles = (place + (half + distance) * way for distance in _DISTANCES for way in _DIRECTIONS)
    return [Bbox([middle - half, middle + half]) for middle in middles]


def _cover(box: Bbox, taken: list[Bbox], ink: Floats) -> tuple[int, int]:
    return box.count_overlaps(taken), box.padded(1).count_contains(ink)
