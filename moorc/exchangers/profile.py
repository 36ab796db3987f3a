"""Pressure, enthalpy and both temperatures at any position along an exchanger."""

import math

from moorc.exchangers.memory import Stretch
from moorc.exchangers.quadrature import rise_at
from moorc.exchangers.records import HEATING, ZONES, Exchanger
from moorc.exchangers.shared_source import heat_above, highest_so_far
from moorc.fluids.phases import VAPOUR
from moorc.fluids.tables.lookups import isobar_in, locate_isobars
from moorc.fluids.tables.stream import Stream, piece_value
from moorc.fluids.tables.table import (
    LIQUID_HALF,
    TEMPERATURE,
    VAPOUR_HALF,
    Isobar,
    Table,
    isobar_at,
    saturated_value,
    temperature_on,
)
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import clip

_NO_PARTNER = 1e-11  # of its own flow: the heat of a level that has vanished is not worth finding
_PEAK_WIDTH = 8.314  # J/mol/K: R Tc either side of the critical enthalpy


@kernel
def phase_of(exchanger: Exchanger, zone: int) -> int:
    return VAPOUR - zone if exchanger.service.direction == HEATING else zone


@inlined
def assumed_span(exchanger: Exchanger, position: float) -> int:
    """The index of the one that holds a position; -1 while no drop is assumed."""
    index = exchanger.memory.profile_count - 1
    while index >= 0 and exchanger.memory.profile[index].start > position:
        index -= 1
    return index


@kernel
def pressure_at(exchanger: Exchanger, position: float) -> float:
    index = assumed_span(exchanger, position)
    if index < 0:
        return exchanger.service.outlet_pressure
    return math.sqrt(
        exchanger.service.outlet_pressure**2 + rise_at(exchanger.memory.profile[index], position)
    )


@kernel
def inlet_pressure(exchanger: Exchanger) -> float:
    return pressure_at(exchanger, float(ZONES))


@inlined
def heat_at(exchanger: Exchanger, position: float) -> float:
    """The heat that a kg of working fluid exchanges between a position and its outlet."""
    heats = exchanger.service.edge_heat
    return heat_between((heats[0], heats[1], heats[2], heats[3]), position)


@inlined
def heat_between(edges: tuple[float, ...], position: float) -> float:
    """`heat_at`, from the heats at the zones' edges."""
    if position < 1.0:
        zone, start, end = 0.0, edges[0], edges[1]
    elif position < 2.0:
        zone, start, end = 1.0, edges[1], edges[2]
    else:
        zone, start, end = 2.0, edges[2], edges[3]
    return float(start + (position - zone) * (end - start))


@kernel
def enthalpy_along(exchanger: Exchanger, position: float) -> float:
    return exchanger.service.outlet_enthalpy - exchanger.service.direction * heat_at(
        exchanger, position
    )


@inlined
def temperature_at(exchanger: Exchanger, table: Table, position: float) -> float:
    if position == int(position):
        return float(exchanger.service.edge_temperature[int(position)])
    return _temperature_within(exchanger, table, position)


@kernel
def _temperature_within(exchanger: Exchanger, table: Table, position: float) -> float:
    isobar = isobar_at(table, pressure_at(exchanger, position))
    return temperature_on(table, isobar, enthalpy_along(exchanger, position))


@kernel
def is_supercritical(exchanger: Exchanger, table: Table) -> bool:
    return exchanger.service.outlet_pressure > table.critical_pressure


@inlined
def has_partner(exchanger: Exchanger) -> bool:
    return exchanger.service.partner_ratio > _NO_PARTNER * exchanger.service.flow_ratio


@inlined
def secondary_heat_at(
    exchanger: Exchanger, table: Table, stretch: Stretch, position: float, temperature: float
) -> float:
    """The heat that a kg of the secondary stream has exchanged, by a position of this temperature."""
    heat = exchanger.service.upstream_heat + exchanger.service.flow_ratio * heat_at(
        exchanger, position
    )
    if has_partner(exchanger):
        highest = highest_so_far(exchanger, position, temperature)
        partners = heat_above(exchanger.service.partner, table, stretch.partner_zone, highest)
        heat += exchanger.service.partner_ratio * partners
    return heat


@kernel
def difference_at(
    exchanger: Exchanger, table: Table, stream: Stream, stretch: Stretch, position: float
) -> float:
    temperature = temperature_at(exchanger, table, position)
    return difference_from(exchanger, table, stream, stretch, position, temperature)


@inlined
def difference_from(
    exchanger: Exchanger,
    table: Table,
    stream: Stream,
    stretch: Stretch,
    position: float,
    temperature: float,
) -> float:
    heat = secondary_heat_at(exchanger, table, stretch, position, temperature)
    secondary = piece_value(stream.pieces[stretch.piece], heat, TEMPERATURE)
    return exchanger.service.direction * (secondary - temperature)


@inlined
def difference_floor(exchanger: Exchanger) -> float:
    """A floor that keeps the area finite while a design breaks its pinch."""
    return 0.5 * exchanger.service.pinch


@kernel
def set_ends(exchanger: Exchanger, table: Table, inlet: float, outlet: float) -> None:
    """Take the working fluid's enthalpies, and put the zones' edges on its bubble and dew point."""
    service = exchanger.service
    service.inlet_enthalpy, service.outlet_enthalpy = inlet, outlet
    whole = service.direction * (outlet - inlet)
    service.edge_heat[0], service.edge_heat[ZONES] = 0.0, whole
    lookups = exchanger.memory.batch.fluid
    lookups.count = ZONES + 1
    for edge in range(ZONES + 1):
        lookups.pressure[edge] = pressure_at(exchanger, float(edge))
    locate_isobars(table, lookups)
    for edge in range(ZONES + 1):
        isobar = isobar_in(lookups, edge)
        if 0 < edge < ZONES:
            half = _half_at(exchanger, edge)
            heat = service.direction * (outlet - _edge_enthalpy(exchanger, table, isobar, half))
            service.edge_heat[edge] = clip(heat, service.edge_heat[edge - 1], whole)
            if service.edge_heat[edge] == heat and not is_supercritical(exchanger, table):
                service.edge_temperature[edge] = saturated_value(table, isobar, half, TEMPERATURE)
                continue
        enthalpy = outlet - service.direction * service.edge_heat[edge]
        service.edge_temperature[edge] = temperature_on(table, isobar, enthalpy)


@inlined
def _half_at(exchanger: Exchanger, edge: int) -> int:
    """The half of the table on whose saturation line an inner edge lies."""
    is_dew_point = phase_of(exchanger, edge) == VAPOUR or phase_of(exchanger, edge - 1) == VAPOUR
    return VAPOUR_HALF if is_dew_point else LIQUID_HALF


@inlined
def _edge_enthalpy(exchanger: Exchanger, table: Table, isobar: Isobar, half: int) -> float:
    is_dew_point = half == VAPOUR_HALF
    saturated = isobar.dew_enthalpy if is_dew_point else isobar.bubble_enthalpy
    if is_supercritical(exchanger, table):  # the middle zone holds the peak of heat capacity
        width = _PEAK_WIDTH * table.critical_temperature / table.molar_mass
        saturated += width if is_dew_point else -width
    return saturated
