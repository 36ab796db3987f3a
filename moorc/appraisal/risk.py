"""How safe a design's NPV is: Monte Carlo, and one key at a time."""

import collections
import functools
import logging
from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.appraise import (
    HEAT_PRICES,
    MOST_ROWS,
    Scenarios,
    check_size,
    listed,
    names_of,
    scenario_columns,
)
from moorc.appraisal.cash_flows import CashFlows, figures
from moorc.appraisal.conditions import CONDITION, conditions_of, has_conditions, in_each_condition
from moorc.appraisal.draws import (
    FACTOR,
    USUAL_SAMPLES,
    NpvDraws,
    Prospect,
    band_in,
    distributions,
    draws,
    following,
    shares_by_chance,
    worth,
)
from moorc.appraisal.figures import (
    CHANCE_COLUMNS,
    CHANCES,
    INVESTMENT,
    SHARE_KINDS,
    WATER,
    Output,
    as_run,
    has_any,
    optional,
)
from moorc.appraisal.investment_band import bands_of
from moorc.appraisal.measures import Floats
from moorc.appraisal.ranking import eligible
from moorc.appraisal.scenario import CORE, Scenario, bounds
from moorc.errors import InputError
from moorc.files.progress import counted

logger = logging.getLogger(__name__)

_OF_THE_SOURCE = "source_energy_share"
_SWING = 0.2  # of a key without a distribution, in the tornado
_OF_HEAT_AND_WATER = (*HEAT_PRICES, "heat_hours_per_year", "water_price_per_m3")
MOST_SAMPLES = 1_000_000
MOST_DRAWS = 10**8  # of all scenarios together; each has its own cash flows
MOST_DRAWN_NPVS = 10**10
_MOST_TORNADOES = 1_000_000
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


def _prospects(designs: pd.DataFrame, schedules: Floats, scenario: Scenario) -> list[Prospect]:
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
    prospects = _prospects(designs, figures(designs, [scenario]), scenario)
    drawn, chances = NpvDraws(scenario, Output.of(designs), samples, seed), np.zeros(len(designs))
    for rivals in in_each_condition(designs.reset_index(drop=True)):
        highest, winners = np.full(samples, -np.inf), np.zeros(samples, int)
        for row in eligible(rivals).index:
            npv = drawn.of(prospects[row])
            winners, highest = np.where(npv > highest, row, winners), np.maximum(npv, highest)
        chances += np.bincount(winners, minlength=len(designs)) / samples
    return chances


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
        is the NPV that nine draws in ten exceed.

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
    beside = scenario_columns(designs, scenarios)
    for index, scenario in counted(list(enumerate(scenarios)), "Scenarios"):
        prospects = counted(_prospects(designs, schedules, scenario), "Designs")
        drawn = map(NpvDraws(scenario, Output.of(designs), samples, seed).of, prospects)
        summary = np.array(
            [[*np.percentile(npv, [10, 50, 90]), npv.mean(), (npv < 0).mean()] for npv in drawn]
        )
        columns = dict(
            zip(
                ("npv_p10", "npv_p50", "npv_p90", "npv_mean", "chance_of_loss"),
                summary.T,
                strict=True,
            )
        )
        money = {name: each[index] for name, each in beside.items()}
        tables.append(
            designs.assign(design=names_of(designs), scenario=scenario.name, **money, **columns)
        )
    return pd.concat(tables, ignore_index=True)


def tornado(designs: pd.DataFrame, scenarios: Scenarios = None) -> pd.DataFrame:
    """Find each design's NPV with one key of its scenario low and high.

    A key with a distribution goes to its 10th and 90th percentile, and the main others ±20 %. An uncertain
    source is the key "source_energy_share", whose ends are the shares of energy that it gives.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.

    Returns:
        A row for each scenario, design and key, with the widest swing first.

    Example:
        >>> offers = pd.DataFrame({"net_power_kW": [500, 800], "investment": [2e6, 3.5e6]})
        >>> "electricity_price_per_MWh" in set(moorc.tornado(offers)["key"])
        True
    """
    scenarios = listed(scenarios, designs)
    check_size(len(scenarios) * len(designs), _MOST_TORNADOES, _ROWS, "Name one design.")
    schedules, output, rows = figures(designs, scenarios), Output.of(designs), []
    beside = scenario_columns(designs, scenarios)
    for index, scenario in counted(list(enumerate(scenarios)), "Scenarios"):
        money = [each[index] for each in beside.values()]
        prospects = _prospects(designs, schedules, scenario)
        ends = _ends(scenario, output, any(each.figures[WATER] for each in prospects))
        worths = {key: worth(scenario, output, {key: each}) for key, each in ends.items()}
        for name, design in zip(names_of(designs), prospects, strict=True):
            swings = {key: (*ends[key], *(worths[key] @ design.figures)) for key in ends}
            swings |= _own_swings(scenario, output, design)
            own: list[Any] = [
                (name, scenario.name, *money, key, *each) for key, each in swings.items()
            ]
            rows += sorted(own, key=lambda row: -abs(row[-1] - row[-2]))
    table = pd.DataFrame(
        rows,
        columns=[
            "design",
            "scenario",
            *beside,
            "key",
            "low",
            "high",
            "npv_at_low",
            "npv_at_high",
        ],
    )
    if has_conditions(designs):
        conditions = dict(zip(names_of(designs), conditions_of(designs), strict=True))
        table.insert(1, CONDITION, table["design"].map(conditions))
    return table


def _ends(scenario: Scenario, output: Output, uses_water: bool) -> dict[str, Floats]:
    unused = {"hours_per_year"} if output.is_yearly else set()
    if not uses_water:
        unused.add("water_price_per_m3")
    ends = {
        key: (getattr(scenario, key) * np.array([1 - _SWING, 1 + _SWING])).clip(*bounds(key))
        for key in (*CORE, *_OF_HEAT_AND_WATER)
        if getattr(scenario, key)
    }
    ends |= {
        key: np.percentile(draws(key, each, 100_000, 1), [10, 90])
        for key, each in distributions(scenario).items()
    }
    if scenario.yearly_prices_per_MWh:
        unused.add("electricity_price_per_MWh")
    return {
        key: each.round() if key.endswith("_years") else each
        for key, each in ends.items()
        if key not in unused
    }


def _own_swings(scenario: Scenario, output: Output, design: Prospect) -> dict[str, tuple[Any, ...]]:
    """Return the swings of a design's own price and source: the two ends, and the NPV at each."""
    swings, values = {}, design.figures
    if band := band_in(scenario, design.band):
        factors = scenario.investment_factor * np.array(band)
        swings[FACTOR] = (*factors, *(worth(scenario, output, {FACTOR: factors}) @ values))
    if design.shares is not None:
        (as_given,) = worth(scenario, output, {FACTOR: np.array([scenario.investment_factor])})
        shares = design.shares[:, [CHANCES.index(10), CHANCES.index(90)]]
        parts = [as_given @ (values * following(kind, len(values))) for kind in SHARE_KINDS]
        swings[_OF_THE_SOURCE] = (*shares[0], *(as_given @ values + parts @ (shares - 1)))
    return swings
