"""Whatever leaves a validity range in one design, or would stop an engineer."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from moorc.correlations.machines import SIZE_PARAMETERS, VOLUME_RATIOS
from moorc.correlations.validity import QUANTITIES
from moorc.cycles import records
from moorc.cycles.records import CYCLE_EXCHANGERS, LOW_TURBINE, PUMP_INLET, TURBINE, TURBINE_INLET
from moorc.cycles.topology import Vessel
from moorc.files.faults import Fault
from moorc.fluids.secondary_fluids import is_brine
from moorc.fluids.tables.states import saturation_temperature
from moorc.fluids.tables.table import VAPOUR_HALF
from moorc.fluids.working_fluids import (
    LEAST_STABILITY_LIMIT,
    Fluid,
    entries_of,
    is_designed,
    name_of,
    parts_of,
    stability_limit,
    unfitted_pairs,
)
from moorc.plant.exchanger_warnings import correlation_warnings, geometry_warnings
from moorc.plant.warning_records import DesignWarning
from moorc.study.checks.unused_keys import regime_of
from moorc.study.components import has_a_steam_turbine
from moorc.study.expansion import Case
from moorc.study.schema.hardware import STANDING_CONDENSATE
from moorc.study.schema.keys import AUTO
from moorc.study.schema.settings import PRACTICE, Settings
from moorc.study.schema.streams import acid_dew_point, coldest_safe_wall, condenses
from moorc.units import BAR, CELSIUS

_MOST_GLIDE = 30  # K
_LEAST_TURBINE_QUALITY = 0.9
_DEEPEST_VACUUM = 0.03  # bar; steam plants go no lower
_COLDEST_TOWER_WATER = 5.0  # °C; below it the fill ices up
_ROUNDING = 1e-3  # K


def physics_warnings(
    case: Case, fluid: Fluid, table: Any, result: Any, space: Any
) -> Iterator[DesignWarning]:
    settings = case.settings
    yield from _stability_warnings(settings, fluid, result)
    yield from _property_warnings(fluid, table, result)
    yield from _cycle_warnings(settings, result)
    yield from _dew_warnings(settings, result)
    yield from _tower_warnings(settings, space)
    yield from _material_warnings(settings, fluid)
    for place in settings.units.values():
        exchanger = space["exchangers"][place.exchanger]
        if (
            not result["exchangers"]["area"][place.row]
            or (unit := exchanger.units[place.slot]).request["u"].any()
        ):
            continue
        holds_liquid = place.exchanger >= CYCLE_EXCHANGERS
        critical_pressure = math.inf if holds_liquid else table["critical_pressure"]
        yield from geometry_warnings(place.table, unit)
        yield from correlation_warnings(place.table, exchanger, unit, critical_pressure)


def untrusted_fluids(cases: Iterable[Case]) -> Iterator[Fault]:
    """Yield a fault for each fluid that would give every design a serious warning in the practice basis."""
    for case in cases:
        is_aqueous = any(
            "Water" in parts and len(parts) > 1 for parts in map(parts_of, case.candidates)
        )
        if is_aqueous and case.settings.basis == PRACTICE:
            message = (
                f"has {case.fluid}. A mixture with water may be three times as viscous as moorc "
                "estimates, so its exchangers would be too small. Remove it, or study "
                'its cycle alone with basis = "textbook".'
            )
            yield Fault("fluids", message)


def _above(
    code: str, owner: str, value: float | None, limit: float, is_serious: bool = False
) -> DesignWarning:
    """A warning on a temperature, from kelvins."""
    own = None if value is None else round(CELSIUS.from_si(value))
    return DesignWarning(
        code, owner, own, round(CELSIUS.from_si(limit)), "degC", is_serious=is_serious
    )


def _stability_warnings(settings: Settings, fluid: Fluid, result: Any) -> Iterator[DesignWarning]:
    hottest, limit, name = (
        result["states"]["temperature"].max(),
        stability_limit(fluid),
        name_of(fluid),
    )
    wall = result["exchangers"]["hottest_wall"][records.rows_of("evaporator")].max()
    given = settings.cycle.max_fluid_temperature
    if limit and hottest <= limit + _ROUNDING < wall:
        yield _above("hot_wall", name, wall, limit)
    if limit and hottest > limit + _ROUNDING:
        yield _above("unstable", name, hottest, limit, is_serious=True)
    elif not limit and given == AUTO:
        yield _above("held_for_stability", name, None, LEAST_STABILITY_LIMIT)
    elif not limit and hottest > LEAST_STABILITY_LIMIT:
        yield _above(
            "stability_unknown", name, hottest, LEAST_STABILITY_LIMIT, is_serious=not given
        )


def _property_warnings(fluid: Fluid, table: Any, result: Any) -> Iterator[DesignWarning]:
    name, parts = name_of(fluid), parts_of(fluid)
    if is_designed(fluid):
        yield DesignWarning("from_groups", name)
    if table["has_glide"]:
        yield DesignWarning("mixed_transport", name)
        if "Water" in parts:
            yield DesignWarning("viscous", name, is_serious=True)
        unfitted = unfitted_pairs(parts)
        if any("Water" in pair for pair in unfitted):
            yield DesignWarning("unfitted_water", name, is_serious=True)
        elif unfitted:
            yield DesignWarning("estimated", name, subject="interaction parameters")
        dew_point = saturation_temperature(
            table, result["states"][PUMP_INLET]["pressure"], VAPOUR_HALF
        )
        if (glide := dew_point - result["condensation_temperature"]) > _MOST_GLIDE:
            yield DesignWarning("glide", name, glide, _MOST_GLIDE, "K")
    hottest, pressure = (
        result["states"]["temperature"].max(),
        result["states"][TURBINE_INLET]["pressure"],
    )
    for entry in entries_of(fluid):
        if hottest > entry.highest_temperature:
            yield _above("equation_of_state", entry.name, hottest, entry.highest_temperature)
        if pressure > entry.highest_pressure:
            limit = round(BAR.from_si(entry.highest_pressure))
            yield DesignWarning(
                "equation_of_state", entry.name, BAR.from_si(pressure), limit, "bar"
            )
        if entry.estimated and not entry.components:
            cubic = [f"states by {entry.cubic_equation}"] if entry.cubic_equation else []
            yield DesignWarning(
                "estimated", entry.name, subject=", ".join([*cubic, *entry.estimated])
            )


def _cycle_warnings(settings: Settings, result: Any) -> Iterator[DesignWarning]:
    if (
        quality := result["expansion_quality"]
    ) < _LEAST_TURBINE_QUALITY - 1e-5 and not settings.expanders:
        yield DesignWarning(
            "two_phase_expander", "turbine", 100 * (1 - quality), unit="% wet", is_serious=True
        )
    is_from_a_kettle = settings.evaporator.kind == "kettle" and not settings.superheater
    if is_from_a_kettle and result["superheat"] > _ROUNDING:
        yield DesignWarning(
            "no_superheater", "evaporator", result["superheat"], unit="K", is_serious=True
        )
    for level, flow in (("high", result["machines"][TURBINE]["flow"]), ("low", result["low_flow"])):
        if settings.layout.least_share and not flow:
            yield DesignWarning("empty_level", "cycle", subject=level, is_serious=True)
    if (pressure := BAR.from_si(result["states"][PUMP_INLET]["pressure"])) < _DEEPEST_VACUUM:
        yield DesignWarning(
            "vacuum", "condenser", pressure, _DEEPEST_VACUUM, "bar", is_serious=True
        )
    if has_a_steam_turbine(settings) and not settings.layout.parts_of(Vessel):
        yield DesignWarning("no_deaerator", "cycle")
    model = settings.cycle.turbine_model
    for machine in result["machines"][[TURBINE, LOW_TURBINE]]:
        if (ratio := machine["volume_ratio"]) > VOLUME_RATIOS[1] and not settings.expanders:
            yield DesignWarning("volume_ratio", "turbine", ratio, VOLUME_RATIOS[1], is_serious=True)
        for name, span in (("size_parameter", SIZE_PARAMETERS), ("volume_ratio", VOLUME_RATIOS)):
            if (
                machine["flow"]
                and model == "macchi_astolfi"
                and not span[0] <= machine[name] <= span[1]
            ):
                label, unit = QUANTITIES[name]
                yield DesignWarning(
                    "outside_range", "turbine", machine[name], span, unit, model, label
                )


def _on_sources(settings: Settings) -> list[str]:
    """Return the position of each source's exchanger."""
    return list(settings.several_sources) or [settings.on_the_sources]


def _dew_warnings(settings: Settings, result: Any) -> Iterator[DesignWarning]:
    together, sale = CELSIUS.from_si(result["source"]["outlet_temperature"]), settings.heat_sale
    for name, source, position in zip(
        settings.source_names, settings.source, _on_sources(settings), strict=True
    ):
        if not source.composition:
            continue
        units = result["exchangers"][
            [each.row for each in settings.units.values() if each.table == position]
        ]
        wall = CELSIUS.from_si(units["coldest_wall"][units["area"] > 0].min(initial=math.inf))
        material = settings.exchangers[position].material
        stands_water = material in STANDING_CONDENSATE if material else condenses(source)
        outlet = max(together, source.lowest.low) if source.lowest else together
        acid, dew = acid_dew_point(source), coldest_safe_wall([source], stands_water)
        point = (round(dew or 0), "degC", "acid" if acid else "water")
        if acid and outlet < acid:
            yield DesignWarning("below_dew_point", name, round(outlet), *point, is_serious=True)
        elif dew and wall < dew:
            yield DesignWarning("wet_tubes", name, round(wall), *point, is_serious=True)
        if sale and (dew := coldest_safe_wall([source])) and sale.return_temperature.low < dew:
            # Mixing supply into the return lifts it only as far as the supply's own temperature.
            can_be_mixed = sale.supply_temperature.low > dew
            code, is_serious = (
                "cold_return" if can_be_mixed else "cold_supply",
                bool(acid) and not can_be_mixed,
            )
            yield DesignWarning(code, "heat_sale", None, round(dew), "degC", is_serious=is_serious)


def _tower_warnings(settings: Settings, space: Any) -> Iterator[DesignWarning]:
    if "cooling_tower" in settings.parts:
        water = CELSIUS.from_si(space["coolant"]["pieces"][0]["start_temperature"])
        if water < _COLDEST_TOWER_WATER - _ROUNDING:
            yield DesignWarning(
                "icy_tower",
                "cooling",
                round(water, 1),
                _COLDEST_TOWER_WATER,
                "degC",
                is_serious=True,
            )


def _material_warnings(settings: Settings, fluid: Fluid) -> Iterator[DesignWarning]:
    for source, position in zip(settings.source, _on_sources(settings), strict=True):
        fouling = settings.exchangers[position].fouling
        if is_brine(source.fluid or "") and not (fouling and fouling.si):
            yield DesignWarning("no_fouling", position, is_serious=True)
    if any(entry.name == "Ammonia" for entry in entries_of(fluid)):
        for name, exchanger in settings.exchangers.items():
            if exchanger.kind == "brazed" and regime_of(settings, name):
                yield DesignWarning("copper", name, is_serious=True)
