"""An infeasibility gives its numbers and its key, and a value that it names does work."""

import re
import tomllib

import numpy as np
import pytest

import moorc
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.cycles.records import VIOLATIONS
from moorc.files.documents import leaves
from moorc.plant.diagnosis.infeasibility import explained
from tests.cycles.test_invariants import OF_LAYOUT, RECUPERATED, model_of
from tests.designs import QUICK, evaluate, random_points, study

TRANSCRITICAL = {"cycle.layout": "transcritical", "cycle.superheat": None}
TRANSCRITICAL |= {"cycle.turbine_inlet_temperature": "170 degC"}
DUAL = {"cycle.layout": "dual_pressure", "cycle.low_superheat": "2 K"}
RECUPERATOR = {"effectiveness": 0.9, "pinch": "8 K", "mass_flux": "10 kg/m2s"}
CASES = [
    ("condensation_pressure", {"cycle.min_condensation_pressure": "3 bar"}, "2.5.* bar, below"),
    (
        "reduced_pressure",
        {"cycle.evaporation_temperature": "160 degC"},
        "160 °C is above.*153.9 °C",
    ),
    ("reduced_pressure", {"cycle.max_reduced_pressure": 0.5}, "max_reduced_pressure = 0.5 allows"),
    ("reduced_pressure", TRANSCRITICAL | {"cycle.reduced_pressure": 0.9}, "1.02 to 4 times"),
    ("superheat", {"cycle.turbine_inlet_temperature": "120 degC"}, "dew point, 125.0 °C"),
    (
        "low_pressure",
        DUAL | {"cycle.low_evaporation_temperature": "130 degC"},
        "second turbine has 23.5",
    ),
    ("pressure_ratio", {"cycle.evaporation_temperature": "38 degC"}, "not above the 2.5"),
    ("evaporator_pinch", {"cycle.superheat": "52 K"}, "177.0 °C.*180.0 °C.*evaporator.pinch = 6 K"),
    ("condenser_pinch", {"cycle.condensation_temperature": "30 degC"}, "leaves at 28.0 °C"),
    ("condenser_pinch", {"sink.temperature_rise": "16 K"}, r"is \d.\d\d K, below condenser.pinch"),
    ("condenser_pinch", {"sink.flow": "1 kg/s"}, "warm past"),
    ("near_critical", TRANSCRITICAL | {"cycle.reduced_pressure": 1.01}, "between 36.33 bar"),
    ("pressure_drop", {"condenser.mass_flux": "900 kg/m2s"}, "condenser.mass_flux = 900"),
    ("recuperator_pinch", {"recuperator": RECUPERATOR}, "below recuperator.pinch = 8 K"),
    (
        "wetness",
        {"fluids": "Water", "condenser.mass_flux": "2 kg/m2s", "cycle.min_expansion_quality": 0.92},
        r"falls to 0\.[89]",
    ),
    (
        "net_power",
        {"cycle.turbine_efficiency": 0.05, "condenser.pinch": "14 K", "cycle.subcooling": "0 K"},
        "feed pump takes",
    ),
]


def remedy_in(message):
    """As changes to a study."""
    found = re.search(r"It would work with (.*?)\.?$", message)
    return dict(leaves(tomllib.loads(found[1].replace(" and ", "\n")))) if found else {}


@pytest.mark.parametrize(("name", "changes", "numbers"), CASES, ids=[case[0] for case in CASES])
def test_a_fixed_design(name, changes, numbers):
    violations = evaluate(changes)["violations"]
    assert re.search(numbers, violations[name])
    remedy = remedy_in(list(violations.values())[-1])
    assert remedy or name == "net_power"
    assert not remedy or evaluate(changes | remedy)["feasible"]


def test_a_limit_gives_the_value_that_is_reached():
    power = evaluate()["net_power_kW"]
    violations = evaluate({"limits.net_power.min": "5 MW"})["violations"]
    assert f"is {power:,.6g}, below the limit of 5,000" in violations["limits.net_power"]


def test_a_search_without_a_design_names_values_that_give_one():
    site = {"fluids": "CO2", "cycle.layout": "transcritical", "source.temperature": "160 degC"}
    with pytest.raises(moorc.InfeasibleError, match=r"= 30\S* °C is above the 29\.6 °C") as error:
        moorc.run(study(QUICK, site))
    assert len(moorc.run(study(QUICK, site, remedy_in(str(error.value)))).front)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_violation_of_random_designs_is_explained(layout):
    air = {"sink.fluid": "Air", "condenser": {"passes": [1, 2], "pinch": ["0.2 K", "5 K"]}}
    problem, model = model_of({"fluids": "Isobutane"}, OF_LAYOUT[layout], RECUPERATED, air)
    points = random_points(problem, 3000)
    violations = model.evaluate(points).violations[:, : len(VIOLATIONS)]
    met = [np.flatnonzero(column)[:2] for column in violations.T]
    assert sum(map(len, met)) > 8
    for index in np.concatenate(met):
        for reason in explained(model, points[[index]]).values():
            assert re.search(r"\w+\.\w+ = -?\d|limit of \d+ in limits|% of the flow", reason)
            assert not re.search(r"\b(nan|inf)\b", reason)


def test_a_search_that_was_too_short_says_so():
    problem = moorc.CycleProblem(study())
    points = random_points(problem, 200)
    worst_first = points[np.argsort(-problem.evaluate(points)[1].sum(axis=1))]
    assert "raise optimise.generations" in str(explained(problem._model, worst_first))


def test_a_short_search_that_finds_nothing_says_that_a_longer_one_may():
    with pytest.raises(moorc.InfeasibleError, match=r"a longer search, .* may find one"):
        moorc.run(study(QUICK, {"limits.net_power.min": "5 MW"}))
