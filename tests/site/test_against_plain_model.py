"""Each part of a site against the plain model: flows, powers and duties to 0.2 %, areas to 2 %."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import moorc
from tests.designs import FIXED, evaluate, keys_of, study
from tests.plain import site
from tests.plain.exchanger import Exchanger
from tests.plain.media import Air, Glycol, Oil, Water, fluid_named
from tests.plain.plant import Plant, solve
from tests.plain.plates import Plates
from tests.plain.tubes import DoublePipe, FinnedTube

CLOSE, AREA = 2e-3, 0.02
OF_THE_CYCLE = ("turbine_power_kW", "pump_power_kW", "heat_input_kW", "working_fluid_flow_kg_s")


def assert_cycles_agree(sheet, plain):
    for name in OF_THE_CYCLE:
        assert sheet[name] == approx(plain[name], rel=CLOSE), name
    for name in ("evaporator_area_m2", "condenser_area_m2"):
        assert sheet[name] == approx(plain[name], rel=AREA), name


def air_at(temperature):
    return Air(temperature, 101325, 280 if temperature > 400 else 400)


@pytest.mark.parametrize("medium", [Oil, Water])
def test_a_loop(medium):
    supply, back, gas = 453.15, 383.15, air_at(573.15)
    geometry = FinnedTube(900, 6, gas.density, 45)
    heater = site.liquid_exchanger(
        medium(supply, 15e5, back), back, geometry, gas, 60, secondary_flow=30
    )
    plant = Plant(
        "R245fa",
        385,
        315,
        Plates(60),
        Plates(30),
        3,
        6,
        source_flow=heater.flow,
        source_medium=medium,
        source_floor=back,
    )
    plain = solve(plant, 200, 1e-4)
    keys = {
        "source": {"fluid": "Air", "temperature": "300 degC", "flow": "30 kg/s"},
        "loop": {
            "fluid": "Water" if medium is Water else "Therminol 66",
            "supply_temperature": "180 degC",
            "return_temperature": "110 degC",
            "pressure": "15 bar",
        },
        "heater": geometry.keys | {"pinch": "60 K"},
    }
    sheet = moorc.evaluate(study(keys_of(plant)).changed(keys))
    assert sheet["feasible"]
    assert_cycles_agree(sheet, plain)
    assert sheet["loop_flow_kg_s"] == approx(heater.flow, rel=CLOSE)
    assert sheet["heater_area_m2"] == approx(heater.area, rel=AREA)
    rise = 1e5 + heater.drop + 1e3 * plain["evaporator_secondary_pressure_drop_kPa"]
    pump = heater.flow / medium(back, 15e5, supply).density * rise / 0.7 / 1e3
    fan = (
        30
        / gas.at(sheet["source_outlet_temperature_C"] + 273.15).rhomass()
        * heater.secondary_drop
        / 0.7
        / 1e3
    )
    assert (sheet["loop_pump_power_kW"], sheet["fan_power_kW"]) == approx((pump, fan), rel=AREA)
    sink_pump = (
        plain["sink_flow_kg_s"]
        * (1e5 + 1e3 * plain["condenser_secondary_pressure_drop_kPa"])
        / 997.1
        / 700
    )
    net = 0.96 * plain["turbine_power_kW"] - plain["pump_power_kW"] - pump - fan - sink_pump
    assert sheet["net_power_kW"] == approx(net, rel=CLOSE)


def cooled_plant(medium, cold, loss):
    plant = Plant(
        "R245fa",
        395,
        318,
        Plates(80),
        Plates(30),
        8,
        3,
        sink_temperature=cold,
        sink_medium=medium,
        sink_rise=8,
        sink_loss=loss,
    )
    return keys_of(plant), solve(plant, 200, 1e-4)


def test_a_wet_tower():
    keys, plain = cooled_plant(Water, 298.15, 150e3)
    cooling = {"type": "cooling_tower", "approach": "5 K", "range": "8 K", "water_air_ratio": 1.1}
    sink = {"temperature": "28 degC", "wet_bulb": "20 degC"}
    sheet = moorc.evaluate(study(keys).changed({"cooling": cooling, "sink": sink}))
    assert_cycles_agree(sheet, plain)
    assert sheet["coolant_flow_kg_s"] == approx(plain["sink_flow_kg_s"], rel=CLOSE)
    tower = site.tower(
        Water(298.15, 3e5, 400), 306.15, plain["sink_flow_kg_s"], 301.15, 293.15, 1.1
    )
    assert {name: sheet[name] for name in tower} == approx(tower, rel=CLOSE)
    assert sheet["net_power_kW"] == approx(plain["net_power_kW"] - tower["fan_power_kW"], rel=CLOSE)


def test_a_dry_cooler():
    air = air_at(288.15)
    geometry = FinnedTube(1200, 2.5, air.density, 200)
    keys, plain = cooled_plant(Glycol, 300.15, 50e3)
    glycol, flow = Glycol(300.15, 3e5, 370), plain["sink_flow_kg_s"]
    cooler = site.liquid_exchanger(glycol, 308.15, geometry, air, 7, flow=flow)
    changes = {
        "cooling": {"type": "dry_cooler", "approach": "12 K", "range": "8 K"},
        "cooler": geometry.keys | {"pinch": "7 K"},
        "sink": {"temperature": "15 degC"},
    }
    sheet = moorc.evaluate(study(keys).changed(changes))
    assert_cycles_agree(sheet, plain)
    assert (sheet["coolant_flow_kg_s"], sheet["sink_flow_kg_s"]) == approx(cooler[:2], rel=CLOSE)
    assert sheet["cooler_area_m2"] == approx(cooler.area, rel=AREA)
    fan = cooler.secondary_flow / air.density * (cooler.secondary_drop + 50) / 700
    assert sheet["fan_power_kW"] == approx(fan, rel=AREA)
    further = fan + flow / glycol.density * cooler.drop / 700
    assert sheet["net_power_kW"] == approx(plain["net_power_kW"] - further, rel=CLOSE)


GAS_AND_JACKET = {
    "source": [
        {
            "name": "gas",
            "fluid": "Air",
            "temperature": "300 degC",
            "flow": "3 kg/s",
            "min_temperature": "130 degC",
        },
        {
            "name": "jacket",
            "temperature": "95 degC",
            "outlet_temperature": "85 degC",
            "duty": "600 kW",
            "pressure": "3 bar",
        },
    ],
    "cycle.evaporation_temperature": "75 degC",
    "evaporator": DoublePipe(300).keys | {"pinch": "3 K", "pressure_drop": "report"},
    "liquid_exchanger": {"mass_flux": "40 kg/m^2/s"},
}


def test_gas_and_liquid_each_with_its_exchanger():
    sheet, fluid = evaluate(GAS_AND_JACKET), fluid_named("R245fa")
    gas, jacket = Air(573.15, 101325, 403.15), Water(368.15, 3e5, 358.15)
    duties = 3 * gas.heat_until(403.15), 600e3
    pressure = fluid.tq(348.15, 1).p()
    live, feed = (
        fluid.vapour(pressure, 353.15).hmass(),
        1e3 * sheet["states"]["pump outlet"]["enthalpy_kJ_kg"],
    )
    flow = sum(duties) / (live - feed)
    assert sheet["working_fluid_flow_kg_s"] == approx(flow, rel=CLOSE)
    assert (sheet["source_gas_heat_kW"], sheet["source_jacket_heat_kW"]) == approx(
        np.array(duties) / 1e3, rel=CLOSE
    )
    assert sheet["source_jacket_outlet_temperature_C"] == approx(85)
    between = live - duties[0] / flow
    for name, geometry, ends, stream, secondary_flow in (
        ("evaporator", DoublePipe(300), (between, live), gas, 3),
        (
            "liquid_exchanger",
            Plates(40),
            (feed, between),
            jacket,
            600e3 / jacket.heat_until(358.15),
        ),
    ):
        plain = Exchanger(fluid, geometry, True, 200)
        plain.set_ends(pressure, *ends)
        for _ in range(3):
            plain.size(stream, flow, secondary_flow)
        assert sheet[f"{name}_area_m2"] == approx(plain.area, rel=AREA)
        assert sheet[f"{name}_secondary_pressure_drop_kPa"] == approx(
            plain.secondary_drop / 1e3, rel=0.03
        )


def test_gas_and_liquid_that_overlap_each_keep_their_coefficient():
    """Both give heat at every temperature, so each has its share of the area that it would need alone."""
    common = {"temperature": "180 degC", "min_temperature": "60 degC"}
    sources = [
        common | {"fluid": "Air", "heat_capacity_rate": "10 kW/K"},
        common | {"heat_capacity_rate": "30 kW/K"},
    ]
    gas = {"type": "fixed_u", "u": "50 W/m^2/K", "pinch": "6 K"}
    alone = evaluate({"source": sources, "evaporator": gas})
    both = evaluate(
        {
            "source": sources,
            "evaporator": gas,
            "liquid_exchanger": {"type": "fixed_u", "u": "1000 W/m^2/K"},
        }
    )
    assert "liquid_exchanger_area_m2" not in alone
    assert both["heat_input_kW"] == approx(alone["heat_input_kW"])
    assert both["evaporator_area_m2"] == approx(alone["evaporator_area_m2"] / 4)
    assert both["liquid_exchanger_area_m2"] == approx(alone["evaporator_area_m2"] * 3 / 4 / 20)
    assert both["liquid_exchanger_duty_kW"] == approx(both["source_2_heat_kW"], rel=1e-5)


def test_heat_sold_from_the_source():
    sale = {"duty": "2 MW", "supply_temperature": "100 degC", "return_temperature": "60 degC"}
    sheet, source = evaluate({"heat_sale": sale}), Water(453.15, 15e5, 298.15)
    taken = source.heat_until(378.15)  # the sale's hot end binds
    assert sheet["heat_input_kW"] == approx(15 * taken / 1e3, rel=CLOSE)
    assert sheet["heat_input_kW"] < evaluate()["heat_input_kW"]
    assert sheet["heat_sale_area_m2"] == approx(
        site.sale_area(source, 15, taken, 2e6, 373.15, 333.15, 1500), rel=AREA
    )
    assert sheet["source_outlet_temperature_C"] + 273.15 == approx(
        source.temperature_after(taken + 2e6 / 15, 350), abs=0.02
    )
    assert sheet["total_efficiency"] == approx(
        (sheet["net_power_kW"] + 2000) / (sheet["heat_input_kW"] + 2000)
    )


def test_heat_sold_from_the_condenser():
    plant = Plant(
        "R245fa", 410, 358, Plates(80), Plates(30), 8, 3, sink_temperature=333.15, sink_rise=20
    )
    keys = keys_of(plant) | {"sink.outlet_temperature": "80 degC", "sink.sold": True}
    sheet, plain = moorc.evaluate(study(keys)), solve(plant, 200, 1e-4)
    assert_cycles_agree(sheet, plain)
    assert sheet["heat_sold_kW"] == approx(plain["heat_rejected_kW"], rel=CLOSE)
    assert sheet["net_power_kW"] == approx(plain["net_power_kW"], rel=CLOSE)
    carnot = 1 - 288.15 * np.log(353.15 / 333.15) / 20
    assert sheet["sold_heat_exergy_loss_kW"] == approx(carnot * sheet["heat_sold_kW"], rel=CLOSE)


@pytest.mark.parametrize("kind", ["plate", "fixed_u"])
def test_given_pressure_drops(kind):
    keys = {"evaporator.pressure_drop": "5 %", "condenser.pressure_drop": "20 kPa"}
    if kind == "fixed_u":
        keys |= {
            f"{name}.{key}": value
            for name in ("evaporator", "condenser")
            for key, value in (("type", kind), ("mass_flux", None))
        }
    sheet, fluid = evaluate(keys), fluid_named("R245fa")
    high, low = fluid.tq(398.15, 1).p(), fluid.tq(313.15, 0).p()
    assert sheet["states"]["pump outlet"]["pressure_bar"] == approx(high / 0.95 / 1e5, rel=1e-4)
    assert sheet["condenser_pressure_drop_kPa"] == 20
    live = fluid.vapour(high, 403.15)
    enthalpy, entropy = live.hmass(), live.smass()
    work = 0.8 * (enthalpy - fluid.ps(low + 20e3, entropy).hmass())
    assert sheet["turbine_power_kW"] == approx(
        sheet["working_fluid_flow_kg_s"] * work / 1e3, rel=CLOSE
    )


def test_fixed_loads():
    plain = evaluate()
    share, fixed = evaluate({"cycle.house_load": "2 %"}), evaluate({"cycle.house_load": "30 kW"})
    assert plain["gross_power_kW"] == approx(0.96 * plain["turbine_power_kW"])
    assert share["net_power_kW"] == approx(plain["net_power_kW"] - 0.02 * plain["gross_power_kW"])
    assert fixed["auxiliary_power_kW"] == approx(plain["auxiliary_power_kW"] + 30)
    pumped = evaluate({"source.pump_power": "100 kW"})
    hydraulic = (
        15
        / Water(453.15, 15e5, 300).density
        * plain["evaporator_secondary_pressure_drop_kPa"]
        / 0.7
    )
    assert pumped["net_power_kW"] == approx(plain["net_power_kW"] - 100 + hydraulic)
    assert "source_pump_cost" in plain.keys() - pumped.keys()


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"cycle.house_load": "50 kW", "cycle.turbine_model": "macchi_astolfi"},
        {
            "heat_sale": {
                "duty": "3 MW",
                "supply_temperature": "100 degC",
                "return_temperature": "60 degC",
            }
        },
        {"evaporator.type": "shell_and_tube", "sink.flow": "400 m3/h", "condenser.pinch": "1 K"},
    ],
)
def test_a_target_power_gives_the_flow_that_gives_it(changes):
    sized = evaluate(changes | {"source.flow": None, "cycle.net_power": "300 kW"})
    again = evaluate(changes | {"source.flow": f"{sized['source_flow_kg_s']} kg/s"})
    assert sized["feasible"]
    assert sized["net_power_kW"] == 300
    assert (again["net_power_kW"], again["investment"]) == approx(
        (300, sized["investment"]), rel=1e-5
    )


def test_a_heaters_pinch_is_the_real_one_where_something_else_binds():
    keys = {
        "source.min_temperature": "140 degC",
        "loop.supply_temperature": "150 degC",
        "loop.return_temperature": "120 degC",
    }
    problem = moorc.CycleProblem(study(FIXED, keys, {"cycle.evaporation_temperature": "110 degC"}))
    (row,) = problem.designs((problem.xl + problem.xu) / 2 * [0.5, 1]).to_dict("records")
    assert row["heater_pinch_K"] == approx(20, abs=0.01)
    assert row["heater_pinch_limit_K"] < 15
