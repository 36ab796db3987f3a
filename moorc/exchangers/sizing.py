"""Sizing: choose a geometry for the flows, march, and build the area that the march asks for."""

import math

from moorc.exchangers.finned_tube import usual_mass_flux
from moorc.exchangers.march import TOLERANCE, march, set_flows
from moorc.exchangers.memory import Memory
from moorc.exchangers.pinch import confirm_pinch
from moorc.exchangers.records import (
    UNSETTLED,
    Arrangement,
    Exchanger,
    ExchangerUnit,
    Request,
)
from moorc.exchangers.types import arrange, choose_geometry
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

# The search for the mass flux at which plates have a given length works in logarithms. Length is
# area times flux, and area falls as U rises, so it goes as the flux to a power from 0.2 to 1.
_FIRST_FLUX = 5.0  # kg/m²s; low, so that the first pressure drop is not taken for too large
_USUAL_POWER, _LEAST_POWER, _MOST_POWER = 0.5, 0.2, 1.0
_LEAST_SECANT = 0.01  # over a shorter step, the other changes of a round hide the slope
_LONGEST_STEP = 1.5
_LEAST_FLUX, _MOST_FLUX = 0.01, 1e4
# An area at the edge between two numbers of shells could flip them for ever. After so many
# marches the numbers only rise. Any sooner, and they would keep what an unsettled area needed.
_FREE_MARCHES = 8
_FEWEST = Arrangement(1.0, 1.0, 1.0)
_SAME_PASSES = 0.05  # as a share; those of a coil are not whole
MOST_ROUNDS_ALONE = 20  # of an exchanger that nothing else feeds back into; three are usual


@kernel
def size(
    exchanger: Exchanger, table: Table, stream: Stream, flow: float, secondary_flow: float
) -> None:
    """Do one round of sizing, for the stretches that `find_pinch` has cut."""
    set_flows(exchanger, table, stream, flow, secondary_flow)
    for index in range(exchanger.unit_count):
        _choose(exchanger.units[index], exchanger.memory)
    march(exchanger, table, stream)
    for index in range(exchanger.unit_count):
        _build(exchanger.units[index], exchanger.memory)


@kernel
def _build(unit: ExchangerUnit, memory: Memory) -> None:
    request, geometry = unit.request, unit.geometry
    geometry.area = unit.results.area
    perimeter = unit.channels.side.area_per_length
    if request.tube_velocity > 0.0:
        perimeter = unit.channels.secondary_side.area_per_length
    geometry.length = geometry.area / (perimeter * geometry.passes * geometry.in_series)
    if _given_length(request) > 0.0 and geometry.area > 0.0:
        memory.error = max(memory.error, abs(geometry.length / _given_length(request) - 1.0))
    if request.has_kind and geometry.area > 0.0:
        before = Arrangement(geometry.in_parallel, geometry.in_series, geometry.passes)
        is_free = memory.marches <= _FREE_MARCHES
        arrange(request.type, request, unit.flows, geometry, _FEWEST if is_free else before)
        moved = abs(geometry.in_parallel - before.in_parallel) + abs(
            geometry.in_series - before.in_series
        )
        if moved > 0.0 or abs(geometry.passes / before.passes - 1.0) > _SAME_PASSES:
            memory.error = UNSETTLED


@kernel
def _given_length(request: Request) -> float:
    return request.plate_length + request.tube_length


@kernel
def is_sized(exchanger: Exchanger, table: Table, stream: Stream) -> bool:
    """Whether another round would change nothing."""
    return exchanger.memory.error < TOLERANCE and confirm_pinch(exchanger, table, stream)


@kernel
def _choose(unit: ExchangerUnit, memory: Memory) -> None:
    request, geometry = unit.request, unit.geometry
    mass_flux = request.mass_flux
    if _given_length(request) > 0.0:
        mass_flux = _flux_for_length(unit, memory)
    elif request.velocity > 0.0:
        mass_flux = request.velocity * unit.flows.liquid_density
    geometry.type = request.type
    if request.passes > 0.0:  # else the kind chooses
        geometry.passes = request.passes
    if geometry.area == 0.0:
        geometry.in_parallel = geometry.in_series = 1.0
    geometry.wall_thickness = request.wall_thickness
    geometry.wall_conductivity = request.wall_conductivity
    choose_geometry(request.type, request, unit.flows, mass_flux, geometry)
    geometry.passes = geometry.passes or 1.0  # a construction need not know of passes


@kernel
def _flux_for_length(unit: ExchangerUnit, memory: Memory) -> float:
    """A secant step towards the flux that needs plates or tubes of the given length."""
    if unit.geometry.area == 0.0:
        return _first_flux(unit)
    flux = math.log(unit.results.mass_flux)
    miss = math.log(unit.geometry.length / _given_length(unit.request))
    power, secant = _USUAL_POWER, flux - unit.earlier_flux
    if memory.marches > 1 and abs(secant) > _LEAST_SECANT:
        slope = (miss - unit.earlier_length_miss) / secant
        power = clip(slope, _LEAST_POWER, _MOST_POWER)
    unit.earlier_flux, unit.earlier_length_miss = flux, miss
    step = clip(miss / power, -_LONGEST_STEP, _LONGEST_STEP)
    return clip(math.exp(flux - step), _LEAST_FLUX, _MOST_FLUX)


@kernel
def _first_flux(unit: ExchangerUnit) -> float:
    if unit.request.tube_rows > 0.0:
        return usual_mass_flux(unit.request, unit.flows)
    return _FIRST_FLUX
