"""Distributions, currencies and choices that could be misread without a word."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moorc
from moorc.appraisal.draws import Prospect, equity_outcomes, worth
from moorc.appraisal.figures import Output, figures_of
from moorc.appraisal.scenario import NUMBERS

DESIGNS = pd.DataFrame(
    {
        "design": ["A", "B"],
        "net_power_kW": [1000, 500],
        "investment": [3e6, 1.2e6],
        "currency": "USD",
    }
)
PRICE = "electricity_price_per_MWh"


@pytest.fixture
def appraise(command):
    DESIGNS.to_csv("designs.csv", index=False)
    return lambda *arguments: command("appraise", "designs.csv", *arguments)


def test_per_cent_is_only_for_shares_and_logarithms():
    with pytest.raises(ValueError, match="has per cent for electricity_price"):
        moorc.Scenario(uncertainty={PRICE: {"normal": [60, "25 %"]}})
    sound = {PRICE: {"lognormal": [60, "25 %"]}, "discount_rate": {"normal": ["6 %", "1 %"]}}
    read = moorc.Scenario(uncertainty=sound).uncertainty
    assert (read[PRICE].lognormal, read["discount_rate"].normal) == ((60, 0.25), (0.06, 0.01))


def test_a_scenarios_distributions_join_the_shared_ones(tmp_path):
    path = tmp_path / "scenarios.toml"
    path.write_text(
        f"{PRICE} = 60\n[uncertainty]\n{PRICE} = {{ normal = [60, 15] }}\n"
        "[[scenario]]\nuncertainty.hours_per_year = { uniform = [7000, 8000] }"
    )
    assert set(moorc.load_scenarios(path)[0].uncertainty) == {PRICE, "hours_per_year"}


@pytest.mark.parametrize(("prices", "warns"), [([60], False), ([55, 65], True), ([200], True)])
def test_a_value_that_a_distribution_replaces_is_named(caplog, prices, warns):
    uncertainty = {PRICE: {"normal": [60, 15]}}
    scenarios = [moorc.Scenario(**{PRICE: price}, uncertainty=uncertainty) for price in prices]
    moorc.simulate(DESIGNS, scenarios, samples=10)
    assert ("counts for nothing" in caplog.text) == warns


@pytest.mark.parametrize(
    ("key", "words"), [("co2_price_per_t", "co2_t_per_MWh"), ("exchange_rate", "other currency")]
)
def test_an_uncertain_key_needs_what_a_fixed_one_does(key, words):
    with pytest.raises(moorc.InputError, match=words):
        moorc.simulate(DESIGNS, moorc.Scenario(uncertainty={key: {"uniform": [0.5, 0.6]}}))


def test_the_currency_of_yearly_prices_counts(appraise):
    Path("scenarios.csv").write_text("name,Yearly prices [€/MWh]\nx,80;90;100\n", "utf-8")
    assert "is in EUR and the designs are in USD" in appraise("--scenarios", "scenarios.csv").err


@pytest.mark.parametrize("shown", ["all", "best", "risk", "tornado", "cash-flows"])
def test_every_table_names_another_currency(appraise, shown):
    arguments = "--set", "currency=JPY", "--set", "exchange_rate=150", "--show", shown
    assert json.loads(appraise(*arguments, "--json").out)[0]["scenario_currency"] == "JPY"
    assert "JPY" in appraise(*arguments).out


def test_a_table_appraised_again_loses_the_old_currency():
    in_yen = moorc.appraise(DESIGNS, moorc.Scenario(currency="JPY", exchange_rate=150))
    assert set(moorc.appraise(in_yen)["scenario_currency"]) == {"USD"}


def test_one_designs_regret_is_against_all(appraise):
    (row,) = json.loads(appraise("--show", "regret", "--design", "B", "--json").out)
    first, second = moorc.appraise(DESIGNS)["npv"]
    assert row["max_regret"] == pytest.approx(first - second)


def test_the_best_irr_beside_a_design_that_a_subsidy_pays_for():
    designs = pd.DataFrame({"net_power_kW": [100, 500, 5000], "investment": [2e5, 1.2e6, 1.1e7]})
    scenario = moorc.Scenario(subsidy=3e5)
    best = moorc.best_designs(designs, scenario, by="irr")["irr"][0]
    assert best == moorc.appraise(designs, scenario)["irr"].max()


def test_a_changed_sic_is_not_ignored():
    with pytest.raises(moorc.InputError, match="Drop the column that is out of date"):
        moorc.appraise(DESIGNS.assign(sic_per_kW=[3900, 3120]))


@pytest.mark.parametrize("key", NUMBERS)
def test_each_draw_of_a_key_is_worth_what_a_scenario_with_that_value_is(key):
    terms = {PRICE: 120, "tax_rate": 0.2, "debt_fraction": 0.5, "debt_rate": 0.05}
    terms |= {"currency": "EUR", "exchange_rate": 0.9, "co2_t_per_MWh": 0.3, "co2_price_per_t": 50}
    scenario, offer = moorc.Scenario(**terms), DESIGNS[:1].assign(heat_input_kW=9000)
    values = (
        [3.0, 8.0] if key.endswith("years") else [5000.0, 7000.0] if "hours" in key else [0.02, 0.1]
    )
    varied, figures = {key: np.array(values)}, figures_of(offer, True)[0]
    apart = moorc.appraise(offer, [scenario.model_copy(update={key: each}) for each in values])

    assert worth(scenario, Output(), varied) @ figures[0] == pytest.approx(apart["npv"].to_numpy())
    design = Prospect(figures[0], None, None)
    equity = equity_outcomes(scenario, Output(), design, varied, figures.repeat(2, axis=0))
    assert equity.npv == pytest.approx(apart["equity_npv"].to_numpy())
