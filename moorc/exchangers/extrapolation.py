"""How far a marched unit uses its correlations outside their ranges, where that sizes much of it."""

import math

from moorc.correlations.declaration import OF_SINGLE_PHASE, OF_TWO_PHASES
from moorc.correlations.registry import facts_of
from moorc.exchangers.memory import Node, Segment
from moorc.exchangers.records import Exchanger, ExchangerUnit
from moorc.exchangers.segments import share_of
from moorc.fluids.phases import TWO_PHASE
from moorc.kernels.jit import kernel

SINGLE_PHASE_FILM, TWO_PHASE_FILM, SECONDARY_FILM = FILMS = range(3)
_FILM_COUNT = len(FILMS)
# The quantities of one phase are the first of those of two, in the same order.
_REYNOLDS, _PRANDTL, _MASS_FLUX, _CHEVRON_ANGLE, _HEAT_FLUX, _ = range(len(OF_TWO_PHASES))
_OF_ONE_PHASE, _OF_TWO = len(OF_SINGLE_PHASE), len(OF_TWO_PHASES)
_MUCH_OF_THE_AREA = 0.5


@kernel
def extrapolation(exchanger: Exchanger, unit: ExchangerUnit, critical_pressure: float) -> float:
    """The largest `factor_over_much_area` of any film and quantity."""
    most = 1.0
    for film in range(_FILM_COUNT):
        for quantity in range(_OF_TWO if film == TWO_PHASE_FILM else _OF_ONE_PHASE):
            most = max(
                most, factor_over_much_area(exchanger, unit, critical_pressure, film, quantity)
            )
    return most


@kernel
def factor_over_much_area(
    exchanger: Exchanger, unit: ExchangerUnit, critical_pressure: float, film: int, quantity: int
) -> float:
    """The largest factor by which a quantity is outside its range over half of the exchanger's area.

    It is 1 if no such area is outside. Nodes are taken from the worst down, until they make up that area.
    """
    reduced_pressure = exchanger.service.outlet_pressure / critical_pressure
    low, high = _range_of(unit, film, quantity, reduced_pressure > 1.0)
    if low == 0.0 and high == math.inf:
        return 1.0
    ceiling = math.inf
    while True:
        worst, area = 1.0, 0.0  # the worst below the ceiling, and the area that is at it or above
        for index in range(exchanger.memory.segment_count):
            segment = exchanger.memory.segments[index]
            if not _has_film(unit, segment, film, reduced_pressure > 1.0):
                continue
            for node in segment.nodes[unit.branch]:
                value = _value_at(unit, node, film, quantity, reduced_pressure)
                factor = max(low / value, value / high) if value > 0.0 else 1.0
                if factor >= ceiling:
                    area += node.area
                elif factor > worst:
                    worst = factor
        if area > _MUCH_OF_THE_AREA * exchanger.results.area:
            return ceiling
        if worst == 1.0:
            return 1.0
        ceiling = worst


@kernel
def _range_of(
    unit: ExchangerUnit, film: int, quantity: int, is_supercritical: bool
) -> tuple[float, float]:
    request = unit.request
    number = request.supercritical if is_supercritical else request.single_phase
    if film != SINGLE_PHASE_FILM:
        number = request.two_phase if film == TWO_PHASE_FILM else request.secondary_single_phase
    ranges = facts_of(number).ranges
    return ranges[quantity, 0], ranges[quantity, 1]


@kernel
def _has_film(unit: ExchangerUnit, segment: Segment, film: int, is_supercritical: bool) -> bool:
    boils = segment.phase == TWO_PHASE and not is_supercritical
    is_own = film == SECONDARY_FILM or boils == (film == TWO_PHASE_FILM)
    return is_own and share_of(unit, segment) > 0.0


@kernel
def _value_at(
    unit: ExchangerUnit, node: Node, film: int, quantity: int, reduced_pressure: float
) -> float:
    is_secondary = film == SECONDARY_FILM
    channel = (unit.channels.secondary_side if is_secondary else unit.channels.side).channel
    if quantity == _REYNOLDS:
        return node.secondary_reynolds if is_secondary else node.reynolds
    if quantity == _PRANDTL:
        return node.secondary_prandtl if is_secondary else node.prandtl
    if quantity == _MASS_FLUX:
        return channel.mass_flux
    if quantity == _CHEVRON_ANGLE:
        return channel.chevron_angle * (180.0 / math.pi)
    return node.overall * node.difference if quantity == _HEAT_FLUX else reduced_pressure
