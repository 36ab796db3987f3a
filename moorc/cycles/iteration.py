"""Closing the cycle: hot side, turbines, cold side, until pressure drops and recuperation settle."""

import math

from moorc.cycles import records
from moorc.cycles.cooling import reject_heat
from moorc.cycles.fixed_states import LEAST_PRESSURE_RATIO
from moorc.cycles.layouts.registry import size_hot_side
from moorc.cycles.machines import exhaust_flow
from moorc.cycles.records import (
    CONDENSER,
    CONDENSER_INLET,
    CYCLE_EXCHANGERS,
    EVAPORATOR,
    EXHAUST,
    LOW_RECUPERATOR,
    PRESSURE_DROP,
    PUMP_INLET,
    RECUPERATOR,
    TURBINE_INLET,
    Design,
    Result,
)
from moorc.cycles.recuperator import (
    LEAST_RECOVERED,
    describe_exhaust,
    exhaust_drop,
    recoverable,
    recuperate,
)
from moorc.cycles.sources import face_sources
from moorc.cycles.violations import violate
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import (
    LOOSE_TOLERANCE,
    TOLERANCE,
    add_unit,
    begin,
    leave_out,
    next_inlet_pressure,
)
from moorc.exchangers.pinch import confirm_pinch
from moorc.exchangers.pressure_feedback import MOST_PRESSURE_RATIO, excess_drop
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import (
    COOLING,
    HEATING,
    PREHEATER_UNIT,
    SUPERHEATER_UNIT,
    UNSETTLED,
)
from moorc.fluids.tables.states import set_state
from moorc.fluids.tables.stream import MAIN_BRANCH, Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

_MOST_ROUNDS = 40  # three or four are usual
_ROUNDS_OF_A_FREE_SPLIT = 16  # after which two pressure levels keep their shares of the flow
_ROUNDS_FOR_A_NEW_PINCH = 8  # the last rounds, reserved for sizing again after a missed pinch
_RECOVERY_SCALE = 2000.0  # J/kg: its tolerance is then about a thousandth of a kelvin
_NO_DROP = 1e-4  # of the pressure: the error of a smaller drop is measured against this


@kernel
def close_cycle(
    design: Design, table: Table, source: Stream, sink: Stream, space: Workspace, result: Result
) -> bool:
    """Between the streams that the working fluid meets. Return whether the cycle could be closed."""
    cycle, states, condenser = design.cycle, result.states, space.exchangers[CONDENSER]
    circuit = (
        design.sink if design.cooling.type == records.NO_COOLING_PLANT else space.coolant_circuit
    )
    _begin(design, source, space, result)
    lowest_inlet = result.middle_pressure or states[TURBINE_INLET].pressure
    recovered = drop = error = 0.0  # the recuperator's heat for each kg, and its exhaust's drop
    for number in range(_MOST_ROUNDS):
        space.split.is_held = number >= _ROUNDS_OF_A_FREE_SPLIT
        pressure = next_inlet_pressure(condenser, table, states[PUMP_INLET].pressure)
        ratio = (pressure + drop) / lowest_inlet
        if violate(result, records.PRESSURE_RATIO, LEAST_PRESSURE_RATIO * ratio - 1.0):
            return False
        if not size_hot_side(
            cycle.wiring.layout, cycle, table, source, space, result, recovered, pressure + drop
        ):
            return False

        cooled = states[EXHAUST].enthalpy - recovered
        states[CONDENSER_INLET].pressure, states[CONDENSER_INLET].enthalpy = pressure, cooled
        set_ends(condenser, table, cooled, states[PUMP_INLET].enthalpy)
        if not reject_heat(
            condenser,
            table,
            sink,
            circuit,
            exhaust_flow(cycle, result),
            result,
            records.CONDENSER_PINCH,
        ):
            return False
        error = 0.0
        if design.recuperator.effectiveness > 0.0:
            recovered, drop, error = _recuperate(design, table, space, result, recovered)
        excess = (pressure + drop) / pressure - MOST_PRESSURE_RATIO
        for index in range(CYCLE_EXCHANGERS):
            if space.exchangers[index].memory.marches > 0:
                error = max(error, space.exchangers[index].memory.error)
                excess = max(excess, excess_drop(space.exchangers[index]))
        if violate(result, PRESSURE_DROP, excess):
            return False
        settled = _is_settled(space, result, error, pressure + drop)
        if settled or number >= _MOST_ROUNDS - _ROUNDS_FOR_A_NEW_PINCH:
            if not _confirm(table, source, sink, space):
                error = UNSETTLED
            elif settled:
                break
    inlet = states[CONDENSER_INLET]
    set_state(inlet, table, inlet.pressure, inlet.enthalpy)  # the rounds need no more of it
    return not violate(result, PRESSURE_DROP, error - LOOSE_TOLERANCE)


@kernel
def _begin(design: Design, source: Stream, space: Workspace, result: Result) -> None:
    wiring, space.split.low_share = design.cycle.wiring, 1.0
    for index in range(len(result.machines)):
        machine, link = result.machines[index], wiring.machines[index]
        machine.inlet, machine.outlet = link.inlet, link.outlet
    for index in range(CYCLE_EXCHANGERS):
        if not wiring.has_exchanger[index]:
            space.exchangers[index].unit_count = 0
            leave_out(space.exchangers[index])
            continue
        if index == CONDENSER:
            begin(space.exchangers[index], design.condenser, COOLING)
        else:
            request = design.evaporator if index < CONDENSER else design.recuperator
            begin(space.exchangers[index], request, HEATING)
        if index < CONDENSER and source.branch_count > 1:
            face_sources(space.exchangers[index], design, source)
        elif index < CONDENSER and design.preheater.segments > 0:
            add_unit(space.exchangers[index], design.preheater, PREHEATER_UNIT, MAIN_BRANCH)
            if index != records.LOW_PREHEATER and design.superheater.segments > 0:
                add_unit(space.exchangers[index], design.superheater, SUPERHEATER_UNIT, MAIN_BRANCH)


@kernel
def _recuperate(
    design: Design, table: Table, space: Workspace, result: Result, recovered: float
) -> tuple[float, float, float]:
    """Size the recuperator. Return the next round's heat and drop, and how far off these were."""
    exhaust, outlet = result.states[EXHAUST], result.states[CONDENSER_INLET].pressure
    if recovered > 0.0:
        describe_exhaust(
            space.exhaust, table, exhaust.enthalpy, recovered, exhaust.pressure, outlet
        )
    pumps = design.cycle.wiring.recuperator_pumps
    first = result.machines[pumps[0]]
    feed = result.states[first.outlet]
    marched = recuperate(
        space.exchangers[RECUPERATOR], table, space.exhaust, feed.enthalpy, recovered, first.flow
    )
    if design.cycle.wiring.has_exchanger[LOW_RECUPERATOR]:
        # Each pump has its own section, with its share of the exhaust.
        section, second = space.exchangers[LOW_RECUPERATOR], result.machines[pumps[1]]
        pumped = result.states[second.outlet].enthalpy
        low = recuperate(section, table, space.exhaust, pumped, recovered, second.flow)
        marched += (low - marched) * second.flow / (first.flow + second.flow)

    assumed = exhaust.pressure - outlet
    drop = exhaust_drop(outlet, assumed, marched)
    available = recoverable(table, outlet, exhaust.enthalpy, feed.temperature)
    following = design.recuperator.effectiveness * available
    following = following if following >= LEAST_RECOVERED else 0.0
    error = max(
        abs(following - recovered) / _RECOVERY_SCALE,
        abs(drop - assumed) / (drop + _NO_DROP * outlet),
    )
    return following, drop, error


_AT_REST = 1e-3 * TOLERANCE  # further rounds then change no result by more than 1e-5


@kernel
def _is_settled(space: Workspace, result: Result, error: float, exhaust_pressure: float) -> bool:
    """The less a turbine expands, the more of its power a given error of pressure is."""
    expansion = math.log(result.states[TURBINE_INLET].pressure / exhaust_pressure)
    return error < TOLERANCE * min(expansion, 1.0) or _has_come_to_rest(space, result, error)


@kernel
def _has_come_to_rest(space: Workspace, result: Result, error: float) -> bool:
    """A lone evaporator within `TOLERANCE` is not marched again, so its error falls no further."""
    is_alone = result.middle_pressure == 0.0 and space.exchangers[RECUPERATOR].memory.marches == 0
    is_its_error = error == space.exchangers[EVAPORATOR].memory.error and error < TOLERANCE
    return is_alone and is_its_error and space.exchangers[CONDENSER].memory.error < _AT_REST


@kernel
def _confirm(table: Table, source: Stream, sink: Stream, space: Workspace) -> bool:
    """Return whether a closer look finds no pinch that the rounds have missed."""
    confirmed = True
    for index in range(CYCLE_EXCHANGERS):
        if space.exchangers[index].memory.marches > 0:
            stream = source if index < CONDENSER else sink if index == CONDENSER else space.exhaust
            confirmed &= confirm_pinch(space.exchangers[index], table, stream)
    return confirmed
