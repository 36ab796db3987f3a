import html
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import moorc
from moorc.report.display.labels import money
from tests.commands import write_study
from tests.designs import QUICK, study
from tests.report.conftest import NAME, needs_chromium


def opening(results, tmp_path, scenarios=None):
    moorc.write_report(results, tmp_path / "report.html", scenarios)
    page = (tmp_path / "report.html").read_text("utf-8")
    return html.unescape(re.search(r'id="recommendation".*?</section>', page, re.DOTALL)[0])


def click_point(page, x, y):
    page.locator("#chart").scroll_into_view_if_needed()
    place = page.evaluate(
        """([x, y]) => {
            const {xaxis, yaxis} = chart._fullLayout, box = chart.getBoundingClientRect();
            return [box.left + xaxis._offset + xaxis.d2p(x), box.top + yaxis._offset + yaxis.d2p(y)];
        }""",
        [x, y],
    )
    page.mouse.move(*place, steps=3)
    page.wait_for_selector(".hovertext")
    page.mouse.click(*place)


def sheet_number(page, name):
    return float(page.inner_text(f'#sheet tr[data-name="{name}"] .number').replace(",", ""))


@needs_chromium
def test_hide_a_fluid_click_a_point_and_choose_axes(command, results, visit, tmp_path):
    assert command("report", results.folder, "--out", "report.html").status == 0
    page, front = visit(tmp_path / "report.html"), results.front
    assert page.inner_text("h1") == page.title() == NAME
    assert results.study.scenario.name in page.inner_text("#scenarios table")

    points = page.locator(".scatterlayer .point")
    expect(points).to_have_count(
        len(front) + 2
    )  # with the recommended and the selected design's marks
    page.locator(".legend .traces", has_text=re.compile("^Isobutane$")).locator(
        ".legendtoggle"
    ).click()
    shown = front[front["fluid"] != "Isobutane"]
    expect(points).to_have_count(len(shown) + 2)

    row = shown.loc[shown["sic_per_kW"].idxmax()]
    click_point(page, 100 * row["exergy_efficiency"], row["sic_per_kW"])
    expect(page.locator("#sheet h3")).to_have_text(f"Data sheet of {row['design']}")
    for name in ("net_power_kW", "sic_per_kW", "evaporator_area_m2"):
        assert sheet_number(page, name) == pytest.approx(row[name], rel=1e-3)
    states = moorc.evaluate(results, design=row["design"])["states"]
    cells = (
        page.locator("#sheet tr", has_text=re.compile("^turbine inlet[ \\d]"))
        .locator("td")
        .all_inner_texts()
    )
    assert float(cells[3]) == pytest.approx(states["turbine inlet"]["enthalpy_kJ_kg"], rel=1e-3)

    page.select_option("#x", "net_power_kW")
    page.select_option('select[data-name="layout"]', "subcritical")
    expect(page.locator(".xtitle")).to_have_text("Net power (kW)")
    drawn = page.evaluate("chart.data.find((trace) => trace.meta === 'R245fa').x")
    assert drawn == pytest.approx(
        list(front["net_power_kW"][front["case"] == "R245fa-p1"]), rel=1e-4
    )

    link = page.locator("#ranking td.design a").last
    link.click()
    expect(page.locator("#sheet h3")).to_contain_text(link.inner_text())


@needs_chromium
def test_text_in_a_front_stays_text(results, visit, tmp_path):
    hostile = '</script><img src="x" onerror="alert(1)">'
    front = results.front.assign(design=results.front["design"] + hostile, warnings=f"a: {hostile}")
    front["fluid"] = front["fluid"].replace("R245fa", hostile)
    moorc.write_report(moorc.Results(results.study, front, results.cases), tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    assert hostile in page.locator(".legendtext").all_text_contents()
    assert hostile in page.inner_text("#sheet h3")


@needs_chromium
def test_the_basis_the_flow_sheet_and_the_states(results, visit, tmp_path):
    moorc.write_report(results, tmp_path / "report.html", design="R245fa-p1-001")
    page, sheet = visit(tmp_path / "report.html"), moorc.evaluate(results, design="R245fa-p1-001")

    def cells(selector, **options):
        return page.locator(selector, **options).first.locator("td").all_inner_texts()

    assert cells('#basis [data-key="source.flow"]') == ["Flow", "15 kg/s", "Given"]
    assert cells('#basis [data-key="cycle.subcooling"]') == ["Subcooling", "2 K", "Assumed"]
    assert page.evaluate("[...document.images].every((each) => each.naturalWidth > 500)")
    assert page.locator("#flowsheet img").bounding_box()["height"] > 600
    number, _, _, pressure, *_ = cells("#streams tr", has_text="Turbine inlet")
    assert float(pressure) == pytest.approx(sheet["evaporation_pressure_bar"], rel=1e-3)
    expect(page.locator("#sheet")).to_contain_text(f"turbine inlet ({number})")
    duty = cells("#equipment tr", has_text="E-1")[3]
    assert float(duty.replace(",", "")) == pytest.approx(sheet["heat_input_kW"], abs=0.5)


@needs_chromium
def test_on_paper_it_has_no_key_no_control_and_nothing_cut_off(results, visit, tmp_path):
    moorc.write_report(results, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    expect(page.locator("#hints")).to_contain_text('basis = "practice"')
    expect(page.locator("#fronts img")).to_be_hidden()
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 900})  # A4 less its margins
    for selector in ("#inputs", "#chart", "#controls", "nav"):
        expect(page.locator(selector)).to_be_hidden()
    expect(page.locator("#fronts img")).to_be_visible()
    text = page.inner_text("body").replace(NAME, "")
    assert (
        re.findall(r"[a-z]\w*_\w+|\w = |\[[a-z]+\]|--set|\b(?:cycle|limits|cost)\.[a-z]", text)
        == []
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 680
    boxes = re.findall(rb"/MediaBox \[0 0 (\d+)[\d.]* (\d+)", page.pdf(prefer_css_page_size=True))
    assert [int(width) > int(height) for width, height in boxes].count(True) == 1  # the flow sheet
    assert len(boxes) < 13


@needs_chromium
def test_in_us_units_nothing_that_is_read_is_metric(results, visit, tmp_path):
    with moorc.display_units("us"):
        moorc.write_report(results, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    page.click("#warnings summary")
    parts = page.locator("body > :not(#inputs, script, svg)").all_inner_texts()
    assert re.findall(r".{20}(?:°C|degC|\bbarg?\b|kPa|kg\b|kJ|m²|\d K\b)", " ".join(parts)) == []
    assert "356 °F" in page.inner_text("#basis")
    row = moorc.best_designs(results.front, results.study.scenario).iloc[0]
    assert sheet_number(page, "evaporator_area_m2") == pytest.approx(
        10.764 * row["evaporator_area_m2"], rel=1e-3
    )


@needs_chromium
def test_many_fronts_open_as_the_contenders(crowded, visit, tmp_path):
    moorc.write_report(crowded, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    points = page.locator(".scatterlayer .point")
    expect(points).to_have_count(len(crowded.front) // 40 + 2)
    expect(page.locator(".legend")).to_contain_text("Envelope of the 39 other fronts")
    page.check("#every")
    expect(points).to_have_count(len(crowded.front) + 2)
    # WebGL draws a hollow mark only with its line.
    assert page.evaluate("chart.data.find((trace) => trace.meta).marker.line.width") > 0


@needs_chromium
def test_the_year_in_the_report_and_the_workbook(visit, tmp_path):
    keys = {
        "sink": {"fluid": "Air", "temperature": "15 degC"},
        "year.weather": "pvlib:723170TYA.CSV",
    }
    results = moorc.run(study(QUICK, keys), progress=False)
    energy = moorc.year(results).attrs["yearly_energy_MWh"]
    moorc.write_report(results, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    page.click("nav >> text=Its year")
    expect(page.locator("#year tr", has_text="Net energy")).to_contain_text(f"{energy:,.0f}")
    expect(page.locator("#year img")).to_have_count(3)
    moorc.write_workbook(results, tmp_path / "plant.xlsx")
    hours = pd.read_excel(tmp_path / "plant.xlsx", "Hours", header=3)
    assert (len(hours), hours["Energy (MWh)"].sum()) == (8760, pytest.approx(energy))
    assert hours["Sink temperature (°C)"].max() > 30


@needs_chromium
@pytest.mark.long
def test_five_hundred_cases_stay_small(results, visit, tmp_path):
    """The cases are copies, each with 200 designs whose numbers are jittered, as real ones differ."""
    seeds = results.study.changed(
        {
            "fluids": "R245fa",
            "cycle.layout": "dual_pressure",
            "sweep.optimise.population": list(range(10, 510)),
        }
    )
    front = results.front[results.front["case"] == "R245fa-p3"].sample(
        100_000, replace=True, random_state=1, ignore_index=True
    )
    front["case"] = [f"R245fa-p{row // 200 + 1}" for row in front.index]
    front["design"] = front["case"] + "-" + front.index.astype(str)
    for name in ("investment", "sic_per_kW"):
        front[name] *= 1 + front.index / 1e6
    cases = pd.DataFrame(
        {"case": front["case"].unique(), "status": "done", "reason": "", "digest": ""}
    )
    moorc.write_report(moorc.Results(seeds, front, cases), tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 15e6
    page = visit(tmp_path / "report.html")
    assert "of the 100,000" in " ".join(page.inner_text("#fronts .note").split())
    assert page.evaluate("data.texts.case.words.length") == 500
    assert page.evaluate("data.states.every((states) => states.length > 4)")


@pytest.fixture(scope="module")
def sound(client, tmp_path_factory):
    """A run in the practice basis, whose designs have no serious warning."""
    keys = {"basis": "practice", "fluids": ["R245fa", "Isobutane"], "recuperator": False}
    keys["scenario.electricity_price_per_MWh"] = 150
    folder = tmp_path_factory.mktemp("run") / "run"
    return moorc.run(study(QUICK, keys), client, out=folder, progress=False)


def test_the_recommendation_and_its_caveats(sound, results, tmp_path):
    best = moorc.best_designs(sound.designs, sound.study.scenario).iloc[0]
    words = opening(sound, tmp_path)
    assert re.search(f"Recommended: a .*cycle on .*, design {best['design']}", words)
    assert f"pays back in {best['payback_years']:.1f} years" in words
    words = opening(results.where(fluid="Isobutane"), tmp_path)
    assert "No design can be recommended, since each has a serious warning" in words
    assert "nominally good to −25/+40 %, but real prices lie further off" in words
    assert "highly flammable" in words


def test_a_subsidy_and_a_tax_stand_beside_the_npv(command, results, tmp_path):
    scenario = moorc.Scenario(subsidy_fraction=0.3, tax_rate=0.21)
    words = "a subsidy of 30 % of the investment, tax of 21 % on profit"
    assert words in opening(results, tmp_path, scenario)
    assert (
        words
        in command(
            "appraise", results.folder, "--set", "subsidy_fraction=0.3", "--set", "tax_rate=0.21"
        ).out
    )


def test_a_report_on_a_design_of_ones_own_choice(results, tmp_path):
    words = moorc.write_report(results, tmp_path / "report.html", design="R245fa-p3")
    assert re.match(r"Chosen: .* design R245fa-p3-\d+\..* below the highest", words)


def test_a_plant_that_loses_money_is_not_recommended(sound, tmp_path):
    poor = moorc.Scenario(electricity_price_per_MWh=10)
    words = opening(sound, tmp_path, poor)
    appraised = moorc.appraise(sound.designs, poor).set_index("design")
    assert f"design {appraised['break_even_price_per_MWh'].idxmin()}" in words
    assert f"The least loss is that of {appraised['npv'].idxmax()}" in words
    assert "No design has a positive net present value" in words
    assert "does not return its investment" in words
    assert "Recommended" not in words


def test_a_payback_time_beside_a_loss_is_explained(command, sound, tmp_path):
    words = opening(
        sound, tmp_path, moorc.Scenario(electricity_price_per_MWh=150, discount_rate=0.4)
    )
    assert re.search(r"Without interest it would return .* is below the discount rate", words)
    assert not re.search("pays|does not pay", words)
    printed = command("appraise", sound.folder, "--set", "discount_rate=0.4").out
    assert "No design has a positive NPV" in printed
    assert "Simple payback counts no interest" in printed


@pytest.mark.parametrize(
    "arguments",
    [
        ["appraise"],
        ["appraise", "--show", "risk", "--design", "R245fa-p3-001"],
        ["appraise", "--show", "cash-flows", "--design", "R245fa-p3-001"],
        ["appraise", "--set", "grid.discount_rate=[0.04, 0.08]"],
        ["sensitivity", "--vary", "source.flow", "--out", "a.csv"],
        ["export", "--out", "a.xlsx"],
    ],
    ids=" ".join,
)
def test_the_terminal_names_a_design_with_its_layout(command, results, arguments):
    printed = command(arguments[0], results.folder, *arguments[1:]).out
    # The summary's table has the layout beside the fluid.
    lines = [
        each for each in printed.splitlines() if not re.search("(lowest|highest) [a-zA-Z]+  ", each)
    ]
    named = [each for each in lines if re.search(r"-p\d-\d{3}", each)]
    assert named
    assert all(re.search("critical|dual.pressure", each) for each in named)


def test_scenarios_and_conditions(swept, tmp_path):
    scenarios = [
        moorc.Scenario(name=str(price), electricity_price_per_MWh=price) for price in (20, 200)
    ]
    words = opening(swept, tmp_path, scenarios)
    assert "loses money in 1 of the 2 scenarios" in words
    source, sink = map(
        float, re.search(r"source temperature (\d+) °C, sink temperature (\d+)", words).groups()
    )
    rivals = moorc.regrets(
        swept.where(source_temperature_C=source, sink_temperature_C=sink).front, scenarios
    )
    assert f"design {rivals['design'][0]}" in words
    count = (rivals["serious_warnings"] == "").sum()
    assert re.search(
        f"Of {count} designs? without a serious warning in its condition, it is the compromise",
        words,
    )
    assert "safest" not in words
    low, high = (moorc.appraise(rivals.head(1), each)["npv"].item() for each in scenarios)
    assert f"from {money(low, 'USD')} in the scenario “20” to {money(high, 'USD')} in the" in words
    assert "Economics in the scenario “20”" in (tmp_path / "report.html").read_text("utf-8")


def test_the_report_of_an_earlier_study_is_put_aside(command, tmp_path):
    write_study(tmp_path / "a.toml", QUICK)
    command("run", "a.toml")
    command("report", "runs/a")
    command("run", "a.toml", "--set", "source.flow=9 kg/s")
    assert [path.parent.name for path in tmp_path.rglob("report.html")] == ["1"]
