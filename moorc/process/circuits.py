"""What flows through a plant: each circuit's fluid, and the pressure at which it meets its exchangers."""

from typing import NamedTuple

from moorc.fluids.secondary_fluids import GAS, WATER, in_words
from moorc.fluids.working_fluids import Mixture
from moorc.plant.results import given_by_each
from moorc.process.sized_plant import SizedPlant
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import Source, is_gas, medium_of, pressure_of
from moorc.units import BAR, CELSIUS, KILOWATT

CYCLE, EXHAUST, SOLD = "cycle", "exhaust", "sold"
# These are named as in a `Result`.
SOURCE, LIQUID_SOURCE, LOOP, COOLANT, SINK = "source", "liquid_source", "loop", "coolant", "sink"


def circuit_of(settings: Settings, source: Source) -> str:
    return LIQUID_SOURCE if settings.liquid_exchanger and not is_gas(source) else SOURCE


def sources_in(settings: Settings, circuit: str) -> list[Source]:
    return [each for each in settings.source if circuit_of(settings, each) == circuit]


def medium_words(source: Source) -> str:
    return "Flue gas" if source.fluid == GAS else in_words(medium_of(source))


def working_fluid_words(plant: SizedPlant, name: str) -> str:
    """A mixture with its composition, which its name may leave to the search."""
    fluid = plant.model.fluids[plant.design.fluid]
    if not isinstance(fluid, Mixture):
        return name
    shares = "/".join(f"{100 * each:.4g}" for each in fluid.fractions)
    return f"{fluid.name}, {shares} % by mass"


def fluid_in(settings: Settings, circuit: str, working_fluid: str) -> str:
    if circuit in (CYCLE, EXHAUST):
        return working_fluid
    if circuit == LOOP and settings.loop:
        return in_words(settings.loop.fluid or WATER)
    if circuit == COOLANT and settings.cooling:
        return in_words(settings.cooling.fluid or WATER)
    if circuit == SINK:
        return in_words(settings.sink.fluid)
    if circuit == SOLD:
        return WATER
    return "; ".join(dict.fromkeys(map(medium_words, sources_in(settings, circuit))))


def delivery_pressure(plant: SizedPlant, circuit: str) -> float:
    """Return a circuit's pressure before its first exchanger, in bar.

    A closed circuit has the study's pressure before its pump.
    """
    if circuit == COOLANT and plant.settings.cooling_type == "cooling_tower":  # from an open basin
        return float(
            BAR.from_si(pressure_of(plant.settings.sink) + plant.result.coolant.pressure_rise)
        )
    if circuit in (LOOP, COOLANT):
        suction = plant.design["loop" if circuit == LOOP else "cooling"]["pressure"]
        return float(BAR.from_si(suction + plant.result[circuit]["pressure_rise"]))
    streams = [plant.settings.sink] if circuit == SINK else sources_in(plant.settings, circuit)
    return float(BAR.from_si(max(map(pressure_of, streams))))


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
    """Return the share of each source in these circuits that gives any heat between two places."""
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
