"""The run folder. It holds data only, and every file is written whole or not at all."""

import contextlib
import hashlib
import json
import logging
import os
import shutil
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import filelock
from pydantic import BaseModel, Field, ValidationError

from moorc.appraisal.tables import write_table
from moorc.campaign.messages import Order, Status, code_version
from moorc.campaign.results import Results
from moorc.errors import InputError, MoorcError
from moorc.files import read_text, write_atomically
from moorc.study.study import Study, cases

logger = logging.getLogger(__name__)

FORMAT_VERSION = 1
_LIBRARIES = ("CoolProp", "numba", "numpy", "pymoo", "thermo")
REPORT, PLOTS = "report.html", "plots"
_MANIFEST, STUDY, FRONT, PLOT = _SUMMARIES = (
    "manifest.json",
    "study.toml",
    "front.csv",
    "pareto.png",
)


class Listing(BaseModel):
    """One case in the manifest."""

    case: str
    digest: Annotated[str, Field(pattern="^[0-9a-f]+$")]  # names its file
    fluid: str
    seed: int
    status: Status = "pending"
    reason: str = ""
    designs: int = 0
    seconds: float = 0.0
    hypervolume: float | None = None


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    versions: dict[str, str]
    finished: bool = False
    cases: list[Listing]


class RunFolder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._lock = filelock.FileLock(self.path / ".lock")

    def manifest(self) -> Manifest:
        path = self.path / _MANIFEST
        if not path.exists():
            raise InputError(
                f"{self.path}: is not a run folder. Name one that moorc run has written."
            )
        try:
            content = json.loads(read_text(path))
            if content["format_version"] > FORMAT_VERSION:
                raise _NewerError(f"{path}: was written by a newer moorc. Upgrade to open it.")
            return Manifest.model_validate(content)
        except (json.JSONDecodeError, KeyError, TypeError, ValidationError):
            raise InputError(
                f"{path}: is damaged. Run its study again; finished cases are kept."
            ) from None

    @contextlib.contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep other runs out. The system lifts the lock of a run that dies."""
        is_run = (self.path / _MANIFEST).exists() or (self.path / "cases").is_dir()
        if self.path.is_file() or (not is_run and any(self.path.glob("[!.]*"))):
            raise InputError(
                f"{self.path}: exists and is not a run folder. Choose another with --out."
            )
        (self.path / "cases").mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(timeout=1)
        except filelock.Timeout:
            raise MoorcError(
                f"{self.path}: another run is using it. Wait, or choose another with --out."
            ) from None
        try:
            for partial in (*self.path.glob(".*.partial"), *self.path.glob("cases/.*.partial")):
                partial.unlink()
            yield
        finally:
            self._lock.release()

    def is_in_use(self) -> bool:
        try:
            with self._lock.acquire(timeout=0):
                return False
        except filelock.Timeout:
            return True
        except OSError:  # a folder that may only be read
            return False

    def begin(self, study: Study, digests: list[str]) -> None:
        """Note what is to be run. Results that the new front will lack are put aside."""
        if (self.path / _MANIFEST).exists() and not self._is_within(digests):
            numbers = [
                int(each.name) for each in self.path.glob("earlier/*") if each.name.isdecimal()
            ]
            earlier = self.path / "earlier" / str(max(numbers, default=0) + 1)
            earlier.mkdir(parents=True)
            for name in _SUMMARIES:
                if (self.path / name).exists():
                    shutil.copyfile(self.path / name, earlier / name)
            for name in (REPORT, PLOTS):
                if (self.path / name).exists():
                    (self.path / name).rename(earlier / name)
            logger.warning(
                "%s held results of another study or version. They are now in %s.",
                self.path,
                earlier,
            )
        listings = [
            Listing(
                case=case.name, digest=digest, fluid=case.fluid, seed=case.settings.optimise.seed
            )
            for case, digest in zip(cases(study), digests, strict=True)
        ]
        self._write_manifest(listings, finished=False)
        write_atomically(self.path / STUDY, study.to_toml())
        for name in (FRONT, PLOT):
            (self.path / name).unlink(missing_ok=True)

    def _is_within(self, digests: list[str]) -> bool:
        try:
            return {listing.digest for listing in self.manifest().cases} <= set(digests)
        except _NewerError:
            raise
        except InputError:
            return False

    def finish(self, results: Results) -> None:
        write_table(self.path / FRONT, [results.front])
        rows = results.cases.to_dict("records")
        self._write_manifest([Listing.model_validate(row) for row in rows], finished=True)

    def _write_manifest(self, listings: list[Listing], finished: bool) -> None:
        versions = {"moorc": code_version()} | {name: version(name) for name in _LIBRARIES}
        manifest = Manifest(versions=versions, finished=finished, cases=listings)
        write_atomically(self.path / _MANIFEST, manifest.model_dump_json(indent=1) + "\n")

    def store(self, order: Order, answer_json: str) -> None:
        """Three lines of JSON: the order, its answer, and a checksum of both."""
        body = f"{order.model_dump_json()}\n{answer_json}\n"
        write_atomically(self._case_path(order.digest), body + _checksum(body))

    def stored(self, digest: str) -> tuple[str, str] | None:
        """The JSON of an order and of its answer; None if its file is missing or damaged."""
        path = self._case_path(digest)
        if not path.exists():
            return None
        lines = path.read_text("utf-8", errors="replace").split("\n")
        if len(lines) == 4 and lines[2] + "\n" == _checksum(f"{lines[0]}\n{lines[1]}\n"):
            return lines[0], lines[1]
        logger.warning("%s is damaged, so its case counts as not run.", path)
        return None

    def _case_path(self, digest: str) -> Path:
        # A folder under earlier/ shares the cases of the run that it lies in.
        home = self.path.parent.parent if self.path.parent.name == "earlier" else self.path
        return home / "cases" / f"{digest}.jsonl"


class _NewerError(InputError):
    pass


def _checksum(body: str) -> str:
    return json.dumps({"sha256": hashlib.sha256(body.encode()).hexdigest()}) + "\n"
