"""What all mixtures have in common: two phases from their equilibrium, transport from the pure fluids."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy.interpolate import PchipInterpolator

from moorc.fluids.properties import transport_estimates
from moorc.fluids.properties.equilibrium import (
    LIQUID,
    PRESSURE,
    TEMPERATURE,
    VAPOUR,
    Equilibrium,
    PhaseModel,
)
from moorc.fluids.properties.interface import (
    WIDE_GAP,
    CannotCondenseError,
    PropertyError,
    PropertySource,
    Samples,
    TwoLiquidsError,
)
from moorc.fluids.properties.transport_estimates import Data, Substance
from moorc.kernels.records import Floats

AMBIENT, _COLDEST_CONDENSER = 298.15, 283.15
_HOTTEST_LIQUID = 0.9  # of the critical temperature
# Logarithms of the liquid's density over the vapour's, on the way to the critical point.
_SEPARATIONS = np.array([*np.arange(3, 0.25, -0.1), 0.2, 0.1])
_LEAST_TABULATED_SEPARATION = 0.2
_UNLIKE = 0.65  # a ratio of two critical temperatures, below which envelopes seldom close
_HIGHEST_ENVELOPE = 3.0  # times the mean of the critical pressures


class Component(PropertySource, Protocol):
    critical_density: float
    substance: Substance


class Mixed(ABC):
    """The base class of mixtures. Their "critical point" is the highest pressure of the phase envelope."""

    has_glide = True
    name: str

    def _mix(
        self, model: PhaseModel, pure: Sequence[Component], mass_fractions: Sequence[float]
    ) -> None:
        self._model, self._pure = model, pure
        self._molar_masses = np.array([each.molar_mass for each in pure])
        self._moles = mole_fractions(pure, mass_fractions)
        self.molar_mass = float(self._moles @ self._molar_masses)
        self.lowest_temperature = max(each.lowest_temperature for each in pure)
        self._equilibrium = Equilibrium(
            self.name, model, self._moles, [each.substance for each in pure]
        )
        self._begin()
        self._find_the_top()

    @abstractmethod
    def _ideal_heat_capacity(self, temperature: float) -> float: ...

    def _begin(self) -> None:
        mean, heaviest = (
            self._mean("critical_temperature"),
            max(each.critical_temperature for each in self._pure),
        )
        if heaviest < _COLDEST_CONDENSER:
            raise CannotCondenseError(
                f"{self.name} cannot condense: no part's critical point is above {_celsius(heaviest)}"
            )
        temperature = max(AMBIENT, self.lowest_temperature)
        if self._equilibrium.has_two_liquids(temperature):
            raise TwoLiquidsError(
                f"{self.name} splits into two liquids at {_celsius(temperature)}, by its equation of state"
            )
        starts = (max(0.7 * mean, self.lowest_temperature), temperature, 0.8 * mean, 0.6 * mean)
        if not any(
            self._equilibrium.begin_at(each) for each in starts if each >= self.lowest_temperature
        ):
            raise self._lack("has no bubble point")

    def _lack(self, words: str) -> PropertyError:
        """Return the error for a mixture whose phase envelope cannot be found.

        With a light gas in a heavy liquid, that is physics and no failure, and the error says so.
        """
        by_volatility = sorted(self._pure, key=lambda each: each.critical_temperature)
        lightest, heaviest = by_volatility[0], by_volatility[-1]
        if lightest.critical_temperature > max(
            _COLDEST_CONDENSER, _UNLIKE * heaviest.critical_temperature
        ):
            return PropertyError(f"{self.name} {words}")
        return CannotCondenseError(
            f"{self.name} cannot condense as one fluid: it {words}, since {lightest.name} is a gas above "
            f"{_celsius(lightest.critical_temperature)}"
        )

    def _find_the_top(self) -> None:
        lines = [
            self._equilibrium.towards_the_critical_point(share, _SEPARATIONS)
            for share in (0.0, 1.0)
        ]
        highest = _HIGHEST_ENVELOPE * self._mean("critical_pressure")
        states = [*lines[0], *lines[1]]
        if not all(lines) or max(each.value(PRESSURE) for each in states) > highest:
            raise self._lack(
                f"has a phase envelope that does not close below {highest / 1e5:.0f} bar"
            )
        top = max(states, key=lambda each: each.value(PRESSURE))
        self.critical_temperature, self.critical_pressure = (
            top.value(TEMPERATURE),
            top.value(PRESSURE),
        )
        self.critical_density = top.value(VAPOUR if top.share else LIQUID) * self.molar_mass
        self._reach = min(
            max(
                each.value(PRESSURE)
                for each in line
                if each.separation > _LEAST_TABULATED_SEPARATION - 1e-6
            )
            for line in lines
        )

    @property
    def gap(self) -> tuple[float, float]:
        """Where the critical point lies far below the top, a line ends before it."""
        reached = self._reach / self.critical_pressure
        return WIDE_GAP if reached > WIDE_GAP[0] else (0.95 * reached, WIDE_GAP[1])

    def bubble_pressure(self, temperature: float) -> float:
        hottest = self._equilibrium.at(PRESSURE, self.gap[0] * self.critical_pressure, 0.0).value(
            TEMPERATURE
        )
        try:
            return self._equilibrium.at(TEMPERATURE, temperature, 0.0).value(PRESSURE)
        except PropertyError:
            if temperature < hottest:
                raise
        raise CannotCondenseError(
            f"{self.name} cannot condense: it is all liquid only below {_celsius(hottest)}"
        )

    def _liquid_density(self, temperature: float) -> float:
        return self._equilibrium.at(TEMPERATURE, temperature, 0.0).value(LIQUID) * self.molar_mass

    def two_phase(self, pressure: float, share: float) -> tuple[float, float, float, float, float]:
        state = self._equilibrium.at(PRESSURE, pressure, float(share))
        temperature, (liquid, vapour) = state.value(TEMPERATURE), self._equilibrium.phases(state)
        totals = np.zeros(3)
        for moles, which, fractions in ((1 - share, LIQUID, liquid), (share, VAPOUR, vapour)):
            density = state.value(which)
            heat = self._model.heat(temperature, density, fractions / fractions.sum())
            totals += moles / self.molar_mass * np.array([*heat, 1 / density])
        quality = share * (vapour @ self._molar_masses) / vapour.sum() / self.molar_mass
        return totals[0], temperature, totals[1], 1 / totals[2], quality

    def _hottest_liquid(self) -> float:
        """Return the highest temperature to which the liquid's transport properties are anchored."""
        usual = _HOTTEST_LIQUID * self._mean("critical_temperature")
        highest = self._equilibrium.at(PRESSURE, self.gap[0] * self.critical_pressure, 0.0)
        return min(usual, highest.value(TEMPERATURE))

    def _mean(self, name: str) -> float:
        return float(self._moles @ [getattr(pure.substance, name) for pure in self._pure])

    @property
    def substance(self) -> Substance:
        """Kay's pseudo-critical fluid, for the estimates."""
        volume = self._moles @ [pure.molar_mass / pure.critical_density for pure in self._pure]
        return Substance(
            self._mean("critical_temperature"),
            self._mean("critical_pressure"),
            float(self.molar_mass / volume),
            self.molar_mass,
            self._mean("acentric_factor"),
            self.lowest_temperature,
            self._liquid_density,
            self._ideal_heat_capacity,
        )

    def transport(self, states: Samples) -> tuple[Floats, Floats]:
        """Logarithmic means by mole, of the liquids and of the dilute gases at one reduced temperature."""
        substance = self.substance
        coldest = max(
            states.temperature.min() / substance.critical_temperature,
            *(p.lowest_temperature / p.critical_temperature for p in self._pure),
        )
        liquid, gas = (
            np.linspace(min(coldest, end - 0.05), end, 16) for end in (_HOTTEST_LIQUID, 1.3)
        )
        logarithms = np.zeros((2, 2, 16))  # [property, phase, temperature]
        for moles, pure in zip(self._moles, self._pure, strict=True):
            temperatures = pure.critical_temperature * np.array([liquid, gas])
            densities = np.array(
                [list(map(pure.substance.liquid_density, temperatures[0])), np.full(16, 1e-2)]
            )
            logarithms += moles * np.log(
                pure.transport(Samples(temperatures, densities, densities, densities))
            )

        def data(reduced: Floats, values: Floats, hottest: float = math.inf) -> Data:
            line = PchipInterpolator(reduced * substance.critical_temperature, values)
            return Data(
                lambda temperature: math.exp(line(temperature)), line.x[0], min(line.x[-1], hottest)
            )

        def values(name: transport_estimates.Transport, mixed: Floats) -> Floats:
            return transport_estimates.dense_values(
                name,
                substance,
                states.temperature,
                states.density,
                data(liquid, mixed[0], self._hottest_liquid()),
                data(gas, mixed[1]),
            )

        return values("viscosity", logarithms[0]), values("conductivity", logarithms[1])

    def surface_tension(self, temperatures: Floats) -> Floats:
        reduced = (
            temperatures / max(self.critical_temperature, self._mean("critical_temperature"))
        ).clip(max=0.995)
        tensions = [
            pure.surface_tension(
                np.maximum(reduced * pure.critical_temperature, pure.lowest_temperature)
            )
            for pure in self._pure
        ]
        return np.asarray(self._moles @ tensions)


def mole_fractions(pure: Sequence[Component], mass_fractions: Sequence[float]) -> Floats:
    moles = np.divide(mass_fractions, [each.molar_mass for each in pure])
    return np.asarray(moles / moles.sum())


def _celsius(temperature: float) -> str:
    return f"{temperature - 273.15:.0f} °C".replace("-", "−")
