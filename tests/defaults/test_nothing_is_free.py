"""Water, pumping, fan power, speed and area are paid for, and money is in the right currency."""

import logging

import numpy as np
import pandas as pd
import pytest

import moorc
from moorc.api import ready_to_search
from moorc.optimise.quotes import with_scaled_quotes
from moorc.plant.model import Model
from moorc.study.open_hardware import with_kinds
from tests.defaults.sites import AIR, DEAR_POWER, SHELLS, TOWER, best, site, traced

ANNUITY = 11.46992  # 20 years at 6 %
KRONOR = {"cost": {"currency": "SEK", "exchange_rate": 10}}
PLANT = pd.DataFrame(
    {"net_power_kW": [1000.0], "investment": [5e6], "water_use_m3_h": [10.0], "currency": "USD"}
)


def npv(designs, scenario=None):
    return moorc.appraise(designs, scenario)["npv"][0]


@pytest.fixture(scope="module")
def tower():
    study = site("n-Pentane", 140, 50, TOWER, SHELLS)
    return study, traced(study)


def test_a_towers_water_has_a_price_by_default(tower):
    study, designs = tower
    free = study.changed({"scenario.water_price_per_m3": 0})
    paid, unpaid = best(designs, study), best(designs, free)
    assert unpaid["npv"] == pytest.approx(1.46e6, rel=0.05)
    assert paid["npv"] == pytest.approx(0.1e6, abs=0.1e6)
    assert paid["water_use_m3_h"] < unpaid["water_use_m3_h"]


def test_a_study_in_kronor_is_the_same_plant_in_other_money(tower):
    study, designs = tower
    swedish = study.changed(KRONOR)
    assert (swedish.scenario.electricity_price_per_MWh, swedish.scenario.water_price_per_m3) == (
        1000,
        10,
    )
    in_kronor = traced(swedish)
    expected = 10 * best(designs, study)["npv"]
    assert best(in_kronor, swedish)["npv"] == pytest.approx(expected, abs=150e3)  # of 60 million
    assert moorc.appraise(in_kronor)["npv"].max() == pytest.approx(expected, abs=150e3)


def test_the_defaults_of_a_scenario_in_another_currency_are_converted():
    in_kronor = moorc.Scenario(currency="SEK", exchange_rate=10)
    assert npv(PLANT, in_kronor) == pytest.approx(10 * npv(PLANT))


def test_a_default_that_cannot_be_converted_is_refused():
    in_yen = PLANT.assign(currency="JPY")
    with pytest.raises(moorc.InputError, match="needs electricity_price_per_MWh in JPY"):
        moorc.appraise(in_yen)
    priced = moorc.Scenario(electricity_price_per_MWh=15_000)
    with pytest.raises(moorc.InputError, match="needs water_price_per_m3 in JPY"):
        moorc.appraise(in_yen, priced)
    assert npv(in_yen.drop(columns="water_use_m3_h"), priced) > 0


def test_inherited_money_is_converted(tmp_path):
    base = {
        "yearly_prices_per_MWh": [90, "110 /MWh"],
        "heat_price_per_MWh": 2,
        "subsidy": 1e5,
        "uncertainty": {
            "heat_price_per_MWh": {"normal": [2, 0.5]},
            "subsidy": {"lognormal": [1e5, 0.3]},
            "discount_rate": {"uniform": [0.04, 0.08]},
        },
    }
    path = tmp_path / "sweden.toml"
    path.write_text('[[scenario]]\ncurrency = "SEK"\nexchange_rate = 10\n')
    (swedish,), (own,) = (moorc.load_scenarios(each, base) for each in (path, None))
    designs = PLANT.assign(heat_input_kW=9000.0)
    assert npv(designs, swedish) == pytest.approx(10 * npv(designs, own))
    risks = moorc.simulate(designs, [swedish, own], samples=500)["npv_p10"]
    assert risks[0] == pytest.approx(10 * risks[1])


@pytest.mark.parametrize(("other", "prices"), [("", [1000, 100]), ("SEK", [100, 100])])
def test_a_bare_price_above_scenarios_of_several_currencies_is_in_the_designs(
    tmp_path, other, prices
):
    swedish = 'currency = "SEK"\nexchange_rate = 10\n'
    path = tmp_path / "markets.toml"
    path.write_text(
        f"electricity_price_per_MWh = 100\n[[scenario]]\n{swedish}[[scenario]]\n{swedish if other else ''}"
    )
    assert [each.electricity_price_per_MWh for each in moorc.load_scenarios(path)] == prices


def test_the_source_is_pumped_for_a_heat_sale_while_the_cycle_stands():
    sale = {"duty": "3 MW", "supply_temperature": "65 degC", "return_temperature": "45 degC"}
    hours = {"scenario.hours_per_year": 5000, "scenario.heat_hours_per_year": 8000}
    study = site("Isobutane", 150, 100, {"heat_sale": sale}, DEAR_POWER, hours, pump_power="600 kW")
    problem = moorc.CycleProblem(study)
    points = np.random.default_rng(1).uniform(problem.xl, problem.xu, (200, problem.n_var))
    design = problem.designs(points).query("net_power_kW > 0").head(1)
    assert design["heat_sale_pump_power_kW"].iloc[0] == 600
    charged = npv(design.drop(columns="heat_sale_pump_power_kW"), study.scenario) - npv(
        design, study.scenario
    )
    assert charged == pytest.approx(ANNUITY * 0.6 * 3000 * 200, rel=1e-5)


def test_an_air_condenser_of_a_given_u_comes_near_one_of_finned_tubes():
    finned = site("Isobutane", 150, 60, AIR, {"evaporator.kind": "kettle"})
    given = finned.changed({"condenser.type": "fixed_u"})
    sized, assumed = (best(traced(each), each) for each in (finned, given))
    assert assumed["net_power_kW"] == pytest.approx(sized["net_power_kW"], rel=0.05)
    assert assumed["npv"] == pytest.approx(sized["npv"], rel=0.08)


@pytest.mark.parametrize(
    "keys", [{"type": "fixed_u"}, {"pressure_drop": False}, {"pressure_drop": "report"}]
)
def test_a_pump_works_against_an_exchanger_whose_drop_is_not_calculated(keys):
    settings = (
        site("Isobutane", 150, 60, {"evaporator": keys, "condenser": keys})
        .internal.cases[0]
        .settings
    )
    assert (settings.source[0].pressure_loss.low, settings.sink.pressure_loss.low) == (50, 150)


def test_a_given_drop_limits_the_speed():
    drops = {"evaporator.pressure_drop": "10 kPa", "condenser.pressure_drop": "5 kPa"}
    given = site("Isobutane", 120, 10, DEAR_POWER, SHELLS, drops)
    row = best(traced(given), given)
    model = Model(site("Isobutane", 120, 10, DEAR_POWER, SHELLS).internal.cases[0])
    real = model.evaluate(model.points_of(row)).outcome
    assert real["evaporator_pressure_drop"][0] < 1.05 * 10e3
    assert real["condenser_pressure_drop"][0] < 1.05 * 5e3


def test_a_quote_for_the_module_is_scaled_in_a_search(caplog):
    own = site("Isobutane", 120, 10, DEAR_POWER, {"optimise.candidates": False})
    with caplog.at_level(logging.INFO, "moorc"):
        quoted = ready_to_search(own.changed({"cost.module_quote": "700 kUSD"}))
    assert "The quote is scaled" in caplog.text
    assert ready_to_search(quoted) is quoted
    designs = traced(quoted)
    (case,) = own.changed({"cost.scope": "module"}).internal.cases

    def own_price(row):
        module = Model(
            with_kinds(case, {name: row[f"{name}_kind"] for name in case.open_hardware.kinds})
        )
        return module.evaluate(module.points_of(row)).outcome.investment[0]

    factors = designs["module_cost"] / designs.apply(own_price, axis=1)
    assert designs["module_cost"].max() > 1.1 * designs["module_cost"].min()
    np.testing.assert_allclose(factors, factors[0])
    assert factors[0] * own_price(best(traced(own), own)) == pytest.approx(700e3, rel=1e-3)


def test_so_is_a_lump_sum_for_an_exchanger():
    quoted = ready_to_search(site("Isobutane", 120, 10, {"cost.condenser.quote": "80 kUSD"}))
    size = float(quoted.internal.cases[0].settings.cost.condenser.quote_size.split()[0])
    designs = traced(quoted)
    np.testing.assert_allclose(
        designs["condenser_cost"], 80e3 * (designs["condenser_area_m2"] / size) ** 0.6
    )


def test_a_quote_is_scaled_from_a_design_that_has_that_exchanger():
    quoted = site("Cyclopentane", 210, 20, {"cost.recuperator.quote": "90 kUSD"})
    cases = with_scaled_quotes(quoted).internal.cases
    assert cases[-1].settings.cost.recuperator.quote_size.endswith(" m^2")
    keys = {"cost.superheater.quote": "20 kUSD", "recuperator": False}
    without = site("Cyclopentane", 210, 20, SHELLS, keys, {"cycle.superheat": ["0 K", "1 K"]})
    with pytest.raises(moorc.InputError, match="Give the area that was quoted"):
        with_scaled_quotes(without)


def test_a_new_quote_is_not_scaled_from_the_estimate_of_the_old_one():
    keys = {"cost.module_quote": "555 kUSD", "cost.quoted_module_estimate": 557400}
    study = site("R245fa", 140, 10, keys).changed({"cost.module_quote": "1500 kUSD"})
    assert study.internal.cases[0].settings.cost.quoted_module_estimate is None
