"""A user's own models: what a correlation costs, how near a fluid's constants come, and `evaluate_many`."""

import tempfile
import time
from pathlib import Path

import CoolProp
import numpy as np
import pandas as pd

import moorc
from benchmarks.timing import fastest, in_turn, show
from moorc.fluids.catalogue import catalogue
from tests.commands import write_study
from tests.designs import FIXED, evaluate, random_points, study

HEADING = "import moorc\nfrom moorc.correlations import plates\n"
COPIES = {
    "moorc's own text": HEADING
    + """
@moorc.correlation("boiling", "plate")
def copy(flow, channel):
    return plates.amalfi_boiling(flow, channel)
""",
    "plain arithmetic": """
import math, moorc

@moorc.correlation("boiling", "plate")
def copy(flow, channel):
    flux, diameter = channel.mass_flux, channel.diameter
    angle, ratio = channel.chevron_angle / math.radians(70), flow.liquid_density / flow.vapour_density
    bond = 9.80665 * (flow.liquid_density - flow.vapour_density) * diameter**2 / flow.surface_tension
    boiling = flow.heat_flux / (flux * flow.latent_heat)
    if bond < 4:
        volume = flow.quality / flow.vapour_density + (1 - flow.quality) / flow.liquid_density
        weber = flux**2 * diameter * volume / flow.surface_tension
        nusselt = 982 * angle**1.101 * weber**0.315 * boiling**0.32 * ratio**-0.224
    else:
        vapour = flux * flow.quality * diameter / flow.vapour_viscosity
        liquid = flux * diameter / flow.liquid_viscosity
        nusselt = 18.495 * angle**0.248 * vapour**0.135 * liquid**0.351
        nusselt *= bond**0.235 * boiling**0.198 * ratio**-0.223
    return nusselt * flow.liquid_conductivity / diameter
""",
}
FLUIDS = "R245fa R1233zd(E) R1234ze(E) R134a Isobutane n-Pentane Cyclopentane Toluene MM Ammonia"
COMPARED = ("net_power_kW", "evaporator_area_m2", "condenser_area_m2", "investment")


def correlations():
    own = moorc.CycleProblem(study())
    points = random_points(own, 2000)
    own.evaluate(points)
    front = moorc.run(study(), progress=False).front[list(COMPARED)]
    for name, code in COPIES.items():
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, "mine.py").write_text(code)
            keys = {"plugins": ["mine.py"], "evaporator.boiling": "copy"}
            copied = moorc.load(write_study(Path(scratch, "study.toml"), keys))
        started = time.perf_counter()
        problem = moorc.CycleProblem(copied)
        show(f"Amalfi's boiling in {name}: compiling", f"{time.perf_counter() - started:.1f} s")
        times = in_turn(
            *(lambda each=each: each.evaluate(points) for each in (problem, own)), rounds=31
        )
        show("a design's time / that with the built-in one", f"{times[0] / times[1]:.2f}")
        first, second = (each.designs(points[:300])[list(COMPARED)] for each in (problem, own))
        show("largest difference of 300 designs", f"{abs(first / second - 1).max().max():.0e}")
        other = moorc.run(copied, progress=False).front[list(COMPARED)]
        show("largest difference of the front's rows", f"{abs(other / front - 1).max().max():.0e}")
        ends = [
            (each["net_power_kW"].max(), (each["investment"] / each["net_power_kW"]).min())
            for each in (other, front)
        ]
        show("of its highest power and its lowest SIC", f"{abs(np.divide(*ends) - 1).max():.0e}")


def constants_of(name, temperatures):
    state, capacities = CoolProp.AbstractState("HEOS", catalogue()[name].coolprop_name), []
    state.specify_phase(CoolProp.iphase_gas)
    for temperature in temperatures:
        state.update(CoolProp.DmassT_INPUTS, 1e-6, temperature)
        capacities.append([f"{temperature} K", f"{state.cp0mass()} J/kg/K"])
    return {
        "name": "Unnamed",  # so that no fit of its transport is found
        "critical_temperature": f"{state.T_critical()} K",
        "critical_pressure": f"{state.p_critical()} Pa",
        "acentric_factor": state.acentric_factor(),
        "molar_mass": f"{state.molar_mass()} kg/mol",
        "ideal_gas_heat_capacity": capacities,
    }


def fluids():
    show(
        "% off the reference equation",
        "power, evaporator, condenser, investment; power with one cp",
    )
    for name in FLUIDS.split():
        boiling = min(catalogue()[name].critical_temperature - 15, 423)
        keys = {"cycle.evaporation_temperature": f"{boiling} K", "cycle.superheat": "10 K"}
        keys |= {"cycle.min_expansion_quality": 0, "condenser.pressure_drop": False}
        reference, cubic, coarse = (
            evaluate(keys | {"fluids": [each]})
            for each in (name, constants_of(name, (300, 400, 500)), constants_of(name, (375,)))
        )
        errors = [cubic[each] / reference[each] for each in COMPARED]
        errors.append(coarse[COMPARED[0]] / reference[COMPARED[0]])
        show(name, " ".join(f"{100 * (each - 1):+6.1f}" for each in errors))


def many(rows=100_000):
    random = np.random.default_rng(0)
    spans = {"evaporator.pinch (K)": (3, 12), "cycle.turbine_efficiency": (0.6, 0.9)}
    for name, hottest, keys in (
        ("", 190, {}),
        (", at the default pressure", 230, {"source.pressure": None}),
    ):
        every = spans | {"source.temperature (degC)": (150, hottest)}
        table = pd.DataFrame({key: random.uniform(*span, rows) for key, span in every.items()})
        fixed = study(FIXED, keys)
        ranges = {"evaporator.pinch": ["3 K", "12 K"], "cycle.turbine_efficiency": [0.6, 0.9]}
        problem = moorc.CycleProblem(fixed.changed(ranges))
        points = random_points(problem, 1000)  # a size at which it is quickest
        one = fastest(lambda: problem.evaluate(points), 9) / len(points)  # noqa: B023
        seconds = fastest(lambda: moorc.evaluate_many(fixed, table), 1)  # noqa: B023
        show(f"evaluate_many of {rows:,} rows{name}", f"{seconds:.1f} s")
        show("a row's time / CycleProblem.evaluate's", f"{seconds / rows / one:.1f}")


def main():
    correlations()
    fluids()
    many()
