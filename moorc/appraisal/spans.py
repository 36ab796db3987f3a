"""The range over which a key of a scenario is worth looking at."""

from moorc.appraisal.scenario import Scenario, bounds

# Of money, in multiples of the price of a MWh of electricity, which makes them suit any currency.
_OF_MONEY = {
    "electricity_price_per_MWh": 2.5,
    "heat_price_per_MWh": 0.15,
    "heat_sale_price_per_MWh": 0.6,
    "co2_price_per_t": 2.5,
    "water_price_per_m3": 0.05,
    "subsidy": 20_000,
}
_OF_OTHERS = {
    "co2_t_per_MWh": (0, 1),
    "hours_per_year": (2000, 8760),
    "heat_hours_per_year": (0, 8760),
    "lifetime_years": (5, 40),
    "construction_years": (0, 5),
    "discount_rate": (0, 0.2),
    "subsidy_fraction": (0, 0.8),
    "tax_rate": (0, 0.5),
    "tax_credit_fraction": (0, 0.5),
    "investment_factor": (0.4, 2),
    "leak_fraction": (0, 0.2),
    "end_of_life_loss": (0, 1),
    "depreciation_years": (1, 20),
}
_OF_A_YEARLY_SHARE = (0, 0.05)
_USUAL_PRICE = 100.0


def span_of(key: str, scenario: Scenario) -> tuple[float, float]:
    """It always holds the scenario's own value."""
    low, high = _OF_OTHERS.get(key, _OF_A_YEARLY_SHARE)
    if key in _OF_MONEY:
        price = max(scenario.yearly_prices_per_MWh or [scenario.electricity_price_per_MWh])
        low, high = 0, float(f"{_OF_MONEY[key] * (price or _USUAL_PRICE):.2g}")
    if (value := getattr(scenario, key)) is not None:
        low, high = min(low, value), high if value <= high else 1.5 * value
    least, most = bounds(key)
    return max(low, least), min(high, most)
