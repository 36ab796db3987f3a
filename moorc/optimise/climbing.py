"""The best design for one aim, past what stops a descent: other hardware, other counts, and other valleys.

No slope leads to any of these. So each is a start of its own, whose descent races the best so far.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from moorc.correlations.machines import FITTED_STAGES
from moorc.cycles.records import EXPANDERS
from moorc.kernels.records import Floats
from moorc.optimise.descent import Aim, Effort, Expander, Found, descended, found_at
from moorc.optimise.design_space import DesignSpace, UnitCube
from moorc.optimise.local_search import past_steps
from moorc.study.schema.keys import AUTO

# All of these were chosen by trial on other sites than those of the benchmarks.
TO_AN_END, BRIEFLY = Effort(50, 1e-6), Effort(20, 5e-5)
_MOST_CLIMBS, _LEAPS = 4, 2
_MOST_VALLEYS = 2
_ANOTHER_VALLEY = 2e-3  # a gain of score that shows one, which has its own neighbours
_JITTER = 0.01  # of a variable's range
_STEPS_OF_A_COUNT = 12  # over its range, at most
_SCANNED = 12  # values over a variable's range
_DRAWN_FOR_A_KIND = 16
_USUAL_SUPERHEAT = 10.0  # K


def best_of(aim: Aim, *found: Found | None) -> Any:
    """The first of the best; None if all are."""
    return min(filter(None, found), key=lambda each: each.score(aim), default=None)


class Climber:
    """A search for the best design for one aim at a time.

    It keeps all that its descents find, since a loser for one aim may lie on the front elsewhere.
    """

    def __init__(self, space: DesignSpace, random: Any, known: Sequence[Found] = ()) -> None:
        """`known` has the feasible designs of a search so far."""
        self.space, self.random, self.known = space, random, known
        self.found: list[Found] = []

    def descended(
        self,
        start: Floats,
        aim: Aim,
        effort: Effort,
        rival: Found | None = None,
        expander: Expander | None = None,
    ) -> Any:
        """The better of what it finds and its rival; None if there is neither."""
        if rival:  # its optimum often lies on a kink, from which a descent finds no way
            start = self._jittered(start)
        if found := descended(self.space, start, aim, effort, rival, expander):
            self.found.append(found)
        return best_of(aim, rival, found)

    def _jittered(self, point: Floats) -> Floats:
        """A design near the point, and not past the edge of what can be calculated, where optima may lie."""
        branch = self.space.branch(point)
        cube = UnitCube(branch.model)
        places = cube.places(point[branch.columns])
        is_free = cube.is_smooth & (places > 0) & (places < 1)
        move = _JITTER * self.random.uniform(-1, 1, len(places)) * is_free
        points = branch.placed(cube.points(places + np.outer([1, -1, 0], move)), point)
        return np.asarray(points[self.space.evaluate(points).has_objectives.argmax()])

    def best_near(self, start: Floats, aim: Aim) -> Found | None:
        """The best design for the first objective that a short search finds from one design."""
        end = best_of(aim, found_at(self.space, start), self.descended(start, aim, TO_AN_END))
        return end and self.climbed(self.past_steps(end, end.point[None], 0), aim)

    def past_steps(self, end: Found, others: Floats, objective: int) -> Found:
        """Evolution takes over where a descent was cut short. `others` are feasible points near it."""
        if end.is_optimum:
            return end
        point = past_steps(self.space, np.vstack([end.point, others]), objective, self.random)
        self.found.append(found_at(self.space, point) or end)
        return self.found[-1]

    def climbed(self, end: Found, aim: Aim) -> Found:
        best: Found = self.with_best_kinds(end.point, aim, end)
        for _ in range(_MOST_VALLEYS):
            before = best.score(aim)
            for start in self._other_valleys(best, aim):
                best = self.descended(start, aim, BRIEFLY, best)
            if before - best.score(aim) < _ANOTHER_VALLEY:
                break
        for expander in other_expanders(self.space, best):
            best = self.descended(best.point, aim, BRIEFLY, best, expander)
        best = self._with_best_counts(best, aim)
        return (
            end if best is end else best_of(aim, best, self.descended(best.point, aim, TO_AN_END))
        )

    def with_best_kinds(self, start: Floats, aim: Aim, best: Found | None = None) -> Any:
        """Try each other kind of each exchanger in turn, and return the best design.

        It is None if neither `best` nor any of those is feasible.
        """
        for column in self.random.permutation(range(self.space.first_kind, len(start))).tolist():
            for kind in np.delete(range(int(self.space.bounds[1, column]) + 1), int(start[column])):
                other = self._with_kind(best.point if best else start, column, kind, aim)
                best = self.descended(other, aim, BRIEFLY, best)
        return best

    def _with_kind(self, point: Floats, column: int, kind: int, aim: Aim) -> Floats:
        """The design with another kind of one exchanger, at the best of some speeds.

        Those are random, or those which that kind has in designs that were found before.
        """
        space, start = self.space, point.copy()
        start[column] = kind
        (model, columns), table = space.branch(start), space.variables[column].table
        before = space.branch(point).columns
        is_drawn = [
            place not in before
            or (each.table == table and each.name not in ("pinch", "effectiveness"))
            for each, place in zip(model.variables, columns, strict=True)
        ]
        drawn = UnitCube(model).points(self.random.random((_DRAWN_FOR_A_KIND, len(columns))))
        points = np.tile(start, (_DRAWN_FOR_A_KIND, 1))
        donors = [each.point for each in (*self.known, *self.found) if each.point[column] == kind]
        if donors:
            chosen = self.random.integers(len(donors), size=_DRAWN_FOR_A_KIND // 2)
            drawn[-len(chosen) :] = np.array(donors)[chosen][:, columns]
        points[1:, columns[is_drawn]] = drawn[1:, is_drawn]
        points[1::2, columns[[each.none_below > 0 for each in model.variables]]] = 0.0
        points = space.rounded(points)
        scored = space.evaluate(points)
        return np.asarray(points[np.lexsort((aim.scores(scored.objectives), scored.violation))[0]])

    def _other_valleys(self, end: Found, aim: Aim) -> Iterator[Floats]:
        """Little superheat and much are often both better than some; and a slack pinch has no slope."""
        yield from with_other_superheaters(self.space, end.point)
        model, columns = self.space.branch(end.point)
        for column, variable in zip(columns, model.variables, strict=True):
            if not variable.name.endswith(("superheat", "pinch")):
                continue
            points = np.tile(end.point, (_SCANNED, 1))
            points[:, column] = np.linspace(variable.value.low, variable.value.high, _SCANNED)
            scored = self.space.evaluate(points)
            changes = aim.scores(scored.objectives) - end.score(aim)
            gains = np.where(scored.feasible, -changes, 0.0)
            is_flat = abs(changes) < 0.1 * BRIEFLY.tolerance
            if gains.max() > BRIEFLY.tolerance:
                yield points[gains.argmax()]
            elif is_flat.sum() > 1 and not is_flat[-1]:
                yield points[np.flatnonzero(is_flat)[-1] + 1]
            # Where three limits bound two flows, a sharp ridge leads that way. A descent stalls on it.
            if variable.name == "low_superheat" and end.point[column] > variable.value.low:
                yield points[0]

    def _with_best_counts(self, end: Found, aim: Aim) -> Found:
        """The neighbours of its counts, as of tube rows and passes; and some far from them."""
        model, columns = self.space.branch(end.point)
        is_count = np.array(
            [each.value.whole and bool(each.table) for each in model.variables], bool
        )
        (low, high), columns = model.bounds[:, is_count], columns[is_count]
        moves = np.concatenate([-np.eye(len(low)), np.eye(len(low))])
        if len(low) == 2:  # rows and passes make up for each other, so they also move together
            moves = np.array(list(itertools.product((-1.0, 0.0, 1.0), repeat=2)))
        moves = moves * np.ceil((high - low) / _STEPS_OF_A_COUNT)
        tried = {tuple(end.point[columns])}
        leaps = self.random.integers(low, high + 1, (_LEAPS, len(low))).astype(float)
        for _ in range(_MOST_CLIMBS):
            centre = end.point
            for counts in (*leaps, *(centre[columns] + moves).clip(low, high)):
                if tuple(counts) not in tried:
                    tried.add(tuple(counts))
                    start = centre.copy()
                    start[columns] = counts
                    end = self.descended(start, aim, BRIEFLY, end)
        return end


def with_other_superheaters(space: DesignSpace, point: Floats) -> Iterator[Floats]:
    """Starts with a superheater where a point has none, or without its own."""
    model, columns = space.branch(point)
    for column, variable in zip(columns, model.variables, strict=True):
        if variable.none_below > 0:
            start = point.copy()
            start[column] = 0.0 if point[column] else min(_USUAL_SUPERHEAT, variable.value.high)
            yield start


def other_expanders(space: DesignSpace, end: Found) -> list[Expander]:
    """A plant that just misses a turbine, or one more stage, feels no pull towards its efficiency."""
    settings, (kind, stages) = space.case.settings, end.expander
    if settings.cycle.expander != AUTO or EXPANDERS[kind] == "steam":
        return []
    others = [Expander(kind - 1 if EXPANDERS[kind] == "axial" else kind + 1, 1)]
    most = min(getattr(settings.expanders, EXPANDERS[kind]).max_stages.low, FITTED_STAGES)
    may_grow = stages < most and not settings.cycle.turbine_stages
    return [*others, Expander(kind, stages + 1)] if may_grow else others
