"""What a worker does."""

import functools
import gc
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from moorc.campaign.messages import Answer, Order
from moorc.campaign.versions import code_version
from moorc.errors import InfeasibleError, MoorcError, PluginError
from moorc.kernels.records import Floats
from moorc.plugins.trust import trust_while_working

if TYPE_CHECKING:
    from moorc.optimise.search import Designs, Search


class VersionError(MoorcError):
    """A worker has other code than the client."""

    def __init__(self, worker: str, theirs: str, ours: str) -> None:
        super().__init__(worker, theirs, ours)

    def __str__(self) -> str:
        worker, theirs, ours = self.args
        found = f"has moorc {theirs}" if theirs else "cannot import moorc"
        return f"{worker} {found}. Install the same moorc on every worker: {ours}."


def on_any_worker(name: str) -> Callable[..., Any]:
    """A function of this module, as a task that returns None on a worker without moorc.

    It is nested, so that it travels whole. Such a worker would die of unpickling the function itself.
    """

    def task(*arguments: Any) -> Any:
        try:
            from moorc.campaign.cluster import tasks
        except ImportError:
            return None
        return getattr(tasks, name)(*arguments)

    return task


def _accepted(order_json: str) -> Order:
    order = Order.model_validate_json(order_json)
    if order.code != code_version():
        raise VersionError("A worker", code_version(), order.code)
    for code in order.codes:
        trust_while_working(code)
    return order


def get_ready() -> None:
    """Import the search, which takes seconds, while the client still prepares the run folder.

    Only for moorc's own workers: it keeps the collector from walking what the imports leave.
    """
    gc.disable()
    try:
        import moorc.optimise.search  # noqa: F401
    finally:
        gc.freeze()
        gc.enable()


def run_order(
    order_json: str, earlier_json: str | None, seconds: float, chunks: int, stage: int = 0
) -> str:
    """Take a case on from an earlier answer, for about so long. It may come back unfinished.

    With several `chunks`, the other workers share each generation's designs. With a `stage`
    of a race, it pauses there with a rough front.
    """
    from moorc.optimise.search import Checkpoint, Search

    started, order = time.perf_counter(), _accepted(order_json)
    earlier = Answer.read(earlier_json)
    try:
        search = Search(
            order.case(),
            Checkpoint.model_validate(earlier.checkpoint) if earlier.checkpoint else None,
            functools.partial(_spread_scores, order_json, chunks) if chunks > 1 else None,
        )
        answer = _advanced(search, earlier.stages, seconds, stage)
    except (PluginError, VersionError):  # other cases would meet them too
        raise
    except InfeasibleError as error:
        answer = Answer(status="infeasible", reason=str(error))
    except Exception as error:  # one case must not take the others down
        answer = earlier.failed(error)
    answer.seconds = earlier.seconds + time.perf_counter() - started
    return answer.model_dump_json()


def run_orders(orders: list[tuple[Any, ...]], seconds: float) -> list[str]:
    """Call `run_order` with each of these arguments; but after so long, begin no further case."""
    started, answers = time.perf_counter(), []
    for arguments in orders:
        answers.append(run_order(*arguments))
        if time.perf_counter() - started > seconds:
            break
    return answers


def _advanced(search: "Search", stages: list[Any], seconds: float, stage: int) -> Answer:
    checkpoint = search.advance(seconds, stage)
    if not checkpoint:
        return _with_designs(Answer(status="done", stages=stages), search.designs(), search)
    answer = Answer(status="unfinished", checkpoint=checkpoint.model_dump(), stages=stages)
    if search.has_reached(stage):
        answer.stages = [*stages, search.objectives().tolist()]
        if answer.stages[-1]:
            return _with_designs(answer, search.rough_designs(), search)
    return answer


def _with_designs(answer: Answer, designs: "Designs", search: "Search") -> Answer:
    answer.status, answer.hypervolumes = "done", search.hypervolumes()
    answer.front, answer.candidates = (
        designs.front.to_dict("list"),
        designs.candidates.to_dict("list"),
    )
    answer.by_hardware = [Order.of(each).settings for each in designs.cases]
    answer.variables = designs.variables
    return answer


def _spread_scores(order_json: str, chunks: int, points: Floats) -> tuple[Floats, Floats]:
    from distributed import worker_client

    parts = np.array_split(points, min(chunks, len(points)))
    with worker_client() as client:
        scores = client.gather(
            [client.submit(score_chunk, order_json, part, pure=False) for part in parts]
        )
    objectives, violations = zip(*scores, strict=True)
    return np.concatenate(objectives), np.concatenate(violations)


def score_chunk(order_json: str, points: Floats) -> tuple[Floats, Floats]:
    return _scores_of(order_json)(points)


@functools.lru_cache(maxsize=4)
def _scores_of(order_json: str) -> Callable[[Floats], tuple[Floats, Floats]]:
    """Kept, since a chunk of the same case comes with every generation."""
    from moorc.optimise.design_space import DesignSpace

    return DesignSpace(_accepted(order_json).case()).scores
