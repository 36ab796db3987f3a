"""Changes to a built plant, against the plain model."""

import json
from pathlib import Path

import pandas as pd
import pytest

import moorc
from tests.existing.plants import by_its_areas, designed, plain, with_its_sizes
from tests.operation.test_reference import PLANT
from tests.plain import rating


@pytest.mark.parametrize(
    ("key", "value", "changes"),
    [
        (
            "condenser.area",
            "140 %",
            lambda: {"condenser_area": 1.4 * designed()["condenser_area_m2"]},
        ),
        ("evaporator.area", "150 m^2", lambda: {"evaporator_area": 150}),
        ("evaporator.fouling", "0.0004 m^2*K/W", lambda: {"evaporator_fouling": 4e-4}),
        ("cycle.turbine_efficiency", 0.86, lambda: {"turbine_efficiency": 0.86}),
        ("cycle.pump_efficiency", "50 %", lambda: {"pump_efficiency": 0.5}),
        ("cycle.turbine_inlet_volume_flow", "85 %", lambda: {"stodola": 0.85 * plain().stodola}),
        ("fluid", "R1233zd(E)", lambda: {"fluid": "R1233zd(E)"}),
        ("fluid", "Isopentane", lambda: {"fluid": "Isopentane"}),
        ("fluid", "n-Butane", lambda: {"fluid": "n-Butane"}),
    ],
)
def test_a_retrofit_gives_what_the_plain_model_does(key, value, changes):
    rated = moorc.rate(by_its_areas(), {key: value, "source.flow": "18 kg/s"}).iloc[0]
    conditions = (150, 18, 15, designed()["sink_flow_kg_s"])
    start = rated["evaporation_temperature_C"] - 1, rated["condensation_temperature_C"] + 1
    after, before = (
        rating.rate(plain(**changes()), *conditions, start),
        rating.rate(plain(), *conditions),
    )
    assert dict(rated[list(after)]) == pytest.approx(after, rel=5e-4)
    assert rated["gain_kW"] == pytest.approx(
        after["net_power_kW"] - before["net_power_kW"], abs=0.2
    )


def test_more_area_is_more_plates_of_the_same_length():
    """So the plant that is given by its larger area, and the volume flow that it then has, is the same."""
    condenser = {"type": "plate", "plate_length": "1.2 m", "pinch": "5 K"}
    study = with_its_sizes(moorc.Study(PLANT | {"condenser": condenser}))
    rated, sheet = moorc.rate(study, {"condenser.area": "130 %"}).iloc[0], moorc.evaluate(study)
    larger = {
        "condenser.area": f"{1.3 * sheet['condenser_area_m2']} m^2",
        "cycle.turbine_inlet_volume_flow": f"{rated['turbine_inlet_volume_flow_m3_s']} m^3/s",
    }
    assert moorc.evaluate(study.changed(larger))["net_power_kW"] == pytest.approx(
        rated["net_power_kW"], rel=3e-3
    )
    assert 0 < rated["added_investment"] < 0.3 * sheet["investment"]


def test_the_water_in_more_shells_loses_less_pressure():
    study = moorc.Study(
        PLANT
        | {"condenser": {"kind": "surface_condenser", "tube_velocity": "1 m/s", "pinch": "5 K"}}
    )
    drops = moorc.rate(study, {"condenser.area": ["100 %", "130 %"]})[
        "condenser_secondary_pressure_drop_kPa"
    ]
    assert drops[1] / drops[0] == pytest.approx(1.3**-1.8, rel=0.02)


def test_another_fluid_gets_no_higher_pressure_than_the_plant_allows(caplog):
    moorc.rate(by_its_areas(), {"fluid": "R1234ze(E)"})
    assert "in a plant built for 12.6" in caplog.text
    study = by_its_areas().changed({"operation.max_pressure": "14 bar"})
    rated = moorc.rate(study, {"fluid": ["R245fa", "R1234ze(E)"]})
    assert rated["gain_kW"][0] == pytest.approx(0, abs=1e-6)
    assert (rated["limit"][1], rated["evaporation_pressure_bar"][1]) == (
        "highest_pressure",
        pytest.approx(14),
    )


def test_the_command_rates_each_retrofit_at_each_row_of_a_table(command):
    Path("plant.toml").write_text(by_its_areas().to_toml())
    Path("log.csv").write_text("sink.temperature (degC)\n10\n25\n")
    ended = command(
        "rate",
        "plant.toml",
        "--table",
        "log.csv",
        "--at",
        "condenser.area=[120 %, 150 %]",
        "--out",
        "rated.csv",
    )
    rated = pd.read_csv("rated.csv")
    assert list(rated["sink_temperature_C"]) == [10, 25, 10, 25]
    assert 0 < rated["gain_kW"][0] < rated["gain_kW"][2]
    assert "As it is" in ended.out
    one = json.loads(
        command(
            "rate",
            "plant.toml",
            "--at",
            "condenser.area=150 %",
            "--at",
            "sink.temperature=25 degC",
            "--json",
        ).out
    )
    assert one["gain_kW"] == pytest.approx(rated["gain_kW"][3])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"condenser.area": 130}, "needs a unit"),
        ({"condenser.area": "1 %"}, "must be from"),
        ({"cycle.turbine_efficiency": 1.2}, "must be from 0.05 to 1"),
        ({"recuperator.area": "9 m^2"}, "nothing that can be changed"),
        ({"cycle.superheat": "9 K"}, "nothing that can be changed"),
        ({"fluid": "R245"}, "R245fa"),
    ],
)
def test_a_faulty_change_is_refused(change, words):
    with pytest.raises(moorc.InputError, match=words):
        moorc.rate(by_its_areas(), change)
