"""One design, of a run or of a study that fixes every value: its row and its case."""

import functools
import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from moorc.appraisal.appraise import Scenarios, npv_of
from moorc.appraisal.conditions import CONDITION, first_of_each_condition
from moorc.appraisal.designs import APPRAISED
from moorc.appraisal.figures import ages_in
from moorc.appraisal.ranking import by_merit, regrets
from moorc.appraisal.site_terms import SITE
from moorc.campaign.cluster.dispatch import announce_waits
from moorc.campaign.results import Results
from moorc.campaign.run_folder.reading import cases_as_run
from moorc.errors import InfeasibleError, InputError, MoorcError
from moorc.files.hints import did_you_mean
from moorc.operation.models import model_of
from moorc.plant.diagnosis.infeasibility import broken
from moorc.plant.existing import at_its_sizes
from moorc.plant.model import Model
from moorc.plant.rows import result_rows, with_counts_of
from moorc.plant.warning_records import read_cell, warning_in_words
from moorc.plant.worth import rated_ages
from moorc.process.datasheet import datasheet, require_fixed
from moorc.study.checks.streams import stream_faults
from moorc.study.expansion import Case
from moorc.study.study import Study, has_sites, one_case

_NOTICEABLE = 0.005
_COMPARED = {"net_power_kW": "net power", "investment": "investment"}
_OF_THE_HOURS = ("yearly_energy_MWh", "price_factor")
logger = logging.getLogger(__name__)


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
        f'it has the serious warning "{warning_in_words(each)}"'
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


def designs_of(results: Results) -> pd.DataFrame:
    """The front, which must have a design; and the candidates."""
    if results.front.empty:
        place = results.folder or "The run"
        kind = InfeasibleError if set(results.cases["status"]) == {"infeasible"} else MoorcError
        raise kind(f"{place}: has no designs. moorc status says why.")
    return results.designs


def row_of(results: Results, design: str | None, scenarios: Scenarios = None) -> dict[str, Any]:
    """Return the row of the named design; or of the best of a fluid, of a case or, by default, of all.

    The best is that of highest NPV; in several scenarios, the least regretted. Each condition has its
    own, and that of the most profitable one is returned.
    """
    front, place = designs_of(results), results.folder or "The run"
    among = front.filter(APPRAISED)  # sorting all of a large front's columns would take long
    among = among[(front["fluid"] == design) | (front["case"] == design)] if design else among
    if len(among):
        leaders = first_of_each_condition(regrets(among, scenarios or results.study.scenario))
        best = by_merit(leaders, leaders["mean_npv"]).iloc[0]
        design = best["design"]
        if len(leaders) > 1:
            _tell_once(
                f"{design} is the best at {best[CONDITION]}, the most profitable of {len(leaders)} "
                "conditions. For another, select it with --where."
            )
    rows = front[front["design"] == design].to_dict("records")
    if not rows:
        mend = (
            did_you_mean(str(design), front["design"])
            or "Choose one from front.csv or candidates.csv."
        )
        raise InputError(f'{place}: has no design "{design}". {mend}')
    return {str(name): value for name, value in rows[0].items()}


def at_its_site(results: Results, design: str | None, scenarios: Scenarios = None) -> Results:
    """Return the results of the site that has this design; by default, of the most profitable site."""
    if not has_sites(results.study):
        return results
    return results.where(site=row_of(results, design, scenarios)[SITE])


def case_of(results: Results, row: dict[str, Any]) -> Case:
    """Return a design's case as it was run, with the row's own hardware."""
    case = cases_as_run(results)(row)
    announce_waits([case])
    case = with_counts_of(Model(case), row)
    differences = difference_from_today(case, row), _year_read_today(results, case, row)
    if any(differences):
        _warn_once(" ".join(differences).strip())
    return case


def _year_read_today(results: Results, case: Case, stored: Mapping[str, Any]) -> str:
    """A sentence if a run's year has files that an earlier release read otherwise; else ""."""
    if not case.series or all(each.heading for each in case.series.columns):
        return ""
    start = f"{stored['design']} keeps the hours that an earlier release read from its year's files"
    try:
        series = results.study.internal.files.read(case.settings)
    except InputError as error:
        return f"{start}. Today's does not take them as they are: {error}"
    then, today = (_today(model_of(each), stored) for each in (case, replace(case, series=series)))
    if all(math.isclose(then[name], today[name], rel_tol=_NOTICEABLE) for name in _OF_THE_HOURS):
        return ""
    return f"{start}. Read today, they give another yearly energy or price. Run its study again."


@functools.lru_cache(maxsize=1)  # one command asks many times
def _warn_once(words: str) -> None:
    logger.warning(words)


@functools.lru_cache(maxsize=1)
def _tell_once(words: str) -> None:
    logger.info(words)


def fixed_design(
    study: Study, design: str | None, fluid: str | None = None, is_rated: bool = False
) -> dict[str, Any]:
    """The data sheet of a study's one design."""
    if design is not None:
        raise InputError(
            f"{study.internal.origin}: is a study, and only a run has designs to choose."
        )
    case = one_case(study, fluid)
    announce_waits([case])
    if case.settings.as_found and not is_rated:
        logger.warning(
            "This is the plant as it was built. Only rate, year and fit apply its [as_found]."
        )
    if not case.settings.size_keys:
        require_fixed(case, study.internal.origin)
        return datasheet(model_of(case), {})
    found = at_its_sizes(Model(case), study.internal.origin)
    for doubt in found.doubts:
        logger.warning(doubt)
    sheet = datasheet(model_of(case), found.row)
    return sheet | ({"area_over_that_shown": found.growths} if found.growths else {})
