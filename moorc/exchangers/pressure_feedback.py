"""Feeding a march's pressures back into the next, until they agree."""

import math

import numpy as np

from moorc.correlations.flow import TwoPhaseFlow
from moorc.correlations.registry import facts_of, two_phase_switch
from moorc.exchangers.memory import NODES
from moorc.exchangers.nodes import LEAST_SURFACE_TENSION
from moorc.exchangers.positions import read_pressures
from moorc.exchangers.profile import pressure_at
from moorc.exchangers.quadrature import (
    place,
    put_span,
    rise_at,
    rise_by_variable,
    set_span,
    span_in,
)
from moorc.exchangers.records import (
    DROP_FED_BACK,
    DROP_GIVEN_SHARE,
    NO_SWITCH,
    TWO_PHASE_END,
    TWO_PHASE_START,
    ZONES,
    Exchanger,
)
from moorc.fluids.tables import table as columns
from moorc.fluids.tables.splines import columns_on_curve
from moorc.fluids.tables.table import Isobar, Table, isobar_at, quality_at
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import MOST_LANES, clip, exp, padded

# Inlet over outlet pressure. Beyond it acceleration and choking matter, which are not modelled.
MOST_PRESSURE_RATIO = 2.0
_MARCHES_THAT_MAY_OVERSHOOT = 2  # by up to twice that ratio

# A miss of pressure is measured against so many times the drop: three thousandths of a small drop
# do not show in the power. A large drop does, so the scale ends at a share of the pressure.
_DROPS_IN_THE_SCALE = 3.0
_LEAST_SCALE = 1e-3  # Pa
_MOST_SCALE = 0.25
# Across a bundle the drop is tiny, and follows the area closely. It is held to 0.005 % of the pressure.
_LEAST_SCALE_OF_A_KIND = 0.05
# The secant and the damping decide only how soon the marches agree. Their constants were chosen by
# trial on random designs. The gain is the marched rise's answer to the assumed one.
_LEAST_GAIN, _MOST_GAIN = -4.0, 0.6  # at a gain of 1 its step would be endless
_LEAST_FACTOR, _MOST_FACTOR = 0.3, 3.0
# One more segment for each 15 % of pressure ratio; five at the largest ratio.
_SEGMENTS_BY_LOG_RATIO, _MOST_REFINEMENT = 7.0, 5.0
# Where the secant has not settled after so many marches, damping takes over.
_SECANT_MARCHES, _SECANT_MARCHES_OF_A_LARGE_DROP = 5, 2
_DAMPING = 0.4  # the share of the assumed pressures that is kept
_STEPS_ALONG_A_GLIDE = 4  # quality is nearly linear in enthalpy
# _POLYNOMIAL[k, i] is what the value at the i-th of some even points adds to the term in t^k.
_EVEN = np.linspace(0.0, 1.0, NODES + 1)
_POLYNOMIAL = np.round(np.linalg.inv(np.vander(_EVEN, increasing=True)), 11)
_EVEN_POINT_OF_A_LANE, _DAMPED_AT_ONCE = np.resize(_EVEN, MOST_LANES), MOST_LANES // len(_EVEN)


@kernel
def marched_pressure(exchanger: Exchanger) -> float:
    """The inlet pressure that the last march asks for."""
    return math.sqrt(exchanger.service.outlet_pressure**2 + exchanger.memory.marched_rise)


@kernel
def pressure_miss(exchanger: Exchanger) -> float:
    """The worst gap between the assumed and the marched pressures, against a scale of the drop."""
    miss = 0.0
    for index in range(exchanger.memory.segment_count):
        span = exchanger.memory.segments[index].span
        marched = math.sqrt(exchanger.service.outlet_pressure**2 + rise_at(span, span.end))
        miss = max(miss, abs(marched - pressure_at(exchanger, span.end)))
    drop = marched_pressure(exchanger) - exchanger.service.outlet_pressure
    pressure, least = exchanger.service.outlet_pressure, _LEAST_SCALE
    if exchanger.units[0].request.has_kind:
        least = _LEAST_SCALE_OF_A_KIND * pressure
    # A large drop decides the turbine's power, and is held more closely.
    return miss / clip(_DROPS_IN_THE_SCALE * drop, least, _MOST_SCALE * pressure)


@kernel
def excess_drop(exchanger: Exchanger) -> float:
    """Positive if the drop is too large to be modelled. The first marches may overshoot."""
    if exchanger.service.drop_rule != DROP_FED_BACK:
        return 0.0
    allowed = MOST_PRESSURE_RATIO
    if exchanger.memory.marches <= _MARCHES_THAT_MAY_OVERSHOOT:
        allowed *= 2.0
    ratio = marched_pressure(exchanger) / exchanger.service.outlet_pressure
    return 0.0 if ratio <= allowed else ratio - MOST_PRESSURE_RATIO


@kernel
def feed_back(exchanger: Exchanger, table: Table) -> None:
    """Assume the pressures of the last march for the next."""
    if exchanger.service.drop_rule == DROP_FED_BACK:
        _assume_pressures(exchanger)
    find_switch(exchanger, table)


@kernel
def _assume_pressures(exchanger: Exchanger) -> None:
    """A large drop sends waves along the profile from march to march. Damping stills them."""
    memory = exchanger.memory
    refine_for_drop(exchanger)
    factor = _secant_factor(exchanger)
    secant_marches = _SECANT_MARCHES_OF_A_LARGE_DROP if memory.refinement > 1 else _SECANT_MARCHES
    if memory.marches > secant_marches:
        assume_marched(exchanger, 1.0, _DAMPING)
    else:
        assume_marched(exchanger, factor, 0.0)


@kernel
def refine_for_drop(exchanger: Exchanger) -> None:
    """A large drop bends the saturation temperature. More segments follow the bend."""
    ratio = marched_pressure(exchanger) / exchanger.service.outlet_pressure
    needed = int(clip(1.0 + _SEGMENTS_BY_LOG_RATIO * math.log(ratio), 1.0, _MOST_REFINEMENT))
    exchanger.memory.refinement = max(exchanger.memory.refinement, needed)


@kernel
def assume_marched(exchanger: Exchanger, factor: float, kept: float) -> None:
    """The marched rise, times a factor, and with a share of what was assumed kept."""
    memory = exchanger.memory
    for first in range(0, memory.segment_count if kept > 0.0 else 0, _DAMPED_AT_ONCE):
        _damp(exchanger, first, min(memory.segment_count - first, _DAMPED_AT_ONCE), kept)
    memory.profile_count = memory.segment_count
    for index in range(memory.segment_count):
        span, assumed = memory.segments[index].span, memory.profile[index]
        assumed.start, assumed.end, assumed.bend = span.start, span.end, span.bend
        assumed.growth, assumed.spread = span.growth, span.spread
        for power in range(NODES + 1):
            assumed.rise[power] = factor * span.rise[power]


@kernel
def _given_pressure(exchanger: Exchanger, edge: int) -> float:
    """Return the pressure at a zone's edge, with a given drop spread evenly over the heat."""
    service, drop = exchanger.service, exchanger.service.given_drop
    if service.drop_rule == DROP_GIVEN_SHARE:
        drop = service.outlet_pressure * drop / (1.0 - drop)
    return float(
        service.outlet_pressure + drop * service.edge_heat[edge] / service.edge_heat[ZONES]
    )


@kernel
def assume_given_drop(exchanger: Exchanger) -> None:
    exchanger.memory.profile_count = ZONES
    for zone in range(ZONES):
        span, start = exchanger.memory.profile[zone], _given_pressure(exchanger, zone)
        step = _given_pressure(exchanger, zone + 1) - start
        set_span(span, float(zone), zone + 1.0, 1.0, 0.0)
        for power in range(NODES + 1):
            span.rise[power] = 0.0
        span.rise[0] = start**2 - exchanger.service.outlet_pressure**2
        span.rise[1], span.rise[2] = 2.0 * start * step, step**2


@kernel
def given_drop_miss(exchanger: Exchanger) -> float:
    """The zones' edges move with the pressures that are assumed there."""
    miss = 0.0
    for edge in range(1, ZONES + 1):
        miss = max(
            miss, abs(_given_pressure(exchanger, edge) - pressure_at(exchanger, float(edge)))
        )
    return miss / (_MOST_SCALE * exchanger.service.outlet_pressure)


@kernel
def _secant_factor(exchanger: Exchanger) -> float:
    """The factor on the marched rise that the last two marches point to."""
    memory = exchanger.memory
    assumed = exchanger.results.inlet_pressure**2 - exchanger.service.outlet_pressure**2
    marched, factor = memory.marched_rise, 1.0
    if memory.marches > 1 and abs(assumed - memory.earlier_rise) > abs(marched - assumed):
        gain = (marched - memory.earlier_marched_rise) / (assumed - memory.earlier_rise)
        step = (marched - assumed) / (1.0 - clip(gain, _LEAST_GAIN, _MOST_GAIN))
        factor = clip((assumed + step) / marched, _LEAST_FACTOR, _MOST_FACTOR)
    memory.earlier_rise, memory.earlier_marched_rise = assumed, marched
    return factor


@kernel
def _damp(exchanger: Exchanger, first: int, count: int, kept: float) -> None:
    """Move some marched segments part of the way back to the pressures that were assumed."""
    memory, batch, points = exchanger.memory, exchanger.memory.batch, len(_EVEN)
    for index in range(count):
        for point in range(points):
            put_span(batch.spans, index * points + point, memory.segments[first + index].span)
    for lane in range(padded(count * points)):
        batch.position[lane] = place(span_in(batch.spans, lane), _EVEN_POINT_OF_A_LANE[lane])[0]
    read_pressures(exchanger, count * points)
    for index in range(count):
        span, moves = memory.segments[first + index].span, memory.scratch.rise
        for point in range(points):
            pressure = batch.fluid.pressure[index * points + point]
            assumed = pressure**2 - exchanger.service.outlet_pressure**2
            moves[point] = kept * (assumed - rise_by_variable(span, _EVEN[point]))
        for power in range(points):
            for point in range(points):
                span.rise[power] += _POLYNOMIAL[power, point] * moves[point]


@kernel
def find_switch(exchanger: Exchanger, table: Table) -> None:
    """Place the jump of the two-phase correlation, by the pressure where it was last."""
    if not _may_switch(exchanger):
        exchanger.memory.switch = NO_SWITCH
        return
    pressure = pressure_at(exchanger, clip(exchanger.memory.switch, TWO_PHASE_START, TWO_PHASE_END))
    isobar = isobar_at(table, pressure)
    flow = _saturated_flow(table, isobar, pressure)
    quality = -1.0
    for index in range(exchanger.unit_count):
        unit = exchanger.units[index]
        quality = two_phase_switch(
            unit.request.two_phase,
            flow,
            unit.channels.side.channel,
            exchanger.memory.batch.two_phase,
        )
        if 0.0 < quality < 1.0:
            break
    enthalpy = isobar.bubble_enthalpy + quality * flow.latent_heat
    if table.has_glide and 0.0 < quality < 1.0:
        for _ in range(_STEPS_ALONG_A_GLIDE):
            enthalpy += (quality - quality_at(table, isobar, enthalpy)) * flow.latent_heat
    heat = exchanger.service.direction * (exchanger.service.outlet_enthalpy - enthalpy)
    start, end = exchanger.service.edge_heat[1], exchanger.service.edge_heat[2]
    exchanger.memory.switch = TWO_PHASE_START + clip((heat - start) / (end - start), 0.0, 1.0)


@inlined
def _may_switch(exchanger: Exchanger) -> bool:
    may = False
    for index in range(exchanger.unit_count):
        may |= facts_of(exchanger.units[index].request.two_phase).has_switch
    return may


@kernel
def _saturated_flow(table: Table, isobar: Isobar, pressure: float) -> TwoPhaseFlow:
    """Return the saturated flow, with ones for quality, heat flux and wall difference: no switch uses them."""
    liquid = columns_on_curve(table.saturated[columns.LIQUID_HALF], isobar.row)
    vapour = columns_on_curve(table.saturated[columns.VAPOUR_HALF], isobar.row)
    viscosity, conductivity = exp(liquid[columns.LOG_VISCOSITY]), liquid[columns.CONDUCTIVITY]
    return TwoPhaseFlow(
        quality=1.0,
        heat_flux=1.0,
        wall_difference=1.0,
        liquid_density=exp(liquid[columns.LOG_DENSITY]),
        vapour_density=exp(vapour[columns.LOG_DENSITY]),
        liquid_viscosity=viscosity,
        vapour_viscosity=exp(vapour[columns.LOG_VISCOSITY]),
        liquid_conductivity=conductivity,
        liquid_prandtl=viscosity / (liquid[columns.INVERSE_HEAT_CAPACITY] * conductivity),
        latent_heat=isobar.dew_enthalpy - isobar.bubble_enthalpy,
        surface_tension=max(isobar.surface_tension, LEAST_SURFACE_TENSION),
        reduced_pressure=pressure / table.critical_pressure,
        molar_mass=table.molar_mass,
        temperature=liquid[columns.TEMPERATURE],
        critical_pressure=table.critical_pressure,
    )
