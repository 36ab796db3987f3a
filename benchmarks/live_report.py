"""From a change of the report's price to the next frame in Chromium, with 8,000 designs."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

import moorc
from benchmarks.comparing import STUDY
from benchmarks.timing import show
from tests.report.conftest import CHROMIUM

DESIGNS = 8000
_CHANGES = """async (prices) => {
    const input = document.querySelector('input[name="electricity_price_per_MWh"]'), times = [];
    for (const price of prices) {
        await new Promise(requestAnimationFrame);
        const started = performance.now();
        input.value = price;
        input.dispatchEvent(new Event("input", { bubbles: true }));
        const answered = performance.now();
        await drawing;
        await new Promise((resolve) => setTimeout(resolve));
        times.push([answered - started, performance.now() - started]);
    }
    return times;
}"""
_CHART = """async () => {
    const started = performance.now();
    for (let count = 0; count < 5; count++) {
        await followSettings();
        await new Promise(requestAnimationFrame);
    }
    return (performance.now() - started) / 5;
}"""


def crowded():
    """A run of one condition, whose fronts are repeated at slightly higher investments."""
    results = moorc.run(moorc.Study(STUDY | {"sweep": {}}), progress=False)
    rows = np.sort(np.arange(DESIGNS) % len(results.front))
    front = results.front.iloc[rows].reset_index(drop=True)
    factors = 1 + front["design"].duplicated().to_numpy() * np.random.default_rng(0).uniform(
        0, 0.04, DESIGNS
    )
    front[["investment", "sic_per_kW"]] *= factors[:, None]
    front["design"] = front["case"] + "-" + pd.Series(range(DESIGNS)).astype(str)
    return moorc.Results(results.study, front, results.cases)


def main():
    prices = np.random.default_rng(0).uniform(40, 240, 40).tolist()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        path = Path(scratch, "report.html")
        moorc.write_report(crowded(), path)
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.goto(path.as_uri())
        page.wait_for_selector(".legendtoggle")
        show("designs in the page", f"{page.evaluate('live.condition.length'):,}")
        page.locator("#verdict").scroll_into_view_if_needed()
        answer, frame = np.median(page.evaluate(_CHANGES, prices), axis=0)
        show("the best design, its cash flow and the ranking", f"{answer:.0f} ms")
        show("with the map, as a frame on the screen", f"{frame:.0f} ms")
        page.select_option("#y", "npv")
        show("then a chart of all their NPVs, drawn again", f"{page.evaluate(_CHART):.0f} ms")
