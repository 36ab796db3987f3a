"""The rules that a table of defaults may name. Each gives a value as a study writes it, or None."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from moorc.costs.curves import price_index
from moorc.fluids import secondary_fluids
from moorc.fluids.water import vapour_pressure
from moorc.study.schema import Settings
from moorc.study.streams import Sink, Source, dew_point, inlet_temperature
from moorc.study.units import BAR, CELSIUS, KELVIN, Unit, Value


class Site(NamedTuple):
    """What a rule may read."""

    settings: Settings  # as the study gives them
    stream: Source | Sink | None = None  # the one whose key is wanted

    @property
    def sink_C(self) -> float:
        return self.settings.sink.temperature.low

    @property
    def source_C(self) -> float:
        return round(float(CELSIUS.from_si(self.settings.hottest)), 6)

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
    """The whole number of bar that keeps a stream liquid at its inlet."""
    stream = site.stream
    assert stream
    celsius = inlet_temperature(stream) if isinstance(stream, Source) else site.sink_C
    boiling = vapour_pressure(CELSIUS.to_si(celsius))
    if liquid := secondary_fluids.liquid_of(stream.fluid or ""):
        boiling = min(boiling, liquid.highest_vapour_pressure)
    return f"{max(math.ceil(factor * BAR.from_si(boiling) + margin_bar), least_bar)} bar"


def water_dew_point(site: Site) -> str | None:
    """Of a gas, rounded up."""
    assert isinstance(site.stream, Source)
    celsius = dew_point(site.stream)
    return f"{math.ceil(celsius)} degC" if celsius else None


def as_feed_pump(site: Site) -> float:
    """Its efficiency; of a range, the middle."""
    efficiency = site.settings.cycle.pump_efficiency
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
        water_dew_point,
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
