"""Correlations for the inside of tubes. They are given SI units (see `flow`)."""

import math

from moorc.correlations.declaration import correlation
from moorc.correlations.flow import (
    GRAVITY,
    Channel,
    SinglePhaseFlow,
    Transfer,
    TwoPhaseFlow,
    boiling_number,
    density_ratio,
    liquid_only_reynolds,
)
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import clip, log, log10, power

# Gorenflo's h0 in W/m²K, at 0.1 pc and 20 kW/m².
GORENFLO_REFERENCES = {
    "Propane": 4000,
    "n-Butane": 3600,
    "n-Pentane": 3400,
    "Isopentane": 2500,
    "n-Hexane": 3300,
    "n-Heptane": 3200,
    "Methane": 7000,
    "Ethane": 4500,
    "Benzene": 2900,
    "Toluene": 2800,
    "Methanol": 5400,
    "Ethanol": 4400,
    "Acetone": 3300,
    "R11": 2800,
    "R12": 4000,
    "R13": 3900,
    "R14": 4750,
    "R22": 3900,
    "R23": 4400,
    "R40": 4400,
    "R113": 2650,
    "R114": 3800,
    "R115": 3200,
    "R134a": 4500,
    "R227ea": 3800,
    "RC318": 4200,
    "Ammonia": 7000,
    "CarbonDioxide": 5100,
    "SulfurHexafluoride": 3700,
}
_LAMINAR, _TURBULENT = 2300.0, 4000.0  # Reynolds numbers
_LAMINAR_NUSSELT = 3.66
_LAST_REGIME_CHANGE = 0.9  # quality
# A study may give just the mass flux at which a formula changes. It comes back from the number of
# tubes with a rounding error, which must not decide the formula.
_ROUNDING = 1e-9  # kg/m²s
_NEARLY_ANNULAR, _ALWAYS_ANNULAR = 450.0, 500.0  # kg/m²s


@correlation(
    "supercritical",
    "any",
    source="Petukhov, Krasnoshchekov and Protopopov 1961; a fit for smooth tubes",
    ranges={"reynolds": (2e4, 8.6e5)},
)
@inlined
def petukhov(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = Nu0 (μb/μw)^0.11 (kb/kw)^-0.33 (mean cp/cp,b)^0.35, at supercritical pressure.

    Source: Petukhov, Krasnoshchekov and Protopopov 1961.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: Re 20000 to 860000.
    """
    # The friction formula has a pole at Re 8.
    friction = 1.0 / (1.82 * log10(max(flow.reynolds, 100.0)) - 1.64) ** 2
    sublayer = 12.7 * math.sqrt(friction / 8.0) * (power(flow.prandtl, 2.0 / 3.0) - 1.0)
    nusselt = (
        friction
        / 8.0
        * flow.reynolds
        * flow.prandtl
        / max(1.07 + sublayer, 0.1)
        * power(flow.viscosity_ratio, 0.11)
        * power(flow.conductivity_ratio, -0.33)
        * power(flow.heat_capacity_ratio, 0.35)
    )
    return Transfer(nusselt, friction)


@inlined
def _smooth_friction(reynolds: float) -> float:
    return 1.0 / (0.79 * log(reynolds) - 1.64) ** 2


@correlation(
    "single_phase",
    "tube",
    source="Gnielinski 1976; laminar below Re 2300, and a straight line from there to 4000",
    ranges={"reynolds": (2300, 5e6), "prandtl": (0.5, 2000)},
    viscosity_exponent=0.0,
)
@inlined
def gnielinski(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = (f/8)(Re - 1000) Pr / (1 + 12.7 √(f/8) (Pr^(2/3) - 1)); laminar, 3.66.

    Between Re 2300 and 4000 the two are joined by a straight line, as Gnielinski advised in 2013.

    Source: Gnielinski 1976.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: Re 2300 to 5e+06; Pr 0.5 to 2000.
    """
    reynolds = max(flow.reynolds, _TURBULENT)
    friction = _smooth_friction(reynolds)
    sublayer = 12.7 * math.sqrt(friction / 8.0) * (power(flow.prandtl, 2.0 / 3.0) - 1.0)
    nusselt = friction / 8.0 * (reynolds - 1000.0) * flow.prandtl / (1.0 + sublayer)
    return Transfer(
        _bridged(flow.reynolds, _LAMINAR_NUSSELT, nusselt), friction_factor(flow.reynolds)
    )


@inlined
def _bridged(reynolds: float, laminar: float, turbulent: float) -> float:
    share = clip((reynolds - _LAMINAR) / (_TURBULENT - _LAMINAR), 0.0, 1.0)
    return laminar + share * (turbulent - laminar)


@inlined
def friction_factor(reynolds: float) -> float:
    """Darcy's, of a smooth tube."""
    return _bridged(
        reynolds, 64.0 / min(reynolds, _LAMINAR), _smooth_friction(max(reynolds, _TURBULENT))
    )


@correlation(
    "single_phase",
    "tube",
    source="Dittus and Boelter 1930",
    ranges={"reynolds": (1e4, math.inf), "prandtl": (0.6, 160)},
    viscosity_exponent=0.0,
)
@inlined
def dittus_boelter(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = 0.023 Re^0.8 Pr^n; n is 0.4 for a heated fluid and 0.3 for a cooled one.

    Source: Dittus and Boelter 1930.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: Re 10000 and above; Pr 0.6 to 160.
    """
    nusselt = 0.023 * power(flow.reynolds, 0.8) * power(flow.prandtl, 0.4 if flow.heated else 0.3)
    return Transfer(max(nusselt, _LAMINAR_NUSSELT), friction_factor(flow.reynolds))


@inlined
def _liquid_coefficient(flow: TwoPhaseFlow, channel: Channel, share: float) -> float:
    """Dittus and Boelter's, for a share of the flow as liquid alone."""
    reynolds = share * liquid_only_reynolds(flow, channel)
    nusselt = 0.023 * power(reynolds, 0.8) * power(flow.liquid_prandtl, 0.4)
    return nusselt * flow.liquid_conductivity / channel.diameter


@inlined
def _froude_number(flow: TwoPhaseFlow, channel: Channel) -> float:
    return (channel.mass_flux / flow.liquid_density) ** 2 / (GRAVITY * channel.diameter)


@inlined
def _martinelli_parameter(flow: TwoPhaseFlow, quality: float) -> float:
    viscosities = power(flow.liquid_viscosity / flow.vapour_viscosity, 0.1)
    return power((1.0 - quality) / quality, 0.9) * viscosities / math.sqrt(density_ratio(flow))


@kernel
def gungor_winterton_switch(flow: TwoPhaseFlow, channel: Channel) -> float:
    """It has no jump, but falls to zero at the dew point, which needs a segment of its own."""
    return 0.8


@correlation(
    "boiling",
    "tube",
    source="Gungor and Winterton 1987; dry-out is not modelled",
    ranges={"mass_flux": (12, 8200), "reduced_pressure": (0.002, 0.9)},
    switch=gungor_winterton_switch,
)
@inlined
def gungor_winterton(flow: TwoPhaseFlow, channel: Channel) -> float:
    """h = h_l (1 + 3000 Bo^0.86 + 1.12 (x/(1-x))^0.75 (ρl/ρv)^0.41), in a horizontal tube.

    Source: Gungor and Winterton 1987.
    Units: W/m²K.
    Range: mass flux 12 to 8200 kg/m2s; p/pc 0.002 to 0.9. It holds before dry-out.
    """
    nucleate = 1.0 + 3000.0 * power(boiling_number(flow, channel.mass_flux), 0.86)
    convective = (
        1.12 * power(flow.quality / (1.0 - flow.quality), 0.75) * power(density_ratio(flow), 0.41)
    )
    froude = _froude_number(flow, channel)
    if froude < 0.05:  # stratified: the top of the tube is dry
        nucleate *= power(froude, 0.1 - 2.0 * froude)
        convective *= math.sqrt(froude)
    return _liquid_coefficient(flow, channel, 1.0 - flow.quality) * (nucleate + convective)


@inlined
def cooper_nucleate(reduced_pressure: float, molar_mass: float, heat_flux: float) -> float:
    """h = 55 pr^0.12 (-log10 pr)^-0.55 M^-0.5 q^0.67, for a roughness of 1 µm."""
    pressure = power(reduced_pressure, 0.12) * power(-log10(reduced_pressure), -0.55)
    return 55.0 * pressure * power(heat_flux, 0.67) / math.sqrt(1e3 * molar_mass)


@inlined
def gorenflo_nucleate(reduced_pressure: float, reference: float, heat_flux: float) -> float:
    """h = h0 F(pr) (q/20000)^n(pr), for a roughness of 0.4 µm."""
    factor = (
        1.2 * power(reduced_pressure, 0.27)
        + (2.5 + 1.0 / (1.0 - reduced_pressure)) * reduced_pressure
    )
    return reference * factor * power(heat_flux / 20000.0, 0.9 - 0.3 * power(reduced_pressure, 0.3))


@inlined
def _annular(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Dobson and Chato's h = h_l (1 + 2.22 X^-0.89)."""
    enhancement = 1.0 + 2.22 * power(_martinelli_parameter(flow, flow.quality), -0.89)
    return _liquid_coefficient(flow, channel, 1.0 - flow.quality) * enhancement


@inlined
def _with_convection(nucleate: float, flow: TwoPhaseFlow, channel: Channel) -> float:
    """The cube root of the sum of cubes, which follows whichever is the larger."""
    return power(nucleate**3 + _annular(flow, channel) ** 3, 1.0 / 3.0)


@correlation(
    "boiling",
    "tube",
    source="Cooper 1984, with Dobson and Chato's annular convection",
    ranges={"reduced_pressure": (0.001, 0.9)},
)
@inlined
def cooper(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Nucleate boiling, with annular convection.

    Source: Cooper 1984.
    Units: W/m²K.
    Range: p/pc 0.001 to 0.9.
    """
    return _with_convection(
        cooper_nucleate(flow.reduced_pressure, flow.molar_mass, flow.heat_flux), flow, channel
    )


@correlation(
    "boiling",
    "tube",
    source="Gorenflo 1993, with the same convection; not for water",
    ranges={"reduced_pressure": (0.0005, 0.9)},
)
@inlined
def gorenflo(flow: TwoPhaseFlow, channel: Channel) -> float:
    """A fluid without a tabulated h0 takes Cooper's value at the reference state.

    Source: Gorenflo 1993.
    Units: W/m²K.
    Range: p/pc 0.0005 to 0.9.
    """
    reference = channel.boiling_reference
    if reference <= 0.0:
        reference = cooper_nucleate(0.1, flow.molar_mass, 20000.0)
    return _with_convection(
        gorenflo_nucleate(flow.reduced_pressure, reference, flow.heat_flux), flow, channel
    )


@correlation("condensing", "tube", source="Shah 1979", ranges={"reduced_pressure": (0.002, 0.44)})
@inlined
def shah(flow: TwoPhaseFlow, channel: Channel) -> float:
    """h = h_lo ((1-x)^0.8 + 3.8 x^0.76 (1-x)^0.04 / pr^0.38).

    Source: Shah 1979.
    Units: W/m²K.
    Range: p/pc 0.002 to 0.44.
    """
    liquid = 1.0 - flow.quality
    vapour = (
        3.8 * power(flow.quality, 0.76) * power(liquid, 0.04) * power(flow.reduced_pressure, -0.38)
    )
    return _liquid_coefficient(flow, channel, 1.0) * (power(liquid, 0.8) + vapour)


@inlined
def _galileo_number(flow: TwoPhaseFlow, channel: Channel) -> float:
    buoyancy = GRAVITY * flow.liquid_density * (flow.liquid_density - flow.vapour_density)
    return buoyancy * channel.diameter**3 / flow.liquid_viscosity**2


@inlined
def _is_annular(flow: TwoPhaseFlow, channel: Channel, quality: float) -> bool:
    """Whether the flow is annular, by its mass flux or by Soliman's Froude number."""
    reynolds = (1.0 - quality) * liquid_only_reynolds(flow, channel)
    parameter = _martinelli_parameter(flow, quality)
    film = 0.025 * power(reynolds, 1.59) if reynolds <= 1250.0 else 1.26 * power(reynolds, 1.04)
    shear = power((1.0 + 1.09 * power(parameter, 0.039)) / parameter, 1.5)
    is_fast = channel.mass_flux >= _ALWAYS_ANNULAR
    return is_fast or film * shear >= 20.0 * math.sqrt(_galileo_number(flow, channel))


@kernel
def dobson_chato_switch(flow: TwoPhaseFlow, channel: Channel) -> float:
    """The quality at which the flow turns annular."""
    low, high = 1e-3, _LAST_REGIME_CHANGE
    if _is_annular(flow, channel, low) or not _is_annular(flow, channel, high):
        return -1.0
    for _ in range(14):
        middle = 0.5 * (low + high)
        low, high = (low, middle) if _is_annular(flow, channel, middle) else (middle, high)
    return high


@correlation(
    "condensing",
    "tube",
    source="Dobson and Chato 1998",
    ranges={"mass_flux": (25, 800)},
    switch=dobson_chato_switch,
)
@inlined
def dobson_chato(flow: TwoPhaseFlow, channel: Channel) -> float:
    """Annular flow; or wavy flow, with a film above and a pool below.

    Soliman's number falls again in the last drops of liquid, so from a quality of 0.9 on the
    regime is that at 0.9. The paper has annular flow alone from 500 kg/m2s on. A search would sit on
    that jump, so wavy flow gives way to it evenly from 450 on.

    Source: Dobson and Chato 1998.
    Units: W/m²K.
    Range: mass flux 25 to 800 kg/m2s. Its data are of refrigerants in tubes of 3 to 7 mm.
    """
    if _is_annular(flow, channel, min(flow.quality, _LAST_REGIME_CHANGE)):
        return _annular(flow, channel)
    quality, parameter = flow.quality, _martinelli_parameter(flow, flow.quality)
    heat_capacity = flow.liquid_prandtl * flow.liquid_conductivity / flow.liquid_viscosity
    jakob = heat_capacity * flow.wall_difference / flow.latent_heat
    film = (
        0.23
        * power(channel.mass_flux * channel.diameter / flow.vapour_viscosity, 0.12)
        * power(_galileo_number(flow, channel) * flow.liquid_prandtl / jakob, 0.25)
        / (1.0 + 1.11 * power(parameter, 0.58))
    )
    froude = min(_froude_number(flow, channel), 0.7)
    first, second = 4.172 + 5.48 * froude - 1.564 * froude**2, 1.773 - 0.169 * froude
    void = 1.0 / (1.0 + power(density_ratio(flow), -2.0 / 3.0) * (1.0 - quality) / quality)
    pool = (
        math.acos(2.0 * void - 1.0) / math.pi * math.sqrt(1.376 + first * power(parameter, -second))
    )
    pool *= 0.0195 / 0.023 * _liquid_coefficient(flow, channel, 1.0 - quality)
    wavy = film * flow.liquid_conductivity / channel.diameter + pool
    if channel.mass_flux <= _NEARLY_ANNULAR:
        return wavy
    share = (channel.mass_flux - _NEARLY_ANNULAR) / (_ALWAYS_ANNULAR - _NEARLY_ANNULAR)
    return wavy + share * (_annular(flow, channel) - wavy)


@correlation(
    "two_phase_friction",
    "tube",
    source="Chisholm 1973",
    ranges={"equivalent_reynolds": (2000, math.inf)},
)
@inlined
def chisholm(flow: TwoPhaseFlow, channel: Channel) -> float:
    """dp = dp_lo (1 + (Y² - 1)(B (x(1-x))^0.875 + x^1.75)), where Y² = dp_vo/dp_lo.

    Source: Chisholm 1973.
    Units: Pa/m.
    Range: Re_eq 2000 and above. It was made for turbulent flow in smooth tubes.
    """
    flux, quality = channel.mass_flux, flow.quality
    liquid = friction_factor(flux * channel.diameter / flow.liquid_viscosity) / flow.liquid_density
    vapour = friction_factor(flux * channel.diameter / flow.vapour_viscosity) / flow.vapour_density
    ratio = math.sqrt(vapour / liquid)
    if ratio > 28.0:
        factor = 15000.0 / (ratio**2 * math.sqrt(flux))
    elif ratio > 9.5:
        factor = 520.0 / (ratio * math.sqrt(flux)) if flux < 600.0 + _ROUNDING else 21.0 / ratio
    else:
        factor = min(4.8, 2400.0 / flux) if flux < 1900.0 - _ROUNDING else 55.0 / math.sqrt(flux)
    mixing = factor * power(quality * (1.0 - quality), 0.875) + power(quality, 1.75)
    return (liquid + (vapour - liquid) * mixing) * flux**2 / (2.0 * channel.diameter)
