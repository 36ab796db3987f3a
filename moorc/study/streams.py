"""The source and the sink: their keys, and what can be wrong with them."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator

from moorc.files.documents import Document
from moorc.files.faults import Fault
from moorc.files.hints import hint
from moorc.fluids import secondary_fluids
from moorc.fluids.secondary_fluids import AIR, GAS, GASES, STEAM, WATER
from moorc.fluids.water import boiling_temperature, vapour_pressure
from moorc.study import units
from moorc.study.keys import Efficiency, FixedPressure, FixedTemperature, Fraction, Table, key
from moorc.study.units import BAR, CELSIUS, Measure, Value

MOST_SOURCES = 6
_TRIPLE_POINT_PRESSURE = 620  # Pa, of water, rounded up
_SATURATED_WITHIN = 0.5  # K: what the rounding of a data sheet's pressure and temperature can make
_LEAST_SUBCOOLING = 0.02  # K
# A bare heat capacity rate still needs some fluid's transport properties: each up to, in °C.
_STAND_INS = ((WATER, 200), ("INCOMP::T66", 380), (AIR, math.inf))


def _composition(given: Any) -> dict[str, float]:
    if not isinstance(given, dict) or not given:
        raise ValueError(
            "must be mole fractions, as { N2 = 0.75, CO2 = 0.1, H2O = 0.1, O2 = 0.05 }."
        )
    known = {
        spelling.lower(): formula for formula, name in GASES.items() for spelling in (formula, name)
    }
    for name in given:
        if name.lower() not in known:
            raise ValueError(f'has the unknown gas "{name}". {hint(name, GASES)}')
    parts = {known[name.lower()]: units.convert(part, units.NUMBER) for name, part in given.items()}
    total = sum(parts.values())
    if min(parts.values()) < 0 or not (0.98 <= total <= 1.02 or 98 <= total <= 102):
        raise ValueError(f"adds up to {total:g}. Give mole fractions that add up to 1, or to 100.")
    scale = 1.0 if abs(total - 1) < 1e-9 else total
    return {name: part / scale for name, part in parts.items() if part}


SecondaryFluid = Annotated[str, BeforeValidator(secondary_fluids.secondary_fluid)]
PressureLoss = Annotated[Value, Measure(units.KILOPASCAL, at_least=0, variable=False)]


class Source(Table):
    """The heat source. Several `[[source]]` tables act through their composite curve."""

    fluid: SecondaryFluid | None = key(
        None,
        'Water (the default), steam, air, an oil as "Therminol 66" or a solution as "MEG-30%".',
    )
    temperature: FixedTemperature | None = key(
        None, "At the inlet. Saturated steam needs only its pressure."
    )
    flow: Annotated[Value, Measure(units.MASS_FLOW, above=0, variable=False)] | None = key(
        None, "Mass flow."
    )
    heat_capacity_rate: (
        Annotated[Value, Measure(units.CAPACITY_RATE, above=0, variable=False)] | None
    ) = key(None, "In place of `flow`. The heat capacity is then constant.")
    pressure: FixedPressure | None = key(
        None, "Default: high enough to stay liquid; 1 atm for a gas."
    )
    quality: (
        Annotated[Value, Measure(units.NUMBER, at_least=0, at_most=1, variable=False)] | None
    ) = key(None, "Makes it saturated steam, with this share of vapour.")
    composition: Annotated[dict[str, float], BeforeValidator(_composition)] | None = key(
        None, f"Makes it a gas: mole fractions of {', '.join(GASES)}."
    )
    min_temperature: FixedTemperature | None = key(
        None, "It is cooled no further. Default for a gas: its dew point."
    )
    pressure_loss: PressureLoss | None = key(
        None, "Of its circuit outside the evaporator. Default: none."
    )
    pump_efficiency: Efficiency | None = key(None, "Of its pump or fan. Default: the cycle's.")


class Sink(Table):
    """The cooling medium."""

    fluid: SecondaryFluid = key(WATER, "Water, air, an oil or a solution.")
    temperature: FixedTemperature = key(..., "At the inlet. It is also the dead state of exergy.")
    pressure: FixedPressure | None = key(None, "Default: 3 bar; 1 atm for air.")
    temperature_rise: Annotated[Value, Measure(units.KELVIN, at_least=0.1)] | None = key(
        None, "Sets the flow, and makes the condenser's pinch a limit."
    )
    approach: Annotated[Value, Measure(units.KELVIN, at_least=0)] | None = key(
        None, "In place of that: it leaves this far below the condensation temperature."
    )
    flow: Annotated[Value, Measure(units.MASS_FLOW, above=0)] | None = key(
        None, "In place of those. With none of them, the least flow that keeps the pinch."
    )
    pressure_loss: PressureLoss | None = key(
        None, "Of its circuit outside the condenser. Default: 100 kPa; 0.05 kPa for air."
    )
    specific_power: Fraction | None = key(
        None, "Auxiliary power for each unit of heat rejected, in place of the hydraulic one."
    )
    pump_efficiency: Efficiency | None = key(None, "Of its pump or fan. Default: the cycle's.")


def is_gas(stream: Source | Sink) -> bool:
    return stream.fluid in (AIR, GAS)


def inlet_temperature(source: Source) -> float:
    """In °C. A source that lacks it is faulty; a usual value lets the rest be checked."""
    if source.temperature:
        return source.temperature.low
    if source.pressure and (source.quality or source.fluid == STEAM):
        return round(float(CELSIUS.from_si(boiling_temperature(source.pressure.si))), 3)
    return 150.0


def names_of_sources(sources: Sequence[Source]) -> list[str]:
    if len(sources) == 1:
        return ["source"]
    return [f"source[{number}]" for number in range(1, len(sources) + 1)]


def implied_keys(source: Source) -> Document:
    """The keys that follow from those given: its fluid, and the state of saturated steam."""
    celsius = inlet_temperature(source)
    keys: Document = {"fluid": _implied_fluid(source, celsius)}
    if keys["fluid"] == STEAM and bool(source.temperature) != bool(source.pressure):
        if source.temperature:
            keys["pressure"] = f"{BAR.from_si(vapour_pressure(CELSIUS.to_si(celsius))):.5g} bar"
        else:
            keys["temperature"] = f"{celsius} degC"
        if not source.quality:
            keys["quality"] = 1.0
    return keys


def _implied_fluid(source: Source, celsius: float) -> str:
    if source.composition and source.fluid in (None, AIR):
        return GAS
    if source.quality and source.fluid in (None, WATER):
        return STEAM
    if source.heat_capacity_rate and not source.fluid:
        return next(name for name, hottest in _STAND_INS if celsius <= hottest)
    return source.fluid or WATER


def dew_point(source: Source) -> float | None:
    """Of the water in a gas, in °C; None if that is below freezing."""
    total = source.pressure.si if source.pressure else units.ATMOSPHERE
    partial = (source.composition or {}).get("H2O", 0.0) * total
    return (
        float(CELSIUS.from_si(boiling_temperature(partial)))
        if partial > _TRIPLE_POINT_PRESSURE
        else None
    )


def stream_faults(sources: Sequence[Source], sink: Sink) -> Iterator[Fault]:
    """For streams whose defaults are filled in."""
    names = names_of_sources(sources)
    for name, source in zip(names, sources, strict=True):
        if not (source.flow or source.heat_capacity_rate):
            message = 'is missing. Add, say, flow = "15 kg/s"; or give heat_capacity_rate.'
            yield Fault(f"{name}.flow", message, (f"{name}.heat_capacity_rate",))
        if not source.temperature:
            yield Fault(f"{name}.temperature", 'is missing. Add, say, temperature = "180 degC".')
            continue
        hot = f"must be colder than the {name} ({source.temperature.low:g} °C)."
        if source.min_temperature and source.min_temperature.low >= source.temperature.low:
            yield Fault(f"{name}.min_temperature", hot, (f"{name}.temperature",))
        yield from _source_faults(name, source, is_first=name == names[0])
        if sink.temperature.low >= source.temperature.low:
            message = f"{hot} Are the two swapped, or is a unit wrong?"
            yield Fault("sink.temperature", message, (f"{name}.temperature",))
            return
    if sink.fluid in (STEAM, GAS):
        yield Fault("sink.fluid", "cannot be a sink. Use water, air, an oil or a solution.")
    else:
        yield from _state_faults("sink", sink)


def _source_faults(name: str, source: Source, is_first: bool) -> Iterator[Fault]:
    rests_on = (f"{name}.fluid", f"{name}.composition", f"{name}.quality")
    if (source.fluid == GAS) != bool(source.composition):
        yield Fault(f"{name}.composition", "is needed by a gas, and only by a gas.", rests_on)
    if source.quality and source.fluid != STEAM:
        yield Fault(f"{name}.quality", "is only for steam. Remove it.", rests_on)
    if source.flow and source.heat_capacity_rate:
        yield Fault(f"{name}.heat_capacity_rate", f"cannot be given with {name}.flow. Keep one.")
    elif source.fluid == STEAM and source.heat_capacity_rate:
        yield Fault(f"{name}.heat_capacity_rate", "has no meaning for steam. Give its flow.")
    condenses = dew_point(source)
    if condenses and source.min_temperature and source.min_temperature.low < condenses:
        message = f"is below the gas's dew point, where it is not modelled. Give {condenses:.1f} degC or more."
        yield Fault(f"{name}.min_temperature", message, rests_on)
    for circuit_key in ("pressure_loss", "pump_efficiency"):
        if getattr(source, circuit_key) and not is_first:
            yield Fault(f"{name}.{circuit_key}", "serves all sources. Give it in the first.")
    yield from _state_faults(name, source)


def _state_faults(name: str, stream: Source | Sink) -> Iterator[Fault]:
    assert stream.temperature
    assert stream.pressure
    rests_on = (f"{name}.temperature", f"{name}.fluid", f"{name}.quality")
    fluid, temperature = stream.fluid or "", stream.temperature.si
    (coldest, hottest), liquid = (
        secondary_fluids.temperature_range(fluid),
        secondary_fluids.liquid_of(fluid),
    )
    if liquid and liquid.fractions:
        from moorc.fluids.properties.secondary import (
            lowest_temperature,  # CoolProp is slow to import
        )

        coldest = lowest_temperature(fluid)
    superheat = temperature - boiling_temperature(stream.pressure.si)
    # A source may arrive saturated, as from a separator. A sink needs room to warm.
    most_superheat = _SATURATED_WITHIN if isinstance(stream, Source) else -_LEAST_SUBCOOLING
    if not coldest <= temperature <= hottest:
        span = f"{CELSIUS.from_si(coldest):.4g} to {CELSIUS.from_si(hottest):g} °C"
        message = f"is outside the range of {fluid}, {span}. Choose another {name}.fluid."
        yield Fault(f"{name}.temperature", message, rests_on)
    elif fluid == WATER and superheat > most_superheat:
        needed = BAR.from_si(vapour_pressure(temperature + _LEAST_SUBCOOLING))
        message = f"lets the water boil. Give more than {needed:.4g} bar, or leave it out."
        if isinstance(stream, Source):
            message += ' Or is it fluid = "Steam"?'
        yield Fault(f"{name}.pressure", message, rests_on)
    elif liquid and stream.pressure.si < liquid.highest_vapour_pressure:
        from moorc.fluids.properties.secondary import highest_temperature

        if temperature > (limit := highest_temperature(fluid, stream.pressure.si)):
            message = f"lets {fluid} boil at {CELSIUS.from_si(limit):.0f} °C. Give a higher one."
            yield Fault(f"{name}.pressure", message, rests_on)
    elif isinstance(stream, Source) and stream.fluid == STEAM:
        if not 0.01 <= stream.pressure.low <= 200:
            yield Fault(f"{name}.pressure", "must be from 0.01 to 200 bar for steam.", rests_on)
        elif abs(superheat) > _SATURATED_WITHIN if stream.quality else superheat < 0.05:
            boiling = f"{stream.temperature.low - superheat:.1f} °C"
            message = f"saturates steam at {boiling}. For saturated steam give only one of the two."
            yield Fault(f"{name}.pressure", message, rests_on)
