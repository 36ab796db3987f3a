import dataclasses
import json

import pandas as pd
import pytest

import moorc
from moorc.analysis import verification
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.fluids.tables import store, table
from moorc.plant.kernel_inputs import table_requests
from tests.commands import write_study
from tests.designs import QUICK, study


@pytest.mark.parametrize(
    ("column", "factor", "status"),
    [
        ("net_power_kW", 1, 0),
        ("net_power_kW", 1.001, 1),
        ("net_power_kW", 1.2, 1),
        ("evaporator_pinch_K", 1.01, 1),
        ("condenser_area_m2", 0.99, 1),
        ("superheat_K", float("nan"), 1),
    ],
)
def test_a_front_that_was_tampered_with_fails(command, column, factor, status):
    moorc.run(study(QUICK), out="run")
    front = pd.read_csv("run/front.csv")
    front.loc[1, column] *= factor
    front.to_csv("run/front.csv", index=False)
    ended = command("verify", "run")
    assert ended.status == status
    assert not status or "R245fa-002" in ended.out + ended.err
    assert not status or "has been changed since the run" in ended.err


def test_a_wrong_table_fails(monkeypatch):
    """Such a front evaluates to itself, so only CoolProp can tell."""
    wrong = store.table(table_requests(study().internal.cases[0])[0]).copy()
    wrong["states"][..., table.ENTROPY] *= 1.0001
    wrong["states"][..., table.TEMPERATURE] += 0.05
    monkeypatch.setattr(store, "table", lambda request: wrong)
    checks = moorc.verify(moorc.run(study(QUICK)), sample=3)
    assert "state temperatures" in set(checks["quantity"][~checks["passed"]])
    assert checks.set_index("quantity")["passed"]["all columns, evaluated again"]


@pytest.mark.parametrize("basis", ["isentropic", "polytropic"])
def test_a_pump_that_starts_beside_the_critical_point(basis):
    cycle = {
        "layout": "transcritical",
        "condensation_temperature": "29.6 degC",
        "reduced_pressure": [2, 2.5],
        "subcooling": "0 K",
        "efficiency_basis": basis,
    }
    results = moorc.run(
        study(QUICK, {"fluids": "CO2", "sink.temperature": "15 degC", "cycle": cycle})
    )
    deviations = moorc.verify(results, sample=3).set_index("quantity")["deviation"]
    assert deviations["pump power"] < 0.02
    assert deviations["net power"] < 0.05


def test_an_unchanged_front_is_not_blamed(command, monkeypatch):
    moorc.run(study(QUICK), out="run")
    monkeypatch.setattr(verification, "PINCHES", verification.PINCHES._replace(tolerance=0.0))
    ended = command("verify", "run", "--sample", "1")
    assert (ended.status, "as the run wrote them" in ended.err) == (1, True)
    assert "changed" not in ended.err


def test_a_stored_design_whose_high_level_has_no_flow(command, monkeypatch):
    """Format 1 let such plants be. Some ratios of their evaporator are undefined."""
    gas = {"N2": 0.74, "O2": 0.1, "CO2": 0.05, "H2O": 0.11}
    changes = {
        "fluids": "n-Octane",
        "source": {"composition": gas, "temperature": "350 degC", "flow": "12 kg/s"},
        "sink.temperature": "15 degC",
        "cycle": {
            "layout": "dual_pressure",
            "evaporation_temperature": "288 degC",
            "superheat": "14 K",
            "low_evaporation_temperature": "282.3 degC",
            "low_superheat": "0 K",
            "condensation_temperature": "27.6 degC",
            "min_expansion_quality": 0,
        },
        "evaporator": {"pinch": "7 K", "velocity": "0.85 m/s", "face_velocity": "3 m/s"},
        "condenser": {"pinch": "8.9 K", "mass_flux": "2 kg/m2s"},
    }
    with monkeypatch.context() as patch:
        for name, layout in LAYOUTS.items():
            patch.setitem(LAYOUTS, name, dataclasses.replace(layout, least_share=0.0))
        assert command("run", write_study("study.toml", changes), "--out", "run").status == 0
    ended = command("evaluate", "run", "--design", "n-Octane", "--json")
    assert "high level has no flow" in json.loads(ended.out)["serious_warnings"]
    assert (ended.status, "high level has 0.0 % of the flow" in ended.err) == (0, True)
    assert command("verify", "run").status == 0
