"""The working fluid's way through a flow sheet.

The heaters stand in a column at x = 0, the hottest on top. Turbines are to their right, and the
exhaust runs down past the recuperator to the condenser. The feed pumps send the liquid up again.
"""

import itertools

from moorc.cycles import records
from moorc.process.circuits import CYCLE
from moorc.process.cycle_streams import after
from moorc.process.exchangers import Service, in_exchanger
from moorc.process.site_streams import EVAPORATORS
from moorc.report.flowsheet.canvas import (
    DOWN,
    HALF_HEIGHT,
    HALF_TURBINE,
    HALF_WIDTH,
    PORT,
    RIGHT,
    SIDE_PORT,
    UP,
    Canvas,
    Place,
)

ROW = 16.0  # from one exchanger to the next below it
BELOW_A_COLUMN = 10.0  # from its last exchanger to a pipe
# Along x:
_FIRST_TURBINE, _SECOND_TURBINE, _EXHAUST = 28.0, 62.0, 76.0
_MAIN_FEED, _LOW_FEED = 47.0, 21.0
_BOOSTED_FEED, _LOW_VAPOUR = 33.0, 44.0  # in series
_BESIDE_THE_HEATERS = 17.0
_SHAFT = -11.0  # along y


def stack(canvas: Canvas, services: list[Service], x: float) -> dict[str, float]:
    """Draw a column of exchangers, and return the y of each."""
    rows = {each.name: ROW * number for number, each in enumerate(services, 1)}
    for name, y in rows.items():
        canvas.exchanger(name, (x, y))
    return rows


class CycleDrawing:
    def __init__(self, canvas: Canvas) -> None:
        self._canvas, services = canvas, canvas.process.services
        self.heaters = list(in_exchanger(services, *EVAPORATORS))
        self.rows = stack(canvas, self.heaters, 0.0)
        self._last = max(self.rows.values())
        self._high, self._low, self._common = (
            list(in_exchanger(services, index)) for index in EVAPORATORS
        )
        self._is_in_series = canvas.process.plant.design.cycle.layout == records.DUAL_PRESSURE
        self._recuperators = [name for name in services if name.endswith("recuperator")]
        self._recuperator_row = self._last + (23 if len(self._recuperators) > 1 else 19)
        row = self._recuperator_row + 21 if self._recuperators else self._last + 19
        self.condenser: Place = (_EXHAUST + PORT, row)

    def draw(self) -> None:
        for level in (self._high, self._low, self._common):
            for upper, lower in itertools.pairwise(level):
                self._rise(lower, upper)
                self._canvas.state((PORT, self.rows[upper.name] + 8.6), after(lower, CYCLE))
        if self._is_in_series:
            exhaust = self._in_series()
        elif self._high and self._low:
            exhaust = self._in_parallel()
        else:
            exhaust = self._one_level("" if self._high else "low_")
        self._exhaust(exhaust)

    def _rise(self, lower: Service, upper: Service) -> None:
        start, end = self.rows[lower.name] - HALF_HEIGHT, self.rows[upper.name] + HALF_HEIGHT
        self._canvas.pipe(CYCLE, (PORT, start), (PORT, end))

    def _one_level(self, prefix: str) -> float:
        """Return the y at which the exhaust begins to run down."""
        self._first_turbine(
            f"{prefix}turbine", "low evaporator outlet" if prefix else "turbine inlet"
        )
        self._turbine_outlet(_FIRST_TURBINE, 0.0, f"{prefix}turbine")
        self._generator([(_FIRST_TURBINE, 0.0)])
        self._feed(prefix, _MAIN_FEED, f"{prefix}recuperator", self._into_the_bottom(_MAIN_FEED))
        return 0.0

    def _in_parallel(self) -> float:
        canvas, row = self._canvas, self.rows[self._low[0].name] - SIDE_PORT
        self._first_turbine("turbine", "turbine inlet")
        self._turbine_outlet(_FIRST_TURBINE, 0.0, "turbine")
        canvas.pipe(CYCLE, (_EXHAUST - 1, 0.0), (_EXHAUST, 0.0), (_EXHAUST, row), has_arrow=False)
        canvas.pipe(CYCLE, (HALF_WIDTH, row), (_SECOND_TURBINE - HALF_TURBINE, row))
        canvas.state((_BESIDE_THE_HEATERS, row), "low evaporator outlet")
        canvas.turbine("low_turbine", (_SECOND_TURBINE, row))
        self._turbine_outlet(_SECOND_TURBINE, row, "low_turbine")
        canvas.junction((_EXHAUST, row))
        canvas.state((_EXHAUST, row + 6), "exhaust")
        self._generator([(_FIRST_TURBINE, 0.0), (_SECOND_TURBINE, row)])
        self._feed("low_", _LOW_FEED, "low_recuperator", self._into_the_bottom(_LOW_FEED))
        inlet = self.rows[self._high[-1].name] + SIDE_PORT
        self._feed("", _MAIN_FEED, "recuperator", [(_MAIN_FEED, inlet), (HALF_WIDTH, inlet)])
        canvas.junction((_MAIN_FEED, self.condenser[1] + 11))
        return row

    def _in_series(self) -> float:
        canvas, drum = self._canvas, self.rows[self._common[0].name] - 8.4
        self._feed("low_", _MAIN_FEED, "recuperator", self._into_the_bottom(_MAIN_FEED))
        if self._low:
            self._rise(self._common[0], self._low[-1])
        else:
            canvas.pipe(CYCLE, (PORT, drum + 3.9), (PORT, drum), has_arrow=False)
        if not self._high:
            canvas.state((PORT, drum + 1), "low evaporator inlet")
            self._first_turbine("low_turbine", "low evaporator outlet")
            self._turbine_outlet(_FIRST_TURBINE, 0.0, "low_turbine")
            self._generator([(_FIRST_TURBINE, 0.0)])
            return 0.0
        inlet = self.rows[self._high[-1].name] + SIDE_PORT
        path = [(PORT, drum), (_BOOSTED_FEED, drum), (_BOOSTED_FEED, inlet), (HALF_WIDTH, inlet)]
        canvas.pipe(CYCLE, *path)
        canvas.state((PORT, drum), "low evaporator inlet")
        canvas.mover("pump", (22.0, drum), RIGHT, DOWN)
        canvas.state((28.5, inlet), "pump outlet")
        self._first_turbine("turbine", "turbine inlet")
        start, end = _FIRST_TURBINE + HALF_TURBINE, _SECOND_TURBINE - HALF_TURBINE
        canvas.pipe(CYCLE, (start, 0.0), (end, 0.0))
        canvas.state((start + 5, 0.0), "turbine outlet")
        if self._low:
            row = self.rows[self._low[0].name] - SIDE_PORT
            canvas.pipe(CYCLE, (HALF_WIDTH, row), (_LOW_VAPOUR, row), (_LOW_VAPOUR, 0.8))
            canvas.junction((_LOW_VAPOUR, 0.0))
            canvas.state((_BESIDE_THE_HEATERS, row), "low evaporator outlet")
            canvas.state((_LOW_VAPOUR + 6, 0.0), "low turbine inlet")
        canvas.turbine("low_turbine", (_SECOND_TURBINE, 0.0))
        self._turbine_outlet(_SECOND_TURBINE, 0.0, "low_turbine")
        self._generator([(_FIRST_TURBINE, 0.0), (_SECOND_TURBINE, 0.0)])
        return 0.0

    def _first_turbine(self, key: str, inlet: str) -> None:
        path = [(PORT, ROW - HALF_HEIGHT), (PORT, 0.0), (_FIRST_TURBINE - HALF_TURBINE, 0.0)]
        self._canvas.pipe(CYCLE, *path)
        self._canvas.state((13.0, 0.0), inlet)
        self._canvas.turbine(key, (_FIRST_TURBINE, 0.0))

    def _turbine_outlet(self, x: float, y: float, key: str) -> None:
        self._canvas.pipe(CYCLE, (x + HALF_TURBINE, y), (_EXHAUST, y), has_arrow=False)
        self._canvas.state((x + HALF_TURBINE + 4.5, y), f"{key.replace('_', ' ')} outlet")

    def _generator(self, turbines: list[Place]) -> None:
        place = (turbines[-1][0] + 14, _SHAFT)
        self._canvas.shaft((turbines[0][0], _SHAFT), place)
        for x, y in turbines:
            self._canvas.shaft((x, y), (x, _SHAFT))
        self._canvas.generator(place)

    def _into_the_bottom(self, x: float) -> list[Place]:
        y = self._last + BELOW_A_COLUMN
        return [(x, y), (PORT, y), (PORT, self._last + HALF_HEIGHT)]

    def _feed(self, prefix: str, x: float, recuperator: str, rest: list[Place]) -> None:
        """From the condensate's header, through a pump and any recuperator, and on along `rest`."""
        canvas, pump = self._canvas, self.condenser[1] + 2
        header = [(_EXHAUST, self.condenser[1] + HALF_HEIGHT), (_EXHAUST, pump + 9), (x, pump + 9)]
        if recuperator in self._recuperators:
            row = self._recuperator_row
            canvas.pipe(CYCLE, *header, (x, row + HALF_HEIGHT))
            canvas.exchanger(recuperator, (x + PORT, row))
            canvas.pipe(CYCLE, (x, row - HALF_HEIGHT), *rest)
            heated = "low evaporator inlet" if prefix else "evaporator inlet"
            place = ((x + rest[1][0]) / 2, rest[0][1])
            canvas.state(place, "preheater inlet" if self._is_in_series else heated)
        else:
            canvas.pipe(CYCLE, *header, *rest)
        canvas.mover(f"{prefix}pump", (x, pump), UP, RIGHT)
        canvas.state((x, pump - 6.5), f"{prefix.replace('_', ' ')}pump outlet")

    def _exhaust(self, start: float) -> None:
        canvas, row = self._canvas, self._recuperator_row
        inlet = (_EXHAUST, self.condenser[1] - HALF_HEIGHT)
        corner = [(_EXHAUST - 1, start), (_EXHAUST, start)]
        if not self._recuperators:
            canvas.pipe(CYCLE, *corner, inlet)
        for feed in (_MAIN_FEED, _LOW_FEED)[: len(self._recuperators)][::-1]:
            x = feed + 2 * PORT
            path = [*corner, (_EXHAUST, row - 9), (x, row - 9), (x, row - HALF_HEIGHT)]
            canvas.pipe(CYCLE, *path)
            canvas.pipe(CYCLE, (x, row + HALF_HEIGHT), (x, row + 9), (_EXHAUST, row + 9), inlet)
        if len(self._recuperators) > 1:
            for y in (row - 9, row + 9):
                canvas.junction((_MAIN_FEED + 2 * PORT, y))
        canvas.state((_EXHAUST - 8, row + 9), "condenser inlet")
        canvas.exchanger("condenser", self.condenser)
        canvas.state((_EXHAUST - 12, self.condenser[1] + 11), "pump inlet")
