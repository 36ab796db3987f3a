"""One sized and costed design, pressure drops on, on one core."""

import functools
import itertools

import numpy as np

import moorc
from benchmarks.timing import in_turn, show
from moorc.cycles.records import CONDENSER
from moorc.cycles.workspace import Workspace
from moorc.plant.model import Model
from tests.designs import keys_of, random_points, study
from tests.plain.plant import Plant, solve
from tests.plain.plates import Plates

RANGES = {
    "cycle.evaporation_temperature": ["100 degC", "148 degC"],
    "cycle.condensation_temperature": ["38 degC", "50 degC"],
    "evaporator.pinch": ["3 K", "10 K"],
    "evaporator.mass_flux": ["20 kg/m^2/s", "100 kg/m^2/s"],
    "condenser.pinch": ["3 K", "10 K"],
    "condenser.mass_flux": ["20 kg/m^2/s", "100 kg/m^2/s"],
}
_DUAL = {"cycle.low_evaporation_temperature": ["60 degC", "95 degC"], "cycle.low_superheat": "3 K"}
LAYOUTS = {
    "recuperated": {"recuperator.mass_flux": ["10 kg/m^2/s", "40 kg/m^2/s"]},
    "transcritical": {
        "cycle.layout": "transcritical",
        "cycle.reduced_pressure": [1.05, 1.3],
        "cycle.evaporation_temperature": None,
        "cycle.turbine_inlet_temperature": ["160 degC", "170 degC"],
        "cycle.superheat": None,
    },
    "partial evaporation": {"cycle.layout": "partial_evaporation", "cycle.superheat": None},
    "dual pressure, series": {"cycle.layout": "dual_pressure", **_DUAL},
    "dual pressure, parallel": {"cycle.layout": "dual_pressure_parallel", **_DUAL},
}


SETTLING_FLUIDS = ("Isopentane", "Isobutane", "R1234ze(E)", "R245fa")
BASES = {
    "water-cooled": {},
    "air-cooled": {"sink.fluid": "Air"},
    "small, with plates": {"source.flow": "1 kg/s"},
    "small, of a given power": {"source.flow": None, "cycle.net_power": "30 kW"},
}


def practice_over_textbook(keys):
    """The time of a design, among random feasible ones."""
    evaluations = []
    for basis in ("practice", "textbook"):
        problem = moorc.CycleProblem(study(keys, {"basis": basis}))
        points = random_points(problem, 8000)
        points = points[~problem.evaluate(points)[1].any(axis=1)]
        points = np.resize(points, (500, problem.n_var))
        evaluations.append(functools.partial(problem.evaluate, points))
    practice, textbook = in_turn(*evaluations)
    return practice / textbook


def plant(evaporation, condensation, hot_pinch, hot_flux, cold_pinch, cold_flux):
    temperatures = evaporation + 273.15, condensation + 273.15
    return Plant(
        "R245fa", *temperatures, Plates(hot_flux), Plates(cold_flux), hot_pinch, cold_pinch
    )


def problem_and_points(count):
    problem = moorc.CycleProblem(study(keys_of(plant(120, 40, 5, 50, 5, 50)) | RANGES))
    return problem, random_points(problem, count)


def plain_designs(count=10):
    """A function that solves so many of the random designs in the plain model."""
    points = problem_and_points(count)[1]
    return lambda: [solve(plant(*point)) for point in points]


def near_levels(model, count):
    """Random dual-pressure designs whose levels lie close together, so that one's flow is small."""
    random = np.random.default_rng(0)
    points = random.uniform(*model.bounds, (count, len(model.variables)))
    names = [variable.name for variable in model.variables]
    high, low = names.index("evaporation_temperature"), names.index("low_evaporation_temperature")
    points[:, high] = random.uniform(95, model.bounds[1, high].clip(max=130), count)
    points[:, low] = points[:, high] - random.uniform(0, 20, count)
    points[:, names.index("superheat")] = random.uniform(2, 25, count)
    return points


def rounds_of(model, points):
    """For each design: the rounds that it took, and whether it then had not settled."""
    space, rounds, is_unsettled = Workspace.zeros(), [], []
    for point in points:
        result = model.evaluate(point[None], space).outcome.results[0]
        is_closed = result["flow"] > 0
        rounds.append(space["exchangers"]["memory"]["marches"][0, CONDENSER] * is_closed)
        is_unsettled.append(is_closed and space["split"]["is_held"][0] and not result["complete"])
    return np.array(rounds), np.array(is_unsettled)


def settling():
    """Of the designs that were iterated: their number, their mean rounds, and those that ran out of rounds."""
    rounds, unsettled = [], 0
    for fluid, layout in itertools.product(
        SETTLING_FLUIDS, ("dual_pressure", "dual_pressure_parallel")
    ):
        keys = {"source.temperature": "155 degC", "fluids": fluid, "cycle.layout": layout}
        model = Model(study(keys).internal.cases[0])
        own, is_unsettled = rounds_of(model, near_levels(model, 4000))
        unsettled += is_unsettled.sum()
        rounds += list(own[own > 0])
    return len(rounds), np.mean(rounds), unsettled


def main():
    from benchmarks.peer import re_solver  # the tests use this module, and have no TESPy

    problem, points = problem_and_points(2000)
    designs = problem.designs(points)
    assert designs["feasible"].all()
    powers = [solve(plant(*point))["net_power_kW"] for point in points[:20]]
    np.testing.assert_allclose(designs["net_power_kW"][:20], powers, rtol=2e-3)

    again = re_solver()
    seconds = in_turn(
        lambda: problem.evaluate(points),
        plain_designs(),
        lambda: [again() for _ in range(4)],
        rounds=15,
    )
    own, plain, peer = seconds / [len(points), 10, 4]
    show("moorc, through CycleProblem.evaluate", f"{own * 1e6:.1f} µs")
    show(f"the plain CoolProp model ({plain * 1e3:.0f} ms) / moorc", f"{plain / own:,.0f}")
    show(f"a TESPy re-solve ({peer * 1e3:.0f} ms) / moorc", f"{peer / own:,.0f}")

    for name, keys in LAYOUTS.items():
        other = moorc.CycleProblem(study(keys_of(plant(120, 40, 5, 50, 5, 50)) | RANGES | keys))
        feasible = random_points(other, 2000)
        feasible = feasible[~other.evaluate(feasible)[1].any(axis=1)]
        theirs, ours = in_turn(
            functools.partial(other.evaluate, feasible), lambda: problem.evaluate(points)
        )
        show(f"{name} / subcritical", f"{theirs / len(feasible) / (ours / len(points)):.1f}")

    for name, keys in BASES.items():
        show(f"{name}: practice / textbook", f"{practice_over_textbook(keys):.1f}")

    count, mean, unsettled = settling()
    show(
        f"{count:,} designs with two near levels: mean rounds; not settled",
        f"{mean:.1f}; {unsettled}",
    )
