"""What can be wrong with a study's year, its source's decline and its uncertainty."""

import math
from collections.abc import Iterator

from moorc import units
from moorc.files.faults import Fault
from moorc.fluids.secondary_fluids import AIR, STEAM
from moorc.study.schema.operation import UNLIMITED
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import inlet_temperature
from moorc.units.quantities import Value

# Those that do not flatter a design for the air that it happens to be stated at.
_FAIR_OBJECTIVES = ("yearly_energy", "npv", "npv_p10", "lcoe", "investment")
_WIDEST_MISS = 60  # K, of an uncertain temperature from the stated one


def is_sized_for_a_year(settings: Settings) -> bool:
    """Whether it has a variable that only a year can decide."""
    rating = settings.operation.generator_rating if settings.operation else None
    rating_varies = isinstance(rating, Value) and rating.is_range
    return bool(settings.year) and (settings.sink.temperature.is_range or rating_varies)


def year_faults(settings: Settings) -> Iterator[Fault]:
    if settings.year and not settings.year.files:
        yield Fault("year", "names no file. Give weather, source or prices.")
    if settings.sink.temperature.is_range and (why := _why_not_a_range(settings)):
        yield Fault("sink.temperature", why, ("year", "optimise.objectives", "operation"))
    for name, source in zip(settings.source_names, settings.source, strict=True):
        if source.decline and source.fluid == STEAM and not source.quality:
            yield Fault(f"{name}.decline", "is not for superheated steam. Remove it.")
    if settings.uncertainty:
        yield from _uncertainty_faults(settings)


def _why_not_a_range(settings: Settings) -> str:
    sink, operation = settings.sink, settings.operation
    if not (settings.year and settings.year.weather):
        return (
            "cannot be a range without year.weather. Give one value, or list several under [sweep]."
        )
    has_humidity = sink.wet_bulb or sink.relative_humidity
    if sink.fluid != AIR or sink.sold or has_humidity or sink.outlet_temperature or sink.flow:
        return (
            "can be a range only for dry cooling by air, without a given flow, outlet or humidity. "
            "List several values under [sweep]."
        )
    if math.ceil(sink.temperature.low) >= math.floor(sink.temperature.high):
        return "is too narrow a range: it is searched in whole degrees Celsius."
    if sink.temperature.high >= min(map(inlet_temperature, settings.source)):
        return "must stay below the source's temperature."
    if not operation or operation.generator_rating == UNLIMITED:
        return (
            "is a range, so a plant designed for hot air would get its winter's power for nothing. "
            "Give operation.generator_rating, as [1, 1.5]."
        )
    if unfair := [name for name in settings.optimise.objectives if name not in _FAIR_OBJECTIVES]:
        return (
            f"is a range, and the objective {unfair[0]} would only choose its coldest end. "
            f"Choose objectives among {', '.join(_FAIR_OBJECTIVES)}."
        )
    return ""


def _uncertainty_faults(settings: Settings) -> Iterator[Fault]:
    assert settings.uncertainty
    (source, *others), spreads = settings.source, settings.uncertainty.source
    if others:
        yield Fault("uncertainty", "is for a study with one source. Remove it.")
    if not (spreads.temperature or spreads.flow):
        yield Fault("uncertainty", "is empty. Give source.temperature or source.flow.")
    if spreads.flow and spreads.flow.unit not in (units.PERCENT, source.flow and source.flow.unit):
        message = "must be of the kind that source.flow is, or in per cent of the design's flow."
        yield Fault("uncertainty.source.flow", message, ("source.flow",))
    if spreads.temperature:
        key, stated = "uncertainty.source.temperature", inlet_temperature(source)
        if source.fluid == STEAM and not source.quality:
            yield Fault(key, "is not for superheated steam. Remove it.")
        if any(
            abs(each - stated) > _WIDEST_MISS for each in spreads.temperature.distribution.landmarks
        ):
            message = f"lies far from the stated {stated:.4g} °C. Give temperatures, not changes."
            yield Fault(key, message, ("source.temperature",))
