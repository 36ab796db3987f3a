"""Which design to build: the best in each scenario, and the least regretted."""

import functools
from collections.abc import Collection, Iterator
from typing import Any

import moocore
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.appraisal.appraise import (
    Scenarios,
    check_size,
    listed,
    measures_of,
    names_of,
    scenario_columns,
)
from moorc.appraisal.cash_flows import CashFlows, figures
from moorc.appraisal.conditions import conditions_of, in_pieces
from moorc.appraisal.emissions import CHARGE_MASS, EMISSIONS, GWP, states_its_charge
from moorc.appraisal.figures import (
    AT_THE_DESIGN_POINT,
    INVESTMENT,
    ONE,
    POWER,
    Output,
    as_run,
    best_schedules,
    power_and_investment,
    with_schedules,
)
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import SCULPTED, Scenario, has_debt
from moorc.appraisal.site_terms import site_by_site
from moorc.appraisal.valuation import MEASURES, Valuation
from moorc.errors import InputError
from moorc.files.hints import hint
from moorc.files.progress import counted

SERIOUS = "serious_warnings"
NONE_IS_SOUND = "No design can be recommended, since each has a serious warning."


def is_sound(designs: pd.DataFrame) -> NDArray[np.bool_]:
    """Whether each has no serious warning. A table of offers has no such column."""
    if SERIOUS not in designs:
        return np.ones(len(designs), bool)
    return np.asarray(designs[SERIOUS].fillna("") == "")


def is_eligible(designs: pd.DataFrame, groups: Any = None) -> NDArray[np.bool_]:
    """The sound designs; or all, if none is. With `groups`, as `groupby` takes them, within each."""
    sound = pd.Series(is_sound(designs), designs.index)
    has_one = (
        sound.any() if groups is None else sound.groupby(groups, dropna=False).transform("any")
    )
    return np.asarray(sound | ~has_one)


def eligible(designs: pd.DataFrame, groups: Any = None) -> pd.DataFrame:
    kept = is_eligible(designs, groups)
    return designs if kept.all() else designs[kept]


def by_npv(designs: pd.DataFrame) -> pd.DataFrame:
    return by_merit(designs, designs["npv"])


def by_merit(designs: pd.DataFrame, merit: pd.Series) -> pd.DataFrame:
    """The highest first; but all sound designs before the others."""
    return designs.iloc[np.lexsort((-merit.to_numpy(), ~is_sound(designs)))]


_PAIRS_AT_ONCE, _MOST_PAIRS = 2_000_000, 10**11
_OF_A_REGRET = ("max_regret", "worst_npv", "mean_npv")
_OF_A_STAKE = ("irr", "equity_irr", "min_dscr")
_BREAK_EVEN = "break_even_price_per_MWh"


def holds_highest_npv(objectives: Collection[str], has_year: bool = False) -> bool:
    """Whether such a front has the design of highest NPV, in any scenario that pays or in its own."""
    needed = ({"exergy_efficiency", "net_power"}, {"sic", "investment"})
    if has_year:
        needed = ({"yearly_energy"}, {"lcoe", "investment"})
    aims = set(objectives)
    return bool(aims & {"npv", "npv_p10"}) or all(names & aims for names in needed)


def _check_pairs(designs: pd.DataFrame, scenarios: list[Scenario]) -> None:
    pairs, mend = len(designs) * len(scenarios), "Give fewer of either."
    check_size(pairs, _MOST_PAIRS, "The designs in all scenarios", mend)


def _batches(scenarios: list[Scenario], designs: pd.DataFrame) -> Iterator[CashFlows]:
    size, output = min(max(_PAIRS_AT_ONCE // len(designs), 1), 2000), Output.of(designs)
    for start in counted(range(0, len(scenarios), size), "Scenarios"):
        yield CashFlows(scenarios[start : start + size], output)


@site_by_site
def best_designs(
    designs: pd.DataFrame, scenarios: Scenarios = None, by: str = "npv"
) -> pd.DataFrame:
    """Choose the best design for each scenario. One with a serious warning is chosen only if all have one.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.
        by: The measure of `appraise` that decides.

    Returns:
        The best row of `appraise` for each scenario, and for each condition of a sweep.
        `npv_forgone_by_lowest_sic` is how much less the design of lowest SIC would earn.

    Example:
        >>> offers = pd.DataFrame({"net_power_kW": [500, 800], "investment": [2e6, 3.5e6]})
        >>> moorc.best_designs(offers, moorc.Scenario(electricity_price_per_MWh=200))["net_power_kW"].item()
        800...
    """
    check_measure(by, designs)
    scenarios, designs = listed(scenarios, designs), designs.assign(design=names_of(designs))
    if by == "min_dscr" and not all(map(has_debt, scenarios)):
        raise InputError("min_dscr is the cover of a debt. Give every scenario a debt_fraction.")
    _check_pairs(designs, scenarios)
    best = [_best_of_conditions(each, scenarios, by) for each in in_pieces(designs)]
    return pd.concat(best).sort_index(kind="stable", ignore_index=True)


def check_measure(name: str, designs: pd.DataFrame) -> None:
    known = [each for each, sense in MEASURES.items() if sense]
    if name not in known:
        raise InputError(
            f'"{name}" is not a measure by which a design is best. {hint(name, known)}'
        )
    if name in EMISSIONS and not states_its_charge(designs):
        raise InputError(f"For {name} the designs need the columns {CHARGE_MASS} and {GWP}.")


def _best_of_conditions(designs: pd.DataFrame, scenarios: list[Scenario], by: str) -> pd.DataFrame:
    """Return a row for each scenario and condition. Its index is the scenario's number."""
    conditions = pd.factorize(conditions_of(designs))[0]
    schedules, counts = figures(designs, scenarios), is_eligible(designs, conditions)
    rivals = [
        rows[counts[rows]] for rows in pd.Series(conditions).groupby(conditions).indices.values()
    ]
    power, investment = power_and_investment(designs)
    cheapest = np.array([rows[(investment[rows] / power[rows]).argmin()] for rows in rivals])
    is_at_design_point = Output.of(designs) == AT_THE_DESIGN_POINT
    chosen, steps, found = [], [], []
    for cash in _batches(scenarios, designs):
        best = np.column_stack(
            [rows[_best_among(schedules[:, rows], cash, by, is_at_design_point)] for rows in rivals]
        ).ravel()
        numbers = np.arange(len(cash.scenarios)).repeat(len(rivals))
        worth = cash.worth[numbers]
        values = as_run(schedules[:, best], worth)
        of_cheapest = as_run(schedules[:, np.tile(cheapest, len(cash.scenarios))], worth)
        forgone = {"npv_forgone_by_lowest_sic": ((values - of_cheapest) * worth).sum(axis=1)}
        measures = Valuation(values, cash, numbers).measures(measures_of(designs))
        found.append(pd.DataFrame(measures | forgone))
        chosen += best.tolist()
        steps += best_schedules(schedules[:, best], worth).tolist()
    names = {"scenario": [scenario.name for scenario in scenarios]}
    beside = pd.DataFrame(names | scenario_columns(designs, scenarios))
    numbers = np.arange(len(scenarios)).repeat(len(rivals))
    table = with_schedules(designs.iloc[chosen].reset_index(drop=True), np.array(steps))
    table = table.assign(
        **beside.iloc[numbers].reset_index(drop=True), **pd.concat(found, ignore_index=True)
    )
    return table.set_axis(numbers)


def _best_among(schedules: Floats, cash: CashFlows, by: str, is_at_design_point: bool) -> Any:
    """Return the best of some rivals in each scenario."""
    if by == "npv":
        return npvs(schedules, cash.worth).argmax(axis=1)
    if is_at_design_point and by not in EMISSIONS:
        return _best_of_the_unbeaten(schedules[0], cash, by)
    in_each = (as_run(schedules, each) for each in cash.worth)
    return np.array([_best_of(own, cash, index, by) for index, own in enumerate(in_each)])


def nearest_to_paying(designs: pd.DataFrame, scenario: Scenario) -> dict[Any, Any] | None:
    """If none of some rivals pays, the row of that which breaks even at the lowest price of electricity."""
    if best_designs(designs, scenario)["npv"][0] > 0:
        return None
    (best,) = best_designs(designs, scenario, _BREAK_EVEN).to_dict("records")
    return dict(best) if pd.notna(best[_BREAK_EVEN]) else None


def npvs(schedules: Floats, worth: Floats) -> Floats:
    """[scenario, design], each on its best schedule."""
    return np.asarray(functools.reduce(np.maximum, (worth @ values.T for values in schedules)))


def _best_of_the_unbeaten(values: Floats, cash: CashFlows, by: str) -> NDArray[np.intp]:
    """Most designs are beaten in every figure, and need no measure. A ratio knows only those for each kW."""
    specific = values if by == "equity_npv" else values / values[:, [POWER]]
    # The sum of each figure's flows says whether more of it is good, bad or nothing.
    senses, best = np.sign(cash.worth), np.zeros(len(cash.worth), int)
    senses[:, INVESTMENT] = -1
    senses[:, ~values.any(axis=0)] = 0
    senses[:, POWER] *= by == "equity_npv"
    for sense in np.unique(senses, axis=0):
        used = np.flatnonzero(sense)
        rank = -specific[:, used] * sense[used]
        rivals = (
            np.flatnonzero(moocore.is_nondominated(rank)) if len(used) > 1 else rank.argmin(axis=0)
        )
        for index in np.flatnonzero((senses == sense).all(axis=1)):
            # A design that a lump sum or a loan pays for has no IRR, or no debt to cover,
            # and yet beats all in every figure.
            may_lack_it = (senses[index, ONE] and by in _OF_A_STAKE) or (
                by == "equity_irr" and cash.scenarios[int(index)].debt_repayment == SCULPTED
            )
            among = np.arange(len(values)) if may_lack_it else rivals
            if len(among) == 1:
                best[index] = among[0]
                continue
            best[index] = among[_best_of(values[among], cash, int(index), by)]
    return best


def _best_of(values: Floats, cash: CashFlows, index: int, by: str) -> int:
    found = Valuation(values, cash, index)
    scores = np.nan_to_num(MEASURES[by] * found[by], nan=-np.inf)
    return int(np.lexsort((np.nan_to_num(-found["lcoe_per_MWh"], nan=-np.inf), scores))[-1])


@site_by_site
def regrets(designs: pd.DataFrame, scenarios: Scenarios = None) -> pd.DataFrame:
    """Rank designs by how far they fall short of the best in any scenario.

    A design's regret in a scenario is the NPV by which it falls short of the best there, in its own condition.
    Designs with a serious warning come last, and do not count as the best, unless all have one.

    Args:
        designs: A row for each design, with `net_power_kW`, and `investment` or `sic_per_kW` in its
            `currency`: `Results.designs`, or a table from `load_designs`.
        scenarios: One `Scenario` or a list of them. By default it is a `Scenario` with its defaults.

    Returns:
        The designs of each condition in turn, the least regretted first. Money is in the designs' currency.

    Example:
        >>> offers = pd.DataFrame({"net_power_kW": [500, 800], "investment": [2e6, 3.5e6]})
        >>> len(moorc.regrets(offers, moorc.load_scenarios(None, changes={"grid.discount_rate": [0.04, 0.1]})))
        2
    """
    scenarios = listed(scenarios, designs)
    designs = designs.assign(design=names_of(designs)).reset_index(drop=True)
    _check_pairs(designs, scenarios)
    table = standings(designs, scenarios)
    order = np.lexsort(
        (table["max_regret"], ~table["is_eligible"], pd.factorize(conditions_of(designs))[0])
    )
    return designs.assign(**table[list(_OF_A_REGRET)]).iloc[order].reset_index(drop=True)


def standings(designs: pd.DataFrame, scenarios: list[Scenario]) -> pd.DataFrame:
    """Return each design's regret within its condition, and whether it `is_ever_best` there."""
    groups, count = pd.factorize(conditions_of(designs))[0], len(designs)
    schedules, counts = figures(designs, scenarios), is_eligible(designs, groups)
    order = np.argsort(groups, kind="stable")
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    most, total, worst = np.zeros(count), np.zeros(count), np.full(count, np.inf)
    is_ever_best = np.zeros(count, bool)
    for cash in _batches(scenarios, designs):
        npv = npvs(schedules, cash.worth / cash.exchange_rate)
        best = np.maximum.reduceat(np.where(counts, npv, -np.inf)[:, order], starts, axis=1)
        behind = best[:, groups] - npv
        most = np.maximum(most, behind.max(axis=0))
        is_ever_best |= (behind == 0).any(axis=0)
        worst, total = np.minimum(worst, npv.min(axis=0)), total + npv.sum(axis=0)
    found = dict(zip(_OF_A_REGRET, (most, worst, total / len(scenarios)), strict=True))
    return pd.DataFrame(
        found | {"is_eligible": counts, "is_ever_best": is_ever_best}, designs.index
    )
