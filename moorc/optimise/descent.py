"""The best design near a start, for one weighting of the objectives, by SciPy's SLSQP.

Gradients are forward differences, which are evaluated in one batch with the design itself.
"""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize, nnls

from moorc.kernels.records import Floats
from moorc.optimise.design_space import DesignSpace, Scored, UnitCube, machines_of
from moorc.optimise.one_thread import one_thread
from moorc.optimise.problem import has_objectives, minimised, searched_columns
from moorc.plant.model import Batch, Model

_DIFFERENCE = 1e-6  # of a variable's range
_CLEARANCE = 2e-5  # from a limit, since SLSQP comes to it from outside

# SLSQP first takes the curvature to be 1. Scores near 1 are multiplied by this to suit that.
_STEEPNESS = 3.0
_UNUSABLE = 1e3  # the score of a design that was cut short
# SLSQP's own test cannot be met at a kink. So a descent also ends after so many feasible designs
# in a row that are no better than the best, and within so many tolerances of it.
_MOST_IDLE, _IDLE_BAND = 4, 30
_MOST_REFUSED = 10  # trial steps. More are a sign of a jump, as to another number of passes
# The margins that the steps of a repair aim at. Wider ones get past the noise and the steps in a limit.
_CLEARANCES = (1e-4, 1e-4, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2)
# A descent gives up where it lags behind its rival by more than this, which each step shrinks,
# and by more than so many times what its last two steps have gained.
_FIRST_LAG, _SHRINKING, _HOPE = 0.12, 0.7, 2.0
_NEAR_A_RIVAL = 0.01  # a loser so near may lie on the front, and is worth a repair
_WAY_BACK = np.geomspace(0.002, 0.7, 12)  # shares of the way from beyond a limit to the best design
_SHARES_MENDED = (1.0, 0.4, 0.15)  # of what each limit lacks. The first that a step can mend counts
_WEIGHT_OF_THE_SCORE = 10.0  # against the step's length


class Aim(NamedTuple):
    """Least `weights` · objectives; with a `section`, where `section` · objectives is `place`."""

    weights: Floats
    section: Floats | None = None
    place: float = 0.0

    def scores(self, objectives: Floats) -> Floats:
        """What lies off the section counts as so much worse."""
        return np.asarray(
            (objectives * self.weights).sum(axis=-1) + abs(self.off_section(objectives))
        )

    def off_section(self, objectives: Floats) -> Floats:
        section = 0.0 if self.section is None else self.section
        return np.asarray((objectives * section).sum(axis=-1) - self.place)


class Effort(NamedTuple):
    most_batches: int
    tolerance: float  # of the weighted objectives


class Expander(NamedTuple):
    kind: int  # its place in `EXPANDERS`
    stages: int


class Found(NamedTuple):
    point: Floats
    objectives: Floats  # minimised
    machines: tuple[bool, ...]  # whether each runs
    expander: Expander  # the larger one
    is_optimum: bool = False  # as far as slopes can tell; else the descent was cut short

    def score(self, aim: Aim) -> float:
        return float(aim.scores(self.objectives))


class _Slopes(NamedTuple):
    """The first of each is the value, and the others are its slopes by each variable."""

    score: Floats
    off_section: Floats
    margins: Floats  # a column for each limit
    is_feasible: bool


class _Beyond(NamedTuple):
    """The last design on the way that broke a limit."""

    point: Floats
    merit: float


class _EnoughError(Exception):
    """Ends SLSQP from within."""


def descended(
    space: DesignSpace,
    start: Floats,
    aim: Aim,
    effort: Effort,
    rival: Found | None = None,
    expander: Expander | None = None,
) -> Found | None:
    """The best feasible design met on the way. The start need not be one. Counts and kinds stay as they are.

    With a `rival`, it ends as soon as it is unlikely to beat that.
    With an `expander`, it keeps to the designs which that kind fits, with at least those stages.
    """
    branch, to_beat = space.branch(start), rival.score(aim) if rival else np.inf
    model = branch.model if expander is None else branch.model.with_expander(*expander)
    if not (
        found := _Descent(model.for_descent(), start[branch.columns], aim, effort, to_beat).run()
    ):
        return None
    point = branch.placed(found.point, start)
    if expander is None:
        return found._replace(point=point)
    # With all kinds to choose from, the solver's rounds end a little elsewhere, which may break a limit.
    return found_at(space, point) or descended(space, point, aim, effort, rival)


def _constraint(kind: str, slopes: Callable[[Floats], Floats]) -> dict[str, Any]:
    return {
        "type": kind,
        "fun": lambda place: slopes(place)[0],
        "jac": lambda place: slopes(place)[1:].T.copy(),
    }


def _way_back(cube: UnitCube, beyond: Floats, within: Floats) -> Floats:
    first, last = cube.places(np.array([beyond, within]))
    return cube.points(first + _WAY_BACK[:, None] * (last - first))


def found_at(space: DesignSpace, point: Floats) -> Found | None:
    """Evaluate one point and return its design; None unless it is feasible."""
    scored = space.evaluate(point[None])
    return found_among(point[None], scored, 0) if scored.feasible[0] else None


def found_among(points: Floats, scored: Scored, row: int) -> Found:
    return Found(
        points[row],
        scored.objectives[row],
        tuple(scored.machines[row]),
        Expander(*scored.expander[row]),
    )


def _machines(batch: Batch, row: int) -> tuple[tuple[bool, ...], Expander]:
    running, expander = machines_of(batch.outcome.results[row : row + 1])
    return tuple(running[0]), Expander(*expander[0])


class _Descent:
    def __init__(
        self, model: Model, start: Floats, aim: Aim, effort: Effort, to_beat: float
    ) -> None:
        self._model, self._aim, self._effort, self._to_beat = model, aim, effort, to_beat
        self._cube = UnitCube(model)
        self._start = self._cube.places(start).clip(0, 1)
        self._known: dict[bytes, _Slopes] = {}
        self._best: Found | None = None
        self._beyond: _Beyond | None = None
        self._last_usable: tuple[Floats, Floats] | None = None  # its place, and values with slopes
        self._steps: list[float] = []  # the score after each
        self._best_merit, self._idle, self._repairs = np.inf, 0, 0

    def run(self) -> Found | None:
        start = self._start[self._cube.is_smooth]
        if not len(start):
            self._at(start)
            return self._best
        with one_thread(), warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # that it has stepped past a bound
            start = self._repaired(start)
            if self._to_beat < np.inf and not self._at(start).is_feasible:
                return None
            is_optimum, best = self._minimised(start), self._best
            if self._is_better_beyond:
                self._retreat()
        return self._best and self._best._replace(is_optimum=is_optimum and self._best is best)

    def _minimised(self, start: Floats) -> bool:
        """Return whether it has come to an optimum."""
        constraints = [_constraint("ineq", lambda place: self._on_the_way(place).margins)]
        if self._aim.section is not None:
            constraints.append(_constraint("eq", lambda place: self._on_the_way(place).off_section))
        try:
            is_optimum = minimize(
                lambda place: self._on_the_way(place).score[0],
                start,
                jac=self._gradient,
                method="SLSQP",
                bounds=[(0.0, 1.0)] * len(start),
                constraints=constraints,
                options={"ftol": _STEEPNESS * self._effort.tolerance},
            ).success
        except _EnoughError:
            is_optimum = False
        return (is_optimum or self._idle >= _MOST_IDLE) and not self._is_stuck

    def _repaired(self, place: Floats) -> Floats:
        """Newton's steps to the nearest design that keeps all limits. SLSQP alone only creeps there."""
        before = len(self._known)
        for clearance in _CLEARANCES:
            slopes = self._at(place)
            if slopes.is_feasible:
                break
            if (step := repairing_step(place, slopes.score[1:], slopes.margins, clearance)) is None:
                break
            following = (place + step).clip(0, 1)
            if self._at(following).score[0] == _UNUSABLE:
                following = (place + 0.3 * step).clip(0, 1)
            if self._at(following).score[0] == _UNUSABLE:
                break
            place = following
        self._repairs += len(self._known) - before
        return place

    def _gradient(self, place: Floats) -> Floats:
        """SLSQP asks for it only where it has taken a step."""
        slopes = self._on_the_way(place)
        self._steps.append(score := slopes.score[0] / _STEEPNESS)
        if len(steps := self._steps) > 1:
            allowed = max(
                _FIRST_LAG * _SHRINKING ** (len(steps) - 1), _HOPE * (steps[-3:][0] - score)
            )
            if score - self._to_beat > allowed:
                raise _EnoughError
        return slopes.score[1:].copy()

    @property
    def _is_stuck(self) -> bool:
        return len(self._known) - self._repairs - len(self._steps) > _MOST_REFUSED

    @property
    def _is_better_beyond(self) -> bool:
        to_beat = min(self._best_merit, self._to_beat + _NEAR_A_RIVAL) - self._effort.tolerance
        return bool(self._beyond and self._beyond.merit < to_beat)

    def _retreat(self) -> None:
        """SLSQP may end just beyond a limit. Where that has a step, the way back from there is tried."""
        assert self._beyond
        beyond = self._beyond.point
        is_repaired = self._at(
            self._repaired(self._cube.places(beyond)[self._cube.is_smooth])
        ).is_feasible
        if self._best and not is_repaired:
            points = _way_back(self._cube, beyond, self._best.point)
            batch, objectives = self._batch(points)
            for row in np.flatnonzero(batch.feasible).tolist():
                self._note(points, batch, objectives, row)

    def _on_the_way(self, place: Floats) -> _Slopes:
        """Return the values and slopes that SLSQP asks for, or end SLSQP when the descent has had enough."""
        if place.tobytes() not in self._known:
            is_spent = len(self._known) - self._repairs >= self._effort.most_batches
            if (
                is_spent
                or self._idle >= _MOST_IDLE
                or self._is_stuck
                or not np.isfinite(place).all()
            ):
                raise _EnoughError
        return self._at(place)

    def _at(self, place: Floats) -> _Slopes:
        if (key := place.tobytes()) not in self._known:
            self._known[key] = self._evaluated(place.clip(0, 1))
        return self._known[key]

    def _evaluated(self, place: Floats) -> _Slopes:
        steps = np.where(place > 0.5, -_DIFFERENCE, _DIFFERENCE)
        places = self._start[None].repeat(len(place) + 1, axis=0)
        places[:, self._cube.is_smooth] = place + np.eye(len(place) + 1, len(place), -1) * steps
        points = self._cube.points(places)
        batch, objectives = self._batch(points)
        is_usable = has_objectives(self._model, batch, objectives)
        scores, off_section = (
            (objectives * self._aim.weights).sum(axis=1),
            self._aim.off_section(objectives),
        )
        if is_usable[0] and batch.feasible[0]:
            self._note(points, batch, objectives, 0)
        else:
            self._idle = 0
            if is_usable[0]:
                self._beyond = _Beyond(points[0], scores[0] + abs(off_section[0]))

        values = np.column_stack([_STEEPNESS * scores, off_section, batch.margins()])
        values[1:] = (values[1:] - values[0]) / steps[:, None]
        is_broken = np.r_[False, False, batch.violations[0] > 0] & (values[0] < 0)
        if is_usable[0]:
            values[~is_usable] = 0.0
            self._last_usable = place, values.copy()
        elif self._last_usable and values[1:, is_broken].any():
            # A limit has cut the design short. Its own margin shows the way back; the rest is extrapolated.
            earlier, straight = self._last_usable
            moved = (straight[1:] * (place - earlier)[:, None]).sum(axis=0)
            values = np.where(is_broken, values, np.vstack([straight[0] + moved, straight[1:]]))
        else:
            values[:] = 0.0
            values[0, 0] = _UNUSABLE
        score, margins = values[:, 0], values[:, 2:]
        # A limit without a slope gives SLSQP nothing to follow, and could only stop it.
        margins[0] = np.where(margins[1:].any(axis=0), margins[0] - _CLEARANCE, 1.0)
        return _Slopes(score, values[:, 1], margins, is_usable[0] and batch.feasible[0])

    def _batch(self, points: Floats) -> tuple[Batch, Floats]:
        batch = self._model.evaluate(points)
        return batch, minimised(batch, searched_columns(self._model))

    def _note(self, points: Floats, batch: Batch, objectives: Floats, row: int) -> None:
        """A feasible design of a batch."""
        merit = float(self._aim.scores(objectives[row]))
        loss = (merit - self._best_merit) / self._effort.tolerance
        self._idle = self._idle + 1 if -1 < loss < _IDLE_BAND else 0
        if loss < 0:
            self._best = Found(points[row], objectives[row], *_machines(batch, row))
            self._best_merit = merit


def repairing_step(
    place: Floats, slope: Floats, margins: Floats, clearance: float
) -> Floats | None:
    """A short step within the unit cube that would mend straight limits, and that spares the score.

    `slope` is the score's. `margins` has a column for each limit: its value, and then its slopes.
    """
    steepness, unit = max(float((slope * slope).sum()), 1e-30), np.eye(len(place))
    shrinking = 1 - (1 + _WEIGHT_OF_THE_SCORE * steepness) ** -0.5
    scale = unit - shrinking * np.outer(slope, slope) / steepness
    # Not matmul: its last bit depends on how many threads BLAS uses.
    slopes = np.einsum("ij,jk->ik", scale, np.hstack([margins[1:], unit, -unit]))
    lacking = clearance - margins[0]
    for share in _SHARES_MENDED:
        least = np.concatenate([np.minimum(lacking, share * lacking), -place, place - 1])
        if (step := _shortest(slopes, least)) is not None:
            return np.asarray((scale * step).sum(axis=1))
    return None


def _shortest(slopes: Floats, least: Floats) -> Floats | None:
    """The shortest step whose product with each column of `slopes` is at least `least`, if there is one.

    It is the least-distance problem of Lawson and Hanson (1974), chapter 23.
    """
    system, target = np.vstack([slopes, least]), np.eye(len(slopes) + 1)[-1]
    if least.max() <= 0 or not np.isfinite(system).all():
        return None
    try:
        left = (system * nnls(system, target)[0]).sum(axis=1) - target
    except RuntimeError:  # too many iterations
        return None
    return np.asarray(-left[:-1] / left[-1]) if left[-1] < -1e-6 else None
