"""What a correlation is told: the channel, and the flow at one place in it. SI units."""

import math
from typing import NamedTuple

from moorc.kernels.jit import inlined
from moorc.kernels.records import Record

GRAVITY = 9.80665


class Channel(Record):
    """One side of an exchanger."""

    mass_flux: float
    diameter: float  # hydraulic
    length: float  # of one plate or tube
    # Between plates:
    chevron_angle: float  # radians from the flow axis
    chevron_sine: float
    chevron_cosine: float
    corrugation_pitch: float
    enlargement: float  # developed area over projected area; for fins, over the bare tube's
    # In a tube:
    boiling_reference: float  # Gorenflo's h0 of the fluid; 0 if it has none
    # Across a bundle of plain tubes:
    bundle_factor: float  # on one tube's coefficient of boiling
    drip_rows: float  # the tubes that condensate runs down, one after another
    # Across any tubes:
    pitch_ratio: float
    # Across finned tubes:
    fin_height: float
    fin_thickness: float
    fin_gap: float
    fin_conductivity: float


class SinglePhaseFlow(NamedTuple):
    reynolds: float
    prandtl: float
    viscosity_ratio: float = 1.0  # bulk over wall; 1 for a gas
    heated: bool = True
    # Only at supercritical pressure:
    conductivity_ratio: float = 1.0  # bulk over wall
    heat_capacity_ratio: float = 1.0  # the mean from bulk to wall, over the bulk's


class Transfer(NamedTuple):
    nusselt: float
    friction_factor: float  # Darcy's


class TwoPhaseFlow(NamedTuple):
    quality: float
    heat_flux: float
    wall_difference: float  # between the fluid and the wall, positive
    liquid_density: float
    vapour_density: float
    liquid_viscosity: float
    vapour_viscosity: float
    liquid_conductivity: float
    liquid_prandtl: float
    latent_heat: float
    surface_tension: float
    reduced_pressure: float
    molar_mass: float
    temperature: float = 0.0  # of saturation
    critical_pressure: float = 0.0


@inlined
def density_ratio(flow: TwoPhaseFlow) -> float:
    return flow.liquid_density / flow.vapour_density


@inlined
def mean_density(flow: TwoPhaseFlow) -> float:
    """Return the density of both phases together, if they move at one speed."""
    return 1.0 / (flow.quality / flow.vapour_density + (1.0 - flow.quality) / flow.liquid_density)


@inlined
def equivalent_flux(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Akers's flux of liquid alone that gives the same shear."""
    return channel.mass_flux * (1.0 + flow.quality * (math.sqrt(density_ratio(flow)) - 1.0))


@inlined
def equivalent_reynolds(flow: TwoPhaseFlow, channel: Channel) -> float:
    return equivalent_flux(flow, channel) * channel.diameter / flow.liquid_viscosity


@inlined
def liquid_only_reynolds(flow: TwoPhaseFlow, channel: Channel) -> float:
    return channel.mass_flux * channel.diameter / flow.liquid_viscosity


@inlined
def boiling_number(flow: TwoPhaseFlow, mass_flux: float) -> float:
    return flow.heat_flux / (mass_flux * flow.latent_heat)


@inlined
def bond_number(flow: TwoPhaseFlow, channel: Channel) -> float:
    buoyancy = GRAVITY * (flow.liquid_density - flow.vapour_density)
    return buoyancy * channel.diameter**2 / flow.surface_tension


@inlined
def weber_number(flow: TwoPhaseFlow, channel: Channel) -> float:
    return channel.mass_flux**2 * channel.diameter / (mean_density(flow) * flow.surface_tension)
