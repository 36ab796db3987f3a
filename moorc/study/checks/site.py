"""What can be wrong with a loop, a cooling plant or a heat sale, once defaults are filled in."""

from collections.abc import Iterator

from moorc.cycles.heat_sale import heat_before_sale
from moorc.cycles.loop import LEAST_LOOP_SPAN
from moorc.cycles.records import HeatSale
from moorc.files.faults import Fault
from moorc.fluids import secondary_fluids
from moorc.fluids.secondary_fluids import AIR, WATER
from moorc.fluids.tables import store
from moorc.fluids.tables.moist_air import COLDEST_AIR, HOTTEST_AIR
from moorc.fluids.tables.stream import whole_heat
from moorc.study.checks.streams import liquid_faults, range_faults, stream_faults
from moorc.study.schema.result_names import name_of_result
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import is_gas, pressure_of, wet_bulb_of
from moorc.study.supplies import source_supplies
from moorc.units import BAR, CELSIUS, KILOWATT

_AIR_PRESSURES = (0.5e5, 1.2e5)  # Pa: from 5,500 m up to below the sea
_HALVINGS = 30
_CAP_SALES = ("heat_sold", "heat_rejected", "heat_input", "source_flow", "sink_flow")
_LEAST_APPROACH = 3.0  # K, of a dump cooler
_LEAST_LIFT = 20.0  # K, from the sink to a loop that could drive any cycle


def site_faults(settings: Settings) -> Iterator[Fault]:
    of_streams = list(stream_faults(settings))
    yield from of_streams
    yield from _loop_faults(settings)
    yield from _cooling_faults(settings)
    yield from _sold_sink_faults(settings)
    yield from _dump_cooler_faults(settings)
    yield from _sale_faults(settings, has_sound_sources=not of_streams)


def _is_liquid(fluid: str) -> bool:
    return (
        fluid == WATER
        or bool(secondary_fluids.liquid_of(fluid))
        or secondary_fluids.salinity_of(fluid) is not None
    )


def _loop_faults(settings: Settings) -> Iterator[Fault]:
    if not (loop := settings.loop):
        return
    fluid, supply, back = loop.fluid or "", loop.supply_temperature, loop.return_temperature
    assert supply
    assert back
    assert loop.pressure
    if not _is_liquid(fluid):
        yield Fault(
            "loop.fluid", 'must be a liquid: "Water", an oil as "Therminol 66", or a solution.'
        )
        return
    limit, source = (
        round(CELSIUS.from_si(each), 6) for each in (loop.limit(settings.hottest), settings.hottest)
    )
    words, data_end = secondary_fluids.in_words(fluid), secondary_fluids.temperature_range(fluid)[1]
    if CELSIUS.to_si(limit) > data_end + 1e-6:
        message = (
            f"is above the {CELSIUS.from_si(data_end):g} °C where its fluid's data end. Give less."
        )
        yield Fault("loop.max_temperature", message, ("loop.fluid",))
    elif CELSIUS.to_si(limit) < settings.coldest + _LEAST_LIFT:
        message = (
            f"must be {_LEAST_LIFT:g} K above the sink's {CELSIUS.from_si(settings.coldest):g} °C."
        )
        yield Fault("loop.max_temperature", message, ("sink",))
    elif back.low >= min(source, limit):
        message = f"must be colder than the source ({source:g} °C) and loop.max_temperature ({limit:g} °C)."
        yield Fault("loop.return_temperature", message, ("source", "loop.max_temperature"))
    elif supply.high > limit:
        message = (
            f"is above the {limit:g} °C that {words} allows (loop.max_temperature). "
            "Give a lower one, or another loop.fluid."
        )
        yield Fault("loop.supply_temperature", message, ("loop.fluid", "loop.max_temperature"))
    elif supply.low >= source:
        yield Fault(
            "loop.supply_temperature",
            f"must be colder than the source ({source:g} °C).",
            ("source",),
        )
    elif back.low > supply.high - LEAST_LOOP_SPAN:
        message = f"must be {LEAST_LOOP_SPAN:g} K or more below loop.supply_temperature, {supply.high:g} °C."
        yield Fault("loop.return_temperature", message, ("loop.supply_temperature",))
    else:
        hottest = CELSIUS.to_si(supply.high)
        yield from liquid_faults(
            "loop.supply_temperature", "loop", fluid, hottest, loop.pressure.si
        )
        yield from range_faults("loop.return_temperature", "loop", fluid, back.si)


def _cooling_faults(settings: Settings) -> Iterator[Fault]:
    cooling, sink = settings.cooling, settings.sink
    if not cooling or cooling.type == "none":
        return
    if sink.fluid != AIR:
        yield Fault("sink.fluid", 'must be "Air" with [cooling]: the sink is what cools its water.')
    if sink.sold:
        yield Fault(
            "sink.sold",
            "cannot be given with [cooling], which gives the heat to the air. Keep one.",
        )
    if cooling.fluid and not _is_liquid(cooling.fluid):
        yield Fault("cooling.fluid", 'must be a liquid, such as "MEG-30%" or "Water".')
    if cooling.type != "cooling_tower":
        return
    if not (sink.wet_bulb or sink.relative_humidity):
        message = 'is missing: a cooling tower needs it. Add, say, wet_bulb = "18 degC", or relative_humidity.'
        yield Fault("sink.wet_bulb", message, ("sink.relative_humidity",))
    elif (wet_bulb := wet_bulb_of(sink)) and not COLDEST_AIR <= wet_bulb <= HOTTEST_AIR:
        span = f"{CELSIUS.from_si(COLDEST_AIR):g} to {CELSIUS.from_si(HOTTEST_AIR):g} °C"
        yield Fault("sink.temperature", f"gives a wet bulb outside the tower's {span}.")
    if not _AIR_PRESSURES[0] <= pressure_of(sink) <= _AIR_PRESSURES[1]:
        low, high = map(BAR.from_si, _AIR_PRESSURES)
        yield Fault(
            "sink.pressure", f"is the air's at the site, and must be from {low:g} to {high:g} bar."
        )


def has_unbounded_sales(settings: Settings) -> bool:
    """Tell whether nothing bounds the heat that the condenser sells.

    With the power given, a worse cycle takes more of the source and sells more, without end.
    """
    capped = {
        name_of_result(name) for name, limit in settings.limits.items() if limit.max is not None
    }
    return bool(settings.sink.sold and settings.cycle.net_power) and not capped & set(_CAP_SALES)


def _sold_sink_faults(settings: Settings) -> Iterator[Fault]:
    sink = settings.sink
    if (
        sink.sold
        and "cooling" not in settings.parts
        and not (sink.outlet_temperature or sink.temperature_rise)
    ):
        message = (
            'is missing: sink.sold needs the customer\'s. Add, say, outlet_temperature = "80 degC".'
        )
        yield Fault("sink.outlet_temperature", message, ("sink",))
    if has_unbounded_sales(settings) and {"npv", "lcoe"} & set(settings.optimise.objectives):
        message = (
            "cannot have npv or lcoe with cycle.net_power and sink.sold: a worse cycle would sell ever more "
            'heat. Give the customer\'s demand, as limits.heat_sold = { max = "5 MW" }.'
        )
        yield Fault("optimise.objectives", message, ("limits",))


def _dump_cooler_faults(settings: Settings) -> Iterator[Fault]:
    sink, air = settings.sink, settings.dump_cooler and settings.dump_cooler.air_temperature
    if air and (not sink.sold or is_gas(sink)):
        message = "is only for a liquid sink with sink.sold = true. Remove it."
        yield Fault("dump_cooler", message, ("sink",))
    elif air and air.low > sink.temperature.low - _LEAST_APPROACH:
        message = f"must be {_LEAST_APPROACH:g} K or more below sink.temperature, {sink.temperature.low:g} °C."
        yield Fault("dump_cooler.air_temperature", message, ("sink",))


def _sale_faults(settings: Settings, has_sound_sources: bool) -> Iterator[Fault]:
    if not (sale := settings.heat_sale):
        return
    supply, back, pinch = sale.supply_temperature, sale.return_temperature, sale.pinch
    if back.low >= supply.low:
        message = f"must be colder than heat_sale.supply_temperature ({supply.low:g} °C). Are the two swapped?"
        yield Fault("heat_sale.return_temperature", message, ("heat_sale.supply_temperature",))
    elif back.si < settings.dead_state:
        message = (
            f"must be warmer than the surroundings ({CELSIUS.from_si(settings.dead_state):.4g} °C)."
        )
        yield Fault("heat_sale.return_temperature", message, ("sink",))
    elif supply.si + pinch.si >= settings.hottest:
        message = (
            f"must be colder than the source ({CELSIUS.from_si(settings.hottest):g} °C) by more than "
            f"heat_sale.pinch ({pinch.low:g} K)."
        )
        yield Fault("heat_sale.supply_temperature", message, ("source", "heat_sale.pinch"))
    elif has_sound_sources and not settings.cycle.net_power:
        most = _most_sold(settings)
        if sale.duty.si >= most:
            message = (
                f"is more than the source can give. It heats water from {back.low:g} to {supply.low:g} °C by "
                f"{KILOWATT.from_si(most):,.5g} kW at most, with heat_sale.pinch = {pinch.low:g} K, and then "
                "nothing is left for the cycle. Give less."
            )
            yield Fault("heat_sale.duty", message, ("source", "sink", "heat_sale.pinch"))


def _most_sold(settings: Settings) -> float:
    """Return the most heat that the source can sell, in W; or all its heat, if the study's duty fits."""
    assert settings.heat_sale
    source = store.stream(source_supplies(settings))[0]
    sale = HeatSale.new(**{key: value.si for key, value in settings.heat_sale})
    low, high = 0.0, source.flow * whole_heat(source)
    if heat_before_sale(sale, source, source.flow) > 0:
        return float(high)
    for _ in range(_HALVINGS):
        sale.duty = (low + high) / 2
        low, high = (
            (sale.duty, high)
            if heat_before_sale(sale, source, source.flow) > 0
            else (low, sale.duty)
        )
    return low
