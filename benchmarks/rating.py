"""A built plant at other conditions: against TESPy's off-design mode, and against a design's time."""

import itertools

import numpy as np
import pandas as pd

import moorc
from benchmarks.peer import CYCLES, Peer
from benchmarks.timing import in_turn, show
from moorc.analysis.rating import built_design
from moorc.operation.conditions import read_conditions
from tests.designs import FIXED, random_points, study

# One U for all phases, and constant efficiencies, are what TESPy's constant UA stands for.
CONSTANT = {
    "evaporator": {"type": "fixed_u", "pinch": "6 K", "u": "900 W/m^2/K"},
    "condenser": {"type": "fixed_u", "pinch": "6 K", "u": "900 W/m^2/K"},
    "sink.pressure_loss": "0 kPa",
    "operation.part_load": "none",
}
KEYS = ("source.temperature (degC)", "source.flow (kg/s)", "sink.temperature (degC)")
CONDITIONS = {
    "recuperated": [(180, 15, 10), (180, 15, 35), (180, 11, 25), (170, 8, 25), (160, 15, 30)],
    "transcritical": [(180, 15, 20), (180, 15, 32), (180, 14, 28), (182, 15, 25), (182, 17, 25)],
}
NAMES = ("net_power_kW", "heat_input_kW", "working_fluid_flow_kg_s", "evaporation_pressure_bar")
POINTS = 2000


def agreement(kind):
    plant = study(FIXED).changed(CONSTANT).changed(CYCLES[kind])
    if kind == "recuperated":
        plant = plant.changed({"recuperator.u": "300 W/m^2/K"})
    rated = moorc.rate(plant, pd.DataFrame(CONDITIONS[kind], columns=KEYS))
    assert set(rated["limit"]) == {"none"}
    peer = Peer(kind, sections=60)
    peer.build()
    held = zip(CONDITIONS[kind], rated["turbine_inlet_temperature_C"], strict=True)
    theirs = np.array([peer.rate(*condition, celsius) for condition, celsius in held])
    worst = abs(rated[list(NAMES)].to_numpy() / theirs - 1).max()
    show(
        f"{kind}: worst deviation from TESPy",
        f"{100 * worst:.3f} %",
    )
    assert worst < 5e-3


def rating_of(plant, count=POINTS):
    """With reading the conditions and making the table."""
    random, built = np.random.default_rng(0), built_design(plant, None, {})
    ranges = zip(KEYS, ((160, 190), (6, 19), (10, 40)), strict=True)
    conditions = {key: random.uniform(*ends, count) for key, ends in ranges}
    return lambda: built.rated(read_conditions(conditions, built.case.settings))


def speed():
    near = {
        "cycle.evaporation_temperature": ["110 degC", "135 degC"],
        "evaporator.pinch": ["4 K", "8 K"],
    }
    problem = moorc.CycleProblem(study(FIXED, near))
    designs = random_points(problem, POINTS)
    peer = Peer("subcritical")
    peer.build()
    steps = itertools.cycle([(180, 13, 20), (175, 12, 28), (180, 15, 30)])
    sized, plates, constant, tespy = in_turn(
        lambda: problem.evaluate(designs),
        rating_of(study(FIXED)),
        rating_of(study(FIXED).changed(CONSTANT)),
        lambda: peer.rate(*next(steps)),
    )
    show("a rated point, with plates and pressure drops", f"{1e6 * plates / POINTS:.0f} µs")
    show("that / a design", f"{plates / sized:.1f}")
    show(f"TESPy ({1e3 * tespy:.0f} ms, constant UA) / that", f"{tespy * POINTS / plates:,.0f}")
    show("TESPy / a point of the same plant, with constant U", f"{tespy * POINTS / constant:,.0f}")


def main():
    for kind in CONDITIONS:
        agreement(kind)
    speed()
