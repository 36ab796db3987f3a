"""The steps from which layouts make their round of sizing."""

from moorc.cycles.fixed_states import deliver
from moorc.cycles.machines import expand, set_flow
from moorc.cycles.records import (
    EVAPORATOR,
    EVAPORATOR_PINCH,
    EXHAUST,
    LOW_PRESSURE,
    PRESSURE_DROP,
    PUMP,
    RECUPERATOR,
    TURBINE_INLET,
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
from moorc.exchangers.march import next_inlet_pressure
from moorc.exchangers.pinch import hold_pinch
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import PINCH_TOLERANCE, TWO_PHASE_END
from moorc.exchangers.sizing import size
from moorc.fluids.tables.states import set_state
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel


@kernel
def pump_through(
    cycle: Cycle,
    table: Table,
    space: Workspace,
    result: Result,
    section: int,
    state: int,
    pressure: float,
    recovered: float,
) -> bool:
    """Run the pump of a section of the recuperator, and set the state after that section, at this pressure.

    Without a recuperator that state is the pump's outlet. Return whether the pump could run.
    """
    pump = cycle.wiring.recuperator_pumps[section - RECUPERATOR]
    delivery = next_inlet_pressure(space.exchangers[section], table, pressure)
    if not deliver(cycle, table, result, pump, delivery):
        return False
    pumped = result.states[result.machines[pump].outlet]
    if recovered > 0.0 or pressure != pumped.pressure:
        set_state(result.states[state], table, pressure, pumped.enthalpy + recovered)
    else:
        result.states[state] = pumped  # type: ignore[index]
    return True


@kernel
def size_evaporator(
    table: Table, source: Stream, space: Workspace, result: Result, feed: float
) -> bool:
    """Size a lone evaporator with this enthalpy at its inlet, for the most flow that its pinch allows.

    It sets `Result.flow` and the flow of `PUMP`. Return whether there is such a flow.
    """
    evaporator, vapour = space.exchangers[EVAPORATOR], result.states[TURBINE_INLET].enthalpy
    if violate(result, PRESSURE_DROP, (feed - vapour + LEAST_HEATING) / ENTHALPY_SCALE):
        return False
    set_ends(evaporator, table, feed, vapour)
    # With a pressure drop, the fluid may be hotter where it starts to boil than where it leaves.
    service = evaporator.service
    hottest = service.edge_temperature[int(TWO_PHASE_END)] + service.pinch - PINCH_TOLERANCE
    shortfall = hottest - source.pieces[0].start_temperature
    if keep_within(result, EVAPORATOR_PINCH, shortfall / TEMPERATURE_SCALE):
        return False
    hold_pinch(evaporator, table, source, space.offer.most_heat)
    if violate(result, EVAPORATOR_PINCH, LEAST_FLOW_RATIO - service.flow_ratio):
        return False
    result.flow = service.pack_flow = service.flow_ratio * space.offer.flow
    size(evaporator, table, source, result.flow, space.offer.flow)
    set_flow(result, PUMP, result.flow)
    return True


@kernel
def keeps_below(result: Result, enthalpy: float, ceiling: float) -> bool:
    """Whether a state at the middle pressure has less enthalpy than that to which it is heated."""
    return not keep_within(
        result, LOW_PRESSURE, (enthalpy - ceiling + LEAST_HEATING) / ENTHALPY_SCALE
    )


@kernel
def exhaust(
    cycle: Cycle, table: Table, result: Result, index: int, pressure: float, flow: float
) -> None:
    """Run the only turbine that exhausts to the condenser."""
    expand(cycle, table, result, index, pressure, flow)
    result.states[EXHAUST] = result.states[result.machines[index].outlet]  # type: ignore[index]
