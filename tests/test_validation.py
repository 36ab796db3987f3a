import json
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import moorc
from moorc.validation import ameen, checks, lecompte
from moorc.validation.validate import comparisons
from tests.commands import ROOT
from tests.plain.media import Water, fluid_named
from tests.plain.plant import Plant, solve
from tests.plain.plates import Plates


def test_the_published_design_points(command):
    ended = command("validate", "--design-points", "--json")
    rows = pd.DataFrame(json.loads(ended.out))
    assert (ended.status, set(rows["verdict"])) == (0, {"holds", "cannot hold", "reported"})
    held = rows[rows["verdict"] == "holds"]["study"].value_counts()
    assert held.to_dict() == {
        "bonamico": 24,
        "lecompte": 13,
        "ameen": 7,
        "machines": 5,
        "white": 3,
        "decagone": 3,
    }
    assert list(rows["study"][rows["verdict"] == "cannot hold"]) == [
        "lecompte",
        "bonamico",
        "bonamico",
        "white",
    ]


def test_a_missed_tolerance_is_shown_and_exits_with_1(command, monkeypatch):
    rows = checks.published("ameen")
    rows.loc[0, "thermal_efficiency"] += 0.001
    monkeypatch.setattr(ameen, "published", lambda name: rows)
    ended = command("validate", "Ameen", "--design-points")
    assert (ended.status, ended.out.count("MISSED")) == (1, 2)  # its row, and the count
    assert command("validate", "amin").status == 2


def test_lecomptes_optima_and_findings():
    found = comparisons(["lecompte"], with_optima=True, workers=1)
    assert "MISSED" not in set(found["verdict"])
    assert (found["part"] == "findings").sum() == 6


@pytest.mark.parametrize(
    "path", sorted((ROOT / "problems").glob("*.toml")), ids=lambda path: path.stem
)
def test_an_example_is_the_same_once_its_defaults_are_written(path, tmp_path):
    study = moorc.load(path)
    (tmp_path / "study.toml").write_text(study.to_toml(), "utf-8")
    shutil.copy(ROOT / "problems/sites.csv", tmp_path)
    again = moorc.load(tmp_path / "study.toml")
    assert [case.settings.written() for case in again.internal.cases] == [
        case.settings.written() for case in study.internal.cases
    ]
    assert path.stem != "encabo-grid" or len(study.internal.cases) == 225


def test_bonamicos_parallel_cycle_is_one_whose_branches_take_the_source_in_turn():
    """On CoolProp alone, that gives the 8 to 10 % less than in series which the thesis finds."""
    fluid, source = fluid_named("R245fa"), Water(423.15, 6e5, 293.15)
    feed = fluid.liquid(2.4e5, fluid.pq(2.4e5, 0).T() - 2)
    condensate, entropy = feed.hmass(), feed.smass()

    def branch(bar, superheat, taken):
        pumped = condensate + (fluid.ps(1e5 * bar, entropy).hmass() - condensate) / 0.7
        state = fluid.vapour(1e5 * bar, fluid.pq(1e5 * bar, 1).T() + superheat)
        live = state.hmass()
        work = 0.85 * (live - fluid.ps(2.4e5, state.smass()).hmass())
        flow = min(
            100 * (source.heat_until(fluid.ph(1e5 * bar, each).T() + 10) - taken) / (live - each)
            for each in np.linspace(pumped, fluid.pq(1e5 * bar, 0).hmass(), 10)
        )
        power = flow * (work - pumped + condensate - 0.01 * (live - work - condensate))
        return power / 1e3, flow * (live - pumped) / 100

    def loss(bars):
        high, taken = branch(bars[0], 5, 0)
        return 1 - (high + branch(bars[1], 0.01, taken)[0]) / 3496

    assert 0.08 < minimize(loss, [15, 5], method="Nelder-Mead", tol=0.01).fun < 0.10


def test_the_plain_model_also_finds_lecomptes_strongest_design_far_larger_than_printed():
    row = list(checks.published("lecompte").itertuples())[1]
    plates = {"two_phase": "han", "wall_resistance": 0.5e-3 / 13.56}
    plant = Plant(
        "R245fa",
        row.evaporation_temperature_C + 273.15,
        row.condensation_temperature_C + 273.15,
        Plates(row.evaporator_flux, secondary_passes=2, **plates),
        Plates(row.condenser_flux, passes=2, **plates),
        3,
        3,
        subcooling=3,
        turbine_efficiency=0.7,
        pump_efficiency=0.6,
    )
    plain, own = solve(plant, segments=200), checks.design("lecompte", lecompte.keys_of(row))
    for name in ("evaporator_area_m2", "condenser_area_m2"):
        assert own[name] == pytest.approx(plain[name], rel=0.02)
        assert plain[name] > 1.7 * getattr(row, name)


@pytest.mark.parametrize(
    ("fluid", "source", "bar", "printed"),
    [("Isobutane", 150, 19.07, 3827), ("R245fa", 175, 16.94, 2759)],
)
def test_bonamicos_sic_lies_between_fans_for_the_cold_air_and_for_the_warm(
    fluid, source, bar, printed
):
    keys = {"fluids": fluid, "source.temperature": f"{source} degC", "cycle.layout": "subcritical"}
    sheet = checks.design(
        "bonamico", keys | {"cycle.evaporation_pressure": f"{bar} bar", "cycle.superheat": "5 K"}
    )
    expansion = (sheet["sink_outlet_temperature_C"] + 273.15) / 293.15
    warm = sheet["sic_per_kW"] + (expansion - 1) * sheet["sink_fan_cost"] / sheet["net_power_kW"]
    assert sheet["sic_per_kW"] < printed < warm
