"""Molecules and mixtures against CoolProp's pure fluids."""

import numpy as np

import moorc
from benchmarks.kernel import RANGES
from benchmarks.timing import in_turn, show
from moorc.fluids.properties.interface import Samples
from moorc.fluids.properties.models import source_of
from moorc.fluids.tables.building import build_table
from moorc.fluids.working_fluids import Molecule
from tests.designs import random_points, study

HYDROCARBONS = {
    "Propane": (2, 1, 0, 0, 0, 0),
    "n-Butane": (2, 2, 0, 0, 0, 0),
    "n-Pentane": (2, 3, 0, 0, 0, 0),
    "n-Heptane": (2, 5, 0, 0, 0, 0),
    "Isopentane": (3, 1, 1, 0, 0, 0),
    "Neopentane": (4, 0, 0, 1, 0, 0),
    "1-Butene": (1, 1, 0, 0, 1, 1),
    "Propylene": (1, 0, 0, 0, 1, 1),
}
PROPERTIES = "pressure|latent heat|ρ liquid|ρ vapour|cp liquid|cp vapour|μ liquid|μ vapour|k liquid|k vapour|σ"


def saturated(source, temperatures):
    pressures, ends = np.array(list(map(source.bubble_pressure, temperatures))), []
    for pressure in pressures:
        bubble, dew = source.saturation_enthalpies(pressure)
        halves = [
            source.isobar(pressure, np.array(each))
            for each in ([bubble, bubble - 1], [dew, dew + 1])
        ]
        ends.append((dew - bubble, np.array(halves)[:, :, 0]))
    states = Samples(*np.array([each for _, each in ends]).T)
    transport = np.concatenate(source.transport(states))
    latent = [heat for heat, _ in ends]
    return np.array(
        [
            pressures,
            latent,
            *states.density,
            *states.heat_capacity,
            *transport,
            source.surface_tension(temperatures),
        ]
    )


def designs_of(fluid):
    """A function that evaluates a thousand feasible designs."""
    problem = moorc.CycleProblem(study(RANGES, {"fluids": [fluid], "cycle.superheat": "5 K"}))
    points = random_points(problem, 5000)
    points = np.resize(points[~problem.evaluate(points)[1].any(axis=1)], (1000, problem.n_var))
    return lambda: problem.evaluate(points)


def main():
    print("Mean / worst error in %, saturated from 0.6 to 0.9 Tc:")
    print(f"| Fluid | Tc, K | {PROPERTIES.replace('|', ' | ')} |")
    for name, counts in HYDROCARBONS.items():
        real, model = source_of(name), source_of(Molecule(counts))
        temperatures = np.linspace(0.6, 0.9, 10) * real.critical_temperature
        errors = 100 * abs(saturated(model, temperatures) / saturated(real, temperatures) - 1)
        cells = " | ".join(f"{error.mean():.0f} / {error.max():.0f}" for error in errors)
        print(
            f"| {name} | {model.critical_temperature - real.critical_temperature:+.0f} | {cells} |"
        )
    fluids = (Molecule((2, 4, 0, 0, 0, 0)), "n-Hexane")
    molecule, pure = in_turn(
        *(lambda each=each: build_table(source_of(each), 273.15, 573.15) for each in fluids),
        rounds=3,
    )
    show("a table: hexane from its groups / from CoolProp", f"{molecule / pure:.2f}")
    mixed, pure = in_turn(
        designs_of({"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.7}),
        designs_of("Isobutane"),
    )
    show("a design: isobutane with isopentane / isobutane", f"{mixed / pure:.2f}")
