import re

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import get_fluid_param_string
from hypothesis import given, settings
from hypothesis import strategies as st

import moorc
from moorc import Scenario
from moorc.appraisal.cash_flows import warn_once
from moorc.appraisal.emissions import HIGHEST_GWP
from moorc.fluids.catalogue import catalogue
from moorc.fluids.warming import MOST_OF_A_SHORT_LIVED_GAS
from tests.commands import ROOT
from tests.designs import evaluate, study

PLANT = {"net_power_kW": 1000.0, "investment": 4e6, "fluid_charge_kg": 6000.0, "gwp": 1030.0}
CARBON = {"co2_price_per_t": 100, "co2_t_per_MWh": 0.4}


def test_the_emissions_and_their_cost_by_hand():
    plant, scenario = pd.DataFrame([PLANT]), Scenario(**CARBON)
    found = moorc.appraise(plant, scenario).iloc[0]
    # 6 t × 1,030 is 6,180 t. Of that, 123.6 t leak each year and 618 t at the end.
    assert found["fluid_co2_t"] == pytest.approx(20 * 123.6 + 618)
    assert found["net_co2_avoided_t"] == pytest.approx(20 * 8000 * 0.4 - 3090)
    flows = moorc.cash_flows(plant, scenario)["fluid_co2"]
    np.testing.assert_allclose(flows, [0, *[-12_360] * 19, -12_360 - 61_800])
    tight = moorc.appraise(plant, Scenario(**CARBON, leak_fraction=0, end_of_life_loss=0)).iloc[0]
    cost = 12_360 * (1 - 1.06**-20) / 0.06 + 61_800 / 1.06**20
    assert tight["npv"] - found["npv"] == pytest.approx(cost)
    energy = 8000 * (1 - 1.06**-20) / 0.06
    assert found["lcoe_per_MWh"] - tight["lcoe_per_MWh"] == pytest.approx(cost / energy)


def test_leakage_can_reverse_the_order_of_two_fluids():
    offers = pd.DataFrame([PLANT, PLANT | {"investment": 4.1e6, "gwp": 4.0}])
    assert moorc.best_designs(offers, Scenario())["gwp"].item() == 1030
    assert moorc.best_designs(offers, Scenario(**CARBON))["gwp"].item() == 4


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.integers(0, int(HIGHEST_GWP)), st.floats(1, 500), st.sampled_from(["gwp", "fluid_charge_kg"])
)
def test_what_is_unknown_never_wins(gwp, price, unknown):
    known = PLANT | {"gwp": gwp}
    offers = pd.DataFrame([known | {unknown: np.nan}, known])
    found = moorc.appraise(offers, Scenario(co2_price_per_t=price, co2_t_per_MWh=0.4))
    assert found["npv"][0] <= found["npv"][1] + 1e-3
    assert found["fluid_co2_t"][0] >= found["fluid_co2_t"][1] * (1 - 1e-12)


def test_a_missing_charge_counts_with_its_own_gwp():
    offers = pd.DataFrame(
        [PLANT | {"fluid_charge_kg": np.nan, "net_power_kW": 500}, PLANT | {"gwp": 4}]
    )
    assert moorc.appraise(offers)["fluid_co2_t"].tolist() == pytest.approx(
        [0.5 * 3 * 1030, 0.5 * 6 * 4]
    )


def test_the_gwp_itself_is_no_objective():
    with pytest.raises(moorc.InputError, match="Aim at fluid_co2_t"):
        study({"optimise.objectives": ["npv", "gwp"]})


def test_a_fluid_without_a_gwp_counts_as_its_bound_and_says_so(caplog):
    sheet = evaluate({"fluids": "R1224yd(Z)"})
    assert sheet["gwp"] is None
    assert sheet["charge_co2_t"] == pytest.approx(25 * sheet["fluid_charge_kg"] / 1000)
    warn_once.cache_clear()
    found = moorc.appraise(pd.DataFrame([sheet]), Scenario(**CARBON))
    assert found["fluid_co2_t"].item() == pytest.approx(0.5 * sheet["charge_co2_t"])
    assert "The GWP of R1224yd(Z) is unknown" in caplog.text
    assert not evaluate({"fluids": "R1224yd(Z)", "limits.gwp": {"max": 10}})["feasible"]


def test_the_bounds_hold_for_the_catalogue():
    """Only fluorine or chlorine on a saturated carbon lets a molecule with hydrogen outlast methane."""
    assert max(each.gwp or 0 for each in catalogue().values()) == HIGHEST_GWP
    for entry in (each for each in catalogue().values() if not each.is_blend):
        formula = get_fluid_param_string(entry.coolprop_name, "formula")
        is_an_olefin = (
            entry.name.startswith(("R113", "R12", "R133", "Vinyl")) and len(entry.name) > 6
        )
        is_harmless = ("C_" in formula and not re.search("F_|Cl_|S_", formula)) or is_an_olefin
        if is_harmless:
            assert (entry.gwp or 0) <= MOST_OF_A_SHORT_LIVED_GAS, entry.name
        elif entry.gwp is None:
            assert "C_" not in formula, entry.name


def test_a_mixture_has_the_mean_of_its_parts():
    mixture = {"mixture": ["R245fa", "Isopentane"], "mass_fraction": 0.3}
    assert evaluate({"fluids": [mixture]})["gwp"] == pytest.approx(0.3 * 1030 + 0.7 * 5)


def test_emissions_as_an_objective_and_a_limit():
    aims = {"optimise.objectives": ["npv", "fluid_co2_t"], "scenario": CARBON}
    limits = {"limits.net_co2_avoided": {"min": "30000 t"}}
    results = moorc.run(study({"optimise.population": 20}, aims, limits), progress=False)
    front, again = results.front, moorc.appraise(results.front, results.study.scenario)
    np.testing.assert_allclose(front["fluid_co2_t"], front["fluid_charge_kg"] * 1.030 * 0.5)
    names = ["npv", "fluid_co2_t", "net_co2_avoided_t"]
    np.testing.assert_allclose(front[names], again[names], rtol=1e-9)
    assert len(front) > 3
    assert front.sort_values("npv")["fluid_co2_t"].is_monotonic_increasing
    assert front["net_co2_avoided_t"].min() >= 30_000


def test_a_table_and_an_old_run_get_their_gwp(tmp_path):
    path = tmp_path / "offers.csv"
    path.write_text(
        "Fluid;Net power (kW);Investment;Fluid charge (t)\nr245fa;500;2000000;3\nX;500;2000000;3\n"
    )
    found = moorc.appraise(moorc.load_designs(path))
    assert found["fluid_co2_t"].tolist() == pytest.approx([1.5 * 1030, 1.5 * HIGHEST_GWP])
    for name in ("run-format-1", "run-format-1-mixture-sweep", "run-format-1-practice"):
        results = moorc.open_run(ROOT / "tests/data" / name)
        today = moorc.evaluate(results, design=results.front["design"].iloc[-1])
        assert results.front["gwp"].iloc[-1] == pytest.approx(today["gwp"])
        assert moorc.load_designs(results.folder)["gwp"].equals(results.designs["gwp"])


def test_offers_that_say_nothing_of_their_fluid_have_no_emissions():
    offers = pd.DataFrame({"net_power_kW": [500], "investment": [2e6]})
    assert "fluid_co2_t" not in moorc.appraise(offers, Scenario(**CARBON))
    with pytest.raises(moorc.InputError, match="need the columns fluid_charge_kg and gwp"):
        moorc.best_designs(offers, by="fluid_co2_t")
