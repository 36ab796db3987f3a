"""The rules that a table of defaults may name. Each gives a value as a study writes it, or None."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from moorc.costs.curves import price_index
from moorc.fluids import secondary_fluids
from moorc.fluids.gases import air_pressure_at
from moorc.fluids.water import vapour_pressure
from moorc.study.schema.keys import AUTO, KeyTable
from moorc.study.schema.settings import Settings
from moorc.study.schema.site import Loop
from moorc.study.schema.streams import (
    Source,
    acid_dew_point,
    coldest_safe_wall,
    dew_point,
    inlet_temperature,
    pressure_of,
    saturated_share,
    scaling_temperature,
)
from moorc.units import BAR, CELSIUS, KELVIN, KILOPASCAL, Unit
from moorc.units.quantities import Value


class Site(NamedTuple):
    """What a rule may read."""

    settings: Settings  # as the study gives them
    table: KeyTable  # the one whose key is wanted
    circuit: str = ""  # that this table describes; for a limit, the position of its exchanger

    @property
    def sink_C(self) -> float:
        is_wet = self.settings.cooling_type == "cooling_tower"
        wet_bulb = round(float(CELSIUS.from_si(self.settings.coldest)), 6)
        return wet_bulb if is_wet else self.settings.sink.temperature.low

    @property
    def source_C(self) -> float:
        """The hottest source's temperature in °C; with a loop, the loop's hottest supply."""
        return round(float(CELSIUS.from_si(self.settings.hottest_supply)), 6)

    @property
    def span(self) -> float:
        return max(self.source_C - self.sink_C, 0.0)


def up_to_source(site: Site, above_sink_K: float) -> Any:
    """Temperatures from so far above the sink's, but from halfway at most, to the source's."""
    return _range(site.sink_C + min(above_sink_K, site.span / 2), site.source_C, CELSIUS)


def above_sink(site: Site, from_K: float, share_of_span: float, at_least_to_K: float) -> Any:
    """Temperatures that are these differences above the sink's."""
    highest = max(share_of_span * site.span, at_least_to_K)
    return _range(site.sink_C + from_K, site.sink_C + highest, CELSIUS)


def differences(site: Site, from_K: float, share_of_span: float, at_least_to_K: float = 0) -> Any:
    """Temperature differences up to a share of the span."""
    return _range(from_K, max(share_of_span * site.span, at_least_to_K), KELVIN)


def above_boiling(site: Site, factor: float, margin_bar: float, least_bar: int) -> str:
    """The whole number of bar that keeps a stream liquid where it is hottest."""
    stream, settings = site.table, site.settings
    if isinstance(stream, Source):
        fluid, celsius = stream.fluid or "", inlet_temperature(stream)
    elif isinstance(stream, Loop):
        fluid, celsius = stream.medium(settings.hottest), site.source_C
    else:
        fluid, celsius = (
            settings.sink.fluid,
            (settings.sink.outlet_temperature or settings.sink.temperature).low,
        )
    boiling = secondary_fluids.pressure_to_stay_liquid(fluid, CELSIUS.to_si(celsius))
    return f"{max(math.ceil(factor * BAR.from_si(boiling) + margin_bar), least_bar)} bar"


def above_dew_point(site: Site, acid_margin_K: float) -> str | None:
    """The dew point of a gas's water, rounded up; or with sulphur that of its acid, with a margin."""
    source = site.table
    assert isinstance(source, Source)
    celsius = dew_point(source)
    if acid := acid_dew_point(source):
        celsius = max(acid + acid_margin_K, celsius or 0.0)
    return f"{math.ceil(celsius)} degC" if celsius else None


def above_scaling(site: Site) -> str:
    """The temperature at which a source's silica would settle, rounded up."""
    assert isinstance(site.table, Source)
    return f"{math.ceil(10 * (scaling_temperature(site.table) or 0.0)) / 10} degC"


def at_the_site(site: Site) -> str:
    """The air's pressure, by the site's elevation."""
    elevation = site.settings.sink.elevation
    return f"{BAR.from_si(air_pressure_at(elevation.si if elevation else 0.0)):.6g} bar"


def share_of_pressure(site: Site, share: float) -> str:
    """A share of steam's pressure; but at most half of what would leave it as cold as it must stay."""
    assert isinstance(site.table, Source)
    source = site.table
    pressure = pressure_of(source)
    if not source.pressure:
        pressure = vapour_pressure(CELSIUS.to_si(inlet_temperature(source))) / saturated_share(
            source
        )
    coldest = max(source.lowest.si if source.lowest else 0.0, site.settings.coldest)
    room = pressure - vapour_pressure(coldest) / saturated_share(source)
    return (
        f"{KILOPASCAL.from_si(min(share * pressure, room / 2 if room > 0 else math.inf)):.3g} kPa"
    )


def within_steam_loss(site: Site, share: float) -> str | None:
    """The friction that steam's `pressure_loss` allows for, whose default is that share."""
    (source,) = site.settings.sources_faced_by(site.circuit)
    if not source.pressure_loss:
        return share_of_pressure(site._replace(table=source), share)
    return f"{source.pressure_loss.low:.10g} kPa" if source.pressure_loss.low else None


def dry_wall(site: Site, stands_water: bool, above_acid_K: float) -> dict[str, str] | None:
    """The limit that keeps a wall above the dew points of its gas."""
    celsius = coldest_safe_wall(
        site.settings.sources_faced_by(site.circuit), stands_water, above_acid_K
    )
    return {"min": f"{math.ceil(celsius)} degC"} if celsius else None


def approach_above_frost(site: Site, from_K: float, to_K: float, coldest_C: float) -> Any:
    """A tower's approaches, moved up as far as keeps its water from getting colder than this."""
    shift = max(math.ceil(10 * (coldest_C - site.sink_C - from_K)) / 10, 0.0)
    return _range(from_K + shift, to_K + shift, KELVIN)


def circuit_loss(site: Site, own_kPa: float, unsized_kPa: float) -> str:
    """A circuit's own loss, and an allowance for each of its exchangers whose drop is not counted."""
    settings, inside = site.settings, {"heater": "loop", "cooler": "coolant"}
    count = int(bool(settings.heat_sale) and site.circuit.startswith("source"))
    inner = set()
    for name, exchanger in settings.exchangers.items():
        is_unsized = exchanger.type == "fixed_u" or exchanger.u
        role = settings.role_of(name)
        if is_unsized or getattr(settings, role).pressure_drop in (False, "report"):
            count += site.circuit == settings.circuit_faced_by(name)
            if inside.get(role) == site.circuit:
                inner.add(role)  # the units on several sources are mostly side by side
    return f"{own_kPa + (count + len(inner)) * unsized_kPa:.6g} kPa"


def below_the_return(site: Site, at_most_C: float, by_K: float) -> str:
    """A temperature so far below the one at which sold heat comes back."""
    return f"{min(at_most_C, site.sink_C - by_K):g} degC"


def loop_supply(site: Site, above_sink_K: float, above_return_K: float) -> Any:
    """Temperatures from halfway at most to the hottest that the source and the loop's fluid allow."""
    assert isinstance(site.table, Loop)
    lowest = site.sink_C + min(above_sink_K, site.span / 2)
    if back := site.table.return_temperature:
        lowest = back.low + above_return_K
    return _range(min(lowest, site.source_C), math.floor(10 * site.source_C) / 10, CELSIUS)


def loop_return(site: Site, above_sink_K: float, below_supply_K: float) -> Any:
    """Temperatures at which its fluid is liquid."""
    assert isinstance(site.table, Loop)
    freezing = secondary_fluids.temperature_range(site.table.medium(site.settings.hottest))[0]
    lowest = max(site.sink_C + min(above_sink_K, site.span / 2), CELSIUS.from_si(freezing) + 1, 5.0)
    return _range(lowest, site.source_C - below_supply_K, CELSIUS)


def ambient(site: Site, at_most_C: float) -> str:
    return f"{min(at_most_C, site.sink_C):g} degC"


def unset(site: Site) -> None:
    """Takes back an earlier row's default."""


def above_loop_limit(site: Site, by_K: float) -> str | None:
    """Return the hottest wall that the loop's oil allows, `by_K` above its limit. Water has no such limit."""
    loop, hottest = site.settings.loop, site.settings.hottest
    if not loop or loop.medium(hottest) == secondary_fluids.WATER:
        return None
    return f"{round(CELSIUS.from_si(loop.limit(hottest)) + by_K, 6):.10g} degC"


def as_feed_pump(site: Site, if_auto: float | str = AUTO) -> float | str:
    """Return the feed pump's efficiency; of a range, the middle."""
    efficiency = site.settings.cycle.pump_efficiency
    if not isinstance(efficiency, Value):
        return if_auto
    return (efficiency.low + efficiency.high) / 2


def latest_year(site: Site) -> int:
    """Whose price index is known."""
    return max(price_index())


_RULES: dict[str, Callable[..., Any]] = {
    rule.__name__: rule
    for rule in (
        up_to_source,
        above_sink,
        differences,
        above_boiling,
        above_dew_point,
        above_scaling,
        at_the_site,
        share_of_pressure,
        within_steam_loss,
        dry_wall,
        approach_above_frost,
        circuit_loss,
        below_the_return,
        loop_supply,
        loop_return,
        ambient,
        unset,
        above_loop_limit,
        as_feed_pump,
        latest_year,
    )
}


def calculated(value: Any, site: Site) -> Any:
    """A value of a table of defaults: as it stands, or by the rule that it names."""
    if not isinstance(value, dict) or "rule" not in value:
        return value
    parameters = {name: each for name, each in value.items() if name != "rule"}
    return _RULES[value["rule"]](site, **parameters)


def _range(low: float, high: float, unit: Unit) -> Any:
    return Value(round(low, 1), round(max(low, high), 1), unit).written()
