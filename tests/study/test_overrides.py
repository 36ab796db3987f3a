import pytest

import moorc
from tests.designs import FIXED, QUICK, evaluate, study

TWO = {"fluids": ["R245fa", "Isobutane"], "sweep.source.temperature": ["150 degC", "180 degC"]}


def pinches(changes, *overrides):
    changed = study(TWO, {"evaporator.pinch": "5 K", "override": list(overrides)}).changed(changes)
    return [case.settings.evaporator.pinch.low for case in changed.internal.cases]


def test_conditions_are_read_as_the_study_is_and_the_later_override_wins():
    first = {"when": {"fluid": "r-600a"}, "evaporator": {"pinch": "7 K"}}
    second = {
        "When": {"source.temperature": ["356 °F"], "fluid": ["Isobutane", "Water"]},
        "Evaporator.Pinch": "9 K",
    }
    assert pinches({}, first, second) == [5, 7, 5, 9]
    assert pinches({"evaporator.pinch": "4 K"}, first, second) == [4] * 4
    assert pinches({"sweep.evaporator.pinch": ["3 K"]}, first, second) == [3] * 4
    assert pinches({"fluids": "R245fa"}, first, second) == [5, 5]


def test_a_range_for_one_fluid_displaces_its_alternative():
    override = {"when": {"fluid": "Isobutane"}, "cycle.evaporation_pressure": ["15 bar", "16 bar"]}
    front = moorc.run(study(FIXED, QUICK, {"fluids": "Isobutane", "override": [override]})).front
    assert front["evaporation_pressure_bar"].between(15, 16).all()


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ({"cycle.superheat": "3 K"}, r"override\[1\].when must say where"),
        ({"when": {"fluid": "R245fx"}}, r"override\[1\].when.fluid = .*Did you mean"),
        (
            {"when": {"cycle.layout": "super"}},
            r"override\[1\].when.cycle.layout = \"super\" is unknown",
        ),
        ({"when": {"cycle.layot": "subcritical"}}, 'Did you mean "layout"'),
        (
            {"when": {"fluid": "R245fa"}, "cycle.superheat": "3 bar"},
            r"override\[1\].cycle.superheat = ",
        ),
        (
            {"when": {"fluid": "R245fa"}, "cycle.quality": 0.5},
            r"override\[1\].cycle.quality is not used",
        ),
        ({"when": {"fluid": "R245fa"}, "scenario.tax_rate": 0.2}, "is the same for all cases"),
        ("R245fa", "must be tables"),
        ({"when": {"fluid": []}}, "must say where"),
        ({"when": {"cycle": {}}}, "must say where"),
        (
            {"when": {"fluid": "R245fa"}, "cost": {"currency": "EUR", "exchange_rate": 0.9}},
            "the same for all",
        ),
    ],
)
def test_refusals(override, words):
    with pytest.raises(moorc.InputError, match=words):
        study(TWO, {"override": [override]})


def test_a_margin_below_the_critical_pressure():
    margin = {"cycle.critical_pressure_margin": "2 bar"}  # R245fa's is 36.51 bar
    assert evaluate(margin | {"cycle.evaporation_pressure": "34.5 bar"}).get(
        "violations", {}
    ).keys() <= {"wetness"}
    assert list(evaluate(margin | {"cycle.evaporation_pressure": "34.6 bar"})["violations"]) == [
        "reduced_pressure"
    ]
    problem = moorc.CycleProblem(
        study(margin, {"cycle.evaporation_pressure": ["10 bar", "50 bar"]})
    )
    assert problem.xu[0] == pytest.approx(34.51, abs=0.01)


def test_a_lone_table_a_range_as_condition_an_absent_mixture_and_an_empty_recuperator():
    when = {"fluid": ["R245fa", "Isobutane/Isopentane"], "cycle.superheat": ["2 K", "20 K"]}
    override = {"when": when, "recuperator": {}, "cycle.turbine_efficiency": 0.6}
    changed = study({"cycle.superheat": ["2 K", "20 K"], "override": override})
    (case,) = changed.changed({"cycle.turbine_efficiency": 0.9}).internal.cases
    assert (bool(case.settings.recuperator), case.settings.cycle.turbine_efficiency.low) == (
        True,
        0.9,
    )


def test_a_key_set_anew_displaces_a_swept_alternative():
    swept = study({"sweep.cycle.evaporation_temperature": ["90 degC", "100 degC"]})
    (case,) = swept.changed({"cycle.evaporation_pressure": "12 bar"}).internal.cases
    assert case.settings.cycle.evaporation_pressure.low == 12


def test_a_run_warns_of_an_override_that_holds_for_no_case(caplog):
    overrides = [{"when": {"fluid": name}, "cycle.superheat": "3 K"} for name in ("R245fa", "R123")]
    moorc.run(study(FIXED, {"override": overrides}))
    assert "override[2] holds for no case" in caplog.text
    assert "override[1]" not in caplog.text
