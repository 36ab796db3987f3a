"""A workbook's cell counts as the spreadsheet shows it."""

import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moorc
from moorc.spreadsheets import workbooks

PRICE = "electricity_price_per_MWh"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def scenarios_of(book, path="file.xlsx"):
    book.save(path)
    return moorc.load_scenarios(path)


def edit_xml(old, new):
    with zipfile.ZipFile("file.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts["xl/worksheets/sheet1.xml"]
    with zipfile.ZipFile("file.xlsx", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))


# A key, a number format, what it stores for each of the key's units, and the currency that it shows.
FORMATS = [
    ("price_growth", "0.0%", 1, None),
    ("price_growth", r"0.0\%", 100, None),
    ("price_growth", '0.0" %"', 100, None),
    ("price_growth", '0.0 "% p.a."', 100, None),
    ("price_growth", "0.000;[Red]-0.000", 1, None),
    ("subsidy", "#,##0.00 [$€-407]", 1, "EUR"),
    ("subsidy", r'_-* #,##0.00\ "€"_-;\-* #,##0.00\ "€"_-;_-* "-"??\ "€"_-;_-@_-', 1, "EUR"),
    ("subsidy", '"$"#,##0_);("$"#,##0)', 1, "USD"),
    ("subsidy", "[$CHF] #,##0", 1, "CHF"),
    ("subsidy", '#,##0 "kEUR"', 1e-3, "EUR"),
    ("subsidy", '#,##0, "k€"', 1, "EUR"),
    ("subsidy", '0.0, "M€"', 1e-3, "EUR"),
    ("subsidy", "[$$-1009]#,##0", 1, "CAD"),
    ("subsidy", '#,##0 "kr"', 1, None),
    ("subsidy", "#,##0.0,,", 1, None),
    ("subsidy", "[$-409]0.00E+00", 1, None),
    ("heat_price_per_MWh", '0.0 "ct/kWh"', 0.1, None),
    ("heat_price_per_MWh", '[$€-2] 0.00"/MWh"', 1, "EUR"),
    ("heat_price_per_MWh", 'General" £/MWh"', 1, "GBP"),
]


@pytest.mark.parametrize(("key", "code", "stored", "currency"), FORMATS)
def test_a_number_format_gives_its_unit(key, code, stored, currency):
    book = book_of([PRICE, key], [100, 0.004 * stored])
    book.active["B2"].number_format = code
    (found,) = scenarios_of(book)
    assert (getattr(found, key), found.currency) == (pytest.approx(0.004), currency)


@given(st.sampled_from(FORMATS), st.floats(1e-4, 0.3), st.integers(0, 30), st.integers(0, 5))
def test_a_cell_reads_back_wherever_its_table_lies(tmp_path_factory, shown, value, above, left):
    key, code, stored, _ = shown
    gap = [None] * left
    book = book_of(*[["A title"]] * above, [*gap, PRICE, key], [*gap, 100, value * stored])
    book.active.cell(above + 2, left + 2).number_format = code
    (found,) = scenarios_of(book, tmp_path_factory.getbasetemp() / "property.xlsx")
    assert getattr(found, key) == pytest.approx(value, rel=1e-12)


def test_a_price_formatted_in_euros_needs_its_rate(command):
    book = book_of([PRICE], [100])
    book.active["A2"].number_format = "#,##0.00 [$€-407]"
    book.save("file.xlsx")
    book_of(["net_power_kW", "investment", "currency"], [1000, 5e6, "USD"]).save("designs.xlsx")
    ended = command("appraise", "designs.xlsx", "--scenarios", "file.xlsx")
    assert (ended.status, "exchange_rate" in ended.err) == (2, True)


@pytest.mark.parametrize("stored", [b"<v />", b"<v>0</v>", b""])
def test_a_formula_that_was_never_calculated_is_refused(stored):
    book_of([PRICE, "subsidy"], [100, "=500*1000"]).save("file.xlsx")
    edit_xml(b"</f><v />", b"</f>" + stored)
    with pytest.raises(moorc.InputError, match="cell B2 has a formula that was never calculated"):
        moorc.load_scenarios("file.xlsx")


def test_a_formula_that_is_not_used_needs_no_value():
    rows = ["a", 100, "=1+1"], ["b", 90], ["Total", "=SUM(B2:B3)"]
    assert len(scenarios_of(book_of(["name", PRICE, "notes"], *rows))) == 2


def test_a_formula_counts_by_its_stored_value():
    book_of([PRICE, "subsidy"], [100, "=500*1000"]).save("file.xlsx")
    edit_xml(b"</f><v />", b"</f><v>500000</v>")
    assert moorc.load_scenarios("file.xlsx")[0].subsidy == 500_000


def test_a_merged_cell_holds_for_all_its_rows():
    book = book_of(["name", PRICE, "subsidy_fraction"], ["a", 100, 0.3], ["b", 120], ["c", 90])
    book.active.merge_cells("C2:C3")
    assert [each.subsidy_fraction for each in scenarios_of(book)] == [0.3, 0.3, 0]


def test_a_merged_cell_holds_for_all_its_columns():
    book = book_of([PRICE, "price_growth", "maintenance_growth"], [100, 0.02])
    book.active.merge_cells("B2:C2")
    assert scenarios_of(book)[0].maintenance_growth == 0.02


def test_a_hidden_sheet_is_not_read():
    book = book_of(["name", PRICE, "discount_rate"], ["old", 50, 0.06])
    for row in (["name", PRICE], ["new", 100]):
        (book["shown"] if "shown" in book else book.create_sheet("shown")).append(row)
    book.active = 1
    book.worksheets[0].sheet_state = "hidden"
    assert [each.name for each in scenarios_of(book)] == ["new"]


def test_hidden_rows_are_flagged(caplog):
    book = book_of([PRICE], [100], [120])
    book.active.row_dimensions[3].hidden = True
    assert len(scenarios_of(book)) == 2
    assert "hidden rows, from row 3" in caplog.text


def test_the_size_that_a_sheet_claims_is_not_trusted():
    book_of([PRICE], *([price] for price in range(60, 66))).save("file.xlsx")
    edit_xml(b'<dimension ref="A1:A7"', b'<dimension ref="A1:A3"')
    assert len(moorc.load_scenarios("file.xlsx")) == 6


def test_a_far_cell_with_only_a_format_is_not_walked_to(monkeypatch):
    book, rows, last_rows = book_of([PRICE], [100]), workbooks.Workbook.rows, []
    book.active["Z1048576"].number_format = "0.00"

    def noting(self, title, first, last, columns):
        last_rows.append(last)
        return rows(self, title, first, last, columns)

    monkeypatch.setattr(workbooks.Workbook, "rows", noting)
    assert len(scenarios_of(book)) == 1
    assert max(last_rows) <= 50


def test_a_workbook_past_the_limit_is_refused_unread():
    book_of([PRICE], [100]).save("file.xlsx")
    with zipfile.ZipFile("file.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(workbooks.MOST_UNPACKED_BYTES))
    with pytest.raises(moorc.InputError, match=r"the limit is 100\. Save the sheet as CSV"):
        moorc.load_scenarios("file.xlsx")
