"""The search of one case, which can be stopped and taken up again, and the front that it finds."""

import json
import math
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import moocore
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BaseModel
from pymoo.config import Config
from pymoo.core.problem import Problem

from moorc.cycles.evaluate import evaluate_designs
from moorc.cycles.records import Design, Result
from moorc.cycles.workspace import Workspace
from moorc.errors import InfeasibleError
from moorc.fluids.tables.moist_air import MoistAir
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.records import Floats
from moorc.operation.models import model_of
from moorc.optimise.algorithms import Nsga2
from moorc.optimise.candidates import candidates
from moorc.optimise.convergence import History, feasible_front
from moorc.optimise.design_space import DesignSpace
from moorc.optimise.local_search import polished
from moorc.optimise.populations import Scores, members_of, population_of, scores_of
from moorc.optimise.problem import weighted_for_ends
from moorc.optimise.survival import Peak, spare_at_peak
from moorc.optimise.tracing import is_traced
from moorc.plant.diagnosis.infeasibility import explained
from moorc.plant.model import Model, blocked_by
from moorc.plant.variables import variable_headings
from moorc.study.expansion import Case
from moorc.study.schema.settings import MOST_GENERATIONS_BY_DEFAULT, Optimise


def prepared_model(case: Case) -> Model:
    if evaluate_designs.is_ready():
        return model_of(case)
    # The long wait is this thread's, so that Ctrl-C ends it.
    with ThreadPoolExecutor(1) as beside:
        model = beside.submit(_with_its_prices, case)
        given = (each.zeros() for each in (Table, Stream, Stream, Table, MoistAir, Workspace))
        tables, source, sink, liquids, air, space = given
        evaluate_designs(
            Design.zeros(0), tables, source, sink, liquids, air, space, Result.zeros(0)
        )
    return model.result()


def _with_its_prices(case: Case) -> Model:
    """Pricing no designs at all compiles that kernel."""
    model = model_of(case)
    model.priced(model.designs_at(np.zeros((0, len(model.variables)))), Result.zeros(0))
    return model


Config.warnings["not_compiled"] = False  # it would print to standard output

_TRIED_FOR_A_REMEDY = 40  # random designs
# The generations at which a race's stages end. Only a traced first generation says much of the last.
# The later stages of a traced search end just after it has been traced anew, with other hardware.
_STAGES_OF_A_TRACED_SEARCH, _STAGES = (1, 25, 60), (40, 80, 160)
_DESIGNS_OF_A_ROUGH_FRONT = 30
_USUAL_POPULATION = Optimise().population
_A_LONGER_SEARCH = (
    "a longer search, with the default population and generations, may find one. Here "
)


class Checkpoint(BaseModel):
    """A search between two generations, as plain data. It goes on from here bit for bit."""

    generation: int  # the next
    points: list[list[float]]
    crowding: list[float | None]  # None is infinite
    random_state: str
    history: History


class Designs(NamedTuple):
    """What a search has found, as rows of results."""

    front: pd.DataFrame
    candidates: pd.DataFrame
    cases: list[Case]  # one for each choice of hardware that they have, if there was a choice
    variables: list[str]  # their columns


class Search:
    def __init__(
        self, case: Case, checkpoint: Checkpoint | None = None, scores: Scores | None = None
    ) -> None:
        """`scores` evaluates designs in place of this process."""
        self._space = space = DesignSpace(case, prepared_model)
        self._options = options = case.settings.optimise
        self._is_traced = is_traced(space)
        (low, high), objectives = space.bounds, len(space.model.objectives)
        problem = Problem(n_var=len(low), n_obj=objectives, n_ieq_constr=1, xl=low, xu=high)
        self._algorithm = _algorithm(space, scores or space.scores)
        generations = options.generations or MOST_GENERATIONS_BY_DEFAULT
        self._algorithm.setup(problem, termination=("n_gen", generations), seed=options.seed)
        self._history = checkpoint.history if checkpoint else History()
        if checkpoint:
            self._restore(checkpoint)

    @property
    def generations(self) -> int:
        """The number of generations that have been bred."""
        return (self._algorithm.n_iter or 1) - 1

    def _has_next(self) -> bool:
        is_settled = not self._options.generations and self._history.is_settled
        return bool(self._space.variables and self._algorithm.has_next() and not is_settled)

    def has_reached(self, stage: int) -> bool:
        """The end of that stage of a race, counted from 1. Stage 0 has none."""
        ends = _STAGES_OF_A_TRACED_SEARCH if self._is_traced else _STAGES
        return stage > 0 and self.generations >= ends[stage - 1]

    def advance(self, seconds: float = math.inf, stage: int = 0) -> Checkpoint | None:
        """Breed generations for about so long, or to a stage. Return where it stopped, or None at the end."""
        deadline = time.monotonic() + seconds
        while self._has_next() and not self.has_reached(stage):
            self._algorithm.next()
            if self._history.wants(self.generations):
                self._history.note(self.generations, *scores_of(self._algorithm.pop))
            if time.monotonic() > deadline:
                break
        return self._checkpoint() if self._has_next() else None

    def _checkpoint(self) -> Checkpoint:
        ranked = members_of(self._algorithm.pop)
        return Checkpoint(
            generation=self.generations + 1,
            points=ranked.points.tolist(),
            crowding=[room if room < math.inf else None for room in ranked.crowding],
            random_state=json.dumps(self._algorithm.random_state.bit_generator.state),
            history=self._history,
        )

    def _restore(self, checkpoint: Checkpoint) -> None:
        resumed, population = self._algorithm, population_of(np.array(checkpoint.points))
        resumed.evaluator.eval(resumed.problem, population)
        for member, room in zip(population, checkpoint.crowding, strict=True):
            member.data["crowding"] = math.inf if room is None else room
        resumed.pop = population
        resumed.n_iter = checkpoint.generation
        resumed.is_initialized = True
        resumed.start_time = time.time()
        resumed.random_state.bit_generator.state = json.loads(checkpoint.random_state)

    def hypervolumes(self) -> dict[int, float]:
        """Return the hypervolumes at some generations, as shares of the last."""
        if not self._space.variables:
            return {}
        return self._history.shares(self.generations, *scores_of(self._algorithm.pop))

    def objectives(self) -> Floats:
        """Return the objectives of the front so far, minimised."""
        return feasible_front(*scores_of(self._algorithm.pop))

    def rough_designs(self) -> Designs:
        """Some designs evenly along its front so far, which must have one. The search can go on."""
        points, values, violation, _ = members_of(self._algorithm.pop)
        kept = np.flatnonzero(violation <= 0)
        kept = kept[_undominated(values[kept])]
        places = np.linspace(0, len(kept) - 1, min(len(kept), _DESIGNS_OF_A_ROUGH_FRONT))
        return self._rows(points[kept[places.round().astype(int)]], is_rough=True)

    def _rows(self, front: Floats, is_rough: bool = False) -> Designs:
        """Return the rows of the front and the candidates, cut from one table so that their columns agree."""
        space = self._space
        others = candidates(space, front, is_rough)
        points = np.concatenate([front[:: space.model.objectives[0].sense], others])
        rows, models = space.rows(points), (branch.model for branch, _ in space.parts(points))
        cases = [each.case for each in models] if space.kinds else []
        varied = (name for case in cases or [space.case] for name in variable_headings(case))
        return Designs(rows[: len(front)], rows[len(front) :], cases, list(dict.fromkeys(varied)))

    def designs(self) -> Designs:
        """The Pareto front, in rising order of the first objective; and the candidates."""
        space, size = self._space, self._options.population
        points = members_of(self._algorithm.pop).points if space.variables else np.zeros((1, 0))
        values, total = space.scores(points)
        if total.min() > 0:
            raise self._infeasibility(points[total.argmin()])
        points, values = points[total == 0], values[total == 0]
        if space.variables and self._options.polish:
            points, values = _with_ends(space, self._ends(points, values), points, values, size)
        kept = _undominated(values)
        if peak := Peak.of(self._options):
            kept = kept[~spare_at_peak(peak, values[kept])]
        return self._rows(points[kept])

    def _ends(self, points: Floats, values: Floats) -> Floats:
        """Traced ends that have outlasted all generations need no polish."""
        if self._is_traced and values.shape[1] > 1 and self._history.has_kept_its_ends(values):
            return np.asarray(points[weighted_for_ends(values).argmin(axis=0)])
        return polished(self._space, points, self._algorithm.random_state)

    def _infeasibility(self, nearest: Floats) -> InfeasibleError:
        """Variables that the violation does not touch were left to chance, so others are tried too."""
        (model, columns), random = self._space.branch(nearest), self._algorithm.random_state
        count = _TRIED_FOR_A_REMEDY if model.variables else 0
        others = random.uniform(*model.bounds, (count, len(model.variables)))
        reasons = blocked_by(explained(model, np.concatenate([nearest[None, columns], others])))
        if not model.variables:
            return InfeasibleError(reasons)
        is_short = (
            self._options.population < _USUAL_POPULATION
            or self._options.generations in range(MOST_GENERATIONS_BY_DEFAULT)
        )
        longer = _A_LONGER_SEARCH if is_short and "optimise.generations" not in reasons else ""
        return InfeasibleError(f"{longer}the nearest design is {reasons}")


def _algorithm(space: DesignSpace, scores: Scores) -> Any:
    """The one that the study names. With one objective they are all a plain genetic algorithm."""
    name = space.case.settings.optimise.algorithm
    if name == "nsga2" or len(space.model.objectives) == 1:
        return Nsga2(space, scores)
    from moorc.optimise.other_algorithms import Nsga3, SmsEmoa

    return Nsga3(space, scores) if name == "nsga3" else SmsEmoa(space, scores)


def _with_ends(
    space: DesignSpace, ends: Floats, points: Floats, values: Floats, size: int
) -> tuple[Floats, Floats]:
    """The ends take the place of what lies beyond them, and of the last in the population."""
    own = space.scores(ends)[0]
    room = size - len(ends) if len(ends) > 1 else 0
    kept = np.flatnonzero((values > own.diagonal()).all(axis=1))[:room]
    return np.concatenate([ends, points[kept]]), np.concatenate([own, values[kept]])


def _undominated(values: Floats) -> NDArray[np.intp]:
    """The rows of a minimisation's front, without copies, in order of the first column."""
    distinct, first = np.unique(values, axis=0, return_index=True)
    return np.asarray(first[moocore.is_nondominated(distinct)] if len(first) > 1 else first)
