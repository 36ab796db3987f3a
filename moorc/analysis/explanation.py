"""What each limit, bound or default costs a design: found by easing it, and searching again."""

import contextlib
import dataclasses
import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.analysis.designs import at_its_site, case_of, row_of
from moorc.appraisal.appraise import listed
from moorc.appraisal.scenario import Scenario
from moorc.campaign.results import Results
from moorc.campaign.run_folder.given_keys import given_keys, is_among
from moorc.errors import MoorcError
from moorc.files.documents import Document, with_changes
from moorc.files.progress import counted
from moorc.kernels.records import Floats
from moorc.operation.models import model_of
from moorc.optimise.climbing import Climber
from moorc.optimise.descent import Aim
from moorc.optimise.design_space import DesignSpace
from moorc.optimise.easing import easings
from moorc.plant.kernel_inputs import study_key
from moorc.plant.model import Model
from moorc.study.expansion import Case
from moorc.study.reading import read_settings
from moorc.study.schema.limits import Limit
from moorc.study.schema.result_names import COLUMNS, RATINGS

COLUMN_NAMES = ("key", "value", "eased_to", "npv_gain", "power_gain_kW")
_LEAST_GAIN = 1e-3  # of the investment; the search itself is no closer
# Times the design's SIC. Where no plant pays, the highest NPV would else be that of a toy.
_DEAREST = 2.0
_SIC = COLUMNS["sic"].heading


class _Best(NamedTuple):
    point: Floats
    npv: float
    power: float  # kW
    is_sound: bool  # it has no serious warning


def explain(
    results: Results, design: str | None = None, *, scenario: Scenario | None = None
) -> pd.DataFrame:
    """Find what holds a design back: each limit, end of a range or cap is eased alone.

    The gains are those of the design of highest NPV with the same fluid and kinds of exchanger.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        design: The name of a design, as in the column `design`; or of a fluid or a case, for its best. By
            default it is the design of highest NPV.
        scenario: The prices and terms. By default they are the study's own.

    Returns:
        A row for each `key`, the costliest first. Its `value` and `eased_to` are as a study writes them.
        `npv_gain` is in the scenario's currency, and `power_gain_kW` in kW.

    Example:
        >>> list(moorc.explain(moorc.open_run("run")).columns)
        ['key', 'value', 'eased_to', 'npv_gain', 'power_gain_kW']
    """
    results = at_its_site(results, design, scenario)
    (scenario,) = listed(scenario or results.study.scenario, results.designs)
    row = row_of(results, design, scenario)
    case = case_of(results, row)
    given = given_keys(results.study)
    search = _Search(case, row, scenario, given)
    if not (best := search.best(search.model, search.start)):
        return pd.DataFrame(columns=COLUMN_NAMES)
    found = []
    every = easings(search.model, best.point, functools.partial(search.notices, best))
    own = [each for each in every if _can_be_eased(each.key, case, given)]
    for easing in counted(own, "Limits"):
        models = ((each, search.model_with({easing.key: each})) for each in easing.eased)
        eased_to, model = next(((value, each) for value, each in models if each), (None, None))
        eased = model and search.best(model, best.point)
        # Some limits keep serious warnings away, and a run recommends no design that has one.
        if eased and (eased.is_sound >= best.is_sound or not easing.key.startswith("limits.")):
            found.append((easing.key, easing.value, eased_to, eased))
    # A search may also come upon a better design that needed no easing. That is no key's gain.
    unaided = (search.judged(search.model, eased.point) for *_, eased in found)
    best = max([best, *filter(None, unaided)], key=lambda each: each.npv)
    rows = [(*words, eased.npv - best.npv, eased.power - best.power) for *words, eased in found]
    table = pd.DataFrame(rows, columns=COLUMN_NAMES).astype(dict.fromkeys(COLUMN_NAMES[3:], float))
    table = table[table["npv_gain"] > _LEAST_GAIN * search.investment]
    return table.sort_values("npv_gain", ascending=False, ignore_index=True)


def _can_be_eased(key: str, case: Case, given: list[str] | None) -> bool:
    """The limit on SIC may be that against toys. A study lifts a rating only for a kind that it names."""
    result = key.removeprefix("limits.").removesuffix(".max")
    for rating in RATINGS:
        if result.endswith(rating):
            return f"{result.removesuffix(rating)}.kind" in (given or ())
    return _SIC not in key or _SIC in case.settings.limits


class _Search:
    """A search for the highest NPV of one case, with some keys changed."""

    def __init__(
        self, case: Case, row: Mapping[str, Any], scenario: Scenario, given: list[str] | None
    ) -> None:
        self._case, self._scenario, self._dearest = case, scenario, _DEAREST * row["sic_per_kW"]
        self.investment = row["investment"] * (scenario.exchange_rate or 1.0)
        stored = Model(case)
        self.start = stored.points_of(row)[0]
        # Default ranges are filled in anew, since they follow a cap that is eased.
        ranges = (
            study_key(case.settings, each.table, each.name)
            for each in stored.variables
            if each.table
        )
        defaults = [key for key in ranges if given is not None and not is_among(key, given)]
        self._document: Document = with_changes(case.settings.written(), dict.fromkeys(defaults))
        self._headings = [each.heading for each in stored.variables]
        self.model = self.model_with({}) or self._aimed_at_npv(case)

    def model_with(self, changes: Mapping[str, Any]) -> Model | None:
        """Return the model with these keys changed; None if the study refuses them or the variables differ."""
        if settings := read_settings(with_changes(self._document, changes)).settings:
            with contextlib.suppress(MoorcError):
                model = self._aimed_at_npv(dataclasses.replace(self._case, settings=settings))
                if [each.heading for each in model.variables] == self._headings:
                    return model
        return None

    def _aimed_at_npv(self, case: Case) -> Model:
        limits = {_SIC: Limit(max=self._dearest)} | case.settings.limits
        settings = case.settings.model_copy(update={"scenario": self._scenario, "limits": limits})
        model = model_of(dataclasses.replace(case, settings=settings))
        model.objectives = [COLUMNS["npv"]]
        return model

    def best(self, model: Model, start: Floats) -> _Best | None:
        start = start.clip(*model.bounds)
        if model.variables:
            aim = Aim(np.array([1 / self.investment, 0.0]))
            climber = Climber(DesignSpace(model.case, lambda _: model), np.random.default_rng(0))
            found = climber.best_near(start, aim)
            start = found.point if found else start
        return self.judged(model, start)

    def judged(self, model: Model, point: Floats) -> _Best | None:
        """Return a point with its NPV and its power; None unless it is feasible and within the bounds."""
        batch = model.evaluate(point[None])
        if not batch.feasible[0] or (point != point.clip(*model.bounds)).any():
            return None
        npv, power = batch.outcome.table([COLUMNS["npv"], COLUMNS["net_power"]])[0]
        return _Best(
            point, npv, power, not any(each.is_serious for each in model.warnings(batch, 0))
        )

    def notices(self, best: _Best, key: str, value: Any) -> bool:
        """Whether a design fails, or is worth another sum, with that value."""
        model = self.model_with({key: value})
        other = model and self.judged(model, best.point)
        return not other or abs(other.npv - best.npv) > 0.1 * _LEAST_GAIN * self.investment


def as_words(value: Any) -> str:
    """A value or a range of a study."""
    if isinstance(value, list):
        return " to ".join(map(as_words, value))
    return str(value).removesuffix(".0")
