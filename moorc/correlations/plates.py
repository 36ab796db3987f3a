"""Correlations for chevron plates. θ is the chevron angle from the flow axis.

Boiling and condensing correlations return W/m²K on the developed area; friction ones, Pa/m.
"""

import math

from moorc.correlations.flow import (
    GRAVITY,
    Channel,
    SinglePhaseFlow,
    Transfer,
    TwoPhaseFlow,
    boiling_number,
    bond_number,
    density_ratio,
    equivalent_flux,
    equivalent_reynolds,
    liquid_only_reynolds,
    mean_density,
    weber_number,
)
from moorc.jit import kernel

_AMALFI_ANGLE = math.radians(70.0)
_LONGO_FORCED_REYNOLDS = 1600.0


@kernel
def martin_friction_factor(reynolds: float, channel: Channel) -> float:
    """Darcy's factor, blended from flow along the furrows and flow across them."""
    if reynolds < 2000.0:
        along, across = 64.0 / reynolds, 597.0 / reynolds + 3.85
    else:
        along = 1.0 / (1.8 * math.log10(reynolds) - 1.5) ** 2
        across = 39.0 * math.pow(reynolds, -0.289)
    sine, cosine = channel.chevron_sine, channel.chevron_cosine
    furrows = cosine / math.sqrt((0.18 * sine + along) / cosine + 0.36 * sine)
    return 1.0 / (furrows + (1.0 - cosine) / math.sqrt(3.8 * across)) ** 2


@kernel
def martin(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = 0.122 Pr^(1/3) (μ/μw)^(1/6) (f Re² sin 2θ)^0.374."""
    friction = martin_friction_factor(flow.reynolds, channel)
    shear = friction * flow.reynolds**2 * 2.0 * channel.chevron_sine * channel.chevron_cosine
    fluid = math.pow(flow.prandtl**2 * flow.viscosity_ratio, 1.0 / 6.0)
    return Transfer(0.122 * fluid * math.pow(shear, 0.374), friction)


@kernel
def amalfi_boiling(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Two fits, for narrow (Bd < 4) and for wide channels."""
    angle = channel.chevron_angle / _AMALFI_ANGLE
    bond = bond_number(flow, channel)
    boiling = boiling_number(flow, channel.mass_flux)
    if bond < 4.0:
        nusselt = (
            982.0
            * math.pow(angle, 1.101)
            * math.pow(weber_number(flow, channel), 0.315)
            * math.pow(boiling, 0.320)
            * math.pow(density_ratio(flow), -0.224)
        )
    else:
        vapour_reynolds = (
            channel.mass_flux * flow.quality * channel.diameter / flow.vapour_viscosity
        )
        nusselt = (
            18.495
            * math.pow(angle, 0.248)
            * math.pow(vapour_reynolds, 0.135)
            * math.pow(liquid_only_reynolds(flow, channel), 0.351)
            * math.pow(bond, 0.235)
            * math.pow(boiling, 0.198)
            * math.pow(density_ratio(flow), -0.223)
        )
    return nusselt * flow.liquid_conductivity / channel.diameter


@kernel
def amalfi_friction(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Fanning's f = 15.698 (2.125 (θ/70°)^9.993 + 0.955) We^-0.475 Bd^0.255 (ρl/ρv)^-0.571."""
    fanning = (
        15.698
        * (2.125 * math.pow(channel.chevron_angle / _AMALFI_ANGLE, 9.993) + 0.955)
        * math.pow(weber_number(flow, channel), -0.475)
        * math.pow(bond_number(flow, channel), 0.255)
        * math.pow(density_ratio(flow), -0.571)
    )
    return 2.0 * fanning * channel.mass_flux**2 / (channel.diameter * mean_density(flow))


@kernel
def longo_condensing(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = 1.875 Re_eq^0.445 Pr^(1/3) from Re_eq 1600; Nusselt's falling film below.

    Longo's diameter is twice the gap. He refers h to the projected area and so multiplies both
    forms by the enlargement; on the developed area that factor is absent.
    """
    reynolds = equivalent_reynolds(flow, channel) * channel.enlargement
    if reynolds >= _LONGO_FORCED_REYNOLDS:
        nusselt = 1.875 * math.pow(reynolds, 0.445) * math.pow(flow.liquid_prandtl, 1.0 / 3.0)
        return nusselt * flow.liquid_conductivity / (channel.diameter * channel.enlargement)
    drainage = flow.liquid_conductivity**3 * flow.liquid_density**2 * GRAVITY * flow.latent_heat
    film = flow.liquid_viscosity * channel.length * flow.wall_difference
    return 0.943 * math.sqrt(math.sqrt(drainage / film))


@kernel
def longo_switch(flow: TwoPhaseFlow, channel: Channel) -> float:
    """The quality at which Re_eq is 1600."""
    liquid_only = liquid_only_reynolds(flow, channel) * channel.enlargement
    return (_LONGO_FORCED_REYNOLDS / liquid_only - 1.0) / (math.sqrt(density_ratio(flow)) - 1.0)


@kernel
def _han_term(channel: Channel, factor: float, pitch_power: float, angle_power: float) -> float:
    pitch = channel.corrugation_pitch / channel.diameter
    return factor * math.pow(pitch, pitch_power) * math.pow(channel.chevron_angle, angle_power)


@kernel
def _han_gradient(flow: TwoPhaseFlow, channel: Channel, factor: float, exponent: float) -> float:
    fanning = factor * math.pow(equivalent_reynolds(flow, channel), exponent)
    momentum = equivalent_flux(flow, channel) ** 2 / flow.liquid_density
    return 2.0 * fanning * momentum / channel.diameter


@kernel
def han_boiling(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = a Re_eq^n Bo_eq^0.3 Pr^0.4, with a and n from the pitch and θ."""
    nusselt = (
        _han_term(channel, 2.81, -0.041, -2.83)
        * math.pow(equivalent_reynolds(flow, channel), _han_term(channel, 0.746, -0.082, 0.61))
        * math.pow(boiling_number(flow, equivalent_flux(flow, channel)), 0.3)
        * math.pow(flow.liquid_prandtl, 0.4)
    )
    return nusselt * flow.liquid_conductivity / channel.diameter


@kernel
def han_boiling_friction(flow: TwoPhaseFlow, channel: Channel) -> float:
    """dp/dz = 2 f Geq²/(ρl Dh), with Fanning's f = c Re_eq^m."""
    factor = _han_term(channel, 64710.0, -5.27, -3.03)
    return _han_gradient(flow, channel, factor, _han_term(channel, -1.314, -0.62, -0.47))


@kernel
def han_condensing(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = a Re_eq^n Pr^(1/3), with a and n from the pitch and θ."""
    nusselt = (
        _han_term(channel, 11.22, -2.83, -4.5)
        * math.pow(equivalent_reynolds(flow, channel), _han_term(channel, 0.35, 0.23, 1.48))
        * math.pow(flow.liquid_prandtl, 1.0 / 3.0)
    )
    return nusselt * flow.liquid_conductivity / channel.diameter


@kernel
def han_condensing_friction(flow: TwoPhaseFlow, channel: Channel) -> float:
    """dp/dz = 2 f Geq²/(ρl Dh), with Fanning's f = c Re_eq^m."""
    factor = _han_term(channel, 3521.1, 4.17, -7.75)
    return _han_gradient(flow, channel, factor, _han_term(channel, -1.024, 0.0925, -1.3))
