"""How the keys of one scenario are laid over those of another."""

import contextlib
import functools
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from moorc.appraisal.currencies import converted
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.scenario_values import with_its_currency
from moorc.files.documents import Document
from moorc.units import money

PRICES = ("electricity_price_per_MWh", "yearly_prices_per_MWh")
DEPRECIATIONS = ("depreciation_years", "depreciation")


def named_keys(scenario: Scenario) -> Document:
    return scenario.model_dump(mode="json", exclude_unset=True, exclude_none=True)


class Inherited:
    """Keys that scenarios take over. Their money is in the currency that they name, or else in the designs'."""

    def __init__(self, keys: Mapping[str, Any]) -> None:
        self._keys = with_its_currency(keys)

    @functools.cached_property
    def _as_numbers(self) -> Document:
        return named_keys(Scenario.model_validate(self._keys))

    def under(self, keys: Document) -> Document:
        """A scenario's keys, with these where it has none, converted to its currency."""
        keys, inherited = with_its_currency(keys), self._keys
        if currency_in(keys) not in ("", currency_in(inherited)):
            with contextlib.suppress(ValidationError):  # which the whole scenario reports
                rate = Scenario.model_validate(
                    {"exchange_rate": keys.get("exchange_rate")}
                ).exchange_rate
                inherited = dict(self._as_numbers)
                factor = (rate or 1.0) / inherited.pop("exchange_rate", 1.0)
                inherited = converted(inherited, factor)
        return over(inherited, keys)


def currency_in(keys: Mapping[str, Any]) -> str:
    given = str(keys.get("currency") or "")
    return money.CURRENCY_SIGNS.get(given, given).upper()


def over(below: Mapping[str, Any], above: Mapping[str, Any]) -> Document:
    """Either kind of price, or of depreciation, displaces the other. Distributions are replaced key by key."""
    displaced = [
        key for pair in (PRICES, DEPRECIATIONS) if above.keys() & set(pair) for key in pair
    ]
    keys = {key: each for key, each in below.items() if key not in displaced} | dict(above)
    if all(isinstance(each.get("uncertainty"), dict) for each in (below, above)):
        keys["uncertainty"] = below["uncertainty"] | above["uncertainty"]
    return keys
