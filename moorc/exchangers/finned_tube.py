"""A triangular bank of tubes with round fins. Its area is the bare tubes' outer surface."""

import math

from moorc.exchangers.records import Channels, Flows, Geometry, Request
from moorc.exchangers.tubular import RETURN_LOSS, choose_tubes, fill_tubes
from moorc.kernels.jit import kernel


@kernel
def choose_finned_tube(
    request: Request, flows: Flows, mass_flux: float, geometry: Geometry
) -> None:
    """The face velocity sets the bank's face."""
    choose_tubes(request, flows, mass_flux, geometry)
    geometry.crossings = request.passes
    geometry.pitch_ratio = request.pitch_ratio
    geometry.fin_height = request.fin_height
    geometry.fin_thickness = request.fin_thickness
    geometry.fin_pitch = request.fin_pitch
    geometry.fin_conductivity = request.fin_conductivity
    geometry.face_area = flows.secondary_flow / (request.face_velocity * flows.secondary_density)
    geometry.row_area = geometry.face_area * math.pi / request.pitch_ratio


@kernel
def fill_finned_tube(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    fill_tubes(geometry, flows, channels, RETURN_LOSS)
    bank, channel = channels.secondary_side, channels.secondary_side.channel
    outer, height = geometry.tube_diameter, geometry.fin_height
    channel.diameter = outer
    channel.pitch_ratio = geometry.pitch_ratio
    channel.fin_height = height
    channel.fin_thickness = geometry.fin_thickness
    channel.fin_gap = geometry.fin_pitch - geometry.fin_thickness
    channel.fin_conductivity = geometry.fin_conductivity

    # Areas, each over the bare tube's.
    under_fins = geometry.fin_thickness / geometry.fin_pitch
    fin_faces = 2.0 * height * (outer + height) / (outer * geometry.fin_pitch)
    fins = fin_faces + under_fins * (outer + 2.0 * height) / outer
    channel.enlargement = fins + 1.0 - under_fins
    bank.area_ratio = 1.0 / channel.enlargement
    bank.fin_share = fins / channel.enlargement

    opening = 1.0 - (outer + 2.0 * height * under_fins) / (geometry.pitch_ratio * outer)
    channel.mass_flux = flows.secondary_flow / (geometry.face_area * opening)
    bank.area_per_length = geometry.row_area / outer  # each row counts as one diameter of length
    if geometry.area > 0.0:  # entering and leaving the bank, shared among the pack's exchangers
        share = geometry.parallel / geometry.pack_parallel
        bank.heads_per_length = share * (1.0 + opening**2) * bank.area_per_length / geometry.area
