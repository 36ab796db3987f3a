import pytest

from moorc.study import units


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
    ],
)
def test_spellings(text, unit, value):
    assert units.convert(text, unit) == value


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
    ],
)
def test_refusals(given, unit, words):
    with pytest.raises(ValueError, match=words):
        units.convert(given, unit)
