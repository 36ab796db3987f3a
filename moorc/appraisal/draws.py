"""Random draws of a scenario's keys, of a design's price and of its source; and the NPVs at them."""

import zlib
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from moorc.appraisal.cash_flows import CashFlows
from moorc.appraisal.figures import (
    CHANCES,
    FIGURES,
    FOLLOWING,
    INVESTMENT,
    SHARE_KINDS,
    ColumnReader,
    Output,
    share_by_chance,
)
from moorc.appraisal.investment_band import NOMINAL_CLASS, Band
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import Distribution, Scenario, bounds
from moorc.errors import InputError
from moorc.files.progress import counted

FACTOR, SOURCE = "investment_factor", "source"
USUAL_SAMPLES = 10_000
_AT_ONCE = 2000
_DEVIATIONS = [NormalDist().inv_cdf(chance / 100) for chance in CHANCES]


class Prospect(NamedTuple):
    """One design, as the random draws need it: its figures, its band of investment and its source's shares."""

    figures: Floats
    band: Band | None
    shares: Floats | None  # [kind, chance], if its source is uncertain


def shares_by_chance(column: ColumnReader) -> Floats:
    """[design, kind, chance]."""
    columns = [
        [column(share_by_chance(kind, each), 1.0) for each in CHANCES] for kind in SHARE_KINDS
    ]
    return np.moveaxis(np.array(columns), -1, 0)


def distributions(scenario: Scenario) -> dict[str, Distribution]:
    """Return the distribution of each uncertain key, for designs that have no band of investment."""
    uncertainty = scenario.uncertainty or {}
    if scenario.yearly_prices_per_MWh and "electricity_price_per_MWh" in uncertainty:
        raise InputError(
            f'The scenario "{scenario.name}" has yearly prices, so electricity_price_per_MWh cannot vary.'
        )
    low, likeliest, high = (scenario.investment_factor * factor for factor in NOMINAL_CLASS)
    return {FACTOR: Distribution(triangular=(low, likeliest, high))} | uncertainty


def band_in(scenario: Scenario, own: Band | None) -> Band | None:
    """A scenario's distribution of the investment takes the place of a design's band."""
    return None if FACTOR in (scenario.uncertainty or {}) else own


def _stream(key: str, seed: int) -> np.random.Generator:
    """Return a key's own random generator, so that adding a key leaves the others' draws as they were."""
    return np.random.default_rng([seed, zlib.crc32(key.encode())])


def unbounded_draws(key: str, distribution: Distribution, count: int, seed: int) -> Floats:
    random, ends = _stream(key, seed), distribution.landmarks
    if distribution.normal:
        return random.normal(*distribution.normal, count)
    if distribution.lognormal:
        return distribution.lognormal[0] * random.lognormal(0, distribution.lognormal[1], count)
    if distribution.triangular and ends[0] < ends[-1]:
        return random.triangular(*distribution.triangular, count)
    return random.uniform(ends[0], ends[-1], count)


def draws(key: str, distribution: Distribution, count: int, seed: int) -> Floats:
    return np.asarray(unbounded_draws(key, distribution, count, seed).clip(*bounds(key)))


def worth(scenario: Scenario, output: Output, varied: dict[str, Floats]) -> Floats:
    """Return what one unit of each figure adds to the NPV, as [variation, figure]."""
    parts = []
    for start in counted(range(0, len(next(iter(varied.values()))), _AT_ONCE), "Draws"):
        some = {key: values[start : start + _AT_ONCE] for key, values in varied.items()}
        cash = CashFlows([scenario], output, some)
        parts.append(cash.worth)
    return np.concatenate(parts)


def following(kind: str, count: int) -> Floats:
    """Return a mask of `count` figures: 1 for each that follows this kind of share, and else 0."""
    return np.array([FOLLOWING.get(place % FIGURES) == kind for place in range(count)], float)


class NpvDraws:
    """Every design meets the same draws."""

    def __init__(self, scenario: Scenario, output: Output, samples: int, seed: int) -> None:
        self._scenario = scenario
        varied = {
            key: draws(key, each, samples, seed) for key, each in distributions(scenario).items()
        }
        # It only scales the investment, so it needs no cash flows of its own.
        self._factors = varied.pop(FACTOR)
        self._worth = worth(scenario, output, varied | {FACTOR: np.ones(samples if varied else 1)})
        self._of_prices = _stream(FACTOR, seed).standard_normal(samples)
        self._of_sources = _stream(SOURCE, seed).standard_normal(samples)

    def of(self, design: Prospect) -> Floats:
        figures, factors = design.figures, self._factors
        if band := band_in(self._scenario, design.band):
            factors = self._scenario.investment_factor * band.factors(self._of_prices)
        further = figures[INVESTMENT] * (factors - 1)
        npv: Floats = self._worth @ figures + self._worth[:, INVESTMENT] * further
        if design.shares is not None:
            for kind, shares in zip(SHARE_KINDS, design.shares, strict=True):
                drawn = np.interp(self._of_sources, _DEVIATIONS, shares)
                npv = npv + self._worth @ (figures * following(kind, len(figures))) * (drawn - 1)
        return npv
