"""The two flows that give most power within the pinch.

Every position of either evaporator bounds them by `high × a + low × b ≤ c`, where c is the heat
that the source gives above the temperature there. That is a linear programme. It starts with the
bounds of the zones' edges; each dip of the profile below the pinch then adds its own.

Where two corners give nearly the same power, each one's pressure drops can favour the other, and
the rounds would go back and forth for ever. So after some rounds the levels keep their shares of the flow.
"""

import math

from moorc.cycles.records import EVAPORATOR, EVAPORATOR_PINCH, LOW_EVAPORATOR, LOW_PREHEATER, Result
from moorc.cycles.violations import (
    LEAST_FLOW_RATIO,
    violate,
)
from moorc.cycles.workspace import MOST_BOUNDS, Workspace
from moorc.exchangers.pinch import UNBOUNDED, find_pinch, position_of
from moorc.exchangers.profile import heat_at, pressure_at, temperature_at
from moorc.exchangers.records import (
    HEATING,
    PINCH_TOLERANCE,
    ZONES,
    Exchanger,
)
from moorc.exchangers.shared_source import heat_above, highest_so_far, zone_of
from moorc.fluids.tables.stream import Stream, heat_until, whole_heat
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

# A flow that vanishes is still marched, at this share of the other, to keep its pressure drop.
VANISHING = 1e-12
_MOST_DIPS = 16
_BOWED_FROM = 5.0  # K
_MOST_OF_THE_HEAT = 0.6
# Where a source must be cooled, its heat counts so many times more than work: enough to come first.
_WEIGHT_OF_HEAT = 100.0
_LEAST_HEAT = 1e-3  # J/kg: a position that needs less bounds nothing
# Against rounding, as shares: bounds this parallel never meet; and a step always passes its corner.
_PARALLEL, _PAST_THE_CORNER, _LEAST_STEP = 1e-9, 1e-10, 1e-11


@kernel
def share_source(
    space: Workspace,
    table: Table,
    source: Stream,
    result: Result,
    last: int,
    high_work: float,
    low_work: float,
) -> bool:
    """Set the flow ratios of the heaters up to the slot `last`, and cut their stretches.

    The works are those of a kg in each evaporator. Return whether any flow fits; else that is a violation.
    """
    high, low = space.exchangers[EVAPORATOR], space.exchangers[LOW_EVAPORATOR]
    preheater, pinch = space.exchangers[LOW_PREHEATER], high.service.pinch
    pair(high, low, table)
    space.bound_count = 0
    for index in range(EVAPORATOR, last + 1):
        exchanger = space.exchangers[index]
        if exchanger.memory.tightest != int(exchanger.memory.tightest):
            _bound_at(space, table, source, index, exchanger.memory.tightest)
        for edge in range(ZONES + 1):
            _bound_at(space, table, source, index, float(edge))
        for number in range(1, source.count):
            piece = source.pieces[number]
            position = position_of(exchanger, table, piece.start_temperature - pinch)
            if 0.0 < position < ZONES:
                _add_bound(space, table, index, position, piece.start)

    high_heat, low_heat = high.service.edge_heat[ZONES], low.service.edge_heat[ZONES]
    if last == LOW_PREHEATER:
        high_heat += preheater.service.edge_heat[ZONES]
        low_heat += preheater.service.edge_heat[ZONES]
    if space.offer.most_heat < whole_heat(source):
        _keep_bound(space, high_heat, low_heat, space.offer.most_heat)
    if not _solve(space, table, source, result, last, high_work, low_work):
        return False
    taken = high.service.flow_ratio * high_heat + low.service.flow_ratio * low_heat
    if taken < space.offer.least_heat * (1.0 - _PARALLEL):
        # The most power would leave the source too warm. So take just enough heat, or else the most.
        _keep_bound(space, high_heat, low_heat, space.offer.least_heat)
        high_worth = high_work + _WEIGHT_OF_HEAT * high_heat
        if not _solve(
            space, table, source, result, last, high_worth, low_work + _WEIGHT_OF_HEAT * low_heat
        ):
            return False
    both = high.service.flow_ratio + low.service.flow_ratio
    space.split.low_share = low.service.flow_ratio / both
    return True


@kernel
def _solve(
    space: Workspace,
    table: Table,
    source: Stream,
    result: Result,
    last: int,
    high_work: float,
    low_work: float,
) -> bool:
    """Find the best flows within the bounds, and add the bounds of their dips, until there are none."""
    high, low = space.exchangers[EVAPORATOR], space.exchangers[LOW_EVAPORATOR]
    preheater, pinch = space.exchangers[LOW_PREHEATER], high.service.pinch
    high_ratio = low_ratio = math.nan
    for _ in range(_MOST_DIPS):
        flows = (
            _held_flows(space) if space.split.is_held else _best_flows(space, high_work, low_work)
        )
        if flows == (high_ratio, low_ratio):  # no dip was found, or none that less flow would mend
            break
        high_ratio, low_ratio = flows
        if not high_ratio + low_ratio > LEAST_FLOW_RATIO:
            violate(result, EVAPORATOR_PINCH, LEAST_FLOW_RATIO)
            return False
        high.service.flow_ratio = low.service.partner_ratio = max(high_ratio, VANISHING * low_ratio)
        low.service.flow_ratio = high.service.partner_ratio = max(low_ratio, VANISHING * high_ratio)
        preheater.service.flow_ratio = high.service.flow_ratio + low.service.flow_ratio
        preheater.service.upstream_heat = (
            high.service.flow_ratio * high.service.edge_heat[ZONES]
            + low.service.flow_ratio * low.service.edge_heat[ZONES]
        )
        for index in range(EVAPORATOR, last + 1):
            miss = pinch - find_pinch(space.exchangers[index], table, source)
            if miss > PINCH_TOLERANCE:
                _bound_at(space, table, source, index, space.exchangers[index].memory.tightest)
            if miss > PINCH_TOLERANCE and index != LOW_PREHEATER:
                _bound_at_a_cut(space, table, source, index)
    return True


@kernel
def _bound_at_a_cut(space: Workspace, table: Table, source: Stream, index: int) -> None:
    """Where the partner boils, its heat jumps, and a temperature cannot tell on which side the pinch is."""
    exchanger = space.exchangers[index]
    for number in range(exchanger.memory.stretch_count):
        stretch = exchanger.memory.stretches[number]
        position, is_pinch = stretch.tightest, stretch.least_difference == exchanger.results.pinch
        if is_pinch and (position == stretch.start or position == stretch.end):
            temperature = temperature_at(exchanger, table, position)
            highest = highest_so_far(exchanger, position, temperature)
            other = heat_above(exchanger.service.partner, table, stretch.partner_zone, highest)
            own = heat_at(exchanger, position)
            high, low = (own, other) if index == EVAPORATOR else (other, own)
            heat = heat_until(source, temperature + exchanger.service.pinch, HEATING)
            _keep_bound(space, high, low, heat)


@kernel
def pair(high: Exchanger, low: Exchanger, table: Table) -> None:
    """Let each know what the other takes from the source, once their ends are set."""
    _measure(high, table)
    _measure(low, table)
    high.service.partner, low.service.partner = low.service.curve, high.service.curve
    _place_cuts(high, table)
    _place_cuts(low, table)


@kernel
def _place_cuts(exchanger: Exchanger, table: Table) -> None:
    cuts, temperatures = exchanger.service.cuts, exchanger.service.partner.temperatures
    for edge in range(ZONES + 1):
        if edge > 0 and temperatures[edge] == temperatures[edge - 1]:  # as where a pure fluid boils
            cuts[edge] = cuts[edge - 1]
        else:
            cuts[edge] = position_of(exchanger, table, temperatures[edge])


@kernel
def _measure(exchanger: Exchanger, table: Table) -> None:
    curve, highest = exchanger.service.curve, 0.0
    curve.outlet_enthalpy = exchanger.service.outlet_enthalpy
    for edge in range(ZONES, -1, -1):
        highest = max(highest, temperature_at(exchanger, table, float(edge)))
        curve.temperatures[edge], curve.heats[edge] = highest, exchanger.service.edge_heat[edge]
        curve.pressures[edge] = pressure_at(exchanger, float(edge))
    hotter, colder = curve.temperatures[ZONES - 1], curve.temperatures[ZONES]
    curve.bow = 0.0
    if hotter - colder > _BOWED_FROM:
        share = (hotter - temperature_at(exchanger, table, ZONES - 0.5)) / (hotter - colder)
        curve.bow = clip((0.5 - share) / (share * (1.0 - share)), -1.0, 1.0)
    hotter, colder, curve.pressure_bow = curve.temperatures[0], curve.temperatures[1], 0.0
    if hotter - colder > _BOWED_FROM and curve.heats[1] > _MOST_OF_THE_HEAT * curve.heats[ZONES]:
        share = (hotter - temperature_at(exchanger, table, 0.5)) / (hotter - colder)
        straight = curve.pressures[0] + share * (curve.pressures[1] - curve.pressures[0])
        curve.pressure_bow = (pressure_at(exchanger, 0.5) - straight) / (share * (1.0 - share))


@kernel
def _bound_at(space: Workspace, table: Table, source: Stream, index: int, position: float) -> None:
    """The source may give heat until it is hotter than this position by just the pinch."""
    exchanger = space.exchangers[index]
    coldest = temperature_at(exchanger, table, position) + exchanger.service.pinch
    _add_bound(space, table, index, position, heat_until(source, coldest, HEATING))


@kernel
def _add_bound(space: Workspace, table: Table, index: int, position: float, heat: float) -> None:
    """`heat` is what a kg of the source may have given by this position."""
    exchanger = space.exchangers[index]
    own = heat_at(exchanger, position)
    if index == LOW_PREHEATER:
        high = own + space.exchangers[EVAPORATOR].service.edge_heat[ZONES]
        low = own + space.exchangers[LOW_EVAPORATOR].service.edge_heat[ZONES]
    else:
        partner = exchanger.service.partner
        highest = highest_so_far(exchanger, position, temperature_at(exchanger, table, position))
        other = heat_above(partner, table, zone_of(partner, highest), highest)
        high, low = (own, other) if index == EVAPORATOR else (other, own)
    _keep_bound(space, high, low, heat)


@kernel
def _keep_bound(space: Workspace, high: float, low: float, heat: float) -> None:
    if space.bound_count < MOST_BOUNDS and high + low > _LEAST_HEAT:
        bound = space.bounds[space.bound_count]
        space.bound_count += 1
        bound.high, bound.low, bound.heat = high, low, heat


@kernel
def _held_flows(space: Workspace) -> tuple[float, float]:
    """The most of both within the bounds, in the shares of the round before."""
    share, both = space.split.low_share, UNBOUNDED
    for index in range(space.bound_count):
        bound = space.bounds[index]
        heat = (1.0 - share) * bound.high + share * bound.low
        if heat > _LEAST_HEAT:
            both = min(both, bound.heat / heat)
    return (1.0 - share) * both, share * both


@kernel
def keeps_its_corner(space: Workspace, high_work: float, low_work: float) -> bool:
    """Whether the last round's bounds give its flows again for these works."""
    high, low = space.exchangers[EVAPORATOR].service, space.exchangers[LOW_EVAPORATOR].service
    flows = _best_flows(space, high_work, low_work)
    moved = abs(flows[0] - high.flow_ratio) + abs(flows[1] - low.flow_ratio)
    return space.split.is_held or moved < _PARALLEL * (high.flow_ratio + low.flow_ratio)


@kernel
def _best_flows(space: Workspace, high_work: float, low_work: float) -> tuple[float, float]:
    """Start with no low flow, and walk from corner to corner while more of it adds power."""
    low, most_low = 0.0, UNBOUNDED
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
            if closing > _PARALLEL * bound.low:
                step = min(step, (bound.heat - bound.high * high - bound.low * low) / closing)
        low += max(step, _LEAST_STEP * most_low)
        high, cost = _most_high(space, low)
    return max(high, 0.0), min(low, most_low)


@kernel
def _most_high(space: Workspace, low: float) -> tuple[float, float]:
    """The most high flow beside a low one, and how much of it each further low one costs."""
    high, cost = UNBOUNDED, 0.0
    for index in range(space.bound_count):
        bound = space.bounds[index]
        if bound.high > _LEAST_HEAT:
            allowed = (bound.heat - bound.low * low * (1.0 + _PAST_THE_CORNER)) / bound.high
            if allowed < high:
                high, cost = allowed, bound.low / bound.high
    return high, cost
