"""What flows through a plant: each circuit's fluid, and the pressure at which it meets its exchangers."""

from typing import NamedTuple

from moorc.fluids.secondary_fluids import GAS, STEAM, WATER, in_words
from moorc.fluids.working_fluids import Mixture
from moorc.plant.kernel_inputs import circuit_in
from moorc.plant.results import given_by_each
from moorc.process.sized_plant import SizedPlant
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import Source, is_steam, medium_of, pressure_of
from moorc.units import BAR, CELSIUS, KILOWATT

_OPEN_DUCT = 1.1e5  # Pa. A gas below it leaves to the air
CYCLE, EXHAUST, SOLD = "cycle", "exhaust", "sold"
# These are named as in a `Result`. Several sources are each a circuit, under the name of their position.
SOURCE, LOOP, COOLANT, SINK = "source", "loop", "coolant", "sink"


def source_in(settings: Settings, circuit: str) -> Source | None:
    return settings.source[settings.circuits[circuit]] if circuit in settings.circuits else None


def source_words(settings: Settings, circuit: str) -> str:
    index = settings.circuits[circuit]
    name = settings.source[index].name or (SOURCE if circuit == SOURCE else f"source {index + 1}")
    return name.replace("_", " ")


def medium_words(source: Source) -> str:
    words = in_words(medium_of(source))
    if source.fluid == GAS:
        words = (
            "Humid air"
            if source.mole_fractions.keys() - {"Ar"} == {"N2", "O2", "H2O"}
            else "Flue gas"
        )
    if source.quality and source.fluid != STEAM:
        words += " with steam"
    return f"{words} and CO₂" if source.gas_fraction and source.gas_fraction.low else words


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
    return medium_words(settings.source[settings.circuits[circuit]])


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
    source = source_in(plant.settings, circuit)
    pressure = pressure_of(source or plant.settings.sink)
    if (
        source and is_steam(source) and source.pressure_loss
    ):  # its valve takes what the exchangers leave
        friction = (
            circuit_in(plant.result, plant.settings, circuit).pressure_rise
            - source.pressure_loss.si
        )
        pressure -= max(source.pressure_loss.si - friction, 0.0)
    if source and source.back_pressure_loss and pressure < _OPEN_DUCT:
        pressure += circuit_in(plant.result, plant.settings, circuit).pressure_rise
    return float(BAR.from_si(pressure))


_NOTHING = 1e-4  # of the duty


class OnTheCurve(NamedTuple):
    """A place on the composite curve of all sources."""

    temperature: float
    heat: float


class Share(NamedTuple):
    number: int  # among the study's sources, from 1
    source: Source
    flow: float
    inlet_temperature: float
    outlet_temperature: float
    duty: float


def shares_of(settings: Settings, ends: tuple[OnTheCurve, OnTheCurve]) -> list[Share]:
    """Return the share of each source that gives any heat between two places."""
    before, after = (
        given_by_each(settings, CELSIUS.to_si(each.temperature), KILOWATT.to_si(each.heat))
        for each in ends
    )
    shares = [
        Share(
            number,
            source,
            first.flow,
            CELSIUS.from_si(first.outlet_temperature),
            CELSIUS.from_si(last.outlet_temperature),
            KILOWATT.from_si(last.heat - first.heat),
        )
        for number, (source, first, last) in enumerate(
            zip(settings.source, before, after, strict=True), 1
        )
    ]
    return [each for each in shares if each.duty > _NOTHING * (ends[1].heat - ends[0].heat)]
