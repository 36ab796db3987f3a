"""By default, what would be a serious warning is a limit."""

import numpy as np
import pandas as pd
import pytest

import moorc
from moorc.optimise.design_space import UnitCube
from moorc.plant.diagnosis.infeasibility import broken
from moorc.plant.model import Model
from moorc.plant.rows import result_rows
from tests.defaults.sites import (
    AIR,
    SHELLS,
    SULPHUR_FREE,
    TOWER,
    best,
    names_of_cases,
    site,
    traced,
)
from tests.designs import random_points

ACID_DEW_POINT = 135.1  # °C, by hand: Verhoff and Banchero at 9 % of water and 9 ppm of SO3
WATER_DEW_POINT_OF_WOOD = 57.7  # °C, from a steam table at 17.7 % of an atmosphere


def test_a_study_without_a_basis_has_hardware_that_can_be_built():
    exhaust = site("Toluene", 450, 6, medium="gas engine exhaust")
    assert exhaust.internal.cases[0].settings.basis == "practice"
    designs = traced(exhaust, "Toluene-recuperated")
    assert designs["volume_ratio"].max() <= 200
    assert -0.9e6 < best(designs, exhaust)["npv"] < -0.4e6  # a textbook turbine would pay


def test_brine_fouls_its_exchanger_which_stays_within_its_rating():
    brine = site("Isobutane", 150, 60, AIR, {"evaporator.kind": "kettle"}, medium="NaCl 10 %")
    designs = traced(brine)
    assert not designs["serious_warnings"].any()
    assert best(designs, brine)["npv"] == pytest.approx(2.56e6, rel=0.04)


@pytest.mark.parametrize("sulphur", [{"SO2": "300 ppm"}, {"SO3": "9 ppm"}], ids=["SO2", "SO3"])
def test_gas_and_tubes_stay_above_the_acid_dew_point(sulphur):
    gas = site("Cyclopentane", 350, 20, composition=SULPHUR_FREE | sulphur)
    assert gas.internal.cases[0].settings.source[0].min_temperature.low == 146
    designs = traced(gas, "Cyclopentane-recuperated")
    assert designs["source_outlet_temperature_C"].min() >= 146 - 1e-6
    assert designs["evaporator_coldest_wall_C"].min() > ACID_DEW_POINT
    assert not designs["serious_warnings"].any()


def test_a_loop_returns_above_the_acid_dew_point():
    loop = SHELLS | {"loop.fluid": "Therminol 66", "evaporator.kind": "fluid_in_tubes"}
    gas = site("Cyclopentane", 350, 20, loop, composition=SULPHUR_FREE | {"SO3": "9 ppm"})
    designs = traced(gas, "Cyclopentane-recuperated")
    assert designs["loop_return_temperature_C"].min() > ACID_DEW_POINT
    walls = designs["heater_coldest_wall_C"]
    np.testing.assert_allclose(walls, designs["loop_return_temperature_C"], atol=0.01)
    assert best(designs, gas)["npv"] == pytest.approx(-0.56e6, abs=0.1e6)


@pytest.mark.parametrize(("material", "is_dry"), [(None, True), ("stainless_steel", False)])
def test_tubes_stay_above_the_water_dew_point_unless_they_stand_it(material, is_dry):
    wood = site("Cyclopentane", 250, 20, {"evaporator.material": material}, medium="wood flue gas")
    designs = traced(wood, "Cyclopentane")
    assert (designs["evaporator_coldest_wall_C"].min() > WATER_DEW_POINT_OF_WOOD) == is_dry
    assert not designs["serious_warnings"].any()


def test_in_the_textbook_basis_wet_tubes_are_a_serious_warning():
    wood = site("Cyclopentane", 250, 20, {"basis": "textbook"}, medium="wood flue gas")
    designs = traced(wood)
    is_warned = designs["serious_warnings"].str.contains("below its water dew point of 58")
    assert is_warned.any()
    assert (is_warned == (designs["evaporator_coldest_wall_C"] < WATER_DEW_POINT_OF_WOOD)).all()


@pytest.mark.parametrize("wet_bulb", [-4, -15])
def test_a_towers_water_does_not_freeze(wet_bulb):
    frost = {"sink.temperature": f"{wet_bulb + 1} degC", "sink.wet_bulb": f"{wet_bulb} degC"}
    designs = traced(site("Isobutane", 140, 50, TOWER | frost))
    assert designs["coolant_temperature_C"].min() == pytest.approx(5, abs=0.01)
    assert not designs["serious_warnings"].any()


def test_a_small_coil_has_a_whole_tube_in_each_pass():
    small = site("Cyclopentane", 350, 0.25, AIR, medium="diesel engine exhaust")
    designs = moorc.run(small.changed({"recuperator": False}), progress=False).designs
    assert designs["channels_in_a_pass"].min() >= 1
    assert not designs["serious_warnings"].any()


def test_a_mixture_with_water_is_refused():
    mixture = {"mixture": ["Ethanol", "Water"], "mass_fraction": 0.5}
    with pytest.raises(moorc.InputError, match=r"fluids has Ethanol/Water 0\.5.*viscous"):
        moorc.run(site(mixture, 280, 20, medium="Therminol 66"))


def test_nobody_is_advised_to_estimate_a_pair_with_water():
    with pytest.raises(moorc.InputError, match="choose another mixture") as refusal:
        site({"mixture": ["Ammonia", "Water"], "mass_fraction": 0.5}, 180, 20)
    assert "estimate" not in str(refusal.value)


UNCOMMON = {
    "plates of any size": (
        "R245fa",
        150,
        30,
        {"evaporator.kind": "none", "condenser.kind": "none"},
        {},
    ),
    "tubes of any size": (
        "Isobutane",
        150,
        30,
        {"evaporator": {"type": "shell_and_tube", "kind": "none"}, "cost.model": "turton"},
        {},
    ),
    "any expander": ("Toluene", 320, 20, {"cycle.expander": "none"}, {"medium": "Therminol 66"}),
    "viscous oil": ("R245fa", 120, 3, {}, {"medium": "Therminol 66"}),
    "small, on gas": (
        "Cyclopentane",
        350,
        1.5,
        {"cycle.condensation_temperature": "70 degC"},
        {"medium": "wood flue gas"},
    ),
}


@pytest.mark.parametrize("name", UNCOMMON)
def test_a_design_is_feasible_only_without_a_serious_warning(name):
    fluid, temperature, flow, changes, source = UNCOMMON[name]
    model = Model(site(fluid, temperature, flow, changes, **source).internal.cases[0])
    points = UnitCube(model).points(np.random.default_rng(1).random((4000, len(model.variables))))
    batch = model.evaluate(points)
    ran = batch.outcome.results["complete"] & (batch.outcome.results["net_power"] > 0)
    rows = np.r_[np.flatnonzero(batch.feasible)[:60], np.flatnonzero(ran & ~batch.feasible)[:60]]
    designs = result_rows(model, points[rows])
    is_serious = designs["serious_warnings"] != ""
    assert batch.feasible.any()
    assert not is_serious[batch.feasible[rows]].any()
    is_far_outside = designs["serious_warnings"].str.contains(" outside ")
    assert (is_far_outside == (designs["extrapolation"] > 3)).all()


OFFERS = pd.DataFrame(
    {
        "design": ["unsound", "sound", "dear"],
        "net_power_kW": [500.0, 400.0, 400.0],
        "investment": [1e6, 2e6, 3e6],
        "serious_warnings": ["turbine: volume ratio above the 200 that any machine takes", "", ""],
    }
)


@pytest.mark.parametrize("by", ["npv", "irr", "lcoe_per_MWh"])
def test_no_design_with_a_serious_warning_is_best_while_one_without_exists(by):
    assert list(moorc.best_designs(OFFERS, by=by)["design"]) == ["sound"]
    assert list(moorc.best_designs(OFFERS.head(1), by=by)["design"]) == ["unsound"]


def test_nor_is_it_least_regretted_or_a_compromise():
    regrets = moorc.regrets(OFFERS)
    assert list(regrets["design"]) == ["sound", "dear", "unsound"]
    assert regrets["max_regret"][0] == 0
    assert set(moorc.compromise(OFFERS)["design"]) == {"sound"}


def test_the_terminal_names_the_sound_design_or_says_that_there_is_none(command):
    OFFERS.to_csv("some.csv", index=False)
    OFFERS.head(1).to_csv("none.csv", index=False)
    assert "Highest NPV: sound," in command("appraise", "some.csv").out
    ended = command("appraise", "none.csv")
    assert "No design can be recommended" in ended.out
    assert "volume ratio above" in ended.err


def test_a_report_recommends_none_of_designs_that_all_have_a_serious_warning(tmp_path):
    quick = {"basis": "textbook", "optimise": {"population": 12, "generations": 20}}
    brine = site("Isobutane", 150, 60, quick, medium="NaCl 10 %")
    assert names_of_cases(brine) == ["Isobutane"]
    advice = moorc.write_report(moorc.run(brine, progress=False), tmp_path / "report.html")
    assert advice.startswith("No design can be recommended")
    assert "brine with no fouling" in advice


def test_a_plant_is_not_recuperated_only_in_name():
    """Ammonia's exhaust is wet unless it is well superheated."""
    own = site("Ammonia", 150, 50, {"recuperator": {}, "cycle.superheat": ["2 K", "60 K"]})
    problem = moorc.CycleProblem(own)
    points = random_points(problem, 2000)
    batch = problem._model.evaluate(points)
    idle = batch.outcome.results["complete"] & (batch.outcome["recuperator_duty"] == 0)
    assert idle.any()
    assert not batch.feasible[idle].any()
    assert "recuperator_duty" in " ".join(broken(problem._model, points[idle][:1]))
