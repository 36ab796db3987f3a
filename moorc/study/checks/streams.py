"""What can be wrong with the sources and the sink, once their defaults are filled in."""

from collections.abc import Iterator

from moorc import units
from moorc.files.faults import Fault
from moorc.fluids import secondary_fluids
from moorc.fluids.gases import EXHAUSTS
from moorc.fluids.secondary_fluids import AIR, GAS, STEAM, WATER
from moorc.fluids.water import boiling_temperature, vapour_pressure
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import (
    Sink,
    Source,
    column_name,
    dew_point,
    is_gas,
    is_steam,
    medium_of,
    pressure_of,
    saturated_share,
    scaling_temperature,
    wet_bulb_of,
)
from moorc.units import BAR, CELSIUS

_SATURATED_WITHIN = 0.5  # K: what the rounding of a data sheet's pressure and temperature can make
_LEAST_SUBCOOLING = 0.02  # K
_LEAST_CHANGE = 0.1  # K, between an inlet and a given outlet
_NEAR_BOILING = 1.2  # times an estimate of the vapour pressure, below which CoolProp is asked
_SIZES = ("flow", "heat_capacity_rate", "duty")
_PSYCHROMETER = 6.5e-4  # 1/K: air's heat capacity over 0.622 times water's latent heat


def name_faults(settings: Settings) -> Iterator[Fault]:
    names = [column_name(source, number) for number, source in enumerate(settings.source, 1)]
    for index, name in enumerate(names):
        if name in names[:index]:
            yield Fault(
                f"source[{index + 1}].name", "is that of another source. Give each its own."
            )
        elif len(names) > 1 and name in ("source_pump", "source_fan"):
            yield Fault(
                f"source[{index + 1}].name",
                f"would name its price {name}_cost, which is taken. Choose another.",
            )


def stream_faults(settings: Settings) -> Iterator[Fault]:
    sink = settings.sink
    for index, (name, source) in enumerate(
        zip(settings.source_names, settings.source, strict=True)
    ):
        faults = [*_size_faults(settings, name, source), *_source_faults(settings, index)]
        which = f' That is the source "{source.name}".' if source.name else ""
        yield from (fault._replace(message=fault.message + which) for fault in faults)
        if source.temperature and sink.temperature.low >= source.temperature.low:
            message = f"{_colder_than(name, source)} Are the two swapped, or is a unit wrong?"
            yield Fault("sink.temperature", message, (f"{name}.temperature",))
            return
    if sink.fluid in (STEAM, GAS, secondary_fluids.BRINE, *EXHAUSTS):
        yield Fault(
            "sink.fluid", 'cannot be a sink. Use water, air, an oil, a solution or "NaCl 3.5 %".'
        )
    else:
        yield from _sink_faults(settings, sink)
        yield from _humidity_faults(settings, sink)


def _colder_than(name: str, source: Source) -> str:
    assert source.temperature
    return f"must be colder than {'the source' if name == 'source' else name} ({source.temperature.low:g} °C)."


def _size_faults(settings: Settings, name: str, source: Source) -> Iterator[Fault]:
    given = [f"{name}.{key}" for key in _SIZES if getattr(source, key)]
    if settings.cycle.net_power and len(settings.source) > 1:
        yield Fault("cycle.net_power", "needs one source, whose flow is solved for. Remove it.")
        return
    if settings.cycle.net_power:
        given.insert(0, "cycle.net_power")
    if not given:
        message = 'is missing. Add, say, flow = "15 kg/s"; or give duty, heat_capacity_rate or cycle.net_power.'
        yield Fault(
            f"{name}.flow", message, (*(f"{name}.{key}" for key in _SIZES), "cycle.net_power")
        )
    for other in given[1:]:
        yield Fault(other, f"cannot be given with {given[0]}. Keep one.")
    if source.duty and not source.lowest:
        message = (
            f"needs the temperature down to which it gives those {source.duty.low:,.6g} kW. Add "
            f"{name}.outlet_temperature if it must be cooled so far, or {name}.min_temperature if it may be."
        )
        yield Fault(
            f"{name}.duty", message, (f"{name}.outlet_temperature", f"{name}.min_temperature")
        )
    if is_steam(source) and source.heat_capacity_rate:
        yield Fault(f"{name}.heat_capacity_rate", "has no meaning for steam. Give its flow.")
    yield from _volume_faults(name, source)


def _volume_faults(name: str, stream: Source | Sink) -> Iterator[Fault]:
    unit, rests_on = (
        stream.flow.unit if stream.flow else None,
        (f"{name}.fluid", f"{name}.composition"),
    )
    if (
        isinstance(stream, Source)
        and is_steam(stream)
        and unit in (units.NORMAL_VOLUME, units.HOURLY_VOLUME)
    ):
        yield Fault(f"{name}.flow", 'is a volume of steam. Give its mass, as "10 t/h".', rests_on)
    elif unit == units.NORMAL_VOLUME and not is_gas(stream):
        message = f"is the volume of a gas, but the fluid is {stream.fluid}. Name the gas in {name}.fluid."
        yield Fault(f"{name}.flow", message, rests_on)


def _source_faults(settings: Settings, index: int) -> Iterator[Fault]:
    name, source = settings.source_names[index], settings.source[index]
    if not source.temperature:
        yield Fault(f"{name}.temperature", 'is missing. Add, say, temperature = "180 degC".')
        return
    rests_on = (f"{name}.fluid", f"{name}.composition", f"{name}.quality", f"{name}.salinity")
    if (source.fluid == GAS) != bool(source.composition):
        yield Fault(f"{name}.composition", "is needed by a gas, and only by a gas.", rests_on)
    if source.composition_basis and not source.composition:
        yield Fault(f"{name}.composition_basis", "is only for a composition. Remove it.", rests_on)
    if source.composition_basis == "mass" and source.composition in EXHAUSTS.values():
        yield Fault(
            f"{name}.composition_basis",
            "is not for a usual exhaust, whose fractions are by mole. Remove it.",
            rests_on,
        )
    if (
        source.quality
        and source.fluid != STEAM
        and not secondary_fluids.is_brine(source.fluid or "")
    ):
        yield Fault(f"{name}.quality", "is only for steam and brine. Remove it.", rests_on)
    if (source.fluid == secondary_fluids.BRINE) != bool(source.salinity):
        message = (
            'is needed by fluid = "brine", and only by that. Give one such as "10 %" or "100 g/l".'
        )
        yield Fault(f"{name}.salinity", message, rests_on)
        return
    yield from _service_faults(settings, name, source)
    yield from _outlet_faults(settings, name, source)
    yield from _state_faults(name, source)


def _service_faults(settings: Settings, name: str, source: Source) -> Iterator[Fault]:
    """Yield the faults of the keys that only some sources can have."""
    rests_on = (f"{name}.fluid", f"{name}.composition", f"{name}.quality")
    if source.gas_fraction and not is_steam(source):
        message = "is the CO2 in steam. Give the steam's share as quality, or remove it."
        yield Fault(f"{name}.gas_fraction", message, rests_on)
    is_water = source.fluid in (WATER, STEAM) or secondary_fluids.is_brine(source.fluid or "")
    is_dry = is_steam(source) and not (source.quality and source.quality.low < 1)
    if source.silica and (is_dry or not is_water):
        yield Fault(f"{name}.silica", "is only for liquid water or brine. Remove it.", rests_on)
    if source.back_pressure_loss and not is_gas(source):
        yield Fault(f"{name}.back_pressure_loss", "is only for a gas. Remove it.", rests_on)
    elif source.back_pressure_loss and source.pump_power:
        yield Fault(
            f"{name}.back_pressure_loss", f"cannot be given with {name}.pump_power. Keep one."
        )
    if (
        is_steam(source)
        and source.pressure_loss
        and source.pressure_loss.si > pressure_of(source) / 2
    ):
        yield Fault(
            f"{name}.pressure_loss",
            "is over half of the steam's pressure. Give less.",
            (f"{name}.pressure",),
        )
    if source.exchanger and source.exchanger.pinch and source.exchanger.pinch.is_range:
        message = (
            f"is a limit, and cannot be a range. The search varies {settings.on_the_sources}.pinch."
        )
        yield Fault(f"{name}.exchanger.pinch", message)


def _outlet_faults(settings: Settings, name: str, source: Source) -> Iterator[Fault]:
    assert source.temperature
    dew, outlet = dew_point(source), source.outlet_temperature
    if dew and dew > source.temperature.low + _SATURATED_WITHIN:
        message = f"is below the gas's dew point, {dew:.1f} °C. Give less water, or less pressure."
        yield Fault(f"{name}.temperature", message, (f"{name}.composition", f"{name}.pressure"))
        return
    if (
        scaling := scaling_temperature(source)
    ) and scaling >= source.temperature.low - _LEAST_CHANGE:
        message = (
            f"is more than the water holds: it settles below {scaling:.0f} °C. Is its unit right?"
        )
        yield Fault(f"{name}.silica", message, (f"{name}.temperature", f"{name}.quality"))
        return
    for key in ("min_temperature", "outlet_temperature"):
        value = getattr(source, key)
        if value and value.low >= source.temperature.low and dew and value.low - dew < 1:
            message = f"is at the gas's dew point. To let its water condense, give {name}.{key}."
            yield Fault(f"{name}.temperature", message, (f"{name}.composition", f"{name}.pressure"))
        elif value and value.low >= source.temperature.low:
            yield Fault(f"{name}.{key}", _colder_than(name, source), (f"{name}.temperature",))
        elif value and dew and value.low < dew and source.heat_capacity_rate:
            message = f"is below the gas's dew point, {dew:.1f} °C. To let its water condense, give its flow."
            yield Fault(f"{name}.{key}", message, (f"{name}.composition",))
    if outlet and source.min_temperature and outlet.low < source.min_temperature.low:
        message = f"is below {name}.min_temperature, {source.min_temperature.low:g} °C. Keep one."
        yield Fault(f"{name}.outlet_temperature", message)
    elif outlet and outlet.si <= settings.coldest:
        message = f"must be warmer than the sink, {CELSIUS.from_si(settings.coldest):.4g} °C."
        yield Fault(f"{name}.outlet_temperature", message, ("sink",))
    elif source.lowest and (outlet or source.duty):
        key = "outlet_temperature" if outlet else "min_temperature"
        yield from range_faults(f"{name}.{key}", name, medium_of(source), source.lowest.si)


def _sink_faults(settings: Settings, sink: Sink) -> Iterator[Fault]:
    yield from _volume_faults("sink", sink)
    yield from _state_faults("sink", sink)
    if outlet := sink.outlet_temperature:
        hottest = CELSIUS.from_si(settings.hottest_supply)
        if not sink.temperature.low + _LEAST_CHANGE <= outlet.low < hottest:
            message = f"must be above {sink.temperature.low:g} °C, and below the source's {hottest:.4g} °C."
            yield Fault("sink.outlet_temperature", message, ("sink.temperature", "source"))
        else:
            yield from liquid_faults(
                "sink.outlet_temperature", "sink", sink.fluid, outlet.si, pressure_of(sink)
            )
    if sink.ambient_temperature and sink.ambient_temperature.si > settings.coldest:
        message = f"must be at most the sink's {CELSIUS.from_si(settings.coldest):.4g} °C."
        yield Fault("sink.ambient_temperature", message, ("sink.temperature",))


def _humidity_faults(settings: Settings, sink: Sink) -> Iterator[Fault]:
    for key in ("wet_bulb", "relative_humidity", "elevation"):
        if getattr(sink, key) and sink.fluid != AIR:
            yield Fault(
                f"sink.{key}", 'is only for air. Add fluid = "Air", or remove it.', ("sink.fluid",)
            )
    dry = f"the dry bulb, sink.temperature = {sink.temperature.low:g} °C"
    if wet := sink.wet_bulb:
        depression = sink.temperature.si - wet.si
        if depression < 0:
            yield Fault(
                "sink.wet_bulb", f"is above {dry}. Are the two swapped?", ("sink.temperature",)
            )
        elif vapour_pressure(wet.si) < _PSYCHROMETER * pressure_of(sink) * depression:
            message = f"is too far below {dry}: no air is so dry. Is it the dew point?"
            yield Fault("sink.wet_bulb", message, ("sink.temperature",))
    elif sink.relative_humidity and not wet_bulb_of(sink):
        yield Fault("sink.relative_humidity", f"is more water than air holds at {dry}.", ("sink",))


def range_faults(key: str, table: str, fluid: str, temperature: float) -> Iterator[Fault]:
    """Yield a fault for a key's temperature, if a table's fluid has no data there."""
    coldest, hottest = secondary_fluids.temperature_range(fluid)
    liquid = secondary_fluids.liquid_of(fluid)
    if liquid and liquid.fractions:
        from moorc.fluids.properties.secondary import (
            lowest_temperature,  # CoolProp is slow to import
        )

        coldest = lowest_temperature(fluid)
    if not coldest <= temperature <= hottest:
        span = f"{CELSIUS.from_si(coldest):.4g} to {CELSIUS.from_si(hottest):g} °C"
        is_cold_brine = liquid and liquid.code == "MNA" and temperature > hottest
        mend = (
            'For hot brine, write "NaCl 10 %".'
            if is_cold_brine
            else f"Choose another {table}.fluid."
        )
        yield Fault(
            key,
            f"is outside the range of {fluid}, {span}. {mend}",
            (f"{table}.fluid", f"{table}.quality"),
        )


def liquid_faults(
    key: str,
    table: str,
    fluid: str,
    temperature: float,
    pressure: float,
    may_be_saturated: bool = False,
) -> Iterator[Fault]:
    """Likewise; or of the table's pressure, if its fluid would boil there."""
    if faults := list(range_faults(key, table, fluid, temperature)):
        yield from faults
        return
    rests_on = (key, f"{table}.fluid", f"{table}.quality")
    liquid, salinity = secondary_fluids.liquid_of(fluid), secondary_fluids.salinity_of(fluid)
    if fluid == WATER or salinity is not None:
        activity = secondary_fluids.water_activity(salinity or 0.0)
        superheat = temperature - boiling_temperature(pressure / activity)
        if superheat > (_SATURATED_WITHIN if may_be_saturated else -_LEAST_SUBCOOLING):
            needed = BAR.from_si(activity * vapour_pressure(temperature + _LEAST_SUBCOOLING))
            what = "water" if fluid == WATER else "brine"
            message = f"lets the {what} boil. Give more than {needed:.4g} bar, or leave it out."
            if may_be_saturated and fluid == WATER:
                message += ' Or is it fluid = "Steam"?'
            yield Fault(f"{table}.pressure", message, rests_on)
    elif liquid and pressure < _NEAR_BOILING * secondary_fluids.pressure_to_stay_liquid(
        fluid, temperature
    ):
        from moorc.fluids.properties.secondary import highest_temperature

        if temperature > (limit := highest_temperature(fluid, pressure)):
            message = f"lets {fluid} boil at {CELSIUS.from_si(limit):.0f} °C. Give a higher one."
            yield Fault(f"{table}.pressure", message, rests_on)


def _state_faults(name: str, stream: Source | Sink) -> Iterator[Fault]:
    assert stream.temperature
    temperature, pressure, key = stream.temperature.si, pressure_of(stream), f"{name}.temperature"
    if isinstance(stream, Sink):  # which needs room to warm
        yield from liquid_faults(key, name, stream.fluid, temperature, pressure)
        return
    # A source may arrive saturated, as from a separator.
    faults = list(
        range_faults(key, name, medium_of(stream), temperature)
        if is_steam(stream)
        else liquid_faults(
            key, name, medium_of(stream), temperature, pressure, may_be_saturated=True
        )
    )
    yield from faults
    if is_steam(stream) and not faults:
        superheat = temperature - boiling_temperature(saturated_share(stream) * pressure)
        rests_on = (key, f"{name}.quality")
        if not 1e3 <= pressure <= 2e7:
            yield Fault(f"{name}.pressure", "must be from 0.01 to 200 bar for steam.", rests_on)
        elif abs(superheat) > _SATURATED_WITHIN if stream.quality else superheat < 0.05:
            boiling = f"{stream.temperature.low - superheat:.1f} °C"
            message = f"saturates steam at {boiling}. For saturated steam give only one of the two."
            yield Fault(f"{name}.pressure", message, rests_on)
