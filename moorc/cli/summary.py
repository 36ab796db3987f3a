"""The short table that ends `run` and `appraise`."""

import math
import sys
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from moorc.appraisal.appraise import appraise, as_scheduled, names_of, npv_of
from moorc.appraisal.conditions import CONDITION, conditions_of, in_each_condition
from moorc.appraisal.designs import ROUGH, is_rough
from moorc.appraisal.emissions import CHARGE_COLUMNS
from moorc.appraisal.figures import COLUMNS_OVER_TIME, OPTIONAL_COLUMNS, YEARLY_ENERGY, Output
from moorc.appraisal.ranking import NONE_IS_SOUND, by_npv, eligible, is_sound, nearest_to_paying
from moorc.appraisal.scenario import Scenario, is_financed
from moorc.appraisal.wording import (
    CUBIC_METRE,
    OF_OPTIONAL_PARTS,
    design_words,
    financing_words,
    further_prices,
    further_terms,
    hours_words,
    part_words,
)
from moorc.cli.printing import number, print_table, say
from moorc.plant.warning_records import DesignWarning, counted, warnings_of

_MOST_GROUPS, _MOST_CONDITIONS = 12, 30
_DOUBTFUL = "(!)"
_SAME_POWER = 0.998  # a given power is met to a thousandth
_SAME_SOURCE = 1 - 1e-6
_SHOWN = [
    "design",
    "case",
    CONDITION,
    "fluid",
    "layout",
    "currency",
    "warnings",
    "serious_warnings",
    "net_power_kW",
    "investment",
    "sic_per_kW",
    "exergy_efficiency",
    "heat_input_kW",
    *OPTIONAL_COLUMNS,
    *CHARGE_COLUMNS,
    *COLUMNS_OVER_TIME,
    "npv",
    "npv_p10",
    "converged",
    *OF_OPTIONAL_PARTS,
]


def print_summary(
    designs: pd.DataFrame,
    scenario: Scenario,
    warnings: Mapping[str, int] | None = None,
    shown: Callable[[DesignWarning], str] = str,
    volume: tuple[str, float] = CUBIC_METRE,
) -> None:
    """Print the best designs, and the terms on which they are.

    If `designs` are only some of a run's, `warnings` counts all of them by their text.
    `shown` puts a warning into the units that are shown, and water is priced by `volume`.
    """
    if not warnings:
        texts = designs.get("warnings", pd.Series("", designs.index))
        warnings = texts.fillna("").value_counts().to_dict()
    numbers, conditions = pd.factorize(conditions_of(designs))
    designs = designs[numbers < _MOST_CONDITIONS]
    designs = _completed(as_scheduled(designs, scenario).assign(npv=npv_of(designs, scenario)))
    own = str(designs["currency"].iloc[0])
    money, best = scenario.currency or own, by_npv(designs).iloc[0]
    price = (
        "yearly prices"
        if scenario.yearly_prices_per_MWh
        else f"{scenario.electricity_price_per_MWh:g} {money}/MWh"
    )
    terms = (
        f"at {price}, {hours_words(scenario, designs, 'h')}, "
        f"{scenario.lifetime_years} years, {100 * scenario.discount_rate:g} % discount rate."
    )
    if len(conditions) > 1:
        told = _print_conditions(designs, len(conditions), scenario, terms)
    else:
        _print_fluids(designs, scenario)
        _say_verdict(designs, scenario, terms)
        told = [(best["design"], each) for each in warnings_of(best)]
    if further := ", ".join(
        [*further_terms(scenario, own), *further_prices(scenario, designs, own, volume)]
    ):
        say(f"With {further}.")
    _print_warnings(warnings, told, shown)


def _headings(designs: pd.DataFrame, scenario: Scenario) -> list[str]:
    """Of the cells of `_figures`."""
    own = str(designs["currency"].iloc[0])
    money = scenario.currency or own
    return [
        "Design",
        "Power\nkW",
        "Year\nMWh" if Output.of(designs).is_yearly else f"SIC\n{own}/kW",
        f"NPV\n{'k' + money if money else 'thousands'}",
        "Simple payback\nyears",
    ]


def _print_conditions(
    designs: pd.DataFrame, count: int, scenario: Scenario, terms: str
) -> list[tuple[str, DesignWarning]]:
    """Print each condition's design of highest NPV; or where none pays, that which is nearest to paying.

    They are the first of `count` conditions. Return the serious warnings of those designs.
    """
    rows, serious = [], []
    for rivals in in_each_condition(designs):
        best, choice = by_npv(rivals).head(1), "highest NPV"
        if best["npv"].item() <= 0 and (nearest := nearest_to_paying(rivals, scenario)):
            best, choice = rivals[rivals["design"] == nearest["design"]], "nearest to paying"
        rows.append(
            [best[CONDITION].item(), best["fluid"].item(), choice, *_figures(best, scenario)]
        )
        serious += [
            (best["design"].item(), each) for each in warnings_of(best.iloc[0]) if each.is_serious
        ]
    print_table(
        ["Condition", "Fluid", "Choice", *_headings(designs, scenario)], rows, text_columns=4
    )
    if serious:
        say(f"{_DOUBTFUL} has a serious warning, as every design of its condition has.")
    if count > _MOST_CONDITIONS:
        say(f"These are the first {_MOST_CONDITIONS} of {count:,} conditions.")
    say(f"Each condition has its own best design, {terms}")
    say("moorc compare lists every fluid in each.")
    return serious


def _print_fluids(designs: pd.DataFrame, scenario: Scenario) -> None:
    """Print each fluid's designs of lowest SIC, highest power and highest NPV.

    For designs with a year, the first two are those of lowest LCOE and most energy.
    """
    ranked = by_npv(designs)
    labels = ranked["fluid"].astype(str)
    if "layout" in ranked and ranked["layout"].nunique() > 1:
        labels = labels + " " + ranked["layout"].astype(str)
    groups = [
        (name, eligible(own))
        for name, own in ranked.groupby(labels + part_words(ranked), sort=False)
    ]
    is_yearly, rows = Output.of(designs).is_yearly, []
    for fluid, group in groups[:_MOST_GROUPS]:
        choices = _of_a_year(group, scenario) if is_yearly else _of_a_point(group)
        for place, (label, index) in enumerate([*choices, ("highest NPV", group["npv"].idxmax())]):
            rows.append(["" if place else fluid, label, *_figures(designs.loc[[index]], scenario)])
    print_table(["Fluid", "Choice", *_headings(designs, scenario)], rows, text_columns=3)
    if any(not is_sound(own).all() for _, own in groups[:_MOST_GROUPS]):
        say(f"{_DOUBTFUL} has a serious warning.")
    if len(groups) > _MOST_GROUPS:
        say(f"These are the best {_MOST_GROUPS} of {len(groups)} by NPV.")


def _say_verdict(designs: pd.DataFrame, scenario: Scenario, terms: str) -> None:
    ranked = by_npv(designs)
    best = ranked.iloc[0]
    money = scenario.currency or best["currency"]
    verdict = "Highest NPV" if best["npv"] > 0 else "No design has a positive NPV. The least loss"
    if best["serious_warnings"]:
        verdict = f"{NONE_IS_SOUND} The highest NPV among them"
    say(f"{verdict}: {design_words(best)}, {best['npv']:,.0f} {money}".strip())
    say(terms)
    if best["npv"] <= 0 and pd.notna(appraise(ranked.head(1), scenario)["payback_years"][0]):
        say("Simple payback counts no interest: the rate of return is below the discount rate.")
    if nearest := nearest_to_paying(designs, scenario):
        even = nearest["break_even_price_per_MWh"]
        say(
            f"Nearest to paying: {design_words(nearest)}, which breaks even at {even:,.0f} {money}/MWh."
        )
    if is_financed(scenario):
        say(financing_words(scenario, appraise(ranked.head(1), scenario).iloc[0], money))
    if "npv_p10" in designs:
        safest = designs.loc[eligible(designs)["npv_p10"].idxmax()]
        say(
            f"Highest P10 in the study's own scenario: {design_words(safest)}, {safest['npv_p10']:,.0f}."
        )


def _of_a_point(designs: pd.DataFrame) -> list[tuple[str, Any]]:
    return [("lowest SIC", designs["sic_per_kW"].idxmin()), _strongest(designs)]


def _of_a_year(designs: pd.DataFrame, scenario: Scenario) -> list[tuple[str, Any]]:
    costs = appraise(designs, scenario)["lcoe_per_MWh"].fillna(math.inf)
    return [
        ("lowest LCOE", designs.index[costs.argmin()]),
        ("most energy", designs[YEARLY_ENERGY].idxmax()),
    ]


def _strongest(designs: pd.DataFrame) -> tuple[str, Any]:
    """Where the study gives the power, it is the design that needs the least of the source."""
    power = designs["net_power_kW"]
    if "exergy_efficiency" in designs and power.min() > _SAME_POWER * power.max():
        source = power / designs["exergy_efficiency"]
        if source.min() < _SAME_SOURCE * source.max():
            return "least source", source.idxmin()
    return "highest power", designs["net_power_kW"].idxmax()


def _completed(designs: pd.DataFrame) -> pd.DataFrame:
    """A table of offers may lack what a front has."""
    designs = (
        designs.assign(design=names_of(designs))
        .filter(dict.fromkeys(_SHOWN))
        .reset_index(drop=True)
    )
    defaults = {"fluid": "", "currency": "", "warnings": "", "serious_warnings": ""}
    designs = designs.assign(
        **{name: value for name, value in defaults.items() if name not in designs}
    )
    if "investment" in designs:
        designs["sic_per_kW"] = designs["investment"] / designs["net_power_kW"]
    return designs.fillna(dict.fromkeys(defaults, ""))


def _figures(row: pd.DataFrame, scenario: Scenario) -> list[Any]:
    design = appraise(row, scenario).iloc[0]
    payback = design["payback_years"]
    return [
        str(design["design"])
        + (f" ({ROUGH})" if is_rough(row).iloc[0] else "")
        + ("" if is_sound(row)[0] else f" {_DOUBTFUL}"),
        float(design["net_power_kW"]),
        f"{design[YEARLY_ENERGY if Output.of(row).is_yearly else 'sic_per_kW']:,.0f}",
        f"{design['npv'] / 1000:,.0f}",
        "never" if pd.isna(payback) else number(payback, 2),
    ]


def _print_warnings(
    texts: Mapping[str, int],
    told: list[tuple[str, DesignWarning]],
    shown: Callable[[DesignWarning], str],
) -> None:
    counts, first = counted(texts), dict[str, tuple[str, DesignWarning]]()
    for design, warning in told:
        first.setdefault(shown(warning), (design, warning))
    for design, warning in first.values():
        share = f"{counts[warning.in_general]} of {sum(texts.values())} designs"
        rank = "Serious warning" if warning.is_serious else "Warning"
        say(f"{rank} for {design}: {shown(warning)} ({share})", file=sys.stderr)
