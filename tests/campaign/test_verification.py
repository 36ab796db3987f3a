import pandas as pd
import pytest

import moorc
from moorc.fluids import store, table
from moorc.optimise.packing import table_requests
from moorc.study.study import cases
from tests.designs import QUICK, study


@pytest.mark.parametrize(
    ("column", "factor", "status"),
    [
        ("net_power_kW", 1, 0),
        ("net_power_kW", 1.001, 1),
        ("net_power_kW", 1.2, 1),
        ("evaporator_pinch_K", 1.01, 1),
        ("condenser_area_m2", 0.99, 1),
        ("superheat_K", float("nan"), 1),
    ],
)
def test_a_front_that_was_tampered_with_fails(command, column, factor, status):
    moorc.run(study(QUICK), out="run")
    front = pd.read_csv("run/front.csv")
    front.loc[1, column] *= factor
    front.to_csv("run/front.csv", index=False)
    ended = command("verify", "run")
    assert ended.status == status
    assert not status or "R245fa-002" in ended.out + ended.err


def test_a_wrong_table_fails(monkeypatch):
    """Such a front evaluates to itself, so only CoolProp can tell."""
    wrong = store.table(table_requests(cases(study())[0])[0]).copy()
    wrong["states"][..., table.ENTROPY] *= 1.0001
    wrong["states"][..., table.TEMPERATURE] += 0.05
    monkeypatch.setattr(store, "table", lambda request: wrong)
    checks = moorc.verify(moorc.run(study(QUICK)), sample=3)
    assert "state temperatures" in set(checks["quantity"][~checks["passed"]])
    assert checks.set_index("quantity")["passed"]["all columns, evaluated again"]
