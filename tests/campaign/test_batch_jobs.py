"""Jobs that end are replaced, with a stand-in for SLURM that runs each job as a local process."""

import os
import re
import subprocess
import sys
from pathlib import Path

import dask
import pytest
import tomli_w

import moorc
from moorc.campaign.cluster import batch_jobs
from moorc.campaign.cluster.job_scripts import walltime_seconds, worker_lifetime
from moorc.campaign.cluster.queues import Queue
from tests.commands import write_study
from tests.designs import QUICK

QUEUE = {
    "type": "slurm",
    "cores": 2,
    "memory": "4 GB",
    "scheduler_options": {"host": "127.0.0.1"},
    "worker_extra_args": [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ],
}
# A job's number is that of its process group.
COMMANDS = {
    "sbatch": 'cp "$1" job.sh; setsid sh job.sh >/dev/null 2>&1 & echo $! | tee -a jobs',
    "scancel": 'kill -9 "-$1" 2>/dev/null; echo "$1" >> cancelled',
    "squeue": "for job in $(cat jobs); do pgrep -g $job -r R,S,D >&2 && echo $job RUNNING; done; true",
}


@pytest.fixture
def slurm(command, tmp_path, monkeypatch):
    for name, script in COMMANDS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    for name in ("_RESTART_SECONDS", "_SECONDS_BETWEEN_QUERIES", "_SECONDS_AFTER_A_SETBACK"):
        monkeypatch.setattr(batch_jobs, name, 0)

    def run(study, **keys):
        Path("queue.toml").write_text(tomli_w.dumps(QUEUE | keys))
        return command("run", study, "--cluster", "queue.toml", "--out", "run")

    return run


def test_a_job_of_two_workers_that_is_killed_is_replaced(slurm, monkeypatch):
    from moorc.campaign.run_folder.folder import RunFolder

    store = RunFolder.store

    def store_and_end_the_first_job(*arguments):
        store(*arguments)
        if not Path("cancelled").exists():
            subprocess.run(["scancel", Path("jobs").read_text().strip()], check=True)

    study = write_study("study.toml", QUICK, {"sweep": {"optimise.seed": list(range(24))}})
    with monkeypatch.context() as patch:
        patch.setattr(RunFolder, "store", store_and_end_the_first_job)
        ended = slurm(study)
    assert ended.status == 0, ended.err
    assert "Another is submitted" in ended.err
    assert ended.err.count("Waiting for workers to join") >= 2
    assert re.search("SLURM jobs: 1 (submitted|running)", ended.err)
    assert "--lifetime 1620s" in Path("job.sh").read_text()
    assert set(Path("cancelled").read_text().split()) == set(Path("jobs").read_text().split())
    moorc.run(moorc.load(study), out="local")
    assert Path("run/front.csv").read_bytes() == Path("local/front.csv").read_bytes()


def test_jobs_that_never_give_a_worker_end_the_run(slurm):
    ended = slurm(write_study("study.toml", QUICK), python=f"{sys.executable}-missing")
    assert (ended.status, "3 jobs in a row ended before a worker joined" in ended.err) == (1, True)


def test_jobs_that_end_before_any_answer_end_the_run(slurm, monkeypatch):
    monkeypatch.setattr(batch_jobs, "_MOST_FAILURES", 1)
    study = write_study("study.toml", {"optimise.generations": 20_000})
    ended = slurm(
        study, cores=1, worker_extra_args=[*QUEUE["worker_extra_args"], "--lifetime", "3s"]
    )
    assert (ended.status, "Give a longer walltime" in ended.err) == (1, True)


def test_a_job_that_is_being_submitted_when_the_run_stops_is_cancelled_or_named(slurm):
    Path("sbatch").write_text(
        f"#!/bin/sh\nsleep 0.5; kill -TERM {os.getpid()}; sleep 0.5; echo 77\n"
    )
    Path("scancel").write_text('#!/bin/sh\necho "$1" > cancelled; exit 1\n')
    ended = slurm(write_study("study.toml", QUICK), jobs=3, n_workers=2)
    assert Path("cancelled").read_text() == "77\n"
    assert "would not cancel them: 77\n" in ended.err


@pytest.mark.parametrize(
    ("system", "walltime", "seconds"),
    [
        ("SLURM", "90", 5400),
        ("SLURM", "90:30", 5430),
        ("SLURM", "01:30:00", 5400),
        ("SLURM", "2-12", 216_000),
        ("SLURM", "1-00:30", 88_200),
        ("SLURM", "UNLIMITED", None),
        ("SLURM", "0", None),
        ("PBS", "3600", 3600),
        ("LSF", "01:30", 5400),
        ("OAR", "2", 7200),
    ],
)
def test_walltimes(system, walltime, seconds):
    assert walltime_seconds(system, walltime) == seconds
    assert not seconds or seconds / 2 < worker_lifetime(seconds) <= seconds - 20


def test_a_sites_own_configuration_is_kept():
    site = {"scheduler-options": {"port": 8799, "interface": "ib0"}, "worker-extra-args": ["--a"]}
    keys = {"type": "slurm", "cores": 2, "memory": "4 GB", "walltime": "10"}
    with dask.config.set({f"jobqueue.slurm.{key}": value for key, value in site.items()}):
        options = Queue(**keys).options
        own = Queue(**keys, scheduler_options={"host": "127.0.0.1"}).options
    assert site["scheduler-options"].items() <= options["scheduler_options"].items()
    assert options["worker_extra_args"][-3:] == ["--a", "--lifetime", "540s"]
    assert own["scheduler_options"].keys() == {"dashboard", "dashboard_address", "host", "port"}


def test_a_lifetime_that_the_user_gives_is_kept():
    arguments = ["--lifetime", "5m"]
    assert (
        Queue(**QUEUE | {"worker_extra_args": arguments}).options["worker_extra_args"][-2:]
        == arguments
    )
