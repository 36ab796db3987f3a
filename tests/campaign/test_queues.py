from pathlib import Path

import pytest
import tomli_w

from moorc.campaign.cluster.queues import read_queue
from tests.commands import ROOT, run_python, write_study
from tests.designs import QUICK

QUEUE = {
    "type": "slurm",
    "cores": 1,
    "memory": "1 GB",
    "scheduler_options": {"host": "127.0.0.1"},
}


def test_the_example():
    queue = read_queue(ROOT / "problems/clusters/slurm.toml")
    assert (queue.type, queue.jobs, queue.options["processes"]) == ("SLURM", 4, 16)
    assert queue.options["walltime"] == "01:00:00"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"type": "slrum"}, 'Did you mean "slurm"'),
        ({"cores": 0}, "cores = 0 must be at least 1"),
        ({"cores": "8"}, 'cores = "8" must be a whole number'),
        ({"cores": None}, "cores is missing. moorc new slurm"),
        ({"memory": "plenty"}, "is no amount of memory"),
        ({"scheduler_options": "x"}, "must be a table"),
        ({"wall_time": "1:00"}, "wall_time"),
    ],
)
def test_a_faulty_file_is_refused(command, changes, words):
    keys = {key: value for key, value in (QUEUE | changes).items() if value is not None}
    Path("queue.toml").write_text(tomli_w.dumps(keys))
    ended = command("run", write_study("study.toml"), "--cluster", "queue.toml")
    assert ended.status == 2
    assert "queue.toml: " in ended.err
    assert words in ended.err
    assert not Path("runs/study/manifest.json").exists()


@pytest.mark.parametrize(
    ("script", "words"),
    [("echo invalid account >&2; exit 1", "invalid account"), (None, "sbatch")],
    ids=["refusing", "missing"],
)
def test_a_batch_system_that_takes_no_job(tmp_path, script, words):
    if script:
        (tmp_path / "sbatch").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "sbatch").chmod(0o755)
    (tmp_path / "queue.toml").write_text(tomli_w.dumps(QUEUE | {"jobs": 3}))
    study = write_study(tmp_path / "study.toml", QUICK)
    ended = run_python(
        "-m", "moorc", "run", study, "--cluster", "queue.toml", cwd=tmp_path, PATH=tmp_path
    )
    warning, error = ended.err.splitlines()
    assert (ended.status, words in warning, "no job was taken" in error) == (1, True, True)
