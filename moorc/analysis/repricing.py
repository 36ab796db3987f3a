"""The designs of a run under other costs."""

import dataclasses
import logging
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from moorc.analysis.designs import case_of, designs_of, row_of
from moorc.appraisal.optima import tell_of_repricing
from moorc.campaign.cluster.dispatch import announce_waits
from moorc.campaign.messages import Answer, Order
from moorc.campaign.results import Background, Results, one_run
from moorc.campaign.run_folder.assembly import CaseDesigns, in_order
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.reading import by_hardware, inputs_in
from moorc.campaign.sweep_points import columns_of_point
from moorc.errors import InputError
from moorc.files.documents import leaves
from moorc.files.progress import counted
from moorc.operation.models import model_of
from moorc.optimise.quotes import with_scaled_quotes
from moorc.plant.rows import rows_again
from moorc.study.defaults.table import defaults_table
from moorc.study.expansion import Case
from moorc.study.reading import SPELLER
from moorc.study.schema.costs import Cost
from moorc.study.schema.settings import TEXTBOOK
from moorc.study.study import Study

logger = logging.getLogger(__name__)

_NOTICEABLE = 0.005
# Other curves have other ratings. A design above one has a serious warning, and so is not recommended.
_ONLY_WARNED_OF = {"limits.pressure_rating_share"}
_OF_ANY_MODEL = ("scope", "out_of_range")  # whose defaults depend on the model


def reprice(
    results: Results, changes: Mapping[str, Any], *, out: str | os.PathLike[str] | None = None
) -> Results:
    """Price a run's designs again under other costs. They keep their names, and are not optimised again.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        changes: Keys of `[cost]`, as `{"cost.model": "turton"}`.
        out: A new run folder for the results.

    Returns:
        The same designs. One that now breaks a limit of the study, as on its investment, is left out.

    Example:
        >>> results = moorc.open_run("run")
        >>> dearer = moorc.reprice(results, {"cost.factor": 1.2})
        >>> round(float((dearer.front["investment"] / results.front["investment"]).mean()), 6)
        1.2
    """
    designs = designs_of(one_run(results, "Repricing"))
    if out and results.folder and Path(out).resolve() == results.folder.resolve():
        raise InputError(f"{out}: is the run itself. Name a new folder.")
    study = with_scaled_quotes(_with_costs(results.study, changes))
    case_of(
        results, row_of(results, designs["design"].iloc[0])
    )  # which warns if today's model differs
    old, new = (each.internal.points[0].cost.scope for each in (results.study, study))
    if old != new:
        logger.info(
            'The scope of the estimate changes from "%s" to "%s". They do not count the same items.',
            old,
            new,
        )
    costs = {case.name: case.settings.cost for case in study.internal.cases}

    def at_new_costs(case: Case) -> Case:
        cost = costs.get(case.name, study.internal.points[0].cost)
        return dataclasses.replace(case, settings=case.settings.model_copy(update={"cost": cost}))

    groups = [(at_new_costs(case), rows) for case, rows in by_hardware(results, designs)]
    announce_waits([case for case, _ in groups])
    parts = [rows_again(model_of(case), rows) for case, rows in counted(groups, "Cases")]
    inputs = inputs_in(results)
    table = _with_their_names(pd.concat(parts).sort_index(), designs, results)
    is_of_front = table.index < len(results.front)
    front, candidates = (table[each].reset_index(drop=True) for each in (is_of_front, ~is_of_front))
    counts = results.cases["case"].map(front["case"].value_counts()).fillna(0).astype(int)
    cases = results.cases.assign(designs=counts, hypervolume=np.nan)
    repriced = Results(study, front, cases, candidates=candidates)
    tell_of_repricing(repriced.designs, study.scenario)

    hardware: dict[str, list[Case]] = {}
    for case, _ in groups:
        hardware.setdefault(case.name, []).append(case)
    orders = {
        name: _order(at_new_costs(_as_run(results, name, digest)), digest)
        for name, digest in zip(cases["case"], cases["digest"], strict=True)
    }
    cases["digest"] = [orders[name].digest for name in cases["case"]]
    files = _files_of_cases(repriced, orders, hardware, with_designs=bool(out))
    if not out:
        return dataclasses.replace(repriced, internal=Background(dict(files).get, inputs, True))
    folder = RunFolder(out)
    with folder.claimed():
        digests = [orders.get(each.name, Order.of(each)).digest for each in study.internal.cases]
        manifest = folder.begin(study, digests, has_work=True).at_its_end(cases, inputs)
        for digest, texts in files:
            folder.store(digest, *texts)
        tables = CaseDesigns(*map(_by_column, (front, candidates)))
        folder.finish(manifest.model_copy(update={"repriced": True}), list(front), [tables])
    internal = Background(folder.stored, inputs, True)
    return dataclasses.replace(repriced, folder=folder.path, internal=internal)


def _with_costs(study: Study, changes: Mapping[str, Any]) -> Study:
    """A stored study has its cost model's defaults written out. They must not outlast that model."""
    keys = {SPELLER.dotted(key): value for key, value in leaves(dict(changes))}
    if not keys:
        raise InputError("Name the costs that change, as --set cost.model=turton.")
    for key in keys:
        if not key.startswith("cost."):
            raise InputError(
                f"{key} is no key of [cost]. For other prices of electricity, use moorc appraise. "
                "A change to the plant needs a new run."
            )
        if key == "cost.currency":
            raise InputError(
                "cost.currency cannot change, since the study's sums and prices are in it. "
                "Appraise the run in a scenario that has a currency and an exchange_rate."
            )
        if key in study.internal.sweep:
            raise InputError(
                f"{key} is swept in this run. Run its study again with that value too."
            )
    own = study.internal.points[0].cost
    defaults = {name: Cost.model_fields[name].default for name in _OF_ANY_MODEL}
    defaults |= defaults_table(TEXTBOOK).look_up(
        "cost", {"cepci_given": True, "market": own.is_market}
    )
    written = study.internal.document.get("cost", {})
    dropped = {f"cost.{name}": None for name, each in defaults.items() if written.get(name) == each}
    return study.changed(dropped | keys)


def _with_their_names(found: pd.DataFrame, stored: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Add what the campaign knows of each design, and leave out those that may no longer be built."""
    moved = abs(found["net_power_kW"] / stored["net_power_kW"] - 1)
    if (count := (~(moved <= _NOTICEABLE)).sum()) > 0:
        logger.warning(
            "By today's model, the net power of %d designs differs from the stored one by over 0.5 %%. "
            "To compare costs alone, reprice the run with its own cost model too.",
            count,
        )
    of_points = (name for case in results.study.internal.cases for name in columns_of_point(case))
    known = stored.filter(["design", "case", *dict.fromkeys(of_points), "converged"])
    further = known.drop(columns=found.columns, errors="ignore")
    is_kept = found["violated"].map(lambda names: names <= _ONLY_WARNED_OF)
    if not is_kept.any():
        raise InputError("At these costs, every design breaks a limit of the study. Run it again.")
    if not is_kept.all():
        logger.warning(
            "%d designs now break a limit of the study, and are left out.", (~is_kept).sum()
        )
    table = pd.concat([found.drop(columns="violated"), further], axis=1)[is_kept]
    return table[in_order(dict.fromkeys(["design", "case", *table]))].copy()


def _as_run(results: Results, name: str, digest: str) -> Case:
    if (stored := results.internal.stored(digest)) and stored[0]:
        return Order.model_validate_json(stored[0]).case(name)
    return next(case for case in results.study.internal.cases if case.name == name)


def _order(case: Case, digest: str) -> Order:
    """Its digest is not that of a search at these costs, so running the new study does not take it for one."""
    order = Order.of(case)
    return order.model_copy(update={"code": f"{order.code}, repriced from {digest}"})


def _files_of_cases(
    results: Results,
    orders: Mapping[str, Order],
    hardware: Mapping[str, list[Case]],
    with_designs: bool,
) -> Iterator[tuple[str, tuple[str, str]]]:
    """Yield each case's digest, with the JSON of its order and of its answer."""
    tables = {"front": results.front, "candidates": results.candidates} if with_designs else {}
    rows = {kind: table.groupby("case").indices for kind, table in tables.items()}
    for listed in results.cases.to_dict("records"):
        name = listed["case"]
        answer = Answer(
            status=listed["status"],
            reason=listed["reason"],
            by_hardware=[Order.of(each).settings for each in hardware.get(name, ())],
        ).model_copy(
            update={
                kind: _by_column(table.iloc[rows[kind][name]].drop(columns=["design", "case"]))
                for kind, table in tables.items()
                if name in rows[kind]
            }
        )
        yield orders[name].digest, (orders[name].model_dump_json(), answer.model_dump_json())


def _by_column(table: pd.DataFrame) -> dict[str, list[Any]]:
    return {str(name): cells.tolist() for name, cells in table.items()}
