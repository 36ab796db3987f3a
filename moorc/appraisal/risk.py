"""How safe a design's NPV is: Monte Carlo."""

import collections
import functools
import logging
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.appraise import (
    MOST_ROWS,
    Scenarios,
    check_size,
    listed,
    names_of,
    scenario_columns,
)
from moorc.appraisal.cash_flows import CashFlows, figures
from moorc.appraisal.conditions import in_each_condition
from moorc.appraisal.draws import (
    USUAL_SAMPLES,
    NpvDraws,
    Prospect,
    Sample,
    draws,
    shares_by_chance,
)
from moorc.appraisal.figures import (
    CHANCE_COLUMNS,
    INVESTMENT,
    Output,
    as_run,
    has_any,
    optional,
)
from moorc.appraisal.investment_band import bands_of
from moorc.appraisal.measures import Floats
from moorc.appraisal.ranking import eligible
from moorc.appraisal.scenario import Scenario, is_financed
from moorc.appraisal.site_terms import site_by_site
from moorc.errors import InputError
from moorc.files.progress import counted

logger = logging.getLogger(__name__)

MOST_SAMPLES = 1_000_000
MOST_DRAWS = 10**8  # of all scenarios together; each has its own cash flows
MOST_DRAWN_NPVS = 10**10
_ROWS = "The designs in all scenarios"


def _warn_of_replaced_values(scenarios: list[Scenario]) -> None:
    """A distribution takes the place of its key's value, which may have been meant to count."""
    replaced = collections.defaultdict(set)
    for scenario in scenarios:
        for key, distribution in (scenario.uncertainty or {}).items():
            replaced[key, distribution].add(getattr(scenario, key))
    for (key, distribution), values in replaced.items():
        drawn, given = draws(key, distribution, 10_000, 1), sorted(values - {None})
        low, high = (
            min(drawn.min(), *distribution.landmarks),
            max(drawn.max(), *distribution.landmarks),
        )
        if len(given) > 1 or not all(low <= value <= high for value in given):
            listed_values = ", ".join(f"{value:g}" for value in given[:5])
            logger.warning(
                "%s = %s counts for nothing here: its distribution takes its place.",
                key,
                listed_values,
            )


def prospects_of(designs: pd.DataFrame, schedules: Floats, scenario: Scenario) -> list[Prospect]:
    """Return a `Prospect` for each design, run in the hours that pay in the scenario as it is stated."""
    values = as_run(schedules, CashFlows([scenario], Output.of(designs)).worth[0])
    shares: Any = [None] * len(values)
    if has_any(designs, CHANCE_COLUMNS):
        shares = shares_by_chance(functools.partial(optional, designs))
    return list(map(Prospect, values, bands_of(designs, values[:, INVESTMENT]), shares))


def most_scenarios(samples: int) -> int:
    return MOST_DRAWS // min(max(samples, 1), MOST_SAMPLES)


def check_draws(designs: int, scenarios: list[Scenario], samples: int, seed: int) -> None:
    if not 1 <= samples <= MOST_SAMPLES or seed < 0:
        raise InputError(
            f"Give from 1 to {MOST_SAMPLES:,} samples, and a seed that is not negative."
        )
    mend, count = "Give fewer samples, scenarios or designs.", samples * len(scenarios)
    check_size(count, MOST_DRAWS, "The samples of all scenarios", mend)
    check_size(count * designs, MOST_DRAWN_NPVS, "The samples of all scenarios and designs", mend)
    check_size(len(scenarios) * designs, MOST_ROWS, _ROWS, mend)
    _warn_of_replaced_values(scenarios)


def chances_of_being_best(
    designs: pd.DataFrame, scenario: Scenario, samples: int, seed: int
) -> Floats:
    """Return the share of the draws in which each design has the highest NPV of its condition.

    All meet the same draws. One with a serious warning has no chance, unless all its rivals have one too.
    """
    prospects = prospects_of(designs, figures(designs, [scenario]), scenario)
    drawn, chances = (
        NpvDraws(scenario, Output.of(designs), Sample.at_random(scenario, samples, seed)),
        np.zeros(len(designs)),
    )
    for rivals in in_each_condition(designs.reset_index(drop=True)):
        highest, winners = np.full(samples, -np.inf), np.zeros(samples, int)
        for row in eligible(rivals).index:
            npv = drawn.of(prospects[row])
            winners, highest = np.where(npv > highest, row, winners), np.maximum(npv, highest)
        chances += np.bincount(winners, minlength=len(designs)) / samples
    return chances


@site_by_site
def simulate(
    designs: pd.DataFrame, scenarios: Scenarios = None, samples: int = USUAL_SAMPLES, seed: int = 1
) -> pd.DataFrame:
    """Draw each design's NPV many times, with the uncertain keys of its scenario.

    Keys vary independently. The investment varies by `investment_low` and `investment_high`, where a design
    has them; and the source, where its study has an `[uncertainty]`.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.
        samples: The number of draws.
        seed: The same seed gives the same draws.

    Returns:
        A row for each scenario and design, with its NPV's percentiles and its chance of a loss. `npv_p10`
        is the NPV that nine draws in ten exceed. With debt, those of the equity follow, and the chance that a
        year's cash does not cover its service.

    Example:
        >>> offers = pd.DataFrame({"net_power_kW": [500, 800], "investment": [2e6, 3.5e6]})
        >>> unsure = moorc.Scenario(uncertainty={"investment_factor": {"uniform": (0.8, 1.4)}})
        >>> drawn = moorc.simulate(offers, unsure)
        >>> bool((drawn["npv_p10"] < drawn["npv_p50"]).all())
        True
    """
    scenarios = listed(scenarios, designs)
    check_draws(len(designs), scenarios, samples, seed)
    schedules, tables = figures(designs, scenarios), []
    beside, with_equity = scenario_columns(designs, scenarios), any(map(is_financed, scenarios))
    if with_equity:
        count, mend = (
            samples * len(scenarios) * len(designs),
            "Give fewer samples, or name one design.",
        )
        check_size(count, MOST_DRAWS, "With debt, the samples of all scenarios and designs", mend)
    for index, scenario in counted(list(enumerate(scenarios)), "Scenarios"):
        drawn = NpvDraws(scenario, Output.of(designs), Sample.at_random(scenario, samples, seed))
        prospects = counted(prospects_of(designs, schedules, scenario), "Designs")
        columns = pd.DataFrame(_summary(drawn, each, with_equity) for each in prospects).to_dict(
            "list"
        )
        money = {name: each[index] for name, each in beside.items()}
        tables.append(
            designs.assign(design=names_of(designs), scenario=scenario.name, **money, **columns)
        )
    return pd.concat(tables, ignore_index=True)


def _summary(drawn: NpvDraws, design: Prospect, with_equity: bool) -> dict[str, float]:
    npv = drawn.of(design)
    found = _percentiles("npv", npv) | {"npv_mean": npv.mean(), "chance_of_loss": (npv < 0).mean()}
    if with_equity:
        equity = drawn.of_the_equity(design)
        covers = equity.least_cover[~np.isnan(equity.least_cover)]
        found |= _percentiles("equity_npv", equity.npv)
        found["min_dscr_p10"] = np.percentile(covers, 10) if len(covers) else np.nan
        found["chance_of_shortfall"] = (equity.least_cover < 1).mean()
    return found


def _percentiles(name: str, values: Floats) -> dict[str, float]:
    return {
        f"{name}_p{each}": value
        for each, value in zip((10, 50, 90), np.percentile(values, [10, 50, 90]), strict=True)
    }
