"""The one entry point to the physics: a batch of designs, each to numbers or a named violation."""

import math

from moorc.cycles import records
from moorc.cycles.fixed_states import TEMPERATURE_SCALE, set_ends, violate
from moorc.cycles.flow_split import VANISHING
from moorc.cycles.iteration import close_cycle
from moorc.cycles.machines import least_quality
from moorc.cycles.records import (
    CONDENSER,
    EXCHANGER_COUNT,
    Circuit,
    CircuitResult,
    Design,
    Result,
    Workspace,
)
from moorc.exchangers.march import leave_out
from moorc.exchangers.records import DROP_FED_BACK, PINCH_TOLERANCE
from moorc.fluids.tables.stream import Stream, stream_value, whole_heat
from moorc.fluids.tables.table import ENTROPY, LOG_DENSITY, TEMPERATURE, Table
from moorc.kernels.entry_points import EntryPoint
from moorc.kernels.jit import kernel
from moorc.kernels.records import Records

LEAST_CROSSFLOW_FACTOR = 0.5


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
        design, table, source, sink = (
            designs[index],
            tables[designs[index].fluid],
            sources[0],
            sinks[0],
        )
        space, result = spaces[index % len(spaces)], results[index]
        if set_ends(design, table, source, sink, result) and close_cycle(
            design, table, source, sink, space, result
        ):
            _sum_machines(design, table, result)
            _sum_exchangers(space, result)
            _balance(design, source, sink, result)


@kernel
def _sum_machines(design: Design, table: Table, result: Result) -> None:
    result.expansion_quality = 1.0
    if result.low_flow < 10.0 * VANISHING * result.flow:
        result.low_flow = 0.0
    for index in range(len(result.machines)):
        machine = result.machines[index]
        if machine.flow < 10.0 * VANISHING * result.flow:
            machine.flow = machine.power = machine.size_parameter = machine.volume_ratio = 0.0
        elif index == records.TURBINE or index == records.LOW_TURBINE:
            result.turbine_power += machine.power
            quality = least_quality(table, result, machine)
            result.expansion_quality = min(result.expansion_quality, quality)
        else:
            result.pump_power += machine.power
    wetness = design.cycle.min_expansion_quality - result.expansion_quality
    violate(result, records.WETNESS, wetness - 1e-6)


@kernel
def _sum_exchangers(space: Workspace, result: Result) -> None:
    for index in range(EXCHANGER_COUNT):
        exchanger = space.exchangers[index]
        sizing, pinch = exchanger.sizing, exchanger.specification.pinch
        if exchanger.marches == 0 or sizing.flow < 10.0 * VANISHING * result.flow:
            leave_out(exchanger)
            continue
        if abs(pinch - sizing.pinch) < 5.0 * PINCH_TOLERANCE:
            sizing.pinch = pinch
        violation = records.CONDENSER_PINCH if index == CONDENSER else records.RECUPERATOR_PINCH
        if index < CONDENSER:
            violation = records.EVAPORATOR_PINCH
            result.heat_input += sizing.duty
        if index <= CONDENSER and exchanger.specification.pressure_drop == DROP_FED_BACK:
            circuit = result.sink if index == CONDENSER else result.source
            circuit.pressure_rise += sizing.secondary_pressure_drop
        violate(result, records.CROSSFLOW, LEAST_CROSSFLOW_FACTOR - sizing.crossflow)
        violate(result, violation, (pinch - sizing.pinch) / TEMPERATURE_SCALE)
        result.exchangers[index] = sizing  # type: ignore[index]


@kernel
def _balance(design: Design, source: Stream, sink: Stream, result: Result) -> None:
    condenser = result.exchangers[CONDENSER]
    result.heat_rejected = condenser.duty
    _run_circuit(result.source, design.source, source, source.flow, result.heat_input)
    _run_circuit(result.sink, design.sink, sink, condenser.secondary_flow, condenser.duty)
    generated = design.cycle.generator_efficiency * result.turbine_power
    result.net_power = generated - result.pump_power - result.source.power - result.sink.power

    heat, result.dead_state = whole_heat(source), sink.pieces[0].start_temperature
    result.available_heat = source.flow * heat
    exergy = heat - result.dead_state * stream_value(source, heat, ENTROPY)
    result.available_exergy = source.flow * exergy
    # A millionth of the exergy counts as nothing, so that the cost for each kW stays finite.
    violate(result, records.NET_POWER, 1e-6 - result.net_power / result.available_exergy)
    result.complete = math.isfinite(result.net_power)


@kernel
def _run_circuit(
    result: CircuitResult, circuit: Circuit, stream: Stream, flow: float, duty: float
) -> None:
    """The outlet of the source or the sink, and the power that moves it."""
    heat = duty / flow
    result.flow = flow
    result.outlet_temperature = stream_value(stream, heat, TEMPERATURE)
    result.entropy_change = flow * stream_value(stream, heat, ENTROPY)
    result.volume_flow = flow * stream.pumped_volume
    if stream.induced:
        result.volume_flow = flow * math.exp(-stream_value(stream, heat, LOG_DENSITY))
    result.pressure_rise += circuit.pressure_loss
    result.power = result.volume_flow * result.pressure_rise / circuit.pump_efficiency
    if circuit.specific_power >= 0.0:
        result.power = circuit.specific_power * duty
