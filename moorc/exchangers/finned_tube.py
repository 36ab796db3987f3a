"""A triangular bank of tubes with round fins. Its area is the bare tubes' outer surface."""

import math

from moorc.exchangers.construction import (
    Construction,
)
from moorc.exchangers.records import Arrangement, Channels, Flows, Geometry, Request
from moorc.exchangers.tubular import RETURN_LOSS, TUBE_KEYS, TUBE_RESULTS, choose_tubes, fill_tubes
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import counted

BEND_LOSS = 1.5  # velocity heads in a coil's U-bend, which has no header
FAN_COVERAGE = 0.4  # the least share of the face under the fans, by API 661
_WIDEST_FAN = 0.95  # of its bay's shorter side
_FIRST_PASSES, _FIRST_LENGTH = 8.0, 10.0  # m
_FIRST_FACE_VELOCITY = 3.0  # m/s


@kernel
def choose_finned_tube(
    request: Request, flows: Flows, mass_flux: float, geometry: Geometry
) -> None:
    """The face velocity sets the bank's face, or else its rows and its tubes do."""
    if geometry.area == 0.0 and request.passes == 0.0:
        geometry.passes = _FIRST_PASSES
    choose_tubes(request, flows, mass_flux, geometry)
    geometry.crossings = geometry.passes
    geometry.pitch_ratio = request.pitch_ratio
    geometry.fin_height = request.fin_height
    geometry.fin_thickness = request.fin_thickness
    geometry.fin_pitch = request.fin_pitch
    geometry.fin_conductivity = request.fin_conductivity
    if request.tube_rows > 0.0:
        length = request.tube_length or geometry.length or _FIRST_LENGTH
        pitch = request.pitch_ratio * request.tube_diameter
        geometry.face_area = length * pitch * geometry.count / request.tube_rows
    else:
        geometry.face_area = flows.secondary_flow / (
            request.face_velocity * flows.secondary_density
        )
    geometry.row_area = geometry.face_area * math.pi / request.pitch_ratio
    if request.has_kind and geometry.area > 0.0:  # passes that share a row are crossed together
        rows = request.tube_rows or geometry.area / geometry.row_area
        geometry.crossings = min(geometry.passes, max(rows, 1.0))


@kernel
def usual_mass_flux(request: Request, flows: Flows) -> float:
    """Return the mass flux in the tubes of a bank with the given rows and tubes, at a usual face velocity."""
    face = flows.secondary_flow / (_FIRST_FACE_VELOCITY * flows.secondary_density)
    pitch = request.pitch_ratio * request.tube_diameter
    tubes = request.tube_rows * face / (request.tube_length * pitch)
    section = 0.25 * math.pi * (request.tube_diameter - 2.0 * request.wall_thickness) ** 2
    return flows.flow * request.passes / (tubes * section)


@kernel
def fill_finned_tube(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    fill_tubes(geometry, flows.flow, channels.side, channels, RETURN_LOSS)
    _fill_bank(geometry, flows, channels)


@kernel
def fill_duct_coil(geometry: Geometry, flows: Flows, channels: Channels) -> None:
    fill_tubes(geometry, flows.flow, channels.side, channels, BEND_LOSS)
    _fill_bank(geometry, flows, channels)


@kernel
def _fill_bank(geometry: Geometry, flows: Flows, channels: Channels) -> None:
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


@kernel
def arrange_bays(request: Request, flows: Flows, geometry: Geometry, least: Arrangement) -> None:
    """Bays side by side, each with the fewest fans that cover it."""
    width = geometry.face_area / geometry.length
    geometry.in_parallel = max(
        counted(width / request.max_bay_width, request.leeway), least.in_parallel
    )
    room = min(width / geometry.in_parallel, geometry.length)
    largest = min(request.max_fan_diameter, _WIDEST_FAN * room)
    under_fans = FAN_COVERAGE * geometry.face_area / geometry.in_parallel
    in_a_bay = counted(under_fans / (0.25 * math.pi * largest**2), request.leeway)
    geometry.fans = in_a_bay * geometry.in_parallel
    geometry.fan_diameter = math.sqrt(under_fans / (0.25 * math.pi * in_a_bay))


@kernel
def arrange_coil(request: Request, flows: Flows, geometry: Geometry, least: Arrangement) -> None:
    """The tubes wind to and fro across square ducts. Their passes are not rounded."""
    geometry.in_parallel = max(
        counted(geometry.face_area / request.max_length**2, request.leeway), least.in_parallel
    )
    if request.passes == 0.0:
        path = geometry.passes * geometry.length
        geometry.length = min(math.sqrt(geometry.face_area / geometry.in_parallel), path)
        geometry.passes = path / geometry.length
        geometry.count = geometry.passes * geometry.parallel


_BANK = Construction(
    "finned_tube",
    choose_finned_tube,
    fill_finned_tube,
    "tube",
    "fins",
    keys=(
        *TUBE_KEYS,
        "fin_height",
        "fin_thickness",
        "fin_pitch",
        "fin_conductivity",
        "passes",
        "pitch_ratio",
        "face_velocity",
    ),
    results=(*TUBE_RESULTS, "tube_rows"),
    title="Finned tube",
)
_RESULTS_OF_KINDS = (*_BANK.results, "passes", "inner_velocity", "face_velocity")
CONSTRUCTIONS = (
    _BANK._replace(longest=18.0),
    _BANK._replace(
        kind="air_cooler",
        keys=(*_BANK.keys, "tube_length", "tube_rows", "max_bay_width", "max_fan_diameter"),
        results=(*_RESULTS_OF_KINDS, "bay_width", "fan_count", "fan_diameter"),
        title="Air cooler with finned tubes",
        piece="air-cooled bay",
        arrange=arrange_bays,
        only_for=("condenser", "cooler"),
        needs_air=True,
    ),
    _BANK._replace(
        kind="duct_coil",
        fill_channels=fill_duct_coil,
        keys=(*_BANK.keys, "max_length"),
        results=_RESULTS_OF_KINDS,
        title="Finned coil in a duct",
        piece="finned coil",
        arrange=arrange_coil,
    ),
)
