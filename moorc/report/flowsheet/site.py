"""What stands around the cycle on a flow sheet: sources, loop and heat sale; and the cooling."""

import itertools
import textwrap

from moorc.cycles import records
from moorc.cycles.topology import DOWN, LEFT, RIGHT, UP
from moorc.process.circuits import (
    COOLANT,
    LOOP,
    SINK,
    SOLD,
    source_words,
)
from moorc.process.exchangers import Service, in_exchanger
from moorc.process.streams import after
from moorc.report.display.labels import amount, sentence
from moorc.report.flowsheet.canvas import HALF_HEIGHT, HALF_WIDTH, PORT, SIDE_PORT, Canvas, Place
from moorc.report.flowsheet.cycle import BELOW_A_COLUMN, ROW, CycleDrawing, Port, link, stack
from moorc.units import CELSIUS, HOURLY_VOLUME

_HEATERS = -46.0  # the x of a loop's
_DETOUR = 2.0  # past the units on other streams, for each source
_BETWEEN_UNUSED = 13.0


class _Column:
    """Exchangers above each other, which their hot streams pass on the way down."""

    def __init__(
        self, canvas: Canvas, units: list[Service], rows: dict[str, float], x: float
    ) -> None:
        self._canvas, self._units, self._rows, self._x = canvas, units, rows, x
        self._port, self._edge, self.last = x - PORT, x - HALF_WIDTH, max(rows.values())
        self._circuits = canvas.process.plant.settings.circuits

    def pass_through(self, circuit: str) -> list[float]:
        """Return the rows of its units."""
        units = [each for each in self._units if each.outside.circuit == circuit]
        for upper, lower in itertools.pairwise(units):
            start, end = self._rows[upper.name], self._rows[lower.name]
            if end - start == ROW:
                path = [(self._port, start + HALF_HEIGHT), (self._port, end - HALF_HEIGHT)]
                self._canvas.state((self._port, start + 7.4), after(upper, circuit))
            else:
                x = self._edge - _DETOUR * (1 + self._circuits.get(circuit, 0))
                start, end = start + SIDE_PORT, end - SIDE_PORT
                path = [(self._edge, start), (x, start), (x, end), (self._edge, end)]
            self._canvas.pipe(circuit, *path)
        return [self._rows[each.name] for each in units]

    def sources(self) -> None:
        unused = itertools.count()
        for circuit in self._circuits:
            if rows := self.pass_through(circuit):
                self._enter(circuit, rows[0])
                self._leave(circuit, rows[-1])
            else:
                self._unused(circuit, 6.0 - _BETWEEN_UNUSED * next(unused))

    def _unused(self, circuit: str, y: float) -> None:
        """A source that the cycle takes no heat from."""
        canvas, start = self._canvas, self._edge - 46
        sale = canvas.items.get("heat_sale")
        canvas.pipe(circuit, (start, y), (start + 36, y))
        canvas.beside((start, y), LEFT, self._names(circuit))
        canvas.mover(circuit, (start + 6, y), RIGHT, UP)
        canvas.state((start + 15, y), f"{circuit} inlet")
        canvas.state((start + 27, y), f"{circuit} {'to sale' if sale else 'outlet'}")
        canvas.beside((start + 21, y), DOWN, [f"only to {sale.tag}" if sale else "not used"], 2.5)

    def _is_induced(self, circuit: str) -> bool:
        return self._canvas.process.has_induced_draught(circuit)

    def _enter(self, circuit: str, row: float) -> None:
        canvas, has_mover = self._canvas, not self._is_induced(circuit)
        if row == ROW:
            start = (self._port, -8.0)
            canvas.pipe(circuit, start, (self._port, row - HALF_HEIGHT))
            canvas.state((self._port, 5.5), f"{circuit} inlet")
            canvas.beside(start, UP, self._names(circuit))
            if has_mover:
                canvas.mover(circuit, (self._port, -2.0), DOWN, LEFT)
            return
        y = row - SIDE_PORT
        canvas.pipe(circuit, (self._edge - 44, y), (self._edge, y))
        canvas.state((self._edge - 10, y), f"{circuit} inlet")
        canvas.beside((self._edge - 44, y), LEFT, self._names(circuit))
        if has_mover:
            canvas.mover(circuit, (self._edge - 38, y), RIGHT, UP)

    def _names(self, circuit: str) -> list[str]:
        process = self._canvas.process
        name = source_words(process.plant.settings, circuit)
        return [
            *_wrapped("Heat source" if name == "source" else sentence(name)),
            *_wrapped(process.fluid_in(circuit)),
        ]

    def _leave(self, circuit: str, row: float) -> None:
        canvas, sale = self._canvas, self._canvas.items.get("heat_sale")
        if row < self.last:
            y = row + SIDE_PORT
            canvas.pipe(circuit, (self._edge, y), (self._edge - 26, y))
            canvas.state((self._edge - 10, y), f"{circuit} {'to sale' if sale else 'outlet'}")
            if sale:
                canvas.beside((self._edge - 26, y), LEFT, [f"to {sale.tag}"])
            if self._is_induced(circuit):
                canvas.mover(circuit, (self._edge - 19, y), LEFT, DOWN)
            return
        outlets = [f"{circuit} outlet"]
        if sale:
            canvas.pipe(
                circuit, (self._port, row + HALF_HEIGHT), (self._port, row + 23 - HALF_HEIGHT)
            )
            canvas.state((self._port, row + 11), f"{circuit} to sale")
            row, outlets = row + 23, [f"{each} outlet" for each in self._circuits]
            self._sale(row)
        length = 23 if self._is_induced(circuit) else 16
        canvas.pipe(circuit, (self._port, row + HALF_HEIGHT), (self._port, row + length))
        canvas.state((self._port, row + 9.5), *outlets)
        if self._is_induced(circuit):
            canvas.mover(circuit, (self._port, row + 16), DOWN, LEFT)

    def _sale(self, row: float) -> None:
        canvas, end = self._canvas, self._edge - 14
        canvas.exchanger("heat_sale", (self._x, row))
        canvas.pipe(SOLD, (self._edge, row - SIDE_PORT), (end, row - SIDE_PORT))
        canvas.pipe(SOLD, (end, row + SIDE_PORT), (self._edge, row + SIDE_PORT))
        canvas.state((end + 7, row - SIDE_PORT), "sold supply")
        canvas.state((end + 7, row + SIDE_PORT), "sold return")
        canvas.beside((end, row), LEFT, ["Heat", "customer"])


def _wrapped(words: str) -> list[str]:
    return textwrap.wrap(words, 20, max_lines=2, placeholder=" …")


def draw_hot_side(canvas: Canvas, cycle: CycleDrawing) -> None:
    evaporators = _Column(canvas, cycle.heaters, cycle.rows, 0.0)
    units = list(in_exchanger(canvas.process.services, records.HEATER))
    if not units:
        evaporators.sources()
        return
    rows = stack(canvas, units, _HEATERS)
    heaters = _Column(canvas, units, rows, _HEATERS)
    heaters.sources()
    evaporators.pass_through(LOOP)
    x, top, middle = _HEATERS + PORT, ROW - HALF_HEIGHT, _HEATERS / 2
    canvas.pipe(LOOP, (x, top), (x, 4.0), (-PORT, 4.0), (-PORT, top))
    canvas.state((middle, 4.0), "loop supply")
    y = max(evaporators.last, heaters.last) + BELOW_A_COLUMN
    start, end = (-PORT, evaporators.last + HALF_HEIGHT), (x, heaters.last + HALF_HEIGHT)
    canvas.pipe(LOOP, start, (-PORT, y), (x, y), end)
    link(canvas, LOOP, rows, _HEATERS, (Port(end, UP), Port((x, top), UP)))
    canvas.mover(LOOP, (middle, y), LEFT, DOWN)
    canvas.state((middle + 10, y), "loop return")
    canvas.state((middle - 10, y), "loop pump outlet")


def draw_cooling(canvas: Canvas, condenser: Place) -> None:
    process, x, row = canvas.process, condenser[0] + PORT, condenser[1]
    top, bottom, warm, cold = row - HALF_HEIGHT, row + HALF_HEIGHT, row - 10, row + 11
    cooler = next((key for key in ("cooler", "cooling_tower") if key in canvas.items), None)
    circuit, far = COOLANT if cooler else SINK, x + 30
    if "dump_cooler" in canvas.items:  # beside the customer, whose pipes go on past it
        canvas.pipe(SINK, (far, warm), (far, top))
        canvas.pipe(SINK, (far, bottom), (far, cold - 0.8))
        canvas.exchanger("dump_cooler", (far + PORT, row))
        for y in (warm, cold):
            canvas.junction((far, y), SINK)
        far += 2 * HALF_WIDTH
    to_the_cooler = [(far, top)] if cooler else []
    from_the_cooler = [(far, bottom)] if cooler else []
    canvas.pipe(circuit, (x, top), (x, warm), (far, warm), *to_the_cooler)
    canvas.pipe(circuit, *from_the_cooler, (far, cold), (x, cold), (x, bottom))
    canvas.state((x + 7, warm), f"{circuit} outlet")
    canvas.state((x + 7, cold), f"{circuit} inlet")
    canvas.mover(circuit, (x + 18, cold), LEFT, DOWN)
    if not cooler:
        name = "Heat customer" if process.plant.settings.sink.sold else "Heat sink"
        canvas.beside((far, cold), RIGHT, [name, *_wrapped(process.fluid_in(SINK))])
        return
    air = far + 2 * PORT
    canvas.exchanger(cooler, (far + PORT, row))
    is_induced = cooler == "cooling_tower"
    start, end = (row + 18, row - 24) if is_induced else (row + 24, row - 16)
    canvas.pipe(SINK, (air, start), (air, bottom))
    canvas.state((air, row + 10), "sink inlet")
    canvas.pipe(SINK, (air, top), (air, end))
    canvas.state((air, row - 9), "sink outlet")
    canvas.mover(
        SINK, (air, row - 16 if is_induced else row + 17), UP, LEFT if is_induced else RIGHT
    )
    lines = ["Air"]
    if cooler == "cooling_tower":
        wet_bulb = CELSIUS.from_si(process.plant.design.sink.wet_bulb)
        make_up = HOURLY_VOLUME.from_si(process.plant.result.tower.water_use)
        lines = [
            f"Air, wet bulb {amount(wet_bulb, CELSIUS)}",
            f"Make-up {amount(make_up, HOURLY_VOLUME)}",
        ]
    canvas.beside((air, start), DOWN, lines)
