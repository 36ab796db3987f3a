import os
from pathlib import Path

from moorc.files.atomic import write_atomically
from tests.commands import run_python, write_study
from tests.designs import QUICK

RUN = ("-m", "moorc", "run", "study.toml", "--workers", "2", "--out")


def test_the_second_run_compiles_nothing_and_needs_no_coolprop(tmp_path):
    write_study(tmp_path / "study.toml", QUICK, {"fluids": ["R245fa", "Isobutane"]})
    here = {"cwd": tmp_path, "MOORC_CACHE_DIR": tmp_path / "cache", "NUMBA_DEBUG_CACHE": 1}
    first = run_python(*RUN, "first", **here, PYTHONUNBUFFERED=1)
    assert "Building property tables" in first.err
    assert "Compiling" in first.err
    assert first.out.count("data saved") == 2  # two entry points, each by one of the workers

    (tmp_path / "barred").mkdir()
    (tmp_path / "barred" / "CoolProp.py").write_text("raise SystemExit('CoolProp was imported')")
    barred = os.pathsep.join([str(tmp_path / "barred"), os.environ.get("PYTHONPATH", "")])
    second = run_python(*RUN, "second", **here, PYTHONUNBUFFERED=1, PYTHONPATH=barred)
    assert second.status == 0
    assert "data loaded" in second.out
    assert "data saved" not in second.out
    assert "Compiling" not in second.err
    assert (tmp_path / "first/front.csv").read_bytes() == (
        tmp_path / "second/front.csv"
    ).read_bytes()

    # So that the other tests need not compile them again.
    kept = Path(os.environ["MOORC_CACHE_DIR"], "kernels")
    for path in (tmp_path / "cache" / "kernels").glob("*.nbc"):
        write_atomically(kept / path.name, path.read_bytes())
