"""A key is never taken and then ignored, and a study that is written out is the same study."""

import tomllib

import pytest

import moorc
from tests.commands import ROOT
from tests.designs import study

STEAM = {"source": {"fluid": "steam", "pressure": "5 bar", "flow": "2 kg/s"}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sink.fluid": "Air", "cost.sink_pump.curve": "none"}, "cost.sink_pump is not used"),
        ({"cost.recuperator.material": "titanium"}, "cost.recuperator is not used"),
        ({"cost.evaporator": {"material": "titanium", "material_factor": 1}}, "Keep one"),
        (STEAM | {"limits.vented_co2": {"max": "1 kg/s"}}, "without source.gas_fraction"),
        (
            {"sink.specific_power": 0.01, "sink.pressure_loss": "1 bar"},
            "loss is not used by a sink",
        ),
        ({"limits.evaporator_tube_count.max": 500}, 'tube_count is not used by a "plate"'),
        ({"limits.recuperator_length_m.max": 5}, "without a recuperator"),
        ({"limits.low_flow_kg_s.min": 1}, "not used by the subcritical layout"),
        ({"optimise.objectives": ["sic", "evaporator_shell_diameter"]}, "is no result of a"),
        (
            {"sink": {"fluid": "MEG-30%", "temperature": "-40 degC"}},
            r"sink.temperature .* -14\.\d+ to",
        ),
        ({"source.flow": "72 ton/h"}, "metric tons or short"),
        ({"cycle.critical_pressure_margin": "1 barg"}, "cannot be a gauge pressure"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(moorc.InputError, match=words):
        study(changes)


@pytest.mark.parametrize(
    "given", ["5 degree_Celsius", "9 degree_Fahrenheit", "9 degR", "5 delta_degC"]
)
def test_a_difference_is_one_in_any_spelling(given):
    assert study({"cycle.superheat": given}).internal.cases[
        0
    ].settings.cycle.superheat.low == pytest.approx(5)


def test_a_limit_holds_only_for_the_cases_that_have_its_result():
    keys = {
        "sweep.evaporator.type": ["plate", "double_pipe"],
        "limits.evaporator_tube_count.max": 9,
    }
    assert [list(case.settings.limits) for case in study(keys).internal.cases] == [
        [],
        ["evaporator_tube_count"],
    ]


@pytest.mark.parametrize(
    "original",
    [
        {"sweep.evaporator.type": ["double_pipe", "shell_and_tube"]},
        {"sweep.condenser.type": ["finned_tube", "shell_and_tube", "double_pipe"]},
        {"sweep.cycle.layout": ["subcritical", "partial_evaporation", "transcritical"]},
        {"sweep.sink.fluid": ["Air", "Water"], "cost.sink_fan.material": "fibreglass"},
        STEAM | {"sink.specific_power": 0.01},
        *(path.name for path in sorted(ROOT.glob("problems/*.toml")) if path.stem != "portfolio"),
    ],
    ids=str,
)
def test_a_study_that_is_written_out_has_the_same_cases(original):
    first = (
        study(original) if isinstance(original, dict) else moorc.load(ROOT / "problems" / original)
    )
    second = moorc.Study(tomllib.loads(first.to_toml()))
    written = [
        [case.settings.written() | {"name": ""} for case in each.internal.cases]
        for each in (first, second)
    ]
    assert written[0] == written[1]
    assert "efficiency_basis" in first.to_toml()  # a default that all cases share
