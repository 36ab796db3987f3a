"""A stream is in the phase that its pressure gives, and its names and units are read as they are meant."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from ht.boiling_nucleic import h0_Gorenflow_1993

import moorc
from moorc import units
from moorc.correlations.tubes import GORENFLO_REFERENCES
from moorc.fluids import secondary_fluids
from moorc.fluids.catalogue import catalogue
from moorc.fluids.properties.secondary import highest_temperature, parts_of
from moorc.fluids.secondary_fluids import Supply
from moorc.report.text.fluids import _harms
from moorc.units.quantities import convert
from tests.designs import study


@pytest.mark.parametrize("fluid", ["Ethanol", "Hexane", "DowJ2", "Syltherm XLT"])
def test_a_liquid_without_a_vapour_pressure_in_coolprop_boils_too(fluid):
    hottest = secondary_fluids.temperature_range(secondary_fluids.secondary_fluid(fluid))[1]
    keys = {"source.fluid": fluid, "source.temperature": f"{hottest - 5} K"}
    with pytest.raises(moorc.InputError, match="boil at"):
        study(keys, {"source.pressure": "1 bar"})
    (source,) = study(keys, {"source.pressure": None}).internal.cases[0].settings.source
    assert highest_temperature(source.fluid, source.pressure.si) >= hottest - 5


def test_ethanol_boils_at_78_degrees():
    assert highest_temperature("INCOMP::Ethanol", 101_325) == pytest.approx(351.5, abs=0.2)


@pytest.mark.parametrize(
    ("composition", "name", "bar"),
    [
        ({"CO2": 1.0}, "CO2", 58),
        ({"CO2": 1.0}, "CO2", 150),
        ({"N2": 0.7812, "O2": 0.2096, "Ar": 0.0092}, "Air", 100),
    ],
)
def test_a_dense_gas_is_not_ideal(composition, name, bar):
    gas = Supply("Gas", 413.15, 343.15, bar * 1e5, composition=tuple(composition.items()))
    (leg,), _ = parts_of(gas)
    heat = np.subtract(*PropsSI("H", "T", [413.15, 343.15], "P", bar * 1e5, name))
    assert leg.heat_until(np.array([343.15]))[0] == pytest.approx(heat, rel=2e-3)
    density = leg.points(np.array([343.15]))[1, 0]
    assert density == pytest.approx(PropsSI("D", "T", 343.15, "P", bar * 1e5, name), rel=2e-3)


def test_a_dense_gas_ends_where_it_condenses():
    (leg,), _ = parts_of(Supply("Gas", 413.15, 275.0, 58e5, composition=(("CO2", 1.0),)))
    assert leg.last == pytest.approx(PropsSI("T", "P", 58e5, "Q", 1, "CO2"), abs=0.02)


def test_hfe_conducts_as_its_twin_does():
    legs = (
        parts_of(Supply(f"INCOMP::{code}", 320.0, 280.0, 5e5))[0][0] for code in ("HFE", "HFE2")
    )
    own, twin = (leg.points(np.array([300.0]))[4, 0] for leg in legs)
    assert own == pytest.approx(twin, rel=0.02)


def test_solar_salt_is_the_nitrate():
    assert secondary_fluids.secondary_fluid("solar salt") == "INCOMP::NaK"


@pytest.mark.parametrize("unit", ["barrels/day", "bbl/d", "BPD", "kilobarrel/day"])
def test_a_barrel_has_42_gallons(unit):
    barrels = 30 if unit.startswith("kilo") else 30_000
    assert convert(f"{barrels} {unit}", units.HOURLY_VOLUME) == pytest.approx(
        30_000 * 0.158987 / 24, rel=1e-5
    )


def test_a_normal_cubic_metre_with_its_mark_inside():
    assert convert("900 mN3/h", units.NORMAL_VOLUME) == pytest.approx(900)


def test_a_blend_warms_at_least_as_its_known_parts_do():
    entries = catalogue()
    polyether = 10_300  # PFPMIE, in the IPCC's fourth report
    by_mass = 0.65 * entries["R365mfc"].gwp + 0.35 * polyether
    assert entries["SES36"].gwp == pytest.approx(by_mass, abs=1)
    for blend in (each for each in entries.values() if each.components):
        known = sum(share * (entries[name].gwp or 0) for name, share in blend.components.items())
        assert (blend.gwp or 0) >= 0.999 * known, blend.name


@pytest.mark.parametrize(("name", "is_one"), [("R152a", True), ("R454C", True), ("Propane", False)])
def test_an_hfc_of_low_warming_potential_is_an_f_gas_too(name, is_one):
    assert ("F-gas" in "".join(_harms(catalogue()[name]))) == is_one


def test_gorenflos_table_has_what_ht_has():
    left_out = {"Water", "Oxygen", "Nitrogen", "Argon", "Neon", "Hydrogen", "Helium"}
    known = {
        name: h0_Gorenflow_1993[entry.cas]
        for name, entry in catalogue().items()
        if entry.cas in h0_Gorenflow_1993 and name not in left_out
    }
    assert known == GORENFLO_REFERENCES


@pytest.mark.parametrize("bar", [60, 80, 90, 130, 200, 400])
def test_dense_carbon_dioxide_with_some_nitrogen_has_a_smooth_curve(bar):
    (leg,), _ = parts_of(
        Supply("Gas", 413.15, 288.0, bar * 1e5, composition=(("CO2", 0.97), ("N2", 0.03)))
    )
    enthalpies = leg.points(np.linspace(leg.first, leg.last, 60))[0]
    assert (np.diff(enthalpies) < 0).all()
