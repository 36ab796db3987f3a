"""What travels between client and workers, and into the run folder: plain data only."""

import functools
import hashlib
import json
import traceback
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from moorc.errors import MoorcError
from moorc.kernels.sources import digest_of_files
from moorc.study.expansion import Case
from moorc.study.migration import migrated
from moorc.study.result_names import ECONOMIC, column_named
from moorc.study.schema import Settings
from moorc.version import __version__

Status = Literal["pending", "unfinished", "done", "infeasible", "failed"]
DECIDING_LIBRARIES = ("CoolProp", "chemicals", "thermo", "pymoo")
_DECIDING_PACKAGES = (
    "kernels",
    "fluids",
    "correlations",
    "exchangers",
    "cycles",
    "costs",
    "study",
    "plant",
    "optimise",
)
_OF_NO_CONSEQUENCE = {"name", "scenario", "screening"}


def own_version() -> str:
    """The release, and a hash of all its code that decides a design's numbers."""
    sources = (
        f"{name}/**/*.{kind}" for name in _DECIDING_PACKAGES for kind in ("py", "csv", "toml")
    )
    return f"{__version__}+{digest_of_files(*sources, 'appraisal/cash_flows.py')}"


@functools.cache
def _library_versions() -> str:
    return ", ".join(f"{name} {version(name)}" for name in DECIDING_LIBRARIES)


def code_version() -> str:
    """Results of different versions are never mixed."""
    return f"{own_version()} with {_library_versions()}"


def _aims_at_money(settings: Settings) -> bool:
    """Whether its scenario decides its front."""
    names = (*settings.optimise.objectives, *settings.limits)
    return any(column_named(name) in ECONOMIC for name in names)


class Order(BaseModel):
    """A case to be computed by one version of the code."""

    model_config = ConfigDict(frozen=True)
    code: str
    settings: dict[str, Any]

    @classmethod
    def of(cls, case: Case) -> "Order":
        settings = {
            name: table
            for name, table in case.settings.written().items()
            if name not in _OF_NO_CONSEQUENCE
        }
        if _aims_at_money(case.settings):
            unused = {"name", "uncertainty"}
            settings["scenario"] = case.settings.scenario.model_dump(
                mode="json", exclude=unused, exclude_none=True
            )
        return cls(code=code_version(), settings=settings)

    @property
    def digest(self) -> str:
        """Equal for orders that have the same answer."""
        return hashlib.sha256(
            json.dumps([self.code, self.settings], sort_keys=True).encode()
        ).hexdigest()[:24]

    def case(self, name: str = "", swept: tuple[str, ...] = ()) -> Case:
        return Case(name, Settings.model_validate(migrated(self.settings)), swept)


class Answer(BaseModel):
    status: Status
    reason: str = ""
    front: dict[str, list[Any]] = {}  # by column
    hypervolumes: dict[int, float] = {}  # by generation, as shares of the last
    checkpoint: dict[str, Any] | None = None  # if it is unfinished, or failed after one
    seconds: float = 0.0

    @classmethod
    def read(cls, text: str | None) -> "Answer":
        return cls.model_validate_json(text) if text else cls(status="pending")

    def failed(self, error: Exception) -> "Answer":
        """The answer after this one. It keeps the checkpoint, for the next try."""
        reason = str(error)
        if not isinstance(error, MoorcError):  # a bug, or the machine: say where
            places = (
                f"{Path(each.filename).name}:{each.lineno}"
                for each in traceback.extract_tb(error.__traceback__)[-3:]
            )
            reason = f"{type(error).__name__}: {error} ({' → '.join(places)})"
        return self.model_copy(update={"status": "failed", "reason": reason})

    @property
    def is_final(self) -> bool:
        """A failure may be the machine's, so it is tried again by the next run."""
        return self.status in ("done", "infeasible")
