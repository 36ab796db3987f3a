"""A pack of chevron plates. Both fluids have the same channels."""

import math

from moorc.exchangers.construction import (
    SINGLE_PHASE_KEYS,
    SIZED_RESULTS,
    TWO_PHASE_KEYS,
    Construction,
)
from moorc.exchangers.records import Arrangement, Channels, Flows, Geometry, Request, Side
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import counted

_USUAL_ENLARGEMENT = 1.2  # where the search for a gap starts
_GAP_TOLERANCE = 1e-6
_MOST_STEPS = 20
_FIRST_LENGTH = 1.0  # m
PORT_LOSS = 1.4  # velocity heads in a pass, for its inlet and outlet together (Shah and Focke 1988)
_WATER_DENSITY = 1000.0  # kg/m³


@kernel
def choose_plates(request: Request, flows: Flows, mass_flux: float, geometry: Geometry) -> None:
    """Choose the plate, and as many channels as give the working fluid this mass flux."""
    if geometry.area == 0.0:  # the plate itself stays the same from march to march
        _choose_plate(request, geometry)
    _count_plates(request, flows, mass_flux, geometry)


@kernel
def _count_plates(request: Request, flows: Flows, mass_flux: float, geometry: Geometry) -> None:
    if request.plate_aspect_ratio > 0.0:
        length = request.plate_length or geometry.length or _FIRST_LENGTH
        geometry.plate_width = length / request.plate_aspect_ratio
    geometry.port_diameter = request.port_ratio * geometry.plate_width
    flow_in_a_channel = mass_flux * geometry.plate_gap * geometry.plate_width
    geometry.parallel = flows.flow / flow_in_a_channel
    geometry.pack_parallel = flows.pack_flow / flow_in_a_channel
    # Each channel of the working fluid wets two plates, and one more closes the pack.
    geometry.count = 2.0 * geometry.parallel * geometry.passes + 1.0


@kernel
def _choose_plate(request: Request, geometry: Geometry) -> None:
    geometry.secondary_passes = request.secondary_passes
    geometry.plate_width = request.plate_width
    geometry.corrugation_pitch = request.corrugation_pitch
    geometry.chevron_angle = request.chevron_angle
    geometry.chevron_sine = math.sin(request.chevron_angle)
    geometry.chevron_cosine = math.cos(request.chevron_angle)
    geometry.plate_gap = request.plate_gap
    if request.plate_gap == 0.0:
        geometry.plate_gap = gap_of(request.hydraulic_diameter, request.corrugation_pitch)
    geometry.enlargement = enlargement_of(geometry.plate_gap, request.corrugation_pitch)
    geometry.volume_per_area = 0.5 * geometry.plate_gap / geometry.enlargement


@kernel
def enlargement_of(gap: float, pitch: float) -> float:
    """Developed over projected area of a sine wave, by Simpson's rule (Martin 1996)."""
    wave = (math.pi * gap / pitch) ** 2
    return (1.0 + math.sqrt(1.0 + wave) + 4.0 * math.sqrt(1.0 + 0.5 * wave)) / 6.0


@kernel
def gap_of(diameter: float, pitch: float) -> float:
    """The gap whose hydraulic diameter, 2 gap / enlargement, is given."""
    gap = 0.5 * _USUAL_ENLARGEMENT * diameter
    for _ in range(_MOST_STEPS):  # Aitken's extrapolation of two plain steps
        once = 0.5 * diameter * enlargement_of(gap, pitch)
        if abs(once - gap) < _GAP_TOLERANCE * gap:
            return once
        twice = 0.5 * diameter * enlargement_of(once, pitch)
        gap -= (once - gap) ** 2 / (twice - 2.0 * once + gap)
    return gap


@kernel
def fill_plates(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    secondary_parallel = geometry.pack_parallel * geometry.passes / geometry.secondary_passes
    _fill_side(geometry, flows.flow, geometry.parallel, channels.side)
    _fill_side(geometry, flows.secondary_flow, secondary_parallel, channels.secondary_side)
    if geometry.port_diameter > 0.0 and geometry.area > 0.0:
        # The ports' loss is spread along the plates.
        section = geometry.parallel * geometry.plate_gap * geometry.plate_width
        ports = geometry.in_parallel * 0.25 * math.pi * geometry.port_diameter**2
        heads = PORT_LOSS * (section / ports) ** 2 / geometry.length
        channels.side.heads_per_length = heads
        channels.secondary_side.heads_per_length = (
            heads * (geometry.passes / geometry.secondary_passes) ** 2
        )
    channels.wall_resistance = geometry.wall_thickness / geometry.wall_conductivity


@kernel
def _fill_side(geometry: Geometry, flow: float, parallel: float, side: Side) -> None:
    channel = side.channel
    channel.mass_flux = flow / (parallel * geometry.plate_gap * geometry.plate_width)
    channel.diameter = 2.0 * geometry.plate_gap / geometry.enlargement
    channel.enlargement = geometry.enlargement
    channel.corrugation_pitch = geometry.corrugation_pitch
    channel.chevron_angle = geometry.chevron_angle
    channel.chevron_sine = geometry.chevron_sine
    channel.chevron_cosine = geometry.chevron_cosine
    side.area_per_length = 2.0 * parallel * geometry.enlargement * geometry.plate_width


@kernel
def arrange_packs(request: Request, flows: Flows, geometry: Geometry, least: Arrangement) -> None:
    """Choose as many packs side by side as the plates, the area and the ports ask for."""
    mass_flux = flows.flow / (geometry.parallel * geometry.plate_gap * geometry.plate_width)
    _count_plates(request, flows, mass_flux, geometry)  # now that their length is known
    port = 0.25 * math.pi * geometry.port_diameter**2
    secondary_flow = flows.secondary_flow * flows.flow / flows.pack_flow
    needed = max(
        geometry.count / request.max_plates,
        geometry.area / request.max_unit_area,
        flows.flow / (port * _most_port_flux(request, flows.least_density)),
        secondary_flow / (port * _most_port_flux(request, flows.secondary_density)),
    )
    geometry.needed_pieces = needed
    geometry.in_parallel = max(counted(needed, request.leeway), least.in_parallel)


@kernel
def _most_port_flux(request: Request, density: float) -> float:
    """A lighter fluid may be as much faster as gives it the momentum of water."""
    velocity = request.max_port_velocity * math.sqrt(_WATER_DENSITY / density)
    return density * min(velocity, request.max_port_vapour_velocity)


_PLATES = Construction(
    "plate",
    choose_plates,
    fill_plates,
    "plate",
    "plate",
    keys=(
        *SINGLE_PHASE_KEYS,
        *TWO_PHASE_KEYS,
        "mass_flux",
        "hydraulic_diameter",
        "plate_gap",
        "corrugation_pitch",
        "chevron_angle",
        "plate_length",
        "plate_width",
        "passes",
        "secondary_passes",
    ),
    results=(*SIZED_RESULTS, "plate_count", "mass_flux"),
    title="Plate",
)
_PACKS = _PLATES._replace(
    keys=(
        *_PLATES.keys,
        "plate_aspect_ratio",
        "port_ratio",
        "max_plates",
        "max_unit_area",
        "max_port_velocity",
        "max_port_vapour_velocity",
    ),
    arrange=arrange_packs,
)
CONSTRUCTIONS = (
    _PLATES._replace(longest=4.0),
    _PACKS._replace(kind="brazed", title="Brazed plate pack", piece="brazed plate pack"),
    _PACKS._replace(
        kind="gasketed", title="Gasketed or semi-welded plate pack", piece="gasketed plate pack"
    ),
    _PACKS._replace(kind="welded_block", title="Welded plate block", piece="welded plate block"),
    _PACKS._replace(kind="plate_and_shell", title="Plate and shell", piece="plate-and-shell unit"),
)
