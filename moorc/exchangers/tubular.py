"""Exchangers with the working fluid inside plain tubes. Their area is the tubes' outer surface."""

import math

from moorc.exchangers.construction import (
    SINGLE_PHASE_KEYS,
    SIZED_RESULTS,
    TWO_PHASE_KEYS,
    Construction,
)
from moorc.exchangers.records import SQUARE, Channels, Flows, Geometry, Request, Side
from moorc.kernels.jit import kernel

RETURN_LOSS = 4.0  # velocity heads for each pass (Kern 1950)
# The share of a shell's section that tubes fill, with one, two and more passes (Kakaç and Liu).
_COVERAGE = (0.93, 0.90, 0.85)


@kernel
def choose_tubes(request: Request, flows: Flows, mass_flux: float, geometry: Geometry) -> None:
    """Choose as many tubes as give the working fluid this mass flux."""
    geometry.tube_diameter = request.tube_diameter
    flow_in_a_tube = mass_flux * 0.25 * math.pi * bore(geometry) ** 2
    geometry.parallel = flows.flow / flow_in_a_tube
    geometry.pack_parallel = flows.pack_flow / flow_in_a_tube
    geometry.count = geometry.passes * geometry.parallel * geometry.in_series
    geometry.volume_per_area = bore(geometry) ** 2 / (4.0 * geometry.tube_diameter)


@kernel
def fill_tubes(
    geometry: Geometry, flow: float, side: Side, channels: Channels, return_loss: float
) -> None:
    """The side that is inside the tubes, and the wall."""
    outer, inner = geometry.tube_diameter, bore(geometry)
    side.channel.mass_flux = flow / (geometry.parallel * 0.25 * math.pi * inner**2)
    side.channel.diameter = inner
    side.area_ratio = outer / inner
    side.area_per_length = geometry.parallel * math.pi * outer
    if geometry.area > 0.0:
        side.heads_per_length = return_loss / geometry.length
    channels.wall_resistance = outer * math.log(outer / inner) / (2.0 * geometry.wall_conductivity)


@kernel
def bore(geometry: Geometry) -> float:
    return geometry.tube_diameter - 2.0 * geometry.wall_thickness


@kernel
def choose_shell_and_tube(
    request: Request, flows: Flows, mass_flux: float, geometry: Geometry
) -> None:
    """The shell that holds the tubes."""
    choose_tubes(request, flows, mass_flux, geometry)
    geometry.tube_layout = request.tube_layout
    geometry.pitch_ratio = request.pitch_ratio
    geometry.baffle_spacing_ratio = request.baffle_spacing_ratio
    geometry.shell_diameter = diameter_around(geometry, geometry.pack_parallel)


@kernel
def diameter_around(geometry: Geometry, tubes_in_a_pass: float) -> float:
    bundle = geometry.passes * tubes_in_a_pass * cell_area(geometry)
    coverage = _COVERAGE[min(int(geometry.passes), len(_COVERAGE)) - 1]
    return math.sqrt(4.0 * bundle / (math.pi * coverage))


@kernel
def fill_shell_and_tube(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    """Describe both sides of a shell with one pass and segmental baffles, after Kern."""
    fill_tubes(geometry, flows.flow, channels.side, channels, RETURN_LOSS)
    shell, outer = channels.secondary_side, geometry.tube_diameter
    spacing = geometry.baffle_spacing_ratio * geometry.shell_diameter
    section = geometry.shell_diameter * spacing * (1.0 - 1.0 / geometry.pitch_ratio)
    shell.channel.mass_flux = flows.secondary_flow / section
    shell.channel.diameter = equivalent_diameter(geometry)
    # The fluid crosses the shell once for each baffle space.
    tubes = geometry.passes * geometry.pack_parallel
    shell.area_per_length = tubes * math.pi * outer * geometry.baffle_spacing_ratio


@kernel
def equivalent_diameter(geometry: Geometry) -> float:
    """Kern's, of a shell."""
    return 4.0 * cell_area(geometry) / (math.pi * geometry.tube_diameter) - geometry.tube_diameter


@kernel
def cell_area(geometry: Geometry) -> float:
    """What one tube takes of the tube sheet."""
    pitch = geometry.pitch_ratio * geometry.tube_diameter
    return pitch**2 * (1.0 if geometry.tube_layout == SQUARE else math.sqrt(0.75))


@kernel
def choose_double_pipe(
    request: Request, flows: Flows, mass_flux: float, geometry: Geometry
) -> None:
    choose_tubes(request, flows, mass_flux, geometry)
    geometry.annulus_diameter = request.annulus_diameter


@kernel
def fill_double_pipe(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    fill_tubes(geometry, flows.flow, channels.side, channels, 0.0)
    annulus, outer = channels.secondary_side, geometry.tube_diameter
    section = 0.25 * math.pi * (geometry.annulus_diameter**2 - outer**2)
    annulus.channel.diameter = geometry.annulus_diameter - outer
    annulus.channel.mass_flux = flows.secondary_flow / (geometry.pack_parallel * section)
    annulus.area_per_length = geometry.pack_parallel * math.pi * outer


TUBE_KEYS = (*SINGLE_PHASE_KEYS, *TWO_PHASE_KEYS, "mass_flux", "velocity", "tube_diameter")
TUBE_RESULTS = (*SIZED_RESULTS, "tube_count", "velocity")
SHELL_AND_TUBE = Construction(
    "shell_and_tube",
    choose_shell_and_tube,
    fill_shell_and_tube,
    "tube",
    "shell",
    keys=(*TUBE_KEYS, "passes", "tube_layout", "pitch_ratio", "baffle_spacing_ratio"),
    results=(*TUBE_RESULTS, "shell_diameter"),
    title="Shell and tube",
    longest=12.0,
)
CONSTRUCTIONS = (
    SHELL_AND_TUBE,
    Construction(
        "double_pipe",
        choose_double_pipe,
        fill_double_pipe,
        "tube",
        "tube",
        keys=(*TUBE_KEYS, "annulus_diameter"),
        results=TUBE_RESULTS,
        title="Double pipe",
    ),
)
