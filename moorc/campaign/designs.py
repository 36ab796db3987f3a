"""One design of a run: its row, and its case as it was run."""

from typing import Any

from moorc.appraisal.appraise import Scenarios
from moorc.appraisal.choice import regrets
from moorc.campaign.reading import cases_as_run
from moorc.campaign.results import Results
from moorc.campaign.running import announce_waits
from moorc.errors import InfeasibleError, InputError, did_you_mean
from moorc.study.study import Case


def row_of(results: Results, design: str | None, scenarios: Scenarios = None) -> dict[str, Any]:
    """By its name; or the best of a fluid, of a case or, by default, of all.

    The best is that of highest NPV; in several scenarios, the least regretted.
    """
    front, place = results.front, results.folder or "The run"
    if front.empty:
        raise InfeasibleError(f"{place}: has no designs. moorc status says why.")
    among = front[(front["fluid"] == design) | (front["case"] == design)] if design else front
    if len(among):
        design = regrets(among, scenarios or results.study.scenario)["design"][0]
    rows = front[front["design"] == design].to_dict("records")
    if not rows:
        mend = did_you_mean(str(design), front["design"]) or "Choose one from front.csv."
        raise InputError(f'{place}: has no design "{design}". {mend}')
    return {str(name): value for name, value in rows[0].items()}


def case_of(results: Results, row: dict[str, Any]) -> Case:
    case = cases_as_run(results)(row["case"])
    announce_waits([case])
    return case
