import subprocess
from pathlib import Path

import pytest
import tomli_w

import moorc
from benchmarks.sites import portfolio
from tests.campaign.test_survival import SWEEP
from tests.commands import write_study

pytestmark = pytest.mark.slurm


QUEUE = {
    "type": "slurm",
    "scheduler_options": {"host": "127.0.0.1"},
    "worker_extra_args": ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"],
}


def test_a_campaign_that_outlasts_its_jobs(command):
    """A minute is the shortest walltime that SLURM has. These cases take two workers about two."""
    queue = QUEUE | {"cores": 2, "memory": "3 GB", "walltime": "1"}
    Path("queue.toml").write_text(tomli_w.dumps(queue))
    flows = [f"{10 + number / 40} kg/s" for number in range(360)]
    study = write_study("study.toml", {"sweep": {"source.flow": flows}})
    moorc.run(moorc.load(study), out="local")
    ended = command("run", study, "--cluster", "queue.toml", "--out", "run")
    assert ended.status == 0, ended.err
    assert "Another is submitted" in ended.err
    assert subprocess.check_output(["squeue", "--noheader", "--states=pending,running"]) == b""
    assert b"TIMEOUT" not in subprocess.check_output(["squeue", "--states=all", "--format=%T"])
    assert Path("run/front.csv").read_bytes() == Path("local/front.csv").read_bytes()


def test_workers_that_share_nothing(command, tmp_path):
    queue = QUEUE | {
        "jobs": 2,
        "cores": 1,
        "memory": "1.5 GB",
        "walltime": "00:10:00",
        # Workers share nothing with the client: they build their own tables and kernels.
        "job_script_prologue": [f"export MOORC_CACHE_DIR={tmp_path / 'workers'}"],
    }
    Path("queue.toml").write_text(tomli_w.dumps(queue))
    ended = command(
        "run", write_study("study.toml", SWEEP), "--cluster", "queue.toml", "--out", "run"
    )
    assert ended.status == 0, ended.err
    assert any(tmp_path.glob("workers/tables/R245fa*"))
    assert subprocess.check_output(["squeue", "--noheader", "--states=pending,running"]) == b""
    moorc.run(moorc.load("study.toml"), out="local")
    assert Path("run/front.csv").read_bytes() == Path("local/front.csv").read_bytes()


def test_a_portfolio_has_the_same_bytes_as_locally(command, tmp_path):
    Path("queue.toml").write_text(
        tomli_w.dumps(QUEUE | {"cores": 2, "memory": "3 GB", "walltime": "10"})
    )
    study = portfolio(tmp_path, 12)
    ended = command("run", study, "--cluster", "queue.toml", "--out", "run")
    assert ended.status == 0, ended.err
    moorc.run(moorc.load(study), out="local")
    for run in ("run", "local"):
        assert command("sites", run, "--out", f"{run}/ranking.csv").status == 0
    for name in ("front.csv", "ranking.csv"):
        assert Path("run", name).read_bytes() == Path("local", name).read_bytes()
