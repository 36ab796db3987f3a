"""Correlations for flow across banks of tubes."""

import math

import numpy as np

from moorc.correlations.declaration import correlation
from moorc.correlations.flow import Channel, SinglePhaseFlow, Transfer
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import clip, exp, log, power

_SERIES_SCALES = np.array([1.0 / ((order + 2) * (order + 1)) for order in range(60)])


@correlation("single_phase", "shell", source="Kern 1950", ranges={"reynolds": (2000, 1e6)})
@inlined
def kern(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """A baffled shell: Nu = 0.36 Re^0.55 Pr^(1/3) (μ/μw)^0.14, f = exp(0.576 - 0.19 ln Re).

    Source: Kern 1950.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: Re 2000 to 1e+06.
    """
    wall = power(flow.viscosity_ratio, 0.14)
    nusselt = 0.36 * power(flow.reynolds, 0.55) * power(flow.prandtl, 1.0 / 3.0) * wall
    return Transfer(nusselt, exp(0.576 - 0.19 * log(flow.reynolds)) / wall)


@correlation(
    "single_phase",
    "fins",
    source="Briggs and Young 1963, with ESDU 86022's friction",
    ranges={"reynolds": (1000, 18000)},
    viscosity_exponent=0.0,
)
@inlined
def briggs_young(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """High fins: Nu = 0.134 Re^0.681 Pr^(1/3) (gap/height)^0.2 (gap/thickness)^0.1134.

    Friction is ESDU's, in velocity heads for each row of a triangular bank.

    Source: Briggs and Young 1963.
    Units: Nu and Darcy's friction factor, both without unit.
    Range: Re 1000 to 18000.
    """
    nusselt = (
        0.134
        * power(flow.reynolds, 0.681)
        * power(flow.prandtl, 1.0 / 3.0)
        * power(channel.fin_gap / channel.fin_height, 0.2)
        * power(channel.fin_gap / channel.fin_thickness, 0.1134)
    )
    friction = (
        4.567
        * power(flow.reynolds, -0.242)
        * power(channel.enlargement, 0.504)
        * power(channel.pitch_ratio, -0.376)
        * power(channel.pitch_ratio * math.sqrt(0.75), -0.546)
    )
    return Transfer(nusselt, friction)


@kernel
def fin_efficiency(coefficient: float, channel: Channel) -> float:
    """Of a round fin with an insulated tip: the Bessel solution, as a series about the tip.

    Source: Gardner 1945.
    Units: the coefficient in W/m²K; the efficiency has none.
    Range: any fin of even thickness.
    """
    root, tip = 0.5 * channel.diameter, 0.5 * channel.diameter + channel.fin_height
    modulus = 2.0 * coefficient * tip**2 / (channel.fin_conductivity * channel.fin_thickness)
    depth = channel.fin_height / tip
    before, current, following = 0.0, 1.0, 0.0
    value, slope, term_power = 1.0, 0.0, depth
    for order in range(len(_SERIES_SCALES)):
        scale = _SERIES_SCALES[order]
        term = (order + 1) ** 2 * scale * following + modulus * scale * (current - before)
        before, current, following = current, following, term
        slope += (order + 2) * term * term_power
        term_power *= depth
        value += term * term_power
        if order > 6 and abs(term) * term_power < 1e-7 * value:
            break
    return clip(2.0 * root * tip * slope / (modulus * (tip**2 - root**2) * value), 0.0, 1.0)


@kernel
def crossflow_factor(
    change: float, outer_change: float, outlet_difference: float, passes: float
) -> float:
    """Mean temperature difference over that of counterflow, for rows crossed one after another.

    The changes are those of the fluid in the tubes and of the fluid outside; the difference is
    that at the tubes' outlet. The result is 0 if so few passes cannot reach these temperatures.

    Source: the effectiveness of one cross-flow pass (Kays and London), for passes in series.
    Units: K; the factor has none.
    Range: constant heat capacities.
    """
    if min(change, outer_change) < 1e-3:
        return 1.0
    ratio = outer_change / change
    ratio = ratio if abs(ratio - 1.0) > 1e-5 else 1.0 + 1e-5
    growth = 1.0 + (1.0 - ratio) * change / outlet_difference
    if growth <= 0.0:
        return 0.0
    in_a_pass = math.pow(growth, 1.0 / passes)
    reachable = 1.0 + ratio * math.log((1.0 - ratio) / (in_a_pass - ratio))
    if reachable <= 0.0:
        return 0.0
    return math.log(growth) / (1.0 - ratio) / (-passes * math.log(reachable) / ratio)
