"""Measures of cash flows. Each row is one design; column 0 is today, column n the end of year n."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Of ln(1 + rate): from −99.8 % to a millionfold a year. So many halvings reach a float's last bit.
_LOWEST, _HIGHEST, _HALVINGS = -6.5, 14.0, 56


def payback(flows: Floats) -> Floats:
    """When cumulative cash first reaches zero, interpolated within the year; NaN if never."""
    cumulative = flows.cumsum(axis=1)
    rows, year = np.arange(len(flows)), (cumulative >= 0).argmax(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        years = np.where(year > 0, year - cumulative[rows, year] / flows[rows, year], 0.0)
    return np.where(cumulative[rows, year] >= 0, years, np.nan)


def internal_rate(flows: Floats) -> Floats:
    """The rate at which NPV is zero: of several, the nearest to 0; NaN if there is none."""
    signs = np.sign(flows)
    # A year without a flow keeps the sign of the one before.
    latest = np.maximum.accumulate(np.where(signs != 0, np.arange(flows.shape[1]), 0), axis=1)
    signs = np.take_along_axis(signs, latest, axis=1)
    changes = (signs[:, 1:] * signs[:, :-1] < 0).sum(axis=1)
    rates = np.full(len(flows), np.nan)
    rates[changes == 1] = _only_rate(flows[changes == 1] * signs[changes == 1, -1:])
    for row in np.flatnonzero(changes > 1):
        factors = np.roots(flows[row, ::-1])
        found = 1 / factors[(factors.imag == 0) & (factors.real > 0)].real - 1
        rates[row] = found[abs(found).argmin()] if found.size else np.nan
    return rates


def _only_rate(flows: Floats) -> Floats:
    """By bisection, for flows that turn from negative to positive once."""

    def value(factor: Floats) -> Floats:
        total = np.zeros(len(flows))
        for flow in flows.T[::-1]:
            total = total * factor + flow
        return total

    low, high = np.full(len(flows), _LOWEST), np.full(len(flows), _HIGHEST)
    exists = (value(np.exp(-low)) > 0) & (value(np.exp(-high)) < 0)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        gains = value(np.exp(-middle)) > 0
        low, high = np.where(gains, middle, low), np.where(gains, high, middle)
    return np.where(exists, np.expm1(low), np.nan)
