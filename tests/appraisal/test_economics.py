import json
from pathlib import Path

import numpy as np
import numpy_financial
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moorc
from moorc import Scenario
from moorc.appraisal.valuation import MEASURES, OF_FINANCING
from tests.commands import ROOT, run_python

LECOMPTE = Scenario(electricity_price_per_MWh=69.6, price_growth=0.005)
ONE = pd.DataFrame(
    {"net_power_kW": [100.0], "investment": [3e5], "heat_input_kW": [1000.0], "currency": "USD"}
)
FULL = Scenario(
    lifetime_years=3,
    yearly_prices_per_MWh=[200, 300],
    price_growth=0.1,
    heat_price_per_MWh=2,
    maintenance_growth="50 %",
    degradation=0.1,
    investment_factor=1.5,
    subsidy_fraction=0.2,
    subsidy=20000,
    tax_rate=0.25,
    depreciation_years=2,
    salvage_fraction=0.1,
    co2_price_per_t=50,
    co2_t_per_MWh=0.4,
    currency="EUR",
    exchange_rate=2,
)


def offers(count, seed=0):
    random = np.random.default_rng(seed)
    power = random.uniform(100, 900, count)
    cost = power * random.uniform(2500, 4000, count) * (1 + power / 900)
    return pd.DataFrame(
        {
            "net_power_kW": power,
            "investment": cost,
            "heat_input_kW": power * random.uniform(6, 14, count),
        }
    )


def test_lecomptes_designs():
    designs = pd.DataFrame(
        {"net_power_kW": [681.8, 681.3, 731.3], "investment": [2805e3, 3436e3, 4138 * 731.3]}
    )
    found = moorc.appraise(designs, LECOMPTE)
    assert list(found["npv"] / 1e3) == pytest.approx([1076, 296, 1133], abs=1)
    assert list(found["payback_years"]) == pytest.approx([8.48, 10.74, 8.54], abs=0.005)


def test_every_key_by_hand():
    investment = 3e5 * 1.5 * 2
    paid = 0.8 * investment - 20000
    energy, prices = np.array([800, 720, 648]), np.array([200, 300, 330])
    costs = (
        0.02 * investment * np.array([1, 1.5, 2.25]) + 2 * 8000 - np.array([0, 0, 0.1 * investment])
    )
    income = energy * (prices + 20) - costs
    flows = [-paid, *(income - 0.25 * (income - np.array([paid / 2, paid / 2, 0])))]
    assert list(moorc.cash_flows(ONE, FULL)["net"]) == pytest.approx(flows)
    row = moorc.appraise(ONE, FULL).iloc[0]
    assert row["npv"] == pytest.approx(numpy_financial.npv(0.06, flows))
    assert row["lcoe_per_MWh"] == pytest.approx(
        numpy_financial.npv(0.06, [paid, *costs]) / numpy_financial.npv(0.06, [0, *energy])
    )
    even = FULL.model_copy(
        update={
            "yearly_prices_per_MWh": None,
            "electricity_price_per_MWh": row["break_even_price_per_MWh"],
        }
    )
    assert moorc.appraise(ONE, even)["npv"][0] == pytest.approx(0, abs=1e-6)
    assert row["scenario_currency"] == "EUR"


@given(
    price=st.floats(5, 400),
    rate=st.sampled_from([0, 0.03, 0.2]),
    years=st.integers(1, 60),
    growth=st.floats(-0.2, 0.1),
    salvage=st.floats(-0.5, 0.5),
)
def test_npv_and_irr_are_numpy_financials(price, rate, years, growth, salvage):
    scenario = Scenario(
        electricity_price_per_MWh=price,
        discount_rate=rate,
        lifetime_years=years,
        price_growth=growth,
        salvage_fraction=salvage,
    )
    flows = np.array([-3e5, *(800 * price * (1 + growth) ** np.arange(years) - 6000)])
    flows[-1] += 3e5 * salvage
    row = moorc.appraise(ONE, scenario).iloc[0]
    assert row["npv"] == pytest.approx(numpy_financial.npv(rate, flows), abs=1e-4)
    if (flows[1:] > 0).all():  # else there may be two
        assert row["irr"] == pytest.approx(float(numpy_financial.irr(flows)), abs=1e-7)


def test_a_project_that_never_pays_has_no_payback_and_no_irr():
    row = moorc.appraise(ONE, Scenario(electricity_price_per_MWh=1)).iloc[0]
    assert row[["payback_years", "discounted_payback_years", "irr"]].isna().all()


def test_at_a_zero_rate_both_paybacks_are_one():
    row = moorc.appraise(ONE, Scenario(discount_rate=0)).iloc[0]
    assert row["payback_years"] == row["discounted_payback_years"] == pytest.approx(300 / 74)
    assert row["lcoe_per_MWh"] == pytest.approx((3e5 / 20 + 6000) / 800)


@pytest.mark.parametrize(
    ("designs", "keys", "words"),
    [
        (ONE, {"currency": "EUR"}, "Give it an exchange_rate"),
        (ONE, {"exchange_rate": 2}, "Give the other currency"),
        (ONE.drop(columns="heat_input_kW"), {"heat_price_per_MWh": 1}, "heat_input_kW"),
        (ONE.drop(columns="investment"), {}, "investment"),
        (pd.concat([ONE, ONE.assign(currency="EUR")]), {}, "EUR and USD"),
    ],
)
def test_refusals(designs, keys, words):
    with pytest.raises(moorc.InputError, match=words):
        moorc.appraise(designs, Scenario(**keys))


@pytest.mark.parametrize("measure", [name for name in MEASURES if name not in OF_FINANCING])
def test_the_best_designs_are_those_of_the_whole_table(measure):
    designs = offers(200).assign(fluid_charge_kg=np.linspace(900, 3000, 200), gwp=1030)
    scenarios = [
        Scenario(name="a", electricity_price_per_MWh=150, co2_price_per_t=80, co2_t_per_MWh=0.3),
        Scenario(name="b", heat_price_per_MWh=4, lifetime_years=30),
        Scenario(name="c", subsidy=3e5),
    ]
    every = moorc.appraise(designs, scenarios)
    expected = every.loc[(MEASURES[measure] * every[measure]).groupby(every["scenario"]).idxmax()]
    best = moorc.best_designs(designs, scenarios, by=measure)
    np.testing.assert_allclose(best[["investment", *MEASURES]], expected[["investment", *MEASURES]])
    cheapest = every[
        every["investment"]
        == designs["investment"][(designs["investment"] / designs["net_power_kW"]).idxmin()]
    ]
    np.testing.assert_allclose(
        best["npv_forgone_by_lowest_sic"], expected["npv"].to_numpy() - cheapest["npv"], atol=1e-6
    )


def test_least_regret():
    designs, scenarios = (
        offers(50),
        [Scenario(name=str(price), electricity_price_per_MWh=price) for price in (60, 90, 160)],
    )
    npv = moorc.appraise(designs, scenarios)["npv"].to_numpy().reshape(3, -1)
    regret = (npv.max(axis=1, keepdims=True) - npv).max(axis=0)
    first = moorc.regrets(designs, scenarios).iloc[0]
    assert (int(first["design"]) - 1, first["max_regret"]) == pytest.approx(
        (regret.argmin(), regret.min())
    )


def test_the_compromise_is_at_the_bend():
    designs = pd.DataFrame(
        {"net_power_kW": [100, 190, 200, 150], "sic_per_kW": [3000, 3100, 6000, 7000]}
    )
    assert list(moorc.compromise(designs)["design"]) == ["2", "2"]


def test_monte_carlo_against_the_triangles_percentiles():
    scenario = Scenario(electricity_price_per_MWh=45)
    row = moorc.simulate(ONE, scenario, samples=100_000).iloc[0]
    annuity = numpy_financial.pv(0.06, 20, -1)
    income, cost = 36000 * annuity, 3e5 * (1 + 0.02 * annuity)
    assert row["npv_p10"] == pytest.approx(
        income - cost * (1.4 - (0.1 * 0.65 * 0.4) ** 0.5), abs=1000
    )
    assert row["npv_p90"] == pytest.approx(
        income - cost * (0.75 + (0.1 * 0.65 * 0.25) ** 0.5), abs=1000
    )
    assert row["chance_of_loss"] == pytest.approx(
        (1.4 - income / cost) ** 2 / (0.65 * 0.4), abs=0.005
    )
    assert moorc.simulate(ONE, seed=2).equals(moorc.simulate(ONE, seed=2))
    assert not moorc.simulate(ONE, seed=2).equals(moorc.simulate(ONE, seed=3))


@pytest.mark.parametrize(
    "key", ["lifetime_years", "discount_rate", "tax_rate", "hours_per_year", "price_growth"]
)
def test_the_tornado_is_the_appraisal_at_each_end(key):
    middle = getattr(FULL, key)
    scenario = FULL.model_copy(
        update={
            "uncertainty": Scenario(uncertainty={key: {"normal": [middle, middle / 3]}}).uncertainty
        }
    )
    table = moorc.tornado(ONE, scenario)
    assert (table["npv_at_high"] - table["npv_at_low"]).abs().is_monotonic_decreasing
    row = table.set_index("key").loc[key]
    assert row["low"] == pytest.approx(
        middle * (1 - 1.2816 / 3), rel=0.2 if key == "lifetime_years" else 0.02
    )
    assert row["npv_at_low"] == pytest.approx(
        moorc.appraise(ONE, FULL.model_copy(update={key: row["low"]}))["npv"][0]
    )


def test_formulas_stay_text_in_every_output(command):
    Path("offers.csv").write_text('design,net_power_kW,investment,=x\n"=1+1",100,300000,@SUM(A1)\n')
    for ending in ("csv", "xlsx", "json"):
        assert (
            command("appraise", "offers.csv", "--set", "name=-2+3", "--out", f"out.{ending}").status
            == 0
        )
    assert all(f"'{text}" in Path("out.csv").read_text() for text in ("=1+1", "=x", "@SUM", "-2+3"))
    cells = [cell for row in openpyxl.load_workbook("out.xlsx").active for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert json.loads(Path("out.json").read_text())[0]["design"] == "=1+1"
    assert (
        moorc.load_designs("out.csv")["design"][0]
        == moorc.load_designs("out.xlsx")["design"][0]
        == "=1+1"
    )
    assert command("appraise", "offers.csv", "--out", "offers.csv").status == 2


@pytest.mark.parametrize(
    "table", ["all", "best", "regret", "risk", "tornado", "cash-flows", "compromise"]
)
def test_every_table_in_the_terminal_and_as_json(command, table):
    offers(5).to_csv("offers.csv", index=False)
    arguments = (
        "appraise",
        "offers.csv",
        "--scenarios",
        ROOT / "problems/scenarios/markets.toml",
        "--show",
        table,
    )
    assert "Design" in command(*arguments).out
    rows = json.loads(command(*arguments, "--json").out)
    assert len(rows) == {
        "all": 30,
        "regret": 5,
        "tornado": 38,
        "cash-flows": 126,
        "compromise": 2,
    }.get(table, 6)


def test_appraise_imports_no_physics(tmp_path):
    offers(5).to_csv(tmp_path / "front.csv", index=False)
    ended = run_python(
        "-X", "importtime", "-m", "moorc", "appraise", tmp_path, "--out", tmp_path / "out.xlsx"
    )
    imported = {
        line.rpartition("|")[2].strip().partition(".")[0] for line in ended.err.splitlines()
    }
    assert ended.status == 0
    assert "pandas" in imported
    assert not imported & {"numba", "CoolProp", "dask", "distributed"}
