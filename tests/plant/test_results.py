import pytest

import moorc
from moorc.study.result_names import COLUMNS
from tests.designs import random_points, study


@pytest.fixture(scope="module")
def outcome():
    problem = moorc.CycleProblem(study())
    return problem._model.evaluate(random_points(problem, 3)).outcome


def test_every_result_has_a_formula_that_works(outcome):
    for column in COLUMNS.values():
        assert outcome.values(column).shape == (3,), column.name


def test_a_result_without_a_formula_says_where_it_goes(outcome):
    with pytest.raises(LookupError, match=r"plant/results\.py"):
        outcome["back_work"]
