"""Building the `Stream` of a source or a sink: the composite curve of its supplies."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from moorc.fluids import media, table
from moorc.fluids.build import Samples, state_columns
from moorc.fluids.splines import fit
from moorc.fluids.store import Supply
from moorc.fluids.stream import CONDENSING_STEAM, GAS_STREAM, PIECE_NODES, Stream
from moorc.fluids.supplies import parts_of
from moorc.jit import Floats, Records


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
        pumped = [legs[0] for legs, _ in parts if legs[0].supply.fluid != media.STEAM]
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


def build_stream(supplies: Sequence[Supply]) -> Records:
    composite, streams = Composite(supplies), Stream.zeros()
    stream, heat, entropy = streams[0], 0.0, 0.0
    stream.flow, stream.pumped_volume, stream.induced = (
        composite.flow,
        composite.pumped_volume,
        composite.induced,
    )
    for piece, part in zip(stream.pieces, composite.parts(PIECE_NODES), strict=False):
        density, heat_capacity, viscosity, conductivity = part.properties
        entropies = entropy + CubicSpline(part.heats, 1 / part.temperatures).antiderivative()(
            part.heats
        )
        samples = Samples(part.temperatures, density, heat_capacity, entropies)
        columns = state_columns(samples, viscosity, conductivity)
        if part.phase == CONDENSING_STEAM:
            columns[:, table.ACTIVATION_TEMPERATURE] = 0.0
        piece["start"], piece["end"] = heat, heat + part.heats[-1]
        piece["start_temperature"], piece["end_temperature"] = part.temperatures[[0, -1]]
        piece["phase"], piece["nodes"] = part.phase, PIECE_NODES
        piece["states"] = fit(
            CubicSpline(part.heats, columns)(np.linspace(0, part.heats[-1], PIECE_NODES))
        )
        piece["heat"] = fit(heat + part.heats[:, None])
        heat, entropy = heat + part.heats[-1], entropies[-1]
        stream.count += 1
    return streams
