"""A user's result, cost curve and correlation work wherever moorc's own do."""

import inspect
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moorc
from moorc.correlations import plates
from moorc.costs.curves import price_index
from tests.commands import write_study
from tests.designs import FIXED, QUICK, evaluate, random_points, study
from tests.plugins.conftest import MINE, USING_ALL

SCALE = np.array([0.5, 0.04])


def test_a_result_is_an_objective_a_limit_and_a_column(own_run):
    front = own_run.front
    areas = front["evaporator_area_m2"] + front["condenser_area_m2"]
    assert front["steel_t"].to_numpy() == pytest.approx(0.04 * areas)
    assert 20 < front["steel_t"].max() <= 30
    for _, own in front.groupby("case"):
        assert own.sort_values("steel_t")["net_power_kW"].is_monotonic_increasing


def test_plots_report_and_methods_know_the_models(own_run, tmp_path):
    ax = moorc.plots.fronts(own_run)
    assert ax.get_ylabel() == "Steel (t)"
    moorc.write_report(own_run, tmp_path / "report.html")
    moorc.write_workbook(own_run, tmp_path / "plant.xlsx")
    assert "my_boiling" in (tmp_path / "report.html").read_text("utf-8")
    words = moorc.methods(own_run)
    for part in (
        "boiling between plates, Author 2027",
        "turbine (A vendor)",
        "steel_t follows Smith 2020",
    ):
        assert part in words


def test_a_built_plant_is_rated_with_them(own_run):
    row = own_run.front.iloc[5]
    rated = moorc.rate(
        own_run, {"source.temperature": ["180 degC", "165 degC"]}, design=row["design"]
    )
    assert rated["net_power_kW"][0] == pytest.approx(row["net_power_kW"], rel=1e-3)
    assert rated["net_power_kW"][1] < 0.95 * row["net_power_kW"]
    assert list(rated["steel_t"]) == pytest.approx([row["steel_t"]] * 2)


def test_a_cost_curve_gives_the_purchase_price_in_the_study_s_year_and_currency(with_code):
    keys = {"cost": {"scope": "purchase", "year": 2018, "currency": "EUR", "exchange_rate": 0.9}}
    found = moorc.evaluate(with_code(MINE, keys | {"cost.turbine.curve": "my_turbine"}))
    dollars = 9000 * found["turbine_power_kW"] ** 0.7 * found["volume_ratio"] ** 0.1
    assert found["turbine_cost"] == pytest.approx(
        0.9 * dollars * price_index()[2018] / price_index()[2023]
    )


def test_a_curve_of_two_turbines_counts_once(with_code):
    code = "import moorc\n@moorc.cost_curve(currency='USD', year=2023)\n"
    code += "def flat(design):\n    return 0 * design['net_power_kW'] + 1e5\n"
    keys = {
        "cycle.layout": "reheat",
        "cost": {"scope": "purchase", "year": 2023, "turbine": {"curve": "flat"}},
    }
    problem = moorc.CycleProblem(with_code(code, keys, base={}))
    costs = problem.designs(random_points(problem, 200))["turbine_cost"].dropna()
    assert len(costs)
    assert costs.to_numpy() == pytest.approx(1e5)


def test_a_correlation_sizes_its_zone_and_has_its_range_checked(with_code):
    code = "import moorc\n@moorc.correlation('boiling', 'plate', ranges={'mass_flux': (20, 60)})\n"
    code += "def even(flow, channel):\n    return HEIGHT\n"
    keys = {"evaporator.boiling": "even", "evaporator.pressure_drop": False}
    low, high = (
        moorc.evaluate(with_code(code.replace("HEIGHT", each), keys)) for each in ("10", "20.0")
    )
    areas = [each["exchangers"]["evaporator"]["two_phase_area_m2"] for each in (low, high)]
    assert areas[0] / areas[1] == pytest.approx(2, rel=5e-3)  # all other resistances are small
    assert "even" in low["warnings"]
    assert "20 to 60" in low["warnings"]


@pytest.fixture(scope="module")
def copies():
    """moorc's own plate correlations, under other names."""
    code = inspect.getsource(plates).replace("is_only_for_papers=True", "is_only_for_papers=False")
    code += """
import dataclasses
for each in list(globals().values()):
    if hasattr(each, "moorc_declaration"):
        own = each.moorc_declaration
        each.moorc_declaration = dataclasses.replace(own, name="my_" + each.__name__)
"""
    return code


def test_a_copy_of_moorc_s_own_correlations_gives_the_same_front(with_code, copies):
    keys = {
        "evaporator.boiling": "my_amalfi_boiling",
        "evaporator.two_phase_friction": "my_amalfi_friction",
        "evaporator.single_phase": "my_martin",
        "condenser.condensing": "my_longo_condensing",
    }
    own = moorc.run(study(QUICK), progress=False).front.select_dtypes("number")
    copied = moorc.run(with_code(copies, keys, base=QUICK), progress=False).front
    pd.testing.assert_frame_equal(copied[list(own)], own, rtol=1e-9)


def test_a_result_reads_inputs_costs_money_and_other_results(with_code):
    code = """
import moorc
@moorc.result()
def span_K(design):
    span = design["source_temperature_C"] - design["sink_temperature_C"]
    return span + design["evaporator_chevron_angle_deg"]
@moorc.result()
def worth(design):
    return design["npv"] + design["turbine_cost"] + design["span_K"] * (design["fluid"] == "R245fa")
"""
    found = moorc.evaluate(with_code(code, {"evaporator.chevron_angle": "45 deg"}))
    npv = moorc.appraise(pd.DataFrame([found]).filter(["net_power_kW", "investment"]))["npv"][0]
    assert found["span_K"] == pytest.approx(200)
    assert found["worth"] == pytest.approx(npv + found["turbine_cost"] + 200)


def test_a_limit_on_a_result_of_the_year_holds(with_code):
    code = "import moorc\n@moorc.result()\ndef gigawatt_hours(design):\n"
    code += "    return design['yearly_energy_MWh'] / 1000\n"
    keys = {
        "sink.fluid": "Air",
        "condenser": {"pinch": "6 K", "velocity": "0.2 m/s", "face_velocity": "3 m/s"},
    }
    keys |= {"year.weather": "pvlib:723170TYA.CSV", "cycle.condensation_temperature": "50 degC"}
    found = moorc.evaluate(with_code(code, keys | {"limits.gigawatt_hours.min": 100}))
    assert found["gigawatt_hours"] == pytest.approx(found["yearly_energy_MWh"] / 1000)
    assert not found["feasible"]
    assert "gigawatt_hours" in str(found["violations"])


def test_a_rated_result_reads_the_condition_s_own_figures(with_code):
    code = "import moorc\n@moorc.result\ndef ratio(design):\n    return design['pressure_ratio']\n"
    rated = moorc.rate(with_code(code), {"sink.temperature": ["15 degC", "35 degC"]})
    pressures = rated["evaporation_pressure_bar"] / rated["condensation_pressure_bar"]
    assert list(rated["ratio"]) == pytest.approx(list(pressures))


def tonnes(area):
    return SCALE[1] * area + math.pi * 0


def test_functions_are_given_directly_with_all_that_they_use(client):
    extra, by_name = 2.0, {"steel": [tonnes]}

    @moorc.result(better="lower")
    def mass_t(design, offset=extra):
        return np.maximum(by_name["steel"][0](design["total_area_m2"]), 0) + offset

    keys = {"fluids": ["R245fa", "Isobutane"], "optimise.objectives": ["net_power", mass_t]}
    front = moorc.run(study(QUICK, keys), client, progress=False).front
    areas = front["evaporator_area_m2"] + front["condenser_area_m2"]
    assert front["mass_t"].to_numpy() == pytest.approx(0.04 * areas + 2)


def test_a_function_that_is_given_again_replaces_its_earlier_text():
    def declared(factor):
        @moorc.result()
        def scaled(design):
            return factor * design["net_power_kW"]

        return scaled

    first = study(FIXED, {"plugins": [declared(2)]})
    second = first.changed({"limits": {declared(3): {"min": 1}}})
    for own, factor in ((first, 2), (second, 3)):
        found = moorc.evaluate(own)
        assert found["scaled"] == pytest.approx(factor * found["net_power_kW"])


def test_an_edit_runs_the_cases_again_and_nothing_else_does(command):
    Path("mine.py").write_text(MINE)
    write_study(
        "s.toml", QUICK, {key: USING_ALL[key] for key in ("plugins", "optimise.objectives")}
    )
    assert command("run", "s.toml", "--out", "run").status == 0
    for again in ("s.toml", "run/study.toml"):
        assert "1 of 1 cases are already done" in command("run", again, "--out", "run").err
    before = moorc.open_run("run").front
    Path("mine.py").write_text(MINE.replace("= 40", "= 80"))
    assert "already done" not in command("run", "s.toml", "--out", "run").err
    after = moorc.open_run("run").front
    assert after["steel_t"].max() == pytest.approx(2 * before["steel_t"].max(), rel=0.2)
    assert command("appraise", "run", "--show", "compromise").status == 0


@pytest.mark.parametrize(
    ("key", "zone"),
    [("evaporator.boiling_factor", "two_phase"), ("condenser.condensing_factor", "two_phase")],
)
def test_a_factor_scales_its_film_and_no_other(key, zone):
    table = key.partition(".")[0]
    fixed = {f"{table}.pressure_drop": False, f"{table}.wall_thickness": "0.05 mm"}
    fixed |= {f"{table}.wall_conductivity": "400 W/m/K"}
    plain, one, both = (
        evaluate(fixed | keys)["exchangers"][table]
        for keys in ({}, {key: 0.5}, {key: 0.5, f"{table}.single_phase_factor": 0.5})
    )
    assert one["liquid_area_m2"] == pytest.approx(plain["liquid_area_m2"], rel=2e-3)
    assert 1.2 < one[f"{zone}_area_m2"] / plain[f"{zone}_area_m2"] < 2.1
    assert both["liquid_area_m2"] == pytest.approx(2 * plain["liquid_area_m2"], rel=0.01)


def test_a_factor_on_friction_scales_both_pressure_drops():
    keys = {"evaporator.pressure_drop": "report"}
    plain, rough = (evaluate(keys | more) for more in ({}, {"evaporator.friction_factor": 3}))
    drop = "evaporator_secondary_pressure_drop_kPa"
    assert rough[drop] == pytest.approx(3 * plain[drop], rel=0.01)
    assert rough["evaporator_pressure_drop_kPa"] == pytest.approx(
        3 * plain["evaporator_pressure_drop_kPa"], rel=0.1
    )


def test_factors_are_swept_varied_and_told():
    results = moorc.run(
        study(QUICK, {"sweep.evaporator.boiling_factor": [0.7, 1.3]}), progress=False
    )
    assert results.front["condition"].nunique() == 2
    assert "multiplied by 0.7 or 1.3 for boiling in the evaporator" in moorc.methods(results)
    varied = moorc.sensitivity(results, vary="condenser.condensing_factor", steps=3)
    assert varied["condenser_area_m2"].is_monotonic_decreasing
    with pytest.raises(moorc.InputError, match="not used by the condenser"):
        study({"condenser.boiling_factor": 2})
