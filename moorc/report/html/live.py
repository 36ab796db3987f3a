"""The controls of the report, and the figures from which its script appraises the designs."""

import base64
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.appraisal import figures
from moorc.appraisal.conditions import conditions_of
from moorc.appraisal.draws import worth
from moorc.appraisal.figures import FIGURES, FOLLOWING, Output, figures_of, optional, share_at_age
from moorc.appraisal.ranking import eligible, is_sound, npvs
from moorc.appraisal.scenario import NUMBERS, Scenario, bounds, depreciation_shares
from moorc.appraisal.scenario_values import KINDS
from moorc.appraisal.spans import span_of
from moorc.appraisal.wording import further_terms
from moorc.kernels.records import Floats
from moorc.report.display.labels import label_of, sentence
from moorc.report.selection.comparison import Comparison
from moorc.units import money

MOST_SCENARIOS = 200
CURRENCY = "¤"  # which the script replaces by that of the scenario
_WORDS = {
    "electricity_price_per_MWh": "",
    "hours_per_year": "",
    "lifetime_years": "",
    "discount_rate": "",
    "investment_factor": "Investment",
    "subsidy_fraction": "",
    "subsidy": "",
    "tax_rate": "Tax on profit",
    "co2_price_per_t": "",
    "co2_t_per_MWh": "",
    "heat_price_per_MWh": "",
    "heat_sale_price_per_MWh": "",
}
_WITHOUT_CONTROLS = {
    "subsidy_fraction": 0.0,
    "subsidy": 0.0,
    "tax_rate": 0.0,
    "investment_factor": 1.0,
    "co2_price_per_t": 0.0,
}
_TRIED_SETTINGS = 400
_NAMES_OF_FIGURES = (
    "POWER",
    "INVESTMENT",
    "HEAT",
    "ONE",
    "SOLD_FROM_CONDENSER",
    "SOLD_FROM_SOURCE",
    "WATER",
    "PREMIUM",
    "POWER_LOST_UNSOLD",
    "PREMIUM_LOST_UNSOLD",
    "HEAT_LOST_UNSOLD",
    "SALE_PUMPING",
    "CHARGE",
    "VENTED",
)


class Control(NamedTuple):
    key: str
    words: str
    unit: str
    scale: float  # from the key's value to the number that is shown
    least: float
    most: float
    is_whole: bool
    remark: str


def controls(comparison: Comparison) -> list[Control]:
    designs = comparison.designs
    remarks = {
        "hours_per_year": "No effect: the plant is rated hour by hour."
        * Output.of(designs).is_yearly,
        "heat_sale_price_per_MWh": "No effect: no heat is sold."
        * (not optional(designs, "heat_sold_kW", 0.0).any()),
    }
    found = []
    for key, words in _WORDS.items():
        label = label_of(key, CURRENCY)
        scale, unit = (
            (1.0, "× the estimate") if key == "investment_factor" else (label.scale, label.unit)
        )
        is_whole = KINDS[key] is money.YEARS
        found.append(
            Control(
                key, words or label.words, unit, scale, *bounds(key), is_whole, remarks.get(key, "")
            )
        )
    return found


def likely_winners(comparison: Comparison) -> pd.Index:
    """Return the designs that are their fluid's best at some setting of the controls, among many at random.

    A page that cannot hold all designs holds these.
    """
    scenario, random, rows = comparison.scenario, np.random.default_rng(0), list[int]()
    varied = {key: random.uniform(*span_of(key, scenario), _TRIED_SETTINGS) for key in _WORDS}
    for key, values in varied.items():  # users change few at a time
        values[random.random(_TRIED_SETTINGS) < 0.7] = getattr(scenario, key)
    worths = worth(scenario, Output.of(comparison.designs), varied)
    designs = eligible(comparison.designs, conditions_of(comparison.designs))
    schedules = figures_of(designs, buys_heat=True)
    for own in designs.groupby([conditions_of(designs), "fluid"]).indices.values():
        best = np.unique(npvs(schedules[:, own], worths).argmax(axis=1))
        rows += designs.index[own[best]].tolist()
    return pd.Index(rows)


def live_data(comparison: Comparison, designs: pd.DataFrame) -> dict[str, Any]:
    """`designs` are those of the page, with the index that they have in the comparison."""
    output, schedules = Output.of(designs), figures_of(designs, buys_heat=True)[:, :, :FIGURES]
    places = np.zeros(len(comparison.designs), int)
    for place, condition in enumerate(comparison.conditions):
        places[condition.rows] = place
    used = [figure for figure in range(FIGURES) if schedules[:, :, figure].any()]
    kinds = {FOLLOWING[figure] for figure in used if figure in FOLLOWING and output.ages}
    return {
        "controls": [each._asdict() for each in controls(comparison)],
        "scenarios": [
            _scenario(each, comparison.currency) for each in comparison.scenarios[:MOST_SCENARIOS]
        ],
        "conditions": [sentence(each.name) for each in comparison.conditions],
        "condition": places[designs.index].tolist(),
        "isSound": is_sound(designs).astype(int).tolist(),
        "isYearly": output.is_yearly,
        "names": {name: getattr(figures, name) for name in _NAMES_OF_FIGURES},
        "schedules": len(schedules),
        # A figure that is the same on every schedule is there once.
        "figures": {
            figure: list(map(_packed, own if (own != own[0]).any() else own[:1]))
            for figure in used
            for own in [schedules[:, :, figure]]
        },
        "ages": [0, *output.ages],
        "following": {figure: kind for figure, kind in FOLLOWING.items() if kind in kinds},
        "shares": {
            kind: [_packed(optional(designs, share_at_age(kind, age), 1.0)) for age in output.ages]
            for kind in sorted(kinds)
        },
    }


def _scenario(scenario: Scenario, currency: str) -> dict[str, Any]:
    return {
        "name": scenario.name,
        "currency": scenario.currency or currency,
        "values": {key: getattr(scenario, key) for key in (*NUMBERS, "yearly_prices_per_MWh")}
        | {"depreciation": depreciation_shares(scenario)},
        "spans": {key: span_of(key, scenario) for key in _WORDS},
        "written": scenario.model_dump(mode="json", exclude_none=True),
        "further": [
            f"maintenance of {100 * scenario.maintenance_fraction:.3g} % of the investment a year",
            *further_terms(scenario.model_copy(update=_WITHOUT_CONTROLS), currency),
        ],
    }


def _packed(values: Floats) -> str:
    """Every bit is kept, since an NPV is a small difference of large sums."""
    return base64.b64encode(np.ascontiguousarray(values, "<f8").tobytes()).decode()
