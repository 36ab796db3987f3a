"""Runs whose designs have every kind of figure, and seeded scenarios for them."""

import functools

import pytest

import moorc
from tests.designs import QUICK, study

SOLD = {"sink": {"temperature": "50 degC", "outlet_temperature": "70 degC", "sold": True}}
YEAR = {"sink": {"fluid": "Air", "temperature": "15 degC"}, "year.weather": "pvlib:723170TYA.CSV"}
SITES = {
    "plain": {},
    "sold heat": SOLD | {"dump_cooler": "auto", "scenario.heat_hours_per_year": 5000},
    "heat sale and tower": {
        "heat_sale": {
            "supply_temperature": "70 degC",
            "return_temperature": "45 degC",
            "duty": "900 kW",
        },
        "cooling.type": "cooling_tower",
        "sink": {"temperature": "20 degC"},
        "sink.wet_bulb": "15 degC",
        "scenario.heat_hours_per_year": 8500,
    },
    "year": YEAR
    | {"evaporator.type": "shell_and_tube", "source.decline": "0.8 K", "year.conditions": 2},
}
SITE_NAMES = [
    "plain",
    "sold heat",
    pytest.param("heat sale and tower", marks=pytest.mark.long),
    pytest.param("year", marks=pytest.mark.long),
]
EVERY_KEY = {
    "name": "all",
    "currency": "EUR",
    "exchange_rate": 0.9,
    "yearly_prices_per_MWh": [150, 140, 120],
    "price_growth": 0.01,
    "inflation": 0.02,
    "degradation": 0.005,
    "insurance_fraction": 0.004,
    "construction_years": 2,
    "salvage_fraction": 0.1,
    "tax_rate": 0.25,
    "depreciation": "macrs_5",
    "tax_credit_fraction": 0.2,
    "heat_hours_per_year": 6000,
    "water_price_per_m3": 2,
    "debt_fraction": 0.6,
    "debt_reserve_months": 6,
}


@functools.cache
def run_of(site):
    keys = {"fluids": ["R245fa", "n-Pentane"], "optimise": {"population": 24, "generations": 15}}
    return moorc.run(study(QUICK, keys, SITES[site]), progress=False)


def random_settings(random):
    """A value for each control of the report."""
    ends = {
        "electricity_price_per_MWh": (20, 300),
        "hours_per_year": (3000, 8760),
        "discount_rate": (0.01, 0.15),
        "investment_factor": (0.5, 1.8),
        "subsidy_fraction": (0.02, 0.5),
        "subsidy": (1000, 3e5),
        "tax_rate": (0.02, 0.45),
        "co2_price_per_t": (1, 200),
        "co2_t_per_MWh": (0.01, 0.8),
        "heat_price_per_MWh": (0.3, 12),
        "heat_sale_price_per_MWh": (1, 50),
    }
    found = {key: round(random.uniform(*each), 4) for key, each in ends.items()}
    return found | {"lifetime_years": int(random.integers(5, 41))}


def changed(scenario, keys):
    return moorc.load_scenarios(None, scenario.model_dump(mode="json", exclude_none=True), keys)[0]
