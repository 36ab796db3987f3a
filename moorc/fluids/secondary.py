"""Building the `Stream` of a source or a sink from CoolProp."""

from collections.abc import Sequence

import CoolProp
import numpy as np
from scipy.interpolate import CubicSpline

from moorc.fluids import media
from moorc.fluids.build import PropertyError, Samples, state_columns
from moorc.fluids.splines import fit
from moorc.fluids.store import Supply
from moorc.fluids.stream import GAS_STREAM, LIQUID_STREAM, PIECE_NODES, Stream
from moorc.jit import Floats, Records

_MARGIN = 0.01  # K, from freezing and from boiling


class Medium:
    """One supply at its pressure, over the part of its range in which it keeps its phase."""

    def __init__(self, supply: Supply) -> None:
        self.supply, self.phase = supply, LIQUID_STREAM
        coldest, hottest = media.temperature_range(supply.fluid)
        if liquid := media.liquid_of(supply.fluid):
            self._state = CoolProp.AbstractState("INCOMP", liquid.code)
            if liquid.fractions:
                fractions = [float(supply.fluid.rpartition("-")[2].removesuffix("%")) / 100]
                by_volume = self._state.using_volu_fractions()
                (self._state.set_volu_fractions if by_volume else self._state.set_mass_fractions)(
                    fractions
                )
                coldest = max(coldest, self._freezing_point() + _MARGIN)
        else:
            self._state = CoolProp.AbstractState("HEOS", supply.fluid)
            if supply.fluid == media.AIR:
                self.phase = GAS_STREAM
            elif supply.pressure < self._state.p_critical():
                self._state.update(CoolProp.PQ_INPUTS, supply.pressure, 0)
                hottest = min(hottest, self._state.T() - _MARGIN)
                self._state.specify_phase(CoolProp.iphase_liquid)
        if supply.temperature < coldest:
            raise PropertyError(f"{supply.fluid} freezes at {coldest - 273.15:.1f} °C")
        self.last_temperature = min(max(supply.last_temperature, coldest), hottest)
        self.flow, self._heat_capacity = supply.flow, 0.0
        if supply.heat_capacity_rate:
            whole = self.heat_until(np.array([self.last_temperature]))[0]
            self._heat_capacity = whole / abs(self.last_temperature - supply.temperature)
            self.flow = supply.heat_capacity_rate / self._heat_capacity

    def _freezing_point(self) -> float:
        try:
            return float(self._state.keyed_output(CoolProp.iT_freeze))
        except ValueError:
            return 0.0

    def heat_until(self, temperatures: Floats) -> Floats:
        """What a kg exchanges from the inlet to each temperature."""
        if self._heat_capacity:
            return self._heat_capacity * abs(temperatures - self.supply.temperature)
        inlet = self._at(self.supply.temperature).hmass()
        return np.array(
            [abs(self._at(temperature).hmass() - inlet) for temperature in temperatures]
        )

    def properties(self, temperatures: Floats) -> Floats:
        """Rows of density, heat capacity, viscosity and conductivity."""
        rows = [
            [state.rhomass(), state.cpmass(), state.viscosity(), state.conductivity()]
            for state in map(self._at, temperatures)
        ]
        return np.array(rows).T

    def _at(self, temperature: float) -> CoolProp.AbstractState:
        try:
            self._state.update(CoolProp.PT_INPUTS, self.supply.pressure, temperature)
        except ValueError as error:
            place = f"{temperature - 273.15:.4g} °C and {self.supply.pressure / 1e5:.4g} bar"
            raise PropertyError(f"{self.supply.fluid} at {place}: {error}") from None
        return self._state


def build_stream(supplies: Sequence[Supply]) -> Records:
    (supply,) = supplies
    medium = Medium(supply)
    temperatures = np.linspace(supply.temperature, medium.last_temperature, PIECE_NODES)
    density, heat_capacity, viscosity, conductivity = medium.properties(temperatures)
    heat = medium.heat_until(temperatures)
    entropy = CubicSpline(heat, 1 / temperatures).antiderivative()(heat)
    samples = Samples(temperatures, density, heat_capacity, entropy)
    columns = state_columns(samples, viscosity, conductivity)

    stream = Stream.zeros()
    stream["flow"], stream["count"] = medium.flow, 1
    piece = stream["pieces"][0, 0]
    piece["end"] = heat[-1]
    piece["start_temperature"], piece["end_temperature"] = temperatures[[0, -1]]
    piece["phase"], piece["nodes"] = medium.phase, PIECE_NODES
    piece["states"] = fit(CubicSpline(heat, columns)(np.linspace(0, heat[-1], PIECE_NODES)))
    piece["heat"] = fit(heat[:, None])
    return stream
