"""Properties from CoolProp's reference equations of state."""

import math

import CoolProp
import numpy as np

from moorc.fluids.catalogue import Entry
from moorc.fluids.properties.backends import critical_density, state_of
from moorc.fluids.properties.interface import NARROW_GAP, WIDE_GAP, PropertyError, Samples
from moorc.fluids.properties.transport import tension_values, transport_values
from moorc.fluids.properties.transport_estimates import Substance
from moorc.kernels.records import Floats

_MOST_STEPS = 60


class CoolPropFluid:
    """The states of a pure fluid or a mixture.

    It solves for them in density and temperature, the equation's own variables. CoolProp's flashes
    are slower, and refuse states that published studies use.
    """

    critical_temperature: float
    critical_pressure: float
    critical_density: float
    lowest_temperature: float

    def __init__(
        self, name: str, saturated: CoolProp.AbstractState, state: CoolProp.AbstractState
    ) -> None:
        self.name, self._saturated, self._state = name, saturated, state
        self._state.specify_phase(CoolProp.iphase_gas)  # any one phase: never look for the dome
        self.molar_mass: float = saturated.molar_mass()

    def bubble_pressure(self, temperature: float) -> float:
        self._saturated.update(CoolProp.QT_INPUTS, 0, temperature)
        return float(self._saturated.p())

    def saturation_enthalpies(self, pressure: float) -> tuple[float, float]:
        bubble, dew = (self._at(*self._start(pressure, quality)).hmass() for quality in (0, 1))
        return bubble, dew

    def liquid_enthalpy(self, pressure: float, temperature: float) -> float:
        density = self._liquid_density(temperature)
        for _ in range(_MOST_STEPS):
            state = self._at(density, temperature)
            slope = state.first_partial_deriv(CoolProp.iP, CoolProp.iDmass, CoolProp.iT)
            step = (pressure - state.p()) / slope
            if abs(step) < 1e-12 * density:
                return float(state.hmass())
            density += min(step, 0.1 * density)
        raise PropertyError(f"{self.name} has no liquid at {pressure:.4g} Pa, {temperature:.5g} K")

    def dilute_enthalpy(self, temperature: float) -> float:
        return float(self._at(1e-6, temperature).hmass())

    def isobar(self, pressure: float, enthalpies: Floats) -> Samples:
        density, temperature = self._start(pressure, quality=int(enthalpies[-1] > enthalpies[0]))
        rows = []
        for enthalpy in enthalpies.tolist():
            density, temperature = self._solve(pressure, enthalpy, density, temperature)
            rows.append((temperature, density, self._state.cpmass(), self._state.smass()))
        return Samples(*np.array(rows).T)

    def two_phase(self, pressure: float, share: float) -> tuple[float, float, float, float, float]:
        state = self._saturated
        state.update(CoolProp.PQ_INPUTS, pressure, share)
        return state.hmass(), state.T(), state.smass(), state.rhomass(), share

    def _liquid_density(self, temperature: float) -> float:
        self._saturated.update(CoolProp.QT_INPUTS, 0, temperature)
        return float(self._saturated.rhomass())

    def _at(self, density: float, temperature: float) -> CoolProp.AbstractState:
        self._state.update(CoolProp.DmassT_INPUTS, density, temperature)
        return self._state

    def _start(self, pressure: float, quality: int) -> tuple[float, float]:
        """Density and temperature on the saturation line, or else at the critical point."""
        if pressure > self.critical_pressure:
            return self.critical_density, self.critical_temperature * (1 + 1e-6)
        _, temperature, _, density, _ = self.two_phase(pressure, quality)
        return density, temperature

    def _solve(
        self, pressure: float, enthalpy: float, density: float, temperature: float
    ) -> tuple[float, float]:
        """Newton's method from a state nearby. It leaves `_state` at the answer."""
        by_pressure = (CoolProp.iP, CoolProp.iHmass)
        by_enthalpy = (CoolProp.iHmass, CoolProp.iP)
        for _ in range(_MOST_STEPS):
            state = self._at(density, temperature)
            slope = state.first_partial_deriv
            pressure_miss, enthalpy_miss = pressure - state.p(), enthalpy - state.hmass()
            density_step = (
                slope(CoolProp.iDmass, *by_pressure) * pressure_miss
                + slope(CoolProp.iDmass, *by_enthalpy) * enthalpy_miss
            )
            temperature_step = (
                slope(CoolProp.iT, *by_pressure) * pressure_miss
                + slope(CoolProp.iT, *by_enthalpy) * enthalpy_miss
            )
            size = max(abs(density_step) / density, abs(temperature_step) / temperature)
            if size < 1e-9:
                return density, temperature
            if not math.isfinite(size):
                break
            damping = min(1.0, 0.1 / size)
            density += damping * density_step
            temperature += damping * temperature_step
        raise PropertyError(f"{self.name} has no state at {pressure:.4g} Pa, {enthalpy:.5g} J/kg")


class PureFluid(CoolPropFluid):
    """A `PropertySource`."""

    has_glide = False

    def __init__(self, entry: Entry) -> None:
        state, other = state_of(entry), state_of(entry)
        super().__init__(entry.name, state, other)
        self.gap = WIDE_GAP if entry.is_blend else NARROW_GAP  # an azeotrope's flashes fail sooner
        self._entry, self.lowest_temperature = entry, state.Tmin()
        self.critical_temperature, self.critical_pressure = state.T_critical(), state.p_critical()
        self.critical_density = state.rhomass_critical()
        if entry.cubic_equation:
            moles = critical_density(
                entry.backend, self.critical_temperature, self.critical_pressure
            )
            self.critical_density = moles * self.molar_mass
        self.substance = Substance(
            self.critical_temperature,
            self.critical_pressure,
            self.critical_density,
            self.molar_mass,
            state.acentric_factor(),
            self.lowest_temperature,
            self._liquid_density,
            lambda temperature: self._at(1e-6, temperature).cp0mass(),
        )

    def transport(self, states: Samples) -> tuple[Floats, Floats]:
        entry, where = self._entry, (states.temperature, states.density)
        return (
            transport_values("viscosity", entry.viscosity, entry, self.substance, *where),
            transport_values("conductivity", entry.conductivity, entry, self.substance, *where),
        )

    def surface_tension(self, temperatures: Floats) -> Floats:
        return tension_values(
            self._entry.surface_tension, self._entry, self.substance, temperatures
        )
