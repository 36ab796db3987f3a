from math import log10

import pytest

from tests.designs import evaluate

BARE = {"cost.scope": "bare_module", "cost.cepci": 397}


def turton(size, first, second, third):
    return 10 ** (first + second * log10(size) + third * log10(size) ** 2)


def test_bare_modules_by_hand():
    sheet = evaluate(BARE | {"cost.condenser.material": "stainless_steel"})
    plate = turton(sheet["condenser_area_m2"], 4.6656, -0.1557, 0.1547)
    assert sheet["condenser_cost"] == pytest.approx(plate * (0.96 + 1.21 * 2.4))
    turbine = turton(sheet["turbine_power_kW"], 2.2476, 1.4965, -0.1618)
    assert sheet["turbine_cost"] == pytest.approx(3.5 * turbine)
    gauge = sheet["states"]["pump outlet"]["pressure_bar"] - 1.01325
    factor = 1.89 + 1.35 * 1.5 * turton(gauge, -0.3935, 0.3957, -0.00226)
    pump = turton(sheet["pump_power_kW"], 3.3892, 0.0536, 0.1538)
    assert sheet["pump_cost"] == pytest.approx(factor * pump)
    costs = [value for name, value in sheet.items() if name.endswith("_cost")]
    assert sum(costs) == pytest.approx(sheet["investment"])


def test_scopes():
    steel = BARE | {"cost.condenser.material": "stainless_steel"}
    bare, total, grassroots = (
        evaluate(steel | {"cost.scope": scope})["condenser_cost"]
        for scope in ("bare_module", "total_module", "grassroots")
    )
    assert total == pytest.approx(1.18 * bare)
    assert grassroots == pytest.approx(total + 0.5 * evaluate(BARE)["condenser_cost"])


def test_index_and_currency():
    money = {"cost.year": 2013, "cost.currency": "eur", "cost.exchange_rate": 0.731}
    sheet = evaluate({"cost.scope": "bare_module"} | money)
    assert sheet["currency"] == "EUR"
    assert sheet["investment"] == pytest.approx(evaluate(BARE)["investment"] * 0.731 * 567.3 / 397)


def test_beyond_a_curves_range():
    large = BARE | {"source.flow": "150 kg/s"}
    sheet, plain = evaluate(large), evaluate(large | {"cost.out_of_range": "extrapolate"})
    power, fit = sheet["turbine_power_kW"], (2.2476, 1.4965, -0.1618)
    assert sheet["turbine_cost"] == pytest.approx(3.5 * turton(1500, *fit) * (power / 1500) ** 0.6)
    assert plain["turbine_cost"] == pytest.approx(3.5 * turton(power, *fit))
    assert "turbine: above the cost curve's 1500 kW" in sheet["warnings"]
