"""manifest.json: what a run folder holds, and what made it."""

import contextlib
import json
import tomllib
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from pydantic import BaseModel, Field, ValidationError

from moorc.campaign.messages import DECIDING_LIBRARIES, Status, own_version
from moorc.errors import InputError
from moorc.files.documents import Document, leaves
from moorc.files.formats import ARCHIVES, what_it_is
from moorc.files.run_folder import MANIFEST, STUDY, Inputs
from moorc.files.spelling import plain
from moorc.files.text import read_text
from moorc.study.schema.keys import AUTO
from moorc.study.study import Study

FORMAT_VERSION = 2


class NewerFormatError(InputError):
    """A later release wrote the folder."""


class Listing(BaseModel):
    """The manifest's entry for one case."""

    case: str
    digest: Annotated[str, Field(pattern="^[0-9a-f]+$")]  # names its file
    fluid: str
    seed: int
    status: Status = "pending"
    reason: str = ""
    designs: int = 0
    seconds: float = 0.0
    hypervolume: float | None = None
    # Folders that lack it are from before racing, when every search ran to its end.
    converged: bool = Field(default_factory=lambda fields: fields.get("status") == "done")


def todays_versions() -> dict[str, str]:
    libraries = (*DECIDING_LIBRARIES, "numba", "numpy")
    return {"moorc": own_version()} | {name: version(name) for name in libraries}


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    versions: dict[str, str] = Field(default_factory=todays_versions)
    finished: bool = False
    front_sha256: str | None = None
    candidates_sha256: str | None = None
    study_sha256: str | None = None  # of a study.toml that says the same in the user's own words
    study: str  # as it was run: study.toml may have been edited since
    given: list[str] | None = None  # its keys that are no defaults; earlier releases lack them
    inputs: Inputs | None = None  # once it has ended
    repriced: bool = False  # its designs were searched under other costs
    cases: list[Listing]

    def at_its_end(self, cases: pd.DataFrame, inputs: Inputs) -> "Manifest":
        """Return the manifest with these rows of `Results.cases`."""
        listings = [Listing.model_validate(row) for row in cases.to_dict("records")]
        return self.model_copy(update={"cases": listings, "inputs": inputs})

    @property
    def is_of_todays_model(self) -> bool:
        today = todays_versions()
        return all(
            self.versions.get(name) == today[name] for name in ("moorc", *DECIDING_LIBRARIES)
        )


def read_manifest(path: Path) -> Manifest:
    if not path.exists():
        mend = "is not a run folder. Name one that moorc run has written."
        is_archive = path.parent.is_file() and what_it_is(path.parent) in ARCHIVES
        raise InputError(f"{path.parent}: {what_it_is(path.parent) if is_archive else mend}")
    try:
        content = json.loads(read_text(path))
        if content["format_version"] > FORMAT_VERSION:
            raise NewerFormatError(f"{path}: was written by a newer moorc. Upgrade to open it.")
        return Manifest.model_validate(content)
    except (json.JSONDecodeError, KeyError, RecursionError, TypeError, ValidationError):
        raise InputError(
            f"{path}: is damaged. Run its study again; finished cases are kept."
        ) from None


def given_keys(study: Study) -> list[str] | None:
    """Dotted, and without those left to "auto". None if it is the study of a run that did not note them."""
    given, origin = dict(_values(study.internal.document)), Path(study.internal.origin)
    if origin.name == STUDY:
        with contextlib.suppress(InputError, tomllib.TOMLDecodeError):  # then it is no run's
            manifest = read_manifest(origin.with_name(MANIFEST))
            if manifest.given is None:
                return None
            as_run = dict(_values(tomllib.loads(manifest.study)))
            noted = manifest.given
            return [key for key in given if is_among(key, noted) or given[key] != as_run.get(key)]
    return list(given)


def stated_keys(study: Study) -> list[str]:
    return [key for key, _ in _values(study.internal.document)]


def is_among(key: str, given: Iterable[str]) -> bool:
    """Tell whether a key is given. One value may stand for a whole table, as one U does for all phases."""
    return any(f"{key}.".startswith(f"{each}.") or each.startswith(f"{key}.") for each in given)


def _values(document: Document) -> Iterator[tuple[str, Any]]:
    tables = {name: table for name, table in document.items() if name != "override"}
    if isinstance(sources := tables.get("source"), list):
        del tables["source"]
        for number, source in enumerate(sources, 1):
            tables[f"source[{number}]" if len(sources) > 1 else "source"] = source
    for key, value in leaves(tables):
        if not (isinstance(value, str) and plain(value) == AUTO):
            yield key.removeprefix("sweep."), value
