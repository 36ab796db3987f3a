"""The pinch holds along the whole profile, also where source and fluid run nearly parallel."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import moorc
from moorc.cycles.layouts.registry import LAYOUTS
from tests.designs import random_points

OIL = {"fluid": "Therminol 66", "temperature": "190 degC", "flow": "25 kg/s"}
TWO_SOURCES = [OIL, {"temperature": "120 degC", "flow": "4 kg/s", "min_temperature": "70 degC"}]
MIXTURE = {"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.7}


def study_of(fluid, source, **tables):
    given = {"fluids": [fluid], "source": source, "sink": {"temperature": "15 degC"}}
    return moorc.Study({"basis": "textbook"} | given | tables)


def test_a_second_dip_in_the_preheater_sets_the_flow():
    """The cold end is tighter than the bubble point, and a deeper dip lies near 139 °C."""
    cycle = {
        "evaporation_temperature": "163 degC",
        "condensation_temperature": "26.4 degC",
        "superheat": "2 K",
    }
    exchanger = {"type": "fixed_u", "pinch": "3 K"}
    sheet = moorc.evaluate(
        study_of("Novec649", OIL, cycle=cycle, evaporator=exchanger, condenser=exchanger)
    )
    feed, live = (sheet["states"][name] for name in ("pump outlet", "turbine inlet"))
    enthalpies = 1e3 * np.linspace(live["enthalpy_kJ_kg"], feed["enthalpy_kJ_kg"], 400)
    given = sheet["working_fluid_flow_kg_s"] * (enthalpies[0] - enthalpies) / 25
    inlet = PropsSI("H", "T", 463.15, "P", 3e5, "INCOMP::T66")
    oil = PropsSI("T", "H", inlet - given, "P", 3e5, "INCOMP::T66")
    fluid = PropsSI("T", "H", enthalpies, "P", 1e5 * live["pressure_bar"], "Novec649")
    assert sheet["evaporator_pinch_K"] == 3
    assert (oil - fluid).min() == pytest.approx(3, abs=0.01)


def worst_pinch_error(results, sample):
    checks = moorc.verify(results, sample).set_index("quantity")
    return checks["deviation"]["pinches"]


@pytest.mark.parametrize(
    ("fluid", "source", "layout"),
    [
        *(("Novec649", OIL, layout) for layout in LAYOUTS),
        ("Novec649", TWO_SOURCES, "subcritical"),
        (MIXTURE, TWO_SOURCES, "dual_pressure"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_the_most_efficient_designs_of_a_search_keep_the_pinch(fluid, source, layout):
    cycle = {"layout": layout}
    if layout != "transcritical":
        cycle["max_reduced_pressure"] = 0.97
    search = {"population": 24, "generations": 25, "objectives": ["net_power", "evaporator_area"]}
    results = moorc.run(study_of(fluid, source, cycle=cycle, optimise=search))
    strongest = results.front.nlargest(3, "net_power_kW")["design"]
    assert worst_pinch_error(results.where(design=list(strongest)), None) < 0.02


@pytest.mark.parametrize("layout", ["dual_pressure", "dual_pressure_parallel"])
def test_two_levels_on_a_source_with_many_kinks(layout):
    """The search for a kink once ran off the exchanger, and ended the process."""
    steam = {"fluid": "Steam", "temperature": "150 degC", "flow": "0.5 kg/s"}
    sources = [OIL | {"temperature": "200 degC"}, TWO_SOURCES[1], steam]
    tables = {"cycle": {"layout": layout}, "recuperator": {"effectiveness": [0, 0.9]}}
    study = study_of("Novec649", sources, **tables)
    problem = moorc.CycleProblem(study)
    points = random_points(problem, 20_000)
    feasible = points[~problem.evaluate(points)[1].any(axis=1)]
    assert worst_pinch_error(as_results(study, problem.designs(feasible[:15])), None) < 0.02


def as_results(study, designs):
    front = designs.assign(design=designs.index.astype(str), case="Novec649")
    return moorc.Results(study, front, front[["case"]].head(1).assign(digest=""))


def test_random_designs_near_the_critical_point_keep_the_pinch():
    cycle = {"evaporation_temperature": ["155 degC", "166 degC"], "superheat": ["0 K", "8 K"]}
    study = study_of("Novec649", OIL, cycle=cycle, evaporator={"type": "fixed_u"})
    problem = moorc.CycleProblem(study)
    designs = problem.designs(random_points(problem, 200)).query("feasible").head(40)
    assert len(designs) == 40
    assert worst_pinch_error(as_results(study, designs), None) < 0.02
