"""Fitting the market model's two constants to real prices, and judging it on those left out.

Each design stays as it was found: only its price follows the constants.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq, least_squares

from moorc.appraisal.investment_band import P90
from moorc.kernels.records import Floats

_WIDEST_SPREAD = 100.0


class Estimates(NamedTuple):
    """A value for each real plant, all in one currency."""

    real: Floats
    equipment: Floats  # of the module, assembled
    package: Floats
    installation_share: Floats  # 0 for a module
    site: Floats  # without the project, and without installing the module
    project: Floats

    def of(self, chosen: Any) -> "Estimates":
        return Estimates(*(each[chosen] for each in self))

    def parts(self, factors: Floats) -> tuple[Floats, Floats]:
        """The module and the rest, with factors on the package and on the project."""
        module = self.equipment + factors[0] * self.package
        return module, self.installation_share * module + self.site + factors[1] * self.project

    @property
    def is_module(self) -> Any:
        return self.project == 0


def fitted_factors(estimates: Estimates) -> Floats:
    """Fit the two constants by least squares in the logarithm of the price."""

    def misses(logarithms: Floats) -> Floats:
        module, rest = estimates.parts(np.exp(logarithms))
        return np.log((module + rest) / estimates.real)

    return np.asarray(np.exp(least_squares(misses, np.zeros(2)).x))


class LeftOut(NamedTuple):
    """Each plant's price by constants that were fitted to all the others."""

    estimates: Estimates
    module: Floats
    rest: Floats

    @classmethod
    def of(cls, estimates: Estimates) -> "LeftOut":
        places = np.arange(len(estimates.real))
        parts = [
            estimates.of(place).parts(fitted_factors(estimates.of(places != place)))
            for place in places
        ]
        return cls(estimates, *np.transpose(parts))

    @property
    def ratios(self) -> Floats:
        return (self.module + self.rest) / self.estimates.real

    def _in_band_widths(self, module_spread: float, site_spread: float) -> Floats:
        """How far each real price is from its estimate; 1 is at the band's end."""
        low = self.module / module_spread + self.rest / site_spread
        high = self.module * module_spread + self.rest * site_spread
        end = np.where(self.ratios > 1, low, high)
        return np.asarray(np.log(self.ratios) / np.log((self.module + self.rest) / end))

    def spreads(self, counted: Any = True) -> tuple[float, float]:
        """Return the spreads of a module and of the rest that hold four in five of a lognormal scatter."""
        is_module = self.estimates.is_module
        module = float(np.exp(P90 * _root_mean_square(np.log(self.ratios[counted & is_module]))))

        def excess(site: float) -> float:
            widths = self._in_band_widths(module, site)[counted & ~is_module]
            return P90 * _root_mean_square(widths) - 1

        return module, brentq(excess, 1.0, _WIDEST_SPREAD) if excess(1.0) > 0 else 1.0

    def within_band(self) -> list[bool]:
        """The band of each plant is measured on the others, too."""
        places = np.arange(len(self.module))
        return [bool(self._in_band_widths(*self.spreads(places != i))[i] <= 1) for i in places]


def size_law_ratios(powers: Floats, prices: Floats) -> Floats:
    """What a plain power law of size gives for each plant, if it is fitted to the others."""
    sizes, costs = np.log(powers), np.log(prices)
    lines = (np.polyfit(np.delete(sizes, i), np.delete(costs, i), 1) for i in range(len(sizes)))
    return np.asarray(np.exp([*map(np.polyval, lines, sizes)] - costs))


def geometric_mean(ratios: Floats) -> float:
    return float(np.exp(np.log(ratios).mean()))


def scatter(ratios: Floats) -> float:
    """The geometric standard deviation."""
    return float(np.exp(np.log(ratios).std(ddof=1)))


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
