import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import moorc
from moorc.cli.rate import _print_warnings
from tests.campaign.test_released_folders import RELEASED
from tests.commands import write_study
from tests.designs import FIXED, study


@pytest.fixture
def rate(command):
    write_study("plant.toml", FIXED)
    return lambda *arguments: command("rate", "plant.toml", *arguments)


def test_one_point_has_the_usual_names_and_its_limit(rate):
    ended = rate("--at", "sink.temperature=86 degF", "--at", "source.flow=43.2 t/h", "--json")
    row, keys = json.loads(ended.out), {"sink.temperature": "30 degC", "source.flow": "80 %"}
    assert row["limit"] == "none"
    assert row["net_power_kW"] == pytest.approx(moorc.rate(study(FIXED), keys)["net_power_kW"][0])
    assert "net_power_kW" in rate("--at", "sink.temperature=30 degC").out


def test_lists_are_rated_in_every_combination(rate):
    at = ["--at", "sink.temperature=[10 degC, 30 degC]", "--at", "source.flow=[50 %, 0 %]"]
    ended = rate(*at, "--out", "all.csv")
    assert ended.out.count("off: no flow") == 2
    assert list(pd.read_csv("all.csv")["sink_temperature_C"]) == [10, 10, 30, 30]


def test_a_table_as_people_save_it_keeps_its_other_columns(rate):
    lines = ["Month;Sink temperature [°C];source.flow (kg/s)", "=Jan;4,5;12,0", "July;28,0;15"]
    Path("log.csv").write_bytes("\r\n".join(lines).encode("cp1252"))
    assert rate("--table", "log.csv", "--out", "all.csv").status == 0
    found = pd.read_csv("all.csv")
    assert list(found["Month"]) == ["'=Jan", "July"]
    assert list(found["sink_temperature_C"]) == [4.5, 28]
    assert list(found["source_flow_kg_s"]) == [12, 15]


@pytest.mark.parametrize(
    ("at", "words"),
    [
        ("sink.temperature=30", "needs a unit"),
        ("sink.temprature=30 degC", "sink.temperature"),
        ("cycle.superheat=3 K", "nothing that can be changed in this plant"),
        ("source.flow=-1 kg/s", "negative"),
        ("source.flow=15000 kg/s", "Is its unit right?"),
        ("sink.temperature=-10 degC", "for this sink"),
        ("sink.temperature", "key=value"),
    ],
)
def test_a_faulty_condition_is_refused_with_its_mend(rate, at, words):
    ended = rate("--at", at)
    assert ended.status == 2
    assert words in " ".join(ended.err.split())


def test_a_faulty_row_is_named(rate):
    Path("log.csv").write_text("sink.temperature (degC)\n20\n400\n")
    assert "log.csv, row 3: sink.temperature" in rate("--table", "log.csv").err


@pytest.mark.parametrize("folder", RELEASED, ids=lambda path: path.name)
def test_a_design_of_a_released_folder_returns_its_own_power(folder, command):
    shutil.copytree(folder, "run")
    results = moorc.open_run("run")
    row = results.front.iloc[-1]
    rated = moorc.rate(results, {}, row["design"])
    assert rated["net_power_kW"][0] == pytest.approx(row["net_power_kW"], rel=1e-3)
    ended = command(
        "rate", "run", "--at", "sink.temperature=5 degC", "--set", "cycle.superheat=1 K"
    )
    assert (ended.status, "another plant" in ended.err) == (2, True)


def test_the_map_marks_the_limits():
    plant = study(FIXED, {"operation": {"generator_rating": 1.05, "min_load": 0.6}})
    ax = moorc.plots.operating_map(plant, ax=Figure().subplots())
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert {"Design point", "Limit: generator", "Off beyond here"} <= set(legend)
    at_design = next(line for line in ax.lines if "100 %" in line.get_label()).get_xydata()[30]
    assert list(at_design) == pytest.approx([25, moorc.evaluate(plant)["net_power_kW"]], rel=1e-3)


def test_the_design_column_is_the_design_whatever_is_set(rate):
    designed = f"{moorc.evaluate(study(FIXED))['net_power_kW']:.4g}"
    ended = rate("--at", "source.flow=100 %", "--set", "operation.max_pressure=15 bar")
    line = next(line for line in ended.out.splitlines() if "net_power_kW" in line)
    assert line.split()[-1] == designed != line.split()[-2]


def test_a_column_that_looks_like_a_condition_is_named(rate):
    Path("log.csv").write_text("Source note,air temperature (degC),source.flow (%)\na,35,90\n")
    ended = rate("--table", "log.csv", "--out", "all.csv")
    assert (ended.status, 'no condition: "air temperature (degC)"' in ended.err) == (0, True)
    assert rate("--table", "all.csv").status != 1


def test_a_built_generator_has_one_rating():
    with pytest.raises(moorc.InputError, match="a built plant has one"):
        moorc.rate(study(FIXED), {}, operation={"generator_rating": [1, 1.5]})


def test_a_warning_is_counted_as_serious_only_where_it_is(capsys):
    cell = "condenser: nusselt_kern outside p/pc 0.001 to 0.9 (is 0.0004)"
    _print_warnings(pd.DataFrame({"warnings": [cell, cell], "serious_warnings": [cell, ""]}))
    assert "(1 of 2 conditions)" in capsys.readouterr().err
