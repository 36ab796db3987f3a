"""A cooling plant: a circuit that takes the condenser's heat to a wet tower or to a dry cooler."""

from moorc.cycles import records
from moorc.cycles.condenser import reject_heat
from moorc.cycles.records import COOLER, COOLING_TOWER, Design, Result
from moorc.cycles.violations import TEMPERATURE_SCALE, is_violated, keep_within, violate
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import begin, next_inlet_pressure
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import COOLING, PINCH_TOLERANCE
from moorc.exchangers.sizing import MOST_ROUNDS_ALONE, is_sized
from moorc.fluids.tables.liquid_stream import beyond_range, describe_liquid, liquid_enthalpy
from moorc.fluids.tables.moist_air import HOTTEST_AIR
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel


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
