"""Plants of every layout on every kind of site, each with some random designs that are feasible."""

import functools

import numpy as np

from moorc.cycles.layouts import registry
from moorc.operation.models import model_of
from moorc.plant.rows import result_rows
from moorc.process.process import Process
from moorc.process.sized_plant import SizedPlant
from tests.designs import study

AIR = {"sink": {"fluid": "Air", "temperature": "15 degC"}}
GAS = {"fluid": "gas engine exhaust", "temperature": "330 degC", "flow": "9 kg/s"}
JACKET = {"name": "jacket", "temperature": "120 degC", "flow": "20 kg/s"}
SALE = {"duty": "300 kW", "supply_temperature": "60 degC", "return_temperature": "40 degC"}
TOWER = {"sink": AIR["sink"] | {"wet_bulb": "11 degC"}, "cooling.type": "cooling_tower"}
SITES = {
    "water": {},
    "kettles": {"basis": "practice", "fluids": "Isobutane", "source.flow": "70 kg/s"},
    "sale and air": AIR | {"heat_sale": SALE, "cycle.house_load": "2 %"},
    "loop and tower": TOWER | {"source": GAS, "loop": {}, "fluids": "n-Butane"},
    "gas and liquid": AIR
    | {"source": [GAS, JACKET], "cooling.type": "dry_cooler", "heat_sale": SALE},
    "both through a loop": {
        "source": [GAS, JACKET],
        "loop": {},
        "sink.sold": True,
        "sink.outlet_temperature": "40 degC",
    },
    "steam and water": {
        "source": [{"fluid": "steam", "temperature": "170 degC", "flow": "1 kg/s"}, JACKET]
    },
}
RECUPERATED = {"recuperator.effectiveness": 0.5}
SHORT_NAMES = {
    "partial_evaporation": "partial",
    "dual_pressure": "series",
    "dual_pressure_parallel": "parallel",
}
PLAIN = {SHORT_NAMES.get(name, name): {"cycle.layout": name} for name in registry.LAYOUTS}
PLAIN["transcritical"] |= {"fluids": "Propane"}
LAYOUTS = PLAIN | {"recuperated": RECUPERATED}
LAYOUTS |= {
    f"{name}, recuperated": keys | RECUPERATED
    for name, keys in PLAIN.items()
    if name not in ("subcritical", "transcritical", "partial")
}
PLANTS = [
    *((site, layout) for site in ("water", "kettles") for layout in LAYOUTS),
    *(
        (site, layout)
        for site in list(SITES)[2:]
        for layout in ("recuperated", "series", "parallel, recuperated", "reheat")
    ),
]


@functools.cache
def processes(site, layout):
    """One for each set of units and machines that its designs have, up to four."""
    own = study(SITES[site], LAYOUTS[layout])
    model = model_of(own.internal.cases[0])
    points = np.random.default_rng(1).uniform(*model.bounds, (3000, len(model.variables)))
    batch = model.evaluate(points)
    results = batch.outcome.results
    # Limits on hardware do not matter here, but those of physics do.
    is_sound = results["complete"] & ~results["violations"][:, :-1].any(axis=1)
    parts = np.c_[results["exchangers"]["area"] > 0, results["machines"]["flow"] > 0][is_sound]
    firsts = np.unique(parts, axis=0, return_index=True)[1][::-1][:4]
    rows = result_rows(model, points[is_sound][firsts]).to_dict("records")
    assert rows
    return [(row, Process(SizedPlant(model.case, row), row["fluid"])) for row in rows]
