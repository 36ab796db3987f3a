"""Fitting a plant to a year of hours."""

import functools

import numpy as np
import pandas as pd

import moorc
from benchmarks.kernel import plain_designs
from benchmarks.timing import in_turn, show
from moorc.analysis.plant_studies import study_of_a_design
from moorc.campaign.run_folder.reading import cases_as_run
from moorc.files.examples import examples_folder

MEASURED = [
    "net_power_kW",
    "evaporation_pressure_bar",
    "condensation_pressure_bar",
    "source_outlet_temperature_C",
]
WORN = {"evaporator.area": "80 %", "cycle.turbine_efficiency": 0.75}


def plants():
    given = moorc.load(examples_folder() / "plants" / "existing.toml")
    site = {name: given.internal.document[name] for name in ("fluids", "source")}
    results = moorc.run(moorc.Study(site | {"sink": {"temperature": "15 degC"}}), progress=False)
    row = results.front.iloc[len(results.front) // 2].to_dict()
    searched = moorc.Study(study_of_a_design(cases_as_run(results)(row), row))
    return {"given U": given, "correlations": searched}


def main():
    random = np.random.default_rng(0)
    conditions = pd.DataFrame(
        random.uniform([143, 14, 5], [151, 21, 24], (8760, 3)),
        columns=["source.temperature (degC)", "source.flow (kg/s)", "sink.temperature (degC)"],
    )
    for name, study in plants().items():
        measured = moorc.rate(study, conditions.assign(**WORN))[MEASURED]
        log = conditions.join(measured * random.normal(1, 0.005, measured.shape))
        fit = functools.partial(moorc.fit, study, log)
        seconds, plain = in_turn(fit, plain_designs(10), rounds=2) / [1, 10]
        show(
            f"{name}: a fit to 8,760 hours ({seconds:.1f} s) / a plain design",
            f"{seconds / plain:.0f}",
        )
