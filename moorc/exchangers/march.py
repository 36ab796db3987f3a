"""The sizing march, the same for every geometry: area and pressure drops from the profiles."""

import math

from moorc.correlations.banks import crossflow_factor
from moorc.correlations.batches import MOST_LANES
from moorc.exchangers.films import solve_films
from moorc.exchangers.nodes import read_nodes
from moorc.exchangers.pinch import find_pinch
from moorc.exchangers.pressure_feedback import feed_back, find_switch, pressure_miss
from moorc.exchangers.profile import (
    inlet_pressure,
    least_difference,
)
from moorc.exchangers.quadrature import INTEGRAL, WEIGHTS
from moorc.exchangers.records import (
    DROP_FED_BACK,
    DROP_IGNORED,
    NODES,
    ZONES,
    Exchanger,
    Segment,
    Specification,
    Stretch,
)
from moorc.exchangers.segments import lay_segments, refine
from moorc.exchangers.types import arrange
from moorc.fluids.tables.stream import Stream, stream_value
from moorc.fluids.tables.table import LOG_DENSITY, Table, isobar_at, value_at
from moorc.kernels.jit import kernel

# A march is settled when its pressure drop and its area are this near to the last one's.
TOLERANCE = 1e-3
_SEGMENTS_AT_ONCE = MOST_LANES // NODES


@kernel
def begin(exchanger: Exchanger, specification: Specification, direction: float) -> None:
    """Forget the last design, so that no result depends on the order of evaluation."""
    exchanger.specification = specification
    exchanger.direction = direction
    exchanger.partner_ratio = exchanger.upstream_heat = 0.0
    leave_out(exchanger)


@kernel
def leave_out(exchanger: Exchanger) -> None:
    exchanger.marches = exchanger.segment_count = exchanger.profile_count = 0
    exchanger.tightest = exchanger.switch = 1.0
    exchanger.has_hidden_dip = False
    exchanger.error = 1.0
    exchanger.refinement = 1
    for phase in range(ZONES):
        exchanger.zone_refinement[phase] = 1.0
    exchanger.sizing.area = 0.0
    exchanger.side.channel.length = 1.0
    exchanger.crossings = 0.0
    for side in (exchanger.side, exchanger.secondary_side):
        side.area_ratio, side.fin_share, side.heads_per_length = 1.0, 0.0, 0.0


@kernel
def next_inlet_pressure(exchanger: Exchanger, table: Table, outlet_pressure: float) -> float:
    """Feed the last march back, if there was one, for a march to this outlet pressure."""
    if exchanger.marches > 0:
        feed_back(exchanger, table)
    exchanger.outlet_pressure = outlet_pressure
    return inlet_pressure(exchanger)


@kernel
def march(
    exchanger: Exchanger, table: Table, stream: Stream, flow: float, secondary_flow: float
) -> None:
    """Size the stretches that `find_pinch` has cut, at the pressures now assumed."""
    sizing, specification = exchanger.sizing, exchanger.specification
    sizing.flow, sizing.secondary_flow = flow, secondary_flow
    sizing.duty = flow * exchanger.edge_heat[ZONES]
    _arrange(exchanger, table, stream)
    if exchanger.marches == 0:  # only now is the channel known, on which the switch depends
        find_switch(exchanger, table)
        if 1.0 < exchanger.switch < 2.0:
            find_pinch(exchanger, table, stream)
    _set_crossflow(exchanger)
    lay_segments(exchanger, table, stream)

    earlier_area = sizing.area
    sizing.area = sizing.conductance = sizing.pressure_drop = sizing.secondary_pressure_drop = 0.0
    for phase in range(ZONES):
        sizing.zone_area[phase] = 0.0
    exchanger.marched_rise = 0.0
    for first in range(0, exchanger.segment_count, _SEGMENTS_AT_ONCE):
        last = min(first + _SEGMENTS_AT_ONCE, exchanger.segment_count)
        read_nodes(exchanger, table, stream, first, last)
        _find_films(exchanger, table, first, last)
        for index in range(first, last):
            _integrate(exchanger, exchanger.segments[index], (index - first) * NODES)
    sizing.length = sizing.area / (exchanger.side.area_per_length * specification.passes)
    exchanger.side.channel.length = sizing.length
    exchanger.marches += 1

    sizing.inlet_pressure = inlet_pressure(exchanger)
    # Area lags its inputs weakly, so it is far nearer its limit than its last step was long.
    exchanger.error = 0.12 * abs(1.0 - earlier_area / sizing.area)
    if specification.plate_length > 0.0:
        exchanger.error = max(
            exchanger.error, abs(sizing.length / specification.plate_length - 1.0)
        )
    if specification.pressure_drop == DROP_FED_BACK:
        sizing.pressure_drop = sizing.inlet_pressure - exchanger.outlet_pressure
        exchanger.error = max(exchanger.error, pressure_miss(exchanger))
    if exchanger.marches > 1:
        refine(exchanger)


@kernel
def _arrange(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    sizing, isobar = exchanger.sizing, isobar_at(table, exchanger.outlet_pressure)
    liquid = min(exchanger.inlet_enthalpy, exchanger.outlet_enthalpy, isobar.bubble_enthalpy)
    exchanger.liquid_density = math.exp(value_at(table, isobar, liquid, LOG_DENSITY))
    exchanger.secondary_density = math.exp(stream_value(stream, 0.0, LOG_DENSITY))
    arrange(exchanger.specification.type, exchanger, table)
    sizing.mass_flux = exchanger.side.channel.mass_flux
    sizing.velocity = sizing.mass_flux / exchanger.liquid_density
    sizing.secondary_velocity = (
        exchanger.secondary_side.channel.mass_flux / exchanger.secondary_density
    )


@kernel
def _set_crossflow(exchanger: Exchanger) -> None:
    sizing = exchanger.sizing
    sizing.crossflow = 1.0
    for index in range(exchanger.stretch_count):
        stretch = exchanger.stretches[index]
        factor = _crossflow(exchanger, stretch) if exchanger.crossings > 0.0 else 1.0
        sizing.crossflow, stretch.crossflow = min(sizing.crossflow, factor), max(factor, 0.3)


@kernel
def _crossflow(exchanger: Exchanger, stretch: Stretch) -> float:
    change, floor = exchanger.direction * stretch.change, least_difference(exchanger)
    at_outlet, at_inlet = max(stretch.start_difference, floor), max(stretch.end_difference, floor)
    return crossflow_factor(change, change + at_outlet - at_inlet, at_outlet, exchanger.crossings)


@kernel
def _find_films(exchanger: Exchanger, table: Table, first: int, last: int) -> None:
    batch, specification = exchanger.batch, exchanger.specification
    is_given = specification.u[0] > 0.0
    for lane in range((last - first) * NODES):
        segment = exchanger.segments[first + lane // NODES]
        node = segment.nodes[lane % NODES]
        batch.inside.coefficient[lane] = node.coefficient
        batch.outside.coefficient[lane] = node.secondary_coefficient
        batch.overall[lane] = node.overall
        if is_given:
            batch.overall[lane] = 1.0 / (
                1.0 / specification.u[segment.phase] + specification.fouling
            )
    if not is_given:
        solve_films(exchanger, table)


@kernel
def _integrate(exchanger: Exchanger, segment: Segment, first_lane: int) -> None:
    """Add a segment of the batch to the sums, and keep its nodes."""
    sizing, span, batch = exchanger.sizing, segment.span, exchanger.batch
    inside, outside, zone = batch.inside, batch.outside, int(span.start)
    zone_duty = sizing.flow * (exchanger.edge_heat[zone + 1] - exchanger.edge_heat[zone])
    area = conductance = friction = secondary_friction = 0.0
    span.rise[0] = exchanger.marched_rise
    for power in range(NODES):
        span.rise[power + 1] = 0.0
    for index in range(NODES):
        node, lane = segment.nodes[index], first_lane + index
        node.overall, node.difference = batch.overall[lane], batch.difference[lane]
        node.coefficient, node.secondary_coefficient = (
            inside.coefficient[lane],
            outside.coefficient[lane],
        )
        node.reynolds, node.prandtl = inside.flows.reynolds[lane], inside.flows.prandtl[lane]
        node.secondary_reynolds = outside.flows.reynolds[lane]
        node.secondary_prandtl = outside.flows.prandtl[lane]
        spread = batch.slope[lane] * zone_duty / (node.overall * node.difference)
        node.area = WEIGHTS[index] * spread
        area, conductance = area + node.area, conductance + node.overall * node.area
        if exchanger.specification.pressure_drop != DROP_IGNORED:
            friction += inside.gradient[lane] * node.area
            secondary_friction += outside.gradient[lane] * node.area
            # A vapour's friction goes as 1/p, so the rise of p² hardly depends on the p assumed.
            rise = (
                2.0
                * batch.pressure[lane]
                * inside.gradient[lane]
                * spread
                / exchanger.side.area_per_length
            )
            exchanger.marched_rise += WEIGHTS[index] * rise
            for power in range(NODES):
                span.rise[power + 1] += INTEGRAL[power, index] * rise
    sizing.area += area
    sizing.zone_area[segment.phase] += area
    sizing.conductance += conductance
    sizing.pressure_drop += friction / exchanger.side.area_per_length
    sizing.secondary_pressure_drop += secondary_friction / exchanger.secondary_side.area_per_length
