"""The best of 10,000 designs by NPV in each of 1,000 scenarios."""

import tempfile
from pathlib import Path

import numpy as np
import numpy_financial
import pandas as pd

import moorc
from benchmarks.timing import fastest, moorc_process, show


def plain_npv(power, investment, scenario):
    prices = scenario.electricity_price_per_MWh * (1 + scenario.price_growth) ** np.arange(
        scenario.lifetime_years
    )
    yearly = (
        power * scenario.hours_per_year / 1000 * prices - scenario.maintenance_fraction * investment
    )
    return numpy_financial.npv(scenario.discount_rate, np.concatenate([[-investment], yearly]))


def main():
    random = np.random.default_rng(0)
    power = random.uniform(100, 900, 10_000)
    designs = pd.DataFrame(
        {"net_power_kW": power, "investment": power * random.uniform(3000, 6000, len(power))}
    )
    keys = {
        "electricity_price_per_MWh": (60, 200),
        "discount_rate": (0.02, 0.1),
        "price_growth": (0.001, 0.03),
    }
    table = pd.DataFrame({key: random.uniform(*ends, 1000) for key, ends in keys.items()})
    table["lifetime_years"] = random.integers(10, 31, len(table))
    scenarios = [moorc.Scenario(**row) for row in table.to_dict("records")]

    def loop():
        return [
            max(plain_npv(*design, each) for design in designs.to_numpy()) for each in scenarios[:3]
        ]

    np.testing.assert_allclose(moorc.best_designs(designs, scenarios)["npv"][:3], loop())
    own, plain = (
        fastest(lambda: moorc.best_designs(designs, scenarios)),
        fastest(loop) * len(scenarios) / 3,
    )
    show("moorc.best_designs", f"{own * 1e3:.0f} ms")
    show("a loop over numpy-financial, from three scenarios", f"{plain:.0f} s")
    show("loop / moorc", f"{plain / own:,.0f}")
    loan = {"debt_fraction": 0.6, "debt_reserve_months": 6, "equity_rate": 0.1}
    for form in ("annuity", "sculpted"):
        financed = [each.model_copy(update=loan | {"debt_repayment": form}) for each in scenarios]
        seconds = fastest(lambda financed=financed: moorc.best_designs(designs, financed))
        show(f"with a debt, {form} / without", f"{seconds / own:.2f}")
    with tempfile.TemporaryDirectory() as scratch:
        paths = Path(scratch, "designs.csv"), Path(scratch, "scenarios.csv")
        for each, path in zip((designs, table), paths, strict=True):
            each.to_csv(path, index=False)
        used = moorc_process("appraise", paths[0], "--scenarios", paths[1])
    show("moorc appraise, as a whole process", f"{used.seconds:.1f} s, {used.megabytes:.0f} MB")
