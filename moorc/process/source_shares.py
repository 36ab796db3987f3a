"""What each of several sources gives one exchanger."""

from typing import NamedTuple

from moorc.plant.sources import given_by_each
from moorc.process.circuits import circuit_of
from moorc.study.schema import Settings
from moorc.study.streams import Source
from moorc.units import CELSIUS, KILOWATT

_NOTHING = 1e-4  # of the duty


class OnTheCurve(NamedTuple):
    """A place on the composite curve of all sources."""

    temperature: float
    heat: float


class Share(NamedTuple):
    number: int  # among the study's sources, from 1
    source: Source
    flow: float  # the mean that gives its duty between its temperatures
    inlet_temperature: float
    outlet_temperature: float
    duty: float


def shares_of(
    settings: Settings, circuits: set[str], ends: tuple[OnTheCurve, OnTheCurve], duty: float
) -> list[Share]:
    """Of the sources in those circuits that give any heat between two places."""
    before, after = (
        given_by_each(settings, CELSIUS.to_si(each.temperature), KILOWATT.to_si(each.heat))
        for each in ends
    )
    heats = {
        index: KILOWATT.from_si(after[index].heat - before[index].heat)
        for index, source in enumerate(settings.source)
        if circuit_of(settings, source) in circuits
    }
    taken = duty / sum(heats.values())  # less than all, if other units share these temperatures
    return [
        Share(
            index + 1,
            settings.source[index],
            taken * before[index].flow,
            CELSIUS.from_si(before[index].outlet_temperature),
            CELSIUS.from_si(after[index].outlet_temperature),
            taken * heat,
        )
        for index, heat in heats.items()
        if taken * heat > _NOTHING * duty
    ]
