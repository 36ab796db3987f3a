"""The bleed layout against plain CoolProp and against a textbook."""

import numpy as np
import pytest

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

BLEED = {"cycle.layout": "bleed", "cycle.bleed_temperature": "65 degC"}


def test_the_reference_cycle():
    sheet = moorc.evaluate(cycle_study(BLEED))
    assert sheet["bleed_share"] == pytest.approx(0.20997, rel=2e-4)
    assert cycle_efficiency(sheet) == pytest.approx(0.14289, rel=2e-4)
    assert sheet["heat_input_kW"] / sheet["working_fluid_flow_kg_s"] == pytest.approx(
        194.90, rel=2e-4
    )


def test_the_textbooks_steam_cycle():
    sheet = moorc.evaluate(
        cycle_study({"cycle.layout": "bleed", "cycle.bleed_pressure": "1.2 MPa"}, STEAM)
    )
    assert (sheet["bleed_share"], cycle_efficiency(sheet)) == pytest.approx(
        (0.2271, 0.4631), rel=5e-4
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_random_cycle_agrees_with_coolprop(seed):
    random, fluid = (
        np.random.default_rng(seed),
        ("R245fa", "Ammonia", "n-Pentane", "Isobutane")[seed % 4],
    )
    boiling, bleeding, superheat = random.uniform((90, 50, 5), (115, 80, 20)).tolist()
    keys = {
        "fluids": [fluid],
        "cycle.evaporation_temperature": f"{boiling} degC",
        "cycle.bleed_temperature": f"{bleeding} degC",
        "cycle.superheat": f"{superheat} K",
        "cycle.min_expansion_quality": 0,
    }
    recuperator = {"recuperator": {"type": "fixed_u", "effectiveness": 0.4}} if seed > 3 else {}
    sheet = moorc.evaluate(cycle_study(BLEED | keys | recuperator))
    flow = sheet["working_fluid_flow_kg_s"]
    recovered = 1e3 * sheet.get("recuperator_duty_kW", 0) / (flow * (1 - sheet["bleed_share"]))

    high, middle, low = (saturation_pressure(fluid, each) for each in (boiling, bleeding, 30))
    live, condensate, heated = (
        vapour(fluid, high, boiling + superheat),
        boiling_liquid(fluid, low),
        boiling_liquid(fluid, middle),
    )
    bled = after_a_machine(fluid, live, high, middle)
    pumped, feed = (
        after_a_machine(fluid, condensate, low, middle),
        after_a_machine(fluid, heated, middle, high),
    )
    share = (heated - pumped - recovered) / (bled - pumped - recovered)
    exhaust = after_a_machine(fluid, bled, middle, low)
    for_a_kg = {
        "turbine_power_kW": live - bled + (1 - share) * (bled - exhaust),
        "pump_power_kW": feed - heated + (1 - share) * (pumped - condensate),
        "heat_input_kW": live - feed,
        "heat_rejected_kW": (1 - share) * (exhaust - recovered - condensate),
    }
    assert sheet["bleed_share"] == pytest.approx(share, rel=2e-3)
    assert {name: 1e3 * sheet[name] / flow for name in for_a_kg} == pytest.approx(
        for_a_kg, rel=2e-3
    )
    losses = sum(value for name, value in sheet.items() if name.endswith("exergy_loss_kW"))
    assert sheet["net_power_kW"] + losses == pytest.approx(sheet["source_exergy_kW"], rel=1e-4)


def test_its_feed_heater_and_its_second_pump_and_turbine_are_priced():
    plain, bled = (
        moorc.evaluate(cycle_study(keys | {"cost.scope": "purchase"})) for keys in ({}, BLEED)
    )
    assert all(bled[name] > plain[name] for name in ("pump_cost", "turbine_cost"))
    # Three minutes of liquid at 1,222 kg/m³, in a shell for 10 bar; at an index of 800.
    mass = 1.3 * 2 * 7850 * 10e5 / 100e6 * 180 * bled["working_fluid_flow_kg_s"] / 1222
    priced = moorc.evaluate(cycle_study(BLEED | {"cost.scope": "purchase", "cost.cepci": 800}))
    assert priced["feed_heater_cost"] == pytest.approx(
        (10200 + 31 * mass**0.85) * 800 / 532.9, rel=2e-3
    )


def test_in_a_built_plant_the_heater_floats_with_the_second_turbine():
    study = cycle_study(BLEED)
    rated = moorc.rate(study, conditions={"source.temperature (degC)": [150, 120]})
    assert rated["net_power_kW"][0] == pytest.approx(
        moorc.evaluate(study)["net_power_kW"], rel=1e-3
    )
    assert rated["bleed_temperature_C"][1] < rated["bleed_temperature_C"][0] - 8
    constants = [
        stodola_constant(
            "R245fa",
            row.working_fluid_flow_kg_s,
            (row.evaporation_pressure_bar, row.turbine_inlet_temperature_C),
            row.bleed_pressure_bar,
        )
        for row in rated.itertuples()
    ]
    assert constants[1] == pytest.approx(constants[0], rel=2e-3)
    np.testing.assert_allclose(
        rated[["evaporator_area_in_use", "condenser_area_in_use"]], 1, rtol=5e-3
    )


@pytest.mark.parametrize("temperature", ["115 degC", "29 degC"])
def test_a_bleed_outside_the_cycles_pressures_is_told_with_its_mend(temperature):
    sheet = moorc.evaluate(cycle_study(BLEED | {"cycle.bleed_temperature": temperature}))
    (reason,) = sheet["violations"].values()
    assert "It would work with cycle.bleed_temperature" in reason
