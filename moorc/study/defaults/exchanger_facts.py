"""The facts of an exchanger that the rows of a table of defaults may test."""

from collections.abc import Sequence

from moorc import units
from moorc.cycles.records import SUPERCRITICAL, WET
from moorc.fluids.working_fluids import Fluid
from moorc.study.alternatives import SINK_FLOW, SPEED
from moorc.study.defaults import service
from moorc.study.defaults.hardware import Demand
from moorc.study.defaults.table import DefaultsTable
from moorc.study.exchanger_schema import BESIDE_A_KETTLE, STANDING_CONDENSATE, Exchanger
from moorc.study.schema import Settings
from moorc.study.streams import Sink, Source, inlet_temperature, is_gas
from moorc.study.unused_keys import regime_of
from moorc.units.quantities import Value, convert

# Where several sources share an exchanger, the first of these that is among them counts.
_MOST_DEMANDING_FIRST = ("gas", "brine", "steam", "oil", "closed_water")


class ExchangerFacts:
    def __init__(
        self,
        settings: Settings,
        table: DefaultsTable,
        sources: Sequence[Source],
        sink: Sink,
        are_split: bool,
        candidates: Sequence[Fluid],
    ) -> None:
        """`sources` and `sink` have their fluids filled in, and `candidates` are one case's."""
        self._settings, self._sources, self._sink = settings, sources, sink
        self._are_split, self._candidates = are_split, candidates
        self._traits = service.traits_of(settings, candidates)
        thresholds = table.look_up("thresholds", {})
        large = units.KILOWATT.to_si(convert(thresholds["large_from"], units.KILOWATT))
        thin = units.BAR.to_si(convert(thresholds["thin_vapour_below"], units.BAR))
        bulky = units.KILOWATT.to_si(convert(thresholds["bulky_vapour_from"], units.KILOWATT))
        heat, pressure = service.rough_heat(settings, sources), self._traits.condensing_pressure
        self._is_large, self._is_thin = heat >= large, pressure < thin
        self._is_bulky = self._is_thin or heat >= bulky * units.BAR.from_si(pressure)

    def of(self, position: str, exchanger: Exchanger) -> dict[str, str | bool]:
        settings, regime = self._settings, regime_of(self._settings, position)
        on_sources = regime == "boiling" and position != "recuperator"
        is_transcritical = on_sources and settings.layout.vapour == SUPERCRITICAL
        stays_wet = on_sources and settings.layout.vapour == WET
        changes_phase = bool(regime) and position != "recuperator" and not is_transcritical
        drop = exchanger.pressure_drop
        return {
            "position": position,
            "faces": self._faced_by(position),
            "medium": self._medium(position),
            "holds_liquid": not regime,
            "changes_phase": changes_phase,
            "may_pool": changes_phase and not stays_wet and not self._traits.has_glide,
            "large": self._is_large,
            "thin_vapour": self._is_thin,
            "bulky_vapour": self._is_bulky,
            "attacks_copper": self._traits.attacks_copper,
            "beside_liquids": self._are_split,
            "flow_given": self._is_flow_given(position),
            "fixed_pump": any(source.pump_power for source in self._faced_sources(position)),
            "speed_given": exchanger.gives(*SPEED),
            "drop_given": isinstance(drop, Value) and drop.low > 0,
            "stands_condensate": exchanger.material in STANDING_CONDENSATE,
        }

    def demand(self, position: str) -> Demand:
        settings, sources = self._settings, self._faced_sources(position)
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

    def _faced_sources(self, position: str) -> list[Source]:
        if position == "liquid_exchanger":
            return [source for source in self._sources if not is_gas(source)]
        if position not in (
            ("heater",) if self._settings.loop else ("evaporator", *BESIDE_A_KETTLE)
        ):
            return []
        return [source for source in self._sources if is_gas(source) or not self._are_split]

    def _faces_sink(self, position: str) -> bool:
        return position == ("condenser" if self._settings.cooling_type == "none" else "cooler")

    def _faced_by(self, position: str) -> str:
        """What flows on an exchanger's other side. Steam counts as liquid."""
        if position == "recuperator":
            return "exhaust"
        streams: Sequence[Source | Sink] = self._faced_sources(position)
        if self._faces_sink(position):
            streams = [self._sink]
        if not any(map(is_gas, streams)):
            return "liquid"
        return "gas" if all(map(is_gas, streams)) else "gas and liquid"

    def _medium(self, position: str) -> str:
        """As `service.medium_class`; or "exhaust", "air", "cooling_water" or "tower_water"."""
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
        media = {service.medium_class(each.fluid) for each in self._faced_sources(position)}
        return next(each for each in _MOST_DEMANDING_FIRST if each in media)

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
