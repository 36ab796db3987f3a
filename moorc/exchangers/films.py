"""Heat transfer and friction at a batch of nodes: both films, and the wall between them."""

import math

from moorc.correlations.banks import fin_efficiency
from moorc.correlations.batches import two_phase_flow
from moorc.correlations.flow import equivalent_reynolds, mean_density
from moorc.correlations.registry import apply_single_phase, apply_two_phase, facts_of
from moorc.exchangers.memory import Batch, Film
from moorc.exchangers.nodes import first_two_phase_lane
from moorc.exchangers.profile import is_supercritical
from moorc.exchangers.records import DROP_IGNORED, HEATING, Exchanger, ExchangerUnit, Request, Side
from moorc.fluids.tables.lookups import find_enthalpies
from moorc.fluids.tables.table import (
    Table,
)
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip, exp, held, padded

# Each march starts from the films of the one before, so a loose tolerance here soon tightens.
_FIRST_TOLERANCE, _LATER_TOLERANCE = 0.08, 0.02
_MOST_STEPS = 12
# These only keep the first steps finite, in which the wall's temperature may be far off.
_MOST_LOG_VISCOSITY_RATIO = 5.0
_LEAST_WALL_DIFFERENCE = 0.01  # K
_LEAST_HEAT_CAPACITY_RATIO = 0.01
_LEAST_SHARE_OF_FILM = 0.05  # of the difference between a mixture and the wall


@kernel
def solve_films(exchanger: Exchanger, unit: ExchangerUnit, table: Table) -> None:
    """Find the film coefficients that agree with the wall's temperature, starting from those in the batch."""
    batch, request = exchanger.memory.batch, unit.request
    inside, outside, supercritical = batch.inside, batch.outside, is_supercritical(exchanger, table)
    correlation = request.supercritical if supercritical else request.single_phase
    _resist_mixing(exchanger, unit, table)
    side, other, direction = (
        unit.channels.side,
        unit.channels.secondary_side,
        exchanger.service.direction,
    )
    for step in range(_MOST_STEPS):
        _set_wall(batch, inside, direction * side.area_ratio)
        _set_wall(batch, outside, -direction * other.area_ratio)
        if supercritical:
            _read_wall(exchanger, table, step == 0)
            _apply(correlation, inside, side, request)
        else:
            _apply_at_wall(correlation, inside, side, request, step == 0)
        _apply_at_wall(request.secondary_single_phase, outside, other, request, step == 0)
        if batch.two_phase.count > 0:
            _apply_two_phase(exchanger, unit)
        if _add_resistances(exchanger, unit) < (
            _LATER_TOLERANCE if exchanger.memory.marches > 0 else _FIRST_TOLERANCE
        ):
            break
    _two_phase_friction(exchanger, unit)


@kernel
def _set_wall(batch: Batch, film: Film, factor: float) -> None:
    """`factor` turns the exchanger's heat flux into that which enters this fluid."""
    for lane in range(padded(film.flows.count)):
        film.earlier[lane] = film.coefficient[lane]
        rise = factor * batch.overall[lane] * batch.difference[lane] / film.coefficient[lane]
        bulk = film.temperature[lane]
        wall = min(bulk + rise, film.hottest_wall[lane])
        exponent = film.activation_temperature[lane] * (wall - bulk) / (wall * bulk)
        film.wall_difference[lane] = abs(rise)
        exponent = clip(exponent, -_MOST_LOG_VISCOSITY_RATIO, _MOST_LOG_VISCOSITY_RATIO)
        film.log_viscosity_step[lane] = exponent - film.log_viscosity_ratio[lane]
        film.log_viscosity_ratio[lane] = exponent


@kernel
def _read_wall(exchanger: Exchanger, table: Table, is_first: bool) -> None:
    """A heated supercritical fluid's properties at the wall may be far from the bulk's.

    The batch's look-ups move from the bulk to the wall, and each step starts from the last one's.
    """
    batch, film = exchanger.memory.batch, exchanger.memory.batch.inside
    lookups, wall, outlet = batch.fluid, batch.inversion, exchanger.service.outlet_enthalpy
    if is_first:
        for lane in range(padded(lookups.count)):
            wall.wanted[lane] = film.temperature[lane]
            wall.inverse_heat_capacity[lane] = film.inverse_heat_capacity[lane]
    for lane in range(padded(lookups.count)):
        wanted = film.temperature[lane] + max(film.wall_difference[lane], _LEAST_WALL_DIFFERENCE)
        lookups.enthalpy[lane] += (wanted - wall.wanted[lane]) / wall.inverse_heat_capacity[lane]
        wall.wanted[lane] = wanted
    find_enthalpies(table, lookups, wall)
    for lane in range(padded(lookups.count)):
        film.flows.viscosity_ratio[lane] = film.viscosity[lane] * exp(-wall.log_viscosity[lane])
        film.flows.conductivity_ratio[lane] = film.conductivity[lane] / wall.conductivity[lane]
        rise = lookups.enthalpy[lane] - (outlet - batch.own_heat[lane])
        ratio = (
            rise * film.inverse_heat_capacity[lane] / (wall.wanted[lane] - film.temperature[lane])
        )
        film.flows.heat_capacity_ratio[lane] = max(ratio, _LEAST_HEAT_CAPACITY_RATIO)


@kernel
def _apply_at_wall(
    correlation: int, film: Film, side: Side, request: Request, is_first: bool
) -> None:
    """Apply a correlation at the wall's present temperature.

    After the first step only the wall's viscosity has changed, and most correlations just scale.
    """
    flows, exponent = film.flows, facts_of(correlation).viscosity_exponent
    if is_first or math.isnan(exponent):
        for lane in range(padded(flows.count)):
            flows.viscosity_ratio[lane] = exp(film.log_viscosity_ratio[lane])
        _apply(correlation, film, side, request)
        return
    per_metre = 1.0 / side.channel.diameter
    for lane in range(padded(flows.count)):
        flows.nusselt[lane] *= exp(exponent * film.log_viscosity_step[lane])
        film.coefficient[lane] = flows.nusselt[lane] * film.conductivity[lane] * per_metre


@kernel
def _apply(correlation: int, film: Film, side: Side, request: Request) -> None:
    apply_single_phase(correlation, film.flows, side.channel)
    per_metre, bends = 1.0 / side.channel.diameter, side.heads_per_length
    momentum = 0.5 * side.channel.mass_flux**2
    on_heat, on_friction = request.single_phase_factor, request.friction_factor * per_metre
    for lane in range(padded(film.flows.count)):
        film.flows.nusselt[lane] *= on_heat
        film.coefficient[lane] = film.flows.nusselt[lane] * film.conductivity[lane] * per_metre
        heads = film.flows.friction_factor[lane] * on_friction + bends
        film.gradient[lane] = heads * momentum / film.density[lane]


@kernel
def _resist_mixing(exchanger: Exchanger, unit: ExchangerUnit, table: Table) -> None:
    """Silver, Bell and Ghaly's x cp (dT/dh) / h_v: a mixture's vapour must follow the glide."""
    batch, vapour = exchanger.memory.batch, exchanger.memory.batch.vapour
    if not table.has_glide:
        for index in range(batch.two_phase.count):
            batch.mixing_resistance[index] = 0.0
        return
    for index in range(batch.two_phase.count):
        vapour.flows.reynolds[index] *= batch.two_phase.quality[index]
    _apply(unit.request.single_phase, vapour, unit.channels.side, unit.request)
    for index in range(batch.two_phase.count):
        sensible = (
            batch.two_phase.quality[index]
            * batch.glide[index]
            / vapour.inverse_heat_capacity[index]
        )
        batch.mixing_resistance[index] = sensible / vapour.coefficient[index]


@kernel
def _set_heat_flux(exchanger: Exchanger, unit: ExchangerUnit) -> None:
    batch, area_ratio = exchanger.memory.batch, unit.channels.side.area_ratio
    first = first_two_phase_lane(batch)
    for index in range(batch.two_phase.count):
        flux = batch.overall[first + index] * batch.difference[first + index] * area_ratio
        whole = batch.inside.wall_difference[first + index]
        across_film = whole - flux * batch.mixing_resistance[index]
        batch.two_phase.heat_flux[index] = flux
        batch.two_phase.wall_difference[index] = max(across_film, _LEAST_SHARE_OF_FILM * whole)


@kernel
def _apply_two_phase(exchanger: Exchanger, unit: ExchangerUnit) -> None:
    batch = exchanger.memory.batch
    _set_heat_flux(exchanger, unit)
    apply_two_phase(unit.request.two_phase, batch.two_phase, unit.channels.side.channel)
    first, request = first_two_phase_lane(batch), unit.request
    boils = exchanger.service.direction == HEATING
    factor = request.boiling_factor if boils else request.condensing_factor
    for index in range(batch.two_phase.count):
        found = factor * batch.two_phase.found[index]
        batch.inside.coefficient[first + index] = found / (
            1.0 + found * batch.mixing_resistance[index]
        )


@kernel
def _add_resistances(exchanger: Exchanger, unit: ExchangerUnit) -> float:
    """Set the overall coefficients. Return how far the worst of them, or of the films, has moved."""
    batch, other = exchanger.memory.batch, unit.channels.secondary_side
    inside, outside, count = batch.inside, batch.outside, batch.inside.flows.count
    for lane in range(count if batch.has_condensate else 0):
        in_gas = batch.gas_factor[lane] / outside.coefficient[lane]
        outside.coefficient[lane] = 1.0 / (batch.condensate_resistance[lane] + in_gas)
        outside.gradient[lane] *= batch.friction_factor[lane]
    if other.fin_share > 0.0:
        for lane in range(count):
            unused = 1.0 - fin_efficiency(outside.coefficient[lane], other.channel)
            outside.coefficient[lane] *= 1.0 - other.fin_share * unused
    wall = unit.channels.wall_resistance + unit.request.fouling
    own_ratio, other_ratio = unit.channels.side.area_ratio, other.area_ratio
    for lane in range(padded(count)):
        own = 1.0 / inside.coefficient[lane]
        resistance = own_ratio * own + wall + other_ratio / outside.coefficient[lane]
        overall_moved = abs(resistance * batch.overall[lane] - 1.0)
        batch.change[lane] = max(overall_moved, abs(inside.earlier[lane] * own - 1.0))
        batch.overall[lane] = 1.0 / resistance
    change = 0.0
    for lane in range(count):
        change = max(change, batch.change[lane])
    return change


@kernel
def _two_phase_friction(exchanger: Exchanger, unit: ExchangerUnit) -> None:
    """Set the two-phase pressure gradients, and the equivalent Reynolds number by which validity is judged."""
    batch, request, side = exchanger.memory.batch, unit.request, unit.channels.side
    if batch.two_phase.count > 0 and exchanger.service.drop_rule != DROP_IGNORED:
        _set_heat_flux(exchanger, unit)
        apply_two_phase(request.two_phase_friction, batch.two_phase, side.channel)
    bends = 0.5 * side.heads_per_length * side.channel.mass_flux**2
    two_phase, channel, factor = batch.two_phase, held(side.channel), request.friction_factor
    for index in range(padded(two_phase.count)):
        flow = two_phase_flow(two_phase, index)
        two_phase.found[index] = factor * two_phase.found[index] + bends / mean_density(flow)
        two_phase.equivalent_reynolds[index] = equivalent_reynolds(flow, channel)
    first = first_two_phase_lane(batch)
    for index in range(two_phase.count):
        batch.inside.gradient[first + index] = two_phase.found[index]
        batch.inside.flows.reynolds[first + index] = two_phase.equivalent_reynolds[index]
