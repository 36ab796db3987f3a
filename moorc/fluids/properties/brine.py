"""Sodium chloride brine, from the properties of water.

Density and enthalpy are water's at scaled temperatures: Driesner 2007, Geochim. Cosmochim. Acta 71,
4902. Viscosity and conductivity are water's times a factor: Phillips et al. 1981, LBL-12810. Their
formulas take °C, bar and the mole fraction of salt.
"""

import math

import CoolProp

from moorc.fluids.secondary_fluids import SALT_MOLAR_MASS, WATER_MOLAR_MASS, molality

_ZERO_CELSIUS = 273.15


class Brine:
    """The properties of brine at one salinity and pressure. Temperatures are in K, and results in SI units."""

    def __init__(self, salinity: float, pressure: float) -> None:
        self._salinity, self._pressure = salinity, pressure
        self._water = CoolProp.AbstractState("HEOS", "Water")
        # A scaled temperature can pass water's boiling point, where the brine is still liquid.
        self._water.specify_phase(CoolProp.iphase_liquid)
        salt, water = salinity / SALT_MOLAR_MASS, (1 - salinity) / WATER_MOLAR_MASS
        self._fraction, bar = salt / (salt + water), pressure / 1e5
        self._mass_ratio = 1 / ((salt + water) * WATER_MOLAR_MASS)
        root = math.sqrt(bar)
        self._for_density = self._scaling(
            330.47 + 0.942876 * root + 0.0817193 * bar - 2.47556e-8 * bar**2 + 3.45052e-10 * bar**3,
            -54.2958 - 45.7623 * math.exp(-9.44785e-4 * bar),
            -2.6142 - 2.39092e-4 * bar,
            0.0356828 + 4.37235e-6 * bar + 2.0566e-9 * bar**2,
            -0.0370751
            + 0.00237723 * root
            + 5.42049e-5 * bar
            + 5.84709e-9 * bar**2
            - 5.99373e-13 * bar**3,
        )
        self._for_enthalpy = self._scaling(
            47.9048 - 9.36994e-3 * bar + 6.51059e-6 * bar**2,
            -32.1724 + 0.0621255 * bar,
            -1.69513 - 4.52781e-4 * bar - 6.04279e-8 * bar**2,
            0.0612567 + 1.88082e-5 * bar,
            0.241022 + 3.45087e-5 * bar - 4.28356e-9 * bar**2,
        )

    def _scaling(
        self,
        offset_of_salt: float,
        offset_term: float,
        root_term: float,
        shift: float,
        slope_of_salt: float,
    ) -> tuple[float, float]:
        """Offset and slope of a scaled temperature. Without salt they are 0 and 1."""
        salt, water = self._fraction, 1 - self._fraction
        offset = offset_of_salt + offset_term * water - (offset_of_salt + offset_term) * water**2
        constant = 1 - root_term * math.sqrt(shift)
        linear = slope_of_salt - constant - root_term * math.sqrt(1 + shift)
        return offset, constant + root_term * math.sqrt(salt + shift) + linear * salt

    def _water_at(
        self, temperature: float, scaling: tuple[float, float] = (0.0, 1.0)
    ) -> CoolProp.AbstractState:
        offset, slope = scaling
        scaled = offset + slope * (temperature - _ZERO_CELSIUS) + _ZERO_CELSIUS
        self._water.update(CoolProp.PT_INPUTS, self._pressure, scaled)
        return self._water

    def density(self, temperature: float) -> float:
        return float(self._water_at(temperature, self._for_density).rhomass() * self._mass_ratio)

    def enthalpy(self, temperature: float) -> float:
        return float(self._water_at(temperature, self._for_enthalpy).hmass())

    def heat_capacity(self, temperature: float) -> float:
        slope = self._for_enthalpy[1]
        return float(slope * self._water_at(temperature, self._for_enthalpy).cpmass())

    def viscosity(self, temperature: float) -> float:
        moles, celsius = molality(self._salinity), temperature - _ZERO_CELSIUS
        factor = 1 + 0.0816 * moles + 0.0122 * moles**2 + 1.28e-4 * moles**3
        factor += 6.29e-4 * celsius * (1 - math.exp(-0.7 * moles))
        return float(factor * self._water_at(temperature).viscosity())

    def conductivity(self, temperature: float) -> float:
        percent, celsius = 100 * self._salinity, temperature - _ZERO_CELSIUS
        factor = 1 - (2.3434e-3 - 7.924e-6 * celsius + 3.924e-8 * celsius**2) * percent
        factor += (1.06e-5 - 2e-8 * celsius - 1.2e-10 * celsius**2) * percent**2
        return float(factor * self._water_at(temperature).conductivity())
