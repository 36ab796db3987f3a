"""Every kind of plant at random conditions. `make test-rating` rates 5,000 each, and every example."""

import numpy as np
import pandas as pd
import pytest

import moorc
from moorc.campaign.run_folder.reading import by_hardware
from moorc.cycles.built.records import LIMITS
from moorc.operation.built import BuiltPlants
from moorc.plant.model import Model
from tests.commands import ROOT
from tests.operation.survey import PLANTS, power_at_design, random_plants, rate_all, survey

EXAMPLES = sorted((ROOT / "problems").glob("*.toml"))
SHORT = {"optimise.population": 40, "optimise.generations": 20, "optimise.polish": False}


@pytest.mark.parametrize("count", [100, pytest.param(5000, marks=pytest.mark.every_condition)])
@pytest.mark.parametrize("name", PLANTS)
def test_every_point_is_solved_and_closes_its_balance(name, count):
    random = np.random.default_rng(1)
    built = random_plants(PLANTS[name], 12, random)
    assert power_at_design(built) == pytest.approx(1, abs=1.5e-3)
    points = survey(built, count, random)
    assert "not solved" not in set(points["off"])
    running = points[points["off"] == ""]
    assert len(running) > 0.6 * count
    assert np.isfinite(running.select_dtypes("number")).all(axis=None)
    assert running["imbalance"].abs().max() < 5e-4
    assert running["least_pinch"].min() > 0
    in_use = running[["evaporator_in_use", "condenser_in_use"]]
    assert in_use[running["least_pinch"] > 0.1].max(axis=None) < 1.005
    is_free = (running["limit"] == "none") & (running["least_pinch"] > 0.1)
    assert running["evaporator_in_use"][is_free].min() > 0.6  # idle area has a reason
    carnot = 1 - (running["sink.temperature (degC)"] + 263.15) / (running["hottest"] + 273.15)
    assert (running["net_power"] < carnot * running["heat_input"]).all()


def test_a_plant_with_only_its_low_level_names_the_pressure_that_holds_it():
    built = random_plants(PLANTS["dual_pressure"], 12, np.random.default_rng(1))
    designs = np.flatnonzero(built.nominals["low_flow"] > 0.999 * built.nominals["flow"])
    hot = {"source.flow (%)": 130, "source.temperature (degC)": 200, "sink.temperature (degC)": 40}
    limits = rate_all(built, [hot] * len(designs), designs).points["limit"]
    assert "highest_pressure" in np.array(LIMITS)[limits]


def test_a_jacket_colder_than_the_loops_return_gives_nothing():
    built = random_plants(PLANTS["exhaust and jacket, on a loop"], 12, np.random.default_rng(1))
    weak = {"source[1].flow (%)": np.linspace(30, 55, 12).repeat(12), "sink.temperature (degC)": 0}
    rated = rate_all(built, weak, np.tile(np.arange(12), 12))
    running = rated.results[rated.is_running]
    assert (running["loop"]["outlet_temperature"] > 273.15 + 95).any()
    assert running["exchangers"]["pinch"].min() >= 0


def test_no_result_depends_on_the_conditions_before_it():
    built = random_plants(PLANTS["dual_pressure, recuperated"], 3, np.random.default_rng(0))
    conditions = pd.DataFrame({"source.flow (%)": np.linspace(20, 130, 12)})
    designs = np.arange(12) % 3
    forwards = rate_all(built, conditions, designs).results["net_power"]
    backwards = rate_all(built, conditions[::-1], designs[::-1]).results["net_power"]
    assert list(forwards) == list(backwards[::-1])


def test_a_stronger_source_never_gives_a_transcritical_plant_less():
    """Held at one temperature, its fluid would get denser and denser."""
    built = random_plants(PLANTS["transcritical"], 6, np.random.default_rng(2))
    flows = {"source.flow (%)": np.tile(np.linspace(96, 110, 8), 6)}
    gross = rate_all(built, flows, np.arange(6).repeat(8)).results["gross_power"].reshape(6, 8)
    assert (np.diff(np.log(gross)) > -5e-3).all()


def largest_steps(built, key, values):
    """For each design and each change of its limit: the step of net power there, over the design's.

    The change is narrowed down by halving, so that only a jump is left of the step.
    """
    places = np.arange(len(built.designs)).repeat(len(values))
    grid = np.tile(values, len(built.designs))

    def at(values, designs):
        rated = rate_all(built, {key: values}, designs)
        limits = np.where(rated.is_running, rated.points["limit"], -1)
        return limits, rated.results["net_power"] / built.nominals["net_power"][designs]

    limits = at(grid, places)[0]
    changes = np.flatnonzero((np.diff(limits) != 0) & (np.diff(places) == 0))
    low, high, designs = grid[changes], grid[changes + 1], places[changes]
    if not len(changes):
        return pd.DataFrame(columns=["limit", "step"])
    for _ in range(16):
        middle = (low + high) / 2
        is_as_below = at(middle, designs)[0] == limits[changes]
        low, high = np.where(is_as_below, middle, low), np.where(is_as_below, high, middle)
    (below, first), (above, second) = at(low, designs), at(high, designs)
    steps = pd.DataFrame(
        {"limit": np.array(LIMITS)[np.maximum(below, above)], "step": abs(second - first)}
    )
    return steps[(below >= 0) & (above >= 0)]


def test_power_is_continuous_across_every_limit():
    found = []
    for name in (
        "subcritical",
        "transcritical",
        "subcritical, practice",
        "dual_pressure, practice",
        "oil loop",
        "heat sale",
        "tower",
    ):
        # With much superheat above it, a low level may cost more than it gives: two steady states.
        modest = {f"cycle.{key}": ["2 K", "15 K"] for key in ("superheat", "low_superheat")}
        keys = PLANTS[name] | (modest if "dual" in name else {})
        built = random_plants(keys, 6, np.random.default_rng(2))
        source = built.model.case.settings.source[0].temperature.low
        for key, values in {
            "sink.temperature (degC)": np.linspace(-30, 45, 8),
            "source.flow (%)": np.linspace(20, 200, 8),
            "source.temperature (degC)": source + np.linspace(-50, 50, 8),
        }.items():
            found.append(largest_steps(built, key, values))
    steps = pd.concat(found).groupby("limit")["step"].max()
    assert len(steps) >= 7
    # A transcritical design that is barely above its critical temperature has two steady states.
    assert steps.pop("lowest_pressure") < 5e-3
    assert steps.max() < 1e-3


@pytest.mark.every_condition
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_design_of_an_example_returns_its_own_power(path, client, tmp_path):
    """The papers' studies have hundreds of cases, and get short searches."""
    study = moorc.load(path)
    if len(study.internal.cases) > 20 or study.internal.cases[0].settings.basis != "practice":
        study = study.changed(SHORT)
    results = moorc.run(study, client, out=tmp_path / "run", progress=False)
    for case, front in by_hardware(results, results.front):
        rows, model = front.to_dict("records"), Model(case)
        built = BuiltPlants.at(model, np.concatenate([model.points_of(row) for row in rows]))
        powers = power_at_design(built) * built.nominals["net_power"] / 1e3
        assert powers == pytest.approx(front["net_power_kW"].to_numpy(), rel=1e-3), rows[0][
            "design"
        ]


@pytest.mark.parametrize(("basis", "seed"), [("textbook", 2), ("practice", 1)])
def test_a_low_level_of_next_to_no_flow_or_one_that_leaps_is_solved(basis, seed):
    keys = PLANTS["the same, parallel and recuperated"] | {"basis": basis, "fluids": ["Isobutane"]}
    random = np.random.default_rng(seed)
    assert "not solved" not in set(survey(random_plants(keys, 12, random), 300, random)["off"])
