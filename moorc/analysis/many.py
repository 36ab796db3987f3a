"""Evaluating a table of inputs, for surrogate models and for samplers outside moorc."""

import bisect
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pydantic import ValidationError

from moorc.campaign.cluster.dispatch import announce_waits
from moorc.cycles.workspace import Workspace
from moorc.errors import InfeasibleError, InputError
from moorc.files.documents import Document
from moorc.files.faults import refusal
from moorc.files.progress import counted
from moorc.fluids.properties.interface import PropertyError
from moorc.kernels.records import Floats
from moorc.operation.models import model_of
from moorc.plant.kernel_inputs import design_values, study_key
from moorc.plant.many_sites import ManySites, samples_needed
from moorc.plant.model import Model
from moorc.plant.rows import rows_of
from moorc.plant.variables import heading_of
from moorc.process.datasheet import further_results
from moorc.study.defaults.filling import default_pressure, has_the_default_pressure
from moorc.study.expansion import Case
from moorc.study.reading import SPELLER, read_settings
from moorc.study.schema.alternatives import with_keys
from moorc.study.schema.result_names import STANDARD
from moorc.study.schema.settings import Settings, value_of
from moorc.study.study import Study, one_case
from moorc.units import BAR, CELSIUS, MASS_FLOW
from moorc.units.quantities import Value, convert

MOST_ROWS = 2_000_000
_ROWS_AT_ONCE = 4096
_TEMPERATURE, _PRESSURE = "source.temperature", "source.pressure"
# The keys in which the streams' tables are smooth.
_OF_STREAMS = (
    _TEMPERATURE,
    "source.flow",
    "source.min_temperature",
    "sink.temperature",
    "sink.relative_humidity",
    "sink.wet_bulb",
)
_MOST_SMOOTH_KEYS = 4


class _Input(NamedTuple):
    key: str
    unit: str  # as its heading has it
    values: Floats

    def written(self, value: float) -> Any:
        if self.unit:
            return f"{float(value)!r} {self.unit}"
        return int(value) if float(value).is_integer() else float(value)

    @property
    def ends(self) -> list[Any]:
        return [self.written(self.values.min()), self.written(self.values.max())]


def evaluate_many(study: Study, table: pd.DataFrame, fluid: str | None = None) -> pd.DataFrame:
    """Size and price a design for each row of a table. Nothing is optimised.

    All that the table does not set stays as the study has it, with its kinds of exchanger and its limits.

    Args:
        study: A study without a sweep. The table must set each value that the study leaves as a range.
        table: Its columns are numeric keys of the study, each with its unit, as "source.temperature (degC)".
            A variable may also be headed as in a front, as "evaporation_temperature_C".
        fluid: The fluid, if the study has several.

    Returns:
        The table, with `feasible`, `violations`, and the results of a data sheet, but not its warnings.
        The results of a design that cannot be calculated are NaN.

    Example:
        >>> study = moorc.load("study.toml", {"source.temperature": "150 degC"})
        >>> problem = moorc.CycleProblem(study, "R245fa")
        >>> table = pd.DataFrame([(problem.xl + problem.xu) / 2] * 2, columns=problem.variable_names)
        >>> table["source.flow (kg/s)"] = [10, 20]
        >>> len(moorc.evaluate_many(study, table, "R245fa")["net_power_kW"])
        2
    """
    if not isinstance(study, Study) or not isinstance(table, pd.DataFrame | dict):
        raise InputError("evaluate_many takes a Study, as moorc.load returns it, and a DataFrame.")
    table, case = pd.DataFrame(table), one_case(study, fluid)
    if not 0 < len(table) <= MOST_ROWS:
        raise InputError(f"The table has {len(table):,} rows. Give from 1 to {MOST_ROWS:,}.")
    if len(case.candidates) > 1:
        raise InputError(f"{case.fluid} allows several fluids. Give one fraction or one molecule.")
    announce_waits([case])
    parts = list(_Job(case, _inputs(case.settings, table)).results())
    found = pd.concat(parts).sort_index().set_axis(table.index)
    found = found.reindex(
        columns=list(dict.fromkeys([*found, *(each.heading for each in STANDARD)]))
    )
    return pd.concat([table.drop(columns=list(found), errors="ignore"), found], axis=1)


def _inputs(settings: Settings, table: pd.DataFrame) -> list[_Input]:
    as_in_a_front = {
        heading_of(part, key, value.unit.suffix): (
            study_key(settings, part, key),
            value.unit.symbol,
        )
        for part, key, value in design_values(settings)
    }
    as_in_a_front |= {
        "source_temperature_C": (_TEMPERATURE, CELSIUS.symbol),
        "source_flow_kg_s": ("source.flow", MASS_FLOW.symbol),
    }
    inputs: dict[str, _Input] = {}
    for heading, cells in table.items():
        match = re.fullmatch(r"(?s)\s*(.*?)\s*(?:\((.*)\)|\s\[(.*)\])?\s*", str(heading))
        assert match
        key, unit = as_in_a_front.get(match[0]) or (
            SPELLER.dotted(match[1]),
            match[2] or match[3] or "",
        )
        values = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
        for row in np.flatnonzero(~np.isfinite(values))[:1]:
            raise InputError(
                f'The table has "{cells.iloc[row]}" in row {row + 1} of "{heading}". Give a number.'
            )
        if key.startswith(("scenario.", "optimise.", "screening.")):
            mend = "For other prices, give the results to moorc.appraise or moorc.simulate with scenarios."
            raise InputError(f"The table has {key}, which changes no design. {mend}")
        if key in inputs:
            raise InputError(f"The table has {key} twice. Keep one column.")
        inputs[key] = _Input(key, unit.strip(), values)
    return list(inputs.values())


class _Job:
    """Each input is a variable of the model, or changes only its streams, or needs a model for each value."""

    def __init__(self, case: Case, inputs: list[_Input]) -> None:
        self._case, settings = case, case.settings
        self._document: Document = settings.written()
        for each in inputs:
            self._check(each)
        self._document = with_keys(self._document, {each.key: each.ends[0] for each in inputs}, ())
        self._variables = [each for each in inputs if self._can_be_a_variable(each)]
        self._document = with_keys(
            self._document, {each.key: each.ends for each in self._variables}, ()
        )
        self._check_ranges()
        others = [each for each in inputs if not any(each is one for one in self._variables)]
        is_smooth = len(settings.source) == 1 and not settings.changes_over_time
        varied = (each for each in others if each.key in _OF_STREAMS and np.ptp(each.values))
        self._smooth = list(varied)[: _MOST_SMOOTH_KEYS * is_smooth]
        self._stepped = [each for each in others if not any(each is one for one in self._smooth)]
        self._stepped += _pressures(settings, inputs)
        self._count = len(inputs[0].values)

    def _check(self, given: _Input) -> None:
        """Refuse a key that is unknown or of no use, or a value that it can never have."""
        for end in given.ends:
            document = with_keys(self._document, {given.key: end}, ())
            reading = read_settings(document)
            try:
                Settings.model_validate(document)
            except ValidationError:
                example = (
                    'A column is headed by a key and its unit, as "source.temperature (degC)".'
                )
                raise InputError(f"{refusal('The table', reading.faults)}\n{example}") from None
            if user := reading.unused.get(given.key):
                raise InputError(
                    f"The table has {given.key}, which is not used by {user}. Remove it."
                )

    def _can_be_a_variable(self, given: _Input) -> bool:
        if given.key in _OF_STREAMS or not np.ptp(given.values):
            return False
        try:
            settings = Settings.model_validate(
                with_keys(self._document, {given.key: given.ends}, ())
            )
        except ValidationError:
            return False
        return given.key in _ranges(settings)

    def _check_ranges(self) -> None:
        settings = Settings.model_validate(self._document)
        if left := _ranges(settings).keys() - {each.key for each in self._variables}:
            raise InputError(
                f"The study leaves a range in {', '.join(sorted(left))}. "
                "Give each a column of the table, or one value in the study."
            )

    def results(self) -> Iterator[pd.DataFrame]:
        groups = _distinct(self._stepped, np.arange(self._count))
        for rows in counted(groups, "Models"):
            yield from self._of_one_plant(rows)

    def _of_one_plant(self, rows: Any) -> Iterator[pd.DataFrame]:
        """Rows that cannot be interpolated are halved, until they can or are few."""
        values = np.column_stack(
            [each.values[rows] for each in self._smooth] or [np.zeros(len(rows))]
        )
        values = values[:, np.ptp(values, axis=0) > 0]
        if len(np.unique(values, axis=0)) <= samples_needed(values.shape[1]):
            for own in _distinct(self._smooth, rows):
                yield from self._of_one_site(own)
            return
        try:
            model = ManySites.fitted(values, lambda row: self._reading(rows[row])[0])
        except (InfeasibleError, PropertyError):
            model = None
        if model:
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                part = slice(start, start + _ROWS_AT_ONCE)
                yield self._evaluated(model.at(part), rows[part])
            return
        widest = max(self._smooth, key=lambda each: np.ptp(each.values[rows]) / np.ptp(each.values))
        own = widest.values[rows]
        is_low = own <= (own.min() + own.max()) / 2
        for half in (rows[is_low], rows[~is_low]):
            yield from self._of_one_plant(half)

    def _of_one_site(self, rows: Any) -> Iterator[pd.DataFrame]:
        case, reason = self._reading(rows[0])
        try:
            model = model_of(case) if case else None
        except (InfeasibleError, PropertyError) as error:
            model, reason = None, str(error)
        if not model:
            yield pd.DataFrame({"feasible": False, "violations": reason}, rows)
            return
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            yield self._evaluated(model, rows[start : start + _ROWS_AT_ONCE])

    def _reading(self, row: int) -> tuple[Case | None, str]:
        keys = {
            each.key: each.written(each.values[row]) for each in (*self._stepped, *self._smooth)
        }
        settings, faults, *_ = read_settings(with_keys(self._document, keys, ()))
        case = Case("", settings, (), self._case.series) if settings else None
        return case, "; ".join(map(str, faults))

    def _evaluated(self, model: Model, rows: Any) -> pd.DataFrame:
        model = model.taking_values_as_given()
        settings, inputs = model.case.settings, {each.key: each for each in self._variables}
        points = np.empty((len(rows), len(model.variables)))
        for column, variable in enumerate(model.variables):
            key = study_key(settings, variable.table, variable.name)
            # The study has read the column's ends in its own unit, and all units are linear.
            given, read = inputs[key].values, value_of(settings, key)
            points[:, column] = np.interp(
                given[rows], (given.min(), given.max()), (read.low, read.high)
            )
        batch = model.evaluate(points, Workspace.zeros())
        is_broken = batch.violations > 0
        patterns, places = np.unique(
            np.packbits(is_broken, axis=1), axis=0, return_index=True, return_inverse=True
        )[1:]
        names = np.array(["; ".join(model.violated(is_broken[row])) for row in patterns], object)
        verdict = pd.DataFrame({"feasible": batch.feasible, "violations": names[places.ravel()]})
        found = rows_of(model, points, batch, with_warnings=False).drop(
            columns=["warnings", "serious_warnings"]
        )
        further = {
            column.heading: np.where(
                batch.outcome.results["complete"], batch.outcome.values(column), np.nan
            )
            for column in further_results(settings)
            if column.heading not in found
        }
        return pd.concat([verdict, found, pd.DataFrame(further)], axis=1).set_axis(rows)


def _ranges(settings: Settings) -> dict[str, Value]:
    return {
        study_key(settings, part, key): value
        for part, key, value in design_values(settings)
        if value.is_range
    }


def _distinct(inputs: list[_Input], rows: Any) -> list[Any]:
    """Split rows into groups that agree in these inputs."""
    if not inputs:
        return [rows]
    table = pd.DataFrame({each.key: each.values[rows] for each in inputs})
    return [rows[own] for own in table.groupby(list(table), sort=False).indices.values()]


def _pressures(settings: Settings, inputs: list[_Input]) -> list[_Input]:
    """A liquid's default pressure stands for enough to keep it liquid, and so follows its temperature."""
    by_key, (source, *others) = {each.key: each for each in inputs}, settings.source
    if (
        _TEMPERATURE not in by_key
        or _PRESSURE in by_key
        or others
        or not has_the_default_pressure(settings, source)
    ):
        return []
    given = by_key[_TEMPERATURE]

    def pressure_at(value: float) -> float:
        celsius = convert(given.written(value), CELSIUS)
        hotter = source.model_copy(update={"temperature": Value(celsius, celsius, CELSIUS)})
        return float(BAR.from_si(default_pressure(settings, hotter)))

    distinct, places = np.unique(given.values, return_inverse=True)
    pressures, start = np.empty(len(distinct)), 0
    while start < len(distinct):
        pressure = pressure_at(distinct[start])
        end = bisect.bisect_right(distinct, pressure, start, key=pressure_at)
        pressures[start:end], start = pressure, end
    return [_Input(_PRESSURE, BAR.symbol, pressures[places])]
