"""Run folders that a release wrote open whole, and their rows evaluate to themselves."""

import shutil
from pathlib import Path

import pytest

import moorc
from tests.commands import ROOT

RELEASED = sorted((ROOT / "tests/data").glob("run-format-*"))


@pytest.fixture(params=RELEASED, ids=lambda path: path.name)
def results(request, command):
    shutil.copytree(request.param, "run")
    return moorc.open_run("run")


def test_every_row_evaluates_to_itself(results):
    assert len(results.front) == results.cases["designs"].sum() > 0
    for row in results.front.to_dict("records"):
        sheet = moorc.evaluate(results, design=row["design"])
        numbers = {name: value for name, value in row.items() if isinstance(sheet.get(name), float)}
        assert len(numbers) > 40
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
