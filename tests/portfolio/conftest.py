import pytest
import tomli_w

import moorc
from tests.figures import no_windows  # noqa: F401

SHEET = """\
site,source.temperature (°C),source.flow (kg/s),sink.temperature (°C),scenario.hours_per_year,\
scenario.electricity_price_per_MWh,region
Dairy,140,20,15,6000,250,north
Brewery,150,42,20,8000,180,south
007,145,18.5,12,4000,60,north
Cold,45,18,20,4000,60,north
=Kiln <b>,170,21,15,8000,,
Mill,172,60,18,7000,150,south
"""
STUDY = {
    "basis": "textbook",
    "sites": "sites.csv",
    "fluids": ["R245fa", "Isobutane"],
    "optimise": {"population": 16, "generations": 8},
    "limits": {"net_power": {"min": "60 kW"}},
    "scenario": {"discount_rate": "7 %", "electricity_price_per_MWh": 160, "subsidy": 20_000},
}


def write_portfolio(folder, sheet=SHEET, **keys):
    (folder / "sites.csv").write_text(sheet, "utf-8")
    (folder / "portfolio.toml").write_text(tomli_w.dumps(STUDY | keys), "utf-8")
    return folder / "portfolio.toml"


@pytest.fixture(scope="session")
def portfolio(tmp_path_factory):
    """A run whose own sheet has since been deleted."""
    folder = tmp_path_factory.mktemp("portfolio")
    moorc.run(moorc.load(write_portfolio(folder)), out=folder / "run", progress=False)
    (folder / "sites.csv").unlink()
    return moorc.open_run(folder / "run")
