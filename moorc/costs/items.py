"""From a curve and a study's choices to the numbers that price one piece of equipment."""

import math
from dataclasses import dataclass

from numpy.polynomial import Polynomial

from moorc.costs.curves import Curve
from moorc.costs.pricing import OUT_OF_RANGE, Item, fitted_cost

SCOPES = ("purchase", "bare_module", "total_module", "grassroots")


@dataclass(frozen=True)
class EstimateTerms:
    """What all items of one estimate share."""

    scope: str
    cepci: float
    exchange_rate: float  # the study's currency for one unit of the curve's
    out_of_range: str = "six_tenths"
    factor: float = 1.0
    total_module_factor: float = 1.18  # contingency and fees
    site_factor: float = 0.5  # of the bare modules in plain steel at low pressure


def make_item(
    curve: Curve,
    estimate: EstimateTerms,
    material_factor: float | None = None,
    bare_module_factor: float | None = None,
    max_unit_size: float = 0.0,
) -> Item:
    item = Item.new(offset=curve.offset, pressure_ranges=len(curve.pressure_factors))
    item.out_of_range = OUT_OF_RANGE.index(estimate.out_of_range)
    item.max_unit_size, item.stage_exponent = max_unit_size, curve.stage_exponent
    terms = curve.natural_coefficients
    item.terms[: len(terms)] = terms
    item.smallest, item.largest = _rising_range(curve)
    item.cost_of_smallest = fitted_cost(item, item.smallest)
    for index, pressure_factor in enumerate(curve.pressure_factors):
        item.pressure_from[index] = pressure_factor.from_barg
        item.pressure_per[index] = pressure_factor.per_barg
        item.pressure_terms[index] = pressure_factor.coefficients

    first, second = curve.module or (0.0, 1.0)
    material_factor = material_factor or next(iter(curve.materials.values()))
    plainest = min(curve.materials.values())
    plain, weight, base = first, second * material_factor, first + second * plainest
    if estimate.scope == "purchase":
        plain, weight = 0.0, material_factor / (1.0 if curve.module else plainest)
    elif bare_module_factor is not None:
        plain, weight, base = bare_module_factor, 0.0, bare_module_factor
    modules = (
        estimate.total_module_factor if estimate.scope in ("total_module", "grassroots") else 1.0
    )
    site = estimate.site_factor if estimate.scope == "grassroots" else 0.0
    money = estimate.factor * estimate.exchange_rate * estimate.cepci / curve.cepci
    item.plain_factor = money * (modules * plain + site * base)
    item.pressure_weight = money * modules * weight
    return item


def _rising_range(curve: Curve) -> tuple[float, float]:
    """The curve's range, cut short where the fit peaks and would fall."""
    smallest, largest = curve.range or (1e-9, 1e12)
    slope = Polynomial(curve.natural_coefficients).deriv()
    for root in map(complex, slope.roots().tolist()):
        is_peak = root.imag == 0 and slope.deriv()(root.real) < 0
        if is_peak and math.log(smallest) < root.real < math.log(largest):
            largest = math.exp(root.real)
    return smallest, largest
