"""An intermediate loop: its liquid takes heat from the sources, and must give it all to the cycle."""

from moorc.cycles import records
from moorc.cycles.records import HEATER, Design, Result
from moorc.cycles.sources import face_sources
from moorc.cycles.violations import (
    LEAST_FLOW_RATIO,
    TEMPERATURE_SCALE,
    is_violated,
    keep_within,
    violate,
)
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import begin, next_inlet_pressure
from moorc.exchangers.pinch import hold_pinch
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import HEATING, PINCH_TOLERANCE
from moorc.exchangers.sizing import MOST_ROUNDS_ALONE, is_sized, size
from moorc.fluids.tables.liquid_stream import describe_liquid, liquid_enthalpy
from moorc.fluids.tables.stream import Stream, whole_heat
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

LEAST_LOOP_SPAN = 1.0  # K, from return to supply; less would need an endless flow


@kernel
def has_loop(design: Design) -> bool:
    return design.loop.supply_temperature > 0.0


@kernel
def heat_loop(
    design: Design, liquid: Table, source: Stream, space: Workspace, result: Result
) -> bool:
    """Size the heater for the most flow that the sources can heat, and offer that to the cycle.

    Return whether there is such a flow.
    """
    loop, heater, offer = design.loop, space.exchangers[HEATER], space.offer
    span = loop.supply_temperature - loop.return_temperature
    keep_within(result, records.LOOP_TEMPERATURES, (LEAST_LOOP_SPAN - span) / TEMPERATURE_SCALE)
    shortfall = loop.supply_temperature + design.heater.pinch - source.pieces[0].start_temperature
    keep_within(result, records.HEATER_PINCH, (shortfall - PINCH_TOLERANCE) / TEMPERATURE_SCALE)
    if is_violated(result):
        return False

    begin(heater, design.heater, HEATING)
    if source.branch_count > 1:
        face_sources(heater, design, source)
    inlet = liquid_enthalpy(liquid, loop.return_temperature)
    outlet = liquid_enthalpy(liquid, loop.supply_temperature)
    for _ in range(MOST_ROUNDS_ALONE):
        next_inlet_pressure(heater, liquid, loop.pressure)
        set_ends(heater, liquid, inlet, outlet)
        hold_pinch(heater, liquid, source, offer.most_heat)
        if violate(result, records.HEATER_PINCH, LEAST_FLOW_RATIO - heater.service.flow_ratio):
            return False
        heater.service.pack_flow = heater.service.flow_ratio * offer.flow
        size(heater, liquid, source, heater.service.pack_flow, offer.flow)
        if is_sized(heater, liquid, source):
            break

    describe_liquid(space.loop, liquid, loop.supply_temperature, loop.return_temperature)
    offer.flow = heater.results.flow
    offer.most_heat = offer.least_heat = whole_heat(space.loop)
    return True
