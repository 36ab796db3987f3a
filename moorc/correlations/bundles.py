"""Correlations for the outside of a bundle of plain tubes without baffles. SI units (see `flow`).

The mass flux is that between the tubes, and each row of them counts as one diameter of length.
"""

import math

from moorc.correlations.declaration import correlation
from moorc.correlations.flow import (
    GRAVITY,
    Channel,
    SinglePhaseFlow,
    Transfer,
    TwoPhaseFlow,
    mean_density,
)
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import power

NATURAL_CONVECTION = 250.0  # W/m²K, Palen's allowance for organic liquids
MOST_BUNDLE_FACTOR = 3.0  # the largest that has been measured


@inlined
def _heads_in_a_row(reynolds: float, channel: Channel) -> float:
    """Jakob's friction of a staggered bank."""
    gap = 0.118 / power(channel.pitch_ratio - 1.0, 1.08)
    return 4.0 * (0.25 + gap) * power(reynolds, -0.16)


@correlation(
    "single_phase",
    "bundle",
    source="Zukauskas 1972, with Jakob's friction",
    ranges={"reynolds": (1000, 2e5)},
    viscosity_exponent=0.25,
)
@inlined
def zukauskas(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """A deep triangular bank: Nu = 0.35 (2/√3)^0.2 Re^0.6 Pr^0.36 (μ/μw)^0.25.

    Source: Zukauskas 1972, with the friction of Jakob 1938.
    Units: Nu, and the velocity heads lost in a row; both without unit.
    Range: Re 1000 to 200000.
    """
    nusselt = 0.3602 * power(flow.reynolds, 0.6) * power(flow.prandtl, 0.36)
    wall = power(flow.viscosity_ratio, 0.25)
    return Transfer(nusselt * wall, _heads_in_a_row(flow.reynolds, channel))


@inlined
def mostinski(reduced_pressure: float, critical_pressure: float, heat_flux: float) -> float:
    """Nucleate boiling on one tube: h = 0.00417 pc^0.69 q^0.7 F(pr), with pc in kPa."""
    factor = (
        1.8 * power(reduced_pressure, 0.17)
        + 4.0 * power(reduced_pressure, 1.2)
        + 10.0 * power(reduced_pressure, 10.0)
    )
    return 0.00417 * power(1e-3 * critical_pressure, 0.69) * power(heat_flux, 0.7) * factor


@correlation(
    "boiling",
    "bundle",
    source="Palen 1983, with Mostinski's nucleate boiling",
    ranges={"reduced_pressure": (0.001, 0.9)},
)
@inlined
def palen(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Pool boiling in a bundle: h = Fb h_nb + 250, with Mostinski's h_nb.

    Source: Palen 1983, in the Heat Exchanger Design Handbook.
    Units: W/m²K.
    Range: p/pc 0.001 to 0.9.
    """
    nucleate = mostinski(flow.reduced_pressure, flow.critical_pressure, flow.heat_flux)
    return channel.bundle_factor * nucleate + NATURAL_CONVECTION


@kernel
def bundle_factor(bundle_diameter: float, tube_diameter: float, cell_area: float) -> float:
    """Taborek's Fb: the vapour of the lower tubes stirs the liquid around the upper ones."""
    rows = 0.785 * bundle_diameter * tube_diameter / cell_area
    return min(1.0 + 0.1 * math.pow(max(rows - 1.0, 0.0), 0.75), MOST_BUNDLE_FACTOR)


@kernel
def critical_heat_flux(reduced_pressure: float, critical_pressure: float, openness: float) -> float:
    """In W/m², by Mostinski and Palen. `openness` is the bundle's envelope over its tubes' area."""
    shape = math.pow(reduced_pressure, 0.35) * math.pow(1.0 - reduced_pressure, 0.9)
    return 0.367 * critical_pressure * shape * min(3.1 * openness, 1.0)


@correlation(
    "condensing",
    "bundle",
    source="Nusselt 1916, with Kern's factor for rows; no vapour shear",
    ranges={"reduced_pressure": (0.001, 0.9)},
)
@inlined
def nusselt_kern(flow: TwoPhaseFlow, channel: Channel) -> float:
    """A film on level tubes: h = 0.729 (g ρl (ρl - ρv) k³ Δh / (μ ΔT D))^¼ N^(-1/6).

    The vapour's shear, which would raise it, is left out.

    Source: Nusselt 1916, with Kern's factor for N tubes above each other.
    Units: W/m²K.
    Range: p/pc 0.001 to 0.9.
    """
    weight = GRAVITY * flow.liquid_density * (flow.liquid_density - flow.vapour_density)
    drag = flow.liquid_viscosity * flow.wall_difference * channel.diameter
    one_tube = 0.729 * power(weight * flow.liquid_conductivity**3 * flow.latent_heat / drag, 0.25)
    return one_tube * power(channel.drip_rows, -1.0 / 6.0)


@correlation(
    "two_phase_friction",
    "bundle",
    source="Jakob 1938, with the phases mixed",
    ranges={"mass_flux": (0.5, 500)},
)
@inlined
def homogeneous(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Both phases cross the rows as one fluid, with McAdams's mean viscosity.

    Source: Jakob 1938, for one phase.
    Units: Pa/m.
    Range: mass flux 0.5 to 500 kg/m2s.
    """
    fluidity = flow.quality / flow.vapour_viscosity + (1.0 - flow.quality) / flow.liquid_viscosity
    heads = _heads_in_a_row(channel.mass_flux * channel.diameter * fluidity, channel)
    return heads * channel.mass_flux**2 / (2.0 * mean_density(flow) * channel.diameter)
