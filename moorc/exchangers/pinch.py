"""The least temperature difference of an exchanger, and the flow ratio that a pinch allows."""

from moorc.exchangers.profile import (
    difference_at,
    difference_from,
    heat_at,
    is_supercritical,
    secondary_heat_at,
    temperature_at,
)
from moorc.exchangers.records import MOST_STRETCHES, ZONES, Exchanger, Stretch
from moorc.exchangers.sharing import rank, zone_of
from moorc.fluids.splines import clip
from moorc.fluids.stream import Stream, heat_until, piece_index
from moorc.fluids.table import Table
from moorc.jit import kernel

PINCH_TOLERANCE = 2e-4  # K
_EMPTY = 1e-7  # of the duty: a zone this small is left out
_SLIVER = 1e-6  # of a zone: no cut is made this near to another
_PROBE = 0.004  # of a stretch: near enough to an end that no deeper minimum hides in between


@kernel
def find_pinch(exchanger: Exchanger, table: Table, stream: Stream) -> float:
    """Cut the exchanger into smooth stretches, and return the least difference in any."""
    exchanger.stretch_count = 0
    least = 1e9
    for zone in range(ZONES):
        heat = exchanger.edge_heat[zone + 1] - exchanger.edge_heat[zone]
        start = float(zone)
        while (
            heat > _EMPTY * exchanger.edge_heat[ZONES]
            and start < zone + 1
            and exchanger.stretch_count < MOST_STRETCHES
        ):
            stretch = exchanger.stretches[exchanger.stretch_count]
            exchanger.stretch_count += 1
            _cut(exchanger, table, stream, stretch, start, zone + 1.0)
            _measure(exchanger, table, stream, stretch)
            if stretch.least_difference < least:
                least, exchanger.tightest = stretch.least_difference, stretch.tightest
            start = stretch.end
    for index in range(exchanger.stretch_count):
        stretch = exchanger.stretches[index]
        # A dip cannot be deeper than the working fluid's own change of temperature.
        if stretch.least_difference - abs(stretch.change) < least:
            _search(exchanger, table, stream, stretch)
            if stretch.least_difference < least:
                least, exchanger.tightest = stretch.least_difference, stretch.tightest
    exchanger.sizing.pinch = least
    return least


@kernel
def _cut(
    exchanger: Exchanger, table: Table, stream: Stream, stretch: Stretch, start: float, end: float
) -> None:
    """Begin a stretch at `start`, and end it at the next kink, or at `end`."""
    switch = 1.5 if is_supercritical(exchanger, table) else exchanger.switch
    if start + _SLIVER < switch < end - _SLIVER:
        end = switch
    if exchanger.partner_ratio > 0.0:
        for cut in exchanger.cuts:
            if start + _SLIVER < cut < end - _SLIVER:
                end = cut
        middle = 0.5 * (start + end)
        ranked = rank(exchanger, middle, temperature_at(exchanger, table, middle))
        stretch.partner_zone = zone_of(exchanger.partner, ranked)
    stretch.start, stretch.end, stretch.piece = start, end, 0
    if stream.count == 1:
        return
    first, last = _given(exchanger, table, stretch, start), _given(exchanger, table, stretch, end)
    margin = _SLIVER * (last - first)
    stretch.piece = piece_index(stream, first + margin)
    kink = stream.pieces[stretch.piece].end
    if stretch.piece < stream.count - 1 and kink < last - margin:
        for _ in range(8):  # one step is exact, unless a partner bends the line
            trial = start + (end - start) * (kink - first) / (last - first)
            start, first, end, last = end, last, trial, _given(exchanger, table, stretch, trial)
            if abs(last - kink) < 0.01 * margin:
                break
        stretch.end = clip(end, stretch.start + 0.1 * _SLIVER, stretch.end)


@kernel
def _given(exchanger: Exchanger, table: Table, stretch: Stretch, position: float) -> float:
    temperature = temperature_at(exchanger, table, position)
    return secondary_heat_at(exchanger, table, stretch, position, temperature)


@kernel
def _measure(exchanger: Exchanger, table: Table, stream: Stream, stretch: Stretch) -> None:
    """The differences at a stretch's ends."""
    left, right = stretch.start, stretch.end
    outlet, inlet = temperature_at(exchanger, table, left), temperature_at(exchanger, table, right)
    at_left = difference_from(exchanger, table, stream, stretch, left, outlet)
    at_right = difference_from(exchanger, table, stream, stretch, right, inlet)
    stretch.start_difference, stretch.end_difference, stretch.change = (
        at_left,
        at_right,
        outlet - inlet,
    )
    stretch.tightest = left if at_left < at_right else right
    stretch.least_difference = min(at_left, at_right)


@kernel
def _search(exchanger: Exchanger, table: Table, stream: Stream, stretch: Stretch) -> None:
    """Find where a curved profile dips below both ends, if it does."""
    left, right, width = stretch.start, stretch.end, stretch.end - stretch.start
    at_left, at_right = stretch.start_difference, stretch.end_difference
    best = left + _PROBE * width if at_left < at_right else right - _PROBE * width
    least = difference_at(exchanger, table, stream, stretch, best)
    if least >= stretch.least_difference:
        best = left + 0.5 * width
        least = difference_at(exchanger, table, stream, stretch, best)
        if least >= stretch.least_difference:
            return
    for _ in range(24):
        below, above = (best - left) * (least - at_right), (best - right) * (least - at_left)
        step = -0.5 * ((best - left) * below - (best - right) * above) / (below - above)
        if not (abs(step) > 0.002 * width and left < best + step < right):
            # A parabola through distant points can stall, so the bracket must be tight too.
            if max(best - left, right - best) < 0.06 * width:
                break
            step = 0.03 * width if right - best > best - left else -0.03 * width
        trial = best + step
        value = difference_at(exchanger, table, stream, stretch, trial)
        if value < least:
            best, least, trial, value = trial, value, best, least
        if trial < best:
            left, at_left = trial, value
        else:
            right, at_right = trial, value
    stretch.tightest, stretch.least_difference = best, least


@kernel
def ratio_allowed_at(exchanger: Exchanger, table: Table, stream: Stream, position: float) -> float:
    """The flow ratio at which the difference at one position is just the pinch."""
    heat = heat_at(exchanger, position)
    if heat <= _EMPTY * exchanger.edge_heat[ZONES]:
        return 1e30
    needed = temperature_at(exchanger, table, position)
    needed += exchanger.direction * exchanger.specification.pinch
    return heat_until(stream, needed, exchanger.direction) / heat


@kernel
def position_of(exchanger: Exchanger, table: Table, temperature: float) -> float:
    """The position nearest the inlet at which a heated fluid reaches a temperature; 0 if none."""
    end, at_end = float(ZONES), temperature_at(exchanger, table, float(ZONES)) - temperature
    if at_end >= 0.0:
        return end
    for zone in range(ZONES - 1, -1, -1):
        start, at_start = float(zone), temperature_at(exchanger, table, float(zone)) - temperature
        if at_start >= 0.0:
            for _ in range(40):  # the Illinois method
                trial = (start * at_end - end * at_start) / (at_end - at_start)
                miss = temperature_at(exchanger, table, trial) - temperature
                if abs(miss) < 1e-5:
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
def hold_pinch(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    """Set the largest flow ratio that keeps the pinch, and the stream within its range.

    Every position bounds the ratio. The zones' edges and the stream's kinks are tried first; a
    dip between them then gives a tighter bound, until there is none.
    """
    pinch = exchanger.specification.pinch
    ratio = ratio_allowed_at(exchanger, table, stream, exchanger.tightest)
    for edge in range(1, ZONES + 1):
        ratio = min(ratio, ratio_allowed_at(exchanger, table, stream, float(edge)))
    for index in range(1, stream.count):
        piece = stream.pieces[index]
        heat = heat_at(exchanger, position_of(exchanger, table, piece.start_temperature - pinch))
        if heat > 0.0:
            ratio = min(ratio, piece.start / heat)
    for _ in range(12):
        exchanger.flow_ratio = ratio
        if find_pinch(exchanger, table, stream) > pinch - PINCH_TOLERANCE:
            break
        ratio = ratio_allowed_at(exchanger, table, stream, exchanger.tightest)
        if ratio >= exchanger.flow_ratio:
            break
