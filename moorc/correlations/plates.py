"""Correlations for chevron plates. θ is the chevron angle from the flow axis.

They are given SI units (see `flow`). Coefficients are on the developed area.
"""

import math

import numpy as np

from moorc.correlations.declaration import correlation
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
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.records import Floats
from moorc.kernels.vectors import log10, power, powers

_AMALFI_ANGLE = math.radians(70.0)
_LONGO_FORCED_REYNOLDS = 1600.0
_AMALFI = "Amalfi, Vakili-Farahani and Thome 2016"
_AMALFI_RANGES = {"chevron_angle": (27, 70), "mass_flux": (5.5, 610)}
_HAN, _HAN_CONDENSING = "Han, Lee and Kim 2003a", "Han, Lee and Kim 2003b"
_HAN_RANGES = {"chevron_angle": (45, 70), "mass_flux": (13, 34), "equivalent_reynolds": (300, 4000)}
_YAN_LIN = {"chevron_angle": (60, 60), "mass_flux": (55, 70), "equivalent_reynolds": (2000, 10000)}
_ZHANG = "Zhang, Elmegaard and Haglind 2021"


@inlined
def martin_friction_factor(reynolds: float, channel: Channel) -> float:
    """Darcy's factor, blended from flow along the furrows and flow across them."""
    sine, cosine = channel.chevron_sine, channel.chevron_cosine
    if reynolds < 2000.0:
        along = 64.0 / reynolds
        across = (1.0 - cosine) / math.sqrt(3.8 * (597.0 / reynolds + 3.85))
    else:
        along = 1.0 / (1.8 * log10(reynolds) - 1.5) ** 2
        across = (1.0 - cosine) / math.sqrt(3.8 * 39.0) * power(reynolds, 0.289 / 2.0)
    furrows = math.sqrt((0.18 * sine + along) / cosine + 0.36 * sine)
    return (furrows / (cosine + across * furrows)) ** 2


@correlation(
    "single_phase",
    "plate",
    source="Martin 1996, as in the VDI Heat Atlas",
    ranges={"reynolds": (200, 10000), "chevron_angle": (0, 80)},
    viscosity_exponent=1 / 6,
)
@inlined
def martin(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = 0.122 Pr^(1/3) (μ/μw)^(1/6) (f Re² sin 2θ)^0.374.

    Source: Martin 1996.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: Re 200 to 10000; chevron angle 0 to 80 deg.
    """
    friction = martin_friction_factor(flow.reynolds, channel)
    shear = friction * flow.reynolds**2 * 2.0 * channel.chevron_sine * channel.chevron_cosine
    fluid = flow.prandtl**2 * flow.viscosity_ratio
    return Transfer(0.122 * powers((fluid, 1.0 / 6.0), (shear, 0.374)), friction)


@correlation("boiling", "plate", name="amalfi", source=_AMALFI, ranges=_AMALFI_RANGES)
@inlined
def amalfi_boiling(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Two fits, for narrow (Bd < 4) and for wide channels.

    Source: Amalfi, Vakili-Farahani and Thome 2016.
    Units: W/m²K.
    Range: chevron angle 27 to 70 deg; mass flux 5.5 to 610 kg/m2s.
    """
    angle = channel.chevron_angle / _AMALFI_ANGLE
    bond = bond_number(flow, channel)
    boiling = boiling_number(flow, channel.mass_flux)
    if bond < 4.0:
        weber = weber_number(flow, channel)
        groups = powers((weber, 0.315), (boiling, 0.320), (density_ratio(flow), -0.224))
        nusselt = 982.0 * power(angle, 1.101) * groups
    else:
        vapour = channel.mass_flux * flow.quality * channel.diameter / flow.vapour_viscosity
        reynolds = powers((vapour, 0.135), (liquid_only_reynolds(flow, channel), 0.351))
        groups = powers((bond, 0.235), (boiling, 0.198), (density_ratio(flow), -0.223))
        nusselt = 18.495 * power(angle, 0.248) * reynolds * groups
    return nusselt * flow.liquid_conductivity / channel.diameter


@correlation("two_phase_friction", "plate", name="amalfi", source=_AMALFI, ranges=_AMALFI_RANGES)
@inlined
def amalfi_friction(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Fanning's f = 15.698 (2.125 (θ/70°)^9.993 + 0.955) We^-0.475 Bd^0.255 (ρl/ρv)^-0.571.

    Source: Amalfi, Vakili-Farahani and Thome 2016.
    Units: Pa/m.
    Range: chevron angle 27 to 70 deg; mass flux 5.5 to 610 kg/m2s.
    """
    weber, bond = weber_number(flow, channel), bond_number(flow, channel)
    groups = powers((weber, -0.475), (bond, 0.255), (density_ratio(flow), -0.571))
    angle = 2.125 * power(channel.chevron_angle / _AMALFI_ANGLE, 9.993) + 0.955
    return _homogeneous_gradient(15.698 * angle * groups, flow, channel)


@kernel
def longo_switch(flow: TwoPhaseFlow, channel: Channel) -> float:
    """The quality at which Re_eq is 1600."""
    liquid_only = liquid_only_reynolds(flow, channel) * channel.enlargement
    return (_LONGO_FORCED_REYNOLDS / liquid_only - 1.0) / (math.sqrt(density_ratio(flow)) - 1.0)


@correlation(
    "condensing",
    "plate",
    name="longo",
    source="Longo, Righetti and Zilio 2015",
    ranges={"mass_flux": (5, 150)},
    switch=longo_switch,
)
@inlined
def longo_condensing(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = 1.875 Re_eq^0.445 Pr^(1/3) from Re_eq 1600; Nusselt's falling film below.

    Longo's diameter is twice the gap. He refers h to the projected area and so multiplies both
    forms by the enlargement; on the developed area that factor is absent.

    Source: Longo, Righetti and Zilio 2015.
    Units: W/m²K.
    Range: mass flux 5 to 150 kg/m2s. That is judged from its data, of brazed plates.
    """
    reynolds = equivalent_reynolds(flow, channel) * channel.enlargement
    if reynolds >= _LONGO_FORCED_REYNOLDS:
        nusselt = 1.875 * powers((reynolds, 0.445), (flow.liquid_prandtl, 1.0 / 3.0))
        return nusselt * flow.liquid_conductivity / (channel.diameter * channel.enlargement)
    drainage = flow.liquid_conductivity**3 * flow.liquid_density**2 * GRAVITY * flow.latent_heat
    film = flow.liquid_viscosity * channel.length * flow.wall_difference
    return 0.943 * math.sqrt(math.sqrt(drainage / film))


@inlined
def _han_term(channel: Channel, factor: float, pitch_power: float, angle_power: float) -> float:
    pitch = channel.corrugation_pitch / channel.diameter
    return factor * power(pitch, pitch_power) * power(channel.chevron_angle, angle_power)


@inlined
def _han_gradient(flow: TwoPhaseFlow, channel: Channel, factor: float, exponent: float) -> float:
    fanning = factor * power(equivalent_reynolds(flow, channel), exponent)
    momentum = equivalent_flux(flow, channel) ** 2 / flow.liquid_density
    return 2.0 * fanning * momentum / channel.diameter


@correlation(
    "boiling",
    "plate",
    name="han",
    source=_HAN,
    ranges={**_HAN_RANGES, "heat_flux": (2500, 8500)},
    friction="han_boiling",
)
@inlined
def han_boiling(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = a Re_eq^n Bo_eq^0.3 Pr^0.4, with a and n from the pitch and θ.

    Source: Han, Lee and Kim 2003.
    Units: W/m²K.
    Range: chevron angle 45 to 70 deg; mass flux 13 to 34 kg/m2s; Re_eq 300 to 4000; heat flux 2500
        to 8500 W/m2.
    """
    nusselt = (
        _han_term(channel, 2.81, -0.041, -2.83)
        * power(equivalent_reynolds(flow, channel), _han_term(channel, 0.746, -0.082, 0.61))
        * power(boiling_number(flow, equivalent_flux(flow, channel)), 0.3)
        * power(flow.liquid_prandtl, 0.4)
    )
    return nusselt * flow.liquid_conductivity / channel.diameter


@correlation("two_phase_friction", "plate", name="han_boiling", source=_HAN, ranges=_HAN_RANGES)
@inlined
def han_boiling_friction(flow: TwoPhaseFlow, channel: Channel) -> float:
    """dp/dz = 2 f Geq²/(ρl Dh), with Fanning's f = c Re_eq^m.

    Source: Han, Lee and Kim 2003.
    Units: Pa/m.
    Range: chevron angle 45 to 70 deg; mass flux 13 to 34 kg/m2s; Re_eq 300 to 4000.
    """
    factor = _han_term(channel, 64710.0, -5.27, -3.03)
    return _han_gradient(flow, channel, factor, _han_term(channel, -1.314, -0.62, -0.47))


@correlation(
    "condensing",
    "plate",
    name="han",
    source=_HAN_CONDENSING,
    ranges=_HAN_RANGES,
    friction="han_condensing",
)
@inlined
def han_condensing(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = a Re_eq^n Pr^(1/3), with a and n from the pitch and θ.

    Source: Han, Lee and Kim 2003.
    Units: W/m²K.
    Range: chevron angle 45 to 70 deg; mass flux 13 to 34 kg/m2s; Re_eq 300 to 4000.
    """
    nusselt = (
        _han_term(channel, 11.22, -2.83, -4.5)
        * power(equivalent_reynolds(flow, channel), _han_term(channel, 0.35, 0.23, 1.48))
        * power(flow.liquid_prandtl, 1.0 / 3.0)
    )
    return nusselt * flow.liquid_conductivity / channel.diameter


@correlation(
    "two_phase_friction", "plate", name="han_condensing", source=_HAN_CONDENSING, ranges=_HAN_RANGES
)
@inlined
def han_condensing_friction(flow: TwoPhaseFlow, channel: Channel) -> float:
    """dp/dz = 2 f Geq²/(ρl Dh), with Fanning's f = c Re_eq^m.

    Source: Han, Lee and Kim 2003.
    Units: Pa/m.
    Range: chevron angle 45 to 70 deg; mass flux 13 to 34 kg/m2s; Re_eq 300 to 4000.
    """
    factor = _han_term(channel, 3521.1, 4.17, -7.75)
    return _han_gradient(flow, channel, factor, _han_term(channel, -1.024, 0.0925, -1.3))


# Kumar's tables, by the angle from the horizontal: rows of upper Re, factor and exponent.
_KUMAR_ANGLES = np.array([30.0, 45.0, 50.0, 60.0])
_KUMAR_NUSSELT = np.array(
    [
        [[10, 0.718, 0.349], [np.inf, 0.348, 0.663], [np.inf, 0.348, 0.663]],
        [[10, 0.718, 0.349], [100, 0.400, 0.598], [np.inf, 0.300, 0.663]],
        [[20, 0.630, 0.333], [300, 0.291, 0.591], [np.inf, 0.130, 0.732]],
        [[20, 0.562, 0.326], [400, 0.306, 0.529], [np.inf, 0.108, 0.703]],
        [[20, 0.562, 0.326], [500, 0.331, 0.503], [np.inf, 0.087, 0.718]],
    ]
)
_KUMAR_FANNING = np.array(
    [
        [[10, 50, -1], [100, 19.40, -0.589], [np.inf, 2.990, -0.183]],
        [[15, 47, -1], [300, 18.29, -0.652], [np.inf, 1.441, -0.206]],
        [[20, 34, -1], [300, 11.25, -0.631], [np.inf, 0.772, -0.161]],
        [[40, 24, -1], [400, 3.24, -0.457], [np.inf, 0.760, -0.215]],
        [[50, 24, -1], [500, 2.80, -0.451], [np.inf, 0.639, -0.213]],
    ]
)


@inlined
def _power_law(rows: Floats, reynolds: float) -> float:
    row = 0
    while row < len(rows) - 1 and reynolds > rows[row, 0]:
        row += 1
    return float(rows[row, 1] * power(reynolds, rows[row, 2]))


@correlation(
    "single_phase",
    "plate",
    source="Kumar 1984",
    ranges={"reynolds": (0.1, 10000), "chevron_angle": (25, 60)},
    viscosity_exponent=0.17,
)
@inlined
def kumar(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = C Re^n Pr^(1/3) (μ/μw)^0.17, from the next tabulated angle above 90° - θ.

    Source: Kumar 1984.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: Re 0.1 to 10000; chevron angle 25 to 60 deg.
    """
    angle, table = 90.0 - math.degrees(channel.chevron_angle) - 1e-9, 0
    while table < len(_KUMAR_ANGLES) and angle > _KUMAR_ANGLES[table]:
        table += 1
    fluid = power(flow.prandtl, 1.0 / 3.0) * power(flow.viscosity_ratio, 0.17)
    nusselt = _power_law(_KUMAR_NUSSELT[table], flow.reynolds) * fluid
    return Transfer(nusselt, 4.0 * _power_law(_KUMAR_FANNING[table], flow.reynolds))


@correlation(
    "single_phase",
    "plate",
    source="Chisholm and Wanniarachchi 1992; over twice Martin's",
    ranges={"reynolds": (1000, math.inf), "chevron_angle": (30, 80)},
    viscosity_exponent=0.0,
)
@inlined
def chisholm_wanniarachchi(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = 0.724 (θ/30°)^0.646 Re^0.583 Pr^(1/3), with Martin's friction.

    Source: Chisholm and Wanniarachchi 1992.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: Re 1000 and above; chevron angle 30 to 80 deg.
    """
    angle = power(channel.chevron_angle * (6.0 / math.pi), 0.646)
    nusselt = 0.724 * angle * power(flow.reynolds, 0.583) * power(flow.prandtl, 1.0 / 3.0)
    return Transfer(nusselt, martin_friction_factor(flow.reynolds, channel))


@correlation(
    "single_phase",
    "plate",
    source="Hsieh and Lin 2002, for liquid R410A",
    ranges={"chevron_angle": (60, 60)},
    viscosity_exponent=0.14,
)
@inlined
def hsieh_lin(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = 0.2092 Re^0.78 Pr^(1/3) (μ/μw)^0.14, with Martin's friction.

    Source: Hsieh and Lin 2002.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: chevron angle 60 deg.
    """
    fluid = power(flow.prandtl, 1.0 / 3.0) * power(flow.viscosity_ratio, 0.14)
    nusselt = 0.2092 * power(flow.reynolds, 0.78) * fluid
    return Transfer(nusselt, martin_friction_factor(flow.reynolds, channel))


@inlined
def _from_nusselt(nusselt: float, flow: TwoPhaseFlow, channel: Channel) -> float:
    """h, from Nu / Pr^(1/3)."""
    return (
        nusselt
        * power(flow.liquid_prandtl, 1.0 / 3.0)
        * flow.liquid_conductivity
        / channel.diameter
    )


@correlation(
    "boiling",
    "plate",
    source="Yan and Lin 1999; far below its own data",
    ranges=_YAN_LIN,
    friction="yan_lin",
    is_only_for_papers=True,
)
@inlined
def yan_lin(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = 1.926 Re_eq Re_lo^-0.5 Bo_eq^0.3 Pr^(1/3).

    Source: Yan and Lin 1999.
    Units: W/m²K.
    Range: chevron angle 60 deg; mass flux 55 to 70 kg/m2s; Re_eq 2000 to 10000.
    """
    reynolds = equivalent_reynolds(flow, channel) / math.sqrt(liquid_only_reynolds(flow, channel))
    boiling = power(boiling_number(flow, equivalent_flux(flow, channel)), 0.3)
    return _from_nusselt(1.926 * reynolds * boiling, flow, channel)


@correlation(
    "two_phase_friction", "plate", name="yan_lin", source="Yan and Lin 1999", ranges=_YAN_LIN
)
@inlined
def yan_lin_friction(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Fanning's f √Re_lo = 6.947e5 Re_eq^-1.109 below Re_eq 6000, and 31.21 Re_eq^0.04557 above.

    Source: Yan and Lin 1999.
    Units: Pa/m.
    Range: chevron angle 60 deg; mass flux 55 to 70 kg/m2s; Re_eq 2000 to 10000.
    """
    reynolds = equivalent_reynolds(flow, channel)
    fit = (
        6.947e5 * power(reynolds, -1.109) if reynolds < 6000.0 else 31.21 * power(reynolds, 0.04557)
    )
    return _homogeneous_gradient(
        fit / math.sqrt(liquid_only_reynolds(flow, channel)), flow, channel
    )


@correlation(
    "condensing",
    "plate",
    source="Yan, Lio and Lin 1999; without its friction fit, which is 60 times too low",
    ranges={"chevron_angle": (60, 60), "mass_flux": (60, 120)},
    is_only_for_papers=True,
)
@inlined
def yan_lio_lin(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = 4.118 Re_eq^0.4 Pr^(1/3).

    Source: Yan, Lio and Lin 1999.
    Units: W/m²K.
    Range: chevron angle 60 deg; mass flux 60 to 120 kg/m2s.
    """
    return _from_nusselt(4.118 * power(equivalent_reynolds(flow, channel), 0.4), flow, channel)


@correlation(
    "condensing", "plate", source=_ZHANG, ranges={"chevron_angle": (65, 65)}, friction="zhang"
)
@inlined
def zhang(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nu = 0.4703 Re_eq^0.5221 Pr^(1/3) Bd^0.1674 (ρl/ρv)^0.2126.

    Source: Zhang, Elmegaard and Haglind 2021.
    Units: W/m²K.
    Range: chevron angle 65 deg.
    """
    fluid = power(bond_number(flow, channel), 0.1674) * power(density_ratio(flow), 0.2126)
    return _from_nusselt(
        0.4703 * power(equivalent_reynolds(flow, channel), 0.5221) * fluid, flow, channel
    )


@correlation(
    "two_phase_friction", "plate", name="zhang", source=_ZHANG, ranges={"chevron_angle": (65, 65)}
)
@inlined
def zhang_friction(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Fanning's f = 11557.62 Re_eq^-1.0041 Bd^0.3002 (ρl/ρv)^-0.4268.

    Source: Zhang, Elmegaard and Haglind 2021.
    Units: Pa/m.
    Range: chevron angle 65 deg.
    """
    fluid = power(bond_number(flow, channel), 0.3002) * power(density_ratio(flow), -0.4268)
    return _homogeneous_gradient(
        11557.62 * power(equivalent_reynolds(flow, channel), -1.0041) * fluid, flow, channel
    )


@inlined
def _homogeneous_gradient(fanning: float, flow: TwoPhaseFlow, channel: Channel) -> float:
    return 2.0 * fanning * channel.mass_flux**2 / (channel.diameter * mean_density(flow))
