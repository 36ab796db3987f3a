import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import moorc
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.cycles.records import CONDENSER, EXCHANGERS, exchangers_of
from moorc.cycles.workspace import Workspace
from moorc.plant.exergy import exergy_losses
from tests.cycles.profiles import least_difference
from tests.designs import evaluate, random_points, study
from tests.plain.media import Water, fluid_named

WIDE = {
    "cycle.evaporation_temperature": ["30 degC", "200 degC"],
    "cycle.condensation_temperature": ["26 degC", "70 degC"],
    "cycle.superheat": ["0 K", "40 K"],
    "cycle.subcooling": ["0 K", "8 K"],
    "cycle.turbine_efficiency": [0.3, 1],
    "cycle.pump_efficiency": [0.2, 1],
    "cycle.min_expansion_quality": 0,
    "evaporator.pinch": ["0.2 K", "30 K"],
    "evaporator.mass_flux": ["1 kg/m^2/s", "400 kg/m^2/s"],
    "evaporator.passes": [1, 4],
    "evaporator.chevron_angle": ["20 deg", "75 deg"],
    "condenser.pinch": ["0.2 K", "15 K"],
    "condenser.mass_flux": ["0.5 kg/m^2/s", "120 kg/m^2/s"],
    "condenser.hydraulic_diameter": ["2 mm", "7 mm"],
}
HAN = {"evaporator.boiling": "han", "condenser.condensing": "han"}
RECUPERATED = {"recuperator": {"effectiveness": [0, 1], "mass_flux": ["3 kg/m^2/s", "60 kg/m^2/s"]}}
OF_LAYOUT = {layout: {"cycle.layout": layout} for layout in LAYOUTS}
OF_LAYOUT["partial_evaporation"] |= {"cycle.superheat": None}
OF_LAYOUT["transcritical"] |= {"cycle.superheat": None, "cycle.evaporation_temperature": None}


def model_of(*changes):
    problem = moorc.CycleProblem(study(WIDE, *changes))
    return problem, problem._model


@pytest.mark.parametrize(
    "changes",
    [
        {"fluids": "R245fa"},
        {"fluids": "R134a", "source.min_temperature": "70 degC"},
        {"fluids": "Isobutane", **HAN},
        {"fluids": "n-Hexane", "sink.temperature_rise": ["1 K", "25 K"]},
        {"fluids": "Ammonia", "sink.flow": ["10 kg/s", "500 kg/s"]},
        *({"fluids": "Isobutane", **RECUPERATED, **layout} for layout in OF_LAYOUT.values()),
        {"fluids": "R245fa", "cycle.efficiency_basis": "polytropic", **OF_LAYOUT["dual_pressure"]},
    ],
    ids=lambda changes: f"{changes['fluids']}-{changes.get('cycle.layout')}",
)
def test_twenty_thousand_random_designs(changes):
    problem, model = model_of(changes)
    points = random_points(problem, 20_000)
    assert all(np.isfinite(values).all() for values in problem.evaluate(points))
    batch = model.evaluate(points)
    assert batch.violations[~batch.outcome.results["complete"]].any(axis=1).all()
    assert batch.feasible.sum() > 500

    results, designs = batch.outcome.results[batch.feasible], batch.outcome.designs[batch.feasible]
    assert np.isfinite(batch.outcome.investment[batch.feasible]).all()
    taken = results["heat_input"] + results["pump_power"]
    np.testing.assert_allclose(taken, results["heat_rejected"] + results["turbine_power"], 1e-9)
    assert (results["sink"]["entropy_change"] > results["source"]["entropy_change"]).all()
    assert (results["net_power"] < results["available_exergy"]).all()
    losses = exergy_losses(batch.outcome.layout, designs, results)
    np.testing.assert_allclose(
        sum(losses.values()) + results["net_power"], results["available_exergy"], 1e-5
    )
    assert min(loss.min() for loss in losses.values()) >= 0
    for sizing, table in zip(
        results["exchangers"].T[: len(EXCHANGERS)], EXCHANGERS.values(), strict=True
    ):
        assert (sizing["pinch"] >= designs[table]["pinch"])[sizing["duty"] > 0].all()
        assert ((sizing["area"] > 0) == (sizing["duty"] > 0)).all()


@pytest.mark.parametrize(
    "layout", [pytest.param(each, marks=[pytest.mark.long] * ("dual" in each)) for each in LAYOUTS]
)
@settings(max_examples=8)
@given(
    seed=st.integers(0, 10**6),
    fluid=st.sampled_from(["R245fa", "Isobutane"]),
    recuperated=st.booleans(),
)
def test_the_pinch_holds_on_two_thousand_points(layout, seed, fluid, recuperated):
    problem, model = model_of(
        {"fluids": fluid}, OF_LAYOUT[layout], RECUPERATED if recuperated else {}
    )
    points = random_points(problem, 100, seed)
    points = points[model.evaluate(points).feasible][:1]
    assume(len(points))
    spaces = Workspace.zeros()
    model.evaluate(points, spaces)
    for table, stream in (
        ("evaporator", Water(453.15, 15e5, 298.15)),
        ("condenser", Water(298.15, 3e5, 400)),
    ):
        exchangers = [
            each for each in spaces[0].exchangers[exchangers_of(table)] if each.memory.segment_count
        ]
        least = least_difference(exchangers, fluid_named(fluid), stream, points=2001)
        assert -0.02 < least - exchangers[0].service.pinch < 0.1


@given(pinch=st.floats(3, 20), evaporation=st.floats(90, 140))
@settings(max_examples=10)
def test_a_recuperator_of_no_effectiveness_is_none(pinch, evaporation):
    keys = {
        "evaporator.pinch": f"{pinch} K",
        "cycle.evaporation_temperature": f"{evaporation} degC",
    }
    simple = evaluate(keys)
    idle = evaluate(keys | {"recuperator": {"effectiveness": 0, "mass_flux": "20 kg/m^2/s"}})
    assert simple == {name: idle[name] for name in simple}


@pytest.mark.parametrize("layout", ["dual_pressure", "dual_pressure_parallel"])
@given(evaporation=st.floats(110, 125))
@settings(max_examples=5)
def test_a_vanishing_low_flow_gives_the_simple_cycle(layout, evaporation):
    """The source's floor binds before the pinch, so no heat is left for a low level."""
    keys = {
        "source.min_temperature": "100 degC",
        "cycle.evaporation_temperature": f"{evaporation} degC",
    }
    keys |= {"cycle.efficiency_basis": "polytropic"}  # so that two turbines in a row are one
    low = {
        "cycle.layout": layout,
        "cycle.low_evaporation_temperature": "46 degC",
        "cycle.low_superheat": "1 K",
    }
    simple, dual = evaluate(keys), evaluate(keys | low)
    assert dual["low_flow_kg_s"] == 0
    for name in (
        "net_power_kW",
        "working_fluid_flow_kg_s",
        "evaporator_area_m2",
        "condenser_area_m2",
    ):
        assert dual[name] == pytest.approx(simple[name], rel=0.01 if "area" in name else 0.002)


def test_a_design_does_not_depend_on_its_batch():
    problem, model = model_of()
    points = random_points(problem, 300)
    forwards, backwards = model.evaluate(points), model.evaluate(points[::-1])
    assert (forwards.outcome.results == backwards.outcome.results[::-1]).all()


def test_near_the_critical_point_the_pinch_is_inside_the_preheater():
    sheet = evaluate({"cycle.reduced_pressure": 0.96, "evaporator.pressure_drop": False})
    fluid, source = fluid_named("R245fa"), Water(453.15, 15e5, 298.15)
    bubble = fluid.pq(sheet["evaporation_pressure_bar"] * 1e5, 0)
    heat = sheet["states"]["turbine inlet"]["enthalpy_kJ_kg"] * 1e3 - bubble.hmass()
    by_bubble_point = 15 * source.heat_until(bubble.T() + 6) / heat
    assert sheet["working_fluid_flow_kg_s"] < 0.96 * by_bubble_point


def test_min_temperature_bounds_the_flow():
    sheet = evaluate({"source.min_temperature": "100 degC"})
    assert sheet["source_outlet_temperature_C"] == pytest.approx(100, abs=1e-3)
    assert sheet["heat_recovery"] == pytest.approx(1)
    assert sheet["evaporator_pinch_K"] > 7


def test_a_given_sink_makes_the_pinch_a_limit():
    sheet = evaluate({"sink.temperature_rise": "5 K"})
    assert sheet["sink_outlet_temperature_C"] == pytest.approx(30, abs=1e-3)
    assert sheet["condenser_pinch_K"] > 10
    same = evaluate({"sink.flow": f"{sheet['sink_flow_kg_s']} kg/s"})
    assert same["net_power_kW"] == pytest.approx(sheet["net_power_kW"], rel=1e-4)
    assert list(evaluate({"sink.temperature_rise": "16 K"})["violations"]) == ["condenser_pinch"]


def test_specific_power_replaces_the_hydraulic_one():
    sheet = evaluate({"sink.specific_power": 0.01, "evaporator.pressure_drop": False})
    assert sheet["auxiliary_power_kW"] == pytest.approx(0.01 * sheet["heat_rejected_kW"])


def test_large_pressure_drops_are_resolved_or_refused():
    coarse = {"fluids": "n-Hexane", **HAN}
    (problem, model), fine = model_of(coarse), model_of(coarse, {"condenser.segments": 8})[1]
    points = random_points(problem, 3000)
    first, second = model.evaluate(points), fine.evaluate(points)
    both = first.feasible & second.feasible
    condensers = [batch.outcome.results["exchangers"][both, CONDENSER] for batch in (first, second)]
    assert 0.45 < (condensers[0]["pressure_drop"] / condensers[0]["inlet_pressure"]).max() < 0.505
    np.testing.assert_allclose(condensers[0]["area"], condensers[1]["area"], rtol=0.005)
