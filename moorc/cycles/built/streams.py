"""A built plant's source and sink at one condition.

The composite curve of gases and liquids has the hotter one give all its heat before the other begins.
Where its own exchanger is too small for that, it leaves warmer instead, and the curve is cut short there.
"""

from moorc.cycles.built.areas import area_margin, margin_of_branch
from moorc.cycles.built.records import SOURCE_OUTLET, Plant
from moorc.cycles.built.roots import MARGIN_TOLERANCE, begin_search, try_again
from moorc.cycles.loop import has_loop
from moorc.cycles.records import CONDENSER, HEATER
from moorc.fluids.tables.splines import EXTRA_COEFFICIENTS
from moorc.fluids.tables.stream import (
    BRANCHES,
    MAIN_BRANCH,
    Piece,
    Stream,
    branch_density,
    heat_until,
    piece_value,
    whole_heat,
)
from moorc.fluids.tables.table import TEMPERATURE, Table
from moorc.kernels.jit import kernel
from moorc.kernels.records import Floats
from moorc.kernels.vectors import clip


@kernel
def enter_at(stream: Stream, whole: Stream, temperature: float, direction: float) -> None:
    """Copy a stream, and count its heat from where it has a temperature. What came before is negative."""
    offset = 0.0
    if direction * (whole.pieces[0].start_temperature - temperature) > 0.0:
        offset = heat_until(whole, temperature, direction)
    stream.count, stream.required_heat = whole.count, 0.0
    for branch in range(len(whole.branches)):
        stream.branches[branch] = whole.branches[branch]  # type: ignore[index]
    for index in range(whole.count):
        copy_piece(stream.pieces[index], whole.pieces[index], offset)
    if offset > 0.0:
        stream.branches[MAIN_BRANCH].pumped_volume = 1.0 / branch_density(stream, MAIN_BRANCH, 0.0)


@kernel
def copy_piece(piece: Piece, original: Piece, offset: float) -> None:
    """Copy a piece of a stream, with `offset` less heat before it."""
    piece.start, piece.end = original.start - offset, original.end - offset
    piece.start_temperature = original.start_temperature
    piece.end_temperature, piece.nodes = original.end_temperature, original.nodes
    for row in range(original.heat.shape[0]):
        piece.heat[row, 0] = original.heat[row, 0] - offset
    for branch in range(len(original.shares)):
        piece.shares[branch] = original.shares[branch]
        piece.phases[branch] = original.phases[branch]  # type: ignore[index]
        copied, states = piece.states[branch], original.states[branch]
        for row in range(states.shape[0]):
            for column in range(states.shape[1]):
                copied[row, column] = states[row, column]


_LEAST_KEPT = 0.02
_SHORT_OF_A_STEP = 1.0 - 1e-4  # by more than the searches' tolerance
_LEAST_WIDTH = 1e-6  # of a piece, over what it had


@kernel
def stop_at_an_unbuilt_branch(plant: Plant) -> None:
    """A design that had no use for its liquids, or for its gases, has no exchanger for them."""
    for place in range(plant.source.count):
        piece = plant.source.pieces[place]
        for branch in range(BRANCHES):
            if piece.shares[branch] > 0.0 and not _is_built(plant, branch):
                if piece.start < plant.most_heat:
                    plant.most_heat, plant.heat_limit = piece.start, SOURCE_OUTLET
                plant.has_split_sources = False
                return


@kernel
def _is_built(plant: Plant, branch: int) -> bool:
    first, last = (HEATER, HEATER) if has_loop(plant.design) else (0, CONDENSER - 1)
    for index in range(first, last + 1):
        exchanger = plant.space.exchangers[index]
        for number in range(exchanger.unit_count if plant.built_areas[index] > 0.0 else 0):
            unit = exchanger.units[number]
            if unit.branch == branch and unit.results.area > 0.0:
                return True
    return False


@kernel
def source_margin(plant: Plant, index: int, table: Table, flow: float) -> float:
    """Return the margin of the exchanger that faces the sources, and set `most_heat` to what they can give."""
    source, secondary_flow = plant.source, plant.condition.source_flow
    if not plant.has_split_sources:
        return area_margin(plant, index, table, source, flow, secondary_flow)
    root, leading = plant.kept_heat, _leading_branch(plant.whole_source)
    _keep(plant, leading, 1.0)
    margin = area_margin(plant, index, table, source, flow, secondary_flow)
    if margin_of_branch(plant, leading) > -MARGIN_TOLERANCE:
        return margin
    begin_search(root, _LEAST_KEPT, 1.0)
    while True:
        _keep(plant, leading, root.value)
        area_margin(plant, index, table, source, flow, secondary_flow)
        if not try_again(root, margin_of_branch(plant, leading)):
            break
    return min(plant.pinch_margin, margin_of_branch(plant, 1 - leading))


@kernel
def heat_within_reach(plant: Plant, coldest: float) -> float:
    """A source that is colder than what it would heat gives nothing, so the heat ends before it."""
    for place in range(1, plant.source.count):
        piece = plant.source.pieces[place]
        if piece.start_temperature <= coldest:
            return min(plant.most_heat, _SHORT_OF_A_STEP * piece.start)
    return plant.most_heat


@kernel
def _leading_branch(stream: Stream) -> int:
    return MAIN_BRANCH if stream.pieces[0].shares[MAIN_BRANCH] >= 0.5 else 1 - MAIN_BRANCH


@kernel
def _keep(plant: Plant, branch: int, share: float) -> None:
    """Let one branch give only a share of its heat: the hottest."""
    whole, stream, left = plant.whole_source, plant.source, 0.0
    for index in range(whole.count):
        piece = whole.pieces[index]
        left += share * piece.shares[branch] * (piece.end - piece.start)
    stream.count, start = 0, whole.pieces[0].start
    for index in range(whole.count):
        original, piece = whole.pieces[index], stream.pieces[stream.count]
        width = original.end - original.start
        own = original.shares[branch] * width
        kept = min(own, left)
        left, remaining = left - kept, 1.0 - (own - kept) / width
        if remaining > _LEAST_WIDTH:
            copy_piece(piece, original, original.start - start)
            if remaining < 1.0:
                _narrow(piece, branch, remaining, kept / (remaining * width))
            stream.count, start = stream.count + 1, piece.end
    plant.most_heat = plant.whole_most_heat - (whole_heat(whole) - whole_heat(stream))
    plant.most_heat = max(plant.most_heat, _LEAST_WIDTH * plant.whole_most_heat)


@kernel
def _narrow(piece: Piece, branch: int, remaining: float, share: float) -> None:
    """Narrow a piece to part of its heat. It ends early if the branch has it alone, and else gets steeper."""
    width, span = piece.end - piece.start, piece.end_temperature - piece.start_temperature
    count = piece.nodes + EXTRA_COEFFICIENTS
    if piece.shares[branch] >= 1.0:
        piece.end_temperature = piece_value(piece, piece.start + remaining * width, TEMPERATURE)
        _resample(piece.heat, count, (piece.end_temperature - piece.start_temperature) / span)
        for each in range(BRANCHES):
            _resample(piece.states[each], count, remaining)
    else:
        piece.shares[branch], piece.shares[1 - branch] = share, 1.0 - share
        for row in range(count):
            piece.heat[row, 0] = piece.start + remaining * (piece.heat[row, 0] - piece.start)
    piece.end = piece.start + remaining * width


@kernel
def _resample(coefficients: Floats, count: int, part: float) -> None:
    """Spread the first part of a nearly straight spline over all of it. The second row is its start."""
    for row in range(count - 1, -1, -1):
        place = 1.0 + (row - 1.0) * part
        below = int(clip(place, 0.0, max(row - 1.0, 0.0)))
        for column in range(coefficients.shape[1]):
            first, second = coefficients[below, column], coefficients[below + 1, column]
            coefficients[row, column] = first + (place - below) * (second - first)
