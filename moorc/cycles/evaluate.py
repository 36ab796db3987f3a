"""The one entry point to the physics: a batch of designs, each to numbers or a named violation."""

import math

from moorc.cycles.ends import TEMPERATURE_SCALE, set_ends, violate
from moorc.cycles.records import (
    CONDENSER,
    CONDENSER_PINCH,
    EVAPORATOR,
    EVAPORATOR_PINCH,
    EXCHANGERS,
    NET_POWER,
    WETNESS,
    Circuit,
    CircuitResult,
    Design,
    Result,
    Workspace,
)
from moorc.cycles.single_pressure import single_pressure
from moorc.exchangers.pinch import PINCH_TOLERANCE
from moorc.exchangers.records import Exchanger
from moorc.fluids.stream import Stream, stream_value, whole_heat
from moorc.fluids.table import ENTROPY, LOG_DENSITY, TEMPERATURE, Table
from moorc.jit import EntryPoint, Records, kernel

_EXCHANGER_COUNT = len(EXCHANGERS)


@EntryPoint
def evaluate_designs(
    designs: Records,
    tables: Records,
    sources: Records,
    sinks: Records,
    spaces: Records,
    results: Records,
) -> None:
    """Fill `results`, which start as zeros.

    Designs take the workspaces in turn: give one for speed, or one each to keep their profiles.
    """
    for index in range(len(designs)):
        space = spaces[index % len(spaces)]
        _evaluate(designs[index], tables[0], sources[0], sinks[0], space, results[index])


@kernel
def _evaluate(
    design: Design, table: Table, source: Stream, sink: Stream, space: Workspace, result: Result
) -> None:
    if not set_ends(design, table, source, sink, result):
        return
    if not single_pressure(design, table, source, sink, space, result):
        return
    evaporator, condenser = space.exchangers[EVAPORATOR], space.exchangers[CONDENSER]
    _check_pinch(result, EVAPORATOR_PINCH, evaporator)
    _check_pinch(result, CONDENSER_PINCH, condenser)
    for index in range(_EXCHANGER_COUNT):
        result.exchangers[index] = space.exchangers[index].sizing  # type: ignore[index]

    result.heat_rejected = condenser.sizing.duty
    _run_circuit(result.source, design.source, source, evaporator, result.heat_input)
    _run_circuit(result.sink, design.sink, sink, condenser, result.heat_rejected)
    generated = design.cycle.generator_efficiency * result.turbine_power
    result.net_power = generated - result.pump_power - result.source.power - result.sink.power

    heat, dead_state = whole_heat(source), sink.pieces[0].start_temperature
    result.available_heat = source.flow * heat
    result.available_exergy = source.flow * (
        heat - dead_state * stream_value(source, heat, ENTROPY)
    )
    violate(result, WETNESS, design.cycle.min_expansion_quality - result.expansion_quality - 1e-9)
    # A millionth of the exergy counts as nothing, so that the cost for each kW stays finite.
    violate(result, NET_POWER, 1e-6 - result.net_power / result.available_exergy)
    result.complete = math.isfinite(result.net_power)


@kernel
def _check_pinch(result: Result, violation: int, exchanger: Exchanger) -> None:
    shortfall = exchanger.specification.pinch - exchanger.sizing.pinch
    if abs(shortfall) < 5.0 * PINCH_TOLERANCE:
        exchanger.sizing.pinch = exchanger.specification.pinch
    else:
        violate(result, violation, shortfall / TEMPERATURE_SCALE)


@kernel
def _run_circuit(
    result: CircuitResult, circuit: Circuit, stream: Stream, exchanger: Exchanger, duty: float
) -> None:
    """The outlet of the source or the sink, and the power that moves it."""
    result.flow = exchanger.sizing.secondary_flow
    heat = duty / result.flow
    result.outlet_temperature = stream_value(stream, heat, TEMPERATURE)
    result.entropy_change = result.flow * stream_value(stream, heat, ENTROPY)
    result.volume_flow = result.flow * math.exp(-stream_value(stream, 0.0, LOG_DENSITY))
    result.pressure_rise = exchanger.sizing.secondary_pressure_drop + circuit.pressure_loss
    result.power = result.volume_flow * result.pressure_rise / circuit.pump_efficiency
    if circuit.specific_power >= 0.0:
        result.power = circuit.specific_power * duty
