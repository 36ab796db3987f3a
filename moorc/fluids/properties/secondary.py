"""One stream of a source or a sink at its pressure, from CoolProp."""

import contextlib
import functools
from abc import ABC, abstractmethod
from typing import NamedTuple

import CoolProp
import numpy as np
from chemicals import Wassiljewa_Herning_Zipperer, Wilke
from CoolProp.CoolProp import PropsSI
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

_MARGIN = 0.01  # K, from freezing and from boiling
_IDEAL_UP_TO = 1.5e5  # Pa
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
    def _point(self, temperature: float) -> Point: ...

    def points(self, temperatures: Floats) -> Floats:
        """A row for each field of `Point`."""
        try:
            return np.array([self._point(temperature) for temperature in temperatures]).T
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


class _Pure(Leg):
    def __init__(
        self, state: CoolProp.AbstractState, supply: Supply, phase: int, first: float, last: float
    ) -> None:
        self._state = state
        super().__init__(supply, phase, first, last)

    def _point(self, temperature: float) -> Point:
        self._state.update(CoolProp.PT_INPUTS, self.supply.pressure, temperature)
        point = _read(self._state)
        if (
            self.supply.fluid == "INCOMP::HFE"
        ):  # CoolProp's is over ten times its maker's, which this is
            return point._replace(conductivity=0.073714 - 1.9548e-4 * (temperature - 273.15))
        return point


class _Brine(Leg):
    def __init__(self, salinity: float, supply: Supply) -> None:
        self._brine = Brine(salinity, supply.pressure)
        coldest, hottest = secondary_fluids.TEMPERATURES
        hottest = min(
            hottest,
            boiling_temperature(supply.pressure / secondary_fluids.water_activity(salinity)),
        )
        last = min(max(supply.last_temperature, coldest), hottest)
        super().__init__(supply, LIQUID_STREAM, supply.temperature, last)

    def _point(self, temperature: float) -> Point:
        return Point(*(getattr(self._brine, name)(temperature) for name in Point._fields))


class _GasMixture(Leg):
    """Ideal gases, as near atmospheric pressure."""

    def __init__(self, supply: Supply) -> None:
        names, self._moles = zip(*supply.composition, strict=True)
        self._states = [
            _state(GASES[_PROPERTIES_OF.get(name, name)].name, CoolProp.iphase_gas)
            for name in names
        ]
        self._carriers = [
            _state(GASES[_TRANSPORT_OF.get(name, name)].name, CoolProp.iphase_gas) for name in names
        ]
        self._masses = [state.molar_mass() for state in self._states]
        super().__init__(supply, GAS_STREAM, supply.temperature, supply.last_temperature)

    def _point(self, temperature: float, molar_density: float = 0.0) -> Point:
        """Return the properties of the mixture of ideal gases at a temperature.

        With a density, each gas carries heat and momentum as it would alone in that volume.
        """
        for state, carrier, share in zip(self._states, self._carriers, self._moles, strict=True):
            state.update(CoolProp.DmolarT_INPUTS, _THIN, temperature)
            carrier.update(CoolProp.DmolarT_INPUTS, max(share * molar_density, _THIN), temperature)
        moles, masses = self._moles, self._masses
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


class _DenseGas(_GasMixture):
    """Ideal gases plus what CoolProp's model of the mixture adds. The range ends where a part condenses."""

    def __init__(self, supply: Supply) -> None:
        shares: dict[str, float] = {}
        for name, share in supply.composition:
            own = GASES["CO2" if name.startswith("SO") else name].name
            shares[own] = shares.get(own, 0.0) + share
        self._real = _state("&".join(shares), CoolProp.iphase_gas)
        self._real.set_mole_fractions([share / sum(shares.values()) for share in shares.values()])
        dew = max(_dew_point(name, share * supply.pressure) for name, share in shares.items())
        if supply.temperature <= dew:
            raise PropertyError(f"at its pressure, the gas is no gas below {dew - 273.15:.1f} °C")
        super().__init__(supply._replace(last_temperature=max(supply.last_temperature, dew)))

    def _point(self, temperature: float, molar_density: float = 0.0) -> Point:
        real = self._real
        real.update(CoolProp.DmolarT_INPUTS, self._molar_density(temperature), temperature)
        ideal = super()._point(temperature, real.rhomolar())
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
        return float(state.T_critical() + _MARGIN)
    state.update(CoolProp.PQ_INPUTS, partial_pressure, 1)
    return float(state.T() + _MARGIN)


# Traces for which CoolProp has no data or no transport data, and the gas that stands in.
_PROPERTIES_OF = {"SO3": "SO2"}
_TRANSPORT_OF = {"CO": "N2", "SO2": "CO2", "SO3": "CO2"}


class Condensation(NamedTuple):
    temperature: float
    heat_rate: float
    liquid: Point


def _state(name: str, phase: int) -> CoolProp.AbstractState:
    state = CoolProp.AbstractState("HEOS", name)
    state.specify_phase(phase)
    return state


def _read(state: CoolProp.AbstractState) -> Point:
    return Point(
        state.hmass(), state.rhomass(), state.cpmass(), state.viscosity(), state.conductivity()
    )


def parts_of(supply: Supply) -> tuple[list[Leg], list[Condensation]]:
    """A supply's legs, cut short where it would freeze or boil; and where it condenses."""
    if supply.duty or supply.volume_flow:
        supply = supply._replace(flow=_mass_flow(supply), duty=0.0, volume_flow=0.0)
    if supply.composition:
        return [(_DenseGas if supply.pressure > _IDEAL_UP_TO else _GasMixture)(supply)], []
    if (salinity := secondary_fluids.salinity_of(supply.fluid)) is not None:
        return [_Brine(salinity, supply)], []
    if supply.fluid == secondary_fluids.STEAM:
        return _steam(supply)
    (coldest, hottest), phase = secondary_fluids.temperature_range(supply.fluid), LIQUID_STREAM
    if liquid := secondary_fluids.liquid_of(supply.fluid):
        state, coldest = _liquid_state(supply.fluid, liquid), lowest_temperature(supply.fluid)
        hottest = highest_temperature(supply.fluid, supply.pressure)
    elif supply.fluid == secondary_fluids.AIR:
        state, phase = CoolProp.AbstractState("HEOS", "Air"), GAS_STREAM
    else:
        state = CoolProp.AbstractState("HEOS", "Water")
        if supply.pressure < state.p_critical():
            state.update(CoolProp.PQ_INPUTS, supply.pressure, 0)
            hottest = min(hottest, state.T() - _MARGIN)
            state.specify_phase(CoolProp.iphase_liquid)
    if supply.temperature < coldest:
        raise PropertyError(f"{supply.fluid} freezes at {coldest - 273.15:.1f} °C")
    last = min(max(supply.last_temperature, coldest), hottest)
    return [_Pure(state, supply, phase, supply.temperature, last)], []


def _mass_flow(supply: Supply) -> float:
    """Return a supply's mass flow, from its volume flow or its duty."""
    one_kilogram = supply._replace(flow=1.0, duty=0.0, volume_flow=0.0)
    if supply.volume_flow:
        first = parts_of(one_kilogram)[0][0]
        return float(supply.volume_flow * first.points(np.array([first.first]))[1, 0])
    legs, condensations = parts_of(one_kilogram._replace(last_temperature=supply.duty_temperature))
    heat = sum(leg.heat_until(np.array([leg.last]))[0] for leg in legs)
    return float(supply.duty / (heat + sum(each.heat_rate for each in condensations)))


def _liquid_state(fluid: str, liquid: secondary_fluids.Liquid) -> CoolProp.AbstractState:
    state = CoolProp.AbstractState("INCOMP", liquid.code)
    if liquid.fractions:
        fraction = float(fluid.rpartition("-")[2].removesuffix("%")) / 100
        by_volume = state.using_volu_fractions()
        (state.set_volu_fractions if by_volume else state.set_mass_fractions)([fraction])
    return state


@functools.cache
def lowest_temperature(fluid: str) -> float:
    """The end of its data, or where a solution freezes."""
    coldest = secondary_fluids.temperature_range(fluid)[0]
    liquid = secondary_fluids.liquid_of(fluid)
    if liquid and liquid.fractions:
        with contextlib.suppress(ValueError):
            freezing = _liquid_state(fluid, liquid).keyed_output(CoolProp.iT_freeze)
            return max(coldest, float(freezing) + _MARGIN)
    return coldest


@functools.cache
def highest_temperature(fluid: str, pressure: float) -> float:
    """The end of an oil's or a solution's data, or where it boils."""
    liquid = secondary_fluids.liquid_of(fluid)
    assert liquid
    state = _liquid_state(fluid, liquid)

    def is_liquid(temperature: float) -> bool:
        try:
            state.update(CoolProp.PT_INPUTS, pressure, temperature)
        except ValueError:  # CoolProp refuses a state below the vapour pressure
            return False
        return pressure >= _vapour_pressure(liquid.boils_like, temperature)

    low, high = lowest_temperature(fluid), liquid.highest_temperature
    if is_liquid(high):
        return high
    while high - low > _MARGIN:
        middle = (low + high) / 2
        low, high = (middle, high) if is_liquid(middle) else (low, middle)
    return low


def _vapour_pressure(fluid: str, temperature: float) -> float:
    """0 of no fluid, and where it is too cold to have one."""
    with contextlib.suppress(ValueError):
        return float(PropsSI("P", "T", temperature, "Q", 0, fluid)) if fluid else 0.0
    return 0.0


def _steam(supply: Supply) -> tuple[list[Leg], list[Condensation]]:
    """Return the legs and the condensation of a supply of steam.

    With a quality it is saturated at its temperature; without, superheated at its pressure.
    """
    water, legs = CoolProp.AbstractState("HEOS", "Water"), list[Leg]()
    last = max(
        supply.last_temperature, secondary_fluids.temperature_range(secondary_fluids.WATER)[0]
    )
    if supply.quality is None:
        water.update(CoolProp.PQ_INPUTS, supply.pressure, 0)
        vapour = _state("Water", CoolProp.iphase_gas)
        legs.append(_Pure(vapour, supply, GAS_STREAM, supply.temperature, max(water.T(), last)))
    else:
        water.update(CoolProp.QT_INPUTS, 0, supply.temperature)
        supply = supply._replace(pressure=water.p())
    boiling, liquid = water.T(), _read(water)
    if last >= boiling:
        return legs, []
    legs.append(
        _Pure(_state("Water", CoolProp.iphase_liquid), supply, LIQUID_STREAM, boiling, last)
    )
    latent_heat = water.saturated_vapor_keyed_output(CoolProp.iHmass) - liquid.enthalpy
    heat_rate = supply.flow * latent_heat * (1.0 if supply.quality is None else supply.quality)
    return legs, [Condensation(boiling, heat_rate, liquid)] if heat_rate else []
