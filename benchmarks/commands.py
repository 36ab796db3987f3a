"""Every command as a whole process, on a usual job and on one of ten times its size."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

from benchmarks.process import beside_plain_designs
from benchmarks.timing import moorc_process, show
from moorc.files.examples import examples_folder

SITE = {
    "fluids": ["R1233zd(E)", "n-Butane"],
    "source": {"temperature": "165 degC", "flow": "22 kg/s"},
    "sink": {"temperature": "18 degC"},
    "scenario": {"electricity_price_per_MWh": 170},
}
UNCERTAINTY = {
    "electricity_price_per_MWh": {"normal": [170, 25]},
    "discount_rate": {"uniform": [0.04, 0.09]},
}
PLANT, LOG = (examples_folder() / "plants" / name for name in ("existing.toml", "existing-log.csv"))
FIXED = ("new", "fluids", "schema")  # whose jobs have one size


def written(path, document):
    path.write_text(tomli_w.dumps(document))
    return path


def conditions(path, count):
    values = np.random.default_rng(count).uniform([158, 17, 8], [167, 24, 26], (count, 3))
    headings = ["source.temperature (degC)", "source.flow (kg/s)", "sink.temperature (degC)"]
    pd.DataFrame(values, columns=headings).to_csv(path, index=False)
    return path


def jobs(folder, size):
    """Each command's arguments, by a label that says what its usual job is."""
    folder.mkdir()
    run, flows = folder / "run", [f"{22 + step} kg/s" for step in range(size)]
    study = written(folder / "study.toml", SITE | {"sweep": {"source": {"flow": flows}}})
    at_one_flow = (run, "--where", "source_flow_kg_s=22") if size > 1 else (run,)
    one = (*at_one_flow, "--design", "n-Butane")
    prices = {"electricity_price_per_MWh": np.linspace(60, 260, 100).tolist()}
    rates = {"discount_rate": np.linspace(0.03, 0.12, 5 * size).tolist()}
    grid = written(folder / "grid.toml", {"grid": prices | rates})
    hours = {"hours_per_year": np.linspace(4000, 8500, 20 * size).tolist()}
    unsure = SITE["scenario"] | {"grid": hours, "uncertainty": UNCERTAINTY}
    risk = written(folder / "risk.toml", unsure)
    log = folder / "log.csv"
    pd.concat([pd.read_csv(LOG).drop(columns="date")] * size).to_csv(log, index=False)
    table, out = conditions(folder / "table.csv", 2000 * size), folder / "rated.csv"
    return {
        "run, 2 cases": ("run", study, "--out", run),
        "status, of that run": ("status", run),
        "evaluate, a design of it": ("evaluate", *one),
        "explain, likewise": ("explain", *one),
        "export, likewise": ("export", *one),
        "plot": ("plot", run),
        "compare": ("compare", run),
        "methods": ("methods", run),
        "verify": ("verify", run),
        "reprice": ("reprice", run, "--set", "cost.model=turton", "--out", folder / "repriced"),
        "report": ("report", run),
        "report, 500 scenarios": ("report", *one, "--scenarios", grid),
        "appraise, 500 scenarios": ("appraise", run, "--scenarios", grid),
        "appraise, risk in 20 scenarios": (
            "appraise",
            *at_one_flow,
            "--scenarios",
            risk,
            "--show=risk",
        ),
        "sensitivity, 11 steps": ("sensitivity", *one, "--steps", 11 * size),
        "rate, 2,000 conditions": ("rate", *one, "--table", table, "--out", out),
        "fit, a year of days": ("fit", PLANT, log, "--out", folder / "fitted.toml"),
        "new": ("new", "--out", folder / "new.toml"),
        "fluids": ("fluids",),
        "schema": ("schema",),
    }


def words(arguments):
    used, count = beside_plain_designs(*arguments)
    return f"{used.seconds:5.1f} s = {count:5,.0f} plain designs, {used.megabytes:4.0f} MB"


def main():
    with tempfile.TemporaryDirectory() as scratch:
        warming, usual, large = (
            jobs(Path(scratch, name), size)
            for name, size in (("warming", 1), ("usual", 1), ("large", 10))
        )
        for label, arguments in usual.items():
            moorc_process(*warming[label])
            figures = [words(arguments), *([] if label in FIXED else [words(large[label])])]
            show(f"moorc {label}", "; ten times: ".join(figures))
