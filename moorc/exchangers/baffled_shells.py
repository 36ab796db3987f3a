"""Shells with baffles, in counterflow: as many passes in the shell as in the tubes.

Either fluid may be in the tubes. The baffles, and if need be a wider pitch, give the other its
velocity. The area is the tubes' outer surface.
"""

import math

from moorc.exchangers.construction import (
    SINGLE_PHASE_KEYS,
    Construction,
)
from moorc.exchangers.records import Arrangement, Channels, Flows, Geometry, Request, Side
from moorc.exchangers.tubular import (
    RETURN_LOSS,
    SHELL_AND_TUBE,
    bore,
    choose_tubes,
    diameter_around,
    equivalent_diameter,
    fill_tubes,
)
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip, counted

CLOSEST_BAFFLES, WIDEST_BAFFLES = 0.2, 1.0  # in shell diameters, as TEMA has them
WIDEST_PITCH = 2.0  # in tube diameters
ALWAYS_ALLOWED = 3.0  # m: tubes may be this long in however thin a shell
_MOST_TRIALS = 8


@kernel
def choose_fluid_in_tubes(
    request: Request, flows: Flows, mass_flux: float, geometry: Geometry
) -> None:
    choose_tubes(request, flows, mass_flux, geometry)
    _choose_shell(request, _secondary_volume(flows), geometry)


@kernel
def choose_fluid_in_shell(
    request: Request, flows: Flows, mass_flux: float, geometry: Geometry
) -> None:
    choose_secondary_tubes(request, flows, geometry)
    _choose_shell(request, flows.flow / flows.liquid_density, geometry)
    geometry.volume_per_area = 0.25 * equivalent_diameter(geometry)


@kernel
def choose_secondary_tubes(request: Request, flows: Flows, geometry: Geometry) -> None:
    """Choose as many tubes as give the source or the sink its velocity."""
    geometry.tube_diameter, geometry.tube_layout = request.tube_diameter, request.tube_layout
    section = flows.secondary_flow / (flows.secondary_density * request.tube_velocity)
    geometry.parallel = geometry.pack_parallel = section / (0.25 * math.pi * bore(geometry) ** 2)
    geometry.count = geometry.passes * geometry.parallel * geometry.in_series


@kernel
def _secondary_volume(flows: Flows) -> float:
    """Exchangers that share a stream each take their share of it."""
    return flows.secondary_flow * flows.flow / (flows.pack_flow * flows.secondary_density)


@kernel
def _choose_shell(request: Request, volume_flow: float, geometry: Geometry) -> None:
    geometry.tube_layout, geometry.pitch_ratio = request.tube_layout, request.pitch_ratio
    tubes, pitch = geometry.parallel / geometry.in_parallel, request.pitch_ratio
    geometry.baffle_spacing_ratio = request.baffle_spacing_ratio
    if request.baffle_spacing_ratio == 0.0:
        wanted = volume_flow / (geometry.in_parallel * request.shell_velocity)
        # Between baffles one diameter apart, the section goes as pitch × (pitch - 1).
        unit_section = (diameter_around(geometry, tubes) / pitch) ** 2 / geometry.passes
        needed = 0.5 + math.sqrt(0.25 + wanted / (WIDEST_BAFFLES * unit_section))
        geometry.pitch_ratio = pitch = max(pitch, min(needed, WIDEST_PITCH))
        spacing = wanted / (unit_section * pitch * (pitch - 1.0))
        geometry.baffle_spacing_ratio = clip(spacing, CLOSEST_BAFFLES, WIDEST_BAFFLES)
    geometry.shell_diameter = geometry.bundle_diameter = diameter_around(geometry, tubes)


@kernel
def fill_fluid_in_tubes(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    share = geometry.parallel / geometry.pack_parallel
    fill_tubes(geometry, flows.flow, channels.side, channels, RETURN_LOSS)
    _fill_shell(geometry, share * flows.secondary_flow, channels.secondary_side)
    channels.secondary_side.area_per_length /= share


@kernel
def fill_fluid_in_shell(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    fill_tubes(geometry, flows.secondary_flow, channels.secondary_side, channels, RETURN_LOSS)
    _fill_shell(geometry, flows.flow, channels.side)


@kernel
def _fill_shell(geometry: Geometry, flow: float, shell: Side) -> None:
    """Describe the shell's side, after Kern. The fluid crosses it once for each baffle space of each pass."""
    across = geometry.baffle_spacing_ratio * geometry.shell_diameter**2 / geometry.passes
    section = geometry.in_parallel * across * (1.0 - 1.0 / geometry.pitch_ratio)
    shell.channel.mass_flux = flow / section
    shell.channel.diameter = equivalent_diameter(geometry)
    perimeter = geometry.parallel * math.pi * geometry.tube_diameter
    shell.area_per_length = perimeter * geometry.baffle_spacing_ratio


@kernel
def arrange_fluid_in_tubes(
    request: Request, flows: Flows, geometry: Geometry, least: Arrangement
) -> None:
    _arrange(request, _secondary_volume(flows), geometry, least)


@kernel
def arrange_fluid_in_shell(
    request: Request, flows: Flows, geometry: Geometry, least: Arrangement
) -> None:
    _arrange(request, flows.flow / flows.liquid_density, geometry, least)


@kernel
def _arrange(request: Request, volume_flow: float, geometry: Geometry, least: Arrangement) -> None:
    """Choose as many shells in series as keep the tubes short enough, and side by side as hold the area."""
    geometry.in_parallel = least.in_parallel
    for _ in range(_MOST_TRIALS):
        _choose_shell(request, volume_flow, geometry)
        cut_tubes(request, geometry, least)
        needed = shells_side_by_side(request, geometry)
        if needed <= geometry.in_parallel:
            break
        geometry.in_parallel = needed


@kernel
def shells_side_by_side(request: Request, geometry: Geometry) -> float:
    return counted(geometry.area / (geometry.in_series * request.max_unit_area), request.leeway)


@kernel
def longest_tube(request: Request, geometry: Geometry) -> float:
    slender = max(request.max_length_ratio * geometry.shell_diameter, ALWAYS_ALLOWED)
    return min(request.max_length, slender)


@kernel
def cut_tubes(request: Request, geometry: Geometry, least: Arrangement) -> None:
    """Into the fewest shells in series."""
    whole = geometry.area / (geometry.passes * geometry.parallel * math.pi * geometry.tube_diameter)
    needed = whole / longest_tube(request, geometry)
    geometry.needed_in_series = needed
    geometry.needed_pieces = max(needed, geometry.area / request.max_unit_area)
    geometry.in_series = max(counted(needed, request.leeway), least.in_series)
    geometry.length = whole / geometry.in_series
    geometry.count = geometry.passes * geometry.parallel * geometry.in_series


_SHELL_KEYS = ("max_length", "max_length_ratio", "max_unit_area")
_SHELL_RESULTS = (*SHELL_AND_TUBE.results, "passes", "units_in_series")
KEYS_WITH_FLUID_OUTSIDE = (
    *SINGLE_PHASE_KEYS,
    *_SHELL_KEYS,
    "tube_diameter",
    "pitch_ratio",
    "passes",
    "tube_velocity",
)
CONSTRUCTIONS = (
    Construction(
        "shell_and_tube",
        choose_fluid_in_shell,
        fill_fluid_in_shell,
        "shell",
        "tube",
        keys=(*KEYS_WITH_FLUID_OUTSIDE, "tube_layout", "baffle_spacing_ratio", "shell_velocity"),
        results=(*_SHELL_RESULTS, "tube_velocity"),
        title="Baffled shell and tube",
        kind="fluid_in_shell",
        piece="baffled shell",
        arrange=arrange_fluid_in_shell,
    ),
    Construction(
        "shell_and_tube",
        choose_fluid_in_tubes,
        fill_fluid_in_tubes,
        "tube",
        "shell",
        keys=(*SHELL_AND_TUBE.keys, *_SHELL_KEYS, "shell_velocity"),
        results=(*_SHELL_RESULTS, "inner_velocity"),
        title="Baffled shell and tube",
        kind="fluid_in_tubes",
        piece="baffled shell",
        arrange=arrange_fluid_in_tubes,
    ),
)
