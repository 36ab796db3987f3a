import matplotlib
import pytest
from matplotlib import pyplot

import moorc
from tests.designs import study

NAME = "<script>alert(1)</script> $5 & \\frac{ $6"


@pytest.fixture(autouse=True)
def _no_windows():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


@pytest.fixture(scope="session")
def results(client, tmp_path_factory):
    """Three fluids, one of them a mixture, in three layouts, with a recuperator."""
    mixture = {"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.7}
    keys = {
        "name": NAME,
        "fluids": ["R245fa", "Isobutane", mixture],
        "recuperator.effectiveness": 0.5,
        "optimise": {"population": 24, "generations": 15},
        "scenario": {"name": "$ a $ <b>kWh</b>", "electricity_price_per_MWh": 150},
        "sweep.cycle.layout": ["subcritical", "transcritical", "dual_pressure"],
    }
    return moorc.run(
        study(keys), client, out=tmp_path_factory.mktemp("run") / "run", progress=False
    )


@pytest.fixture(scope="session")
def swept(client, tmp_path_factory):
    keys = {
        "fluids": ["R134a", "Isobutane", "n-Pentane"],
        "optimise": {"population": 24, "generations": 15},
        "sweep.source.temperature": ["110 degC", "190 degC"],
        "sweep.sink.temperature": ["10 degC", "25 degC"],
    }
    return moorc.run(
        study(keys), client, out=tmp_path_factory.mktemp("run") / "run", progress=False
    )
