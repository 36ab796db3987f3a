"""Transport properties at any state, from data on the liquid and the dilute gas alone.

What a dense fluid has over its dilute gas depends almost only on density. That excess is known
along the saturated liquid, and a general curve joins it to zero. One formula so covers liquid,
vapour and supercritical fluid, with no jump between them.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import chemicals
import CoolProp
import numpy as np
from scipy.constants import gas_constant
from scipy.interpolate import PchipInterpolator

from moorc.kernels.records import Floats

Transport = Literal["viscosity", "conductivity"]
_HOTTEST_LIQUID = 0.9  # of the critical temperature; liquid data are poor beyond
_COLDEST_PREDICTION = 0.42
_TENSION_EXPONENT = 1.26  # of the distance from the critical point


class Substance(NamedTuple):
    """What the estimates need from an equation of state. SI units, by mass."""

    critical_temperature: float
    critical_pressure: float
    critical_density: float
    molar_mass: float
    acentric_factor: float
    lowest_temperature: float
    liquid_density: Callable[[float], float]  # saturated
    ideal_heat_capacity: Callable[[float], float]


class Data(NamedTuple):
    """A property against temperature, and the range in which it holds."""

    value: Callable[[float], float]
    coldest: float
    hottest: float

    def at(self, temperatures: Floats) -> Floats:
        return np.array([self.value(temperature) for temperature in temperatures.tolist()])


def dense_values(
    name: Transport,
    substance: Substance,
    temperature: Floats,
    density: Floats,
    liquid: Data | None = None,
    gas: Data | None = None,
) -> Floats:
    """A property at some states. What is not given as data is predicted."""
    liquid = liquid or predicted_liquid(name, substance)
    coldest = max(liquid.coldest, substance.lowest_temperature, temperature.min() - 10)
    hottest = min(liquid.hottest, _HOTTEST_LIQUID * substance.critical_temperature)
    anchors = np.linspace(hottest, min(coldest, hottest - 20), 24)
    densities = np.array([substance.liquid_density(each) for each in anchors])
    rising = densities > np.maximum.accumulate(np.r_[0, densities[:-1]])  # but for cold water
    anchors, densities = anchors[rising], densities[rising]
    excess = np.log(liquid.at(anchors) - _dilute(name, substance, anchors, gas))

    general = _general_excess(name, substance, np.minimum(density, densities[0]))
    mismatch = excess[0] - np.log(_general_excess(name, substance, densities[:1]))
    light = general * np.exp(mismatch * np.minimum(density / densities[0], 1))
    inside = density.clip(densities[0], densities[-1])
    slope = (excess[-1] - excess[-2]) / (densities[-1] - densities[-2])
    heavy = np.exp(PchipInterpolator(densities, excess)(inside) + slope * (density - inside))
    dense: Floats = np.where(density < densities[0], light, heavy)
    return _dilute(name, substance, temperature, gas) + dense


def _dilute(
    name: Transport, substance: Substance, temperature: Floats, data: Data | None
) -> Floats:
    """The data within their range; beyond it the prediction, scaled to meet them."""
    grid = np.linspace(temperature.min(), temperature.max(), 200)
    predicted = _predicted_gas(name, substance)
    values = predicted.at(grid)
    if data:
        nearest = grid.clip(data.coldest, data.hottest)
        values *= data.at(nearest) / predicted.at(nearest)
    return np.asarray(PchipInterpolator(grid, values)(temperature))


def _general_excess(name: Transport, substance: Substance, density: Floats) -> Floats:
    """Jossi, Stiel and Thodos 1962 for viscosity; Stiel and Thodos 1964 for conductivity."""
    reduced, grams = density / substance.critical_density, 1e3 * substance.molar_mass
    temperature, pressure = substance.critical_temperature, substance.critical_pressure
    if name == "viscosity":
        scale = (temperature / (grams**3 * (pressure / 101325) ** 4)) ** (1 / 6)
        root = np.polyval([0.093324, -0.40758, 0.58533, 0.23364, 1.0], reduced)
        return np.asarray(1e-7 * (root**4 - 1) / scale)
    scale = 210 * (temperature * grams**3 / (pressure / 1e5) ** 4) ** (1 / 6)
    compressibility = (
        pressure * substance.molar_mass / (substance.critical_density * gas_constant * temperature)
    )
    # Their first branch alone: the later ones meet it with a jump, and the liquid sets the level.
    return np.asarray(1.22e-2 * np.expm1(0.535 * reduced) / (scale * compressibility**5))


def _predicted_gas(name: Transport, substance: Substance) -> Data:
    """Chung, Lee and Starling 1984, without its terms for polar molecules."""
    critical, grams, omega = (
        substance.critical_temperature,
        1e3 * substance.molar_mass,
        substance.acentric_factor,
    )
    volume = 1e6 * substance.molar_mass / substance.critical_density

    def viscosity(temperature: float) -> float:
        collisions = chemicals.collision_integral_Neufeld_Janzen_Aziz(
            1.2593 * temperature / critical, 2, 2
        )
        factor = 40.785e-7 * (1 - 0.2756 * omega)
        return float(factor * (grams * temperature) ** 0.5 / (volume ** (2 / 3) * collisions))

    def conductivity(temperature: float) -> float:
        molar = substance.ideal_heat_capacity(temperature) * substance.molar_mass - gas_constant
        return float(
            chemicals.Chung(temperature, grams, critical, omega, molar, viscosity(temperature))
        )

    return Data(viscosity if name == "viscosity" else conductivity, 0.0, np.inf)


def predicted_liquid(name: Transport, substance: Substance) -> Data:
    """Viscosity by Teja and Rice 1981, from propane and decane; conductivity by Di Nicola 2014."""
    critical, omega = substance.critical_temperature, substance.acentric_factor
    references = [CoolProp.AbstractState("HEOS", each) for each in ("Propane", "n-Decane")]
    light, heavy = (reference.acentric_factor() for reference in references)

    def scale(temperature: float, density: float, molar_mass: float) -> float:
        return float((molar_mass / density) ** (2 / 3) / (temperature * molar_mass) ** 0.5)

    def reduced_viscosity(state: CoolProp.AbstractState, temperature: float) -> float:
        state.update(CoolProp.QT_INPUTS, 0, temperature / critical * state.T_critical())
        return float(
            state.viscosity()
            * scale(state.T_critical(), state.rhomass_critical(), state.molar_mass())
        )

    def viscosity(temperature: float) -> float:
        first, second = (reduced_viscosity(reference, temperature) for reference in references)
        own = first * (second / first) ** ((omega - light) / (heavy - light))
        return float(own / scale(critical, substance.critical_density, substance.molar_mass))

    def conductivity(temperature: float) -> float:
        grams, pressure = 1e3 * substance.molar_mass, substance.critical_pressure
        return float(chemicals.Nicola(temperature, grams, critical, pressure, omega))

    value = viscosity if name == "viscosity" else conductivity
    return Data(value, _COLDEST_PREDICTION * critical, critical)


def surface_tension(substance: Substance, temperatures: Floats, data: Data | None = None) -> Floats:
    """The data, or Miqueu's prediction. Near the critical point both fade to zero by its law."""
    critical, volume = (
        substance.critical_temperature,
        substance.molar_mass / substance.critical_density,
    )
    data = data or Data(
        lambda each: chemicals.Miqueu(each, critical, volume, substance.acentric_factor),
        0,
        critical,
    )
    nearest = temperatures.clip(data.coldest, min(data.hottest, 0.985 * critical))
    fading = ((critical - temperatures) / (critical - nearest)) ** _TENSION_EXPONENT
    return np.asarray(data.at(nearest) * fading)
