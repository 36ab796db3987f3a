"""Running cases side by side."""

import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING

from moorc.campaign.progress import progress
from moorc.campaign.tasks import Finished, Order, run_order
from moorc.cycles.evaluate import evaluate_designs
from moorc.fluids import store
from moorc.optimise.packing import table_request
from moorc.study.study import Case

if TYPE_CHECKING:
    from distributed import Client

logger = logging.getLogger(__name__)


def announce_waits(cases: list[Case]) -> None:
    """Say what a first run has to wait for."""
    missing = {case.fluid for case in cases if not store.is_built(table_request(case))}
    if missing:
        names = ", ".join(sorted(missing)) if len(missing) < 7 else f"{len(missing)} fluids"
        logger.info("Building property tables from CoolProp for %s. They are kept.", names)
    if cases and not evaluate_designs.is_cached():
        logger.info("Compiling the kernels. This takes about half a minute, once.")


def run_cases(
    cases: list[Case], client: "Client | None", workers: int | None, shown: bool
) -> Iterator[tuple[Case, Finished]]:
    """Each case with its outcome, as it ends."""
    if client is None:
        announce_waits(cases)
    orders = [Order.of(case).model_dump_json() for case in cases]
    with progress(len(cases), shown) as advance:
        for index, answer in _answers(orders, client, workers):
            finished = Finished.model_validate_json(answer)
            yield cases[index], finished
            advance(f"{cases[index].name}: {finished.status}")


def _answers(
    orders: list[str], client: "Client | None", workers: int | None
) -> Iterator[tuple[int, str]]:
    if client is None and len(orders) <= 1:
        yield from enumerate(map(run_order, orders))  # a cluster would only be waited for
        return
    from distributed import as_completed

    from moorc.campaign.cluster import default_workers, local_client

    if client is None:
        with local_client(min(workers or default_workers(), len(orders))) as local:
            yield from _answers(orders, local, workers)
        return
    futures = {future: index for index, future in enumerate(client.map(run_order, orders))}
    for future in as_completed(futures, loop=client.loop):
        yield futures[future], future.result()
