"""How near default searches come to the model's optimum, on 40 random sites with one fluid each.

`python -m benchmarks.optimum CHECKOUT` only times their default cases, against those of another checkout.
"""

import concurrent.futures
import itertools
import json
import logging
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import moocore
import numpy as np

import moorc
from benchmarks.timing import show
from moorc.exchangers.types import KINDS
from moorc.optimise.convergence import hypervolume_shares
from moorc.study.schema.settings import OPTIONAL_PARTS
from scripts.survey_sites import sites

SEED, COUNT = 37, 40  # the search was tuned on sites of the seeds 7, 35 and 36
SEEDS = range(1, 7)
PRICE = {"scenario": {"electricity_price_per_MWh": 200}}
MUCH = 0.01  # of the investment
TIMED = """
import json, sys, time, moorc
for tables in json.load(sys.stdin):
    study = moorc.Study(tables)
    for _ in range(2):  # the first builds its tables
        started = time.perf_counter()
        try:
            moorc.run(study, progress=False)
        except moorc.InfeasibleError:
            started = float("nan")
    print(time.perf_counter() - started)
"""


class Run(NamedTuple):
    results: moorc.Results
    npv: float  # the highest
    investment: float  # of that design


class Figures(NamedTuple):
    """Sums of money are shares of the default's investment."""

    npv: float
    named: float  # by how much the best study that names its types is better
    hypervolume: float  # of the worst seed
    hotter: float  # gains of NPV
    larger: float
    key: str = ""  # the first that `explain` names
    explained: float = np.nan
    eased: float = np.nan


def studies():
    """Each site with a random one of its fluids. Every fifth has a mixture instead."""
    random = np.random.default_rng(SEED)
    for number, (name, tables) in enumerate(sites(SEED, COUNT)):
        fluid = str(
            random.choice(sorted({case.fluid for case in moorc.Study(tables).internal.cases}))
        )
        if number % 5 == 4:
            is_hot = float(tables["source"]["temperature"].split()[0]) > 180
            parts = ["Isopentane", "n-Hexane"] if is_hot else ["Isobutane", "Isopentane"]
            fluid = {"mixture": parts, "mass_fraction": round(random.uniform(0.2, 0.8), 1)}
        yield name, tables | PRICE | {"fluids": [fluid]}


def plants(tables):
    """A study for each of its cases, with the optional parts of that."""
    for case in moorc.Study(tables).internal.cases:
        yield tables | {
            part: {} if getattr(case.settings, part) else False for part in OPTIONAL_PARTS
        }


def run(study):
    try:
        results = moorc.run(study, progress=False)
    except moorc.InfeasibleError:
        return None
    best = moorc.best_designs(results.designs, study.scenario).iloc[0]
    return Run(results, best["npv"], best["investment"])


def named_types(study):
    """Every combination of the types of those exchangers that have a choice."""
    (case,) = study.internal.cases
    types = {
        f"{position}.type": dict.fromkeys(KINDS[kind].type for kind in kinds)
        for position, kinds in case.open_hardware.kinds.items()
    }
    for names in itertools.product(*types.values()) if types else ():
        yield study.changed(dict(zip(types, names, strict=True)))


def worst_hypervolume(runs):
    fronts = [
        each.results.front[["exergy_efficiency", "sic_per_kW"]].to_numpy() * [-1, 1]
        for each in filter(None, runs)
    ]
    every = np.concatenate(fronts)
    return min(hypervolume_shares(fronts, every[moocore.is_nondominated(every)])) * all(runs)


def measured(tables):
    """Of the site's best plant; None if it has none."""
    logging.getLogger("moorc").setLevel(logging.ERROR)
    found = filter(None, (run(moorc.Study(each)) for each in plants(tables)))
    if not (default := max(found, key=lambda each: each.npv, default=None)):
        return None
    study, source = default.results.study, tables["source"]

    def gain(other):
        return (found.npv - default.npv) / default.investment if (found := run(other)) else -np.inf

    (celsius, _), (flow, _) = source["temperature"].split(), source["flow"].split()
    figures = Figures(
        default.npv / default.investment,
        max(map(gain, named_types(study)), default=0.0),
        worst_hypervolume(
            [default, *(run(study.changed({"optimise.seed": seed})) for seed in SEEDS[1:])]
        ),
        gain(study.changed({"source.temperature": f"{float(celsius) + 2} degC"})),
        gain(study.changed({"source.flow": f"{1.05 * float(flow)} kg/s"})),
    )
    if (table := moorc.explain(default.results)).empty:
        return figures
    key, _, eased_to, npv_gain, _ = table.iloc[0]
    eased = gain(study.changed({key: eased_to}))
    return figures._replace(key=key, explained=npv_gain / default.investment, eased=eased)


def summarise(title, every):
    def tell(label, values, is_met, worst=min):
        values = [each for each in values if not np.isnan(each)]
        if values:
            show(label, f"{sum(map(is_met, values))} of {len(values)}; worst {worst(values):.1%}")

    show(title, len(every))
    tell("no named types gain over 1 %", [each.named for each in every], lambda x: x <= MUCH, max)
    tell("the worst seed has 99 %", [each.hypervolume for each in every], lambda x: x >= 0.99)
    for name in ("hotter", "larger", "eased"):
        tell(f"{name} loses no 1 %", [getattr(each, name) for each in every], lambda x: x >= -MUCH)
    worth = [each for each in every if max(each.explained, each.eased) > MUCH]
    misses = [abs(each.explained / each.eased - 1) for each in worth]
    tell("a gain of over 1 % is explained within a fifth", misses, lambda x: x <= 0.2, max)


def main():
    names, tables = zip(*studies(), strict=True)
    every = []
    show("", " ".join(Figures._fields))
    with concurrent.futures.ProcessPoolExecutor(2) as pool:
        for name, found in zip(names, pool.map(measured, tables), strict=True):
            words = (each if isinstance(each, str) else f"{each:.1%}" for each in found or ())
            show(name, " ".join(words) or "no feasible design")
            every += [found] if found else []
    summarise("sites that pay", [each for each in every if each.npv > 0])
    summarise("sites that do not", [each for each in every if each.npv <= 0])


def seconds_in(checkout, cases):
    ended = subprocess.run(
        [sys.executable, "-c", TIMED],
        input=json.dumps(cases),
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return np.array(ended.stdout.split(), float)


def compare_times(other):
    """Side by side, on a core each."""
    cases = [next(plants(tables)) for _, tables in studies()]
    checkouts = (Path(__file__).parents[1], Path(other).resolve())
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        times = np.array(list(pool.map(seconds_in, checkouts, [cases] * 2)))
    ours, theirs = times[:, np.isfinite(times).all(axis=0)]
    show(
        "cases with a front in both; mean seconds",
        f"{len(ours)}; {ours.mean():.1f}, {theirs.mean():.1f}",
    )
    ratios = ours / theirs
    show(
        "ratio of all; median; highest",
        f"{ours.sum() / theirs.sum():.2f}; {np.median(ratios):.2f}; {ratios.max():.2f}",
    )
    show("within twice", f"{(ratios <= 2).sum()}")


if __name__ == "__main__":
    compare_times(sys.argv[1])
