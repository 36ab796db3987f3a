import numpy as np
import pandas as pd
import pytest

import moorc


@pytest.mark.parametrize("by", ["npv", "irr", "lcoe_per_MWh"])
def test_conditions_are_judged_together_as_each_is_alone(by):
    random = np.random.default_rng(3)
    designs = pd.DataFrame(
        {
            "design": [f"d{number}" for number in range(60)],
            "case": "c",
            "condition": random.choice(list("abcde"), 60),
            "net_power_kW": random.uniform(200, 900, 60),
            "investment": random.uniform(1e6, 3e6, 60),
            "serious_warnings": random.choice(["", "wet"], 60),
        }
    )
    scenarios = [
        moorc.Scenario(name="low", electricity_price_per_MWh=60, construction_years=2),
        moorc.Scenario(name="high", electricity_price_per_MWh=200, debt_fraction=0.6),
    ]
    together = moorc.best_designs(designs, scenarios, by).set_index(["scenario", "condition"])
    for condition, own in designs.groupby("condition"):
        alone = (
            moorc.best_designs(own, scenarios, by).drop(columns="condition").set_index("scenario")
        )
        pd.testing.assert_frame_equal(together.xs(condition, level="condition"), alone)
