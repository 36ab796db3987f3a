"""Many states at once, against CoolProp and against one at a time."""

import numpy as np
import pytest

from moorc.fluids.tables import lookups, states
from moorc.fluids.tables.table import TEMPERATURE, isobar_at, temperature_on
from moorc.kernels.vectors import MOST_LANES
from tests.fluids.test_table import random_states, table_of

FLUIDS = ["R245fa", "Propane", "Water"]


def located(table, pressures, enthalpies):
    batch = lookups.Lookups.new(count=len(pressures), pressure=pressures, enthalpy=enthalpies)
    lookups.locate_isobars(table, batch)
    lookups.locate_enthalpies(table, batch)
    return batch


@pytest.mark.parametrize("name", FLUIDS)
def test_lanes_have_the_temperatures_of_single_look_ups(name):
    table, random = table_of(name), np.random.default_rng(0)
    pressures = table.critical_pressure * np.resize([0.02, 0.3, 0.9, 1.05, 3.0], MOST_LANES)
    isobars = [isobar_at(table, each) for each in pressures]
    enthalpies = [random.uniform(each.coldest_enthalpy, table.hottest_enthalpy) for each in isobars]
    batch = located(table, pressures, enthalpies)
    for lane, (isobar, enthalpy) in enumerate(zip(isobars, enthalpies, strict=True)):
        alone = temperature_on(table, isobar, enthalpy)
        assert lookups.temperature_in(table, batch, lane) == pytest.approx(alone, abs=1e-9)


@pytest.mark.parametrize("reduced", [0.02, 0.9, 1.5])
def test_one_isobar_for_all_lanes_is_that_of_each(reduced):
    table = table_of("Propane")
    pressures = np.full(MOST_LANES, reduced * table.critical_pressure)
    each, one = (lookups.Lookups.new(count=12, pressure=pressures) for _ in range(2))
    lookups.locate_isobars(table, each)
    lookups.locate_one_isobar(table, one)
    for lane in range(12):
        own, expected = lookups.isobar_in(one, lane), lookups.isobar_in(each, lane)
        assert (*own.row, *own[1:]) == pytest.approx((*expected.row, *expected[1:]), rel=1e-9)


@pytest.mark.parametrize("name", FLUIDS)
@pytest.mark.parametrize("guess", [-1e9, 3e5, np.inf, np.nan])
def test_enthalpies_are_found_from_any_guess(name, guess):
    table = table_of(name)
    drawn = [
        (pressure, state.T(), state.hmass()) for pressure, state in random_states(name, MOST_LANES)
    ]
    pressures, temperatures, exact = np.array(drawn).T
    batch = located(table, pressures, np.full(MOST_LANES, guess))
    lookups.find_enthalpies(table, batch, lookups.Inversion.new(wanted=temperatures))
    alone = [states.enthalpy_at(table, each[0], TEMPERATURE, each[1]) for each in drawn]
    np.testing.assert_allclose(batch.enthalpy, alone, atol=0.1)
    # The even ones are within a kelvin of the dome, where the table's own error may put them across it.
    np.testing.assert_allclose(batch.enthalpy[1::2], exact[1::2], atol=100)
