"""Heat transfer and friction at one node: both films, and the wall temperature between them."""

import math

from moorc.correlations.banks import fin_efficiency
from moorc.correlations.flow import SinglePhaseFlow, TwoPhaseFlow, equivalent_reynolds, mean_density
from moorc.correlations.registry import (
    single_phase_transfer,
    two_phase_coefficient,
    two_phase_gradient,
    two_phase_switch,
)
from moorc.exchangers.profile import (
    enthalpy_along,
    is_supercritical,
    pressure_at,
    secondary_heat_at,
)
from moorc.exchangers.records import (
    DROP_IGNORED,
    HEATING,
    LIQUID,
    TWO_PHASE,
    Exchanger,
    Node,
    Segment,
    Side,
)
from moorc.fluids.splines import clip
from moorc.fluids.states import enthalpy_near
from moorc.fluids.stream import CONDENSING_STEAM, LIQUID_STREAM, Stream, piece_properties
from moorc.fluids.table import (
    INVERSE_HEAT_CAPACITY,
    LIQUID_HALF,
    LOG_DENSITY,
    LOG_VISCOSITY,
    TEMPERATURE,
    VAPOUR_HALF,
    Isobar,
    Properties,
    Table,
    glide_value,
    isobar_at,
    properties_at,
    quality_at,
    read_properties,
    saturated_value,
    surface_tension_at,
    value_at,
)
from moorc.jit import kernel

# Each march starts from the films of the one before, so a loose tolerance here soon tightens.
_FILM_TOLERANCE = 0.02
_MOST_STEPS = 12
_SUPERCRITICAL = -1  # in place of a phase
_CONDENSING_STEAM_COEFFICIENT = 8000.0  # W/m²K, the customary design value


@kernel
def least_difference(exchanger: Exchanger) -> float:
    """A floor that keeps the area finite while a design breaks its pinch."""
    return 0.5 * exchanger.specification.pinch


@kernel
def guess_films(node: Node) -> None:
    node.overall, node.coefficient, node.secondary_coefficient = 1000.0, 2000.0, 4000.0


@kernel
def solve_node(
    exchanger: Exchanger,
    table: Table,
    stream: Stream,
    segment: Segment,
    node: Node,
    pressure: float,
) -> tuple[float, float]:
    """Set a node's temperatures and coefficients; return both sides' friction in Pa/m."""
    specification, side, other = exchanger.specification, exchanger.side, exchanger.secondary_side
    isobar, enthalpy = isobar_at(table, pressure), enthalpy_along(exchanger, node.position)
    phase = _SUPERCRITICAL if is_supercritical(exchanger, table) else segment.phase
    if phase == TWO_PHASE:
        fluid = read_properties(table.saturated[LIQUID_HALF], isobar.row)
        node.temperature = value_at(table, isobar, enthalpy, TEMPERATURE)
    else:
        fluid = properties_at(table, isobar, enthalpy)
        node.temperature = fluid.temperature
    stretch = exchanger.stretches[segment.stretch]
    piece = stream.pieces[stretch.piece]
    node.secondary_heat = secondary_heat_at(
        exchanger, table, stretch, node.position, node.temperature
    )
    secondary = piece_properties(piece, node.secondary_heat)
    direction = exchanger.direction
    node.difference = direction * (secondary.temperature - node.temperature)
    node.difference = max(node.difference, least_difference(exchanger)) * stretch.crossflow
    if specification.u[segment.phase] > 0.0:
        node.overall = 1.0 / (1.0 / specification.u[segment.phase] + specification.fouling)
        return 0.0, 0.0
    node.reynolds, node.prandtl = _numbers(side, fluid)
    node.secondary_reynolds, node.secondary_prandtl = _numbers(other, secondary)

    gradient = secondary_gradient = mixing_resistance = 0.0
    if phase == TWO_PHASE and table.has_glide:
        mixing_resistance = _silver_bell_ghaly(exchanger, table, isobar, enthalpy)
    for _ in range(_MOST_STEPS):
        heat_flux = node.overall * node.difference * side.area_ratio
        wall_difference = heat_flux / node.coefficient
        earlier = node.coefficient
        if phase == TWO_PHASE:
            across_film = max(
                wall_difference - heat_flux * mixing_resistance, 0.05 * wall_difference
            )
            flow = _two_phase(table, isobar, fluid, pressure, enthalpy, heat_flux, across_film)
            node.coefficient = two_phase_coefficient(specification.two_phase, flow, side.channel)
            node.coefficient = 1.0 / (1.0 / node.coefficient + mixing_resistance)
        elif phase == _SUPERCRITICAL:
            node.coefficient, gradient = _supercritical(
                exchanger, table, isobar, fluid, enthalpy, wall_difference
            )
        else:
            wall = node.temperature + direction * wall_difference
            if phase == LIQUID:  # a liquid's viscosity ends at its bubble point
                wall = min(wall, saturated_value(table, isobar, LIQUID_HALF, TEMPERATURE))
            node.coefficient, gradient = _single_phase(
                specification.single_phase, side, fluid, wall, phase == LIQUID, direction
            )
        wall_difference = node.overall * node.difference * other.area_ratio
        wall = secondary.temperature - direction * wall_difference / node.secondary_coefficient
        is_liquid = piece.phase == LIQUID_STREAM
        node.secondary_coefficient, secondary_gradient = _single_phase(
            specification.secondary_single_phase, other, secondary, wall, is_liquid, -direction
        )
        if piece.phase == CONDENSING_STEAM:
            node.secondary_coefficient, secondary_gradient = _CONDENSING_STEAM_COEFFICIENT, 0.0
        if other.fin_share > 0.0:
            unused = 1.0 - fin_efficiency(node.secondary_coefficient, other.channel)
            node.secondary_coefficient *= 1.0 - other.fin_share * unused
        overall = 1.0 / (
            side.area_ratio / node.coefficient
            + exchanger.wall_resistance
            + specification.fouling
            + other.area_ratio / node.secondary_coefficient
        )
        change = max(abs(overall / node.overall - 1.0), abs(node.coefficient / earlier - 1.0))
        node.overall = overall
        if change < _FILM_TOLERANCE:
            break

    if specification.pressure_drop == DROP_IGNORED:
        gradient = secondary_gradient = 0.0
    if phase == TWO_PHASE:
        heat_flux = node.overall * node.difference * side.area_ratio
        flow = _two_phase(table, isobar, fluid, pressure, enthalpy, heat_flux, 1.0)
        node.reynolds = equivalent_reynolds(flow, side.channel)
        if specification.pressure_drop != DROP_IGNORED:
            gradient = two_phase_gradient(specification.two_phase_friction, flow, side.channel)
            gradient += (
                side.heads_per_length * side.channel.mass_flux**2 / (2.0 * mean_density(flow))
            )
    return gradient, secondary_gradient


@kernel
def _silver_bell_ghaly(
    exchanger: Exchanger, table: Table, isobar: Isobar, enthalpy: float
) -> float:
    """The resistance x cp (dT/dh) / h_v of a mixture's vapour, which must follow the glide."""
    vapour, channel = (
        read_properties(table.saturated[VAPOUR_HALF], isobar.row),
        exchanger.side.channel,
    )
    quality = max(quality_at(table, isobar, enthalpy), 1e-6)
    reynolds, prandtl = _numbers(exchanger.side, vapour)
    flow = SinglePhaseFlow(
        quality * reynolds, prandtl, 1.0, exchanger.direction == HEATING, 1.0, 1.0
    )
    nusselt = single_phase_transfer(exchanger.specification.single_phase, flow, channel)[0]
    sensible = (
        quality
        * vapour.heat_capacity
        * max(glide_value(table, isobar, enthalpy, INVERSE_HEAT_CAPACITY), 0.0)
    )
    return float(sensible * channel.diameter / (nusselt * vapour.conductivity))


@kernel
def find_switch(exchanger: Exchanger, table: Table) -> None:
    """Place the jump of the two-phase correlation, by the pressure where it was last."""
    position = clip(exchanger.switch, 1.0, 2.0)
    pressure = pressure_at(exchanger, position)
    isobar = isobar_at(table, pressure)
    liquid = read_properties(table.saturated[LIQUID_HALF], isobar.row)
    flow = _two_phase(table, isobar, liquid, pressure, isobar.dew_enthalpy, 1.0, 1.0)
    quality = two_phase_switch(exchanger.specification.two_phase, flow, exchanger.side.channel)
    enthalpy = isobar.bubble_enthalpy + quality * flow.latent_heat
    for _ in range(4 if table.has_glide and 0.0 < quality < 1.0 else 0):
        enthalpy += (quality - quality_at(table, isobar, enthalpy)) * flow.latent_heat
    heat = exchanger.direction * (exchanger.outlet_enthalpy - enthalpy)
    start, end = exchanger.edge_heat[1], exchanger.edge_heat[2]
    exchanger.switch = 1.0 + clip((heat - start) / (end - start), 0.0, 1.0)


@kernel
def _numbers(side: Side, fluid: Properties) -> tuple[float, float]:
    reynolds = side.channel.mass_flux * side.channel.diameter / fluid.viscosity
    return reynolds, fluid.viscosity * fluid.heat_capacity / fluid.conductivity


@kernel
def _single_phase(
    correlation: int, side: Side, fluid: Properties, wall: float, is_liquid: bool, direction: float
) -> tuple[float, float]:
    """The film coefficient and the friction gradient."""
    viscosity_ratio = 1.0
    if is_liquid:
        exponent = fluid.activation_temperature * (1.0 / fluid.temperature - 1.0 / wall)
        viscosity_ratio = math.exp(clip(exponent, -5.0, 5.0))
    reynolds, prandtl = _numbers(side, fluid)
    flow = SinglePhaseFlow(reynolds, prandtl, viscosity_ratio, direction == HEATING, 1.0, 1.0)
    return _apply(correlation, side, fluid, flow)


@kernel
def _supercritical(
    exchanger: Exchanger,
    table: Table,
    isobar: Isobar,
    fluid: Properties,
    enthalpy: float,
    wall_difference: float,
) -> tuple[float, float]:
    """The same for a heated supercritical fluid, whose properties at the wall may be far off."""
    wall_difference = max(wall_difference, 0.01)
    guess = enthalpy + fluid.heat_capacity * wall_difference
    at_wall = enthalpy_near(table, isobar, TEMPERATURE, fluid.temperature + wall_difference, guess)
    wall = properties_at(table, isobar, at_wall)
    reynolds, prandtl = _numbers(exchanger.side, fluid)
    flow = SinglePhaseFlow(
        reynolds,
        prandtl,
        fluid.viscosity / wall.viscosity,
        True,
        fluid.conductivity / wall.conductivity,
        max((at_wall - enthalpy) / (guess - enthalpy), 0.01),
    )
    return _apply(exchanger.specification.supercritical, exchanger.side, fluid, flow)


@kernel
def _apply(
    correlation: int, side: Side, fluid: Properties, flow: SinglePhaseFlow
) -> tuple[float, float]:
    channel = side.channel
    nusselt, friction_factor = single_phase_transfer(correlation, flow, channel)
    heads = friction_factor / channel.diameter + side.heads_per_length
    gradient = heads * channel.mass_flux**2 / (2.0 * fluid.density)
    return nusselt * fluid.conductivity / channel.diameter, gradient


@kernel
def _two_phase(
    table: Table,
    isobar: Isobar,
    liquid: Properties,
    pressure: float,
    enthalpy: float,
    heat_flux: float,
    wall_difference: float,
) -> TwoPhaseFlow:
    return TwoPhaseFlow(
        clip(quality_at(table, isobar, enthalpy), 1e-6, 1.0 - 1e-6),
        heat_flux,
        wall_difference,
        liquid.density,
        math.exp(saturated_value(table, isobar, VAPOUR_HALF, LOG_DENSITY)),
        liquid.viscosity,
        math.exp(saturated_value(table, isobar, VAPOUR_HALF, LOG_VISCOSITY)),
        liquid.conductivity,
        liquid.viscosity * liquid.heat_capacity / liquid.conductivity,
        isobar.dew_enthalpy - isobar.bubble_enthalpy,
        max(surface_tension_at(table, isobar), 1e-7),
        pressure / table.critical_pressure,
        table.molar_mass,
    )
