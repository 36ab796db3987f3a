"""Fluids straight from CoolProp."""

import functools
from typing import NamedTuple

import CoolProp
from CoolProp import PQ_INPUTS, PT_INPUTS, QT_INPUTS, HmassP_INPUTS, PSmass_INPUTS


class Phase(NamedTuple):
    temperature: float
    density: float
    viscosity: float
    conductivity: float
    heat_capacity: float

    @property
    def prandtl(self):
        return self.viscosity * self.heat_capacity / self.conductivity


class Saturation(NamedTuple):
    liquid: Phase
    vapour: Phase
    latent_heat: float
    surface_tension: float
    pressure: float
    critical_pressure: float
    molar_mass: float


class Fluid:
    def __init__(self, name):
        self.state = CoolProp.AbstractState("HEOS", name)
        self.critical_pressure = self.state.p_critical()

    def at(self, inputs, first, second, phase=None):
        if phase is not None:
            self.state.specify_phase(phase)
        try:
            self.state.update(inputs, first, second)
        finally:
            self.state.unspecify_phase()
        return self.state

    def ph(self, pressure, enthalpy):
        return self.at(HmassP_INPUTS, enthalpy, pressure)

    def ps(self, pressure, entropy):
        return self.at(PSmass_INPUTS, pressure, entropy)

    def pq(self, pressure, quality):
        return self.at(PQ_INPUTS, pressure, quality)

    def tq(self, temperature, quality):
        return self.at(QT_INPUTS, quality, temperature)

    def liquid(self, pressure, temperature):
        if pressure > self.critical_pressure:
            return self.at(PT_INPUTS, pressure, temperature)
        if temperature > self.pq(pressure, 0).T() - 1e-4:
            return self.state
        return self.at(PT_INPUTS, pressure, temperature, CoolProp.iphase_liquid)

    def vapour(self, pressure, temperature):
        if pressure > self.critical_pressure:
            return self.at(PT_INPUTS, pressure, temperature)
        if temperature < self.pq(pressure, 1).T() + 1e-4:
            return self.state
        return self.at(PT_INPUTS, pressure, temperature, CoolProp.iphase_gas)

    def saturation(self, pressure):
        bubble, tension = self.pq(pressure, 0).hmass(), self.state.surface_tension()
        liquid = phase_of(self.state)
        latent_heat = self.pq(pressure, 1).hmass() - bubble
        constants = self.critical_pressure, self.state.molar_mass()
        return Saturation(liquid, phase_of(self.state), latent_heat, tension, pressure, *constants)


fluid_named = functools.cache(Fluid)


def phase_of(state):
    return Phase(
        state.T(), state.rhomass(), state.viscosity(), state.conductivity(), state.cpmass()
    )


class Water:
    """A liquid source or sink at one pressure. Heat is counted from its inlet, for each kg."""

    is_liquid = True

    def __init__(self, temperature, pressure, last_temperature):
        self.state = self.new_state()
        self.temperature, self.pressure = temperature, pressure
        self.range = sorted([temperature, last_temperature])
        self.sign = 1 if last_temperature > temperature else -1
        self.enthalpy, self.density = self.at(temperature).hmass(), self.state.rhomass()

    def new_state(self):
        state = CoolProp.AbstractState("HEOS", type(self).__name__)
        state.specify_phase(CoolProp.iphase_liquid if self.is_liquid else CoolProp.iphase_gas)
        return state

    def at(self, temperature):
        self.state.update(PT_INPUTS, self.pressure, temperature)
        return self.state

    def heat_until(self, temperature):
        reached = min(max(temperature, self.range[0]), self.range[1])
        return abs(self.at(reached).hmass() - self.enthalpy)

    def temperature_after(self, heat, guess):
        """Newton's method on PT states, which is quicker than CoolProp's PH flash."""
        while True:
            state = self.at(guess)
            step = (self.enthalpy + self.sign * heat - state.hmass()) / state.cpmass()
            guess += step
            if abs(step) < 0.05:
                return guess

    def phase(self, temperature):
        return phase_of(self.at(temperature))

    def viscosity(self, temperature):
        return self.at(temperature).viscosity()


class Air(Water):
    is_liquid = False


class Oil(Water):
    def new_state(self):
        return CoolProp.AbstractState("INCOMP", "T66")


class Glycol(Water):
    def new_state(self):
        state = CoolProp.AbstractState("INCOMP", "MEG")
        state.set_mass_fractions([0.3])
        return state


class Exhaust:
    """The turbine's exhaust in a recuperator, at its mean pressure."""

    is_liquid = False

    def __init__(self, fluid, inlet_pressure, outlet_pressure, enthalpy, recovered):
        self.fluid, self.enthalpy, self.recovered = fluid, enthalpy, recovered
        self.pressures = inlet_pressure, outlet_pressure
        self.temperature = self.temperature_after(0, None)

    def temperature_after(self, heat, guess):
        first, last = self.pressures
        return self.fluid.ph(
            first + (last - first) * heat / self.recovered, self.enthalpy - heat
        ).T()

    def phase(self, temperature):
        return phase_of(self.fluid.vapour(sum(self.pressures) / 2, temperature))
