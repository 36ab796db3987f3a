"""The reheat layout against plain CoolProp and against a textbook."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import moorc
from tests.cycles.fixed_u import (
    STEAM,
    after_a_machine,
    boiling_liquid,
    cycle_efficiency,
    cycle_study,
    saturation_pressure,
    stodola_constant,
    vapour,
)

REHEAT = {
    "cycle.layout": "reheat",
    "cycle.reheat_pressure": "7 bar",
    "cycle.reheat_temperature": "115 degC",
}


def test_the_textbooks_steam_cycle():
    keys = REHEAT | {"cycle.reheat_pressure": "4 MPa", "cycle.reheat_temperature": "600 degC"}
    assert cycle_efficiency(moorc.evaluate(cycle_study(keys, STEAM))) == pytest.approx(
        0.4499, rel=5e-4
    )


def most_flow(fluid, streams):
    """By the composite curves: each stream is its pressure and its enthalpies at both ends."""
    celsius = np.linspace(20, 145, 1251)
    boiling = [
        PropsSI("T", "P", pressure, "Q", 0, fluid) - 273.15 - 1e-3 for pressure, _, _ in streams
    ]
    celsius = np.r_[celsius + 0.013, boiling]
    needed = sum(
        last - vapour(fluid, pressure, celsius).clip(first, last)
        for pressure, first, last in streams
    )
    given = 50 * (vapour("Water", 10e5, 150) - vapour("Water", 10e5, celsius + 5))
    return (given[needed > 1] / needed[needed > 1]).min()


@pytest.mark.parametrize("seed", range(6))
def test_a_random_cycle_agrees_with_coolprop(seed):
    random, fluid = np.random.default_rng(seed), ("R245fa", "Ammonia", "n-Pentane")[seed % 3]
    boiling, level, superheat, reheat = random.uniform(
        (90, 50, 2, 110), (115, 75, 20, 143)
    ).tolist()
    high, middle, low = (saturation_pressure(fluid, each) for each in (boiling, level, 30))
    keys = {
        "fluids": [fluid],
        "cycle.evaporation_temperature": f"{boiling} degC",
        "cycle.superheat": f"{superheat} K",
        "cycle.reheat_pressure": f"{middle} Pa",
        "cycle.reheat_temperature": f"{reheat} degC",
    }
    sheet = moorc.evaluate(cycle_study(REHEAT | keys))

    live, hot, condensate = (
        vapour(fluid, high, boiling + superheat),
        vapour(fluid, middle, reheat),
        boiling_liquid(fluid, low),
    )
    cold, feed = (
        after_a_machine(fluid, live, high, middle),
        after_a_machine(fluid, condensate, low, high),
    )
    exhaust = after_a_machine(fluid, hot, middle, low)
    flow = most_flow(fluid, [(high, feed, live), (middle, cold, hot)])
    expected = {
        "working_fluid_flow_kg_s": flow,
        "turbine_power_kW": flow * (live - cold + hot - exhaust) / 1e3,
        "pump_power_kW": flow * (feed - condensate) / 1e3,
        "heat_input_kW": flow * (live - feed + hot - cold) / 1e3,
        "reheater_duty_kW": flow * (hot - cold) / 1e3,
    }
    assert {name: sheet[name] for name in expected} == pytest.approx(expected, rel=2e-3)
    losses = sum(value for name, value in sheet.items() if name.endswith("exergy_loss_kW"))
    assert sheet["net_power_kW"] + losses == pytest.approx(sheet["source_exergy_kW"], rel=1e-4)


def test_the_first_turbine_exhausts_against_the_reheaters_drop():
    sheet = moorc.evaluate(cycle_study(REHEAT | {"evaporator.pressure_drop": "20 kPa"}))
    pressures = [
        sheet["states"][name]["pressure_bar"] for name in ("turbine outlet", "reheater outlet")
    ]
    assert pressures == pytest.approx([7.2, 7.0], rel=1e-3)
    areas = [sheet["exchangers"][name]["area_m2"] for name in ("evaporator", "reheater")]
    assert (sum(areas), areas[1]) == pytest.approx(
        (sheet["evaporator_area_m2"], sheet["reheater_area_m2"])
    )


def test_in_a_built_plant_the_reheaters_area_decides_its_temperature():
    study = cycle_study(REHEAT)
    sheet, rated = (
        moorc.evaluate(study),
        moorc.rate(study, conditions={"source.temperature (degC)": [150, 120]}),
    )
    assert rated["net_power_kW"][0] == pytest.approx(sheet["net_power_kW"], rel=1e-3)
    assert rated["reheat_temperature_C"][1] < rated["reheat_temperature_C"][0] - 2
    np.testing.assert_allclose(rated["reheater_area_m2"], sheet["reheater_area_m2"], rtol=5e-3)
    constants = [
        stodola_constant(
            "R245fa",
            row.working_fluid_flow_kg_s,
            (row.reheat_pressure_bar, row.reheat_temperature_C),
            row.condensation_pressure_bar,
        )
        for row in rated.itertuples()
    ]
    assert constants[1] == pytest.approx(constants[0], rel=2e-3)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("pressure", "17 bar"),
        ("pressure", "1 bar"),
        ("temperature", "80 degC"),
        ("temperature", "60 degC"),
        ("temperature", "148 degC"),
    ],
)
def test_a_reheat_that_cannot_be_is_told_with_its_keys(key, value):
    sheet = moorc.evaluate(cycle_study(REHEAT | {f"cycle.reheat_{key}": value}))
    reason = " ".join(sheet["violations"].values())
    assert f"cycle.reheat_{key} = {value.split()[0]}" in reason
    assert "It would work with" in reason
