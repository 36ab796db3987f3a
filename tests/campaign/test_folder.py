"""A run folder never passes one study's results off as another's, and loses nobody's file."""

import csv
import errno
import json
from pathlib import Path

import pandas as pd
import pytest

import moorc
from moorc.campaign.run_folder import folder
from tests.commands import write_study
from tests.designs import QUICK

SWEEP = {"sweep": {"source.temperature": ["150 degC", "180 degC"]}}


@pytest.fixture
def run(command):
    """Runs a study in the folder `run`, which already holds the results of study.toml."""

    def run(*arguments, study="study.toml"):
        return command("run", study, "--out", "run", *arguments)

    write_study("study.toml", QUICK, SWEEP)
    assert run().status == 0
    return run


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


def test_the_same_study_or_a_larger_one_puts_nothing_aside(run):
    assert run().status == run("--set", "fluids=[R245fa, R134a]").status == 0
    assert not Path("run/earlier").exists()


def test_results_keep_their_study_when_its_file_is_edited(run, command):
    original = Path("run/study.toml").read_text()
    edit("run/study.toml", "15 kg/s", "30 kg/s")
    assert "study.toml has been edited" in command("status", "run").err
    assert moorc.open_run("run").study.to_toml() == original
    assert run(study="run/study.toml").status == 0
    assert Path("run/earlier/1/study.toml").read_text() == original
    assert "30 kg/s" in moorc.open_run("run").study.to_toml()
    assert command("status", "run").err == command("status", "run/earlier/1").err == ""


@pytest.mark.parametrize("name", ["study.toml", "front.csv"])
def test_an_edited_file_is_not_overwritten(run, name):
    original = Path("run", name).read_text()
    edit(Path("run", name), "R245fa", "R236fa")
    assert "earlier/1" in run().err
    assert "R236fa" in Path("run/earlier/1", name).read_text()
    assert Path("run", name).read_text() == original


@pytest.mark.parametrize(
    "change",
    [
        "sweep.source.temperature=['180 degC', '150 degC']",  # the same cases, with other names
        "fluids=[R245fa, R134a]",
        "scenario.discount_rate=0.2",
    ],
)
def test_a_report_does_not_outlive_its_front(run, change):
    Path("run/report.html").write_text("Build R245fa-p1-001.")
    assert (run().status, Path("run/report.html").exists()) == (0, True)
    assert (run("--set", change).status, Path("run/report.html").exists()) == (0, False)
    assert Path("run/earlier/1/report.html").exists()


@pytest.mark.parametrize("name", ["status", "appraise"])
def test_a_front_that_was_cut_short_is_flagged(run, command, name):
    lines = Path("run/front.csv").read_text().splitlines(keepends=True)
    assert "changed" not in command(name, "run").err
    Path("run/front.csv").write_text("".join(lines[:5]))
    assert f"with 4 designs of {len(lines) - 1}" in command(name, "run").err


def test_a_front_outlives_its_manifest(run):
    front = Path("run/front.csv").read_bytes()
    Path("run/manifest.json").unlink()
    assert run("--set", "source.flow=20 kg/s").status == 0
    assert Path("run/earlier/1/front.csv").read_bytes() == front


def test_a_scheduler_out_of_reach_leaves_the_folder_as_it_was(run):
    before = {path: path.read_bytes() for path in Path("run").glob("[!.]*.*")}
    assert run("--set", "source.flow=20 kg/s", "--scheduler", "tcp://127.0.0.1:x").status == 1
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize("name", ["cases/notes.txt", "manifest.json", "front.csv"])
def test_a_folder_of_other_things_is_refused(command, name):
    Path("mine/cases").mkdir(parents=True)
    Path("mine", name).write_text("{}")
    ended = command("run", write_study("study.toml", QUICK), "--out", "mine")
    assert (ended.status, "is not a run folder" in ended.err) == (2, True)


@pytest.mark.parametrize("writes", range(5))
def test_a_disk_that_fills_at_any_file_leaves_a_run_that_resumes(command, monkeypatch, writes):
    real, left = folder.write_atomically, iter(range(writes))

    def write(*arguments):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")
        real(*arguments)

    arguments = "run", write_study("study.toml", QUICK, SWEEP), "--out", "run"
    with monkeypatch.context() as patch:
        patch.setattr(folder, "write_atomically", write)
        assert "make room" in command(*arguments).err
    assert command(*arguments).status == 0


def test_a_run_in_a_folder_named_earlier_keeps_its_cases(command):
    assert command("run", write_study("study.toml", QUICK), "--out", "earlier/1").status == 0
    assert any(Path("earlier/1/cases").iterdir())


def test_a_folder_from_a_newer_release_is_left_alone(command):
    Path("run").mkdir()
    Path("run/manifest.json").write_text(json.dumps({"format_version": 99}))
    for arguments in (["status", "run"], ["run", write_study("study.toml", QUICK), "--out", "run"]):
        assert "newer moorc" in command(*arguments).err
    assert "99" in Path("run/manifest.json").read_text()


def test_comments_in_the_folders_study_are_kept(run, command):
    edit("run/study.toml", "[source]", "# From the operator's log.\n[source]")
    assert run(study="run/study.toml").status == run().status == 0
    assert "operator's log" in Path("run/study.toml").read_text()
    assert (command("status", "run").err, Path("run/earlier").exists()) == ("", False)
    assert run("--set", "fluids=[R245fa, R134a]").status == 0
    assert "operator's log" in Path("run/earlier/1/study.toml").read_text()


@pytest.mark.parametrize(
    "text", ["[scenario]\nelectricity_price_per_MWh = 300", "optimise = 3", "["]
)
def test_appraisal_takes_the_study_as_it_was_run(run, command, text):
    before = command("appraise", "run").out
    Path("run/study.toml").write_text(text)
    ended = command("appraise", "run")
    assert (ended.out, "has been edited" in ended.err) == (before, True)


def test_other_line_ends_are_no_change(run, command):
    for name in ("front.csv", "study.toml", "manifest.json"):
        Path("run", name).write_bytes(Path("run", name).read_bytes().replace(b"\n", b"\r\n"))
    assert command("status", "run").err == ""
    assert (run().status, Path("run/earlier").exists()) == (0, False)


def test_a_front_that_a_german_excel_opened_as_one_column(run, command):
    before, lines = command("appraise", "run").out, Path("run/front.csv").read_text().splitlines()
    rows = [line.split(";") for line in lines]
    with Path("run/front.csv").open("w", newline="") as file:
        width = max(map(len, rows))
        csv.writer(file, delimiter=";").writerows(row + [""] * (width - len(row)) for row in rows)
    assert width > 1
    assert command("appraise", "run").out == before


@pytest.mark.parametrize("name", ["appraise", "report", "verify", "status"])
def test_a_front_whose_points_a_german_excel_took_for_thousands(run, command, name):
    def mangled(value):
        return f"{int(f'{value:.15g}'.replace('.', '')):,}".replace(",", ".")

    front = pd.read_csv("run/front.csv")
    front.to_csv("run/front.csv", sep=";", float_format=mangled, index=False)
    ended = command(name, "run")
    assert (ended.status, "spreadsheet with other regional settings" in ended.err) == (2, True)
