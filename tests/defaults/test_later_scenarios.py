"""A later scenario finds its own best plant, and decides its own hours of standstill."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moorc
from moorc.operation.hours import merit_steps
from tests.defaults.sites import AIR, DEAR_POWER, TOWER, best, site, traced
from tests.year.sites import GREENSBORO, a_year_of

ONLY_NPV = {"optimise.objectives": ["npv"], "optimise.candidates": False}


@pytest.fixture(scope="module")
def waste_heat(tmp_path_factory):
    study = site("n-Pentane", 180, 15, {"sink.temperature": "25 degC"}, DEAR_POWER)
    return moorc.run(study, out=tmp_path_factory.mktemp("run"), progress=False)


def shortfall(results, key, price):
    """Against a search for that price alone, as a share of the investment."""
    aimed = results.study.changed({f"scenario.{key}": price} | ONLY_NPV)
    found, wanted = best(results.designs, aimed), best(traced(aimed), aimed)
    return (wanted["npv"] - found["npv"]) / wanted["investment"]


@pytest.mark.parametrize("price", [2, 6, 11, 15, 18])
def test_a_later_price_of_heat_finds_its_plant(waste_heat, price):
    assert shortfall(waste_heat, "heat_price_per_MWh", price) < 0.01


def test_a_later_price_of_water_finds_its_plant():
    results = moorc.run(site("n-Pentane", 140, 50, TOWER, DEAR_POWER), progress=False)
    assert max(shortfall(results, "water_price_per_m3", price) for price in (1.06, 6, 10)) < 0.01


def test_the_commands_use_the_candidates(waste_heat, command):
    priced = ("--set", "heat_price_per_MWh=15")
    (found,) = json.loads(
        command("appraise", waste_heat.folder, "--show", "best", "--json", *priced).out
    )
    assert found["npv"] > 270_000  # the front alone loses 380,000
    assert found["design"] in set(waste_heat.candidates["design"])
    assert f"Highest NPV: {found['design']}" in command("appraise", waste_heat.folder, *priced).out
    ended = command("report", waste_heat.folder, "--out", "report.html", *priced)
    assert "Recommended" in ended.out
    assert found["design"] in ended.out
    sheet = moorc.evaluate(waste_heat, design=found["design"])
    assert (sheet["feasible"], sheet["investment"]) == (True, pytest.approx(found["investment"]))


def test_the_folder_keeps_the_candidates(waste_heat):
    again = moorc.open_run(waste_heat.folder)
    assert list(again.candidates) == list(again.front)
    assert list(again.candidates["design"]) == list(waste_heat.candidates["design"])
    assert len(moorc.load_designs(waste_heat.folder)) == len(again.front) + len(again.candidates)
    assert again.where(design=again.front["design"][0]).candidates.empty


def test_edited_candidates_are_put_aside_and_not_lost(command):
    quick = {"optimise": {"population": 12, "generations": 30}}
    study = site("n-Pentane", 180, 15, quick)
    moorc.run(study, out="run", progress=False)
    edited = "".join(Path("run/candidates.csv").read_text().splitlines(keepends=True)[:2])
    Path("run/candidates.csv").write_text(edited)
    assert "candidates.csv has been changed" in command("appraise", "run").err
    moorc.run(study, out="run", progress=False)
    assert Path("run/earlier/1/candidates.csv").read_text() == edited


def test_a_run_without_candidates_says_so_at_a_price_of_heat(command):
    quick = {"basis": "textbook", "optimise": {"population": 12, "generations": 10}}
    moorc.run(site("n-Pentane", 180, 15, quick), out="run", progress=False)
    assert "no candidates" not in command("appraise", "run").err
    assert "no candidates" in command("appraise", "run", "--set", "heat_price_per_MWh=5").err


@pytest.mark.parametrize("shape", ["day and night", "every hour its own"])
def test_a_later_scenario_decides_its_own_standstill(tmp_path, shape):
    hours, random = np.arange(8760), np.random.default_rng(1)
    prices = (
        np.where(hours % 24 < 12, 70, 130)
        if shape == "day and night"
        else random.normal(100, 45, 8760)
    )
    a_year_of({"Price [USD/MWh]": prices}).to_csv(tmp_path / "prices.csv", index=False)
    keys = {"year.prices": str(tmp_path / "prices.csv"), "scenario.heat_price_per_MWh": 10}
    study = site("n-Pentane", 140, 10, keys, {"scenario.electricity_price_per_MWh": 100})
    problem = moorc.CycleProblem(study)
    points = random.uniform(problem.xl, problem.xu, (600, problem.n_var))
    points = points[~problem.evaluate(points, return_values_of=["G"]).any(axis=1)][:3]
    stored = problem.designs(points)
    assert stored["standstill_share"].min() > 0.3
    for price in (60, 130, 200, 400):
        later = study.changed({"scenario.electricity_price_per_MWh": price})
        rated = moorc.CycleProblem(later).designs(points)
        rated = moorc.appraise(
            rated.drop(columns=rated.filter(like="merit_").columns), later.scenario
        )
        found = moorc.appraise(stored, later.scenario)
        assert ((rated["npv"] - found["npv"]).abs() < 0.005 * rated["investment"]).all()
        if shape == "day and night":
            pd.testing.assert_series_equal(found["yearly_energy_MWh"], rated["yearly_energy_MWh"])
        for other in (
            moorc.best_designs(stored, later.scenario)["npv"],
            moorc.regrets(stored, later.scenario)["mean_npv"],
        ):
            assert other.max() == pytest.approx(found["npv"].max())


@given(st.lists(st.tuples(st.floats(0, 10), st.floats(-5, 20)), min_size=1, max_size=30))
def test_each_step_of_a_merit_order_adds_worse_hours_to_the_one_before(groups):
    heat, prices = np.array(groups).round(2).T
    (steps,) = merit_steps(heat[None], (heat * prices)[None])
    assert not steps[0].any()
    assert (steps[-1] == (heat > 0)).all()
    assert (steps[:-1] <= steps[1:]).all()
    for runs in steps:
        assert (
            prices[runs].min(initial=np.inf)
            >= prices[~runs & (heat > 0)].max(initial=-np.inf) - 1e-9
        )


def test_a_search_for_the_year_has_candidates_too():
    keys = {
        "year.weather": GREENSBORO,
        "year.conditions": 2,
        "optimise.population": 8,
        "optimise.generations": 8,
    }
    own = site("Isobutane", 150, 20, AIR, keys, {"basis": "textbook", "optimise.candidates": True})
    results = moorc.run(own, progress=False)
    assert (
        results.candidates["yearly_heat_input_MWh"].min()
        < results.front["yearly_heat_input_MWh"].min()
    )
