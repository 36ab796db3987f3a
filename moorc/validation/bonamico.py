"""Bonamico 2016: one pressure level against two, with one source or several."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from moorc.validation.checks import (
    Check,
    Optimiser,
    best,
    compare,
    design,
    finding,
    published,
    span,
    study,
)

_AREA = "area_per_power_m2_kW"
_KEYS = ["source", "fluid", "layout"]
_ROUNDING = 1.5  # points, by which a range of whole per cent may be missed


def _item(row: Any) -> str:
    source = "three sources" if row.source_C == "several" else f"{row.source_C} °C"
    return f"{row.fluid}, {source}, {row.layout.replace('_', ' ')}"


def _power(row: Any, found: float) -> Iterator[Check]:
    is_checked = row.within_half_percent == "yes"
    tolerance = 0.5 if is_checked else 2.5 if row.fluid == "R1234ze(Z)" else None
    yield compare(_item(row), "net_power_kW", row.net_power_kW, found, tolerance)
    if row.pinch_held_kW > 0:
        yield compare(f"{_item(row)}, pinch held †", "net_power_kW", row.pinch_held_kW, found, 0.5)


def design_points() -> Iterator[Check]:
    for row in published("bonamico").itertuples():
        keys = {
            "fluids": [row.fluid],
            "cycle.layout": row.layout,
            "cycle.evaporation_pressure": f"{row.high_pressure_bar} bar",
            "cycle.critical_pressure_margin": "1.25 bar",  # the pressures are printed rounded
            "cycle.superheat": f"{row.superheat_K} K",
        }
        if row.layout == "dual_pressure":
            keys["cycle.low_evaporation_pressure"] = f"{row.low_pressure_bar} bar"
            keys["cycle.low_superheat"] = f"{row.low_superheat_K} K"
        if row.source_C == "several":
            sheet = design("bonamico-sources", keys)
        else:
            sheet = design("bonamico", keys | {"source.temperature": f"{row.source_C} degC"})
        yield from _power(row, sheet["net_power_kW"])
        if row.sic_USD_kW > 0:
            is_held = row.layout == "subcritical" and row.within_half_percent == "yes"
            area, cost = (1.0, 0.3) if is_held else (None, None)
            yield compare(_item(row), _AREA, row.area_per_power_m2_kW, sheet[_AREA], area)
            # The thesis does not say at which temperature its fans' air is, and that is worth 1 %.
            yield compare(
                _item(row), "sic_per_kW", row.sic_USD_kW, sheet["sic_per_kW"], cost, at_worst=1
            )


def optima(optimise: Optimiser) -> Iterator[Check]:
    one, several = optimise(study("bonamico")), optimise(study("bonamico-sources"))
    one["source"] = one["source_temperature_C"].astype(int).astype(str)
    front = pd.concat([one, several.assign(source="several")], ignore_index=True)
    strongest = best(front, _KEYS, "net_power_kW", highest=True)
    rows = published("bonamico")
    for row in rows.itertuples():
        found = strongest["net_power_kW"][row.source_C, row.fluid, row.layout]
        yield compare(_item(row), "net_power_kW", row.net_power_kW, found)

    def change(heading: str, layout: str, over: str) -> pd.Series:
        values = strongest[heading].unstack()
        return 100 * (values[layout] / values[over] - 1)

    dual = rows[(rows["layout"] == "dual_pressure") & (rows["source_C"] != "several")]
    pairs = list(zip(dual["source_C"], dual["fluid"], strict=True))
    for heading, words, low, high in (
        ("net_power_kW", "power", 13, 27),
        ("sic_per_kW", "SIC", 14, 26),
    ):
        gains = change(heading, "dual_pressure", "subcritical")[pairs]
        is_true = gains.between(low - _ROUNDING, high + _ROUNDING).all()
        yield finding(
            f"A second level adds {low} to {high} % of {words}", is_true, f"{span(gains)} %"
        )
    gains = change("net_power_kW", "dual_pressure", "subcritical")[
        [("150", "R1234ze(E)"), ("175", "Isobutane")]
    ]
    yield finding(
        "It adds nothing where the source is 30 to 40 K above Tc",
        gains.max() < _ROUNDING,
        f"{span(gains)} %",
    )
    losses = (
        -change("net_power_kW", "dual_pressure_parallel", "dual_pressure")
        .xs("R245fa", level=1)
        .dropna()
    )
    is_true = losses.between(8 - _ROUNDING, 10 + _ROUNDING).all()
    yield finding(
        "In parallel, R245fa gives 8 to 10 % less than in series", is_true, f"{span(losses, 1)} %"
    )
