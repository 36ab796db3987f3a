"""The default search tries the parts that a plant needs to work or to pay."""

import math
import tomllib

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import moorc
from moorc.operation.built import BuiltPlants
from moorc.operation.conditions import read_conditions
from moorc.operation.results import rated_table
from moorc.operation.site import Site
from moorc.plant.model import Model
from moorc.process.process import Process
from moorc.process.sized_plant import SizedPlant
from tests.defaults.sites import SHELLS, SULPHUR_FREE, best, names_of_cases, site, traced

HOT_OIL = {"medium": "Therminol 66", "min_temperature": "200 degC"}
ACID_GAS = {"composition": SULPHUR_FREE | {"SO3": "9 ppm"}}
HEAT_AND_POWER = {
    "source": {
        "fluid": "Therminol 66",
        "temperature": "310 degC",
        "outlet_temperature": "250 degC",
        "duty": "5 MW",
    },
    "recuperator": {},
    "sink": {"temperature": "60 degC", "outlet_temperature": "80 degC", "sold": True},
    "scenario": {"heat_sale_price_per_MWh": 10, "heat_hours_per_year": 3000},
}
FIXED = {
    "cycle.evaporation_temperature": "200 degC",
    "cycle.condensation_temperature": "40 degC",
    "cycle.superheat": "5 K",
    "evaporator": {"type": "fixed_u", "pinch": "10 K"},
    "condenser": {"type": "fixed_u", "pinch": "5 K"},
}
PLAIN, RECUPERATED, LOOP, BOTH = "", "-recuperated", "-loop", "-recuperated-loop"


@pytest.mark.parametrize(
    ("temperature", "changes", "source", "suffixes"),
    [
        (150, {}, {}, [PLAIN]),
        (150, {}, {"min_temperature": "90 degC"}, [PLAIN, RECUPERATED]),
        (300, {}, HOT_OIL, [PLAIN, RECUPERATED]),
        (300, {"recuperator": False}, HOT_OIL, [PLAIN]),
        (300, {"recuperator": True}, HOT_OIL, [PLAIN]),
        (300, {"recuperator": False, "recuperator.effectiveness": 0.7}, HOT_OIL, [PLAIN]),
        (300, {"basis": "textbook"}, HOT_OIL, [PLAIN]),
        (300, {"basis": "textbook", "recuperator": "auto"}, HOT_OIL, [PLAIN, RECUPERATED]),
        (300, FIXED, HOT_OIL, [PLAIN]),
        (350, {}, ACID_GAS, [PLAIN, RECUPERATED, LOOP, BOTH]),
        (350, {"loop": False}, ACID_GAS, [PLAIN, RECUPERATED]),
        (350, {"evaporator.fin_pitch": "6 mm"}, ACID_GAS, [PLAIN, RECUPERATED]),
        (300, {}, {"medium": "gas turbine exhaust"}, [PLAIN, RECUPERATED]),
        (500, {}, {"medium": "gas turbine exhaust"}, [PLAIN, RECUPERATED, LOOP, BOTH]),
    ],
)
def test_which_parts_are_tried(temperature, changes, source, suffixes):
    study = site("Cyclopentane", temperature, 20, changes, **source)
    assert names_of_cases(study) == [f"Cyclopentane{each}" for each in suffixes]
    again = moorc.Study(tomllib.loads(study.to_toml()))
    assert [each.settings.model_dump(exclude={"name"}) for each in again.internal.cases] == [
        each.settings.model_dump(exclude={"name"}) for each in study.internal.cases
    ]


def test_another_word_for_a_part_is_refused():
    with pytest.raises(moorc.InputError, match=r'loop = "oil" must be a table of keys, "auto"'):
        site("Cyclopentane", 300, 20, {"loop": "oil"}, **HOT_OIL)


def test_a_problem_gets_no_part_that_was_not_named():
    problem = moorc.CycleProblem(site("Cyclopentane", 350, 20, **ACID_GAS))
    assert not [name for name in problem.variable_names if name.startswith(("recuperator", "loop"))]


def test_hot_oil_gets_its_recuperator():
    oil = site(
        "Cyclopentane",
        300,
        20,
        {"condenser.kind": "surface_condenser", "evaporator.kind": "fluid_in_tubes", "loop": False},
        **HOT_OIL,
    )
    found = best(traced(oil), oil)
    assert found["case"] == "Cyclopentane-recuperated"
    assert found["npv"] == pytest.approx(3.47e6, rel=0.03)  # and about half of that without


@pytest.fixture(scope="module")
def ammonia():
    study = site("Ammonia", 140, 20, SHELLS, {"sink.temperature": "15 degC"})
    return study, traced(study)


def test_a_kettle_gives_saturated_vapour_and_a_superheater_the_rest(ammonia):
    study, designs = ammonia
    row = best(designs, study)
    assert (row["evaporator_kind"], row["superheat_K"] > 2) == ("kettle", True)
    process = Process(SizedPlant(study.internal.cases[0], row), "Ammonia")
    assert process.services["evaporator"].inside.outlet.vapour_fraction == pytest.approx(
        1, abs=1e-4
    )
    heated = process.services["superheater"].inside
    saturated = PropsSI("H", "P", 1e5 * heated.inlet.pressure, "Q", 1, "Ammonia")
    hot = PropsSI(
        "H",
        "P",
        1e5 * heated.outlet.pressure,
        "T",
        row["turbine_inlet_temperature_C"] + 273.15,
        "Ammonia",
    )
    duty = row["working_fluid_flow_kg_s"] * (hot - saturated) / 1e3
    assert row["superheater_duty_kW"] == pytest.approx(duty, rel=2e-3)
    assert row["superheater_cost"] > 1000 * row["superheater_area_m2"] > 0


def test_without_superheat_there_is_no_superheater(ammonia):
    saturated = ammonia[0].changed({"cycle.superheat": "0 K"})
    row = best(moorc.run(saturated, progress=False).designs, saturated)
    assert (row["superheater_area_m2"], row["superheater_cost"]) == (0, 0)
    assert row["npv"] == pytest.approx(130_000, abs=30_000)


def test_a_superheater_is_rated_as_it_was_sized(ammonia):
    study, designs = ammonia
    row, model = best(designs, study), Model(study.internal.cases[0])
    given = read_conditions({"source.flow": ["100 %", "70 %"]}, model.case.settings)
    rated = rated_table(BuiltPlants.at(model, model.points_of(row)), Site(model, given), False)
    assert rated["net_power_kW"][0] == pytest.approx(row["net_power_kW"], rel=1e-3)
    assert 0.6 < rated["net_power_kW"][1] / row["net_power_kW"] < 0.9


@pytest.fixture(scope="module")
def heat_and_power():
    study = site("MM", 310, 1, HEAT_AND_POWER)
    assert names_of_cases(study) == ["MM", "MM-dump-cooler"]
    return study, traced(study)


def test_without_a_dump_cooler_the_plant_runs_only_while_its_heat_is_sold(heat_and_power):
    study, designs = heat_and_power
    without = designs[designs["case"] == "MM"]
    only_then = study.scenario.model_copy(update={"hours_per_year": 3000})
    npv = moorc.appraise(without, study.scenario)["npv"]
    np.testing.assert_allclose(npv, moorc.appraise(without, only_then)["npv"])
    # That of a plant which is built for all hours, as the best with a dump cooler is.
    place = abs(without["net_power_kW"] - best(designs, study)["net_power_kW"]).argmin()
    assert npv[place] == pytest.approx(-2.33e6, rel=0.1)


def test_a_dump_cooler_is_sized_and_priced_and_its_fans_are_charged(heat_and_power):
    study, designs = heat_and_power
    row = best(designs, study)
    assert row["case"] == "MM-dump-cooler"
    # Water from 80 to 60 °C heats air from 30 to 55 °C.
    mean = (30 - 25) / math.log(30 / 25)
    assert row["dump_cooler_area_m2"] == pytest.approx(
        1e3 * row["heat_rejected_kW"] / (600 * 0.95 * mean), rel=1e-3
    )
    air = row["heat_rejected_kW"] / (1.007 * 25) / PropsSI("D", "T", 303.15, "P", 101325, "Air")
    assert row["dump_cooler_fan_power_kW"] == pytest.approx(air * 0.18 / 0.665, rel=2e-3)
    assert min(row["dump_cooler_cost"], row["dump_cooler_fan_cost"]) > 0
    sold = row["net_power_kW"] * 8000 - row["dump_cooler_fan_power_kW"] * 5000
    yearly = 0.1 * sold + 0.01 * 3000 * row["heat_sold_kW"] - 0.02 * row["investment"]
    assert row["npv"] == pytest.approx(11.4699 * yearly - row["investment"], rel=1e-4)


def test_where_all_heat_is_sold_a_later_scenario_needs_no_dump_cooler(heat_and_power):
    study, designs = heat_and_power
    assert best(designs, study.changed({"scenario.heat_hours_per_year": None}))["case"] == "MM"
