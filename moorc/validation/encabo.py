"""Encabo Cáceres 2018: plates against shell-and-tube for 18 fluids, and a grid of sources."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from moorc.validation.checks import Check, Optimiser, best, compare, finding, published, span, study

_ORDER = ["PP", "SP", "PS", "SS"]
_GRID = {
    "fluid": "fluid",
    "source_flow_kg_s": "source_flow_kg_s",
    "sink_C": "sink_temperature_C",
    "source_C": "source_temperature_C",
}


def design_points() -> Iterator[Check]:
    """The thesis prints no design's variables, so there is none to evaluate."""
    yield from ()


def optima(optimise: Optimiser) -> Iterator[Check]:
    yield from _exchangers(optimise(study("encabo")))
    yield from _grid(optimise(study("encabo-grid")))


def _exchangers(front: pd.DataFrame) -> Iterator[Check]:
    rows = published("encabo-exchangers")
    front["exchangers"] = (
        front["evaporator_type"].str[0] + front["condenser_type"].str[0]
    ).str.upper()
    printed = rows.pivot(index="fluid", columns="exchangers", values="sic_USD_kW")[_ORDER]
    own = front.pivot(index="fluid", columns="exchangers", values="sic_per_kW")[_ORDER]
    for kind in _ORDER:
        both = printed[kind].notna() & own[kind].notna()
        yield compare(
            f"{kind}, mean of {both.sum()} fluids",
            "sic_per_kW",
            printed[kind][both].mean(),
            own[kind][both].mean(),
        )
        yield compare(
            f"{kind}, ammonia", "sic_per_kW", printed[kind]["Ammonia"], own[kind]["Ammonia"]
        )

    def rising(costs: pd.DataFrame) -> int:
        return int((costs.diff(axis=1).iloc[:, 1:] > 0).all(axis=1).sum())

    again = rows.assign(cost=_priced_by_hand(rows)).pivot(
        index="fluid", columns="exchangers", values="cost"
    )[_ORDER]
    evidence = (
        f"For {rising(own)} of {len(own)} fluids; the mean rises {', '.join(own.mean().sort_values().index)}. "
        f"With the thesis's own areas, powers and cost curves, for {rising(again)}"
    )
    yield finding("SIC rises PP, SP, PS, SS", rising(own) == len(own), evidence)
    cheapest = own.stack().idxmin()
    evidence = ", ".join(f"{kind} {fluid}" for kind, fluid in own.idxmin().items())
    yield finding(
        "Ammonia is cheapest",
        cheapest[0] == "Ammonia",
        f"Of all, {cheapest[0]}. By type: {evidence}",
        is_held=True,
    )


def _priced_by_hand(rows: pd.DataFrame) -> pd.Series:
    """Turton's exchangers and turbine at the printed sizes, for each kW; the small parts are left out."""

    def turton(size: pd.Series, *coefficients: float) -> pd.Series:
        return 10 ** np.polynomial.polynomial.polyval(np.log10(size), coefficients)

    total = 3.3 * turton(rows["net_power_kW"], 2.2476, 1.4965, -0.1618)
    for place, name in enumerate(("evaporator_area_m2", "condenser_area_m2")):
        plates = (0.96 + 1.21) * turton(rows[name], 4.6656, -0.1557, 0.1547)
        shells = (1.63 + 1.66 * 1.3) * turton(rows[name], 4.8306, -0.8509, 0.3187)
        total += np.where(rows["exchangers"].str[place] == "P", plates, shells)
    return total / rows["net_power_kW"]


def _grid(front: pd.DataFrame) -> Iterator[Check]:
    rows, keys = published("encabo-grid").rename(columns=_GRID), list(_GRID.values())
    rows = rows.astype(dict.fromkeys(keys[1:], float)).set_index(keys)
    cheapest = best(front, keys, "sic_per_kW", highest=False)["sic_per_kW"]
    strongest = best(front, keys, "net_power_kW", highest=True)["net_power_kW"]
    for own, objective, heading, words in (
        (cheapest, "sic", "sic_USD_kW", "lowest SIC"),
        (strongest, "exergy_efficiency", "net_power_kW", "highest power"),
    ):
        printed = rows[heading][rows["objective"] == objective]
        own = own.rename_axis(keys).reindex(printed.index)
        for fluid, values in printed.groupby("fluid"):
            yield compare(
                f"Grid, {fluid}, mean {words}", own.name, values.mean(), own[fluid].mean()
            )
    ratios = (own / printed).fillna(0)
    evidence = f"In {(ratios >= 0.97).sum()} of {len(ratios)}; the ratio is {span(ratios, 2)}"
    yield finding(
        "The highest power is at least 0.97 of the printed one in nine rows of ten",
        (ratios >= 0.97).mean() >= 0.9,
        evidence,
        is_held=True,
    )
    for level, words in ((3, "temperature"), (1, "flow")):
        falls = (cheapest.unstack(level).diff(axis=1).iloc[:, 1:] < 0).all(axis=1)
        yield finding(
            f"SIC falls with the source's {words}",
            falls.all(),
            f"In {falls.sum()} of {len(falls)} series",
            is_held=True,
        )
