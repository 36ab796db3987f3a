"""A mixture's subcritical cycle without pressure drops, from CoolProp's PQ and PT flashes."""

import CoolProp
import numpy as np
from scipy.optimize import brentq

from tests.plain.media import Fluid, Water


def net_power(names, fraction, row):
    """In kW, for a row of a front on the usual source. The exhaust must be dry."""
    fluid = Fluid(names[0])
    fluid.state = CoolProp.AbstractState("HEOS", "&".join(names))
    fluid.state.set_mass_fractions([fraction, 1 - fraction])
    high, low = (
        row["evaporation_pressure_bar"] * 1e5,
        fluid.tq(row["condensation_temperature_C"] + 273.15, 0).p(),
    )

    def at(pressure, temperature, is_liquid):
        return fluid.at(
            CoolProp.PT_INPUTS,
            pressure,
            temperature,
            CoolProp.iphase_liquid if is_liquid else CoolProp.iphase_gas,
        )

    def isentropic(pressure, entropy, is_liquid, coldest, hottest):
        brentq(lambda each: at(pressure, each, is_liquid).smass() - entropy, coldest, hottest)
        return fluid.state.hmass()

    cold, hot = (
        row["condensation_temperature_C"] + 273.15 - row["subcooling_K"],
        fluid.pq(high, 1).T() + row["superheat_K"],
    )
    condensate, entropy = at(low, cold, True).hmass(), fluid.state.smass()
    pump = (isentropic(high, entropy, True, cold, cold + 10) - condensate) / 0.7
    live, entropy = at(high, hot, False).hmass(), fluid.state.smass()
    turbine = 0.8 * (live - isentropic(low, entropy, False, fluid.pq(low, 1).T(), hot))
    liquid = np.linspace(cold + 5, fluid.pq(high, 0).T(), 60)
    profile = [(each, at(high, each, True).hmass()) for each in liquid]
    profile += [(fluid.pq(high, share).T(), fluid.state.hmass()) for share in np.linspace(0, 1, 30)]
    source = Water(453.15, 15e5, 298.15)
    flow = min(
        15 * source.heat_until(each + row["evaporator_pinch_K"]) / (live - enthalpy)
        for each, enthalpy in profile
    )
    return flow * (0.96 * turbine - pump) / 1e3
