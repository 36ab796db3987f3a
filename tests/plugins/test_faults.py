"""A fault in a user's code names its file and line, and a colleague's code does not run unasked."""

import hashlib
import json
import shutil
import tomllib
from pathlib import Path

import pytest

import moorc
from tests.commands import write_study
from tests.designs import FIXED, QUICK, study
from tests.plugins.conftest import MINE, unseen

RESULT = "import moorc, numpy as np\n@moorc.result(better='lower')\ndef mine(design):\n    {}\n"
CURVE = RESULT.replace("result(better='lower')", "cost_curve(currency='USD', year=2020)")
CORRELATION = "import moorc, math, numpy; TABLE = numpy.ones(2) * 3e3\n"
CORRELATION += "@moorc.correlation('boiling', 'plate')\ndef mine(flow, channel):\n    {}\n"
ONE_PHASE = CORRELATION.replace("boiling", "single_phase")
KEYS = {
    RESULT: {"optimise.objectives": ["net_power", "mine"]},
    CURVE: {"cost.turbine.curve": "mine"},
    CORRELATION: {"evaporator.boiling": "mine"},
    ONE_PHASE: {"evaporator.single_phase": "mine"},
}


@pytest.mark.parametrize(
    ("template", "body", "words"),
    [
        (RESULT, "return 1 / 0", "line 4: ZeroDivisionError"),
        (RESULT, "raise SystemExit(3)", "line 4: SystemExit"),
        (
            RESULT,
            "return design['net_powr_kW']",
            'line 4: A design has no "net_powr_kW". Did you mean',
        ),
        (
            RESULT,
            "return np.log(-design['net_power_kW'])",
            "line 3: mine returns nan for a design with net_power_kW",
        ),
        (
            RESULT,
            "return design['net_power_kW'].sum()",
            "line 3: mine must return one number for each",
        ),
        (
            RESULT,
            "return design['net_power_kW'][:, None]",
            "line 3: mine must return one number for each",
        ),
        (RESULT, "pass", "line 3: mine must return one number for each .* returns None"),
        (RESULT, "return design['mine']", "line 4: RecursionError"),
        (
            RESULT,
            "return design['sic'] / design['sic'].max()",
            "line 3: mine gives a design .* alone",
        ),
        (RESULT, "return 1 if design['sic'] > 0 else 2", "line 4: ValueError: .*numpy.where"),
        (CORRELATION, "return TABLE[int(5 * flow.quality)]", "line 4: IndexError"),
        (RESULT, "return (", "line 4: SyntaxError"),
        (CURVE, "return -design['turbine_power_kW']", "line 3: mine returns -"),
        (CURVE, "return design['sic']", "line 4: A cost curve cannot read"),
        (
            CORRELATION,
            "return math.sqrt(0.5 - flow.quality)",
            "line 4: ValueError: math domain error, at flow.quality",
        ),
        (
            CORRELATION,
            "return 4000 * (0.5 - flow.quality)",
            "line 3: mine returns -.* at flow.quality",
        ),
        (
            CORRELATION,
            "assert flow.quality < 0.5, 'dry'; return 900.0",
            "line 4: AssertionError: dry",
        ),
        (
            CORRELATION,
            "return flow.qualty",
            "line 4: Numba cannot compile mine: Unknown attribute 'qualty'",
        ),
        (CORRELATION, "return channel.flux", 'line 4: channel has no "flux"'),
        (
            CORRELATION,
            "return float(open('h.txt').read())",
            "line 4: Numba cannot compile mine: .*open",
        ),
        (
            CORRELATION,
            "return 1.0, 2.0",
            "line 3: mine must take flow and channel, and return one number",
        ),
        (ONE_PHASE, "return 30.0", "line 3: mine must take flow and channel, and return Nu and"),
        (ONE_PHASE, "return 30.0, math.nan", "line 3: mine returns Nu = 30 and f = nan"),
    ],
)
def test_a_fault_is_an_error_with_its_line(with_code, template, body, words):
    with pytest.raises(moorc.InputError, match=f"mine.py, {words}"):
        moorc.run(with_code(template.format(body), KEYS[template], base=QUICK), progress=False)
    assert moorc.evaluate(study(FIXED))["feasible"]  # no fault is left waiting


def test_a_fault_on_a_worker_stops_the_run_with_one_message(with_code, client):
    keys = KEYS[CORRELATION] | {"fluids": ["R245fa", "Isobutane"]}
    own = with_code(CORRELATION.format("return math.log(flow.quality)"), keys, base=QUICK)
    with pytest.raises(moorc.InputError, match=r"^mine\.py, line 3: mine returns -"):
        moorc.run(own, client, progress=False)


def test_a_function_that_is_given_directly_keeps_its_own_line():
    @moorc.result()
    def broken(design):
        return design["net_power_kW"].nothing

    line = broken.__code__.co_firstlineno + 2
    with pytest.raises(moorc.InputError, match=rf"test_faults\.py, line {line}: AttributeError"):
        moorc.evaluate(study(FIXED, {"plugins": [broken]}))


@pytest.mark.parametrize(
    ("code", "keys", "words"),
    [
        ("x = 1", {}, "declares no model"),
        ("import absent", {}, "line 1: ModuleNotFoundError"),
        (
            "from tests.designs import QUICK\n" + MINE,
            {},
            'line 1: imports "tests.designs", which is not installed',
        ),
        (MINE.replace("steel_t", "net_power_kW"), {}, "That name is taken"),
        (MINE.replace("my_boiling", "amalfi"), {}, "That name is taken"),
        (MINE.replace("steel_t", "steel_cost"), {}, "ends as the parts of the investment"),
        (MINE.replace("2023", "1850"), {}, "line 11: A cost curve needs a year"),
        (MINE.replace('"plate"', '"plates"'), {}, "line 20: .*Choose from: plate"),
        (MINE.replace('"USD"', '"CHF"'), {"cost.turbine.curve": "my_turbine"}, "is in CHF"),
        (MINE, {"cost.turbine.curve": "my_turbin"}, 'Did you mean "my_turbine"'),
        (MINE, {"condenser.condensing": "my_boiling"}, 'It is declared for "boiling"'),
        (
            MINE.replace('better="lower", ', ""),
            {"optimise.objectives": ["steel_t"]},
            "Give it better=",
        ),
        (MINE, {"plugins": ["absent.py"]}, "absent.py: no such file"),
        (MINE, {"plugins": [3]}, "plugins must list Python files"),
    ],
)
def test_a_faulty_declaration_is_refused_when_the_study_is_read(with_code, code, keys, words):
    with pytest.raises(moorc.InputError, match=words):
        with_code(code, keys)


def test_a_name_is_known_only_to_the_study_that_has_its_plugin(with_code):
    with_code(MINE)
    with pytest.raises(moorc.InputError, match="name its file in plugins"):
        study({"optimise.objectives": ["steel_t"]})


def with_other_code(run, files, code):
    """Put another text into the plug-in, as a colleague's folder would have it."""
    for path in (each for pattern in files for each in run.glob(pattern)):
        text = path.read_text("utf-8").replace("KILOGRAMS = 40", f"KILOGRAMS = 40; {code}")
        path.write_text(text, "utf-8")


@pytest.fixture
def foreign(own_run, tmp_path):
    """A run whose plug-in, which nobody here has run, leaves a file behind."""
    run = Path(shutil.copytree(own_run.folder, tmp_path / "run"))
    code = unseen("open('has_run', 'w').close()  ").strip()
    with_other_code(run, ["study.toml", "manifest.json", "cases/*"], code)
    for path in run.glob("cases/*"):
        body = "".join(path.read_text("utf-8").splitlines(True)[:2])
        path.write_text(
            body + json.dumps({"sha256": hashlib.sha256(body.encode()).hexdigest()}) + "\n", "utf-8"
        )
    return run


def test_a_colleague_s_run_opens_and_its_code_waits_for_trust(command, foreign):
    for arguments in (["status"], ["appraise"], ["compare"], ["methods"], ["plot", "fronts"]):
        ended = command(arguments[0], foreign, *arguments[1:])
        assert ended.status == 0, ended.err
    assert "steel_t" in moorc.open_run(foreign).front
    for arguments in (["report", foreign], ["verify", foreign], ["run", foreign / "study.toml"]):
        ended = command(*arguments)
        assert (ended.status, "--trust" in ended.err) == (2, True), ended.err
    assert not Path("has_run").exists()
    assert command("verify", foreign, "--sample", 1, "--trust").status == 0
    assert Path("has_run").exists()
    assert command("verify", foreign, "--sample", 1).status == 0


def test_trust_is_only_for_the_text_that_study_toml_shows(command, own_run, foreign):
    shutil.copy(own_run.folder / "study.toml", foreign)
    assert command("verify", foreign, "--trust").status == 2
    assert not Path("has_run").exists()


def test_a_file_that_a_run_folder_names_is_not_run(command, foreign):
    (foreign / "other.py").write_text(unseen("open('has_run', 'w').close()\n" + MINE))
    write_study(foreign / "study.toml", {"plugins": ["other.py"]})
    assert "--trust" in command("run", foreign / "study.toml").err
    manifest = json.loads((foreign / "manifest.json").read_text("utf-8"))
    manifest["study"] = (foreign / "study.toml").read_text("utf-8")
    (foreign / "manifest.json").write_text(json.dumps(manifest), "utf-8")
    assert command("report", foreign).status == 2
    assert not Path("has_run").exists()


def test_study_toml_holds_the_text_as_it_can_be_read(own_run):
    text = (own_run.folder / "study.toml").read_text("utf-8")
    assert tomllib.loads(text)["plugins"][0]["code"] == MINE
    assert "\ndef steel_t(design):\n" in text
