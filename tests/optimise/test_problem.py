import pickle

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize

import moorc
from tests.designs import FIXED, QUICK, evaluate, study


def test_another_pymoo_algorithm_solves_it():
    problem = moorc.CycleProblem(study(), fluid="isobutane")
    found = minimize(problem, SMSEMOA(pop_size=20), ("n_gen", 8), seed=1)
    designs = problem.designs(found.X)
    assert designs["feasible"].all()
    np.testing.assert_array_equal(found.F, designs[["exergy_efficiency", "sic_per_kW"]] * [-1, 1])


def test_a_range_is_narrowed_for_the_fluid():
    wide = study(
        {
            "cycle.evaporation_temperature": ["100 degC", "200 degC"],
            "cycle.max_reduced_pressure": 0.9,
        }
    )
    problem = moorc.CycleProblem(wide)
    assert problem.xu[problem.variable_names.index("evaporation_temperature_C")] == pytest.approx(
        148.2, abs=0.3
    )


def test_the_front_is_undominated_keeps_limits_and_has_whole_counts():
    changes = {"evaporator.passes": [1, 3], "limits.condenser_area.max": "300 m^2"}
    front = moorc.run(study(QUICK, changes)).front
    assert front["exergy_efficiency"].is_monotonic_increasing
    assert front["sic_per_kW"].is_monotonic_increasing
    assert front["condenser_area_m2"].max() <= 300
    assert front["evaporator_passes"].dtype == int


def test_a_study_with_nothing_to_decide_gives_its_one_design():
    (row,) = moorc.run(study(FIXED)).front.to_dict("records")
    assert row["net_power_kW"] == evaluate()["net_power_kW"]


@pytest.mark.parametrize(
    ("changes", "constraint"),
    [
        ({"limits.net_power.min": "5 MW"}, "limits.net_power"),
        ({"cycle.evaporation_temperature": ["160 degC", "170 degC"]}, "reduced_pressure"),
        ({"cycle.condensation_temperature": "26 degC"}, "condenser_pinch"),
        ({"cycle.turbine_inlet_temperature": "179 degC"}, "evaporator_pinch"),
        ({"cycle.turbine_efficiency": 0.01}, "net_power"),
    ],
)
def test_the_constraint_that_blocks_is_named(changes, constraint):
    with pytest.raises(moorc.InfeasibleError, match=f"blocked by {constraint}"):
        moorc.run(study(QUICK, changes))


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"cycle.superheat": "45 K"}, "R245fa: above its equation of state's 167 degC"),
        ({"evaporator.boiling": "han"}, "evaporator: han outside mass flux 13 to 34"),
        ({"evaporator.passes": 2}, "unequal passes"),
        ({"cycle.evaporation_temperature": "135 degC"}, "above the pressure rating of 19 barg"),
        (
            {"condenser.mass_flux": "3 kg/m^2/s"},
            "condenser: martin on the secondary side outside Re",
        ),
    ],
)
def test_warnings(changes, warning):
    cooler = {"cycle.evaporation_temperature": "110 degC"}
    assert warning not in evaluate(cooler)["warnings"]
    assert warning in evaluate(changes)["warnings"]


def test_a_problem_and_its_result_pickle():
    problem = moorc.CycleProblem(study())
    found = minimize(problem, NSGA2(pop_size=10), ("n_gen", 3), seed=1, save_history=True)
    copy = pickle.loads(pickle.dumps(found))
    np.testing.assert_array_equal(copy.problem.evaluate(copy.X)[0], found.F)
    assert pickle.loads(pickle.dumps(problem)).designs(found.X).equals(problem.designs(found.X))


def test_an_algorithm_that_takes_no_constraints():
    problem = moorc.CycleProblem(study({"limits.evaporator_area.max": "300 m2"}), constraints=False)
    weights = np.linspace([0, 1], [1, 0], 12) / [0.1, 1000]
    found = minimize(problem, MOEAD(weights, n_neighbors=5), ("n_gen", 15), seed=1)
    designs = problem.designs(found.X)
    assert designs["feasible"].all()
    assert designs["evaporator_area_m2"].max() <= 300
    np.testing.assert_array_equal(found.F[:, 1], designs["sic_per_kW"])
