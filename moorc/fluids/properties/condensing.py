"""Sources that condense: steam, brine with steam, and gases that are cooled below their dew point."""

import math
from itertools import pairwise
from typing import NamedTuple

import CoolProp
import numpy as np

from moorc.fluids import gases, secondary_fluids
from moorc.fluids.phases import GAS_STREAM, LIQUID_STREAM, WET_GAS
from moorc.fluids.properties.interface import PropertyError
from moorc.fluids.properties.legs import (
    DenseGas,
    GasMixture,
    Leg,
    LiquidBrine,
    Point,
    PureFluid,
    point_of,
    state_of,
)
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.water import boiling_temperature, vapour_pressure
from moorc.kernels.records import Floats

_IDEAL_UP_TO = 1.5e5  # Pa
_FREEZING = secondary_fluids.TEMPERATURES[0]
_SAME_DEW_POINT = 0.05  # K
_LEAST_GAS = 1e-5  # by mass. Less leaves the steam's temperature as it is
# A leg of wet gas ends where the dry gas's pressure has grown by this factor, so that splines follow it.
_GROWTH_IN_A_LEG, _MOST_WET_LEGS = 3.0, 6
_LITTLE_GAS = (
    0.1  # by mass. With less, and little to condense, it flows and cools as its liquid does
)


class Condensation(NamedTuple):
    """That of pure steam, at one temperature."""

    temperature: float
    heat_rate: float
    liquid: Point
    quality: float  # at its start
    vapour_density: float

    def properties(self, shares: Floats) -> Floats:
        """Return the liquid's, as `Leg.points` has them without enthalpy, but with the mixture's density."""
        rows, qualities = (
            np.outer(self.liquid[1:], np.ones(len(shares))),
            self.quality * (1 - shares),
        )
        rows[0] = 1 / (qualities / self.vapour_density + (1 - qualities) / self.liquid.density)
        return rows


class _Saturated:
    """Water at its boiling point."""

    def __init__(self) -> None:
        self._state = CoolProp.AbstractState("HEOS", "Water")

    def liquid(self, temperature: float) -> Point:
        self._state.update(CoolProp.QT_INPUTS, 0, temperature)
        return point_of(self._state)

    def vapour(self, temperature: float) -> tuple[float, float]:
        """Return its latent heat and its density."""
        self._state.update(CoolProp.QT_INPUTS, 1, temperature)
        liquid = self._state.saturated_liquid_keyed_output(CoolProp.iHmass)
        return self._state.hmass() - liquid, self._state.rhomass()


class _WetGas:
    """An ideal mixture of a gas and the vapour of the liquid beside it. No gas dissolves."""

    def __init__(self, supply: Supply, gas_share: float, brine: LiquidBrine | None) -> None:
        """`supply` has the gas with its vapour, and `gas_share` is the dry gas in a kg of the whole."""
        self.supply, self._gas_share, self._water = supply, gas_share, _Saturated()
        self._gases, self._liquid = GasMixture(supply), brine.point if brine else self._water.liquid
        self._activity = secondary_fluids.water_activity(
            secondary_fluids.salinity_of(supply.fluid) or 0.0
        )
        self._is_water = np.array([name == "H2O" for name, _ in supply.composition])
        moles = np.array([share for _, share in supply.composition]) * ~self._is_water
        self._dry = moles / moles.sum()
        masses = [gases.GASES[name].molar_mass for name, _ in supply.composition]
        self._as_vapour = gas_share * gases.GASES["H2O"].molar_mass / np.dot(self._dry, masses)

    def _water_in_gas(self, temperature: float) -> float:
        """By moles."""
        return self._activity * vapour_pressure(temperature) / self.supply.pressure

    def _vapour(self, temperature: float) -> float:
        """In a kg of the whole."""
        water = self._water_in_gas(temperature)
        return float(self._as_vapour * water / (1 - water))

    def _condensing_capacity(self, temperature: float) -> float:
        """The latent heat that a kelvin releases, by Clausius and Clapeyron."""
        latent, density = self._water.vapour(temperature)
        rise = latent * density / (temperature * vapour_pressure(temperature))
        return latent * self._vapour(temperature) * rise / (1 - self._water_in_gas(temperature))

    def is_mostly_liquid(self, temperature: float) -> bool:
        has_little_gas = self._gas_share + self._vapour(temperature) < _LITTLE_GAS
        return (
            has_little_gas
            and self._condensing_capacity(temperature) < self._liquid(temperature).heat_capacity
        )

    def point(self, temperature: float, as_liquid: bool) -> Point:
        """Return its enthalpy, and the properties with which a correlation of one phase gives its film.

        They give the gas's own Reynolds and Prandtl numbers, and its coefficient over the share of the
        heat that is the gas's sensible heat, as Silver, Bell and Ghaly's method has it.
        """
        liquid, vapour = self._liquid(temperature), self._vapour(temperature)
        dry = self._gases.ideal(temperature, self._dry.tolist())
        enthalpy = self._gas_share * dry.enthalpy + (1 - self._gas_share) * liquid.enthalpy
        enthalpy += vapour * self._water.vapour(temperature)[0]
        if as_liquid:
            return liquid._replace(enthalpy=enthalpy)
        water, quality = self._water_in_gas(temperature), self._gas_share + vapour
        gas = self._gases.ideal(
            temperature, (self._dry * (1 - water) + water * self._is_water).tolist()
        )
        sensible = quality * gas.heat_capacity
        capacity = (
            sensible + (1 - quality) * liquid.heat_capacity + self._condensing_capacity(temperature)
        )
        return Point(
            enthalpy,
            1 / (quality / gas.density + (1 - quality) / liquid.density),
            capacity,
            gas.viscosity / quality,
            gas.conductivity * capacity / sensible,
        )

    def legs(self, first: float, last: float) -> list[Leg]:
        """Return the legs from its dew point down."""
        least, most = (1 - self._water_in_gas(each) for each in (first, last))
        count = min(math.ceil(math.log(most / least) / math.log(_GROWTH_IN_A_LEG)), _MOST_WET_LEGS)
        waters = 1 - np.geomspace(least, most, count + 1)[1:-1]
        between = [
            boiling_temperature(each * self.supply.pressure / self._activity) for each in waters
        ]
        return [_WetLeg(self, *ends) for ends in pairwise([first, *between, last])]


class _WetLeg(Leg):
    def __init__(self, gas: _WetGas, first: float, last: float) -> None:
        self._gas, is_liquid = gas, gas.is_mostly_liquid((first + last) / 2)
        super().__init__(gas.supply, LIQUID_STREAM if is_liquid else WET_GAS, first, last)

    def point(self, temperature: float) -> Point:
        return self._gas.point(temperature, self.phase == LIQUID_STREAM)


def gas_legs(supply: Supply) -> list[Leg]:
    """Return the legs of a gas that has a composition. A constant heat capacity leaves condensation out."""
    kind, fractions = (
        DenseGas if supply.pressure > _IDEAL_UP_TO else GasMixture,
        dict(supply.composition),
    )
    dew = gases.water_dew_point(fractions, supply.pressure) or 0.0
    last = max(supply.last_temperature, _FREEZING)
    if last > dew - _SAME_DEW_POINT or supply.heat_capacity_rate:
        return [kind(supply)]
    dry = []
    if supply.temperature > dew + _SAME_DEW_POINT:
        dry = [kind(supply._replace(last_temperature=dew))]
        if dry[0].last > dew + _SAME_DEW_POINT:  # another of its parts condenses first
            return [dry[0]]
    water = fractions["H2O"] * gases.GASES["H2O"].molar_mass / gases.molar_mass(fractions)
    first = min(dew, supply.temperature)
    return [*dry, *_WetGas(supply, 1 - water, None).legs(first, min(last, first - _SAME_DEW_POINT))]


def steam_parts(supply: Supply) -> tuple[list[Leg], list[Condensation]]:
    """Return the legs and the condensation of steam, or of brine with steam.

    With a quality it is saturated at its temperature; without, superheated at its pressure. It gives all its
    heat at the pressure that its loss leaves.
    """
    has_gas = supply.gas_fraction >= _LEAST_GAS and supply.quality != 0
    supply = _throttled(supply._replace(gas_fraction=supply.gas_fraction * has_gas))
    last = max(supply.last_temperature, _FREEZING)
    composition = tuple(secondary_fluids.steam_composition(supply.gas_fraction).items())
    if has_gas and supply.quality is None:
        return gas_legs(supply._replace(composition=composition)), []
    legs, boiling = list[Leg](), supply.temperature
    if supply.quality is None:
        boiling = CoolProp.CoolProp.PropsSI("T", "P", supply.pressure, "Q", 0, "Water")
        vapour = state_of("Water", CoolProp.iphase_gas)
        legs.append(PureFluid(vapour, supply, GAS_STREAM, supply.temperature, max(boiling, last)))
    if last >= boiling:
        if not legs:
            raise PropertyError("after its pressure_loss, the steam is no hotter than it must stay")
        return legs, []
    salinity = secondary_fluids.salinity_of(supply.fluid)
    brine = (
        None if salinity is None else LiquidBrine(salinity, supply._replace(last_temperature=last))
    )
    quality = 1.0 if supply.quality is None else supply.quality
    if has_gas:
        wet = _WetGas(
            supply._replace(composition=composition), quality * supply.gas_fraction, brine
        )
        return wet.legs(boiling, last), []
    liquid = brine or PureFluid(
        state_of("Water", CoolProp.iphase_liquid), supply, LIQUID_STREAM, boiling, last
    )
    latent, density = _Saturated().vapour(boiling)
    condensing = Condensation(
        boiling, supply.flow * latent * quality, liquid.point(boiling), quality, density
    )
    return [*legs, liquid], [condensing] if quality else []


def _throttled(supply: Supply) -> Supply:
    """Return steam at the pressure that its loss leaves, with the enthalpy that it had."""
    water, kept = CoolProp.AbstractState("HEOS", "Water"), 1 - supply.lost_share
    if supply.quality is None:
        if kept < 1:
            water.update(CoolProp.PT_INPUTS, supply.pressure, supply.temperature)
            water.update(CoolProp.HmassP_INPUTS, water.hmass(), kept * supply.pressure)
            return supply._replace(temperature=water.T(), pressure=kept * supply.pressure)
        return supply
    water.update(CoolProp.QT_INPUTS, supply.quality, supply.temperature)
    if kept < 1:
        enthalpy = water.hmass()
        water.update(CoolProp.PQ_INPUTS, kept * water.p(), 0)
        quality = (enthalpy - water.hmass()) / _Saturated().vapour(water.T())[0]
        # Beside gas, the vapour's share follows from the dew point. The little that would flash is left out.
        supply = supply._replace(
            temperature=water.T(), quality=supply.quality if supply.gas_fraction else quality
        )
    # The same formula as in `_WetGas`: a trace of gas has less pressure than two formulas differ by.
    saturated = vapour_pressure(supply.temperature) if supply.gas_fraction else water.p()
    return supply._replace(
        pressure=saturated / secondary_fluids.saturated_share(supply.fluid, supply.gas_fraction)
    )
