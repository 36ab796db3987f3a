"""Every type and kind of exchanger by the name that a study gives it, and the choice among their kernels."""

import math

from moorc.exchangers import baffled_shells, finned_tube, open_bundles, plate, tubular
from moorc.exchangers.construction import Construction
from moorc.exchangers.records import Channels, Flows, Geometry, Request
from moorc.kernels.jit import chooser, kernel

_USUAL_VOLUME_PER_AREA = 3.3e-3  # m, of tubes of 19 mm


@kernel
def choose_nothing(request: Request, flows: Flows, mass_flux: float, geometry: Geometry) -> None:
    """Set only a usual volume for each m², since an exchanger with a given U has an area and no geometry."""
    geometry.volume_per_area = _USUAL_VOLUME_PER_AREA


@kernel
def fill_nothing(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    channels.side.area_per_length = channels.secondary_side.area_per_length = math.inf


_FIXED_U = Construction(
    "fixed_u",
    choose_nothing,
    fill_nothing,
    "any",
    "any",
    ("u",),
    ("mean_u",),
    "Not chosen: sized with a given U",
)
# Kernels know a construction by its place here.
CONSTRUCTIONS = (
    *plate.CONSTRUCTIONS,
    *tubular.CONSTRUCTIONS,
    *open_bundles.CONSTRUCTIONS,
    *baffled_shells.CONSTRUCTIONS,
    *finned_tube.CONSTRUCTIONS,
    _FIXED_U,
)
EXCHANGER_TYPES = {each.type: each for each in CONSTRUCTIONS if not each.kind}
KINDS = {each.kind: each for each in CONSTRUCTIONS if each.kind}
choose_geometry = chooser([each.choose_geometry for each in CONSTRUCTIONS])
fill_channels = chooser([each.fill_channels for each in CONSTRUCTIONS])
arrange = chooser([each.arrange for each in CONSTRUCTIONS])


def construction_of(type_name: str, kind: str) -> Construction:
    """Return that of the kind; or that of the type, if the kind is "none"."""
    return KINDS.get(kind) or EXCHANGER_TYPES[type_name]
