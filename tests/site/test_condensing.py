"""Steam with gas, brine with steam, wet gases, and silica."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI
from pytest import approx  # noqa: PT013

import moorc
from moorc.fluids.tables import store
from moorc.fluids.tables.stream import heat_until
from moorc.study.supplies import source_supplies
from tests.designs import FIXED, evaluate, study
from tests.plain.media import fluid_named
from tests.plain.plates import Plates
from tests.plain.sources import OnASource, SteamWithGas
from tests.report.test_data_sheets import sheets_of, values

STEAM = {"fluid": "steam", "pressure": "6.5 bar", "flow": "20 kg/s"}
LOW = {"cycle.evaporation_temperature": "45 degC", "cycle.condensation_temperature": "35 degC"}


def settings_of(source, *changes):
    return study(FIXED, {"source": source}, *changes).internal.cases[0].settings


def kilowatts_until(source, temperatures, *changes):
    stream = store.stream(source_supplies(settings_of(source, *changes)))[0]
    return [stream.flow * heat_until(stream, each + 273.15, 1.0) / 1e3 for each in temperatures]


@pytest.mark.parametrize(
    ("gas", "dew_point", "heats"),
    [
        (0.0, 161.98, (41_856, 42_548, 43_409, 45_116, 48_492)),
        (0.02, 161.65, (37_804, 40_747, 42_102, 44_064, 47_516)),
        (0.1, 160.22, (21_592, 33_539, 36_872, 39_853, 43_609)),
    ],
)
def test_steam_with_gas_gives_the_heat_of_an_ideal_mixture(gas, dew_point, heats):
    """The figures are a separate calculation by Dalton's law, with IAPWS-95."""
    source = STEAM | {"gas_fraction": gas}
    assert settings_of(source).source[0].temperature.low == approx(dew_point, abs=0.01)
    assert kilowatts_until(source, (158, 150, 140, 120, 80)) == approx(heats, rel=1e-3)


def test_less_and_less_gas_leads_to_pure_steam():
    shares = (0.1, 0.01, 1e-3, 1e-4, 2e-5, 0)
    powers = [
        evaluate({"source": STEAM | {"gas_fraction": each}})["net_power_kW"] for each in shares
    ]
    assert (np.diff(powers[:-1]) > 0).all()
    assert powers[-2] == approx(powers[-1], rel=1e-3)


def test_the_area_for_steam_with_gas_is_the_plain_models():
    keys = {"cycle.evaporation_temperature": "130 degC", "evaporator.pressure_drop": False}
    source = STEAM | {"gas_fraction": "10 %", "min_temperature": "135 degC"}
    sheet, fluid = evaluate(keys | {"source": source}), fluid_named("R245fa")
    steam, ends = (
        SteamWithGas(6.5e5, 0.1),
        (sheet["states"][name] for name in ("pump outlet", "turbine inlet")),
    )
    plain = OnASource(fluid, Plates(80), [(steam, 20)])
    plain.set_ends(
        1e5 * sheet["evaporation_pressure_bar"], *(1e3 * each["enthalpy_kJ_kg"] for each in ends)
    )
    for _ in range(2):
        plain.size(steam, sheet["working_fluid_flow_kg_s"], 20)
    assert sheet["evaporator_area_m2"] == approx(plain.area, rel=0.02)


def test_a_composition_of_water_and_carbon_dioxide_is_steam_with_gas():
    given = {
        "composition": {"H2O": 0.98, "CO2": 0.02},
        "temperature": "150 degC",
        "pressure": "4.5 bar",
    }
    common = {"flow": "8 kg/s"}
    keys = {"cycle.evaporation_temperature": "100 degC"}
    mixed = evaluate(keys | {"source": given | common})
    pure = evaluate(
        keys
        | {"source": common | {"fluid": "steam", "temperature": "150 degC", "pressure": "4.5 bar"}}
    )
    assert mixed["vented_co2_kg_s"] == approx(8 * 0.0475, rel=1e-3)
    assert mixed["heat_input_kW"] == approx((1 - 0.0475) * pure["heat_input_kW"], rel=0.01)
    with pytest.raises(moorc.InputError, match=r"source\.pressure.*saturates steam at 158"):
        study(FIXED, {"source": given | common | {"pressure": "6 bar"}})


def test_wet_air_condenses_only_where_the_study_lets_it():
    source = {
        "composition": {"N2": 0.553, "O2": 0.147, "H2O": 0.3},
        "temperature": "95 degC",
        "flow": "10 kg/s",
    }
    ratio = 0.3 * 18.015 / (0.7 * 28.85)
    enthalpies = (
        HAPropsSI("H", "T", 368.15, "P", 101325, "W", ratio),
        HAPropsSI("H", "T", 323.15, "P", 101325, "R", 1),
    )
    condensed = ratio - HAPropsSI("W", "T", 323.15, "P", 101325, "R", 1)
    heat = 10 / (1 + ratio) * (enthalpies[0] - enthalpies[1] - condensed * 209.3e3) / 1e3
    wet = source | {"min_temperature": "50 degC"}
    assert kilowatts_until(wet, [50], LOW) == approx([heat], rel=0.01)
    assert kilowatts_until(source, [50], LOW)[0] < heat / 10
    chosen = moorc.Study({"fluids": ["R245fa"], "source": wet, "sink": {"temperature": "10 degC"}})
    settings = chosen.internal.cases[0].settings
    assert settings.evaporator.material == "stainless_steel"
    assert "evaporator_coldest_wall" not in settings.limits


def test_steam_condenses_at_the_pressure_that_its_loss_leaves():
    keys = {
        "cycle.evaporation_temperature": "150 degC",
        "cycle.max_reduced_pressure": 0.97,
        "cycle.superheat": "1 K",
    }
    source = STEAM | {"pressure_loss": "50 kPa"}
    condensing = PropsSI("T", "P", 6e5, "Q", 0, "Water") - 273.15
    before, after = kilowatts_until(source, (condensing + 0.01, condensing - 1e-4), keys)
    throttled = PropsSI("H", "P", 6.5e5, "Q", 1, "Water") - PropsSI("H", "P", 6e5, "Q", 0, "Water")
    assert (before, after) == (0, approx(20 * throttled / 1e3, rel=1e-4))
    sheet = evaluate(keys | {"source": source})
    assert (
        sheet["auxiliary_power_kW"]
        < evaluate(keys | {"source": STEAM})["auxiliary_power_kW"] * 1.02
    )
    assert sheet["evaporator_secondary_pressure_drop_kPa"] > 0


def test_in_practice_steam_may_lose_no_more_than_is_allowed_for():
    settings = settings_of(STEAM, {"basis": "practice"})
    assert settings.source[0].pressure_loss.low == approx(19.5)
    assert settings.limits["evaporator_secondary_pressure_drop"].max == "19.5 kPa"
    held = settings_of(STEAM | {"min_temperature": "161.5 degC"}, {"basis": "practice"})
    assert 0 < held.source[0].pressure_loss.low < 5


def test_brine_with_steam_gives_the_steams_latent_heat_first():
    brine = {"fluid": "NaCl 5 %", "temperature": "170 degC", "flow": "100 kg/s"}
    latent = np.subtract(*(PropsSI("H", "T", 443.15, "Q", each, "Water") for each in (1, 0)))
    (wet,), (liquid,) = (kilowatts_until(each, [90]) for each in (brine | {"quality": 0.1}, brine))
    assert wet - liquid == approx(10 * latent / 1e3, rel=2e-3)
    assert settings_of(brine | {"quality": 0.1}).source[0].pressure.low == approx(7.68, abs=0.03)
    (with_gas,) = kilowatts_until(brine | {"quality": 0.1, "gas_fraction": "2 %"}, [90])
    assert wet - with_gas == approx(0.2 * (latent + 80 * 3.1e3) / 1e3, rel=0.15)


@pytest.mark.parametrize(
    ("silica", "quality", "limit"),
    [
        (125, 0, 28.5),
        (200, 0, 56.3),
        (265, 0, 75.5),
        (436, 0, 115.5),
        (265, 0.104, 83.6),
        (436, 0.192, 135.6),
    ],
)
def test_silica_sets_the_coldest_reinjection(silica, quality, limit):
    """Fournier's solubility of amorphous silica; with a quality, after a flash from its reservoir to 150 °C."""
    source = {
        "fluid": "NaCl 1 %",
        "temperature": "150 degC",
        "flow": "50 kg/s",
        "silica": f"{silica} ppm",
    }
    source |= {"quality": quality} if quality else {}
    assert settings_of(source).source[0].min_temperature.low == approx(limit, abs=0.25)


def test_cooling_below_the_silicas_limit_is_doubted():
    keys = {"source.silica": "436 mg/kg", "source.min_temperature": "70 degC"}
    assert any("silica settles" in each for each in study(keys).internal.doubts)


def test_vented_gas_counts_among_the_emissions():
    results = moorc.run(study(FIXED, {"source": STEAM | {"gas_fraction": "2 %"}}), progress=False)
    scenario = moorc.Scenario(
        co2_t_per_MWh=0.4, co2_price_per_t=50, discount_rate=0, lifetime_years=10
    )
    with_vent, without = (
        moorc.appraise(each, scenario).iloc[0]
        for each in (results.front, results.front.drop(columns="vented_co2_kg_s"))
    )
    tonnes = 0.4 * 3.6 * 8000 * 10
    assert without["net_co2_avoided_t"] - with_vent["net_co2_avoided_t"] == approx(tonnes)
    assert without["npv"] - with_vent["npv"] == approx(50 * tonnes)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ({"gas_fraction": "2 %"}, "gas_fraction.*quality"),
        ({"silica": "1900 mg/kg"}, "silica.*settles below"),
        ({"fluid": "Air", "silica": "200 mg/kg"}, "silica.*only for liquid water"),
        ({"fluid": "Therminol 66", "quality": 0.1}, "only for steam and brine"),
        ({"back_pressure_loss": "5 kW/kPa"}, "only for a gas"),
        ({"fluid": "steam", "pressure": "2 bar", "pressure_loss": "150 kPa"}, "over half"),
        (
            {"composition": {"N2": 0.4, "H2O": 0.6}, "pressure": "20 bar"},
            r"source\.temperature.*below the gas's dew",
        ),
    ],
)
def test_a_key_that_does_not_suit_its_source_is_refused(source, words):
    with pytest.raises(moorc.InputError, match=words):
        study({"source": {"temperature": "180 degC", "flow": "5 kg/s"} | source})


def test_a_data_sheet_has_the_vent_and_the_drain_and_stands_a_vacuum():
    sheet = sheets_of({"source": STEAM | {"gas_fraction": "2 %", "temperature": "200 degC"}})[
        "evaporator"
    ]
    service, outlet = values(sheet, "Service"), values(sheet, "Conditions")["Temperature"][1]
    vapour = PropsSI("P", "T", outlet + 273.15, "Q", 0, "Water")
    vented = 0.4 * (1 + 18.015 / 44.01 * vapour / (6.5e5 - vapour))
    assert service["Of that, gas with its vapour to vent"][0] == approx(vented, rel=1e-3)
    assert service["Of that, liquid to drain"][0] == approx(20 - vented, rel=1e-3)
    assert values(sheet, "Mechanical")["Design for full vacuum"][0] == "yes"
