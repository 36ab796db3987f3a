"""The measures of designs in scenarios. Each is worked out only when it is asked for."""

import functools
from collections.abc import Callable, Iterable

import numpy as np

from moorc.appraisal.cash_flows import CashFlows, Index, Part, warn_once
from moorc.appraisal.emissions import FLUID_CO2, NET_CO2
from moorc.appraisal.financing import Financing
from moorc.appraisal.measures import Floats, has_two_rates, internal_rate, payback
from moorc.appraisal.scenario import is_financed

# Each measure with its sense: 1 if higher is better.
MEASURES = {
    "npv": 1,
    "irr": 1,
    "payback_years": -1,
    "discounted_payback_years": -1,
    "lcoe_per_MWh": -1,
    "break_even_price_per_MWh": -1,
    FLUID_CO2: -1,
    NET_CO2: 1,
    "debt": 0,
    "min_dscr": 1,
    "equity_irr": 1,
    "equity_npv": 1,
    "ppa_price_per_MWh": -1,
}
OF_FINANCING = tuple(MEASURES)[-5:]
_TWO_RATES = (
    "Where the last years lose money, NPV is zero at two rates of return. irr is the one that agrees "
    "with the NPV: above the discount rate if that is positive, and else below. Judge by NPV."
)
_MOST_USUAL_DEBT = 0.9 + 1e-9
_LITTLE_EQUITY = (
    "The loan pays for over 90 % of some plants, which few lenders would. The equity's rate of return then "
    "means little, and is empty where there is no equity. Give a debt_fraction of about 0.7."
)
_MOST_SECANTS, _SAME_PRICE = 40, 1e-11


class Valuation:
    def __init__(self, values: Floats, cash: CashFlows, index: Index) -> None:
        """`values` are the designs' figures."""
        self._values, self._cash, self._index = values, cash, index
        self.yearly = cash.in_each_year(values, index)
        self._discount_rate, self._tax = (
            cash.keys[key][index] for key in ("discount_rate", "tax_rate")
        )
        own = cash.scenarios[index : index + 1] if isinstance(index, int) else cash.scenarios
        self._is_financed = any(map(is_financed, own))

    def measures(self, names: Iterable[str]) -> dict[str, Floats]:
        return {name: self[name] for name in names}

    def __getitem__(self, name: str) -> Floats:
        if name in (FLUID_CO2, NET_CO2):
            return np.asarray((self._values * self._cash.emissions[name][self._index]).sum(axis=1))
        if name in OF_FINANCING:
            return (self._with_debt if self._is_financed else self._without_debt)[name]()
        return self._of_the_project[name]()

    @property
    def _of_the_project(self) -> dict[str, Callable[[], Floats]]:
        return {
            "npv": lambda: self._npv,
            "irr": lambda: self._irr,
            "payback_years": lambda: payback(self.by_date),
            "discounted_payback_years": lambda: payback(self.discounted),
            "lcoe_per_MWh": lambda: _over(
                self._present(self._cash.costs), self._present(self._cash.energy)
            ),
            "break_even_price_per_MWh": lambda: self._break_even_price,
        }

    @property
    def _without_debt(self) -> dict[str, Callable[[], Floats]]:
        return {
            "debt": lambda: np.zeros(len(self._values)),
            "min_dscr": lambda: np.full(len(self._values), np.nan),
            "equity_irr": lambda: self._irr,
            "equity_npv": lambda: self._npv,
            "ppa_price_per_MWh": lambda: self._break_even_price,
        }

    @property
    def _with_debt(self) -> dict[str, Callable[[], Floats]]:
        financing = self.financing
        if (financing.share > _MOST_USUAL_DEBT).any():
            warn_once(_LITTLE_EQUITY)
        return {
            "debt": lambda: financing.debt,
            "min_dscr": lambda: financing.least_cover,
            "equity_irr": lambda: internal_rate(financing.equity, financing.equity_rate[..., 0]),
            "equity_npv": lambda: financing.equity_npv,
            "ppa_price_per_MWh": self._contract_price,
        }

    @functools.cached_property
    def net(self) -> Floats:
        """[design, year of operation]."""
        return self.yearly(self._cash.net)

    @functools.cached_property
    def by_date(self) -> Floats:
        return self._cash.by_date(self.net, self._index)

    @functools.cached_property
    def discounted(self) -> Floats:
        return np.asarray(
            self.by_date * (1 + self._discount_rate) ** -np.arange(self.by_date.shape[1])
        )

    @functools.cached_property
    def financing(self) -> Financing:
        return Financing(self._cash, self._index, self.net, self.yearly(self._cash.available))

    def _present(self, part: Part) -> Floats:
        return np.asarray((self.yearly(part) * self._cash.discount[self._index]).sum(axis=1))

    @functools.cached_property
    def _npv(self) -> Floats:
        return np.asarray(self.discounted.sum(axis=1))

    @functools.cached_property
    def _irr(self) -> Floats:
        rates = internal_rate(self.by_date, self._discount_rate[..., 0])
        if has_two_rates(self.by_date, rates).any():
            warn_once(_TWO_RATES)
        return rates

    @functools.cached_property
    def _break_even_price(self) -> Floats:
        kept = 1 - self._tax[..., 0]
        lacking = kept * self._present(self._cash.parts["electricity"]) - self._npv
        return _over(lacking, kept * self._present(self._cash.for_a_unit_price))

    def _contract_price(self) -> Floats:
        """Return the first year's price at which the equity's NPV is zero.

        That NPV is straight in the price, so one secant finds it; only a sculpted debt bends it.
        """
        cash, available = self._cash, self.financing.available
        sales, for_one = self.yearly(cash.parts["electricity"]), self.yearly(cash.for_a_unit_price)

        def equity_npv(prices: Floats) -> Floats:
            more = prices[:, None] * for_one - sales
            return Financing(
                cash, self._index, self.net + (1 - self._tax) * more, available + more
            ).equity_npv

        latest = self._break_even_price
        earlier = latest + 1 + 0.1 * abs(latest)
        at_earlier = equity_npv(earlier)
        for _ in range(_MOST_SECANTS):
            at_latest = equity_npv(latest)
            rise = at_latest - at_earlier
            step = np.divide(at_latest * (latest - earlier), rise, out=0 * rise, where=rise != 0)
            earlier, at_earlier, latest = latest, at_latest, latest - step
            if not (is_open := abs(step) > _SAME_PRICE * (1 + abs(latest))).any():
                break
        return np.where(is_open, np.nan, latest)


def _over(amount: Floats, positive: Floats) -> Floats:
    return np.asarray(amount / np.where(positive > 0, positive, np.nan))
