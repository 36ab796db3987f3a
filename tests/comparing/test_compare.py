import json

import numpy as np
import pandas as pd
import pytest

import moorc
from moorc import plots
from moorc.appraisal.risk import chances_of_being_best
from moorc.report.latex import latex_table
from tests.comparing.conftest import best_by_hand
from tests.designs import QUICK, study

SURE = {"investment_factor": {"uniform": (1, 1)}}


def test_a_row_for_each_fluid_layout_and_condition(command, paper):
    table = moorc.compare(paper)
    expected = best_by_hand(paper, "source_temperature_C", "fluid", "layout").set_index("design")
    assert sorted(table["design"]) == sorted(expected.index)
    names = [
        "npv",
        "gwp",
        "condensation_temperature_C",
        "evaporator_mass_flux_kg_m2_s",
        "reduced_pressure",
    ]
    np.testing.assert_allclose(table[names], expected.loc[table["design"], names])
    np.testing.assert_allclose(table.groupby("condition")["chance_best"].sum(), 1)
    # The command reads the folder in its own, quicker way.
    printed = pd.DataFrame(json.loads(command("compare", paper.folder, "--json").out))
    pd.testing.assert_frame_equal(printed, table, check_dtype=False)


def test_the_chance_by_hand():
    """The larger plant earns more from 43.6 USD/MWh on: 400,000 USD over 800 MWh a year for 11.47 years."""
    offers = pd.DataFrame({"net_power_kW": [500, 600], "investment": [2e6, 2.4e6]})
    price = {"electricity_price_per_MWh": {"uniform": (30, 80)}}
    scenario = moorc.Scenario(maintenance_fraction=0, uncertainty=SURE | price)
    even = 4e5 / 800 / ((1 - 1.06**-20) / 0.06)
    chances = chances_of_being_best(offers, scenario, 100_000, seed=1)
    assert chances == pytest.approx([(even - 30) / 50, (80 - even) / 50], abs=0.005)


def test_rivals_share_their_draws_and_a_doubtful_one_has_no_chance():
    offers = pd.DataFrame({"net_power_kW": 500, "investment": [2.01e6, 2e6, 1e6]})
    offers = offers.assign(
        investment_low=offers["investment"] / 2,
        investment_high=offers["investment"] * 2,
        serious_warnings=["", "", "turbine: x"],
    )
    assert chances_of_being_best(offers, moorc.Scenario(), 1000, seed=1).tolist() == [0, 1, 0]


def test_a_fluid_without_a_design_is_told(command, paper):
    ended = command("compare", paper.folder, "--where", "layout=transcritical")
    assert "No design at source temperature 150 °C for R245fa, R1233zd(E), R1224yd(Z)" in ended.err
    assert (
        "No design at source temperature 100 °C for R245fa, R1233zd(E), R1224yd(Z), R134a"
        in ended.err
    )
    assert "150 °C for R245fa (transcritical), " in command("compare", paper.folder).err


def test_the_files(command, paper, tmp_path):
    for name in ("a.csv", "a.xlsx", "a.tex"):
        assert command("compare", paper.folder, "--out", name).status == 0
    table = moorc.compare(paper)
    for read in (pd.read_csv(tmp_path / "a.csv"), pd.read_excel(tmp_path / "a.xlsx")):
        np.testing.assert_allclose(read["npv"], table["npv"])
    rows = [
        line
        for line in (tmp_path / "a.tex").read_text("ascii").splitlines()
        if "critical &" in line
    ]
    assert [row.split(" & ")[8].replace("$-$", "-") for row in rows] == [
        f"{each / 1e3:,.0f}" for each in table["npv"]
    ]
    for arguments, words in (
        (["--out", "a.doc"], ".tex"),
        (["--column", "nvp"], '"npv"'),
        (["--by", "x"], "measure"),
    ):
        ended = command("compare", paper.folder, *arguments)
        assert (ended.status, words in ended.err) == (2, True), ended.err


def test_a_users_text_stays_text_in_latex(paper):
    scenarios = [moorc.Scenario(name=r"\input{x} & 5 % $_"), moorc.Scenario(name="b")]
    text = latex_table(moorc.compare(paper, scenarios), "npv", ["npv"])
    assert r"{\textbackslash}input\{x\} \& 5 \% \$\_" in text


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    changes = {
        "a": {},
        "other fluid": {
            "fluids": "Isobutane",
            "source.temperature": "356 degF",
            "cycle.superheat": ["2 K", "9 K"],
        },
        "colder": {"source.temperature": "150 degC"},
        "wells": {"cost.fixed.wells": 1e6},
        "euros": {"cost.currency": "EUR", "cost.exchange_rate": 0.9},
    }
    home = tmp_path_factory.mktemp("runs")
    return {
        name: moorc.run(study(QUICK, each), out=home / name, progress=False)
        for name, each in changes.items()
    }


def together(runs, *names):
    return moorc.open_run([runs[name].folder for name in names])


def test_runs_of_one_site_are_rivals(runs):
    both = together(runs, "a", "other fluid")
    table = moorc.compare(both)
    assert (sorted(table["run"]), table["chance_best"].sum()) == (["a", "other fluid"], 1)
    assert "condition" not in table
    assert len(plots.fronts(both).figure.axes) == 1


def test_runs_that_differ_in_a_condition_stay_apart(command, runs):
    every = together(runs, "a", "colder", "wells")
    assert moorc.compare(every)[["condition", "chance_best"]].to_numpy().tolist() == [
        ["source temperature 180 °C, no cost of wells", 1],
        ["source temperature 150 °C, no cost of wells", 1],
        ["source temperature 180 °C, cost of wells 1,000,000", 1],
    ]
    row = every.where(run="colder").front.iloc[-1]
    assert moorc.evaluate(every, design=row["design"])["net_power_kW"] == pytest.approx(
        row["net_power_kW"]
    )
    assert every.front["design"].is_unique
    ended = command(
        "plot", runs["a"].folder, "sweep", "--with", runs["colder"].folder, "--out", "a.png"
    )
    assert ended.status == 0, ended.err


def test_what_cannot_be_opened_together(runs, tmp_path):
    for names, words in (
        (["a", "euros"], "EUR and USD"),
        (["a", "a"], "named twice"),
        ([], "no run"),
    ):
        with pytest.raises(moorc.InputError, match=words):
            together(runs, *names)
    with pytest.raises(moorc.InputError, match="of one run"):
        moorc.write_report(together(runs, "a", "colder"), tmp_path / "a.html")


def test_latex_names_optional_parts_and_what_chose_the_rows(paper):
    table = moorc.compare(paper, by="lcoe_per_MWh")
    table = table.assign(recuperator_area_m2=np.where(table["fluid"] == "R134a", 5.0, np.nan))
    text = latex_table(table, "lcoe_per_MWh", None)
    assert all(
        each in text
        for each in ("LCOE", "critical, recuperated", "by its levelised cost", "not known")
    )
