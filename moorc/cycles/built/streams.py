"""A built plant's source and sink at one condition."""

from moorc.cycles.built.records import SOURCE_OUTLET, Plant
from moorc.cycles.loop import has_loop
from moorc.cycles.records import CONDENSER, HEATER
from moorc.fluids.tables.stream import (
    MAIN_BRANCH,
    Piece,
    Stream,
    branch_density,
    branch_start,
    heat_until,
)
from moorc.kernels.jit import kernel


@kernel
def enter_at(stream: Stream, whole: Stream, temperature: float, direction: float) -> None:
    """Copy a stream, and count its heat from where it has a temperature. What came before is negative."""
    offset = 0.0
    if direction * (whole.pieces[0].start_temperature - temperature) > 0.0:
        offset = heat_until(whole, temperature, direction)
    stream.count, stream.branch_count, stream.required_heat = whole.count, whole.branch_count, 0.0
    for branch in range(whole.branch_count):
        stream.branches[branch] = whole.branches[branch]  # type: ignore[index]
    for index in range(whole.count):
        copy_piece(stream.pieces[index], whole.pieces[index], offset, whole.branch_count)
    if offset > 0.0:
        stream.branches[MAIN_BRANCH].pumped_volume = 1.0 / branch_density(stream, MAIN_BRANCH, 0.0)


@kernel
def copy_piece(piece: Piece, original: Piece, offset: float, branch_count: int) -> None:
    """Copy a piece of a stream, with `offset` less heat before it."""
    piece.start, piece.end = original.start - offset, original.end - offset
    piece.start_temperature = original.start_temperature
    piece.end_temperature, piece.nodes = original.end_temperature, original.nodes
    for row in range(original.heat.shape[0]):
        piece.heat[row, 0] = original.heat[row, 0] - offset
    for branch in range(branch_count):
        piece.shares[branch] = original.shares[branch]
        piece.phases[branch] = original.phases[branch]  # type: ignore[index]
        copied, states = piece.states[branch], original.states[branch]
        for row in range(states.shape[0]):
            for column in range(states.shape[1]):
                copied[row, column] = states[row, column]


STANDS_STILL = 1e-4  # of the whole flow
_SHORT_OF_A_STEP = 1.0 - 1e-4  # by more than the searches' tolerance


@kernel
def stop_at_an_unbuilt_branch(plant: Plant) -> None:
    """A source that serves only a heat sale has no exchanger in the cycle."""
    for branch in range(plant.source.branch_count):
        start = _SHORT_OF_A_STEP * branch_start(plant.source, branch)
        flows = plant.source.branches[branch].flow_share > STANDS_STILL
        if flows and start < plant.most_heat and not _is_built(plant, branch):
            plant.most_heat, plant.heat_limit = start, SOURCE_OUTLET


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
def heat_within_reach(plant: Plant, coldest: float) -> float:
    """A source that is colder than what it would heat gives nothing, so the heat ends before it."""
    for place in range(1, plant.source.count):
        piece = plant.source.pieces[place]
        if piece.start_temperature <= coldest:
            return min(plant.most_heat, _SHORT_OF_A_STEP * piece.start)
    return plant.most_heat
