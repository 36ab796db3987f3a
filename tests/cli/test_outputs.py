"""moorc replaces only what it wrote itself and nobody has changed."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import moorc
from moorc.campaign.run_folder.folder import keep_series
from moorc.files import atomic
from moorc.files.outputs import write_output
from tests.commands import write_study
from tests.designs import QUICK, study


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs") / "run"
    moorc.run(study(QUICK), out=folder, progress=False)
    return folder


@pytest.fixture
def run(command, finished):
    return Path(shutil.copytree(finished, "run"))


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("mine.csv", "appraise run --out mine.csv"),
        ("mine.html", "report run --out mine.html"),
        ("mine.xlsx", "export run --out mine.xlsx"),
        ("mine.png", "plot run fronts --out mine.png"),
        ("mine.png", "sensitivity run --vary superheat --out mine.csv"),
        ("mine.png", "rate run --plot mine.png"),
        ("mine.csv", "rate run --at source.flow=80% --out mine.csv"),
        ("mine.csv", "year run --out mine.csv"),
        ("run/manifest.json", "appraise run --out run/manifest.json"),
        ("run/front.csv", "appraise run --out run/../run/front.csv"),
    ],
)
def test_a_file_of_the_users_is_left_alone(command, run, name, arguments):
    if not Path(name).exists():
        Path(name).write_text("mine")
    before, ended = contents("."), command(*arguments.split())
    assert (ended.status, Path(name).name in ended.err) == (2, True)
    assert contents(".") == before


def test_its_own_file_is_replaced_until_somebody_changes_it(command, run):
    for price in (100, 200):
        arguments = (
            "appraise",
            run,
            "--out",
            "t.csv",
            "--set",
            f"electricity_price_per_MWh={price}",
        )
        assert command(*arguments).status == 0
    assert command("appraise", "t.csv", "--out", "t.csv").status == 2
    with Path("t.csv").open("a") as file:
        file.write("a remark\n")
    assert "is not as moorc wrote it" in command(*arguments).err


def test_python_is_held_to_the_same_rule(run):
    Path("mine.html").write_text("mine")
    with pytest.raises(moorc.InputError, match=r"mine\.html"):
        moorc.write_report(moorc.open_run(run), "mine.html")


def test_in_a_run_folder_a_changed_file_is_put_aside(command, run):
    for name in ("plant.xlsx", "pareto.png"):
        (run / name).write_text("with my own sheet")
    assert command("export", run).status == 0
    assert (run / "plant-kept-1.xlsx").read_text() == "with my own sheet"
    (run / "plant.xlsx").unlink()
    assert command("run", run / "study.toml").status == 0
    assert (run / "pareto-kept-1.png").read_text() == "with my own sheet"


def test_a_private_file_stays_private(tmp_path):
    write_output(path := tmp_path / "t.csv", "first")
    path.chmod(0o600)
    write_output(path, "second")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("second", 0o600)


def hold(monkeypatch, name, times):
    """As Windows does while another program reads the file."""
    replace, refusals = Path.replace, iter(range(times))

    def refusing(source, target):
        if name in (source.name, target.name) and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "in use", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0, 0))


def test_a_front_that_is_held_open_leaves_its_folder_whole(command, run, monkeypatch):
    hold(monkeypatch, "front.csv", 100)
    before, ended = contents(run), command("run", write_study("study.toml", QUICK), "--out", run)
    assert "front.csv: is open in another program" in ended.err
    assert contents(run) == before


def test_a_brief_reader_is_waited_for(tmp_path, monkeypatch):
    hold(monkeypatch, "t.csv", 2)
    write_output(tmp_path / "t.csv", "written")
    assert (tmp_path / "t.csv").read_text() == "written"


def test_a_full_disk_and_a_folder_are_named(command, run, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("t.xlsx").mkdir()
    assert "t.xlsx: is a folder" in command("export", run, "--out", "t.xlsx").err
    monkeypatch.setattr(os, "fsync", full)
    assert "Error: t.csv: No space left" in command("appraise", run, "--out", "t.csv").err
    assert not list(Path().glob(".*.partial"))


def test_the_next_write_clears_what_a_killed_one_left(tmp_path):
    killed = (
        "import os, pathlib; from moorc.files.atomic import atomic_file\n"
        "with atomic_file(pathlib.Path('t.csv')): os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-c", killed], cwd=tmp_path)
    assert len(list(tmp_path.glob(".*.partial"))) == 1
    with atomic.atomic_file(tmp_path / "living.csv"):
        write_output(tmp_path / "t.csv", "whole")
    assert (tmp_path / "living.csv").exists()
    assert not list(tmp_path.glob(".*.partial"))


def test_an_edited_copy_of_a_years_file_is_kept(tmp_path):
    (log := tmp_path / "log.csv").write_text("as it was run")
    keep_series(tmp_path / "run", {"log.csv": log})
    (copy,) = (tmp_path / "run/series").iterdir()
    copy.write_text("edited")
    keep_series(tmp_path / "run", {"log.csv": log})
    assert {each.read_text() for each in copy.parent.iterdir()} == {"as it was run", "edited"}
