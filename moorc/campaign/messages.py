"""What travels between client and workers, and into the run folder: plain data only."""

import hashlib
import json
import traceback
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from moorc.appraisal.scenario import FINANCING, has_running_prices
from moorc.campaign.versions import code_version
from moorc.errors import MoorcError
from moorc.files.run_folder import Status
from moorc.plugins.declarations import OwnResult
from moorc.series.series import Series
from moorc.study.defaults.hardware import OpenHardware
from moorc.study.defaults.own_exchangers import handed_down
from moorc.study.expansion import Case
from moorc.study.migration import migrated
from moorc.study.schema.result_names import ECONOMIC
from moorc.study.schema.settings import Settings

_OF_NO_CONSEQUENCE = {"name", "scenario", "screening"}


def _deciding_scenario(settings: Settings) -> dict[str, Any] | None:
    """Return the keys of the study's scenario that decide its front; None if the scenario has no say."""
    scenario = settings.scenario
    unused = {"name", *FINANCING, *(() if "npv_p10" in settings.aims else ["uncertainty"])}
    aims_at_money = any(column.name in settings.aims for column in ECONOMIC)
    may_read_money = bool(settings.own(OwnResult))
    if (
        aims_at_money
        or may_read_money
        or (settings.year and has_running_prices(scenario, "cooling_tower" in settings.parts))
    ):
        return scenario.model_dump(mode="json", exclude=unused, exclude_none=True)
    return None


class Order(BaseModel):
    """A case to be computed by one version of the code."""

    model_config = ConfigDict(frozen=True)
    code: str
    settings: dict[str, Any]
    series: Series | None = None
    open_hardware: OpenHardware = OpenHardware()

    @classmethod
    def of(cls, case: Case) -> "Order":
        settings = {
            name: table
            for name, table in case.settings.written().items()
            if name not in _OF_NO_CONSEQUENCE
        }
        settings["optimise"].pop("race", None)  # which only decides how far a search is taken
        if scenario := _deciding_scenario(case.settings):
            settings["scenario"] = scenario
        return cls(
            code=code_version(),
            settings=settings,
            series=case.series,
            open_hardware=case.open_hardware,
        )

    @property
    def codes(self) -> list[str]:
        """The texts of its plug-ins."""
        return [plugin["code"] for plugin in self.settings.get("plugins", ())]

    @property
    def digest(self) -> str:
        """Equal for orders that have the same answer. Of a year, its values count, and not its files."""
        deciding: list[Any] = [self.code, self.settings, self.open_hardware]
        if self.codes:  # wherever their files lie
            deciding[1] = deciding[1] | {"plugins": self.codes}
        if self.series:
            deciding[1] = deciding[1] | {"year": self.settings["year"].get("conditions")}
            deciding += [(each.key, each.unit, each.packed) for each in self.series.columns]
            deciding.append(self.series.packed_levels)
        return hashlib.sha256(json.dumps(deciding, sort_keys=True).encode()).hexdigest()[:24]

    def case(self, name: str = "", swept: tuple[str, ...] = ()) -> Case:
        """An order has no scenario where no price decides anything, and so not that of water either."""
        keys = {"scenario": {"water_price_per_m3": 0}} | migrated(self.settings)
        return Case(
            name,
            handed_down(
                Settings.model_validate(keys)
            ).settings,  # format 1 has none for each source
            swept,
            self.series,
            open_hardware=self.open_hardware,
        )


class Answer(BaseModel):
    status: Status
    reason: str = ""
    front: dict[str, list[Any]] = {}  # by column
    candidates: dict[str, list[Any]] = {}  # with the same columns
    # Where kinds of exchanger were open: the settings of each choice that its designs have.
    by_hardware: list[dict[str, Any]] = []
    variables: list[str] = []  # the columns that the search has varied
    hypervolumes: dict[int, float] = {}  # by generation, as shares of the last
    checkpoint: dict[str, Any] | None = None  # if it is unfinished or rough, or failed after one
    stages: list[list[list[float]]] = []  # its front's objectives at each stage of a race so far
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
    def is_converged(self) -> bool:
        """A rough front, with which a race has left a case, still has a search to go on with."""
        return self.status == "done" and not self.checkpoint

    def to_go_on_from(self) -> str | None:
        """Return the JSON to resume from, without the front, which would only fill the client's memory.

        It is None if the answer has no checkpoint.
        """
        if not self.checkpoint:
            return None
        return self.model_dump_json(
            exclude={"front", "candidates", "by_hardware", "variables", "hypervolumes"}
        )
