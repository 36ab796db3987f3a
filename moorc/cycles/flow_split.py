"""The two flows that give most power within the pinch.

Every position of either evaporator bounds them by `high × a + low × b ≤ c`, where c is the heat
that the source gives above the temperature there. That is a linear programme. It starts with the
bounds of the zones' edges; each dip of the profile below the pinch then adds its own.
"""

from moorc.cycles.records import EVAPORATOR, LOW_EVAPORATOR, LOW_PREHEATER, MOST_BOUNDS, Workspace
from moorc.exchangers.pinch import find_pinch, position_of
from moorc.exchangers.profile import heat_at, pressure_at, temperature_at
from moorc.exchangers.records import PINCH_TOLERANCE, ZONES, Exchanger
from moorc.exchangers.shared_source import heat_above, rank, zone_of
from moorc.fluids.tables.stream import Stream, heat_until
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

# A flow that vanishes is still marched, at this share of the other, to keep its pressure drop.
VANISHING = 1e-12


@kernel
def share_source(
    space: Workspace,
    table: Table,
    source: Stream,
    in_series: bool,
    high_work: float,
    low_work: float,
) -> bool:
    """Set the evaporators' flow ratios and cut their stretches. Return whether any flow fits."""
    high, low = space.exchangers[EVAPORATOR], space.exchangers[LOW_EVAPORATOR]
    preheater, pinch = space.exchangers[LOW_PREHEATER], high.specification.pinch
    _pair(high, low, table)
    last = LOW_PREHEATER if in_series else LOW_EVAPORATOR
    space.bound_count = 0
    for index in range(EVAPORATOR, last + 1):
        exchanger = space.exchangers[index]
        _bound_at(space, table, source, index, exchanger.tightest, -1.0)
        for edge in range(ZONES + 1):
            _bound_at(space, table, source, index, float(edge), -1.0)
        for number in range(1, source.count):
            piece = source.pieces[number]
            position = position_of(exchanger, table, piece.start_temperature - pinch)
            if 0.0 < position < ZONES:
                _bound_at(space, table, source, index, position, piece.start)

    high_ratio = low_ratio = -1.0
    for _ in range(16):
        flows = _best_flows(space, high_work, low_work)
        if flows == (high_ratio, low_ratio):  # no dip was found, or none that less flow would mend
            break
        high_ratio, low_ratio = flows
        if not high_ratio + low_ratio > 1e-7:
            return False
        high.flow_ratio = low.partner_ratio = max(high_ratio, VANISHING * low_ratio)
        low.flow_ratio = high.partner_ratio = max(low_ratio, VANISHING * high_ratio)
        preheater.flow_ratio = high.flow_ratio + low.flow_ratio
        preheater.upstream_heat = (
            high.flow_ratio * high.edge_heat[ZONES] + low.flow_ratio * low.edge_heat[ZONES]
        )
        for index in range(EVAPORATOR, last + 1):
            if find_pinch(space.exchangers[index], table, source) < pinch - PINCH_TOLERANCE:
                _bound_at(space, table, source, index, space.exchangers[index].tightest, -1.0)
    return True


@kernel
def _pair(high: Exchanger, low: Exchanger, table: Table) -> None:
    _measure(high, table)
    _measure(low, table)
    high.partner, low.partner = low.ladder, high.ladder
    for edge in range(ZONES + 1):
        high.cuts[edge] = position_of(high, table, low.ladder.temperatures[edge])
        low.cuts[edge] = position_of(low, table, high.ladder.temperatures[edge])


@kernel
def _measure(exchanger: Exchanger, table: Table) -> None:
    ladder, highest = exchanger.ladder, 0.0
    ladder.outlet_enthalpy = exchanger.outlet_enthalpy
    for edge in range(ZONES, -1, -1):
        highest = max(highest, temperature_at(exchanger, table, float(edge)))
        ladder.temperatures[edge], ladder.heats[edge] = highest, exchanger.edge_heat[edge]
        ladder.pressures[edge] = pressure_at(exchanger, float(edge))


@kernel
def _bound_at(
    space: Workspace, table: Table, source: Stream, index: int, position: float, given: float
) -> None:
    """Add the bound of one position. `given` is the source's heat, if it has a kink there."""
    exchanger = space.exchangers[index]
    temperature, own = temperature_at(exchanger, table, position), heat_at(exchanger, position)
    if index == LOW_PREHEATER:
        high = own + space.exchangers[EVAPORATOR].edge_heat[ZONES]
        low = own + space.exchangers[LOW_EVAPORATOR].edge_heat[ZONES]
    else:
        ranked = rank(exchanger, position, temperature)
        other = heat_above(exchanger.partner, table, zone_of(exchanger.partner, ranked), ranked)
        high, low = (own, other) if index == EVAPORATOR else (other, own)
    if space.bound_count < MOST_BOUNDS and high + low > 1e-3:
        bound = space.bounds[space.bound_count]
        space.bound_count += 1
        bound.high, bound.low, bound.heat = high, low, given
        if given < 0.0:
            bound.heat = heat_until(source, temperature + exchanger.specification.pinch, 1.0)


@kernel
def _best_flows(space: Workspace, high_work: float, low_work: float) -> tuple[float, float]:
    """Start with no low flow, and walk from corner to corner while more of it adds power."""
    low, most_low = 0.0, 1e30
    for index in range(space.bound_count):
        if space.bounds[index].low > 0.0:
            most_low = min(most_low, space.bounds[index].heat / space.bounds[index].low)
    high, cost = _most_high(space, low)
    for _ in range(space.bound_count):
        if low_work <= cost * high_work or low >= most_low:
            break
        step = most_low - low
        for index in range(space.bound_count):
            bound = space.bounds[index]
            closing = bound.low - cost * bound.high
            if closing > 1e-9 * bound.low:
                step = min(step, (bound.heat - bound.high * high - bound.low * low) / closing)
        low += max(step, 1e-11 * most_low)
        high, cost = _most_high(space, low)
    return max(high, 0.0), min(low, most_low)


@kernel
def _most_high(space: Workspace, low: float) -> tuple[float, float]:
    """The most high flow beside a low one, and how much of it each further low one costs."""
    high, cost = 1e30, 0.0
    for index in range(space.bound_count):
        bound = space.bounds[index]
        if bound.high > 1e-3:
            allowed = (bound.heat - bound.low * low * (1.0 + 1e-10)) / bound.high
            if allowed < high:
                high, cost = allowed, bound.low / bound.high
    return high, cost
