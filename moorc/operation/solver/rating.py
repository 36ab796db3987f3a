"""The entry point of rating: built plants at conditions, each to numbers or to a reason for being off."""

import math

from moorc.cycles import records
from moorc.cycles.built import records as rated
from moorc.cycles.built.drops import assume_last_drop
from moorc.cycles.built.records import KELVINS_IN_A_SHARE, NO_LIMIT, RUNNING, Plant
from moorc.cycles.built.roots import AT_HIGHEST, MARGIN_TOLERANCE, rate_for
from moorc.cycles.built.streams import stop_at_an_unbuilt_branch
from moorc.cycles.loop import has_loop
from moorc.cycles.records import CONDENSER, CYCLE_EXCHANGERS
from moorc.exchangers.march import TOLERANCE
from moorc.exchangers.pinch import confirm_pinch
from moorc.fluids.tables.stream import stream_value, whole_heat
from moorc.fluids.tables.table import TEMPERATURE
from moorc.kernels.entry_points import EntryPoint
from moorc.kernels.jit import kernel
from moorc.kernels.records import Records
from moorc.operation.solver.auxiliaries import add_up
from moorc.operation.solver.cold_side import set_condensate, solve_cold_side
from moorc.operation.solver.freezing import freeze, set_first_guesses, set_streams
from moorc.operation.solver.heat_sale import serve_heat_sale
from moorc.operation.solver.hot_side import solve_hot_side
from moorc.operation.solver.recuperator import has_recuperator, solve_recuperator

_MOST_ROUNDS = 120  # five are usual
# A round has settled when nothing has moved by more than this, in K. A kelvin is 2 % of the power.
_SETTLED = 4e-3
# A correlation that jumps can keep two rounds apart for ever. So after so many rounds the
# tolerances widen. After twice as many they are ten times as wide, and U and the drops may rest
# within the jump.
_WIDENED_FROM, _WIDENING = 30, 10.0
# K. In the first rounds U and the drops are still far off, so their pressures need not be exact.
_FIRST_TOLERANCES = (0.3, 0.03)
_ROUNDS_TO_BE_SURE = 5  # in a row, at a bound that stops the plant
_LEAST_HEAT = 1.0  # J/kg, of the source


@EntryPoint
def rate_plants(
    plants: Records,
    designs: Records,
    nominals: Records,
    sized: Records,
    controls: Records,
    sources: Records,
    sinks: Records,
    conditions: Records,
    rated_designs: Records,
    results: Records,
    points: Records,
) -> None:
    """Fill the last three arrays, which have a place for each condition.

    `plants` has a place for each fluid. The next four are by design, as sizing has left them.
    """
    for index in range(len(conditions)):
        number = conditions[index].design
        plant = plants[designs[number].fluid]
        plant.condition, plant.controls = conditions[index], controls[number]
        freeze(plant, designs[number], nominals[number], sized[number])
        set_streams(plant, sources[plant.condition.source], sinks[0])
        point = plant.point
        point.limit, point.rounds, point.speed, point.sale_duty = NO_LIMIT, 0, 0.0, 0.0
        point.other_limit = NO_LIMIT
        point.off = _rate(plant)
        sold = point.sale_duty / plant.condition.source_flow if point.sale_duty > 0.0 else 0.0
        point.idle_outlet_temperature = (
            stream_value(plant.source, sold, TEMPERATURE) if sold else 0.0
        )
        rated_designs[index], results[index], points[index] = plant.design, plant.result, point


@kernel
def _rate(plant: Plant) -> int:
    """Return why it is off, if it is."""
    plant.most_heat, plant.heat_limit = whole_heat(plant.source), rated.SOURCE_OUTLET
    if not plant.condition.source_flow > 0.0:
        return rated.NO_FLOW
    if plant.most_heat < _LEAST_HEAT:
        return rated.SOURCE_TOO_COLD
    if plant.design.heat_sale.duty > 0.0 and not serve_heat_sale(plant):
        return rated.SALE_TAKES_ALL
    if plant.source.branch_count > 1:
        stop_at_an_unbuilt_branch(plant)
    if plant.most_heat < _LEAST_HEAT:
        return rated.SOURCE_TOO_WEAK
    if plant.condition.sink_temperature >= plant.condition.source_temperature:
        return rated.SOURCE_TOO_COLD
    set_first_guesses(plant)
    off = _settle(plant)
    if off != RUNNING:
        return off
    add_up(plant)
    first, other = plant.hot_limit, plant.cold_limit
    if first == NO_LIMIT or other == rated.GENERATOR:
        first, other = other, first
    plant.point.limit, plant.point.other_limit = first, NO_LIMIT if other == first else other
    if not plant.result.complete:
        return rated.NOT_SOLVED
    if plant.result.gross_power < plant.controls.least_gross_power:
        return rated.BELOW_MINIMUM_LOAD
    return RUNNING if plant.result.net_power > 0.0 else rated.NO_NET_POWER


@kernel
def _settle(plant: Plant) -> int:
    """Hot side, recuperator and cold side in turn, until none moves the others."""
    condensation = plant.condensation
    assumed, stopped = condensation.value, 0
    for number in range(_MOST_ROUNDS):
        plant.point.rounds = number + 1
        before = _unknowns(plant)
        is_rough = number < len(_FIRST_TOLERANCES)
        tolerance = _FIRST_TOLERANCES[number] if is_rough else MARGIN_TOLERANCE
        plant.pressure.tolerance = condensation.tolerance = tolerance
        for index in range(CYCLE_EXCHANGERS):
            assume_last_drop(plant, index, number)
        set_condensate(plant, math.exp(assumed))
        plant.own_before = plant.own.value
        solve_hot_side(plant)
        if has_recuperator(plant):
            solve_recuperator(plant)
        solve_cold_side(plant)

        gap = condensation.value - assumed
        moved = max(abs(gap * condensation.usual_slope), abs(plant.recovery_relaxation.gap))
        for place, value in enumerate(_unknowns(plant)):
            moved = max(moved, abs(value - before[place]))
        widening = _WIDENING ** min(max(number / _WIDENED_FROM - 1.0, 0.0), 1.0)
        is_settled = moved < widening * _SETTLED and not is_rough
        is_stopped = plant.is_starved or condensation.end == AT_HIGHEST
        stopped = stopped + 1 if is_stopped else 0
        if is_stopped and (is_settled or stopped >= _ROUNDS_TO_BE_SURE):
            return rated.SINK_TOO_WARM if condensation.end == AT_HIGHEST else _why_starved(plant)
        agree = number > 2 * _WIDENED_FROM or _march_error(plant) < widening * TOLERANCE
        if is_settled and agree and _confirm_pinches(plant):
            return RUNNING
        assumed += gap * rate_for(plant.condensate_relaxation, gap)
    return rated.NOT_SOLVED


@kernel
def _why_starved(plant: Plant) -> int:
    if plant.hot_limit == rated.HEAT_SALE:
        return rated.SALE_TAKES_ALL
    is_capped = plant.hot_limit == rated.HIGHEST_PRESSURE
    return rated.PRESSURE_LIMIT_TOO_LOW if is_capped else rated.SOURCE_TOO_WEAK


@kernel
def _unknowns(plant: Plant) -> tuple[float, float, float, float, float]:
    """Return the solver's unknowns, each scaled to kelvins."""
    return (
        KELVINS_IN_A_SHARE * plant.pressure.value,
        KELVINS_IN_A_SHARE * plant.own.value,
        plant.loop_supply.value,
        KELVINS_IN_A_SHARE * math.log(plant.exhaust_pressure),
        plant.speed.usual_slope * plant.point.speed,
    )


@kernel
def _march_error(plant: Plant) -> float:
    """How far the last marches were from the U and the pressures that they were given."""
    error = 0.0
    for index in range(records.EXCHANGER_COUNT):
        exchanger = plant.space.exchangers[index]
        has_flow = exchanger.results.flow > TOLERANCE * plant.result.flow
        if exchanger.memory.marches > 0 and has_flow:
            error = max(error, exchanger.memory.error, abs(plant.u_relaxations[index].gap))
    return error


@kernel
def _confirm_pinches(plant: Plant) -> bool:
    """Scan once, as sizing does, for dips that the rounds may have missed. Tell whether all pinches hold."""
    space, confirmed = plant.space, True
    hot = space.loop if has_loop(plant.design) else plant.source
    cold = plant.sink if plant.design.cooling.type == records.NO_COOLING_PLANT else space.coolant
    for index in range(CYCLE_EXCHANGERS):
        if space.exchangers[index].memory.marches > 0:
            stream = hot if index < CONDENSER else cold if index == CONDENSER else space.exhaust
            confirmed &= confirm_pinch(space.exchangers[index], plant.table, stream)
    return confirmed
