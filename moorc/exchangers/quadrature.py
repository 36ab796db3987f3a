"""The Gauss rule of a segment.

Nodes are spread evenly in the logarithm of the temperature difference. A straight profile with
constant U is then integrated exactly, however tight its pinch, and four nodes do the work of
dozens of log-mean segments.
"""

import math

import numpy as np

from moorc.exchangers.records import NODES, Span
from moorc.fluids.splines import clip
from moorc.jit import kernel

_points, _weights = np.polynomial.legendre.leggauss(NODES)
# Rounded, so that results do not depend on the last bit that LAPACK gives.
POINTS = np.round((_points + 1) / 2, 13)
WEIGHTS = np.round(_weights / 2, 13)
# INTEGRAL[k, i] is what the integrand at node i adds to the coefficient of t^(k+1).
INTEGRAL = np.round(
    np.linalg.inv(np.vander(POINTS, increasing=True)) / np.arange(1, NODES + 1)[:, None], 11
)


@kernel
def set_span(span: Span, start: float, end: float, difference_ratio: float, bend: float) -> None:
    span.start, span.end, span.bend = start, end, bend
    span.spread = difference_ratio - 1.0 if abs(difference_ratio - 1.0) > 1e-6 else 1e-6
    span.growth = math.log(1.0 + span.spread)


@kernel
def place(span: Span, variable: float) -> tuple[float, float]:
    """The position at a value of the Gauss variable, and its derivative."""
    bent = variable * (1.0 + span.bend * (1.0 - variable))
    slope = 1.0 + span.bend * (1.0 - 2.0 * variable)
    grown = math.exp(span.growth * bent)
    scale = (span.end - span.start) / span.spread
    return span.start + scale * (grown - 1.0), scale * span.growth * grown * slope


@kernel
def rise_at(span: Span, position: float) -> float:
    if position <= span.start:
        return float(span.rise[0])
    variable = 1.0
    if position < span.end:
        fraction = (position - span.start) / (span.end - span.start)
        bent = clip(math.log(1.0 + fraction * span.spread) / span.growth, 1e-12, 1.0)
        linear = 1.0 + span.bend
        variable = 2.0 * bent / (linear + math.sqrt(max(linear**2 - 4.0 * span.bend * bent, 0.0)))
    rise = 0.0
    for power in range(NODES, -1, -1):
        rise = rise * variable + span.rise[power]
    return max(rise, 0.0)
