import uuid

import pytest

import moorc
from tests.commands import write_study
from tests.designs import FIXED, QUICK
from tests.figures import no_windows  # noqa: F401

MINE = """\
import moorc

KILOGRAMS = 40


@moorc.result(better="lower", source="Smith 2020")
def steel_t(design):
    return KILOGRAMS / 1000 * (design["evaporator_area_m2"] + design["condenser_area_m2"])


@moorc.cost_curve(currency="USD", year=2023, source="A vendor")
def my_turbine(design):
    return 9000 * design["turbine_power_kW"] ** 0.7 * design["volume_ratio"] ** 0.1


def reynolds(flow, channel):
    return channel.mass_flux * channel.diameter / flow.liquid_viscosity


@moorc.correlation("boiling", "plate", source="Author 2027", ranges={"mass_flux": (20, 60)})
def my_boiling(flow, channel):
    return 2.0 * reynolds(flow, channel) ** 0.6 * flow.liquid_conductivity / channel.diameter
"""
USING_ALL = {
    "plugins": ["mine.py"],
    "optimise.objectives": ["net_power", "steel_t"],
    "cost.turbine.curve": "my_turbine",
    "evaporator.boiling": "my_boiling",
}


def unseen(code):
    """The same code, as a text that nobody has run."""
    return f"{code}# {uuid.uuid4()}\n"


@pytest.fixture
def with_code(tmp_path):
    """Return the fixed design's study, with a plug-in and some keys."""

    def load(code, keys=None, base=FIXED):
        (tmp_path / "mine.py").write_text(code, "utf-8")
        return moorc.load(
            write_study(tmp_path / "s.toml", base, {"plugins": ["mine.py"]}, keys or {})
        )

    return load


@pytest.fixture(scope="session")
def own_run(tmp_path_factory, client):
    """A run on two workers, whose plug-in was deleted before they began."""
    folder = tmp_path_factory.mktemp("own")
    (folder / "mine.py").write_text(MINE, "utf-8")
    keys = {"fluids": ["R245fa", "Isobutane"], "limits.steel_t.max": "30000 kg"}
    study = moorc.load(write_study(folder / "s.toml", QUICK, USING_ALL, keys))
    (folder / "mine.py").unlink()
    return moorc.run(study, client, out=folder / "run", progress=False)
