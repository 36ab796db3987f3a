"""The recuperator: the turbine's exhaust warms the pump's liquid."""

import math

import numpy as np

from moorc.exchangers.march import leave_out
from moorc.exchangers.pinch import find_pinch
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import DROP_FED_BACK, Exchanger
from moorc.exchangers.sizing import size
from moorc.fluids.phases import GAS_STREAM
from moorc.fluids.tables.splines import EXTRA_COEFFICIENTS, fit
from moorc.fluids.tables.states import enthalpy_at
from moorc.fluids.tables.stream import MAIN_BRANCH, Stream
from moorc.fluids.tables.table import STATE_COLUMNS, TEMPERATURE, Table, columns_at, isobar_at
from moorc.kernels.jit import kernel

_NODES = 7
_FIT = fit(np.eye(_NODES))
_COLUMNS = len(STATE_COLUMNS)
LEAST_RECOVERED = 1e-3  # J/kg


@kernel
def recoverable(table: Table, pressure: float, exhaust: float, feed_temperature: float) -> float:
    """What a kg of exhaust gives when cooled to the feed's temperature, or to its dew point."""
    coldest = enthalpy_at(table, pressure, TEMPERATURE, feed_temperature)
    return max(exhaust - max(coldest, isobar_at(table, pressure).dew_enthalpy), 0.0)


@kernel
def describe_exhaust(
    stream: Stream, table: Table, exhaust: float, recovered: float, inlet: float, outlet: float
) -> None:
    """Make the exhaust, between two pressures, a stream like any source, for the same march."""
    piece = stream.pieces[0]
    states = piece.states[MAIN_BRANCH]
    stream.count, stream.branch_count, piece.nodes = 1, 1, _NODES
    stream.branches[MAIN_BRANCH].flow_share = piece.shares[MAIN_BRANCH] = 1.0
    piece.phases[MAIN_BRANCH] = GAS_STREAM  # type: ignore[index]
    piece.start, piece.end = 0.0, recovered
    for row in range(_NODES + EXTRA_COEFFICIENTS):
        for column in range(_COLUMNS):
            states[row, column] = 0.0
    for node in range(_NODES):
        share = node / (_NODES - 1)
        isobar = isobar_at(table, inlet + share * (outlet - inlet))
        enthalpy = max(exhaust - share * recovered, isobar.dew_enthalpy)
        for column, value in enumerate(columns_at(table, isobar, enthalpy)):
            for row in range(_NODES + EXTRA_COEFFICIENTS):
                states[row, column] += _FIT[row, node] * value


@kernel
def recuperate(
    recuperator: Exchanger,
    table: Table,
    exhaust: Stream,
    feed: float,
    recovered: float,
    flow: float,
) -> float:
    """Size it, and return the exhaust's pressure drop if that feeds back."""
    if recovered < LEAST_RECOVERED:
        leave_out(recuperator)
        return 0.0
    set_ends(recuperator, table, feed, feed + recovered)
    recuperator.service.flow_ratio, recuperator.service.pack_flow = 1.0, flow
    find_pinch(recuperator, table, exhaust)
    size(recuperator, table, exhaust, flow, flow)
    feeds_back = recuperator.service.drop_rule >= DROP_FED_BACK
    return recuperator.results.secondary_pressure_drop if feeds_back else 0.0


@kernel
def exhaust_drop(outlet: float, assumed: float, marched: float) -> float:
    """The next drop to assume. A vapour's friction goes as 1/p, so p² rises by a steady amount."""
    return math.sqrt(outlet**2 + (2.0 * outlet + assumed) * marched) - outlet
