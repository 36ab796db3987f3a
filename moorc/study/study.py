"""A study, and the cases that it expands into."""

import itertools
import logging
import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from moorc.appraisal.scenario import Distribution, Scenario, with_its_currency
from moorc.errors import InputError
from moorc.files.documents import Document
from moorc.files.faults import Fault, key_paths, refusal
from moorc.files.hints import hint
from moorc.files.spelling import Speller
from moorc.files.text import read_toml
from moorc.fluids.names import working_fluid
from moorc.fluids.working_fluids import Fluid
from moorc.study.defaults import with_keys
from moorc.study.fluid_entries import label_of, written
from moorc.study.overrides import overridden, read_overrides
from moorc.study.plausibility import study_doubts
from moorc.study.reading import Reading, read_settings
from moorc.study.results import COLUMNS, Limit
from moorc.study.schema import Settings
from moorc.study.sweep import read_sweep, with_new_keys
from moorc.study.writing import with_defaults

logger = logging.getLogger(__name__)

MOST_CASES = 50_000
MOST_DESIGNS = 10_000_000  # the populations of all cases together, which the client must hold
_SPELLER = Speller(
    {
        "sweep",
        "override",
        "when",
        *Limit.model_fields,
        *Distribution.model_fields,
        *(column.heading for column in COLUMNS.values()),
        *COLUMNS,
        *(path[-1] for path in key_paths(Settings)),
    },
    free_tables=("composition", "fixed", "groups"),
)


@dataclass(frozen=True)
class Case:
    """One fluid at one point of the sweep: the unit of work."""

    name: str
    settings: Settings  # with one fluid
    swept: tuple[str, ...] = ()

    @property
    def fluid(self) -> str:
        return label_of((self.settings.fluids or ("",))[0])

    @property
    def candidates(self) -> tuple[Fluid, ...]:
        """Several, if the fluid is a decision variable."""
        (fluid,) = self.settings.fluids or ()
        return (fluid,) if isinstance(fluid, str) else fluid.candidates


class Study:
    """A checked study. `load` makes one from a file, and `Study(tables)` from a dictionary."""

    def __init__(self, tables: Mapping[str, Any], origin: str = "the study") -> None:
        self._read(tables, origin)
        _warn(self, self._doubts)

    def _read(self, tables: Mapping[str, Any], origin: str) -> None:
        self._origin = origin
        self._document = tables = _SPELLER.document(dict(tables), origin)
        fixed = {name: table for name, table in tables.items() if name not in ("sweep", "override")}
        self._sweep, faults = read_sweep(tables.get("sweep", {}))
        fluids = fixed.get("fluids")
        fluid_count = len(fluids) if isinstance(fluids, list) and "fluids" not in self._sweep else 1
        self._refuse_too_many(math.prod(map(len, self._sweep.values())) * fluid_count)
        try:
            documents = [
                with_keys(fixed, dict(zip(self._sweep, values, strict=True)), self._sweep)
                for values in itertools.product(*self._sweep.values())
            ]
        except InputError as error:
            raise InputError(f"{origin}: in [sweep], {error}") from None
        readings = _sharing_tables(map(read_settings, documents))
        faults += [fault for reading in readings for fault in reading.faults]
        faults += _never_used([] if "override" in tables else readings)
        if faults:
            raise refusal(origin, faults)
        self._points = [reading.settings for reading in readings if reading.settings]
        self._refuse_too_many(sum(len(point.fluids or ()) for point in self._points))
        self._idle_overrides: list[str] = []
        self._cases = self._expand(documents, readings)

        designs = sum(case.settings.optimise.population for case in self._cases)
        if designs > MOST_DESIGNS:
            message = (
                f"makes {designs:,} designs over all cases, and the limit is {MOST_DESIGNS:,}."
            )
            raise refusal(origin, [Fault("optimise.population", message)])
        self._doubts = study_doubts(tables, [case.settings for case in self._cases])

    def _refuse_too_many(self, count: int) -> None:
        if count > MOST_CASES:
            message = f"makes {count:,} cases or more, and the limit is {MOST_CASES:,}. Split it."
            raise refusal(self._origin, [Fault("sweep", message)])

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {len(self._cases)} cases>"

    @property
    def name(self) -> str:
        return self._points[0].name or Path(self._origin).stem

    @property
    def scenario(self) -> Scenario:
        """The scenario of the study's `[scenario]` table."""
        return self._points[0].scenario

    def changed(self, changes: Mapping[str, Any]) -> "Study":
        """A study with some keys set anew, as `{"source.temperature": "150 degC"}`."""
        study = without_warnings(_changed(self._document, changes), self._origin)
        _warn(study, [doubt for doubt in study._doubts if doubt not in self._doubts])
        return study

    def to_toml(self) -> str:
        """The study with every default that all of its cases share, and that can be written out."""
        every = [point.written() for point in self._points]
        if "override" in self._document:  # which may displace a default, or change one
            every += [
                case.settings.written() | {"fluids": every[0]["fluids"]} for case in self._cases
            ]
        document = with_defaults(self._document, self._sweep, every, self._is_made_by)
        document |= {"name": self.name, "sweep": self._sweep}
        return tomli_w.dumps({name: table for name, table in document.items() if table != {}})

    def _is_made_by(self, document: Document) -> bool:
        try:
            return [case.settings for case in without_warnings(document, self._origin)._cases] == [
                case.settings for case in self._cases
            ]
        except InputError:
            return False

    def _expand(self, documents: list[Document], readings: list[Reading]) -> list[Case]:
        labels = {label_of(fluid) for point in self._points for fluid in point.fluids or ()}
        overrides, faults = read_overrides(self._document.get("override", []), documents[0], labels)
        if faults:
            raise refusal(self._origin, faults)
        found, used = [], dict[tuple[int, tuple[str, ...]], Reading]()
        for number, (document, point) in enumerate(
            zip(documents, self._points, strict=True), start=1
        ):
            for fluid in point.fluids or ():
                held = [each for each in overrides if each.holds_for(point, label_of(fluid))]
                if (key := (number, tuple(each.place for each in held))) not in used:
                    used[key] = overridden(document, held) if held else readings[number - 1]
                name = re.sub(r"[^A-Za-z0-9.-]+", "-", re.sub("[()]", "", label_of(fluid))).strip(
                    "-"
                )
                settings = (used[key].settings or point).model_copy(update={"fluids": (fluid,)})
                found.append(
                    Case(
                        name + (f"-p{number}" if self._sweep else ""), settings, tuple(self._sweep)
                    )
                )
        faults = [fault for reading in used.values() for fault in reading.faults]
        faults += _never_used(list(used.values()))
        if len({case.settings.cost.currency for case in found}) > 1:
            faults.append(
                Fault("cost.currency", "must be the same for all cases, which are compared.")
            )
        for override in overrides:
            own = [reading for (_, places), reading in used.items() if override.place in places]
            self._idle_overrides += [] if own else [override.place]
            faults += [fault for fault in _never_used(own) if fault.key.startswith(override.place)]
        if faults:
            raise refusal(self._origin, faults)
        return found


def without_warnings(tables: Mapping[str, Any], origin: str) -> Study:
    """A study whose doubtful values have been told before."""
    study = Study.__new__(Study)
    study._read(tables, origin)
    return study


def _warn(study: Study, doubts: list[str]) -> None:
    for doubt in doubts:
        logger.warning("%s: %s", study._origin, doubt)


def _sharing_tables(readings: Iterable[Reading]) -> list[Reading]:
    """Neighbours in a sweep differ in few tables, and one copy of the others saves most of the memory."""
    shared, earlier = [], None
    for reading in readings:
        if reading.settings and earlier:
            same = {
                name: table for name, table in earlier if table == getattr(reading.settings, name)
            }
            reading = reading._replace(settings=reading.settings.model_copy(update=same))
        shared.append(reading)
        earlier = reading.settings
    return shared


def _never_used(readings: list[Reading]) -> list[Fault]:
    return [
        Fault(key, f"is not used by {user}. Remove it.")
        for first in readings[:1]
        for key, user in first.unused.items()
        if all(key in reading.unused for reading in readings)
    ]


def cases(study: Study) -> list[Case]:
    return study._cases


def points(study: Study) -> list[Settings]:
    """The settings at each point of the sweep."""
    return study._points


def swept_keys(study: Study) -> tuple[str, ...]:
    return tuple(study._sweep)


def idle_overrides(study: Study) -> list[str]:
    """Those that hold for no case."""
    return study._idle_overrides


def origin(study: Study) -> str:
    return study._origin


def one_case(study: Study, fluid: str | None = None) -> Case:
    """The case of a fluid, which need not be one of the study's."""
    labelled = [case.settings.fluids for case in cases(study) if case.fluid == fluid]
    if labelled and labelled[0]:
        study = study.changed({"fluids": [written(labelled[0][0])]})
    elif fluid is not None:
        try:
            study = study.changed({"fluids": [working_fluid(fluid)]})
        except ValueError as error:
            raise InputError(f'The fluid "{fluid}" {error}') from None
    if len(study._points) > 1:
        keys = ", ".join(study._sweep)
        raise InputError(
            f"{study._origin}: sweeps {keys}, but one case is needed. Set each to a value."
        )
    if len(cases(study)) > 1:
        fluids = hint("", [case.fluid for case in cases(study)])
        raise InputError(f"{study._origin}: has several fluids, but one is needed. {fluids}")
    return cases(study)[0]


def load(path: str | os.PathLike[str], changes: Mapping[str, Any] | None = None) -> Study:
    """Read a study file. `changes` sets keys anew, as `{"source.temperature": "150 degC"}`."""
    return Study(
        _changed(_SPELLER.document(read_toml(Path(path)), str(path)), changes or {}), str(path)
    )


def _changed(document: Document, changes: Mapping[str, Any]) -> Document:
    if changes and isinstance(document.get("scenario"), dict):
        document = document | {"scenario": with_its_currency(document["scenario"])}
    return with_new_keys(document, {_SPELLER.dotted(key): value for key, value in changes.items()})
