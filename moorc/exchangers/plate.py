"""A pack of chevron plates. Both fluids have the same channels."""

import math

from moorc.exchangers.records import Exchanger, Side, Specification
from moorc.fluids.table import Table
from moorc.jit import kernel


@kernel
def enlargement(diameter: float, pitch: float) -> float:
    """Developed over projected area of a sine wave, whose gap is `diameter * enlargement / 2`."""
    factor = 1.2
    for _ in range(60):
        wave = (0.5 * math.pi * diameter * factor / pitch) ** 2
        earlier, factor = (
            factor,
            (1.0 + math.sqrt(1.0 + wave) + 4.0 * math.sqrt(1.0 + wave / 2)) / 6,
        )
        if abs(factor - earlier) < 1e-6:
            break
    return factor


@kernel
def arrange_plates(exchanger: Exchanger, table: Table) -> None:
    specification, sizing = exchanger.specification, exchanger.sizing
    side, other = exchanger.side, exchanger.secondary_side
    if exchanger.marches == 0:
        factor = enlargement(specification.hydraulic_diameter, specification.corrugation_pitch)
        _shape(side, specification, factor)
        _shape(other, specification, factor)
        exchanger.wall_resistance = specification.wall_thickness / specification.wall_conductivity
    pass_ratio = specification.secondary_passes / specification.passes
    _fill(side, sizing.flow, specification.mass_flux)
    _fill(
        other,
        sizing.secondary_flow,
        specification.mass_flux * pass_ratio * sizing.secondary_flow / exchanger.pack_flow,
    )


@kernel
def _shape(side: Side, specification: Specification, factor: float) -> None:
    channel = side.channel
    channel.diameter = specification.hydraulic_diameter
    channel.corrugation_pitch = specification.corrugation_pitch
    channel.chevron_angle = specification.chevron_angle
    channel.chevron_sine = math.sin(specification.chevron_angle)
    channel.chevron_cosine = math.cos(specification.chevron_angle)
    channel.enlargement = factor
    side.area_ratio = 1.0


@kernel
def _fill(side: Side, flow: float, mass_flux: float) -> None:
    side.channel.mass_flux = mass_flux
    side.area_per_length = 4.0 * flow / (mass_flux * side.channel.diameter)
