import os
import subprocess
import sys

import pytest

from tests.commands import ROOT

pytestmark = pytest.mark.install


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed_outside_the_checkout(way, tmp_path):
    def call(*arguments):
        environment = os.environ | {"MOORC_CACHE_DIR": str(tmp_path / "cache")}
        options = {"cwd": tmp_path, "env": environment, "stdout": subprocess.PIPE, "text": True}
        return subprocess.run(arguments, check=True, **options).stdout

    call(sys.executable, "-m", "venv", "environment")
    requirement = f"git+{ROOT.as_uri()}"  # the last commit
    if way == "wheel":
        call(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    call("environment/bin/pip", "install", "--quiet", requirement)
    call("environment/bin/moorc", "new")
    assert "Highest NPV" in call("environment/bin/moorc", "run", "waste-heat.toml")
