"""The cost estimate of a case's plant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moorc.costs.items import Basis, make_item
from moorc.costs.pricing import Item, price_items
from moorc.kernels.records import Floats, Records
from moorc.study.pricing import exchange_rates, priced_equipment, study_index
from moorc.study.schema import Settings
from moorc.study.units import ATMOSPHERE, BAR


class Prices(NamedTuple):
    """Each has a row for every piece of equipment and a column for every design."""

    sizes: Floats
    gauge_pressures: Floats
    costs: Floats


class Estimate:
    def __init__(self, settings: Settings) -> None:
        cost = settings.cost
        self._fixed = cost.fixed or {}
        self._priced = list(priced_equipment(settings))
        self._items = Item.zeros(len(self._priced))
        for row, priced in enumerate(self._priced):
            _, component, curve, max_unit_size = priced
            basis = Basis(
                cost.scope,
                study_index(cost),
                exchange_rates(cost)[curve.currency] or 0.0,
                cost.out_of_range == "extrapolate",
                cost.factor,
                cost.total_module_factor,
                cost.site_factor,
            )
            self._items[row] = make_item(
                curve, basis, priced.material_factor, component.bare_module_factor, max_unit_size
            )

    def price(self, designs: Records, results: Records) -> Prices:
        prices = Prices(*np.empty((3, len(self._priced), len(designs))))
        with np.errstate(divide="ignore", invalid="ignore"):  # what is absent has no size
            for row, (piece, _, curve, _) in enumerate(self._priced):
                prices.sizes[row] = (
                    piece.sizes[curve.measure.quantity](designs, results) / curve.measure.scale
                )
                prices.gauge_pressures[row] = BAR.from_si(
                    piece.pressure(designs, results) - ATMOSPHERE
                )
        price_items(self._items, designs["cycle"]["turbine_stages"].copy(), *prices)
        return prices

    def investment(self, prices: Prices) -> Floats:
        # Python's sum has one order, whatever the shape of the batch.
        return np.asarray(
            sum(prices.costs, np.full(prices.costs.shape[1], sum(self._fixed.values()), float))
        )

    def by_component(self, prices: Prices) -> dict[str, Floats]:
        totals = {name: np.full(prices.costs.shape[1], cost) for name, cost in self._fixed.items()}
        for priced, costs in zip(self._priced, prices.costs, strict=True):
            totals[priced.piece.component] = totals.get(priced.piece.component, 0.0) + costs
        return totals

    def warnings(self, prices: Prices, design: int) -> Iterator[str]:
        for row, (piece, _, curve, max_unit_size) in enumerate(self._priced):
            size = prices.sizes[row, design]
            if not size > 0:
                continue
            size /= np.ceil(size / max_unit_size) if max_unit_size else 1
            if curve.range and not curve.range[0] <= size <= curve.range[1]:
                side, end = (
                    ("below", curve.range[0])
                    if size < curve.range[0]
                    else ("above", curve.range[1])
                )
                yield f"{piece.component}: {side} the cost curve's {end:g} {curve.measure.unit}"
            if prices.gauge_pressures[row, design] > curve.rating_barg:
                yield f"{piece.component}: above the pressure rating of {curve.rating_barg:g} barg"
