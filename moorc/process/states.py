"""A fluid's state and properties at one place of a plant."""

import math
from typing import Any, NamedTuple

from moorc.fluids.phases import CONDENSING_STEAM, GAS_STREAM, WET_GAS
from moorc.fluids.tables import table as tables
from moorc.fluids.tables.states import State, set_state
from moorc.fluids.tables.stream import piece_columns
from moorc.units import BAR, CELSIUS

_SATURATED = 1e-4  # a vapour fraction this near to 0 or 1 is one phase


class Point(NamedTuple):
    """What is not known is NaN, as are the properties of two phases."""

    pressure: float
    temperature: float
    enthalpy: float = math.nan
    phase: str = ""
    entropy: float = math.nan
    vapour_fraction: float = math.nan
    density: float = math.nan
    viscosity: float = math.nan  # mPa s
    heat_capacity: float = math.nan  # kJ/kg K
    conductivity: float = math.nan


def point_in_table(table: Any, pressure: float, enthalpy: float) -> Point:
    """Return the state of a working fluid or a circulating liquid, from p and h in SI units."""
    state = State.new()
    set_state(state, table, pressure, enthalpy)
    point = Point(
        float(BAR.from_si(pressure)),
        float(CELSIUS.from_si(state.temperature)),
        enthalpy / 1e3,
        phase="vapour" if state.quality > 0.5 else "liquid",
        entropy=state.entropy / 1e3,
        vapour_fraction=state.quality,
        density=state.density,
    )
    if pressure > table.critical_pressure:
        is_hot = state.temperature > table.critical_temperature
        point = point._replace(
            phase="supercritical" if is_hot else "liquid", vapour_fraction=math.nan
        )
    elif _SATURATED < state.quality < 1 - _SATURATED:
        return point._replace(phase="two-phase")
    else:
        point = point._replace(vapour_fraction=float(round(state.quality)))
    columns = tables.columns_at(table, tables.isobar_at(table, pressure), enthalpy)
    return _with_transport(point, columns)


def point_in_stream(piece: Any, branch: int, heat: float, pressure: float) -> Point:
    """Return the state of a stream of which a kg has exchanged `heat` joules. `pressure` is in bar."""
    columns = piece_columns(piece, branch, heat)
    point = Point(pressure, float(CELSIUS.from_si(columns[tables.TEMPERATURE])))
    if piece.phases[branch] == CONDENSING_STEAM:
        return point._replace(phase="condensing steam")
    if piece.phases[branch] == WET_GAS:
        return point._replace(phase="steam, gas and water")
    phase = "gas" if piece.phases[branch] == GAS_STREAM else "liquid"
    density = math.exp(columns[tables.LOG_DENSITY])
    return _with_transport(point._replace(phase=phase, density=density), columns)


def _with_transport(point: Point, columns: Any) -> Point:
    return point._replace(
        viscosity=1e3 * math.exp(columns[tables.LOG_VISCOSITY]),
        heat_capacity=1e-3 / columns[tables.INVERSE_HEAT_CAPACITY],
        conductivity=columns[tables.CONDUCTIVITY],
    )
