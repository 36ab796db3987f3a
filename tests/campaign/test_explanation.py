"""What a limit costs, against a whole run with that key eased."""

import json
from pathlib import Path

import numpy as np
import pytest

import moorc
from moorc.optimise.easing import _caps
from moorc.plant.hardware import hardware_names
from tests.designs import FIXED, random_points, study

NPV = {
    "optimise.objectives": ["npv"],
    "optimise.population": 24,
    "scenario.electricity_price_per_MWh": 150,
}
STEAM_CYCLE = {
    "basis": "practice",
    "fluids": ["Water"],
    "recuperator": False,
    "source": {"fluid": "gas turbine exhaust", "temperature": "495 degC", "flow": "94 kg/s"},
    "sink": {"fluid": "Air", "temperature": "5 degC"},
    "evaporator.material": "stainless_steel",
    "optimise": {"population": 12, "candidates": False},
}


def best(plant):
    return moorc.best_designs(moorc.run(plant, progress=False).designs, plant.scenario).iloc[0]


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"limits.evaporator_area.max": "120 m^2"}, "limits.evaporator_area.max"),
        ({"limits.investment.max": "2.5 MUSD"}, "limits.investment.max"),
        ({"evaporator.pinch": ["20 K", "30 K"]}, "evaporator.pinch"),
        ({"source.min_temperature": "110 degC"}, "source.min_temperature"),
        ({"cycle.max_reduced_pressure": 0.4}, "cycle.max_reduced_pressure"),
    ],
)
def test_the_gain_is_that_of_a_run_with_the_key_eased(keys, key):
    plant = study(NPV, keys)
    first = moorc.explain(moorc.run(plant, progress=False)).iloc[0]
    before, after = best(plant), best(plant.changed({key: first["eased_to"]}))
    assert first["key"] == key
    assert first["npv_gain"] == pytest.approx(after["npv"] - before["npv"], rel=0.05)
    assert first["power_gain_kW"] == pytest.approx(
        after["net_power_kW"] - before["net_power_kW"], rel=0.2
    )


def test_five_stages_of_an_orc_turbine_hold_a_steam_cycle_back(command):
    moorc.run(study(STEAM_CYCLE, {"cycle.expander": "axial"}), out="run", progress=False)
    first = json.loads(command("explain", "run", "--json").out)[0]
    assert (first["key"], first["value"], first["eased_to"]) == (
        "expanders.axial.max_stages",
        5,
        10,
    )
    assert command("report", "run").status == 0
    assert "Axial expander stages, at most 10 in place of 5:" in Path("run/report.html").read_text(
        "utf-8"
    )


def test_a_design_that_nothing_holds_back(command):
    moorc.run(study(FIXED), out="run", progress=False)
    assert "No limit, bound or default" in command("explain", "run").out


def test_the_caps_of_both_expanders_are_eased():
    keys = {"cycle.layout": "dual_pressure", "cycle.expander": "auto", "source.flow": "8 kg/s"}
    problem = moorc.CycleProblem(study(keys))
    model, points = problem._model, random_points(problem, 2000)
    batch = model.evaluate(points)
    names = hardware_names(model.case.settings, batch.outcome.results)
    unlike = np.array(names["expander"]) != np.array(names["second_expander"])
    index = np.flatnonzero(batch.feasible & unlike)[0]
    eased = {key for key, _, _ in _caps(model, points[index])}
    for name in ("expander", "second_expander"):
        assert f"expanders.{names[name][index]}.max_stages" in eased
