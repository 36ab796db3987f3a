"""The files of a run folder that a user may edit, checked against its manifest.

Appraisal reads them too, and must start without the packages that compute cycles.
"""

import contextlib
import functools
import hashlib
import json
import logging
import tomllib
from pathlib import Path
from typing import Any, Literal, NamedTuple

from moorc.errors import InputError
from moorc.files.atomic import file_checksum
from moorc.files.locks import InUseError, exclusive
from moorc.files.text import read_toml

logger = logging.getLogger(__name__)

MANIFEST, STUDY, FRONT, CANDIDATES = "manifest.json", "study.toml", "front.csv", "candidates.csv"
CHECKSUMS = {FRONT: "front_sha256", CANDIDATES: "candidates_sha256"}  # their keys in the manifest
SERIES, SERIES_INDEX = "series", "series.json"  # copies of the files of its year
CASES = "cases"
LOCK = ".lock"
RECORDS = (
    MANIFEST,
    STUDY,
    FRONT,
    CANDIDATES,
    SERIES,
    SERIES_INDEX,
    CASES,
)  # what only a run writes
REPORT, WORKBOOK, PLOTS = "report.html", "plant.xlsx", "plots"
PICTURES = PLOT, SUPPLY_CURVE = "pareto.png", "supply-curve.png"  # a run draws one of them
MOST_READ_WHOLE = 20_000  # designs
RESTORING = "Running the study again restores it."
Status = Literal["pending", "unfinished", "done", "infeasible", "failed"]  # of a case


class Inputs(NamedTuple):
    """What a run has tried, so that its designs can be compared without reading its study."""

    swept: tuple[str, ...]  # columns, but for the seed
    variables: tuple[str, ...]  # likewise
    plants: tuple[
        tuple[str, str, str], ...
    ]  # each condition, fluid and layout, with a front or without


def _recorded(run: Path) -> dict[str, Any]:
    """The manifest's keys; none if there is nothing to go by."""
    with contextlib.suppress(AttributeError, OSError, RecursionError, TypeError, ValueError):
        return _parsed((run / MANIFEST).read_bytes())
    return {}


@functools.lru_cache(maxsize=1)  # one command asks several times, and it may list 50,000 cases
def _parsed(manifest: bytes) -> dict[str, Any]:
    keys = dict(json.loads(manifest))
    keys["designs"] = sum(case.get("designs", 0) for case in keys.pop("cases", ()))
    return keys


def is_run_folder(folder: Path) -> bool:
    return "format_version" in _recorded(folder)


def is_in_use(run: Path) -> bool:
    try:
        with exclusive(run / LOCK, timeout=0):
            return False
    except InUseError:
        return True
    except OSError:  # a folder that may only be read
        return False


def study_differs(run: Path, text: str | None) -> bool:
    path = run / STUDY
    return path.exists() and path.read_text("utf-8-sig", errors="replace") != text


def study_beside(path: Path) -> dict[str, Any]:
    """Return the study as it was run, if `path` is the study.toml of a run folder; else an empty table."""
    with contextlib.suppress(KeyError, tomllib.TOMLDecodeError, TypeError):
        return tomllib.loads(_recorded(path.parent)["study"]) if path.name == STUDY else {}
    return {}


def study_as_run(run: Path) -> dict[str, Any]:
    recorded, path = _recorded(run), run / STUDY
    if "study" not in recorded:
        return read_toml(path) if path.exists() else {}
    if study_differs(run, recorded["study"]) and file_checksum(path) != recorded.get(
        "study_sha256"
    ):
        mend = "Run it to bring them up to date."
        logger.warning("%s has been edited, and the results are from before. %s", path, mend)
    try:
        return tomllib.loads(recorded["study"])
    except (tomllib.TOMLDecodeError, TypeError):
        raise InputError(f"{run / MANIFEST}: its study is damaged. Run {path}.") from None


def was_changed(run: Path, table: str) -> bool:
    """Tell whether a run's front.csv or candidates.csv has been changed since it was written."""
    is_known = _recorded(run).get(CHECKSUMS[table]) and (run / table).exists()
    return bool(is_known) and not is_as_written(run, table)


def is_of_the_first_format(run: Path) -> bool:
    """Such a run was made with a model that has been corrected since."""
    return _recorded(run).get("format_version") == 1


def noted_inputs(run: Path) -> Inputs | None:
    """An earlier release did not note them, and a run that has not ended does not know them yet."""
    noted = _recorded(run).get("inputs")
    return Inputs(tuple(noted[0]), tuple(noted[1]), tuple(map(tuple, noted[2]))) if noted else None


def designs_on_fronts(run: Path) -> int:
    return int(_recorded(run).get("designs", 0))


def is_large(run: Path) -> bool:
    """Whether a run is worth reading in part, and can be."""
    tables = (table for table in CHECKSUMS if was_written(run, table))
    is_many = noted_inputs(run) and designs_on_fronts(run) > MOST_READ_WHOLE
    return bool(is_many) and all(
        (run / each).exists() and is_as_written(run, each) for each in tables
    )


def is_repriced(run: Path) -> bool:
    return bool(_recorded(run).get("repriced"))


def was_written(run: Path, table: str) -> bool:
    return bool(_recorded(run).get(CHECKSUMS[table]))


def is_as_written(run: Path, table: str) -> bool:
    """Other line ends, as Git or a copy from Windows may leave, are no change."""
    recorded, path = _recorded(run).get(CHECKSUMS[table]), run / table
    status = path.stat()
    return _has_checksum(
        path.resolve(), recorded, status.st_mtime_ns, status.st_ctime_ns, status.st_size
    )


@functools.lru_cache(maxsize=2)  # one command asks several times, of gigabytes
def _has_checksum(path: Path, recorded: str | None, *_version: int) -> bool:
    if file_checksum(path) == recorded:
        return True
    digest = hashlib.sha256()
    with path.open(encoding="utf-8-sig", errors="replace") as lines:
        for line in lines:
            digest.update(line.encode())
    return bool(digest.hexdigest() == recorded)


def warn_of_a_change(run: Path, table: str, designs: int) -> None:
    of_how_many = f" of {designs_on_fronts(run)}" if table == FRONT else ""
    logger.warning(
        "%s has been changed since the run. It is read as it stands, with %d designs%s. %s",
        run / table,
        designs,
        of_how_many,
        RESTORING,
    )
