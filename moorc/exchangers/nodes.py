"""The states of both fluids at a batch of nodes."""

import math

import numpy as np

from moorc.exchangers.memory import NODES, Batch, Film
from moorc.exchangers.positions import locate_fluid, locate_secondary
from moorc.exchangers.profile import (
    difference_floor,
    is_supercritical,
)
from moorc.exchangers.quadrature import POINTS, place, put_span, span_in
from moorc.exchangers.records import HEATING, Exchanger, ExchangerUnit, Side
from moorc.fluids.phases import CONDENSING_STEAM, LIQUID, LIQUID_STREAM, TWO_PHASE
from moorc.fluids.tables import table as columns
from moorc.fluids.tables.lookups import columns_in, isobar_in
from moorc.fluids.tables.splines import Columns, cell_in, columns_on_curve
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import (
    INVERSE_HEAT_CAPACITY,
    LIQUID_HALF,
    LOG_DENSITY,
    LOG_VISCOSITY,
    TEMPERATURE,
    VAPOUR_HALF,
    Isobar,
    Table,
    glide_value,
    quality_at,
    saturated_value,
)
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import MOST_LANES, clip, exp, padded

_POINT_OF_A_LANE = np.resize(POINTS, MOST_LANES)
_CONDENSING_STEAM_COEFFICIENT = 8000.0  # W/m²K, the customary design value
_NEAREST_QUALITY = 1e-6  # to 0 and to 1, where some correlations divide by zero
LEAST_SURFACE_TENSION = (
    1e-7  # N/m; it vanishes at the critical point, and Bond's number divides by it
)


@kernel
def read_nodes(
    exchanger: Exchanger, unit: ExchangerUnit, table: Table, stream: Stream, first: int, last: int
) -> None:
    """Fill the exchanger's batch from some of its segments."""
    batch, count = exchanger.memory.batch, (last - first) * NODES
    batch.inside.flows.count = batch.outside.flows.count = count
    _place_nodes(exchanger, first, count)
    locate_fluid(exchanger, table, count)
    _read_fluid(exchanger, table, first, count)
    locate_secondary(exchanger, table, stream)
    _read_secondary(exchanger, unit, stream, count)
    _complete(batch.inside, unit.channels.side, exchanger.service.direction == HEATING)
    _complete(batch.outside, unit.channels.secondary_side, exchanger.service.direction != HEATING)
    _complete_two_phase(exchanger, unit, table)


@kernel
def _place_nodes(exchanger: Exchanger, first: int, count: int) -> None:
    batch = exchanger.memory.batch
    for index in range(count // NODES):
        segment = exchanger.memory.segments[first + index]
        for node in range(NODES):
            put_span(batch.spans, index * NODES + node, segment.span)
            batch.stretch[index * NODES + node] = segment.stretch  # type: ignore[index]
    for lane in range(padded(count)):
        span = span_in(batch.spans, lane)
        batch.position[lane], batch.slope[lane] = place(span, _POINT_OF_A_LANE[lane])


@inlined
def _store(film: Film, lane: int, state: Columns) -> None:
    """Density and viscosity are logarithms until `_complete`."""
    film.temperature[lane] = state[TEMPERATURE]
    film.density[lane], film.viscosity[lane] = state[LOG_DENSITY], state[LOG_VISCOSITY]
    film.inverse_heat_capacity[lane] = state[INVERSE_HEAT_CAPACITY]
    film.conductivity[lane] = state[columns.CONDUCTIVITY]
    film.activation_temperature[lane] = state[columns.ACTIVATION_TEMPERATURE]


@kernel
def _read_fluid(exchanger: Exchanger, table: Table, first: int, count: int) -> None:
    batch, is_subcritical = exchanger.memory.batch, not is_supercritical(exchanger, table)
    film, batch.two_phase.count = batch.inside, 0
    for index in range(count // NODES):
        phase = exchanger.memory.segments[first + index].phase
        lanes = range(index * NODES, index * NODES + NODES)
        if is_subcritical and phase == TWO_PHASE:
            for lane in lanes:
                _read_two_phase(exchanger, table, isobar_in(batch.fluid, lane), lane)
        else:
            for lane in lanes:
                _store(film, lane, columns_in(table, batch.fluid, lane))
        for lane in lanes:
            film.hottest_wall[lane] = math.inf
            if is_subcritical and phase == LIQUID:  # a liquid's viscosity ends at its bubble point
                isobar = isobar_in(batch.fluid, lane)
                film.hottest_wall[lane] = saturated_value(table, isobar, LIQUID_HALF, TEMPERATURE)
            else:
                film.activation_temperature[lane] = 0.0


@inlined
def _read_two_phase(exchanger: Exchanger, table: Table, isobar: Isobar, lane: int) -> None:
    """Such nodes follow each other, and `two_phase` holds them from its first lane on."""
    batch, enthalpy = exchanger.memory.batch, exchanger.memory.batch.fluid.enthalpy[lane]
    _store(batch.inside, lane, columns_on_curve(table.saturated[LIQUID_HALF], isobar.row))
    two_phase, index = batch.two_phase, batch.two_phase.count % MOST_LANES
    batch.first_two_phase, two_phase.count = lane - index, index + 1
    vapour = columns_on_curve(table.saturated[VAPOUR_HALF], isobar.row)
    two_phase.vapour_density[index], two_phase.vapour_viscosity[index] = (
        vapour[LOG_DENSITY],
        vapour[LOG_VISCOSITY],
    )
    two_phase.quality[index] = clip(
        quality_at(table, isobar, enthalpy), _NEAREST_QUALITY, 1.0 - _NEAREST_QUALITY
    )
    two_phase.latent_heat[index] = isobar.dew_enthalpy - isobar.bubble_enthalpy
    two_phase.surface_tension[index] = max(isobar.surface_tension, LEAST_SURFACE_TENSION)
    if table.has_glide:
        _store(batch.vapour, index, vapour)
        batch.inside.temperature[lane] = glide_value(table, isobar, enthalpy, TEMPERATURE)
        batch.glide[index] = max(glide_value(table, isobar, enthalpy, INVERSE_HEAT_CAPACITY), 0.0)


@kernel
def _read_secondary(exchanger: Exchanger, unit: ExchangerUnit, stream: Stream, count: int) -> None:
    batch, floor = exchanger.memory.batch, difference_floor(exchanger)
    film, direction = batch.outside, exchanger.service.direction
    batch.has_condensate = False
    for index in range(count // NODES):
        stretch = exchanger.memory.stretches[batch.stretch[index * NODES]]
        piece, crossflow = stream.pieces[stretch.piece], stretch.crossflow
        states, phase = piece.states[unit.branch], piece.phases[unit.branch]
        batch.has_condensate |= phase >= CONDENSING_STEAM
        for lane in range(index * NODES, index * NODES + NODES):
            _store(film, lane, columns_on_curve(states, cell_in(batch.secondary, lane)))
            difference = direction * (film.temperature[lane] - batch.inside.temperature[lane])
            batch.difference[lane] = max(difference, floor) * crossflow
            film.hottest_wall[lane] = math.inf
            if phase != LIQUID_STREAM:
                film.activation_temperature[lane] = 0.0
    if batch.has_condensate:
        _note_condensate(exchanger, unit, stream, count)


@kernel
def _note_condensate(exchanger: Exchanger, unit: ExchangerUnit, stream: Stream, count: int) -> None:
    batch, has_friction = exchanger.memory.batch, stream.branches[unit.branch].has_friction_as_steam
    for lane in range(count):
        phase = stream.pieces[exchanger.memory.stretches[batch.stretch[lane]].piece].phases[
            unit.branch
        ]
        is_wet, is_pure = phase >= CONDENSING_STEAM, phase == CONDENSING_STEAM
        batch.condensate_resistance[lane] = 1.0 / _CONDENSING_STEAM_COEFFICIENT if is_wet else 0.0
        batch.gas_factor[lane] = 0.0 if is_pure else 1.0
        is_steam = is_wet and not stream.branches[unit.branch].induced
        batch.friction_factor[lane] = 0.0 if is_steam and not has_friction else 1.0


@kernel
def _complete(film: Film, side: Side, heated: bool) -> None:
    flows, inertia = film.flows, side.channel.mass_flux * side.channel.diameter
    flows.heated = heated
    for lane in range(padded(flows.count)):
        viscosity = exp(film.viscosity[lane])
        film.density[lane], film.viscosity[lane] = exp(film.density[lane]), viscosity
        flows.reynolds[lane] = inertia / viscosity
        flows.prandtl[lane] = viscosity / (
            film.inverse_heat_capacity[lane] * film.conductivity[lane]
        )
        flows.viscosity_ratio[lane] = flows.conductivity_ratio[lane] = 1.0
        flows.heat_capacity_ratio[lane] = 1.0


@inlined
def first_two_phase_lane(batch: Batch) -> int:
    """Return the first two-phase lane, in a form that the compiler knows is not negative and need not check."""
    return batch.first_two_phase % MOST_LANES


@kernel
def _complete_two_phase(exchanger: Exchanger, unit: ExchangerUnit, table: Table) -> None:
    batch = exchanger.memory.batch
    two_phase, liquid = batch.two_phase, batch.inside
    molar_mass, critical_pressure = table.molar_mass, table.critical_pressure
    for index in range(padded(two_phase.count)):
        two_phase.vapour_density[index] = exp(two_phase.vapour_density[index])
        two_phase.vapour_viscosity[index] = exp(two_phase.vapour_viscosity[index])
        two_phase.molar_mass[index], two_phase.critical_pressure[index] = (
            molar_mass,
            critical_pressure,
        )
    first = first_two_phase_lane(batch)
    for index in range(two_phase.count):
        lane = first + index
        two_phase.temperature[index] = liquid.temperature[lane]
        two_phase.liquid_density[index] = liquid.density[lane]
        two_phase.liquid_viscosity[index] = liquid.viscosity[lane]
        two_phase.liquid_conductivity[index] = liquid.conductivity[lane]
        two_phase.liquid_prandtl[index] = liquid.flows.prandtl[lane]
        two_phase.reduced_pressure[index] = batch.fluid.pressure[lane] / critical_pressure
    if table.has_glide:
        batch.vapour.flows.count = two_phase.count
        _complete(batch.vapour, unit.channels.side, exchanger.service.direction == HEATING)
