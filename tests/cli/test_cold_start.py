import os
import shutil

from moorc import cache
from moorc.jit import kernel_folder
from tests.commands import run_python, write_study
from tests.designs import FIXED, QUICK, evaluate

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


def test_a_damaged_kernel_is_compiled_again(tmp_path):
    evaluate()
    copy = tmp_path / "cache" / kernel_folder().relative_to(cache.directory())
    shutil.copytree(kernel_folder(), copy)
    for path in copy.glob("price_items-*/*/*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    study = write_study(tmp_path / "study.toml", FIXED)
    ended = run_python("-m", "moorc", "evaluate", study, MOORC_CACHE_DIR=tmp_path / "cache")
    assert ended.status == 0
    assert "damaged" in ended.err
