import json
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest

import moorc
from moorc.files.documents import with_changes
from moorc.study.json_schema import study_schema
from tests.commands import ROOT
from tests.designs import WASTE_HEAT


@pytest.fixture(scope="module")
def faults():
    jsonschema.Draft7Validator.check_schema(study_schema())
    validator = jsonschema.Draft7Validator(study_schema())
    return lambda document: [each.message for each in validator.iter_errors(document)]


@pytest.mark.parametrize("path", sorted(ROOT.glob("problems/*.toml")), ids=lambda path: path.stem)
def test_an_example_passes_also_with_its_defaults(faults, path):
    assert faults(tomllib.loads(path.read_text("utf-8"))) == []
    assert faults(tomllib.loads(moorc.load(path).to_toml())) == []


def test_the_tables_in_the_docs_pass(faults):
    known = study_schema()["properties"].keys()
    texts = (page.read_text("utf-8") for page in ROOT.glob("docs/*.md") if page.stem != "economics")
    blocks = [
        tomllib.loads(each) for text in texts for each in re.findall(r"(?s)```toml\n(.*?)```", text)
    ]
    studies = [
        each
        for each in blocks
        if each.keys() <= known and not isinstance(each.get("scenario"), list)
    ]
    assert len(studies) > 5
    assert [found for each in studies if (found := faults(each))] == []


@pytest.mark.parametrize(
    "change",
    [
        {"source.temprature": "150 degC"},
        {"source.temperature": 150},
        {"source.temperature": "150"},
        {"source.flow": ["1 kg/s", "2 kg/s"]},
        {"cycle.layout": "supercritcal"},
        {"cycle.turbine_efficiency": 80},
        {"evaporator.pinch": ["3 K", "5 K", "7 K"]},
        {"limits.volum_ratio": {"max": 5}},
        {"optimise.objectives": ["superheat"]},
        {"optimise.population": "many"},
    ],
    ids=str,
)
def test_what_it_refuses_moorc_refuses(faults, change):
    document = with_changes(WASTE_HEAT, change)
    assert faults(document)
    with pytest.raises(moorc.InputError):
        moorc.Study(document)


def test_a_new_study_names_the_schema_beside_it(command):
    command("new", "--out", "site/a.toml")
    assert Path("site/a.toml").read_text().startswith("#:schema ./moorc.schema.json\n")
    assert Path("site/moorc.schema.json").read_text() == command("schema").out
    keys = json.loads(command("schema").out)["definitions"]["Cycle"]["properties"]
    assert "auto" in keys["layout"]["enum"]
    assert all(each["description"] for each in keys.values())
    command("new", "markets")
    assert "#:schema" not in Path("markets.toml").read_text()


def test_anothers_file_of_that_name_is_kept(command):
    Path("moorc.schema.json").write_text("mine")
    assert command("new").status == 0
    assert Path("moorc.schema.json").read_text() == "mine"
    assert "#:schema" not in Path("waste-heat.toml").read_text()
