import itertools

import numpy as np
import pytest

import moorc
from moorc.exchangers.types import EXCHANGER_TYPES
from tests.designs import evaluate, keys_of, random_points, study
from tests.plain.media import Air
from tests.plain.plant import Plant, solve
from tests.plain.plates import Plates
from tests.plain.tubes import DoublePipe, FinnedTube, FixedU, ShellAndTube

AIR_COOLED = {
    "sink_medium": Air,
    "sink_pressure": 101325,
    "sink_loss": 50,
    "sink_temperature": 288.15,
}
HOT_AIR = {
    "source_medium": Air,
    "source_pressure": 101325,
    "source_temperature": 573.15,
    "source_flow": 30,
}


def air_density(temperature):
    return Air(temperature, 101325, 400).density


@pytest.mark.parametrize(
    ("evaporator", "condenser", "streams"),
    [
        (ShellAndTube(400), ShellAndTube(150, passes=2, baffles=1.0), {}),
        (ShellAndTube(100), Plates(30), {}),
        (DoublePipe(500), DoublePipe(150), {}),
        (FixedU(800), FixedU(500), {}),
        (Plates(80), FinnedTube(120, 2.5, air_density(288.15), 200), AIR_COOLED),
        (FinnedTube(400, 6, air_density(573.15), 45), Plates(30), HOT_AIR),
    ],
    ids=["shells", "shell-stratified", "pipes", "fixed", "air-cooled", "gas-heated"],
)
def test_whole_exchangers_against_the_plain_model(evaporator, condenser, streams):
    plant = Plant(
        "R245fa", 395, 315, evaporator, condenser, 40 if streams is HOT_AIR else 8, 8, **streams
    )
    media = {
        f"{side}.fluid": getattr(plant, f"{side}_medium").__name__ for side in ("source", "sink")
    }
    sheet, plain = moorc.evaluate(study(keys_of(plant), media)), solve(plant, 200, 1e-4)
    for name in ("evaporator", "condenser"):
        assert sheet[f"{name}_area_m2"] == pytest.approx(plain[f"{name}_area_m2"], rel=0.02)
        for drop in (f"{name}_pressure_drop_kPa", f"{name}_secondary_pressure_drop_kPa"):
            assert sheet[drop] == pytest.approx(plain[drop], rel=0.03)
    if isinstance(condenser, ShellAndTube):
        assert sheet["condenser_tube_count"] == pytest.approx(condenser.count, abs=2)
        assert sheet["condenser_shell_diameter_m"] == pytest.approx(condenser.shell, rel=2e-3)
        assert sheet["condenser_length_m"] == pytest.approx(condenser.length, rel=0.02)
    if isinstance(condenser, FinnedTube):
        assert sheet["condenser_tube_rows"] == pytest.approx(condenser.rows, rel=0.02)
        assert sheet["auxiliary_power_kW"] == pytest.approx(plain["auxiliary_power_kW"], rel=0.03)


@pytest.mark.parametrize(
    "changes",
    [{"evaporator.type": kind, "condenser.type": kind} for kind in EXCHANGER_TYPES]
    + [
        {"sink.fluid": "Air", "source.fluid": "Air", "source.pressure": None},
        {"condenser.type": "double_pipe", "condenser.condensing": "dobson_chato"},
        {"cycle.layout": "transcritical"},
        {"cycle.layout": "dual_pressure"},
    ],
    ids=lambda changes: "-".join(map(str, changes.values())),
)
def test_doubling_the_segments_changes_the_area_by_under_half_a_percent(changes):
    coarse, fine = (
        moorc.CycleProblem(
            study(changes, {"evaporator.segments": count, "condenser.segments": count})
        )
        for count in (1, 2)
    )
    points = random_points(coarse, 3000)
    first, second = coarse._model.evaluate(points), fine._model.evaluate(points)
    both = first.feasible & second.feasible
    assert both.sum() > 30
    for name in ("evaporator", "condenser"):
        areas = [batch.outcome[f"{name}_area"][both] for batch in (first, second)]
        np.testing.assert_allclose(*areas, rtol=0.005)


@pytest.mark.parametrize(
    ("position", "kind"),
    list(itertools.product(["evaporator", "condenser", "recuperator"], EXCHANGER_TYPES)),
)
def test_any_type_in_any_position(position, kind):
    problem = moorc.CycleProblem(
        study({f"{position}.type": kind, "cycle.layout": "dual_pressure_parallel"})
    )
    points = random_points(problem, 4000)
    objectives, violations = problem.evaluate(points)
    assert np.isfinite(objectives).all()
    designs = problem.designs(points[~violations.any(axis=1)][:20])
    assert (designs[f"{position}_area_m2"] > 0).any()


def test_the_number_of_given_plates_is_solved_for():
    size = {
        "plate_length": "1.25 m",
        "plate_width": "0.55 m",
        "plate_gap": "3 mm",
        "corrugation_pitch": "10 mm",
    }
    sheet = evaluate({f"evaporator.{key}": value for key, value in size.items()})
    assert sheet["evaporator_length_m"] == pytest.approx(1.25, rel=1e-3)
    wetted = sheet["evaporator_area_m2"] / (1.25 * 0.55 * 1.1968)
    assert sheet["evaporator_plate_count"] == pytest.approx(wetted + 1.5, abs=1.2)
    assert sheet["evaporator_mass_flux_kg_m2_s"] * 3e-3 * 0.55 * wetted / 2 == pytest.approx(
        sheet["working_fluid_flow_kg_s"], rel=2e-3
    )


def test_pressure_drops_that_are_only_reported_and_limited():
    ignored, fed_back = evaluate({"condenser.pressure_drop": False}), evaluate()
    reported = evaluate(
        {"condenser.pressure_drop": "report", "limits.condenser_relative_pressure_drop.max": "2 %"}
    )
    assert reported["net_power_kW"] == ignored["net_power_kW"] > fed_back["net_power_kW"]
    assert reported["condenser_pressure_drop_kPa"] == pytest.approx(
        fed_back["condenser_pressure_drop_kPa"], rel=0.1
    )
    assert list(reported["violations"]) == ["limits.condenser_relative_pressure_drop"]


def test_too_few_passes_in_crossflow_are_refused():
    gas = {
        "source": {"fluid": "Air", "temperature": "200 degC", "flow": "60 kg/s"},
        "evaporator.face_velocity": "4 m/s",
    }
    assert evaluate(gas | {"evaporator.passes": 12})["feasible"]
    assert "crossflow" in evaluate(gas | {"evaporator.passes": 1})["violations"]


def test_a_doubtful_correlation_warns():
    assert (
        "yan_lin is for reproducing papers"
        in evaluate({"evaporator.boiling": "Yan-Lin"})["warnings"]
    )
