"""Random designs of many kinds of plant, each rated at random conditions."""

import collections

import numpy as np
import pandas as pd

from moorc.cycles.built.records import LIMITS, OFF_REASONS
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.cycles.records import rows_of
from moorc.cycles.topology import Heater
from moorc.operation.built import BuiltPlants, Rated
from moorc.operation.conditions import read_conditions
from moorc.operation.site import Site
from moorc.plant.model import Model
from tests.designs import study

AIR = {"sink": {"fluid": "Air", "temperature": "15 degC"}}
PRACTICE = {"basis": "practice"}
TOWER = AIR | {"sink.wet_bulb": "11 degC", "cooling.type": "cooling_tower"}
DRY_COOLER = AIR | {"cooling.type": "dry_cooler"}
GAS = {"source": {"fluid": "gas engine exhaust", "temperature": "400 degC", "flow": "12 kg/s"}}
ENGINE_EXHAUST = GAS["source"] | {"flow": "1.5 kg/s", "min_temperature": "120 degC"}
JACKET = {"temperature": "95 degC", "flow": "12 kg/s", "min_temperature": "75 degC"}
CHARGE_AIR = {"fluid": "Air", "temperature": "170 degC", "pressure": "3 bar", "flow": "1.4 kg/s"}
WELL_STEAM = {"fluid": "steam", "temperature": "170 degC", "flow": "5 kg/s", "gas_fraction": "2 %"}
BRINE = {"fluid": "NaCl 0.5 %", "temperature": "170 degC", "flow": "20 kg/s", "silica": "300 mg/kg"}
ISOBUTANE = {"fluids": ["Isobutane"]}
RECUPERATOR = {"recuperator.effectiveness": [0.3, 0.85]}
SALE = {"duty": "1 MW", "supply_temperature": "65 degC", "return_temperature": "45 degC"}
OIL_OF_A_RATE = {"fluid": "Therminol 66", "temperature": "150 degC", "heat_capacity_rate": "4 kW/K"}
PLANTS = {
    **{layout: AIR | ISOBUTANE | {"cycle.layout": layout} for layout in LAYOUTS},
    **{
        f"{layout}, practice": PRACTICE | AIR | ISOBUTANE | {"cycle.layout": layout}
        for layout in LAYOUTS
    },
    **{
        f"{layout}, recuperated": AIR | ISOBUTANE | RECUPERATOR | {"cycle.layout": layout}
        for layout in LAYOUTS
        if layout != "partial_evaporation"
    },
    "tower": PRACTICE | TOWER,
    "dry cooler": PRACTICE | DRY_COOLER | {"source.flow": "2 kg/s"},
    "oil loop": PRACTICE | GAS | AIR | RECUPERATOR | {"fluids": ["Cyclopentane"], "loop": {}},
    "loop, two levels, tower": TOWER | {"loop": {}, "cycle.layout": "dual_pressure"},
    "flue gas, vacuum": PRACTICE | GAS | AIR | RECUPERATOR | {"fluids": ["Toluene"]},
    "exhaust and jacket": PRACTICE | AIR | {"source": [ENGINE_EXHAUST, JACKET]},
    "the same, parallel and recuperated": AIR
    | RECUPERATOR
    | {"source": [ENGINE_EXHAUST, JACKET], "cycle.layout": "dual_pressure_parallel"},
    "steam with gas, and brine": PRACTICE
    | AIR
    | {"source": [WELL_STEAM, BRINE], "fluids": ["n-Pentane"]},
    "three sources": PRACTICE | AIR | {"source": [ENGINE_EXHAUST, CHARGE_AIR, JACKET]},
    "steam turbine": PRACTICE | AIR | {"source": [GAS["source"]] * 2, "fluids": ["Water"]},
    "exhaust and jacket, on a loop": AIR | {"source": [ENGINE_EXHAUST, JACKET], "loop": {}},
    "heat sale": PRACTICE | AIR | {"heat_sale": SALE, "source.min_temperature": "60 degC"},
    "mixture": AIR | {"fluids": [{"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.7}]},
    "heat capacity rate": AIR | {"source": OIL_OF_A_RATE, "evaporator.type": "double_pipe"},
    "given U": AIR
    | {"evaporator.type": "fixed_u", "condenser.type": "fixed_u", "sink.specific_power": "1 %"},
}


def random_plants(keys, count, random):
    """Designs that the cycle allows. They need not keep the limits of their hardware."""
    model = Model(study(keys).internal.cases[0])
    points = random.uniform(*model.bounds, (400 + 100 * count, len(model.variables)))
    results = model.evaluate(points).outcome.results
    is_sound = results["complete"] & ~results["violations"].any(axis=1)
    # A plant that gives a tenth of what it could is nobody's design.
    is_sound &= results["net_power"] > 0.1 * results["net_power"][is_sound].max()
    return BuiltPlants.at(model, points[is_sound][:count])


def rate_all(built, conditions, designs):
    """Each row of the conditions for the design at that place."""
    site = Site(
        built.model, read_conditions(conditions, built.model.case.settings), keeps_liquid=True
    )
    # Several sources have a curve of half a megabyte for each condition.
    batches = np.array_split(np.arange(len(designs)), -(-len(designs) // 200))
    parts = [built.rate(*site.conditions(rows, designs[rows], built)) for rows in batches]
    return Rated(*map(np.concatenate, zip(*parts, strict=True)))


def power_at_design(built):
    """Rated over designed."""
    designs = np.arange(len(built.designs))
    conditions = [{}] * len(designs)
    if built.model.case.settings.sink.temperature.is_range:
        conditions = {"sink.temperature (K)": built.designs["sink"]["temperature"]}
    rated = rate_all(built, conditions, designs)
    return np.where(rated.is_running, rated.results["net_power"] / built.nominals["net_power"], 0)


def survey(built, count, random):
    """A fifth to 1.3 times the source's flow, 20 K either way, and air from -30 to 45 °C."""
    source = built.model.case.settings.source[0].temperature.low
    first = built.model.case.settings.source_names[0]
    conditions = {
        f"{first}.flow (%)": random.uniform(20, 130, count),
        f"{first}.temperature (degC)": source + random.uniform(-20, 20, count),
        "sink.temperature (degC)": random.uniform(-30, 45, count),
    }
    designs = random.integers(len(built.designs), size=count)
    rated = rate_all(built, conditions, designs)
    results = rated.results
    gained = results["heat_input"] + results["pump_power"]
    with np.errstate(invalid="ignore"):
        imbalance = (results["turbine_power"] + results["heat_rejected"]) / gained - 1
    return pd.DataFrame(conditions).assign(
        design=designs,
        hottest=conditions[f"{first}.temperature (degC)"],
        off=np.array(OFF_REASONS)[rated.points["off"]],
        limit=np.array(LIMITS)[rated.points["limit"]],
        rounds=rated.points["rounds"],
        net_power=results["net_power"],
        heat_input=results["heat_input"],
        imbalance=imbalance,
        least_pinch=np.where(
            results["exchangers"]["area"] > 0, results["exchangers"]["pinch"], np.inf
        ).min(axis=1),
        evaporator_in_use=_most_in_use(rated, built, designs),
        condenser_in_use=_in_use(rated, built, designs, rows_of("condenser")),
    )


def _most_in_use(rated, built, designs):
    """Of the exchangers on several sources, only one need be used in full."""
    groups = collections.defaultdict(list)
    shares_its_area = len(built.model.case.settings.layout.parts_of(Heater)) > 1
    for place in built.model.case.settings.units.values():
        if place.row in rows_of("evaporator"):
            groups[None if shares_its_area else place.source].append(place.row)
    return np.fmax.reduce([_in_use(rated, built, designs, rows) for rows in groups.values()])


def _in_use(rated, built, designs, rows):
    needed, there = (
        each["exchangers"]["area"][:, rows].sum(axis=1) for each in (rated.results, built.nominals)
    )
    # One that is not built may get the last watts that the solver's tolerance leaves.
    return needed / there[designs].clip(
        min=1e-3 * built.nominals["exchangers"]["area"].sum(axis=1)[designs]
    )
