"""On an empty cache, a case's tables are built while the design kernel is compiled."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from moorc.cycles.evaluate import evaluate_designs
from moorc.cycles.records import Design, Result
from moorc.cycles.workspace import Workspace
from moorc.fluids.tables.moist_air import MoistAir
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.operation.models import model_of
from moorc.plant.model import Model
from moorc.study.expansion import Case


def prepared_model(case: Case) -> Model:
    if evaluate_designs.is_ready():
        return model_of(case)
    # The long wait is this thread's, so that Ctrl-C ends it.
    with ThreadPoolExecutor(1) as beside:
        model = beside.submit(_with_its_prices, case)
        given = (each.zeros() for each in (Table, Stream, Stream, Table, MoistAir, Workspace))
        tables, source, sink, liquids, air, space = given
        evaluate_designs(
            Design.zeros(0), tables, source, sink, liquids, air, space, Result.zeros(0)
        )
    return model.result()


def _with_its_prices(case: Case) -> Model:
    """Pricing no designs at all compiles that kernel."""
    model = model_of(case)
    model.estimate.price(model.designs_at(np.zeros((0, len(model.variables)))), Result.zeros(0))
    return model
