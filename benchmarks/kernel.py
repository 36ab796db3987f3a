"""One sized and costed design, pressure drops on, on one core."""

import functools

import numpy as np

import moorc
from benchmarks.timing import in_turn, show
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
