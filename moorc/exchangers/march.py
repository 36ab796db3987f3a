"""The march: the area and the pressure drops that a duty needs in a given geometry."""

import math

from moorc.correlations.banks import crossflow_factor
from moorc.correlations.batches import MOST_LANES
from moorc.exchangers.films import solve_films
from moorc.exchangers.memory import NODES, Batch, Node, Segment, Stretch
from moorc.exchangers.nodes import read_nodes
from moorc.exchangers.pinch import find_pinch
from moorc.exchangers.pressure_feedback import feed_back, find_switch, pressure_miss
from moorc.exchangers.profile import (
    difference_floor,
    inlet_pressure,
)
from moorc.exchangers.quadrature import INTEGRAL, WEIGHTS
from moorc.exchangers.records import DROP_FED_BACK, DROP_IGNORED, ZONES, Exchanger, Request
from moorc.exchangers.segments import lay_segments, refine
from moorc.exchangers.types import fill_channels
from moorc.fluids.tables.stream import Stream, stream_value
from moorc.fluids.tables.table import LOG_DENSITY, Table, isobar_at, value_at
from moorc.kernels.jit import inlined, kernel

# A march is settled when its pressure drop and its area are this near to the last one's.
TOLERANCE = 1e-3
# Area lags its inputs weakly: what is left of its error is at most this share of its last step.
_ERROR_LEFT_BY_A_STEP = 0.12
_FIRST_LENGTH = 1.0  # m, for the correlations that need one before any is known
# Far below what a feasible design may have; it only keeps the area of an infeasible one finite.
_LEAST_CROSSFLOW = 0.3
_SEGMENTS_AT_ONCE = MOST_LANES // NODES


@kernel
def begin(exchanger: Exchanger, request: Request, direction: float) -> None:
    """Forget the last design, so that no result depends on the order of evaluation."""
    exchanger.request = request
    exchanger.service.direction = direction
    exchanger.service.partner_ratio = exchanger.service.upstream_heat = 0.0
    leave_out(exchanger)


@kernel
def leave_out(exchanger: Exchanger) -> None:
    memory, geometry = exchanger.memory, exchanger.geometry
    memory.marches = memory.segment_count = memory.profile_count = 0
    memory.tightest = memory.switch = 1.0
    memory.has_hidden_dip = False
    memory.error = 1.0
    memory.refinement = 1
    for phase in range(ZONES):
        memory.zone_refinement[phase] = 1.0
    exchanger.results.area = geometry.area = geometry.length = geometry.crossings = 0.0


@kernel
def next_inlet_pressure(exchanger: Exchanger, table: Table, outlet_pressure: float) -> float:
    """Feed the last march back, if there was one, for a march to this outlet pressure."""
    if exchanger.memory.marches > 0:
        feed_back(exchanger, table)
    exchanger.service.outlet_pressure = outlet_pressure
    return inlet_pressure(exchanger)


@kernel
def set_flows(
    exchanger: Exchanger, table: Table, stream: Stream, flow: float, secondary_flow: float
) -> None:
    service, flows = exchanger.service, exchanger.service.flows
    flows.flow, flows.secondary_flow = flow, secondary_flow
    isobar = isobar_at(table, service.outlet_pressure)
    liquid = min(service.inlet_enthalpy, service.outlet_enthalpy, isobar.bubble_enthalpy)
    flows.liquid_density = math.exp(value_at(table, isobar, liquid, LOG_DENSITY))
    flows.secondary_density = math.exp(stream_value(stream, 0.0, LOG_DENSITY))


@kernel
def march(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    """Go through the stretches that `find_pinch` has cut, at the pressures now assumed."""
    results, memory = exchanger.results, exchanger.memory
    _put_flows_in_channels(exchanger)
    if memory.marches == 0:  # only now is the channel known, on which the switch depends
        find_switch(exchanger, table)
        if 1.0 < memory.switch < 2.0:
            find_pinch(exchanger, table, stream)
    _set_crossflow(exchanger)
    lay_segments(exchanger, table, stream)

    earlier_area = results.area
    results.area = results.conductance = 0.0
    results.pressure_drop = results.secondary_pressure_drop = memory.marched_rise = 0.0
    for phase in range(ZONES):
        results.zone_area[phase] = 0.0
    for first in range(0, memory.segment_count, _SEGMENTS_AT_ONCE):
        last = min(first + _SEGMENTS_AT_ONCE, memory.segment_count)
        read_nodes(exchanger, table, stream, first, last)
        _find_films(exchanger, table, first, last)
        for index in range(first, last):
            _integrate(exchanger, memory.segments[index], (index - first) * NODES)
    memory.marches += 1

    results.inlet_pressure = inlet_pressure(exchanger)
    memory.error = _ERROR_LEFT_BY_A_STEP * abs(1.0 - earlier_area / results.area)
    if exchanger.request.pressure_drop == DROP_FED_BACK:
        results.pressure_drop = results.inlet_pressure - exchanger.service.outlet_pressure
        memory.error = max(memory.error, pressure_miss(exchanger))
    if memory.marches > 1:
        refine(exchanger)


@kernel
def _put_flows_in_channels(exchanger: Exchanger) -> None:
    geometry, channels, results = exchanger.geometry, exchanger.channels, exchanger.results
    flows, inside = exchanger.service.flows, channels.side.channel
    for side in (channels.side, channels.secondary_side):  # a type sets only what it has
        side.area_ratio = 1.0
        side.fin_share = side.heads_per_length = side.channel.mass_flux = 0.0
    fill_channels(geometry.type, geometry, flows, channels)
    inside.length = geometry.length if geometry.area > 0.0 else _FIRST_LENGTH
    inside.boiling_reference = exchanger.request.boiling_reference
    results.flow, results.secondary_flow = flows.flow, flows.secondary_flow
    results.duty = flows.flow * exchanger.service.edge_heat[ZONES]
    results.mass_flux = inside.mass_flux
    results.velocity = inside.mass_flux / flows.liquid_density
    results.secondary_velocity = channels.secondary_side.channel.mass_flux / flows.secondary_density


@kernel
def _set_crossflow(exchanger: Exchanger) -> None:
    results = exchanger.results
    results.crossflow = 1.0
    for index in range(exchanger.memory.stretch_count):
        stretch = exchanger.memory.stretches[index]
        factor = _crossflow(exchanger, stretch) if exchanger.geometry.crossings > 0.0 else 1.0
        results.crossflow = min(results.crossflow, factor)
        stretch.crossflow = max(factor, _LEAST_CROSSFLOW)


@kernel
def _crossflow(exchanger: Exchanger, stretch: Stretch) -> float:
    change = exchanger.service.direction * stretch.change
    at_outlet = max(stretch.start_difference, difference_floor(exchanger))
    at_inlet = max(stretch.end_difference, difference_floor(exchanger))
    outer_change = change + at_outlet - at_inlet
    return crossflow_factor(change, outer_change, at_outlet, exchanger.geometry.crossings)


@kernel
def _find_films(exchanger: Exchanger, table: Table, first: int, last: int) -> None:
    """Start from those of the last march."""
    batch, request = exchanger.memory.batch, exchanger.request
    is_given = request.u[0] > 0.0
    for lane in range((last - first) * NODES):
        segment = exchanger.memory.segments[first + lane // NODES]
        node = segment.nodes[lane % NODES]
        batch.inside.coefficient[lane] = node.coefficient
        batch.outside.coefficient[lane] = node.secondary_coefficient
        batch.overall[lane] = node.overall
        if is_given:
            batch.overall[lane] = 1.0 / (1.0 / request.u[segment.phase] + request.fouling)
    if not is_given:
        solve_films(exchanger, table)


@kernel
def _integrate(exchanger: Exchanger, segment: Segment, first_lane: int) -> None:
    """Add a segment of the batch to the sums."""
    results, memory, channels = exchanger.results, exchanger.memory, exchanger.channels
    span, batch, edge_heat = segment.span, memory.batch, exchanger.service.edge_heat
    zone = int(span.start)
    zone_duty = results.flow * (edge_heat[zone + 1] - edge_heat[zone])
    area = conductance = friction = secondary_friction = 0.0
    span.rise[0] = memory.marched_rise
    for power in range(NODES):
        span.rise[power + 1] = 0.0
    for index in range(NODES):
        node, lane = segment.nodes[index], first_lane + index
        _keep_node(batch, lane, node)
        area_slope = batch.slope[lane] * zone_duty / (node.overall * node.difference)
        node.area = WEIGHTS[index] * area_slope
        area += node.area
        conductance += node.overall * node.area
        if exchanger.request.pressure_drop != DROP_IGNORED:
            gradient = batch.inside.gradient[lane]
            friction += gradient * node.area
            secondary_friction += batch.outside.gradient[lane] * node.area
            # A vapour's friction goes as 1/p, so the rise of p² hardly depends on the p assumed.
            rise = (
                2.0 * batch.pressure[lane] * gradient * area_slope / channels.side.area_per_length
            )
            memory.marched_rise += WEIGHTS[index] * rise
            for power in range(NODES):
                span.rise[power + 1] += INTEGRAL[power, index] * rise
    results.area += area
    results.zone_area[segment.phase] += area
    results.conductance += conductance
    results.pressure_drop += friction / channels.side.area_per_length
    results.secondary_pressure_drop += secondary_friction / channels.secondary_side.area_per_length


@inlined
def _keep_node(batch: Batch, lane: int, node: Node) -> None:
    node.overall = batch.overall[lane]
    node.difference = batch.difference[lane]
    node.coefficient = batch.inside.coefficient[lane]
    node.reynolds = batch.inside.flows.reynolds[lane]
    node.prandtl = batch.inside.flows.prandtl[lane]
    node.secondary_coefficient = batch.outside.coefficient[lane]
    node.secondary_reynolds = batch.outside.flows.reynolds[lane]
    node.secondary_prandtl = batch.outside.flows.prandtl[lane]
