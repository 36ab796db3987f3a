"""manifest.json: what a run folder holds, and what made it."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import pandas as pd
from pydantic import BaseModel, Field, ValidationError

from moorc.campaign.versions import DECIDING_LIBRARIES, own_version
from moorc.errors import InputError
from moorc.files.formats import ARCHIVES, what_it_is
from moorc.files.run_folder import FRONT, Inputs, Status
from moorc.files.text import read_text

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

    def has_front(self, run: Path) -> bool:
        has_designs = any(listing.designs for listing in self.cases)
        return self.finished and has_designs and (run / FRONT).exists()

    def case_table(self) -> pd.DataFrame:
        table = pd.DataFrame([listing.model_dump() for listing in self.cases])
        return table.astype({"hypervolume": float})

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
