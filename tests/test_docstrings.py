"""The docstrings of the public names: their arguments, and their examples."""

import doctest
import inspect
import re

import matplotlib
import pandas as pd
import pytest
from matplotlib import pyplot

import moorc
from tests.commands import write_study
from tests.designs import QUICK
from tests.year.sites import GREENSBORO

PUBLIC = {name: each for name in moorc.__all__ if callable(each := getattr(moorc, name))}
PUBLIC |= {f"plots.{name}": getattr(moorc.plots, name) for name in moorc.plots.__all__}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With the study.toml and the runs that the examples open."""
    path = tmp_path_factory.mktemp("examples")
    keys = {
        "fluids": ["R245fa", "Isobutane"],
        "sink.fluid": "Air",
        "year.weather": GREENSBORO,
        "sweep": {"source.temperature": ["150 degC", "170 degC"]},
        "optimise.objectives": ["exergy_efficiency", "sic"],
        "optimise.polish": False,
    }
    study = write_study(path / "study.toml", QUICK, keys)
    moorc.run(moorc.load(study), out=path / "run", progress=False)
    sheet = "site,source.flow (kg/s)\nDairy,15\nBrewery,32\n"
    (path / "sites.csv").write_text(sheet)
    sites = write_study(path / "portfolio.toml", QUICK, {"sites": "sites.csv"})
    moorc.run(moorc.load(sites), out=path / "portfolio", progress=False)
    return path


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs_as_it_is_shown(name, folder, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(folder)
    names, told = {"moorc": moorc, "pd": pd}, []
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    ended = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, out=told.append)
    pyplot.close("all")
    assert (ended.attempted > 0, "".join(told)) == (True, "")


def test_every_argument_is_described():
    for name, each in PUBLIC.items():
        if not name.endswith(("Error", "Scenario")):  # whose keys have a table in the manual
            arguments = inspect.getdoc(each).partition("Args:")[2].partition("\n\n")[0]
            described = re.findall(r"(?m)^    (\w+): ", arguments)
            assert (name, described) == (name, list(inspect.signature(each).parameters))
