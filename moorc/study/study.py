"""A study, as users hold it."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from moorc.appraisal.scenario import Scenario
from moorc.appraisal.scenario_values import with_its_currency
from moorc.errors import InputError
from moorc.files.atomic import file_checksum
from moorc.files.documents import (
    Document,
    find,
    leaves,
    locate,
    overlaid,
    shared_part,
    with_changes,
)
from moorc.files.hints import hint
from moorc.files.run_folder import study_beside
from moorc.files.text import read_toml
from moorc.plugins.trust import trusting
from moorc.study.attachments import attached
from moorc.study.expansion import Case, Expansion
from moorc.study.migration import migrated_study, with_choices_of
from moorc.study.overrides import with_new_keys
from moorc.study.portfolio import Portfolio, expanded
from moorc.study.reading import SPELLER
from moorc.study.schema.fluid_entries import read_fluid, written
from moorc.study.schema.keys import AUTO
from moorc.study.schema.result_names import EXCHANGER_TABLES
from moorc.study.schema.settings import OPTIONAL_PARTS, PRACTICE
from moorc.study.variants import open_parts
from moorc.study.year_files import YearFiles

logger = logging.getLogger(__name__)


def with_defaults(study: Expansion) -> Document:
    """Return a study's document, with what the completed settings of all its cases share.

    A default that is written out counts as given, and other defaults may depend on that. So where
    the cases differ in the keys that they have, fewer are written until the cases stay the same.
    """
    completed = [point.written() for point in study.points]
    if "override" in study.document or study.cases_differ:
        fluids = {"fluids": completed[0]["fluids"]}
        completed += [case.settings.written() | fluids for case in study.cases]
    shared = shared_part(completed)
    left_to_the_search = {key for case in study.cases for key in case.open_hardware.defaults}
    shared = with_changes(
        shared, {key: None for key in left_to_the_search if find(shared, locate(key)) is not None}
    )
    if study.has_auto_layout:  # even if only one suits, for the names of its cases
        shared["cycle"].pop("layout", None)
    own: Document = with_changes(study.document, dict.fromkeys(study.sweep))
    own |= {name: shared[name] for name in ("basis", "scenario") if name in shared}
    if own.get("basis") == PRACTICE:
        left_open = open_parts(study.document)
        own = {part: AUTO if part in left_open else False for part in OPTIONAL_PARTS} | own
    key_sets = {frozenset(key for key, _ in leaves(each)) for each in completed}
    in_some_only = frozenset.union(*key_sets) - frozenset.intersection(*key_sets)
    varied_tables = {locate(key)[0] for key in in_some_only}
    of_varied_kinds = {
        name
        for name in EXCHANGER_TABLES
        if len({each.get(name, {}).get("kind") for each in completed}) > 1
    }
    if of_varied_kinds:
        of_varied_kinds.add("limits")
    varied_tables |= of_varied_kinds
    # Of a limit whose value differs, only the name is shared.
    shared["limits"] = {name: each for name, each in shared["limits"].items() if each}
    # Bounds of the cycle that are given decide which kinds stand its pressure.
    fewer_and_fewer = ((), of_varied_kinds, varied_tables, varied_tables | {"cycle"})
    for left_out in dict.fromkeys(map(frozenset, fewer_and_fewer)):
        defaults = {name: each for name, each in shared.items() if name not in left_out}
        # Twice, for the order of the defaults' keys and then for their values.
        document: Document = overlaid(overlaid(defaults, own), defaults)
        is_plain = isinstance(own["source"], dict) and "exchanger" not in own["source"]
        if (is_plain and not (varied_tables or left_to_the_search)) or _has_same_cases(
            document, study
        ):
            return document
    return own


def _has_same_cases(document: Document, study: Expansion) -> bool:
    try:
        cases = Expansion(document, study.origin).cases
    except InputError:
        return False
    ours, theirs = (
        [(each.settings, each.open_hardware) for each in some] for some in (study.cases, cases)
    )
    return ours == theirs


class Study:
    """A study that has been checked, with all its cases. `load` makes one from a file.

    Args:
        tables: The tables and keys of a study file, as dictionaries. Quantities are texts with their unit.
        origin: What error messages call the study.

    Example:
        >>> source = {"temperature": "150 degC", "flow": "20 kg/s"}
        >>> tables = {"fluids": ["Isobutane"], "source": source, "sink": {"temperature": "20 degC"}}
        >>> moorc.Study(tables).changed({"name": "Dairy"})
        <Study 'Dairy': 1 cases>
    """

    internal: Expansion  # for moorc's own packages; not part of the public interface

    def __init__(self, tables: Mapping[str, Any], origin: str = "the study") -> None:
        self.internal = expanded(attached(tables, origin), origin)
        _warn(origin, self.internal.doubts)

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {len(self.internal.cases)} cases>"

    @property
    def name(self) -> str:
        return self.internal.name

    @property
    def scenario(self) -> Scenario:
        """The scenario of the study's `[scenario]` table. With `sites`, it leaves each site its own terms."""
        return self.internal.scenario

    def changed(self, changes: Mapping[str, Any]) -> "Study":
        """A study with some keys set anew, as `{"source.temperature": "150 degC"}`."""
        old = self.internal
        if (
            isinstance(given := changes.get("plugins"), list)
            and given
            and all(map(callable, given))
        ):
            changes = dict(changes) | {"plugins": [*old.document.get("plugins", ()), *given]}
        study = without_warnings(attached(_changed(old.document, changes), old.origin), old.origin)
        _refuse_columns(study, changes)
        _warn(old.origin, [doubt for doubt in study.internal.doubts if doubt not in old.doubts])
        return study

    def to_toml(self) -> str:
        """The study with every default that all of its cases share, and that can be written out."""
        study, remark = self.internal, ""
        if isinstance(study, Portfolio):  # whose defaults differ from site to site
            document = {"basis": PRACTICE} | study.document
            remark = f"# Its sheet has the SHA-256 {file_checksum(study.sheet.path)}.\n"
        else:
            document = {name: table for name, table in with_defaults(study).items() if table != {}}
        document = document | {"name": self.name, "sweep": study.sweep}
        return remark + tomli_w.dumps(
            {name: table for name, table in document.items() if table or name != "sweep"},
            multiline_strings=True,
        )


def load(
    path: str | os.PathLike[str], changes: Mapping[str, Any] | None = None, *, trust: bool = False
) -> Study:
    """Read a study file, and check it.

    Args:
        path: The TOML file.
        changes: Values that replace the file's, by dotted key. Each has its unit, as in the file.
        trust: Whether plug-ins may run that a run folder's study holds, and that you have not run before.

    Returns:
        The study.

    Example:
        >>> study = moorc.load("study.toml", {"source.temperature": "150 degC"})
        >>> study.name
        'study'
    """
    tables, as_run = read_toml(Path(path)), study_beside(Path(path))
    document = SPELLER.document(
        migrated_study(tables) if as_run and tables == as_run else tables, str(path)
    )
    if as_run:
        document = with_choices_of(as_run, document)
    with trusting(trust):
        study = Study(_changed(document, changes or {}), str(path))
    _refuse_columns(study, changes or {})
    return study


def _refuse_columns(study: Study, changes: Mapping[str, Any]) -> None:
    if isinstance(study.internal, Portfolio):
        study.internal.refuse_columns({key: SPELLER.dotted(key) for key in changes})


def without_warnings(
    tables: Mapping[str, Any], origin: str, files: YearFiles | None = None
) -> Study:
    """A study whose doubtful values have been told before."""
    return study_from(expanded(tables, origin, files))


def study_from(expansion: Expansion) -> Study:
    study = Study.__new__(Study)
    study.internal = expansion
    return study


def has_sites(study: Study) -> bool:
    return isinstance(study.internal, Portfolio)


def one_case(study: Study, fluid: str | None = None) -> Case:
    """The case of a fluid, which need not be one of the study's. It has only the parts that are named."""
    if has_sites(study):
        mend = "Run it, and name one of its designs."
        raise InputError(f"{study.internal.origin}: has sites, but one case is needed. {mend}")
    if fluid is not None:
        study = study.changed({"fluids": [_entry_of(study, fluid)]})
    expansion = study.internal
    if expansion.has_auto_layout:
        mend = "Name one, as with --set cycle.layout=subcritical."
        raise InputError(
            f'{expansion.origin}: has cycle.layout = "auto", but one case is needed. {mend}'
        )
    if any(len(values) > 1 for values in expansion.sweep.values()):
        keys = ", ".join(expansion.sweep)
        mend = "Set each to a value."
        raise InputError(f"{expansion.origin}: sweeps {keys}, but one case is needed. {mend}")
    cases = [case for case in expansion.cases if not case.plain_name]
    if len(cases) > 1:
        fluids = hint("", [case.fluid for case in cases])
        raise InputError(f"{expansion.origin}: has several fluids, but one is needed. {fluids}")
    return cases[0]


def _entry_of(study: Study, fluid: str) -> Any:
    """What `fluids` holds for one of the study's own, or else for a pure fluid."""
    for case in study.internal.cases:
        if case.fluid == fluid and case.settings.fluids:
            return written(case.settings.fluids[0])
    try:
        return written(read_fluid(fluid))
    except ValueError as error:
        raise InputError(f'The fluid "{fluid}" {error}') from None


def _changed(document: Document, changes: Mapping[str, Any]) -> Document:
    if changes and isinstance(document.get("scenario"), dict):
        document = document | {"scenario": with_its_currency(document["scenario"])}
    dotted = {SPELLER.dotted(key): value for key, value in changes.items()}
    if "cost.module_quote" in dotted and find(document, ("cost", "quoted_module_estimate")):
        dotted.setdefault("cost.quoted_module_estimate", None)  # which was that of another quote
    return with_new_keys(document, dotted)


def _warn(origin: str, doubts: list[str]) -> None:
    for doubt in doubts:
        logger.warning("%s: %s", origin, doubt)
