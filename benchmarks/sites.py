"""Portfolios of 100 and of 1,000 seeded sites, with three fluids and short searches, as whole processes."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

from benchmarks.campaign import SHORT
from benchmarks.timing import moorc_process, show
from moorc.files.documents import with_changes

STUDY = {"basis": "textbook", "sites": "sites.csv", "fluids": ["R245fa", "Isobutane", "n-Pentane"]}


def portfolio(folder, count):
    random = np.random.default_rng(count)
    columns = {
        "site": [f"S{number}" for number in range(count)],
        "source.temperature (°C)": random.integers(100, 190, count),
        "source.flow (kg/s)": random.uniform(5, 80, count).round(1),
        "sink.temperature (°C)": random.integers(8, 26, count),
        "scenario.hours_per_year": 100 * random.integers(40, 85, count),
        "scenario.electricity_price_per_MWh": random.integers(80, 220, count),
    }
    pd.DataFrame(columns).to_csv(folder / "sites.csv", index=False)
    (folder / "study.toml").write_text(tomli_w.dumps(with_changes(STUDY, SHORT)))
    return folder / "study.toml"


def usages(count):
    with tempfile.TemporaryDirectory() as scratch:
        study, run = portfolio(Path(scratch), count), Path(scratch, "run")
        return {
            "run": moorc_process("run", study, "--out", run),
            "sites": moorc_process("sites", run),
            "report": moorc_process("report", run),
            "modules": moorc_process("modules", run, "--count", 5, "--candidates", 20),
        }


def main():
    few, many = usages(100), usages(1000)
    for name, used in many.items():
        times = f"{used.seconds / few[name].seconds:.1f} ({used.seconds:.0f} s)"
        memory = f"{used.megabytes / few[name].megabytes:.1f} ({used.megabytes:,.0f} MB)"
        show(f"moorc {name}, 1,000 sites / 100", f"time {times}, memory {memory}")
