"""Finding where the temperature difference dips inside a stretch of an exchanger.

Both fluids' temperatures are curved in the heat exchanged. Where they run nearly parallel, their
difference can dip more than once between two kinks.
"""

import numpy as np

from moorc.exchangers.memory import Stretch
from moorc.exchangers.positions import put_position, read_differences
from moorc.exchangers.profile import difference_at, is_supercritical
from moorc.exchangers.records import HEATING, PINCH_TOLERANCE, Exchanger
from moorc.fluids.phases import TWO_PHASE
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import MOST_LANES

# All of these are shares of a stretch's width.
_PROBE = 0.004  # near enough to an end that no deeper minimum hides in between
# Closer at the ends, where heat capacity changes fastest: by the bubble and dew points.
_SCAN = np.array([_PROBE, 0.04, 0.12, 0.23, 0.36, 0.5, 0.64, 0.77, 0.88, 0.96, 1.0 - _PROBE])
_LEAST_STEP = 0.002
_TIGHT_BRACKET = 0.06
_MOST_STEPS = 24

Point = tuple[float, float]  # a position, and the temperature difference there


@kernel
def find_dips(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    """Find a dip below both ends of each stretch, if one shows beside the tighter end or in the middle."""
    memory, count = exchanger.memory, 0
    for index in range(memory.stretch_count):
        stretch = memory.stretches[index]
        if _may_dip_below_the_pinch(exchanger, stretch) and not _diverges(
            exchanger, table, stretch
        ):
            left, right, width = stretch.start, stretch.end, stretch.end - stretch.start
            is_left = stretch.start_difference < stretch.end_difference
            beside = left + _PROBE * width if is_left else right - _PROBE * width
            put_position(exchanger, count, index, beside)
            put_position(exchanger, count + 1, index, left + 0.5 * width)
            count += 2
        if count == MOST_LANES or (count > 0 and index == memory.stretch_count - 1):
            read_differences(exchanger, table, stream, count)
            for lane in range(0, count, 2):
                _follow_probes(exchanger, table, stream, lane)
            count = 0


@inlined
def _may_dip_below_the_pinch(exchanger: Exchanger, stretch: Stretch) -> bool:
    """A dip cannot be deeper than the working fluid's own change of temperature."""
    return stretch.least_difference - abs(stretch.change) < exchanger.results.pinch


@inlined
def _diverges(exchanger: Exchanger, table: Table, stretch: Stretch) -> bool:
    """A pure fluid that boils only cools on its way, as its pressure falls, while the source warms."""
    boils = exchanger.service.direction == HEATING and int(stretch.start) == TWO_PHASE
    return boils and not table.has_glide and not is_supercritical(exchanger, table)


@inlined
def _follow_probes(exchanger: Exchanger, table: Table, stream: Stream, first: int) -> None:
    batch = exchanger.memory.batch
    stretch = exchanger.memory.stretches[batch.stretch[first]]
    lane = first if batch.difference[first] < stretch.least_difference else first + 1
    if batch.difference[lane] >= stretch.least_difference:
        return
    if not _may_dip_below_the_pinch(exchanger, stretch):  # which an earlier dip has lowered
        return
    left, right = (stretch.start, stretch.start_difference), (stretch.end, stretch.end_difference)
    inside = (batch.position[lane], batch.difference[lane])
    stretch.tightest, stretch.least_difference = _bottom(
        exchanger, table, stream, stretch, left, inside, right
    )
    note_tightest(exchanger, stretch)


@inlined
def note_tightest(exchanger: Exchanger, stretch: Stretch) -> None:
    if stretch.least_difference < exchanger.results.pinch:
        exchanger.results.pinch = stretch.least_difference
        exchanger.memory.tightest = stretch.tightest


@kernel
def scan_for_dips(exchanger: Exchanger, table: Table, stream: Stream) -> bool:
    """Follow every dip to its bottom. Return whether one was below the pinch found so far."""
    known = exchanger.results.pinch
    for index in range(exchanger.memory.stretch_count):
        _scan(exchanger, table, stream, index)
    return exchanger.results.pinch < known


@kernel
def _scan(exchanger: Exchanger, table: Table, stream: Stream, index: int) -> None:
    batch, stretch = exchanger.memory.batch, exchanger.memory.stretches[index]
    if _rest_is_wide(exchanger, table, stretch, stretch.change):
        return
    for lane in range(len(_SCAN)):
        position = stretch.start + _SCAN[lane] * (stretch.end - stretch.start)
        put_position(exchanger, lane, index, position)
    read_differences(exchanger, table, stream, len(_SCAN))
    change = stretch.change
    before = here = (stretch.start, stretch.start_difference)
    for lane in range(len(_SCAN) + 1):
        after, next_change = (stretch.end, stretch.end_difference), 0.0
        if lane < len(_SCAN):
            after = (batch.position[lane], batch.difference[lane])
            next_change = batch.inside.temperature[lane] - stretch.end_temperature
        if before[1] > here[1] <= after[1]:
            position, least = _bottom(exchanger, table, stream, stretch, before, here, after)
            if least < exchanger.results.pinch - PINCH_TOLERANCE:
                exchanger.memory.tightest = stretch.tightest = position
                exchanger.results.pinch = stretch.least_difference = least
        if _rest_is_wide(exchanger, table, stretch, change):
            return
        before, here, change = here, after, next_change


@kernel
def _rest_is_wide(exchanger: Exchanger, table: Table, stretch: Stretch, change: float) -> bool:
    """Whether no dip can reach the pinch in the last part of a stretch.

    Over that part the working fluid's temperature changes by `change`. The difference cannot fall
    below the end's by more than that, since the secondary stream only moves away.
    """
    if table.has_glide and int(stretch.start) == TWO_PHASE:
        return False  # glide against pressure drop: its temperature can turn round
    deepest = stretch.end_difference - max(exchanger.service.direction * change, 0.0)
    return deepest >= exchanger.results.pinch - PINCH_TOLERANCE


@kernel
def _bottom(
    exchanger: Exchanger,
    table: Table,
    stream: Stream,
    stretch: Stretch,
    before: Point,
    inside: Point,
    after: Point,
) -> Point:
    """The bottom of a dip that three points bracket, by parabolas through them."""
    (left, at_left), (best, least), (right, at_right) = before, inside, after
    width = stretch.end - stretch.start
    for _ in range(_MOST_STEPS):
        below, above = (best - left) * (least - at_right), (best - right) * (least - at_left)
        step = -0.5 * ((best - left) * below - (best - right) * above) / (below - above)
        if not (abs(step) > _LEAST_STEP * width and left < best + step < right):
            # A parabola through distant points can stall, so the bracket must be tight too.
            if max(best - left, right - best) < _TIGHT_BRACKET * width:
                break
            step = 0.5 * _TIGHT_BRACKET * (width if right - best > best - left else -width)
        trial = best + step
        value = difference_at(exchanger, table, stream, stretch, trial)
        if value < least:
            best, least, trial, value = trial, value, best, least
        if trial < best:
            left, at_left = trial, value
        else:
            right, at_right = trial, value
    return best, least
