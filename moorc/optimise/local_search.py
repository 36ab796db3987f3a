"""Local searches for the ends of a front, which a search for the whole front only comes near."""

from typing import Any

import numpy as np

from moorc.kernels.records import Floats
from moorc.optimise.breeding import nudges
from moorc.optimise.problem import minimised
from moorc.plant.model import Model
from moorc.study.results import COLUMNS

# The other objectives break ties: an end is not bought at any price, nor a free variable left to chance.
_WEIGHT, _WEIGHT_IF_ALONE = 3e-4, 2e-5
_DRAWN_AT_ONCE, _MOST_DRAWS = 500, 24
_FEASIBLE_WANTED, _FEASIBLE_FOR_A_FLUID = 600, 20


def polished(model: Model, points: Floats, random: Any) -> Floats:
    """For each objective, the best design near the best of some feasible points."""
    return _descend(model, points, random, starts=1, size=20, steps=40)


def scouted(model: Model, random: Any) -> Floats:
    """Good designs for each objective from several starts, to seed a search.

    An end can lie in a basin of its own, as with another molecule, or where a second turbine vanishes
    with its cost. Such designs are beaten and lost early, unless they have first been improved among
    their own kind.
    """
    sample = np.zeros((0, len(model.variables)))
    for _ in range(_MOST_DRAWS):
        drawn = model.rounded(random.uniform(*model.bounds, (_DRAWN_AT_ONCE, sample.shape[1])))
        sample = np.concatenate([sample, drawn[model.evaluate(drawn).feasible]])
        if len(sample) >= max(_FEASIBLE_WANTED, _FEASIBLE_FOR_A_FLUID * len(model.fluids)):
            break
    if not len(sample):
        return sample
    if len(model.fluids) == 1:
        return _descend(model, sample, random, starts=4, size=10, steps=24)
    # Every kind has a trial. The best lie close together, and only a full descent tells them apart.
    kinds = len(np.unique(_values(model, sample)[1]))
    tried = _descend(model, sample, random, starts=kinds, size=10, steps=24)
    return _descend(model, np.concatenate([sample, tried]), random, starts=8, size=20, steps=120)


def _descend(
    model: Model, points: Floats, random: Any, starts: int, size: int, steps: int
) -> Floats:
    """Differential evolution around a leader, for all objectives and starts side by side."""
    (low, high), count = model.bounds, len(model.objectives)
    values, kinds = _values(model, points)
    weights = np.where(
        np.eye(count, values.shape[1]), 1.0, _WEIGHT if count > 1 else _WEIGHT_IF_ALONE
    )
    weights /= np.maximum(abs(np.median(values, axis=0)), 1e-12)
    best = np.concatenate(
        [_starts((values * each).sum(axis=1), kinds, starts, size) for each in weights]
    )
    weights, searches = np.repeat(weights, starts, axis=0)[:, None], np.arange(len(best))[:, None]

    # Only the first leads. The others give the first steps their scale, and are then replaced.
    members, scores = (
        points[best],
        np.where(np.arange(size), np.inf, (values[best] * weights).sum(axis=2)),
    )
    own_kinds = kinds[best[:, :1]]
    for _ in range(steps):
        leaders = members[searches, scores.argmin(axis=1)[:, None]]
        first, second = members[searches, random.integers(size, size=(2, *scores.shape))]
        jumps = nudges(high - low, scores.size, 0.4, random).reshape(members.shape)
        moves = random.uniform(0.3, 1.0, (*scores.shape, 1)) * (first - second)
        moves = np.where(jumps.any(axis=2, keepdims=True), jumps, moves)
        trials = model.rounded((leaders + moves).clip(low, high))
        values, kinds = _values(model, trials.reshape(-1, len(low)))
        found, kinds = (
            (values.reshape(*scores.shape, -1) * weights).sum(axis=2),
            kinds.reshape(scores.shape),
        )
        wins = (kinds == own_kinds if starts > 1 else kinds > 0) & (found < scores)
        members[wins], scores[wins] = trials[wins], found[wins]
    return np.asarray(members[searches[:, 0], scores.argmin(axis=1)])


def _starts(scores: Floats, kinds: Any, starts: int, size: int) -> Any:
    """A row for each start: its leader, then the best of its kind. Every kind's best leads first."""
    order = scores.argsort(kind="stable")
    firsts = np.sort(np.unique(kinds[order], return_index=True)[1])
    leaders = np.resize(order[np.r_[firsts, np.delete(np.arange(len(order)), firsts)]], starts)
    return np.array(
        [np.resize([each, *order[kinds[order] == kinds[each]][:size]], size) for each in leaders]
    )


def _values(model: Model, points: Floats) -> tuple[Floats, Any]:
    """The objectives, with SIC after a lone one; and each design's kind, or 0 if it is infeasible.

    A kind is a fluid and the machines that run.
    """
    batch = model.evaluate(points)
    columns = [*model.objectives, *[COLUMNS["sic"]] * (len(model.objectives) == 1)]
    running = np.packbits(batch.outcome.results["machines"]["flow"] > 0, axis=1)[:, 0]
    return minimised(batch, columns), (
        256 * batch.outcome.designs["fluid"].astype(int) + running
    ) * batch.feasible
