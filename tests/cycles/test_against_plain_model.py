import numpy as np
import pandas as pd
import pytest

import moorc
from tests.commands import ROOT
from tests.designs import keys_of, random_plant, study
from tests.plain.plant import solve


def tolerance(name):
    if name == "auxiliary_power_kW":  # it is a pressure drop
        return 0.02
    return 0.001 if name.endswith(("_kW", "_kg_s")) else 0.02


@pytest.mark.parametrize("fluid", ["R245fa", "Isobutane", "R134a", "n-Hexane", "Ammonia"])
def test_random_designs(fluid):
    random, compared = np.random.default_rng(7), 0
    while compared < 6:
        plant = random_plant(random, fluid)
        sheet = moorc.evaluate(study(keys_of(plant)))
        if sheet["feasible"]:
            compared += 1
            for name, value in solve(plant, segments=300, tolerance=1e-4).items():
                assert sheet[name] == pytest.approx(value, rel=tolerance(name)), (name, plant)
        else:  # a vapour at low pressure can lose more than the model allows
            assert (fluid, list(sheet["violations"])) == ("n-Hexane", ["pressure_drop"])


AMEEN = pd.read_csv(ROOT / "tests" / "data" / "ameen.csv")


@pytest.mark.parametrize("row", list(AMEEN.itertuples()), ids=AMEEN["fluid"])
def test_ameens_efficiencies(row):
    keys = {
        "fluids": [row.fluid],
        "source": {"temperature": "150 degC", "flow": "7 kg/s"},
        "sink": {"temperature": "15 degC", "pressure_loss": "0 kPa"},
        "cycle": {
            "evaporation_pressure": f"{row.evaporation_pressure_kPa} kPa",
            "condensation_temperature": "30 degC",
            "superheat": f"{row.superheat_K} K",
            "subcooling": "0 K",
            "turbine_efficiency": 0.75,
            "pump_efficiency": 0.65,
            "generator_efficiency": 1,
        },
    }
    for name, pinch in (
        ("evaporator", row.evaporator_pinch_K),
        ("condenser", row.condenser_pinch_K),
    ):
        keys[name] = {"pinch": f"{pinch} K", "mass_flux": "30 kg/m^2/s", "pressure_drop": False}
    sheet = moorc.evaluate(moorc.Study(keys))
    assert sheet["feasible"]
    assert sheet["thermal_efficiency"] == pytest.approx(row.thermal_efficiency, abs=5e-4)
