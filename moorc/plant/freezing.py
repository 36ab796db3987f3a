"""Which of a plant's liquids freeze in the cold, whether it runs or stands."""

from collections.abc import Iterator

from moorc.fluids import secondary_fluids
from moorc.fluids.secondary_fluids import WATER, in_words, liquid_of
from moorc.fluids.working_fluids import Fluid, entries_of, name_of, parts_of
from moorc.plant.warning_records import DesignWarning
from moorc.study.schema.settings import Settings
from moorc.units import CELSIUS

FROST = CELSIUS.to_si(0.5)  # what freezes above this is named at any site


def freezing_warnings(
    settings: Settings, fluid: Fluid, ambient: float, is_rated: bool = False
) -> Iterator[DesignWarning]:
    """A design can be given trace heating. A built plant that is rated in such cold has none."""
    for place, name, freezing in _liquids(settings, fluid):
        if freezing > (ambient if is_rated else min(ambient, FROST)):
            value, limit = (
                round(CELSIUS.from_si(ambient)) if freezing > ambient else None,
                round(CELSIUS.from_si(freezing)),
            )
            yield DesignWarning("freezes", place, value, limit, "degC", name, is_serious=is_rated)


def _liquids(settings: Settings, fluid: Fluid) -> Iterator[tuple[str, str, float]]:
    """Yield each liquid's place, name and freezing point. A mixture is given that of its main part."""
    shares = parts_of(fluid)
    for entry in entries_of(fluid):
        if shares.get(entry.name, 1.0) == max(shares.values()):
            yield "cycle", name_of(fluid), entry.freezing_temperature
    circuits = [
        (name, source.fluid)
        for name, source in zip(settings.source_names, settings.source, strict=True)
        if liquid_of(source.fluid or "")
    ]
    if settings.loop:
        circuits.append(("loop", settings.loop.fluid))
    if settings.cooling and "cooling" in settings.parts:
        circuits.append(("cooling", settings.cooling.fluid))
    for place, name in circuits:
        yield place, in_words(name or WATER), _freezing_temperature(name or WATER)


def _freezing_temperature(fluid: str) -> float:
    if not (liquid := liquid_of(fluid)):
        return secondary_fluids.temperature_range(fluid)[0]
    if not liquid.fractions:
        return liquid.freezing_temperature
    from moorc.fluids.properties.secondary import lowest_temperature  # CoolProp is slow to import

    return lowest_temperature(fluid)
