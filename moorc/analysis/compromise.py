"""Designs that are a compromise between several objectives."""

import logging
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import moocore
import numpy as np
import pandas as pd

from moorc.analysis.designs import designs_of
from moorc.appraisal.appraise import appraise, names_of
from moorc.appraisal.conditions import as_list, conditions_of, in_each_condition
from moorc.appraisal.currencies import currency_of
from moorc.appraisal.emissions import EMISSIONS
from moorc.appraisal.figures import YEARLY_ENERGY, Output, power_and_investment
from moorc.appraisal.ranking import check_measure, eligible
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.valuation import MEASURES
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.files.hints import did_you_mean, hint
from moorc.kernels.records import Floats
from moorc.study.schema.result_names import COLUMNS, HIGHER, LOWER

logger = logging.getLogger(__name__)

_TINY = 1e-30
_SENSES = {"lower": LOWER, "min": LOWER, "higher": HIGHER, "max": HIGHER}
_YEARLY_SIC = "investment_per_MWh"


def _knee(scores: Floats, weights: Floats) -> Floats:
    """With equal weights, the least of these lies farthest from the line or plane through the front's ends."""
    return np.asarray(
        (scores - scores.min(axis=0)) / np.ptp(scores, axis=0).clip(min=_TINY) @ weights
    )


def _distances(scores: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return the distances to the ideal and to the worst point, with each objective over its Euclidean norm."""
    scaled = weights * scores / np.linalg.norm(scores, axis=0).clip(min=_TINY)
    return np.linalg.norm(scaled - scaled.min(axis=0), axis=1), np.linalg.norm(
        scaled - scaled.max(axis=0), axis=1
    )


def _topsis(scores: Floats, weights: Floats) -> Floats:
    to_ideal, to_worst = _distances(scores, weights)
    return np.asarray(to_ideal / (to_ideal + to_worst).clip(min=_TINY))


def _linmap(scores: Floats, weights: Floats) -> Floats:
    return _distances(scores, weights)[0]


# Each takes [design, objective], minimised. It chooses the design for which it returns least.
METHODS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "knee": _knee,
    "topsis": _topsis,
    "linmap": _linmap,
}
USUAL_METHODS = ("knee", "topsis")


def compromise(
    designs: pd.DataFrame | Results,
    objectives: Sequence[str] | Mapping[str, str] | None = None,
    weights: Sequence[float] | Mapping[str, float] | None = None,
    method: str | Sequence[str] = USUAL_METHODS,
    *,
    scenario: Scenario | None = None,
) -> pd.DataFrame:
    """Choose among the designs that no other beats in all objectives. Each condition has its own choice.

    Args:
        designs: The results of a run, or a table of designs as `appraise` takes it.
        objectives: Results, with or without their unit, or measures such as "npv". For any other column, give
            a dictionary that says "lower" or "higher" of each. By default they are a run's own; and for a
            table net power, or a year's energy, and the investment for each unit of that.
        weights: One for each objective, as a list or by name. By default they are equal.
        method: "knee", "topsis" or "linmap"; or a list of them.
        scenario: For measures. By default it is a run's own, and a table's columns count as they stand.

    Returns:
        A design for each condition and `method`, with the `objectives` that it was chosen by.

    Example:
        >>> chosen = moorc.compromise(moorc.open_run("run"), ["npv", "fluid_co2_t"], [2, 1], "linmap")
        >>> chosen["condition"].tolist()
        ['source temperature 150 °C', 'source temperature 170 °C']
    """
    methods = [str(each).lower() for each in as_list(method)]
    for name in set(methods or [""]) - set(METHODS):
        raise InputError(f'There is no method "{name}". {hint(name, METHODS)}')
    if isinstance(designs, Results):
        objectives = objectives or designs.study.internal.cases[0].settings.optimise.objectives
        designs, scenario = designs_of(designs), scenario or designs.study.scenario
    if designs.empty:
        raise InputError("There are no designs to appraise.")
    currency_of(designs)  # which refuses several
    table = designs.assign(design=names_of(designs)).reset_index(drop=True)
    table, senses = _with_objectives(table, objectives, scenario)
    shares, rows, lacking = _shares(weights, list(senses)), [], []
    for rivals in in_each_condition(table):
        scores = eligible(rivals)[list(senses)].dropna() * list(senses.values())
        if scores.empty:
            lacking.append(conditions_of(rivals).iloc[0])
            continue
        scores = scores[_is_undominated(scores.to_numpy(float))]
        rows += [
            scores.index[METHODS[name](scores.to_numpy(float), shares).argmin()] for name in methods
        ]
    lack = f"has a number for each of {', '.join(senses)}"
    if not rows:
        raise InputError(f"No design {lack}.")
    for condition in lacking:
        logger.warning("No design at %s %s, so it has no compromise.", condition, lack)
    chosen = table.loc[rows].reset_index(drop=True)
    return chosen.assign(method=methods * (len(rows) // len(methods)), objectives=", ".join(senses))


def _is_undominated(scores: Floats) -> Any:
    return moocore.is_nondominated(scores) if scores.shape[1] > 1 else scores[:, 0] == scores.min()


def _heading(name: str) -> str:
    return COLUMNS[name].heading if name in COLUMNS else name


def _with_objectives(
    table: pd.DataFrame,
    objectives: Sequence[str] | Mapping[str, str] | None,
    scenario: Scenario | None,
) -> tuple[pd.DataFrame, dict[str, int]]:
    """Return the table with a column for each objective, and the factors that make those minimisations."""
    power, investment = power_and_investment(table)
    table = table.assign(investment=investment, sic_per_kW=investment / power)
    if not objectives and Output.of(table).is_yearly:
        table[_YEARLY_SIC] = investment / table[YEARLY_ENERGY]
        objectives = {YEARLY_ENERGY: "higher", _YEARLY_SIC: "lower"}
    objectives = objectives or ("net_power_kW", "sic_per_kW")
    words = (
        objectives if isinstance(objectives, Mapping) else dict.fromkeys(as_list(objectives), "")
    )
    measured = {_heading(name) for name in words} & set(MEASURES)
    for name in measured & set(EMISSIONS):
        check_measure(name, table)
    if measured and (scenario or not measured <= set(table)):
        table = appraise(table, scenario)
    senses, numbers = {}, table.select_dtypes("number")
    for name, word in words.items():
        if (heading := _heading(name)) not in numbers:
            mend = did_you_mean(name, [*numbers, *MEASURES]) or "Choose one of their columns."
            raise InputError(f'The designs have no number "{name}". {mend}')
        senses[heading] = _SENSES.get(word.lower(), 0) if word else sense_of(heading)
        if not senses[heading]:
            raise InputError(
                f'Say whether "{name}" is better lower or higher: as {name}=lower, '
                f'or in Python as {{"{name}": "lower"}}.'
            )
    return table, senses


def sense_of(heading: str) -> int:
    """1 if lower is better, -1 if higher is, else 0."""
    known = {column.heading: column.sense for column in COLUMNS.values()}
    return -MEASURES[heading] if heading in MEASURES else known.get(heading, 0)


def _shares(weights: Sequence[float] | Mapping[str, float] | None, headings: list[str]) -> Floats:
    if isinstance(weights, Mapping):
        by_heading = {_heading(name): weight for name, weight in weights.items()}
        weights = (
            [by_heading[name] for name in headings] if set(by_heading) == set(headings) else []
        )
    values = (
        np.ones(len(headings))
        if weights is None
        else pd.to_numeric(pd.Series(as_list(weights)), errors="coerce").to_numpy(float)
    )
    if values.shape != (len(headings),) or not (0 < values.sum() < np.inf and values.min() >= 0):
        raise InputError(
            f"Give a weight for each of {', '.join(headings)}. None may be negative, and not all zero."
        )
    return np.asarray(values / values.sum())
