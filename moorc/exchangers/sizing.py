"""Sizing: choose a geometry for the flows, march, and build the area that the march asks for."""

import math

from moorc.exchangers.march import march, set_flows
from moorc.exchangers.records import Exchanger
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


@kernel
def size(
    exchanger: Exchanger, table: Table, stream: Stream, flow: float, secondary_flow: float
) -> None:
    """One round of sizing, for the stretches that `find_pinch` has cut."""
    request, geometry, memory = exchanger.request, exchanger.geometry, exchanger.memory
    set_flows(exchanger, table, stream, flow, secondary_flow)
    geometry.type = request.type
    geometry.passes = request.passes
    geometry.wall_thickness = request.wall_thickness
    geometry.wall_conductivity = request.wall_conductivity
    choose_geometry(request.type, request, exchanger.service.flows, _mass_flux(exchanger), geometry)
    march(exchanger, table, stream)
    geometry.area = exchanger.results.area
    geometry.length = geometry.area / (exchanger.channels.side.area_per_length * geometry.passes)
    if request.plate_length > 0.0:
        memory.error = max(memory.error, abs(geometry.length / request.plate_length - 1.0))


@kernel
def _mass_flux(exchanger: Exchanger) -> float:
    """Of the working fluid, from whichever of three keys the study gives."""
    request = exchanger.request
    if request.plate_length > 0.0:
        return _flux_for_length(exchanger)
    if request.velocity > 0.0:
        return request.velocity * exchanger.service.flows.liquid_density
    return request.mass_flux


@kernel
def _flux_for_length(exchanger: Exchanger) -> float:
    """A secant step towards the flux that needs plates of the given length."""
    memory = exchanger.memory
    if memory.marches == 0:
        return _FIRST_FLUX
    flux = math.log(exchanger.results.mass_flux)
    miss = math.log(exchanger.geometry.length / exchanger.request.plate_length)
    power = _USUAL_POWER
    if memory.marches > 1 and abs(flux - memory.earlier_flux) > _LEAST_SECANT:
        slope = (miss - memory.earlier_length_miss) / (flux - memory.earlier_flux)
        power = clip(slope, _LEAST_POWER, _MOST_POWER)
    memory.earlier_flux, memory.earlier_length_miss = flux, miss
    step = clip(miss / power, -_LONGEST_STEP, _LONGEST_STEP)
    return clip(math.exp(flux - step), _LEAST_FLUX, _MOST_FLUX)
