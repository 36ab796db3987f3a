"""Dual pressure where a level's flow nearly vanishes."""

import numpy as np
import pytest

from benchmarks.kernel import near_levels
from moorc.analysis.verification import Verifier
from moorc.cycles.records import CONDENSER
from moorc.cycles.workspace import Workspace
from moorc.operation.models import model_of
from moorc.plant.rows import result_rows
from tests.designs import study, works

SERIES, PARALLEL = "dual_pressure", "dual_pressure_parallel"


def model(fluid, layout):
    keys = {"source.temperature": "155 degC", "fluids": fluid, "cycle.layout": layout}
    return model_of(study(keys).internal.cases[0])


@pytest.mark.parametrize(
    ("fluid", "layout", "point"),
    [
        ("Isopentane", SERIES, [114.17, 33.34, 21.58, 102.36, 0.12, 3.21, 104.73, 4.51, 24.78]),
        ("Isopentane", PARALLEL, [120.46, 35.37, 26.04, 104.19, 0.01, 3.01, 137.92, 5.94, 24.89]),
        ("Isobutane", PARALLEL, [118.86, 34.98, 21.43, 100.2, 0.07, 3.28, 240.78, 4.53, 39.26]),
    ],
)
def test_flows_that_jumped_between_two_corners_settle_and_keep_the_pinch(fluid, layout, point):
    own, points = model(fluid, layout), np.array([point])
    assert works(own, own.evaluate(points))[0]
    (row,) = result_rows(own, points).to_dict("records")
    assert all(miss <= check.tolerance for check, miss in Verifier(own).deviations(row))


@pytest.mark.parametrize("layout", [SERIES, PARALLEL])
def test_a_held_split_is_forgotten_by_the_next_design(layout):
    own = model("R1234ze(E)", layout)
    points = near_levels(own, 1500)
    forwards, backwards = (
        own.evaluate(each).outcome["net_power"] for each in (points, points[::-1])
    )
    np.testing.assert_array_equal(forwards, backwards[::-1])


def test_a_split_that_barely_settles_is_held_near_where_it_would_end():
    own = model("R1234ze(E)", PARALLEL)
    point = [103.97046901104206, 36.507839162922124, 24.508560464761, 99.15253248402794]
    point += [19.482015372769837, 5.048843094757356, 249.86789807655396]
    point += [6.411483097150309, 72.35879233423645]
    (row,) = result_rows(own, np.array([point])).to_dict("records")
    assert row["low_flow_share"] == pytest.approx(0.11349, abs=0.005)  # after 40 free rounds
    assert row["sic_per_kW"] == pytest.approx(8025.35, rel=5e-3)


def test_a_pinch_where_the_other_level_boils_is_held():
    own = model_of(study({"fluids": "Isobutane", "cycle.layout": PARALLEL}).internal.cases[0])
    middle = np.array([110.4, 40.44, 23.67, 95.43, 13.04, 4.47, 240, 7.43, 37.5])
    points = middle * np.random.default_rng(0).uniform(0.99, 1.01, (100, len(middle)))
    assert works(own, own.evaluate(points)).all()
    for row in result_rows(own, points[:3]).to_dict("records"):
        assert all(miss <= check.tolerance for check, miss in Verifier(own).deviations(row))


def test_a_split_that_is_held_has_settled_and_keeps_the_pinch():
    own, space, held = model("R1234ze(E)", PARALLEL), Workspace.zeros(), []
    for point in near_levels(own, 1500):
        batch = own.evaluate(point[None], space)
        if space["split"]["is_held"][0] and works(own, batch)[0]:
            held.append(point)
            assert space["exchangers"]["memory"]["marches"][0, CONDENSER] < 30
    assert len(held) >= 3
    for row in result_rows(own, np.array(held[:3])).to_dict("records"):
        assert all(miss <= check.tolerance for check, miss in Verifier(own).deviations(row))
