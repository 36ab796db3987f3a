"""Several sources on their composite curve, and steam that condenses from a gas."""

import copy

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

from tests.plain.exchanger import Exchanger
from tests.plain.media import Phase

_WATER, _CO2 = 0.018015, 0.04401  # kg/mol


class OnASource(Exchanger):
    """It takes its source's part of each segment's heat. `sources` are pairs of a stream and its flow."""

    def __init__(self, fluid, geometry, sources):
        super().__init__(fluid, geometry, True, 300)
        self.sources = sources

    def face(self, stream, flow, secondary_flow):
        hottest = max(each.temperature for each, _ in self.sources)
        grid = hottest - np.geomspace(1e-4, hottest - 310, 1500)
        given = sum(
            own * np.array([each.heat_until(t) for t in grid]) for each, own in self.sources
        )
        self.secondary_temperatures = np.interp(flow * self.heats, given, grid)
        self.differences = self.secondary_temperatures - self.temperatures
        duties = np.diff(
            [secondary_flow * stream.heat_until(each) for each in self.secondary_temperatures]
        )
        self.shares = duties / np.maximum(flow * np.diff(self.heats), 1e-9)
        self.flow_share = np.average(self.shares, weights=duties)


class SteamWithGas:
    """Saturated steam and CO2 as an ideal mixture, with Silver, Bell and Ghaly's film."""

    is_liquid = False

    def __init__(self, pressure, gas):
        self.pressure, self.gas = pressure, gas
        water = (1 - gas) / _WATER
        partial = pressure * water / (water + gas / _CO2)
        self.temperature = brentq(lambda t: _saturated("P", t, 0) - partial, 300, 600)
        self._inlet = self._enthalpy(self.temperature)

    def _vapour(self, temperature):
        saturated = _saturated("P", temperature, 0)
        return self.gas / _CO2 * _WATER * saturated / (self.pressure - saturated)

    def _enthalpy(self, temperature):
        vapour = self._vapour(temperature)
        water = vapour * _saturated("H", temperature, 1)
        water += (1 - self.gas - vapour) * _saturated("H", temperature, 0)
        return water + self.gas * _thin("H", temperature, "CO2")

    def heat_until(self, temperature):
        return self._inlet - self._enthalpy(min(temperature, self.temperature))

    def phase(self, temperature):
        """Of the gas with its vapour. The two are weighted by mass, since water is nearly all that counts."""
        masses = self._vapour(temperature), self.gas
        mixed = (
            np.average([_thin(key, temperature, name) for name in ("Water", "CO2")], weights=masses)
            for key in ("V", "L", "C")
        )
        return Phase(temperature, 1.0, *mixed)

    def film(self, geometry, temperature):
        gas, share = self.phase(temperature), self._vapour(temperature) + self.gas
        alone = copy.copy(geometry)
        alone.secondary_flux *= share
        cooler = temperature - 1e-3
        capacity = (self._enthalpy(temperature) - self._enthalpy(cooler)) / 1e-3
        sensible = share * gas.heat_capacity / capacity
        return 1 / (1 / 8000 + sensible / alone.secondary(gas, 1, False)[0])


def _saturated(key, temperature, quality):
    return PropsSI(key, "T", temperature, "Q", quality, "Water")


def _thin(key, temperature, name):
    return PropsSI(key, "T", temperature, "P", 100, name)
