"""Designs as the rows of front.csv, and the hardware that a stored row keeps when it is evaluated again."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.appraisal.currencies import DOLLAR_RATE
from moorc.appraisal.figures import AGES, SHARE_KINDS, share_at_age
from moorc.cycles.evaluate import POWER_TOLERANCE_OF_KINDS
from moorc.cycles.records import Design
from moorc.cycles.workspace import Workspace
from moorc.errors import PluginError
from moorc.fluids.warming import gwp_of
from moorc.fluids.working_fluids import is_designed, name_of
from moorc.kernels.records import Floats, Records
from moorc.plant import kernel_inputs
from moorc.plant.hardware import hardware_names
from moorc.plant.model import Batch, Model, descriptions
from moorc.plant.results import source_columns
from moorc.plant.variables import heading_of
from moorc.plant.warning_records import joined
from moorc.plant.worth import rated_ages
from moorc.study.expansion import Case
from moorc.study.schema import result_names
from moorc.study.schema.result_names import STANDARD, Column

_ROWS_AT_ONCE = 256
# Keys that the calculation meets only to its tolerance, or not at all in an infeasible design.
_AIMED_AT = ("net_power", "outlet_temperature", "pressure_drop")
_MET = 1e-5


def result_rows(model: Model, points: Floats) -> pd.DataFrame:
    """The results of designs, as in front.csv. Those of a design cut short are NaN."""
    starts = range(0, max(len(points), 1), _ROWS_AT_ONCE)
    chunks = (points[start : start + _ROWS_AT_ONCE] for start in starts)
    # Without a workspace it is taken for a search, which rates only feasible plants over a year.
    parts = [rows_of(model, each, model.evaluate(each, Workspace.zeros())) for each in chunks]
    return pd.concat(parts, ignore_index=True) if len(parts) > 1 else parts[0]


def rows_of(model: Model, points: Floats, batch: Batch, with_warnings: bool = True) -> pd.DataFrame:
    """Likewise, of designs that have been evaluated. Their warnings take ten times as long as the rest."""
    settings, complete = model.case.settings, batch.outcome.results["complete"]

    def shown(values: Floats) -> Floats:
        """A level without flow leaves some ratios of its exchanger undefined."""
        return np.where(complete & np.isfinite(values), values, np.nan)

    fluids = [model.fluids[number] for number in batch.outcome.designs["fluid"]]
    names = [name_of(fluid) if is_designed(fluid) else model.case.fluid for fluid in fluids]
    columns: dict[str, Any] = {"fluid": names, "layout": settings.cycle.layout}
    for column in STANDARD:
        columns[column.heading] = shown(batch.outcome.values(column))
        if column.name == "sic":
            columns["currency"] = settings.cost.currency
    found = [model.warnings(batch, index) if with_warnings else [] for index in range(len(points))]
    columns["warnings"] = [joined(each) for each in found]
    for name in descriptions(model.fluids[0]):
        columns[name] = [getattr(fluid, name) for fluid in fluids]
    further = {each.heading: shown(batch.outcome.values(each)) for each in _further_columns(model)}
    further["gwp"] = np.array(
        [gwp_of(fluid) for fluid in fluids]
    )  # a limit has met its upper bound
    pinches = {heading: each for heading, each in further.items() if heading.endswith("_pinch_K")}
    columns |= _inputs(model, points, columns | pinches)
    columns["serious_warnings"] = [joined(each for each in own if each.is_serious) for own in found]
    columns |= hardware_names(settings, batch.outcome.results)
    for heading, values in further.items():
        columns.setdefault(heading, values)
    for heading, values in source_columns(settings, batch.outcome):
        columns.setdefault(heading, shown(values))
    for heading, values in model.further_columns(batch).items():
        columns[heading] = shown(values)
    if settings.cost.exchange_rate:
        columns[DOLLAR_RATE] = settings.cost.exchange_rate
    for name, column in settings.own_columns.items():
        if name in columns:
            raise PluginError(f'The result "{name}" has the name of an input. Choose another.')
        columns[name] = shown(batch.outcome.values(column))
    for component, costs in model.estimate.by_component(batch.prices).items():
        columns[f"{component}_cost"] = shown(costs)
    return pd.DataFrame(columns, index=range(len(points)))


def _further_columns(model: Model) -> Iterator[Column]:
    settings = model.case.settings
    named = (*model.objectives, *(bound.column for bound in model.limits))
    yield from (each for each in named if each.name not in settings.own_columns)
    yield from result_names.OF_THE_SITE
    yield from (result_names.OF_LAYOUTS[each.name] for each in settings.layout.outputs)
    ages = set(AGES) - set(rated_ages(settings))
    unrated = {share_at_age(kind, age) for kind in SHARE_KINDS for age in ages}
    for part, columns in result_names.BY_PART.items():
        if part in settings.parts:
            yield from (each for each in columns if each.heading not in unrated)
    for name, exchanger in settings.exchangers.items():
        yield from result_names.columns_of(
            name, settings.role_of(name), exchanger.type or "", exchanger.kind or ""
        )
    yield from result_names.EXERGY


def _inputs(model: Model, points: Floats, results: dict[str, Any]) -> dict[str, Any]:
    """The columns of variables; and of fixed inputs that are also results."""
    settings, columns = model.case.settings, dict[str, Any]()
    tolerance = POWER_TOLERANCE_OF_KINDS if settings.expanders else _MET
    for table, name, value in kernel_inputs.design_values(settings):
        heading = heading_of(table, name, value.unit.suffix)
        if heading in results and name in _AIMED_AT:
            is_met = np.isclose(results[heading], value.low, rtol=tolerance)
            columns[heading] = np.where(is_met, value.low, results[heading])
        elif heading in results and name != "pinch":
            columns[heading] = value.low  # as it was written, not as it came back from SI
    for variable, values in zip(model.variables, model.rounded(points).T, strict=True):
        if variable.name != "pinch" or variable.heading not in results:
            columns[variable.heading] = values.astype(int) if variable.value.whole else values
        elif (is_slack := results[variable.heading] != values).any():
            columns[variable.limit_heading] = np.where(is_slack, values, np.nan)
    return columns


# A design that needs over 1 % more or less than before is no longer the one that was stored.
_LEEWAYS = np.outer([1e-7, 1e-5, 1e-4, 1e-3, 3e-3, 1e-2], [1, -1]).ravel()
_OF_EXPANDERS = ("expander", "second_expander", "turbine_stages", "turbine_units")
_OF_AN_EXCHANGER = ("units", "units_in_series", "passes", "fan_count")


def with_counts_of(model: Model, row: Mapping[str, Any]) -> Case:
    """The model's case, with the least leeway for each table that gives the row its counts."""
    settings, design = model.case.settings, model.designs_at(model.points_of(row))
    names: dict[str, tuple[str, ...]] = {"cycle": _OF_EXPANDERS} if settings.expanders else {}
    for table, exchanger in settings.exchangers.items():
        if exchanger.has_kind:
            names[table] = tuple(f"{table}_{each}" for each in _OF_AN_EXCHANGER)
    every, leeways = sum(names.values(), ()), {}
    if every and not _agrees(model, design, row, every)[0]:
        for table, own in names.items():
            if not _agrees(model, design, row, own)[0]:
                trials = Design.copies(design, len(_LEEWAYS))
                kernel_inputs.request_in(trials, settings, table)["leeway"] = _LEEWAYS
                if (agrees := _agrees(model, trials, row, own)).any():
                    leeways[table] = float(_LEEWAYS[agrees.argmax()])
                    kernel_inputs.request_in(design, settings, table)["leeway"] = leeways[table]
    return dataclasses.replace(model.case, leeways=leeways)


def rows_again(model: Model, stored: pd.DataFrame) -> pd.DataFrame:
    """Evaluate stored designs of one case and its kinds, each with its own counts. `violated` is added."""
    records = stored.to_dict("records")

    def evaluated(own: Model, rows: list[Any]) -> pd.DataFrame:
        points = np.concatenate([own.points_of(row) for row in rows])
        violated = [set(own.violated(each)) for each in own.evaluate(points).violations]
        return result_rows(own, points).copy().assign(violated=violated)

    found = evaluated(model, records)
    ends = (*_OF_EXPANDERS, *_OF_AN_EXCHANGER)
    counts = [name for name in found if name.endswith(ends) and name in stored]
    before = stored[counts].reset_index(drop=True)
    for row in np.flatnonzero((before.notna() & (before != found[counts])).any(axis=1)):
        own = type(model)(with_counts_of(model, records[row]))
        found = pd.concat([found.drop(row), evaluated(own, [records[row]]).set_axis([row])])
    return found.sort_index().set_axis(stored.index)


def _agrees(
    model: Model, designs: Records, row: Mapping[str, Any], names: tuple[str, ...]
) -> NDArray[np.bool_]:
    """Tell for each design whether it has all the named results as the row has them."""
    outcome = model.evaluate_records(designs).outcome
    words, agrees = (
        hardware_names(model.case.settings, outcome.results),
        np.ones(len(designs), bool),
    )
    for name in names:
        if pd.notna(row.get(name)):
            agrees &= np.asarray(words[name] if name in words else outcome[name]) == row[name]
    return agrees
