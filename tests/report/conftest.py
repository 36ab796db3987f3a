import matplotlib
import pandas as pd
import pytest
from matplotlib import pyplot

import moorc
from tests.designs import study

NAME = "<script>alert(1)</script> $5 & \\frac{ $6"


@pytest.fixture(autouse=True)
def _no_windows():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


@pytest.fixture(scope="session")
def results(client, tmp_path_factory):
    """Three fluids, one of them a mixture, in three layouts, with a recuperator."""
    mixture = {"mixture": ["Isobutane", "Isopentane"], "mass_fraction": 0.7}
    keys = {
        "name": NAME,
        "fluids": ["R245fa", "Isobutane", mixture],
        "recuperator.effectiveness": 0.5,
        "optimise": {"population": 24, "generations": 15},
        "scenario": {"name": "$ a $ <b>kWh</b>", "electricity_price_per_MWh": 150},
        "sweep.cycle.layout": ["subcritical", "transcritical", "dual_pressure"],
    }
    return moorc.run(
        study(keys), client, out=tmp_path_factory.mktemp("run") / "run", progress=False
    )


@pytest.fixture(scope="session")
def swept(client, tmp_path_factory):
    keys = {
        "fluids": ["R134a", "Isobutane", "n-Pentane"],
        "optimise": {"population": 24, "generations": 15},
        "sweep.source.temperature": ["110 degC", "190 degC"],
        "sweep.sink.temperature": ["10 degC", "25 degC"],
    }
    return moorc.run(
        study(keys), client, out=tmp_path_factory.mktemp("run") / "run", progress=False
    )


@pytest.fixture(scope="session")
def crowded(results):
    """Forty fronts: copies of one, each dearer than the last, of which the later ones are rough."""
    study = results.study.changed({"fluids": "R245fa", "cycle.layout": "subcritical"})
    study = study.changed({"sweep.optimise.population": list(range(10, 50))})
    own, fronts = results.front[results.front["case"] == "R245fa-p1"], []
    for number in range(40):
        case, dearer = f"R245fa-p{number + 1}", 1 + 0.01 * number
        fronts.append(
            own.assign(
                case=case,
                design=case + own["design"].str[-4:],
                investment=own["investment"] * dearer,
                sic_per_kW=own["sic_per_kW"] * dearer,
                converged=number < 5,
            )
        )
    front = pd.concat(fronts, ignore_index=True)
    cases = {"case": front["case"].unique(), "status": "done", "reason": "", "digest": ""}
    return moorc.Results(study, front, pd.DataFrame(cases))
