"""The cost estimate of a case's plant."""

from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from moorc.costs.items import EstimateTerms, make_item
from moorc.costs.pricing import Item, price_items
from moorc.kernels.records import Floats, Records
from moorc.plant.equipment import equipment
from moorc.plant.warning_records import DesignWarning
from moorc.plugins.declarations import OwnCurve
from moorc.plugins.plugin import Plugin
from moorc.study.cost_curves import ChosenCurve, chosen_curves, exchange_rates, study_index
from moorc.study.schema.costs import Cost
from moorc.study.schema.settings import Settings
from moorc.units import ATMOSPHERE, BAR

_MOST_STRETCH = 3


class Prices(NamedTuple):
    """The sizes, pressures and costs of equipment, with a row for each piece and a column for each design.

    Of several equal pieces, the size is that of one and the cost that of all.
    """

    sizes: Floats
    gauge_pressures: Floats
    costs: Floats
    module: Floats | None = None  # for each design, what scales a quote for its module


class Sized(Protocol):
    """A batch of designs that have their sizes, but no prices yet."""

    designs: Records
    results: Records

    def of_a_user(self, plugin: Plugin, model: OwnCurve, rows: Any) -> Floats: ...


class Band(NamedTuple):
    low: Floats
    high: Floats


class Estimate:
    """A cost estimate in which each piece's curve and factors give its whole share of the investment."""

    def __init__(self, settings: Settings) -> None:
        chosen, self._cost = chosen_curves(settings), settings.cost
        self._is_in_parallel = settings.cost.out_of_range == "parallel"
        self._fixed = settings.cost.fixed or {}
        # These are held to ratings of their own, and only their price is in doubt.
        self._rated = [name for name, each in settings.exchangers.items() if each.has_kind]
        self._pieces = [
            (piece, chosen[piece.component])
            for piece in equipment(settings)
            if piece.component in chosen
        ]
        names = [settings.table_of(piece.component) for piece, _ in self._pieces]
        self._within_a_lump_sum = [
            row
            for row, (_, choice) in enumerate(self._pieces)
            if (choice.component.is_lump_sum or choice.own) and names.index(names[row]) < row
        ]
        # Another fan costs about the same.
        self._held_to_their_curves = [
            row
            for row, (piece, _) in enumerate(self._pieces)
            if piece.component not in self._rated and not piece.component.endswith("_fan")
        ]
        self._ratings = np.array([choice.curve.rating_barg for _, choice in self._pieces])
        self._items = Item.zeros(len(self._pieces))
        for row, (_, choice) in enumerate(self._pieces):
            self._items[row] = _item(settings.cost, choice)

    def price(self, sized: Sized) -> Prices:
        designs, results = sized.designs, sized.results
        sizes, pressures, costs = np.empty((3, len(self._pieces), len(designs)))
        prices, counts = Prices(sizes, pressures, costs), {}
        with np.errstate(divide="ignore", invalid="ignore"):  # what is absent has no size
            for row, (piece, choice) in enumerate(self._pieces):
                measure = choice.curve.measure
                prices.sizes[row] = piece.sizes[measure.quantity](designs, results) / measure.scale
                prices.gauge_pressures[row] = piece.pressure(designs, results)
                pieces = piece.needed_pieces if self._is_in_parallel else piece.pieces
                if pieces and not (
                    choice.component.quote or choice.own
                ):  # which are for all pieces
                    counts[row] = np.maximum(pieces(designs, results), 1.0)
                    prices.sizes[row] /= counts[row]
        prices.gauge_pressures[:] = BAR.from_si(prices.gauge_pressures - ATMOSPHERE)
        price_items(self._items, results["machines"]["stages"].max(axis=1), sizes, pressures, costs)
        for row, count in counts.items():
            prices.costs[row] *= count
        prices.costs[self._within_a_lump_sum] = 0.0
        for row, (_, choice) in enumerate(self._pieces):
            if choice.own and (is_built := prices.costs[row] > 0).any():
                prices.costs[row] *= np.nan_to_num(sized.of_a_user(*choice.own, is_built))
        return prices

    def investment(self, prices: Prices) -> Floats:
        return sum(self._fixed.values()) + sum_of_rows(prices.costs)

    def band(self, prices: Prices) -> Band:
        """Return a band of NaN, since only the market model's scatter has been measured."""
        return Band(*np.full((2, prices.costs.shape[1]), np.nan))

    def pressure_rating_share(self, prices: Prices) -> Floats:
        rows = self._held_to_their_curves
        shares = prices.gauge_pressures[rows] / self._ratings[rows, None]
        return np.asarray(
            np.where((prices.sizes[rows] > 0) & (shares > 0), shares, 0.0).max(axis=0, initial=0.0)
        )

    def by_component(self, prices: Prices) -> dict[str, Floats]:
        totals = {name: np.full(prices.costs.shape[1], cost) for name, cost in self._fixed.items()}
        for (piece, _), costs in zip(self._pieces, prices.costs, strict=True):
            totals[piece.component] = totals.get(piece.component, 0.0) + costs
        return totals

    def warnings(self, prices: Prices, design: int) -> Iterator[DesignWarning]:
        for row, (piece, choice) in enumerate(self._pieces):
            size, curve, name = prices.sizes[row, design], choice.curve, piece.component
            if not size > 0:
                continue
            if choice.max_unit_size:
                size /= np.ceil(size / choice.max_unit_size)
            (smallest, largest), unit = curve.range or (0.0, np.inf), curve.measure.unit
            if size < smallest:
                yield DesignWarning("below_cost_curve", name, size, float(f"{smallest:g}"), unit)
            if size > largest and not self._is_in_parallel:
                yield DesignWarning("above_cost_curve", name, size, float(f"{largest:g}"), unit)
            if (stretch := stretch_of_a_quote(choice, size)) > _MOST_STRETCH:
                quantity = curve.measure.quantity.replace("_", " ")
                yield DesignWarning(
                    "far_from_quote", name, float(stretch), _MOST_STRETCH, quantity=quantity
                )
            if _lacks_installation(self._cost, choice):
                yield DesignWarning("no_installation", name, subject=curve.name)
            if (pressure := prices.gauge_pressures[row, design]) > curve.rating_barg:
                code = "above_cost_curve" if name in self._rated else "pressure_rating"
                is_serious = row in self._held_to_their_curves
                yield DesignWarning(
                    code, name, pressure, curve.rating_barg, "barg", is_serious=is_serious
                )


def sum_of_rows(rows: Floats) -> Floats:
    """Add the rows in their order. The order of NumPy's `sum` depends on the number of designs."""
    return rows.cumsum(axis=0)[-1] if len(rows) else np.zeros(rows.shape[1])


def stretch_of_a_quote(choice: ChosenCurve, sizes: Any) -> Any:
    """The factor, either way, between a size and the one that was quoted. 1 without such a quote."""
    if not choice.component.quote_size:
        return 1.0
    ratios = np.where(sizes > 0, sizes / choice.curve.coefficients[1], 1.0)
    return np.maximum(ratios, 1 / ratios)


def _lacks_installation(cost: Cost, choice: ChosenCurve) -> bool:
    is_expected = not cost.is_market and cost.scope != "purchase"
    component = choice.component
    is_given = component.bare_module_factor or component.material_factor
    return is_expected and not (choice.curve.has_installation or is_given)


def _item(cost: Cost, choice: ChosenCurve) -> Item:
    terms = EstimateTerms(
        scope="purchase" if cost.is_market else cost.scope,
        cepci=study_index(cost),
        exchange_rate=exchange_rates(cost)[choice.curve.currency] or 0.0,
        out_of_range=cost.out_of_range,
        factor=cost.factor,
        total_module_factor=cost.total_module_factor or 1.0,
        site_factor=cost.site_factor or 0.0,
    )
    module_factor = choice.component.bare_module_factor
    return make_item(
        choice.curve, terms, choice.material_factor, module_factor, choice.max_unit_size
    )
