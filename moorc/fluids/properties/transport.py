"""A pure fluid's transport data, each property from the one source that the catalogue names."""

import functools
import math
from collections.abc import Callable

import CoolProp
import numpy as np

from moorc.fluids.catalogue import Entry, Origin
from moorc.fluids.properties import transport_estimates
from moorc.fluids.properties.backends import state_of
from moorc.fluids.properties.transport_estimates import Data, Substance, Transport
from moorc.kernels.records import Floats

# thermo's fits to reference data. Its other methods are predictions, or CoolProp again.
_FITS = ("REFPROP_FIT", "VDI_PPDS", "DIPPR_PERRY_8E", "SOMAYAJULU2", "SOMAYAJULU")
_MOST_DRIFT = 3.0  # of a fit against the prediction, on the way to the critical point
_CLASSES = {
    "viscosity": ("ViscosityLiquid", "ViscosityGas"),
    "conductivity": ("ThermalConductivityLiquid", "ThermalConductivityGas"),
    "surface_tension": ("SurfaceTension",),
}


def thermo_data(name: str, cas: str) -> list[Data | None]:
    """A property's data on the liquid, and on the dilute gas if it has such."""
    import thermo

    found: list[Data | None] = []
    for kind in _CLASSES[name]:
        fits = getattr(thermo, kind)(CASRN=cas.rstrip("op"))  # ortho and para
        method = next((method for method in _FITS if method in fits.all_methods), None)
        value = functools.partial(fits.calculate, method=method)
        found.append(Data(value, *fits.T_limits[method]) if method else None)
    return found


def transport_values(
    name: Transport,
    origin: Origin,
    entry: Entry,
    substance: Substance,
    temperature: Floats,
    density: Floats,
) -> Floats:
    """A property at the states of a table, whose first axis runs from isobar to isobar."""
    own = np.full(temperature.shape, np.nan)
    if origin == "CoolProp":
        own = coolprop_values(name, entry, temperature, density)
        if np.isfinite(own).all():
            return own
    data = [] if origin == "predicted" else thermo_data(name, entry.cas)
    estimate = transport_estimates.dense_values(name, substance, temperature, density, *data)
    # CoolProp can fail far beyond its range. There the estimate is scaled to meet it.
    ratio = (own / estimate).reshape(len(own), -1)
    for column in ratio.T:
        known = np.flatnonzero(np.isfinite(column))
        column[:] = np.interp(range(len(column)), known, column[known]) if known.size else 1.0
    return np.asarray(estimate * ratio.reshape(own.shape))


def coolprop_values(name: Transport, entry: Entry, temperature: Floats, density: Floats) -> Floats:
    """NaN where CoolProp has no answer."""
    state = state_of(entry)
    state.specify_phase(CoolProp.iphase_gas)
    read: Callable[[], float] = getattr(state, name)

    def value(density: float, temperature: float) -> float:
        try:
            state.update(CoolProp.DmassT_INPUTS, density, temperature)
            found = read()
        except ValueError:
            return math.nan
        return found if 0 < found < math.inf else math.nan

    values = list(map(value, density.ravel().tolist(), temperature.ravel().tolist()))
    return np.reshape(values, temperature.shape)


def _while_sound(tension: Data | None, substance: Substance) -> Data | None:
    """Near the critical point a fit can run wild, as sulphur dioxide's does. It ends before that."""
    temperatures = np.linspace(0.8, 0.985, 38) * substance.critical_temperature
    found, predicted = (
        transport_estimates.surface_tension(substance, temperatures, each)
        for each in (tension, None)
    )
    expected = predicted * found[0] / predicted[0]
    is_sound = (found > expected / _MOST_DRIFT) & (found < expected * _MOST_DRIFT)
    if not tension or is_sound.all():
        return tension
    return tension._replace(hottest=temperatures[is_sound.argmin() - 1])


def tension_values(
    origin: Origin, entry: Entry, substance: Substance, temperatures: Floats
) -> Floats:
    data = None
    if origin == "thermo":
        data = _while_sound(thermo_data("surface_tension", entry.cas)[0], substance)
    elif origin != "predicted":
        state = state_of(entry)

        def value(temperature: float) -> float:
            state.update(CoolProp.QT_INPUTS, 0, temperature)
            return float(state.surface_tension())

        data = Data(value, 0.0, math.inf)
    return transport_estimates.surface_tension(substance, temperatures, data)
