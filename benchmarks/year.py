"""A plant's year: the search's energy against all hours, and the time of both."""

import tempfile
import time
from pathlib import Path

import moorc
from benchmarks.kernel import plain_designs
from benchmarks.timing import in_turn, show
from moorc.analysis.rating import built_design
from moorc.analysis.year import year_of
from moorc.optimise.search import Search
from tests.year.sites import PLANT, sites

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


def main():
    with tempfile.TemporaryDirectory() as scratch:
        searched(moorc.Study(PLANT))  # compiles
        for name, changes in sites(Path(scratch)).items():
            one_site(name, moorc.Study(PLANT).changed(changes))
