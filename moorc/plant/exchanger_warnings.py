"""What is out of range in one unit of an exchanger: its geometry, and its correlations."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from moorc.correlations.declaration import OF_SINGLE_PHASE, OF_TWO_PHASES, Correlation
from moorc.correlations.registry import numbered
from moorc.correlations.validity import QUANTITIES
from moorc.exchangers.extrapolation import (
    SECONDARY_FILM,
    SINGLE_PHASE_FILM,
    TWO_PHASE_FILM,
    factor_over_much_area,
)
from moorc.exchangers.records import DROP_IGNORED
from moorc.exchangers.types import CONSTRUCTIONS
from moorc.fluids.phases import TWO_PHASE
from moorc.plant.warning_records import DesignWarning

_POOR_CROSSFLOW = 0.8  # below it, the area is sensitive to small errors of temperature
# Beyond these no maker builds one piece.
_MOST_PLATES, _SHORTEST_PLATE, _SHORTEST_TUBE, _WIDEST_SHELL = 1000, 0.15, 0.3, 3.05  # m
_ROUNDING = 1e-9
# A correlation is a serious doubt if it sizes much of the area this many times outside its range.
_FAR_OUTSIDE = 3.0 * (1 + _ROUNDING)


def segments_of(exchanger: Any, unit: Any) -> Any:
    """Return the exchanger's segments in which a unit has a share."""
    memory = exchanger["memory"]
    segments = memory["segments"][: memory["segment_count"]]
    return segments[segments["shares"][:, unit.branch] * unit.takes[segments["phase"]] > 0]


def geometry_warnings(owner: str, unit: Any) -> Iterator[DesignWarning]:
    request, geometry = unit.request, unit.geometry
    construction = CONSTRUCTIONS[request["type"]]
    serious = partial(DesignWarning, is_serious=True)
    if geometry.length > construction.longest:
        yield serious("too_long", owner, geometry.length, construction.longest, "m")
    shortest = _SHORTEST_PLATE if construction.type == "plate" else _SHORTEST_TUBE
    if not request.has_kind:
        if geometry.length < shortest:
            yield serious("too_short", owner, geometry.length, shortest, "m")
        if construction.type == "plate" and geometry.count > _MOST_PLATES:
            yield serious("too_many_plates", owner, geometry.count, _MOST_PLATES)
        if geometry.shell_diameter > _WIDEST_SHELL:
            yield serious("wide_shell", owner, geometry.shell_diameter, _WIDEST_SHELL, "m")
    elif geometry.pack_parallel < (1 - _ROUNDING) * geometry.in_parallel:
        yield serious("no_channel", owner, geometry.pack_parallel / geometry.in_parallel)
    if geometry.crossings:
        if unit.results.crossflow < _POOR_CROSSFLOW:
            yield DesignWarning(
                "crossflow", owner, round(unit.results.crossflow, 2), _POOR_CROSSFLOW
            )
    elif request["passes"] != (request["secondary_passes"] or 1) and (
        construction.type == "plate" or not request.has_kind
    ):
        yield DesignWarning("unequal_passes", owner)


def correlation_warnings(
    owner: str, exchanger: Any, unit: Any, critical_pressure: float
) -> Iterator[DesignWarning]:
    request, segments = unit.request, segments_of(exchanger, unit)
    is_supercritical = exchanger.service.outlet_pressure > critical_pressure
    boils = (segments["phase"] == TWO_PHASE) & (not is_supercritical)
    every = segments["nodes"][:, unit.branch]
    single, two_phase = every[~boils], every[boils]
    inside, outside = _of_channel(unit.channels.side), _of_channel(unit.channels.secondary_side)

    def is_far_outside(film: int, quantity: str) -> bool:
        names = OF_TWO_PHASES if film == TWO_PHASE_FILM else OF_SINGLE_PHASE
        place = (film, names.index(quantity))
        return factor_over_much_area(exchanger, unit, critical_pressure, *place) > _FAR_OUTSIDE

    if single.size:
        values = inside | {"reynolds": single["reynolds"], "prandtl": single["prandtl"]}
        used = request["supercritical" if is_supercritical else "single_phase"]
        yield from _outside(
            owner, numbered(used), values, partial(is_far_outside, SINGLE_PHASE_FILM)
        )
    if two_phase.size:
        values = inside | {
            "equivalent_reynolds": two_phase["reynolds"],
            "prandtl": two_phase["prandtl"],
            "heat_flux": two_phase["overall"] * two_phase["difference"],
            "reduced_pressure": exchanger.service.outlet_pressure / critical_pressure,
        }
        correlation = numbered(request["two_phase"])
        yield from _outside(owner, correlation, values, partial(is_far_outside, TWO_PHASE_FILM))
        if correlation.name == "gorenflo" and not request["boiling_reference"]:
            yield DesignWarning("no_boiling_reference", owner)
        if exchanger.service.drop_rule != DROP_IGNORED:  # it sizes no area
            yield from _outside(
                owner, numbered(request["two_phase_friction"]), values, lambda _: False
            )
    values = outside | {
        "reynolds": every["secondary_reynolds"],
        "prandtl": every["secondary_prandtl"],
    }
    secondary = numbered(request["secondary_single_phase"])
    yield from _outside(
        owner, secondary, values, partial(is_far_outside, SECONDARY_FILM), " on the secondary side"
    )


def _of_channel(side: Any) -> dict[str, Any]:
    channel = side["channel"]
    return {
        "mass_flux": channel["mass_flux"],
        "chevron_angle": channel["chevron_angle"] * (180 / math.pi),
    }


def _outside(
    owner: str,
    correlation: Correlation,
    values: dict[str, Any],
    is_far_outside: Callable[[str], bool],
    where: str = "",
) -> Iterator[DesignWarning]:
    if correlation.is_only_for_papers:
        yield DesignWarning("not_for_design", owner, subject=correlation.name, is_serious=True)
    for quantity, (low, high) in correlation.ranges.items():
        own = values[quantity]
        listed = own.ravel().tolist()  # for so few, Python is quicker than NumPy
        least, most = min(listed), max(listed)
        if least < low * (1 - _ROUNDING) or most > high * (1 + _ROUNDING):
            worst = least if low / least > most / high else most
            is_far_somewhere = max(low / least, most / high) > _FAR_OUTSIDE
            (label, unit), is_serious = (
                QUANTITIES[quantity],
                is_far_somewhere and is_far_outside(quantity),
            )
            yield DesignWarning(
                "outside_range",
                owner,
                worst,
                (low, high),
                unit,
                correlation.name + where,
                label,
                is_serious,
            )
