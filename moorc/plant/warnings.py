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
from moorc.cycles.records import EXCHANGERS, LOW_TURBINE, PUMP_INLET, TURBINE, TURBINE_INLET
from moorc.exchangers.records import DROP_IGNORED
from moorc.exchangers.types import GEOMETRIES
from moorc.fluids.catalogue import catalogue
from moorc.fluids.phases import TWO_PHASE
from moorc.fluids.tables.states import saturation_temperature
from moorc.fluids.tables.table import VAPOUR_HALF
from moorc.fluids.working_fluids import Fluid, Mixture, Molecule, fitted_pairs
from moorc.study.study import Case
from moorc.study.units import BAR, CELSIUS


def physics_warnings(
    case: Case, fluid: Fluid, table: Any, result: Any, space: Any
) -> Iterator[str]:
    yield from _fluid_warnings(fluid, table, result)
    yield from _turbine_warnings(case, result)
    for name, exchanger in zip(EXCHANGERS.values(), space["exchangers"], strict=True):
        if exchanger["segment_count"] and not exchanger["specification"]["u"].any():
            for warning in (
                *_geometry_warnings(exchanger),
                *_correlation_warnings(exchanger, table["critical_pressure"]),
            ):
                yield f"{name}: {warning}"


def _fluid_warnings(fluid: Fluid, table: Any, result: Any) -> Iterator[str]:
    if isinstance(fluid, Molecule):
        yield f"{fluid.name}: all properties estimated from its groups"
        return
    names = (
        [fluid]
        if isinstance(fluid, str)
        else [
            name for name, share in zip(fluid[:2], (fluid[2], 1 - fluid[2]), strict=True) if share
        ]
    )
    if isinstance(fluid, Mixture) and table["has_glide"]:
        yield f"{fluid.name}: transport estimated from the pure fluids"
        if frozenset(names) not in fitted_pairs():
            yield f"{fluid.name}: estimated interaction parameters"
        dew_point = saturation_temperature(
            table, result["states"][PUMP_INLET]["pressure"], VAPOUR_HALF
        )
        if dew_point - result["condensation_temperature"] > 30:
            yield f"{fluid.name}: glide above the 30 K of Silver, Bell and Ghaly's correction"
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
    if case.settings.cycle.layout == "partial_evaporation" and result["expansion_quality"] < 0.9:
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


def _geometry_warnings(exchanger: Any) -> Iterator[str]:
    specification, sizing = exchanger["specification"], exchanger["sizing"]
    longest = list(GEOMETRIES.values())[specification["type"]].longest
    if sizing["length"] > longest:
        yield f"longer than {longest:g} m, so several units or passes in series"
    if exchanger["crossings"]:
        if sizing["crossflow"] < 0.8:
            yield "cross-flow factor below 0.8"
    elif specification["passes"] != (specification["secondary_passes"] or 1):
        yield "unequal passes sized as counterflow"


def _correlation_warnings(exchanger: Any, critical_pressure: float) -> Iterator[str]:
    specification = exchanger["specification"]
    segments = exchanger["segments"][: exchanger["segment_count"]]
    is_supercritical = exchanger["outlet_pressure"] > critical_pressure
    boils = (segments["phase"] == TWO_PHASE) & (not is_supercritical)
    single, two_phase, every = (
        segments["nodes"][~boils],
        segments["nodes"][boils],
        segments["nodes"],
    )
    inside, outside = _of_channel(exchanger["side"]), _of_channel(exchanger["secondary_side"])

    if single.size:
        met = inside | {"reynolds": single["reynolds"], "prandtl": single["prandtl"]}
        used = specification["supercritical" if is_supercritical else "single_phase"]
        yield from _outside(registry.SINGLE_PHASE[used], met, "")
    if two_phase.size:
        met = inside | {
            "equivalent_reynolds": two_phase["reynolds"],
            "prandtl": two_phase["prandtl"],
            "heat_flux": two_phase["overall"] * two_phase["difference"],
            "reduced_pressure": exchanger["outlet_pressure"] / critical_pressure,
        }
        correlation = registry.TWO_PHASE[specification["two_phase"]]
        yield from _outside(correlation, met, "")
        if correlation.name == "gorenflo" and not specification["boiling_reference"]:
            yield "gorenflo has no reference value for this fluid, and takes Cooper's"
        if specification["pressure_drop"] != DROP_IGNORED:
            yield from _outside(registry.FRICTION[specification["two_phase_friction"]], met, "")
    met = outside | {"reynolds": every["secondary_reynolds"], "prandtl": every["secondary_prandtl"]}
    secondary = registry.SINGLE_PHASE[specification["secondary_single_phase"]]
    yield from _outside(secondary, met, " on the secondary side")


def _of_channel(side: Any) -> dict[str, Any]:
    channel = side["channel"]
    return {
        "mass_flux": channel["mass_flux"],
        "chevron_angle": channel["chevron_angle"] * (180 / math.pi),
    }


def _outside(correlation: Correlation, met: dict[str, Any], where: str) -> Iterator[str]:
    if correlation.caution:
        yield f"{correlation.name} {correlation.caution}"
    for quantity, (low, high) in correlation.ranges.items():
        if met[quantity].min() < low * (1 - 1e-9) or met[quantity].max() > high * (1 + 1e-9):
            yield f"{correlation.name}{where} outside {describe(quantity, low, high)}"
