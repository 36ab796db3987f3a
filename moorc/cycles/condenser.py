"""The condenser and its sink, which every layout shares."""

from moorc.cycles.fixed_states import TEMPERATURE_SCALE, violate
from moorc.cycles.records import CONDENSER_PINCH, Circuit, Result
from moorc.exchangers.march import march
from moorc.exchangers.pinch import find_pinch, hold_pinch
from moorc.exchangers.records import COOLING, ZONES, Exchanger
from moorc.fluids.tables.stream import Stream, heat_until, whole_heat
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

# A sink that warms by less than this would need an endless flow.
_LEAST_RISE = 0.01


@kernel
def reject_heat(
    condenser: Exchanger, table: Table, sink: Stream, circuit: Circuit, flow: float, result: Result
) -> bool:
    """Find the sink's flow and size the condenser. Return whether there is such a flow."""
    heat, inlet = condenser.edge_heat[ZONES], sink.pieces[0].start_temperature
    if circuit.flow > 0.0:
        condenser.flow_ratio = flow / circuit.flow
        find_pinch(condenser, table, sink)
    elif circuit.temperature_rise > 0.0 or circuit.approach >= 0.0:
        outlet = inlet + circuit.temperature_rise
        if circuit.approach >= 0.0:
            outlet = result.condensation_temperature - circuit.approach
        condenser.flow_ratio = heat_until(sink, outlet, COOLING) / heat
        find_pinch(condenser, table, sink)
    else:
        hold_pinch(condenser, table, sink)
    taken = condenser.flow_ratio * heat
    starved = 1.0 - taken / heat_until(sink, inlet + _LEAST_RISE, COOLING)
    overheated = taken / whole_heat(sink) - 1.0 - 1e-9
    if violate(result, CONDENSER_PINCH, max(starved / TEMPERATURE_SCALE, overheated)):
        return False
    condenser.pack_flow = flow
    march(condenser, table, sink, flow, flow / condenser.flow_ratio)
    return True
