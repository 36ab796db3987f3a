import os
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import moorc
from tests.designs import study
from tests.figures import no_windows  # noqa: F401

NAME = "<script>alert(1)</script> $5 & \\frac{ $6"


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


CHROMIUM = os.environ.get("MOORC_CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


needs_chromium = pytest.mark.skipif(
    not CHROMIUM, reason="no Chromium: install it, or name it in MOORC_CHROMIUM, to test the report"
)


@pytest.fixture
def visit():
    """Opens a file. Whatever goes wrong in the page fails the test."""
    troubles = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1300, "height": 900}, offline=True)
        page.on("console", lambda note: note.type == "error" and troubles.append(note.text))
        page.on("pageerror", troubles.append)
        page.on("dialog", lambda dialog: (troubles.append("a dialog"), dialog.dismiss()))
        page.on(
            "request",
            lambda sent: (
                sent.url.startswith(("file:", "data:", "blob:")) or troubles.append(sent.url)
            ),
        )

        def opened(path):
            page.goto(path.as_uri())
            page.wait_for_selector(".legendtoggle")
            return page

        yield opened
        browser.close()
    assert troubles == []
