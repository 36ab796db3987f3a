"""Each stated limit of size, tried as a whole process. `campaign` tries the numbers of cases and designs."""

import tempfile
import zipfile
from pathlib import Path

import openpyxl

from benchmarks.timing import moorc_process, show
from moorc.files.text import MOST_TABLE_BYTES, MOST_TOML_BYTES
from moorc.spreadsheets.workbooks import MOST_UNPACKED_BYTES
from tests.commands import write_study

_NEARLY = 0.98
_HEADINGS = ["net_power_kW", "investment", *(f"result_{number}" for number in range(58))]
_ROW = [512.3456789012345, 2345678.901234567, *[12.34567890123456] * 58]


def _tried(label, *arguments):
    used = moorc_process(*arguments)
    show(label, f"{used.seconds:.0f} s, {max(used.megabytes, used.child_megabytes):,.0f} MB")


def searches(folder):
    for population, generations in ((100_000, 2), (4, 100_000)):
        keys = {"optimise.population": population, "optimise.generations": generations}
        study = write_study(folder / "study.toml", keys)
        label = f"a population of {population:,} for {generations:,} generations"
        _tried(label, "run", study, "--workers", 1, "--out", folder / f"run-{population}")


def study_file(folder):
    study = Path(write_study(folder / "long.toml", {}))
    line = "# " + 77 * "x" + "\n"
    study.write_text(study.read_text() + line * int(_NEARLY * MOST_TOML_BYTES / len(line)))
    _tried(f"a study file of {study.stat().st_size / 1e6:.1f} MB", "run", study, "--dry-run")


def workbook(folder):
    """Its one row is repeated in the file itself, since writing so many cells would take minutes."""
    book = openpyxl.Workbook()
    book.active.append(_HEADINGS)
    book.active.append(_ROW)
    book.save(small := folder / "small.xlsx")
    cells = "<row>" + "".join(f"<c><v>{value}</v></c>" for value in _ROW) + "</row>"
    rows = cells * int(_NEARLY * MOST_UNPACKED_BYTES / len(cells))
    with (
        zipfile.ZipFile(small) as read,
        zipfile.ZipFile(large := folder / "large.xlsx", "w") as written,
    ):
        for name in read.namelist():
            written.writestr(
                name, read.read(name).replace(b"</sheetData>", f"{rows}</sheetData>".encode())
            )
    _tried(f"a workbook of {len(rows) / 1e6:.0f} MB unpacked", "appraise", large)


def table(folder):
    block = (",".join(map(str, _ROW)) + "\n") * 10_000
    with (path := folder / "large.csv").open("w") as file:
        file.write(",".join(_HEADINGS) + "\n")
        file.writelines(block for _ in range(int(MOST_TABLE_BYTES / len(block))))
    _tried(f"a table of {path.stat().st_size / 1e9:.1f} GB", "appraise", path)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        for trial in (study_file, workbook, searches, table):
            trial(Path(scratch))
