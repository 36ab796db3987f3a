import contextlib
import json
from pathlib import Path

import pytest

import moorc
from moorc.campaign import messages, running, tasks
from moorc.campaign.cluster import read_queue
from tests.commands import ROOT, write_study
from tests.designs import QUICK, study


def test_a_large_population_is_spread_over_the_workers(client, monkeypatch):
    large = study({"optimise": {"population": running.SPREAD_FROM, "generations": 3}})
    spread = moorc.run(large, client).front
    done = client.run_on_scheduler(
        lambda dask_scheduler: dask_scheduler.task_prefixes["score_chunk"].state_counts["memory"]
    )
    assert done >= 2 * 3
    monkeypatch.setattr(running, "SPREAD_FROM", 10**9)
    assert moorc.run(large).front.equals(spread)


@contextlib.contextmanager
def one_worker_of_another_version(client):
    def set_version(version):
        from moorc.campaign import messages

        messages.__version__ = version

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


def test_cluster_files(command):
    name, jobs, options = read_queue(ROOT / "problems/clusters/slurm.toml")
    assert (name, jobs, options["processes"]) == ("SLURMCluster", 4, 16)
    Path("queue.toml").write_text('type = "slrum"')
    ended = command("run", write_study("study.toml"), "--cluster", "queue.toml")
    assert (ended.status, Path("runs").exists()) == (2, False)
    assert 'Did you mean "slurm"' in ended.err


def test_a_folder_from_a_newer_release_is_left_alone(command):
    Path("run").mkdir()
    Path("run/manifest.json").write_text(json.dumps({"format_version": 99}))
    for arguments in (["status", "run"], ["run", write_study("study.toml", QUICK), "--out", "run"]):
        assert "newer moorc" in command(*arguments).err
    assert "99" in Path("run/manifest.json").read_text()
