"""Racing: cases under the same conditions get effort in stages, while they may reach the overall front.

A case's search is the same whether it races or not; a race only decides where it pauses. Each
decision rests on the fronts that all rivals had at one stage, which their answers keep. So it does
not depend on the order in which they came, or on a run that was killed.
"""

import collections
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import moocore
import numpy as np

from moorc.campaign.run_folder.assembly import Outcome
from moorc.kernels.records import Floats
from moorc.optimise.convergence import MOST_POINTS
from moorc.study.expansion import Case
from moorc.study.overrides import is_condition
from moorc.study.schema.settings import value_of

# After each stage a case goes on if its front, made better by this share in every objective, would
# reach the overall one. They were chosen on the recorded searches of two sources.
_ALLOWANCES = (0.04, 0.015, 0.005)
# Where steps in the hardware make a search slow, many of its designs are infeasible or beaten.
# Their share of the population, times this, adds to its allowance.
_ALLOWANCE_IF_RAGGED = 0.2
_ROWS_AT_ONCE = 500


class Round(NamedTuple):
    stage: int  # from 1; 0 is to the end
    due: list[str]  # the digests of the cases to run now
    remaining: list[str]  # and of all that may still need work


def rounds(every: Sequence[tuple[str, Case]], outcomes: Mapping[str, Outcome]) -> Iterator[Round]:
    """`every` case comes with its digest, which several may share.

    `outcomes` must have those of each round before the next is asked for.
    """

    def open_among(digests: list[str]) -> list[str]:
        return [each for each in dict.fromkeys(digests) if outcomes[each].is_open]

    cases, groups = dict(every), _groups(every)
    others = [group[0] for group in groups if len(group) == 1]
    groups = [group for group in groups if len(group) > 1]
    for stage in range(1, len(_ALLOWANCES) + 1):
        running = open_among([digest for group in groups for digest in group])
        due = [digest for digest in running if len(outcomes[digest].stages) < stage]
        yield Round(stage, due, open_among(running + others))
        groups = [_contenders(group, cases, outcomes, stage) for group in groups]
    left = open_among([*(digest for group in groups for digest in group), *others])
    yield Round(0, left, left)


def _groups(cases: Sequence[tuple[str, Case]]) -> list[list[str]]:
    """The cases that race each other, or run alone. Each seed, say, has a race of its own."""
    groups: dict[Any, list[str]] = collections.defaultdict(list)
    for digest, case in cases:
        settings = case.settings
        if settings.optimise.race:
            keys = (key for key in case.swept if is_condition(key) or key.startswith("optimise."))
            # An override may give a fluid another site.
            site = repr((case.site and case.site.name, settings.source, settings.sink.temperature))
            conditions = (repr(value_of(settings, key)) for key in keys)
            groups[site, settings.optimise.objectives, *conditions].append(digest)
        else:
            groups[digest].append(digest)
    return [list(dict.fromkeys(group)) for group in groups.values()]


def _contenders(
    group: list[str], cases: Mapping[str, Case], outcomes: Mapping[str, Outcome], stage: int
) -> list[str]:
    """A case stays in until it has a front to be judged by."""
    fronts = {}
    for digest in group:
        stages = outcomes[digest].stages
        if stages and len(front := stages[:stage][-1]):
            fronts[digest] = front
    if not fronts:
        return group
    every = np.concatenate(list(fronts.values()))
    overall = every[moocore.is_nondominated(every)] if every.shape[1] > 1 else every.min(0)[None]
    # An objective near zero, as an NPV may be, is measured by how far the cases lie apart.
    bests = np.array([front.min(axis=0) for front in fronts.values()])
    spread = np.median(bests, axis=0) - bests.min(axis=0)
    beaten = {
        digest
        for digest, front in fronts.items()
        if outcomes[digest].status == "done"
        and _is_beaten(
            front - _allowance(cases[digest], front, stage) * np.maximum(abs(front), spread),
            overall,
        )
    }
    return [digest for digest in group if digest not in beaten]


def _allowance(case: Case, front: Floats, stage: int) -> float:
    on_the_front = len(front) / min(case.settings.optimise.population, MOST_POINTS)
    raggedness = max(1 - on_the_front, 0.0) if front.shape[1] > 1 else 0.0
    return _ALLOWANCES[stage - 1] + _ALLOWANCE_IF_RAGGED * raggedness


def _is_beaten(front: Floats, overall: Floats) -> bool:
    """Whether for each of its designs some other is better in every objective."""
    parts = np.array_split(front, len(front) // _ROWS_AT_ONCE + 1)
    is_better = (np.all(overall < part[:, None], axis=2) for part in parts)
    return all(np.any(each, axis=1).all() for each in is_better)
