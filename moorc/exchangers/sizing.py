"""Sizing: choose a geometry for the flows, march, and build the area that the march asks for."""

import math

from moorc.exchangers.march import TOLERANCE, march, set_flows
from moorc.exchangers.memory import Memory
from moorc.exchangers.pinch import confirm_pinch
from moorc.exchangers.records import Exchanger, Unit
from moorc.exchangers.types import choose_geometry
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
MOST_ROUNDS_ALONE = 20  # of an exchanger that nothing else feeds back into; three are usual


@kernel
def size(
    exchanger: Exchanger, table: Table, stream: Stream, flow: float, secondary_flow: float
) -> None:
    """One round of sizing, for the stretches that `find_pinch` has cut."""
    set_flows(exchanger, table, stream, flow, secondary_flow)
    for index in range(exchanger.unit_count):
        _choose(exchanger.units[index], exchanger.memory)
    march(exchanger, table, stream)
    for index in range(exchanger.unit_count):
        unit = exchanger.units[index]
        geometry = unit.geometry
        geometry.area = unit.results.area
        geometry.length = geometry.area / (unit.channels.side.area_per_length * geometry.passes)
        if unit.request.plate_length > 0.0 and geometry.area > 0.0:
            miss = abs(geometry.length / unit.request.plate_length - 1.0)
            exchanger.memory.error = max(exchanger.memory.error, miss)


@kernel
def is_sized(exchanger: Exchanger, table: Table, stream: Stream) -> bool:
    """Whether another round would change nothing."""
    return exchanger.memory.error < TOLERANCE and confirm_pinch(exchanger, table, stream)


@kernel
def _choose(unit: Unit, memory: Memory) -> None:
    request, geometry = unit.request, unit.geometry
    mass_flux = request.mass_flux
    if request.plate_length > 0.0:
        mass_flux = _flux_for_length(unit, memory)
    elif request.velocity > 0.0:
        mass_flux = request.velocity * unit.flows.liquid_density
    geometry.type = request.type
    geometry.passes = request.passes
    geometry.wall_thickness = request.wall_thickness
    geometry.wall_conductivity = request.wall_conductivity
    choose_geometry(request.type, request, unit.flows, mass_flux, geometry)


@kernel
def _flux_for_length(unit: Unit, memory: Memory) -> float:
    """A secant step towards the flux that needs plates of the given length."""
    if unit.geometry.area == 0.0:
        return _FIRST_FLUX
    flux = math.log(unit.results.mass_flux)
    miss = math.log(unit.geometry.length / unit.request.plate_length)
    power, secant = _USUAL_POWER, flux - memory.earlier_flux[unit.branch]
    if memory.marches > 1 and abs(secant) > _LEAST_SECANT:
        slope = (miss - memory.earlier_length_miss[unit.branch]) / secant
        power = clip(slope, _LEAST_POWER, _MOST_POWER)
    memory.earlier_flux[unit.branch], memory.earlier_length_miss[unit.branch] = flux, miss
    step = clip(miss / power, -_LONGEST_STEP, _LONGEST_STEP)
    return clip(math.exp(flux - step), _LEAST_FLUX, _MOST_FLUX)
