"""Giving heat to a sink: the condenser, and a circuit that takes its heat to a wet tower or a dry cooler."""

import math

from moorc.cycles import records
from moorc.cycles.records import (
    BY_APPROACH,
    BY_FLOW,
    BY_OUTLET,
    BY_PINCH,
    COOLER,
    COOLING_TOWER,
    Circuit,
    Design,
    Result,
)
from moorc.cycles.violations import TEMPERATURE_SCALE, is_violated, keep_within, violate
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import begin, next_inlet_pressure
from moorc.exchangers.pinch import find_pinch, hold_pinch
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import COOLING, PINCH_TOLERANCE, ZONES, Exchanger
from moorc.exchangers.sizing import MOST_ROUNDS_ALONE, is_sized, size
from moorc.fluids.tables.liquid_stream import beyond_range, describe_liquid, liquid_enthalpy
from moorc.fluids.tables.moist_air import HOTTEST_AIR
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


@kernel
def coolant_temperatures(design: Design) -> tuple[float, float]:
    """Into the condenser, and out of it."""
    is_wet = design.cooling.type == COOLING_TOWER
    cold = (design.sink.wet_bulb if is_wet else design.sink.temperature) + design.cooling.approach
    return cold, cold + design.cooling.range


@kernel
def set_coolant(design: Design, coolant: Table, space: Workspace, result: Result) -> bool:
    """Make it the condenser's sink. Return whether it can have its temperatures."""
    cold, warm = coolant_temperatures(design)
    excess = beyond_range(coolant, cold, warm)
    if design.cooling.type == COOLING_TOWER:
        excess = max(excess, warm - HOTTEST_AIR)
    else:
        shortfall = design.cooler.pinch - design.cooling.approach - PINCH_TOLERANCE
        keep_within(result, records.COOLER_PINCH, shortfall / TEMPERATURE_SCALE)
    violate(result, records.COOLANT_TEMPERATURES, excess / TEMPERATURE_SCALE)
    if is_violated(result):
        return False
    describe_liquid(space.coolant, coolant, cold, warm)
    space.coolant_circuit.flow_rule = records.BY_OUTLET
    space.coolant_circuit.outlet_temperature = warm
    return True


@kernel
def size_dry_cooler(
    design: Design, coolant: Table, air: Stream, flow: float, space: Workspace, result: Result
) -> bool:
    """Return whether some flow of air can cool so much coolant."""
    cooler, (cold, warm) = space.exchangers[COOLER], coolant_temperatures(design)
    inlet, outlet = liquid_enthalpy(coolant, warm), liquid_enthalpy(coolant, cold)
    begin(cooler, design.cooler, COOLING)
    for _ in range(MOST_ROUNDS_ALONE):
        next_inlet_pressure(cooler, coolant, design.cooling.pressure)
        set_ends(cooler, coolant, inlet, outlet)
        if not reject_heat(cooler, coolant, air, design.sink, flow, result, records.COOLER_PINCH):
            return False
        if is_sized(cooler, coolant, air):
            break
    return True
