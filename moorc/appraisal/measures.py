"""Measures of cash flows. Each row is one design; column 0 is today, column n the end of year n."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def discount_factors(rate: float, years: int) -> Floats:
    return np.asarray((1.0 + rate) ** -np.arange(years + 1.0))


def payback(flows: Floats) -> Floats:
    """When cumulative cash first reaches zero, interpolated within the year; NaN if never."""
    cumulative = flows.cumsum(axis=1)
    rows, year = np.arange(len(flows)), (cumulative >= 0).argmax(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        years = np.where(year > 0, year - cumulative[rows, year] / flows[rows, year], 0.0)
    return np.where(cumulative[rows, year] >= 0, years, np.nan)


def internal_rate(flows: Floats) -> Floats:
    """The rate at which NPV is zero, for flows that change sign once; else NaN."""

    def value(factor: Floats) -> Floats:
        total = np.zeros(len(flows))
        for flow in flows.T[::-1]:
            total = total * factor + flow
        return total

    low, high = np.full(len(flows), -7.0), np.full(len(flows), 7.0)  # ln(1 + rate)
    exists = (value(np.exp(-low)) > 0) & (value(np.exp(-high)) < 0)
    for _ in range(56):
        middle = (low + high) / 2
        gains = value(np.exp(-middle)) > 0
        low, high = np.where(gains, middle, low), np.where(gains, high, middle)
    return np.where(exists, np.expm1(low), np.nan)
