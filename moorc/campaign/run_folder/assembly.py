"""Putting the cases' answers together, with only one case's front in memory at a time."""

import collections
import functools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import moocore
import numpy as np
import pandas as pd

from moorc.campaign.messages import Answer
from moorc.campaign.sweep_points import SEED, columns_of_point, front_of, inputs_of
from moorc.files.run_folder import Status
from moorc.kernels.records import Floats
from moorc.optimise.convergence import hypervolume_shares
from moorc.study.expansion import Case

_DESIGNS_AT_ONCE = 10_000  # as Python lists, which take four times the memory of an array

Columns = dict[str, list[Any]]  # some designs, by column


class Outcome(NamedTuple):
    """What is kept of an answer until all have come."""

    status: Status = "pending"
    reason: str = ""
    seconds: float = 0.0
    designs: int = 0
    columns: tuple[str, ...] = ()
    objectives: Floats | None = None  # minimised; only where seeds are merged
    is_converged: bool = False
    variables: tuple[str, ...] = ()
    stages: tuple[Floats, ...] = ()  # its objectives at those of a race; the last may be its end

    @classmethod
    def of(cls, answer: Answer, case: Case) -> "Outcome":
        designs, options = len(answer.front.get("fluid", ())), case.settings.optimise
        stages = [np.array(each) for each in answer.stages] if options.race else []
        if options.race and answer.is_converged:
            stages.append(objectives_of(answer, case))
        return cls(
            answer.status,
            answer.reason,
            answer.seconds,
            designs,
            _shared(tuple(answer.front)),
            objectives_of(answer, case) if designs and SEED in case.swept else None,
            answer.is_converged,
            _shared(tuple(answer.variables)),
            tuple(stages),
        )

    @property
    def is_rough(self) -> bool:
        """Whether a race has stopped it with a front."""
        return self.status == "done" and not self.is_converged

    @property
    def is_open(self) -> bool:
        """Whether its search can go on."""
        return not self.is_converged and self.status not in ("infeasible", "failed")


def objectives_of(answer: Answer, case: Case) -> Floats:
    columns = case.settings.objectives
    return np.column_stack(
        [each.sense * np.array(answer.front[each.heading], float) for each in columns]
    )


@functools.cache
def _shared(names: tuple[str, ...]) -> tuple[str, ...]:
    """Return one shared copy of these names for all the cases that have these columns."""
    return names


class Ended(NamedTuple):
    case: Case
    digest: str
    outcome: Outcome


class CaseDesigns(NamedTuple):
    front: Columns
    candidates: Columns


class Assembly:
    def __init__(self, ended: list[Ended], answer_of: Callable[[str], Answer]) -> None:
        """`answer_of` fetches the answer that has a digest."""
        self._solved = [each for each in ended if each.outcome.designs]
        self._answer_of = answer_of
        self._kept, shares = _merge_seeds(self._solved)
        self._swept = [columns_of_point(each.case) for each in self._solved]
        self.cases = pd.DataFrame(
            {
                "case": case.name,
                "digest": digest,
                "fluid": case.fluid,
                "seed": case.settings.optimise.seed,
                "status": outcome.status,
                "reason": outcome.reason,
                "designs": len(self._kept.get(case.name, range(outcome.designs))),
                "seconds": outcome.seconds,
                "hypervolume": shares.get(case.name, np.nan),
                "converged": outcome.is_converged,
            }
            for case, digest, outcome in ended
        )
        self.swept_columns = tuple(dict.fromkeys(name for point in self._swept for name in point))
        varied = dict.fromkeys(name for each in self._solved for name in each.outcome.variables)
        self.inputs = inputs_of([each.case for each in ended], varied)
        groups = (*dict.fromkeys(each.outcome.columns for each in self._solved), self.swept_columns)
        names = dict.fromkeys(
            ["design", "case", *(name for group in groups for name in group), "converged"]
        )
        self.columns = in_order(names)

    def designs(self) -> Iterator[CaseDesigns]:
        """Yield each case's designs that count, with every one of `columns`."""
        for (case, digest, outcome), swept in zip(self._solved, self._swept, strict=True):
            answer, rows = (
                self._answer_of(digest),
                self._kept.get(case.name, range(outcome.designs)),
            )
            front = rows_of(answer.front, rows) if len(rows) < outcome.designs else answer.front
            own = {"case": case.name, "converged": outcome.is_converged} | swept
            others = range(len(answer.candidates.get("fluid", ())))
            yield CaseDesigns(
                self._completed(front, [f"{case.name}-{row + 1:03d}" for row in rows], own),
                self._completed(
                    answer.candidates, [f"{case.name}-c{row + 1:02d}" for row in others], own
                ),
            )

    def _completed(
        self, designs: Columns, names: list[str], of_the_case: dict[str, Any]
    ) -> Columns:
        designs, absent = designs | {"design": names}, [None] * len(names)
        for name, value in of_the_case.items():
            designs[name] = [
                value if cell is None else cell for cell in designs.get(name) or absent
            ]
        return {name: designs.get(name, absent) for name in self.columns}


def in_order(columns: Iterable[str]) -> list[str]:
    """The costs and then the exergy losses come last."""
    return sorted(
        columns, key=lambda name: (name.endswith("_exergy_loss_kW"), name.endswith("_cost"))
    )


def rows_of(designs: Columns, rows: Sequence[int]) -> Columns:
    return {name: [cells[row] for row in rows] for name, cells in designs.items()}


class FrontTable:
    """Collects designs into a DataFrame."""

    def __init__(self, names: Iterable[str]) -> None:
        self._waiting: Columns = {name: [] for name in names}
        self._parts: list[pd.DataFrame] = []

    def add(self, designs: Columns) -> None:
        for name, cells in self._waiting.items():
            cells += designs[name]
        if len(self._waiting["design"]) >= _DESIGNS_AT_ONCE:
            self._pack()

    def _pack(self) -> None:
        self._parts.append(
            pd.DataFrame({name: _array(cells) for name, cells in self._waiting.items()})
        )
        self._waiting = {name: [] for name in self._waiting}

    def table(self) -> pd.DataFrame:
        if self._waiting["design"] or not self._parts:
            self._pack()
        return pd.concat(self._parts, ignore_index=True)


class DesignTables:
    """Collects the fronts of cases, and their candidates."""

    def __init__(self, names: Iterable[str]) -> None:
        names = list(names)
        self._front, self._candidates = FrontTable(names), FrontTable(names)

    def add(self, designs: CaseDesigns) -> None:
        self._front.add(designs.front)
        self._candidates.add(designs.candidates)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the front and the candidates, by the names that `Results` gives them."""
        return {"front": self._front.table(), "candidates": self._candidates.table()}


def _array(cells: list[Any]) -> Any:
    """Numbers with NaN for those that are missing; anything else is left to pandas."""
    kinds = set(map(type, cells))
    if kinds != {int} and kinds <= {float, int, type(None)}:
        return np.array(cells, float)
    return [math.nan if cell is None else cell for cell in cells]


def _merge_seeds(solved: list[Ended]) -> tuple[dict[str, Sequence[int]], dict[str, float]]:
    """Return each case's rows that no other seed beats; and its hypervolume, as a share of all seeds'."""
    groups = collections.defaultdict(list)
    for case, _, outcome in solved:
        if outcome.objectives is not None:
            # An override may make more than the seed differ.
            plant = repr(case.settings.model_dump(exclude={"optimise": {"seed"}}))
            groups[plant, front_of(case)].append((case.name, outcome.objectives))
    kept: dict[str, Sequence[int]] = {}
    shares = {}
    for group in (each for each in groups.values() if len(each) > 1):
        names, values = zip(*group, strict=True)
        every = np.concatenate(values)
        is_best = moocore.is_nondominated(every)
        marks = np.split(is_best, np.cumsum([len(each) for each in values]))
        own_shares = hypervolume_shares(list(values), every[is_best])
        for name, share, mark in zip(names, own_shares, marks, strict=False):
            kept[name], shares[name] = np.flatnonzero(mark).tolist(), share
    return kept, shares
