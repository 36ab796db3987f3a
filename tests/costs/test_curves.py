from math import exp, log

import pytest
from hypothesis import given
from hypothesis import strategies as st

import moorc
from moorc.costs.curves import curves
from moorc.costs.items import EstimateTerms, make_item
from moorc.costs.pricing import item_cost
from tests.costs.test_costs import BARE, turton
from tests.designs import evaluate

BASIS = EstimateTerms("grassroots", 800, 1)


@pytest.mark.parametrize("name", curves())
@given(
    size=st.floats(-3, 6),
    step=st.floats(0, 1),
    unit=st.sampled_from([0, 15, 65, 900]),
    barg=st.floats(0, 300),
)
def test_no_cost_falls_as_size_or_pressure_rises(name, size, step, unit, barg):
    item = make_item(curves()[name], BASIS, max_unit_size=unit)
    cost = item_cost(item, 10**size, barg)
    assert 0 < cost <= item_cost(item, 10 ** (size + step**3), barg + 10 * step) * (1 + 1e-12)


@pytest.mark.parametrize("name", [name for name, curve in curves().items() if curve.range])
def test_no_cost_jumps_at_the_end_of_its_range(name):
    item = make_item(curves()[name], BASIS)
    for end in curves()[name].range:
        assert item_cost(item, end * 0.999999, 1) == pytest.approx(
            item_cost(item, end * 1.000001, 1), rel=1e-5
        )


def test_seider_by_hand():
    sheet = evaluate({"cost": {"model": "seider", "scope": "purchase", "cepci": 500}})
    inlet, outlet = sheet["states"]["pump inlet"], sheet["states"]["pump outlet"]
    gallons = sheet["working_fluid_flow_kg_s"] / inlet["density_kg_m3"] * 15850.3
    feet = (
        (outlet["pressure_bar"] - inlet["pressure_bar"])
        * 1e5
        / (inlet["density_kg_m3"] * 9.80665)
        / 0.3048
    )
    size = log(gallons * feet**0.5)
    assert sheet["pump_cost"] == pytest.approx(
        exp(9.7171 - 0.6019 * size + 0.0519 * size**2), rel=1e-5
    )
    assert sheet["turbine_cost"] == pytest.approx(
        turton(sheet["turbine_power_kW"], 2.2476, 1.4965, -0.1618) * 500 / 397
    )


def test_astolfis_turbine_is_in_euros():
    keys = {
        "cycle.turbine_stages": 3,
        "cost": {"scope": "bare_module", "year": 2014, "turbine": {"curve": "astolfi_turbine"}},
    }
    with pytest.raises(moorc.InputError, match=r"cost\.euro_rate is missing"):
        evaluate(keys)
    sheet = evaluate(keys | {"cost.euro_rate": 1.33})
    last_stage = sheet["size_parameter_m"] * 3**0.25
    assert sheet["turbine_cost"] == pytest.approx(
        1.33 * 1.23e6 * 1.5**0.5 * (last_stage / 0.18) ** 1.1
    )


def test_a_quote_own_coefficients_fixed_costs_and_a_component_left_out():
    cost = {
        "scope": "bare_module",
        "cepci": 527.7,
        "factor": 1.7,
        "fixed": {"wells": 4e6},
        "evaporator": {"quote": 90000, "quote_size": "2153 ft^2", "exponent": 0.8},
        "turbine": {"coefficients": [2.2659, 1.4398, -0.1776]},
        "generator": {"curve": "none"},
    }
    sheet = evaluate({"cost": cost})
    assert sheet["evaporator_cost"] == pytest.approx(
        1.7 * 90000 * (sheet["evaporator_area_m2"] / 200) ** 0.8, rel=1e-3
    )
    assert sheet["turbine_cost"] == pytest.approx(
        1.7 * 3.5 * 527.7 / 397 * turton(sheet["turbine_power_kW"], 2.2659, 1.4398, -0.1776)
    )
    assert "generator_cost" not in sheet
    assert sheet["wells_cost"] == 4e6
    assert sheet["investment"] == pytest.approx(
        sum(value for name, value in sheet.items() if name.endswith("_cost"))
    )


def test_parallel_units():
    sheet = evaluate(BARE | {"cost.turbine.max_unit_size": "0.3 MW"})
    assert sheet["turbine_cost"] == pytest.approx(
        3 * 3.5 * turton(sheet["turbine_power_kW"] / 3, 2.2476, 1.4965, -0.1618)
    )


@pytest.mark.parametrize(
    ("component", "words"),
    [
        ({"quote": 1e5}, "quote_size is missing"),
        ({"quote": 1e5, "quote_size": "5 m^2"}, "is not a power"),
        ({"curve": "flat_plate"}, "prices by area_m2"),
        ({"by_zone": True}, "only for exchangers"),
        ({"max_unit_size": 300}, "needs a unit"),
    ],
)
def test_faulty_components(component, words):
    with pytest.raises(moorc.InputError, match=words):
        evaluate({"cost.turbine": component})
