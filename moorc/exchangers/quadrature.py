"""The Gauss rule of a segment.

Nodes are spread evenly in the logarithm of the temperature difference. A straight profile with
constant U is then integrated exactly, however tight its pinch, and four nodes do the work of
dozens of log-mean segments.
"""

import math
from typing import NamedTuple

import numpy as np

from moorc.exchangers.memory import NODES, Span, Spans
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.vectors import clip, exp, log

_points, _weights = np.polynomial.legendre.leggauss(NODES)
# Rounded, so that results do not depend on the last bit that LAPACK gives.
POINTS = np.round((_points + 1) / 2, 13)
WEIGHTS = np.round(_weights / 2, 13)
# INTEGRAL[k, i] is what the integrand at node i adds to the coefficient of t^(k+1).
INTEGRAL = np.round(
    np.linalg.inv(np.vander(POINTS, increasing=True)) / np.arange(1, NODES + 1)[:, None], 11
)
_LEAST_SPREAD = 1e-6  # parallel profiles are taken as nearly so, since `place` divides by it


class SpanValues(NamedTuple):
    """A `Span` as numbers, which a vectorised loop can hold."""

    start: float
    end: float
    growth: float
    spread: float
    bend: float
    rise: tuple[float, ...]


@inlined
def put_span(spans: Spans, lane: int, span: Span) -> None:
    """All but its pressures."""
    spans.start[lane], spans.end[lane], spans.bend[lane] = span.start, span.end, span.bend
    spans.growth[lane], spans.spread[lane] = span.growth, span.spread


@inlined
def span_in(spans: Spans, lane: int) -> SpanValues:
    rise = spans.rise
    return SpanValues(
        spans.start[lane],
        spans.end[lane],
        spans.growth[lane],
        spans.spread[lane],
        spans.bend[lane],
        (rise[0, lane], rise[1, lane], rise[2, lane], rise[3, lane], rise[4, lane]),
    )


@kernel
def set_span(span: Span, start: float, end: float, difference_ratio: float, bend: float) -> None:
    span.start, span.end, span.bend = start, end, bend
    span.spread = (
        difference_ratio - 1.0 if abs(difference_ratio - 1.0) > _LEAST_SPREAD else _LEAST_SPREAD
    )
    span.growth = math.log(1.0 + span.spread)


@inlined
def place(span: Span | SpanValues, variable: float) -> tuple[float, float]:
    """The position at a value of the Gauss variable, and its derivative."""
    bent = variable * (1.0 + span.bend * (1.0 - variable))
    slope = 1.0 + span.bend * (1.0 - 2.0 * variable)
    grown = exp(span.growth * bent)
    scale = (span.end - span.start) / span.spread
    return span.start + scale * (grown - 1.0), scale * span.growth * grown * slope


@inlined
def rise_at(span: Span | SpanValues, position: float) -> float:
    if position <= span.start:
        return float(span.rise[0])
    variable = 1.0
    if position < span.end:
        grown = 1.0 + (position - span.start) * (span.spread / (span.end - span.start))
        variable = clip(log(grown) * (1.0 / span.growth), 1e-12, 1.0)
        if span.bend != 0.0:  # which is 1 or -1
            variable = math.sqrt(variable) if span.bend < 0.0 else 1.0 - math.sqrt(1.0 - variable)
    return rise_by_variable(span, variable)


@inlined
def rise_by_variable(span: Span | SpanValues, variable: float) -> float:
    terms, square = span.rise, variable * variable
    high = terms[2] + variable * terms[3] + square * terms[4]
    return float(max(terms[0] + variable * terms[1] + square * high, 0.0))
