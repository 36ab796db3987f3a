import json
import re

import numpy as np
import pytest

import moorc
from moorc import plots
from moorc.study.overrides import is_condition
from tests.commands import ROOT, write_study
from tests.comparing.conftest import FLUIDS, TEMPERATURES, best_by_hand
from tests.designs import QUICK, study

NAMES = [f"source temperature {each} °C" for each in TEMPERATURES]


def drawn(ax):
    return {
        tuple(point)
        for line in ax.lines
        if line.get_marker() != "None"
        for point in line.get_xydata()
    }


def points_of(designs):
    return set(zip(100 * designs["exergy_efficiency"], designs["sic_per_kW"], strict=True))


def test_every_table_has_a_row_for_each_condition(paper):
    designs, scenario = paper.designs, paper.study.scenario
    expected = best_by_hand(paper, "source_temperature_C").sort_values("source_temperature_C")
    best = moorc.best_designs(designs, [scenario, moorc.Scenario(name="b")])
    assert best["condition"].tolist() == 2 * NAMES
    assert best["design"][:3].tolist() == expected["design"].tolist()
    leaders = moorc.regrets(designs, scenario).drop_duplicates("condition")
    assert (leaders["design"].tolist(), set(leaders["max_regret"])) == (
        expected["design"].tolist(),
        {0},
    )
    assert moorc.compromise(designs, method="topsis")["condition"].tolist() == NAMES


@pytest.mark.parametrize("show", ["best", "regret", "risk", "tornado", "cash-flows", "compromise"])
def test_the_command_names_each_condition_and_takes_one(command, paper, show):
    rows = json.loads(command("appraise", paper.folder, "--show", show, "--json").out)
    assert list(dict.fromkeys(row["condition"] for row in rows)) == NAMES
    assert NAMES[1] in command("appraise", paper.folder, "--show", show).out
    one = command(
        "appraise", paper.folder, "--show", show, "--json", "--where", "source_temperature_C=150"
    )
    own = {row["design"] for row in rows if row["condition"] == NAMES[1]}
    assert {row["design"] for row in json.loads(one.out)} == own


def test_the_summary_names_a_cost_model(command, tmp_path):
    write_study(tmp_path / "a.toml", QUICK, {"sweep": {"cost.model": ["turton", "seider"]}})
    for ended in (command("run", "a.toml"), command("appraise", "runs/a")):
        assert re.search(r"cost model Turton +R245fa .* R245fa-p1-\d+", ended.out)
        assert re.search(r"cost model Seider +R245fa .* R245fa-p2-\d+", ended.out)
    assert "the most profitable of 2 conditions" in command("export", "runs/a").err


def test_a_column_of_offers_that_is_called_condition_splits_nothing(paper):
    offers = paper.designs[["net_power_kW", "investment", "condition"]]
    assert len(moorc.best_designs(offers)) == 1


def test_an_old_run_has_its_conditions_too(tmp_path):
    folder = ROOT / "tests/data/run-format-1-mixture-sweep"
    results = moorc.open_run(folder)
    names = moorc.best_designs(moorc.load_designs(folder))["condition"].tolist()
    assert (len(set(names)), moorc.compare(results)["condition"].tolist()) == (2, names)


def test_what_is_assumed_of_an_exchanger_is_a_condition():
    assert all(
        map(is_condition, ("evaporator.fouling", "condenser.u.liquid", "evaporator.boiling"))
    )
    assert not any(map(is_condition, ("evaporator.pinch", "condenser.type", "optimise.seed")))


def test_each_condition_has_a_panel_with_every_design_of_its_own(paper):
    panels = plots.fronts(paper).figure.axes
    for panel, temperature, name in zip(panels, TEMPERATURES, NAMES, strict=True):
        part = paper.where(source_temperature_C=temperature)
        assert points_of(part.front) <= drawn(panel) <= points_of(part.designs)
        assert name[1:] in panel.get_title("left")
    assert paper.front["case"].nunique() > 20


def test_a_fluid_that_a_panel_lacks_is_named(paper):
    title = plots.fronts(paper.where(layout="transcritical")).figure.axes[1].get_title("left")
    assert "No design: R245fa, R1233zd(E) and R1224yd(Z)" in " ".join(title.split())
    assert "No design was found" in plots.fronts(paper.where(layout="transcritical")).get_title(
        "left"
    )


def test_all_fronts_on_request(paper):
    study = paper.study.changed({"sweep.optimise.population": list(range(10, 40))})
    cases = [case.name for case in study.internal.cases if case.fluid == "R245fa"][:30]
    front = paper.where(source_temperature_C=100, fluid="R245fa").front.sample(
        30, replace=True, random_state=1
    )
    dearer = np.linspace(1, 2, 30)
    front = front.assign(
        case=cases, investment=front["investment"] * dearer, sic_per_kW=front["sic_per_kW"] * dearer
    )
    results = moorc.Results(
        study, front.reset_index(drop=True), paper.cases.head(30).assign(case=cases)
    )
    assert (
        len(drawn(plots.fronts(results))) < 30 == len(drawn(plots.fronts(results, all_fronts=True)))
    )


def test_seeds_are_on_one_scale(tmp_path):
    keys = {"optimise.generations": 4, "optimise.polish": False, "sweep.optimise.seed": [1, 2, 3]}
    stored = moorc.run(study(QUICK, keys), out=tmp_path / "run", progress=False)
    for results in (stored, moorc.open_run(stored.folder), moorc.run(stored.study, progress=False)):
        shares = results.cases.set_index("case")["hypervolume"]
        assert results.history.groupby("case")["hypervolume"].last().to_dict() == shares.to_dict()
        ends = [line.get_ydata()[-1] for line in plots.hypervolume(results).lines]
        assert ends == pytest.approx((100 * shares).tolist())
        assert shares.min() < 0.95
        (band,) = plots.attainment(results).collections
        corners = {tuple(each) for each in band.get_paths()[0].vertices}
        assert points_of(results.front) <= corners  # the best of all seeds is their merged front


def test_an_infeasible_front_is_told_once_for_all_its_seeds(command, paper):
    lines = command("run", paper.folder / "study.toml").err.splitlines()
    infeasible = paper.cases[paper.cases["status"] == "infeasible"]
    assert 0 < sum("No front for" in line for line in lines) <= len(infeasible) / 3


def test_the_sweep_has_each_fluids_best(paper):
    best = best_by_hand(paper, "fluid", "source_temperature_C").sort_values("source_temperature_C")
    for result, values in (("npv", best["npv"] / 1e3), ("superheat", best["superheat_K"])):
        lines = {tuple(line.get_ydata()) for line in plots.sweep(paper, result=result).lines}
        for fluid in FLUIDS:
            assert any(
                np.allclose(each, values[best["fluid"] == fluid])
                for each in lines
                if len(each) == 3
            )


def test_the_map_marks_rough_and_doubtful_winners(paper):
    front = paper.front.assign(
        converged=paper.front["source_temperature_C"] != 100, serious_warnings=""
    )
    front.loc[front["source_temperature_C"] == 190, "serious_warnings"] = "turbine: x"
    ax = plots.best_fluid(moorc.Results(paper.study, front, paper.cases), x="source.temperature")
    words = [each.get_text() for each in sorted(ax.texts, key=lambda each: each.get_position())]
    assert [(each.endswith("*"), each.endswith("(!)")) for each in words] == [
        (1, 0),
        (0, 0),
        (0, 1),
    ]
    assert len(ax.get_legend().get_texts()) == 2


def test_the_breakdown_adds_up(paper):
    costs, exergy = plots.breakdown(paper)
    best = best_by_hand(paper.where(source_temperature_C=150), "fluid")
    ends = [bar.get_x() + bar.get_width() for bar in costs.containers[-1]]
    assert all(np.isclose(ends, each).any() for each in best["sic_per_kW"])
    powers = [bar.get_width() for bar in exergy.containers[0]]
    assert all(np.isclose(powers, 100 * each).any() for each in best["exergy_efficiency"])


def test_parallel_coordinates_put_each_best_design_in_its_place(paper):
    part = paper.where(source_temperature_C=150)
    ax = plots.parallel(part, names=["net_power", "superheat"])
    power = part.designs["net_power_kW"]
    places = (best_by_hand(part, "fluid")["net_power_kW"] - power.min()) / np.ptp(power)
    assert sorted(line.get_xdata()[0] for line in ax.lines[: len(FLUIDS)]) == pytest.approx(
        sorted(places)
    )


def test_a_plot_says_whose_gwp_it_lacks_or_bounds(paper):
    part = paper.where(**{"source.temperature": 150})
    for name, words in (("gwp", "not known"), ("fluid_co2_t", "at its upper bound")):
        assert f"{words}: R1224yd(Z)" in " ".join(
            plots.fronts(part, x=name).get_title("left").split()
        )
    texts = [
        " ".join(each.get_text().split())
        for each in plots.sweep(paper, result="gwp").get_legend().get_texts()
    ]
    assert [each for each in texts if "R1224" in each] == [
        "Global warming potential not known: R1224yd(Z)"
    ]
