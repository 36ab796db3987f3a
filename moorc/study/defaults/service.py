"""What an exchanger is up against, estimated from the study alone: the facts that defaults may test."""

from collections.abc import Sequence
from typing import NamedTuple

from moorc import units
from moorc.cycles.records import SUPERCRITICAL, WET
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
from moorc.study.checks.unused_keys import regime_of
from moorc.study.defaults import service
from moorc.study.defaults.hardware import Demand
from moorc.study.defaults.table import DefaultsTable
from moorc.study.schema.alternatives import SINK_FLOW, SPEED
from moorc.study.schema.hardware import BESIDE_A_KETTLE, STANDING_CONDENSATE, Exchanger
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import Sink, Source, condenses, inlet_temperature, is_gas, is_steam
from moorc.units import CELSIUS
from moorc.units.quantities import Value, convert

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
    """The most demanding traits among the candidates of one case. Pressures are in Pa."""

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
    """Return the highest pressure that the working fluid may reach, if it boils no hotter than `hottest`."""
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
    """Return the hottest boiling that a good design may have.

    A source that must stay hot, or that condenses, pushes it up.
    """
    if settings.table_of(position) == "liquid_exchanger":
        return min(supply + _BOILS_ABOVE_LIQUIDS, settings.hottest_supply)
    if settings.cycle.evaporation_temperature or any(map(is_steam, settings.source)):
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
    """Return the class of a source's or a loop's fluid: "gas", "steam", "brine", "oil" or "closed_water"."""
    fluid = fluid or WATER
    liquid = secondary_fluids.liquid_of(fluid)
    if fluid in (secondary_fluids.AIR, secondary_fluids.GAS):
        return "gas"
    if secondary_fluids.is_brine(fluid) or (liquid and liquid.code in ("MITSW", "MNA", "MCA")):
        return "brine"
    if liquid and not liquid.fractions and liquid.code != WATER:
        return "oil"
    return "steam" if fluid == STEAM else "closed_water"


def _class_of(source: Source) -> str:
    return "steam" if is_steam(source) else medium_class(source.fluid)


def rough_heat(settings: Settings, sources: Sequence[Source]) -> float:
    """Return roughly the heat that a cycle would take from these sources, in W."""
    if settings.cycle.net_power:
        return settings.cycle.net_power.si / _USUAL_EFFICIENCY
    return sum(_heat_of(source, settings.coldest) for source in sources)


def _heat_of(source: Source, sink: float) -> float:
    if source.duty:
        return source.duty.si
    inlet, medium = CELSIUS.to_si(inlet_temperature(source)), _class_of(source)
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


class ExchangerFacts:
    def __init__(
        self,
        settings: Settings,
        table: DefaultsTable,
        sink: Sink,
        candidates: Sequence[Fluid],
    ) -> None:
        """The sources and `sink` have their fluids filled in, and `candidates` are one case's."""
        self._settings, self._sources, self._sink = settings, settings.source, sink
        self._candidates = candidates
        self._traits = service.traits_of(settings, candidates)
        thresholds = table.look_up("thresholds", {})
        large = units.KILOWATT.to_si(convert(thresholds["large_from"], units.KILOWATT))
        thin = units.BAR.to_si(convert(thresholds["thin_vapour_below"], units.BAR))
        bulky = units.KILOWATT.to_si(convert(thresholds["bulky_vapour_from"], units.KILOWATT))
        heat, pressure = (
            service.rough_heat(settings, settings.source),
            self._traits.condensing_pressure,
        )
        self._large, self._is_thin = large, pressure < thin
        self._is_bulky = self._is_thin or heat >= bulky * units.BAR.from_si(pressure)

    def of(self, position: str, exchanger: Exchanger) -> dict[str, str | bool]:
        settings, regime = self._settings, regime_of(self._settings, position)
        role, faced = settings.role_of(position), settings.sources_faced_by(position)
        on_sources = role == "evaporator"
        is_transcritical = on_sources and settings.layout.vapour == SUPERCRITICAL
        stays_wet = on_sources and settings.layout.vapour == WET
        changes_phase = bool(regime) and position != "recuperator" and not is_transcritical
        drop = (exchanger if role == position else getattr(settings, role)).pressure_drop
        is_wet = any(map(condenses, faced))
        return {
            "position": role,
            "one_of_several": role != position,
            "faces": self._faced_by(position),
            "medium": self._medium(position),
            "holds_liquid": not regime,
            "changes_phase": changes_phase,
            "may_pool": changes_phase and not stays_wet and not self._traits.has_glide,
            "large": rough_heat(settings, faced or self._sources) >= self._large,
            "thin_vapour": self._is_thin,
            "bulky_vapour": self._is_bulky,
            "attacks_copper": self._traits.attacks_copper,
            "beside_liquids": not all(map(is_gas, self._sources)),
            "flow_given": self._is_flow_given(role),
            "fixed_pump": any(source.pump_power for source in faced),
            "sour_condensate": is_wet or any(each.gas_fraction for each in faced),
            "salty_steam": any(
                is_steam(each) and secondary_fluids.is_brine(each.fluid or "") for each in faced
            ),
            "speed_given": exchanger.gives(*SPEED),
            "drop_given": isinstance(drop, Value) and drop.low > 0,
            "stands_condensate": exchanger.material in STANDING_CONDENSATE
            if exchanger.material
            else is_wet,
        }

    def demand(self, position: str) -> Demand:
        settings, sources = self._settings, self._settings.sources_faced_by(position)
        hottest = max(
            (units.CELSIUS.to_si(inlet_temperature(each)) for each in sources),
            default=settings.hottest_supply,
        )
        outside = max((each.pressure.si for each in sources if each.pressure), default=0.0)
        if position in ("condenser", "cooler"):
            return Demand(
                service.exhaust_temperature(settings, self._candidates),
                self._traits.highest_condensing_pressure,
            )
        if not regime_of(settings, position) and position not in BESIDE_A_KETTLE:
            return Demand(hottest, outside)
        boiling = service.hottest_boiling(settings, position, hottest)
        inside = service.highest_pressure(settings, self._candidates, boiling)
        if position == "recuperator":
            hottest = service.exhaust_temperature(settings, self._candidates)
        return Demand(hottest, max(inside, outside))

    def _faces_sink(self, position: str) -> bool:
        return position == ("condenser" if self._settings.cooling_type == "none" else "cooler")

    def _faced_by(self, position: str) -> str:
        """What flows on an exchanger's other side. Steam counts as liquid."""
        if position == "recuperator":
            return "exhaust"
        streams: Sequence[Source | Sink] = self._settings.sources_faced_by(position)
        if self._faces_sink(position):
            streams = [self._sink]
        return "gas" if any(map(is_gas, streams)) else "liquid"

    def _medium(self, position: str) -> str:
        """Return the class of the medium that an exchanger faces.

        It is one of `service.medium_class`; or "exhaust", "air", "cooling_water" or "tower_water".
        """
        settings = self._settings
        if position == "recuperator":
            return "exhaust"
        if self._faces_sink(position):
            medium = service.medium_class(self._sink.fluid)
            is_open = self._sink.fluid == "Water" and not self._sink.sold
            return "air" if medium == "gas" else "cooling_water" if is_open else medium
        if position == "condenser":
            return "tower_water" if settings.cooling_type == "cooling_tower" else "closed_water"
        if settings.loop and position in ("evaporator", *BESIDE_A_KETTLE):
            return service.medium_class(settings.loop.medium(settings.hottest))
        return _class_of(settings.sources_faced_by(position)[0])

    def _is_flow_given(self, position: str) -> bool:
        """Whether something else than its pinch sets an exchanger's flows."""
        settings = self._settings
        if position in ("condenser", "cooler"):
            has_coolant = position == "condenser" and settings.cooling_type != "none"
            return has_coolant or settings.sink.gives(*SINK_FLOW)
        if position == "evaporator" and settings.loop:
            return True
        outlets = [each.outlet_temperature.si for each in self._sources if each.outlet_temperature]
        floors = [each.lowest.si if each.lowest else 0.0 for each in self._sources]
        return bool(outlets) and min(outlets) <= min(floors)
