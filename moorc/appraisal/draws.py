"""Random draws of a scenario's keys, of a design's price and of its source; and the NPVs at them."""

import zlib
from collections.abc import Iterable, Iterator
from statistics import NormalDist
from typing import Any, NamedTuple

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
from moorc.appraisal.financing import Financing
from moorc.appraisal.investment_band import NOMINAL_CLASS, Band
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import Scenario, bounds
from moorc.appraisal.scenario_values import Distribution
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


def quantiles(key: str, distribution: Distribution, chances: Floats) -> Floats:
    """Return the values below which these shares of the draws lie."""
    from scipy import stats

    ends = distribution.landmarks
    if distribution.normal:
        values = distribution.normal[0] + distribution.normal[1] * stats.norm.ppf(chances)
    elif distribution.lognormal:
        values = distribution.lognormal[0] * np.exp(
            distribution.lognormal[1] * stats.norm.ppf(chances)
        )
    elif distribution.triangular and (span := ends[-1] - ends[0]):
        values = stats.triang.ppf(chances, (ends[1] - ends[0]) / span, ends[0], span)
    else:
        values = ends[0] + (ends[-1] - ends[0]) * chances
    return np.asarray(values.clip(*bounds(key)))


def _cash_flows(
    scenario: Scenario, output: Output, varied: dict[str, Floats]
) -> Iterator[tuple[slice, CashFlows]]:
    for start in counted(range(0, len(next(iter(varied.values()))), _AT_ONCE), "Draws"):
        rows = slice(start, start + _AT_ONCE)
        yield rows, CashFlows([scenario], output, {key: each[rows] for key, each in varied.items()})


def worth(scenario: Scenario, output: Output, varied: dict[str, Floats]) -> Floats:
    """Return what one unit of each figure adds to the NPV, as [variation, figure]."""
    return np.concatenate([cash.worth for _, cash in _cash_flows(scenario, output, varied)])


class EquityOutcomes(NamedTuple):
    npv: Floats
    least_cover: Floats


def equity_outcomes(
    scenario: Scenario, output: Output, design: Prospect, varied: dict[str, Floats], figures: Floats
) -> EquityOutcomes:
    """`figures` are the design's in each variation.

    A sculpted debt keeps the schedule of the scenario as it is stated: a lender cannot know the draw.
    """
    stated = CashFlows([scenario], output)
    expected, found = stated.in_each_year(design.figures[None], 0)(stated.available), []
    for rows, cash in _cash_flows(scenario, output, varied):
        yearly, count = cash.in_each_year(figures[rows], slice(None)), len(cash.years)
        planned = np.pad(expected, ((0, 0), (0, count)))[:, :count]
        loan = Financing(cash, slice(None), yearly(cash.net), yearly(cash.available), planned)
        found.append((loan.equity_npv, loan.least_cover))
    return EquityOutcomes(*map(np.concatenate, zip(*found, strict=True)))


def with_shares(figures: Floats, shares: Iterable[Floats]) -> Floats:
    """Return a design's figures as [variation, figure], with each kind of share of its stated source."""
    kinds = np.array([FOLLOWING.get(place % FIGURES, "") for place in range(len(figures))])
    factors: Any = 1.0
    for kind, own in zip(SHARE_KINDS, shares, strict=True):
        factors = np.where(kinds == kind, own[:, None], factors)
    return np.asarray(figures * factors)


class Sample(NamedTuple):
    """Values of a scenario's uncertain keys; and standard normal ones for a design's own price and source."""

    varied: dict[str, Floats]
    of_prices: Floats
    of_sources: Floats

    @classmethod
    def at_random(cls, scenario: Scenario, count: int, seed: int) -> "Sample":
        varied = {
            key: draws(key, each, count, seed) for key, each in distributions(scenario).items()
        }
        return cls(varied, *(_stream(key, seed).standard_normal(count) for key in (FACTOR, SOURCE)))


class NpvDraws:
    """Every design meets the same draws."""

    def __init__(self, scenario: Scenario, output: Output, sample: Sample) -> None:
        self._scenario, self._output, self._sample = scenario, output, sample
        # The factor only scales the investment, so it needs no cash flows of its own.
        others = {key: each for key, each in sample.varied.items() if key != FACTOR}
        at_cost = scenario.model_copy(update={FACTOR: 1.0})
        self._worth = worth(at_cost, output, others or {FACTOR: np.ones(1)})

    def _factors(self, design: Prospect) -> Floats:
        if band := band_in(self._scenario, design.band):
            return self._scenario.investment_factor * band.factors(self._sample.of_prices)
        return self._sample.varied[FACTOR]

    def _figures(self, design: Prospect) -> Floats:
        if design.shares is None:
            return design.figures[None]
        drawn = (np.interp(self._sample.of_sources, _DEVIATIONS, each) for each in design.shares)
        return with_shares(design.figures, drawn)

    def of(self, design: Prospect) -> Floats:
        further = design.figures[INVESTMENT] * (self._factors(design) - 1)
        as_estimated = np.einsum("...f,...f->...", self._worth, self._figures(design))
        return np.asarray(as_estimated + self._worth[:, INVESTMENT] * further)

    def of_the_equity(self, design: Prospect) -> EquityOutcomes:
        varied = self._sample.varied | {FACTOR: self._factors(design)}
        figures = np.broadcast_to(self._figures(design), (len(varied[FACTOR]), len(design.figures)))
        return equity_outcomes(self._scenario, self._output, design, varied, figures)
