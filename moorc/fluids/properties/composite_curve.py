"""The composite curve of a source or a sink: all its streams as one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from moorc.fluids import secondary_fluids
from moorc.fluids.phases import CONDENSING_STEAM, GAS_STREAM
from moorc.fluids.properties.secondary import Leg, parts_of
from moorc.fluids.secondary_fluids import Supply
from moorc.kernels.records import Floats

_NO_RANGE = 1e-6  # K


class BranchPart(NamedTuple):
    """What the streams of one exchanger are in a part of the curve."""

    share: float  # of the heat
    phase: int
    properties: Floats  # rows of density, heat capacity, viscosity and conductivity


class Part(NamedTuple):
    """A smooth part of the curve, at even steps of temperature; for steam, of heat."""

    temperatures: Floats
    heats: Floats  # J for each kg of the whole flow, from the part's start
    branches: list[BranchPart]


class Branch:
    """The streams that share an exchanger: all of them, or else the gases or the liquids."""

    def __init__(self, supplies: Sequence[Supply]) -> None:
        parts = [parts_of(supply) for supply in supplies]
        self.legs = [leg for legs, _ in parts for leg in legs]
        self.condensations = [each for _, condensations in parts for each in condensations]
        self.flow = sum(legs[0].flow for legs, _ in parts)
        # Steam is driven by its own pressure.
        pumped = [legs[0] for legs, _ in parts if legs[0].supply.fluid != secondary_fluids.STEAM]
        self.pumped_volume = sum(
            leg.flow / leg.points(np.array([leg.first]))[1, 0] for leg in pumped
        )
        self.is_gas = bool(pumped) and all(leg.phase == GAS_STREAM for leg in pumped)

    def active(self, temperature: float) -> list[Leg]:
        return [
            leg for leg in self.legs if (leg.first - temperature) * (leg.last - temperature) < 0
        ]

    def part(self, share: float, temperatures: Floats) -> BranchPart:
        """Where it gives no heat, it has the properties of its nearest end."""
        middle = (temperatures[0] + temperatures[-1]) / 2
        active = self.active(middle)
        if not active:
            ends = ((leg, end) for leg in self.legs for end in (leg.first, leg.last))
            nearest, end = min(ends, key=lambda each: abs(each[1] - middle))
            active, temperatures = [nearest], np.full(len(temperatures), end)
        flows = [leg.flow for leg in active]
        properties = np.average([leg.points(temperatures)[1:] for leg in active], 0, flows)
        return BranchPart(share, max(active, key=lambda leg: leg.flow).phase, properties)


class Composite:
    def __init__(self, supplies: Sequence[Supply]) -> None:
        main = [each for each in supplies if not each.on_liquid_exchanger]
        liquids = [each for each in supplies if each.on_liquid_exchanger]
        self.branches = [Branch(group) for group in (main, liquids) if group]
        self.cools = bool(supplies[0].last_temperature < supplies[0].temperature)
        self.flow = sum(branch.flow for branch in self.branches)

    def parts(self, nodes: int) -> Iterator[Part]:
        legs = [leg for branch in self.branches for leg in branch.legs]
        ends = sorted({end for leg in legs for end in (leg.first, leg.last)}, reverse=self.cools)
        for first, last in pairwise(ends):
            if condensing := self._condensing(first, nodes):
                yield condensing
            temperatures = np.linspace(first, last, nodes)
            active = [branch.active((first + last) / 2) for branch in self.branches]
            if any(active) and abs(last - first) > _NO_RANGE:
                rates = [_heat_rates(own, temperatures) for own in active]
                whole = np.sum(rates, axis=0)
                shares = [(own[-1] - own[0]) / (whole[-1] - whole[0]) for own in rates]
                branches = [
                    branch.part(share, temperatures)
                    for branch, share in zip(self.branches, shares, strict=True)
                ]
                yield Part(temperatures, whole / self.flow - whole[0] / self.flow, branches)

    def _condensing(self, temperature: float, nodes: int) -> Part | None:
        """Steam counts among the liquids, and so belongs to the last branch."""
        *others, steam = self.branches
        condensing = [each for each in steam.condensations if each.temperature == temperature]
        if not condensing:
            return None
        temperatures = np.full(nodes, temperature)
        heats = np.linspace(0, sum(each.heat_rate for each in condensing) / self.flow, nodes)
        own = BranchPart(1.0, CONDENSING_STEAM, np.outer(condensing[0].liquid[1:], np.ones(nodes)))
        return Part(temperatures, heats, [*(each.part(0.0, temperatures) for each in others), own])


def _heat_rates(legs: list[Leg], temperatures: Floats) -> Floats:
    rates = np.zeros(len(temperatures))
    for leg in legs:
        rates += leg.flow * leg.heat_until(temperatures)
    return rates
