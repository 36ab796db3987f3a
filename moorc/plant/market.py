"""The market model's estimate: a maker's module, and what it takes to put that in service."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from moorc.costs.real_prices import BAND
from moorc.kernels.records import Floats
from moorc.plant.pricing import Band, Estimate, Prices, stretch_of_a_quote, sum_of_rows
from moorc.plant.warning_texts import DesignWarning, amount
from moorc.study.components import Group
from moorc.study.schema import Settings

_LEAST_FOR_A_KILOWATT = 100  # in any currency; the cheapest modules cost about 1,000 USD
_SPREADS_OF_SHARES = {"module": BAND.quote, "assembly": BAND.module, "installation": BAND.site}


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

    def _shares(self, pieces: Floats) -> list[_Sum]:
        """The lines that follow those of the pieces."""
        cost, sums = self._cost, []

        def of_group(group: Group) -> Floats:
            return sum_of_rows(pieces[self._rows[group]])

        if cost.module_quote:
            module = np.full(pieces.shape[1], cost.module_quote)
            sums.append(_Sum("module", module))
        else:
            assembled = of_group(Group.MODULE)
            assembly = (cost.assembly_share or 0.0) * assembled
            module = assembled + of_group(Group.PACKAGE) + assembly
            sums.append(_Sum("assembly", assembly))
        if cost.installation_share is not None:
            delivered = module + of_group(Group.SITE_EQUIPMENT)
            sums.append(_Sum("installation", cost.installation_share * delivered))
        return sums

    def _sums(self, prices: Prices) -> list[_Sum]:
        pieces = self._factors * prices.costs
        names = (piece.component for piece, _ in self._pieces)
        return [*map(_Sum, names, pieces), *self._shares(pieces)]

    def _spreads(self, prices: Prices) -> Iterator[Any]:
        """For each piece, the factor by which its real price may be lower or higher."""
        for (piece, choice), sizes in zip(self._pieces, prices.sizes, strict=True):
            spread: Any = BAND.module if piece.group.is_of_module else BAND.site
            if choice.component.quote:
                stretch = stretch_of_a_quote(choice, sizes)
                spread = np.minimum(BAND.quote * np.sqrt(np.sqrt(stretch)), spread)
            yield spread

    def investment(self, prices: Prices) -> Floats:
        pieces = self._factors * prices.costs
        total = sum(self._fixed.values()) + sum_of_rows(pieces)
        for each in self._shares(pieces):
            total += each.costs
        return total

    def band(self, prices: Prices) -> Band:
        """All lines are low together or high together, as they are in a cheap or a dear project."""
        low, high = np.full((2, prices.costs.shape[1]), sum(self._fixed.values()), float)
        sums, spreads = self._sums(prices), list(self._spreads(prices))
        spreads += (_SPREADS_OF_SHARES[each.column] for each in sums[len(spreads) :])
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
            words = "module: its quote is very low for each kW. Is it in thousands?"
            yield DesignWarning(words, amount(quote / power), is_serious=True)

    def by_component(self, prices: Prices) -> dict[str, Floats]:
        totals = {name: np.full(prices.costs.shape[1], cost) for name, cost in self._fixed.items()}
        for each in self._sums(prices):
            totals[each.column] = totals.get(each.column, 0.0) + each.costs
        return totals


def estimate_of(settings: Settings) -> Estimate:
    return MarketEstimate(settings) if settings.cost.is_market else Estimate(settings)
