"""The market model's estimate: a maker's module, and what it takes to put that in service."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from moorc.costs.real_prices import BAND
from moorc.kernels.records import Floats
from moorc.plant.pricing import Band, Estimate, Prices, Sized, stretch_of_a_quote, sum_of_rows
from moorc.plant.warning_records import DesignWarning
from moorc.study.components import Group
from moorc.study.defaults.filling import complete
from moorc.study.schema.costs import MODULE
from moorc.study.schema.settings import Settings

_LEAST_FOR_A_KILOWATT = 100  # in any currency; the cheapest modules cost about 1,000 USD
_SPREADS_OF_SHARES = {"assembly": BAND.module, "installation": BAND.site}


class _Sum(NamedTuple):
    """One line of the estimate, for each design."""

    column: str
    costs: Floats


class MarketEstimate(Estimate):
    """Curves give purchase prices. Assembly and installation are shares of those."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        factor = self._cost.module_factor or 1.0
        self._factors = np.array(
            [
                [factor if piece.group.is_of_module and not choice.component.quote else 1.0]
                for piece, choice in self._pieces
            ]
        ).reshape(-1, 1)
        self._rows = {
            group: [row for row, (piece, _) in enumerate(self._pieces) if piece.group == group]
            for group in Group
        }
        self._own_module = None
        if self._cost.quoted_module_estimate:
            self._own_module = MarketEstimate(
                without_module_quote(settings, scope=MODULE, fixed=None)
            )

    def price(self, sized: Sized) -> Prices:
        prices, own = super().price(sized), self._own_module
        if not own:
            return prices
        return prices._replace(module=own.module_price(own.price(sized)))

    def module_price(self, prices: Prices) -> Floats:
        """Return the price of each design's module, at moorc's own prices."""
        pieces = self._factors * prices.costs
        assembled, package = (
            sum_of_rows(pieces[self._rows[each]]) for each in (Group.MODULE, Group.PACKAGE)
        )
        return assembled + package + (self._cost.assembly_share or 0.0) * assembled

    def _stretch_of_the_module(self, prices: Prices) -> Floats:
        """Return the module's size over that of the quoted one, as moorc's prices measure it."""
        if prices.module is None or not self._cost.quoted_module_estimate:
            return np.ones(prices.costs.shape[1])
        return prices.module / self._cost.quoted_module_estimate

    def _shares(self, prices: Prices, pieces: Floats) -> list[_Sum]:
        """The lines that follow those of the pieces."""
        cost, sums = self._cost, []

        def of_group(group: Group) -> Floats:
            return sum_of_rows(pieces[self._rows[group]])

        if cost.module_quote:
            module = cost.module_quote * self._stretch_of_the_module(prices)
            sums.append(_Sum("module", module))
        else:
            module = self.module_price(prices)
            sums.append(_Sum("assembly", (cost.assembly_share or 0.0) * of_group(Group.MODULE)))
        if cost.installation_share is not None:
            delivered = module + of_group(Group.SITE_EQUIPMENT)
            sums.append(_Sum("installation", cost.installation_share * delivered))
        return sums

    def _sums(self, prices: Prices) -> list[_Sum]:
        pieces = self._factors * prices.costs
        names = (piece.component for piece, _ in self._pieces)
        return [*map(_Sum, names, pieces), *self._shares(prices, pieces)]

    def _spreads(self, prices: Prices) -> Iterator[Any]:
        """Yield, for each piece, the factor by which its real price may be lower or higher."""
        for (piece, choice), sizes in zip(self._pieces, prices.sizes, strict=True):
            spread: Any = BAND.module if piece.group.is_of_module else BAND.site
            if choice.component.quote:
                spread = _spread_of_a_quote(stretch_of_a_quote(choice, sizes), spread)
            yield spread

    def investment(self, prices: Prices) -> Floats:
        pieces = self._factors * prices.costs
        total = sum(self._fixed.values()) + sum_of_rows(pieces)
        for each in self._shares(prices, pieces):
            total += each.costs
        return total

    def band(self, prices: Prices) -> Band:
        """All lines are low together or high together, as they are in a cheap or a dear project."""
        low, high = np.full((2, prices.costs.shape[1]), sum(self._fixed.values()), float)
        sums, spreads = self._sums(prices), list(self._spreads(prices))
        stretch = self._stretch_of_the_module(prices)
        of_shares = _SPREADS_OF_SHARES | {
            "module": _spread_of_a_quote(np.maximum(stretch, 1 / stretch), BAND.module)
        }
        spreads += (of_shares[each.column] for each in sums[len(spreads) :])
        for each, spread in zip(sums, spreads, strict=True):
            low += each.costs / spread
            high += each.costs * spread
        return Band(low, high)

    def warnings(self, prices: Prices, design: int) -> Iterator[DesignWarning]:
        yield from super().warnings(prices, design)
        sizes = {
            piece.component: prices.sizes[row, design]
            for row, (piece, _) in enumerate(self._pieces)
        }
        quote, power = self._cost.module_quote, sizes.get("project", 0.0)
        if quote and quote < _LEAST_FOR_A_KILOWATT * power:
            yield DesignWarning("low_quote", "module", quote / power, is_serious=True)

    def by_component(self, prices: Prices) -> dict[str, Floats]:
        totals = {name: np.full(prices.costs.shape[1], cost) for name, cost in self._fixed.items()}
        for each in self._sums(prices):
            totals[each.column] = totals.get(each.column, 0.0) + each.costs
        return totals


def _spread_of_a_quote(stretch: Any, at_most: float) -> Any:
    """Return the spread of a quoted price, which widens the farther the quote is scaled."""
    return np.minimum(BAND.quote * np.sqrt(np.sqrt(stretch)), at_most)


def without_module_quote(settings: Settings, **cost_keys: Any) -> Settings:
    """Return the settings without the module's quote, and with the defaults that it had made needless."""
    keys = {"module_quote": None, "quoted_module_estimate": None} | cost_keys
    cost = complete(settings.model_copy(update={"cost": settings.cost.model_copy(update=keys)}))[
        0
    ].cost
    return settings.model_copy(update={"cost": cost})


def estimate_of(settings: Settings) -> Estimate:
    return MarketEstimate(settings) if settings.cost.is_market else Estimate(settings)
