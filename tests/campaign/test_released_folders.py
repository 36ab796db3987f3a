"""Run folders that a release wrote open whole, and their rows evaluate to themselves."""

import dataclasses
import json
import re
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import moorc
from moorc.analysis import designs
from moorc.analysis.designs import difference_from_today
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.reading import cases_as_run
from moorc.plant.model import Model
from moorc.units import NUMBER
from moorc.units.quantities import Value
from tests.commands import ROOT
from tests.designs import FIXED, study

RELEASED = sorted((ROOT / "tests/data").glob("run-format-*"))
# Since then, Towler's prices have their right index, the market model has been fitted again,
# and the hottest places are found at the ends too.
CORRECTED = re.compile("cost|investment|sic|npv|lcoe|wall_(temp|overheat)|highest_temp")


@pytest.fixture(params=RELEASED, ids=lambda path: path.name)
def results(request, command):
    shutil.copytree(request.param, "run")
    return moorc.open_run("run")


def at_its_stored_efficiency(case, row):
    efficiency = Value(row["turbine_efficiency"], row["turbine_efficiency"], NUMBER)
    cycle = case.settings.cycle.model_copy(update={"turbine_efficiency": efficiency})
    settings = case.settings.model_copy(update={"cycle": cycle})
    return designs._today(Model(dataclasses.replace(case, settings=settings)), row)


def test_every_row_evaluates_to_itself(results):
    assert len(results.front) == results.cases["designs"].sum() > 0
    for row in results.front.to_dict("records"):
        sheet = moorc.evaluate(results, design=row["design"])
        numbers = {name: value for name, value in row.items() if isinstance(sheet.get(name), float)}
        assert len(numbers) > 40
        notice = difference_from_today(cases_as_run(results)(row), row)
        change = sheet["investment"] / row["investment"] - 1
        if (
            row["fluid"] == "Ammonia"
        ):  # whose wetness was counted in the dry part of its expansion too
            gain = sheet["net_power_kW"] / row["net_power_kW"] - 1
            assert 0 <= round(gain, 6) < 0.04
            assert ("its net power is" in notice) == (gain > 0.005)
            del numbers["turbine_efficiency"]
            sheet |= at_its_stored_efficiency(cases_as_run(results)(row), row)
        if results.study.scenario.heat_hours_per_year:  # it was let run without a dump cooler
            assert f"and not {numbers.pop('npv'):,.0f}" in notice
        if results.study.internal.cases[0].settings.basis == "practice":
            assert 0 <= round(change, 12) < 0.2  # the most by which any price has risen
            assert ("its investment is" in notice) == (change > 0.005)
            numbers = {name: value for name, value in numbers.items() if not CORRECTED.search(name)}
        assert {name: sheet[name] for name in numbers} == pytest.approx(numbers, rel=5e-4, abs=1e-6)


def test_the_commands_read_it(results, command):
    is_finished = Path("run/front.csv").exists()
    for name in ("status", "report", "appraise") if is_finished else ("status", "report"):
        ended = command(name, "run")
        assert (ended.status, "has been" in ended.err) == (0, False)
    assert results.study.name in Path("run/report.html").read_text("utf-8")


def test_the_cases_own_files_hold_the_front_too(results):
    Path("run/front.csv").unlink(missing_ok=True)
    assert list(moorc.open_run("run").front["design"]) == list(results.front["design"])


def test_a_unit_that_is_now_refused_keeps_its_old_meaning():
    results = moorc.open_run(ROOT / "tests/data/run-format-1-mixture-sweep")
    flows = [point.source[0].flow.low for point in results.study.internal.points]
    assert flows == pytest.approx([20, 0.25e6 * 0.45359237 / 3600])


def test_its_study_keeps_its_basis_and_its_cases(results):
    """Nothing that is a default today may creep in: not practice hardware, and no further part."""
    stored = tomllib.loads(json.loads(Path("run/manifest.json").read_text("utf-8"))["study"])
    basis = stored.get("basis", "textbook")
    for read in (results.study, moorc.load("run/study.toml")):
        assert [case.name for case in read.internal.cases] == list(results.cases["case"])
        for case in read.internal.cases:
            assert (case.settings.basis, case.settings.evaporator.has_kind) == (
                basis,
                basis == "practice",
            )
    assert cases_as_run(results)(results.front.iloc[0]).settings.basis == basis


def test_its_rows_keep_their_numbers(results):
    if Path("run/front.csv").exists():
        stored = pd.read_csv("run/front.csv")
    else:  # an unfinished run has them only in its cases' files
        answers = (each.read_text().splitlines()[1] for each in Path("run/cases").glob("*.jsonl"))
        stored = pd.concat(pd.DataFrame(json.loads(each)["front"]) for each in answers)
    stored = stored.select_dtypes("number").dropna(axis=1, how="all")
    ours, theirs = (
        each.sort_values("investment", ignore_index=True)
        for each in (results.designs[stored.columns], stored)
    )
    assert len(theirs)
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-14, atol=0)


def test_its_own_study_runs_again_in_its_basis_even_after_an_edit(command):
    shutil.copytree(ROOT / "tests/data/run-format-1-no-basis", "run")
    path = Path("run/study.toml")
    path.write_text("# Our kiln.\n" + path.read_text("utf-8"), "utf-8")
    for _ in range(2):  # the second time, its manifest is of today's format
        assert command("run", path).status == 0
        results = moorc.open_run("run")
        assert list(results.cases["case"]) == ["Cyclopentane"]
        assert "expander" not in results.front
    assert "basis" not in re.findall(r"(?m)^\w+", path.read_text("utf-8"))


def test_what_todays_model_finds_wrong_with_a_stored_design_is_said(command):
    shutil.copytree(ROOT / "tests/data/run-format-1-practice", "run")
    ended = command("report", "run", "--design", "Ammonia")
    for text in (ended.err, Path("run/report.html").read_text("utf-8")):
        assert "keeps its stored numbers" in text
        assert "a kettle gives saturated vapour" in text
    command("report", "run", "--where", "fluid=Ammonia")
    assert "has a serious warning by today" in Path("run/report.html").read_text("utf-8")


def test_appraise_says_so_too(command):
    shutil.copytree(ROOT / "tests/data/run-format-1-practice-year", "run")
    assert "its NPV is -4,098,338 and not -1,268,105" in command("appraise", "run").err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hours,price (EUR/MWh)\n4380,-5\n4380,90\n", "they give another yearly energy"),
        ("hours,a (EUR/MWh),b (EUR/MWh)\n8760,50,60\n", "does not take them as they are"),
    ],
)
def test_a_stored_year_keeps_its_hours_however_its_files_are_read_today(command, text, words):
    shutil.copytree(ROOT / "tests/data/run-format-1-practice-year", "run")
    before = command("year", "run", "--json")
    assert "keeps the hours" not in before.err
    next(Path("run/series").iterdir()).write_text(text)
    after = command("year", "run", "--json")
    assert (after.status, after.out) == (0, before.out)
    assert words in after.err


def test_so_is_a_figure_that_it_evaluates_otherwise():
    results = moorc.open_run(ROOT / "tests/data/run-format-1")
    row = results.front.to_dict("records")[0]
    case = cases_as_run(results)(row)
    assert difference_from_today(case, row | {"investment": 1.004 * row["investment"]}) == ""
    assert "investment is -0.6 %" in difference_from_today(
        case, row | {"investment": 1.006 * row["investment"]}
    )


def edit_stored_study(old, new):
    for path in (Path("run/manifest.json"), Path("run/study.toml"), *Path("run/cases").iterdir()):
        text = path.read_text("utf-8").replace(old, new)
        if path.suffix == ".jsonl":
            order, answer = text.splitlines()[:2]
            RunFolder("run").store(path.stem, order, answer)
        else:
            path.write_text(text.replace(moorc.__version__ + "+", "0.1.0+"), "utf-8")


def test_a_design_that_is_now_past_a_limit_opens_in_every_command(command):
    limit = {"limits.evaporator_pressure_drop.max": "777 kPa"}
    moorc.run(study(FIXED, limit), out="run", progress=False)
    edit_stored_study("777 kPa", "0.5 kPa")
    for line in (
        "evaluate run --design R245fa",
        "verify run",
        "report run",
        "export run",
        "plot run ts",
        "rate run --at source.flow=90%",
        "sensitivity run --vary superheat",
    ):
        designs._warn_once.cache_clear()
        ended = command(*line.split())
        assert (ended.status, "above the limit of 0.5" in ended.err) == (0, True), line


def test_a_liquid_that_was_taken_never_to_boil_opens(command):
    keys = {"source.fluid": "Syltherm XLT", "source.temperature": "255 degC"}
    moorc.run(study(FIXED, keys), out="run", progress=False)
    edit_stored_study("15 bar", "3 bar")
    for line in ("report run", "sensitivity run --vary superheat"):
        designs._warn_once.cache_clear()
        ended = command(*line.split())
        assert (ended.status, "boil at" in ended.err) == (0, True)


@pytest.mark.parametrize("name", ["engine", "wells"])
def test_sources_that_shared_their_exchangers_open_whole_and_the_change_is_said(name, command):
    shutil.copytree(ROOT / f"tests/data/run-sources-format-1-{name}", "run")
    results, stored = moorc.open_run("run"), pd.read_csv("run/front.csv")
    stored = stored.select_dtypes("number").dropna(axis=1, how="all")
    pd.testing.assert_frame_equal(results.front[stored.columns], stored, rtol=1e-14, atol=0)
    row = results.front.iloc[0]
    sheet = moorc.evaluate(results, design=row["design"])
    assert sheet["net_power_kW"] == pytest.approx(row["net_power_kW"], rel=0.05)
    assert moorc.rate(results, [{}], row["design"])["net_power_kW"].iloc[0] == pytest.approx(
        sheet["net_power_kW"], rel=1e-3
    )
    ended = command("report", "run")
    assert (
        ended.status,
        "keeps its stored numbers" in Path("run/report.html").read_text("utf-8"),
    ) == (0, True)
    assert len(moorc.load("run/study.toml").internal.cases) == 1
