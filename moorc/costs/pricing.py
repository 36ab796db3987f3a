"""The kernel that turns sizes and pressures into costs."""

import math

from moorc.kernels.entry_points import EntryPoint
from moorc.kernels.jit import kernel
from moorc.kernels.records import Floats, Record, Records, array
from moorc.kernels.vectors import clip

MOST_TERMS = 5
MOST_PRESSURE_RANGES = 2
SIX_TENTHS = 0.6  # the customary exponent of cost on size
OUT_OF_RANGE = ("six_tenths", "extrapolate", "parallel")
BY_SIX_TENTHS, EXTRAPOLATE, IN_PARALLEL = range(len(OUT_OF_RANGE))


class Item(Record):
    """How one piece of equipment is priced, in the study's money and the curve's unit of size."""

    terms: Floats = array(MOST_TERMS)  # ln cost as a polynomial in ln size
    offset: float
    smallest: float
    cost_of_smallest: float
    largest: float  # or the size at which the fit peaks, if that comes first
    out_of_range: int
    max_unit_size: float  # 0 if there is none
    stage_exponent: float
    # Investment = purchase cost × (plain_factor + pressure_weight × Fp).
    plain_factor: float
    pressure_weight: float
    pressure_ranges: int
    pressure_from: Floats = array(MOST_PRESSURE_RANGES)  # barg
    pressure_per: Floats = array(MOST_PRESSURE_RANGES)
    pressure_terms: Floats = array(MOST_PRESSURE_RANGES, 3)


@EntryPoint
def price_items(
    items: Records, stages: Floats, sizes: Floats, pressures: Floats, costs: Floats
) -> None:
    """The last three arrays have a row for each item and a column for each design."""
    for row in range(len(items)):
        for column in range(sizes.shape[1]):
            costs[row, column] = item_cost(items[row], sizes[row, column], pressures[row, column])
            if items[row].stage_exponent != 0.0:
                costs[row, column] *= math.pow(0.5 * stages[column], items[row].stage_exponent)


@kernel
def item_cost(item: Item, size: float, gauge_pressure: float) -> float:
    if not size > 0.0:
        return 0.0
    factor = item.plain_factor + item.pressure_weight * _pressure_factor(item, gauge_pressure)
    if not size > item.max_unit_size > 0.0:
        return factor * _purchase_cost(item, size)
    units = math.ceil(min(size / item.max_unit_size, 1e15))
    cost = units * _purchase_cost(item, size / units)
    if (
        item.out_of_range != EXTRAPOLATE
    ):  # on a steep curve, one more unit would make them all cheaper
        cost = max(cost, (units - 1) * _purchase_cost(item, item.max_unit_size))
    return factor * cost


@kernel
def _purchase_cost(item: Item, size: float) -> float:
    if item.out_of_range == EXTRAPOLATE:
        return fitted_cost(item, size)
    inside = clip(size, item.smallest, item.largest)
    # Some fits dip at the start of their range; an optimiser would settle in the dip.
    cost = max(fitted_cost(item, inside), item.cost_of_smallest)
    if item.out_of_range == IN_PARALLEL and size > inside:
        return cost * size / inside  # a whole number of units would make steps
    return cost if inside == size else cost * math.pow(size / inside, SIX_TENTHS)


@kernel
def fitted_cost(item: Item, size: float) -> float:
    logarithm, total = math.log(size), 0.0
    for power in range(MOST_TERMS - 1, -1, -1):
        total = total * logarithm + item.terms[power]
    return item.offset + math.exp(min(total, 200.0))


@kernel
def _pressure_factor(item: Item, gauge_pressure: float) -> float:
    """The highest of the fits that have begun, so that it never falls as pressure rises."""
    factor = 1.0
    for index in range(item.pressure_ranges):
        if gauge_pressure > item.pressure_from[index]:
            terms, per = item.pressure_terms[index], item.pressure_per[index]
            variable = gauge_pressure / per if per > 0.0 else math.log10(gauge_pressure)
            polynomial = terms[0] + variable * (terms[1] + variable * terms[2])
            factor = max(factor, polynomial if per > 0.0 else math.pow(10.0, polynomial))
    return factor
