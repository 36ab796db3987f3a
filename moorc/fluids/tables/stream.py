"""A heat source or sink as kernels see it: properties against the heat it has exchanged.

Heat is counted from the stream's inlet, in J for each kg of its whole flow. The curve is made of
smooth pieces, with a kink wherever a stream joins, leaves or changes phase.
"""

from collections.abc import Sequence

from moorc.fluids.tables.splines import (
    EXTRA_COEFFICIENTS,
    Cell,
    Columns,
    columns_on_curve,
    curve,
    locate,
)
from moorc.fluids.tables.table import STATE_COLUMNS
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.records import Floats, Record, array

MOST_PIECES = 24
PIECE_NODES = 48


class Piece(Record):
    start: float
    end: float
    start_temperature: float
    end_temperature: float
    phase: int
    nodes: int
    # Evenly spaced in heat. ENTROPY is the integral of d(heat)/T from the stream's inlet.
    states: Floats = array(PIECE_NODES + EXTRA_COEFFICIENTS, len(STATE_COLUMNS))
    # Evenly spaced in temperature.
    heat: Floats = array(PIECE_NODES + EXTRA_COEFFICIENTS, 1)


class Stream(Record):
    flow: float
    # Its pump's volume flow for each kg. An induced-draught fan has that of the outlet instead.
    pumped_volume: float
    induced: bool
    count: int
    pieces: Sequence[Piece] = array(MOST_PIECES, of=Piece)


@kernel
def _cell(piece: Piece, heat: float) -> Cell:
    return locate((heat - piece.start) / (piece.end - piece.start), piece.nodes, 0)


@kernel
def piece_value(piece: Piece, heat: float, column: int) -> float:
    return curve(piece.states, _cell(piece, heat), column)


@inlined
def piece_columns(piece: Piece, heat: float) -> Columns:
    return columns_on_curve(piece.states, _cell(piece, heat))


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
