"""States from CoolProp's own flashes, to check the tables against."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import CoolProp
import numpy as np

from moorc.fluids.catalogue import catalogue
from moorc.fluids.secondary import Composite
from moorc.fluids.store import Supply


class ExactState(NamedTuple):
    temperature: float
    density: float
    entropy: float


class ExactFluid:
    def __init__(self, name: str) -> None:
        self._state = CoolProp.AbstractState("HEOS", catalogue()[name].coolprop_name)

    def state(self, pressure: float, enthalpy: float) -> ExactState:
        self._state.update(CoolProp.HmassP_INPUTS, enthalpy, pressure)
        return ExactState(self._state.T(), self._state.rhomass(), self._state.smass())

    def isentropic_change(self, pressure: float, enthalpy: float, outlet_pressure: float) -> float:
        entropy = self.state(pressure, enthalpy).entropy
        enthalpy = self._state.hmass()  # the flash's own, so that its tolerance cancels
        self._state.update(CoolProp.PSmass_INPUTS, outlet_pressure, entropy)
        return float(self._state.hmass() - enthalpy)

    def polytropic_change(
        self, pressure: float, enthalpy: float, outlet_pressure: float, factor: float
    ) -> float:
        """The limit of many small stages, each of `factor` times its isentropic change."""

        def in_stages(count: int) -> float:
            end = enthalpy
            for inlet, outlet in pairwise(np.geomspace(pressure, outlet_pressure, count + 1)):
                end += factor * self.isentropic_change(inlet, end, outlet)
            return end - enthalpy

        return 2 * in_stages(16) - in_stages(8)


class ExactStream:
    """A source's or sink's temperature against heat, on a grid too fine to need splines."""

    def __init__(self, supplies: Sequence[Supply]) -> None:
        composite = Composite(supplies)
        parts = list(composite.parts(nodes=600))
        starts = np.cumsum([0.0, *(part.heats[-1] for part in parts)])
        self.flow = composite.flow
        self._temperatures = np.concatenate([part.temperatures for part in parts])
        self._heats = np.concatenate(
            [start + part.heats for start, part in zip(starts, parts, strict=False)]
        )

    def temperature_after(self, heat: float) -> float:
        return float(np.interp(heat, self._heats, self._temperatures))
