"""What a worker does with one case. Only plain data travels, to it and back."""

import time
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from moorc.errors import InfeasibleError, MoorcError
from moorc.study.schema import Settings
from moorc.study.study import Case


class Order(BaseModel):
    """A case as plain data."""

    model_config = ConfigDict(frozen=True)
    name: str
    settings: dict[str, Any]
    swept: tuple[str, ...]

    @classmethod
    def of(cls, case: Case) -> "Order":
        return cls(name=case.name, settings=case.settings.written(), swept=case.swept)

    def case(self) -> Case:
        return Case(self.name, Settings.model_validate(self.settings), self.swept)


class Finished(BaseModel):
    """How a case ended."""

    model_config = ConfigDict(ser_json_inf_nan="constants")
    status: Literal["done", "infeasible", "failed"]
    reason: str = ""
    front: dict[str, list[Any]] = {}  # by column
    seconds: float = 0.0


def run_order(order_json: str) -> str:
    from moorc.optimise.search import search

    started = time.perf_counter()
    try:
        front = search(Order.model_validate_json(order_json).case())
        finished = Finished(status="done", front={name: front[name].tolist() for name in front})
    except InfeasibleError as error:
        finished = Finished(status="infeasible", reason=str(error))
    except MoorcError as error:
        finished = Finished(status="failed", reason=str(error))
    except Exception as error:  # one case must not take the others down
        finished = Finished(status="failed", reason=f"{type(error).__name__}: {error}")
    finished.seconds = time.perf_counter() - started
    return finished.model_dump_json()
