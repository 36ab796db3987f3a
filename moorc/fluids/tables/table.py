"""The property table of a working fluid, and the kernels that read it.

Rows are isobars, evenly spaced in √|ln(p/pc)|: first those below the critical pressure, then
those above it. Each has a liquid and a vapour half, with enthalpy scaled from the saturation line
to the table's edge, so no cell straddles the dome. Above the critical pressure the two halves
meet at the critical enthalpy.
"""

import math
from typing import NamedTuple

from moorc.fluids.tables.splines import (
    COLUMNS,
    EXTRA_COEFFICIENTS,
    Cell,
    Columns,
    columns_on_surface,
    curve,
    four_on_curve,
    locate,
    surface,
)
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.records import Floats, Record, array
from moorc.kernels.vectors import clip

SUBCRITICAL_ROWS = 64
SUPERCRITICAL_ROWS = 24
HALF_ROW_NODES = 64
GLIDE_NODES = 32
HIGHEST_SUPERCRITICAL = 4.0
# Nodes are this much closer at the saturation line than on an even grid.
CROWDING = 4.0

# Columns of `Table.states`. The activation temperature is d(ln viscosity)/d(1/T).
(
    TEMPERATURE,
    LOG_DENSITY,
    INVERSE_HEAT_CAPACITY,
    LOG_VISCOSITY,
    CONDUCTIVITY,
    ACTIVATION_TEMPERATURE,
    ENTROPY,
    _SPARE,
) = STATE_COLUMNS = range(COLUMNS)
# Columns of `Table.edges`.
(
    BUBBLE_ENTHALPY,
    DEW_ENTHALPY,
    COLDEST_ENTHALPY,
    SURFACE_TENSION,
) = EDGE_COLUMNS = range(4)
# Columns of `Table.glide` that mean something else than in `Table.states`.
QUALITY, VOLUME_SHARE = CONDUCTIVITY, LOG_DENSITY
LIQUID_HALF, VAPOUR_HALF = range(2)

_FIRST_SUPERCRITICAL_ROW = SUBCRITICAL_ROWS + EXTRA_COEFFICIENTS
_ROWS = _FIRST_SUPERCRITICAL_ROW + SUPERCRITICAL_ROWS + EXTRA_COEFFICIENTS
_HALF_ROW = HALF_ROW_NODES + EXTRA_COEFFICIENTS
FARTHEST_ABOVE = math.sqrt(math.log(HIGHEST_SUPERCRITICAL))


class Table(Record):
    critical_temperature: float
    critical_pressure: float
    molar_mass: float
    lowest_pressure: float
    lowest_temperature: float
    highest_subcritical: float  # these two are reduced pressures
    lowest_supercritical: float
    nearest_below: float  # √|ln(p/pc)| at those two, and at the lowest pressure
    nearest_above: float
    farthest_below: float
    has_glide: bool
    hottest_enthalpy: float
    edges: Floats = array(_ROWS, len(EDGE_COLUMNS))
    # Both halves' first nodes again, as plain curves: two-phase look-ups need nothing else.
    saturated: Floats = array(2, _ROWS, len(STATE_COLUMNS))
    states: Floats = array(_ROWS, 2 * _HALF_ROW, len(STATE_COLUMNS))
    # That column of `states` again. It is read most, and alone it stays in the processor's cache.
    temperatures: Floats = array(_ROWS, 2 * _HALF_ROW, 1)
    # A mixture inside its dome, along the share of its latent heat. VOLUME_SHARE runs from 0 to 1.
    glide: Floats = array(
        _FIRST_SUPERCRITICAL_ROW, GLIDE_NODES + EXTRA_COEFFICIENTS, len(STATE_COLUMNS)
    )


class Isobar(NamedTuple):
    row: Cell
    bubble_enthalpy: float
    dew_enthalpy: float
    coldest_enthalpy: float
    surface_tension: float


class RowSpacing(NamedTuple):
    """The fields of a `Table` that place its rows, as numbers that a vectorised loop can hold."""

    nearest_below: float
    farthest_below: float
    nearest_above: float


@kernel
def isobar_at(table: Table, pressure: float) -> Isobar:
    """The isobar at a pressure, or the nearest one that the table holds."""
    return isobar_of(table, math.log(pressure / table.critical_pressure))


@inlined
def isobar_of(table: Table, logarithm: float) -> Isobar:
    """Return the isobar at a logarithm of the reduced pressure."""
    return isobar_on(table, row_of(row_spacing(table), logarithm))


@inlined
def row_spacing(table: Table) -> RowSpacing:
    return RowSpacing(table.nearest_below, table.farthest_below, table.nearest_above)


@inlined
def row_of(spacing: RowSpacing, logarithm: float) -> Cell:
    if logarithm < 0.0:
        nearest, farthest = spacing.nearest_below, spacing.farthest_below
        rows, offset = SUBCRITICAL_ROWS, 0
    else:
        nearest, farthest = spacing.nearest_above, FARTHEST_ABOVE
        rows, offset = SUPERCRITICAL_ROWS, _FIRST_SUPERCRITICAL_ROW
    per_distance = 1.0 / (farthest - nearest)  # divided first: this need not wait for the root
    return locate((math.sqrt(abs(logarithm)) - nearest) * per_distance, rows, offset)


@inlined
def isobar_on(table: Table, row: Cell) -> Isobar:
    edges = four_on_curve(table.edges, row)
    return Isobar(
        row,
        edges[BUBBLE_ENTHALPY],
        edges[DEW_ENTHALPY],
        edges[COLDEST_ENTHALPY],
        edges[SURFACE_TENSION],
    )


@inlined
def latent_share(isobar: Isobar, enthalpy: float) -> float:
    """0 for any liquid and 1 for any vapour."""
    latent_heat = max(isobar.dew_enthalpy - isobar.bubble_enthalpy, 1e-9)
    return clip((enthalpy - isobar.bubble_enthalpy) / latent_heat, 0.0, 1.0)


@kernel
def glide_value(table: Table, isobar: Isobar, enthalpy: float, column: int) -> float:
    cell = locate(latent_share(isobar, enthalpy), GLIDE_NODES, 0)
    return surface(table.glide, isobar.row, cell, column)


@inlined
def quality_at(table: Table, isobar: Isobar, enthalpy: float) -> float:
    """The vapour's share of the mass."""
    if table.has_glide and is_two_phase(isobar, enthalpy):
        return clip(glide_value(table, isobar, enthalpy, QUALITY), 0.0, 1.0)
    return latent_share(isobar, enthalpy)


@inlined
def is_two_phase(isobar: Isobar, enthalpy: float) -> bool:
    return isobar.bubble_enthalpy < enthalpy < isobar.dew_enthalpy


@inlined
def saturated_value(table: Table, isobar: Isobar, half: int, column: int) -> float:
    return curve(table.saturated[half], isobar.row, column)


@inlined
def cell_at(isobar: Isobar, hottest_enthalpy: float, enthalpy: float) -> Cell:
    """Where an enthalpy lies along an isobar. Inside the dome: on the nearer saturation line."""
    if 2.0 * enthalpy < isobar.bubble_enthalpy + isobar.dew_enthalpy:
        start, end, offset = isobar.bubble_enthalpy, isobar.coldest_enthalpy, 0
    else:
        start, end, offset = isobar.dew_enthalpy, hottest_enthalpy, _HALF_ROW
    share = max((enthalpy - start) / (end - start), 0.0)
    fraction = (math.sqrt(1.0 + _STRETCH * share) - 1.0) * (2.0 * CROWDING / _STRETCH)
    return locate(fraction, HALF_ROW_NODES, offset)


_STRETCH = 4.0 * CROWDING * (CROWDING - 1.0)


def node_shares(fractions: Floats) -> Floats:
    """The inverse of the stretching in `cell_at`: how far towards the edge each node lies."""
    return fractions * (1.0 + (CROWDING - 1.0) * fractions) / CROWDING


@inlined
def two_phase_value(table: Table, isobar: Isobar, enthalpy: float, column: int) -> float:
    if table.has_glide:
        return glide_value(table, isobar, enthalpy, column)
    liquid = saturated_value(table, isobar, LIQUID_HALF, column)
    vapour = saturated_value(table, isobar, VAPOUR_HALF, column)
    return liquid + latent_share(isobar, enthalpy) * (vapour - liquid)


@kernel
def value_at(table: Table, isobar: Isobar, enthalpy: float, column: int) -> float:
    """Return one column's value at a state. Inside the dome it holds only for T and entropy."""
    if is_two_phase(isobar, enthalpy):
        return two_phase_value(table, isobar, enthalpy, column)
    cell = cell_at(isobar, table.hottest_enthalpy, enthalpy)
    return surface(table.states, isobar.row, cell, column)


@inlined
def temperature_on(table: Table, isobar: Isobar, enthalpy: float) -> float:
    """`value_at` for the temperature, but quicker."""
    if is_two_phase(isobar, enthalpy):
        return two_phase_value(table, isobar, enthalpy, TEMPERATURE)
    cell = cell_at(isobar, table.hottest_enthalpy, enthalpy)
    return surface(table.temperatures, isobar.row, cell, 0)


@inlined
def columns_at(table: Table, isobar: Isobar, enthalpy: float) -> Columns:
    """All columns of a liquid, a vapour or a supercritical fluid."""
    cell = cell_at(isobar, table.hottest_enthalpy, enthalpy)
    return columns_on_surface(table.states, isobar.row, cell)
