"""A study with a sheet of sites: each site is a study of its own, made when it is needed."""

import collections
import functools
import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from moorc.appraisal.scenario import Scenario
from moorc.appraisal.scenario_keys import DEPRECIATIONS, PRICES, over
from moorc.errors import FaultsError, InputError
from moorc.files.faults import Fault, refusal
from moorc.files.progress import counted
from moorc.study.expansion import Case, Expansion, site_of
from moorc.study.overrides import read_sweep
from moorc.study.reading import SPELLER
from moorc.study.schema.alternatives import displaced_by, with_keys
from moorc.study.schema.settings import Settings
from moorc.study.site_sheet import RowFault, SiteRow, read_sites
from moorc.study.year_files import YearFiles

SITES = "sites"
_MOST_DOUBTS, _MOST_FAULTS = 20, 500


def expanded(tables: Mapping[str, Any], origin: str, files: YearFiles | None = None) -> Expansion:
    has_sites = any(SPELLER.known(str(name)) == SITES for name in tables)
    return (Portfolio if has_sites else Expansion)(tables, origin, files)


class Portfolio(Expansion):
    def __init__(
        self, tables: Mapping[str, Any], origin: str, files: YearFiles | None = None
    ) -> None:
        self.origin, self.files = origin, files or YearFiles(origin)
        self.document = SPELLER.document(dict(tables), origin)
        self.sweep, faults = read_sweep(self.document.get("sweep", {}))
        if not isinstance(name := self.document[SITES], str) or not name:
            faults.append(Fault(SITES, 'must name a CSV or xlsx file, as "sites.csv".', given=name))
        self._refuse(faults)
        self.sheet = read_sites(self.files.path_of(name))
        self.sites = {site.name: site for site in self.sheet.sites}
        self._known: dict[str, Expansion] = {}
        self.refuse_columns({f"sweep.{key}": key for key in self.sweep})
        fluids = self.document.get("fluids")
        is_shared = isinstance(fluids, list) and "fluids" not in (*self.sweep, *self.sheet.headings)
        count = math.prod(map(len, [self.sites, *self.sweep.values(), *[fluids] * is_shared]))
        self._refuse_too_many_cases(count, SITES)

    def refuse_columns(self, keys: Mapping[str, str]) -> None:
        """Refuse keys that the sheet would overrule. `keys` has each by the words that name it."""
        mend = f"is a column of {self.sheet.path.name}, or says what one does. Change it there."
        taken = {*self.sheet.headings, *displaced_by(dict.fromkeys(self.sheet.headings, True))}
        for pair in ([f"scenario.{key}" for key in each] for each in (PRICES, DEPRECIATIONS)):
            taken.update(pair if taken.intersection(pair) else ())
        self._refuse([Fault(name, mend) for name, key in keys.items() if key in taken])

    def of_site(self, name: str) -> Expansion:
        if name not in self._known:
            self._known[name] = self._study_of(self.sites[name])
        return self._known[name]

    def _study_of(self, site: SiteRow) -> Expansion:
        shared = {name: table for name, table in self.document.items() if name != SITES}
        document = with_keys(shared, site.keys, self.sweep) | {"name": f"{self.name}: {site.name}"}
        own = with_keys(
            {}, {key: site.keys[key] for key in site.keys if key.startswith("scenario.")}, ()
        )
        if own and isinstance(shared.get("scenario"), dict):
            document["scenario"] = over(shared["scenario"], own["scenario"])
        return Expansion(document, self.origin, self.files, site)

    def cases_named(self, names: Collection[str]) -> list[Case]:
        wanted = set(map(site_of, names))
        own = (self.of_site(name) for name in self.sites if name in wanted)
        return [case for each in own for case in each.cases if case.name in names]

    @functools.cached_property
    def _studies(self) -> list[Expansion]:
        """Every site's, once all rows are known to be sound."""
        studies, faults, count = [], list(self.sheet.faults), 0
        unread = {fault.row for fault in faults if fault.is_of_a_key}
        for site in counted([each for each in self.sheet.sites if each.row not in unread], "Sites"):
            try:
                self._known[site.name] = self._study_of(site)
                studies.append(self._known[site.name])
                count += len(studies[-1].cases)
            except InputError as error:
                faults += self._faults_of_row(site, error)
            self._refuse_too_many_cases(count, SITES)
        if faults:
            raise refusal(
                f"{self.origin}, with {self.sheet.path}", self._by_row(faults), _MOST_FAULTS
            )
        scenarios = [(each.points[0].cost.currency, each.scenario.currency) for each in studies]
        if len({(own, other or own) for own, other in scenarios}) > 1:
            mend = "Give all their money in one, so that they can be ranked."
            self._refuse([Fault(SITES, f"have several currencies. {mend}")])
        return studies

    def _faults_of_row(self, site: SiteRow, error: InputError) -> Iterator[RowFault]:
        if not isinstance(error, FaultsError):
            yield RowFault(site.row, str(error).removeprefix(f"{self.origin}: "))
            return
        for fault in error.faults:
            keys = (each.replace("source[1]", "source") for each in (fault.key, *fault.rests_on))
            heading = next(filter(None, map(self.sheet.headings.get, keys)), "")
            yield RowFault(site.row, f'column "{heading}": {fault}' if heading else str(fault))

    def _by_row(self, faults: list[RowFault]) -> Iterator[Fault]:
        """A fault of every row is told once. It is the study's, or a whole column's."""
        counts = collections.Counter(fault.words for fault in set(faults))
        for row, words, _ in sorted(faults, key=lambda fault: fault.row):
            is_of_all = counts[words] == len(self.sheet.sites) > 1
            yield Fault("in every row," if is_of_all else f"row {row},", words)

    @functools.cached_property
    def cases(self) -> list[Case]:  # type: ignore[override]
        return [case for study in self._studies for case in study.cases]

    @functools.cached_property
    def points(self) -> list[Settings]:  # type: ignore[override]
        return [point for study in self._studies for point in study.points]

    @functools.cached_property
    def doubts(self) -> list[str]:  # type: ignore[override]
        names = collections.defaultdict(list)
        for name, study in zip(self.sites, self._studies, strict=True):
            for doubt in study.doubts:
                names[doubt].append(name)
        return [
            f"at {first}{f' and {len(others):,} more sites' if others else ''}, {doubt}"
            for doubt, (first, *others) in names.items()
        ][:_MOST_DOUBTS]

    @functools.cached_property
    def unused_overrides(self) -> list[str]:  # type: ignore[override]
        return sorted(set.intersection(*(set(each.unused_overrides) for each in self._studies)))

    @property
    def has_auto_layout(self) -> bool:  # type: ignore[override]
        return any(study.has_auto_layout for study in self._studies)

    @property
    def name(self) -> str:
        return str(self.document.get("name") or self._name_of_its_file)

    @functools.cached_property
    def scenario(self) -> Scenario:
        """The study's own. It names no key, so under it every site keeps its own terms."""
        return Scenario.model_construct(
            set(), **dict(Scenario.model_validate(self.document.get("scenario", {})))
        )
