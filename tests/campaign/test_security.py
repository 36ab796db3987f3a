"""Only the holder of a cluster's certificate runs code on it, and no stray file is imported or loaded."""

import os
import sys
from pathlib import Path

import pytest
import tomli_w
from distributed import Client, Security

from moorc.campaign.cluster import queues
from moorc.kernels import cache
from tests.commands import run_python, write_study
from tests.designs import QUICK


def assert_strangers_are_turned_away(address):
    assert address.startswith("tls://127.0.0.1:")
    for place, security in ((address.replace("tls", "tcp"), None), (address, Security.temporary())):
        with pytest.raises(OSError, match=r"Timed out|TLS|certificate|closed"):
            Client(place, security=security, timeout=1, set_as_default=False)


def test_a_local_cluster(client):
    assert_strangers_are_turned_away(client.scheduler.address)
    assert client.submit(abs, -1).result() == 1


def test_a_batch_cluster(tmp_path, monkeypatch):
    keys = {
        "type": "slurm",
        "cores": 1,
        "memory": "1 GB",
        "scheduler_options": {"host": "127.0.0.1"},
    }
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(queues.BatchJobs, "start", lambda _: None)
    Path("queue.toml").write_text(tomli_w.dumps(keys))
    with queues.queue_cluster(Path("queue.toml")) as cluster:
        assert_strangers_are_turned_away(cluster.client.scheduler.address)


def test_workers_import_nothing_from_the_working_folder(tmp_path):
    write_study(tmp_path / "study.toml", QUICK, {"sweep": {"optimise.seed": [1, 2]}})
    for name in ("signal", "pymoo"):
        (tmp_path / f"{name}.py").write_text("open('imported', 'w').close()")
    script = Path(sys.executable).with_name("moorc")
    ended = run_python(script, "run", "study.toml", "--workers", 2, cwd=tmp_path)
    assert (ended.status, (tmp_path / "imported").exists()) == (0, False)


@pytest.mark.parametrize("opened", [".", "kernels", "kernels/one"])
def test_a_cache_that_others_could_have_written_is_not_loaded(tmp_path, monkeypatch, opened):
    (private := tmp_path / "temporary").mkdir(0o700)
    monkeypatch.setattr(cache, "_temporary_directory", lambda: private)
    monkeypatch.setenv("MOORC_CACHE_DIR", str(tmp_path / "cache"))
    umask = os.umask(0)
    try:
        cache.read_or_build("kernels/one", lambda: b"planted")
    finally:
        os.umask(umask)
    assert cache.read_or_build("kernels/one", lambda: b"built") == b"planted"
    (tmp_path / "cache" / opened).chmod(0o777)
    assert cache.read_or_build("kernels/one", lambda: b"built") == b"built"


def test_a_scheduler_that_wants_a_certificate_is_named(command, client):
    ended = command(
        "run", write_study("study.toml", QUICK), "--scheduler", client.scheduler.address
    )
    assert (ended.status, "needs a certificate" in ended.err) == (1, True)
