"""The table that papers print: each fluid's best design, for each layout and condition."""

import logging
from collections.abc import Sequence

import pandas as pd

from moorc.appraisal.appraise import (
    KEY_COLUMNS,
    Scenarios,
    appraise,
    listed,
    measure_of,
    npv_of,
    scenario_columns,
)
from moorc.appraisal.cash_flows import warn_once
from moorc.appraisal.conditions import CONDITION, conditions_of, in_each_condition
from moorc.appraisal.emissions import CHARGE_MASS, GWP, emissions_note
from moorc.appraisal.figures import YEARLY_ENERGY
from moorc.appraisal.ranking import SERIOUS, by_merit, check_measure
from moorc.appraisal.risk import chances_of_being_best, check_draws
from moorc.appraisal.scenario import Scenario, is_financed
from moorc.appraisal.site_terms import site_by_site
from moorc.appraisal.valuation import MEASURES, OF_FINANCING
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
_KINDS = ("evaporator_kind", "condenser_kind")
_HARDWARE = (*OF_OPTIONAL_PARTS, *_KINDS, "expander")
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
    "The designs were searched under other costs, and only repriced. "
    "A new search may do far better, and change the order of the fluids."
)


def columns_of_optima(inputs: Inputs) -> list[str]:
    swept = (name for name in inputs.swept if name != "layout")
    first = (
        "scenario",
        *KEY_COLUMNS.values(),
        "run",
        CONDITION,
        *swept,
        "fluid",
        "layout",
        "design",
    )
    last = ("scenario_currency", *MEASURES, "chance_best", "converged", SERIOUS)
    return list(
        dict.fromkeys((*first, *inputs.variables, *OF_THE_CYCLE, *_HARDWARE, *_RESULTS, *last))
    )


@site_by_site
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
    beside = scenario_columns(designs, scenarios)
    for index, scenario in enumerate(scenarios):
        ranked = by_merit(designs.filter([SERIOUS]), _merit(designs, scenario, by)).index
        rows = order[groups.loc[ranked].drop_duplicates().index].sort_values(kind="stable").index
        best = designs.loc[rows]
        chances = chances_of_being_best(best, scenario, samples, seed)
        keys = {name: each[index] for name, each in beside.items()}
        tables.append(appraise(best, scenario).assign(chance_best=chances, **keys))
    table = pd.concat(tables, ignore_index=True).filter(columns_of_optima(inputs))
    is_idle = table.isna().all() & ~table.columns.isin([GWP, *MEASURES])
    is_idle |= table.columns.isin(() if any(map(is_financed, scenarios)) else OF_FINANCING)
    return table.loc[:, ~is_idle]


def _merit(designs: pd.DataFrame, scenario: Scenario, by: str) -> pd.Series:
    if by == "npv":
        return pd.Series(npv_of(designs, scenario))
    return pd.Series(MEASURES[by] * measure_of(designs, scenario, by)).fillna(-float("inf"))


def with_columns(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """Return the table with only these columns, beside those that tell its rows apart."""
    for name in (each for each in names if each not in table):
        mend = did_you_mean(name, table) or f"It has: {', '.join(table)}."
        raise InputError(f'The table has no column "{name}". {mend}')
    return table.filter(dict.fromkeys(["scenario", CONDITION, "fluid", "layout", *names]))


def tell_what_is_missing(table: pd.DataFrame, inputs: Inputs) -> None:
    """Name the fluids and the layouts that were tried in a condition, and have no row there."""
    tried = pd.DataFrame(inputs.plants, columns=[CONDITION, "fluid", "layout"])
    found = table.reindex(columns=tried.columns, fill_value="").fillna("").drop_duplicates()
    # A case that searches among molecules has another name than its designs' fluids.
    has_other_names = not set(found["fluid"]) <= set(tried["fluid"])
    tried = tried[tried["fluid"].isin(found["fluid"])] if has_other_names else tried
    tried = tried.assign(
        has_row=pd.MultiIndex.from_frame(tried).isin(pd.MultiIndex.from_frame(found))
    )
    notes = []
    for condition, own in tried.groupby(CONDITION, sort=False):
        names = [
            f"{fluid} ({', '.join(layouts['layout'][~layouts['has_row']]).replace('_', ' ')})"
            if layouts["has_row"].any()
            else str(fluid)
            for fluid, layouts in own.groupby("fluid", sort=False)
            if not layouts["has_row"].all()
        ]
        if names:
            notes.append(f"No design{_at(str(condition))} for {', '.join(names)}.")
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [
            f"Designs are missing in {len(notes) - _MOST_NOTES} more conditions."
        ]
    if notes:
        logger.warning("%s moorc status says why.", "\n  ".join(notes))


def _at(condition: str) -> str:
    return f" at {condition}" if condition else ""


def tell_of_repricing(designs: pd.DataFrame, scenario: Scenario) -> None:
    """Warn where a fluid may win only because its front has the exchangers that the new costs favour."""
    logger.info(REPRICED)
    kinds = [name for name in _KINDS if name in designs]
    for rivals in in_each_condition(designs)[:_MOST_NOTES] if kinds else ():
        best = by_merit(rivals, pd.Series(npv_of(rivals, listed(scenario, rivals)[0]))).iloc[0]
        alike = rivals["fluid"][(rivals[kinds] == best[kinds]).all(axis=1)]
        if lacking := rivals["fluid"][~rivals["fluid"].isin(alike)].unique().tolist():
            hardware = " and ".join(
                f"{name.removesuffix('_kind')} ({best[name]})" for name in kinds
            )
            logger.warning(
                "%s wins%s with an %s that no design of %s has, since the search was at other costs. "
                "The order may be wrong: run the repriced study to settle it.",
                *(
                    best["fluid"],
                    _at(conditions_of(rivals).iloc[0]),
                    hardware.replace("_", " "),
                    ", ".join(lacking),
                ),
            )
