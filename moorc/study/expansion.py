"""From a study's document to its cases: one for each fluid at each point of the sweep."""

import itertools
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from moorc.appraisal.scenario import Scenario
from moorc.errors import InputError
from moorc.files.documents import Document, find, with_changes
from moorc.files.faults import Fault, refusal
from moorc.fluids.working_fluids import Fluid
from moorc.series.series import Series
from moorc.study.defaults.hardware import OpenHardware
from moorc.study.overrides import Override, overridden, read_overrides, read_sweep
from moorc.study.plausibility import study_doubts
from moorc.study.reading import SPELLER, Reading, read_settings
from moorc.study.schema.alternatives import with_keys
from moorc.study.schema.fluid_entries import candidates_of, label_of, written
from moorc.study.schema.settings import Settings
from moorc.study.site_sheet import SiteRow
from moorc.study.variants import (
    Variant,
    decided_parts,
    fluid_limit,
    has_auto_layout,
    layout_faults,
    open_parts,
    part_faults,
    suitable_variants,
    suits_the_fluid,
)
from moorc.study.year_files import YearFiles, level_of_prices, year_doubts

_SEVERAL_LEVELS = (
    "is needed, since the swept files of prices have different means, and a run is appraised at one level. "
    "Give it, to compare their ups and downs; or run a study for each file."
)
_PRICE = "electricity_price_per_MWh"
MOST_CASES = 50_000
MOST_DESIGNS = 10_000_000  # the populations of all cases together, which the client must hold


@dataclass(frozen=True)
class Case:
    """One fluid at one point of the sweep: the unit of work."""

    name: str
    settings: Settings  # with one fluid
    swept: tuple[str, ...] = ()
    series: Series | None = None  # the hours of its year
    point: str = ""  # of the sweep, as the end of its name
    plain_name: str = ""  # of the case without the parts that were added to try them, if it has any
    open_hardware: OpenHardware = field(default_factory=OpenHardware)
    # By table: the share by which its hardware may be overfilled, to keep the counts of a stored design.
    leeways: Mapping[str, float] = field(default_factory=dict)
    site: SiteRow | None = None  # of a sheet

    def with_hardware_of(self, settings: Settings) -> "Case":
        """The case with these settings, whose kinds of exchanger are final."""
        return replace(self, settings=settings, open_hardware=OpenHardware())

    @property
    def fluid(self) -> str:
        return label_of((self.settings.fluids or ("",))[0])

    @property
    def candidates(self) -> tuple[Fluid, ...]:
        """Several, if the fluid is a decision variable."""
        (fluid,) = self.settings.fluids or ()
        return candidates_of(fluid)

    @property
    def fluid_limit(self) -> float | None:
        return fluid_limit(self.settings, self.candidates)


def site_of(case: str) -> str:
    """Return the site in the name of a case, or of a design; "" if it has none."""
    return case.rpartition("/")[0]


class Expansion:
    """All that is known of a study once it is read. Making one refuses a faulty study."""

    def __init__(
        self,
        tables: Mapping[str, Any],
        origin: str,
        files: YearFiles | None = None,
        site: SiteRow | None = None,
    ) -> None:
        """A site of a sheet shares the `files` of its study."""
        self.origin, self._site = origin, site  # its file, for messages
        self.document: Document = SPELLER.document(dict(tables), origin)
        self.sweep, faults = read_sweep(self.document.get("sweep", {}))
        self.has_auto_layout = False
        points = list(_sharing_tables(self._points()))
        readings = [point.reading for point in points]
        faults += [fault for reading in readings for fault in reading.faults]
        has_kinds = any(each.settings and _has_kinds(each.settings) for each in readings)
        if (
            "override" not in self.document and not has_kinds
        ):  # else a key may be meant for some cases
            faults += _never_used(readings)
        self._refuse(faults)
        self.files = files or YearFiles(origin)
        levels = set()
        for index, reading in enumerate(readings):
            if priced := self._with_mean_price(points[index].document, reading.settings):
                points[index] = points[index]._replace(
                    document=priced, reading=read_settings(priced)
                )
            levels.add(find(priced or {}, ("scenario", _PRICE)))
        if len(levels) > 1 and not self.files.is_of_a_run:
            self._refuse([Fault(f"scenario.{_PRICE}", _SEVERAL_LEVELS)])
        self.points = [point.reading.settings for point in points if point.reading.settings]
        self._refuse_too_many_cases(sum(len(point.fluids or ()) for point in self.points))

        self.cases: list[Case] = []
        self.cases_differ = False  # from their points, by more than the fluid
        self.unused_overrides: list[str] = []  # those that hold for no case
        self._add_cases(points)
        if not self.cases:
            self._refuse(
                [Fault("cycle.layout", "has no layout that suits these keys and fluids. Name one.")]
            )
        self._refuse_too_many_designs()
        self.doubts = study_doubts(self.document, [case.settings for case in self.cases])
        with_years = {(id(case.series), id(case.settings.sink)): case for case in self.cases}
        for case in with_years.values():
            found = year_doubts(case.settings, case.series) if case.series else ()
            self.doubts += [doubt for doubt in found if doubt not in self.doubts]

    @property
    def name(self) -> str:
        return self.points[0].name or self._name_of_its_file

    @property
    def _name_of_its_file(self) -> str:
        return Path(self.origin).stem

    @property
    def scenario(self) -> Scenario:
        return self.points[0].scenario

    def cases_named(self, names: Collection[str]) -> list[Case]:
        return [case for case in self.cases if case.name in names]

    @property
    def swept(self) -> tuple[str, ...]:
        """The keys in which its cases differ, but for the fluid."""
        return tuple(
            dict.fromkeys([*self.sweep, *(["cycle.layout"] if self.has_auto_layout else [])])
        )

    def _with_mean_price(self, document: Document, settings: Settings | None) -> Document | None:
        """If it has hourly prices, and its scenario gives none."""
        has_price = {_PRICE, "yearly_prices_per_MWh"} & set(document.get("scenario", ()))
        price = (
            settings and not has_price and level_of_prices(settings, self.files.series_of(settings))
        )
        return with_changes(document, {f"scenario.{_PRICE}": price}) if price else None

    def _points(self) -> Iterator["_Point"]:
        """Yield each point of the sweep, once for every variant that suits it."""
        for number, document in enumerate(self._documents_of_points(), start=1):
            suffix = f"-p{number}" if self.sweep else ""
            self.has_auto_layout |= has_auto_layout(document)
            parts = open_parts(document)
            for variant, own, reading in suitable_variants(document, parts):
                yield _Point(own, reading, suffix, variant)

    def _documents_of_points(self) -> list[Document]:
        fixed = {
            name: table
            for name, table in self.document.items()
            if name not in ("sweep", "override")
        }
        count = math.prod(map(len, self.sweep.values()))
        if isinstance(fixed.get("fluids"), list) and "fluids" not in self.sweep:
            count *= len(fixed["fluids"])
        self._refuse_too_many_cases(count)
        try:
            return [
                with_keys(fixed, dict(zip(self.sweep, values, strict=True)), self.sweep)
                for values in itertools.product(*self.sweep.values())
            ]
        except InputError as error:
            raise InputError(f"{self.origin}: in [sweep], {error}") from None

    def _add_cases(self, points: list["_Point"]) -> None:
        labels = {label_of(fluid) for point in self.points for fluid in point.fluids or ()}
        overrides, faults = read_overrides(
            self.document.get("override", []), points[0].document, labels
        )
        faults += part_faults(overrides)
        self._refuse([*faults, *(layout_faults(overrides) if self.has_auto_layout else ())])
        used: list[_Used] = []
        latest: dict[str, Settings] = {}  # of each fluid
        prefix = f"{self._site.name}/" if self._site else ""
        for (document, reading, suffix, variant), point in zip(points, self.points, strict=True):
            # Fluids share a reading, unless their overrides or their hardware may differ.
            read: dict[tuple[tuple[str, ...], str], Reading] = {}
            for fluid in point.fluids or ():
                label = label_of(fluid)
                held = [each for each in overrides if each.holds_for(point, label)]
                decided = decided_parts(self.document, (each.keys for each in held))
                if decided.intersection(variant.added):
                    continue
                held = variant.overrides_among(held, decided)
                if variant.suffix and not self._suits(
                    variant, fluid, overridden(document, held) if held else reading
                ):
                    continue
                places = tuple(each.place for each in held)
                is_own = len(point.fluids or ()) > 1 and (
                    _has_kinds(point) or any(map(_sets_hardware, held))
                )
                key = (places, label if is_own else "")
                if key not in read:
                    own = document | ({"fluids": [written(fluid)]} if is_own else {})
                    if is_own and point.optimise.race:  # a default for "auto" fluids
                        own = with_changes(own, {"optimise.race": True})
                    read[key] = overridden(own, held) if held or is_own else reading
                    used.append(_Used(places, read[key]._replace(settings=None)))
                settings = (read[key].settings or point).model_copy(update={"fluids": (fluid,)})
                if is_own:
                    latest[label] = settings = _sharing(
                        _sharing(settings, point), latest.get(label)
                    )
                self.cases_differ |= is_own or bool(held)
                name, plain_name = (
                    prefix + _name_for_files(label) + each.suffix + suffix
                    for each in (variant, variant._replace(added=()))
                )
                series = self.files.series_of(settings)
                self.cases.append(
                    Case(
                        name,
                        settings,
                        self.swept,
                        series,
                        suffix,
                        plain_name if variant.added else "",
                        read[key].open_hardware,
                        site=self._site,
                    )
                )
        self._refuse(list(self._faults_of_cases(overrides, used)))

    def _suits(self, variant: Variant, fluid: Any, reading: Reading) -> bool:
        """A faulty case stays, so that its faults are told."""
        settings = reading.settings
        return not settings or suits_the_fluid(
            variant, settings, candidates_of(fluid), self.document
        )

    def _faults_of_cases(self, overrides: list[Override], used: list["_Used"]) -> Iterator[Fault]:
        for each in used:
            yield from each.reading.faults
        yield from _never_used([each.reading for each in used])
        if len({case.settings.cost.currency for case in self.cases}) > 1:
            yield Fault("cost.currency", "must be the same for all cases, which are compared.")
        for override in overrides:
            own = [each.reading for each in used if override.place in each.overrides]
            if not own:
                self.unused_overrides.append(override.place)
            yield from (each for each in _never_used(own) if each.key.startswith(override.place))

    def _refuse_too_many_cases(self, count: int, key: str = "sweep") -> None:
        if count > MOST_CASES:
            message = f"makes {count:,} cases or more, and the limit is {MOST_CASES:,}. Split it."
            self._refuse([Fault(key, message)])

    def _refuse_too_many_designs(self) -> None:
        count = sum(case.settings.optimise.population for case in self.cases)
        if count > MOST_DESIGNS:
            message = f"makes {count:,} designs over all cases, and the limit is {MOST_DESIGNS:,}."
            self._refuse([Fault("optimise.population", message)])

    def _refuse(self, faults: list[Fault]) -> None:
        if faults:
            raise refusal(self.origin, faults)


def _name_for_files(label: str) -> str:
    return re.sub(r"[^A-Za-z0-9.-]+", "-", re.sub("[()]", "", label)).strip("-")


class _Point(NamedTuple):
    document: Document
    reading: Reading
    suffix: str  # of its cases' names, after that of its variant
    variant: Variant


class _Used(NamedTuple):
    overrides: tuple[str, ...]
    reading: Reading


def _has_kinds(settings: Settings) -> bool:
    return any(exchanger.has_kind for exchanger in settings.exchangers.values())


def _sets_hardware(override: Override) -> bool:
    return any(key.endswith((".type", ".kind")) for key in override.keys)


def _sharing_tables(points: Iterable[_Point]) -> Iterator[_Point]:
    """Neighbours in a sweep differ in few tables, and one copy of the others saves most of the memory."""
    earlier = None
    for point in points:
        if settings := point.reading.settings:
            earlier = _sharing(settings, earlier)
            point = point._replace(reading=point.reading._replace(settings=earlier))
        yield point


def _sharing(settings: Settings, other: Settings | None) -> Settings:
    same = {name: table for name, table in other or () if table == getattr(settings, name)}
    return settings.model_copy(update=same)


def _never_used(readings: list[Reading]) -> list[Fault]:
    """The keys that none of some readings has a use for."""
    if not readings:
        return []
    return [
        Fault(key, f"is not used by {user}. Remove it.")
        for key, user in readings[0].unused.items()
        if all(key in reading.unused for reading in readings)
    ]
