"""pymoo's NSGA-II, with a mating, an evaluator and a survival that work on whole arrays."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population

from moorc.optimise.breeding import Breeding
from moorc.optimise.local_search import scouted
from moorc.optimise.populations import BatchEvaluator, Scores, population_of
from moorc.optimise.survival import Peak, Ranking
from moorc.optimise.tracing import is_traced, traced
from moorc.plant.model import Model


class OnArrays:
    """What all three algorithms share. None keeps a state but its population."""

    problem: Any
    pop: Population
    pop_size: int
    random_state: Any

    def __init__(self, model: Model, scores: Scores, **options: Any) -> None:
        options |= {
            "pop_size": model.case.settings.optimise.population,
            "mating": Breeding(model.rounded),
        }
        super().__init__(evaluator=BatchEvaluator(scores), **options)  # type: ignore[call-arg]
        self._model = model

    def _initialize_infill(self) -> Population:
        model, options = self._model, self._model.case.settings.optimise
        scouts = np.zeros((0, 1))
        if is_traced(model):
            scouts = traced(model, self.random_state)
        elif options.is_seeded:
            scouts = scouted(model, self.random_state)
        points = self.random_state.uniform(*model.bounds, (self.pop_size, self.problem.n_var))
        points[: len(scouts)] = scouts[: len(points)]
        return population_of(np.unique(model.rounded(points), axis=0))

    def _set_optimum(self, **kwargs: Any) -> None:
        self.opt = self.pop  # the search picks the front out itself


class Nsga2(OnArrays, NSGA2):  # type: ignore[misc]
    def __init__(self, model: Model, scores: Scores) -> None:
        options = model.case.settings.optimise
        super().__init__(model, scores, survival=Ranking(Peak.of(options), options.is_seeded))
