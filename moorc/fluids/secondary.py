"""Building the `Stream` of a source or a sink from CoolProp."""

from collections.abc import Sequence

import CoolProp
import numpy as np
from scipy.interpolate import CubicSpline

from moorc.fluids.build import PropertyError, Samples, state_columns
from moorc.fluids.splines import fit
from moorc.fluids.store import Supply
from moorc.fluids.stream import LIQUID_STREAM, PIECE_NODES, Stream
from moorc.jit import Records


def build_stream(supplies: Sequence[Supply]) -> Records:
    (supply,) = supplies
    state = CoolProp.AbstractState("HEOS", supply.fluid)
    state.update(CoolProp.PQ_INPUTS, min(supply.pressure, 0.99 * state.p_critical()), 0)
    last = float(np.clip(supply.last_temperature, state.Tmin(), state.T() - 0.01))
    state.specify_phase(CoolProp.iphase_liquid)
    temperatures = np.linspace(supply.temperature, last, PIECE_NODES)
    rows = []
    try:
        for temperature in temperatures:
            state.update(CoolProp.PT_INPUTS, supply.pressure, temperature)
            rows.append(
                [
                    state.hmass(),
                    state.smass(),
                    state.rhomass(),
                    state.cpmass(),
                    state.viscosity(),
                    state.conductivity(),
                ]
            )
    except ValueError as error:
        raise PropertyError(f"{supply.fluid} at {temperature - 273.15:.4g} °C: {error}") from None
    enthalpy, entropy, density, heat_capacity, viscosity, conductivity = np.array(rows).T
    heat, entropy = abs(enthalpy - enthalpy[0]), abs(entropy - entropy[0])
    columns = state_columns(
        Samples(temperatures, density, heat_capacity, entropy), viscosity, conductivity
    )

    stream = Stream.zeros()
    stream["flow"], stream["count"] = supply.flow, 1
    piece = stream["pieces"][0, 0]
    piece["end"] = heat[-1]
    piece["start_temperature"], piece["end_temperature"] = supply.temperature, last
    piece["phase"], piece["nodes"] = LIQUID_STREAM, PIECE_NODES
    piece["states"] = fit(CubicSpline(heat, columns)(np.linspace(0, heat[-1], PIECE_NODES)))
    piece["heat"] = fit(heat[:, None])
    return stream
