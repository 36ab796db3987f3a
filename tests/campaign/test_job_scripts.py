"""Each batch system gets a script as its manual wants it, in which every value stays text."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import tomli_w

from moorc.campaign.cluster import queues
from moorc.errors import InputError

QUEUE = {
    "cores": 4,
    "memory": "8 GiB",
    "walltime": "26:30:00",
    "scheduler_options": {"host": "127.0.0.1"},
}


@pytest.fixture
def script_of(tmp_path, monkeypatch):
    (folder := tmp_path / "R&D's work").mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setattr(queues.BatchJobs, "start", lambda _: None)
    with contextlib.ExitStack() as stack:

        def script(**keys):
            Path("queue.toml").write_text(tomli_w.dumps(QUEUE | keys))
            started = stack.enter_context(queues.queue_cluster(Path("queue.toml")))
            return started.client.cluster.job_script()

        yield script


@pytest.mark.parametrize(
    ("keys", "lines"),
    [
        (
            {"type": "slurm", "log_directory": "My Logs"},
            ["#SBATCH -t 26:30:00", "#SBATCH --mem=8G", '#SBATCH -o "My Logs/dask-worker-%J.out"'],
        ),
        (
            {"type": "pbs", "walltime": "1-02:30"},
            ["#PBS -l select=1:ncpus=4:mem=8192MB", "#PBS -l walltime=26:30:00"],
        ),
        ({"type": "moab"}, ["#PBS -l nodes=1:ppn=4,mem=8192mb"]),
        ({"type": "lsf"}, ["#BSUB -W 26:30", "#BSUB -n 4"]),
        (
            {"type": "sge", "parallel_environment": "smp"},
            ["#$ -pe smp 4", "#$ -l mem_free=2048M", "#$ -l h_rt=26:30:00", "#$ -S /bin/bash"],
        ),
        (
            {"type": "oar", "log_directory": "logs"},
            ["#OAR -l /nodes=1/core=4,walltime=26:30:00", '#OAR -O "logs/dask-worker-%jobid%.out"'],
        ),
        ({"type": "htcondor", "disk": "1 GB"}, ["allowed_execute_duration = 95400"]),
    ],
    ids=lambda each: each["type"] if isinstance(each, dict) else "",
)
def test_directives(script_of, keys, lines):
    script = script_of(**keys)
    assert set(lines) <= set(script.splitlines())
    assert "--tls-key" in script


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"type": "sge"}, "parallel_environment is missing"),
        ({"type": "htcondor"}, "disk is missing"),
        ({"type": "htcondor", "disk": "1 GB", "local_directory": "$(Item)"}, "macro"),
        ({"type": "htcondor", "disk": "1 GB", "job_extra_directives": ["+A = 1"]}, "a table"),
        ({"type": "pbs", "log_directory": "My Logs"}, "log_directory"),
        ({"type": "lsf", "walltime": "an hour"}, "no length of time"),
        ({"type": "slurm", "interface": "ib0;id"}, "one word"),
        ({"type": "slurm", "protocol": "tcp://"}, "run code as you"),
        ({"type": "slurm", "jobs": 10**6}, "at most 10"),
    ],
)
def test_what_no_script_could_say_is_refused(script_of, keys, words):
    with pytest.raises(InputError, match=words):
        script_of(**keys)


def test_the_worker_gets_each_value_as_it_was_written(script_of):
    python, text = Path("my env/py thon").absolute(), "R&D; `touch a` $(touch b) 'x' \"y\" *"
    python.parent.mkdir()
    python.write_text(f"#!{sys.executable}\nimport json, sys; print(json.dumps(sys.argv[1:]))")
    python.chmod(0o755)
    script = script_of(
        type="slurm",
        python=str(python),
        local_directory=f"$SCRATCH/{text}",
        worker_extra_args=[text],
    )
    environment = os.environ | {"SCRATCH": "/a b"}
    arguments = json.loads(subprocess.check_output(["bash", "-c", script], env=environment))
    assert arguments[0] == "-P"
    assert {text, f"/a b/{text}"} <= set(arguments)
    key = Path(arguments[arguments.index("--tls-key") + 1])
    assert (key.stat().st_mode & 0o777, key.parent.stat().st_mode & 0o777) == (0o600, 0o700)


def test_bsubs_reason_for_a_refusal_is_told(tmp_path, monkeypatch, caplog):
    (tmp_path / "bsub").write_text("#!/bin/sh\necho 'nope: No such queue.' >&2; exit 255\n")
    (tmp_path / "bsub").chmod(0o755)
    (tmp_path / "queue.toml").write_text(tomli_w.dumps(QUEUE | {"type": "lsf"}))
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.chdir(tmp_path)
    with (
        pytest.raises(Exception, match="no job was taken"),
        queues.queue_cluster(Path("queue.toml")),
    ):
        pass
    assert "No such queue" in caplog.text
    assert not list(tmp_path.glob(".moorc-keys-*"))


def test_a_log_directory_may_begin_at_home(script_of, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert f'-o "{tmp_path}/logs/' in script_of(type="slurm", log_directory="~/logs")
    assert not Path("~").exists()
