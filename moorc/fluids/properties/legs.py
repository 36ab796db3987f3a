"""The ranges of temperature over which a source or a sink keeps its phase, from CoolProp."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import CoolProp
import numpy as np
from chemicals import Wassiljewa_Herning_Zipperer, Wilke
from scipy.constants import gas_constant
from scipy.optimize import brentq

from moorc.fluids import secondary_fluids
from moorc.fluids.gases import GASES
from moorc.fluids.phases import GAS_STREAM, LIQUID_STREAM
from moorc.fluids.properties.brine import Brine
from moorc.fluids.properties.interface import PropertyError
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.water import boiling_temperature
from moorc.kernels.records import Floats

MARGIN = 0.01  # K, from freezing and from boiling
_DENSITY_STEP = 1.05
_THIN = 1e-3  # mol/m³


class Point(NamedTuple):
    enthalpy: float
    density: float
    heat_capacity: float
    viscosity: float
    conductivity: float


class Leg(ABC):
    """A range of temperature over which a supply keeps its phase."""

    def __init__(self, supply: Supply, phase: int, first: float, last: float) -> None:
        self.supply, self.phase, self.first, self.last = supply, phase, first, last
        self.flow, self._heat_capacity = supply.flow, 0.0
        if supply.heat_capacity_rate:
            mean = self.heat_until(np.array([last]))[0] / abs(last - first)
            self._heat_capacity = supply.heat_capacity or mean
            self.flow = supply.heat_capacity_rate / self._heat_capacity

    @abstractmethod
    def point(self, temperature: float) -> Point: ...

    def points(self, temperatures: Floats) -> Floats:
        """A row for each field of `Point`."""
        try:
            return np.array([self.point(temperature) for temperature in temperatures]).T
        except ValueError as error:
            pressure = f"{self.supply.pressure / 1e5:.4g} bar"
            raise PropertyError(f"{self.supply.fluid} at {pressure}: {error}") from None

    def heat_until(self, temperatures: Floats) -> Floats:
        """What a kg exchanges in this leg before it passes each temperature."""
        reached = np.r_[
            self.first, temperatures.clip(min(self.first, self.last), max(self.first, self.last))
        ]
        enthalpies = (
            self._heat_capacity * reached if self._heat_capacity else self.points(reached)[0]
        )
        return np.asarray(abs(enthalpies[1:] - enthalpies[0]))


class PureFluid(Leg):
    def __init__(
        self, state: CoolProp.AbstractState, supply: Supply, phase: int, first: float, last: float
    ) -> None:
        self._state = state
        super().__init__(supply, phase, first, last)

    def point(self, temperature: float) -> Point:
        self._state.update(CoolProp.PT_INPUTS, self.supply.pressure, temperature)
        point = point_of(self._state)
        if (
            self.supply.fluid == "INCOMP::HFE"
        ):  # CoolProp's is over ten times its maker's, which this is
            return point._replace(conductivity=0.073714 - 1.9548e-4 * (temperature - 273.15))
        return point


class LiquidBrine(Leg):
    def __init__(self, salinity: float, supply: Supply) -> None:
        self._brine = Brine(salinity, supply.pressure)
        coldest, hottest = secondary_fluids.TEMPERATURES
        hottest = min(
            hottest,
            boiling_temperature(supply.pressure / secondary_fluids.water_activity(salinity)),
        )
        last = min(max(supply.last_temperature, coldest), hottest)
        super().__init__(supply, LIQUID_STREAM, supply.temperature, last)

    def point(self, temperature: float) -> Point:
        return Point(*(getattr(self._brine, name)(temperature) for name in Point._fields))


class GasMixture(Leg):
    """Ideal gases, as near atmospheric pressure."""

    def __init__(self, supply: Supply) -> None:
        names, self._moles = zip(*supply.composition, strict=True)
        self._states = [
            state_of(GASES[_PROPERTIES_OF.get(name, name)].name, CoolProp.iphase_gas)
            for name in names
        ]
        self._carriers = [
            state_of(GASES[_TRANSPORT_OF.get(name, name)].name, CoolProp.iphase_gas)
            for name in names
        ]
        self._masses = [state.molar_mass() for state in self._states]
        super().__init__(supply, GAS_STREAM, supply.temperature, supply.last_temperature)

    def point(self, temperature: float) -> Point:
        return self.ideal(temperature, self._moles)

    def ideal(
        self, temperature: float, moles: Sequence[float], molar_density: float = 0.0
    ) -> Point:
        """Return the properties of its gases at a temperature, if they had these mole fractions.

        With a density, each gas carries heat and momentum as it would alone in that volume.
        """
        for state, carrier, share in zip(self._states, self._carriers, moles, strict=True):
            state.update(CoolProp.DmolarT_INPUTS, _THIN, temperature)
            carrier.update(CoolProp.DmolarT_INPUTS, max(share * molar_density, _THIN), temperature)
        masses = self._masses
        mass = float(np.dot(moles, masses))
        return Point(
            float(np.dot(moles, [state.hmolar() for state in self._states])) / mass,
            self.supply.pressure * mass / (gas_constant * temperature),
            float(np.dot(moles, [state.cpmolar() for state in self._states])) / mass,
            Wilke(moles, [state.viscosity() for state in self._carriers], masses),
            Wassiljewa_Herning_Zipperer(
                moles, [state.conductivity() for state in self._carriers], masses
            ),
        )


class DenseGas(GasMixture):
    """Ideal gases plus what CoolProp's model of the mixture adds. The range ends where a part condenses."""

    def __init__(self, supply: Supply) -> None:
        shares: dict[str, float] = {}
        for name, share in supply.composition:
            own = GASES["CO2" if name.startswith("SO") else name].name
            shares[own] = shares.get(own, 0.0) + share
        self._real = state_of("&".join(shares), CoolProp.iphase_gas)
        self._real.set_mole_fractions([share / sum(shares.values()) for share in shares.values()])
        dew = max(_dew_point(name, share * supply.pressure) for name, share in shares.items())
        if supply.temperature <= dew:
            raise PropertyError(f"at its pressure, the gas is no gas below {dew - 273.15:.1f} °C")
        super().__init__(supply._replace(last_temperature=max(supply.last_temperature, dew)))

    def point(self, temperature: float) -> Point:
        real = self._real
        real.update(CoolProp.DmolarT_INPUTS, self._molar_density(temperature), temperature)
        ideal = self.ideal(temperature, self._moles, real.rhomolar())
        mass = float(np.dot(self._moles, self._masses))
        return ideal._replace(
            enthalpy=ideal.enthalpy + real.hmolar_residual() / mass,
            density=real.rhomolar() * mass,
            heat_capacity=ideal.heat_capacity + (real.cpmolar() - real.cp0molar()) / mass,
        )

    def _molar_density(self, temperature: float) -> float:
        """The lowest that has its pressure. CoolProp's own solver fails near a mixture's critical point."""

        def excess(density: float) -> float:
            self._real.update(CoolProp.DmolarT_INPUTS, density, temperature)
            return float(self._real.p() - self.supply.pressure)

        density = 0.2 * self.supply.pressure / (gas_constant * temperature)
        while excess(_DENSITY_STEP * density) < 0:
            density *= _DENSITY_STEP
        return float(brentq(excess, density, _DENSITY_STEP * density))


def _dew_point(name: str, partial_pressure: float) -> float:
    """Return the dew point of one part of a gas, with a margin.

    Above the part's critical pressure, its critical temperature stands in.
    """
    state = CoolProp.AbstractState("HEOS", name)
    if partial_pressure <= state.trivial_keyed_output(CoolProp.iP_triple):
        return 0.0
    if partial_pressure >= state.p_critical():
        return float(state.T_critical() + MARGIN)
    state.update(CoolProp.PQ_INPUTS, partial_pressure, 1)
    return float(state.T() + MARGIN)


# Traces for which CoolProp has no data or no transport data, and the gas that stands in.
_PROPERTIES_OF = {"SO3": "SO2"}
_TRANSPORT_OF = {"CO": "N2", "SO2": "CO2", "SO3": "CO2"}


def state_of(name: str, phase: int) -> CoolProp.AbstractState:
    state = CoolProp.AbstractState("HEOS", name)
    state.specify_phase(phase)
    return state


def point_of(state: CoolProp.AbstractState) -> Point:
    return Point(
        state.hmass(), state.rhomass(), state.cpmass(), state.viscosity(), state.conductivity()
    )
