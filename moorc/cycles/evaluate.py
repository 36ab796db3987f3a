"""The one entry point to the physics: a batch of designs, each to numbers or a named violation."""

from moorc.cycles import records
from moorc.cycles.balance import balance
from moorc.cycles.cooling import set_coolant, size_dry_cooler
from moorc.cycles.fixed_states import set_fixed_states
from moorc.cycles.heat_sale import heat_before_sale
from moorc.cycles.iteration import close_cycle
from moorc.cycles.layouts.registry import second_level
from moorc.cycles.loop import has_loop, heat_loop
from moorc.cycles.records import (
    CONDENSER,
    COOLANT,
    COOLING_TOWER,
    DRY_COOLER,
    LOOP_LIQUID,
    NO_COOLING_PLANT,
    Design,
    Result,
)
from moorc.cycles.sources import worthwhile_heat
from moorc.cycles.tower import size_tower
from moorc.cycles.violations import violate
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import leave_out
from moorc.fluids.tables.moist_air import MoistAir
from moorc.fluids.tables.stream import Stream, stream_value, whole_heat
from moorc.fluids.tables.table import ENTROPY, Table
from moorc.kernels.entry_points import EntryPoint
from moorc.kernels.jit import kernel
from moorc.kernels.records import Records
from moorc.kernels.vectors import clip, held

# Solving for the source's flow. Net power is nearly linear in it, so two or three trials are usual.
_MOST_TRIALS = 12
_POWER_TOLERANCE, _LOOSE_POWER_TOLERANCE = 1e-6, 1e-3
POWER_TOLERANCE_OF_KINDS = (
    2e-4  # whose efficiencies follow their size, so that each trial gains less
)
_FIRST_EXERGY_EFFICIENCY = 0.5  # high, so that a sink of a given flow is not overrun at first
_LONGEST_STEP = 30.0  # as a factor on the flow
_ROOM_BESIDE_A_SALE = 1e-3  # of the source's heat


@EntryPoint
def evaluate_designs(
    designs: Records,
    tables: Records,
    sources: Records,
    sinks: Records,
    liquids: Records,
    airs: Records,
    spaces: Records,
    results: Records,
) -> None:
    """Fill `results`. Each is cleared just before its turn, which brings it into the processor's cache.

    Designs take the workspaces in turn: give one for speed, or one each to keep their profiles. So
    they take the sources and the sinks.
    """
    air = airs[0]
    for index in range(len(designs)):
        source, sink = sources[index % len(sources)], sinks[index % len(sinks)]
        design, result = held(designs[index]), results[index]
        table, space = tables[design.fluid], spaces[index % len(spaces)]
        target = design.cycle.net_power
        flow = _first_flow(design, source) if target > 0.0 else source.flow
        earlier_flow, earlier_power = 0.0, -_fixed_loads(design)  # with no flow, only they are left
        space.offer.worthwhile_heat = whole_heat(source)
        for trial in range(_MOST_TRIALS):
            results[index] = space.blank
            _size_plant(design, table, source, sink, liquids, air, flow, space, result)
            if (
                source.branch_count > 1
                and result.complete
                and _leaves_a_source_out(source, space, result)
            ):
                continue
            if target == 0.0 or not result.complete:
                break
            miss = abs(result.net_power / target - 1.0)
            slope = (result.net_power - earlier_power) / (flow - earlier_flow)
            tolerance = POWER_TOLERANCE_OF_KINDS if design.cycle.has_kinds else _POWER_TOLERANCE
            if miss < tolerance or trial == _MOST_TRIALS - 1 or not slope > 0.0:
                violate(result, records.NET_POWER, miss - _LOOSE_POWER_TOLERANCE)
                break
            earlier_flow, earlier_power = flow, result.net_power
            flow += (target - result.net_power) / slope
            flow = clip(flow, earlier_flow / _LONGEST_STEP, earlier_flow * _LONGEST_STEP)


@kernel
def _leaves_a_source_out(source: Stream, space: Workspace, result: Result) -> bool:
    """Offer less heat for another trial, if this one has taken next to nothing from a source."""
    heat = result.heat_input / result.source.flow
    worthwhile = worthwhile_heat(source, heat, space.offer.least_heat)
    space.offer.worthwhile_heat = worthwhile
    return worthwhile < heat


@kernel
def _fixed_loads(design: Design) -> float:
    house_load = 0.0 if design.cycle.house_load_is_share else design.cycle.house_load
    return float(house_load + design.sources[0].pump_power)


@kernel
def _first_flow(design: Design, source: Stream) -> float:
    heat = whole_heat(source)
    exergy = heat - design.sink.ambient_temperature * stream_value(source, heat, ENTROPY)
    flow = (design.cycle.net_power + _fixed_loads(design)) / (_FIRST_EXERGY_EFFICIENCY * exergy)
    if design.heat_sale.duty > 0.0:
        for _ in range(_MOST_TRIALS):
            if heat_before_sale(design.heat_sale, source, flow) > _ROOM_BESIDE_A_SALE * heat:
                break
            flow *= 2.0
    return flow


@kernel
def _size_plant(
    design: Design,
    table: Table,
    source: Stream,
    sink: Stream,
    liquids: Records,
    air: MoistAir,
    flow: float,
    space: Workspace,
    result: Result,
) -> None:
    """Size a plant from the source to the cycle, and on to the sink. A violation may end that early."""
    cooling, hot, cold = design.cooling.type, source, sink
    leave_out(space.exchangers[records.HEATER])
    leave_out(space.exchangers[records.COOLER])
    if not _offer_source(design, source, flow, space, result):
        return
    if cooling != NO_COOLING_PLANT:
        cold = space.coolant
        if not set_coolant(design, liquids[COOLANT], space, result):
            return
    if has_loop(design):
        hot = space.loop
        if not heat_loop(design, liquids[LOOP_LIQUID], source, space, result):
            return
    result.middle_pressure, warm = second_level(
        design.cycle.wiring.layout, design.cycle, table, result
    )
    if not set_fixed_states(design, table, hot, cold, result, warm):
        return
    if not close_cycle(design, table, hot, cold, space, result):
        return
    coolant_flow = space.exchangers[CONDENSER].results.secondary_flow
    if cooling == COOLING_TOWER and not size_tower(design, air, cold, coolant_flow, result):
        return
    if cooling == DRY_COOLER and not size_dry_cooler(
        design, liquids[COOLANT], sink, coolant_flow, space, result
    ):
        return
    balance(design, table, source, sink, space, result)


@kernel
def _offer_source(
    design: Design, source: Stream, flow: float, space: Workspace, result: Result
) -> bool:
    """Return whether a heat sale leaves anything."""
    offer, sale = space.offer, design.heat_sale
    result.source.flow = offer.flow = flow
    offer.most_heat, offer.least_heat = offer.worthwhile_heat, source.required_heat
    if sale.duty == 0.0:
        return True
    offer.most_heat = min(heat_before_sale(sale, source, flow), offer.most_heat)
    offer.least_heat -= sale.duty / flow
    room = offer.most_heat / whole_heat(source)
    return not violate(result, records.HEAT_SALE, _ROOM_BESIDE_A_SALE - room)
