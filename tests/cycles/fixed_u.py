"""Cycles without pressure drops, and what plain CoolProp says of their machines."""

from CoolProp.CoolProp import PropsSI

import moorc

SITE = {
    "basis": "textbook",
    "fluids": ["R245fa"],
    "source": {"temperature": "150 degC", "flow": "50 kg/s", "pressure": "10 bar"},
    "sink": {"temperature": "15 degC"},
    "evaporator": {"type": "fixed_u", "pinch": "5 K"},
    "condenser": {"type": "fixed_u", "pinch": "5 K"},
    "cycle": {
        "evaporation_temperature": "110 degC",
        "superheat": "2 K",
        "condensation_temperature": "30 degC",
        "subcooling": "0 K",
    },
}
# Çengel and Boles's examples, with ideal machines.
STEAM = {
    "fluids": ["Water"],
    "source": {"fluid": "Air", "temperature": "900 degC", "flow": "50 kg/s"},
    "cycle": {
        "evaporation_pressure": "15 MPa",
        "turbine_inlet_temperature": "600 degC",
        "condensation_pressure": "10 kPa",
        "subcooling": "0 K",
        "turbine_efficiency": 1,
        "pump_efficiency": 1,
        "min_expansion_quality": 0,
    },
}


def cycle_study(keys, site=None):
    return moorc.Study(SITE | (site or {})).changed(keys)


def cycle_efficiency(sheet):
    """Without the generator and the auxiliaries."""
    return (sheet["turbine_power_kW"] - sheet["pump_power_kW"]) / sheet["heat_input_kW"]


def saturation_pressure(fluid, celsius):
    return PropsSI("P", "T", celsius + 273.15, "Q", 0, fluid)


def boiling_liquid(fluid, pressure):
    return PropsSI("H", "P", pressure, "Q", 0, fluid)


def vapour(fluid, pressure, celsius):
    return PropsSI("H", "P", pressure, "T", celsius + 273.15, fluid)


def after_a_machine(fluid, enthalpy, inlet, outlet):
    """A turbine of 0.8 or a pump of 0.7, between two pressures."""
    ideal = PropsSI("H", "P", outlet, "S", PropsSI("S", "P", inlet, "H", enthalpy, fluid), fluid)
    return enthalpy + (ideal - enthalpy) * (0.8 if outlet < inlet else 1 / 0.7)


def stodola_constant(fluid, flow, state, outlet_bar):
    """Of a turbine with that state of a data sheet at its inlet."""
    pressure, celsius = state
    density = PropsSI("D", "P", 1e5 * pressure, "T", celsius + 273.15, fluid)
    return flow / (density * pressure * (1 - (outlet_bar / pressure) ** 2)) ** 0.5
