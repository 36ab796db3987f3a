import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path

import CoolProp
import pytest

import moorc
from moorc.campaign import messages, versions
from moorc.campaign.cluster import dispatch, tasks
from tests.commands import write_study
from tests.designs import QUICK, study

ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def test_a_large_population_is_spread_over_the_workers(client, monkeypatch):
    large = study({"optimise": {"population": dispatch.SPREAD_FROM, "generations": 3}})
    spread = moorc.run(large, client).front
    done = client.run_on_scheduler(
        lambda dask_scheduler: dask_scheduler.task_prefixes["score_chunk"].state_counts["memory"]
    )
    assert done >= 2 * 3
    monkeypatch.setattr(dispatch, "SPREAD_FROM", 10**9)
    assert moorc.run(large).front.equals(spread)


@contextlib.contextmanager
def one_worker_of_another_version(client):
    def set_version(version):
        from moorc.campaign import versions

        versions.__version__ = version

    worker = list(client.nthreads())[:1]
    client.run(set_version, "0.0.1", workers=worker)
    yield
    client.run(set_version, moorc.__version__, workers=worker)


def test_a_worker_of_another_version_is_refused(client):
    with (
        one_worker_of_another_version(client),
        pytest.raises(moorc.MoorcError, match=r"has moorc 0\.0\.1"),
    ):
        moorc.run(study(QUICK, {"fluids": ["R245fa", "R134a"]}), client)
    with pytest.raises(moorc.MoorcError, match="Install the same moorc"):  # one that joins later
        tasks.run_order(messages.Order(code="0.0.1", settings={}).model_dump_json(), None, 1, 1)


def test_seeds_merge_into_one_front(client):
    results = moorc.run(study(QUICK, {"sweep.optimise.seed": [1, 2, 3]}), client)
    front = results.front.sort_values("exergy_efficiency")
    assert front["sic_per_kW"].is_monotonic_increasing
    assert front["optimise_seed"].nunique() > 1
    assert results.cases["hypervolume"].between(0.3, 1, inclusive="neither").all()


def test_a_dry_run_lists_the_cases_and_writes_nothing(command):
    ended = command(
        "run",
        write_study("study.toml", {"sweep": {"sink.temperature": ["10 C", "20 C"]}}),
        "--dry-run",
    )
    assert all(
        words in ended.out
        for words in ("R245fa-p2", "sink_temperature_C", "2 of 2 cases to run: roughly")
    )
    assert not Path("runs").exists()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {
                "sweep": {
                    "optimise.seed": list(range(900)),
                    "optimise.population": list(range(10, 900)),
                }
            },
            "limit is 50,000",
        ),
        ({"optimise.population": 10**6}, "at most 100000"),
        (
            {"optimise.population": 10**5, "sweep": {"optimise.seed": list(range(101))}},
            "limit is 10,000,000",
        ),
        ({"name": "x" * 2 * 10**7}, "has 20 MB, and the limit is 10"),
    ],
)
def test_limits(command, changes, words):
    ended = command("run", write_study("study.toml", changes))
    assert ended.status == 2
    assert words in ended.err


def test_seeds_are_merged_only_with_their_like():
    override = {"when": {"optimise.seed": 3}, "optimise.objectives": ["net_power", "sic"]}
    results = moorc.run(study(QUICK, {"sweep.optimise.seed": [1, 2, 3], "override": [override]}))
    assert list(results.cases["hypervolume"].isna()) == [False, False, True]


def test_another_coolprop_is_another_version():
    assert f"CoolProp {CoolProp.__version__}" in versions.code_version()


@pytest.fixture
def scheduler():
    """One of its own, without workers, that a test may kill."""
    started = []

    def start(*arguments, **environment):
        command = [sys.executable, "-m", *arguments]
        options = {"stderr": subprocess.PIPE, "text": True, "env": os.environ | environment}
        started.append(subprocess.Popen(command, **options))
        return started[-1]

    process = start("distributed.cli.dask_scheduler", *ON_LOOPBACK, "--port", "0")
    address = re.search(r"tcp://\S+", line_with(process, "Scheduler at"))[0]
    run = start("moorc", "run", write_study("study.toml", QUICK), "--scheduler", address)
    line_with(run, "Waiting for workers")
    yield process, address, run, start
    for each in started:
        each.kill()
        each.communicate()


def line_with(process, words):
    return next(line for line in process.stderr if words in line)


def test_a_late_worker_without_moorc_is_refused(command, scheduler):
    _, address, run, start = scheduler
    Path("broken/moorc").mkdir(parents=True)
    Path("broken/moorc/__init__.py").write_text("raise ImportError")
    start("distributed.cli.dask_worker", address, *ON_LOOPBACK, "--no-nanny", PYTHONPATH="broken")
    assert "A worker cannot import moorc" in run.communicate(timeout=60)[1]
    assert run.returncode == 1


def test_a_lost_scheduler_is_told_in_one_line(command, scheduler):
    process, _, run, _ = scheduler
    process.kill()
    said = run.communicate(timeout=120)[1]
    assert len(said.splitlines()) == 1, said
    assert "The scheduler was lost" in said
