"""A study's sources and sink as the fluids' package takes them."""

from moorc import units
from moorc.fluids import gases
from moorc.fluids.secondary_fluids import Supply
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import Sink, Source, is_steam, medium_of, pressure_of
from moorc.units.quantities import Value


def source_supplies(settings: Settings) -> tuple[Supply, ...]:
    return tuple(_of_source(settings, source) for source in settings.source)


def _of_source(settings: Settings, source: Source) -> Supply:
    supply = Supply(
        fluid=medium_of(source),
        temperature=_or_zero(source.temperature),
        last_temperature=max(settings.dead_state, _or_zero(source.lowest)),
        pressure=_or_zero(source.pressure),
        heat_capacity_rate=_or_zero(source.heat_capacity_rate),
        quality=source.quality.si if source.quality else None,
        composition=tuple(source.mole_fractions.items()),
        must_be_cooled=bool(source.outlet_temperature),
        gas_fraction=_or_zero(source.gas_fraction),
        lost_share=_or_zero(source.pressure_loss) / pressure_of(source)
        if is_steam(source)
        else 0.0,
    )
    if source.duty:
        return supply._replace(duty=source.duty.si, duty_temperature=_or_zero(source.lowest))
    if not source.flow:  # it follows from a heat capacity rate, or is solved for
        return supply
    if source.flow.unit == units.HOURLY_VOLUME:
        return supply._replace(volume_flow=source.flow.si)
    if source.flow.unit == units.NORMAL_VOLUME:
        return supply._replace(flow=source.flow.si * normal_density(source))
    return supply._replace(flow=source.flow.si)


def normal_density(gas: Source | Sink) -> float:
    """Return a gas's density at 0 °C and 1 atm, as an ideal gas."""
    fractions = gas.mole_fractions if isinstance(gas, Source) else {}
    molar_mass = gases.molar_mass(fractions) if fractions else gases.AIR_MOLAR_MASS
    return units.MOLES_IN_A_NORMAL_CUBIC_METRE * molar_mass


def sink_supplies(settings: Settings) -> tuple[Supply, ...]:
    sink = settings.sink
    return (Supply(sink.fluid, sink.temperature.si, settings.hottest, pressure_of(sink)),)


def _or_zero(value: Value | None) -> float:
    return value.si if value else 0.0
