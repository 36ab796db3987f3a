import pytest

import moorc
from tests.designs import study
from tests.figures import no_windows  # noqa: F401

TEMPERATURES = (100, 150, 190)
FLUIDS = ("R245fa", "R1233zd(E)", "R1224yd(Z)", "R134a")


@pytest.fixture(scope="session")
def paper(client, tmp_path_factory):
    """Four fluids at three temperatures, in two layouts and with three seeds: 72 cases."""
    keys = {
        "fluids": list(FLUIDS),
        "optimise": {"population": 20, "generations": 12},
        "scenario.electricity_price_per_MWh": 130,
        "sweep.source.temperature": [f"{each} degC" for each in TEMPERATURES],
        "sweep.cycle.layout": ["subcritical", "transcritical"],
        "sweep.optimise.seed": [1, 2, 3],
    }
    return moorc.run(
        study(keys), client, out=tmp_path_factory.mktemp("runs") / "paper", progress=False
    )


def best_by_hand(results, *columns):
    """The design of highest NPV for each value of some columns, a sound one if there is one."""
    table = moorc.appraise(results.designs, results.study.scenario)
    table = table.assign(is_sound=table["serious_warnings"] == "")
    return table.sort_values(["is_sound", "npv"]).groupby(list(columns)).tail(1)
