"""The results of a study."""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from moorc.appraisal.conditions import as_list, choices, column_of, is_selected
from moorc.appraisal.designs import joined
from moorc.appraisal.site_terms import SITE
from moorc.campaign.messages import Answer
from moorc.campaign.sweep_points import columns_of_point, fronts_of
from moorc.errors import InputError
from moorc.files.run_folder import Inputs
from moorc.study.expansion import site_of
from moorc.study.portfolio import Portfolio
from moorc.study.study import Study, study_from


def _nothing(digest: str) -> None:
    return None


class Background(NamedTuple):
    """What moorc's own packages know of results, beyond their public fields."""

    # The JSON of a case's order and of its answer, by its digest. A run without a folder keeps no order,
    # and of an answer only the history and the objectives.
    stored: Callable[[str], tuple[str, str] | None] = _nothing
    inputs: Inputs | None = None  # an earlier release did not note them
    is_repriced: bool = False  # its designs were searched under other costs
    runs: tuple["Results", ...] = ()  # if these were opened together
    name: str = ""  # among those, as in the column `run`
    unfiltered: "Results | None" = None  # of which these are a part
    portfolio: Portfolio | None = None  # of which these are one site
    left_out: int = 0  # designs of a large run that were not read, since no choice rests on them


@dataclass(frozen=True)
class Results:
    """The designs that a study's search has found, as `run` and `open_run` return them.

    Each column's name ends in its unit.

    Args:
        study: The study that was run.
        front: A row for each design of each case's Pareto front.
        cases: A row for each case, with its `status` and, if it has no front, the `reason`.
        folder: The run folder, if there is one.
        internal: What moorc's own packages know besides.
        candidates: The designs off the fronts that other prices would prefer.

    Example:
        >>> results = moorc.open_run("run")
        >>> set(results.where(fluid="R245fa").designs["fluid"])
        {'R245fa'}
    """

    study: Study
    front: pd.DataFrame  # every case's front, as in front.csv
    cases: pd.DataFrame  # a row for each, as in manifest.json
    folder: Path | None = None
    internal: Background = field(default_factory=Background, repr=False)
    # Designs off the fronts that other prices would prefer, as in candidates.csv.
    candidates: pd.DataFrame = field(default_factory=pd.DataFrame)

    @functools.cached_property
    def designs(self) -> pd.DataFrame:
        """The fronts and then the candidates: all that an appraisal should choose among."""
        return joined(self.front, self.candidates)

    @functools.cached_property
    def history(self) -> pd.DataFrame:
        """The progress of each search: its `hypervolume` by `generation`, as a share of its merged front's."""
        return history_of(self, self.cases)

    def where(self, **values: Any) -> "Results":
        """The designs whose columns have these values, or one of a list: `fluid="R245fa"`.

        The results of one site have that site's own study.
        """
        try:
            kept, count = is_selected(self.designs, values), len(self.front)
        except InputError as error:
            lacking = list(_without_designs(self, values)) if SITE in values else []
            for case in self.cases[self.cases["case"].isin(lacking)].head(1).itertuples():
                raise InputError(
                    f"That site has no plant. {case.case} is {case.status}: {case.reason}"
                ) from error
            raise
        front = self.front[kept[:count]]
        candidates = self.candidates[kept[count:]] if len(self.candidates) else self.candidates
        if front.empty:  # candidates alone take its place
            front, candidates = candidates, candidates[:0]
        names = {*front["case"], *_without_designs(self, values)}
        study, internal = (
            self.study,
            self.internal._replace(unfiltered=self.internal.unfiltered or self),
        )
        sites = {site_of(name) for name in names}
        if isinstance(study.internal, Portfolio) and len(sites) == 1 and not self.internal.runs:
            internal = internal._replace(unfiltered=None, portfolio=study.internal)
            study = study_from(study.internal.of_site(sites.pop()))
        return replace(
            self,
            study=study,
            front=front.reset_index(drop=True),
            candidates=candidates.reset_index(drop=True),
            cases=self.cases[self.cases["case"].isin(names)].reset_index(drop=True),
            internal=internal,
        )


def _without_designs(results: Results, values: Mapping[str, Any]) -> Iterator[str]:
    """Yield the cases that have no design, but would have these values. A plot must still name them."""
    lacking = set(results.cases["case"]) - set(results.front["case"])
    if "designs" in results.cases:  # of a large run, only some have been read
        lacking &= set(results.cases["case"][results.cases["designs"] == 0])
    if SITE in values and not results.internal.runs:  # which saves reading the other sites
        sites = set(map(str, as_list(values[SITE])))
        lacking = {name for name in lacking if site_of(name) in sites}
    for case in results.study.internal.cases_named(lacking):
        own = {"fluid": case.fluid, "layout": case.settings.cycle.layout} | columns_of_point(case)
        if all(own.get(column_of(name, own)) in choices(wanted) for name, wanted in values.items()):
            yield case.name


def answer_of(results: Results, digest: str) -> Answer:
    stored = results.internal.stored(digest)
    return Answer.read(stored[1] if stored else None)


def history_of(results: Results, cases: pd.DataFrame) -> pd.DataFrame:
    """Return `Results.history` for some rows of `Results.cases`.

    A search notes its hypervolumes as shares of its own last. Times its share of what all seeds have found
    together, they are on one scale.
    """
    by_name, rows = {case.name: case for case in results.study.internal.cases}, []
    for listed in cases.to_dict("records"):
        case, share = by_name.get(listed["case"]), listed.get("hypervolume")
        own = {name: listed.get(name) for name in ("case", "fluid", "seed")}
        own |= columns_of_point(case) if case else {}
        for generation, value in answer_of(results, listed["digest"]).hypervolumes.items():
            scaled = value * share if pd.notna(share) else value
            rows.append(own | {"generation": generation, "hypervolume": scaled})
    return pd.DataFrame(rows or dict.fromkeys(("case", "generation", "hypervolume"), ()))


def one_run(results: Results, what: str) -> Results:
    if results.internal.runs:
        raise InputError(f"{what} is of one run, and these are several. Open that one alone.")
    return results


def without_front(results: Results) -> pd.DataFrame:
    """Return the cases that have no front.

    An infeasible one counts once for all its seeds, and not at all if another seed, or the same plant with
    other optional parts, has a front.
    """
    by_name, cases = {case.name: case for case in results.study.internal.cases}, results.cases
    fronts = fronts_of(by_name.values())
    plain = {name: fronts.get(case.plain_name, fronts[name]) for name, case in by_name.items()}
    own, families = (cases["case"].map(each).fillna(cases["case"]) for each in (fronts, plain))
    is_done, is_infeasible = cases["status"] == "done", cases["status"] == "infeasible"
    is_told = families.isin(families[is_done]) | own.where(is_infeasible).duplicated()
    return cases[~is_done & ~(is_infeasible & is_told)]
