"""The composite curve of a source or a sink: all its streams as one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from moorc.fluids.phases import CONDENSING_STEAM, LIQUID_STREAM
from moorc.fluids.properties.legs import Leg
from moorc.fluids.properties.secondary import parts_of
from moorc.fluids.secondary_fluids import Supply
from moorc.kernels.records import Floats

_NO_RANGE = 1e-6  # K


class BranchPart(NamedTuple):
    """What one stream is in a part of the curve."""

    share: float  # of the heat
    phase: int
    properties: Floats  # rows of density, heat capacity, viscosity and conductivity


class Part(NamedTuple):
    """A smooth part of the curve, at even steps of temperature; for steam, of heat."""

    temperatures: Floats
    heats: Floats  # J for each kg of the whole flow, from the part's start
    branches: list[BranchPart]


class Branch:
    """One stream of the curve."""

    def __init__(self, supply: Supply) -> None:
        self.supply, (self.legs, self.condensations) = supply, parts_of(supply)
        first = self.legs[0]
        self.flow = first.flow
        self.pumped_volume = (
            0.0 if supply.is_steam else self.flow / first.points(np.array([first.first]))[1, 0]
        )
        self.is_gas = first.phase != LIQUID_STREAM and not supply.is_steam

    def active(self, temperature: float) -> Leg | None:
        return next(
            (leg for leg in self.legs if (leg.first - temperature) * (leg.last - temperature) < 0),
            None,
        )

    def part(self, share: float, temperatures: Floats) -> BranchPart:
        """Where it gives no heat, it has the properties of its nearest end."""
        middle, first = (temperatures[0] + temperatures[-1]) / 2, self.legs[0].first
        if leg := self.active(middle):
            return BranchPart(share, leg.phase, leg.points(temperatures)[1:])
        if self.condensations and middle >= self.condensations[0].temperature == first:
            return BranchPart(
                share, CONDENSING_STEAM, self.condensations[0].properties(0 * temperatures)
            )
        ends = ((leg, end) for leg in self.legs for end in (leg.first, leg.last))
        leg, end = min(ends, key=lambda each: abs(each[1] - middle))
        return BranchPart(
            share, leg.phase, leg.points(np.array([end]))[1:].repeat(len(temperatures), axis=1)
        )


class Composite:
    def __init__(self, supplies: Sequence[Supply]) -> None:
        self.branches = list(map(Branch, supplies))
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
                rates = [
                    leg.flow * leg.heat_until(temperatures) if leg else np.zeros(nodes)
                    for leg in active
                ]
                whole = np.sum(rates, axis=0)
                shares = [(own[-1] - own[0]) / (whole[-1] - whole[0]) for own in rates]
                branches = [
                    branch.part(share, temperatures)
                    for branch, share in zip(self.branches, shares, strict=True)
                ]
                yield Part(temperatures, whole / self.flow - whole[0] / self.flow, branches)

    def _condensing(self, temperature: float, nodes: int) -> Part | None:
        steams = [
            next((each for each in branch.condensations if each.temperature == temperature), None)
            for branch in self.branches
        ]
        if not (whole := sum(each.heat_rate for each in steams if each)):
            return None
        temperatures, shares = np.full(nodes, temperature), np.linspace(0, 1, nodes)
        branches = [
            BranchPart(steam.heat_rate / whole, CONDENSING_STEAM, steam.properties(shares))
            if steam
            else branch.part(0.0, temperatures)
            for branch, steam in zip(self.branches, steams, strict=True)
        ]
        return Part(temperatures, shares * whole / self.flow, branches)
