"""NPV, IRR, payback and LCOE of every design."""

import logging

import numpy as np
import pandas as pd

from moorc.appraisal.measures import Floats, discount_factors, internal_rate, payback
from moorc.appraisal.scenario import Scenario
from moorc.errors import InputError

logger = logging.getLogger(__name__)


def appraise(designs: pd.DataFrame, scenario: Scenario | None = None) -> pd.DataFrame:
    """The designs' columns, with `scenario`, `npv`, `irr`, both paybacks and `lcoe_per_MWh`.

    A design needs `net_power_kW`, and `investment` or `sic_per_kW`.
    """
    scenario = scenario or Scenario()
    power = _positive(designs, "net_power_kW")
    if "investment" in designs or "sic_per_kW" not in designs:
        investment = _positive(designs, "investment")
    else:
        investment = _positive(designs, "sic_per_kW") * power

    years = np.arange(scenario.lifetime_years + 1)
    running = years > 0
    prices = scenario.electricity_price_per_MWh * (1 + scenario.price_growth) ** (years - 1.0)
    energy = np.outer(power, running * scenario.hours_per_year / 1000)
    spending = np.outer(investment, np.where(running, scenario.maintenance_fraction, 1.0))
    flows = energy * prices - spending
    discount = discount_factors(scenario.discount_rate, scenario.lifetime_years)
    return designs.assign(
        scenario=scenario.name,
        npv=(flows * discount).sum(axis=1),
        irr=internal_rate(flows),
        payback_years=payback(flows),
        discounted_payback_years=payback(flows * discount),
        lcoe_per_MWh=(spending * discount).sum(axis=1) / (energy * discount).sum(axis=1),
    )


def _positive(designs: pd.DataFrame, column: str) -> Floats:
    if column not in designs:
        raise InputError(
            f'The designs have no column "{column}". '
            "They need net_power_kW, and investment or sic_per_kW."
        )
    values: Floats = pd.to_numeric(designs[column], errors="coerce").to_numpy(dtype=float)
    for row in np.flatnonzero(~((values > 0) & np.isfinite(values)))[:1]:
        raise InputError(
            f'Design {row + 1} has {column} = "{designs[column].iloc[row]}". '
            "Give a number above zero."
        )
    return values
