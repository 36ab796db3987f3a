"""Reading a run folder back, finished or not."""

import functools
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd

from moorc.appraisal.designs import read_candidates, read_front
from moorc.campaign.messages import Answer, Order
from moorc.campaign.results import Results
from moorc.campaign.run_folder.assembly import Assembly, DesignTables, Ended, Outcome
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.manifest import Manifest
from moorc.errors import InputError, MoorcError
from moorc.files.run_folder import FRONT, STUDY, study_as_run, was_changed
from moorc.study.expansion import Case
from moorc.study.migration import migrated, without_unchecked_pressures
from moorc.study.open_hardware import with_kinds
from moorc.study.schema.result_names import EXCHANGER_TABLES
from moorc.study.study import Study, without_warnings


def open_run(path: str | os.PathLike[str]) -> Results:
    """Read the results in a run folder. Of an unfinished run, they are those of the cases that have ended.

    Args:
        path: The run folder, of this release or an earlier one.

    Returns:
        The results, with the numbers that were stored.

    Example:
        >>> sorted(set(moorc.open_run("run").front["fluid"]))
        ['Isobutane', 'R245fa']
    """
    folder = RunFolder(path)
    manifest = folder.manifest()
    study = _study_of(folder)
    if _has_front(folder, manifest):
        front, candidates = _marked(read_front(folder.path)), read_candidates(folder.path)
        candidates = front.head(0) if candidates.empty else candidates
        return Results(study, front, _listed(manifest), folder.path, candidates=candidates)
    assembly = _assembly(folder, manifest, study)
    tables = DesignTables(assembly.columns)
    for designs in assembly.designs():
        tables.add(designs)
    return Results(study, cases=assembly.cases, folder=folder.path, **tables.tables())


def open_cases(folder: RunFolder) -> tuple[str, pd.DataFrame]:
    """A run's name and its `Results.cases`, without the time and the memory that its front takes."""
    manifest = folder.manifest()
    if not _has_front(folder, manifest):
        study = _study_of(folder)
        return study.name, _assembly(folder, manifest, study).cases
    if was_changed(folder.path, FRONT):
        read_front(folder.path)  # which says what has become of it
    return study_as_run(folder.path).get("name", ""), _listed(manifest)


def _study_of(folder: RunFolder) -> Study:
    document, origin = migrated(study_as_run(folder.path)), str(folder.path / STUDY)
    try:
        return without_warnings(document, origin)
    except InputError:  # its cases keep the pressures that they were run with
        return without_warnings(without_unchecked_pressures(document), origin)


def _has_front(folder: RunFolder, manifest: Manifest) -> bool:
    has_designs = any(listing.designs for listing in manifest.cases)
    return manifest.finished and has_designs and (folder.path / FRONT).exists()


def _marked(front: pd.DataFrame) -> pd.DataFrame:
    """A front.csv from before racing lacks the column."""
    return front if "converged" in front else front.copy().assign(converged=True)


def _listed(manifest: Manifest) -> pd.DataFrame:
    table = pd.DataFrame([listing.model_dump() for listing in manifest.cases])
    return table.astype({"hypervolume": float})


def _assembly(folder: RunFolder, manifest: Manifest, study: Study) -> Assembly:
    """Put a run's results together from the cases' own files."""
    by_name, ended = {case.name: case for case in study.internal.cases}, []
    for listing in manifest.cases:
        if stored := folder.stored(listing.digest):
            case = Order.model_validate_json(stored[0]).case(listing.case, study.internal.swept)
            ended.append(Ended(case, listing.digest, Outcome.of(Answer.read(stored[1]), case)))
        elif listing.case in by_name:
            ended.append(Ended(by_name[listing.case], listing.digest, Outcome()))
    return Assembly(ended, folder.answer)


def cases_as_run(results: Results) -> Callable[[Mapping[Any, Any]], Case]:
    """Finds the case of a row as it was run, with its kinds. A later release might fill in other defaults."""
    expanded = {case.name: case for case in results.study.internal.cases}

    @functools.lru_cache(maxsize=1)
    def known(name: str) -> list[Case]:
        """The case itself, and then those of its choices of hardware that are known so far."""
        digests = results.cases["digest"][results.cases["case"] == name]
        if (
            results.folder
            and len(digests)
            and (stored := RunFolder(results.folder).stored(digests.iloc[0]))
        ):
            order = Order.model_validate_json(stored[0])
            others = Answer.read(stored[1]).by_hardware if order.open_hardware.kinds else []
            orders = [order, *(order.model_copy(update={"settings": each}) for each in others)]
            return [each.case(name) for each in orders]
        if name not in expanded:
            raise MoorcError(
                f'{results.folder}: front.csv has the case "{name}", but its study has not.'
            )
        return [expanded[name]]

    def find(row: Mapping[Any, Any]) -> Case:
        cases = known(row["case"])
        kinds = {
            position: str(row.get(f"{position}_kind")) for position in cases[0].open_hardware.kinds
        }
        for case in cases[1:] if kinds else cases:
            if all(case.settings.exchangers[name].kind == kind for name, kind in kinds.items()):
                return case.with_hardware_of(case.settings)
        is_listed = all(kind in cases[0].open_hardware.kinds[name] for name, kind in kinds.items())
        if not (is_listed and (other := with_kinds(cases[0], kinds))):
            raise InputError(
                f"{row['design']}: has kinds of exchanger that its case has not. Has front.csv been edited?"
            )
        cases.append(other)
        return other

    return find


def by_hardware(results: Results, designs: pd.DataFrame) -> Iterator[tuple[Case, pd.DataFrame]]:
    """Some designs in groups that share a case and their kinds, each with that case as it was run."""
    find, kinds = cases_as_run(results), [f"{name}_kind" for name in EXCHANGER_TABLES]
    shared = ["case", *(name for name in kinds if name in designs)]
    for _, rows in designs.groupby(shared, sort=False, dropna=False):
        yield find(rows.iloc[0].to_dict()), rows


def hypervolumes_of(results: Results, name: str) -> dict[int, float]:
    """A case's hypervolume by generation, as shares of the last."""
    digests = results.cases["digest"][results.cases["case"] == name]
    if name in results.internal.hypervolumes or not results.folder or digests.empty:
        return results.internal.hypervolumes.get(name, {})
    stored = RunFolder(results.folder).stored(digests.iloc[0])
    return Answer.model_validate_json(stored[1]).hypervolumes if stored else {}
