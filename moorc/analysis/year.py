"""One built design in every hour of its study's year."""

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
    hours = _rated_hours(built, given, prices)
    times = pd.date_range(_A_COMMON_YEAR, periods=HOURS, freq="h")
    calendar = pd.DataFrame(
        {"design": built.name, "month": times.month, "day": times.day, "hour": times.hour}
    )
    hours = pd.concat([calendar, hours], axis=1)
    hours["energy_MWh"] = availability_of(built.case.settings) * hours["net_power_kW"] / 1e3
    hours["price_per_MWh"] = prices * _mean_price(built)[0]
    return PlantYear(
        built, hours, _totals(built, hours, prices) | {"warnings": _warnings(built, given, hours)}
    )


def _rated_hours(built: BuiltDesign, given: GivenConditions, prices: Any) -> pd.DataFrame:
    """Hours that are alike are rated once."""
    values = np.nan_to_num(
        [np.zeros(HOURS), *(each.values for each in given.by_key.values())], nan=-1.0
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


def _totals(built: BuiltDesign, hours: pd.DataFrame, prices: Any) -> dict[str, Any]:
    assert built.case.series
    energy, availability = float(hours["energy_MWh"].sum()), availability_of(built.case.settings)
    factor = float((hours["energy_MWh"] * prices).sum() / energy) if energy else 1.0
    (level, currency), is_off = _mean_price(built), hours["limit"] == OFF
    sums = {
        total: float(hours[name].sum() * scale * availability)
        for name, (total, scale) in _SUMMED.items()
        if name in hours
    }
    limits = pd.concat(
        [hours["limit"][~is_off], hours["other_limit"][hours["other_limit"] != "none"]]
    )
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
        "hours_running": int((~is_off).sum()),
        "starts": int((~is_off & np.roll(is_off, 1)).sum()),
        "hours_at_limit": {name: int(count) for name, count in limits.value_counts().items()},
        "hours_off": {
            name: int(count) for name, count in hours["off_reason"][is_off].value_counts().items()
        },
        "notes": list(built.case.series.notes),
    }


def _warnings(built: BuiltDesign, given: GivenConditions, hours: pd.DataFrame) -> list[str]:
    found = built.extreme_warnings(given, hours)
    if unsolved := (hours["off_reason"] == "not solved").sum():
        found.append(DesignWarning("hours_not_solved", "cycle", subject=f"{unsolved:,}"))
    return list(map(str, found))
