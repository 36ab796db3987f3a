"""Giving heat to a sink: the condenser of every layout, and a dry cooler."""

import math

from moorc.cycles.records import (
    BY_APPROACH,
    BY_FLOW,
    BY_OUTLET,
    BY_PINCH,
    Circuit,
    Result,
)
from moorc.cycles.violations import (
    TEMPERATURE_SCALE,
    violate,
)
from moorc.exchangers.pinch import find_pinch, hold_pinch
from moorc.exchangers.records import COOLING, ZONES, Exchanger
from moorc.exchangers.sizing import size
from moorc.fluids.tables.stream import Stream, heat_until, whole_heat
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

# A sink that warms by less than this would need an endless flow.
_LEAST_RISE = 0.01  # K
_ROUNDING = 1e-9


@kernel
def reject_heat(
    exchanger: Exchanger,
    table: Table,
    sink: Stream,
    circuit: Circuit,
    flow: float,
    result: Result,
    violation: int,
) -> bool:
    """Find the sink's flow and size the exchanger. Return whether there is such a flow."""
    heat, inlet = exchanger.service.edge_heat[ZONES], sink.pieces[0].start_temperature
    service = exchanger.service
    if circuit.flow_rule == BY_PINCH:
        hold_pinch(exchanger, table, sink, math.inf)
    elif circuit.flow_rule == BY_FLOW:
        service.flow_ratio = flow / (circuit.flow * circuit.mass_in_a_unit)
        find_pinch(exchanger, table, sink)
    else:
        outlet = inlet + circuit.temperature_rise
        if circuit.flow_rule == BY_APPROACH:
            outlet = result.condensation_temperature - circuit.approach
        elif circuit.flow_rule == BY_OUTLET:
            outlet = circuit.outlet_temperature
        service.flow_ratio = heat_until(sink, outlet, COOLING) / heat
        find_pinch(exchanger, table, sink)
    taken = service.flow_ratio * heat
    starved = 1.0 - taken / heat_until(sink, inlet + _LEAST_RISE, COOLING)
    overheated = taken / whole_heat(sink) - 1.0 - _ROUNDING
    if violate(result, violation, max(starved / TEMPERATURE_SCALE, overheated)):
        return False
    service.pack_flow = flow
    size(exchanger, table, sink, flow, flow / service.flow_ratio)
    return True
