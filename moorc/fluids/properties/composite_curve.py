"""The composite curve of a source or a sink: all its streams as one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from moorc.fluids import secondary_fluids
from moorc.fluids.phases import CONDENSING_STEAM, GAS_STREAM
from moorc.fluids.properties.secondary import parts_of
from moorc.fluids.secondary_fluids import Supply
from moorc.kernels.records import Floats


class Part(NamedTuple):
    """A smooth part of the curve, at even steps of temperature; for steam, of heat."""

    phase: int
    temperatures: Floats
    heats: Floats  # J for each kg of the whole flow, from the part's start
    properties: Floats  # rows of density, heat capacity, viscosity and conductivity


class Composite:
    def __init__(self, supplies: Sequence[Supply]) -> None:
        parts = [parts_of(supply) for supply in supplies]
        self._legs = [leg for legs, _ in parts for leg in legs]
        self._condensations = [each for _, condensations in parts for each in condensations]
        self._cools = supplies[0].last_temperature < supplies[0].temperature
        self.flow = sum(legs[0].flow for legs, _ in parts)
        # Steam is driven by its own pressure, and hot gas is drawn off where it has cooled.
        pumped = [legs[0] for legs, _ in parts if legs[0].supply.fluid != secondary_fluids.STEAM]
        volume = sum(leg.flow / leg.points(np.array([leg.first]))[1, 0] for leg in pumped)
        self.pumped_volume = volume / self.flow
        self.induced = (
            self._cools and bool(pumped) and all(leg.phase == GAS_STREAM for leg in pumped)
        )

    def parts(self, nodes: int) -> Iterator[Part]:
        ends = sorted(
            {end for leg in self._legs for end in (leg.first, leg.last)}, reverse=self._cools
        )
        for first, last in pairwise(ends):
            if condensing := [each for each in self._condensations if each.temperature == first]:
                heats = np.linspace(
                    0, sum(each.heat_rate for each in condensing) / self.flow, nodes
                )
                liquid = np.outer(condensing[0].liquid[1:], np.ones(nodes))
                yield Part(CONDENSING_STEAM, np.full(nodes, first), heats, liquid)
            middle, temperatures = (first + last) / 2, np.linspace(first, last, nodes)
            active = [leg for leg in self._legs if (leg.first - middle) * (leg.last - middle) < 0]
            if active and abs(last - first) > 1e-6:
                flows = [leg.flow for leg in active]
                heats = (
                    np.sum([leg.flow * leg.heat_until(temperatures) for leg in active], 0)
                    / self.flow
                )
                properties = np.average([leg.points(temperatures)[1:] for leg in active], 0, flows)
                phase = max(active, key=lambda leg: leg.flow).phase
                yield Part(phase, temperatures, heats - heats[0], properties)
