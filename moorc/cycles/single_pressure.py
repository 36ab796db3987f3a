"""The hot side of the layouts with one evaporator: subcritical, transcritical, partial evaporation."""

from moorc.cycles.fixed_states import deliver, feed_evaporator
from moorc.cycles.machines import expand, place_machine, set_flow
from moorc.cycles.records import (
    EVAPORATOR,
    EVAPORATOR_INLET,
    EVAPORATOR_PINCH,
    EXHAUST,
    PRESSURE_DROP,
    PUMP,
    PUMP_INLET,
    PUMP_OUTLET,
    RECUPERATOR,
    TURBINE,
    TURBINE_INLET,
    TURBINE_OUTLET,
    Cycle,
    Result,
)
from moorc.cycles.violations import (
    ENTHALPY_SCALE,
    LEAST_FLOW_RATIO,
    LEAST_HEATING,
    TEMPERATURE_SCALE,
    keep_within,
    violate,
)
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import TOLERANCE, next_inlet_pressure
from moorc.exchangers.pinch import hold_pinch
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import PINCH_TOLERANCE, TWO_PHASE_END
from moorc.exchangers.sizing import size
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel


@kernel
def heat_single(
    cycle: Cycle, table: Table, source: Stream, space: Workspace, result: Result, recovered: float
) -> bool:
    """From the pump's inlet to the turbine's. Return whether there is such a path."""
    evaporator, inlet = space.exchangers[EVAPORATOR], result.states[TURBINE_INLET]
    if (
        evaporator.memory.error < TOLERANCE
        and recovered == 0.0
        and space.exchangers[RECUPERATOR].memory.marches == 0
    ):
        return True  # settled, and nothing on the cold side reaches it
    place_machine(result, PUMP, PUMP_INLET, PUMP_OUTLET)
    pressure = next_inlet_pressure(evaporator, table, inlet.pressure)
    delivery = next_inlet_pressure(space.exchangers[RECUPERATOR], table, pressure)
    if not deliver(cycle, table, result, PUMP, delivery):
        return False
    feed = result.states[PUMP_OUTLET].enthalpy + recovered
    if violate(result, PRESSURE_DROP, (feed - inlet.enthalpy + LEAST_HEATING) / ENTHALPY_SCALE):
        return False
    states = result.states
    feed_evaporator(table, states[EVAPORATOR_INLET], states[PUMP_OUTLET], pressure, recovered)
    set_ends(evaporator, table, feed, inlet.enthalpy)
    # With a pressure drop, the fluid may be hotter where it starts to boil than where it leaves.
    service = evaporator.service
    hottest = service.edge_temperature[int(TWO_PHASE_END)] + service.pinch - PINCH_TOLERANCE
    shortfall = hottest - source.pieces[0].start_temperature
    if keep_within(result, EVAPORATOR_PINCH, shortfall / TEMPERATURE_SCALE):
        return False
    hold_pinch(evaporator, table, source, space.offer.most_heat)
    if violate(result, EVAPORATOR_PINCH, LEAST_FLOW_RATIO - evaporator.service.flow_ratio):
        return False
    result.flow = evaporator.service.pack_flow = evaporator.service.flow_ratio * space.offer.flow
    size(evaporator, table, source, result.flow, space.offer.flow)
    set_flow(result, PUMP, result.flow)
    return True


@kernel
def expand_single(cycle: Cycle, table: Table, result: Result, pressure: float) -> None:
    place_machine(result, TURBINE, TURBINE_INLET, TURBINE_OUTLET)
    expand(cycle, table, result, TURBINE, pressure, result.flow)
    result.states[EXHAUST] = result.states[TURBINE_OUTLET]  # type: ignore[index]
