import numpy_financial
import pandas as pd
import pytest

import moorc

LECOMPTE = moorc.Scenario(electricity_price_per_MWh=69.6, price_growth=0.005)


def test_one_design_by_hand():
    designs = pd.DataFrame({"net_power_kW": [100.0], "sic_per_kW": [3000.0]})
    row = moorc.appraise(designs, moorc.Scenario(electricity_price_per_MWh=100)).iloc[0]
    flows = [-300_000] + [80_000 - 6000] * 20
    assert row["npv"] == pytest.approx(numpy_financial.npv(0.06, flows))
    assert row["irr"] == pytest.approx(numpy_financial.irr(flows))
    assert row["payback_years"] == pytest.approx(300 / 74)
    assert row["lcoe_per_MWh"] == pytest.approx((numpy_financial.pmt(0.06, 20, -3e5) + 6000) / 800)


def test_a_payback_that_never_comes_is_empty():
    row = moorc.appraise(pd.DataFrame({"net_power_kW": [1], "investment": [1e5]}), LECOMPTE).iloc[0]
    assert row[["payback_years", "discounted_payback_years", "irr"]].isna().all()


def test_a_missing_column_is_named():
    with pytest.raises(moorc.InputError, match="investment"):
        moorc.appraise(pd.DataFrame({"net_power_kW": [1]}))
