"""A default run appraised at other prices of heat and water, against a run that aims at each price's NPV."""

import logging

import moorc
from benchmarks.timing import show
from moorc.campaign.cluster.connection import local_client

HEAT, WATER = "heat_price_per_MWh", "water_price_per_m3"
TOWER = {
    "cooling": {"type": "cooling_tower"},
    "sink": {"temperature": "20 degC", "wet_bulb": "15 degC"},
}
# Each study, the key that is priced, and its prices. Electricity costs 200 a MWh.
SITES = {
    "water at 180 °C, n-pentane": (
        {
            "fluids": ["n-Pentane"],
            "source": {"temperature": "180 degC", "flow": "15 kg/s"},
            "sink": {"temperature": "25 degC"},
        },
        HEAT,
        (2, 6, 11, 15, 18),
    ),
    "water at 140 °C, n-pentane, tower": (
        TOWER | {"fluids": ["n-Pentane"], "source": {"temperature": "140 degC", "flow": "50 kg/s"}},
        WATER,
        (0.5, 1.06, 3, 6, 10),
    ),
    "brine at 150 °C, isobutane, air-cooled": (
        {
            "fluids": ["Isobutane"],
            "source": {"fluid": "NaCl 10 %", "temperature": "150 degC", "flow": "60 kg/s"},
            "sink": {"fluid": "Air", "temperature": "15 degC"},
        },
        HEAT,
        (1, 4, 8, 12, 15),
    ),
    "oil at 280 °C, cyclopentane, tower": (
        TOWER
        | {
            "fluids": ["Cyclopentane"],
            "source": {"fluid": "Therminol 66", "temperature": "280 degC", "flow": "25 kg/s"},
        },
        HEAT,
        (5, 12, 20, 27, 33),
    ),
    "water at 130 °C, all fluids": (
        {
            "source": {"temperature": "130 degC", "flow": "60 kg/s"},
            "sink": {"temperature": "12 degC"},
        },
        HEAT,
        (2, 5, 8, 11, 14),
    ),
}


def shortfall(default, key, price, client):
    """Of the best NPV, as a share of the investment; and the NPV of the run for that price, likewise."""
    aimed = default.study.changed({f"scenario.{key}": price, "optimise.objectives": ["npv", "sic"]})
    found, best = (
        moorc.best_designs(results.designs, aimed.scenario).iloc[0]
        for results in (default, moorc.run(aimed, client, progress=False))
    )
    return (best["npv"] - found["npv"]) / best["investment"], best["npv"] / best["investment"]


def main():
    logging.getLogger("moorc").setLevel(logging.ERROR)
    show("", "at each price, the shortfall in % of the investment (and the NPV, likewise)")
    with local_client(2) as client:
        for name, (tables, key, prices) in SITES.items():
            study = moorc.Study(tables | {"scenario": {"electricity_price_per_MWh": 200}})
            default = moorc.run(study, client, progress=False)
            found = (shortfall(default, key, price, client) for price in prices)
            show(name, "; ".join(f"{100 * short:.2f} ({100 * npv:.0f})" for short, npv in found))
