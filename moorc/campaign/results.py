"""The results of a study, and the columns that tell its cases apart."""

import functools
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from moorc.appraisal.designs import joined
from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.plant.variables import heading_of
from moorc.study.expansion import Case
from moorc.study.schema.settings import value_of
from moorc.study.study import Study
from moorc.units.quantities import Value


class Background(NamedTuple):
    """What moorc's own packages know of results, beyond their public fields."""

    # By case and generation. A run without a folder has nowhere else to keep them.
    hypervolumes: Mapping[str, dict[int, float]] = {}
    unfiltered: "Results | None" = None  # of which these are a part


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

    def where(self, **values: Any) -> "Results":
        """The designs whose columns have these values, or one of a list: `fluid="R245fa"`."""
        front, candidates = self.front, self.candidates
        for name, wanted in values.items():
            if name not in front:
                raise InputError(f'The front has no column "{name}". {did_you_mean(name, front)}')
            known, listed = front[name], wanted if isinstance(wanted, list | tuple) else [wanted]
            front = front[known.isin(listed)]
            if name in candidates:
                candidates = candidates[candidates[name].isin(listed)]
            if front.empty:  # candidates alone take its place
                front, candidates = candidates, candidates[:0]
            if front.empty:
                some = ", ".join(map(str, known.drop_duplicates().head(12)))
                raise InputError(f"No design has {name} = {wanted}. Some have: {some}.")
        return replace(
            self,
            front=front.reset_index(drop=True),
            candidates=candidates.reset_index(drop=True),
            cases=self.cases[self.cases["case"].isin(front["case"])].reset_index(drop=True),
            internal=self.internal._replace(unfiltered=self.internal.unfiltered or self),
        )


def swept_values(case: Case) -> dict[str, Any]:
    """A case's point of the sweep, under the names of the results' columns."""
    return {heading: value for _, heading, value in swept_columns(case)}


def swept_columns(case: Case) -> Iterator[tuple[str, str, Any]]:
    """Yield each swept key of a case, with its column's heading and its value."""
    for key in case.swept:
        (table, _, name), value = key.rpartition("."), value_of(case.settings, key)
        if value is not None and key != "fluids":
            is_fixed = isinstance(value, Value) and not value.is_range
            heading = heading_of(table, name, value.unit.suffix if is_fixed else "")
            yield (
                key,
                re.sub(r"[\W_]+", "_", heading).strip("_"),
                value.low if is_fixed else _plain(value),
            )


def _plain(value: Any) -> Any:
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple):
        return "; ".join(str(_plain(each)) for each in value)
    if isinstance(value, Value):
        return " to ".join(map(str, value.written())) if value.is_range else value.written()
    keys = value if isinstance(value, dict) else value.model_dump(mode="json", exclude_none=True)
    return ", ".join(f"{name} {each}" for name, each in keys.items())


def without_front(results: Results) -> pd.DataFrame:
    """Return the cases that have no front, but not an infeasible one that has one with other optional parts."""
    cases = results.cases
    plain_names = {case.name: case.plain_name or case.name for case in results.study.internal.cases}
    families, is_done = (
        cases["case"].map(plain_names).fillna(cases["case"]),
        cases["status"] == "done",
    )
    is_replaced = (cases["status"] == "infeasible") & families.isin(families[is_done])
    return cases[~is_done & ~is_replaced]
