"""The workbook's formulas, recalculated by LibreOffice."""

import os
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest

import moorc
from moorc.appraisal.scenario import NUMBERS
from moorc.report.workbook.formulas import RESULTS
from tests.report.screening import EVERY_KEY, SITE_NAMES, changed, random_settings, run_of

OFFICE = os.environ.get("MOORC_LIBREOFFICE") or shutil.which("soffice")
needs_office = pytest.mark.skipif(
    not OFFICE,
    reason="no LibreOffice: install it, or name it in MOORC_LIBREOFFICE, to test formulas",
)


def cell(book, name):
    ((sheet, place),) = book.defined_names[name].destinations
    return book[sheet][place]


def recalculated(folder, books):
    """A file that openpyxl has saved has no stored values, so each must be calculated."""
    paths = [folder / f"{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "new"]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=300)
    return [openpyxl.load_workbook(folder / "new" / path.name, data_only=True) for path in paths]


def results_of(book):
    values = (cell(book, name).value for name in RESULTS)
    return [np.nan if isinstance(each, str) else each for each in values]


@needs_office
@pytest.mark.parametrize("site", SITE_NAMES)
def test_the_formulas_give_pythons_results(site, tmp_path):
    results, random = run_of(site), np.random.default_rng(1)
    scenario = moorc.Scenario(**EVERY_KEY) if site != "plain" else results.study.scenario
    name = moorc.write_workbook(results, tmp_path / "plant.xlsx", scenario)
    design = results.designs[results.designs["design"] == name]
    design = design.drop(columns=design.filter(like="merit_"))  # the sheet keeps its hours
    forms = ["annuity", "equal", "sculpted", "sculpted"]
    changes = [
        random_settings(random)
        | {
            "debt_repayment": form,
            "debt_fraction": share,
            "construction_years": years,
            "inflation": 0.03,
        }
        for form, share, years in zip(forms, (0.5, 0.7, 0.4, 0.95), (0, 1, 3, 0), strict=True)
    ]
    changes.append({"electricity_price_per_MWh": 35})  # at which the rate of return is negative
    books = [openpyxl.load_workbook(tmp_path / "plant.xlsx") for _ in range(len(changes) + 1)]
    for book, keys in zip(books, changes, strict=False):
        for key, value in keys.items():
            cell(book, key).value = value
        for (price,) in cell(book, "yearly_prices_per_MWh"):
            price.value = None
    *others, untouched = recalculated(tmp_path, books)
    for book, keys in zip(others, changes, strict=True):
        expected = moorc.appraise(design, changed(scenario, keys))[list(RESULTS)].iloc[0]
        assert dict(zip(RESULTS, results_of(book), strict=True)) == pytest.approx(
            expected.to_dict(), rel=1e-6, nan_ok=True
        )

    # What a viewer shows that does not calculate.
    stored = openpyxl.load_workbook(tmp_path / "plant.xlsx", data_only=True)
    for title in ("Inputs", "Cash flows", "Loan"):
        for ours, theirs in zip(stored[title].values, untouched[title].values, strict=True):
            assert [each or 0 for each in ours] == [
                each if isinstance(each, str) and each else pytest.approx(each or 0, 1e-6, 1e-4)
                for each in theirs
            ]


def test_every_key_is_an_input_and_a_name_stays_text(tmp_path):
    hostile = ['=HYPERLINK("x")', "<r><t>a</t></r>"]
    scenarios = [moorc.Scenario(name=each) for each in hostile]
    results = run_of("plain")
    results = moorc.Results(
        results.study.changed({"name": hostile[1]}), results.front, results.cases
    )
    moorc.write_workbook(results, tmp_path / "plant.xlsx", scenarios)
    book = openpyxl.load_workbook(tmp_path / "plant.xlsx")
    assert {*NUMBERS, "debt_repayment", "depreciation", "yearly_prices_per_MWh"} <= set(
        book.defined_names
    )
    assert book["Summary"]["A1"].value.strip() == hostile[1]
    formulas = [
        each.value
        for sheet in book
        for row in sheet.iter_rows()
        for each in row
        if each.data_type == "f"
    ]
    assert len(formulas) > 1000
    assert not any("HYPERLINK" in each for each in formulas)
