"""Whatever leaves a validity range in one design.

The wording holds no number of the design's own, so that a front's warnings can be counted.
"""

import math
from collections.abc import Iterator
from typing import Any

from moorc.correlations import registry
from moorc.correlations.registry import Correlation
from moorc.correlations.turbines import SIZE_PARAMETERS, VOLUME_RATIOS
from moorc.correlations.validity import describe
from moorc.cycles.records import (
    CYCLE_EXCHANGERS,
    LOW_TURBINE,
    PUMP_INLET,
    TURBINE,
    TURBINE_INLET,
    UNITS,
)
from moorc.exchangers.records import DROP_IGNORED
from moorc.exchangers.types import EXCHANGER_TYPES
from moorc.fluids.catalogue import catalogue
from moorc.fluids.phases import TWO_PHASE
from moorc.fluids.tables.states import saturation_temperature
from moorc.fluids.tables.table import VAPOUR_HALF
from moorc.fluids.working_fluids import Fluid, Mixture, Molecule, fitted_pairs
from moorc.study.expansion import Case
from moorc.study.schema import Settings
from moorc.study.streams import acid_dew_point
from moorc.study.units import BAR, CELSIUS

_POOR_CROSSFLOW = 0.8  # below it, the area is sensitive to small errors of temperature
_MOST_GLIDE = 30  # K
_LEAST_TURBINE_QUALITY = 0.9
_ROUNDING = 1e-9


def physics_warnings(
    case: Case, fluid: Fluid, table: Any, result: Any, space: Any
) -> Iterator[str]:
    yield from _fluid_warnings(fluid, table, result)
    yield from _turbine_warnings(case, result)
    yield from _source_warnings(case.settings, result)
    for place in UNITS.values():
        exchanger = space["exchangers"][place.exchanger]
        unit = exchanger.units[place.unit]
        if (
            result["exchangers"][place.exchanger, place.unit]["area"]
            and not unit.request["u"].any()
        ):
            holds_liquid = place.exchanger >= CYCLE_EXCHANGERS
            critical_pressure = math.inf if holds_liquid else table["critical_pressure"]
            found = (
                *_geometry_warnings(unit),
                *_correlation_warnings(exchanger, unit, critical_pressure),
            )
            yield from (f"{place.table}: {warning}" for warning in found)


def _source_warnings(settings: Settings, result: Any) -> Iterator[str]:
    together = CELSIUS.from_si(result["source"]["outlet_temperature"])
    for name, source in zip(settings.source_names, settings.source, strict=True):
        outlet = max(together, source.lowest.low) if source.lowest else together
        if (acid := acid_dew_point(source)) and outlet < acid:
            yield f"{name}: cooled below its acid dew point of {acid:.0f} degC"


def _fluid_warnings(fluid: Fluid, table: Any, result: Any) -> Iterator[str]:
    if isinstance(fluid, Molecule):
        yield f"{fluid.name}: all properties estimated from its groups"
        return
    names = [fluid] if isinstance(fluid, str) else list(fluid.mass_fractions)
    if isinstance(fluid, Mixture) and table["has_glide"]:
        yield f"{fluid.name}: transport estimated from the pure fluids"
        if frozenset(names) not in fitted_pairs():
            yield f"{fluid.name}: estimated interaction parameters"
        dew_point = saturation_temperature(
            table, result["states"][PUMP_INLET]["pressure"], VAPOUR_HALF
        )
        if dew_point - result["condensation_temperature"] > _MOST_GLIDE:
            yield f"{fluid.name}: glide above the {_MOST_GLIDE} K of Silver, Bell and Ghaly's correction"
    turbine = result["states"][TURBINE_INLET]
    for entry in (catalogue()[name] for name in names):
        if turbine["temperature"] > entry.highest_temperature:
            limit = CELSIUS.from_si(entry.highest_temperature)
            yield f"{entry.name}: above its equation of state's {limit:.0f} degC"
        if turbine["pressure"] > entry.highest_pressure:
            limit = BAR.from_si(entry.highest_pressure)
            yield f"{entry.name}: above its equation of state's {limit:.0f} bar"
        if entry.estimated:
            yield f"{entry.name}: estimated {', '.join(entry.estimated)}"


def _turbine_warnings(case: Case, result: Any) -> Iterator[str]:
    if (
        case.settings.cycle.layout == "partial_evaporation"
        and result["expansion_quality"] < _LEAST_TURBINE_QUALITY
    ):
        yield "turbine: a two-phase expander, with a turbine's efficiency and cost"
    for level, flow in (("high", result["machines"][TURBINE]["flow"]), ("low", result["low_flow"])):
        if case.settings.is_dual and not flow:
            yield f"cycle: the {level} level has no flow, so this plant has one pressure level"
    for machine in result["machines"][[TURBINE, LOW_TURBINE]]:
        if machine["flow"] and case.settings.cycle.turbine_model == "macchi_astolfi":
            for name, (low, high) in (
                ("size_parameter", SIZE_PARAMETERS),
                ("volume_ratio", VOLUME_RATIOS),
            ):
                if not low <= machine[name] <= high:
                    yield f"turbine: macchi_astolfi outside {describe(name, low, high)}"


def _geometry_warnings(unit: Any) -> Iterator[str]:
    request, geometry = unit.request, unit.geometry
    longest = list(EXCHANGER_TYPES.values())[request["type"]].longest
    if geometry.length > longest:
        yield f"longer than {longest:g} m, so several units or passes in series"
    if geometry.crossings:
        if unit.results.crossflow < _POOR_CROSSFLOW:
            yield f"cross-flow factor below {_POOR_CROSSFLOW}"
    elif request["passes"] != (request["secondary_passes"] or 1):
        yield "unequal passes sized as counterflow"


def _correlation_warnings(exchanger: Any, unit: Any, critical_pressure: float) -> Iterator[str]:
    request = unit.request
    segments = exchanger.memory.segments[: exchanger.memory.segment_count]
    segments = segments[segments["shares"][:, unit.branch] > 0]
    is_supercritical = exchanger.service.outlet_pressure > critical_pressure
    boils = (segments["phase"] == TWO_PHASE) & (not is_supercritical)
    every = segments["nodes"][:, unit.branch]
    single, two_phase = every[~boils], every[boils]
    inside, outside = (
        _of_channel(unit.channels.side),
        _of_channel(unit.channels.secondary_side),
    )

    if single.size:
        values = inside | {"reynolds": single["reynolds"], "prandtl": single["prandtl"]}
        used = request["supercritical" if is_supercritical else "single_phase"]
        yield from _outside(registry.SINGLE_PHASE[used], values, "")
    if two_phase.size:
        values = inside | {
            "equivalent_reynolds": two_phase["reynolds"],
            "prandtl": two_phase["prandtl"],
            "heat_flux": two_phase["overall"] * two_phase["difference"],
            "reduced_pressure": exchanger.service.outlet_pressure / critical_pressure,
        }
        correlation = registry.TWO_PHASE[request["two_phase"]]
        yield from _outside(correlation, values, "")
        if correlation.name == "gorenflo" and not request["boiling_reference"]:
            yield "gorenflo has no reference value for this fluid, and takes Cooper's"
        if exchanger.service.drop_rule != DROP_IGNORED:
            yield from _outside(registry.FRICTION[request["two_phase_friction"]], values, "")
    values = outside | {
        "reynolds": every["secondary_reynolds"],
        "prandtl": every["secondary_prandtl"],
    }
    secondary = registry.SINGLE_PHASE[request["secondary_single_phase"]]
    yield from _outside(secondary, values, " on the secondary side")


def _of_channel(side: Any) -> dict[str, Any]:
    channel = side["channel"]
    return {
        "mass_flux": channel["mass_flux"],
        "chevron_angle": channel["chevron_angle"] * (180 / math.pi),
    }


def _outside(correlation: Correlation, values: dict[str, Any], where: str) -> Iterator[str]:
    if correlation.caution:
        yield f"{correlation.name} {correlation.caution}"
    for quantity, (low, high) in correlation.ranges.items():
        if values[quantity].min() < low * (1 - _ROUNDING) or values[quantity].max() > high * (
            1 + _ROUNDING
        ):
            yield f"{correlation.name}{where} outside {describe(quantity, low, high)}"
