"""The symbols of a flow sheet. Lengths are in units of about a letter's width, and y runs down."""

import itertools
import math
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyBboxPatch, Polygon
from matplotlib.patheffects import Normal, Stroke

from moorc.cycles.topology import DOWN, LEFT, RIGHT
from moorc.process import circuits
from moorc.process.equipment import FAN, VESSEL, Item
from moorc.process.process import Process
from moorc.report.display.labels import amount
from moorc.report.display.style import GREY, INK, literal
from moorc.units import HEAT, KILOWATT

Place = tuple[float, float]
_COLOURS = {
    circuits.CYCLE: "#007A59",
    circuits.LOOP: "#C98500",
    circuits.COOLANT: "#0072B2",
    circuits.SINK: "#3E8FC0",
    circuits.SOLD: "#882255",
}
_OF_SOURCES = ("#C23B00", "#661100", "#AA4499")  # in turn
HALF_WIDTH, HALF_HEIGHT = 11.0, 4.5  # of an exchanger
PORT, SIDE_PORT = 5.0, 2.5  # from its middle
HALF_TURBINE, RADIUS = 5.0, 2.4
LETTER = 1.8  # the size of the font
DIGITS = 4  # of duties and powers, so that their sums can be checked
_LINE_WIDTH, _ROOM_OF_A_LABEL = 0.3, 18.5
_FILL = "#F4F4F4"
_TEXT: dict[str, Any] = {"size": LETTER, "ha": "center", "va": "center_baseline", "color": INK}


class Canvas:
    def __init__(self, ax: Axes, process: Process) -> None:
        self._ax, self.process, self.items = ax, process, process.equipment
        self._corners: list[Place] = []
        sources = zip(process.plant.settings.circuits, itertools.cycle(_OF_SOURCES))
        self._colours = _COLOURS | dict(sources)

    @property
    def extent(self) -> tuple[Place, Place]:
        """The upper left and the lower right corner of all that is drawn."""
        corners = np.array(self._corners)
        return tuple(corners.min(axis=0)), tuple(corners.max(axis=0))

    def pipe(self, circuit: str, *places: Place, has_arrow: bool = True) -> None:
        """Draw a pipe. It goes over earlier ones with a gap, so that a crossing is no junction."""
        colour = self._colours[circuit]
        self._line(places, color=colour, linewidth=_LINE_WIDTH, gid="pipe")
        if has_arrow:
            way = np.sign(np.subtract(places[-1], places[-2]))
            self._triangle(np.subtract(places[-1], 0.9 * way), way, 0.9, facecolor=colour, lw=0)

    def shaft(self, *places: Place) -> None:
        self._line(places, color=GREY, linewidth=0.2, linestyle=(0, (4, 2)))

    def rule(self, *places: Place) -> None:
        self._line(places, color=GREY, linewidth=0.1)

    def _line(self, places: Sequence[Place], **style: Any) -> None:
        self._corners += places
        self._ax.add_line(Line2D(*zip(*places, strict=True), solid_capstyle="butt", **style))

    def junction(self, place: Place, circuit: str = circuits.CYCLE) -> None:
        self._ax.add_patch(Circle(place, 0.75, color=self._colours[circuit], lw=0, zorder=3))

    def exchanger(self, key: str, place: Place) -> None:
        """A box; for an open feed heater, one with round ends."""
        (x, y), item = place, self.items[key]
        corner = (x - HALF_WIDTH, y - HALF_HEIGHT)
        self._corners += [corner, (x + HALF_WIDTH, y + HALF_HEIGHT)]
        corners = f"round,pad=0,rounding_size={HALF_HEIGHT if item.letter == VESSEL else 1e-3}"
        self._symbol(FancyBboxPatch(corner, 2 * HALF_WIDTH, 2 * HALF_HEIGHT, boxstyle=corners))
        lines = (item.tag, item.name, _amount(item))
        for offset, line in zip((-2.5, 0, 2.5), lines, strict=True):
            weight = "bold" if line == item.tag else "normal"
            self.text((x, y + offset), line, room=2 * HALF_WIDTH - 1, weight=weight)

    def turbine(self, key: str, place: Place) -> None:
        corners = np.array([(-1, -0.5), (1, -1), (1, 1), (-1, 0.5)]) * HALF_TURBINE
        self._symbol(Polygon(corners + place))
        self._label(self.items[key], place, DOWN, HALF_TURBINE)

    def generator(self, place: Place) -> None:
        self._symbol(Circle(place, RADIUS + 0.4))
        self.text(place, "G", weight="bold")
        self._label(self.items["generator"], place, RIGHT, RADIUS + 0.4)

    def mover(self, key: str, place: Place, way: Place, side: Place) -> None:
        """A pump or a fan, if the plant has it, with its label at one side."""
        if not (item := self.items.get(key)):
            return
        self._symbol(Circle(place, RADIUS))
        if item.letter == FAN:
            for blade in (np.array(way[::-1]), -np.array(way[::-1])):
                self._triangle(place + 1.0 * blade, -blade, 1.0, facecolor=INK, lw=0)
        else:
            self._triangle(np.add(place, 0.3 * np.array(way)), way, 1.4, facecolor=INK, lw=0)
        self._label(item, place, side, RADIUS)

    def _symbol(self, patch: Any) -> None:
        patch.set(facecolor=_FILL, edgecolor=INK, linewidth=0.2, zorder=3)
        self._ax.add_patch(patch)

    def _triangle(self, middle: Any, way: Any, size: float, **style: Any) -> None:
        along, across = size * np.array(way), 0.75 * size * np.array(way)[::-1]
        corners = [middle + along, middle - along + across, middle - along - across]
        self._ax.add_patch(Polygon(corners, zorder=4, **style))

    def _label(self, item: Item, place: Place, side: Place, distance: float) -> None:
        self.beside(place, side, [f"{item.tag} {item.name}", _amount(item)], distance + 1)

    def beside(self, place: Place, side: Place, lines: list[str], distance: float = 1.0) -> None:
        pitch = 1.3 * LETTER
        x = place[0] + side[0] * distance
        middle = place[1] + side[1] * (distance + pitch * len(lines) / 2)
        align = "right" if side == LEFT else "left" if side == RIGHT else "center"
        for number, line in enumerate(lines):
            y = middle + pitch * (number - (len(lines) - 1) / 2)
            self.text((x, y), line, room=_ROOM_OF_A_LABEL, ha=align)

    def state(self, place: Place, *keys: str) -> None:
        """The numbers of the streams that have these keys, if the plant has any."""
        if streams := self.process.streams_at(*keys):
            self.number(place, [each.number for each in streams], streams[0].circuit)

    def number(self, place: Place, numbers: list[int], circuit: str) -> None:
        frame = {"boxstyle": "round,pad=0.22,rounding_size=0.6", "fc": "white"}
        words = ", ".join(map(str, numbers))
        self.text(place, words, 9, size=0.92 * LETTER, bbox=frame | {"ec": self._colours[circuit]})

    def text(self, place: Place, words: str, room: float = math.inf, **style: Any) -> None:
        """Write one line of text, which gets smaller if it lacks room."""
        style = _TEXT | style
        width = width_of(words) * style["size"] / LETTER
        style["size"] *= min(room / max(width, 1), 1)
        width = min(width, room)
        left = place[0] - width * {"left": 0, "center": 0.5, "right": 1}[style["ha"]]
        self._corners += [(left, place[1] - LETTER), (left + width, place[1] + LETTER)]
        self._ax.text(*place, literal(words), zorder=5, **style)

    def scale_to(self, points_in_a_unit: float) -> None:
        """Fonts and lines were given in units, and Matplotlib wants points."""
        for text in self._ax.texts:
            text.set_fontsize(float(text.get_fontsize()) * points_in_a_unit)
            if frame := text.get_bbox_patch():
                frame.set_linewidth(0.2 * points_in_a_unit)
        strokes: list[Any] = [*self._ax.lines, *self._ax.patches]
        for each in strokes:
            each.set_linewidth(each.get_linewidth() * points_in_a_unit)
            each.set_clip_on(False)
            if each.get_gid() == "pipe":
                gap = Stroke(linewidth=1.6 * points_in_a_unit, foreground="white")
                each.set(path_effects=[gap, Normal()], gid=None)


def width_of(words: str) -> float:
    """Roughly, and rather too much: the font is chosen only when the sheet is saved."""

    def of(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW%@…":
            return 1.0
        return 0.72 if letter.isupper() else 0.36 if letter in " ,.:;'()-fijlrt" else 0.63

    return LETTER * sum(map(of, words))


def _amount(item: Item) -> str:
    return amount(round(item.amount, DIGITS), HEAT if item.has_duty else KILOWATT, DIGITS)
