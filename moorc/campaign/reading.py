"""Reading a run folder back, finished or not."""

import os
from collections.abc import Callable

import pandas as pd

from moorc.appraisal.designs import read_front
from moorc.campaign.folder import RunFolder
from moorc.campaign.messages import Answer, Order
from moorc.campaign.results import Outcome, Results, gather
from moorc.errors import MoorcError
from moorc.run_files import FRONT, STUDY, study_as_run
from moorc.study.migration import migrated
from moorc.study.study import Case, cases, swept_keys, without_warnings


def open_run(path: str | os.PathLike[str]) -> Results:
    """The results in a run folder. Of an unfinished run, those of the cases that have ended."""
    folder = RunFolder(path)
    manifest = folder.manifest()
    study = without_warnings(migrated(study_as_run(folder.path)), str(folder.path / STUDY))
    table = pd.DataFrame([listing.model_dump() for listing in manifest.cases])
    if manifest.finished and table["designs"].any() and (folder.path / FRONT).exists():
        return Results(
            study,
            read_front(folder.path),
            table.astype({"hypervolume": float}),
            folder.path,
        )
    by_name, ended = {case.name: case for case in cases(study)}, []
    for listing in manifest.cases:
        if stored := folder.stored(listing.digest):
            case = Order.model_validate_json(stored[0]).case(listing.case, swept_keys(study))
            ended.append((case, listing.digest, Outcome.of(Answer.model_validate_json(stored[1]))))
        elif listing.case in by_name:
            ended.append((by_name[listing.case], listing.digest, Outcome()))
    return gather(study, ended, folder.path)


def cases_as_run(results: Results) -> Callable[[str], Case]:
    """Finds a case by name as it was run. A later release might fill in other defaults."""
    expanded = {case.name: case for case in cases(results.study)}

    def find(name: str) -> Case:
        digests = results.cases["digest"][results.cases["case"] == name]
        if (
            results.folder
            and len(digests)
            and (stored := RunFolder(results.folder).stored(digests.iloc[0]))
        ):
            return Order.model_validate_json(stored[0]).case(name)
        if name not in expanded:
            raise MoorcError(
                f'{results.folder}: front.csv has the case "{name}", but its study has not.'
            )
        return expanded[name]

    return find


def hypervolumes_of(results: Results, name: str) -> dict[int, float]:
    """A case's hypervolume by generation, as shares of the last."""
    digests = results.cases["digest"][results.cases["case"] == name]
    if name in results._hypervolumes or not results.folder or digests.empty:
        return results._hypervolumes.get(name, {})
    stored = RunFolder(results.folder).stored(digests.iloc[0])
    return Answer.model_validate_json(stored[1]).hypervolumes if stored else {}
