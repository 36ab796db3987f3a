"""How far a design's real investment may lie from its estimate."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from moorc.appraisal.measures import Floats
from moorc.errors import InputError

BAND_COLUMNS = ("investment_low", "investment_high")
# The nominal class of a study estimate, for designs without a band. It is not a measured accuracy.
NOMINAL_CLASS = (0.75, 1.0, 1.4)
P90 = 1.2815515655446004  # in standard deviations of a normal distribution
_ROUNDING = 1e-6


class Band(NamedTuple):
    """The 10th and the 90th percentile of the real investment, as shares of the estimate."""

    low: float
    high: float

    def factors(self, normal_draws: Floats) -> Floats:
        """Lognormal on either side of the estimate, which is the median."""
        ends = np.where(normal_draws < 0, self.low, self.high)
        return np.asarray(ends ** (abs(normal_draws) / P90))


def bands_of(designs: pd.DataFrame, investments: Floats) -> list[Band | None]:
    """Return each design's band of investment, as factors on its estimate.

    It is None for a design that has neither column. An end that is missing counts as the estimate.
    """
    cells = designs.reindex(columns=list(BAND_COLUMNS))
    ends = cells.apply(pd.to_numeric, errors="coerce").to_numpy(float) / investments[:, None]
    is_given = cells.notna().to_numpy()
    low, high = np.where(is_given, ends, 1.0).T
    is_sound = (low > 0) & (low <= 1 + _ROUNDING) & (high >= 1 - _ROUNDING) & np.isfinite(high)
    for row in np.flatnonzero(~is_sound)[:1]:
        raise InputError(
            f"Design {row + 1} has an investment that is not between investment_low and "
            "investment_high. Give those as sums, or drop them if they are out of date."
        )
    return [
        Band(*pair) if has_band else None
        for *pair, has_band in zip(low, high, is_given.any(axis=1), strict=True)
    ]
