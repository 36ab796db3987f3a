"""The one entry point to the physics: a batch of designs, each to numbers or a named violation."""

import math

from moorc.cycles import records
from moorc.cycles.fixed_states import set_fixed_states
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
from moorc.cycles.violations import TEMPERATURE_SCALE, violate
from moorc.exchangers.march import leave_out
from moorc.exchangers.records import DROP_FED_BACK, PINCH_TOLERANCE
from moorc.fluids.tables.stream import Stream, stream_value, whole_heat
from moorc.fluids.tables.table import ENTROPY, LOG_DENSITY, TEMPERATURE, Table
from moorc.kernels.entry_points import EntryPoint
from moorc.kernels.jit import kernel
from moorc.kernels.records import Records

LEAST_CROSSFLOW_FACTOR = 0.5
_NO_FLOW = 10.0 * VANISHING  # as a share of the whole flow
_PINCH_IS_HELD = 5.0 * PINCH_TOLERANCE  # a pinch this near to the study's is reported as that
_QUALITY_ROUNDING = 1e-6
_NO_POWER = 1e-6  # as a share of the source's exergy, so that the cost for each kW stays finite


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
    source, sink = sources[0], sinks[0]
    for index in range(len(designs)):
        design, result = designs[index], results[index]
        table, space = tables[design.fluid], spaces[index % len(spaces)]
        if set_fixed_states(design, table, source, sink, result) and close_cycle(
            design, table, source, sink, space, result
        ):
            _sum_machines(design, table, result)
            _sum_exchangers(space, result)
            _balance(design, source, sink, result)


@kernel
def _sum_machines(design: Design, table: Table, result: Result) -> None:
    result.expansion_quality = 1.0
    if result.low_flow < _NO_FLOW * result.flow:
        result.low_flow = 0.0
    for index in range(len(result.machines)):
        machine = result.machines[index]
        if machine.flow < _NO_FLOW * result.flow:
            machine.flow = machine.power = machine.size_parameter = machine.volume_ratio = 0.0
        elif index == records.TURBINE or index == records.LOW_TURBINE:
            result.turbine_power += machine.power
            quality = least_quality(table, result, machine)
            result.expansion_quality = min(result.expansion_quality, quality)
        else:
            result.pump_power += machine.power
    wetness = design.cycle.min_expansion_quality - result.expansion_quality
    violate(result, records.WETNESS, wetness - _QUALITY_ROUNDING)


@kernel
def _sum_exchangers(space: Workspace, result: Result) -> None:
    for index in range(EXCHANGER_COUNT):
        exchanger = space.exchangers[index]
        results, pinch = exchanger.results, exchanger.request.pinch
        if exchanger.memory.marches == 0 or results.flow < _NO_FLOW * result.flow:
            leave_out(exchanger)
            continue
        if abs(pinch - results.pinch) < _PINCH_IS_HELD:
            results.pinch = pinch
        violation = records.CONDENSER_PINCH if index == CONDENSER else records.RECUPERATOR_PINCH
        if index < CONDENSER:
            violation = records.EVAPORATOR_PINCH
            result.heat_input += results.duty
        if index <= CONDENSER and exchanger.request.pressure_drop == DROP_FED_BACK:
            circuit = result.sink if index == CONDENSER else result.source
            circuit.pressure_rise += results.secondary_pressure_drop
        violate(result, records.CROSSFLOW, LEAST_CROSSFLOW_FACTOR - results.crossflow)
        violate(result, violation, (pinch - results.pinch) / TEMPERATURE_SCALE)
        result.exchangers[index] = results  # type: ignore[index]
        result.geometries[index] = exchanger.geometry  # type: ignore[index]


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
    violate(result, records.NET_POWER, _NO_POWER - result.net_power / result.available_exergy)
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
    if circuit.has_specific_power:
        result.power = circuit.specific_power * duty
