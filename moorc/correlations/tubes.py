"""Correlations for the inside of tubes."""

import math

from moorc.correlations.flow import Channel, SinglePhaseFlow, Transfer
from moorc.jit import kernel


@kernel
def petukhov(flow: SinglePhaseFlow, channel: Channel) -> Transfer:
    """Nu = Nu0 (μb/μw)^0.11 (kb/kw)^-0.33 (mean cp/cp,b)^0.35, at supercritical pressure."""
    # The friction formula has a pole at Re 8.
    friction = 1.0 / (1.82 * math.log10(max(flow.reynolds, 100.0)) - 1.64) ** 2
    sublayer = 12.7 * math.sqrt(friction / 8.0) * (math.pow(flow.prandtl, 2.0 / 3.0) - 1.0)
    nusselt = (
        friction
        / 8.0
        * flow.reynolds
        * flow.prandtl
        / max(1.07 + sublayer, 0.1)
        * math.pow(flow.viscosity_ratio, 0.11)
        * math.pow(flow.conductivity_ratio, -0.33)
        * math.pow(flow.heat_capacity_ratio, 0.35)
    )
    return Transfer(nusselt, friction)
