"""The results of a study: the cases' answers, put together."""

import collections
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np
import pandas as pd

from moorc.campaign.messages import Answer, Status
from moorc.errors import InputError
from moorc.hints import did_you_mean
from moorc.optimise.history import hypervolume_shares
from moorc.optimise.variables import heading_of
from moorc.study.results import column_named
from moorc.study.schema import value_of
from moorc.study.study import Case, Study
from moorc.study.units import Value

_SEED = "optimise.seed"


@dataclass(frozen=True)
class Results:
    """What `run` and `open_run` return."""

    study: Study
    front: pd.DataFrame  # every case's front, as in front.csv
    cases: pd.DataFrame  # a row for each, as in manifest.json
    folder: Path | None = None
    # A run without a folder has nowhere else to keep them.
    _hypervolumes: dict[str, dict[int, float]] = field(default_factory=dict, repr=False)
    _whole: "Results | None" = field(default=None, repr=False)  # of which this is a part

    def where(self, **values: Any) -> "Results":
        """The designs whose columns have these values, or one of a list: `fluid="R245fa"`."""
        front = self.front
        for name, wanted in values.items():
            if name not in front:
                raise InputError(f'The front has no column "{name}". {did_you_mean(name, front)}')
            known = front[name]
            front = front[known.isin(wanted if isinstance(wanted, list | tuple) else [wanted])]
            if front.empty:
                some = ", ".join(map(str, known.drop_duplicates().head(12)))
                raise InputError(f"No design has {name} = {wanted}. Some have: {some}.")
        return replace(
            self,
            front=front.reset_index(drop=True),
            cases=self.cases[self.cases["case"].isin(front["case"])].reset_index(drop=True),
            _whole=self._whole or self,
        )


class Outcome(NamedTuple):
    """An answer, in the form that takes least memory."""

    status: Status = "pending"
    reason: str = ""
    seconds: float = 0.0
    front: pd.DataFrame | None = None
    hypervolumes: dict[int, float] | None = None

    @classmethod
    def of(cls, answer: Answer) -> "Outcome":
        front = pd.DataFrame(answer.front) if answer.front else None
        return cls(answer.status, answer.reason, answer.seconds, front, answer.hypervolumes)


def gather(study: Study, ended: list[tuple[Case, str, Outcome]], folder: Path | None) -> Results:
    """From each case with its digest and its outcome."""
    fronts = {case.name: outcome.front for case, _, outcome in ended if outcome.front is not None}
    solved = [case for case, _, _ in ended if case.name in fronts]
    kept, shares = _merge_seeds(solved, fronts)
    rows = [
        {
            "case": case.name,
            "digest": digest,
            "fluid": case.fluid,
            "seed": case.settings.optimise.seed,
            "status": outcome.status,
            "reason": outcome.reason,
            "designs": len(kept.get(case.name, ())),
            "seconds": outcome.seconds,
            "hypervolume": shares.get(case.name, np.nan),
        }
        for case, digest, outcome in ended
    ]
    histories = {case.name: each.hypervolumes for case, _, each in ended if each.hypervolumes}
    return Results(study, _front(solved, fronts, kept), pd.DataFrame(rows), folder, histories)


def _front(
    cases: list[Case], fronts: dict[str, pd.DataFrame], kept: dict[str, Any]
) -> pd.DataFrame:
    if not cases:
        return pd.DataFrame(columns=["design", "case"])
    parts = [
        fronts[case.name]
        if len(kept[case.name]) == len(fronts[case.name])
        else fronts[case.name].iloc[kept[case.name]]
        for case in cases
    ]
    front, counts = pd.concat(parts, ignore_index=True), [len(part) for part in parts]
    front.insert(0, "case", np.repeat(np.array([case.name for case in cases], object), counts))
    front.insert(
        0, "design", [f"{case.name}-{row + 1:03d}" for case in cases for row in kept[case.name]]
    )
    swept = pd.DataFrame([swept_values(case) for case in cases])
    for name in swept:
        values = swept[name].repeat(counts).reset_index(drop=True)
        front[name] = front[name].fillna(values) if name in front else values
    return front[
        sorted(front, key=lambda name: (name.endswith("_exergy_loss_kW"), name.endswith("_cost")))
    ]


def swept_values(case: Case) -> dict[str, Any]:
    """A case's point of the sweep, under the names of the results' columns."""
    return {heading: value for _, heading, value in swept_columns(case)}


def swept_columns(case: Case) -> Iterator[tuple[str, str, Any]]:
    """Each swept key with its column and its value."""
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


def _merge_seeds(
    cases: list[Case], fronts: dict[str, pd.DataFrame]
) -> tuple[dict[str, Any], dict[str, float]]:
    """Each case's rows that no other seed beats; and its hypervolume, as a share of all seeds'."""
    kept = {name: np.arange(len(front)) for name, front in fronts.items()}
    groups, shares = collections.defaultdict(list), {}
    for case in cases:
        if _SEED in case.swept:
            point = (repr(value_of(case.settings, key)) for key in case.swept if key != _SEED)
            # An override may make more than the seed differ.
            plant = repr(case.settings.model_dump(exclude={"optimise": {"seed"}}))
            groups[plant, *point].append(case)
    for group in (each for each in groups.values() if len(each) > 1):
        objectives = list(map(column_named, group[0].settings.optimise.objectives))
        values = [
            fronts[case.name][[each.heading for each in objectives]].to_numpy()
            * [each.sense for each in objectives]
            for case in group
        ]
        every = np.concatenate(values)
        is_best = moocore.is_nondominated(every)
        marks = np.split(is_best, np.cumsum([len(each) for each in values]))
        own_shares = hypervolume_shares(values, every[is_best])
        for case, share, mark in zip(group, own_shares, marks, strict=False):
            kept[case.name], shares[case.name] = np.flatnonzero(mark), share
    return kept, shares
