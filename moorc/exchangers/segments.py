"""Dividing an exchanger's stretches into Gauss segments."""

from moorc.exchangers.profile import (
    difference_at,
    is_supercritical,
    least_difference,
    phase_of,
)
from moorc.exchangers.quadrature import place, set_span
from moorc.exchangers.records import HEATING, MOST_SEGMENTS, NODES, Exchanger
from moorc.fluids.phases import TWO_PHASE
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

_MOST_CHANGE = 1.4  # of U within a segment
_MOST_REFINEMENT = 6.0


@kernel
def lay_segments(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    earlier_count, exchanger.segment_count = exchanger.segment_count, 0
    for index in range(exchanger.stretch_count):
        stretch = exchanger.stretches[index]
        margin = 0.1 * (stretch.end - stretch.start)
        dips = stretch.start + margin < stretch.tightest < stretch.end - margin
        middle = stretch.tightest if dips else stretch.end
        at_middle = stretch.least_difference if dips else stretch.end_difference
        at_start, at_end = stretch.start_difference, stretch.end_difference
        _divide(exchanger, table, stream, index, stretch.start, middle, at_start, at_middle)
        if dips:
            _divide(exchanger, table, stream, index, middle, stretch.end, at_middle, at_end)
    for index in range(earlier_count, exchanger.segment_count):
        for number in range(NODES):
            node = exchanger.segments[index].nodes[number]
            node.overall, node.coefficient, node.secondary_coefficient = 1000.0, 2000.0, 4000.0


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
    stretch = exchanger.stretches[index]
    # Room is kept for two segments in every stretch.
    room = min(MOST_SEGMENTS - 2 * exchanger.stretch_count - exchanger.segment_count, 16)
    zone, floor = int(stretch.start), least_difference(exchanger)
    refinement = max(
        exchanger.refinement, int(exchanger.zone_refinement[phase_of(exchanger, zone)])
    )
    if is_supercritical(exchanger, table) or (table.has_glide and zone == TWO_PHASE):
        refinement = max(refinement, 2)  # the profile is curved
    parts = max(min(exchanger.specification.segments * refinement, room), 1)
    for left in range(parts, 0, -1):
        cut, at_cut = end, at_end
        if left > 1:
            # Halfway between equal shares of the duty and equal shares of the area.
            set_span(exchanger.scratch, start, end, max(at_end, floor) / max(at_start, floor), 0.0)
            cut = 0.5 * (start + (end - start) / left + place(exchanger.scratch, 1.0 / left)[0])
            at_cut = difference_at(exchanger, table, stream, stretch, cut)
        segment = exchanger.segments[exchanger.segment_count]
        exchanger.segment_count += 1
        segment.phase, segment.stretch = phase_of(exchanger, zone), index
        # Two-phase correlations are steep, or singular, at the ends of their zone.
        bend = 0.0
        if segment.phase == TWO_PHASE and not is_supercritical(exchanger, table):
            if exchanger.direction == HEATING and cut == zone + 1:
                bend = 1.0
            elif start == zone:
                bend = -1.0
        set_span(segment.span, start, cut, max(at_cut, floor) / max(at_start, floor), bend)
        start, at_start = cut, at_cut


@kernel
def refine(exchanger: Exchanger) -> None:
    """Ask for more segments where a single-phase U changes fast, as at a laminar transition."""
    for index in range(exchanger.segment_count):
        segment = exchanger.segments[index]
        least = most = segment.nodes[0].overall
        for node in range(1, NODES):
            least, most = (
                min(least, segment.nodes[node].overall),
                max(most, segment.nodes[node].overall),
            )
        is_steep = most > _MOST_CHANGE * least
        refinement = exchanger.zone_refinement[segment.phase]
        if is_steep and segment.phase != TWO_PHASE and refinement < _MOST_REFINEMENT:
            exchanger.zone_refinement[segment.phase] = _MOST_REFINEMENT
            exchanger.error = 1.0
