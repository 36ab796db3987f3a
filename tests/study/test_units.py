import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moorc import units
from moorc.units.quantities import Measure, convert

POUND, FOOT, BTU = 0.45359237, 0.3048, 1055.056
PSI = POUND * 9.80665 / 0.0254**2 / 1e5
# By hand: what one of each spelling is in a key's unit.
FACTORS = {
    units.MASS_FLOW: {
        1: [
            "kg/s",
            "Kg/s",
            "KG/S",
            "kg/sec",
            "kg s-1",
            "kg·s⁻¹",
            "kg per second",
            "kilograms/second",
        ],
        1 / 3600: ["kg/h", "kg/hr", "Kg/Hr"],
        1 / 3.6: [
            "t/h",
            "T/h",
            "tph",
            "TPH",
            "MT/hr",
            "Mg/h",
            "tonnes/hour",
            "metric tons per hour",
        ],
        1 / 86.4: ["t/d", "tpd"],
        POUND / 3600: ["lb/h", "lbm/hr", "lbs/hr", "pph"],
        POUND / 3.6: ["klb/h", "kpph"],
        POUND / 1.8: ["short_ton/h", "short tons/hr"],
    },
    units.KILOWATT: {
        1: ["kW", "KW", "kw", "kWe", "kWel", "kW_th", "kW (el)", "kJ/s", "kilowatts"],
        1000: ["MW", "MWth", "MWe", "MWt", "mw"],
        BTU / 3.6: ["MMBtu/h", "MMBTU/hr", "mmBtu/h"],
        BTU / 3600: ["kBtu/h", "MBH"],
        1 / 0.0036: ["GJ/h"],
    },
    units.BAR: {
        1: ["bar", "Bar", "bara", "bar(a)", "bar abs", "bar (abs)", "bar a", "bar absolute"],
        10: ["MPa", "Mpa", "mpa", "N/mm2", "MPa(a)"],
        0.01: ["kPa", "KPA", "kPaa", "kN/m²"],
        0.001: ["mbar", "hPa", "millibar"],
        PSI: ["psi", "PSI", "psia", "psi(a)", "lb/in2", "lbf/in²"],
        0.980665: ["kg/cm2", "kgf/cm²", "kg/cm2(a)", "ata"],
        1.01325: ["atm"],
    },
    units.KILOPASCAL: {
        0.00980665: ["mmH2O", "mm H2O", "mmH₂O", "mmWC", "mm w.g.", "mmWS"],
        0.00980665 * 25.4: ["inH2O", "in. w.c.", "inches of water"],
        9.80665: ["mH2O", "m WS"],
    },
    units.COEFFICIENT: {
        1: ["W/m2K", "W/m2-K", "W/(m²·K)", "W/m2.K", "W/m2/K", "W/m²°C", "W m-2 K-1", "w/m2 deg C"],
        BTU / 3600 / FOOT**2 * 1.8: ["Btu/hr-ft2-F", "BTU/(h·ft²·°F)", "Btu/hr/sq ft/degF"],
    },
    units.CONDUCTIVITY: {1: ["W/mK", "W/(mK)", "W/m-K", "W/m·°C", "W/(m K)"]},
    units.RESISTANCE: {
        1: ["m2K/W", "m²·K/W", "(m2 K)/W"],
        3600 * FOOT**2 / BTU / 1.8: ["hr-ft2-F/Btu"],
    },
    units.MILLIMETRE: {25.4: ["in", "inch", "inches"], 1000: ["m", "metres"], 1e-3: ["µm"]},
    units.NUMBER: {1e-3: ["kW/MW", "kWe/MWth"], 0.01: ["%", "percent"]},
}
SPELLINGS = [
    (unit, spelling, factor)
    for unit, factors in FACTORS.items()
    for factor, spellings in factors.items()
    for spelling in spellings
]


def test_every_spelling_of_a_data_sheet():
    found = {spelling: convert(f"2 {spelling}", unit) for unit, spelling, _ in SPELLINGS}
    assert found == pytest.approx({each: 2 * factor for _, each, factor in SPELLINGS}, rel=1e-6)


@settings(max_examples=400)
@given(
    st.sampled_from(SPELLINGS),
    st.integers(1, 10**8),
    st.integers(0, 4),
    st.sampled_from(["", ",", ".", " ", "'", "\u202f"]),
    st.sampled_from(".,"),
    st.sampled_from(["", " ", "\xa0"]),
    st.sampled_from([str, str.lower, str.upper, str.title]),
)
def test_a_quantity_reads_back_or_is_refused(spelled, digits, decimals, group, mark, gap, case):
    (unit, spelling, factor), number = spelled, digits / 10**decimals
    numeral = f"{number:,.{decimals}f}".translate(
        {ord(","): group * (group != mark), ord("."): mark}
    )
    try:
        value = convert(numeral + gap + case(spelling), unit)
    except ValueError as error:  # only what has two readings, and then it names both
        assert re.match("could (mean|be) .* or ", str(error))  # noqa: PT017
        assert re.fullmatch(r"\d{1,3},\d{3}", numeral) or case(spelling) != spelling
        return
    # In a study a lone point is a decimal point; test_plausibility has the warning for that.
    has_lone_point = not decimals and numeral.count(".") == 1
    assert value == pytest.approx(factor * (float(numeral) if has_lone_point else number), rel=1e-6)


def test_no_prefix_makes_a_strange_unit():
    accepted = set()
    for unit, base in (
        (units.MASS_FLOW, "g/s"),
        (units.MASS_FLOW, "t/h"),
        (units.MASS_FLOW, "lb/h"),
        (units.BAR, "bar"),
        (units.BAR, "Pa"),
        (units.KILOWATT, "W"),
    ):
        for prefix in "yzafpnuμmcdhkMGTPEZY":
            try:
                value = convert(f"1 {prefix}{base}", unit)
            except ValueError:
                continue
            accepted.add(prefix + base)
            size = {"m": 1e-3, "h": 1e2, "k": 1e3, "M": 1e6, "G": 1e9}[prefix]
            assert value == pytest.approx(size * convert(f"1 {base}", unit))
    assert accepted == {
        "kg/s",
        "Mg/s",
        "kt/h",
        "klb/h",
        "mbar",
        "hPa",
        "kPa",
        "MPa",
        "kW",
        "MW",
        "GW",
    }


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("356 °F", units.CELSIUS, 180),
        ("453.15 K", units.CELSIUS, 180),
        ("180°C", units.CELSIUS, 180),
        ("180 C", units.CELSIUS, 180),
        ("180 deg C", units.CELSIUS, 180),
        ("−5 ºC", units.CELSIUS, -5),
        ("5 degC", units.KELVIN, 5),
        ("9 °F", units.KELVIN, 5),
        ("54 t/h", units.MASS_FLOW, 15),
        ("1.5 MPa", units.BAR, 15),
        ("14 barg", units.BAR, 15.01325),
        ("1 bar", units.KILOPASCAL, 100),
        ("50 kg/m2s", units.MASS_FLUX, 50),
        ("50 kg/(m² s)", units.MASS_FLUX, 50),
        ("180 t/m^2/h", units.MASS_FLUX, 50),
        ("15 W/mK", units.CONDUCTIVITY, 15),
        ("0.75 kW/m²K", units.COEFFICIENT, 750),
        ("0.1 m2K/kW", units.RESISTANCE, 1e-4),
        ("45°", units.DEGREE, 45),
        ("1,5 bar", units.BAR, 1.5),
        ("1 500 kPa", units.BAR, 15),
        ("1,500.0 kPa", units.BAR, 15),
        ("1.500 bar", units.BAR, 1.5),
        ("70 %", units.NUMBER, 0.7),
        ("150 C°", units.CELSIUS, 150),
        ("150 oC", units.CELSIUS, 150),
        ("10 Grad C", units.KELVIN, 10),
        ("10 degrees centigrade", units.KELVIN, 10),
        ("9 Δ°F", units.KELVIN, 5),
        ("1 bar[g]", units.BAR, 2.01325),
        ("5 Wm-2K-1", units.COEFFICIENT, 5),
        ("5 W/Km2", units.COEFFICIENT, 5),
        ("5 watt per square meter per kelvin", units.COEFFICIENT, 5),
        ("5 kg/s*kJ/kg/K", units.CAPACITY_RATE, 5),
        ("356 ℉", units.CELSIUS, 180),
        ("180 ℃", units.CELSIUS, 180),
        ("180 degrees Celsius", units.CELSIUS, 180),
        ("180 ° C", units.CELSIUS, 180),
        ("0 psi(g)", units.BAR, 1.01325),
        ("1 bar gauge", units.BAR, 2.01325),
        ("100 kPag", units.BAR, 2.01325),
        ("1 kg/cm2g", units.BAR, 1.993915),
    ],
)
def test_spellings(text, unit, value):
    assert convert(text, unit) == value


@pytest.mark.parametrize(
    ("given", "unit", "words"),
    [
        (180, units.CELSIUS, "needs a unit"),
        ("180", units.CELSIUS, "needs a unit"),
        ("15 bar", units.CELSIUS, "is not a temperature"),
        ("15 kg", units.MASS_FLOW, "is not a mass flow"),
        ("15 kilo per s", units.MASS_FLOW, "unknown unit"),
        ("1,500 kPa", units.BAR, "could mean 1500 or 1.500"),
        ("1.5.0 kPa", units.BAR, "is not a number"),
        ("1 bar**9**9**9", units.BAR, "unknown unit"),
        ("1e999 bar", units.BAR, "must be a pressure"),
        (float("nan"), units.NUMBER, "must be a number"),
        (True, units.NUMBER, "must be a number"),
        ("0.8 K", units.NUMBER, "no unit"),
        ("0.8 kg/s", units.NUMBER, "no unit"),
        ("72 mt/h", units.MASS_FLOW, 'Write "t"'),
        ("72 Mt/h", units.MASS_FLOW, 'Write "t"'),
        ("72 ton/h", units.MASS_FLOW, "short ones"),
        ("158.7 Mlb/hr", units.MASS_FLOW, "a thousand pounds or a million"),
        ("5 MBtu/h", units.KILOWATT, "a thousand Btu or a million"),
        ("5 mW", units.KILOWATT, 'milliwatt. Write "MW" or "milliwatt"'),
        ("5 gr/s", units.MASS_FLOW, "unknown unit"),
        ("1 barg", units.KILOPASCAL, "cannot be a gauge pressure"),
        ("10 K deg", units.KELVIN, "unknown unit"),
        ("10 kg turn/s", units.MASS_FLOW, "unknown unit"),
        ("1 m/m", units.DEGREE, "is not an angle"),
    ],
)
def test_refusals(given, unit, words):
    with pytest.raises(ValueError, match=words):
        convert(given, unit)


def test_water_gauge_is_a_gauge_pressure_and_also_a_difference():
    assert convert("-4 in. w.g.", units.BAR) == pytest.approx(1.01325 - 4 * 0.00249089)
    assert convert("4 in. w.g.", units.KILOPASCAL) == pytest.approx(4 * 0.249089)
    with pytest.raises(ValueError, match="It is absolute, unless"):
        Measure(units.BAR, above=0).read("-4 in. w.c.")
