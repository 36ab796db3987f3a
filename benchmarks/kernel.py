"""One sized and costed design, pressure drops on, on one core."""

import functools

import numpy as np

import moorc
from benchmarks.timing import fastest, show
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


def plant(evaporation, condensation, hot_pinch, hot_flux, cold_pinch, cold_flux):
    temperatures = evaporation + 273.15, condensation + 273.15
    return Plant(
        "R245fa", *temperatures, Plates(hot_flux), Plates(cold_flux), hot_pinch, cold_pinch
    )


def problem_and_points(count):
    problem = moorc.CycleProblem(study(keys_of(plant(120, 40, 5, 50, 5, 50)) | RANGES))
    return problem, random_points(problem, count)


def plain_seconds(points):
    return fastest(lambda: [solve(plant(*point)) for point in points]) / len(points)


def main():
    problem, points = problem_and_points(2000)
    designs = problem.designs(points)
    assert designs["feasible"].all()
    powers = [solve(plant(*point))["net_power_kW"] for point in points[:20]]
    np.testing.assert_allclose(designs["net_power_kW"][:20], powers, rtol=2e-3)

    own, plain = (
        fastest(lambda: problem.evaluate(points), 9) / len(points),
        plain_seconds(points[:20]),
    )
    show("moorc, through CycleProblem.evaluate", f"{own * 1e6:.1f} µs")
    show("the plain CoolProp model, 50 segments an exchanger", f"{plain * 1e3:.1f} ms")
    show("plain model / moorc", f"{plain / own:,.0f}")

    for name, keys in LAYOUTS.items():
        other = moorc.CycleProblem(study(keys_of(plant(120, 40, 5, 50, 5, 50)) | RANGES | keys))
        points = random_points(other, 2000)
        points = points[other.designs(points)["feasible"]]
        seconds = fastest(functools.partial(other.evaluate, points), 5) / len(points)
        show(f"{name} / subcritical", f"{seconds / own:.2f}")
