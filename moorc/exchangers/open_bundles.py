"""Kettles and surface condensers: the working fluid boils or condenses outside a level bundle.

It crosses the bundle once, without baffles, and stays at nearly one temperature. So the liquid in
the tubes may make any number of passes. The area is the tubes' outer surface.
"""

import math

from moorc.correlations.bundles import bundle_factor
from moorc.exchangers.baffled_shells import (
    KEYS_WITH_FLUID_OUTSIDE,
    choose_secondary_tubes,
    cut_tubes,
    longest_tube,
    shells_side_by_side,
)
from moorc.exchangers.construction import (
    TWO_PHASE_KEYS,
    Construction,
)
from moorc.exchangers.records import Arrangement, Channels, Flows, Geometry, Request
from moorc.exchangers.tubular import (
    RETURN_LOSS,
    cell_area,
    diameter_around,
    equivalent_diameter,
    fill_tubes,
)
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import counted

PASSES = (1.0, 2.0, 4.0, 6.0, 8.0)
# Shell over bundle diameter: room for the vapour to shed its drops, or to spread along the tubes.
KETTLE_ROOM, CONDENSER_ROOM = 1.5, 1.15
_FIRST_PASSES, _FIRST_LENGTH = 4.0, 8.0  # m
_SIDE_OF_A_CIRCLE = math.sqrt(0.25 * math.pi)  # of the square that has its area, in diameters
_ROW_SPACING = math.sqrt(0.75)  # in pitches
_MEAN_COLUMN = 2.0 / 3.0  # of the tubes on the diameter (Kern 1950)
_MOST_TRIALS = 8


@kernel
def choose_kettle(request: Request, flows: Flows, mass_flux: float, geometry: Geometry) -> None:
    _choose(request, flows, geometry, KETTLE_ROOM)


@kernel
def choose_surface_condenser(
    request: Request, flows: Flows, mass_flux: float, geometry: Geometry
) -> None:
    _choose(request, flows, geometry, CONDENSER_ROOM)


@kernel
def _choose(request: Request, flows: Flows, geometry: Geometry, room: float) -> None:
    if geometry.area == 0.0:
        geometry.passes, geometry.length = request.passes or _FIRST_PASSES, _FIRST_LENGTH
    choose_secondary_tubes(request, flows, geometry)
    geometry.pitch_ratio = request.pitch_ratio
    geometry.volume_per_area = 0.25 * equivalent_diameter(geometry)
    _fit_shell(geometry, room)


@kernel
def _fit_shell(geometry: Geometry, room: float) -> None:
    geometry.bundle_diameter = diameter_around(geometry, geometry.parallel / geometry.in_parallel)
    geometry.shell_diameter = room * geometry.bundle_diameter


@kernel
def fill_open_bundle(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    """The working fluid is shared among all shells, even those that the liquid passes in turn."""
    fill_tubes(geometry, flows.secondary_flow, channels.secondary_side, channels, RETURN_LOSS)
    outside, outer, bundle = channels.side, geometry.tube_diameter, geometry.bundle_diameter
    pitch, width = geometry.pitch_ratio * outer, _SIDE_OF_A_CIRCLE * bundle
    lengths = geometry.in_parallel * geometry.in_series * geometry.length
    outside.channel.mass_flux = flows.flow / (lengths * width * (1.0 - outer / pitch))
    outside.channel.diameter = outer
    outside.channel.pitch_ratio = geometry.pitch_ratio
    outside.channel.bundle_factor = bundle_factor(bundle, outer, cell_area(geometry))
    outside.channel.drip_rows = max(_MEAN_COLUMN * bundle / pitch, 1.0)
    rows = width / (_ROW_SPACING * pitch)
    outside.area_per_length = geometry.count * math.pi * geometry.length / rows


@kernel
def arrange_open_bundle(
    request: Request, flows: Flows, geometry: Geometry, least: Arrangement
) -> None:
    """Shells side by side for the area, then the fewest passes that keep the tubes short enough."""
    room = geometry.shell_diameter / geometry.bundle_diameter
    path = geometry.area / (geometry.parallel * math.pi * geometry.tube_diameter)
    geometry.in_parallel = least.in_parallel
    for _ in range(_MOST_TRIALS):
        for passes in PASSES:
            geometry.passes = request.passes or max(passes, least.passes)
            _fit_shell(geometry, room)
            if counted(path / longest_tube(request, geometry), request.leeway) <= geometry.passes:
                break
        cut_tubes(request, geometry, least)
        needed = shells_side_by_side(request, geometry)
        if needed <= geometry.in_parallel:
            break
        geometry.in_parallel = needed


_KEYS = (*KEYS_WITH_FLUID_OUTSIDE, *TWO_PHASE_KEYS)
_RESULTS = (
    "mean_u",
    "length",
    "tube_count",
    "shell_diameter",
    "passes",
    "units_in_series",
    "tube_velocity",
)
CONSTRUCTIONS = (
    Construction(
        "shell_and_tube",
        choose_kettle,
        fill_open_bundle,
        "bundle",
        "tube",
        keys=_KEYS,
        results=(*_RESULTS, "critical_flux_share"),
        title="Kettle, shell and tube",
        kind="kettle",
        piece="kettle",
        arrange=arrange_open_bundle,
        only_for=("evaporator",),
        fill=(0.9, 0.0),
    ),
    Construction(
        "shell_and_tube",
        choose_surface_condenser,
        fill_open_bundle,
        "bundle",
        "tube",
        keys=_KEYS,
        results=(*_RESULTS, "vapour_velocity"),
        title="Surface condenser, shell and tube",
        kind="surface_condenser",
        piece="surface condenser",
        arrange=arrange_open_bundle,
        only_for=("condenser",),
        fill=(0.0, 0.05),
    ),
)
