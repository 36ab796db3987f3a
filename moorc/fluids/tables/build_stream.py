"""Building the `Stream` of a source or a sink from its composite curve."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from moorc.fluids.phases import CONDENSING_STEAM
from moorc.fluids.properties.composite_curve import Composite, Part
from moorc.fluids.properties.interface import Samples
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.tables import table
from moorc.fluids.tables.build_table import state_columns
from moorc.fluids.tables.splines import fit
from moorc.fluids.tables.stream import PIECE_NODES, Stream
from moorc.kernels.records import Floats, Records


def build_stream(supplies: Sequence[Supply]) -> Records:
    composite, streams = Composite(supplies), Stream.zeros()
    stream, heat, entropy = streams[0], 0.0, 0.0
    stream.flow = composite.flow
    for branch, own in zip(stream.branches, composite.branches, strict=False):
        branch["flow_share"] = own.flow / composite.flow
        branch["pumped_volume"] = own.pumped_volume / composite.flow
        branch["induced"] = composite.cools and own.is_gas
    outlets = [each.last_temperature for each in supplies if each.must_be_cooled]
    for piece, part in zip(stream.pieces, composite.parts(PIECE_NODES), strict=False):
        reciprocal = CubicSpline(part.heats, 1 / part.temperatures)
        entropies = entropy + reciprocal.antiderivative()(part.heats)
        _fill(piece, part, heat, entropies)
        heat, entropy = heat + part.heats[-1], entropies[-1]
        stream.count += 1
        if outlets and part.temperatures[0] > min(outlets):
            stream.required_heat = heat
    return streams


def _fill(piece: Any, part: Part, start: float, entropies: Floats) -> None:
    piece["start"], piece["end"] = start, start + part.heats[-1]
    piece["start_temperature"], piece["end_temperature"] = part.temperatures[[0, -1]]
    piece["nodes"] = PIECE_NODES
    piece["heat"] = fit(start + part.heats[:, None])
    even_heats = np.linspace(0, part.heats[-1], PIECE_NODES)
    for index, branch in enumerate(part.branches):
        density, heat_capacity, viscosity, conductivity = branch.properties
        samples = Samples(part.temperatures, density, heat_capacity, entropies)
        columns = state_columns(samples, viscosity, conductivity)
        if branch.phase == CONDENSING_STEAM or not branch.share:
            columns[:, table.ACTIVATION_TEMPERATURE] = 0.0
        piece["shares"][index], piece["phases"][index] = branch.share, branch.phase
        piece["states"][index] = fit(CubicSpline(part.heats, columns)(even_heats))
