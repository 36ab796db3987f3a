import CoolProp
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from moorc.fluids.properties.exact import ExactFluid
from moorc.fluids.tables import splines, states, store, table
from moorc.fluids.water import vapour_pressure
from tests.plain.media import fluid_named

FLUIDS = [
    "R245fa",
    "R134a",
    "R1234ze(E)",
    "R152a",
    "Isobutane",
    "Propane",
    "n-Hexane",
    "Toluene",
    "Ammonia",
    "Water",
]


def table_of(name):
    return store.table(store.TableRequest.between(name, 288.15, 453.15))[0]


def random_states(name, count):
    """Pressure and CoolProp's state; half of them within a kelvin of the saturation line."""
    fluid, tabled, random = fluid_named(name), table_of(name), np.random.default_rng(1)
    highest = 0.97 * fluid.critical_pressure
    for index in range(count):
        pressure = np.exp(random.uniform(np.log(tabled.lowest_pressure), np.log(highest)))
        pressure = highest * random.uniform(0.9, 1) if index % 3 == 0 else pressure
        boiling = fluid.pq(pressure, 0).T()
        is_liquid = random.random() < 0.5
        room = boiling - tabled.lowest_temperature if is_liquid else max(570 - boiling, 2)
        distance = random.uniform(0, room) if index % 2 else 10 ** random.uniform(-3.5, 0)
        if is_liquid:
            yield pressure, fluid.liquid(pressure, boiling - distance)
        else:
            yield pressure, fluid.vapour(pressure, boiling + distance)


@pytest.mark.parametrize("name", FLUIDS)
def test_states_agree_with_coolprop(name):
    tabled, state = table_of(name), states.State.new()
    for pressure, exact in random_states(name, 400):
        states.set_state(state, tabled, pressure, exact.hmass())
        assert state.temperature == pytest.approx(exact.T(), abs=0.01)
        assert state.density == pytest.approx(exact.rhomass(), rel=5e-4)


@pytest.mark.parametrize("name", ["R134a", "Toluene", "Water"])
def test_inverses_and_transport_agree_with_coolprop(name):
    tabled = table_of(name)
    for pressure, exact in random_states(name, 150):
        by_entropy = states.enthalpy_at(tabled, pressure, table.ENTROPY, exact.smass())
        assert by_entropy == pytest.approx(exact.hmass(), abs=2)
        found = table.columns_at(tabled, table.isobar_at(tabled, pressure), exact.hmass())
        assert 1 / found[table.INVERSE_HEAT_CAPACITY] == pytest.approx(exact.cpmass(), rel=5e-3)
        assert np.exp(found[table.LOG_VISCOSITY]) == pytest.approx(exact.viscosity(), rel=5e-3)
        assert found[table.CONDUCTIVITY] == pytest.approx(exact.conductivity(), rel=1e-2)


@pytest.mark.parametrize("reduced", [0.01, 0.3, 0.97])
def test_the_dome(reduced):
    fluid, tabled, state = fluid_named("R134a"), table_of("R134a"), states.State.new()
    pressure = max(reduced * fluid.critical_pressure, 4e5)
    exact = fluid.pq(pressure, 0.3)
    states.set_state(state, tabled, pressure, exact.hmass())
    assert (state.quality, state.density) == pytest.approx((0.3, exact.rhomass()), rel=1e-4)
    assert states.saturation_pressure(tabled, exact.T(), 0) == pytest.approx(pressure, rel=1e-6)


@pytest.mark.parametrize("nodes", [4, 5, 8, 48])
def test_splines_are_scipys(nodes):
    values = np.random.default_rng(0).normal(size=(nodes, 1))
    reference, fitted = CubicSpline(np.linspace(0, 1, nodes), values[:, 0]), splines.fit(values)
    for place in np.linspace(0, 1, 37):
        found = splines.curve(fitted, splines.locate(place, nodes, 0), 0)
        assert found == pytest.approx(reference(place), abs=1e-10)


@pytest.mark.parametrize("temperature", [275, 373.15, 500, 640])
def test_waters_vapour_pressure(temperature):
    exact = CoolProp.CoolProp.PropsSI("P", "T", temperature, "Q", 0, "Water")
    assert vapour_pressure(temperature) == pytest.approx(exact, rel=2e-4)


def test_the_reference_holds_where_the_entropy_is_near_zero():
    """There CoolProp's own flash from a saturated liquid fails."""
    inlet, enthalpy, outlet = 78413.24608757305, -18447.387690740088, 289293.40106962813
    work = ExactFluid("Ethanol").isentropic_change(inlet, enthalpy, outlet)
    assert work == pytest.approx((outlet - inlet) / 742.7, rel=1e-3)
