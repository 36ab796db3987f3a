"""CoolProp's state of a pure fluid: of its own library, of another backend, or of a user's definition."""

import functools
import hashlib
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import CoolProp
import numpy as np
from scipy.constants import gas_constant

from moorc.fluids.catalogue import TRANSPORT, Entry

_DRYNESS_BETWEEN, _NEARLY_ISENTROPIC = (0.7, 0.85), 0.03
_REFERENCE_TEMPERATURE = 298.15
_TABULATED = np.linspace(230.0, 900.0, 20)  # K
_OF_SINGLE_ATOMS = 2.4  # gas constants; no heat capacity is lower
_CRITICAL_COMPRESSIBILITIES = {"PR": 0.3074013, "SRK": 1 / 3}


class Constants(NamedTuple):
    """What a cubic equation of state needs. SI units, by mass."""

    critical_temperature: float
    critical_pressure: float
    acentric_factor: float
    molar_mass: float
    ideal_gas_heat_capacity: Sequence[tuple[float, float]]  # each with its temperature


def state_of(entry: Entry) -> CoolProp.AbstractState:
    return _state(entry.backend, entry.coolprop_name, entry.definition)


def _state(backend: str, name: str, definition: str) -> CoolProp.AbstractState:
    return CoolProp.AbstractState(backend, _added(backend, definition) if definition else name)


@functools.cache
def _added(backend: str, definition: str) -> str:
    """Add a fluid to CoolProp's library, under a name that can hide no other."""
    name = f"MOORC{hashlib.sha256(definition.encode()).hexdigest()[:16].upper()}"
    fluid = json.loads(definition)
    if backend == "HEOS":
        fluid["INFO"] |= {"NAME": name, "CAS": name, "ALIASES": [], "REFPROP_NAME": "N/A"}
    else:
        fluid |= {"name": name, "CAS": name, "aliases": []}
    CoolProp.CoolProp.add_fluids_as_JSON(backend, json.dumps([fluid]))
    return name


def critical_density(backend: str, temperature: float, pressure: float) -> float:
    """Return that of a cubic equation, in mol/m³. CoolProp states an estimate of the real one."""
    return float(pressure / (_CRITICAL_COMPRESSIBILITIES[backend] * gas_constant * temperature))


def cubic_definition(constants: Constants) -> str:
    """Return CoolProp's JSON of a fluid for a cubic backend.

    The heat capacity is fitted with powers of √T, which flatten beyond the data as real ones do. A fit that
    would fall somewhere, as one through points that lie close together may, gets fewer terms.
    """
    temperatures, capacities = np.transpose(constants.ideal_gas_heat_capacity)
    in_gas_constants = capacities * constants.molar_mass / gas_constant
    for degree in range(min(len(temperatures) - 1, 2), -1, -1):
        factors = np.polynomial.polynomial.polyfit(np.sqrt(temperatures), in_gas_constants, degree)
        fitted = np.polynomial.polynomial.polyval(np.sqrt(_TABULATED), factors)
        if fitted[0] > _OF_SINGLE_ATOMS and (np.diff(fitted) >= 0).all():
            break
    heat_capacity = {
        "type": "IdealGasHelmholtzCP0PolyT",
        "c": [float(f"{each:.12g}") for each in factors],
        "t": [power / 2 for power in range(degree + 1)],
        "Tc": constants.critical_temperature,
        "T0": _REFERENCE_TEMPERATURE,
    }
    ideal_gas = [
        {"type": "IdealGasHelmholtzLead", "a1": 0.0, "a2": 0.0},
        {"type": "IdealGasHelmholtzLogTau", "a": -1.0},
        heat_capacity,
    ]
    return json.dumps(
        {
            "Tc": constants.critical_temperature,
            "Tc_units": "K",
            "pc": constants.critical_pressure,
            "pc_units": "Pa",
            "rhomolarc": critical_density(
                "PR", constants.critical_temperature, constants.critical_pressure
            ),
            "rhomolarc_units": "mol/m^3",
            "acentric": constants.acentric_factor,
            "molemass": constants.molar_mass,
            "molemass_units": "kg/mol",
            "alpha0": ideal_gas,
        }
    )


def described(backend: str, name: str, definition: str) -> dict[str, Any]:
    """Return the fields of an `Entry` that follow from the equation of state. It may raise a ValueError."""
    state = _state(backend, name, definition)
    critical = state.T_critical()

    def saturated(quality: float, share: float) -> CoolProp.AbstractState:
        state.update(CoolProp.QT_INPUTS, quality, max(share * critical, state.Tmin()))
        return state

    colder, hotter = (saturated(1, share).smass() for share in _DRYNESS_BETWEEN)
    rise = (hotter - colder) / (colder - saturated(0, _DRYNESS_BETWEEN[0]).smass())
    fields = {
        "critical_temperature": critical,
        "critical_pressure": state.p_critical(),
        "lowest_temperature": state.Tmin(),
        "highest_temperature": state.Tmax(),
        "highest_pressure": state.pmax(),
        "acentric_factor": state.acentric_factor(),
        "expansion": "isentropic"
        if abs(rise) < _NEARLY_ISENTROPIC
        else "dry"
        if rise > 0
        else "wet",
    }
    for transport in TRANSPORT:
        try:
            getattr(saturated(0, _DRYNESS_BETWEEN[0]), transport)()
            fields[transport] = "CoolProp"
        except ValueError:
            fields[transport] = "predicted"
    return fields


def known_constants(name: str) -> dict[str, Any]:
    """Return what the packages chemicals and thermo know of a name or a CAS number, as `Constants` has it."""
    import chemicals
    import thermo

    try:
        found = chemicals.search_chemical(name)
    except ValueError:
        return {}
    cas, molar_mass = found.CASs, found.MW / 1000
    known: dict[str, Any] = {
        "substance": found.common_name,
        "cas": cas,
        "critical_temperature": chemicals.Tc(cas),
        "critical_pressure": chemicals.Pc(cas),
        "acentric_factor": chemicals.omega(cas),
        "molar_mass": molar_mass,
    }
    capacity = thermo.HeatCapacityGas(CASRN=cas)
    values = {each: capacity(each) for each in (300.0, 400.0, 500.0, 600.0)}
    if all(values.values()):
        known["ideal_gas_heat_capacity"] = [(at, each / molar_mass) for at, each in values.items()]
    return {key: value for key, value in known.items() if value is not None}
