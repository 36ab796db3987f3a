"""Where today's model evaluates a stored design otherwise than the one that found it."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from moorc.appraisal.appraise import npv_of
from moorc.appraisal.figures import ages_in
from moorc.plant.infeasibility import broken
from moorc.plant.model import Model
from moorc.plant.rows import result_rows
from moorc.plant.warning_records import read_cell
from moorc.plant.worth import rated_ages
from moorc.study.expansion import Case
from moorc.study.stream_checks import stream_faults

_NOTICEABLE = 0.005
_COMPARED = {"net_power_kW": "net power", "investment": "investment"}


def _today(model: Model, stored: Mapping[str, Any]) -> dict[Any, Any]:
    return dict(result_rows(model, model.points_of(stored)).to_dict("records")[0])


def is_sound_today(case: Case, stored: Mapping[str, Any]) -> bool:
    return not _today(Model(case), stored)["serious_warnings"]


def _limits_passed(model: Model, stored: Mapping[str, Any]) -> list[str]:
    points = model.points_of(stored)
    return [] if model.evaluate(points).feasible[0] else list(broken(model, points).values())


def difference_from_today(case: Case, stored: Mapping[str, Any]) -> str:
    """A sentence on other figures, broken limits and new serious warnings; "" if there are none."""
    model = Model(case)
    today = _today(model, stored)
    differences = [
        f"its {words} is {100 * (today[name] / stored[name] - 1):+.1f} %"
        for name, words in _COMPARED.items()
        if abs(today[name] / stored[name] - 1) > _NOTICEABLE
    ]
    if pd.notna(stored.get("npv")):  # of a search that aimed at it
        npv = npv_of(pd.DataFrame([stored]), case.settings.scenario)[0]
        if abs(npv - stored["npv"]) > _NOTICEABLE * max(abs(stored["npv"]), stored["investment"]):
            differences.append(f"its NPV is {npv:,.0f} and not {stored['npv']:,.0f}")
    known = {each.in_general for each in read_cell(stored.get("warnings"))}
    differences += [
        f'it has the serious warning "{each}"'
        for each in read_cell(today["serious_warnings"])
        if each.in_general not in known
    ]
    if not set(rated_ages(case.settings)) <= set(ages_in(lambda name: pd.notna(stored.get(name)))):
        differences.append(
            "its declining source is rated in more years, which may move its NPV far"
        )
    differences += [
        f"its {each.key} {each.message.partition('. ')[0]}" for each in stream_faults(case.settings)
    ]
    differences += _limits_passed(model, stored)
    if not differences:
        return ""
    return (
        f"{stored['design']} keeps its stored numbers, but by today's model {', and '.join(differences)}. "
        "Run its study again."
    )
