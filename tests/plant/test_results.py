import numpy as np
import pytest

import moorc
from moorc.plant.model import Model
from moorc.study.schema.result_names import COLUMNS
from tests.designs import FIXED, evaluate, random_points, study


@pytest.fixture(scope="module")
def outcome():
    problem = moorc.CycleProblem(study())
    return problem._model.evaluate(random_points(problem, 3)).outcome


def test_every_result_has_a_formula_that_works(outcome):
    sources = [
        {"fluid": fluid, "temperature": "150 degC", "flow": "5 kg/s"} for fluid in ("Air", "Water")
    ]
    model = Model(study({"source": sources}).internal.cases[0])
    of_both = model.evaluate(model.bounds[[0, 1, 1]]).outcome
    for column in COLUMNS.values():
        own = of_both if column.name.startswith("liquid_exchanger") else outcome
        assert own.values(column).shape == (3,), column.name


def test_a_result_without_a_formula_says_where_it_goes(outcome):
    with pytest.raises(LookupError, match=r"plant/results\.py"):
        outcome["back_work"]


@pytest.mark.parametrize(("passed_by", "is_feasible"), [(1e-14, True), (1e-9, False)])
def test_a_limit_is_not_broken_by_the_last_bits(passed_by, is_feasible):
    """They differ between processors and releases, and a row must evaluate to itself on all."""
    most = float(evaluate()["evaporator_area_m2"] / (1 + passed_by))
    limited = study(FIXED, {"limits.evaporator_area.max": f"{most!r} m^2"})
    assert Model(limited.internal.cases[0]).evaluate(np.zeros((1, 0))).feasible[0] == is_feasible
