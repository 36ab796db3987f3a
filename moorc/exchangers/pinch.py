"""The least temperature difference of an exchanger, and the flow ratio that a pinch allows."""

import math

from moorc.exchangers.dips import find_dips, note_tightest, scan_for_dips
from moorc.exchangers.memory import MOST_STRETCHES, Stretch
from moorc.exchangers.positions import put_position, read_differences
from moorc.exchangers.profile import (
    difference_from,
    has_partner,
    heat_at,
    is_supercritical,
    secondary_heat_at,
    temperature_at,
)
from moorc.exchangers.records import PINCH_TOLERANCE, UNSETTLED, ZONES, Exchanger
from moorc.exchangers.shared_source import highest_so_far, zone_of
from moorc.fluids.tables.stream import Stream, heat_until, piece_index
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import MOST_LANES, clip

_MOST_STEPS = 40  # of a root search
_EMPTY = 1e-7  # of the duty: a zone this small is left out
_SLIVER = 1e-6  # of a zone: no cut is made this near to another
_PEAK = 1.5  # the position of a supercritical fluid's peak of heat capacity
_MOST_DIPS = 12  # each makes the flow smaller; two or three are usual
_TEMPERATURE_TOLERANCE = 1e-5  # K
UNBOUNDED = 1e30  # a flow ratio


@kernel
def find_pinch(exchanger: Exchanger, table: Table, stream: Stream) -> float:
    """Cut the exchanger into smooth stretches, and return the least difference in any."""
    memory, edge_heat = exchanger.memory, exchanger.service.edge_heat
    memory.stretch_count = 0
    for zone in range(ZONES):
        if not edge_heat[zone + 1] - edge_heat[zone] > _EMPTY * edge_heat[ZONES]:
            continue
        start = float(zone)
        while start < zone + 1 and memory.stretch_count < MOST_STRETCHES:
            stretch = memory.stretches[memory.stretch_count]
            memory.stretch_count += 1
            _cut(exchanger, table, stream, stretch, start, zone + 1.0)
            start = stretch.end
    exchanger.results.pinch = math.inf
    if has_partner(exchanger):
        _measure_together(exchanger, table, stream)
    else:
        _measure_in_turn(exchanger, table, stream)
    find_dips(exchanger, table, stream)
    if memory.has_hidden_dip:
        scan_for_dips(exchanger, table, stream)
    return exchanger.results.pinch


@kernel
def confirm_pinch(exchanger: Exchanger, table: Table, stream: Stream) -> bool:
    """Return whether the last `find_pinch` found the least difference of the whole profile.

    `find_pinch` runs many times for a design, so it looks for only one dip in each stretch. This
    scan runs once, when the cycle has settled. If it finds a deeper dip, the exchanger is sized
    again, and from then on `find_pinch` scans too.
    """
    if exchanger.memory.has_hidden_dip or not scan_for_dips(exchanger, table, stream):
        return True
    exchanger.memory.has_hidden_dip, exchanger.memory.error = True, UNSETTLED
    return False


@kernel
def _cut(
    exchanger: Exchanger, table: Table, stream: Stream, stretch: Stretch, start: float, end: float
) -> None:
    """Begin a stretch at `start`, and end it at the next kink, or at `end`."""
    switch = _PEAK if is_supercritical(exchanger, table) else exchanger.memory.switch
    if start + _SLIVER < switch < end - _SLIVER:
        end = switch
    if exchanger.service.partner_ratio > 0.0:
        for cut in exchanger.service.cuts:
            if start + _SLIVER < cut < end - _SLIVER:
                end = cut
        stretch.partner_zone = _partners_zone(exchanger, table, 0.5 * (start + end))
    stretch.start, stretch.end, stretch.piece = start, end, 0
    if stream.count == 1:
        return
    first, last = (
        _secondary_heat(exchanger, table, stretch, start),
        _secondary_heat(exchanger, table, stretch, end),
    )
    margin = _SLIVER * (last - first)
    stretch.piece = piece_index(stream, first + margin)
    kink = stream.pieces[stretch.piece].end
    if stretch.piece < stream.count - 1 and kink < last - margin:
        found = _position_of_heat(exchanger, table, stretch, kink, first, last)
        stretch.end = clip(found, start + 0.1 * _SLIVER, end)


@inlined
def _partners_zone(exchanger: Exchanger, table: Table, position: float) -> int:
    """Return the zone of the other evaporator that is as hot as a position between two cuts."""
    if (
        table.has_glide
    ):  # against a pressure drop its temperature can turn round, and pass a cut's twice
        highest = highest_so_far(exchanger, position, temperature_at(exchanger, table, position))
        return zone_of(exchanger.service.partner, highest)
    zone = -1
    while zone < ZONES and position >= exchanger.service.cuts[zone + 1]:
        zone += 1
    return zone


@kernel
def _position_of_heat(
    exchanger: Exchanger, table: Table, stretch: Stretch, heat: float, first: float, last: float
) -> float:
    """Where the stream has given this heat, which lies between `first` and `last` at the ends.

    One secant step is exact, unless a partner bends the line. A partner can also make it flat, so a
    step that leaves the bracket is replaced by its middle.
    """
    low, high, tolerance = stretch.start, stretch.end, 0.01 * _SLIVER * (last - first)
    earlier, at_earlier, latest, at_latest = low, first, high, last
    for _ in range(_MOST_STEPS):
        trial = earlier + (latest - earlier) * (heat - at_earlier) / (at_latest - at_earlier)
        if not low < trial < high:
            trial = 0.5 * (low + high)
        earlier, at_earlier = latest, at_latest
        latest, at_latest = trial, _secondary_heat(exchanger, table, stretch, trial)
        if abs(at_latest - heat) < tolerance:
            break
        low, high = (trial, high) if at_latest < heat else (low, trial)
    return latest


@kernel
def _secondary_heat(exchanger: Exchanger, table: Table, stretch: Stretch, position: float) -> float:
    temperature = temperature_at(exchanger, table, position)
    return secondary_heat_at(exchanger, table, stretch, position, temperature)


@kernel
def _measure_in_turn(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    """The differences at the stretches' ends. Most are the zones' edges, whose temperatures are known."""
    position = temperature = difference = math.nan
    for index in range(exchanger.memory.stretch_count):
        stretch = exchanger.memory.stretches[index]
        start = stretch.start
        if start != position or stream.count > 1:
            temperature = temperature_at(exchanger, table, start)
            difference = difference_from(exchanger, table, stream, stretch, start, temperature)
        at_start, position = (temperature, difference), stretch.end
        temperature = temperature_at(exchanger, table, position)
        difference = difference_from(exchanger, table, stream, stretch, position, temperature)
        _set_measures(exchanger, stretch, at_start, (temperature, difference))


@kernel
def _measure_together(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    """Likewise beside a partner, whose heat must be looked up at each end."""
    memory, batch = exchanger.memory, exchanger.memory.batch
    for first in range(0, memory.stretch_count, MOST_LANES // 2):
        count = min(memory.stretch_count - first, MOST_LANES // 2)
        for index in range(first, first + count):
            put_position(exchanger, 2 * (index - first), index, memory.stretches[index].start)
            put_position(exchanger, 2 * (index - first) + 1, index, memory.stretches[index].end)
        read_differences(exchanger, table, stream, 2 * count)
        for lane in range(0, 2 * count, 2):
            at_start = (batch.inside.temperature[lane], batch.difference[lane])
            at_end = (batch.inside.temperature[lane + 1], batch.difference[lane + 1])
            _set_measures(exchanger, memory.stretches[batch.stretch[lane]], at_start, at_end)


@inlined
def _set_measures(
    exchanger: Exchanger, stretch: Stretch, start: tuple[float, float], end: tuple[float, float]
) -> None:
    """Set a stretch's measures from the working fluid's temperature and the difference at either end."""
    start_temperature, stretch.start_difference = start
    stretch.end_temperature, stretch.end_difference = end
    stretch.change = start_temperature - stretch.end_temperature
    is_start = stretch.start_difference < stretch.end_difference
    stretch.tightest = stretch.start if is_start else stretch.end
    stretch.least_difference = min(stretch.start_difference, stretch.end_difference)
    note_tightest(exchanger, stretch)


@inlined
def ratio_allowed_at(exchanger: Exchanger, table: Table, stream: Stream, position: float) -> float:
    """The flow ratio at which the difference at one position is just the pinch."""
    heat = heat_at(exchanger, position)
    if heat <= _EMPTY * exchanger.service.edge_heat[ZONES]:
        return UNBOUNDED
    needed = temperature_at(exchanger, table, position)
    needed += exchanger.service.direction * exchanger.service.pinch
    return heat_until(stream, needed, exchanger.service.direction) / heat


@kernel
def position_of(exchanger: Exchanger, table: Table, temperature: float) -> float:
    """The position nearest the inlet at which a heated fluid reaches a temperature; 0 if none."""
    end, at_end = float(ZONES), temperature_at(exchanger, table, float(ZONES)) - temperature
    if at_end >= 0.0:
        return end
    for zone in range(ZONES - 1, -1, -1):
        start, at_start = float(zone), temperature_at(exchanger, table, float(zone)) - temperature
        if at_start >= 0.0:
            for _ in range(_MOST_STEPS):  # the Illinois method
                trial = (start * at_end - end * at_start) / (at_end - at_start)
                miss = temperature_at(exchanger, table, trial) - temperature
                if abs(miss) < _TEMPERATURE_TOLERANCE:
                    return trial
                if miss * at_end < 0.0:
                    start, at_start = end, at_end
                else:
                    at_start *= 0.5
                end, at_end = trial, miss
            return end
        end, at_end = start, at_start
    return 0.0


@kernel
def hold_pinch(exchanger: Exchanger, table: Table, stream: Stream, most_heat: float) -> None:
    """Set the largest flow ratio that keeps the pinch, and takes at most so much from a kg of the stream.

    Every position bounds the ratio. The zones' edges and the stream's kinks are tried first; a
    dip between them then gives a tighter bound, until there is none.
    """
    pinch = exchanger.service.pinch
    ratio, earlier = most_heat / exchanger.service.edge_heat[ZONES], exchanger.memory.tightest
    if earlier != int(earlier):
        ratio = min(ratio, ratio_allowed_at(exchanger, table, stream, earlier))
    for edge in range(1, ZONES + 1):
        ratio = min(ratio, ratio_allowed_at(exchanger, table, stream, float(edge)))
    for index in range(1, stream.count):
        piece = stream.pieces[index]
        heat = heat_at(exchanger, position_of(exchanger, table, piece.start_temperature - pinch))
        if heat > 0.0:
            ratio = min(ratio, piece.start / heat)
    for _ in range(_MOST_DIPS):
        exchanger.service.flow_ratio = ratio
        if find_pinch(exchanger, table, stream) > pinch - PINCH_TOLERANCE:
            break
        ratio = ratio_allowed_at(exchanger, table, stream, exchanger.memory.tightest)
        if ratio >= exchanger.service.flow_ratio:
            break
