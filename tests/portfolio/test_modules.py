"""Standard modules, against `rate`, `appraise` and all combinations."""

import itertools
import json

import pandas as pd
import pytest

import moorc
from tests.portfolio.conftest import write_portfolio
from tests.portfolio.test_ranking import ROWS, alone

MOST_UNITS = 3


@pytest.fixture(scope="module")
def fits(portfolio):
    """The NPV of every site's own plant at every site, by the public functions."""
    ranking, rows = moorc.rank_sites(portfolio).query("design != ''"), []
    sound = ranking[ranking["serious_warnings"] == ""]
    for module, site, units in itertools.product(
        sound.itertuples(), ranking["site"], range(1, MOST_UNITS + 1)
    ):
        temperature, flow, sink, *_ = ROWS.loc[site]
        conditions = {
            "source.temperature": f"{temperature} degC",
            "source.flow": f"{flow / units} kg/s",
            "sink.temperature": f"{sink} degC",
        }
        rated = moorc.rate(portfolio, conditions, module.design).iloc[0]
        if rated["limit"] != "off" and not rated["serious_warnings"]:
            plant = {
                "net_power_kW": units * rated["net_power_kW"],
                "investment": units * module.investment,
            }
            npv = moorc.appraise(pd.DataFrame([plant]), alone(site).scenario)["npv"][0]
            rows.append({"module": module.design, "site": site, "units": units, "npv": npv})
    return pd.DataFrame(rows)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_it_equals_a_search_of_all_combinations(portfolio, fits, count):
    totals = (
        fits[fits["module"].isin(some)].groupby("site")["npv"].max().clip(lower=0).sum()
        for some in itertools.combinations(fits["module"].unique(), count)
    )
    table = moorc.choose_modules(portfolio, count, most_units=MOST_UNITS)
    assert table["npv"].sum() == pytest.approx(max(totals))
    served = table[table["units"] > 0]
    assert served["module"].nunique() <= count
    expected = served[["module", "site", "units"]].merge(fits)
    assert served["npv"].tolist() == pytest.approx(expected["npv"].tolist())
    assert table["tailored_npv"].equals(moorc.rank_sites(portfolio)["npv"])
    assert count > 1 or served["units"].max() > 1


def test_the_command_and_its_discount(portfolio, command):
    arguments = ("modules", portfolio.folder, "--count", 5, "--most-units", 1)
    full, less = (
        pd.DataFrame(json.loads(command(*arguments, "--json", "--discount", each).out))
        .set_index("site")
        .loc["Dairy"]
        for each in ("0", "20 %")
    )
    assert less["investment"] == pytest.approx(0.8 * full["investment"])
    assert less["npv"] > full["npv"] == pytest.approx(full["tailored_npv"], rel=2e-3)
    assert "is lost" in command("modules", portfolio.folder, "--count", 1).out
    nothing = command(*arguments, "--set", "electricity_price_per_MWh=20")
    assert "an NPV of 0 USD at 0 of the sites" in nothing.out
    for more, words in ((("--discount", "20"), "below 1"), (("--count", 0), "from 1 to")):
        assert words in command(*arguments, *more).err


def test_a_module_suits_only_its_kind_of_site_and_keeps_its_floor(tmp_path):
    sheet = (
        "site,source.fluid,source.temperature (°C),source.flow (kg/s),source.min_temperature (°C),"
        "sink.temperature (°C),scenario.electricity_price_per_MWh\n"
        "Free,Water,160,30,50,15,900\nWarm,Water,160,30,120,15,200\nOil,Therminol 66,160,50,50,15,300\n"
    )
    results = moorc.run(
        moorc.load(write_portfolio(tmp_path, sheet, fluids=["R245fa"])), progress=False
    )
    table = moorc.choose_modules(results, 1).set_index("site")
    assert table["module"]["Free"].startswith("Free/")
    assert table["units"][["Warm", "Oil"]].tolist() == [0, 0]


def test_a_site_keeps_its_limits_its_fluids_its_sums_and_its_point_of_the_sweep(tmp_path):
    sheet = (
        "site,source.flow (kg/s),fluids,cost.fixed.well,limits.net_power.max (kW)\n"
        "Home,20,R245fa,1000000,\nWell,20,R245fa,50000,\nOther,20,Isobutane,,\nGrid,60,R245fa,,900\n"
    )
    keys = {
        "source": {"temperature": "150 degC"},
        "sweep": {"sink.temperature": ["10 degC", "25 degC"]},
        "scenario": {"electricity_price_per_MWh": 300},
    }
    results = moorc.run(moorc.load(write_portfolio(tmp_path, sheet, **keys)), progress=False)
    results = results.where(sink_temperature_C=25)
    table = moorc.choose_modules(results, 1).set_index("site")
    home, well = table.loc["Home"], table.loc["Well"]
    assert home["investment"] - well["investment"] == pytest.approx(950_000)
    assert table["npv"][["Home", "Well"]].max() <= 1.002 * well["tailored_npv"]
    assert 0 < table["net_power_kW"]["Grid"] < 902
    assert table["units"]["Other"] == 0
    assert (table["reason"] != "").tolist() == (table["units"] == 0).tolist()
