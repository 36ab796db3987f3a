"""Values of a study that are legal, but likely to be a slip of a unit or of a decimal mark."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from moorc import units
from moorc.appraisal.plausibility import SUM, Usual, scenario_doubts
from moorc.files.documents import Document, find, leaves, locate
from moorc.fluids.secondary_fluids import STEAM, WATER
from moorc.study.defaults.hardware import own_prices
from moorc.study.schema.costs import COMPONENTS
from moorc.study.schema.hardware import BESIDE_A_KETTLE
from moorc.study.schema.keys import AUTO
from moorc.study.schema.settings import Settings, value_of
from moorc.study.schema.streams import Sink, Source, acid_dew_point, is_gas, scaling_temperature
from moorc.study.supplies import normal_density
from moorc.units import numerals
from moorc.units.quantities import convert

_MOST_SHOWN = 10
_COLDEST_SOLD = 35  # °C
_THREE_DECIMALS = re.compile(r"([1-9]\d{0,2})\.(\d{3})")
# The most that a quantity could be, if its point divides thousands.
_MOST_WITH_THOUSANDS = {
    units.MASS_FLOW: 999,
    units.NORMAL_VOLUME: 1e6,
    units.HOURLY_VOLUME: 300_000,
    units.KILOWATT: 1e6,
    units.CAPACITY_RATE: 1e4,
    units.BAR: 200,
    units.AREA: 1e6,
    units.COEFFICIENT: 2e4,
    units.MASS_FLUX: 2000,
    units.CELSIUS: 1200,
}
_LIQUID_DENSITY = 1000.0
_LATENT_HEAT = 2200.0  # kJ/kg, of steam
# What a source gives down to the sink's temperature. The least makes about 1 kW of power.
_HEAT_KW = Usual(
    20,
    "Is the flow's unit right, as t/h against kg/h? Has a point divided its thousands?",
    1.5e6,
    "Is the flow's unit right, as kg/h against kg/s?",
)
_DUTY_KW = Usual(10, "Are W, kW and MW mixed up?", 1.5e6, "Are W, kW and MW mixed up?")
_NET_POWER_KW = _DUTY_KW._replace(least=0.5, most=2e5)
_SINK_RISE_K = Usual(0.05, "Is its unit right, as kg/h against kg/s?")


def _between(least: float, most: float, units_mixed_up: str) -> Usual:
    slip = f"Are {units_mixed_up} mixed up?"
    return Usual(least, slip, most, slip)


# Each in its key's own unit.
_OF_EXCHANGERS = {
    "fouling": _between(2e-7, 0.01, "m²K/W and m²K/kW"),
    "u.liquid": _between(5, 2e4, "W/m²K and kW/m²K"),
    "u.two_phase": _between(5, 2e4, "W/m²K and kW/m²K"),
    "u.vapour": _between(5, 2e4, "W/m²K and kW/m²K"),
    "wall_conductivity": _between(0.1, 2000, "W/mK and kW/mK"),
    "tube_diameter": _between(2.5, 2000, "mm, inches and m"),
    "wall_thickness": _between(0.1, 50, "mm, inches and m"),
}
_OF_LIQUIDS = {
    "pressure": _between(0.02, 300, "kPa and bar"),
    "pressure_loss": _between(0.01, 5000, "Pa, kPa and bar"),
}
_OF_GASES = {
    "pressure": _between(0.3, 60, "kPa and bar, or gauge and absolute pressure"),
    "pressure_loss": _between(0.001, 30, "Pa and kPa"),
}
_FREE_AREA = "{} has an exponent of 0, so the search gets any area for nothing. Is that meant?"
_INDEX = Usual(100, "The index was 798 in 2023.", 3000, "The index was 798 in 2023.")
_RATE = Usual(
    0.001, "Is it the other way round?", 5, "It is what one US dollar buys.", is_money=True
)


def study_doubts(document: Document, cases: Sequence[Settings]) -> list[str]:
    """A sentence on each doubtful key of a sound study, for the first case in which it is."""
    doubts = dict(_two_readings(document))
    for settings in _without_their_fluids(cases):
        for key, doubt in (*doubts_of(settings).items(), *_prices_of_a_kind(document, settings)):
            doubts.setdefault(key, doubt)
    for key, doubt in scenario_doubts(cases[0].scenario, cases[0].cost.currency).items():
        doubts[f"scenario.{key}"] = f"scenario.{doubt}"
    return list(doubts.values())[:_MOST_SHOWN]


def _prices_of_a_kind(document: Document, settings: Settings) -> Iterator[tuple[str, str]]:
    for position, exchanger in settings.exchangers.items():
        tables = (settings.key_of(position), settings.table_of(position))
        given = {find(document, locate(f"{each}.kind")) for each in tables}
        is_by_rule = exchanger.has_kind and given <= {None, AUTO}
        if is_by_rule and settings.is_searched and position not in BESIDE_A_KETTLE:
            for key in own_prices(settings, position):
                doubt = f'{key} is taken as the price of a "{exchanger.kind}" {position}.'
                yield (
                    key,
                    f"{doubt} No other kind is tried. If it is that of another, name it in {tables[0]}.kind.",
                )


def doubts_of(settings: Settings) -> dict[str, str]:
    """Return the doubts about one case's plant, by key."""
    found = (*_of_streams(settings), *_of_exchangers(settings), *_of_costs(settings))
    return {key: doubt for key, doubt in found if doubt}


def _without_their_fluids(cases: Sequence[Settings]) -> list[Settings]:
    """Return one of each set of cases that differ only in their fluid, and so share their tables."""
    return list(
        {
            tuple(id(table) for name, table in each if name != "fluids"): each for each in cases
        }.values()
    )


def _two_readings(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """A point is a decimal point in a study. Half of the world writes 72.000 for 72000."""
    if isinstance(value, dict):
        for name, each in leaves(value):
            yield from _two_readings(each, f"{key}.{name}".lstrip("."))
    elif isinstance(value, list):
        for each in value:
            yield from _two_readings(each, key)
    elif isinstance(value, str) and not key.endswith("name"):
        quantity = numerals.LEADING_NUMBER.fullmatch(numerals.tidy(value))
        if quantity and (parts := _THREE_DECIMALS.fullmatch(quantity[1])):
            larger = f"{parts[1]}{parts[2]} {quantity[2]}".strip()
            if _is_possible(larger, key):
                smaller = f"{float(quantity[1]):g} {quantity[2]}".strip()
                mend = f'Write "{larger}" for that; a fourth decimal ends this warning.'
                yield key, f'{key} = "{value}" is read as {smaller}, not as {larger}. {mend}'


def _is_possible(quantity: str, key: str) -> bool:
    if re.match(r"limits\.(sic|investment)", key):
        return "M" not in quantity.upper()
    for unit, most in _MOST_WITH_THOUSANDS.items():
        if (unit == units.CELSIUS) == key.endswith("temperature"):
            try:
                return convert(quantity, unit) <= most
            except ValueError:
                continue
    return False


def _heat_capacity(stream: Source | Sink) -> float:
    """Return a stream's heat capacity in kJ/kg/K, to within a factor of two."""
    return 1.05 if is_gas(stream) else 4.2 if stream.fluid in (WATER, STEAM) else 2.5


def _mass_flow(stream: Source | Sink) -> float:
    """Return roughly a stream's mass flow, in kg/s."""
    assert stream.flow
    assert stream.temperature
    if stream.flow.unit == units.MASS_FLOW:
        return stream.flow.low
    if not is_gas(stream):
        return stream.flow.si * _LIQUID_DENSITY
    is_normal = stream.flow.unit == units.NORMAL_VOLUME
    expansion = 1.0 if is_normal else stream.temperature.si / units.CELSIUS.offset
    return stream.flow.si * normal_density(stream) / expansion


def _heat_of(source: Source, sink: Sink) -> float:
    """Return roughly the heat that a source offers, in kW; 0 if its flow is solved for."""
    assert source.temperature
    span = source.temperature.low - sink.temperature.low
    if source.heat_capacity_rate:
        return source.heat_capacity_rate.low * span
    if not source.flow:
        return source.duty.low if source.duty else 0.0
    latent_heat = _LATENT_HEAT if source.fluid == STEAM else 0.0
    return _mass_flow(source) * (_heat_capacity(source) * span + latent_heat)


def _of_streams(settings: Settings) -> Iterator[tuple[str, str]]:
    sources, sink, total = settings.source, settings.sink, 0.0
    names = settings.source_names
    for name, source in zip(names, sources, strict=True):
        heat = _heat_of(source, sink)
        total += heat
        if given := source.flow or source.heat_capacity_rate:
            key = f"{name}.{'flow' if source.flow else 'heat_capacity_rate'}"
            words = f"{key} is {given.low:,.4g} {given.unit.symbol}. Its heat in kW"
            yield key, _HEAT_KW.doubt(words, float(f"{heat:.2g}"))
        yield from _unusual(settings, name, {"duty": _DUTY_KW})
        yield from _of_sulphur(name, source)
        yield from _of_silica(name, source)
    yield from _unusual(settings, "heat_sale", {"duty": _DUTY_KW})
    yield from _unusual(settings, "cycle", {"net_power": _NET_POWER_KW})
    for name in ("loop", "cooling"):
        yield from _unusual(settings, name, _OF_LIQUIDS)
    supplied = sink.outlet_temperature.low if sink.outlet_temperature else sink.temperature.low
    if (
        sink.sold
        and supplied + (sink.temperature_rise.high if sink.temperature_rise else 0) < _COLDEST_SOLD
    ):
        yield (
            "sink.sold",
            f"sink.sold sells heat below {_COLDEST_SOLD} °C, which few would buy. Is it meant?",
        )
    if sink.flow:
        rise = total / (_mass_flow(sink) * _heat_capacity(sink))
        words = f"sink.flow is {sink.flow.low:,.4g} {sink.flow.unit.symbol}. The most that it can warm, in K,"
        yield "sink.flow", _SINK_RISE_K.doubt(words, float(f"{rise:.1g}"))
    streams: dict[str, Source | Sink] = {**dict(zip(names, sources, strict=True)), "sink": sink}
    for name, stream in streams.items():
        yield from _unusual(settings, name, _OF_GASES if is_gas(stream) else _OF_LIQUIDS)


def _of_sulphur(name: str, source: Source) -> Iterator[tuple[str, str]]:
    acid = acid_dew_point(source)
    if acid and not (source.lowest and source.lowest.low >= acid):
        key = f"{name}.{'outlet' if source.outlet_temperature else 'min'}_temperature"
        mend = f'Give "{math.ceil(acid) + 10} degC" or more, unless the exchanger resists it.'
        yield (
            key,
            f"{key} is below the acid dew point of {acid:.0f} °C. {mend}",
        )


def _of_silica(name: str, source: Source) -> Iterator[tuple[str, str]]:
    if (scaling := scaling_temperature(source)) and source.lowest and source.lowest.low < scaling:
        key = f"{name}.{'outlet' if source.outlet_temperature else 'min'}_temperature"
        yield (
            key,
            f"{key} is below the {scaling:.0f} °C at which its silica settles. It needs an inhibitor.",
        )


def _of_exchangers(settings: Settings) -> Iterator[tuple[str, str]]:
    for name in settings.exchangers:
        yield from _unusual(settings, settings.key_of(name), _OF_EXCHANGERS)


def _unusual(settings: Settings, table: str, usual: dict[str, Usual]) -> Iterator[tuple[str, str]]:
    for name, sizes in usual.items():
        key = f"{table}.{name}"
        if value := value_of(settings, key):
            yield key, sizes.doubt(f"{key}, in {value.unit.symbol},", value.high)


def _of_costs(settings: Settings) -> Iterator[tuple[str, str]]:
    cost = settings.cost
    for name, value in (cost.fixed or {}).items():
        yield f"cost.fixed.{name}", SUM.doubt(f"cost.fixed.{name}", value)
    for name in COMPONENTS:
        if name != "fluid_charge" and (component := getattr(cost, name)) and component.quote:
            key = f"cost.{name}.quote"
            is_free = (
                component.exponent == 0 and settings.positions_of(name) and settings.is_searched
            )
            yield (
                key,
                SUM.doubt(key, component.quote) or (_FREE_AREA.format(key) if is_free else ""),
            )
    yield "cost.cepci", _INDEX.doubt("cost.cepci", cost.cepci or 0.0)
    yield (
        "cost.exchange_rate",
        _RATE.doubt("cost.exchange_rate", cost.exchange_rate or 0.0, cost.currency),
    )
    factor = Usual(0.25, "It multiplies: 20 % more is 1.2.", 10, "Is it per cent?")
    for name in ("factor", "total_module_factor", "module_factor"):
        yield f"cost.{name}", factor.doubt(f"cost.{name}", getattr(cost, name) or 0.0)
    if cost.module_quote:
        yield "cost.module_quote", SUM.doubt("cost.module_quote", cost.module_quote)
