"""The exchangers of a built plant on several sources.

Their composite curve has each give its heat before any colder heat is taken. Where a source's own exchanger
is too small for that, it leaves warmer instead, and the curve goes on without it.
"""

import math

from moorc.cycles.built.areas import area_margin, margin_of_branch
from moorc.cycles.built.records import Plant
from moorc.cycles.built.roots import MARGIN_TOLERANCE, begin_search, try_again
from moorc.cycles.built.streams import STANDS_STILL, copy_piece
from moorc.fluids.tables.splines import EXTRA_COEFFICIENTS
from moorc.fluids.tables.stream import Piece, Stream, branch_start, piece_value
from moorc.fluids.tables.table import TEMPERATURE, Table
from moorc.kernels.jit import kernel
from moorc.kernels.records import Floats
from moorc.kernels.vectors import clip

_LEAST_KEPT = 1e-4  # of the curve, that a source which begins on it has a part in
_LEAST_WIDTH = 1e-9  # of a piece, over the curve's


@kernel
def source_margin(plant: Plant, index: int, table: Table, flow: float) -> float:
    """Return the margin of the exchanger that faces the sources, and set `most_heat` to what they can give."""
    source, secondary_flow = plant.source, plant.condition.source_flow
    if source.branch_count == 1:
        return area_margin(plant, index, table, source, flow, secondary_flow)
    for branch in range(source.branch_count):
        plant.leaves_at[branch] = plant.whole_most_heat
    _cut(plant)
    area_margin(plant, index, table, source, flow, secondary_flow)
    last = _last_branch(plant)
    # One that leaves early makes the curve steeper for the others, so they are tried again.
    for _ in range(source.branch_count - 1):
        for branch in range(source.branch_count):
            if branch != last and margin_of_branch(plant, branch) < -2.0 * MARGIN_TOLERANCE:
                _leave_early(plant, index, table, flow, branch)
    return min(plant.pinch_margin, margin_of_branch(plant, last))


@kernel
def _last_branch(plant: Plant) -> int:
    """Return the source that must take what the others leave: the coldest, and of several the least loaded."""
    whole, last, best = plant.whole_source, 0, (-1, -math.inf)
    for index in range(whole.count):
        piece = whole.pieces[index]
        for branch in range(whole.branch_count if piece.start < plant.whole_most_heat else 0):
            if piece.shares[branch] > 0.0 and whole.branches[branch].flow_share > STANDS_STILL:
                own = (index, margin_of_branch(plant, branch))
                if own > best:
                    last, best = branch, own
    return last


@kernel
def _leave_early(plant: Plant, index: int, table: Table, flow: float, branch: int) -> None:
    """Find the place on the curve at which a source has used all of its exchanger."""
    root, whole = plant.kept_heat[branch], plant.whole_most_heat
    earliest = branch_start(plant.whole_source, branch) / whole + _LEAST_KEPT
    begin_search(root, earliest, plant.leaves_at[branch] / whole)
    while True:
        plant.leaves_at[branch] = root.value * whole
        _cut(plant)
        area_margin(plant, index, table, plant.source, flow, plant.condition.source_flow)
        if not try_again(root, margin_of_branch(plant, branch)):
            break


@kernel
def _cut(plant: Plant) -> None:
    """Make the curve without what each source keeps. What is beyond the cycle's reach stays as it is."""
    whole, stream, reach = plant.whole_source, plant.source, plant.whole_most_heat
    stream.count, kept = 0, 0.0
    for index in range(whole.count):
        original = whole.pieces[index]
        start = original.start
        while start < original.end:
            end, share = original.end, 0.0
            for branch in range(whole.branch_count):
                leaves = plant.leaves_at[branch]
                if leaves < reach and start < reach and original.shares[branch] > 0.0:
                    end = min(end, leaves if start < leaves else reach)
                share += 0.0 if leaves <= start < reach else original.shares[branch]
            if share * (end - start) > _LEAST_WIDTH * reach:
                piece = stream.pieces[stream.count]
                _copy_part(piece, original, start, end, whole)
                _narrow(piece, start - kept, share)
                for branch in range(whole.branch_count):
                    has_left = plant.leaves_at[branch] <= start < reach
                    piece.shares[branch] = 0.0 if has_left else original.shares[branch] / share
                stream.count += 1
            kept, start = kept + (1.0 - share) * (end - start), end
    plant.most_heat = reach - kept


@kernel
def _copy_part(piece: Piece, original: Piece, start: float, end: float, stream: Stream) -> None:
    copy_piece(piece, original, 0.0, stream.branch_count)
    if start == original.start and end == original.end:
        return
    piece.start, piece.end = start, end
    count, width = piece.nodes + EXTRA_COEFFICIENTS, original.end - original.start
    first, last = (start - original.start) / width, (end - original.start) / width
    for branch in range(stream.branch_count):
        _resample(piece.states[branch], original.states[branch], count, first, last)
    hottest, span = (
        original.start_temperature,
        original.end_temperature - original.start_temperature,
    )
    if span != 0.0:
        piece.start_temperature = piece_value(piece, start, TEMPERATURE)
        piece.end_temperature = piece_value(piece, end, TEMPERATURE)
        first, last = (
            (piece.start_temperature - hottest) / span,
            (piece.end_temperature - hottest) / span,
        )
        _resample(piece.heat, original.heat, count, first, last)


@kernel
def _narrow(piece: Piece, start: float, share: float) -> None:
    """Move a piece, and leave it a share of its heat between the same temperatures."""
    for row in range(piece.nodes + EXTRA_COEFFICIENTS):
        piece.heat[row, 0] = start + share * (piece.heat[row, 0] - piece.start)
    piece.start, piece.end = start, start + share * (piece.end - piece.start)


@kernel
def _resample(
    coefficients: Floats, original: Floats, count: int, first: float, last: float
) -> None:
    """Spread a part of a nearly straight spline over all of it. The second row is its start."""
    for row in range(count):
        place = 1.0 + first * (count - 3.0) + (row - 1.0) * (last - first)
        below = int(clip(place, 0.0, count - 2.0))
        for column in range(coefficients.shape[1]):
            lower, upper = original[below, column], original[below + 1, column]
            coefficients[row, column] = lower + (place - below) * (upper - lower)
