"""What designs are worth in their study's own scenario, for a search that aims at money."""

import functools
from typing import Any

import numpy as np

from moorc.appraisal.cash_flows import CashFlows
from moorc.appraisal.draws import USUAL_SAMPLES, NpvDraws, Prospect, Sample, shares_by_chance
from moorc.appraisal.emissions import CHARGE_CO2, FLUID_CO2, NET_CO2
from moorc.appraisal.figures import (
    AGES,
    CHARGE,
    INVESTMENT,
    SPACED_AGES,
    ColumnReader,
    Output,
    as_figures,
)
from moorc.appraisal.investment_band import Band
from moorc.appraisal.measures import internal_rate, payback
from moorc.appraisal.valuation import Valuation
from moorc.kernels.records import Floats
from moorc.study.schema.result_names import NEVER_PAID_BACK
from moorc.study.schema.settings import Settings


def rated_ages(settings: Settings) -> tuple[int, ...]:
    if "decline" not in settings.parts:
        return ()
    return SPACED_AGES if settings.year else AGES


def output_of(settings: Settings) -> Output:
    """Return the plant's `Output`, with only the ages that it lives to see, since each is to be rated."""
    scenario, ages = settings.scenario, list[int]()
    may_live_longer = "lifetime_years" in (scenario.uncertainty or {})
    for age in rated_ages(settings):
        ages.append(age)
        if age + 1 >= scenario.lifetime_years and not may_live_longer:
            break
    return Output(bool(settings.year), tuple(ages))


class Worth:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._output = settings, output_of(settings)
        self._cash = cash = CashFlows([settings.scenario], self._output)
        # Of each figure of a design, over its life; money and energy are discounted.
        self._emissions = {name: each[0] for name, each in cash.emissions.items()}
        self._npv, self._costs, self._energy = (
            cash.present(part)[0] for part in (cash.net, cash.costs, cash.energy)
        )

    def npv(self, column: ColumnReader) -> Any:
        return _weighted(self._npv, as_figures(column, self._output))

    def lcoe(self, column: ColumnReader) -> Any:
        figures = as_figures(column, self._output)
        return _weighted(self._costs, figures) / _weighted(self._energy, figures)

    def payback(self, column: ColumnReader) -> Floats:
        """Where it never comes, it grows with what stays unpaid, so that a search has a slope to follow."""
        flows, is_known = self._flows(column)
        unpaid = -flows.sum(axis=1) / np.maximum(-flows.clip(max=0).sum(axis=1), 1.0)
        years = payback(flows)
        years = np.where(np.isnan(years), NEVER_PAID_BACK * (1 + unpaid.clip(min=0)), years)
        return np.where(is_known, years, np.nan)

    def irr(self, column: ColumnReader) -> Floats:
        flows, is_known = self._flows(column)
        rates = internal_rate(flows, self._cash.keys["discount_rate"][0, 0])
        return np.where(is_known, np.nan_to_num(rates, nan=-1.0), np.nan)

    def _flows(self, column: ColumnReader) -> tuple[Floats, Any]:
        """Return the cash flows by date, and which designs have all the figures for them."""
        figures = np.column_stack(as_figures(column, self._output))
        is_known = np.asarray(np.isfinite(figures).all(axis=1))
        return Valuation(np.where(is_known[:, None], figures, 1.0), self._cash, 0).by_date, is_known

    def fluid_co2(self, column: ColumnReader) -> Any:
        """It needs no other figure, and so no year to be rated."""
        return self._emissions[FLUID_CO2][CHARGE] * column(CHARGE_CO2, 0.0)

    def net_co2_avoided(self, column: ColumnReader) -> Any:
        return _weighted(self._emissions[NET_CO2], as_figures(column, self._output))

    @functools.cached_property
    def _draws(self) -> NpvDraws:
        scenario = self._settings.scenario
        return NpvDraws(scenario, self._output, Sample.at_random(scenario, USUAL_SAMPLES, seed=1))

    def npv_p10(self, column: ColumnReader) -> Floats:
        """Return the tenth percentile of each design's NPV, as `simulate` finds it."""
        figures, parts = np.column_stack(as_figures(column, self._output)), self._settings.parts
        shares = shares_by_chance(column) if "uncertainty" in parts else None
        ends = None
        if "market_prices" in parts:
            ends = np.column_stack([column(f"investment_{end}", 0.0) for end in ("low", "high")])
        found = np.full(len(figures), np.nan)
        for row in np.flatnonzero(np.isfinite(figures).all(axis=1) & (figures[:, INVESTMENT] > 0)):
            band = None if ends is None else Band(*ends[row] / figures[row, INVESTMENT])
            design = Prospect(figures[row], band, None if shares is None else shares[row])
            found[row] = np.percentile(self._draws.of(design), 10)
        return found


def _weighted(weights: Floats, figures: list[Floats]) -> Any:
    """Added in one order, so that a value does not depend on the batch that it came in."""
    return sum(weight * figure for weight, figure in zip(weights, figures, strict=True))
