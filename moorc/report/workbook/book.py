"""The workbook as a whole, and its first sheet."""

import os
from pathlib import Path

from moorc.appraisal.appraise import Scenarios
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.files.outputs import check_output, output_file
from moorc.report.dossier import Dossier
from moorc.report.workbook import money_sheets, plant_sheets
from moorc.report.workbook.live_sheets import LiveSheets
from moorc.report.workbook.sheet import GREY, Book, Sheet


def write_workbook(
    results: Results,
    path: str | os.PathLike[str],
    scenarios: Scenarios = None,
    *,
    design: str | None = None,
) -> str:
    """Write one design's live cash flows, costs, basis, balances, data sheets and front as an xlsx file.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        path: The file. moorc replaces only one that it has written itself.
        scenarios: One `Scenario` or a list; by default the study's own.
        design: The design. By default it is the one that the report recommends.

    Returns:
        The design's name.

    Example:
        >>> moorc.write_workbook(moorc.open_run("run"), "plant.xlsx", design="R245fa")
        'R245fa-p2-...'
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{path}: must end in .xlsx.")
    check_output(Path(path), *results.study.internal.files.used.values())
    dossier = Dossier(results, scenarios, design)
    with output_file(Path(path)) as file:
        book = Book(file)
        _write_sheets(book, dossier)
        book.workbook.close()
    return str(dossier.plotted.name)


def _write_sheets(book: Book, dossier: Dossier) -> None:
    _summary_sheet(book, dossier)
    LiveSheets(dossier).write(book)
    if len(dossier.comparison.scenarios) > 1:
        money_sheets.scenario_sheet(book, dossier)
    money_sheets.cost_sheet(book, dossier)
    plant_sheets.basis_sheet(book, dossier)
    plant_sheets.flow_sheet(book, dossier)
    plant_sheets.balance_sheet(book, dossier)
    plant_sheets.equipment_sheet(book, dossier)
    for each in dossier.data_sheets:
        plant_sheets.data_sheet(book, dossier, each)
    if year := dossier.advice.year:
        plant_sheets.year_sheet(book, dossier, year)
        plant_sheets.hours_sheet(book, dossier, year)
    money_sheets.front_sheet(book, dossier)


def _summary_sheet(book: Book, dossier: Dossier) -> None:
    sheet, advice = Sheet(book, "Summary", (42, 14, 17, 34)), dossier.advice
    sheet.title(
        dossier.results.study.name,
        f"Written on {dossier.date}, from a run of moorc {dossier.versions['moorc']}.",
    )
    sheet.paragraph(
        "To try other prices or a loan, change the sheet Inputs. Cash flows and Loan follow it; "
        "this sheet and the others do not.",
        **GREY,
    )
    sheet.gap()
    sheet.paragraph(advice.headline, bold=True)
    sheet.paragraph(" ".join(advice.reasons()))
    for section in dossier.key_figures:
        sheet.section(section)
    sheet.remarks("Before you rely on it", dossier.caveats.words)
    if dossier.caveats.bounds:
        sheet.remarks("What bounds this design", dossier.caveats.bounds)
