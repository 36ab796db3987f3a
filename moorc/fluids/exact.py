"""States from CoolProp's own flashes, to check the tables against."""

from collections.abc import Sequence
from typing import NamedTuple

import CoolProp
import numpy as np

from moorc.fluids.catalogue import catalogue
from moorc.fluids.secondary import Medium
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


class ExactStream:
    """A source's or sink's temperature against heat, on a grid too fine to need splines."""

    def __init__(self, supplies: Sequence[Supply]) -> None:
        (medium,) = map(Medium, supplies)
        self.flow = medium.flow
        self._temperatures = np.linspace(medium.supply.temperature, medium.last_temperature, 1500)
        self._heats = medium.heat_until(self._temperatures)

    def temperature_after(self, heat: float) -> float:
        return float(np.interp(heat, self._heats, self._temperatures))
