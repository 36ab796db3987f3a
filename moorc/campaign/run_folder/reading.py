"""Reading a run folder back, finished or not."""

import functools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from moorc.appraisal.conditions import CONDITION
from moorc.appraisal.designs import read_candidates, read_front
from moorc.campaign.fluid_columns import with_gwp
from moorc.campaign.messages import Answer, Order
from moorc.campaign.results import Background, Results
from moorc.campaign.run_folder.assembly import Assembly, DesignTables, Ended, Outcome
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.manifest import Manifest
from moorc.campaign.run_folder.merging import merged
from moorc.campaign.sweep_points import columns_of_point, condition_words, inputs_of
from moorc.errors import InputError, MoorcError
from moorc.files.run_folder import STUDY, Inputs, study_as_run
from moorc.files.text import read_toml
from moorc.plant.variables import variable_headings
from moorc.plugins.trust import is_trusting, trust_those_in
from moorc.series.series import Series
from moorc.study.expansion import Case
from moorc.study.migration import migrated_study, without_unchecked_pressures
from moorc.study.open_hardware import with_kinds
from moorc.study.schema.settings import Settings
from moorc.study.study import Study, without_warnings
from moorc.study.year_files import YearFiles

Place = str | os.PathLike[str]


def open_run(path: Place | Sequence[Place], *, trust: bool = False) -> Results:
    """Read the results in a run folder. Of an unfinished run, they are those of the cases that have ended.

    Several runs become one, with a column `run`. The keys in which their studies differ count as swept.

    Args:
        path: The run folder, of this release or an earlier one; or a list of them.
        trust: Whether its plug-ins may run, if you have not run them before. Its stored results need none.

    Returns:
        The results, with the numbers that were stored.

    Example:
        >>> sorted(set(moorc.open_run("run").front["fluid"]))
        ['Isobutane', 'R245fa']
    """
    if not isinstance(path, str | os.PathLike):
        return merged([open_run(each, trust=trust) for each in path])
    folder = RunFolder(path)
    manifest = folder.manifest()
    if trust:
        _trust_plugins(folder)
    if manifest.has_front(folder.path):
        front, candidates = read_front(folder.path), read_candidates(folder.path)
        return with_tables(
            folder,
            {"front": front, "candidates": front.head(0) if candidates.empty else candidates},
        )
    study = study_of(folder)
    assembly = _assembly(folder, manifest, study)
    collected = DesignTables(assembly.columns)
    for designs in assembly.designs():
        collected.add(designs)
    inputs = assembly.inputs if assembly.inputs.variables else None
    return Results(
        study,
        cases=assembly.cases,
        folder=folder.path,
        internal=Background(folder.stored, inputs, manifest.repriced),
        **{name: with_later_columns(table, study) for name, table in collected.tables().items()},
    )


def with_tables(folder: RunFolder, tables: Mapping[str, pd.DataFrame]) -> Results:
    """Return the results of a run that has ended, with this front and these candidates."""
    manifest, study = folder.manifest(), study_of(folder)
    return Results(
        study,
        cases=manifest.case_table(),
        folder=folder.path,
        internal=Background(folder.stored, manifest.inputs, manifest.repriced),
        **{name: with_later_columns(table, study) for name, table in tables.items()},
    )


def with_later_columns(designs: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Add the columns that an earlier release did not store."""
    columns: dict[str, Any] = {} if "converged" in designs else {"converged": True}
    if CONDITION not in designs and "case" in designs and condition_words(study.internal.cases[0]):
        names = {case.name: columns_of_point(case)[CONDITION] for case in study.internal.cases}
        columns[CONDITION] = designs["case"].map(names)
    return with_gwp(designs.copy().assign(**columns) if columns else designs)


def cases_so_far(folder: RunFolder) -> tuple[str, pd.DataFrame]:
    """Return the name and the `Results.cases` of a run whose manifest does not list them yet."""
    study = study_of(folder)
    return study.name, _assembly(folder, folder.manifest(), study).cases


def _trust_plugins(folder: RunFolder) -> None:
    """Only the texts of study.toml, which a user can read. Other files of the folder might hold others."""
    trust_those_in(read_toml(folder.path / STUDY))


def study_of(folder: RunFolder) -> Study:
    if is_trusting():
        _trust_plugins(folder)
    document, origin = migrated_study(study_as_run(folder.path)), str(folder.path / STUDY)
    files = YearFiles(origin, _stored_years(folder))
    try:
        return without_warnings(document, origin, files)
    except InputError:  # its cases keep the pressures that they were run with
        return without_warnings(without_unchecked_pressures(document), origin, files)


def _stored_years(folder: RunFolder) -> Iterator[tuple[Settings, Series]]:
    for listing in folder.manifest().cases:
        if stored := folder.stored(listing.digest):
            case = Order.model_validate_json(stored[0]).case()
            if case.series:
                yield case.settings, case.series


def _assembly(folder: RunFolder, manifest: Manifest, study: Study) -> Assembly:
    """Put a run's results together from the cases' own files."""
    by_name, ended = {case.name: case for case in study.internal.cases}, []
    for listing in manifest.cases:
        if stored := folder.stored(listing.digest):
            case = Order.model_validate_json(stored[0]).case(listing.case, study.internal.swept)
            if (known := by_name.get(listing.case)) and known.site:  # an order has no terms
                case = known
            ended.append(Ended(case, listing.digest, Outcome.of(Answer.read(stored[1]), case)))
        elif listing.case in by_name:
            ended.append(Ended(by_name[listing.case], listing.digest, Outcome()))
    return Assembly(ended, folder.answer)


def cases_as_run(results: Results) -> Callable[[Mapping[Any, Any]], Case]:
    """Finds the case of a row as it was run, with its kinds. A later release might fill in other defaults."""

    @functools.lru_cache(maxsize=1)
    def known(name: str) -> list[Case]:
        """The case itself, and then those of its choices of hardware that are known so far."""
        digests = results.cases["digest"][results.cases["case"] == name]
        if len(digests) and (stored := results.internal.stored(digests.iloc[0])) and stored[0]:
            order = Order.model_validate_json(stored[0])
            others = Answer.read(stored[1]).by_hardware if order.open_hardware.kinds else []
            orders = [order, *(order.model_copy(update={"settings": each}) for each in others)]
            return [each.case(name) for each in orders]
        if not (expanded := results.study.internal.cases_named({name})):
            raise MoorcError(
                f'{results.folder}: front.csv has the case "{name}", but its study has not.'
            )
        return expanded

    def find(row: Mapping[Any, Any]) -> Case:
        cases = known(row["case"])
        kinds = {
            position: str(row.get(f"{position}_kind")) for position in cases[0].open_hardware.kinds
        }
        for case in cases[1:] if kinds else cases:
            if all(_kind_in(case, name) == kind for name, kind in kinds.items()):
                return case.with_hardware_of(case.settings)
        is_listed = all(kind in cases[0].open_hardware.kinds[name] for name, kind in kinds.items())
        if not (is_listed and (other := with_kinds(cases[0], kinds))):
            raise InputError(
                f"{row['design']}: has kinds of exchanger that its case has not. Has front.csv been edited?"
            )
        cases.append(other)
        return other

    return find


def _kind_in(case: Case, name: str) -> str | None:
    """Return the kind of an exchanger; or of a table's first, as format 1 names those on several sources."""
    return case.settings.exchangers[case.settings.positions_of(name)[0]].kind


def by_hardware(results: Results, designs: pd.DataFrame) -> Iterator[tuple[Case, pd.DataFrame]]:
    """Some designs in groups that share a case and their kinds, each with that case as it was run."""
    find, shared = (
        cases_as_run(results),
        ["case", *designs.columns[designs.columns.str.endswith("_kind")]],
    )
    for _, rows in designs.groupby(shared, sort=False, dropna=False):
        yield find(rows.iloc[0].to_dict()), rows


def inputs_in(results: Results) -> Inputs:
    """Return what these results have tried, which may be a part of what their run has."""
    names, noted = set(results.cases["case"]), results.internal.inputs
    varied = (
        name for case, _ in by_hardware(results, results.front) for name in variable_headings(case)
    )
    cases = results.study.internal.cases_named(names)
    return inputs_of(cases, noted.variables if noted else dict.fromkeys(varied))
