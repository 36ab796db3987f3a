"""Pressure, enthalpy and both temperatures at any position along an exchanger."""

import math

from moorc.exchangers.quadrature import rise_at
from moorc.exchangers.records import HEATING, ZONES, Exchanger, Stretch
from moorc.exchangers.shared_source import heat_above, rank
from moorc.fluids.phases import VAPOUR
from moorc.fluids.tables.stream import Stream, piece_value
from moorc.fluids.tables.table import TEMPERATURE, Isobar, Table, isobar_at, value_at
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import clip

_PEAK_WIDTH = 8.314  # J/mol/K: R Tc either side of the critical enthalpy


@kernel
def phase_of(exchanger: Exchanger, zone: int) -> int:
    return VAPOUR - zone if exchanger.direction == HEATING else zone


@kernel
def pressure_at(exchanger: Exchanger, position: float) -> float:
    index = exchanger.profile_count - 1
    while index >= 0 and exchanger.profile[index].start > position:
        index -= 1
    if index < 0:
        return exchanger.outlet_pressure
    return math.sqrt(exchanger.outlet_pressure**2 + rise_at(exchanger.profile[index], position))


@kernel
def inlet_pressure(exchanger: Exchanger) -> float:
    return pressure_at(exchanger, float(ZONES))


@kernel
def heat_at(exchanger: Exchanger, position: float) -> float:
    """The heat that a kg of working fluid exchanges between a position and its outlet."""
    zone = min(int(position), ZONES - 1)
    start, end = exchanger.edge_heat[zone], exchanger.edge_heat[zone + 1]
    return float(start + (position - zone) * (end - start))


@kernel
def enthalpy_along(exchanger: Exchanger, position: float) -> float:
    return exchanger.outlet_enthalpy - exchanger.direction * heat_at(exchanger, position)


@kernel
def temperature_at(exchanger: Exchanger, table: Table, position: float) -> float:
    if position == int(position):
        return float(exchanger.edge_temperature[int(position)])
    isobar = isobar_at(table, pressure_at(exchanger, position))
    return value_at(table, isobar, enthalpy_along(exchanger, position), TEMPERATURE)


@kernel
def is_supercritical(exchanger: Exchanger, table: Table) -> bool:
    return exchanger.outlet_pressure > table.critical_pressure


@kernel
def secondary_heat_at(
    exchanger: Exchanger, table: Table, stretch: Stretch, position: float, temperature: float
) -> float:
    """The heat that a kg of the secondary stream has exchanged, by a position of this temperature."""
    heat = exchanger.upstream_heat + exchanger.flow_ratio * heat_at(exchanger, position)
    if exchanger.partner_ratio > 0.0:
        ranked = rank(exchanger, position, temperature)
        partners = heat_above(exchanger.partner, table, stretch.partner_zone, ranked)
        heat += exchanger.partner_ratio * partners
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
    return exchanger.direction * (secondary - temperature)


@inlined
def least_difference(exchanger: Exchanger) -> float:
    """A floor that keeps the area finite while a design breaks its pinch."""
    return 0.5 * exchanger.specification.pinch


@kernel
def set_ends(exchanger: Exchanger, table: Table, inlet: float, outlet: float) -> None:
    """Take the working fluid's enthalpies, and put the zones' edges on its bubble and dew point."""
    exchanger.inlet_enthalpy, exchanger.outlet_enthalpy = inlet, outlet
    whole = exchanger.direction * (outlet - inlet)
    exchanger.edge_heat[0], exchanger.edge_heat[ZONES] = 0.0, whole
    for edge in range(ZONES + 1):
        isobar = isobar_at(table, pressure_at(exchanger, float(edge)))
        if 0 < edge < ZONES:
            heat = exchanger.direction * (outlet - _edge_enthalpy(exchanger, table, isobar, edge))
            exchanger.edge_heat[edge] = clip(heat, exchanger.edge_heat[edge - 1], whole)
        enthalpy = outlet - exchanger.direction * exchanger.edge_heat[edge]
        exchanger.edge_temperature[edge] = value_at(table, isobar, enthalpy, TEMPERATURE)


@inlined
def _edge_enthalpy(exchanger: Exchanger, table: Table, isobar: Isobar, edge: int) -> float:
    is_dew_point = phase_of(exchanger, edge) == VAPOUR or phase_of(exchanger, edge - 1) == VAPOUR
    saturated = isobar.dew_enthalpy if is_dew_point else isobar.bubble_enthalpy
    if is_supercritical(exchanger, table):  # the middle zone holds the peak of heat capacity
        width = _PEAK_WIDTH * table.critical_temperature / table.molar_mass
        saturated += width if is_dew_point else -width
    return saturated
