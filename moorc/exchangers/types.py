"""Every type of exchanger by the name a study gives it, and the kinds in which it is built.

A construction has three steps. `choose_geometry(request, flows, mass_flux, geometry)` decides what
to build, all but its length. `fill_channels(geometry, flows, channels)` says how both fluids flow
in it, and needs nothing else, so it serves a built exchanger at any flows. Once the area is known,
`arrange(request, flows, geometry, least)` divides it into shells, packs or bays that can be bought.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from moorc.correlations.registry import Passage
from moorc.exchangers import baffled_shells, finned_tube, open_bundles, plate, tubular
from moorc.exchangers.records import Arrangement, Channels, Flows, Geometry, Request
from moorc.kernels.jit import chooser, kernel


@kernel
def choose_nothing(request: Request, flows: Flows, mass_flux: float, geometry: Geometry) -> None:
    """With a given U there is only an area."""
    geometry.volume_per_area = _USUAL_VOLUME_PER_AREA


@kernel
def fill_nothing(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    channels.side.area_per_length = channels.secondary_side.area_per_length = math.inf


@kernel
def arrange_nothing(request: Request, flows: Flows, geometry: Geometry, least: Arrangement) -> None:
    """An exchanger without a kind is one piece, of any size."""


_USUAL_VOLUME_PER_AREA = 3.3e-3  # m, of tubes of 19 mm


class Construction(NamedTuple):
    type: str
    choose_geometry: Callable[[Request, Flows, float, Geometry], None]
    fill_channels: Callable[[Geometry, Flows, Channels], None]
    passage: Passage  # which correlations suit the working fluid's side
    secondary_passage: Passage
    arrange: Callable[[Request, Flows, Geometry, Arrangement], None] = arrange_nothing
    longest: float = math.inf  # m; beyond it a design has a warning
    # The shares of its volume that liquid fills where the working fluid boils and condenses.
    fill: tuple[float, float] = (0.25, 0.15)

    @property
    def has_fluid_outside(self) -> bool:
        return self.passage in ("shell", "bundle")


EXCHANGER_TYPES = {
    each.type: each
    for each in (
        Construction(
            "plate", plate.choose_plates, plate.fill_plates, "plate", "plate", longest=4.0
        ),
        Construction(
            "shell_and_tube",
            tubular.choose_shell_and_tube,
            tubular.fill_shell_and_tube,
            "tube",
            "shell",
            longest=12.0,
        ),
        Construction(
            "double_pipe", tubular.choose_double_pipe, tubular.fill_double_pipe, "tube", "tube"
        ),
        Construction(
            "finned_tube",
            finned_tube.choose_finned_tube,
            finned_tube.fill_finned_tube,
            "tube",
            "fins",
            longest=18.0,
        ),
        Construction("fixed_u", choose_nothing, fill_nothing, "any", "any"),
    )
}
PLATE_KINDS = ("brazed", "gasketed", "welded_block", "plate_and_shell")
_PACKS = Construction(
    "plate", plate.choose_plates, plate.fill_plates, "plate", "plate", plate.arrange_packs
)
KINDS = {
    **dict.fromkeys(PLATE_KINDS, _PACKS),
    "kettle": Construction(
        "shell_and_tube",
        open_bundles.choose_kettle,
        open_bundles.fill_open_bundle,
        "bundle",
        "tube",
        open_bundles.arrange_open_bundle,
        fill=(0.9, 0.0),
    ),
    "surface_condenser": Construction(
        "shell_and_tube",
        open_bundles.choose_surface_condenser,
        open_bundles.fill_open_bundle,
        "bundle",
        "tube",
        open_bundles.arrange_open_bundle,
        fill=(0.0, 0.05),
    ),
    "fluid_in_shell": Construction(
        "shell_and_tube",
        baffled_shells.choose_fluid_in_shell,
        baffled_shells.fill_fluid_in_shell,
        "shell",
        "tube",
        baffled_shells.arrange_fluid_in_shell,
    ),
    "fluid_in_tubes": Construction(
        "shell_and_tube",
        baffled_shells.choose_fluid_in_tubes,
        baffled_shells.fill_fluid_in_tubes,
        "tube",
        "shell",
        baffled_shells.arrange_fluid_in_tubes,
    ),
    "air_cooler": Construction(
        "finned_tube",
        finned_tube.choose_finned_tube,
        finned_tube.fill_finned_tube,
        "tube",
        "fins",
        finned_tube.arrange_bays,
    ),
    "duct_coil": Construction(
        "finned_tube",
        finned_tube.choose_finned_tube,
        finned_tube.fill_duct_coil,
        "tube",
        "fins",
        finned_tube.arrange_coil,
    ),
}
# Kernels know a construction by its place here.
CONSTRUCTIONS = tuple(dict.fromkeys((*EXCHANGER_TYPES.values(), *KINDS.values())))
choose_geometry = chooser([each.choose_geometry for each in CONSTRUCTIONS])
fill_channels = chooser([each.fill_channels for each in CONSTRUCTIONS])
arrange = chooser([each.arrange for each in CONSTRUCTIONS])
