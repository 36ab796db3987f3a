"""Pressure, enthalpy and both temperatures at any position along an exchanger."""

import math

from moorc.exchangers.quadrature import rise_at
from moorc.exchangers.records import HEATING, VAPOUR, ZONES, Exchanger
from moorc.fluids.splines import clip
from moorc.fluids.stream import Piece, piece_value
from moorc.fluids.table import TEMPERATURE, Table, isobar_at, value_at
from moorc.jit import kernel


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
    isobar = isobar_at(table, pressure_at(exchanger, position))
    return value_at(table, isobar, enthalpy_along(exchanger, position), TEMPERATURE)


@kernel
def secondary_heat_at(exchanger: Exchanger, position: float) -> float:
    """The heat that a kg of the secondary stream has exchanged by a position."""
    return exchanger.flow_ratio * heat_at(exchanger, position)


@kernel
def difference_at(exchanger: Exchanger, table: Table, piece: Piece, position: float) -> float:
    secondary = piece_value(piece, secondary_heat_at(exchanger, position), TEMPERATURE)
    return exchanger.direction * (secondary - temperature_at(exchanger, table, position))


@kernel
def set_ends(exchanger: Exchanger, table: Table, inlet: float, outlet: float) -> None:
    """Take the working fluid's enthalpies, and put the zones' edges on its bubble and dew point."""
    exchanger.inlet_enthalpy, exchanger.outlet_enthalpy = inlet, outlet
    whole = exchanger.direction * (outlet - inlet)
    exchanger.edge_heat[0], exchanger.edge_heat[ZONES] = 0.0, whole
    for edge in range(1, ZONES):
        isobar = isobar_at(table, pressure_at(exchanger, float(edge)))
        is_dew_point = (
            phase_of(exchanger, edge) == VAPOUR or phase_of(exchanger, edge - 1) == VAPOUR
        )
        saturated = isobar.dew_enthalpy if is_dew_point else isobar.bubble_enthalpy
        heat = exchanger.direction * (outlet - saturated)
        exchanger.edge_heat[edge] = clip(heat, exchanger.edge_heat[edge - 1], whole)
