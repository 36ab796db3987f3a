import json
import math

import numba
import numpy as np
import pytest

from moorc.kernels.jit import chooser, kernel
from moorc.kernels.records import Floats, Record, array
from moorc.kernels.vectors import exp, held, log, log10, power, powers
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


@pytest.mark.parametrize(
    "keys",
    [
        {
            "fluids": [{"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.7}],
            "evaporator.segments": 4,
        },
        {
            "sink.fluid": "Air",
            "condenser.mass_flux": "150 kg/m^2/s",
            "condenser.face_velocity": "3 m/s",
            "condenser.passes": 4,
        },
    ],
    ids=["a mixture", "tubes with bends"],
)
def test_the_compiled_kernels_agree_with_plain_python(tmp_path, keys):
    study, compiled = write_study(tmp_path / "study.toml", FIXED, keys), evaluate(keys)
    ended = run_python("-m", "moorc", "evaluate", study, "--json", cwd=ROOT, NUMBA_DISABLE_JIT=1)
    for name in ("net_power_kW", "evaporator_area_m2", "condenser_pressure_drop_kPa", "investment"):
        assert json.loads(ended.out)[name] == pytest.approx(compiled[name], rel=1e-7)


def test_a_product_of_powers():
    product = numba.njit(lambda first, second: powers((first, 0.3), (second, -1.2), (7.0, 2.0)))
    assert product(250.0, 1e-4) == pytest.approx(250**0.3 * 1e-4**-1.2 * 49, rel=1e-12)


class Inner(Record):
    scale: float
    values: Floats = array(8)


class Outer(Record):
    inner: Inner


def test_a_kernel_that_holds_a_record_keeps_its_stores():
    @numba.njit
    def scaled(outers):
        inner = outers[0].inner
        copy = held(inner)
        inner.scale = 100.0
        for lane in range(8):
            inner.values[lane] += copy.scale * lane

    outers = Outer.zeros()
    outers["inner"]["scale"] = 2.0
    scaled(outers)
    assert outers["inner"]["values"][0].tolist() == [2.0 * lane for lane in range(8)]


@kernel
def itself(value):
    return value


@kernel
def square(value):
    return value**2


@kernel
def cube(value):
    return value**3


def test_a_chooser_calls_the_same_function_in_a_kernel_as_in_python():
    choose = chooser([itself, square, cube])
    compiled = numba.njit(lambda index, value: choose(index, value))
    assert [compiled(index, 2.0) for index in range(3)] == [2.0, 4.0, 8.0]
    assert [choose(index, 2.0) for index in range(3)] == [2.0, 4.0, 8.0]
