"""Feeding a march's pressures back into the next, until they agree."""

import math

import numpy as np

from moorc.correlations.flow import TwoPhaseFlow
from moorc.correlations.registry import two_phase_switch
from moorc.exchangers.profile import pressure_at
from moorc.exchangers.quadrature import place, rise_at
from moorc.exchangers.records import DROP_FED_BACK, NODES, Exchanger, Span
from moorc.fluids.tables import table as columns
from moorc.fluids.tables.splines import columns_on_curve
from moorc.fluids.tables.table import Isobar, Table, isobar_at, quality_at, surface_tension_at
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip, exp

# Inlet over outlet pressure. Beyond it acceleration and choking matter, which are not modelled.
MOST_PRESSURE_RATIO = 2.0
_DAMPING = 0.4
_SMALL_DROP_SLACK = 3.0
# _POLYNOMIAL[k, i] is what the value at the i-th of some even points adds to the term in t^k.
_EVEN = np.linspace(0.0, 1.0, NODES + 1)
_POLYNOMIAL = np.round(np.linalg.inv(np.vander(_EVEN, increasing=True)), 11)


@kernel
def marched_pressure(exchanger: Exchanger) -> float:
    """The inlet pressure that the last march asks for."""
    return math.sqrt(exchanger.outlet_pressure**2 + exchanger.marched_rise)


@kernel
def pressure_miss(exchanger: Exchanger) -> float:
    """The worst gap between the assumed and the marched pressures, against a scale of the drop."""
    miss = 0.0
    for index in range(exchanger.segment_count):
        span = exchanger.segments[index].span
        marched = math.sqrt(exchanger.outlet_pressure**2 + rise_at(span, span.end))
        miss = max(miss, abs(marched - pressure_at(exchanger, span.end)))
    drop = marched_pressure(exchanger) - exchanger.outlet_pressure
    # A large drop decides the turbine's power, and is held more closely.
    return miss / clip(_SMALL_DROP_SLACK * drop, 1e-3, 0.25 * exchanger.outlet_pressure)


@kernel
def excess_drop(exchanger: Exchanger) -> float:
    """Positive if the drop is too large to be modelled. The first marches may overshoot."""
    if exchanger.specification.pressure_drop != DROP_FED_BACK:
        return 0.0
    allowed = MOST_PRESSURE_RATIO * (1.0 if exchanger.marches > 2 else 2.0)
    ratio = marched_pressure(exchanger) / exchanger.outlet_pressure
    return ratio - MOST_PRESSURE_RATIO if not ratio <= allowed else 0.0


@kernel
def feed_back(exchanger: Exchanger, table: Table) -> None:
    """Assume the pressures of the last march for the next."""
    if exchanger.specification.pressure_drop == DROP_FED_BACK:
        # A large drop bends the saturation temperature, and sends waves along the profile from
        # march to march. More segments follow the bend, and damping stills the waves.
        ratio = marched_pressure(exchanger) / exchanger.outlet_pressure
        needed = int(clip(1.0 + 7.0 * math.log(ratio), 1.0, 5.0))
        exchanger.refinement = max(exchanger.refinement, needed)
        scale = _secant_scale(exchanger)
        if exchanger.marches > 5 or (exchanger.refinement > 1 and exchanger.marches > 2):
            scale = 1.0
            for index in range(exchanger.segment_count):
                _damp(exchanger, exchanger.segments[index].span, exchanger.scratch)
        exchanger.profile_count = exchanger.segment_count
        for index in range(exchanger.segment_count):
            span, assumed = exchanger.segments[index].span, exchanger.profile[index]
            assumed.start, assumed.end, assumed.bend = span.start, span.end, span.bend
            assumed.growth, assumed.spread = span.growth, span.spread
            for power in range(NODES + 1):
                assumed.rise[power] = scale * span.rise[power]
    find_switch(exchanger, table)


@kernel
def _secant_scale(exchanger: Exchanger) -> float:
    """The factor on the marched rise that the last two marches point to."""
    assumed = exchanger.sizing.inlet_pressure**2 - exchanger.outlet_pressure**2
    marched, scale = exchanger.marched_rise, 1.0
    if exchanger.marches > 1 and abs(assumed - exchanger.earlier_rise) > abs(marched - assumed):
        gain = (marched - exchanger.earlier_marched_rise) / (assumed - exchanger.earlier_rise)
        step = (marched - assumed) / (1.0 - clip(gain, -4.0, 0.6))
        scale = clip((assumed + step) / marched, 0.3, 3.0)
    exchanger.earlier_rise, exchanger.earlier_marched_rise = assumed, marched
    return scale


@kernel
def _damp(exchanger: Exchanger, span: Span, scratch: Span) -> None:
    """Move a marched span part of the way back to the pressures that were assumed."""
    for point in range(NODES + 1):
        position = place(span, _EVEN[point])[0]
        assumed = pressure_at(exchanger, position) ** 2 - exchanger.outlet_pressure**2
        scratch.rise[point] = _DAMPING * (assumed - rise_at(span, position))
    for power in range(NODES + 1):
        for point in range(NODES + 1):
            span.rise[power] += _POLYNOMIAL[power, point] * scratch.rise[point]


@kernel
def find_switch(exchanger: Exchanger, table: Table) -> None:
    """Place the jump of the two-phase correlation, by the pressure where it was last."""
    pressure = pressure_at(exchanger, clip(exchanger.switch, 1.0, 2.0))
    isobar = isobar_at(table, pressure)
    flow = _saturated_flow(table, isobar, pressure)
    quality = two_phase_switch(exchanger.specification.two_phase, flow, exchanger.side.channel)
    enthalpy = isobar.bubble_enthalpy + quality * flow.latent_heat
    for _ in range(4 if table.has_glide and 0.0 < quality < 1.0 else 0):
        enthalpy += (quality - quality_at(table, isobar, enthalpy)) * flow.latent_heat
    heat = exchanger.direction * (exchanger.outlet_enthalpy - enthalpy)
    start, end = exchanger.edge_heat[1], exchanger.edge_heat[2]
    exchanger.switch = 1.0 + clip((heat - start) / (end - start), 0.0, 1.0)


@kernel
def _saturated_flow(table: Table, isobar: Isobar, pressure: float) -> TwoPhaseFlow:
    """With ones for quality, heat flux and wall difference, on which no switch depends."""
    liquid = columns_on_curve(table.saturated[columns.LIQUID_HALF], isobar.row)
    vapour = columns_on_curve(table.saturated[columns.VAPOUR_HALF], isobar.row)
    viscosity, conductivity = exp(liquid[columns.LOG_VISCOSITY]), liquid[columns.CONDUCTIVITY]
    return TwoPhaseFlow(
        1.0,
        1.0,
        1.0,
        exp(liquid[columns.LOG_DENSITY]),
        exp(vapour[columns.LOG_DENSITY]),
        viscosity,
        exp(vapour[columns.LOG_VISCOSITY]),
        conductivity,
        viscosity / (liquid[columns.INVERSE_HEAT_CAPACITY] * conductivity),
        isobar.dew_enthalpy - isobar.bubble_enthalpy,
        max(surface_tension_at(table, isobar), 1e-7),
        pressure / table.critical_pressure,
        table.molar_mass,
    )
