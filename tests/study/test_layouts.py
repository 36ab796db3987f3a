"""`cycle.layout = "auto"`."""

import tomllib

import pytest

import moorc
from tests.designs import QUICK, study

AUTO = {"cycle.layout": "auto"}
ONE_LEVEL = ["subcritical", "transcritical"]
PLAIN = [*ONE_LEVEL, "partial-evaporation", "dual-pressure", "dual-pressure-parallel"]
RECUPERATED = [f"{each}-recuperated" for each in PLAIN if each != "partial-evaporation"]
HELD_WARM = {"source.min_temperature": "80 degC"}


def layouts(keys):
    return {case.name.partition("-")[2] for case in study(AUTO, keys).internal.cases}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, PLAIN),
        ({"fluids": "Toluene"}, set(PLAIN) - {"transcritical"}),
        ({"cycle.max_fluid_temperature": "150 degC"}, set(PLAIN) - {"transcritical"}),
        (HELD_WARM, [*PLAIN, *RECUPERATED]),
        ({"recuperator.effectiveness": 0.8}, [*PLAIN, *RECUPERATED]),
        (HELD_WARM | {"fluids": "Methanol"}, {*PLAIN, "bleed", "reheat"} - {"transcritical"}),
        (
            {
                "fluids": "Toluene",
                "source.temperature": "300 degC",
                "source.fluid": "air",
                "source.pressure": None,
                "recuperator": False,
            },
            {*PLAIN, "bleed"} - {"transcritical"},
        ),
        (
            {"fluids": "Methanol", "recuperator.effectiveness": 0.8},
            {each for each in PLAIN + RECUPERATED if "transcritical" not in each}
            | {"reheat", "reheat-recuperated"},
        ),
        (
            {
                "override": [
                    {"when": {"fluid": "R245fa"}, "cycle.max_fluid_temperature": "150 degC"}
                ]
            },
            set(PLAIN) - {"transcritical"},
        ),
        ({"source.min_temperature": "165 degC"}, [*ONE_LEVEL, *RECUPERATED[:2]]),
        ({"source.fluid": "steam", "source.pressure": None}, ONE_LEVEL),
        (HELD_WARM | {"optimise.objectives": ["net_power", "recuperator_area"]}, RECUPERATED),
    ],
)
def test_the_layouts_that_suit(keys, expected):
    assert layouts(keys) == set(expected)


def test_each_case_is_the_study_with_that_layout():
    keys = {"basis": "practice", "fluids": ["Isobutane", "Toluene"]} | HELD_WARM
    cases = {case.name: case.settings for case in study(AUTO, keys).internal.cases}
    own = {"fluids": "Toluene", "cycle.layout": "dual_pressure", "recuperator": {}}
    assert cases["Toluene-dual-pressure-recuperated"] == study(keys, own).internal.cases[0].settings


@pytest.mark.parametrize(
    "keys",
    [
        {"basis": "practice", "fluids": ["Isobutane", "Toluene"]} | HELD_WARM,
        {"fluids": "Toluene", "source.fluid": "steam", "source.pressure": None},
        {"sweep.source.min_temperature": ["30 degC", "80 degC"]},
    ],
)
def test_it_is_written_out_with_the_same_cases(keys):
    given = study(AUTO, keys)
    again = moorc.Study(tomllib.loads(given.to_toml()) | {"name": ""})
    assert again.internal.cases == given.internal.cases


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"recuperator.efectiveness": 0.8}, "recuperator.efectiveness"),
        ({"cycle.quality": 7}, "cycle.quality"),
        (
            {"override": [{"when": {"fluid": "R245fa"}, "cycle": {"layout": "auto"}}]},
            'cannot be overridden where it is "auto"',
        ),
        (
            {
                "cycle.layout": "subcritical",
                "override": [{"when": {"fluid": "R245fa"}, "cycle": {"layout": "auto"}}],
            },
            'cannot be "auto" here',
        ),
    ],
)
def test_a_fault_does_not_just_drop_a_layout(keys, message):
    with pytest.raises(moorc.InputError, match=message):
        study(AUTO, keys)


def test_an_override_of_the_recuperator_gives_none_to_the_plain_cases():
    override = {"override": [{"when": {"fluid": "R245fa"}, "recuperator.effectiveness": 0.7}]}
    cases = study(AUTO, HELD_WARM, override).internal.cases
    assert {"recuperated" in case.name for case in cases} == {False, True}
    for case in cases:
        own = case.settings.recuperator
        assert (own and own.effectiveness.low) == (0.7 if "recuperated" in case.name else None)


def test_what_needs_one_case_asks_for_a_layout():
    with pytest.raises(moorc.InputError, match="Name one"):
        moorc.CycleProblem(study(AUTO))


def test_a_run_opens_again_and_its_designs_evaluate_to_themselves(tmp_path):
    moorc.run(study(AUTO, QUICK, HELD_WARM, {"fluids": "Isobutane"}), out=tmp_path, progress=False)
    results = moorc.open_run(tmp_path)
    assert results.front["layout"].nunique() == 5
    is_recuperated = results.front["design"].str.contains("recuperated")
    assert (results.front["recuperator_area_m2"].notna() == is_recuperated).all()
    assert moorc.verify(results, sample=1)["passed"].all()
