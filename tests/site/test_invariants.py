"""Random designs with every part of a site."""

import numpy as np
import pytest

import moorc
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.plant.diagnosis.infeasibility import explained
from moorc.plant.rows import result_rows
from tests.designs import random_points, study, works

AIR = {"temperature": "20 degC", "wet_bulb": "14 degC"}
GAS = {
    "fluid": "diesel exhaust",
    "temperature": "380 degC",
    "flow": "5000 Nm3/h",
    "min_temperature": "80 degC",
}
JACKET = {"temperature": "110 degC", "outlet_temperature": "100 degC", "duty": "60 kW"}
STEAM = {"fluid": "steam", "pressure": "3 bar", "flow": "0.02 kg/s"}
SALE = {"duty": "100 kW", "supply_temperature": "70 degC", "return_temperature": "45 degC"}
SITES = {
    "loop, tower": {
        "source": GAS,
        "loop": {},
        "sink": AIR,
        "cooling.type": "cooling_tower",
        "recuperator": {},
    },
    "gas and liquid, dry cooler": {
        "source": [GAS, JACKET],
        "sink": AIR,
        "cooling.type": "dry_cooler",
    },
    "gas, steam and liquid in a loop": {
        "source": [JACKET, STEAM, GAS],
        "loop.fluid": "Water",
        "heat_sale": SALE,
    },
    "brine, sale, loads": {
        "source": {
            "fluid": "NaCl 20 %",
            "temperature": "190 degC",
            "flow": "20 l/s",
            "pump_power": "30 kW",
        },
        "heat_sale": SALE | {"duty": "2 MW"},
        "cycle.house_load": "3 %",
        "evaporator.pressure_drop": "2 %",
    },
    "sold, cooled fully": {
        "source": {
            "fluid": "Therminol 66",
            "temperature": "220 degC",
            "outlet_temperature": "110 degC",
            "duty": "2 MW",
        },
        "sink": {"temperature": "40 degC", "outlet_temperature": "55 degC", "sold": True},
        "condenser.pressure_drop": "15 kPa",
    },
    "target power": {
        "source.flow": None,
        "cycle.net_power": "200 kW",
        "cycle.house_load": "5 kW",
        "heat_sale": SALE,
    },
}


def model_of(site, layout):
    return moorc.CycleProblem(
        study({"fluids": "Isobutane", "cycle.layout": layout}).changed(SITES[site])
    )._model


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("site", SITES)
def test_energy_and_exergy_balance(site, layout):
    model = model_of(site, layout)
    points = np.random.default_rng(0).uniform(*model.bounds, (6000, len(model.variables)))
    batch = model.evaluate(points)
    complete, ok = batch.outcome.results["complete"], works(model, batch)
    assert np.isfinite(batch.violations).all()
    assert batch.violations[~complete].any(axis=1).all()
    assert np.isfinite(batch.outcome.investment[complete]).all()
    assert ok.sum() >= 3

    of = model.evaluate(points[ok]).outcome
    np.testing.assert_allclose(
        of["heat_input"] + of["pump_power"], of["heat_rejected"] + of["turbine_power"], 1e-5
    )
    np.testing.assert_allclose(
        of["net_power"], of["gross_power"] - of["pump_power"] - of["auxiliary_power"], 1e-9
    )
    on_sources = model.case.settings.several_sources or [model.case.settings.on_the_sources]
    np.testing.assert_allclose(
        sum(of[f"{each}_duty"] for each in on_sources), of["heat_input"], 1e-5
    )
    losses = of.exergy_losses
    np.testing.assert_allclose(sum(losses.values()) + of["net_power"], of["source_exergy"], 1e-5)
    assert min((loss / of["source_exergy"]).min() for loss in losses.values()) > -1e-7

    rows = result_rows(model, points[ok][:8])
    columns = rows.filter(regex="_exergy_loss_kW$|^net_power_kW")
    np.testing.assert_allclose(columns.sum(axis=1), of["source_exergy"][:8] / 1e3, 1e-5)
    np.testing.assert_allclose(rows.filter(regex="_cost$").sum(axis=1), rows["investment"])
    if len(model.case.settings.source) > 1:
        np.testing.assert_allclose(
            rows.filter(regex=r"^source_\d_heat").sum(axis=1), of["source_heat"][:8] / 1e3, 1e-5
        )
    assert rows.filter(regex="power|_cost$|area_m2$|efficiency").notna().all(axis=None)


@pytest.mark.parametrize("site", SITES)
def test_every_violation_is_explained_with_numbers(site):
    model = model_of(site, "subcritical")
    points = np.random.default_rng(1).uniform(*model.bounds, (1000, len(model.variables)))
    violations = model.evaluate(points).violations
    assert violations.any()
    for index in np.flatnonzero(violations.any(axis=0)):
        first = points[[violations[:, index].astype(bool).argmax()]]
        for reason in explained(model, first).values():
            assert any(letter.isdigit() for letter in reason)
            assert "nan" not in reason.split()


def test_a_result_does_not_depend_on_the_designs_before_it():
    model = model_of("gas, steam and liquid in a loop", "dual_pressure")
    points = np.random.default_rng(2).uniform(*model.bounds, (2000, len(model.variables)))
    forwards, backwards = model.evaluate(points), model.evaluate(points[::-1])
    np.testing.assert_array_equal(forwards.violations, backwards.violations[::-1])
    np.testing.assert_array_equal(forwards.outcome.investment, backwards.outcome.investment[::-1])


def test_a_plain_plant_keeps_its_constraints():
    problem = moorc.CycleProblem(study())
    assert problem.constraint_names[-1] == "net_power"
    assert problem.evaluate(random_points(problem, 5))[1].shape == (5, 13)
