"""From a curve and a study's choices to the numbers that price one piece of equipment."""

import math
from dataclasses import dataclass

from numpy.polynomial import Polynomial

from moorc.costs.curves import Curve
from moorc.costs.pricing import Item

SCOPES = ("bare_module", "total_module", "grassroots")


@dataclass(frozen=True)
class Basis:
    """What all items of one estimate share."""

    scope: str
    cepci: float
    exchange_rate: float  # the study's currency for one US dollar
    extrapolate: bool = False
    factor: float = 1.0
    total_module_factor: float = 1.18  # contingency and fees
    site_factor: float = 0.5  # of the bare modules in plain steel at low pressure


def make_item(
    curve: Curve,
    basis: Basis,
    material_factor: float | None = None,
    bare_module_factor: float | None = None,
) -> Item:
    item = Item.new(extrapolate=basis.extrapolate, pressure_ranges=len(curve.pressure_factors))
    terms = curve.natural_coefficients
    item.terms[: len(terms)] = terms
    item.smallest, item.largest = _rising_range(curve)
    for index, pressure_factor in enumerate(curve.pressure_factors):
        item.pressure_from[index] = pressure_factor.from_barg
        item.pressure_terms[index] = pressure_factor.coefficients

    first, second = curve.module or (0.0, 1.0)
    plain, weight = first, second * (material_factor or next(iter(curve.materials.values())))
    base = first + second * min(curve.materials.values())
    if bare_module_factor is not None:
        plain, weight, base = bare_module_factor, 0.0, bare_module_factor
    modules = 1.0 if basis.scope == "bare_module" else basis.total_module_factor
    site = basis.site_factor if basis.scope == "grassroots" else 0.0
    money = basis.factor * basis.exchange_rate * basis.cepci / curve.cepci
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
