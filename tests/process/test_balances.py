"""A process's streams against CoolProp, and its balances from those streams alone."""

import math

import pytest
from CoolProp.CoolProp import PropsSI

from moorc.cycles.records import LOW_VAPOUR
from tests.process.plants import PLANTS, processes

every_plant = pytest.mark.parametrize(("site", "layout"), PLANTS)


def carried(process, *keys):
    return sum(each.flow * each.point.enthalpy for each in process.streams_at(*keys))


@every_plant
def test_heat_and_power_add_up(site, layout):
    for row, process in processes(site, layout):
        for balance in (process.heat_balance, process.power_balance):
            entering, leaving = sum(balance.entering.values()), sum(balance.leaving.values())
            assert entering == pytest.approx(leaving, rel=2e-5)
        items = process.equipment.values()
        loads = sum(each.amount for each in items if each.letter in ("P", "F"))
        net = process.equipment["generator"].amount - loads - row.get("house_load_kW", 0)
        assert net == pytest.approx(row["net_power_kW"])
        assert len({each.tag for each in items}) == len(items)
        assert [each.number for each in process.streams] == [*range(1, len(process.streams) + 1)]


@every_plant
def test_the_sites_streams_carry_the_duties(site, layout):
    for row, process in processes(site, layout):
        sold = row.get("heat_sale_duty_kW", 0)
        sources = process.plant.settings.circuits
        given = carried(process, *(f"{each} inlet" for each in sources))
        assert given == pytest.approx(row["heat_input_kW"] + sold, rel=1e-4)
        left = carried(process, *(f"{each} to sale" for each in sources))
        assert left == pytest.approx(sold, rel=1e-3)
        assert carried(process, "sold supply") == pytest.approx(sold)
        assert carried(process, "sink outlet") == pytest.approx(row["heat_rejected_kW"])
        heaters = (each for each in process.services.values() if "source" in each.outside.circuit)
        assert sum(each.duty for each in heaters) == pytest.approx(row["heat_input_kW"], rel=1e-4)


@every_plant
def test_the_cycles_states_are_coolprops(site, layout):
    for row, process in processes(site, layout):
        for stream in (each for each in process.streams if each.circuit == "cycle"):
            point = stream.point
            state = ("P", 1e5 * point.pressure, "H", 1e3 * point.enthalpy, row["fluid"])
            assert PropsSI("T", *state) - 273.15 == pytest.approx(point.temperature, abs=0.05)
            assert PropsSI("D", *state) == pytest.approx(point.density, rel=5e-3)
            if point.phase != "two-phase" and not 0 <= PropsSI("Q", *state) <= 1:
                assert PropsSI("V", *state) == pytest.approx(1e-3 * point.viscosity, rel=0.03)
                assert PropsSI("C", *state) == pytest.approx(1e3 * point.heat_capacity, rel=0.03)


@every_plant
def test_each_unit_balances_and_keeps_the_second_law(site, layout):
    for _, process in processes(site, layout):
        for service in process.services.values():
            inside, outside = service.inside, service.outside
            gain = inside.outlet.enthalpy - inside.inlet.enthalpy
            assert inside.flow * abs(gain) == pytest.approx(service.duty, rel=2e-3)
            for outer, inner in ((outside.inlet, inside.outlet), (outside.outlet, inside.inlet)):
                assert math.copysign(1, gain) * (outer.temperature - inner.temperature) > 0
            if process.fluid_in(outside.circuit) == "Water" and outside.inlet.phase == "liquid":
                ends = [
                    PropsSI("H", "T", each.temperature + 273.15, "P", 20e5, "Water") / 1e3
                    for each in (outside.inlet, outside.outlet)
                ]
                heat = outside.flow * abs(ends[0] - ends[1])
                assert heat == pytest.approx(service.duty, rel=5e-3)


def test_the_plants_include_lost_levels_and_shared_streams():
    every = [process for plant in PLANTS for _, process in processes(*plant)]
    duals = [each for each in every if each.plant.layout.least_share]
    assert any("evaporator" not in each.services for each in duals)
    assert any(not each.plant.flow_at(LOW_VAPOUR) for each in duals)
    assert all(stream.flow > 1e-6 for each in duals for stream in each.streams)
    services = [service for each in every for service in each.services.values()]
    assert any(each.inside.is_shared for each in services)
    assert any(each.outside.is_shared for each in services)
