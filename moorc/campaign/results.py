"""The results of a study."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from moorc.campaign.tasks import Finished
from moorc.study.study import Case, Study


@dataclass(frozen=True)
class Results:
    """What `run` returns."""

    study: Study
    front: pd.DataFrame  # every case's front, as in front.csv
    cases: pd.DataFrame  # case, fluid, status and reason
    folder: Path | None = None


def gather(study: Study, ended: list[tuple[Case, Finished]], folder: Path | None) -> Results:
    fronts = [_named(case, finished) for case, finished in ended if finished.front]
    front = pd.concat(fronts, ignore_index=True) if fronts else pd.DataFrame(columns=["design"])
    front = front[
        sorted(front, key=lambda name: (name.endswith("_exergy_loss_kW"), name.endswith("_cost")))
    ]
    statuses = [(case.name, case.fluid, each.status, each.reason) for case, each in ended]
    cases = pd.DataFrame(statuses, columns=["case", "fluid", "status", "reason"])
    return Results(study, front, cases, folder)


def _named(case: Case, finished: Finished) -> pd.DataFrame:
    count = len(finished.front["fluid"])
    designs = [f"{case.name}-{number:03d}" for number in range(1, count + 1)]
    return pd.DataFrame({"design": designs, "case": case.name} | finished.front)
