from moorc.plant.results import FORMULAS
from moorc.study.result_names import COLUMNS


def test_every_result_has_a_formula():
    assert COLUMNS.keys() - FORMULAS.keys() == set(), "add it to FORMULAS in moorc/plant/results.py"
