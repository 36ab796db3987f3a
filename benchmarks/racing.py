"""Racing against the full search, for six sources with three seeds each. Fluids are "auto"."""

import logging
import tempfile

import moocore
import numpy as np

import moorc
from benchmarks.timing import show
from moorc.campaign.cluster.connection import local_client
from moorc.optimise.convergence import hypervolume_shares
from tests.designs import study

PRACTICE, AUTO = {"basis": "practice"}, {"cycle.layout": "auto"}
SOURCES = {
    "water at 180 °C, textbook, all layouts": AUTO,
    "water at 155 °C, practice, all layouts": PRACTICE | AUTO | {"source.temperature": "155 degC"},
    "water at 90 °C, textbook, all layouts": AUTO
    | {"source.temperature": "90 degC", "sink.temperature": "10 degC"},
    "steam at 130 °C, practice, all layouts": PRACTICE
    | AUTO
    | {
        "source": {
            "fluid": "steam",
            "temperature": "130 degC",
            "flow": "3 kg/s",
            "min_temperature": "110 degC",
        }
    },
    "brine at 130 °C, practice, air-cooled, subcritical": PRACTICE
    | {
        "source": {
            "fluid": "NaCl 5 %",
            "temperature": "130 degC",
            "flow": "80 kg/s",
            "min_temperature": "70 degC",
        },
        "sink": {"fluid": "Air", "temperature": "10 degC"},
    },
    "exhaust at 420 °C, practice, oil loop, subcritical": PRACTICE
    | {
        "source": {
            "fluid": "gas engine exhaust",
            "temperature": "420 degC",
            "flow": "6 kg/s",
            "min_temperature": "140 degC",
        },
        "loop": {},
    },
}


def overall(results):
    """The front over all cases, minimised; and its highest NPV."""
    objectives = results.front[["exergy_efficiency", "sic_per_kW"]].to_numpy() * [-1, 1]
    is_best = moocore.is_nondominated(objectives)
    return objectives[is_best], moorc.appraise(results.front[is_best])["npv"].max()


def compared(keys, client):
    """A race, and then its folder finished, which is the full search."""
    with tempfile.TemporaryDirectory() as folder:
        raced, full = (
            moorc.run(study(keys, {"optimise.race": race}), client, out=folder, progress=False)
            for race in (True, False)
        )
    (own, own_npv), (best, best_npv) = overall(raced), overall(full)
    return (
        len(raced.cases),
        raced.cases["converged"].sum(),
        raced.cases["seconds"].sum() / full.cases["seconds"].sum(),
        hypervolume_shares([own], best)[0],
        (own_npv - best_npv) / abs(best_npv),
    )


def main():
    logging.getLogger("moorc").setLevel(logging.ERROR)
    show("", "cases; finished and time, mean; hypervolume and NPV, worst")
    with local_client(2) as client:
        for name, keys in SOURCES.items():
            seeds = [keys | {"fluids": "auto", "optimise.seed": seed} for seed in (1, 2, 3)]
            found = np.array([compared(each, client) for each in seeds])
            (cases, finished, time), (share, npv) = found[:, :3].mean(0), found[:, 3:].min(0)
            show(
                name,
                f"{cases:.0f}; {finished:.0f}, {100 * time:.0f} %; {100 * share:.2f} %, {100 * npv:+.2f} %",
            )
