"""Every type of exchanger by the name a study gives it.

A type has two steps. `choose_geometry(request, flows, mass_flux, geometry)` decides what to build,
all but its length. `fill_channels(geometry, flows, channels)` says how both fluids flow in it, and
needs nothing else, so it serves a built exchanger at any flows.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from moorc.correlations.registry import Passage
from moorc.exchangers import finned_tube, plate, tubular
from moorc.exchangers.records import Channels, Flows, Geometry, Request
from moorc.kernels.jit import chooser, kernel


class ExchangerType(NamedTuple):
    choose_geometry: Callable[[Request, Flows, float, Geometry], None]
    fill_channels: Callable[[Geometry, Flows, Channels], None]
    passage: Passage  # which correlations suit the working fluid's side
    secondary_passage: Passage
    longest: float = math.inf  # m, of one unit; beyond it a design has a warning


@kernel
def choose_nothing(request: Request, flows: Flows, mass_flux: float, geometry: Geometry) -> None:
    """With a given U there is only an area."""


@kernel
def fill_nothing(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    channels.side.area_per_length = channels.secondary_side.area_per_length = math.inf


EXCHANGER_TYPES = {
    "plate": ExchangerType(plate.choose_plates, plate.fill_plates, "plate", "plate", 4.0),
    "shell_and_tube": ExchangerType(
        tubular.choose_shell_and_tube, tubular.fill_shell_and_tube, "tube", "shell", 12.0
    ),
    "double_pipe": ExchangerType(
        tubular.choose_double_pipe, tubular.fill_double_pipe, "tube", "tube"
    ),
    "finned_tube": ExchangerType(
        finned_tube.choose_finned_tube, finned_tube.fill_finned_tube, "tube", "fins", 18.0
    ),
    "fixed_u": ExchangerType(choose_nothing, fill_nothing, "any", "any"),
}

choose_geometry = chooser([each.choose_geometry for each in EXCHANGER_TYPES.values()])
fill_channels = chooser([each.fill_channels for each in EXCHANGER_TYPES.values()])
