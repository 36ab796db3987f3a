"""Whatever happens to a campaign, it ends with the same front.csv and computes no case twice."""

import errno
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import moorc
from moorc.campaign.cluster import dispatch, tasks
from moorc.campaign.run_folder.folder import RunFolder
from tests.commands import write_study
from tests.designs import study

SWEEP = {
    "fluids": ["R245fa", "Isobutane"],
    "optimise": {"population": 30, "generations": 60},
    "sweep": {"source.temperature": ["150 degC", "170 degC"], "optimise.seed": [1, 2, 3, 4]},
}
CASES = 16


@pytest.fixture(scope="module")
def expected(client, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    moorc.run(study(SWEEP), client, out=folder)
    return (folder / "front.csv").read_bytes()


def stored(folder="run"):
    """Each case's file, with the mark of when it was written."""
    return {
        path: (path.stat().st_ino, path.stat().st_mtime_ns)
        for path in Path(folder).glob("cases/*.jsonl")
    }


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Start `moorc run` as a process, and wait until it has stored some cases."""
    monkeypatch.chdir(tmp_path)
    started = []

    def start(*arguments, wait_for=0):
        command = [
            sys.executable,
            "-m",
            "moorc",
            "run",
            write_study("study.toml", SWEEP),
            "--out",
            "run",
            *arguments,
        ]
        process = psutil.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            # A background job would pass on that it ignores Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        deadline = time.monotonic() + 120
        while len(stored()) < wait_for:
            assert process.poll() is None, process.communicate()
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return process

    yield start
    for process in started:
        if process.poll() is None:
            process.kill()
        process.communicate(timeout=60)


def resume(client, expected, intact):
    moorc.run(moorc.load("study.toml"), client, out="run")
    assert Path("run/front.csv").read_bytes() == expected
    assert intact.items() <= stored().items()


@pytest.mark.parametrize("where", [pytest.param("1", marks=pytest.mark.long), "2", "scheduler"])
def test_the_same_bytes_wherever_it_runs(start, client, expected, where, monkeypatch, tmp_path):
    for name, part in (("CA_FILE", "ca_file"), ("CLIENT__CERT", "cert"), ("CLIENT__KEY", "key")):
        (tmp_path / part).write_text(client.security.get_tls_config_for_role("client")[part])
        monkeypatch.setenv(f"DASK_DISTRIBUTED__COMM__TLS__{name}", str(tmp_path / part))
    process = start(
        *(
            ("--scheduler", client.scheduler.address)
            if where == "scheduler"
            else ("--workers", where)
        )
    )
    out, err = process.communicate(timeout=200)
    assert process.returncode == 0, err
    assert Path("run/front.csv").read_bytes() == expected
    assert "Seeds are merged" in out
    assert f"[{CASES}/{CASES}]" in err


@pytest.mark.long
def test_a_killed_worker(start, expected):
    process = start("--workers", "2", wait_for=2)
    intact = stored()
    worker = max(process.children(recursive=True), key=lambda child: child.memory_info().rss)
    worker.kill()
    _, err = process.communicate(timeout=200)
    assert process.returncode == 0, err
    assert Path("run/front.csv").read_bytes() == expected
    assert intact.items() <= stored().items()
    assert len(re.findall(": done", err)) == CASES


def test_a_killed_client_leaves_no_lock_and_no_workers(start, client, expected):
    process = start("--workers", "1", wait_for=2)
    with pytest.raises(moorc.MoorcError, match="another run is using it"):
        moorc.run(moorc.load("study.toml"), client, out="run")
    children = process.children(recursive=True)
    process.kill()
    process.communicate(timeout=60)  # returns once the workers have closed its pipes too
    assert all(
        not child.is_running() or child.status() == "zombie"
        for child in psutil.wait_procs(children, 1)[1]
    )
    partial = moorc.open_run("run")
    assert set(partial.cases["status"]) == {"done", "pending"}
    assert moorc.evaluate(partial, design=partial.front["design"][0])["feasible"]
    resume(client, expected, stored())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_it_cleanly(start, client, expected, command, number):
    process = start("--workers", "1", wait_for=2)
    if number == signal.SIGINT:
        os.killpg(process.pid, number)  # as a terminal does, to the workers too
    else:
        process.send_signal(number)
    _, err = process.communicate(timeout=60)
    assert process.returncode == 1
    assert "run the same command to resume" in err
    assert "Traceback" not in err
    assert "stopped" in command("status", "run").out
    resume(client, expected, stored())


def test_a_truncated_case_and_a_full_disk(start, client, expected, monkeypatch):
    write_study("study.toml", SWEEP)
    real = os.fsync

    def fsync(descriptor):
        if len(stored()) >= 5:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        real(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(moorc.MoorcError, match=r"No space left.*same command"):
            moorc.run(moorc.load("study.toml"), client, out="run")
    intact = stored()
    assert len(intact) == len(list(Path("run/cases").iterdir())) == 5
    damaged, _ = intact.popitem()
    damaged.write_bytes(damaged.read_bytes()[:-300])
    resume(client, expected, intact)


def test_after_an_edit_only_new_cases_run(start, client):
    moorc.run(study(SWEEP), client, out="run")
    before = stored()
    edited = study(SWEEP).changed(
        {"sweep.source.temperature": ["160 degC", "170 degC"], "scenario.discount_rate": 0.1}
    )
    results = moorc.run(edited, client, out="run")
    assert before.items() <= stored().items()
    assert len(stored()) == CASES * 3 // 2
    assert set(results.front["source_temperature_C"]) == {160, 170}
    assert set(moorc.open_run("run/earlier/1").front["source_temperature_C"]) == {150, 170}
    assert {path.suffix for path in Path("run").rglob("[!.]*.*")} == {
        ".jsonl",
        ".json",
        ".toml",
        ".csv",
        ".png",
    }


def test_a_long_case_goes_on_from_its_checkpoint(start, monkeypatch):
    one = study({"optimise": {"population": 20, "generations": 12}, "evaporator.passes": [1, 3]})
    whole, legs = moorc.run(one).front, []

    def leg(*arguments, **keywords):
        if len(legs) == 5 and not legs.append("stopped"):
            raise KeyboardInterrupt
        legs.append(json.loads(answer := tasks.run_order(*arguments, **keywords)))
        return answer

    monkeypatch.setenv("MOORC_CHECKPOINT_SECONDS", "0")
    monkeypatch.setattr(dispatch, "run_order", leg)
    with pytest.raises(KeyboardInterrupt):
        moorc.run(one, out="run")
    assert list(moorc.open_run("run").cases["status"]) == ["unfinished"]
    assert moorc.run(one, out="run").front.equals(whole)
    assert len(legs) == 12 + 1


def test_a_failure_keeps_the_checkpoint(start, monkeypatch):
    from moorc.optimise.search import Search

    one = study({"optimise": {"population": 20, "generations": 12}})
    monkeypatch.setenv("MOORC_CHECKPOINT_SECONDS", "0")
    with monkeypatch.context() as patch:
        patch.setattr(Search, "designs", lambda self: 1 / 0)
        with pytest.raises(moorc.MoorcError, match="ZeroDivisionError"):
            moorc.run(one, out="run")
    legs = []
    monkeypatch.setattr(
        dispatch,
        "run_order",
        lambda *given, **more: legs.append(1) or tasks.run_order(*given, **more),
    )
    assert moorc.run(one, out="run").front.equals(moorc.run(one).front)
    assert len(legs) == 1 + 12


def test_a_failed_case_is_recorded_and_tried_again(start, command, monkeypatch):
    from moorc.optimise.search import Search

    write_study("study.toml", {"optimise": {"population": 20, "generations": 5}})
    with monkeypatch.context() as patch:
        patch.setattr(Search, "designs", lambda self: 1 / 0)
        assert command("run", "study.toml", "--out", "run").status == 1
    assert "R245fa (failed): ZeroDivisionError" in command("status", "run").out
    assert command("run", "run/study.toml").status == 0
    assert RunFolder("run").manifest().cases[0].status == "done"
