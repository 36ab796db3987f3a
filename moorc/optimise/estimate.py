"""The cost estimate of a case's plant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moorc.costs.curves import price_index
from moorc.costs.items import Basis, make_item
from moorc.costs.pricing import Item, price_items
from moorc.jit import Floats, Records
from moorc.study.equipment import component_curves
from moorc.study.schema import Settings
from moorc.study.units import ATMOSPHERE, BAR


class Prices(NamedTuple):
    """Each has a row for every piece of equipment and a column for every design."""

    sizes: Floats
    gauge_pressures: Floats
    costs: Floats

    @property
    def investment(self) -> Floats:
        return np.asarray(sum(self.costs))  # in one order, whatever the shape of the batch


class Estimate:
    def __init__(self, settings: Settings) -> None:
        cost = settings.cost
        basis = Basis(
            cost.scope,
            cost.cepci or price_index()[cost.year or 0],
            cost.exchange_rate or 1.0,
            cost.out_of_range == "extrapolate",
            cost.factor,
            cost.total_module_factor,
            cost.site_factor,
        )
        self._pieces = list(component_curves(settings))
        self._items = Item.zeros(len(self._pieces))
        for row, (_, component, curve) in enumerate(self._pieces):
            material_factor = component.material_factor or curve.materials.get(
                component.material or ""
            )
            self._items[row] = make_item(
                curve, basis, material_factor, component.bare_module_factor
            )

    def price(self, designs: Records, results: Records) -> Prices:
        prices = Prices(*np.empty((3, len(self._pieces), len(designs))))
        for row, (piece, _, curve) in enumerate(self._pieces):
            prices.sizes[row] = piece.sizes[curve.size](designs, results)
            prices.gauge_pressures[row] = BAR.from_si(piece.pressure(designs, results) - ATMOSPHERE)
        price_items(self._items, *prices)
        return prices

    def by_component(self, prices: Prices) -> dict[str, Floats]:
        totals: dict[str, Floats] = {}
        for (piece, _, _), costs in zip(self._pieces, prices.costs, strict=True):
            totals[piece.component] = totals.get(piece.component, 0.0) + costs
        return totals

    def warnings(self, prices: Prices, design: int) -> Iterator[str]:
        for row, (piece, _, curve) in enumerate(self._pieces):
            size = prices.sizes[row, design]
            if curve.range and size > 0 and not curve.range[0] <= size <= curve.range[1]:
                low, high = curve.range
                side, end = ("below", low) if size < low else ("above", high)
                yield f"{piece.component}: {side} the cost curve's {end:g} {curve.unit}"
            if size > 0 and prices.gauge_pressures[row, design] > curve.rating_barg:
                yield f"{piece.component}: above the pressure rating of {curve.rating_barg:g} barg"
