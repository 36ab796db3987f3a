"""Telling a user what a file is, when it is not what moorc can read."""

import zipfile
from pathlib import Path

WORKBOOK = "is a workbook. Only tables of designs or scenarios can be; a study is TOML text."
_ZIPPED_RUN = "is a zipped run folder. Unpack it, and name the folder."
_ARCHIVE = "is a packed archive. Unpack it, and name the file or the run folder in it."
ARCHIVES = (_ZIPPED_RUN, _ARCHIVE)
_AS_XLSX = "Save it as .xlsx or CSV."
# By the bytes that a file starts with.
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": (
        f"is an old Excel workbook (.xls), or an Office file with a password. {_AS_XLSX}"
    ),
    b"%PDF-": "is a PDF. Type its values into a study, or into a CSV table.",
    b"{\\rtf": "is rich text (RTF). Save it as plain text.",
    b"\x1f\x8b": _ARCHIVE,
    b"7z\xbc\xaf": _ARCHIVE,
    b"\xfd7zXZ": _ARCHIVE,
    b"Rar!\x1a": _ARCHIVE,
}
# By how the name of a file inside a zip file ends.
_MEMBERS = {
    "xl/workbook.xml": WORKBOOK,
    "xl/workbook.bin": f"is a binary Excel workbook (.xlsb). {_AS_XLSX}",
    "word/document.xml": "is a Word document. Save it as plain text.",
    "META-INF/manifest.xml": f"is an OpenDocument file (.ods). {_AS_XLSX}",
    "manifest.json": _ZIPPED_RUN,
}
_TAR_MARK = slice(257, 262)


def what_it_is(path: Path) -> str:
    """What a file is and what to do with it; "" if it may be plain text."""
    if not path.is_file():  # a pipe can be read only once
        return ""
    with path.open("rb") as file:
        start = file.read(_TAR_MARK.stop)
    if start.startswith(b"PK\x03\x04"):
        return _kind_of_zip(path)
    if start[_TAR_MARK] == b"ustar" and b"\0" in start:
        return _ARCHIVE
    return next((kind for mark, kind in _SIGNATURES.items() if start.startswith(mark)), "")


def _kind_of_zip(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError):
        return "is a workbook or a zip file that was cut short or damaged. Save or copy it again."
    for member, kind in _MEMBERS.items():
        if any(name.endswith(member) for name in names):
            return kind
    return _ARCHIVE
