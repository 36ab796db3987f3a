"""Quotes that say nothing of the size that was quoted, made fit for a search.

As one price for every design, they would give the search any area for nothing. So they are taken for the
design that is best at moorc's own prices, and scaled from that.
"""

import dataclasses
import logging
from collections.abc import Iterator
from typing import Any

import pandas as pd

from moorc.appraisal.appraise import npv_of
from moorc.appraisal.ranking import by_npv
from moorc.errors import InputError, MoorcError, PluginError
from moorc.files.faults import Fault, refusal
from moorc.plant.market import MarketEstimate, without_module_quote
from moorc.plant.model import Model
from moorc.study.expansion import Case
from moorc.study.open_hardware import with_kinds
from moorc.study.schema.settings import Settings
from moorc.study.study import Study

logger = logging.getLogger(__name__)

_DIGITS = 4  # fewer than those in which processors differ
_ESTIMATE = "cost.quoted_module_estimate"


def with_scaled_quotes(study: Study) -> Study:
    """Return the study with a size for each quote that lacks one, from the best design at moorc's own prices.

    Of a sweep, the first point counts.
    """
    cases = study.internal.cases
    keys = dict.fromkeys(key for case in cases for key in _lacking_sizes(case.settings))
    if not keys:
        return study
    if cases[0].site:
        mend = "is missing. Give the size that was quoted, so that each site's price can follow it."
        raise refusal(study.internal.origin, [Fault(key, mend) for key in keys])
    first = [case for case in cases if case.point == cases[0].point]
    fronts = {
        case.name: (case, front)
        for case in map(_at_own_prices, first)
        if (front := _rough_front(case)) is not None
    }
    if not fronts:
        return study  # whose own search will say why
    every = pd.concat(
        [front.assign(case=name) for name, (_, front) in fronts.items()], ignore_index=True
    )
    ranked, sizes = by_npv(every.copy().assign(npv=npv_of(every, study.scenario))), {}
    for key in keys:
        among = ranked if key == _ESTIMATE else ranked[_areas(key, ranked) > 0]
        if among.empty:
            raise InputError(
                f"{study.internal.origin}: {key} is missing, and the best designs have no such "
                "exchanger to take it from. Give the area that was quoted."
            )
        best = among.iloc[0]
        sizes[key] = _size(key, fronts[best["case"]][0], among)
        logger.info(
            "The quote is scaled from the best design at moorc's own prices, of %s and %.0f kW: %s = %s.",
            *(best["fluid"], best["net_power_kW"], key, sizes[key]),
        )
    return study.changed(sizes)


def _lacking_sizes(settings: Settings) -> Iterator[str]:
    cost = settings.cost
    if settings.is_searched:
        if cost.module_quote and not cost.quoted_module_estimate:
            yield _ESTIMATE
        yield from (f"cost.{name}.quote_size" for name in _lump_sums(settings))


def _lump_sums(settings: Settings) -> list[str]:
    """The exchangers that have one."""
    return [
        name
        for name in dict.fromkeys(map(settings.table_of, settings.exchangers))
        if (each := getattr(settings.cost, name)) and each.is_lump_sum
    ]


def _at_own_prices(case: Case) -> Case:
    optimise = case.settings.optimise.model_copy(
        update={"candidates": False, "generations": None, "polish": True}
    )
    settings = without_module_quote(case.settings, **dict.fromkeys(_lump_sums(case.settings)))
    return dataclasses.replace(case, settings=settings.model_copy(update={"optimise": optimise}))


def _rough_front(case: Case) -> pd.DataFrame | None:
    from moorc.optimise.search import Search  # pymoo is slow to import, and few studies get here

    try:
        search = Search(case)
        search.advance(stage=1)
    except PluginError:
        raise
    except MoorcError:
        return None
    return search.rough_designs().front if len(search.objectives()) else None


def _areas(key: str, designs: pd.DataFrame) -> pd.Series:
    return designs.reindex(columns=[f"{key.split('.')[1]}_area_m2"]).iloc[:, 0]


def _size(key: str, case: Case, designs: pd.DataFrame) -> float | str:
    """Return the first design's area, or its module's price, as a study writes that key."""
    if key != _ESTIMATE:
        return f"{float(f'{_areas(key, designs).iloc[0]:.{_DIGITS}g}'):g} m^2"
    design: Any = designs.iloc[0]
    kinds = {position: design[f"{position}_kind"] for position in case.open_hardware.kinds}
    model = Model(with_kinds(case, kinds) or case)
    assert isinstance(model.estimate, MarketEstimate)
    price = model.estimate.module_price(model.evaluate(model.points_of(design)).prices)[0]
    return float(f"{price:.{_DIGITS}g}")
