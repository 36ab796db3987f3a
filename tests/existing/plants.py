"""One plant with constant U: as moorc is given it, and as the plain model is."""

import functools
from dataclasses import replace

import numpy as np
import pandas as pd

import moorc
from moorc.study.schema.alternatives import CONDENSATION
from moorc.study.schema.settings import value_of
from tests.operation.test_reference import PLANT
from tests.plain import rating

CONDITIONS = [
    "source.temperature (degC)",
    "source.flow (kg/s)",
    "sink.temperature (degC)",
    "sink.flow (kg/s)",
]


@functools.cache
def designed():
    return moorc.evaluate(moorc.Study(PLANT))


def by_its_areas():
    return with_its_sizes(moorc.Study(PLANT))


def plain(**changes):
    sheet, inlet = designed(), designed()["states"]["turbine inlet"]
    opening = 1 - (sheet["condensation_pressure_bar"] / inlet["pressure_bar"]) ** 2
    swallowed = np.sqrt(inlet["density_kg_m3"] * 1e5 * inlet["pressure_bar"] * opening)
    built = rating.Built(
        sheet["evaporator_area_m2"],
        sheet["condenser_area_m2"],
        sheet["working_fluid_flow_kg_s"] / swallowed,
    )
    return replace(built, **changes)


def plain_log(plant, count, seed=0):
    """Its exact results at random conditions."""
    random = np.random.default_rng(seed)
    conditions = random.uniform([140, 15, 8, 0.95], [152, 21, 22, 1.05], (count, 4)) * [
        1,
        1,
        1,
        designed()["sink_flow_kg_s"],
    ]
    results = [rating.rate(plant, *each, start=(each[0] - 52, each[2] + 15)) for each in conditions]
    return pd.concat([pd.DataFrame(conditions, columns=CONDITIONS), pd.DataFrame(results)], axis=1)


def with_noise(log, random):
    measured = log.columns.difference(CONDITIONS)
    return log.assign(**(log[measured] * random.normal(1, 0.005, log[measured].shape)))


def with_its_sizes(study):
    """The study of one design, with its sizes in place of its pinches and its temperatures."""
    sheet, settings = moorc.evaluate(study), study.internal.cases[0].settings
    changes = {f"cycle.{key}": None for key in (*CONDENSATION, "net_power")}
    changes["cycle.turbine_inlet_volume_flow"] = f"{sheet['turbine_inlet_volume_flow_m3_s']} m^3/s"
    for table in (
        "evaporator",
        "preheater",
        "superheater",
        "condenser",
        "recuperator",
        "heater",
        "cooler",
    ):
        if sheet.get(f"{table}_area_m2"):
            changes[f"{table}.area"] = f"{sheet[f'{table}_area_m2']} m^2"
    if settings.recuperator:
        changes["recuperator.effectiveness"] = None
    if settings.has_loop_that_sets_the_flow:
        changes["loop.return_temperature"] = None
    if settings.cycle.net_power:
        changes["source.flow"] = f"{sheet['source_flow_kg_s']} kg/s"
    if not (settings.cooling or settings.sink.sold):
        changes["sink.flow"] = f"{sheet['sink_flow_kg_s']} kg/s"
    return study.changed(
        {key: each for key, each in changes.items() if each or value_of(settings, key)}
    )
