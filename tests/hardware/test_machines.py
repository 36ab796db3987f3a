import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx  # noqa: PT013

import moorc
from moorc.correlations.machines import macchi_astolfi, under_expansion
from tests.designs import QUICK, evaluate, study
from tests.hardware.plants import PRACTICE, SHELLS, sheet_of

AUTO = {
    "cycle.expander": "auto",
    "cycle.pump_efficiency": "auto",
    "cycle.generator_efficiency": "auto",
}


def test_kind_and_efficiencies_follow_the_size():
    sheets = [evaluate(AUTO | {"source.flow": f"{flow} kg/s"}) for flow in (0.1, 0.4, 3, 60)]
    assert [each["expander"] for each in sheets] == ["scroll", "screw", "radial", "axial"]
    for name in ("pump_efficiency", "generator_efficiency"):
        values = [each[name] for each in sheets]
        assert values == sorted(set(values))
    for sheet, (low, high) in zip(
        sheets, [(0.55, 0.75), (0.6, 0.8), (0.75, 0.88), (0.8, 0.9)], strict=True
    ):
        assert low <= sheet["turbine_efficiency"] <= high
        assert sheet["gross_power_kW"] == approx(
            sheet["generator_efficiency"] * sheet["turbine_power_kW"]
        )


def test_an_axial_turbine_by_hand():
    sheet = sheet_of(SHELLS, {"cycle.expander": "axial"})
    assert sheet["turbine_stages"] == math.ceil(math.log(sheet["volume_ratio"], 4.5)) == 2
    best = macchi_astolfi(sheet["size_parameter_m"], sheet["volume_ratio"], 2)
    assert sheet["turbine_efficiency"] == approx(0.95 * best)


def test_under_expansion_against_an_indicator_diagram():
    steps = 10_000
    closed = sum(1 / (1 + 3 * (step + 0.5) / steps) for step in range(steps)) * 3 / steps
    filling, emptying = 1, 4 / 10
    assert under_expansion(10, 4) == approx((filling + closed - emptying) / math.log(10))
    assert under_expansion(3, 4) == 1


def test_no_machine_takes_megawatts_of_flashing_methanol():
    keys = {
        "fluids": ["Methanol"],
        "source.flow": "60 kg/s",
        "cycle.layout": "partial_evaporation",
        "cycle.superheat": None,
        "cycle.quality": 0.05,
        "condenser.mass_flux": "5 kg/m^2/s",
    }
    assert "a two-phase expander" in evaluate(keys)["serious_warnings"]
    assert "no expander suits" in evaluate(keys | AUTO)["violations"]["expander"]


def test_a_given_efficiency_keeps_the_limits_which_are_data():
    screw = SHELLS | {
        "cycle.expander": "screw",
        "cycle.turbine_efficiency": 0.7,
        "source.flow": "40 kg/s",
    }
    assert "[expanders.screw]" in sheet_of(screw)["violations"]["expander"]
    larger = sheet_of(screw, {"expanders.screw.max_power": "5 MW"})
    assert "expander" not in larger.get("violations", {})
    assert larger["turbine_power_kW"] == approx(
        sheet_of(screw, {"cycle.expander": "axial"})["turbine_power_kW"]
    )


def test_an_efficiency_that_follows_the_size_can_be_varied():
    results = moorc.run(study(PRACTICE, QUICK), progress=False)
    curve = moorc.sensitivity(results, vary=["turbine_efficiency"], steps=3)
    assert curve["turbine_power_kW"].iloc[2] == approx(
        1.1 * curve["turbine_power_kW"].iloc[1], rel=0.01
    )


@pytest.mark.parametrize("fluid", ["R1233zd(E)", "m-Xylene"])
def test_a_fluid_is_held_to_its_stability_limit(fluid):
    keys = {
        "fluids": [fluid],
        "source": {"fluid": "Air", "temperature": "400 degC", "flow": "10 kg/s"},
    }
    keys |= {
        "evaporator": {"type": "fixed_u", "pinch": "20 K"},
        "condenser.pressure_drop": False,
        "cycle.superheat": "90 K",
    }
    unknown = fluid == "m-Xylene"
    assert ("stability unknown" if unknown else "limit of 160 degC (is 215 degC)") in evaluate(
        keys
    )["serious_warnings"]
    held = evaluate(keys | {"cycle.max_fluid_temperature": "auto"})
    assert f"{150 if unknown else 160}.0 °C" in held["violations"]["fluid_temperature"]


def test_a_screw_has_a_rating():
    keys = AUTO | {
        "fluids": ["Ammonia"],
        "source.flow": "3 kg/s",
        "cycle.evaporation_temperature": "95 degC",
    }
    sheet = evaluate(keys | {"cycle.expander": "screw", "cycle.superheat": "60 K"})
    assert "from up to 40 bar" in sheet["violations"]["expander"]


def test_only_the_wet_part_of_an_expansion_costs_efficiency():
    keys = AUTO | {
        "fluids": ["Ammonia"],
        "cycle.expander": "radial",
        "cycle.evaporation_temperature": "100 degC",
        "cycle.superheat": "40 K",
        "cycle.min_expansion_quality": 0.7,
    }
    sheet = evaluate(keys)
    dry = evaluate(keys | {"expanders.radial.wetness_loss": 0})
    inlet, outlet = (
        1e5 * sheet[f"{name}_pressure_bar"] for name in ("evaporation", "condensation")
    )
    temperature = sheet["turbine_inlet_temperature_C"] + 273.15
    enthalpy, entropy = (PropsSI(each, "P", inlet, "T", temperature, "Ammonia") for each in "HS")
    enthalpies = np.linspace(enthalpy, PropsSI("H", "P", outlet, "S", entropy, "Ammonia"), 200)
    qualities = PropsSI("Q", "H", enthalpies, "S", np.full(200, entropy), "Ammonia")
    wetness = np.where((qualities > 0) & (qualities < 1), 1 - qualities, 0)
    assert 0.2 < np.mean(wetness > 0) < 0.8
    loss = 1 - sheet["turbine_efficiency"] / dry["turbine_efficiency"]
    assert loss == approx(
        wetness.mean(), abs=1e-3
    )  # Baumann's rule takes it to rise in a straight line
    assert 0.5 * wetness[-1] > loss + 3e-3


def test_a_screw_does_not_swallow_any_volume():
    keys = AUTO | {
        "fluids": ["Toluene"],
        "cycle.expander": "screw",
        "cycle.evaporation_temperature": "120 degC",
        "cycle.min_condensation_pressure": "0.01 bar",
        "source.flow": "20 kg/s",
        "condenser": {"type": "fixed_u", "u": "1000 W/m^2/K", "pinch": "5 K"},
    }
    assert "It passes 20,000 m3/h" in evaluate(keys)["violations"]["expander"]
    larger = evaluate(keys | {"expanders.screw.max_outlet_flow": "200000 m^3/h"})
    assert ("violations" in larger, larger["expander"]) == (False, "screw")
