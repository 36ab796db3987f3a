"""What was given, told apart from what was assumed."""

import json
from pathlib import Path

import pytest

import moorc
from moorc.report.dossier import Dossier
from tests.commands import write_study
from tests.designs import QUICK, study


def premises(results, scenarios=None, design=None):
    parts = Dossier(results, scenarios, design).basis.parts
    return {each.key: (each.text, each.origin) for part in parts.values() for each in part}


def test_given_assumed_and_optimised(results):
    found = premises(moorc.open_run(results.folder), design="R245fa-p1")
    assert found == premises(results, design="R245fa-p1")
    assert found["source.temperature"] == ("180 °C", "Given")
    assert found["recuperator.effectiveness"] == ("50 %", "Given")
    assert found["cycle.turbine_efficiency"] == ("80 %", "Assumed")
    assert found["scenario.discount_rate"] == ("6 %", "Assumed")
    assert found["evaporator.pinch"][1] == "Optimised"
    other = results.study.scenario.model_copy(update={"discount_rate": 0.09})
    assert premises(results, other)["scenario.discount_rate"] == ("9 %", "Given")


def test_a_default_that_is_stated_counts_as_given_and_an_override_only_where_it_holds():
    override = {"when": {"fluid": "Isobutane"}, "cycle": {"subcooling": "3 K"}}
    keys = {
        "fluids": ["R245fa", "Isobutane"],
        "cycle.turbine_efficiency": 0.8,
        "override": [override],
    }
    results = moorc.run(study(QUICK, keys), progress=False)
    assert premises(results)["cycle.turbine_efficiency"] == ("80 %", "Given")
    assert premises(results, design="Isobutane")["cycle.subcooling"] == ("3 K", "Given")
    assert premises(results, design="R245fa")["cycle.subcooling"] == ("2 K", "Assumed")


@pytest.fixture
def folder(command, tmp_path):
    write_study(tmp_path / "a.toml", QUICK)
    command("run", "a.toml")
    return Path("runs/a")


def test_running_a_folders_own_study_does_not_make_its_defaults_given(command, folder):
    command("run", folder / "study.toml", "--set", "cycle.subcooling=4 K", "--out", "other")
    found = premises(moorc.open_run("other"))
    origins = [
        found[key][1] for key in ("source.flow", "cycle.subcooling", "cycle.pump_efficiency")
    ]
    assert origins == ["Given", "Given", "Assumed"]


def test_a_run_of_an_earlier_release_claims_neither(folder):
    manifest = json.loads((folder / "manifest.json").read_text())
    del manifest["given"]
    (folder / "manifest.json").write_text(json.dumps(manifest))
    origins = {origin for _, origin in premises(moorc.open_run(folder)).values()}
    assert origins == {"–", "Optimised"}


def test_shorthand_a_searched_fraction_a_slack_pinch_and_a_given_limit(tmp_path):
    keys = {
        "fluids": [
            {"mixture": ["Isobutane", "Isopentane"], "mass_fraction": [0.6, 0.8], "step": 0.1}
        ],
        "evaporator": {"type": "fixed_u", "u": "1000 W/m2K"},
        "sink.temperature_rise": "2 K",
        "cycle.condensation_temperature": "45 degC",
    }
    moorc.run(study(QUICK, keys), out=tmp_path, progress=False)
    parts = Dossier(moorc.open_run(tmp_path), None, None).basis.parts
    found = {each.key: each for part in parts.values() for each in part}
    assert (found["evaporator.u.liquid"].text, found["evaporator.u.liquid"].origin) == (
        "1,000 W/m²K",
        "Given",
    )
    assert (found["fluids"].origin, "% by mass" in found["fluids"].text) == ("Optimised", True)
    assert found["condenser.pinch"].remark.startswith("the design has 1")


def test_a_limit_of_the_study_is_not_called_usual():
    limit = {"limits.evaporator_pressure_drop": {"max": "0.5 kPa"}, "optimise.population": 24}
    cheapest = {"optimise.objectives": ["sic"]}  # which lies on the limit, and not just near it
    bounds = Dossier(moorc.run(study(limit, cheapest), progress=False), None, None).caveats.bounds
    (words,) = (each for each in bounds if each.startswith("Evaporator pressure drop"))
    assert words.endswith("the most that the study allows.")
