"""Against NREL's System Advisor Model (single owner), and by hand."""

import json

import numpy as np
import numpy_financial
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moorc
from moorc import Scenario
from tests.appraisal.test_economics import offers
from tests.commands import ROOT

PLANT = pd.DataFrame({"net_power_kW": [2000.0], "investment": [1e7]})
TERMS = {
    "electricity_price_per_MWh": 90,
    "degradation": 0.005,
    "price_growth": 0.01,
    "maintenance_growth": 0.02,
    "tax_rate": 0.25,
    "depreciation_years": 10,
    "discount_rate": 0.08,
}
LOAN, SCULPTED = {"debt_fraction": 0.6}, {"debt_repayment": "sculpted", "target_dscr": 1.35}
PRICE = "electricity_price_per_MWh"


def measured(*changes, plant=PLANT):
    keys = TERMS | {key: value for each in changes for key, value in each.items()}
    return moorc.appraise(plant, Scenario(**keys)).iloc[0]


@pytest.mark.parametrize(
    ("keys", "debt", "service", "cover", "irr", "npv"),
    [
        ({}, 0, None, np.nan, 0.093353, 957_044),
        (LOAN, 6e6, 617_777, 2.0072, 0.147036, 2_203_314),
        (LOAN | {"debt_repayment": "equal"}, 6e6, 760_000, 1.6316, 0.137942, 2_084_135),
        (SCULPTED | {PRICE: 75}, 7_267_646, 740_741, 1.35, 0.108335, 642_105),
        (LOAN | {PRICE: 82.4519}, 6e6, 617_777, 1.8117, 0.12, 1_282_233),
        (SCULPTED | {PRICE: 76.4974}, 7_445_168, 758_488, 1.35, 0.12, 862_154),
        (LOAN | {"depreciation": "macrs_5"}, 6e6, 617_777, 2.0072, 0.171662, 2_554_108),
        (
            LOAN | {"depreciation": "macrs_5", "tax_credit_fraction": 0.3},
            6e6,
            617_777,
            2.0072,
            0.412313,
            5_027_639,
        ),
        (LOAN | {"debt_reserve_months": 6}, 6_191_240, 637_467, 1.9452, 0.138858, 2_024_781),
        (SCULPTED, 9_045_928, None, 1.35, None, 2_846_395),
    ],
)
def test_sams_cases(keys, debt, service, cover, irr, npv):
    found = measured(keys)
    expected = pytest.approx([debt, cover, npv], rel=1e-4, nan_ok=True)
    assert found[["debt", "min_dscr", "equity_npv"]].tolist() == expected
    assert irr is None or found["equity_irr"] == pytest.approx(irr, rel=1e-4)
    if service:
        flows = moorc.cash_flows(PLANT, Scenario(**TERMS | keys))
        assert -flows["debt_service"][1] == pytest.approx(service, rel=1e-4)
        assert numpy_financial.npv(0.08, flows["equity"]) == pytest.approx(found["equity_npv"])


@pytest.mark.parametrize(("keys", "price"), [(LOAN, 82.4519), (SCULPTED, 76.4974)])
def test_sams_prices(keys, price):
    assert measured(keys, {"equity_rate": 0.12})["ppa_price_per_MWh"] == pytest.approx(
        price, rel=1e-4
    )


loans = st.fixed_dictionaries(
    {
        "debt_fraction": st.floats(0.1, 0.9),
        "debt_repayment": st.sampled_from(["annuity", "equal", "sculpted"]),
        "debt_rate": st.sampled_from([0.0, 0.04, 0.09]),
        "debt_years": st.integers(2, 25),
        "debt_reserve_months": st.sampled_from([0, 6]),
        "construction_years": st.integers(0, 3),
        "inflation": st.sampled_from([0, 0.03]),
        "subsidy_fraction": st.sampled_from([0, 0.2]),
        "equity_rate": st.floats(0.05, 0.15),
    }
)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(loans)
def test_a_loan_is_repaid_and_leaves_the_project_alone(keys):
    found, flows = measured(keys), moorc.cash_flows(PLANT, Scenario(**TERMS | keys))
    lent = flows["debt_drawn"] + flows["debt_service"]
    assert numpy_financial.npv(keys["debt_rate"], lent) == pytest.approx(0, abs=1e-3)
    assert flows["debt_reserve"].sum() == pytest.approx(0, abs=1e-3)
    needed = -(flows["investment"] + flows["subsidy"]).sum() - flows["debt_reserve"].min()
    assert flows["debt_drawn"].sum() <= keys["debt_fraction"] * needed * (1 + 1e-9)
    without = measured({key: each for key, each in keys.items() if not key.startswith("debt")})
    assert found[["npv", "irr"]].tolist() == without[["npv", "irr"]].tolist()
    at_its_price = measured(keys, {PRICE: found["ppa_price_per_MWh"]})
    assert at_its_price["equity_npv"] == pytest.approx(0, abs=1e-2)


@pytest.mark.parametrize("years", [0, 3])
def test_real_and_nominal_terms_agree_without_tax(years):
    """The first year's flows fall at its end, so in nominal terms they have risen by a year's inflation."""
    plant = PLANT.assign(heat_input_kW=15_000, water_use_m3_h=20, fluid_charge_kg=5000, gwp=1030)
    real = {
        PRICE: 120,
        "maintenance_fraction": 0.02,
        "insurance_fraction": 0.005,
        "heat_price_per_MWh": 3,
        "water_price_per_m3": 1,
        "co2_price_per_t": 50,
        "salvage_fraction": 0.1,
    }
    both = {"co2_t_per_MWh": 0.3, "construction_years": years, "subsidy_fraction": 0.2}
    nominal = {key: 1.03 * each for key, each in real.items()}
    scenarios = [
        Scenario(**real, **both, discount_rate=0.05),
        Scenario(**nominal, **both, name="nominal", inflation=0.03, discount_rate=1.05 * 1.03 - 1),
    ]
    found = moorc.appraise(plant, scenarios)
    assert found["npv"][1] == pytest.approx(found["npv"][0], rel=1e-12)
    assert 1 + found["irr"][1] == pytest.approx(1.03 * (1 + found["irr"][0]))


def test_construction_by_hand():
    scenario = Scenario(
        construction_years=2, lifetime_years=3, insurance_fraction=0.01, debt_fraction=0.5
    )
    flows = moorc.cash_flows(PLANT, scenario)
    assert flows["net"].tolist() == pytest.approx([-5e6, -5e6, 0, 1.3e6, 1.3e6, 1.3e6])
    found = moorc.appraise(PLANT, scenario).iloc[0]
    assert found["npv"] == pytest.approx(numpy_financial.npv(0.06, flows["net"]))
    assert found["irr"] == pytest.approx(numpy_financial.irr(flows["net"]))
    assert found["debt"] == pytest.approx(2.5e6 * (1.06**2 + 1.06))
    assert moorc.appraise(PLANT, Scenario(construction_years=2))["payback_years"][
        0
    ] == pytest.approx(2 + 1e7 / 1.4e6)


def test_a_growth_that_is_given_does_not_follow_inflation():
    def sales(scenario):
        return moorc.cash_flows(PLANT, scenario)["electricity"][2] / 1.6e6

    assert sales(Scenario(inflation=0.03, price_growth=0)) == 1
    base = Scenario(inflation=0.03).model_dump(mode="json", exclude_none=True)
    assert sales(moorc.load_scenarios(None, base, {"inflation": 0.05})[0]) == pytest.approx(1.05)


@pytest.mark.parametrize("name", ["appraise", "compare"])
def test_a_run_of_the_first_release_follows_inflation(command, name):
    """It has stored a growth of zero that nobody gave."""
    folder = ROOT / "tests/data/run-format-1"
    implied, stated = (
        json.loads(command(name, folder, "--json", "--set", "inflation=0.03", *more).out)[0]["npv"]
        for more in ([], ["--set", "price_growth=0.03", "--set", "maintenance_growth=0.03"])
    )
    assert implied == stated


def test_a_list_of_depreciation_is_a_schedule_in_any_file(tmp_path):
    expected = measured(LOAN, {"depreciation": [0.1] * 10})["equity_npv"]
    assert expected == pytest.approx(2_203_314, rel=1e-6)
    (tmp_path / "a.csv").write_text(
        "Name,Electricity price (USD/MWh),Debt fraction (%),Debt repayment,Debt reserve (months),Depreciation\n"
        "a,90,60,Equal,6,MACRS 5\nb,90,,sculpted,,50 %; 50 %\n"
    )
    first, second = moorc.load_scenarios(tmp_path / "a.csv", {"depreciation_years": 7})
    assert (first.debt_fraction, first.debt_repayment, first.debt_reserve_months) == (
        0.6,
        "equal",
        6,
    )
    assert (first.depreciation, second.depreciation, second.depreciation_years) == (
        "macrs_5",
        (0.5, 0.5),
        None,
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"debt_fraction": 60}, 'write 0.6 or "60 %"'),
        ({"debt_repayment": "anuity"}, '"annuity"'),
        ({"depreciation": [20, 32, 48]}, "add up to 1 or a little less"),
        ({"depreciation": "macrs_7"}, "give a list"),
        ({"target_dscr": 0.5}, "target_dscr"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(moorc.InputError, match=words):
        Scenario(**keys)


@pytest.mark.parametrize("by", ["equity_npv", "equity_irr", "ppa_price_per_MWh", "min_dscr"])
def test_the_best_by_the_equitys_measures_among_mixed_scenarios(by):
    designs = offers(150)
    scenarios = [
        Scenario(name="a", debt_fraction=0.7, equity_rate=0.12, tax_rate=0.3),
        Scenario(
            name="b",
            **SCULPTED,
            debt_fraction=0.5,
            construction_years=2,
            heat_price_per_MWh=2,
            lifetime_years=30,
        ),
    ]
    every, best = moorc.appraise(designs, scenarios), moorc.best_designs(designs, scenarios, by)
    pick = "min" if by.startswith("ppa") else "max"
    np.testing.assert_allclose(best[by], every.groupby("scenario")[by].agg(pick))


def test_risk_has_the_chance_that_a_debt_is_not_covered():
    """The service is 617,777 and the maintenance 200,000, so 16,000 MWh must earn 51.1 USD each."""
    sure = {"investment_factor": {"uniform": (1, 1)}, PRICE: {"uniform": (40, 100)}}
    drawn = moorc.simulate(PLANT, Scenario(**LOAN, uncertainty=sure), 40_000).iloc[0]
    assert drawn["chance_of_shortfall"] == pytest.approx((817_777 / 16_000 - 40) / 60, abs=0.005)
    assert drawn["min_dscr_p10"] == pytest.approx((16_000 * 46 - 2e5) / 617_777, rel=0.01)
    at_70 = moorc.appraise(PLANT, Scenario(**LOAN, electricity_price_per_MWh=70))
    assert drawn["equity_npv_p50"] == pytest.approx(at_70["equity_npv"].item(), abs=6e4)
    # A sculpted debt is planned for the stated price, and does not shrink with a poor draw.
    planned = Scenario(**SCULPTED, electricity_price_per_MWh=70, uncertainty=sure)
    covers = moorc.simulate(PLANT, planned, 40_000)["min_dscr_p10"].item()
    assert covers == pytest.approx(1.35 * (16_000 * 46 - 2e5) / (16_000 * 70 - 2e5), rel=0.01)


def test_the_tornado_takes_the_new_keys():
    keys = LOAN | {
        "inflation": 0.02,
        "insurance_fraction": 0.005,
        "construction_years": 2,
        "tax_rate": 0.25,
    }
    table = moorc.tornado(PLANT, Scenario(**keys)).set_index("key")
    assert "price_growth" not in table.index
    for key in (
        "inflation",
        "insurance_fraction",
        "construction_years",
        "debt_rate",
        "debt_fraction",
    ):
        found = moorc.appraise(PLANT, Scenario(**keys | {key: table["high"][key]})).iloc[0]
        row = table.loc[key, ["npv_at_high", "equity_npv_at_high"]].tolist()
        assert row == pytest.approx([found["npv"], found["equity_npv"]]), key
        assert table["equity_npv_at_low"][key] != table["equity_npv_at_high"][key]


def test_sobols_indices_by_hand():
    """The NPV is a sum of two terms, so each index is that term's share of the variance."""
    spreads = {PRICE: {"normal": (100, 10)}, "investment_factor": {"uniform": (0.5, 1.5)}}
    found = moorc.drivers(PLANT, Scenario(maintenance_fraction=0, uncertainty=spreads)).set_index(
        "key"
    )
    of_price, of_cost = (16_000 * 10 * (1 - 1.06**-20) / 0.06) ** 2, 1e7**2 / 12
    shares = np.array([of_cost, of_price]) / (of_cost + of_price)
    assert found.index.tolist() == ["investment_factor", PRICE]
    np.testing.assert_allclose(
        found[["first_order", "total_order"]].T, [shares, shares], atol=0.005
    )


def test_a_product_of_two_keys_has_an_interaction():
    """Two independent factors, even between 0 and 1, each cause 3/7 alone and 4/7 in all."""
    spreads = {PRICE: {"uniform": (0, 100)}, "hours_per_year": {"uniform": (24, 8784)}}
    found = moorc.drivers(
        PLANT, Scenario(uncertainty=spreads | {"investment_factor": {"uniform": (1, 1)}})
    )
    np.testing.assert_allclose(
        found[["first_order", "total_order"]], [[3 / 7, 4 / 7]] * 2 + [[0, 0]], atol=0.01
    )


@pytest.mark.parametrize("show", ["all", "best", "risk", "tornado", "drivers", "cash-flows"])
def test_a_grids_values_are_columns(command, tmp_path, show):
    PLANT.to_csv(tmp_path / "a.csv", index=False)
    grid = [
        "--set",
        "grid.debt_fraction=[0.5, 0.7]",
        "--set",
        "grid.subsidy=[0, 100000]",
        "--samples",
        64,
    ]
    rows = json.loads(command("appraise", "a.csv", "--show", show, *grid, "--json").out)
    assert {(row["debt_fraction"], row["scenario_subsidy"]) for row in rows} == {
        (0.5, 0),
        (0.5, 1e5),
        (0.7, 0),
        (0.7, 1e5),
    }
    assert "discount_rate" not in rows[0]
    assert command("appraise", "a.csv", "--show", show, *grid).status == 0


def test_an_offers_own_column_is_not_overwritten_by_a_grid():
    scenarios = moorc.load_scenarios(None, changes={"grid.lifetime_years": [10, 20]})
    found = moorc.appraise(PLANT.assign(lifetime_years=25), scenarios)
    assert found[["lifetime_years", "scenario_lifetime_years"]].to_numpy().tolist() == [
        [25, 10],
        [25, 20],
    ]


@pytest.mark.parametrize(("ends", "share"), [([0.8, 1.4], 1), ([1, 1], 0)])
def test_one_uncertain_key_has_all_the_variance(ends, share):
    found = moorc.drivers(PLANT, Scenario(uncertainty={"investment_factor": {"uniform": ends}}))
    assert found["total_order"].tolist() == pytest.approx([share], abs=0.01)


@pytest.mark.parametrize(
    ("by", "keys"),
    [("equity_irr", SCULPTED | {PRICE: 130}), ("min_dscr", LOAN | {"subsidy": 2.5e6})],
)
def test_a_design_that_lacks_the_measure_hides_no_other(by, keys):
    designs = pd.DataFrame({"net_power_kW": [500.0, 500, 500], "investment": [2e6, 5.5e6, 8e6]})
    every = moorc.appraise(designs, Scenario(**keys))[by]
    assert np.isnan(every[0])
    assert moorc.best_designs(designs, Scenario(**keys), by)[by].item() == every.max()


def test_slips_in_the_terms_are_told(tmp_path, caplog):
    with pytest.raises(moorc.InputError, match="give depreciation_years"):
        Scenario(depreciation="10 %")
    (tmp_path / "a.csv").write_text(
        f'{PRICE},inflation,price_growth,depreciation,debt_years\n90,0.02,,"[0.6, 0.4]",9\n'
    )
    (read,) = moorc.load_scenarios(tmp_path / "a.csv")
    assert (read.price_growth, read.depreciation) == (0.02, (0.6, 0.4))
    assert "debt_years counts for nothing" in caplog.text
