"""Local searches for the ends of a front, which a search for the whole front only comes near.

Each is differential evolution around a leader. Several run side by side, so that their trials
make one batch of designs.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moorc.kernels.records import Floats
from moorc.optimise.breeding import nudges
from moorc.optimise.design_space import DesignSpace
from moorc.optimise.problem import end_weights

_DRAWN_AT_ONCE, _MOST_DRAWS = 500, 24
_FEASIBLE_WANTED, _FEASIBLE_FOR_A_FLUID = 600, 20
_JUMPING = 0.4  # the share of trials that change one variable, in place of following a difference
_STEP = (0.3, 1.0)  # the range of the factor on that difference


class _Effort(NamedTuple):
    starts: int  # searches for each objective
    size: int  # members of each
    steps: int
    keeps_arrangement: bool = True


# Chosen by trial: the least with which the convergence benchmark finds every end.
_POLISH = _Effort(starts=1, size=20, steps=40, keeps_arrangement=False)
_PAST_STEPS = _Effort(starts=1, size=24, steps=20, keeps_arrangement=False)
_SCOUTING = _Effort(starts=4, size=10, steps=24)
_SCOUTING_AMONG_FLUIDS = _Effort(starts=8, size=20, steps=120)


class _Designs(NamedTuple):
    """The first axes of these arrays are those of the points that were evaluated."""

    objectives: Floats  # [..., objective]; a lone one is followed by SIC
    feasible: NDArray[np.bool_]
    arrangement: NDArray[np.intp]  # [..., the fluid's number, whether each machine runs, the kinds]


def polished(space: DesignSpace, points: Floats, random: Any) -> Floats:
    """Return, for each objective, the best design near the best of some feasible points."""
    return _improved(space, points, random, _POLISH)


def past_steps(space: DesignSpace, points: Floats, objective: int, random: Any) -> Floats:
    """The best design for one objective, near the best of some feasible points."""
    return np.asarray(_improved(space, points, random, _PAST_STEPS, only=objective)[0])


def scouted(space: DesignSpace, random: Any) -> Floats:
    """Good designs for each objective from several starts, to seed a search among fluids.

    An end can lie in a basin of its own, with another molecule. Such designs are beaten and lost early,
    unless they have first been improved among those of the same fluid and machines.
    """
    sample = _feasible_sample(space, random)
    if not len(sample):
        return sample
    # Each arrangement has a trial. The best lie close together, and only a long search tells them apart.
    arrangements = len(np.unique(_evaluated(space, sample).arrangement, axis=0))
    tried = _improved(space, sample, random, _SCOUTING._replace(starts=arrangements))
    return _improved(space, np.concatenate([sample, tried]), random, _SCOUTING_AMONG_FLUIDS)


def drawn(space: DesignSpace, count: int, random: Any) -> Floats:
    """Random designs, with the hardware that the rule has chosen."""
    model = space.model
    return space.by_rule(random.uniform(*model.bounds, (count, len(model.variables))))


def _feasible_sample(space: DesignSpace, random: Any) -> Floats:
    sample = np.zeros((0, len(space.variables)))
    for _ in range(_MOST_DRAWS):
        points = drawn(space, _DRAWN_AT_ONCE, random)
        sample = np.concatenate([sample, points[space.evaluate(points).feasible]])
        if len(sample) >= max(_FEASIBLE_WANTED, _FEASIBLE_FOR_A_FLUID * len(space.model.fluids)):
            break
    return sample


def _improved(
    space: DesignSpace, points: Floats, random: Any, effort: _Effort, only: int | None = None
) -> Floats:
    """The best point of each search, from feasible points: for each objective, or only for one."""
    given = _evaluated(space, points)
    weights = end_weights(len(space.model.objectives), given.objectives)
    weights = weights if only is None else weights[[only]]
    chosen = np.concatenate([_first_members(given, each, effort) for each in weights])
    weights = np.repeat(weights, effort.starts, axis=0)[:, None]  # [search, 1, objective]
    arrangement = given.arrangement[chosen[:, :1]]

    members = points[chosen]  # [search, member, variable]
    scores = (given.objectives[chosen] * weights).sum(axis=2)  # [search, member]
    scores[:, 1:] = np.inf  # these only give the first steps their scale, and are then replaced
    for _ in range(effort.steps):
        trials = _trials(space, members, scores, random)
        tried = _evaluated(space, trials)
        found = (tried.objectives * weights).sum(axis=2)
        wins = tried.feasible & (found < scores)
        if effort.keeps_arrangement:
            wins &= (tried.arrangement == arrangement).all(axis=2)
        members[wins], scores[wins] = trials[wins], found[wins]
    return _leaders(members, scores)


def _first_members(given: _Designs, weights: Floats, effort: _Effort) -> NDArray[np.intp]:
    """[start, member] as rows of `given`: a leader, then the best of its arrangement.

    The best of each arrangement lead first, and then the next best of any.
    """
    order = (given.objectives * weights).sum(axis=1).argsort(kind="stable")
    in_order = given.arrangement[order]
    firsts = np.sort(np.unique(in_order, axis=0, return_index=True)[1])
    leaders = np.concatenate([order[firsts], np.delete(order, firsts)])
    members = []
    for leader in np.resize(leaders, effort.starts):
        alike = order[(in_order == given.arrangement[leader]).all(axis=1)]
        members.append(np.resize([leader, *alike[: effort.size]], effort.size))
    return np.array(members)


def _leaders(members: Floats, scores: Floats) -> Floats:
    """[search, variable]."""
    return np.asarray(members[np.arange(len(members)), scores.argmin(axis=1)])


def _trials(space: DesignSpace, members: Floats, scores: Floats, random: Any) -> Floats:
    """Return a trial for each member: its search's leader, moved by two members' difference or by a jump."""
    (low, high), (searches, size) = space.bounds, scores.shape
    own_search = np.arange(searches)[:, None]
    first, second = members[own_search, random.integers(size, size=(2, searches, size))]
    jumps = nudges(high - low, searches * size, _JUMPING, random).reshape(members.shape)
    moves = random.uniform(*_STEP, (searches, size, 1)) * (first - second)
    moves = np.where(jumps.any(axis=2, keepdims=True), jumps, moves)
    leaders = _leaders(members, scores).repeat(size, axis=0)
    return space.moved(leaders, leaders + moves.reshape(leaders.shape)).reshape(members.shape)


def _evaluated(space: DesignSpace, points: Floats) -> _Designs:
    shape, rows = points.shape[:-1], points.reshape(-1, points.shape[-1])
    scored = space.evaluate(rows)
    kinds = rows[:, space.first_kind :].astype(int)
    return _Designs(
        scored.objectives.reshape(*shape, -1),
        scored.feasible.reshape(shape),
        np.column_stack([scored.fluid, scored.machines, kinds]).reshape(*shape, -1),
    )
