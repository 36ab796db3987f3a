"""How a design's results change when its inputs do. It is sized anew, but not optimised again."""

import itertools
import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.analysis.designs import case_of, row_of
from moorc.analysis.plant_studies import study_of_a_design
from moorc.appraisal.appraise import appraise
from moorc.appraisal.scenario import GROWTHS, NUMBERS, Scenario
from moorc.appraisal.site_terms import on_their_terms
from moorc.campaign.results import Results
from moorc.cycles.workspace import Workspace
from moorc.errors import InputError, MoorcError, PluginError
from moorc.files.documents import Document, leaves, with_changes
from moorc.files.faults import refusal
from moorc.files.hints import did_you_mean
from moorc.files.progress import counted
from moorc.files.spelling import plain
from moorc.operation.models import model_of
from moorc.plant.hardware import unbuilt_sources
from moorc.plant.rows import rows_of
from moorc.series.series import Series
from moorc.study.checks.unused_keys import unused_in_exchanger
from moorc.study.expansion import Case
from moorc.study.reading import Reading, read_settings
from moorc.study.schema.hardware import FACTORS, Exchanger
from moorc.study.schema.keys import AUTO
from moorc.study.schema.result_names import EXCHANGER_TABLES
from moorc.study.schema.settings import value_of
from moorc.units import CELSIUS, NUMBER
from moorc.units.quantities import Measure, Value

_TABLES = ("source", "sink", "cycle", *EXCHANGER_TABLES, "loop", "cooling", "heat_sale")
logger = logging.getLogger(__name__)

_FRACTION = "fluids[1].mass_fraction"
_SWING, _TEMPERATURE_SWING = 0.1, 5.0
# Bounds and conventions, which move no result or are not worth a curve unless asked for.
_NOT_BY_DEFAULT = (
    "max_reduced_pressure",
    "critical_pressure_margin",
    "min_condensation_pressure",
    "min_expansion_quality",
    "pressure",
    "plate_width",
    "max_temperature",
    "ambient_temperature",
    "turbine_stages",
    "max_fluid_temperature",
    "plate_aspect_ratio",
    "port_ratio",
    *FACTORS,
    *(name for name in Exchanger.model_fields if name.startswith("max_")),
)
_EFFICIENCIES = ("cycle.turbine_efficiency", "cycle.pump_efficiency", "cycle.generator_efficiency")
MOST_POINTS = 20_000


class _Input(NamedTuple):
    key: str
    value: Value

    def default_values(self, steps: int) -> list[float]:
        base, unit = self.value.low, self.value.unit
        swing = _TEMPERATURE_SWING if unit == CELSIUS else 1 if self.value.whole else _SWING * base
        if not swing:
            raise InputError(f"{self.key} is zero in this design. Give the range to vary it in.")
        return self._between(base - swing, base + swing, steps)

    def values_in(self, span: Any, steps: int) -> list[float]:
        try:
            read = Measure(self.value.unit, whole=self.value.whole).read(span)
        except ValueError as error:
            raise InputError(f"The range of {self.key} {error}") from None
        if not read.is_range:
            raise InputError(f"{self.key} needs a range to vary in, as [low, high].")
        return self._between(read.low, read.high, steps)

    def _between(self, low: float, high: float, steps: int) -> list[float]:
        values = np.linspace(low, high, steps)
        if low < self.value.low < high and steps > 2:  # so that the curve runs through the design
            values[1 + abs(values[1:-1] - self.value.low).argmin()] = self.value.low
        return np.unique(values.round() if self.value.whole else values).tolist()  # type: ignore[no-any-return]

    def written(self, value: float) -> Any:
        return Value(value, value, self.value.unit, self.value.whole).written()


def sensitivity(
    results: Results,
    design: str | None = None,
    vary: Sequence[str] | Mapping[str, Any] | None = None,
    *,
    together: bool = False,
    steps: int = 11,
    scenario: Scenario | None = None,
) -> pd.DataFrame:
    """Vary a design's inputs, and size the plant anew at each point. `rate` keeps it as it is built.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        design: The name of a design, as in the column `design`; or of a fluid or a case, for its best. By
            default it is the design of highest NPV.
        vary: Dotted keys of the study, or a range with its units for each. By default all inputs of the
            plant and the price vary: temperatures by ±5 K, counts by ±1, others by ±10 %.
        together: Whether two keys vary on a grid. Otherwise each varies alone.
        steps: The number of values of each key.
        scenario: The prices and terms. By default they are the study's own.

    Returns:
        A row for each point, with `key`, `value`, `unit` and the design's own `base` (for a pair also
        `second_key` and so on), then `feasible`, `violations`, the columns of a front, and the measures of
        `appraise`.

    Example:
        >>> vary = {"source.flow": ["10 kg/s", "20 kg/s"]}
        >>> moorc.sensitivity(moorc.open_run("run"), vary=vary, steps=3)["value"].tolist()
        [10.0, 15.0, 20.0]
    """
    row = row_of(results, design, scenario)
    case = case_of(results, row)
    document = study_of_a_design(case, row)
    (scenario,) = on_their_terms([scenario or results.study.scenario], pd.DataFrame([row]))
    document["scenario"] = scenario.model_dump(exclude_none=True)
    inputs = _inputs(document, row)
    if case.series:
        logger.info(
            "The year's files stay as they are: a key that they hold moves only the design point."
        )
    wanted = (
        vary
        if isinstance(vary, Mapping)
        else dict.fromkeys([vary] if isinstance(vary, str) else vary or ())
    )
    if together and len(wanted) != 2:
        raise InputError("Contours need exactly two keys to vary.")
    if steps < 2 or (steps**2 if together else steps * len(wanted or inputs)) > MOST_POINTS:
        raise InputError(f"Give at least 2 steps, and no more than make {MOST_POINTS:,} designs.")
    axes = [
        _axis(_named(key, inputs, row["design"]), span, steps, document)
        for key, span in (wanted or dict.fromkeys(_usual(inputs))).items()
    ]
    points = itertools.product(*axes) if together else ((each,) for axis in axes for each in axis)
    evaluated = (
        _evaluated(document, case.series, point, {"design": row["design"]} | _labels(point))
        for point in counted(list(points), "Designs")
    )
    rows = []
    for terms, group in itertools.groupby(evaluated, key=lambda each: each.scenario):
        table = pd.DataFrame(each.row for each in group)
        rows.append(appraise(table, terms).drop(columns="scenario") if terms else table)
    return pd.DataFrame(each for table in rows for each in table.to_dict("records"))


def _axis(varied: _Input, span: Any, steps: int, document: Document) -> list[tuple[_Input, float]]:
    """A default range ends where a study's key does, as an efficiency at 1."""
    values = varied.default_values(steps) if span is None else varied.values_in(span, steps)

    def faults_at(value: float) -> Any:
        return _reading(document, [(varied, value)]).faults

    if not (from_lowest := list(itertools.dropwhile(faults_at, values))):
        raise refusal("The range to vary in", faults_at(values[0]))
    if not span:
        values = sorted(itertools.dropwhile(faults_at, reversed(from_lowest)))
    return [(varied, value) for value in values]


def _inputs(document: Document, row: Mapping[str, Any]) -> dict[str, _Input]:
    (settings, faults, *_), tables = read_settings(document), dict(document)
    if not settings:
        raise refusal("This design's plant can no longer be varied. Run its study again", faults)
    if isinstance(tables["source"], list):
        tables |= {f"source[{n}]": each for n, each in enumerate(tables.pop("source"), start=1)}
    found = {}
    for key in dict.fromkeys([*dict(leaves(tables)), *(f"scenario.{name}" for name in GROWTHS)]):
        value = value_of(settings, key)
        if key.startswith("cost.") or key.removeprefix("scenario.") in NUMBERS:
            value = (
                Value(value, value, NUMBER, isinstance(value, int))
                if type(value) in (int, float)
                else value
            )
        if value == AUTO and key in _EFFICIENCIES:  # varied from what this design has
            own = row[key.removeprefix("cycle.")]
            value = Value(own, own, NUMBER)
        if isinstance(value, Value):
            found[key] = _Input(key, value)
    for table, exchanger in settings.exchangers.items():
        unused = unused_in_exchanger(
            settings, table, exchanger, exchanger.type or "", exchanger.kind or ""
        )
        for key in (f"{settings.key_of(table)}.{name}" for name in FACTORS if name not in unused):
            found.setdefault(key, _Input(key, Value(1.0, 1.0, NUMBER)))
    unbuilt = tuple(f"{settings.key_of(each)}." for each in unbuilt_sources(settings, row))
    found = {key: each for key, each in found.items() if not key.startswith(unbuilt)}
    if settings.year:  # which has its own hours, and its files are not read anew
        found = {key: each for key, each in found.items() if not key.startswith("year.")}
        del found["scenario.hours_per_year"]
    if settings.scenario.yearly_prices_per_MWh:  # which stand in its place
        del found["scenario.electricity_price_per_MWh"]
    if isinstance(fluid := document["fluids"][0], dict) and "mass_fraction" in fluid:
        share = fluid["mass_fraction"]
        found["mass_fraction"] = _Input("mass_fraction", Value(share, share, NUMBER))
    return found


def _usual(inputs: dict[str, _Input]) -> Iterator[str]:
    for key, each in inputs.items():
        is_of_plant = key.startswith((*_TABLES, "mass_fraction", "scenario.electricity_price"))
        can_swing = each.value.low or each.value.unit == CELSIUS
        if is_of_plant and can_swing and key.rpartition(".")[2] not in _NOT_BY_DEFAULT:
            yield key


def _named(key: str, inputs: dict[str, _Input], design: str) -> _Input:
    """Find an input by its key. A key of [cycle] may lack its table's name, as in the results."""
    by_plain_name = {plain(name): each for name, each in inputs.items()}
    if found := by_plain_name.get(plain(key)) or by_plain_name.get(plain(f"cycle.{key}")):
        return found
    mend = did_you_mean(key, inputs) or "It has: " + ", ".join(_usual(inputs)) + "."
    raise InputError(f'{design} has no number "{key}" to vary. {mend}')


def _labels(point: Sequence[tuple[_Input, float]]) -> dict[str, Any]:
    return {
        prefix + name: cell
        for prefix, (each, value) in zip(("", "second_"), point, strict=False)
        for name, cell in (
            ("key", each.key),
            ("value", value),
            ("unit", each.value.unit.symbol),
            ("base", each.value.low),
        )
    }


def _reading(document: Document, point: Sequence[tuple[_Input, float]]) -> Reading:
    changes = {
        _FRACTION if each.key == "mass_fraction" else each.key: each.written(value)
        for each, value in point
    }
    return read_settings(with_changes(document, changes))


class _Evaluated(NamedTuple):
    row: dict[str, Any]
    scenario: Scenario | None = None  # if it gives power, and so can be appraised


def _evaluated(
    document: Document,
    series: Series | None,
    point: Sequence[tuple[_Input, float]],
    labels: dict[str, Any],
) -> _Evaluated:
    settings, faults, *_ = _reading(document, point)
    if not settings:
        return _Evaluated(labels | {"feasible": False, "violations": "; ".join(map(str, faults))})
    try:
        model, nothing = model_of(Case("", settings, (), series)), np.zeros((1, 0))
    except PluginError:
        raise
    except MoorcError as error:
        return _Evaluated(labels | {"feasible": False, "violations": str(error)})
    batch = model.evaluate(nothing, Workspace.zeros())
    violated, found = model.violated(batch.violations[0]), rows_of(model, nothing, batch)
    row = dict(zip(found.columns, found.to_numpy(object)[0], strict=True))
    verdict = {"feasible": not violated, "violations": "; ".join(violated)}
    return _Evaluated(
        labels | verdict | row, settings.scenario if row["net_power_kW"] > 0 else None
    )
