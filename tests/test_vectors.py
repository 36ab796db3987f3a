import json
import math

import numba
import numpy as np
import pytest

from moorc.kernels.vectors import exp, log, log10, power
from tests.commands import ROOT, run_python, write_study
from tests.designs import FIXED, evaluate


@numba.njit
def in_a_kernel(value):
    return exp(value), log(value), log10(value), power(value, -0.37)


def test_a_kernels_functions_are_the_c_librarys():
    for value in np.geomspace(1e-12, 150, 2000):
        exact = math.exp(value), math.log(value), math.log10(value), value**-0.37
        assert in_a_kernel(value) == pytest.approx(exact, rel=2e-13)
    assert in_a_kernel(0.0)[1] == -math.inf
    assert np.isnan(in_a_kernel(-1.0)[1:]).all()
    assert np.isnan(in_a_kernel(math.nan)).all()


def test_the_compiled_kernels_agree_with_plain_python(tmp_path):
    keys = {
        "fluids": [{"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.7}],
        "evaporator.segments": 4,
    }
    study, compiled = write_study(tmp_path / "study.toml", FIXED, keys), evaluate(keys)
    ended = run_python("-m", "moorc", "evaluate", study, "--json", cwd=ROOT, NUMBA_DISABLE_JIT=1)
    for name in ("net_power_kW", "evaporator_area_m2", "condenser_pressure_drop_kPa", "investment"):
        assert json.loads(ended.out)[name] == pytest.approx(compiled[name], rel=1e-7)
