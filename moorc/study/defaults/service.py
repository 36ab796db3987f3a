"""What an exchanger is up against, estimated from the study alone: enough to choose its hardware."""

from collections.abc import Sequence
from typing import NamedTuple

from moorc import units
from moorc.cycles.records import SUPERCRITICAL
from moorc.fluids import secondary_fluids
from moorc.fluids.gases import AIR_MOLAR_MASS
from moorc.fluids.secondary_fluids import STEAM, WATER
from moorc.fluids.working_fluids import (
    LEAST_STABILITY_LIMIT,
    Fluid,
    entries_of,
    has_glide,
    stability_limit,
)
from moorc.study.schema import Settings
from moorc.study.streams import Source, inlet_temperature
from moorc.units import CELSIUS
from moorc.units.quantities import Value

# In J/kg/K and kg/m³, to within a factor of about 1.5.
_HEAT_CAPACITIES = {"gas": 1100.0, "oil": 2300.0}
_DENSITIES = {"gas": 0.6, "oil": 850.0, "steam": 3.0}
_WATER_HEAT_CAPACITY, _WATER_DENSITY, _LATENT_HEAT = 4200.0, 950.0, 2.1e6
_USED_SPAN = 0.65  # of that from the source to the sink
_USUAL_EFFICIENCY = 0.1
_CONDENSES_ABOVE_SINK = 20.0  # K
_BOILING_SHARE = 0.8  # of the way from the sink to the source, at most
_EXHAUST_SHARE = 0.6  # of the way from the sink to the source, without a recuperator
_BOILS_ABOVE_LIQUIDS = 20.0  # K, where they give their heat beside a gas
_USUAL_CAP, _TRANSCRITICAL_CAP = 0.9, 1.3  # of the critical pressure
_ATTACK_COPPER = ("Ammonia",)


class FluidTraits(NamedTuple):
    """Of the candidates of one case, the most demanding. Pressures are in Pa."""

    has_glide: bool
    attacks_copper: bool
    condensing_pressure: float  # the least
    highest_condensing_pressure: float


def traits_of(settings: Settings, candidates: Sequence[Fluid]) -> FluidTraits:
    """A molecule is taken for a light hydrocarbon under vacuum, which is safe for any."""
    entries = [entry for fluid in candidates for entry in entries_of(fluid)]
    outlet = settings.sink.outlet_temperature
    temperature = max(settings.coldest + _CONDENSES_ABOVE_SINK, outlet.si if outlet else 0.0)
    pressures = [entry.vapour_pressure(temperature) for entry in entries] or [0.0]
    return FluidTraits(
        any(map(has_glide, candidates)),
        any(entry.name in _ATTACK_COPPER for entry in entries),
        min(pressures),
        max(pressures),
    )


def highest_pressure(settings: Settings, candidates: Sequence[Fluid], hottest: float) -> float:
    """That the working fluid may reach, if it boils no hotter than this."""
    cycle = settings.cycle
    if cycle.evaporation_pressure:
        return _high(cycle.evaporation_pressure)
    if cycle.evaporation_temperature:
        hottest = min(hottest, _high(cycle.evaporation_temperature))
    entries = [each for fluid in candidates for each in entries_of(fluid)] or entries_of("Propane")
    critical = max(entry.critical_pressure for entry in entries)
    if cycle.reduced_pressure:
        return critical * cycle.reduced_pressure.high
    if settings.layout.vapour == SUPERCRITICAL:
        return critical * _TRANSCRITICAL_CAP
    cap = cycle.max_reduced_pressure.high if cycle.max_reduced_pressure else _USUAL_CAP
    return min(max(entry.vapour_pressure(hottest) for entry in entries), cap * critical)


def _high(value: Value) -> float:
    return float(value.unit.to_si(value.high))


def hottest_boiling(settings: Settings, position: str, supply: float) -> float:
    """That a good design may have. A source that must stay hot, or that condenses, pushes it up."""
    if position == "liquid_exchanger":
        return min(supply + _BOILS_ABOVE_LIQUIDS, settings.hottest_supply)
    if settings.cycle.evaporation_temperature or any(
        each.fluid == STEAM for each in settings.source
    ):
        return settings.hottest_supply
    usual = settings.coldest + _BOILING_SHARE * (settings.hottest_supply - settings.coldest)
    floor = min(each.lowest.si if each.lowest else 0.0 for each in settings.source)
    return min(max(usual, floor + _BOILS_ABOVE_LIQUIDS), settings.hottest_supply)


def exhaust_temperature(settings: Settings, candidates: Sequence[Fluid]) -> float:
    stable = max(stability_limit(fluid) or LEAST_STABILITY_LIMIT for fluid in candidates)
    return settings.coldest + _EXHAUST_SHARE * (
        min(settings.hottest_supply, stable) - settings.coldest
    )


def medium_class(fluid: str | None) -> str:
    """Of a source or a loop: "gas", "steam", "brine", "oil" or "closed_water"."""
    fluid = fluid or WATER
    liquid = secondary_fluids.liquid_of(fluid)
    if fluid in (secondary_fluids.AIR, secondary_fluids.GAS):
        return "gas"
    if secondary_fluids.is_brine(fluid) or (liquid and liquid.code in ("MITSW", "MNA", "MCA")):
        return "brine"
    if liquid and not liquid.fractions and liquid.code != WATER:
        return "oil"
    return "steam" if fluid == STEAM else "closed_water"


def rough_heat(settings: Settings, sources: Sequence[Source]) -> float:
    """In W, what a cycle would take from them."""
    if settings.cycle.net_power:
        return settings.cycle.net_power.si / _USUAL_EFFICIENCY
    return sum(_heat_of(source, settings.coldest) for source in sources)


def _heat_of(source: Source, sink: float) -> float:
    if source.duty:
        return source.duty.si
    inlet, medium = CELSIUS.to_si(inlet_temperature(source)), medium_class(source.fluid)
    span = min(_USED_SPAN * (inlet - sink), inlet - (source.lowest.si if source.lowest else 0.0))
    if source.heat_capacity_rate:
        return float(source.heat_capacity_rate.si * span)
    if not source.flow:
        return 0.0
    densities = {
        units.HOURLY_VOLUME: _DENSITIES.get(medium, _WATER_DENSITY),
        units.NORMAL_VOLUME: units.MOLES_IN_A_NORMAL_CUBIC_METRE * AIR_MOLAR_MASS,
    }
    heat = span * _HEAT_CAPACITIES.get(medium, _WATER_HEAT_CAPACITY)
    if medium == "steam":
        heat += _LATENT_HEAT * (source.quality.si if source.quality else 1.0)
    return float(source.flow.si * densities.get(source.flow.unit, 1.0) * heat)
