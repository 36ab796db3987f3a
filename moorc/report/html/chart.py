"""The data behind the report's chart and its data sheets."""

from typing import Any

import numpy as np
import pandas as pd

from moorc.appraisal.appraise import measures_of
from moorc.appraisal.designs import ROUGH, is_rough
from moorc.appraisal.figures import MERIT_COLUMNS
from moorc.appraisal.investment_band import BAND_COLUMNS
from moorc.appraisal.ranking import by_npv
from moorc.appraisal.site_terms import TERMS
from moorc.appraisal.valuation import OF_FINANCING
from moorc.campaign.cluster.dispatch import announce_waits
from moorc.campaign.run_folder.reading import by_hardware
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.errors import MoorcError
from moorc.plant.model import Model
from moorc.process.datasheet import distinct_states, state_values
from moorc.process.process import Process
from moorc.report.display.labels import cell_in_words, label_of
from moorc.report.display.style import REST
from moorc.report.html.live import CURRENCY, likely_winners
from moorc.report.html.tables import layouts_in_words, safety_of
from moorc.report.plots.marks import LAYOUT_LOOKS
from moorc.report.selection.comparison import MOST_FRONTS, Comparison
from moorc.study.schema.result_names import EXCHANGER_TABLES, OVER_TIME
from moorc.units import BAR, CELSIUS, ENTHALPY, ENTROPY

# These keep the page under 15 MB, of which the charting library takes five.
MOST_DESIGNS, _MOST_CASES = 8000, 1000
_DIGITS = 6
_SYMBOLS = {  # Plotly's for Matplotlib's
    "o": "circle",
    "s": "square",
    "D": "diamond",
    "^": "triangle-up",
    "v": "triangle-down",
    "P": "cross",
    "<": "triangle-left",
    ">": "triangle-right",
    "X": "x",
    "p": "pentagon",
    "h": "hexagon",
    "d": "diamond-tall",
    ".": "circle",
}
_STATIONS = list(
    dict.fromkeys(
        each.name for layout in LAYOUTS.values() for each in layout.every_station.values()
    )
)
_OF_A_STATE = (BAR, CELSIUS, ENTHALPY, ENTROPY)
_GROUPS = (("_cost", "Costs"), ("_exergy_loss_kW", "Exergy lost or sold"))
_SITE = ("loop_", "cool", "tower_", "merkel_", "water_", "heat_sale_", "heat_sold_", "dump_")


def shown_designs(comparison: Comparison, needed: set[str]) -> pd.DataFrame:
    """All designs if they are few.

    Else those that are `needed` or may win; and each case's best, its ends, and others evenly between.
    """
    designs = comparison.designs
    if len(designs) <= MOST_DESIGNS and designs["case"].nunique() <= _MOST_CASES:
        return designs
    winners = by_npv(designs.loc[likely_winners(comparison)]).head(MOST_DESIGNS // 2)
    best = by_npv(comparison.front).drop_duplicates("case").head(_MOST_CASES)
    kept = [np.flatnonzero(designs["design"].isin(needed)), winners.index, best.index]
    members, count = (
        comparison.front.groupby("case").indices,
        (MOST_DESIGNS - len(winners)) // len(best),
    )
    for rows in map(members.get, best["case"]):
        kept.append(rows[np.linspace(0, len(rows) - 1, count - 1).round().astype(int)])
    return designs.iloc[np.unique(np.concatenate(kept))]


def chart_data(comparison: Comparison, designs: pd.DataFrame, process: Process) -> dict[str, Any]:
    """`process` is that of the chosen design."""
    of_the_fronts, plants = (
        int((designs.index < len(comparison.front)).sum()),
        layouts_in_words(designs),
    )
    # The script works the measures out.
    measures = [name for name in measures_of(designs) if name not in OF_FINANCING]
    designs = designs.drop(columns=["npv", TERMS, *MERIT_COLUMNS], errors="ignore").reset_index(
        drop=True
    )
    search = np.where(is_rough(designs), ROUGH, "")
    designs = designs.drop(columns="converged", errors="ignore").copy().assign(search=search)
    numbers = designs.select_dtypes("number").dropna(axis=1, how="all")
    labels = {name: comparison.label(name) for name in numbers}
    texts = designs.drop(columns=[*numbers, "currency"]).dropna(axis=1, how="all").fillna("")
    texts["warnings"] = texts["warnings"].map(cell_in_words) if "warnings" in texts else ""
    has_layouts = designs["layout"].nunique() > 1
    return {
        "axes": comparison.axes,
        "chosen": int((designs["design"] == comparison.choice["design"]).argmax()),
        "fluids": [
            {
                "name": fluid,
                "colour": look.colour,
                "symbol": _SYMBOLS[look.marker],
                "minor": look == REST,
                "safety": safety_of(comparison.entries.get(fluid)),
            }
            for fluid in comparison.fluids
            for look in [comparison.looks[fluid]]
        ],
        "layouts": {
            name: _SYMBOLS[look.marker]
            for name, look in LAYOUT_LOOKS.items()
            if has_layouts and name in set(designs["layout"])
        },
        "swept": [name for name in comparison.swept if name not in comparison.swept_conditions],
        "ofTheFronts": of_the_fronts,
        "plants": _coded(pd.Series(plants)),
        "measures": {
            name: {
                "words": label.words,
                "unit": label.unit,
                "scale": label.scale,
                "group": "Economics",
            }
            for name in measures
            for label in [label_of(name, CURRENCY)]
        },
        "numbers": {
            name: {
                "words": label.words,
                "unit": label.unit,
                "group": _group(name),
                "values": _rounded(label.shown(numbers[name])),
            }
            for name, label in labels.items()
        },
        "texts": {name: _coded(texts[name]) for name in texts},
        "fronts": comparison.front_of_a_case,
        "contenders": sorted(_contenders(comparison) & set(designs["case"])),
        "stateNames": _STATIONS,
        "stateNumbers": {
            each.key: each.number for each in process.streams if each.key in _STATIONS
        },
        "stateUnits": [each.printed for each in _OF_A_STATE],
        "states": _states(comparison, designs),
    }


def _group(name: str) -> str:
    if name in ("investment", *BAND_COLUMNS, "sic_per_kW", "npv_p10"):
        return "Economics"
    if name in {column.heading for column in OVER_TIME}:
        return "Over time"
    by_ending = (group for ending, group in _GROUPS if name.endswith(ending))
    if name.startswith(EXCHANGER_TABLES):
        return next(by_ending, "Exchangers")
    return next(by_ending, "Site" if name.startswith(_SITE) else "Cycle")


def _rounded(values: Any) -> list[float | None]:
    return [
        float(f"{round(each, 8):.{_DIGITS}g}") if np.isfinite(each) else None for each in values
    ]


def _coded(column: pd.Series) -> dict[str, list[Any]]:
    codes, words = pd.factorize(column.astype(str))
    return {"codes": codes.tolist(), "words": words.tolist()}


def _shown(state: Any) -> list[float]:
    values = state_values(state).values()
    return [each.shown(value) for each, value in zip(_OF_A_STATE, values, strict=False)]


def _contenders(comparison: Comparison) -> set[str]:
    """Return the cases whose fronts are drawn at first."""
    cases = set(comparison.front["case"])
    for condition in comparison.conditions:
        if len(condition.cases) > MOST_FRONTS:
            cases -= set(condition.front["case"]) - set(comparison.contenders(condition)["case"])
    return cases


def _states(comparison: Comparison, designs: pd.DataFrame) -> list[Any]:
    """Return, for each design, rows of a state's number, p, T, h and s. A front does not store them."""
    groups, states = list(by_hardware(comparison.results, designs)), list[Any]([[]] * len(designs))
    announce_waits([case for case, _ in groups])
    for case, rows in groups:
        try:
            model = Model(case)
            points = np.concatenate([model.points_of(row) for row in rows.to_dict("records")])
        except MoorcError:
            continue
        results = model.evaluate(points).outcome.results
        # States that another release finds for another power would not be this design's.
        is_same = np.isclose(results["net_power"] / 1e3, rows["net_power_kW"], rtol=1e-3)
        for index, result in zip(rows.index[is_same], results[is_same], strict=True):
            states[index] = [
                [_STATIONS.index(name), *_rounded(_shown(state))]
                for name, state in distinct_states(case.settings.layout, result).items()
            ]
    return states
