import itertools

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import moorc
from moorc import plots
from tests.designs import FIXED, evaluate, study

DESIGNS = ["R245fa-p1", "R245fa-p2", "R245fa-p3", "Isobutane-Isopentane-0.7-p1"]
OF_A_DESIGN = [
    plots.temperature_entropy,
    plots.temperature_heat,
    plots.composite_curves,
    plots.grand_composite,
    plots.coefficients,
    plots.costs,
    plots.exergy,
    plots.cash_flow,
    plots.tornado,
]


def strongest(results, case):
    return results.front[results.front["case"] == case].iloc[-1]


def line(ax, label):
    return next(each for each in ax.lines if each.get_label().startswith(label))


def assert_fit_for_a_report(ax):
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel().endswith(")")
    assert ax.get_ylabel().endswith(")") or ax.patches  # bars are named, not measured
    boxes = [each.get_window_extent() for each in (ax, ax.get_legend(), ax.xaxis.label) if each]
    assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))
    low, high = sorted(ax.get_xlim())
    ticks = [each for each in ax.get_xticklabels() if low <= each.get_position()[0] <= high]
    for first, second in itertools.pairwise(each.get_window_extent() for each in ticks):
        assert not first.padded(2).overlaps(second)
    assert len(ticks) >= 2
    whole = ax.figure.bbox.padded(1)
    assert all(whole.contains(*corner) for corner in ax.get_tightbbox().get_points())


@pytest.mark.parametrize("case", DESIGNS)
def test_every_plot_of_a_design_has_units_and_room(results, case):
    for plot in OF_A_DESIGN:
        given = Figure(figsize=(8.5, 4.8), layout="constrained").subplots()
        assert plot(results, strongest(results, case)["design"], ax=given) is given
        assert_fit_for_a_report(given)


@pytest.mark.parametrize("case", DESIGNS)
def test_the_diagrams_show_the_designs_numbers(results, case):
    row = strongest(results, case)
    for name, duty in (("evaporator", "heat_input_kW"), ("condenser", "heat_rejected_kW")):
        ax = plots.temperature_heat(results, row["design"], exchanger=name)
        assert ax.dataLim.width == pytest.approx(row[duty], rel=1e-3)
        assert np.ptp(line(ax, "Pinch").get_ydata()) == pytest.approx(
            row[f"{name}_pinch_K"], abs=0.02
        )
    surplus = plots.grand_composite(results, row["design"]).lines[0].get_xdata()
    assert surplus.min() == pytest.approx(0, abs=2e-3 * row["heat_input_kW"])
    assert surplus[0] == pytest.approx(
        row["heat_input_kW"] * (1 / row["heat_recovery"] - 1), rel=2e-3
    )
    area = plots.coefficients(results, row["design"], exchanger="condenser").get_xlim()[1]
    assert area == pytest.approx(row["condenser_area_m2"], rel=0.01)
    for plot, total in (
        (plots.costs, row["investment"] / 1e3),
        (plots.exergy, row["net_power_kW"] / row["exergy_efficiency"]),
    ):
        assert sum(
            bar.get_width() for bar in plot(results, row["design"]).patches
        ) == pytest.approx(total, rel=1e-4)


def test_the_dome_is_coolprops_and_a_fixed_study_can_be_plotted():
    entropy, celsius = plots.temperature_entropy(study(FIXED)).lines[-1].get_data()
    top = celsius.argmax()
    for part, quality in ((slice(top - 1), 0), (slice(top + 2, None), 1)):
        exact = PropsSI("S", "T", celsius[part] + 273.15, "Q", quality, "R245fa") / 1e3
        np.testing.assert_allclose(entropy[part], exact, rtol=1e-3)
    years, cash = plots.cash_flow(study(FIXED)).lines[1].get_data()
    assert (len(years), cash[0]) == (21, pytest.approx(-evaluate()["investment"] / 1e3))


def test_a_dual_pressure_design_whose_high_level_has_no_flow():
    keys = {
        "cycle.layout": "dual_pressure",
        "cycle.evaporation_temperature": "145 degC",
        "cycle.low_evaporation_temperature": "140 degC",
        "cycle.superheat": "0 K",
        "cycle.low_superheat": "0 K",
        "source.temperature": "260 degC",
        "source.pressure": "60 bar",
        "cycle.pump_efficiency": 0.05,
    }
    assert "evaporator" not in evaluate(keys)["exchangers"]
    for plot in OF_A_DESIGN[:5]:
        assert_fit_for_a_report(plot(study(FIXED, keys)))


def test_no_film_lies_below_the_overall_coefficient():
    air = {
        "sink.fluid": "Air",
        "condenser.velocity": "0.1 m/s",
        "condenser.face_velocity": "2.5 m/s",
    }
    ax = plots.coefficients(study(FIXED).changed(air), exchanger="condenser")
    fluid, sink, overall = (line(ax, name).get_ydata() for name in ("R245fa", "Sink", "Overall"))
    np.testing.assert_allclose(1 / fluid + 1 / sink, 1 / overall, rtol=0.05)  # but for the wall


def test_the_marks_and_the_overall_front(results):
    ax, front = plots.fronts(results), moorc.appraise(results.front, results.study.scenario)
    assert_fit_for_a_report(ax)
    assert line(ax, "Lowest SIC").get_ydata() == front["sic_per_kW"].min()
    best = front.loc[front["npv"].idxmax()]
    assert line(ax, f"Highest NPV\n{best['fluid']}, ").get_ydata() == best["sic_per_kW"]
    x, y = line(ax, "Overall front").get_data()
    points = front[["exergy_efficiency", "sic_per_kW"]].to_numpy() * [100, 1]
    unbeaten = {tuple(a) for a in points if not any(b[0] > a[0] and b[1] < a[1] for b in points)}
    assert set(zip(x, y, strict=True)) == unbeaten


def test_a_fluid_keeps_its_colour(results):
    part = results.where(fluid="Isobutane")
    colours = {
        to_hex(plots.fronts(part).lines[0].get_color()),
        to_hex(plots.variables(part)[0].lines[0].get_color()),
        to_hex(plots.hypervolume(part).lines[0].get_color()),
        to_hex(plots.temperature_entropy(results, "Isobutane-p1-001").lines[0].get_color()),
        to_hex(plots.costs(results, "Isobutane-p3-001").patches[0].get_facecolor()),
    }
    assert len(colours) == 1
    assert to_hex(plots.costs(results, "R245fa-p1-001").patches[0].get_facecolor()) not in colours


def test_sixty_fluids_leave_a_short_legend(results):
    front = results.front.sample(600, replace=True, random_state=1, ignore_index=True)
    front["fluid"] = [f"fluid {row % 60}" for row in front.index]
    ax = plots.fronts(moorc.Results(results.study, front, results.cases))
    assert_fit_for_a_report(ax)
    assert "53 other fluids" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_many_fronts_are_the_contenders_and_an_envelope(crowded):
    ax = plots.fronts(crowded)
    assert_fit_for_a_report(ax)
    own = crowded.front[crowded.front["case"] == "R245fa-p1"]
    others = crowded.front.drop(own.index)
    assert list(ax.lines[0].get_ydata()) == list(own["sic_per_kW"])
    (envelope,) = ax.collections
    heights = envelope.get_paths()[0].vertices[:, 1]
    assert (heights.min(), heights.max()) == (
        others["sic_per_kW"].min(),
        others["sic_per_kW"].max(),
    )
    assert "39 other fronts" in envelope.get_label()


def test_a_recuperated_front_is_told_from_a_plain_one(results):
    front = results.front.copy()
    front.loc[front["fluid"] == "R245fa", "recuperator_area_m2"] = 0.0
    for own, is_told in ((front, True), (front[front["fluid"] != "R245fa"], False)):
        legend = plots.fronts(moorc.Results(results.study, own, results.cases)).get_legend()
        assert any("recuperated" in each.get_text() for each in legend.get_texts()) == is_told


def test_ticks_have_room_among_nearly_equal_designs(results):
    front = results.front.iloc[[0] * 5].reset_index(drop=True)
    for name in ("exergy_efficiency", "sic_per_kW", "investment", "net_power_kW"):
        front[name] *= 1 + 1e-7 * front.index
    alike = moorc.Results(results.study, front, results.cases)
    for plot in (plots.fronts, plots.npv):
        ax = plot(alike, ax=Figure((6, 4), layout="constrained").subplots())
        assert_fit_for_a_report(ax)
        assert max(len(each.get_text()) for each in ax.get_xticklabels()) < 9


def test_ticks_have_room_in_a_narrow_tornado_of_large_sums(results):
    scenario = moorc.Scenario(currency="JPY", exchange_rate=150, electricity_price_per_MWh=9000)
    ax = plots.tornado(
        results, scenario=scenario, ax=Figure((7.6, 4.2), layout="constrained").subplots()
    )
    assert_fit_for_a_report(ax)
    boxes = [each.get_window_extent() for each in ax.texts]
    assert all(each.count_overlaps(boxes) == 1 for each in boxes)


def test_the_map_names_the_winners(swept):
    front = moorc.appraise(swept.front)
    ranked = front.assign(is_sound=front["serious_warnings"] == "").sort_values(["is_sound", "npv"])
    best = ranked.groupby(["source_temperature_C", "sink_temperature_C"]).last()
    cells = sorted(
        (text.get_position(), text.get_text().split("\n")[0])
        for text in plots.best_fluid(swept).texts
    )
    assert [name for _, name in cells] == list(best["fluid"])
    assert best["fluid"].nunique() > 1


def test_the_history_is_stored_and_ends_at_the_final_front(results):
    lines = plots.hypervolume(moorc.open_run(results.folder)).lines
    assert len(lines) == len(results.cases)
    for each in lines:
        assert each.get_ydata()[0] < 95
        assert each.get_ydata()[-1] == 100


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_command_saves_a_plot_with_dollars_in_its_title(
    command, results, tmp_path, kind, start
):
    assert command("plot", results.folder, "fronts", "--out", f"front.{kind}").status == 0
    assert (tmp_path / f"front.{kind}").read_bytes().startswith(start)


def test_the_command_saves_all_that_apply(command, results, tmp_path):
    ended = command("plot", results.folder, "--design", "R245fa-p1-001", "--out", "v1.2")
    names = {path.stem for path in (tmp_path / "v1.2").glob("*.png")}
    assert {"fronts-by-layout", "coefficients-recuperator", "best-fluid", "tornado"} < names
    assert len(ended.out.splitlines()) == len(names) == 26


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["front"], 'Did you mean "fronts"'),
        (["fronts", "--x", "net_powr"], 'Did you mean "net_power_kW"'),
        (["fronts", "--out", "a.jpg"], "must end in .png"),
        (["--out", "a.png"], "for one plot"),
        (["costs", "--design", "R245fa-p9-001"], "has no design"),
        (["tq", "--exchanger", "boiler"], 'has no "boiler"'),
        (["best-fluid", "--x", "source.flow"], "is not swept"),
        (["fronts", "--where", "fluid=Water"], "No design has fluid"),
    ],
)
def test_refusals(command, results, arguments, words):
    ended = command("plot", results.folder, *arguments)
    assert (ended.status, words in ended.err) == (2, True), ended.err
