"""What a vendor is told."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import moorc
from moorc.report.datasheets.sheets import data_sheets
from moorc.report.dossier import Dossier
from moorc.report.selection.plotted_design import PlottedDesign
from tests.designs import FIXED, QUICK, study
from tests.process.plants import PLANTS, SALE, processes


def sheets_of(*changes):
    process = PlottedDesign(study(FIXED, *changes), None).process
    return {each.item.key: each for each in data_sheets(process)}


def values(sheet, title):
    (section,) = (each for each in sheet.sections if each.title.startswith(title))
    return {each.words: each.values for each in section.entries}


def heat_of_water(own):
    pressure = 1e5 * own["Pressure, absolute"][0]
    inlet, outlet = (
        PropsSI("H", "T", own[f"Temperature, {end}"][0] + 273.15, "P", pressure, "Water")
        for end in ("in", "out")
    )
    return own["Flow"][0] * (inlet - outlet) / 1e3


def test_of_several_sources_each_has_its_own_flow_and_duty():
    hot = {"name": "hot", "temperature": "180 degC", "pressure": "25 bar", "flow": "5 kg/s"}
    warm = {"name": "warm", "temperature": "110 degC", "pressure": "2 bar", "flow": "5 kg/s"}
    cold = {"name": "cold", "temperature": "40 degC", "flow": "5 kg/s"}
    sheets = sheets_of({"source": [hot, warm, cold], "heat_sale": SALE})
    own = [values(sheets["heat_sale"], f"Hot side: {name}") for name in ("hot", "warm")]
    for each in own:
        assert heat_of_water(each) == pytest.approx(each["Its part of the duty"][0], rel=2e-3)
    assert sum(map(heat_of_water, own)) == pytest.approx(sheets["heat_sale"].item.amount, rel=2e-3)
    for name, pressure in (("hot", 25), ("warm", 2)):
        sheet = sheets[f"source_{name}_evaporator"]
        ends = values(sheet, "Conditions")
        assert (
            values(sheet, "Service")["Flow"][0],
            ends["Pressure, absolute"][0],
        ) == pytest.approx((5, pressure))
        cooling = np.mean(ends["Heat capacity"][:2]) * np.subtract(*ends["Temperature"][:2])
        assert 5 * cooling == pytest.approx(sheet.item.amount, rel=0.015)
    assert not any(key.startswith("source_cold") for key in sheets)


@pytest.mark.parametrize(("site", "layout"), PLANTS)
def test_design_conditions_cover_every_state_of_service(site, layout):
    for _, process in processes(site, layout):
        sheets = [
            sheet
            for sheet in data_sheets(process)
            if any(each.title.startswith("Mechanical") for each in sheet.sections)
        ]
        designs = [
            (each.item.letter, values(each, "Mechanical")["Design temperature"][0])
            for each in sheets
        ]
        hottest = max(each.point.temperature for each in process.streams if each.circuit == "cycle")
        assert {"T", "E", "P"} <= {letter for letter, _ in designs}
        assert min(design for _, design in designs) >= 80
        assert min(design for letter, design in designs if letter == "T") >= hottest + 25


def test_a_mixture_has_its_composition_and_its_heat_curve():
    mixture = {"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.7}
    sheet = sheets_of({"fluids": [mixture], "cycle.condensation_temperature": "35 degC"})[
        "condenser"
    ]
    assert values(sheet, "Service")["Fluid"][0] == "Isobutane/Isopentane, 70/30 % by mass"
    curve, ends = values(sheet, "Heat curve"), values(sheet, "Conditions")["Temperature"]
    assert curve["At 0 % of the duty"] == pytest.approx(ends[1:3], abs=0.01)
    assert curve["At 100 % of the duty"] == pytest.approx(ends[::3], abs=0.01)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "rests on these pressure drops"),
        ({"evaporator.pressure_drop": False}, "assumes no pressure drop"),
        ({"evaporator.pressure_drop": "report"}, "leave these pressure drops out"),
        ({"evaporator": {"type": "fixed_u", "pinch": "6 K"}}, "assumes no pressure drop"),
        ({"source": {"temperature": "180 degC", "heat_capacity_rate": "60 kW/K"}}, "stand-in"),
        (
            {"source": {"fluid": "steam", "pressure": "6 bar", "quality": 0.9, "flow": "2 kg/s"}},
            "90 % of vapour",
        ),
    ],
    ids=str,
)
def test_the_remarks_say_what_was_assumed(keys, words):
    assert words in " ".join(sheets_of(keys)["evaporator"].remarks)


def test_a_closed_circuits_pump_has_the_studys_pressure_before_it():
    keys = {
        "loop": {
            "supply_temperature": "170 degC",
            "return_temperature": "100 degC",
            "pressure": "12 bar",
        }
    }
    sheet = sheets_of(keys, {"heater": {"pinch": "5 K", "mass_flux": "200 kg/m^2/s"}})["loop"]
    service, rise = values(sheet, "Service"), values(sheet, "Performance")["Pressure rise"][0]
    assert service["Suction pressure, absolute"][0] == pytest.approx(12)
    assert service["Delivery pressure, absolute"][0] == pytest.approx(12 + rise / 100)
    assert service["Viscosity"][0] == pytest.approx(0.282, rel=0.02)


def test_a_towers_pump_draws_from_an_open_basin():
    _, process = processes("loop and tower", "recuperated")[0]
    (sheet,) = (each for each in data_sheets(process) if each.item.key == "coolant")
    assert values(sheet, "Service")["Suction pressure, absolute"][0] == pytest.approx(1.01325)


def test_a_serious_warning_reaches_the_vendor_and_has_a_hint():
    gas = {"N2": 0.75, "O2": 0.1, "H2O": 0.1, "CO2": 0.0498, "SO2": 0.0002}
    source = {
        "composition": gas,
        "temperature": "300 degC",
        "flow": "9 kg/s",
        "min_temperature": "160 degC",
    }
    dossier = Dossier(moorc.run(study(QUICK, {"source": source}), progress=False), None, None)
    assert "coldest tubes are below its acid dew point" in dossier.data_sheets[0].remarks[0]
    assert any("above the dew point" in each for each in dossier.caveats.hints)


def test_with_a_year_the_sheets_cover_its_hours():
    keys = {
        "sink": {"fluid": "Air", "temperature": "0 degC"},
        "year.weather": "pvlib:723170TYA.CSV",
    }
    keys |= {
        "fluids": "R134a",
        "cycle.condensation_temperature": "40 degC",
        "source.temperature": "130 degC",
    }
    results = moorc.run(study(QUICK, keys), progress=False)
    sheets = {each.item.key: each for each in Dossier(results, None, None).data_sheets}
    hours = moorc.year(results).query("limit != 'off'")
    assert (
        values(sheets["turbine"], "In the year")["Turbine power"][1]
        == hours["turbine_power_kW"].max()
    )
    highest = hours["condensation_pressure_bar"].max()
    assert highest > PropsSI("P", "T", 328.15, "Q", 0, "R134a") / 1e5  # that of a hot standstill
    assert (
        values(sheets["condenser"], "Mechanical")["Design pressure"][0] >= (highest - 1.01325) / 0.9
    )
