import numpy as np
import pandas as pd
import pytest

import moorc
from moorc.appraisal.optima import tell_of_repricing
from tests.commands import ROOT
from tests.defaults.sites import site
from tests.designs import FIXED, evaluate, study

MONEY = ["investment", "sic_per_kW", "turbine_cost", "evaporator_cost"]


@pytest.mark.parametrize("model", ["seider", "market"])
def test_a_repriced_row_is_that_of_a_study_with_those_costs(model):
    results = moorc.run(study(FIXED, {"optimise.objectives": ["npv"]}), progress=False)
    (row,) = moorc.reprice(results, {"cost.model": model}).front.to_dict("records")
    expected = evaluate({"cost.model": model, "optimise.objectives": ["npv"]})
    for name in (*MONEY, "npv", "net_power_kW", "warnings"):
        assert row[name] == expected[name], name
    assert row["investment"] != results.front["investment"].item()


def test_the_same_designs_make_a_whole_run_folder(command, paper, tmp_path):
    ended = command("reprice", paper.folder, "--set", "cost.model=market", "--out", "new")
    assert (ended.status, "only repriced" in ended.err) == (0, True), ended.err
    new = moorc.open_run(tmp_path / "new")
    same = ["design", "condition", "net_power_kW", "superheat_K", "converged"]
    assert new.front[same].equals(paper.front[same])
    assert moorc.verify(new, sample=5)["passed"].all()
    assert "only repriced" in command("compare", "new").err
    assert "not optimised again" in moorc.methods(new)
    back = moorc.reprice(new, {"cost.model": "turton"})
    np.testing.assert_allclose(back.front[MONEY], paper.front[MONEY], rtol=1e-12)
    assert "project_cost" not in back.front
    # Its fronts are not those that a search at these costs would find.
    assert (
        f"{len(new.cases)} of {len(new.cases)} cases to run"
        in command("run", "new/study.toml", "--dry-run").out
    )
    table = moorc.compare(moorc.open_run([paper.folder, new.folder]))
    assert table["condition"].nunique() == 6


def test_a_practice_run_keeps_its_hardware(tmp_path):
    quick = {"optimise.population": 12, "optimise.generations": 25}
    results = moorc.run(site("R1233zd(E)", 140, 20, quick), progress=False)
    new = moorc.reprice(results, {"cost.model": "turton"}, out=tmp_path / "new")
    kept = ["design", "net_power_kW", "evaporator_kind", "condenser_kind", "evaporator_units"]
    assert new.designs[kept].equals(results.designs[kept])
    assert new.study.internal.points[0].cost.scope == "total_module"
    for each in (new, moorc.open_run(new.folder)):
        row = each.designs.iloc[-1]
        assert moorc.evaluate(each, design=row["design"])["investment"] == pytest.approx(
            row["investment"]
        )


def test_a_run_of_the_first_format(tmp_path):
    old = moorc.open_run(ROOT / "tests/data/run-format-1")
    new = moorc.reprice(old, {"cost.fixed.wells": 1e6}, out=tmp_path / "new")
    np.testing.assert_allclose(new.front["investment"], old.front["investment"] + 1e6, rtol=5e-3)
    assert moorc.open_run(new.folder).front["design"].equals(old.front["design"])


def test_a_design_that_now_breaks_a_limit_is_left_out(caplog):
    results = moorc.run(
        study({"optimise.population": 20, "limits.sic_per_kW": {"max": 7000}}), progress=False
    )
    factor = 7000 / results.front["sic_per_kW"].median() * 1.0001
    new = moorc.reprice(results, {"cost.factor": float(factor)})
    assert 0 < len(new.front) < len(results.front)
    assert (new.front["sic_per_kW"].max() <= 7000, "now break a limit" in caplog.text) == (
        True,
        True,
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "Name the costs that change"),
        (["--set", "source.flow=9 kg/s"], "needs a new run"),
        (["--set", "cost.model=turtn"], '"turton"'),
        (["--set", "cost.currency=EUR"], "a scenario that has a currency"),
    ],
)
def test_refusals_leave_no_folder(command, paper, tmp_path, arguments, words):
    ended = command("reprice", paper.folder, "--out", "new", *arguments)
    assert (ended.status, words in ended.err, (tmp_path / "new").exists()) == (2, True, False), (
        ended.err
    )
    assert (
        "is the run itself"
        in command("reprice", paper.folder, "--out", paper.folder, "--set", "cost.factor=2").err
    )


def test_a_winner_whose_rivals_lack_its_hardware_is_doubted(caplog):
    designs = pd.DataFrame(
        {
            "fluid": ["A", "B", "C", "C"],
            "net_power_kW": 1000,
            "investment": [3e6, 5e6, 5e6, 6e6],
            "evaporator_kind": "brazed",
            "condenser_kind": ["surface_condenser", "gasketed", "gasketed", "surface_condenser"],
        }
    )
    tell_of_repricing(designs, moorc.Scenario())
    assert (
        "A wins with an evaporator (brazed) and condenser (surface condenser) that no design of B has"
        in caplog.text
    )


def test_a_corrected_cost_model_is_not_taken_for_the_change(caplog):
    moorc.reprice(moorc.open_run(ROOT / "tests/data/run-format-1-practice"), {"cost.factor": 1})
    assert "by today's model" in caplog.text
