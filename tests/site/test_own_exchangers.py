"""Each of several sources has its own exchanger, with its keys, results, limits, price and pump."""

import tomllib

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import moorc
from tests.designs import FIXED, evaluate, study
from tests.plain.media import Air, Oil, Water, fluid_named
from tests.plain.plates import Plates
from tests.plain.sources import OnASource
from tests.plain.tubes import DoublePipe

GAS = {
    "name": "gas",
    "fluid": "Air",
    "temperature": "260 degC",
    "flow": "8 kg/s",
    "min_temperature": "120 degC",
}
OIL = {
    "name": "oil",
    "fluid": "Therminol 66",
    "temperature": "170 degC",
    "flow": "6 kg/s",
    "pressure": "5 bar",
}
WATER = {"name": "water", "temperature": "130 degC", "flow": "4 kg/s", "pressure": "6 bar"}
ONE_U = {"evaporator": {"type": "fixed_u", "u": "400 W/m^2/K", "pinch": "6 K"}}
EXHAUST = {"fluid": "gas turbine exhaust", "temperature": "300 degC", "flow": "10 kg/s"}
COIL = {"evaporator": {"pinch": "15 K", "velocity": "1 m/s", "face_velocity": "6 m/s"}}
SINK = {"sink": {"temperature": "20 degC"}, "fluids": ["R245fa"]}


def test_each_area_is_the_plain_models():
    geometries = {"gas": DoublePipe(300), "oil": Plates(60), "water": Plates(40, angle=60)}
    sources = [
        GAS | {"exchanger": geometries["gas"].keys},
        OIL | {"exchanger": {"mass_flux": "60 kg/m^2/s"}},
        WATER | {"exchanger": {"mass_flux": "40 kg/m^2/s", "chevron_angle": "60 deg"}},
    ]
    sheet = evaluate({"source": sources, "evaporator": {"pinch": "6 K", "pressure_drop": "report"}})
    streams = [
        (Air(533.15, 101325, 393.15), 8),
        (Oil(443.15, 5e5, 298.15), 6),
        (Water(403.15, 6e5, 298.15), 4),
    ]
    ends = [
        1e3 * sheet["states"][name]["enthalpy_kJ_kg"] for name in ("pump outlet", "turbine inlet")
    ]
    for (name, geometry), (stream, flow) in zip(geometries.items(), streams, strict=True):
        plain = OnASource(fluid_named("R245fa"), geometry, streams)
        plain.set_ends(1e5 * sheet["evaporation_pressure_bar"], *ends)
        for _ in range(3):
            plain.size(stream, sheet["working_fluid_flow_kg_s"], flow)
        assert sheet[f"source_{name}_area_m2"] == approx(plain.area, rel=0.02), name
        assert sheet[f"source_{name}_pressure_drop_kPa"] == approx(
            plain.secondary_drop / 1e3, rel=0.04
        ), name
        own = np.convolve(plain.shares, [1, 1]) > 0.5 * plain.shares.max()
        assert sheet[f"source_{name}_pinch_K"] <= plain.differences[own].min() + 0.05
    assert (
        min(sheet[f"source_{name}_pinch_K"] for name in geometries)
        == sheet["evaporator_pinch_K"]
        == 6
    )


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {
            "cycle.layout": "dual_pressure",
            "cycle.low_evaporation_temperature": "80 degC",
            "cycle.low_superheat": "2 K",
        },
    ],
)
def test_a_source_that_is_split_needs_the_same_area_and_gives_the_same_power(layout):
    whole = evaluate({"source": EXHAUST} | COIL | layout)
    parts = [EXHAUST | {"flow": f"{each} kg/s"} for each in (1, 3, 6)]
    split = evaluate({"source": parts} | COIL | layout)
    for name in (
        "net_power_kW",
        "evaporator_area_m2",
        "evaporator_pressure_drop_kPa",
        "fan_power_kW",
    ):
        assert split[name] == approx(whole[name], rel=2e-3), name
    assert split["source_2_area_m2"] == approx(0.3 * whole["evaporator_area_m2"], rel=2e-3)
    assert split["source_2_pressure_drop_kPa"] == approx(
        whole["evaporator_secondary_pressure_drop_kPa"], rel=2e-3
    )


def test_a_sources_keys_win_over_those_for_all():
    sources = [OIL, WATER | {"exchanger": {"u": "800 W/m^2/K"}}]
    same, own = (evaluate({"source": each} | ONE_U) for each in ([OIL, WATER], sources))
    assert own["source_oil_area_m2"] == approx(same["source_oil_area_m2"])
    assert own["source_water_area_m2"] == approx(same["source_water_area_m2"] / 2)
    assert own["source_water_cost"] < same["source_water_cost"]
    assert own["evaporator_area_m2"] == approx(
        own["source_oil_area_m2"] + own["source_water_area_m2"]
    )


def test_a_lone_sources_exchanger_is_the_evaporator():
    keys = {"fouling": "0.0002 m^2*K/W", "pinch": "9 K"}
    own = evaluate({"source.exchanger": keys, "evaporator.pinch": None})
    assert own == evaluate({f"evaporator.{key}": each for key, each in keys.items()})


def test_each_gets_the_hardware_and_the_limits_of_its_own_service():
    sulphurous = {"N2": 0.759, "O2": 0.145, "CO2": 0.043, "H2O": 0.052, "SO2": "600 ppm"}
    sources = [
        GAS | {"fluid": "gas", "composition": sulphurous, "min_temperature": "150 degC"},
        {
            "name": "air",
            "fluid": "Air",
            "temperature": "150 degC",
            "pressure": "3 bar",
            "flow": "8 kg/s",
        },
        {"name": "brine", "fluid": "NaCl 5 %", "temperature": "100 degC", "flow": "5 kg/s"},
    ]
    read = moorc.Study(SINK | {"name": "three", "source": sources})
    settings = read.internal.cases[0].settings
    assert [each.exchanger.material for each in settings.source] == [
        "carbon_steel",
        "carbon_steel",
        "titanium",
    ]
    assert [name for name in settings.limits if name.endswith("coldest_wall")] == [
        "source_gas_coldest_wall"
    ]
    again = moorc.Study(tomllib.loads(read.to_toml()))
    assert [each.settings for each in again.internal.cases] == [
        each.settings for each in read.internal.cases
    ]


def test_a_source_that_would_give_next_to_nothing_gets_no_exchanger_and_no_pump():
    hot = {"temperature": "180 degC", "flow": "15 kg/s", "pressure": "15 bar"}
    common = ONE_U | {"source[2].pressure_loss": "100 kPa"}
    outlet = evaluate(ONE_U)["source_outlet_temperature_C"]
    sheets = [
        evaluate({"source": [hot, WATER | {"temperature": f"{outlet + above} degC"}]} | common)
        for above in (1, 15)
    ]
    assert [each["source_water_area_m2"] > 0 for each in sheets] == [False, True]
    assert [each["source_pump_cost"] > 0 for each in sheets] == [False, True]
    assert sheets[0]["source_water_cost"] == sheets[0]["source_water_heat_kW"] == 0
    assert sheets[0]["source_outlet_temperature_C"] == approx(outlet + 1)


def test_back_pressure_takes_the_place_of_a_fan():
    sheet = evaluate(
        {"source": EXHAUST | {"back_pressure_loss": "70 kW/kPa", "pressure_loss": "0.2 kPa"}} | COIL
    )
    loss = 70 * (sheet["evaporator_secondary_pressure_drop_kPa"] + 0.2)
    free = evaluate({"source": EXHAUST | {"pump_power": "0 kW"}} | COIL)
    assert sheet["back_pressure_loss_kW"] == approx(loss)
    assert sheet["net_power_kW"] == approx(free["net_power_kW"] - loss)
    assert (sheet["fan_power_kW"], "source_fan_cost" in sheet) == (0, False)


def test_a_twin_that_stands_still_leaves_the_other_its_own_coil_alone():
    keys = COIL | {"operation.part_load": "none"}
    twins = study(FIXED, {"source": [EXHAUST, EXHAUST]}, keys)
    at = [{}, {"source[1].flow": "0 %"}, {"source[2].flow": "0 %"}, {"source[2].flow": "50 %"}]
    heats = moorc.rate(twins, at)["heat_input_kW"].to_numpy()
    assert heats[0] == approx(moorc.evaluate(twins)["heat_input_kW"], rel=1e-3)
    assert heats[1] == approx(heats[2], rel=1e-3)
    assert heats[0] / 2 < heats[1] < heats[3] < heats[0]
    assert heats[1] < 0.62 * heats[0]


def test_a_limit_or_an_objective_may_name_a_sources_result():
    keys = {"source": [OIL, WATER]} | ONE_U
    area = evaluate(keys)["source_water_area_m2"]
    sheet = evaluate(keys | {"limits.source_water_area_m2": {"max": 0.9 * area}})
    assert list(sheet["violations"]) == ["limits.source_water_area_m2"]
    assert not evaluate(keys | {"source[2].exchanger.pinch": "60 K"})["feasible"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"limits.source_watre_area_m2": {"max": 5}}, "sources are source_oil, source_water"),
        ({"source[2].name": "Oil"}, "another source"),
        ({"source[2].name": "pump"}, "source_pump_cost"),
        ({"source[2].exchanger.pinch": ["3 K", "9 K"]}, "is a limit"),
        ({"source[2].exchanger.pressure_drop": False}, "share the evaporator's"),
        ({"evaporator.kind": "kettle"}, r"evaporator\.kind.*one source"),
        ({"evaporator.boiling": "amalfy"}, r"evaporator\.boiling.*amalfi"),
        (
            {
                f"{table}.chevron_angle": f"{angle} deg"
                for table, angle in (
                    ("evaporator", 30),
                    ("source[1].exchanger", 45),
                    ("source[2].exchanger", 60),
                )
            },
            r"evaporator\.chevron_angle is not used by sources that have their own",
        ),
    ],
)
def test_what_is_refused(keys, words):
    with pytest.raises(moorc.InputError, match=words):
        study({"source": [OIL, WATER]}, keys)


def test_elevation_thins_the_air_and_the_gas():
    keys = {"source": EXHAUST, "sink": {"fluid": "Air", "temperature": "10 degC"}} | COIL
    keys |= {"condenser": {"type": "fixed_u", "pinch": "8 K"}}
    by_pressure = evaluate(
        keys | {"sink.pressure": "0.79495 bar", "source.pressure": "0.79495 bar"}
    )
    high = evaluate(
        keys | {"sink.elevation": "2000 m"}
    )  # the standard atmosphere has 79,495 Pa there
    assert high["fan_power_kW"] == approx(by_pressure["fan_power_kW"], rel=1e-4)
    assert high["fan_power_kW"] > evaluate(keys)["fan_power_kW"]
    with pytest.raises(moorc.InputError, match="only for air"):
        study({"sink.elevation": "2000 m"})


def test_a_source_without_an_exchanger_breaks_no_limit_and_changes_no_rating():
    hot = {"temperature": "180 degC", "flow": "15 kg/s", "pressure": "15 bar"}
    keys = {
        "basis": "practice",
        "evaporator.kind": "brazed",
        "limits.evaporator_secondary_velocity": {"min": "0 m/s"},
        "condenser": {"type": "fixed_u", "pinch": "6 K"},
    }
    alone, both = (
        study(FIXED, {"source": each}, keys)
        for each in (hot, [hot, WATER | {"temperature": "45 degC"}])
    )
    assert "source_water_plate_count" in both.internal.cases[0].settings.limits
    assert not any("water" in name for name in moorc.evaluate(both).get("violations", ()))
    at = [
        {"source[1].flow": share, "source[2].temperature": "140 degC"}
        for share in ("100 %", "40 %")
    ]
    rated = moorc.rate(both, at)
    expected = moorc.rate(alone, {"source.flow": ["100 %", "40 %"]})
    assert rated["net_power_kW"].tolist() == approx(expected["net_power_kW"].tolist(), rel=1e-3)
    assert not rated["warnings"].str.contains(r"source\[2").any()
