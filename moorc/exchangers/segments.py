"""Dividing an exchanger's stretches into Gauss segments."""

from moorc.exchangers.memory import MOST_SEGMENTS, NODES, Segment
from moorc.exchangers.profile import (
    difference_at,
    difference_floor,
    is_supercritical,
    phase_of,
)
from moorc.exchangers.quadrature import place, set_span
from moorc.exchangers.records import HEATING, UNSETTLED, Exchanger, ExchangerUnit
from moorc.fluids.phases import TWO_PHASE
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

# Chosen by trial, so that twice the segments change no area by more than 0.5 %.
_MOST_CHANGE = 1.4  # of U within a segment
_STEEP_REFINEMENT = 6.0  # where it changes by more
_CURVED_REFINEMENT = 2  # where the fluid's temperature is not linear in its enthalpy
_MOST_PARTS = 16
_END_MARGIN = 0.1  # of a stretch: a dip this near to its end needs no segment of its own
# Where the films of a new node start from, in W/m²K. Any usual values would do.
_FIRST_OVERALL, _FIRST_INSIDE, _FIRST_OUTSIDE = 1000.0, 2000.0, 4000.0


@kernel
def lay_segments(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    memory = exchanger.memory
    earlier_count = memory.segment_count
    memory.segment_count = 0
    for index in range(memory.stretch_count):
        stretch = memory.stretches[index]
        margin = _END_MARGIN * (stretch.end - stretch.start)
        dips = stretch.start + margin < stretch.tightest < stretch.end - margin
        middle = stretch.tightest if dips else stretch.end
        at_middle = stretch.least_difference if dips else stretch.end_difference
        at_start, at_end = stretch.start_difference, stretch.end_difference
        _divide(exchanger, table, stream, index, stretch.start, middle, at_start, at_middle)
        if dips:
            _divide(exchanger, table, stream, index, middle, stretch.end, at_middle, at_end)
    for index in range(earlier_count, memory.segment_count):
        for unit in range(exchanger.unit_count):
            for number in range(NODES):
                node = memory.segments[index].nodes[exchanger.units[unit].branch][number]
                node.overall = _FIRST_OVERALL
                node.coefficient = _FIRST_INSIDE
                node.secondary_coefficient = _FIRST_OUTSIDE


@kernel
def _divide(
    exchanger: Exchanger,
    table: Table,
    stream: Stream,
    index: int,
    start: float,
    end: float,
    at_start: float,
    at_end: float,
) -> None:
    """Add the segments between two positions, whose temperature differences are known."""
    memory = exchanger.memory
    stretch, floor = memory.stretches[index], difference_floor(exchanger)
    zone = int(stretch.start)
    for remaining in range(_parts(exchanger, table, zone), 0, -1):
        cut, at_cut = end, at_end
        if remaining > 1:
            # Halfway between equal shares of the duty and equal shares of the area.
            set_span(memory.scratch, start, end, max(at_end, floor) / max(at_start, floor), 0.0)
            cut = 0.5 * (
                start + (end - start) / remaining + place(memory.scratch, 1.0 / remaining)[0]
            )
            at_cut = difference_at(exchanger, table, stream, stretch, cut)
        segment = memory.segments[memory.segment_count]
        memory.segment_count += 1
        segment.phase, segment.stretch = phase_of(exchanger, zone), index
        for branch in range(stream.branch_count):
            segment.shares[branch] = stream.pieces[stretch.piece].shares[branch]
        # Two-phase correlations are steep, or singular, at the ends of their zone.
        bend = 0.0
        if segment.phase == TWO_PHASE and not is_supercritical(exchanger, table):
            if exchanger.service.direction == HEATING and cut == zone + 1:
                bend = 1.0
            elif start == zone:
                bend = -1.0
        set_span(segment.span, start, cut, max(at_cut, floor) / max(at_start, floor), bend)
        start, at_start = cut, at_cut


@kernel
def _parts(exchanger: Exchanger, table: Table, zone: int) -> int:
    """How many segments a smooth part of this zone gets."""
    memory = exchanger.memory
    refinement = max(memory.refinement, int(memory.zone_refinement[phase_of(exchanger, zone)]))
    if is_supercritical(exchanger, table) or (table.has_glide and zone == TWO_PHASE):
        refinement = max(refinement, _CURVED_REFINEMENT)
    # Room is kept for two segments in every stretch.
    room = MOST_SEGMENTS - 2 * memory.stretch_count - memory.segment_count
    return max(min(exchanger.service.segments * refinement, room, _MOST_PARTS), 1)


@kernel
def share_of(unit: ExchangerUnit, segment: Segment) -> float:
    """A unit's share of a segment's heat."""
    return float(segment.shares[unit.branch] * unit.takes[segment.phase])


@kernel
def refine(exchanger: Exchanger, unit: ExchangerUnit) -> None:
    """Ask for more segments where a single-phase U changes fast, as at a laminar transition."""
    memory = exchanger.memory
    for index in range(memory.segment_count):
        segment = memory.segments[index]
        if segment.phase == TWO_PHASE or share_of(unit, segment) == 0.0:
            continue
        nodes = segment.nodes[unit.branch]
        least = most = nodes[0].overall
        for node in range(1, NODES):
            least = min(least, nodes[node].overall)
            most = max(most, nodes[node].overall)
        is_steep = most > _MOST_CHANGE * least
        if is_steep and memory.zone_refinement[segment.phase] < _STEEP_REFINEMENT:
            memory.zone_refinement[segment.phase] = _STEEP_REFINEMENT
            memory.error = UNSETTLED
