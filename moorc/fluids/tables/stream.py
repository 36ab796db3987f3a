"""A heat source or sink as kernels see it: properties against the heat it has exchanged.

Heat is counted from the stream's inlet, in J for each kg of its whole flow. The curve is made of
smooth pieces, with a kink wherever a stream joins, leaves or changes phase.

Several sources have one curve, but each is a *branch* of it, with its own exchanger and its own pump
or fan. Any other stream has only the first.
"""

import math
from collections.abc import Sequence

from moorc.fluids.tables.splines import (
    EXTRA_COEFFICIENTS,
    Cell,
    Columns,
    columns_on_curve,
    curve,
    locate,
)
from moorc.fluids.tables.table import LOG_DENSITY, STATE_COLUMNS
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.records import Floats, Record, array

MOST_PIECES = 24
PIECE_NODES = 48
BRANCHES = 6
MAIN_BRANCH = 0


class Piece(Record):
    start: float
    end: float
    start_temperature: float
    end_temperature: float
    nodes: int
    shares: Floats = array(BRANCHES)  # of the heat
    phases: Sequence[int] = array(BRANCHES, of=int)
    # Evenly spaced in heat. ENTROPY is the integral of d(heat)/T from the stream's inlet.
    states: Floats = array(BRANCHES, PIECE_NODES + EXTRA_COEFFICIENTS, len(STATE_COLUMNS))
    # Evenly spaced in temperature.
    heat: Floats = array(PIECE_NODES + EXTRA_COEFFICIENTS, 1)


class Branch(Record):
    flow_share: float
    pumped_volume: float  # at its inlet, for each kg of the whole flow
    induced: bool  # a hot gas's fan stands at its outlet instead
    has_friction_as_steam: bool  # while it condenses; only if it may lose some pressure


class Stream(Record):
    flow: float
    required_heat: float  # by which each stream that must be cooled fully has been
    count: int
    branch_count: int
    branches: Sequence[Branch] = array(BRANCHES, of=Branch)
    pieces: Sequence[Piece] = array(MOST_PIECES, of=Piece)


@inlined
def _cell(piece: Piece, heat: float) -> Cell:
    return locate((heat - piece.start) / (piece.end - piece.start), piece.nodes, 0)


@inlined
def piece_value(piece: Piece, heat: float, column: int) -> float:
    return curve(piece.states[MAIN_BRANCH], _cell(piece, heat), column)


@inlined
def piece_columns(piece: Piece, branch: int, heat: float) -> Columns:
    return columns_on_curve(piece.states[branch], _cell(piece, heat))


@kernel
def piece_index(stream: Stream, heat: float) -> int:
    """The piece in which the stream has exchanged this much; at a kink, the earlier one."""
    index = 0
    while index < stream.count - 1 and heat > stream.pieces[index].end * (1.0 + 1e-9):
        index += 1
    return index


@kernel
def stream_value(stream: Stream, heat: float, column: int) -> float:
    return piece_value(stream.pieces[piece_index(stream, heat)], heat, column)


@kernel
def branch_density(stream: Stream, branch: int, heat: float) -> float:
    piece = stream.pieces[piece_index(stream, heat)]
    return math.exp(curve(piece.states[branch], _cell(piece, heat), LOG_DENSITY))


@kernel
def branch_start(stream: Stream, branch: int) -> float:
    """Return the heat that the other branches have exchanged when this one begins."""
    for index in range(stream.count):
        if stream.pieces[index].shares[branch] > 0.0:
            return stream.pieces[index].start
    return math.inf


@kernel
def whole_heat(stream: Stream) -> float:
    return stream.pieces[stream.count - 1].end


@kernel
def heat_until(stream: Stream, temperature: float, direction: float) -> float:
    """The heat exchanged before the stream passes a temperature; direction is 1 if it cools."""
    for index in range(stream.count):
        piece = stream.pieces[index]
        if direction * (temperature - piece.start_temperature) > 0.0:
            return piece.start
        if direction * (temperature - piece.end_temperature) > 0.0:
            span = piece.end_temperature - piece.start_temperature
            cell = locate((temperature - piece.start_temperature) / span, piece.nodes, 0)
            return max(curve(piece.heat, cell, 0), piece.start)
    return whole_heat(stream)
