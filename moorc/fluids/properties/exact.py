"""States from CoolProp's own flashes, to check the tables against."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import CoolProp
import numpy as np
from scipy.optimize import brentq

from moorc.fluids.catalogue import catalogue
from moorc.fluids.properties.composite_curve import Composite
from moorc.fluids.properties.models import source_of
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.working_fluids import Fluid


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
        try:
            self._state.update(CoolProp.PSmass_INPUTS, outlet_pressure, entropy)
        except ValueError:  # its tolerance is relative, and so fails where the entropy is near zero
            self._state.unspecify_phase()
            return self._isentropic_by_newton(pressure, enthalpy, outlet_pressure)
        return float(self._state.hmass() - enthalpy)

    def _isentropic_by_newton(
        self, pressure: float, enthalpy: float, outlet_pressure: float
    ) -> float:
        entropy, end = self.state(pressure, enthalpy).entropy, enthalpy
        for _ in range(8):
            state = self.state(outlet_pressure, end)
            end += state.temperature * (entropy - state.entropy)
        return end - enthalpy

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


class SolvedFluid(ExactFluid):
    """A mixture, a molecule or a user's fluid, which has no reliable flash: each state is solved for."""

    def __init__(self, fluid: Fluid) -> None:
        self._source = source_of(fluid)

    def state(self, pressure: float, enthalpy: float) -> ExactState:
        bubble, dew = self._source.saturation_enthalpies(pressure)
        if bubble < enthalpy < dew:
            share = brentq(
                lambda each: (
                    self._source.two_phase(pressure, each)[0] - enthalpy
                    if 0 < each < 1
                    else (dew if each else bubble) - enthalpy
                ),
                0,
                1,
                xtol=1e-8,
            )
            _, temperature, entropy, density, _ = self._source.two_phase(pressure, share)
            return ExactState(temperature, density, entropy)
        start = bubble if enthalpy <= bubble else dew
        states = self._source.isobar(
            pressure,
            np.linspace(start, enthalpy + math.copysign(1e-6, enthalpy - (bubble + dew) / 2), 8),
        )
        return ExactState(states.temperature[-1], states.density[-1], states.entropy[-1])

    def isentropic_change(self, pressure: float, enthalpy: float, outlet_pressure: float) -> float:
        return self._isentropic_by_newton(pressure, enthalpy, outlet_pressure)


def exact_fluid(fluid: Fluid) -> ExactFluid:
    is_pure = isinstance(fluid, str) and not catalogue()[fluid].is_blend
    return ExactFluid(str(fluid)) if is_pure else SolvedFluid(fluid)


class ExactStream:
    """A source's or sink's temperature against heat, on a grid too fine to need splines."""

    def __init__(self, supplies: Sequence[Supply]) -> None:
        composite = Composite(supplies)
        parts = list(composite.parts(nodes=600))
        starts = np.cumsum([0.0, *(part.heats[-1] for part in parts)])
        self.flow, self.heat = composite.flow, float(starts[-1])
        self._temperatures = np.concatenate([part.temperatures for part in parts])
        self._heats = np.concatenate(
            [start + part.heats for start, part in zip(starts, parts, strict=False)]
        )

    def temperature_after(self, heat: float) -> float:
        return float(np.interp(heat, self._heats, self._temperatures))
