"""Default searches of six studies, ten seeds each, against far longer ones."""

import numpy as np

from benchmarks.timing import show
from moorc.campaign.cluster.connection import local_client
from moorc.optimise.convergence import hypervolume_shares
from moorc.optimise.search import Search
from tests.designs import study

BRINE = {
    "source.temperature": "150 degC",
    "source.min_temperature": "60 degC",
    "sink.temperature": "15 degC",
}
STUDIES = {
    "subcritical": {},
    "recuperated, air-cooled": {
        "fluids": "n-Pentane",
        "recuperator.type": "plate",
        "sink.fluid": "Air",
    },
    "transcritical": {"fluids": "R1234ze(E)", "cycle.layout": "transcritical"},
    "partial evaporation": BRINE | {"fluids": "Isobutane", "cycle.layout": "partial_evaporation"},
    "dual pressure": BRINE | {"fluids": "R1233zd(E)", "cycle.layout": "dual_pressure"},
    "dual pressure, parallel": {"fluids": "Isopentane", "cycle.layout": "dual_pressure_parallel"},
}
# Twice the population, so that its front is also denser.
LONG = {"optimise.population": 240, "optimise.generations": 3500, "optimise.seed": 0}


def search(keys):
    """The front, as negated power and SIC; and the generations that it took."""
    one = Search(study(keys).internal.cases[0])
    one.advance()
    return one.designs().front[["net_power_kW", "sic_per_kW"]].to_numpy() * [-1, 1], one.generations


def worst(fronts, reference):
    """The least share of its hypervolume, and the most by which power and SIC fall short, in %."""
    ends = np.array([front.min(axis=0) for front in fronts]).max(axis=0) / reference.min(axis=0)
    return (
        100 * min(hypervolume_shares(fronts, reference)),
        100 * (1 - ends[0]),
        100 * (ends[1] - 1),
    )


def main():
    with local_client(2) as client:
        seeds = {
            name: client.gather(
                client.map(search, [keys | {"optimise.seed": seed} for seed in range(1, 11)])
            )
            for name, keys in STUDIES.items()
        }
        mean = {
            name: np.mean([generations for _, generations in runs]) for name, runs in seeds.items()
        }
        references = client.gather(client.map(search, [keys | LONG for keys in STUDIES.values()]))
    show("", "generations, hypervolume, power, SIC")
    for (name, runs), (reference, _) in zip(seeds.items(), references, strict=True):
        share, power, cost = worst([front for front, _ in runs], reference)
        show(name, f"{mean[name]:.0f}, {share:.2f} %, {-power:+.3f} %, {cost:+.3f} %")
