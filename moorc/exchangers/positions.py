"""Both fluids at many positions along an exchanger at once: `profile`, on the lanes of its batch.

The caller fills in the batch's `position` and `stretch`.
"""

import math

from moorc.exchangers.memory import NODES
from moorc.exchangers.profile import has_partner, heat_between
from moorc.exchangers.quadrature import put_span, rise_at, span_in
from moorc.exchangers.records import ZONES, Exchanger
from moorc.exchangers.shared_source import heat_in_zone, highest_so_far, state_in_zone
from moorc.fluids.tables.lookups import (
    find_enthalpies,
    locate_enthalpies,
    locate_isobars,
    locate_one_isobar,
    temperature_in,
)
from moorc.fluids.tables.splines import cell_in, curve, locate, put_cell
from moorc.fluids.tables.stream import MAIN_BRANCH, Stream
from moorc.fluids.tables.table import TEMPERATURE, Table
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import padded


@inlined
def put_position(exchanger: Exchanger, lane: int, stretch: int, position: float) -> None:
    batch = exchanger.memory.batch
    batch.stretch[lane], batch.position[lane] = stretch, position  # type: ignore[index]


@kernel
def read_differences(exchanger: Exchanger, table: Table, stream: Stream, count: int) -> None:
    """Fill in the working fluid's temperatures, and the differences."""
    memory, batch = exchanger.memory, exchanger.memory.batch
    locate_fluid(exchanger, table, count)
    for lane in range(count):
        batch.inside.temperature[lane] = temperature_in(table, batch.fluid, lane)
    locate_secondary(exchanger, table, stream)
    for lane in range(count):
        states = stream.pieces[memory.stretches[batch.stretch[lane]].piece].states[MAIN_BRANCH]
        secondary = curve(states, cell_in(batch.secondary, lane), TEMPERATURE)
        difference = secondary - batch.inside.temperature[lane]
        batch.difference[lane] = exchanger.service.direction * difference


@kernel
def locate_fluid(exchanger: Exchanger, table: Table, count: int) -> None:
    batch, service = exchanger.memory.batch, exchanger.service
    batch.fluid.count = count
    read_pressures(exchanger, count)
    if exchanger.memory.profile_count == 0:
        locate_one_isobar(table, batch.fluid)
    else:
        locate_isobars(table, batch.fluid)
    edges = service.edge_heat[0], service.edge_heat[1], service.edge_heat[2], service.edge_heat[3]
    outlet, direction = service.outlet_enthalpy, service.direction
    for lane in range(padded(count)):
        batch.own_heat[lane] = heat_between(edges, batch.position[lane])
        batch.fluid.enthalpy[lane] = outlet - direction * batch.own_heat[lane]
    locate_enthalpies(table, batch.fluid)


@kernel
def read_pressures(exchanger: Exchanger, count: int) -> None:
    batch, outlet = exchanger.memory.batch, exchanger.service.outlet_pressure
    if exchanger.memory.profile_count == 0:
        for lane in range(padded(count)):
            batch.fluid.pressure[lane] = outlet
        return
    profile, last, index = exchanger.memory.profile, exchanger.memory.profile_count - 1, 0
    for lane in range(count):
        position = batch.position[lane]
        while index > 0 and profile[index].start > position:  # seldom: positions mostly rise
            index -= 1
        while index < last and profile[index + 1].start <= position:
            index += 1
        span = profile[index]
        put_span(batch.spans, lane, span)
        for power in range(NODES + 1):
            batch.spans.rise[power, lane] = span.rise[power]
    for lane in range(padded(count)):
        rise = rise_at(span_in(batch.spans, lane), batch.position[lane])
        batch.fluid.pressure[lane] = math.sqrt(outlet * outlet + rise)


@kernel
def locate_secondary(exchanger: Exchanger, table: Table, stream: Stream) -> None:
    """Once the working fluid's temperatures are known."""
    memory, batch, count = (
        exchanger.memory,
        exchanger.memory.batch,
        exchanger.memory.batch.fluid.count,
    )
    upstream, ratio = exchanger.service.upstream_heat, exchanger.service.flow_ratio
    for lane in range(padded(count)):
        batch.secondary_heat[lane] = upstream + ratio * batch.own_heat[lane]
    if has_partner(exchanger):
        _add_partners_heat(exchanger, table)
    if stream.count == 1:  # as most are; and its place can then be found on vectors too
        start, end, nodes = stream.pieces[0].start, stream.pieces[0].end, stream.pieces[0].nodes
        for lane in range(padded(count)):
            place = (batch.secondary_heat[lane] - start) / (end - start)
            put_cell(batch.secondary, lane, locate(place, nodes, 0))
        return
    for lane in range(count):
        piece = stream.pieces[memory.stretches[batch.stretch[lane]].piece]
        place = (batch.secondary_heat[lane] - piece.start) / (piece.end - piece.start)
        put_cell(batch.secondary, lane, locate(place, piece.nodes, 0))


@kernel
def _add_partners_heat(exchanger: Exchanger, table: Table) -> None:
    memory, batch, service = exchanger.memory, exchanger.memory.batch, exchanger.service
    partner, met = batch.partner, 0
    for lane in range(batch.fluid.count):
        zone = memory.stretches[batch.stretch[lane]].partner_zone
        if 0 <= zone < ZONES:
            highest = highest_so_far(
                exchanger, batch.position[lane], batch.inside.temperature[lane]
            )
            state = state_in_zone(service.partner, zone, highest)
            partner.pressure[met], batch.inversion.wanted[met], partner.enthalpy[met] = state
            met += 1
    if met > 0:
        partner.count = met
        locate_isobars(table, partner)
        find_enthalpies(table, partner, batch.inversion)
    met = 0
    for lane in range(batch.fluid.count):
        zone = memory.stretches[batch.stretch[lane]].partner_zone
        heat = heat_in_zone(service.partner, zone, partner.enthalpy[met])
        batch.secondary_heat[lane] += service.partner_ratio * heat
        met += 0 <= zone < ZONES
