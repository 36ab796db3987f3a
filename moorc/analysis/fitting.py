"""Fitting a built plant to its log: which of its parts are no longer as they were built."""

import dataclasses
import functools
import logging
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from moorc import units
from moorc.analysis.estimates import Estimate, estimated
from moorc.analysis.plant_studies import study_of_a_design
from moorc.analysis.rating import BuiltDesign, built_design
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.files.documents import Document, leaves, with_changes
from moorc.kernels.records import Floats
from moorc.operation import retrofits
from moorc.operation.logs import INCOMPLETE, STANDSTILL, WILD, Log, read_log
from moorc.operation.results import OFF, rated_table
from moorc.study.reading import SPELLER
from moorc.study.study import Study, without_warnings

logger = logging.getLogger(__name__)

NOT_RUNNING = "off in the model"
LEAST_ROWS = 8
_MUCH_LEFT, _MANY_KELVINS = 0.1, 5.0
# With one of these measured, the turbine's size is fitted too. Else its error would pass for another part's.
_SHOW_THE_TURBINES_SIZE = {"evaporation_pressure", "evaporation_temperature", "working_fluid_flow"}
_DEGREES = (units.CELSIUS, units.KELVIN)
# How closely rating is solved: in K, and as a share.
_ACCURACY_OF_DEGREES, _ACCURACY = 0.004, 1e-4
_LEAST_SCALE = 0.2  # of a quantity's usual value, so that a small one has no large relative error


@dataclasses.dataclass(frozen=True)
class Fit:
    """A plant as its log shows it, as `fit` returns it.

    Args:
        fitted: A row for each key: its `value`, the `low` and `high` ends of its 90 % interval, and its value
            `as_built`, all in SI units.
        by_month: The same for each month, if that was asked for.
        confounded: Groups of keys that the log cannot tell apart. Of a key alone, it says nothing.
        set_aside: The number of rows that were not used, by the reason.
        residuals: What is left over in each row that was rated: measured less fitted, in kelvin for a
            temperature and else as a share. If months were fitted, each row has its month's fit.
        wild: Whether each of those values was set aside.
        study: The plant's study, with the fitted values under `[as_found]`: those of the last month, if
            months were fitted.
        doubts: The signs that the fit has failed, in words.

    Example:
        >>> plant = moorc.open_run("run")
        >>> log = moorc.rate(plant, {"source.flow (%)": range(70, 100), "evaporator.area": "80 %"})
        >>> found = moorc.fit(plant, log[["source_flow_kg_s", "net_power_kW"]], ["evaporator.area"])
        >>> round(float(found.fitted.eval("value / as_built").iloc[0]), 2)
        0.8
    """

    fitted: pd.DataFrame
    by_month: pd.DataFrame | None
    confounded: list[list[str]]
    set_aside: dict[str, int]
    residuals: pd.DataFrame
    wild: pd.DataFrame
    study: Study
    doubts: list[str]


def fit(
    study: Study | Results,
    log: str | os.PathLike[str] | pd.DataFrame,
    keys: Sequence[str] | None = None,
    design: str | None = None,
    *,
    by: str | None = None,
) -> Fit:
    """Find the values of some keys of a built plant that best explain its log.

    Args:
        study: The results of a run, or a study that fixes every value or gives the plant's sizes.
        log: A CSV or xlsx file, or a table. It has conditions under their keys, as for `rate`, and measured
            results under their usual names, as `net_power_kW`.
        keys: What may differ, as "condenser.fouling". By default it is the fouling of evaporator and
            condenser, or their areas if their U is given; the turbine's efficiency; and, if the log shows
            it, the turbine's volume flow.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        by: With "month", each month is also fitted by itself.

    Returns:
        The fitted values, what is left over, and the study of the fitted plant.

    Example:
        >>> plant = moorc.open_run("run")
        >>> log = moorc.rate(plant, {"source.flow (%)": range(70, 100)})
        >>> list(moorc.fit(plant, log[["source_flow_kg_s", "net_power_kW"]], ["condenser.area"]).fitted)
        ['value', 'low', 'high', 'as_built']
    """
    if by not in (None, "month"):
        raise InputError(f'A log cannot be fitted by "{by}". Give "month", or nothing.')
    built = built_design(study, design, {})
    read = read_log(log if isinstance(log, pd.DataFrame) else Path(log), built.plants, built.site)
    if by and read.times is None:
        raise InputError(
            f'{read.given.origin}: has no times, and so no months. Add a column "time".'
        )
    if read.unread:
        logger.warning(
            "%s: not read: %s.",
            read.given.origin,
            ", ".join(f'"{each}"' for each in read.unread[:8]),
        )
    problem = _Problem(built, read, [keys] if isinstance(keys, str) else keys)
    whole = problem.estimate(np.arange(read.given.count))
    months = problem.by_month(whole) if by else {}
    last = whole
    for rows, last in months.values():
        whole.residuals[rows], whole.is_wild[rows] = last.residuals, last.is_wild
    index = (
        pd.Index(read.given.rows, name="row")
        if read.times is None
        else pd.DatetimeIndex(read.times, name="time")
    )
    headings = [each.heading for each in read.measured]
    found = Fit(
        fitted=problem.table(whole),
        by_month=pd.concat(
            {name: problem.table(each) for name, (_, each) in months.items()}, names=["month"]
        )
        if months
        else None,
        confounded=[[problem.keys[each] for each in group] for group in whole.confounded],
        set_aside=_set_aside(read, whole),
        residuals=pd.DataFrame(whole.residuals, index, headings),
        wild=pd.DataFrame(whole.is_wild, index, headings),
        study=_study_of(study, built, problem.table(last)["value"]),
        doubts=[*problem.at_their_bounds(whole), *_much_left(whole, read)],
    )
    for doubt in found.doubts:
        logger.warning("Serious: %s", doubt)
    return found


class _Problem:
    """An unknown is the logarithm of a key over its value as built; of fouling, its share of 1 / U."""

    def __init__(self, built: BuiltDesign, log: Log, keys: Sequence[str] | None) -> None:
        self._built, self._log, as_built = built, log, retrofits.as_built(built.plants)
        if not keys:
            shows_it = _SHOW_THE_TURBINES_SIZE & {each.name for each in log.measured}
            keys = [*_usual_keys(built), *["cycle.turbine_inlet_volume_flow"] * bool(shows_it)]
        self.keys = list(dict.fromkeys(map(SPELLER.dotted, keys)))
        for key in self.keys:
            retrofits.check_key(key, as_built)
        self._as_built = np.array([as_built[key] for key in self.keys])
        self._is_fouling = np.array([key.endswith("fouling") for key in self.keys])
        mean_u = (
            built.plants.outcome.read(f"{key.partition('.')[0]}_mean_u")[0]
            if key.endswith("fouling")
            else 1.0
            for key in self.keys
        )
        self._resistances = 1 / np.fromiter(mean_u, float)
        ends = np.transpose([retrofits.bounds_of(key, as_built[key]) for key in self.keys])
        with np.errstate(all="ignore"):
            self._bounds = np.where(
                self._is_fouling,
                (ends - self._as_built) / self._resistances,
                np.log(ends / self._as_built),
            )
        self._measured = np.column_stack([*log.measured.values()])
        self._is_degrees = np.array([each.unit in _DEGREES for each in log.measured])

    def _values(self, unknowns: Floats) -> Floats:
        fouling = (self._as_built + unknowns * self._resistances).clip(min=0.0)
        return np.asarray(np.where(self._is_fouling, fouling, self._as_built * np.exp(unknowns)))

    def plants_at(self, unknowns: Floats) -> Any:
        return retrofits.changed(
            self._built.plants, dict(zip(self.keys, self._values(unknowns), strict=True))
        )

    def _residuals_of(self, rows: Any) -> Callable[[Floats], Floats]:
        site, measured = self._built.site(self._log.given.at(rows)), self._measured[rows]
        least = _LEAST_SCALE * np.nanmedian(abs(self._measured), axis=0).clip(min=1e-9)

        @functools.lru_cache(maxsize=4)
        def residuals(unknowns: tuple[float, ...]) -> Floats:
            rated = rated_table(self.plants_at(np.array(unknowns)), site, with_warnings=False)
            values = rated[[each.heading for each in self._log.measured]].to_numpy(float)
            left = (measured - values) / np.where(
                self._is_degrees, 1.0, np.maximum(abs(values), least)
            )
            return np.where(rated[["limit"]] == OFF, np.nan, left)

        return lambda unknowns: residuals(tuple(unknowns))

    def estimate(self, rows: Any, start: Floats | None = None) -> Estimate:
        origin = self._log.given.origin
        if len(rows) < LEAST_ROWS:
            raise InputError(
                f"{origin}: has {len(rows)} rows in which the plant runs, and a fit needs {LEAST_ROWS}."
            )
        accuracy = np.where(self._is_degrees, _ACCURACY_OF_DEGREES, _ACCURACY)
        start = np.zeros(len(self.keys)) if start is None else start
        found = estimated(self._residuals_of, rows, start, self._bounds, accuracy)
        if np.isfinite(found.residuals).any(axis=1).mean() < 0.5:
            raise InputError(
                f"{origin}: the plant runs in most of its rows, but cannot in the model. Check their units, "
                "and see why with moorc rate --table."
            )
        return found

    def by_month(self, whole: Estimate) -> dict[str, tuple[Any, Estimate]]:
        """Return each month's rows and their estimate."""
        months = pd.Series(self._log.times).dt.strftime("%Y-%m")[
            np.isfinite(whole.residuals).any(axis=1)
        ]
        groups = {
            str(name): rows.to_numpy() for name, rows in months.groupby(months).groups.items()
        }
        if short := [name for name, rows in groups.items() if len(rows) < LEAST_ROWS]:
            logger.warning("Left out, with under %d rows: %s.", LEAST_ROWS, ", ".join(short))
        return {
            name: (rows, self.estimate(rows, whole.values))
            for name, rows in groups.items()
            if name not in short
        }

    def at_their_bounds(self, found: Estimate) -> Iterator[str]:
        """A clean exchanger's fouling rightly lies on its lower one."""
        for key, value, low, high in zip(self.keys, found.values, *self._bounds, strict=True):
            if value >= high or (value <= low and not key.endswith("fouling")):
                yield f"{key} has run to the end of its range. Check the log's units, and the study."

    def table(self, found: Estimate) -> pd.DataFrame:
        columns = {"value": found.values, "low": found.low, "high": found.high}
        table = pd.DataFrame(
            {name: self._values(each) for name, each in columns.items()}, self.keys
        )
        return table.assign(as_built=self._as_built).rename_axis("key")


def _set_aside(log: Log, found: Estimate) -> dict[str, int]:
    counts = {reason: int((log.state == reason).sum()) for reason in (STANDSTILL, INCOMPLETE, WILD)}
    counts[WILD] += int(found.is_wild.any(axis=1).sum())
    return counts | {NOT_RUNNING: int(np.isnan(found.residuals).all(axis=1).sum())}


def _usual_keys(built: BuiltDesign) -> Iterator[str]:
    """Less area also means faster flows and greater pressure drops, if correlations are at work."""
    settings = built.case.settings
    for table in ("evaporator", "condenser"):
        has_given_u = all(settings.exchangers[each].u for each in settings.positions_of(table))
        if settings.positions_of(table):
            yield f"{table}.area" if has_given_u else f"{table}.fouling"
    yield "cycle.turbine_efficiency"


def left_over(residuals: pd.DataFrame, is_wild: Any) -> pd.Series:
    """Return each quantity's root mean square, without its wild values."""
    return residuals.mask(is_wild).pow(2).mean() ** 0.5


def _much_left(found: Estimate, log: Log) -> Iterator[str]:
    left = left_over(pd.DataFrame(found.residuals), found.is_wild)
    for column, own in zip(log.measured, left, strict=True):
        is_degrees = column.unit in _DEGREES
        if own > (_MANY_KELVINS if is_degrees else _MUCH_LEFT):
            amount = f"{own:.0f} K" if is_degrees else f"{own:.0%}"
            yield f"the keys do not explain {column.heading}: {amount} is left. Check its unit, or fit others."


def _study_of(source: Study | Results, built: BuiltDesign, values: pd.Series) -> Study:
    """A study keeps its own keys. The files of its year are named in full, since it may be saved anywhere."""
    study = source if isinstance(source, Study) else source.study
    document = (
        study.internal.document if source is study else study_of_a_design(built.case, built.row)
    )
    changes: Document = {"name": f"{built.name.removesuffix(', fitted')}, fitted"}
    for role, each in (built.case.settings.year.files if built.case.settings.year else {}).items():
        if not each.file.startswith("pvlib:"):
            changes[f"year.{role}.file"] = str(study.internal.files.path_of(each.file).absolute())
    found = dict(leaves(built.case.settings.as_found or {}))
    for key, value in values.items():
        symbol = retrofits.UNITS[str(key)].symbol
        found[str(key)] = f"{value:.7g} {symbol}" if symbol else round(float(value), 5)
    changes |= {f"as_found.{key}": value for key, value in found.items()}
    return without_warnings(
        with_changes(document | {"as_found": {}}, changes), study.internal.origin
    )
