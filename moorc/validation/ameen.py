"""Ameen et al.: seven fluids, thermal efficiency against SIC."""

from collections.abc import Iterator

import pandas as pd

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

_RANGES = {"superheat_K": (0, 10), "evaporator_pinch_K": (6, 25), "condenser_pinch_K": (15, 6)}
_NEAR = 0.2  # of a range


def design_points() -> Iterator[Check]:
    for row in published("ameen").itertuples():
        keys = {
            "fluids": [row.fluid],
            "cycle.evaporation_pressure": f"{row.evaporation_pressure_kPa} kPa",
            "cycle.superheat": f"{row.superheat_K} K",
            "evaporator.pinch": f"{row.evaporator_pinch_K} K",
            "condenser.pinch": f"{row.condenser_pinch_K} K",
        }
        sheet = design("ameen", keys)
        yield compare(
            row.fluid,
            "thermal_efficiency",
            row.thermal_efficiency,
            sheet["thermal_efficiency"],
            0.05,
        )
        yield compare(row.fluid, "sic_per_kW", row.sic_USD_kW, sheet["sic_per_kW"])


def optima(optimise: Optimiser) -> Iterator[Check]:
    front = optimise(study("ameen"))
    alike = _alike(front)
    for row in published("ameen").itertuples():
        for heading, value in (
            ("thermal_efficiency", row.thermal_efficiency),
            ("sic_per_kW", row.sic_USD_kW),
        ):
            yield compare(
                f"{row.fluid}, nearest in efficiency", heading, value, alike[heading][row.fluid]
            )
    order = front.groupby("fluid")["thermal_efficiency"].max().sort_values()
    for fluid, end, index in (("R21", "highest", -1), ("R1234ze(E)", "lowest", 0)):
        evidence = f"{order.index[index]}, at {100 * order.iloc[index]:.1f} %"
        yield finding(f"{fluid} has the {end} efficiency", order.index[index] == fluid, evidence)
    unlimited = _alike(optimise(study("ameen", {"limits.condenser_relative_pressure_drop": None})))
    for heading, (near, far) in _RANGES.items():
        is_near, without = (
            ((each[heading] - near) / (far - near) < _NEAR) for each in (alike, unlimited)
        )
        evidence = (
            f"For {is_near.sum()} of 7 fluids; with the condenser's drop free, {without.sum()}"
        )
        yield finding(
            f"The best {heading[:-2].replace('_', ' ')} is near {near} K", is_near.all(), evidence
        )


def _alike(front: pd.DataFrame) -> pd.DataFrame:
    """The paper prints one design of each front."""
    wanted = front["fluid"].map(published("ameen").set_index("fluid")["thermal_efficiency"])
    return best(
        front.assign(miss=(front["thermal_efficiency"] - wanted).abs()),
        ["fluid"],
        "miss",
        highest=False,
    )
