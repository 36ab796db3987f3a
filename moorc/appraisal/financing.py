"""A loan on top of a project's cash flows, and what it leaves to the equity."""

import functools

import numpy as np

from moorc.appraisal.cash_flows import CashFlows, Index
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import EQUAL, SCULPTED

_LEAST_EQUITY_IN_A_RESERVE = 0.01  # a reserve that lends for itself would otherwise have no end


class Financing:
    """Arrays of [design, year of operation]; or where they say so, by date."""

    def __init__(
        self,
        cash: CashFlows,
        index: Index,
        net: Floats,
        available: Floats,
        planned: Floats | None = None,
    ) -> None:
        """`net` is the project's cash after tax, and `available` what can serve a debt.

        A sculpted debt follows the latter; or what was `planned`, where that turns out otherwise.
        """
        self._cash, self._index, self._net, self.available = cash, index, net, available
        self._keys = keys = {name: values[index] for name, values in cash.keys.items()}
        forms = np.array([[each.debt_repayment] for each in cash.scenarios])
        form = forms[index] if len(forms) > 1 else forms[0]
        years, rate = cash.years, keys["debt_rate"]
        term = np.minimum(keys["debt_years"].round(), cash.lifetime[index])
        self._is_repaying = (years > 0) & (years <= term)
        self._to_the_start = (1 + rate) ** -years

        # In proportion to the service.
        profile = np.where(form == EQUAL, (1 + rate * (term + 1 - years)) / term, 1.0)
        covered = (available if planned is None else planned).clip(min=0) / keys["target_dscr"]
        self.profile = np.where(form == SCULPTED, covered, profile) * self._is_repaying
        self.profile_value = value = (self.profile * self._to_the_start).sum(axis=1, keepdims=True)
        per_debt = np.divide(self.profile, value, out=np.zeros(net.shape), where=value > 0)

        # Interest during construction is added to the debt.
        shares = cash.instalments[index]
        waits = cash.construction[index] - np.arange(shares.shape[-1])
        self._cost = (-net[:, :1]).clip(min=0)
        self.cost_at_the_start = at_the_start = self._cost * (shares * (1 + rate) ** waits).sum(
            axis=-1, keepdims=True
        )
        held = keys["debt_reserve_months"] / 12
        most = np.where(np.isnan(keys["debt_fraction"]), form == SCULPTED, keys["debt_fraction"])
        debt = (
            most
            * at_the_start
            / (1 - most * held * per_debt[:, 1:2]).clip(min=_LEAST_EQUITY_IN_A_RESERVE)
        )
        self.debt: Floats = np.where(form == SCULPTED, np.minimum(debt, value), debt)[:, 0]
        self.service = self.debt[:, None] * per_debt
        self.reserve = held * np.roll(self.service, -1, axis=1)  # at the year's end
        needed = at_the_start + self.reserve[:, :1]
        self.share = np.divide(self.debt[:, None], needed, out=0 * needed, where=needed > 0)

    @functools.cached_property
    def balance(self) -> Floats:
        """What is owed at the year's end: the present value of the service that is still to come."""
        discounted = self.service * self._to_the_start
        later = discounted[:, ::-1].cumsum(axis=1)[:, ::-1] - discounted
        return np.asarray(later / self._to_the_start)

    @functools.cached_property
    def interest(self) -> Floats:
        return np.asarray(
            self._keys["debt_rate"] * np.roll(self.balance, 1, axis=1) * self._is_repaying
        )

    @functools.cached_property
    def cover(self) -> Floats:
        """The debt service cover ratio; NaN in a year without service."""
        return np.asarray(self.available / np.where(self.service > 0, self.service, np.nan))

    @property
    def least_cover(self) -> Floats:
        return np.asarray(np.fmin.reduce(self.cover, axis=1))

    @functools.cached_property
    def parts(self) -> dict[str, Floats]:
        """By date: what the loan adds to the project's cash."""
        cash, index, at_the_start = self._cash, self._index, self._cash.years == 0

        def dated(flows: Floats) -> Floats:
            return cash.by_date(flows, index, is_spread=False)

        drawn = cash.by_date(self.share * self._cost * at_the_start, index)
        return {
            "debt_drawn": drawn + dated(self.share * self.reserve * at_the_start),
            "debt_service": dated(-self.service),
            "debt_reserve": dated(-np.diff(self.reserve, prepend=0)),
            "tax_on_interest": dated(self._keys["tax_rate"] * self.interest),
        }

    @functools.cached_property
    def equity(self) -> Floats:
        """By date."""
        return np.asarray(self._cash.by_date(self._net, self._index) + sum(self.parts.values()))

    @property
    def equity_rate(self) -> Floats:
        given = self._keys["equity_rate"]
        return np.asarray(np.where(np.isnan(given), self._keys["discount_rate"], given))

    @functools.cached_property
    def equity_npv(self) -> Floats:
        dates = np.arange(self.equity.shape[1])
        return np.asarray((self.equity * (1 + self.equity_rate) ** -dates).sum(axis=1))
