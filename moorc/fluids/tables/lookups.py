"""Many states of a working fluid at once.

One look-up is a chain of a logarithm, two roots and two splines, in which each step waits for the
last. Here each step runs over all lanes before the next begins, and all but the reading of the
table runs on vectors.
"""

from moorc.fluids.tables.splines import (
    Cells,
    Columns,
    cell_in,
    columns_on_surface,
    put_cell,
    surface,
)
from moorc.fluids.tables.states import LAST_STEP, MOST_STEPS, enthalpy_near
from moorc.fluids.tables.table import (
    CONDUCTIVITY,
    INVERSE_HEAT_CAPACITY,
    LIQUID_HALF,
    LOG_VISCOSITY,
    TEMPERATURE,
    VAPOUR_HALF,
    Isobar,
    Table,
    cell_at,
    is_two_phase,
    isobar_at,
    isobar_on,
    row_of,
    row_spacing,
    saturated_value,
    two_phase_value,
)
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.records import Floats, Record, array
from moorc.kernels.vectors import MOST_LANES, log, padded


class Lookups(Record):
    count: int
    pressure: Floats = array(MOST_LANES)
    enthalpy: Floats = array(MOST_LANES)
    # From `locate_isobars`:
    rows: Cells
    bubble_enthalpy: Floats = array(MOST_LANES)
    dew_enthalpy: Floats = array(MOST_LANES)
    coldest_enthalpy: Floats = array(MOST_LANES)
    surface_tension: Floats = array(MOST_LANES)
    cells: Cells  # from `locate_enthalpies`


class Inversion(Record):
    """The search for the enthalpies at which `Lookups` have given temperatures."""

    wanted: Floats = array(MOST_LANES)
    low: Floats = array(MOST_LANES)  # these two enthalpies bracket it
    high: Floats = array(MOST_LANES)
    step: Floats = array(MOST_LANES)  # the size of the last
    # Of a single phase, as they were before that step:
    temperature: Floats = array(MOST_LANES)
    inverse_heat_capacity: Floats = array(MOST_LANES)
    log_viscosity: Floats = array(MOST_LANES)
    conductivity: Floats = array(MOST_LANES)


@kernel
def locate_isobars(table: Table, lookups: Lookups) -> None:
    spacing, per_pascal = row_spacing(table), 1.0 / table.critical_pressure
    for lane in range(padded(lookups.count)):
        put_cell(lookups.rows, lane, row_of(spacing, log(lookups.pressure[lane] * per_pascal)))
    for lane in range(lookups.count):
        _put_edges(lookups, lane, isobar_on(table, cell_in(lookups.rows, lane)))


@kernel
def locate_one_isobar(table: Table, lookups: Lookups) -> None:
    """`locate_isobars`, where all lanes have the same pressure."""
    isobar = isobar_at(table, lookups.pressure[0])
    for lane in range(padded(lookups.count)):
        put_cell(lookups.rows, lane, isobar.row)
        _put_edges(lookups, lane, isobar)


@inlined
def _put_edges(lookups: Lookups, lane: int, isobar: Isobar) -> None:
    lookups.bubble_enthalpy[lane] = isobar.bubble_enthalpy
    lookups.dew_enthalpy[lane] = isobar.dew_enthalpy
    lookups.coldest_enthalpy[lane] = isobar.coldest_enthalpy
    lookups.surface_tension[lane] = isobar.surface_tension


@inlined
def isobar_in(lookups: Lookups, lane: int) -> Isobar:
    return Isobar(
        cell_in(lookups.rows, lane),
        lookups.bubble_enthalpy[lane],
        lookups.dew_enthalpy[lane],
        lookups.coldest_enthalpy[lane],
        lookups.surface_tension[lane],
    )


@kernel
def locate_enthalpies(table: Table, lookups: Lookups) -> None:
    hottest = table.hottest_enthalpy
    for lane in range(padded(lookups.count)):
        cell = cell_at(isobar_in(lookups, lane), hottest, lookups.enthalpy[lane])
        put_cell(lookups.cells, lane, cell)


@inlined
def columns_in(table: Table, lookups: Lookups, lane: int) -> Columns:
    """Return the table's columns for one lane's state: a liquid, a vapour or a supercritical fluid."""
    row, cell = cell_in(lookups.rows, lane), cell_in(lookups.cells, lane)
    return columns_on_surface(table.states, row, cell)


@inlined
def temperature_in(table: Table, lookups: Lookups, lane: int) -> float:
    isobar, enthalpy = isobar_in(lookups, lane), lookups.enthalpy[lane]
    if is_two_phase(isobar, enthalpy):
        return two_phase_value(table, isobar, enthalpy, TEMPERATURE)
    return surface(table.temperatures, isobar.row, cell_in(lookups.cells, lane), 0)


@kernel
def find_enthalpies(table: Table, lookups: Lookups, inversion: Inversion) -> None:
    """`enthalpy_near` for the wanted temperatures. The isobars are located, and the enthalpies are guesses."""
    for lane in range(lookups.count):
        _bracket(table, lookups, inversion, lane)
    for _ in range(MOST_STEPS):
        locate_enthalpies(table, lookups)
        for lane in range(lookups.count):
            if inversion.step[lane] >= LAST_STEP:
                found = columns_in(table, lookups, lane)
                inversion.temperature[lane] = found[TEMPERATURE]
                inversion.inverse_heat_capacity[lane] = found[INVERSE_HEAT_CAPACITY]
                inversion.log_viscosity[lane] = found[LOG_VISCOSITY]
                inversion.conductivity[lane] = found[CONDUCTIVITY]
        for lane in range(padded(lookups.count)):
            _step(lookups, inversion, lane)
        unfinished = 0
        for lane in range(lookups.count):
            unfinished += inversion.step[lane] >= LAST_STEP
        if unfinished == 0:
            break


@inlined
def _bracket(table: Table, lookups: Lookups, inversion: Inversion, lane: int) -> None:
    """A guess on the wrong side of the dome gives way to the saturation line."""
    isobar, wanted, guess = isobar_in(lookups, lane), inversion.wanted[lane], lookups.enthalpy[lane]
    if wanted <= saturated_value(table, isobar, LIQUID_HALF, TEMPERATURE):
        low, high, start = isobar.coldest_enthalpy, isobar.bubble_enthalpy, isobar.bubble_enthalpy
    elif wanted >= saturated_value(table, isobar, VAPOUR_HALF, TEMPERATURE):
        low, high, start = isobar.dew_enthalpy, table.hottest_enthalpy, isobar.dew_enthalpy
    else:
        lookups.enthalpy[lane] = enthalpy_near(table, isobar, TEMPERATURE, wanted, guess)
        inversion.step[lane] = 0.0
        return
    lookups.enthalpy[lane] = guess if low < guess < high else start
    inversion.low[lane], inversion.high[lane], inversion.step[lane] = low, high, LAST_STEP


@inlined
def _step(lookups: Lookups, inversion: Inversion, lane: int) -> None:
    """Newton's, or to the middle of the bracket. A lane that has finished stays."""
    enthalpy, low, high = lookups.enthalpy[lane], inversion.low[lane], inversion.high[lane]
    miss = inversion.wanted[lane] - inversion.temperature[lane]
    step = miss / inversion.inverse_heat_capacity[lane]
    step = step if inversion.step[lane] >= LAST_STEP else 0.0
    low, high = (enthalpy if step > 0.0 else low), (high if step > 0.0 else enthalpy)
    is_taken = (abs(step) < LAST_STEP) | ((low < enthalpy + step) & (enthalpy + step < high))
    lookups.enthalpy[lane] = enthalpy + step if is_taken else 0.5 * (low + high)
    inversion.low[lane], inversion.high[lane], inversion.step[lane] = low, high, abs(step)
