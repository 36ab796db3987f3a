"""Whatever leaves a validity range in one design, or would stop an engineer."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from moorc.correlations.turbines import SIZE_PARAMETERS, VOLUME_RATIOS
from moorc.correlations.validity import QUANTITIES, describe
from moorc.cycles import records
from moorc.cycles.records import CYCLE_EXCHANGERS, LOW_TURBINE, PUMP_INLET, TURBINE, TURBINE_INLET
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
from moorc.plant.warning_texts import DesignWarning, amount
from moorc.study.exchanger_schema import STANDING_CONDENSATE
from moorc.study.expansion import Case
from moorc.study.keys import AUTO
from moorc.study.schema import PRACTICE, Settings
from moorc.study.streams import acid_dew_point, coldest_safe_wall
from moorc.study.unused_keys import regime_of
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
    for place in settings.layout.units.values():
        exchanger = space["exchangers"][place.exchanger]
        if (
            not result["exchangers"]["area"][place.row]
            or (unit := exchanger.units[place.slot]).request["u"].any()
        ):
            continue
        holds_liquid = place.exchanger >= CYCLE_EXCHANGERS
        critical_pressure = math.inf if holds_liquid else table["critical_pressure"]
        for each in (
            *geometry_warnings(unit),
            *correlation_warnings(exchanger, unit, critical_pressure),
        ):
            yield each._replace(text=f"{place.table}: {each.text}")


def untrusted_fluids(cases: Iterable[Case]) -> Iterator[Fault]:
    """In the practice basis, the fluids that would give every design a serious warning."""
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


def _celsius(temperature: float) -> str:
    return f"{CELSIUS.from_si(temperature):.0f} degC"


def _stability_warnings(settings: Settings, fluid: Fluid, result: Any) -> Iterator[DesignWarning]:
    hottest, limit, name = (
        result["states"]["temperature"].max(),
        stability_limit(fluid),
        name_of(fluid),
    )
    wall = result["exchangers"]["hottest_wall"][records.rows_of("evaporator")].max()
    if limit and hottest <= limit + _ROUNDING < wall:
        words = (
            f"{name}: the wall is above its stability limit of {_celsius(limit)}, so it ages faster"
        )
        yield DesignWarning(words, _celsius(wall))
    if limit and hottest > limit + _ROUNDING:
        yield DesignWarning(
            f"{name}: above its stability limit of {_celsius(limit)}",
            _celsius(hottest),
            is_serious=True,
        )
    elif not limit and settings.cycle.max_fluid_temperature == AUTO:
        yield DesignWarning(
            f"{name}: thermal stability unknown, so held to {_celsius(LEAST_STABILITY_LIMIT)}"
        )
    elif not limit and hottest > LEAST_STABILITY_LIMIT:
        words = f"{name}: thermal stability unknown, and above {_celsius(LEAST_STABILITY_LIMIT)}"
        yield DesignWarning(
            words, _celsius(hottest), is_serious=not settings.cycle.max_fluid_temperature
        )


def _property_warnings(fluid: Fluid, table: Any, result: Any) -> Iterator[DesignWarning]:
    name, parts = name_of(fluid), parts_of(fluid)
    if is_designed(fluid):
        yield DesignWarning(f"{name}: all properties estimated from its groups")
    if table["has_glide"]:
        yield DesignWarning(f"{name}: transport estimated from the pure fluids")
        if "Water" in parts:
            words = "a mixture with water may be three times as viscous as estimated, so areas are too small"
            yield DesignWarning(f"{name}: {words}", is_serious=True)
        unfitted = unfitted_pairs(parts)
        if any("Water" in pair for pair in unfitted):
            words = "with estimated interaction parameters for water, it may boil 50 K from where it is said to"
            yield DesignWarning(f"{name}: {words}", is_serious=True)
        elif unfitted:
            yield DesignWarning(f"{name}: estimated interaction parameters")
        dew_point = saturation_temperature(
            table, result["states"][PUMP_INLET]["pressure"], VAPOUR_HALF
        )
        if (glide := dew_point - result["condensation_temperature"]) > _MOST_GLIDE:
            words = f"glide above the {_MOST_GLIDE} K of Silver, Bell and Ghaly's correction"
            yield DesignWarning(f"{name}: {words}", amount(glide, "K"))
    turbine = result["states"][TURBINE_INLET]
    for entry in entries_of(fluid):
        beyond = f"{entry.name}: above its equation of state's"
        if turbine["temperature"] > entry.highest_temperature:
            yield DesignWarning(
                f"{beyond} {_celsius(entry.highest_temperature)}", _celsius(turbine["temperature"])
            )
        if turbine["pressure"] > entry.highest_pressure:
            limit, pressure = (
                BAR.from_si(each) for each in (entry.highest_pressure, turbine["pressure"])
            )
            yield DesignWarning(f"{beyond} {limit:.0f} bar", amount(pressure, "bar"))
        if entry.estimated and not entry.components:
            yield DesignWarning(f"{entry.name}: estimated {', '.join(entry.estimated)}")


def _cycle_warnings(settings: Settings, result: Any) -> Iterator[DesignWarning]:
    quality, is_modelled = (
        result["expansion_quality"],
        settings.cycle.turbine_model == "macchi_astolfi",
    )
    if quality < _LEAST_TURBINE_QUALITY - 1e-5 and not settings.expanders:
        words = "turbine: a two-phase expander, with a turbine's efficiency and cost"
        yield DesignWarning(words, f"at a quality of {quality:.2f}", is_serious=True)
    is_from_a_kettle = settings.evaporator.kind == "kettle" and not settings.superheater
    if is_from_a_kettle and result["superheat"] > _ROUNDING:
        words = "evaporator: a kettle gives saturated vapour, and this one has no superheater"
        yield DesignWarning(words, amount(result["superheat"], "K"), is_serious=True)
    for level, flow in (("high", result["machines"][TURBINE]["flow"]), ("low", result["low_flow"])):
        if settings.layout.least_share and not flow:
            yield DesignWarning(
                f"cycle: the {level} level has no flow, so this plant has one pressure level",
                is_serious=True,
            )
    if (pressure := BAR.from_si(result["states"][PUMP_INLET]["pressure"])) < _DEEPEST_VACUUM:
        words = f"condenser: below {_DEEPEST_VACUUM:g} bar, where air cannot be kept out"
        yield DesignWarning(words, amount(pressure, "bar"), is_serious=True)
    for machine in result["machines"][[TURBINE, LOW_TURBINE]]:
        if machine["volume_ratio"] > VOLUME_RATIOS[1] and not settings.expanders:
            words = f"turbine: volume ratio above the {VOLUME_RATIOS[1]:g} that any machine takes"
            yield DesignWarning(words, amount(machine["volume_ratio"]), is_serious=True)
        for name, (low, high) in (
            ("size_parameter", SIZE_PARAMETERS),
            ("volume_ratio", VOLUME_RATIOS),
        ):
            if machine["flow"] and is_modelled and not low <= machine[name] <= high:
                value = amount(machine[name], QUANTITIES[name].unit)
                yield DesignWarning(
                    f"turbine: macchi_astolfi outside {describe(name, low, high)}", value
                )


def _dew_warnings(settings: Settings, result: Any) -> Iterator[DesignWarning]:
    table, sale = settings.on_the_sources, settings.heat_sale
    together = CELSIUS.from_si(result["source"]["outlet_temperature"])
    units = result["exchangers"][[place.row for place in records.units_of(table)]]
    wall = CELSIUS.from_si(units["coldest_wall"][units["area"] > 0].min(initial=math.inf))
    stands_water = settings.exchangers[table].material in STANDING_CONDENSATE
    for name, source in zip(settings.source_names, settings.source, strict=True):
        outlet = max(together, source.lowest.low) if source.lowest else together
        acid, dew = acid_dew_point(source), coldest_safe_wall([source], stands_water)
        point = f"{'acid' if acid else 'water'} dew point of {dew or 0:.0f} degC"
        if acid and outlet < acid:
            yield DesignWarning(
                f"{name}: cooled below its {point}", f"{outlet:.0f} degC", is_serious=True
            )
        elif dew and wall < dew:
            words = f"{name}: the coldest tubes are below its {point}"
            yield DesignWarning(words, f"{wall:.0f} degC", is_serious=True)
        if sale and (dew := coldest_safe_wall([source])) and sale.return_temperature.low < dew:
            # Mixing supply into the return lifts it only as far as the supply's own temperature.
            can_be_mixed = sale.supply_temperature.low > dew
            mend = "so mix supply into it" if can_be_mixed else "and so is the supply"
            words = f"heat_sale: its return is below the gas's dew point of {dew:.0f} degC, {mend}"
            yield DesignWarning(words, is_serious=bool(acid) and not can_be_mixed)


def _tower_warnings(settings: Settings, space: Any) -> Iterator[DesignWarning]:
    if "cooling_tower" in settings.parts:
        water = CELSIUS.from_si(space["coolant"]["pieces"][0]["start_temperature"])
        if water < _COLDEST_TOWER_WATER - _ROUNDING:
            words = (
                f"cooling: the tower's water is below {_COLDEST_TOWER_WATER:g} degC, and may freeze"
            )
            yield DesignWarning(words, f"{water:.1f} degC", is_serious=True)


def _material_warnings(settings: Settings, fluid: Fluid) -> Iterator[DesignWarning]:
    on_sources = "liquid_exchanger" if settings.liquid_exchanger else settings.on_the_sources
    if (
        any(is_brine(each.fluid or "") for each in settings.source)
        and not settings.exchangers[on_sources].fouling.si
    ):
        yield DesignWarning(f"{on_sources}: brine with no fouling", is_serious=True)
    if any(entry.name == "Ammonia" for entry in entries_of(fluid)):
        for name, exchanger in settings.exchangers.items():
            if exchanger.kind == "brazed" and regime_of(settings, name):
                yield DesignWarning(
                    f"{name}: ammonia attacks the copper of brazed plates", is_serious=True
                )
