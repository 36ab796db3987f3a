"""Limits bind every level and unit that has flow; and "highest" means anywhere."""

import numpy as np
import pandas as pd
import pytest

import moorc
from moorc.cli.summary import _strongest
from moorc.cycles import records
from moorc.operation.models import model_of
from moorc.plant.kernel_inputs import field_of
from moorc.process.sized_plant import SizedPlant
from tests.designs import FIXED, evaluate, random_points, study

LIMITS = {
    "limits.evaporator_pressure_drop.max": "30 kPa",
    "limits.evaporator_length.max": "2 m",
    "limits.superheat.min": "6 K",
    "limits.turbine_inlet_temperature.min": "70 degC",
    "limits.evaporation_pressure.min": "4 bar",
}


@pytest.mark.parametrize("layout", ["dual_pressure", "dual_pressure_parallel"])
def test_every_feasible_design_keeps_the_limits_in_both_levels(layout):
    plant = study({"cycle.layout": layout}, LIMITS)
    batch = model_of(plant.internal.cases[0]).evaluate(
        random_points(moorc.CycleProblem(plant), 6000)
    )
    results = batch.outcome.results[batch.feasible]
    low_superheat = field_of(
        batch.outcome.designs, plant.internal.cases[0].settings, "cycle", "low_superheat"
    )
    assert len(results) > 3
    rows = records.rows_of("evaporator")
    assert results["exchangers"]["pressure_drop"][:, rows].max() <= 30e3
    assert results["outlines"]["length"][:, rows].max() <= 2
    assert min(results["superheat"].min(), low_superheat[batch.feasible].min()) >= 6
    assert results["states"]["temperature"][:, records.LOW_VAPOUR].min() >= 343.15
    assert results["states"]["pressure"][:, records.LOW_VAPOUR].min() >= 4e5
    assert (results["machines"]["flow"][:, [records.TURBINE, records.LOW_TURBINE]] > 0).all()


def test_a_plant_with_an_empty_level_is_no_dual_pressure_plant():
    levels = {"cycle.low_evaporation_temperature": "124 degC", "cycle.low_superheat": "2 K"}
    sheet = evaluate(levels | {"cycle.layout": "dual_pressure_parallel"})
    assert "level has 0.0 % of the flow" in sheet["violations"]["pressure_levels"]


def test_the_hottest_wall_is_where_the_oil_leaves():
    keys = {
        "basis": "practice",
        "fluids": ["Cyclopentane"],
        "source": {"fluid": "gas turbine exhaust", "temperature": "495 degC", "flow": "94 kg/s"},
        "loop": {},
        "recuperator": False,
        "optimise": {"population": 8, "candidates": False},
    }
    results = moorc.run(study(keys), progress=False)
    row = results.front.iloc[-1].to_dict()
    plant = SizedPlant(results.study.internal.cases[0], row)
    heater = plant.space.exchangers[records.exchangers_of("heater")[0]]
    node, supply = heater.memory.segments[0].nodes[0][0], row["loop_supply_temperature_C"]
    in_film = node.overall * heater.units[0].channels.side.area_ratio / node.coefficient
    assert row["heater_wall_temperature_C"] == pytest.approx(
        supply + in_film * (495 - supply), abs=0.1
    )
    assert row["heater_wall_temperature_C"] > supply + 5


def test_the_columns_of_points_go_by_name():
    problem = moorc.CycleProblem(
        study(FIXED, {"evaporator.pinch": ["3 K", "9 K"], "condenser.pinch": ["3 K", "9 K"]})
    )
    points = pd.DataFrame([[4.0, 8.0]], columns=problem.variable_names)
    np.testing.assert_array_equal(
        problem.designs(points.iloc[:, ::-1])["net_power_kW"],
        problem.designs([4, 8])["net_power_kW"],
    )
    with pytest.raises(moorc.InputError, match="lack the columns"):
        problem.designs(points.iloc[:, :1])


def test_only_a_source_whose_flow_is_solved_for_has_a_least():
    designs = pd.DataFrame({"net_power_kW": [500.0, 500.4], "exergy_efficiency": [0.5, 0.5004]})
    assert _strongest(designs) == ("highest power", 1)
    assert _strongest(designs.assign(exergy_efficiency=[0.6, 0.5])) == ("least source", 0)
