"""The run folder. It holds data only, and every file is written whole or not at all."""

import contextlib
import hashlib
import json
import logging
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from moorc.campaign.messages import Answer
from moorc.campaign.run_folder.assembly import CaseDesigns
from moorc.campaign.run_folder.given_keys import given_keys
from moorc.campaign.run_folder.manifest import (
    Listing,
    Manifest,
    NewerFormatError,
    read_manifest,
)
from moorc.errors import InputError, MoorcError
from moorc.files.atomic import atomic_file, check_not_held, file_checksum, move, write_atomically
from moorc.files.locks import InUseError, exclusive
from moorc.files.outputs import remove_output
from moorc.files.run_folder import (
    CANDIDATES,
    CASES,
    CHECKSUMS,
    FRONT,
    LOCK,
    MANIFEST,
    PICTURES,
    PLOTS,
    REPORT,
    SERIES,
    SERIES_INDEX,
    STUDY,
    WORKBOOK,
    study_differs,
    was_changed,
    was_written,
)
from moorc.spreadsheets.writing import csv_headings, csv_rows
from moorc.study.study import Study, load
from moorc.study.year_files import kept_copies

logger = logging.getLogger(__name__)


class RunFolder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = home = Path(path)
        # A folder under earlier/ shares the cases of the run that it lies in.
        whole = self.path.resolve()
        if whole.match("earlier/[0-9]*") and (whole.parents[1] / MANIFEST).exists():
            home = whole.parents[1]
        self._cases = home / CASES

    def manifest(self) -> Manifest:
        return read_manifest(self.path / MANIFEST)

    def _sound_manifest(self) -> Manifest | None:
        try:
            return self.manifest()
        except NewerFormatError:
            raise
        except InputError:
            return None

    def _holds_other_things(self) -> bool:
        if self._sound_manifest() or any(self.path.glob(f"cases/{'[0-9a-f]' * 24}.jsonl")):
            return False
        entries = (*self.path.glob("[!.]*"), *self.path.glob("cases/[!.]*"))
        return self.path.is_file() or any(each.is_file() or each != self._cases for each in entries)

    @contextlib.contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep other runs out. The lock of a run that dies is lifted, or runs out."""
        if self._holds_other_things():
            raise InputError(
                f"{self.path}: exists and is not a run folder. Choose another with --out."
            )
        self._cases.mkdir(parents=True, exist_ok=True)
        with contextlib.ExitStack() as stack:
            try:
                stack.enter_context(exclusive(self.path / LOCK, timeout=1))
            except InUseError:
                raise MoorcError(
                    f"{self.path}: another run is using it. Wait, or choose another with --out."
                ) from None
            for partial in (*self.path.glob(".*.partial"), *self.path.glob("cases/.*.partial")):
                partial.unlink()
            yield

    def begin(self, study: Study, digests: list[str], has_work: bool) -> Manifest:
        """Note what is to be run. What that would destroy or outdate is put aside."""
        listings = [
            Listing(
                case=case.name, digest=digest, fluid=case.fluid, seed=case.settings.optimise.seed
            )
            for case, digest in zip(study.internal.cases, digests, strict=True)
        ]
        for name in (
            MANIFEST,
            STUDY,
            FRONT,
            CANDIDATES,
            *PICTURES,
        ):  # before any of them is touched
            check_not_held(self.path / name)
        old = self._sound_manifest()
        new = Manifest(study=study.to_toml(), given=given_keys(study), cases=listings)
        is_edited = study_differs(self.path, old.study if old else None)
        is_being_run = is_edited and self._reads_as(new)
        if (is_edited and not is_being_run) or self._would_lose(old, new, has_work):
            self._put_aside(old.study if old and is_being_run else None)
        new.study_sha256 = file_checksum(self.path / STUDY) if is_being_run else None
        self._write_manifest(new)  # first, since it makes this a run folder
        keep_series(self.path, study.internal.files.used)
        if not is_being_run:  # else it keeps its comments
            write_atomically(self.path / STUDY, new.study)
        for name in (FRONT, CANDIDATES):
            (self.path / name).unlink(missing_ok=True)
        for name in PICTURES:
            remove_output(self.path / name)
        return new

    def _reads_as(self, manifest: Manifest) -> bool:
        try:
            return load(self.path / STUDY).to_toml() == manifest.study
        except InputError:
            return False

    def _would_lose(self, old: Manifest | None, new: Manifest, has_work: bool) -> bool:
        def named(manifest: Manifest) -> set[tuple[str, str]]:
            return {(listing.case, listing.digest) for listing in manifest.cases}

        is_reported = any((self.path / name).exists() for name in (REPORT, WORKBOOK, PLOTS))
        for table in CHECKSUMS:
            is_own = old and was_written(self.path, table) and not was_changed(self.path, table)
            if (self.path / table).exists() and not is_own:
                return True
        if not old:
            return is_reported
        return not named(old) <= named(new) or (
            is_reported and (has_work or old.study != new.study)
        )

    def _put_aside(self, study: str | None) -> None:
        """Move the folder's results into a new folder under earlier/.

        `study` is the text to keep in place of study.toml, if the file already holds the next study.
        """
        results = [
            self.path / name for name in (FRONT, CANDIDATES, *PICTURES, REPORT, WORKBOOK, PLOTS)
        ]
        for path in (*results, *self.path.glob(f"{PLOTS}/*")):
            check_not_held(path)
        numbers = [int(each.name) for each in self.path.glob("earlier/*") if each.name.isdecimal()]
        earlier = self.path / "earlier" / str(max(numbers, default=0) + 1)
        earlier.mkdir(parents=True)
        for name in (MANIFEST, STUDY):  # copied, so that a run killed now leaves the folder whole
            if (self.path / name).exists():
                shutil.copyfile(self.path / name, earlier / name)
        if study:
            write_atomically(earlier / STUDY, study)
        share_series(self.path, earlier)
        for path in filter(Path.exists, results):
            move(path, earlier / path.name)
        logger.warning(
            "%s held other results or edited files. They are now in %s.", self.path, earlier
        )

    def finish(self, ended: Manifest, columns: list[str], cases: Iterable[CaseDesigns]) -> None:
        """Write both tables as the cases come, and then the manifest that vouches for them.

        A run without candidates has no file of them.
        """
        with contextlib.ExitStack() as stack:
            files: dict[str, Any] = {}

            def write(name: str, lines: bytes) -> None:
                if name not in files:
                    files[name] = stack.enter_context(atomic_file(self.path / name))
                    files[name].write(csv_headings(columns))
                files[name].write(lines)

            write(FRONT, b"")
            for designs in cases:
                for name, table in zip((FRONT, CANDIDATES), designs, strict=True):
                    if table["design"]:
                        write(name, csv_rows(table.values()))
        checksums = {CHECKSUMS[name]: file_checksum(self.path / name) for name in files}
        self._write_manifest(ended.model_copy(update={"finished": True} | checksums))

    def _write_manifest(self, manifest: Manifest) -> None:
        write_atomically(self.path / MANIFEST, manifest.model_dump_json(indent=1) + "\n")

    def store(self, digest: str, order_json: str, answer_json: str) -> None:
        """Three lines of JSON: the order, its answer, and a checksum of both."""
        body = f"{order_json}\n{answer_json}\n"
        write_atomically(self._case_path(digest), body + _checksum(body))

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

    def answer(self, digest: str) -> Answer:
        """Read a case's answer that was there a moment ago. It is an error if the file has since been lost."""
        if not (stored := self.stored(digest)):
            mend = "Run the same command, which computes it again."
            raise MoorcError(f"{self._case_path(digest)}: has been lost or damaged. {mend}")
        return Answer.read(stored[1])

    def _case_path(self, digest: str) -> Path:
        return self._cases / f"{digest}.jsonl"


def _checksum(body: str) -> str:
    return json.dumps({"sha256": hashlib.sha256(body.encode()).hexdigest()}) + "\n"


_LONGEST_NAME = 80


def keep_series(run: Path, files: Mapping[str, Path]) -> None:
    """A copy is named by its content, so one that an earlier run needs is never overwritten."""
    copies = kept_copies(run)
    for name, path in files.items():
        checksum = (file_checksum(path) or "")[:12]
        copy = (
            run / SERIES / f"{checksum}-{Path(name.removeprefix('pvlib:')).name[-_LONGEST_NAME:]}"
        )
        if not copy.exists() or file_checksum(copy) != file_checksum(path):
            remove_output(copy)  # which keeps an edited one
            write_atomically(copy, path.read_bytes())
        copies[name] = copy.relative_to(run).as_posix()
    _write_index(run, copies)


def share_series(run: Path, earlier: Path) -> None:
    """Let `earlier`, a folder inside a run folder, use the run's copies of the year's files."""
    way = Path(os.path.relpath(run, earlier))
    _write_index(
        earlier, {name: (way / copy).as_posix() for name, copy in kept_copies(run).items()}
    )


def _write_index(folder: Path, copies: Mapping[str, str]) -> None:
    if copies:
        write_atomically(folder / SERIES_INDEX, json.dumps(copies, indent=1) + "\n")
