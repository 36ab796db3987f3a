"""What describes a type or a kind of exchanger: its kernels, its keys, its results and its name.

A construction has three steps. `choose_geometry(request, flows, mass_flux, geometry)` decides what
to build, all but its length. `fill_channels(geometry, flows, channels)` says how both fluids flow
in it, and needs nothing else, so it serves a built exchanger at any flows. Once the area is known,
`arrange(request, flows, geometry, least)` divides it into shells, packs or bays that can be bought.

`choose_geometry` must set `parallel`, `count` and `volume_per_area`. `fill_channels` must set each side's
`mass_flux`, `diameter` and `area_per_length`, and the `wall_resistance`.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from moorc.correlations.declaration import Passage
from moorc.exchangers.records import Arrangement, Channels, Flows, Geometry, Request
from moorc.kernels.jit import kernel

# What every construction with a geometry has.
SINGLE_PHASE_KEYS = (
    "single_phase",
    "secondary_single_phase",
    "supercritical",
    "single_phase_factor",
    "friction_factor",
    "wall_thickness",
    "wall_conductivity",
)
TWO_PHASE_KEYS = (
    "boiling",
    "condensing",
    "two_phase_friction",
    "boiling_factor",
    "condensing_factor",
)
SIZED_RESULTS = ("mean_u", "length", "secondary_velocity")


@kernel
def arrange_nothing(request: Request, flows: Flows, geometry: Geometry, least: Arrangement) -> None:
    """An exchanger without a kind is one piece, of any size."""


class Construction(NamedTuple):
    type: str
    choose_geometry: Callable[[Request, Flows, float, Geometry], None]
    fill_channels: Callable[[Geometry, Flows, Channels], None]
    passage: Passage  # which correlations suit the working fluid's side
    secondary_passage: Passage
    keys: tuple[str, ...]  # of `study.schema.hardware.Exchanger`, besides those that all have
    # Of `study.schema.result_names.OF_HARDWARE`, besides those that all kinds have.
    results: tuple[str, ...]
    title: str  # on its data sheet
    kind: str = ""  # none for a type as such
    piece: str = ""  # what one unit of a kind is called
    arrange: Callable[[Request, Flows, Geometry, Arrangement], None] = arrange_nothing
    only_for: tuple[str, ...] = ()  # the study's tables in which it may stand, if not all
    needs_air: bool = False
    longest: float = math.inf  # m; beyond it a design has a warning
    # The shares of its volume that liquid fills where the working fluid boils and condenses.
    fill: tuple[float, float] = (0.25, 0.15)

    @property
    def has_fluid_outside(self) -> bool:
        return self.passage in ("shell", "bundle")
