"""Reading a sheet of sites."""

import io

import pandas as pd
import pytest

import moorc
from tests.portfolio.conftest import SHEET, write_portfolio


def cases(path, changes=None):
    return [
        (case.name, case.settings, case.site.carried)
        for case in moorc.load(path, changes).internal.cases
    ]


@pytest.mark.parametrize(
    "sheet",
    [
        SHEET.replace(",", ";").replace("18.5", "18,5"),
        "\ufeffOur sites\n\n" + SHEET.replace("\n", "\r\n\r\n") + "Total,,179.5,,,,\n",
        SHEET.replace("site,source.temperature (°C)", "Site,Source temperature [degC]"),
        SHEET.replace("source.flow (kg/s)", "source_flow_kg_s").replace(",140,", ",284 °F,"),
        SHEET.replace("Cold,", "Subtotal,,80,,,,\nCold,"),
        SHEET.replace("price_per_MWh", "price (/MWh)"),
    ],
)
def test_it_reads_alike_however_it_is_saved(sheet, tmp_path):
    clean = cases(write_portfolio(tmp_path))
    assert cases(write_portfolio(tmp_path, sheet)) == clean


def test_a_workbook_reads_alike(tmp_path):
    pd.read_csv(io.StringIO(SHEET.replace("=", "")), dtype={"site": str}).to_excel(
        tmp_path / "a.xlsx", index=False
    )
    path = write_portfolio(tmp_path, SHEET.replace("=", ""))
    assert cases(path, {"sites": "a.xlsx"}) == cases(path)


def test_cells_of_every_kind(tmp_path):
    sheet = (
        "site,source.fluid,source.temperature,source.flow (t/h),sink.temperature (°F),fluids,recuperator,"
        "scenario.discount_rate (%),scenario.yearly_prices_per_MWh,evaporator.pinch (K),"
        "limits.net_power.max (MW),npv\n"
        'A,Therminol 66,250 °C,36,68,Toluene; n-Pentane,TRUE,0.5,90; 80,"[4, 9]",2,high\n'
    )
    (first, settings, carried), _ = cases(write_portfolio(tmp_path, sheet))
    assert (first, carried) == ("A/Toluene", {"npv (given)": "high"})
    assert (settings.source[0].flow.low, settings.sink.temperature.low) == pytest.approx((10, 20))
    assert (settings.scenario.discount_rate, settings.scenario.yearly_prices_per_MWh) == (
        0.005,
        (90, 80),
    )
    assert settings.recuperator
    assert settings.evaporator.pinch.high == 9


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("source.presure (bar)", '"source.pressure"'),
        ("sorce.pressure (bar)", '"source.pressure"'),
        ("discount_rate", '"scenario.discount_rate"'),
        ("Price (EUR/MWh)", '"scenario.electricity_price_per_MWh"'),
        ("pinch (K)", '"evaporator.pinch"'),
        ("Source T (°C)", "nearly a key"),
        ("cycle.colour", "docs/study.md"),
        ("Source flow (t/h)", "are both source.flow"),
    ],
)
def test_a_heading_that_is_nearly_a_key_is_refused(heading, words, tmp_path):
    with pytest.raises(moorc.InputError, match=words):
        moorc.load(write_portfolio(tmp_path, SHEET.replace("region", heading)))


def test_all_bad_rows_are_named_at_once(command, tmp_path):
    sheet = (
        SHEET.replace("140,20", "140,-20")
        .replace("8000,180", "9000,180")
        .replace("Cold,45", "007,hot")
    )
    ended = command(
        "run",
        write_portfolio(
            tmp_path, sheet.replace("Mill,172,60,18", ",172,60,18") + "Last,150,3,,,,\n"
        ),
    )
    assert ended.status == 2
    for words in (
        'row 2, column "source.flow (kg/s)"',
        'row 3, column "scenario.hours_per_year"',
        'row 5, column "site": "007" is also the name in row 4',
        'row 5, column "source.temperature (°C)"',
        'row 7, column "site": is empty',
        "row 8, sink is missing",
    ):
        assert words in ended.err
    assert not (tmp_path / "runs").exists()


@pytest.mark.parametrize(
    ("sheet", "keys", "changes", "words"),
    [
        (SHEET, {"cycle": {"superheet": "5 K"}}, {}, "1 error\n  in every row, cycle.superheet"),
        (SHEET.replace("site,", "place,"), {}, {}, 'No column is headed "site"'),
        (SHEET, {"sweep": {"source.flow": ["1 kg/s"]}}, {}, "is a column of sites.csv"),
        (SHEET, {}, {"source.flow": "1 kg/s"}, "is a column of sites.csv"),
        (SHEET, {"sweep": {"source.duty": ["1 MW"]}}, {}, "says what one does"),
        (SHEET + "North region\n", {}, {}, "stands alone in its row"),
        (SHEET, {"sites": 3}, {}, "must name a CSV or xlsx file"),
        (SHEET, {"sites": "none.csv"}, {}, "no such file"),
        (SHEET, {"sweep": {"optimise.seed": list(range(5000))}}, {}, "the limit is 50,000"),
        (
            SHEET.replace("region", "scenario.currency,scenario.exchange_rate")
            .replace("north", "EUR,0.9")
            .replace("south", ""),
            {},
            {},
            "several currencies",
        ),
    ],
)
def test_refusals(sheet, keys, changes, words, tmp_path):
    with pytest.raises(moorc.InputError, match=words):
        moorc.load(write_portfolio(tmp_path, sheet, **keys), changes)


def test_the_example_comes_with_its_sheet(command, tmp_path):
    assert command("new", "portfolio").status == 0
    assert len(pd.read_csv(tmp_path / "sites.csv")) == 30
