"""A first generation that already lies near the front.

Descents from the best of a random sample find each objective's own optimum. With two objectives,
more descents halve the widest gaps between those, and the rest of the generation is interpolated.
The search does not depend on it: where steps or kinks stop a descent, its generations go on.
Hardware has many of those, so some later generations are traced anew from what the search has found.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import moocore
import numpy as np

from moorc.kernels.records import Floats
from moorc.optimise.climbing import TO_AN_END, Climber, best_of
from moorc.optimise.descent import Aim, Effort, Found, descended, found_among
from moorc.optimise.design_space import DesignSpace, Scored, UnitCube
from moorc.optimise.problem import end_weights
from moorc.study.schema.keys import AUTO

# All of these were chosen by trial on the convergence benchmark.
_DRAWN_AT_ONCE, _MOST_DRAWS = 250, 48
_SAMPLE = 200  # designs that were not cut short
_MOST_TRIES = 2  # of starts for an end, while none has led to a feasible design
_INTO_A_GAP, _ALONG_A_BRANCH = Effort(14, 1e-5), Effort(30, 5e-5)
_MOST_GAPS = 10
_FINENESS = 4  # of the steps along the front, among which the interpolated designs are chosen
_NARROW_GAP = 0.012  # the product of its sides, each as a share of the front's extent
_NEAR_THE_FRONT, _MOST_BUILDS = 0.03, 8
# By generation: whether the ends are sought again, and at how many places between them.
_RETRACED = {21: (True, 1), 51: (False, 4), 121: (True, 1), 261: (False, 4)}


def is_traced(space: DesignSpace) -> bool:
    """No slope leads from one fluid to another, so a search among fluids is scouted instead."""
    return space.case.settings.optimise.is_seeded and len(space.model.fluids) == 1


def is_retraced(space: DesignSpace, generation: int) -> bool:
    settings = space.case.settings
    has_steps = any(each.has_kind for each in settings.exchangers.values())
    return has_steps and settings.optimise.polish and generation in _RETRACED


def traced(space: DesignSpace, random: Any) -> Floats:
    """About a population, with the ends first; nothing if no feasible design was found."""
    climber = Climber(space, random)
    for like in np.unique([space.bounds[0], space.with_tubes], axis=0):
        points = _sample(space, like, random)
        if len(points) and (ends := _ends(climber, points)):
            return _filled(climber, ends)
    return np.zeros((0, len(space.variables)))


def retraced(space: DesignSpace, points: Floats, generation: int, random: Any) -> Floats:
    """Likewise, from the designs that a search has so far. It also tries its middle, and every branch."""
    scored = space.evaluate(points)
    members = [found_among(points, scored, row) for row in np.flatnonzero(scored.feasible).tolist()]
    climber = Climber(space, random, members)
    front = _undominated(members) if members and len(space.model.objectives) == 2 else []
    with_ends, places = _RETRACED[generation]
    ends = front[:1] + front[-1:]
    if (with_ends or len(front) < 2) and scored.has_objectives.any():
        ends = _ends(climber, points[scored.has_objectives])
    if len(front) > 1:
        _climb_between_the_ends(climber, front, (np.arange(places) + random.random()) / places)
        _trace_branches(climber)
    return _filled(climber, ends)


def _climb_between_the_ends(climber: Climber, front: list[Found], shares: Floats) -> None:
    """Climb from the designs that lie at these shares of the way along a front."""
    objectives = np.array([each.objectives for each in front])
    extent = np.ptp(objectives, axis=0)
    along = (abs(objectives - objectives[0]) / extent).mean(axis=1)
    for share in shares:
        start = front[abs(along - share).argmin()]
        aim = _across(start.objectives, extent)
        climber.climbed(best_of(aim, start, climber.descended(start.point, aim, _INTO_A_GAP)), aim)


def _across(middle: Floats, sides: Floats) -> Aim:
    """Along the diagonal of a box, through its middle. Unlike a weighted sum, it finds a concave front too."""
    weights = 1 / sides
    weights /= (weights * np.maximum(abs(middle), sides)).sum()
    section = weights * [1, -1]
    return Aim(weights, section, (section * middle).sum())


def _trace_branches(climber: Climber) -> None:
    """Descend to the own ends of each build that comes near the front, since they may reach into its gaps."""
    every, is_smooth = [*climber.found, *climber.known], UnitCube(climber.space).is_smooth
    objectives = np.array([each.objectives for each in every])
    front = objectives[moocore.is_nondominated(objectives)]
    lags = (
        ((objectives[:, None] - front) / abs(front).max(axis=0).clip(min=1e-12))
        .min(axis=2)
        .max(axis=1)
    )
    builds: dict[Any, list[Found]] = {}
    for row in lags.argsort(kind="stable")[: (lags < _NEAR_THE_FRONT).sum()]:
        each = every[row]
        builds.setdefault((*each.point[~is_smooth], each.expander), []).append(each)
    is_chosen = climber.space.case.settings.cycle.expander == AUTO
    for own in list(builds.values())[:_MOST_BUILDS]:
        for aim in map(Aim, end_weights(2, front)):
            start = best_of(aim, *own)
            if not (start.is_optimum and start is best_of(aim, *every)):
                climber.descended(
                    start.point,
                    aim,
                    _ALONG_A_BRANCH,
                    expander=start.expander if is_chosen else None,
                )


def _filled(climber: Climber, ends: list[Found]) -> Floats:
    space = climber.space
    if len(space.model.objectives) != 2 or not ends:
        return np.array([each.point for each in ends]).reshape(-1, len(space.variables))
    return _interpolated(space, _with_gaps_halved(space, _undominated([*ends, *climber.found])))


def _sample(space: DesignSpace, like: Floats, random: Any) -> Floats:
    """Random designs that were not cut short, with the hardware of a point."""
    branch, parts, lacking = space.branch(like), [], _SAMPLE
    cube = UnitCube(branch.model)
    for _ in range(_MOST_DRAWS):
        own = cube.points(random.random((_DRAWN_AT_ONCE, len(branch.columns))))
        points = branch.placed(own, like)
        parts.append(points[space.evaluate(points).has_objectives])
        if (lacking := lacking - len(parts[-1])) <= 0:
            break
    return np.concatenate(parts)


def _ends(climber: Climber, points: Floats) -> list[Found]:
    """Return the ends of the front, one for each objective in their order; or none at all."""
    scored, count = climber.space.evaluate(points), len(climber.space.model.objectives)
    nearest = scored.objectives[scored.violation <= np.quantile(scored.violation, 0.1)]
    aims = list(map(Aim, end_weights(count, nearest.min(axis=0, keepdims=True))))
    own_ends, ends = [_from_the_best(climber, points, scored, aim) for aim in aims], []
    if not climber.found:
        climber.with_best_kinds(points[scored.violation.argmin()], aims[-1])
    for objective, aim in enumerate(aims if climber.found else ()):
        end = best_of(aim, *climber.found)
        # Its own descent may have failed, or other hardware may be better.
        if end is not own_ends[objective]:
            end = best_of(aim, end, climber.descended(end.point, aim, TO_AN_END))
        others = np.vstack([*(each.point for each in climber.found), points[scored.feasible]])
        ends.append(climber.climbed(climber.past_steps(end, others, objective), aim))
    return ends


def _from_the_best(climber: Climber, points: Floats, scored: Scored, aim: Aim) -> Found | None:
    """Descend from the best design that is feasible, or nearest to it, and has all machines running."""
    order = np.lexsort(
        (aim.scores(scored.objectives), -scored.machines.sum(axis=1), scored.violation)
    )
    ends = (climber.descended(points[row], aim, TO_AN_END) for row in order[:_MOST_TRIES])
    return next(filter(None, ends), None)


def _with_gaps_halved(space: DesignSpace, front: list[Found]) -> list[Found]:
    """A front has designs of which none beats another, in order of the first objective."""
    tried = set[tuple[float, float]]()
    for _ in range(_MOST_GAPS):
        extent = np.ptp([each.objectives for each in front], axis=0)
        widest, width = None, _NARROW_GAP
        for first, second in itertools.pairwise(front):
            own = (abs(first.objectives - second.objectives) / extent).prod()
            if own >= width and (first.objectives[0], second.objectives[0]) not in tried:
                widest, width = (first, second), own
        if not widest:
            break
        first, second = widest
        tried.add((first.objectives[0], second.objectives[0]))
        front = _undominated([*front, *_in_gap(space, first, second)])
    return front


def _in_gap(space: DesignSpace, first: Found, second: Found) -> Iterator[Found]:
    """The best designs on the diagonal that crosses a gap, so that a concave front is found too."""
    aim = _across(
        0.5 * (first.objectives + second.objectives), abs(first.objectives - second.objectives)
    )
    starts = [first, second]
    cube = UnitCube(space)
    has_same_counts = (first.point == second.point)[~cube.is_smooth].all()
    if first.machines == second.machines and has_same_counts:
        between = cube.places(np.array([first.point, second.point])).mean(axis=0)
        starts = [first._replace(point=cube.points(between))]
    for start in starts:
        if found := descended(space, start.point, aim, _INTO_A_GAP):
            yield found


def _undominated(found: list[Found]) -> list[Found]:
    objectives, rows = np.unique([each.objectives for each in found], axis=0, return_index=True)
    return [found[row] for row in rows[moocore.is_nondominated(objectives)]]


def _interpolated(space: DesignSpace, front: list[Found]) -> Floats:
    """The front's designs, with the ends first; and others at even distances between them."""
    points = np.array([each.point for each in front])
    if len(front) == 1:
        return points
    cube, extent = UnitCube(space), np.ptp([each.objectives for each in front], axis=0)
    lacking = max(space.case.settings.optimise.population - len(front), 0)
    places, objectives = _along(cube, front, extent, 1 / max(_FINENESS * lacking, 1))
    kept = np.flatnonzero(moocore.is_nondominated(objectives))
    kept = kept[objectives[kept, 0].argsort(kind="stable")]
    kept = kept[np.linspace(0, len(kept) - 1, lacking + 2)[1:-1].round().astype(int)]
    return np.concatenate([points[[0, -1]], points[1:-1], cube.points(places[kept])])


def _along(
    cube: UnitCube, front: list[Found], extent: Floats, step: float
) -> tuple[Floats, Floats]:
    """Places at even steps along a front, and the objectives that straight lines give them."""
    places = cube.places(np.array([each.point for each in front]))
    objectives = np.array([each.objectives for each in front])
    along = np.r_[0, abs(np.diff(objectives, axis=0) / extent).sum(axis=1).cumsum()]
    wanted = np.linspace(0, along[-1], int(along[-1] / step) + 1)
    lines = np.column_stack([np.interp(wanted, along, each) for each in (*places.T, *objectives.T)])
    nearest = places[np.interp(wanted, along, range(len(front))).round().astype(int)]
    between = np.where(cube.is_smooth, lines[:, : places.shape[1]], nearest)
    return between, lines[:, places.shape[1] :]
