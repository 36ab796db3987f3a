"""Wet bulb and relative humidity for many conditions at once, from a site's table of saturated air."""

import numpy as np

from moorc.cycles.tower import humidity_ratio
from moorc.fluids.tables.moist_air import (
    COLDEST_AIR,
    HOTTEST_AIR,
    HUMIDITY,
    MoistAir,
    saturated_air,
)
from moorc.kernels.records import Floats

_WATER_OVER_AIR = 0.621945  # their molar masses
_SAMPLES, _HALVINGS = 221, 32


class Psychrometer:
    def __init__(self, air: MoistAir) -> None:
        self._temperatures = np.linspace(COLDEST_AIR, HOTTEST_AIR, _SAMPLES)
        self._logarithms = np.log(
            [saturated_air(air, each, HUMIDITY) for each in self._temperatures]
        )

    def _saturated(self, temperatures: Floats) -> Floats:
        return np.asarray(np.exp(np.interp(temperatures, self._temperatures, self._logarithms)))

    def relative_humidity(self, dry_bulb: Floats, wet_bulb: Floats) -> Floats:
        """Return the relative humidity of air from its dry and wet bulbs, in K."""
        humidity = humidity_ratio(dry_bulb, wet_bulb, self._saturated(wet_bulb))
        return _mole_fraction(humidity) / _mole_fraction(self._saturated(dry_bulb))

    def wet_bulb(self, dry_bulb: Floats, relative_humidity: Floats) -> Floats:
        low, high = np.full(len(dry_bulb), COLDEST_AIR), dry_bulb
        for _ in range(_HALVINGS):
            middle = 0.5 * (low + high)
            is_too_dry = self.relative_humidity(dry_bulb, middle) <= relative_humidity
            low, high = np.where(is_too_dry, middle, low), np.where(is_too_dry, high, middle)
        return high


def _mole_fraction(humidity: Floats) -> Floats:
    return humidity / (_WATER_OVER_AIR + humidity)
