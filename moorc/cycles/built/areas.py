"""A built exchanger's margin: by how many kelvins its fluids could come nearer, with its area.

That is smooth, and is defined even where the profiles cross and no area exists. It is found on the
march's own nodes, with the U of the last march, and so is exact once two marches agree.
"""

import math

from moorc.cycles.built.drops import LAST_ROUND_OF_MARCHES, LEAST_SHARE
from moorc.cycles.built.records import AreaTerms, Plant
from moorc.cycles.built.roots import rate_for
from moorc.cycles.loop import has_loop
from moorc.cycles.records import LOW_EVAPORATOR, LOW_PREHEATER
from moorc.exchangers.march import march, set_crossflow, set_flows
from moorc.exchangers.memory import NODES
from moorc.exchangers.pinch import find_pinch
from moorc.exchangers.profile import difference_at
from moorc.exchangers.quadrature import POINTS, WEIGHTS, place
from moorc.exchangers.records import DROP_GIVEN, DROP_PUMPED, ZONES, Exchanger, ExchangerUnit
from moorc.exchangers.segments import lay_segments, share_of
from moorc.fluids.phases import GAS_STREAM
from moorc.fluids.tables.stream import BRANCHES, Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel

LEAST_PINCH = 0.01  # K; at it, an exchanger may have area to spare
# How U follows the product of the two flows between marches. It decides only how soon they agree.
_GUESSED_EXPONENT = 0.35
# How a film of a given U follows its flow: of a liquid or the working fluid, and of a gas on fins.
_FILM_EXPONENT, _GAS_FILM_EXPONENT = 0.8, 0.6
_LEAST_WEIGHT = 1e-9  # of the built area, in K
_SHIFT_TOLERANCE, _MOST_STEPS = 1e-3, 30


@kernel
def begin_terms(plant: Plant) -> None:
    for branch in range(BRANCHES):
        plant.terms[branch].count, plant.terms[branch].built_area = 0, 0.0


@kernel
def add_built_area(plant: Plant, index: int) -> None:
    exchanger = plant.space.exchangers[index]
    for number in range(exchanger.unit_count):
        unit = exchanger.units[number]
        _terms_of(plant, unit).built_area += unit.geometry.area


@kernel
def add_term(terms: AreaTerms, weight: float, difference: float) -> None:
    terms.weights[terms.count], terms.differences[terms.count] = weight, difference
    terms.count += 1


@kernel
def add_needed_area(
    plant: Plant, index: int, table: Table, stream: Stream, flow: float, secondary_flow: float
) -> float:
    """Add the terms of the area that an exchanger needs for its present ends. Return its pinch's margin."""
    exchanger = plant.space.exchangers[index]
    memory, edge_heat = exchanger.memory, exchanger.service.edge_heat
    exchanger.results.flow, exchanger.results.secondary_flow = flow, secondary_flow
    exchanger.service.flow_ratio = flow / secondary_flow
    pinch = find_pinch(exchanger, table, stream)
    lay_segments(exchanger, table, stream)
    for number in range(exchanger.unit_count):
        unit = exchanger.units[number]
        set_crossflow(exchanger, unit, stream)
        scale = flow / _flow_factor(plant, exchanger, unit)
        for place_of_segment in range(memory.segment_count):
            segment = memory.segments[place_of_segment]
            stretch, zone = memory.stretches[segment.stretch], int(segment.span.start)
            heat = share_of(unit, segment) * (edge_heat[zone + 1] - edge_heat[zone])
            weight = (
                scale * heat * plant.resistances[index, number, segment.phase] / stretch.crossflow
            )
            for node in range(NODES if weight > 0.0 else 0):
                position, slope = place(segment.span, POINTS[node])
                difference = difference_at(exchanger, table, stream, stretch, position)
                add_term(_terms_of(plant, unit), weight * WEIGHTS[node] * slope, difference)
    return pinch - LEAST_PINCH


@kernel
def _flow_factor(plant: Plant, exchanger: Exchanger, unit: ExchangerUnit) -> float:
    if unit.request.u[0] > 0.0 and not plant.controls.has_part_load:
        return 1.0
    return math.pow(exchanger.results.flow * exchanger.results.secondary_flow, _GUESSED_EXPONENT)


@kernel
def margin_of_terms(plant: Plant) -> float:
    """A kettle shares its area with its preheater and superheater. The units on several sources cannot."""
    margin = math.inf
    for branch in range(BRANCHES):
        margin = min(margin, margin_of_branch(plant, branch))
    return margin


@kernel
def margin_of_branch(plant: Plant, branch: int) -> float:
    terms = plant.terms[branch]
    return _shift(terms) if terms.count > 0 and terms.built_area > 0.0 else math.inf


@kernel
def _terms_of(plant: Plant, unit: ExchangerUnit) -> AreaTerms:
    """Several heaters on several sources are simplified: there, all units share their areas."""
    has_others = plant.built_areas[LOW_EVAPORATOR] + plant.built_areas[LOW_PREHEATER] > 0.0
    is_shared = has_others and not has_loop(plant.design)
    return plant.terms[0 if is_shared else unit.branch]


@kernel
def _shift(terms: AreaTerms) -> float:
    """What can be taken off every difference before the area is the built one.

    The reciprocal of the area is concave in it, so Newton's steps from above never overshoot.
    """
    shift = math.inf
    for node in range(terms.count):
        alone = max(terms.weights[node] / terms.built_area, _LEAST_WEIGHT)
        shift = min(shift, terms.differences[node] - alone)
    for _ in range(_MOST_STEPS):
        area = slope = 0.0
        for node in range(terms.count):
            reciprocal = 1.0 / (terms.differences[node] - shift)
            area += terms.weights[node] * reciprocal
            slope += terms.weights[node] * reciprocal * reciprocal
        excess = area / terms.built_area - 1.0
        if not excess > 0.0:
            break
        shift -= excess * area / slope
        if excess < _SHIFT_TOLERANCE:
            break
    return shift


@kernel
def area_margin(
    plant: Plant, index: int, table: Table, stream: Stream, flow: float, secondary_flow: float
) -> float:
    """Return the margin of one exchanger by itself: the lesser of its area's and its pinch's."""
    begin_terms(plant)
    add_built_area(plant, index)
    plant.pinch_margin = add_needed_area(plant, index, table, stream, flow, secondary_flow)
    return min(plant.pinch_margin, margin_of_terms(plant))


@kernel
def march_built(plant: Plant, index: int, table: Table, stream: Stream) -> None:
    """March a built exchanger at the flows and ends of its last margin. The next margins use the U it finds."""
    exchanger = plant.space.exchangers[index]
    flow, secondary_flow = exchanger.results.flow, exchanger.results.secondary_flow
    share = flow / plant.nominal_flows[index]
    if exchanger.service.drop_rule == DROP_GIVEN:
        exchanger.service.given_drop = plant.given_drops[index] * share**2
    if plant.controls.has_part_load:
        _scale_given_u(plant, index, stream, share)
    set_flows(exchanger, table, stream, flow, secondary_flow)
    march(exchanger, table, stream)
    for number in range(exchanger.unit_count):
        unit = exchanger.units[number]
        if unit.results.area > 0.0:  # the other fluid passes all that is built
            unit.results.secondary_pressure_drop *= unit.geometry.area / unit.results.area
    if exchanger.service.drop_rule == DROP_PUMPED:
        exchanger.results.pressure_drop *= plant.built_areas[index] / exchanger.results.area
    if share <= LEAST_SHARE:  # the correlations' U vanishes with the flow, and says nothing
        _scale_areas(exchanger, _area_by_known_u(plant, index))
    elif plant.point.rounds <= LAST_ROUND_OF_MARCHES and exchanger.results.area > 0.0:
        gap = math.log(exchanger.results.area / _area_by_known_u(plant, index))
        learn_resistances(plant, index, exchanger, rate_for(plant.u_relaxations[index], gap))


@kernel
def _scale_areas(exchanger: Exchanger, area: float) -> None:
    factor = area / exchanger.results.area if exchanger.results.area > 0.0 else 1.0
    exchanger.results.area *= factor
    for number in range(exchanger.unit_count):
        exchanger.units[number].results.area *= factor


@kernel
def _area_by_known_u(plant: Plant, index: int) -> float:
    """What the last march would have found with the U that the margins assume."""
    exchanger, area = plant.space.exchangers[index], 0.0
    for number in range(exchanger.unit_count):
        unit = exchanger.units[number]
        factor = _flow_factor(plant, exchanger, unit)
        for phase in range(ZONES):
            conductance = _zone_sums(exchanger, unit, phase)[1]
            area += conductance * plant.resistances[index, number, phase] / factor
    return area


@kernel
def _scale_given_u(plant: Plant, index: int, stream: Stream, share: float) -> None:
    """Half of the resistance lies on either side; against a gas, all lies on that."""
    exchanger = plant.space.exchangers[index]
    for number in range(exchanger.unit_count):
        unit = exchanger.units[number]
        if unit.request.u[0] == 0.0:
            continue
        branch = stream.branches[unit.branch]
        other_share = exchanger.results.secondary_flow * branch.flow_share
        other_share /= plant.nominal_secondary_flows[index, number]
        if branch.induced or (
            stream.pieces[0].phases[unit.branch] == GAS_STREAM and stream.count == 1
        ):
            factor = math.pow(other_share, _GAS_FILM_EXPONENT)
        else:
            factor = 2.0 / (
                math.pow(share, -_FILM_EXPONENT) + math.pow(other_share, -_FILM_EXPONENT)
            )
        for phase in range(ZONES):
            unit.request.u[phase] = factor * plant.given_u[index, number, phase]


@kernel
def learn_resistances(plant: Plant, index: int, marched: Exchanger, rate: float) -> None:
    """Update each phase's resistance from the nodes of a march. A phase that it lacks gets its unit's mean."""
    for number in range(marched.unit_count):
        unit = marched.units[number]
        if not unit.results.conductance > 0.0:
            continue
        factor = _flow_factor(plant, marched, unit)
        for phase in range(ZONES):
            area, conductance = _zone_sums(marched, unit, phase)
            if not conductance > 0.0:
                area, conductance = unit.results.area, unit.results.conductance
            known = plant.resistances[index, number, phase]
            plant.resistances[index, number, phase] = known + rate * (
                factor * area / conductance - known
            )


@kernel
def _zone_sums(marched: Exchanger, unit: ExchangerUnit, phase: int) -> tuple[float, float]:
    area = conductance = 0.0
    for index in range(marched.memory.segment_count):
        segment = marched.memory.segments[index]
        if segment.phase == phase and share_of(unit, segment) > 0.0:
            for node in segment.nodes[unit.branch]:
                area += node.area
                conductance += node.area * node.overall
    return area, conductance
