import re

import numpy_financial
import openpyxl
import pytest

import moorc
from tests.commands import write_study
from tests.designs import QUICK
from tests.report.checks import assert_data_sheets_balance, rows_of
from tests.report.conftest import NAME

DESIGN = "R245fa-p1-002"


@pytest.fixture(scope="module")
def path(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "plant.xlsx"
    assert moorc.write_workbook(results, path, design=DESIGN) == DESIGN
    return path


@pytest.fixture(scope="module")
def book(path):
    return openpyxl.load_workbook(path, data_only=True)


@pytest.fixture(scope="module")
def row(results):
    return moorc.appraise(results.front, results.study.scenario).set_index("design").loc[DESIGN]


def test_it_has_a_sheet_for_each_item_and_none_holds_a_price(book, path):
    items = [
        f"{tag} {cells[0]}"
        for tag, cells in rows_of(book["Equipment"]).items()
        if re.fullmatch(r"\w-\d", str(tag))
    ]
    money = ["Inputs", "Cash flows", "Loan", "Costs"]
    plant = ["Design basis", "Flow sheet", "Heat and mass balance", "Equipment"]
    assert book.sheetnames == ["Summary", *money, *plant, *items, "Front"]
    assert {"E-1 Evaporator", "E-3 Recuperator", "T-1 Turbine", "P-1 Feed pump"} < set(items)
    assert not any("USD" in str(list(book[name].values)) for name in items)
    assert book["Summary"]["A1"].value == NAME
    assert_data_sheets_balance(path)


def test_its_figures_are_the_designs(book, row):
    evaporator, costs = rows_of(book["E-1 Evaporator"]), rows_of(book["Costs"])
    assert evaporator["Duty"][:2] == ["kW", pytest.approx(row["heat_input_kW"])]
    assert evaporator["Flow"][:3] == ["kg/s", 15, pytest.approx(row["working_fluid_flow_kg_s"])]
    assert evaporator["Temperature"][1:3] == pytest.approx(
        [180, row["source_outlet_temperature_C"]]
    )
    assert rows_of(book["T-1 Turbine"])["Isentropic efficiency"][:2] == [
        "%",
        pytest.approx(80, abs=0.01),
    ]
    parts = [
        cells[0]
        for name, cells in costs.items()
        if isinstance(cells[0], float) and name != "Investment"
    ]
    assert sum(parts) == pytest.approx(row["investment"]) == costs["Investment"][0]
    years = rows_of(book["Cash flows"])
    net = [years[year][years["Year"].index("Net cash flow (USD)")] for year in range(21)]
    assert numpy_financial.npv(0.06, net) == pytest.approx(row["npv"])
    front = rows_of(book["Front"])
    assert front[DESIGN][2].startswith("this design")
    assert front[DESIGN][front["Design"].index("Net power (kW)")] == pytest.approx(
        row["net_power_kW"]
    )


def test_numbers_are_numbers(book):
    texts = (
        cell for sheet in book for cells in sheet.values for cell in cells if isinstance(cell, str)
    )
    assert [each for each in texts if re.fullmatch(r"[−\d.,-]+( ?\S{1,4})?|nan|None", each)] == [
        "2023"
    ]


def test_a_users_text_is_never_a_formula(command, tmp_path):
    formula = '=HYPERLINK("x")'
    names = {"name": f"\x07{formula}\uffff", "source.name": formula, "scenario.name": "@a"}
    write_study(tmp_path / "a.toml", QUICK, names)
    command("run", "a.toml")
    assert command("export", "runs/a").status == 0
    book = openpyxl.load_workbook("runs/a/plant.xlsx")
    cells = (cell for sheet in book for cells in sheet.iter_rows() for cell in cells)
    assert not any(re.search("HYPERLINK|@a", cell.value) for cell in cells if cell.data_type == "f")
    assert book["Summary"]["A1"].value == formula
    assert f"{formula}, in" in rows_of(book["Heat and mass balance"])
    command("run", "a.toml", "--set", "source.flow=9 kg/s")
    assert [each.parent.name for each in tmp_path.rglob("plant.xlsx")] == ["1"]


def test_us_units(command, results, row):
    command("export", results.folder, "--design", DESIGN, "--units", "US", "--out", "us.xlsx")
    book = openpyxl.load_workbook("us.xlsx")
    rows = rows_of(book["E-1 Evaporator"])
    assert rows["Temperature"][:2] == ["°F", pytest.approx(356)]
    assert rows["Duty"][:2] == ["MMBtu/h", pytest.approx(row["heat_input_kW"] / 293.071)]
    assert rows["Flow"][:2] == ["lb/h", pytest.approx(15 * 3600 / 0.45359237)]
    assert rows_of(book["Summary"])["Net power"][:2] == ["kW", pytest.approx(row["net_power_kW"])]
    everything = " ".join(str(list(sheet.values)) for sheet in book)
    assert re.findall(r".{20}(?:°C|degC|\bbarg?\b|kPa|kg/|kJ|m²|\d K\b)", everything) == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--out", "plant.csv"], "must end in .xlsx"),
        (["--design", "R245fa-p9-001"], "has no design"),
        (["--units", "imperial"], "metric"),
        (["--scenarios", "prices.xlsx", "--out", "prices.xlsx"], "would be overwritten"),
    ],
)
def test_refusals(command, results, tmp_path, arguments, words):
    (tmp_path / "prices.xlsx").write_text("mine")
    ended = command("export", results.folder, *arguments)
    assert (ended.status, words in ended.err) == (2, True), ended.err
    assert (tmp_path / "prices.xlsx").read_text() == "mine"
