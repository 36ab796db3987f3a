from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import moorc
from tests.commands import run_python, write_study
from tests.designs import QUICK, study

TWO = {"fluids": ["R245fa", "Isobutane"], "evaporator.passes": [1, 3]}


def test_the_same_seed_gives_the_same_bytes(client, tmp_path):
    for name, seed in (("first", 1), ("second", 1), ("other", 2)):
        moorc.run(study(QUICK, TWO, {"optimise.seed": seed}), client, out=tmp_path / name)
    first, second, other = (
        (tmp_path / n / "front.csv").read_bytes() for n in ("first", "second", "other")
    )
    assert first == second != other


def test_a_case_does_not_depend_on_the_one_before():
    def front(kind):
        keys = {"source.flow": "300 kg/s", "condenser.type": kind, "evaporator.type": kind}
        return moorc.run(study(QUICK, keys), progress=False).front

    with ThreadPoolExecutor(1) as fresh:  # whose workspace nothing has used
        alone = fresh.submit(front, "plate").result()
    assert front("shell_and_tube")["warnings"].str.contains("a shell wider").any()
    assert front("plate").equals(alone)


@pytest.mark.parametrize(
    "changes", [{}, {"source.min_temperature": "90 degC", "sink.flow": ["99 kg/s", "300 kg/s"]}]
)
def test_every_row_evaluates_to_itself(client, tmp_path, changes):
    moorc.run(study(QUICK, TWO, changes), client, out=tmp_path)
    results = moorc.open_run(tmp_path)
    for row in results.front.to_dict("records"):
        sheet = moorc.evaluate(results, design=row["design"])
        row = {name: value for name, value in row.items() if value == value}  # not the empty cells
        assert {name: sheet[name] for name in row} == row


def test_a_local_cluster_listens_only_on_loopback(client):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    listening = [c for p in processes for c in p.net_connections() if c.status == "LISTEN"]
    assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}


def test_a_script_needs_no_main_guard(tmp_path):
    write_study(tmp_path / "study.toml", QUICK, TWO)
    (tmp_path / "script.py").write_text(
        "import moorc\nprint(moorc.run(moorc.load('study.toml')).front['fluid'].nunique())"
    )
    assert run_python("script.py", cwd=tmp_path)[:2] == (0, "2\n")


def test_a_fluid_that_cannot_work_does_not_stop_the_others(client, caplog):
    results = moorc.run(study(QUICK, {"fluids": ["Nitrogen", "R245fa", "MethylStearate"]}), client)
    assert set(results.front["fluid"]) == {"R245fa"}
    assert list(results.cases["status"]) == ["infeasible", "done", "infeasible"]
    assert "Nitrogen cannot condense" in caplog.text
