"""What a campaign of days meets: late workers, homes without locks, failures, and many designs."""

import errno
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import moorc
from moorc.campaign import overview
from moorc.campaign.cluster import tasks
from moorc.campaign.cluster.dispatch import Job, run_on
from moorc.campaign.cluster.worker_watch import Cluster
from moorc.campaign.messages import Answer
from moorc.campaign.run_folder import reading
from moorc.campaign.run_folder.folder import RunFolder
from moorc.files import locks
from moorc.files.run_folder import is_in_use
from moorc.fluids.properties.interface import PropertyError
from moorc.fluids.tables import store
from moorc.spreadsheets import writing
from tests.commands import run_python, write_study
from tests.designs import QUICK, study

LAYOUTS = {
    "fluids": ["R245fa", "Isobutane"],
    "sweep": {"cycle.layout": ["subcritical", "dual_pressure"], "evaporator.passes": [1, [1, 2]]},
}


def test_workers_that_join_late_all_get_cases(monkeypatch, caplog):
    everyone = threading.Barrier(26, timeout=60)

    def run_order(*_):
        everyone.wait()
        return Answer(status="done").model_dump_json()

    monkeypatch.setattr(tasks, "run_order", run_order)
    jobs = [Job(str(number), study().internal.cases[0]) for number in range(26)]
    options = {
        "host": "127.0.0.1",
        "protocol": "tcp",
        "dashboard_address": "127.0.0.1:0",
        "processes": False,
    }
    with (
        LocalCluster(n_workers=0, threads_per_worker=8, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        threading.Timer(1, cluster.scale, [4]).start()
        statuses = [reply.answer.status for reply in run_on(Cluster(client), [jobs])]
    assert statuses == ["done"] * 26
    assert "Waiting for workers" in caplog.text


@pytest.mark.parametrize(
    "error", [OSError(37, "No locks available"), PropertyError("has no table")]
)
def test_a_failure_is_not_called_infeasible(command, monkeypatch, error):
    def table(request):
        raise error

    monkeypatch.setattr(store, "table", table)
    for arguments in (["run", write_study("study.toml", QUICK), "--out", "run"], ["report", "run"]):
        ended = command(*arguments)
        assert (ended.status, "feasible" in ended.err) == (1, False)
    assert "R245fa (failed)" in command("status", "run").out


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS])
def test_a_folder_without_locks_still_keeps_a_second_run_out(tmp_path, monkeypatch, number):
    def flock(*_):
        raise OSError(number, "No locks available")

    monkeypatch.setattr("fcntl.flock", flock)
    folder, lease = RunFolder(tmp_path / "run"), tmp_path / "run/.lock.lease"
    with folder.claimed():
        assert is_in_use(folder.path)
    assert not is_in_use(folder.path)

    dead = subprocess.Popen([sys.executable, "-c", ""])
    dead.wait()
    lease.write_text(json.dumps({"host": socket.gethostname(), "process": dead.pid}))
    assert not is_in_use(folder.path)
    lease.write_text(json.dumps({"host": "another node", "process": dead.pid}))
    assert is_in_use(folder.path)
    os.utime(lease, (0, time.time() - locks.LEASE_SECONDS - 1))
    assert not is_in_use(folder.path)


def test_sigterm_leaves_no_partial_file(command, monkeypatch):
    Path("designs.csv").write_text("net_power_kW,investment\n1000,5e6\n")
    monkeypatch.setattr(writing, "csv_rows", lambda _: signal.raise_signal(signal.SIGTERM))
    assert command("appraise", "designs.csv", "--out", "all.csv").status != 0
    assert [path.name for path in Path().iterdir()] == ["designs.csv"]


def test_the_streamed_front_is_the_one_in_memory(command, client):
    results = moorc.run(study(QUICK, LAYOUTS), client, out="run")
    pd.testing.assert_frame_equal(moorc.open_run("run").front, results.front, check_dtype=False)
    assert results.front.equals(moorc.run(study(QUICK, LAYOUTS), client).front)
    assert results.front["low_flow_kg_s"].isna().equals(results.front["layout"] == "subcritical")


def test_a_large_run_is_summed_up_from_few_designs(command, client, monkeypatch):
    moorc.run(study(QUICK, LAYOUTS), client, out="run")
    whole = command("run", "run/study.toml")
    plotted = []
    monkeypatch.setattr(overview, "MOST_PLOTTED", 10)
    monkeypatch.setattr(
        "moorc.report.plots.fronts.fronts", lambda results, ax: plotted.append(results)
    )
    assert command("run", "run/study.toml") == whole
    assert len(plotted[0].front) < plotted[0].cases["designs"].sum()
    monkeypatch.setattr(reading, "read_front", None)
    assert f"{plotted[0].cases['designs'].sum()} designs" in command("status", "run").out


def test_a_script_needs_no_main_guard_and_no_posix_signals(tmp_path):
    write_study(tmp_path / "study.toml", QUICK, {"fluids": ["R245fa", "Isobutane"]})
    (tmp_path / "script.py").write_text(
        "import signal, moorc, distributed\n"
        "del signal.pthread_sigmask\n"
        "print(moorc.run(moorc.load('study.toml'), workers=2).cases['status'].tolist())\n"
    )
    assert run_python("script.py", cwd=tmp_path).out == "['done', 'done']\n"
