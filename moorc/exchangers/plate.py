"""A pack of chevron plates. Both fluids have the same channels."""

import math

from moorc.exchangers.records import Channels, Flows, Geometry, Request, Side
from moorc.kernels.jit import kernel

_USUAL_ENLARGEMENT = 1.2  # where the search for a gap starts
_GAP_TOLERANCE = 1e-6
_MOST_STEPS = 20


@kernel
def choose_plates(request: Request, flows: Flows, mass_flux: float, geometry: Geometry) -> None:
    """As many channels as give the working fluid this mass flux."""
    if geometry.area == 0.0:  # the plate itself stays the same from march to march
        _choose_plate(request, geometry)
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
