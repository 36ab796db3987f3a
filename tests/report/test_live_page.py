"""The report's controls, in a real browser."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import moorc
from moorc import plots
from moorc.report.html import chart
from tests.report.conftest import needs_chromium
from tests.report.screening import EVERY_KEY, SITE_NAMES, changed, random_settings, run_of

MEASURES = ["npv", "irr", "payback_years", "discounted_payback_years", "lcoe_per_MWh"]
MEASURES += ["break_even_price_per_MWh", "fluid_co2_t", "net_co2_avoided_t"]
PRICE = "electricity_price_per_MWh"
_SETTING = """([every, measures]) => every.map((keys) => {
    for (const [key, value] of Object.entries(keys)) {
        const input = document.querySelector(`input[name="${key}"]`);
        input.value = value;
        input.dispatchEvent(new Event("input", { bubbles: true }));
    }
    const [design, npv] = ["design", "npv"].map(
        (name) => document.querySelector(`output[name="${name}"]`).dataset.value);
    return [design, Number(npv), ...measures.map((name) => state.appraisal[name](state.best))];
})"""


def answer(page):
    design, npv = (
        page.get_attribute(f'output[name="{name}"]', "data-value") for name in ("design", "npv")
    )
    return design, pytest.approx(float(npv), rel=1e-9)


def best(results, scenario):
    row = moorc.best_designs(results.designs, scenario).iloc[0]
    return row["design"], row["npv"]


@needs_chromium
@pytest.mark.parametrize("site", SITE_NAMES)
def test_the_page_finds_what_python_does(site, visit, tmp_path):
    results, random = run_of(site), np.random.default_rng(0)
    scenarios = [results.study.scenario, moorc.Scenario(**EVERY_KEY)]
    moorc.write_report(results, tmp_path / "report.html", scenarios)
    page = visit(tmp_path / "report.html")
    for scenario, count in zip(scenarios, (200, 40), strict=True):
        page.select_option('select[name="scenario"]', scenario.name)
        assert answer(page) == best(results, scenario)
        every = [random_settings(random) for _ in range(count)]
        found = page.evaluate(_SETTING, [every, MEASURES])
        expected = moorc.best_designs(results.designs, [changed(scenario, keys) for keys in every])
        assert [each[0] for each in found] == expected["design"].tolist()
        assert expected["design"].nunique() > 1
        np.testing.assert_allclose(
            [each[1:] for each in found], expected[["npv", *MEASURES]], rtol=1e-6
        )


@pytest.fixture
def page(swept, visit, tmp_path):
    scenarios = [
        moorc.Scenario(name='a "b"'),
        moorc.Scenario(name="dear", electricity_price_per_MWh=200, inflation=0.02),
    ]
    moorc.write_report(swept, tmp_path / "report.html", scenarios)
    return visit(tmp_path / "report.html")


def hot(swept):
    return swept.where(source_temperature_C=190, sink_temperature_C=10)


@needs_chromium
def test_settings_survive_in_the_address_on_paper_and_in_a_file(page, swept, tmp_path):
    page.select_option('select[name="scenario"]', "dear")
    page.select_option(
        'select[name="condition"]', "Source temperature 110 °C, sink temperature 25 °C"
    )
    page.fill(f'input[name="{PRICE}"]', "333")
    page.fill('[data-key="subsidy_fraction"] input[type="number"]', "7")
    page.click("nav >> text=Flow sheet")
    scenario = moorc.Scenario(electricity_price_per_MWh=333, inflation=0.02, subsidy_fraction=0.07)
    part = swept.where(source_temperature_C=110, sink_temperature_C=25)
    page.reload()
    assert answer(page) == best(part, scenario)
    expect(page.locator("#sheet h3")).to_contain_text(best(part, scenario)[0])
    with page.expect_download() as saved:
        page.click("#save")
    saved.value.save_as(tmp_path / "scenario.toml")
    (read,) = moorc.load_scenarios(tmp_path / "scenario.toml")
    assert (read.name, answer(page)) == ("dear, changed", best(part, read))
    with page.expect_download() as saved:
        page.click("#copy")
    saved.value.save_as(tmp_path / "copy.html")
    page.goto((tmp_path / "copy.html").as_uri())
    assert answer(page) == best(part, scenario)
    expect(page.locator("#changed")).to_be_visible()
    page.emulate_media(media="print")
    expect(page.locator("#levers")).to_be_hidden()
    expect(page.locator("#settings")).to_contain_text(
        "110 °C, sink temperature 25 °C. Scenario “dear”, with your changes: "
        "electricity price 333 USD/MWh (changed)"
    )
    page.emulate_media(media="screen")
    page.click("#undo")
    assert answer(page) == best(part, moorc.Scenario(electricity_price_per_MWh=200, inflation=0.02))


@needs_chromium
def test_the_ranking_the_pictures_and_the_chart_follow(page, swept):
    page.select_option("#y", "npv")
    page.fill(f'input[name="{PRICE}"]', "240")
    scenario = moorc.Scenario(electricity_price_per_MWh=240)
    table = moorc.compare(hot(swept), scenario)
    assert page.locator("#ranking td.design").all_inner_texts() == table["design"].tolist()
    assert f"{table['npv'][0] / 1e3:,.0f}" in page.inner_text("#ranking tbody tr")
    expect(page.locator("#cash-title")).to_contain_text(table["design"][0])
    expect(page.locator("#chart .annotation-text")).to_contain_text(table["design"][0])
    own = moorc.appraise(hot(swept).where(fluid="Isobutane").front, scenario)["npv"] / 1e3
    drawn = "chart.data.find((trace) => trace.meta === 'Isobutane').y"
    page.wait_for_function(f"Math.abs({drawn}[0] - {own.iloc[0]}) < 1")
    assert page.evaluate(drawn) == pytest.approx(own.tolist())


@needs_chromium
def test_it_says_where_each_fluid_wins_and_maps_it(swept, visit, tmp_path):
    front = hot(swept).front.assign(serious_warnings="")
    front = front[front["fluid"] != "R134a"].reset_index(drop=True)
    # The larger plants get a fluid of their own, so that two must win.
    is_large = front["net_power_kW"] > moorc.best_designs(front)["net_power_kW"].item()
    results = moorc.Results(
        swept.study, front.assign(fluid=np.where(is_large, "Isobutane", "R134a")), hot(swept).cases
    )
    # The answer does not depend on how low the scenario's own price is.
    moorc.write_report(
        results, tmp_path / "report.html", moorc.Scenario(electricity_price_per_MWh=20)
    )
    page = visit(tmp_path / "report.html")
    words = page.inner_text("#winners")
    even, turn = re.search(
        r"nothing pays below (\S+); R134a is best from \S+ to (\S+); Isobutane is best", words
    ).groups()
    assert float(even) == pytest.approx(
        moorc.appraise(front)["break_even_price_per_MWh"].min(), rel=5e-3
    )
    around = [moorc.Scenario(electricity_price_per_MWh=float(turn) + step) for step in (-0.6, 0.6)]
    assert moorc.best_designs(results.front, around)["fluid"].tolist() == ["R134a", "Isobutane"]
    for price, name in ((float(even) - 15, "Nothing pays"), (240, "Isobutane")):
        page.fill(f'input[name="{PRICE}"]', str(price))
        under_the_ring = """async () => {
            await drawing;
            const ring = document.querySelector("#map circle");
            const point = new DOMPoint(ring.cx.baseVal.value, ring.cy.baseVal.value);
            const regions = [...document.querySelectorAll("#map path")];
            return regions.find((each) => each.isPointInFill(point)).textContent;
        }"""
        assert page.evaluate(under_the_ring) == name
    assert set(page.locator("#map path").all_text_contents()) == {
        "Nothing pays",
        "R134a",
        "Isobutane",
    }


@needs_chromium
def test_by_keyboard_on_a_phone_and_with_bad_input(page, swept):
    page.set_viewport_size({"width": 360, "height": 700})
    page.focus('[data-key="lifetime_years"] input[type="number"]')
    for key in ("Tab", "ArrowRight", "ArrowRight", "Tab", "Tab", "ArrowLeft"):
        page.keyboard.press(key)
    scenario = moorc.Scenario(lifetime_years=22, discount_rate=0.058)
    assert answer(page) == best(hot(swept), scenario)
    for bad in ("2.5", "0", ""):
        page.fill('input[name="lifetime_years"]', bad)
        expect(page.locator("#remark-lifetime_years")).to_have_text(
            "Give a whole number from 1 to 100. Until then, 22 counts."
        )
    assert answer(page) == best(hot(swept), scenario)
    page.wait_for_function("document.documentElement.scrollWidth <= 360")
    page.goto(
        page.url.partition("?")[0]
        + "?tax_rate=7&lifetime_years=x&scenario=none&condition=%3Cb%3E&map-x=a"
    )
    assert answer(page) == best(hot(swept), moorc.Scenario())


@needs_chromium
def test_a_page_that_cannot_hold_all_designs_keeps_the_winners(visit, tmp_path, monkeypatch):
    results, random = run_of("sold heat"), np.random.default_rng(3)
    monkeypatch.setattr(chart, "MOST_DESIGNS", len(results.designs) - 1)
    moorc.write_report(results, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    expect(page.locator("#live")).to_contain_text("It chooses among")
    every = [{PRICE: random.uniform(60, 240)} for _ in range(20)]
    expected = moorc.best_designs(
        results.designs, [changed(results.study.scenario, keys) for keys in every]
    )
    found = np.array([each[1] for each in page.evaluate(_SETTING, [every, []])])
    assert (expected["npv"] - found <= 1e-3 * expected["investment"]).all()


def test_the_regions_are_those_of_the_best_designs(swept):
    part = hot(swept)
    ax = plots.regions(part, x=f"{PRICE}=[20, 258]", y="discount_rate=['2 %', '13.9 %']")
    mesh = ax.collections[0]
    colours = mesh.to_rgba(mesh.get_array())
    legend = {each.get_label(): each.get_facecolor() for each in ax.get_legend().get_patches()}
    seen = set()
    for row, column in np.random.default_rng(0).integers(0, 120, (30, 2)):
        scenario = moorc.Scenario(
            electricity_price_per_MWh=20 + 2.0 * column, discount_rate=0.02 + 0.001 * row
        )
        winner = moorc.best_designs(part.designs, scenario).iloc[0]
        seen.add(name := winner["fluid"] if winner["npv"] > 0 else "Nothing pays")
        assert tuple(colours[row, column]) == pytest.approx(legend[name])
    assert len(seen) > 1
    for axis, words in (
        ("debt_rate", "moves the NPV"),
        ("discount_rate", "two different"),
        ("tax_rate=[0.3, 0.1]", "must rise"),
        (f"{PRICE}=['50 EUR/MWh', '90 EUR/MWh']", "currency, USD"),
    ):
        with pytest.raises(moorc.InputError, match=words):
            plots.regions(part, x=axis)
