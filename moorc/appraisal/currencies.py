"""A scenario's default and inherited money, in the scenario's own currency."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from moorc.appraisal.plausibility import LIKE_THE_DOLLAR
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.scenario_values import MONEY_KEYS
from moorc.errors import InputError

DOLLAR_RATE = "cost_exchange_rate"  # a front's column: its currency for one US dollar
_PRICE, _WATER_PRICE = "electricity_price_per_MWh", "water_price_per_m3"
_DIGITS = 12  # so that 0.1 * 3 is shown and stored as 0.3


def currency_of(designs: pd.DataFrame) -> str:
    """The designs' one currency; "" if they name none."""
    names = (
        sorted({str(name).strip().upper() for name in designs["currency"].dropna().unique()} - {""})
        if "currency" in designs
        else []
    )
    if len(names) > 1:
        raise InputError(
            f"The designs are priced in {' and '.join(names)}. Convert them to one currency."
        )
    return names[0] if names else ""


def default_prices(
    scenario: Scenario, own: str, dollar_rate: float | None
) -> dict[str, float | None]:
    """The prices that a scenario leaves to their defaults, which are in US dollars, in its currency.

    `own` is the designs' currency, of which a dollar buys `dollar_rate`. Without that, a currency
    that is worth about a dollar counts as one; in any other the prices are None.
    """
    currency, rate = scenario.currency or own, scenario.exchange_rate or 1.0
    factor: float | None = None
    if currency == "USD":
        factor = 1.0
    elif dollar_rate or (own in LIKE_THE_DOLLAR and scenario.exchange_rate):
        factor = (dollar_rate or 1.0) * rate
    elif currency in LIKE_THE_DOLLAR:
        factor = 1.0
    return {
        key: factor and _times(getattr(scenario, key), factor)
        for key in (_PRICE, _WATER_PRICE)
        if key not in scenario.model_fields_set and factor != 1
    }


def with_default_prices(scenarios: list[Scenario], designs: pd.DataFrame) -> list[Scenario]:
    """Refuses a scenario that needs one that cannot be converted."""
    rates = pd.to_numeric(designs.get(DOLLAR_RATE, pd.Series()), errors="coerce").dropna()
    own, dollar_rate = currency_of(designs), float(rates.iloc[0]) if len(rates) else None
    uses_water = bool(designs.filter(["water_use_m3_h", "yearly_water_use_m3"]).any(axis=None))
    found = []
    for scenario in scenarios:
        prices = default_prices(scenario, own, dollar_rate)
        for key, price in prices.items():
            is_used = uses_water if key == _WATER_PRICE else not scenario.yearly_prices_per_MWh
            if price is None and is_used:
                raise InputError(
                    f'The scenario "{scenario.name}" needs {key} in {scenario.currency or own}: '
                    "its default is in US dollars, and no exchange rate to those is known."
                )
        known = {key: price or 0.0 for key, price in prices.items()}
        found.append(scenario.model_copy(update=known) if known else scenario)
    return found


def converted(keys: Mapping[str, Any], factor: float) -> dict[str, Any]:
    """The keys of a scenario that has been read, with all their money times a factor."""
    found = {key: _times(each, factor) if key in MONEY_KEYS else each for key, each in keys.items()}
    if uncertainty := keys.get("uncertainty"):
        found["uncertainty"] = {
            key: _distribution_times(shapes, factor) if key in MONEY_KEYS else shapes
            for key, shapes in uncertainty.items()
        }
    return found


def _times(money: Any, factor: float) -> Any:
    if isinstance(money, list | tuple):
        return [_times(each, factor) for each in money]
    return float(f"{money * factor:.{_DIGITS}g}")


def _distribution_times(shapes: Mapping[str, Any], factor: float) -> dict[str, Any]:
    """The deviation of a logarithm has no unit."""
    return {
        shape: [_times(numbers[0], factor), numbers[1]]
        if shape == "lognormal"
        else _times(numbers, factor)
        for shape, numbers in shapes.items()
    }
