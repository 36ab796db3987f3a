import tomllib

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import moorc
from tests.commands import ROOT
from tests.designs import QUICK, evaluate, study

GAS = {
    "composition": {"N2": 74, "O2": 10, "CO2": 5, "H2O": 11},
    "temperature": "300 degC",
    "flow": "20 kg/s",
}
NO_DROP = {"evaporator.type": "plate", "evaporator.pressure_drop": False}


def test_flue_gas_is_an_ideal_mixture_above_its_dew_point():
    sheet = evaluate({"source": GAS} | NO_DROP)
    ends = np.array([573.15, sheet["source_outlet_temperature_C"] + 273.15])
    parts = {"Nitrogen": 0.74, "Oxygen": 0.1, "CO2": 0.05, "Water": 0.11}
    molar_heat = sum(
        part * -np.diff(PropsSI("Hmolar", "T", ends, "P", 100, name))[0]
        for name, part in parts.items()
    )
    molar_mass = sum(part * PropsSI("M", name) for name, part in parts.items())
    assert sheet["heat_input_kW"] == pytest.approx(20 * molar_heat / molar_mass / 1e3, rel=1e-4)
    assert tomllib.loads(study({"source": GAS}).to_toml())["source"]["min_temperature"] == "48 degC"


def test_air_by_composition_is_coolprops_air():
    mixed = evaluate(
        {"source": GAS | {"composition": {"N2": 0.7812, "O2": 0.2096, "Ar": 0.0092}}} | NO_DROP
    )
    air = evaluate(
        {"source": {"fluid": "air", "temperature": "300 degC", "flow": "20 kg/s"}} | NO_DROP
    )
    assert mixed["heat_input_kW"] == pytest.approx(air["heat_input_kW"], rel=2e-3)
    assert mixed["evaporator_area_m2"] == pytest.approx(air["evaporator_area_m2"], rel=0.01)


@pytest.mark.parametrize(
    ("steam", "inlet"),
    [
        ({"pressure": "5 bar", "quality": 0.9}, ("Q", 0.9)),
        ({"fluid": "steam", "pressure": "5 bar", "temperature": "200 degC"}, ("T", 473.15)),
    ],
)
def test_condensing_steam(steam, inlet):
    sheet = evaluate({"source": steam | {"flow": "2 kg/s", "min_temperature": "90 degC"}})
    heat = PropsSI("H", "P", 5e5, *inlet, "Water") - PropsSI("H", "P", 5e5, "T", 363.15, "Water")
    assert sheet["heat_input_kW"] == pytest.approx(2 * heat / 1e3, rel=1e-4)
    assert sheet["source_pump_cost"] == 0


def test_steams_plateau_limits_a_hotter_turbine_inlet():
    steam = {"fluid": "steam", "pressure": "2.5 bar", "temperature": "180 degC", "flow": "2 kg/s"}
    sheet = evaluate(
        {"source": steam, "cycle.evaporation_temperature": "110 degC", "cycle.superheat": "45 K"}
        | NO_DROP
    )
    boiling, pressure = (
        PropsSI("T", "P", 2.5e5, "Q", 1, "Water"),
        sheet["evaporation_pressure_bar"] * 1e5,
    )
    given = PropsSI("H", "P", 2.5e5, "T", 453.15, "Water") - PropsSI(
        "H", "P", 2.5e5, "Q", 1, "Water"
    )
    needed = np.diff(PropsSI("H", "P", pressure, "T", np.array([boiling - 6, 428.15]), "R245fa"))[0]
    assert sheet["working_fluid_flow_kg_s"] == pytest.approx(2 * given / needed, rel=1e-4)


def test_a_source_split_in_two_is_the_same_source():
    half = {"temperature": "180 degC", "pressure": "15 bar", "flow": "7.5 kg/s"}
    whole, halves = evaluate(), evaluate({"source": [half, half]})
    for name in ("net_power_kW", "evaporator_area_m2", "exergy_efficiency"):
        assert halves[name] == pytest.approx(whole[name], rel=1e-9)


WITH_A_GAP = [
    {"temperature": "200 degC", "flow": "10 kg/s", "min_temperature": "150 degC"},
    {"temperature": "110 degC", "quality": 1, "flow": "1 kg/s", "min_temperature": "70 degC"},
]


@pytest.mark.parametrize("layout", ["subcritical", "transcritical", "dual_pressure"])
def test_steam_beside_water_with_a_gap_between_them_verifies(layout):
    checks = moorc.verify(moorc.run(study(QUICK, {"source": WITH_A_GAP, "cycle.layout": layout})))
    assert checks["passed"].all(), checks


def test_an_evaporator_that_ends_just_at_the_gap_verifies():
    keys = {
        "source": WITH_A_GAP,
        "cycle.layout": "dual_pressure",
        "cycle.evaporation_temperature": "148 degC",
        "cycle.condensation_temperature": "32 degC",
        "cycle.superheat": "21.66 K",
        "cycle.low_evaporation_temperature": "100.86 degC",
        "cycle.low_superheat": "6.13 K",
        "evaporator.pinch": "3 K",
        "evaporator.mass_flux": "250 kg/m^2/s",
        "condenser.pinch": "3 K",
        "condenser.mass_flux": "2 kg/m^2/s",
    }
    checks = moorc.verify(moorc.run(study(keys)))
    assert checks["passed"].all(), checks


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (GAS | {"composition": {"N2": 0.5}}, "adds up to 0.5"),
        (GAS | {"composition": {"N2": 0.9, "C02": 0.1}}, 'Did you mean "CO2"'),
        (GAS | {"temperature": "30 degC"}, "dew point"),
        ({"temperature": "180 degC", "pressure": "5 bar", "flow": "1 kg/s"}, 'fluid = "Steam"'),
        (
            {"temperature": "180 degC", "pressure": "5 bar", "quality": 1, "flow": "1 kg/s"},
            "151.8 °C",
        ),
        ([GAS, GAS | {"flow": 3}], r"source\[2\].flow = 3 needs a unit"),
    ],
)
def test_faulty_sources(source, words):
    with pytest.raises(moorc.InputError, match=f"(?s)1 error\n.*{words}"):
        study({"source": source})


@pytest.mark.parametrize("name", ["flue-gas", "geothermal-layouts"])
@pytest.mark.long
def test_the_examples_run_and_verify(name, client):
    results = moorc.run(
        moorc.load(
            ROOT / "problems" / f"{name}.toml",
            {"optimise.population": 40, "optimise.generations": 20},
        ),
        client,
    )
    assert (results.cases["status"] == "done").sum() >= len(results.cases) - 1
    assert moorc.verify(results, sample=2)["passed"].all()


@pytest.mark.parametrize(
    ("sink", "source"),
    [
        ({"fluid": "seawater 3.5 %", "pressure": "1.5 bar"}, {}),
        ({"fluid": "Therminol VP-1", "pressure": "1.2 bar"}, GAS),
    ],
)
def test_a_sink_may_boil_below_the_sources_temperature(sink, source):
    changes = {f"sink.{key}": value for key, value in sink.items()}
    changes |= {"source": source} | NO_DROP if source else {}
    low, high = evaluate(changes), evaluate(changes | {"sink.pressure": "20 bar"})
    assert low["feasible"]
    assert low["sink_flow_kg_s"] == pytest.approx(high["sink_flow_kg_s"], rel=2e-3)


def test_an_oil_that_boils_at_its_inlet_is_refused():
    source = {"fluid": "Therminol VP-1", "temperature": "330 degC", "flow": "5 kg/s"}
    with pytest.raises(moorc.InputError, match=r"source.pressure.*boil at 257 °C"):
        study({"source": source | {"pressure": "1.013 bar"}})


def test_water_may_arrive_saturated_at_a_rounded_pressure():
    """Saturation at 180 °C is at 10.028 bar."""
    rounded, exact = (evaluate({"source.pressure": f"{bar} bar"}) for bar in (10, 10.06))
    assert rounded["heat_input_kW"] == pytest.approx(exact["heat_input_kW"], rel=1e-4)
    with pytest.raises(moorc.InputError, match="lets the water boil"):
        study({"source.pressure": "9.8 bar"})


def test_a_gas_on_fixed_u_has_a_gass_coefficient():
    fixed = {"evaporator": {"type": "fixed_u", "pinch": "10 K"}}
    on_gas, on_water = evaluate(fixed | {"source": GAS}), evaluate(fixed)
    assert 15 <= on_gas["exchangers"]["evaporator"]["mean_u_W_m2_K"] <= 70
    assert on_water["exchangers"]["evaporator"]["mean_u_W_m2_K"] >= 600
