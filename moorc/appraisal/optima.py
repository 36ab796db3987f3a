"""The table that papers print: each fluid's best design, for each layout and condition."""

import logging
from collections.abc import Iterator, Sequence

import pandas as pd

from moorc.appraisal.appraise import MEASURES, Scenarios, appraise, listed, npv_of
from moorc.appraisal.cash_flows import warn_once
from moorc.appraisal.conditions import CONDITION, conditions_of, in_each_condition
from moorc.appraisal.emissions import CHARGE_MASS, GWP, emissions_note
from moorc.appraisal.figures import YEARLY_ENERGY
from moorc.appraisal.ranking import SERIOUS, by_merit, check_measure
from moorc.appraisal.risk import chances_of_being_best, check_draws
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.wording import OF_OPTIONAL_PARTS
from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.files.run_folder import Inputs

logger = logging.getLogger(__name__)

OF_THE_CYCLE = (
    "evaporation_pressure_bar",
    "turbine_inlet_temperature_C",
    "condensation_pressure_bar",
)
_HARDWARE = (*OF_OPTIONAL_PARTS, "evaporator_kind", "condenser_kind", "expander")
_RESULTS = (
    "net_power_kW",
    YEARLY_ENERGY,
    "thermal_efficiency",
    "exergy_efficiency",
    "investment",
    "sic_per_kW",
    "currency",
    CHARGE_MASS,
    GWP,
)
_MOST_NOTES = 12
REPRICED = (
    "The designs were searched under other costs, and only repriced. A new search may do better."
)


def columns_of_optima(inputs: Inputs) -> list[str]:
    swept = (name for name in inputs.swept if name != "layout")
    first = ("scenario", "run", CONDITION, *swept, "fluid", "layout", "design")
    last = ("scenario_currency", *MEASURES, "chance_best", "converged", SERIOUS)
    return list(
        dict.fromkeys((*first, *inputs.variables, *OF_THE_CYCLE, *_HARDWARE, *_RESULTS, *last))
    )


def optima(
    designs: pd.DataFrame, scenarios: Scenarios, inputs: Inputs, by: str, samples: int, seed: int
) -> pd.DataFrame:
    """Return what `moorc.compare` does."""
    check_measure(by, designs)
    scenarios = listed(scenarios, designs)
    designs = designs.reset_index(drop=True)
    groups = pd.concat([conditions_of(designs), designs[["fluid", "layout"]]], axis=1)
    check_draws(len(groups.drop_duplicates()), scenarios, samples, seed)
    if note := emissions_note(designs):
        warn_once(note)
    order, tables = pd.Series(pd.factorize(groups[CONDITION])[0]), []
    for scenario in scenarios:
        ranked = by_merit(designs.filter([SERIOUS]), _merit(designs, scenario, by)).index
        rows = order[groups.loc[ranked].drop_duplicates().index].sort_values(kind="stable").index
        best = designs.loc[rows]
        chances = chances_of_being_best(best, scenario, samples, seed)
        tables.append(appraise(best, scenario).assign(chance_best=chances))
    table = pd.concat(tables, ignore_index=True).filter(columns_of_optima(inputs))
    is_idle = table.isna().all() & ~table.columns.isin([GWP, *MEASURES])
    return table.loc[:, ~is_idle]


def _merit(designs: pd.DataFrame, scenario: Scenario, by: str) -> pd.Series:
    if by == "npv":
        return pd.Series(npv_of(designs, scenario))
    return (MEASURES[by] * appraise(designs, scenario)[by]).fillna(-float("inf"))


def with_columns(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """Return the table with only these columns, beside those that tell its rows apart."""
    for name in (each for each in names if each not in table):
        mend = did_you_mean(name, table) or f"It has: {', '.join(table)}."
        raise InputError(f'The table has no column "{name}". {mend}')
    return table.filter(dict.fromkeys(["scenario", CONDITION, "fluid", "layout", *names]))


def tell_what_is_missing(table: pd.DataFrame, fluids: Sequence[str], is_repriced: bool) -> None:
    """`fluids` are those of all cases, with a front or without."""
    notes = list(_lacking(table.assign(case=""), fluids))
    for note in notes[:_MOST_NOTES]:
        logger.warning(note)
    if len(notes) > _MOST_NOTES:
        logger.warning("Fluids are missing in %d more conditions.", len(notes) - _MOST_NOTES)
    if is_repriced:
        logger.info(REPRICED)


def _lacking(table: pd.DataFrame, fluids: Sequence[str]) -> Iterator[str]:
    for rivals in in_each_condition(table):
        condition, found = conditions_of(rivals).iloc[0], set(rivals["fluid"])
        # A case that searches among molecules has another name than its designs' fluids.
        if found <= set(fluids) and (lacking := [each for each in fluids if each not in found]):
            place = f" at {condition}" if condition else ""
            yield f"No design{place} for {', '.join(lacking)}. moorc status says why."
