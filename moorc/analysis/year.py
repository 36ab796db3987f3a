"""One built design in every hour of its study's year."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.analysis.rating import BuiltDesign, built_design
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.operation.conditions import GivenConditions
from moorc.operation.hours import Flows, availability_of, hourly_conditions, pays, relative_prices
from moorc.operation.results import OFF, running_and_standing
from moorc.plant.warning_records import DesignWarning
from moorc.series.rows import HOURS
from moorc.study.study import Study
from moorc.study.year_files import from_here

_DOES_NOT_PAY = "running loses money"
_A_COMMON_YEAR = "2023-01-01"
_AVERAGED_OVER_TIME = re.compile(r"_(kW|MWh|kg_s|kg_h|m3_h)$|^load$")
_SUMMED = {
    "heat_input_kW": ("yearly_heat_input_MWh", 1e-3),
    "heat_sold_kW": ("yearly_heat_sold_MWh", 1e-3),
    "water_use_m3_h": ("yearly_water_use_m3", 1.0),
}


class PlantYear(NamedTuple):
    built: BuiltDesign
    hours: pd.DataFrame
    totals: dict[str, Any]


def year(
    study: Study | Results,
    design: str | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Run a built plant in each hour of its study's `[year]`.

    Args:
        study: The results of a run, or a study that fixes every value.
        design: The name of a design, as in the column `design`; or of a fluid or a case, for its best. By
            default it is the design of highest NPV.
        changes: Values that replace those of `[year]`, `[operation]` or `[scenario]`, as `{"year.weather":
            "site.epw"}`.

    Returns:
        A row for each hour. Each column's name ends in its unit, and `attrs` has the year's totals.

    Example:
        >>> len(moorc.year(moorc.open_run("run")))
        8760
    """
    found = year_of(built_design(study, design, from_here(changes or {})))
    found.hours.attrs = found.totals
    return found.hours


def year_of(built: BuiltDesign) -> PlantYear:
    if not built.case.series:
        raise InputError(
            f'{built.name}: its study has no [year]. Add one, or set it, as "year.weather=site.epw".'
        )
    given, prices = hourly_conditions(built.case), relative_prices(built.case)
    levels = _rated_levels(built, given, prices)
    of_hour, shares, _ = built.case.series.levels
    levels["energy_MWh"] = availability_of(built.case.settings) * levels["net_power_kW"] / 1e3
    levels["price_per_MWh"] = prices * _mean_price(built)[0]
    times = pd.date_range(_A_COMMON_YEAR, periods=HOURS, freq="h")
    calendar = pd.DataFrame(
        {"design": built.name, "month": times.month, "day": times.day, "hour": times.hour}
    )
    hours = pd.concat([calendar, _averaged(levels, of_hour, shares)], axis=1)
    totals = _totals(built, levels, prices) | {"warnings": _warnings(built, given, levels, shares)}
    return PlantYear(built, hours, totals)


def _averaged(levels: pd.DataFrame, of_hour: Any, shares: Any) -> pd.DataFrame:
    """Return a row for each hour. Powers and flows are its means; states are those while the plant runs."""
    is_running = (levels["limit"] != OFF).to_numpy()
    running = np.bincount(of_hour, shares * is_running)
    if len(levels) == HOURS:
        return levels.assign(running_share=running)
    while_running = shares * (is_running | (running == 0)[of_hour])
    longest = pd.Series(while_running).groupby(of_hour).idxmax()
    hours = levels.iloc[longest.to_numpy()].reset_index(drop=True)
    for name, values in levels.select_dtypes("number").items():
        weights = shares if _AVERAGED_OVER_TIME.search(str(name)) else while_running
        hours[name] = np.bincount(of_hour, weights * values) / np.bincount(of_hour, weights)
    return hours.assign(running_share=running.round(9))


def _rated_levels(built: BuiltDesign, given: GivenConditions, prices: Any) -> pd.DataFrame:
    """Levels that are alike are rated once."""
    values = np.nan_to_num(
        [np.zeros(given.count), *(each.values for each in given.by_key.values())], nan=-1.0
    )
    _, firsts, alike = np.unique(values, axis=1, return_index=True, return_inverse=True)
    running, standing = (
        table.iloc[alike].reset_index(drop=True)
        for table in running_and_standing(built.plants, built.site(given.at(firsts)))
    )
    sold = running.get("heat_sold_kW", 0.0) - running.get("heat_sale_duty_kW", 0.0)
    flows = Flows(
        running["net_power_kW"], running["heat_input_kW"], sold, running.get("water_use_m3_h", 0.0)
    )
    stops = (running["limit"] != OFF) & ~pays(flows, prices, built.case.settings.scenario)
    return running.mask(stops, standing.assign(off_reason=_DOES_NOT_PAY), axis=0)


def _mean_price(built: BuiltDesign) -> tuple[float, str]:
    """The scenario's, in its first year, with its currency."""
    settings, scenario = built.case.settings, built.case.settings.scenario
    level = (scenario.yearly_prices_per_MWh or (scenario.electricity_price_per_MWh,))[0]
    return level, scenario.currency or settings.cost.currency


def _totals(built: BuiltDesign, levels: pd.DataFrame, prices: Any) -> dict[str, Any]:
    series, availability = built.case.series, availability_of(built.case.settings)
    assert series
    _, shares, restarts = series.levels
    energy = float((shares * levels["energy_MWh"]).sum())
    factor = float((shares * levels["energy_MWh"] * prices).sum() / energy) if energy else 1.0
    (level, currency), is_off = _mean_price(built), levels["limit"] == OFF
    sums = {
        total: float((shares * levels[name]).sum() * scale * availability)
        for name, (total, scale) in _SUMMED.items()
        if name in levels
    }
    starts = ((np.roll(is_off, 1) + restarts) * ~is_off).sum()

    def hours_by(*names: pd.Series) -> dict[Any, int]:
        named = pd.concat(names)
        hours = pd.Series(shares[named.index]).groupby(named.to_numpy()).sum()
        return {name: round(each) for name, each in hours.sort_values(ascending=False).items()}

    other_limits = levels["other_limit"][levels["other_limit"] != "none"]
    return {
        "design": built.name,
        "net_power_kW": built.row["net_power_kW"],
        "yearly_energy_MWh": energy,
        "capacity_factor": 1e3 * energy / (HOURS * built.row["net_power_kW"]),
        "availability": availability,
        **sums,
        "price_factor": factor,
        "price_earned_per_MWh": factor * level if energy else None,
        "currency": currency,
        "hours_running": round(shares[~is_off].sum()),
        "starts": round(starts) if series.has_order else None,
        "hours_at_limit": hours_by(levels["limit"][~is_off], other_limits),
        "hours_off": hours_by(levels["off_reason"][is_off]),
        "notes": list(series.notes),
    }


def _warnings(
    built: BuiltDesign, given: GivenConditions, levels: pd.DataFrame, shares: Any
) -> list[str]:
    found = built.extreme_warnings(given, levels)
    if unsolved := math.ceil(shares[levels["off_reason"] == "not solved"].sum()):
        found.append(DesignWarning("hours_not_solved", "cycle", subject=f"{unsolved:,}"))
    return list(map(str, found))
