"""A pack of chevron plates. Both fluids have the same channels."""

import math

from moorc.exchangers.records import Exchanger, Side, Specification
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

_FIRST_FLUX = 5.0  # kg/m²s; low, so that the first pressure drop is not taken for too large


@kernel
def enlargement_of(gap: float, pitch: float) -> float:
    """Developed over projected area of a sine wave."""
    wave = (math.pi * gap / pitch) ** 2
    return (1.0 + math.sqrt(1.0 + wave) + 4.0 * math.sqrt(1.0 + 0.5 * wave)) / 6.0


@kernel
def gap_of(diameter: float, pitch: float) -> float:
    """The gap whose hydraulic diameter, 2 gap / enlargement, is given."""
    gap = 0.6 * diameter
    for _ in range(20):  # Aitken's extrapolation of two plain steps
        once = 0.5 * diameter * enlargement_of(gap, pitch)
        if abs(once - gap) < 1e-6 * gap:
            return once
        twice = 0.5 * diameter * enlargement_of(once, pitch)
        gap -= (once - gap) ** 2 / (twice - 2.0 * once + gap)
    return gap


@kernel
def arrange_plates(exchanger: Exchanger, table: Table) -> None:
    specification, sizing = exchanger.specification, exchanger.sizing
    side, other = exchanger.side, exchanger.secondary_side
    if exchanger.marches == 0:
        gap = specification.plate_gap
        if gap <= 0.0:
            gap = gap_of(specification.hydraulic_diameter, specification.corrugation_pitch)
        _shape(side, specification, gap)
        _shape(other, specification, gap)
        exchanger.wall_resistance = specification.wall_thickness / specification.wall_conductivity
    flux = (
        _flux_for_length(exchanger) if specification.plate_length > 0.0 else specification.mass_flux
    )
    ratio = (
        specification.secondary_passes
        * sizing.secondary_flow
        / (specification.passes * exchanger.pack_flow)
    )
    _fill(side, sizing.flow, flux)
    _fill(other, sizing.secondary_flow, flux * ratio)
    # Each channel of the working fluid wets two plates, and one more closes the pack.
    wetted_width = side.channel.enlargement * specification.plate_width
    sizing.count = side.area_per_length * specification.passes / wetted_width + 1.0


@kernel
def _flux_for_length(exchanger: Exchanger) -> float:
    """A secant step, in logarithms, towards the flux that needs plates of the given length."""
    if exchanger.marches == 0:
        return _FIRST_FLUX
    flux = math.log(exchanger.side.channel.mass_flux)
    miss = math.log(exchanger.sizing.length / exchanger.specification.plate_length)
    slope = 0.5
    if exchanger.marches > 1 and abs(flux - exchanger.earlier_flux) > 0.01:
        slope = clip(
            (miss - exchanger.earlier_length_miss) / (flux - exchanger.earlier_flux), 0.2, 1.0
        )
    exchanger.earlier_flux, exchanger.earlier_length_miss = flux, miss
    return clip(math.exp(flux - clip(miss / slope, -1.5, 1.5)), 0.01, 1e4)


@kernel
def _shape(side: Side, specification: Specification, gap: float) -> None:
    channel = side.channel
    channel.enlargement = enlargement_of(gap, specification.corrugation_pitch)
    channel.diameter = 2.0 * gap / channel.enlargement
    channel.corrugation_pitch = specification.corrugation_pitch
    channel.chevron_angle = specification.chevron_angle
    channel.chevron_sine = math.sin(specification.chevron_angle)
    channel.chevron_cosine = math.cos(specification.chevron_angle)


@kernel
def _fill(side: Side, flow: float, mass_flux: float) -> None:
    side.channel.mass_flux = mass_flux
    side.area_per_length = 4.0 * flow / (mass_flux * side.channel.diameter)
