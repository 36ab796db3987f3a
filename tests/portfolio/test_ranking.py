"""Each site on its own terms."""

import dataclasses
import io
import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import moorc
from moorc import plots
from moorc.appraisal.ranking import eligible
from moorc.cli.options import selection
from tests.portfolio.conftest import SHEET, STUDY, write_portfolio

ROWS = pd.read_csv(io.StringIO(SHEET), dtype={"site": str}).set_index("site")
PRICE = "electricity_price_per_MWh"


def alone(site):
    temperature, flow, sink, hours, price, _ = ROWS.loc[site]
    tables = {name: each for name, each in STUDY.items() if name != "sites"}
    tables["source"] = {"temperature": f"{temperature} degC", "flow": f"{flow} kg/s"}
    tables["sink"] = {"temperature": f"{sink} degC"}
    terms = {"hours_per_year": int(hours)} | ({} if np.isnan(price) else {PRICE: float(price)})
    return moorc.Study(tables | {"scenario": tables["scenario"] | terms})


def table_of(ended):
    assert ended.status == 0, ended.err
    return pd.DataFrame(json.loads(ended.out))


@pytest.mark.parametrize("site", ["007", "=Kiln <b>"])
def test_a_site_gets_what_it_would_alone(portfolio, site):
    results = moorc.run(alone(site), progress=False)
    expected = moorc.best_designs(results.designs, results.study.scenario).iloc[0]
    row = moorc.rank_sites(portfolio).set_index("site").loc[site]
    assert (row["design"], row["npv"]) == (
        f"{site}/{expected['design']}",
        pytest.approx(expected["npv"]),
    )
    assert portfolio.where(site=site).study.scenario == results.study.scenario


def test_the_ranking(portfolio, command):
    ranking = moorc.rank_sites(portfolio)
    assert ranking["npv"][:5].is_monotonic_decreasing
    last = ranking.iloc[-1]
    assert (last["site"], last["design"], last["region"]) == ("Cold", "", "north")
    assert "R245fa: " in last["reason"]
    assert table_of(command("sites", portfolio.folder, "--json"))["npv"].tolist() == pytest.approx(
        ranking["npv"].tolist(), nan_ok=True
    )
    north = table_of(
        command("sites", portfolio.folder, "--json", "--where", "region=north", "--by", "irr")
    )
    assert north["site"].tolist() == ["Dairy", "007", "Cold"]
    assert "No plant for Cold" in command("sites", portfolio.folder, "--out", "a.xlsx").out
    names = [row[0] for row in openpyxl.load_workbook("a.xlsx").active.iter_rows(min_row=2)]
    assert {(cell.value, cell.data_type) for cell in names} == {(name, "s") for name in ROWS.index}


@pytest.mark.parametrize(
    "keys",
    [
        {"discount_rate": 0.11},
        {PRICE: 99},
        {"currency": "EUR", "exchange_rate": 0.5},
        {"inflation": 0.03},
    ],
)
def test_a_later_scenario_changes_only_the_keys_that_it_names(portfolio, command, tmp_path, keys):
    expected = {}
    for site, designs in portfolio.designs.groupby("site"):
        own = alone(site).scenario.model_dump(mode="json", exclude_none=True)
        scenarios = moorc.load_scenarios(None, own, keys)
        expected[site] = moorc.best_designs(designs.drop(columns="site_scenario"), scenarios)[
            "npv"
        ][0]
    (tmp_path / "a.toml").write_text("".join(f"{key} = {each!r}\n" for key, each in keys.items()))
    options = (portfolio.folder, "--json", "--scenarios", "a.toml")
    for table in (
        moorc.rank_sites(portfolio, moorc.Scenario(**keys)),
        moorc.appraise(portfolio.designs, moorc.Scenario(**keys)),
        table_of(command("sites", *options)),
        table_of(command("appraise", *options, "--show", "best")),
        table_of(command("compare", *options)),
    ):
        table = eligible(table, table["site"])
        assert table.groupby("site")["npv"].max().dropna().to_dict() == pytest.approx(expected)


def test_an_appraisal_keeps_the_order_of_the_designs(portfolio):
    designs = portfolio.designs.sample(frac=1, random_state=0)
    assert moorc.appraise(designs)["design"].tolist() == designs["design"].tolist()


def test_the_other_functions_are_on_a_sites_terms(portfolio):
    row = moorc.rank_sites(portfolio).set_index("site").loc["Dairy"]
    design = portfolio.designs[portfolio.designs["design"].isin([row["design"], "Mill/R245fa-001"])]
    flows = moorc.cash_flows(design).query("site == 'Dairy'")
    assert flows["discounted_cumulative"].iloc[-1] == pytest.approx(row["npv"])
    regrets = moorc.regrets(portfolio.designs, portfolio.study.scenario).set_index("design")
    assert regrets.loc[row["design"], ["max_regret", "mean_npv"]].tolist() == pytest.approx(
        [0, row["npv"]]
    )
    varied = moorc.sensitivity(portfolio, row["design"], ["source.flow"], steps=3)
    assert varied["npv"][1] == pytest.approx(row["npv"])
    assert plots.cash_flow(portfolio, row["design"]).figure
    assert len(plots.fronts(portfolio).figure.axes) == 6
    assert plots.regions(portfolio).figure
    with pytest.raises(moorc.InputError, match="--where"):
        moorc.methods(portfolio)
    ranking = moorc.rank_sites(portfolio).dropna(subset="npv")
    assert moorc.appraise(ranking)["npv"].tolist() == pytest.approx(ranking["npv"].tolist())


def test_one_design_or_one_site_by_its_name(portfolio, command):
    ended = command("appraise", portfolio.folder, "--design", "Dairy/R245fa-001")
    assert "at 250 USD/MWh, 6,000 h a year, 20 years, 7 %" in ended.out
    assert (
        "That site has no plant" in command("report", portfolio.folder, "--where", "site=Cold").err
    )
    assert selection(["site=1.10"]) == {"site": "1.10"}
    assert selection(["site=[1.10, A]", "seed=2"]) == {"site": ["1.10", "A"], "seed": 2}


def test_an_unfinished_run_says_so(portfolio, tmp_path):
    cases = portfolio.cases.assign(
        status=portfolio.cases["status"].replace("infeasible", "pending")
    )
    words = moorc.write_report(dataclasses.replace(portfolio, cases=cases), tmp_path / "a.html")
    assert "unfinished at 1 of the sites" in words


def test_the_report_leads_with_the_ranking_or_takes_one_site(portfolio, command, tmp_path):
    ranking = moorc.rank_sites(portfolio).query("serious_warnings == ''").reset_index()
    assert (
        f"The best is {ranking['site'][0]}."
        in command("report", portfolio.folder, "--out", "a.html").out
    )
    page = (tmp_path / "a.html").read_text("utf-8")
    assert (
        page.index("Ranking of the sites")
        < page.index("Supply curve")
        < page.index("Sites without a plant")
    )
    assert "<b>" not in page
    ended = command("report", portfolio.folder, "--where", "site=Dairy", "--out", "b.html")
    assert ranking.set_index("site")["design"]["Dairy"] in ended.out
    assert "at 250 USD/MWh, 6,000 hours a year, 20 years and a discount rate of 7 %" in ended.out
    assert command("export", portfolio.folder, "--where", "site=007", "--out", "a.xlsx").status == 0
    inputs = {row[0]: row[2] for row in openpyxl.load_workbook("a.xlsx")["Inputs"].values}
    assert inputs["Electricity price"] == 60
    rated = command(
        "rate", portfolio.folder, "--where", "site=Mill", "--at", "source.flow=100 %", "--json"
    )
    assert re.search("Mill/", rated.out)


def test_the_supply_curve(portfolio):
    sites = moorc.rank_sites(portfolio).dropna(subset="npv").sort_values("lcoe_per_MWh")
    paying, losing = (each.get_data() for each in plots.supply_curve(portfolio).patches)
    assert paying.edges[1:] == pytest.approx(sites["net_power_kW"].cumsum() / 1000)
    assert paying.values + losing.values == pytest.approx(sites["lcoe_per_MWh"])
    assert (paying.values > 0).tolist() == (sites["npv"] > 0).tolist()
    assert (portfolio.folder / "supply-curve.png").exists()


def test_editing_a_row_runs_only_that_site(command, tmp_path):
    sheet = "\n".join(SHEET.splitlines()[:4])
    assert command("run", write_portfolio(tmp_path, sheet)).status == 0
    first = moorc.rank_sites(moorc.open_run("runs/portfolio"))
    edited = sheet.replace("150,42", "150,44").replace("6000,250,north", "6000,100,east")
    assert "4 of 6 cases are already done" in command("run", write_portfolio(tmp_path, edited)).err
    assert moorc.rank_sites(moorc.open_run("runs/portfolio/earlier/1")).equals(first)
    now = moorc.rank_sites(moorc.open_run("runs/portfolio")).set_index("site")
    assert now.loc["Dairy", [PRICE, "region"]].tolist() == [100, "east"]
    (tmp_path / "sites.csv").unlink()
    before = (tmp_path / "runs/portfolio/front.csv").read_bytes()
    assert "6 of 6 cases are already done" in command("run", "runs/portfolio/study.toml").err
    assert (tmp_path / "runs/portfolio/front.csv").read_bytes() == before


def test_sites_race_apart_even_where_they_share_cases(tmp_path):
    sheet = "site,source.temperature,source.flow,sink.temperature,fluids\n" + "".join(
        f"{name},180 °C,15 kg/s,25 °C,{fluids}\n"
        for name, fluids in (("A", "R134a; R1234yf"), ("B", "R134a; Isobutane; R245fa"))
    )
    path = write_portfolio(tmp_path, sheet, optimise={"race": True, "population": 24})
    both = moorc.rank_sites(moorc.run(moorc.load(path), progress=False)).set_index("site")
    write_portfolio(tmp_path, sheet.rsplit("B,", 1)[0], optimise={"race": True, "population": 24})
    only = moorc.rank_sites(moorc.run(moorc.load(path), progress=False))
    assert both["npv"]["A"] == only["npv"][0]
