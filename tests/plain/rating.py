"""A built plant with constant U and efficiencies, by CoolProp and one root finder."""

from dataclasses import dataclass

import numpy as np
from CoolProp import CoolProp
from scipy.optimize import fsolve

NODES, WEIGHTS = np.polynomial.legendre.leggauss(6)
WATER = CoolProp.AbstractState("HEOS", "Water")


@dataclass(frozen=True)
class Built:
    evaporator_area: float
    condenser_area: float
    stodola: (
        float  # the flow over the root of density times pressure, for an endless pressure ratio
    )
    fluid: str = "R245fa"
    evaporator_u: tuple = (800, 1200, 300)  # liquid, two phases, vapour
    condenser_u: tuple = (600, 1000, 250)
    evaporator_fouling: float = 0.0
    turbine_efficiency: float = 0.8
    pump_efficiency: float = 0.7
    superheat: float = 5.0
    subcooling: float = 2.0


def at(state, inputs, first, second):
    state.update(inputs, first, second)
    return state


def area(fluid, pressure, cold, hot, flow, water, u):
    """`water` is its pressure, its flow, and its enthalpy at the fluid's cold end."""
    edges = [
        cold,
        *(at(fluid, CoolProp.PQ_INPUTS, pressure, quality).hmass() for quality in (0, 1)),
        hot,
    ]
    total = 0.0
    for start, end, own in zip(edges, edges[1:], u, strict=False):
        for node, weight in zip(NODES, WEIGHTS, strict=True):
            here = start + (end - start) * (node + 1) / 2
            other = at(
                WATER, CoolProp.HmassP_INPUTS, water[2] + flow * (here - cold) / water[1], water[0]
            ).T()
            difference = abs(other - at(fluid, CoolProp.HmassP_INPUTS, here, pressure).T())
            total += weight / 2 * flow * (end - start) / (own * difference)
    return total


def rate(plant, source, source_flow, sink, sink_flow, start=(100.0, 30.0)):
    """Water at 10 and 3 bar, with temperatures in °C. `start` is a guess of evaporation and condensation."""
    fluid, found = CoolProp.AbstractState("HEOS", plant.fluid), {}
    hot_in = at(WATER, CoolProp.PT_INPUTS, 10e5, source + 273.15).hmass()
    cold_in = at(WATER, CoolProp.PT_INPUTS, 3e5, sink + 273.15).hmass()

    def misses(temperatures):
        high, low = (at(fluid, CoolProp.QT_INPUTS, 0, each + 273.15).p() for each in temperatures)
        state = at(fluid, CoolProp.PT_INPUTS, high, temperatures[0] + 273.15 + plant.superheat)
        live, entropy = state.hmass(), state.smass()
        flow = plant.stodola * np.sqrt(state.rhomass() * high * (1 - (low / high) ** 2))
        drop = plant.turbine_efficiency * (
            live - at(fluid, CoolProp.PSmass_INPUTS, low, entropy).hmass()
        )
        state = at(fluid, CoolProp.PT_INPUTS, low, temperatures[1] + 273.15 - plant.subcooling)
        liquid, entropy = state.hmass(), state.smass()
        rise = (
            at(fluid, CoolProp.PSmass_INPUTS, high, entropy).hmass() - liquid
        ) / plant.pump_efficiency
        hot_out = hot_in - flow * (live - liquid - rise) / source_flow
        fouled = [1 / (1 / each + plant.evaporator_fouling) for each in plant.evaporator_u]
        found.update(
            net_power_kW=flow * (drop - rise) / 1e3,
            evaporation_pressure_bar=high / 1e5,
            condensation_pressure_bar=low / 1e5,
            source_outlet_temperature_C=at(WATER, CoolProp.HmassP_INPUTS, hot_out, 10e5).T()
            - 273.15,
        )
        return (
            plant.evaporator_area
            / area(fluid, high, liquid + rise, live, flow, (10e5, source_flow, hot_out), fouled)
            - 1,
            plant.condenser_area
            / area(
                fluid, low, liquid, live - drop, flow, (3e5, sink_flow, cold_in), plant.condenser_u
            )
            - 1,
        )

    solved = fsolve(misses, start, factor=0.1, xtol=1e-7)
    assert np.abs(misses(solved)).max() < 1e-5
    return found
