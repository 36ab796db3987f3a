"""A circulating liquid as a `Stream`, between two temperatures that a design chooses."""

import numpy as np

from moorc.fluids.phases import LIQUID_STREAM
from moorc.fluids.tables.splines import COLUMNS, EXTRA_COEFFICIENTS, fit
from moorc.fluids.tables.states import enthalpy_near
from moorc.fluids.tables.stream import MAIN_BRANCH, Stream
from moorc.fluids.tables.table import (
    ENTROPY,
    LIQUID_HALF,
    LOG_DENSITY,
    TEMPERATURE,
    Isobar,
    Table,
    columns_at,
    isobar_at,
    saturated_value,
)
from moorc.kernels.jit import kernel

_NODES = 10  # an oil's temperature is then within a thousandth of a kelvin over 300 K
_FIT = fit(np.eye(_NODES))
_ANY_PRESSURE = 1e5


@kernel
def _isobar(liquid: Table) -> Isobar:
    return isobar_at(liquid, _ANY_PRESSURE)


@kernel
def liquid_enthalpy(liquid: Table, temperature: float) -> float:
    return enthalpy_near(liquid, _isobar(liquid), TEMPERATURE, temperature, np.inf)


@kernel
def liquid_temperature(liquid: Table, enthalpy: float) -> float:
    return columns_at(liquid, _isobar(liquid), enthalpy)[TEMPERATURE]


@kernel
def hottest_liquid(liquid: Table) -> float:
    return saturated_value(liquid, _isobar(liquid), LIQUID_HALF, TEMPERATURE)


@kernel
def beyond_range(liquid: Table, coldest: float, hottest: float) -> float:
    """Return by how many kelvins a liquid would freeze or boil; negative if it does neither."""
    return max(liquid.lowest_temperature - coldest, hottest - hottest_liquid(liquid))


@kernel
def describe_liquid(stream: Stream, liquid: Table, inlet: float, outlet: float) -> None:
    """Make a liquid a stream, from the temperature at which it meets the working fluid to its outlet's."""
    piece, isobar = stream.pieces[0], _isobar(liquid)
    first, last = liquid_enthalpy(liquid, inlet), liquid_enthalpy(liquid, outlet)
    at_inlet, states = columns_at(liquid, isobar, first), piece.states[MAIN_BRANCH]
    stream.count, stream.branch_count, piece.nodes = 1, 1, _NODES
    stream.branches[MAIN_BRANCH].flow_share = piece.shares[MAIN_BRANCH] = 1.0
    stream.branches[MAIN_BRANCH].pumped_volume = np.exp(-at_inlet[LOG_DENSITY])
    piece.phases[MAIN_BRANCH] = LIQUID_STREAM  # type: ignore[index]
    piece.start, piece.end = 0.0, abs(last - first)
    piece.start_temperature, piece.end_temperature = inlet, outlet
    for row in range(_NODES + EXTRA_COEFFICIENTS):
        piece.heat[row, 0] = 0.0
        for column in range(COLUMNS):
            states[row, column] = 0.0
    for node in range(_NODES):
        share = node / (_NODES - 1)
        enthalpy = first + share * (last - first)
        reached = enthalpy_near(
            liquid, isobar, TEMPERATURE, inlet + share * (outlet - inlet), enthalpy
        )
        for row in range(_NODES + EXTRA_COEFFICIENTS):
            piece.heat[row, 0] += _FIT[row, node] * abs(reached - first)
        for column, value in enumerate(columns_at(liquid, isobar, enthalpy)):
            counted = abs(value - at_inlet[ENTROPY]) if column == ENTROPY else value
            for row in range(_NODES + EXTRA_COEFFICIENTS):
                states[row, column] += _FIT[row, node] * counted
