"""`evaluate_many` gives each row what `evaluate` gives it, and the further results are right."""

import numpy as np
import pandas as pd
import pytest

import moorc
from tests.designs import FIXED, QUICK, WASTE_HEAT, evaluate, random_points, study

COMPARED = ["net_power_kW", "investment", "exergy_efficiency", "total_area_m2", "source_flow_kg_s"]
ON_AIR = {"sink.fluid": "Air", "cooling.type": "cooling_tower", "sink.relative_humidity": 0.6}
ON_AIR |= {"cooling.approach": "5 K", "cycle.condensation_temperature": "48 degC"}
ON_AIR |= {"cooling.range": "8 K", "cooling.water_air_ratio": 1.0}


def sampled(spans, rows=400):
    random = np.random.default_rng(1)
    return pd.DataFrame({heading: random.uniform(*span, rows) for heading, span in spans.items()})


def alone(base, row):
    keys = {}
    for heading, value in row.items():
        key, _, unit = heading.partition(" (")
        keys[key] = f"{value!r} {unit[:-1]}" if unit else value
    return moorc.evaluate(base.changed(keys))


@pytest.mark.parametrize(
    ("keys", "spans"),
    [
        (
            {},
            {
                "source.temperature (degC)": (150, 190),
                "evaporator.pinch (K)": (3, 12),
                "cycle.turbine_efficiency": (0.6, 0.9),
            },
        ),
        ({}, {"source.flow (t/h)": (30, 90), "sink.temperature (°F)": (50, 80)}),
        ({"source.pressure": None}, {"source.temperature (K)": (420, 440)}),
        (ON_AIR, {"sink.temperature (degC)": (15, 28)}),
        (
            {
                "source": {"fluid": "Air", "temperature": "300 degC", "flow": "20 kg/s"},
                "evaporator": {"pinch": "20 K", "velocity": "0.5 m/s", "face_velocity": "6 m/s"},
                "cost.model": "market",
            },
            {"source.temperature (degC)": (220, 330), "source.flow (kg/s)": (10, 30)},
        ),
    ],
)
def test_each_row_is_its_own_study(keys, spans):
    base, table = study(FIXED, keys), sampled(spans)
    found = moorc.evaluate_many(base, table)
    assert found["feasible"].mean() > 0.9
    for row in (0, 17, 399):
        own = alone(base, table.iloc[row].to_dict())
        assert found.loc[row, COMPARED].to_dict() == pytest.approx(
            {name: own[name] for name in COMPARED}, rel=1e-4
        )


def test_any_numeric_key_can_be_a_column_and_the_index_is_kept():
    table = pd.DataFrame(
        {"cost.factor": [1, 2, 1], "evaporator.boiling_factor": [1, 1, 0.5]}, index=list("cba")
    )
    found = moorc.evaluate_many(study(FIXED), table)
    assert list(found.index) == list("cba")
    assert found["investment"]["b"] == pytest.approx(2 * found["investment"]["c"])
    assert (
        found["evaporator_area_m2"]["a"]
        == evaluate({"evaporator.boiling_factor": 0.5})["evaporator_area_m2"]
    )


def test_the_variables_of_a_front_give_its_designs():
    own = moorc.Study(WASTE_HEAT | {"basis": "practice"})
    problem = moorc.CycleProblem(own)
    table = pd.DataFrame(random_points(problem, 300), columns=problem.variable_names)
    table["superheat_K"] = table["superheat_K"].clip(lower=2)  # a search takes less for none
    found, expected = moorc.evaluate_many(own, table), problem.designs(table)
    assert list(found["feasible"]) == list(expected["feasible"])
    assert list(found["violations"] == "") == list(expected["feasible"])
    assert found["sic_per_kW"].to_numpy() == pytest.approx(expected["sic_per_kW"], nan_ok=True)


def test_rows_that_no_study_could_have_are_infeasible_with_the_reason():
    found = moorc.evaluate_many(
        study(FIXED), pd.DataFrame({"source.temperature (degC)": [180, 120, 230]})
    )
    assert list(found["feasible"]) == [True, False, False]
    assert "source.pressure" in found["violations"][2]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"source.temperature": [150]}, "needs a unit"),
        ({"source.temperatur (degC)": [150]}, 'Did you mean "temperature"'),
        ({"cycle.turbine_efficiency": [0.8, 80]}, "at most 1"),
        ({"cycle.turbine_efficiency": [0.8, None]}, "row 2"),
        ({"evaporator.fin_height (mm)": [5]}, "not used by"),
        ({"scenario.hours_per_year": [5000]}, "changes no design"),
        ({"cycle.superheat (K)": []}, "has 0 rows"),
    ],
)
def test_a_faulty_table_is_refused(columns, words):
    with pytest.raises(moorc.InputError, match=words):
        moorc.evaluate_many(study(FIXED), pd.DataFrame(columns))


def test_a_range_that_no_column_sets_is_refused():
    with pytest.raises(moorc.InputError, match=r"leaves a range in .*cycle\.superheat"):
        moorc.evaluate_many(study(), pd.DataFrame({"evaporator.pinch (K)": [4, 5]}))


def test_the_further_results_follow_from_the_data_sheet():
    found = evaluate()
    evaporator, losses = found["exchangers"]["evaporator"], ("source_outlet", "sink_outlet")
    assert found["evaporator_ua_kW_K"] == pytest.approx(
        evaporator["area_m2"] * evaporator["mean_u_W_m2_K"] / 1e3
    )
    assert found["total_area_m2"] == pytest.approx(
        evaporator["area_m2"] + found["condenser_area_m2"]
    )
    assert found["pressure_ratio"] == pytest.approx(
        found["evaporation_pressure_bar"] / found["condensation_pressure_bar"]
    )
    assert found["back_work_ratio"] == pytest.approx(
        found["pump_power_kW"] / found["turbine_power_kW"]
    )
    carried = sum(found[f"{each}_exergy_loss_kW"] for each in losses)
    assert found["exergy_destruction_kW"] + carried + found["net_power_kW"] == pytest.approx(
        found["source_exergy_kW"]
    )


@pytest.mark.parametrize("price", [200, 5])
def test_payback_and_irr_are_objectives_and_limits(price):
    keys = {
        "optimise.objectives": ["net_power", "payback"],
        "scenario.electricity_price_per_MWh": price,
    }
    own = study(QUICK, keys, {"limits.irr.min": "18 %"} if price > 100 else {})
    front = moorc.run(own, progress=False).front
    if price > 100:
        appraised = moorc.appraise(front, own.scenario)
        assert front[["payback_years", "irr"]].to_numpy() == pytest.approx(
            appraised[["payback_years", "irr"]].to_numpy()
        )
        assert front["irr"].min() >= 0.18
    else:
        assert (front["payback_years"] >= 1000).all()
