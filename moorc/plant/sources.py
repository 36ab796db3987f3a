"""What each of several sources gives, and where it leaves."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moorc.fluids.tables import store
from moorc.fluids.tables.stream import heat_until, stream_value
from moorc.fluids.tables.table import TEMPERATURE
from moorc.kernels.records import Floats
from moorc.plant.results import Outcome
from moorc.study.schema import Settings
from moorc.study.stream_checks import column_name
from moorc.study.supplies import source_supplies
from moorc.units import CELSIUS, KILOWATT

_COOLS = 1.0
_BESIDE_A_PLATEAU = 1e-6  # K


class Given(NamedTuple):
    flow: float
    heat: float
    outlet_temperature: float


def given_by_each(settings: Settings, outlet: float, heat: float) -> list[Given]:
    """In SI units, where all together give so much heat and leave at this temperature.

    Steam that condenses at just that temperature gives what the others leave to give.
    """
    supplies = source_supplies(settings)
    streams = [store.stream((each._replace(on_liquid_exchanger=False),))[0] for each in supplies]
    least, most = (
        np.array([each.flow * heat_until(each, outlet + step, _COOLS) for each in streams])
        for step in (_BESIDE_A_PLATEAU, -_BESIDE_A_PLATEAU)
    )
    share = np.clip((heat - least.sum()) / max((most - least).sum(), 1e-12), 0.0, 1.0)
    return [
        Given(stream.flow, own, stream_value(stream, own / stream.flow, TEMPERATURE))
        for stream, own in zip(streams, least + share * (most - least), strict=True)
    ]


def source_columns(settings: Settings, outcome: Outcome) -> Iterator[tuple[str, Floats]]:
    if len(settings.source) == 1:
        return
    given = np.full((len(outcome.results), len(settings.source), len(Given._fields)), np.nan)
    for row in np.flatnonzero(outcome.results["complete"]):
        outlet, heat = outcome["source_outlet_temperature"][row], outcome["source_heat"][row]
        given[row] = given_by_each(settings, outlet, heat)
    for index, source in enumerate(settings.source):
        name, (_, heats, outlets) = column_name(source, index + 1), given[:, index].T
        yield f"{name}_heat_kW", KILOWATT.from_si(heats)
        yield f"{name}_outlet_temperature_C", CELSIUS.from_si(outlets).round(9)
