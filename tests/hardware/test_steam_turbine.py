"""Water as a working fluid, and the feed pump's suction head."""

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx  # noqa: PT013

import moorc
from moorc.report.selection.plotted_design import PlottedDesign
from tests.designs import FIXED, evaluate, study

STEAM_CYCLE = {
    "fluids": ["Water"],
    "source": {"fluid": "gas turbine exhaust", "temperature": "495 degC", "flow": "160 kg/s"},
    "evaporator": {"type": "fixed_u", "pinch": "10 K"},
    "condenser": {"type": "fixed_u", "pinch": "6 K"},
    "cycle.evaporation_temperature": "250 degC",
    "cycle.superheat": "170 K",
    "cycle.condensation_temperature": "45 degC",
    "cycle.min_expansion_quality": 0.87,
    "cycle.expander": "auto",
}


def test_auto_gives_water_a_steam_turbine_that_reaches_a_vacuum():
    """The US EPA's catalogue of CHP technologies has 78 % for a turbine of 15 MW."""
    sheet = evaluate(STEAM_CYCLE)
    assert (sheet["feasible"], sheet["expander"]) == (True, "steam")
    assert sheet["turbine_power_kW"] == approx(15_000, rel=0.15)
    assert sheet["turbine_efficiency"] == approx(0.78, abs=0.02)
    assert "deaerator" in sheet["warnings"]


def test_no_other_fluid_gets_one():
    both = study(FIXED, STEAM_CYCLE, {"fluids": ["Water", "Toluene"], "cycle.superheat": "10 K"})
    both = both.changed({"cycle.min_expansion_quality": 0.7})
    front = moorc.run(both, progress=False).front.set_index("fluid")
    assert front.loc["Water", "expander"] == "steam"
    assert moorc.evaluate(both.changed({"fluids": ["Toluene"]}))["expander"] != "steam"
    with pytest.raises(moorc.InputError, match="only for water"):
        study({"cycle.expander": "steam"})


def test_the_market_prices_it_as_a_steam_turbine():
    sheet = evaluate(STEAM_CYCLE | {"cost.model": "market", "cost.cepci": 532.9})
    assert sheet["turbine_cost"] == approx(-14_000 + 1900 * sheet["turbine_power_kW"] ** 0.75)


def test_the_bleed_layout_has_a_deaerator():
    bled = study(
        FIXED, STEAM_CYCLE, {"cycle.layout": "bleed", "cycle.bleed_temperature": "105 degC"}
    )
    assert "deaerator" not in moorc.evaluate(bled)["warnings"]
    assert "Deaerator" in [
        each.name for each in PlottedDesign(bled, None).process.equipment.values()
    ]


@pytest.mark.parametrize("subcooling", [0, 3])
def test_the_suction_head_is_what_the_pump_needs_less_what_subcooling_gives(subcooling):
    sheet = evaluate({"cycle.subcooling": f"{subcooling} K"})
    inlet = sheet["states"]["pump inlet"]
    gallons = 15_850.3 * sheet["working_fluid_flow_kg_s"] / inlet["density_kg_m3"]
    needed = (
        0.3048 * (1450 * gallons**0.5 / 9038) ** (4 / 3) + 0.6
    )  # in US units, as pump makers state it
    spare = 1e5 * inlet["pressure_bar"] - PropsSI("P", "T", 313.15 - subcooling, "Q", 0, "R245fa")
    assert sheet["pump_suction_head_m"] == approx(
        needed - spare / (9.81 * inlet["density_kg_m3"]), abs=0.01
    )


def test_practice_limits_it_below_plates():
    limits = {
        kind: study({"basis": "practice", "condenser.kind": kind}).internal.cases[0].settings.limits
        for kind in ("gasketed", "surface_condenser")
    }
    assert ["pump_suction_head" in each for each in limits.values()] == [True, False]


def test_in_practice_a_deaerator_can_vent_and_the_steam_is_not_too_hot_for_its_tubes():
    keys = {"basis": "practice", "cycle.layout": "bleed", "fluids": ["Water", "Toluene"]}
    cases = study(
        keys, {"source": STEAM_CYCLE["source"], "loop": False, "recuperator": False}
    ).internal.cases
    assert ["bleed_pressure" in each.settings.limits for each in cases] == [True, False]
    assert list(evaluate(STEAM_CYCLE | {"cycle.superheat": "200 K"})["violations"]) == ["expander"]
