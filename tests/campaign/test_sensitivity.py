import pandas as pd
import pytest

import moorc
from tests.designs import FIXED, QUICK, evaluate, study

DESIGN = "R245fa-001"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    keys = FIXED | QUICK | {"evaporator.pinch": ["5 K", "7 K"], "limits.net_power.min": "700 kW"}
    return moorc.run(study(keys), out=tmp_path_factory.mktemp("run") / "run", progress=False)


def test_each_point_is_the_study_evaluated_with_that_change(results):
    table, row = moorc.sensitivity(results, DESIGN, steps=3), results.front.iloc[0]
    assert {"evaporator.pinch", "source.temperature", "condenser.chevron_angle"} < set(table["key"])
    assert not table["violations"].str.contains("must be").any()  # default ranges stay legal
    table = table[~table["key"].str.startswith("scenario")]
    own = table[table["value"] == table["base"]]
    assert len(own) == table["key"].nunique()
    assert (own["investment"] == row["investment"]).all()
    for point in table[table["feasible"]].iloc[::7].to_dict("records"):
        changes = {"evaporator.pinch": f"{row['evaporator_pinch_K']} K"}
        changes[point["key"]] = f"{point['value']} {point['unit']}"
        assert point["investment"] == pytest.approx(evaluate(changes)["investment"], rel=1e-9)


def test_a_grid_with_a_price_and_a_broken_limit(results):
    vary = {"source.flow": ["36 t/h", "72 t/h"], "scenario.electricity_price_per_MWh": [100, 200]}
    table = moorc.sensitivity(results, DESIGN, vary, together=True, steps=2)
    assert list(table["value"]) == [10, 10, 20, 20]
    assert list(table["violations"]) == ["limits.net_power"] * 2 + [""] * 2
    assert table["net_power_kW"][2] == pytest.approx(2 * table["net_power_kW"][0], rel=1e-6)
    annuity = (1 - 1.06**-20) / 0.06
    assert table["npv"][3] - table["npv"][2] == pytest.approx(
        800 * table["net_power_kW"][2] * annuity
    )


def test_a_value_that_no_study_may_have_is_a_row_with_its_reason(results):
    table = moorc.sensitivity(results, DESIGN, {"turbine_efficiency": [0.8, 1.1]}, steps=2)
    assert list(table["feasible"]) == [True, False]
    assert "at most 1" in table["violations"][1]


@pytest.mark.parametrize("more", [[], ["--contours"]])
def test_the_command_writes_table_and_plot(command, results, tmp_path, more):
    keys = ["--vary", "superheat", "--vary", "source.temperature=[170 degC, 190 degC]"]
    ended = command(
        "sensitivity",
        results.folder,
        "--design",
        DESIGN,
        *keys,
        *more,
        "--steps",
        3,
        "--out",
        "s.csv",
    )
    assert "source.temperature" in ended.out
    assert len(pd.read_csv(tmp_path / "s.csv")) == (9 if more else 6)
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary", "source.flw"], 'Did you mean "source.flow"'),
        (["--vary", "source.flow=[1 bar, 2 bar]"], "is not a mass flow"),
        (["--vary", "turbine_efficiency=[70, 85]"], "must be at most 1"),
        (["--vary", "evaporator.fouling"], "Give the range"),
        (["--vary", "superheat", "--contours"], "exactly two"),
        (["--vary", "superheat", "--result", "nvp"], "is not a result"),
        (["--steps", 100_000], "no more than"),
    ],
)
def test_refusals(command, results, arguments, words):
    ended = command("sensitivity", results.folder, *arguments)
    assert (ended.status, words in ended.err) == (2, True), ended.err


def test_a_price_that_yearly_ones_replace_cannot_be_varied(results):
    yearly = moorc.Scenario(yearly_prices_per_MWh=[50, 60])
    with pytest.raises(moorc.InputError, match="has no number"):
        moorc.sensitivity(results, DESIGN, ["scenario.electricity_price_per_MWh"], scenario=yearly)
