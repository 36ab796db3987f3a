"""Lecompte et al. 2015: subcritical against transcritical, then NPV."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from moorc.appraisal.appraise import appraise
from moorc.validation.checks import (
    Check,
    Optimiser,
    best,
    compare,
    design,
    finding,
    published,
    study,
)

_SIC_TOLERANCE = 30
_LOSS_FREE_KILOWATTS = (697.7, 818.7, 670.5, 917.0)  # from a separate calculation on CoolProp


def keys_of(row: Any) -> dict[str, Any]:
    inlet = (
        {"cycle.evaporation_temperature": f"{row.evaporation_temperature_C} degC"}
        if row.layout == "subcritical"
        else {"cycle.turbine_inlet_temperature": f"{row.turbine_inlet_temperature_C} degC"}
    )
    return inlet | {
        "cycle.layout": row.layout,
        "cycle.condensation_temperature": f"{row.condensation_temperature_C} degC",
        "evaporator.pinch": f"{row.evaporator_pinch_K} K",
        "evaporator.mass_flux": f"{row.evaporator_flux} kg/m^2/s",
        "evaporator.secondary_passes": int(row.passes),
        "condenser.pinch": f"{row.condenser_pinch_K} K",
        "condenser.mass_flux": f"{row.condenser_flux} kg/m^2/s",
        "condenser.passes": int(row.passes),
    }


def design_points() -> Iterator[Check]:
    rows = published("lecompte")
    for row, loss_free in zip(rows.itertuples(), _LOSS_FREE_KILOWATTS, strict=False):
        item, sheet = f"{row.layout}, {row.point}", design("lecompte", keys_of(row))
        ideal = design(
            "lecompte",
            keys_of(row) | {"evaporator.pressure_drop": False, "condenser.pressure_drop": False},
        )
        yield compare(
            f"{item}, without pressure drops †",
            "net_power_kW",
            loss_free,
            ideal["net_power_kW"],
            0.5,
        )
        for heading in ("net_power_kW", "evaporator_area_m2", "condenser_area_m2"):
            yield compare(item, heading, getattr(row, heading), sheet[heading])
        # At the highest power, Han's pressure drop nearly doubles the condenser.
        at_worst = 50 if row.point == "highest power" else 0
        yield compare(
            item, "sic_per_kW", row.sic_EUR_kW, sheet["sic_per_kW"], _SIC_TOLERANCE, at_worst
        )
    priced = rows.dropna(subset="npv_kEUR")
    priced = priced.assign(
        investment=(1e3 * priced["investment_kEUR"]).fillna(
            priced["sic_EUR_kW"] * priced["net_power_kW"]
        )
    )
    found = appraise(priced[["net_power_kW", "investment"]], study("lecompte").scenario)
    for row, own in zip(priced.itertuples(), found.itertuples(), strict=True):
        item = f"{row.layout}, {row.point}, from its printed power and cost"
        yield compare(item, "npv", 1e3 * row.npv_kEUR, own.npv, 100 * 13 / row.npv_kEUR)
        yield compare(
            item,
            "payback_years",
            row.payback_years,
            own.payback_years,
            100 * 0.04 / row.payback_years,
        )


def optima(optimise: Optimiser) -> Iterator[Check]:
    front = appraise(optimise(study("lecompte")), study("lecompte").scenario)
    ends = {
        "lowest SIC": best(front, ["layout"], "sic_per_kW", highest=False),
        "highest power": best(front, ["layout"], "net_power_kW", highest=True),
        "highest NPV": best(front, ["layout"], "npv", highest=True),
    }
    for row in published("lecompte").itertuples():
        item, own = f"{row.layout}, {row.point}", ends[row.point].loc[row.layout]
        yield compare(item, "net_power_kW", row.net_power_kW, own["net_power_kW"])
        is_end = row.point == "highest power"  # where the front is vertical
        yield compare(
            item,
            "sic_per_kW",
            row.sic_EUR_kW,
            own["sic_per_kW"],
            _SIC_TOLERANCE,
            50 if is_end else 0,
        )
        if is_end:
            near = front[
                (front["layout"] == row.layout)
                & (front["net_power_kW"] > 0.99 * own["net_power_kW"])
            ]
            item = f"{row.layout}, within 1 % of that power"
            yield compare(
                item, "sic_per_kW", row.sic_EUR_kW, near["sic_per_kW"].min(), _SIC_TOLERANCE
            )
    yield from _findings(front, ends)


def _findings(front: pd.DataFrame, ends: dict[str, pd.DataFrame]) -> Iterator[Check]:
    def gain(values: pd.Series) -> float:
        return float(100 * (values["transcritical"] / values["subcritical"] - 1))

    cheapest = ends["lowest SIC"]
    power, cost = gain(ends["highest power"]["net_power_kW"]), gain(cheapest["sic_per_kW"])
    yield finding("The transcritical cycle reaches more power", power > 0, f"{power:+.1f} %")
    yield finding("Its lowest SIC is higher (+22 %)", cost > 0, f"{cost:+.1f} %")
    more = 100 * (
        (ends["highest NPV"]["net_power_kW"] / cheapest["net_power_kW"])["subcritical"] - 1
    )
    yield finding(
        "The highest NPV lies at more power than the lowest SIC (+7 %)", more > 0, f"{more:+.1f} %"
    )
    for layout, part in (("subcritical", "turbine"), ("transcritical", "evaporator")):
        costs = (
            cheapest.filter(like="_cost").loc[layout].nlargest(2) / cheapest["investment"][layout]
        )
        shares = ", ".join(
            f"{name.removesuffix('_cost')} {100 * share:.0f} %" for name, share in costs.items()
        )
        yield finding(
            f"The {part} is the dearest part of the {layout} plant",
            costs.index[0] == f"{part}_cost",
            f"At the lowest SIC: {shares}",
        )
    ratio = front["volume_ratio"].max()
    yield finding("The volume ratio stays below 50", ratio < 50, f"At most {ratio:.0f}")
