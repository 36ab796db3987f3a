import os
from pathlib import Path

import hypothesis
import pytest

# Kept between test runs, and apart from the user's own cache.
os.environ["MOORC_CACHE_DIR"] = str(Path(__file__).parents[1] / ".pytest_cache" / "moorc")

hypothesis.settings.register_profile("quick", max_examples=60, derandomize=True, deadline=None)
hypothesis.settings.load_profile("quick")


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Run `moorc ...` in this process, in an empty folder."""
    from tests.commands import run_here

    monkeypatch.chdir(tmp_path)
    return lambda *arguments: run_here(arguments, capsys, monkeypatch)


@pytest.fixture(scope="session")
def client():
    from moorc.campaign.cluster.connection import local_client

    with local_client(2) as started:
        yield started
