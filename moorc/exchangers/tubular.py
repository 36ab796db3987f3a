"""Exchangers with the working fluid inside tubes. Their area is the bare tubes' outer surface."""

import math

from moorc.exchangers.records import SQUARE, Exchanger
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

_RETURN_LOSS = 4.0  # velocity heads for each pass


@kernel
def _arrange_tubes(exchanger: Exchanger, return_loss: float) -> float:
    """Fill the tube side. Return the tubes in one pass of the whole pack."""
    specification, sizing, side = exchanger.specification, exchanger.sizing, exchanger.side
    outer = specification.tube_diameter
    inner = outer - 2.0 * specification.wall_thickness
    flux = specification.mass_flux + specification.velocity * exchanger.liquid_density
    flow_in_a_tube = flux * 0.25 * math.pi * inner**2
    side.channel.mass_flux, side.channel.diameter = flux, inner
    side.channel.boiling_reference = specification.boiling_reference
    side.area_ratio = outer / inner
    side.area_per_length = sizing.flow / flow_in_a_tube * math.pi * outer
    side.heads_per_length = return_loss / sizing.length if exchanger.marches > 0 else 0.0
    exchanger.wall_resistance = (
        outer * math.log(outer / inner) / (2.0 * specification.wall_conductivity)
    )
    sizing.count = specification.passes * sizing.flow / flow_in_a_tube
    return exchanger.pack_flow / flow_in_a_tube


@kernel
def arrange_shell_and_tube(exchanger: Exchanger, table: Table) -> None:
    """One shell pass with segmental baffles, after Kern."""
    specification, sizing, shell = (
        exchanger.specification,
        exchanger.sizing,
        exchanger.secondary_side,
    )
    tubes = specification.passes * _arrange_tubes(exchanger, _RETURN_LOSS)
    outer, is_square = specification.tube_diameter, specification.tube_layout == SQUARE
    pitch = specification.pitch_ratio * outer
    cell = pitch**2 * (1.0 if is_square else math.sqrt(0.75))
    coverage = 0.93 if specification.passes < 2 else 0.90 if specification.passes < 3 else 0.85
    sizing.shell_diameter = math.sqrt(4.0 * tubes * cell / (math.pi * coverage))
    spacing = specification.baffle_spacing_ratio * sizing.shell_diameter
    shell.channel.diameter = 4.0 * cell / (math.pi * outer) - outer
    shell.channel.mass_flux = (
        sizing.secondary_flow * pitch / (sizing.shell_diameter * spacing * (pitch - outer))
    )
    # The fluid crosses the shell once for each baffle space.
    shell.area_per_length = tubes * math.pi * outer * specification.baffle_spacing_ratio


@kernel
def arrange_double_pipe(exchanger: Exchanger, table: Table) -> None:
    specification, annulus = exchanger.specification, exchanger.secondary_side
    pipes, outer = _arrange_tubes(exchanger, 0.0), specification.tube_diameter
    section = 0.25 * math.pi * (specification.annulus_diameter**2 - outer**2)
    annulus.channel.diameter = specification.annulus_diameter - outer
    annulus.channel.mass_flux = exchanger.sizing.secondary_flow / (pipes * section)
    annulus.area_per_length = pipes * math.pi * outer


@kernel
def arrange_finned_tube(exchanger: Exchanger, table: Table) -> None:
    """A triangular bank of tubes with round fins. The face velocity sets its width."""
    specification, sizing, bank = (
        exchanger.specification,
        exchanger.sizing,
        exchanger.secondary_side,
    )
    _arrange_tubes(exchanger, _RETURN_LOSS)
    outer, height, channel = specification.tube_diameter, specification.fin_height, bank.channel
    solid = specification.fin_thickness / specification.fin_pitch
    faces = 2.0 * height * (outer + height) / (outer * specification.fin_pitch)
    fins = faces + solid * (outer + 2.0 * height) / outer
    channel.enlargement = fins + 1.0 - solid
    channel.diameter, channel.pitch_ratio = outer, specification.pitch_ratio
    channel.fin_height, channel.fin_thickness = height, specification.fin_thickness
    channel.fin_gap = specification.fin_pitch - specification.fin_thickness
    channel.fin_conductivity = specification.fin_conductivity
    bank.area_ratio, bank.fin_share = 1.0 / channel.enlargement, fins / channel.enlargement

    opening = 1.0 - (outer + 2.0 * height * solid) / (specification.pitch_ratio * outer)
    face_flux = specification.face_velocity * exchanger.secondary_density
    channel.mass_flux = face_flux / opening
    # Its length counts one tube diameter for each row.
    row_area = sizing.secondary_flow / face_flux * math.pi / specification.pitch_ratio
    bank.area_per_length = row_area / outer
    sizing.row_area = row_area
    if exchanger.marches > 0:  # entering and leaving the bank, shared among the pack's exchangers
        share = sizing.flow / exchanger.pack_flow
        bank.heads_per_length = share * (1.0 + opening**2) * bank.area_per_length / sizing.area
    exchanger.crossings = specification.passes
