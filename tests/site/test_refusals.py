import re

import pytest

import moorc
from tests.designs import study

GAS = {"fluid": "gas engine exhaust", "temperature": "450 degC", "flow": "2 kg/s"}
TOWER = {"cooling.type": "cooling_tower", "sink.wet_bulb": "20 degC"}
SALE = {"duty": "1 MW", "supply_temperature": "90 degC", "return_temperature": "60 degC"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"source.duty": "5 MW"}, "source.duty…5,000 kW…source.outlet_temperature"),
        ({"source": GAS | {"flow": None, "duty": "1 MW"}}, "source.duty…source.min_temperature"),
        (
            {"source": GAS | {"duty": "1 MW", "min_temperature": "120 degC"}},
            "source.duty…with source.flow",
        ),
        (
            {"source.outlet_temperature": "200 degC"},
            "source.outlet_temperature…colder than the source (180 °C)",
        ),
        ({"source.outlet_temperature": "20 degC"}, "source.outlet_temperature…sink, 25 °C"),
        (
            {"source": [GAS, {"name": "jacket", "temperature": "90 degC"}]},
            'source[2].flow is missing…"jacket"',
        ),
        (
            {"source": [GAS | {"name": "a b"}, GAS | {"name": "A-B"}]},
            "source[2].name…another source",
        ),
        ({"source.flow": "1000 Nm3/h"}, "source.flow…volume of a gas…Water"),
        (
            {"source": {"fluid": "steam", "pressure": "3 bar", "flow": "9 m3/h"}},
            "source.flow…volume of steam",
        ),
        ({"source.fluid": "brine"}, "source.salinity…100 g/l"),
        ({"source.fluid": "NaCl 30 %"}, "source.fluid…30 % of salt…25 %"),
        ({"source.fluid": "brine 10 %"}, "source.temperature…NaCl 10 %"),
        (
            {
                "source.fluid": "NaCl 10 %",
                "source.temperature": "260 degC",
                "source.pressure": None,
            },
            "source.temperature…250 °C",
        ),
        (
            {"source.fluid": "NaCl 10 %", "source.pressure": "5 bar"},
            "source.pressure…brine boil…9.3",
        ),
        ({"source.fluid": "kiln exhaust"}, "source.fluid…gas engine exhaust"),
        ({"cycle.net_power": "100 kW"}, "source.flow…with cycle.net_power"),
        ({"cycle.net_power": "100 kW", "source": [GAS, GAS]}, "cycle.net_power…one source"),
        (TOWER | {"sink.wet_bulb": "28 degC"}, "sink.wet_bulb…28 degC…dry bulb…25 °C"),
        (TOWER | {"sink.wet_bulb": "2 degC"}, "sink.wet_bulb…dew point"),
        ({"cooling.type": "cooling_tower"}, "sink.wet_bulb is missing"),
        ({"cooling": {}}, 'cooling.type is missing…"cooling_tower"'),
        (TOWER | {"sink.fluid": "Water"}, 'sink.fluid…"Air"'),
        (TOWER | {"sink.sold": True}, "sink.sold…[cooling]"),
        (TOWER | {"sink.temperature_rise": "9 K"}, "sink.temperature_rise is not used…[cooling]"),
        (TOWER | {"cooler.pinch": "5 K"}, "cooler is not used…dry cooler"),
        ({"sink.outlet_temperature": "20 degC"}, "sink.outlet_temperature…above 25 °C"),
        ({"heat_sale": SALE | {"duty": "9 MW"}}, "heat_sale.duty…9 MW…7,349"),
        (
            {"heat_sale": SALE | {"supply_temperature": "178 degC"}},
            "heat_sale.supply_temperature…180 °C…5 K",
        ),
        (
            {"heat_sale": SALE | {"return_temperature": "95 degC"}},
            "heat_sale.return_temperature…90 °C",
        ),
        ({"heat_sale": {"duty": "1 MW"}}, "heat_sale.supply_temperature is missing"),
        (
            {"source": GAS, "loop.supply_temperature": "360 degC"},
            "loop.supply_temperature…345 °C…Therminol 66",
        ),
        ({"loop.supply_temperature": "190 degC"}, "loop.supply_temperature…180 °C"),
        (
            {"loop": {"supply_temperature": "150 degC", "return_temperature": "160 degC"}},
            "loop.return_temperature…150 °C",
        ),
        ({"loop": {"supply_temperature": "150 degC", "pressure": "2 bar"}}, "loop.pressure…4.76"),
        ({"loop.fluid": "Air"}, "loop.fluid…liquid"),
        ({"heater.pinch": "20 K"}, "heater is not used…[loop]"),
        ({"liquid_exchanger.type": "plate"}, "liquid_exchanger is not used"),
        (
            {
                "source": [GAS, {"temperature": "90 degC", "flow": "9 kg/s"}],
                "liquid_exchanger.pinch": "5 K",
            },
            "liquid_exchanger.pinch…evaporator's",
        ),
        ({"evaporator.pressure_drop": 0.2}, 'evaporator.pressure_drop…"0.2 kPa"'),
        ({"evaporator.pressure_drop": "0.2 barg"}, "evaporator.pressure_drop…gauge"),
        ({"limits.water_use": {"max": "5 m3/h"}}, "limits.water_use…cooling tower"),
        ({"optimise.objectives": ["heat_sold"]}, "heat_sold…sells no heat"),
    ],
)
def test_the_error_names_the_key_and_the_numbers(changes, words):
    with pytest.raises(moorc.InputError, match=".*".join(map(re.escape, words.split("…")))):
        study(changes)


def test_a_fixed_sum_may_be_named_like_a_part_that_the_plant_lacks():
    assert study({"cost.fixed": {"cooling_tower": 2e5}})
    with pytest.raises(moorc.InputError, match="another name"):
        study(TOWER, {"cost.fixed": {"cooling_tower": 2e5}})


SOLD = {"sink.sold": True, "sink.outlet_temperature": "60 degC"}
SIZED = {"source.flow": None, "cycle.net_power": "300 kW"}
KILN = {
    "source": {"fluid": "gas engine exhaust", "temperature": "330 degC", "flow": "9 kg/s"},
    "loop": {},
}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sink.sold": True}, "sink.outlet_temperature is missing"),
        (SOLD | SIZED | {"optimise.objectives": ["npv"]}, "sell ever more"),
        (KILN | {"source.composition_basis": "mass"}, "not for a usual exhaust"),
        (
            KILN | {"loop.return_temperature": "335 degC"},
            "loop.return_temperature = .* colder than the source",
        ),
        (KILN | {"loop.max_temperature": "450 degC"}, "loop.max_temperature = .* data end"),
        (KILN | {"loop.max_temperature": "40 degC"}, "loop.max_temperature = .* above the sink"),
        (KILN | {"source.flow": "200000 Nm3/h dry"}, "with its water"),
        ({"source.composition": {"N2": 1, "SO2": "400 mg/Nm3"}}, "Give ppm"),
        ({"cycle.house_load": "150 %"}, "at most 100 %"),
    ],
)
def test_what_would_mislead_is_refused(changes, words):
    with pytest.raises(moorc.InputError, match=words):
        study(changes)


def test_npv_is_an_objective_only_where_the_heat_that_is_sold_is_bounded():
    def objectives(changes):
        return study(SOLD, changes).internal.cases[0].settings.optimise.objectives

    assert "npv" in objectives({})
    assert "npv" not in objectives(SIZED)
    assert "npv" in objectives(SIZED | {"limits.heat_sold": {"max": "4 MW"}})


@pytest.mark.parametrize("unit", ["", " %"])
def test_a_trace_in_ppm_beside_per_cent(unit):
    parts = {
        name: f"{share}{unit}" if unit else share
        for name, share in (("N2", 80), ("CO2", 10), ("H2O", 10))
    }
    source = {"composition": parts | {"SO3": "20 ppm"}, "temperature": "330 degC", "flow": "9 kg/s"}
    (read,) = study({"source": source}).internal.cases[0].settings.source
    assert read.composition["SO3"] == pytest.approx(2e-5, rel=1e-3)
    assert read.min_temperature.low == 155
