"""Racing: who stops early, and that the way there changes no result."""

import json

import numpy as np
import pandas as pd
import pytest

import moorc
from moorc.campaign import campaign
from moorc.campaign.racing import rounds
from moorc.campaign.run_folder.assembly import Outcome
from moorc.optimise.convergence import hypervolume_shares
from moorc.report.dossier import Dossier
from moorc.report.html.tables import ranking
from moorc.report.selection.comparison import Comparison
from tests.commands import write_study
from tests.designs import study

KEYS = {
    "fluids": ["R245fa", "R1233zd(E)", "Isobutane", "Toluene", "R134a"],
    "optimise.population": 24,
}
RACE = {"optimise.race": True}


def front_bytes(folder):
    return (folder / "front.csv").read_bytes()


@pytest.fixture(scope="module")
def raced(tmp_path_factory):
    return moorc.run(study(KEYS, RACE), out=tmp_path_factory.mktemp("raced"), progress=False)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return moorc.run(study(KEYS), out=tmp_path_factory.mktemp("whole"), progress=False)


def objectives(front):
    return front[["exergy_efficiency", "sic_per_kW"]].to_numpy() * [-1, 1]


def test_losers_stop_early_with_a_marked_front_and_winners_are_as_without_a_race(raced, whole):
    converged = raced.cases.set_index("case")["converged"]
    assert not converged["R134a"]
    assert converged.any()
    assert whole.cases["converged"].all()
    assert set(raced.front["case"]) == set(whole.front["case"])
    assert (raced.front["converged"] == raced.front["case"].map(converged)).all()
    winners = [each.front[each.front["case"].map(converged)] for each in (raced, whole)]
    pd.testing.assert_frame_equal(*(each.reset_index(drop=True) for each in winners))
    (share,) = hypervolume_shares([objectives(winners[0])], objectives(whole.front))
    assert share == pytest.approx(1, abs=1e-9)


def test_rough_designs_are_real_ones(raced):
    assert moorc.verify(raced.where(converged=False), sample=3)["passed"].all()


def test_without_the_race_the_same_folder_is_finished(raced, whole, tmp_path):
    moorc.run(study(KEYS, RACE), out=tmp_path, progress=False)
    assert front_bytes(tmp_path) == front_bytes(raced.folder)
    moorc.run(study(KEYS, {"optimise.race": False}), out=tmp_path, progress=False)
    assert front_bytes(tmp_path) == front_bytes(whole.folder)
    assert moorc.run(study(KEYS, RACE), out=tmp_path, progress=False).cases["converged"].all()


def test_workers_change_no_byte(raced, tmp_path):
    moorc.run(study(KEYS, RACE), out=tmp_path, workers=2, progress=False)
    assert front_bytes(tmp_path) == front_bytes(raced.folder)


def test_a_race_that_is_stopped_again_and_again_ends_the_same(raced, tmp_path, monkeypatch):
    """With a checkpoint at each generation, so that it also stops within stages."""
    monkeypatch.setenv("MOORC_CHECKPOINT_SECONDS", "0")
    keep, kept, stops = campaign.Campaign._keep, [], 0

    def keep_and_stop(self, reply):
        keep(self, reply)
        kept.append(reply)
        if len(kept) in (2, 5, 9, 30, 55, 70):
            raise KeyboardInterrupt

    monkeypatch.setattr(campaign.Campaign, "_keep", keep_and_stop)
    while not (tmp_path / "front.csv").exists():
        try:
            moorc.run(study(KEYS, RACE), out=tmp_path, progress=False)
        except KeyboardInterrupt:
            stops += 1
            if stops == 2:
                caveats = " ".join(Dossier(moorc.open_run(tmp_path), None, None).caveats.words)
                assert "in the middle of a race" in caveats
    assert stops >= 4
    assert front_bytes(tmp_path) == front_bytes(raced.folder)


def test_a_race_without_a_folder_and_a_folder_opened_again_agree(raced):
    pd.testing.assert_frame_equal(moorc.run(study(KEYS, RACE), progress=False).front, raced.front)
    opened = moorc.open_run(raced.folder)
    assert list(opened.cases["converged"]) == list(raced.cases["converged"])
    assert list(opened.front["converged"]) == list(raced.front["converged"])
    listed = json.loads((raced.folder / "manifest.json").read_text())["cases"]
    assert [each["converged"] for each in listed] == list(raced.cases["converged"])


def last_round(keys, fronts, copies=120):
    """The cases that get to the end, if each has one made-up front at every stage."""
    cases = {case.name: case for case in study(keys, RACE).internal.cases}
    outcomes = {
        name: Outcome(
            "done" if len(front) else "unfinished", stages=(np.repeat(front, copies, axis=0),) * 3
        )
        for name, front in zip(cases, fronts, strict=True)
    }
    return list(rounds(list(cases.items()), outcomes))[-1].due


def test_a_case_goes_on_if_any_part_of_its_front_is_near_or_it_has_none_yet():
    best, cheap, near = [[-0.5, 3000], [-0.4, 2000]], [[-0.1, 1900]], [[-0.499, 3000]]
    beaten, nothing = [[-0.45, 3300], [-0.3, 2500]], []
    assert last_round(KEYS, [best, cheap, near, beaten, nothing]) == [
        "R245fa",
        "R1233zdE",
        "Isobutane",
        "R134a",
    ]


def test_a_fluid_on_a_site_of_its_own_has_no_rivals():
    override = {"when": {"fluid": "Toluene"}, "source.temperature": "150 degC"}
    keys = {"fluids": ["R245fa", "Toluene"], "override": [override]}
    assert last_round(keys, [[[-0.5, 3000]], [[-0.2, 9000]]]) == ["R245fa", "Toluene"]


def test_a_front_with_few_of_its_population_gets_more_time():
    keys, fronts = {"fluids": ["R245fa", "Toluene"]}, [[[-0.5, 3000]], [[-0.47, 3200]]]
    assert last_round(keys, fronts) == ["R245fa"]
    assert last_round(keys, fronts, copies=60) == ["R245fa", "Toluene"]


@pytest.mark.parametrize(
    ("key", "values", "are_rivals"),
    [
        ("source.temperature", ["180 degC", "150 degC"], False),
        ("optimise.seed", [1, 2], False),
        ("cycle.layout", ["subcritical", "dual_pressure"], True),
    ],
)
def test_only_cases_under_the_same_conditions_are_rivals(key, values, are_rivals):
    keys = {"fluids": ["R245fa", "Toluene"], f"sweep.{key}": values}
    fronts = [[[-efficiency, 3000 / efficiency]] for efficiency in (0.5, 0.4, 0.3, 0.2)]
    assert last_round(keys, fronts) == ["R245fa-p1", *([] if are_rivals else ["R245fa-p2"])]


@pytest.mark.parametrize(
    ("keys", "races"),
    [
        ({"fluids": "auto"}, None),
        ({"basis": "practice"}, None),
        ({"basis": "practice", "fluids": "auto"}, True),
        ({"basis": "practice", "fluids": "auto", "optimise.race": False}, False),
    ],
)
def test_it_is_the_default_only_for_a_screening_in_practice(keys, races):
    assert {case.settings.optimise.race for case in study(keys).internal.cases} == {races}


def test_the_terminal_the_plot_and_the_tables_mark_rough_fronts(raced, command, tmp_path):
    ran = command("run", write_study(tmp_path / "s.toml", KEYS, RACE), "--out", tmp_path / "run")
    for ended in (ran, command("appraise", tmp_path / "run")):
        assert "R134a-001 (rough)" in ended.out
    for ended in (ran, command("status", tmp_path / "run")):
        assert "--set optimise.race=false" in ended.out
    assert "rough" in command("evaluate", tmp_path / "run", "--design", "R134a-001").out
    assert (
        "rough" in command("run", tmp_path / "s.toml", "--out", tmp_path / "run", "--dry-run").out
    )
    lines = moorc.plots.fronts(raced).lines
    hollow = sum(len(line.get_xdata()) for line in lines if line.get_fillstyle() == "none")
    assert hollow == (~raced.front["converged"]).sum()
    marks = {row[0].text: [cell.text for cell in row] for row in ranking(Comparison(raced)).rows}
    assert "rough" in marks["R134a"]
    assert "converged" in next(iter(marks.values()))
