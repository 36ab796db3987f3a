"""Building the `Stream` of a source or a sink from its composite curve."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from moorc.fluids.phases import CONDENSING_STEAM
from moorc.fluids.properties.composite_curve import Composite
from moorc.fluids.properties.interface import Samples
from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.tables import table
from moorc.fluids.tables.build_table import state_columns
from moorc.fluids.tables.splines import fit
from moorc.fluids.tables.stream import PIECE_NODES, Stream
from moorc.kernels.records import Records


def build_stream(supplies: Sequence[Supply]) -> Records:
    composite, streams = Composite(supplies), Stream.zeros()
    stream, heat, entropy = streams[0], 0.0, 0.0
    stream.flow = composite.flow
    stream.pumped_volume = composite.pumped_volume
    stream.induced = composite.induced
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
