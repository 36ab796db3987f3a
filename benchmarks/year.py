"""A plant's year: the search's energy against all hours, and the time of both."""

import tempfile
import time
from pathlib import Path

import numpy as np

import moorc
from benchmarks.kernel import plain_designs
from benchmarks.timing import in_turn, moorc_process, show
from moorc.analysis.rating import built_design
from moorc.analysis.year import year_of
from moorc.optimise.search import Search
from tests.year.sites import PLANT, a_year_of, sites

FOR_THE_YEAR = {"optimise.objectives": ["yearly_energy", "lcoe"]}
FOR_A_POINT = {"optimise.objectives": ["net_power", "lcoe"], "year": None}


def searched(study):
    """The processor's seconds for its one case."""
    started, search = time.process_time(), Search(study.internal.cases[0])
    search.advance()
    search.designs()
    return time.process_time() - started


def one_site(name, study):
    results = moorc.run(study.changed(FOR_THE_YEAR), progress=False)
    rows = results.front.iloc[:: len(results.front) // 6]
    built = [built_design(results, design, {}) for design in rows["design"]]
    totals = [year_of(each).totals for each in built]
    errors = rows["yearly_energy_MWh"] / [each["yearly_energy_MWh"] for each in totals] - 1
    capped = min(each["hours_at_limit"].get("generator", 0) for each in totals)
    show(f"{name}: the search against all hours, worst", f"{100 * max(errors, key=abs):+.2f} %")
    show(f"{name}: hours at the generator's limit, least", f"{capped:,}")
    hours, plain = in_turn(lambda: year_of(built[3]), plain_designs(10), rounds=3) / [1, 10]
    show(f"{name}: 8,760 hours ({hours:.2f} s) / a plain design", f"{hours / plain:.1f}")
    seconds = results.cases["seconds"][0]
    point = searched(study.changed(FOR_A_POINT))
    show(f"{name}: a case for the year ({seconds:.0f} s) / for a point", f"{seconds / point:.0f}")


def minutes(folder):
    """A year of minutes beside every sixtieth of its rows, each as a whole process."""
    random, count = np.random.default_rng(0), 60 * 8760
    wandering = np.convolve(random.normal(size=count + 599), np.ones(600) / 600**0.5, "valid")
    columns = {
        "Inlet temperature (degC)": (146 + 5 * wandering + random.normal(0, 0.3, count)).round(2),
        "Flow (kg/s)": (18 + 2 * wandering[::-1] + random.normal(0, 0.2, count)).round(2),
    }
    log, used = a_year_of(columns, step="min", count=count), []
    moorc.run(moorc.Study(PLANT), out=folder / "run", progress=False)
    for step in (60, 60, 1):  # the first fills the caches
        log[::step].to_csv(folder / "log.csv", index=False)
        used.append(moorc_process("year", folder / "run", "--set", f"year.source={folder}/log.csv"))
    _, hourly, by_minute = used
    ratio = by_minute.seconds / hourly.seconds
    show(f"moorc year: minutes ({by_minute.seconds:.1f} s) / hours", f"{ratio:.1f}")
    show("moorc year: memory for minutes", f"{by_minute.megabytes:.0f} MB")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        searched(moorc.Study(PLANT))  # compiles
        for name, changes in sites(Path(scratch)).items():
            one_site(name, moorc.Study(PLANT).changed(changes))
        minutes(Path(scratch))
