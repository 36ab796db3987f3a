"""The `Table` of a liquid that circulates: a loop's oil, or a cooling circuit's water.

With it the liquid can take the working fluid's place in an exchanger. All its isobars are alike, and
its "bubble point" is the hottest that it can be. The rest of the table is never read.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from moorc.fluids.properties.interface import Samples
from moorc.fluids.properties.secondary import lowest_temperature, parts_of
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.tables import table as layout
from moorc.fluids.tables.build_table import state_columns
from moorc.fluids.tables.splines import fit
from moorc.fluids.tables.table import Table
from moorc.kernels.records import Records

_SAMPLES = 200
# They only keep every state far from the dome and from the critical point.
_UNREACHED_ENTHALPY, _UNREACHED_PRESSURE, _UNREACHED_TEMPERATURE = 1e6, 1e12, 2000.0


def build_liquid(fluid: str, pressure: float) -> Records:
    coldest = lowest_temperature(fluid)
    (leg,), _ = parts_of(Supply(fluid, coldest, _UNREACHED_TEMPERATURE, pressure))
    temperatures = np.linspace(coldest, leg.last, _SAMPLES)
    enthalpy, density, heat_capacity, viscosity, conductivity = leg.points(temperatures)
    entropy = CubicSpline(enthalpy, 1 / temperatures).antiderivative()(enthalpy)
    columns = state_columns(
        Samples(temperatures, density, heat_capacity, entropy), viscosity, conductivity
    )
    shares = layout.node_shares(np.linspace(0, 1, layout.HALF_ROW_NODES))
    half_row = CubicSpline(enthalpy, columns)(enthalpy[-1] + shares * (enthalpy[0] - enthalpy[-1]))

    table = Table.zeros()
    table["critical_pressure"] = _UNREACHED_PRESSURE
    table["critical_temperature"] = _UNREACHED_TEMPERATURE
    table["lowest_temperature"] = coldest
    table["molar_mass"] = table["farthest_below"] = 1.0
    table["hottest_enthalpy"] = enthalpy[-1] + 2 * _UNREACHED_ENTHALPY
    table["edges"][..., layout.COLDEST_ENTHALPY] = enthalpy[0]
    table["edges"][..., layout.BUBBLE_ENTHALPY] = enthalpy[-1]
    table["edges"][..., layout.DEW_ENTHALPY] = enthalpy[-1] + _UNREACHED_ENTHALPY
    table["saturated"] = half_row[0]
    table["states"] = np.concatenate([fit(half_row), fit(half_row)])
    table["temperatures"] = table["states"][..., [layout.TEMPERATURE]]
    return table
