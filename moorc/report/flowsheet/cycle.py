"""The working fluid's way through a flow sheet.

The heaters stand in a column at x = 0, the hottest on top, and a layout's `drawing` places its other parts.
A pipe leaves each part straight, and takes one or two corners to the next. The exhaust runs down past the
recuperator to the condenser.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moorc.cycles import records
from moorc.cycles.topology import (
    DOWN,
    FEED,
    LEFT,
    RIGHT,
    TOP,
    UP,
    Heater,
    Junction,
    Part,
    Pump,
    Recuperator,
    Turbine,
    Vessel,
)
from moorc.process.circuits import CYCLE
from moorc.process.exchangers import Service, in_exchanger
from moorc.process.streams import EVAPORATORS, after
from moorc.report.flowsheet.canvas import (
    HALF_HEIGHT,
    HALF_TURBINE,
    HALF_WIDTH,
    PORT,
    RADIUS,
    SIDE_PORT,
    Canvas,
    Place,
)

ROW = 16.0  # from one exchanger to the next below it
BELOW_A_COLUMN = 10.0  # from its last exchanger to a pipe
_EXHAUST = 76.0  # along x
_SHAFT = -11.0  # along y
_STRAIGHT, _U_TURN = BELOW_A_COLUMN - HALF_HEIGHT, 6.5  # from a port to a corner
_SIDE_BY_SIDE = 1.05  # units whose shares of the flow add up to less are in parallel throughout
_HEADER = 2.8  # from such units to their common pipes
_ROOM_FOR_A_NUMBER = 9.0  # the length of a pipe that has it


class Port(NamedTuple):
    place: Place
    way: Place | None  # in which the fluid flows there. A junction has none


def stack(canvas: Canvas, services: list[Service], x: float) -> dict[str, float]:
    """Draw a column of exchangers, and return the y of each."""
    rows = {each.name: ROW * number for number, each in enumerate(services, 1)}
    for name, y in rows.items():
        canvas.exchanger(name, (x, y))
    return rows


def link(
    canvas: Canvas, circuit: str, rows: dict[str, float], x: float, ends: tuple[Port, Port]
) -> None:
    """Pipe the units of one exchanger between its inlet and its outlet: in turn, or side by side."""
    shares = [canvas.process.services[name].unit.flow_share for name in rows]
    has_room = circuit != CYCLE or len(canvas.process.plant.layout.parts_of(Heater)) == 1
    if len(rows) == 1 or sum(shares) > _SIDE_BY_SIDE or not has_room:
        for (_, top), (lower, bottom) in itertools.pairwise(rows.items()):
            canvas.pipe(circuit, (x + PORT, bottom - HALF_HEIGHT), (x + PORT, top + HALF_HEIGHT))
            canvas.state((x + PORT, top + 8.6), after(canvas.process.services[lower], circuit))
        return
    (inlet, into), (outlet, out_of) = ends
    assert into
    assert out_of
    edge, levels = x + HALF_WIDTH, list(rows.values())
    fork, join = _moved(inlet, into, -_HEADER), _moved(outlet, out_of, _HEADER * (1 + out_of[0]))
    for y in levels[1:]:
        header = edge + 2 * _HEADER
        corners = [(edge, y - SIDE_PORT), (header, y - SIDE_PORT), (header, join[1]), join]
        canvas.pipe(circuit, *dict.fromkeys(corners))
    for y in levels[:-1]:
        header = edge + _HEADER
        corners = [fork, (header, fork[1]), (header, y + SIDE_PORT), (edge, y + SIDE_PORT)]
        canvas.pipe(circuit, *dict.fromkeys(corners))
    for place in (fork, join):
        canvas.junction(place, circuit)


class CycleDrawing:
    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._plant = canvas, canvas.process.plant
        self._layout = layout = self._plant.layout
        self.heaters = list(in_exchanger(canvas.process.services, *EVAPORATORS))
        self.rows = stack(canvas, self.heaters, 0.0)
        self._parts = [part for part in self._plant.parts if part in layout.parts]
        self._recuperators = [part for part in self._parts if isinstance(part, Recuperator)]
        last = max(self.rows.values())
        self._recuperator_row = last + (23 if len(self._recuperators) > 1 else 19)
        row = self._recuperator_row + 21 if self._recuperators else last + 19
        self.condenser: Place = (_EXHAUST + PORT, row)

    def draw(self) -> None:
        for part in self._parts:
            self._draw_symbol(part)
        condensate = Port((_EXHAUST, self.condenser[1] + HALF_HEIGHT), DOWN)
        self._draw_pipes(records.PUMP_INLET, condensate)
        for part in self._parts:
            for outlet in part.outlets:
                self._draw_pipes(outlet, self._outlet(part))
        turbines = [self._place(part) for part in self._parts if isinstance(part, Turbine)]
        self._draw_generator(sorted(turbines))
        self._draw_exhaust()

    def _rows_of(self, heater: Heater) -> list[float]:
        """Return the rows of a heater's units, from the top."""
        return [
            self.rows[each.name] for each in self.heaters if each.place.exchanger == heater.slot
        ]

    def _place(self, part: Part) -> Place:
        at, rows = self._layout.drawing[part.name], {TOP: 0.0, FEED: self.condenser[1] + 2}
        if isinstance(part, Recuperator):
            return at.x, self._recuperator_row
        for heater in (each for each in self._parts if isinstance(each, Heater)):
            first, last = min(self._rows_of(heater)), max(self._rows_of(heater))
            rows[f"{heater.name} outlet"] = 0.0 if first == ROW else first - SIDE_PORT
            rows[f"{heater.name} inlet"] = last + SIDE_PORT
        return at.x, rows[at.row] + at.down

    def _draw_symbol(self, part: Part) -> None:
        canvas = self._canvas
        if isinstance(part, Heater):
            return
        x, y = place = self._place(part)
        if isinstance(part, Turbine):
            canvas.turbine(part.name, place)
        elif isinstance(part, Pump):
            way = self._layout.drawing[part.name].way
            canvas.mover(part.name, place, way, DOWN if way[0] else RIGHT)
        elif isinstance(part, Recuperator | Vessel):
            canvas.exchanger(part.name, (x + PORT, y) if isinstance(part, Recuperator) else place)
        else:
            canvas.junction(place)

    def _in_line(self, part: Part, side: int) -> Port:
        """The inlet, at side -1, or the outlet of a part that the fluid passes straight."""
        way, reach = self._layout.drawing[part.name].way, RADIUS
        if isinstance(part, Turbine | Recuperator):
            way, reach = (RIGHT, HALF_TURBINE) if isinstance(part, Turbine) else (UP, HALF_HEIGHT)
        return Port(_moved(self._place(part), way, side * reach), way)

    def _outlet(self, part: Part) -> Port:
        if isinstance(part, Heater):
            row = min(self._rows_of(part))
            feeds_a_heater = any(
                isinstance(each, Heater) for each in self._layout.takers_of(part.outlet)
            )
            if row == ROW or feeds_a_heater:
                return Port((PORT, row - HALF_HEIGHT), UP)
            return Port((HALF_WIDTH, row - SIDE_PORT), RIGHT)
        if isinstance(part, Vessel):
            return Port(_moved(self._place(part), LEFT, HALF_WIDTH), LEFT)
        return (
            Port(self._place(part), None) if isinstance(part, Junction) else self._in_line(part, 1)
        )

    def _inlet(self, part: Part, start: Place) -> Port:
        """Return the part's inlet port that suits a pipe from `start`."""
        if isinstance(part, Heater):
            row = max(self._rows_of(part))
            if start[1] > row + HALF_HEIGHT and (
                row == max(self.rows.values()) or start[0] == PORT
            ):
                return Port((PORT, row + HALF_HEIGHT), UP)
            return Port((HALF_WIDTH, row + SIDE_PORT), LEFT)
        if isinstance(part, Vessel):
            way = UP if start[1] > self._place(part)[1] else DOWN
            return Port(_moved(self._place(part), way, -HALF_HEIGHT), way)
        return (
            Port(self._place(part), None) if isinstance(part, Junction) else self._in_line(part, -1)
        )

    def _takers(self, state: int) -> Iterator[Part]:
        """The parts that a state flows to. It passes through those that do nothing in this plant."""
        for part in self._layout.takers_of(state):
            if part in self._parts:
                yield part
            elif isinstance(part, Recuperator | Junction):
                for outlet in filter(self._plant.flow_at, part.outlets):
                    yield from self._takers(outlet)

    def _draw_pipes(self, state: int, start: Port) -> None:
        inlets = {part: self._inlet(part, start.place) for part in self._takers(state)}
        paths = [_route(start, inlet) for inlet in inlets.values()]
        for path in paths:
            self._canvas.pipe(CYCLE, *path)
        for part, inlet in inlets.items():
            if isinstance(part, Heater):
                rows = {
                    each.name: self.rows[each.name]
                    for each in self.heaters
                    if each.place.exchanger == part.slot
                }
                link(self._canvas, CYCLE, rows, 0.0, (inlet, self._outlet(part)))
        for first, second in itertools.combinations(paths, 2):
            self._canvas.junction(_fork(first, second))
        if paths:
            path = min(paths, key=len)
            # Just above a recuperator, the exhaust may cross.
            is_crowded = start.place[1] == self._recuperator_row - HALF_HEIGHT and len(path) > 2
            self._number(state, path[1:] if is_crowded else path)

    def _number(self, state: int, path: list[Place]) -> None:
        """Put a state's number on the first stretch of its pipe that has room, or else on the longest."""
        start, end = max(
            itertools.pairwise(path), key=lambda each: min(math.dist(*each), _ROOM_FOR_A_NUMBER)
        )
        way = np.subtract(end, start) / math.dist(start, end)
        place = _moved(start, tuple(way), min(_STRAIGHT, 0.5 * math.dist(start, end)))
        self._canvas.state(place, self._layout.every_station[state].name)

    def _draw_generator(self, turbines: list[Place]) -> None:
        place = (turbines[-1][0] + 14, _SHAFT)
        self._canvas.shaft((turbines[0][0], _SHAFT), place)
        for x, y in turbines:
            self._canvas.shaft((x, y), (x, _SHAFT))
        self._canvas.generator(place)

    def _draw_exhaust(self) -> None:
        canvas, row = self._canvas, self._recuperator_row
        turbines = [each for each in self._layout.exhausting if each in self._parts]
        top = max(self._place(each)[1] for each in turbines)
        for turbine in turbines:
            start = self._outlet(turbine).place
            path = [start, (_EXHAUST, start[1])]
            canvas.pipe(CYCLE, *path, (_EXHAUST, top), has_arrow=False)
            self._number(turbine.outlet, path)
        if len(turbines) > 1:
            canvas.junction((_EXHAUST, top))
            self._number(records.EXHAUST, [(_EXHAUST, top), (_EXHAUST, row)])
        inlet, corner = (
            (_EXHAUST, self.condenser[1] - HALF_HEIGHT),
            [(_EXHAUST - 1, top), (_EXHAUST, top)],
        )
        if not self._recuperators:
            canvas.pipe(CYCLE, *corner, inlet)
        columns = sorted(self._place(each)[0] + 2 * PORT for each in self._recuperators)
        for x in columns:
            canvas.pipe(CYCLE, *corner, (_EXHAUST, row - 9), (x, row - 9), (x, row - HALF_HEIGHT))
            canvas.pipe(CYCLE, (x, row + HALF_HEIGHT), (x, row + 9), (_EXHAUST, row + 9), inlet)
        for place in itertools.product(columns[1:], (row - 9, row + 9)):
            canvas.junction(place)
        canvas.state((_EXHAUST - 8, row + 9), "condenser inlet")
        canvas.exchanger("condenser", self.condenser)


def _moved(place: Place, way: Place, distance: float) -> Place:
    return place[0] + distance * way[0], place[1] + distance * way[1]


def _route(start: Port, end: Port) -> list[Place]:
    """Return the corners of a pipe, with its ends."""
    first, last = start.place, end.place
    # The axis along which it leaves. From a junction, it turns once.
    axis = int(bool(start.way[1])) if start.way else int(bool(end.way and end.way[0]))
    is_in_line = math.isclose(first[1 - axis], last[1 - axis], abs_tol=1e-9)
    if start.way and end.way and end.way[axis] and not is_in_line:
        farthest = max(start.way[axis] * first[axis], start.way[axis] * last[axis])
        track = start.way[axis] * (farthest + _U_TURN)
        if start.way == end.way:
            track = last[axis] - _STRAIGHT * end.way[axis]
    else:
        track = last[axis]
    corners = [(each[0], track) if axis else (track, each[1]) for each in (first, last)]
    return list(dict.fromkeys([first, *corners, last]))


def _fork(first: list[Place], second: list[Place]) -> Place:
    """Return where two pipes that start together part."""
    shared = sum(
        1
        for _ in itertools.takewhile(
            lambda pair: pair[0] == pair[1], zip(first, second, strict=False)
        )
    )
    return min(
        first[shared], second[shared], key=lambda corner: math.dist(corner, first[shared - 1])
    )
