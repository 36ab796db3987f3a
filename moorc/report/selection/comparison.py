"""How a run's designs and fluids stand against each other."""

import functools
from typing import Any

import moocore
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.analysis.designs import designs_of, row_of
from moorc.appraisal.appraise import MEASURES, Scenarios, appraise, as_scheduled, listed, npv_of
from moorc.appraisal.currencies import currency_of
from moorc.appraisal.ranking import by_merit, by_npv, eligible, nearest_to_paying, regrets
from moorc.campaign.results import Results, swept_columns
from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.report.display.labels import Label, label_of
from moorc.report.display.style import LOOKS, REST, Look
from moorc.study.overrides import is_condition
from moorc.study.schema.result_names import COLUMNS, column_named

_MOST_FRONTS = 20  # that one plot can show


class Comparison:
    def __init__(
        self, results: Results, scenarios: Scenarios = None, design: str | None = None
    ) -> None:
        self.results, designs = results, designs_of(results)
        self.scenarios = listed(scenarios or results.study.scenario, designs)
        self.currency, self.scenario = currency_of(designs), self.scenarios[0]
        # A front may hold measures in the scenario of its study, which need not be this one.
        self.designs = as_scheduled(designs, self.scenario).drop(
            columns=list(MEASURES), errors="ignore"
        )
        self.designs["npv"] = npv_of(designs, self.scenario)
        self.front = self.designs[: len(results.front)]  # without the candidates
        self._design, self.is_recommended = design, not design

    @functools.cached_property
    def choice(self) -> dict[str, Any]:
        """The design that was named, or else the least regretted.

        Where none pays, the least loss may be that of a plant too small to mean anything. The one
        to look at is then that which would pay first at a better price.
        """
        best = row_of(self.results, self._design, self.scenarios)
        if self.conditions and not self._design:  # regret means something only within one
            best = row_of(self.results, regrets(self._beside(best), self.scenarios)["design"][0])
        if self.is_recommended and len(self.scenarios) == 1:
            nearest = nearest_to_paying(self._beside(best), self.scenario)
            best = row_of(self.results, nearest["design"]) if nearest else best
        return best | dict(as_scheduled(pd.DataFrame([best]), self.scenario).to_dict("records")[0])

    @functools.cached_property
    def any_pays(self) -> bool:
        return bool(eligible(self.designs)["npv"].max() > 0)

    @functools.cached_property
    def _merit(self) -> pd.Series:
        """The NPV; or where none pays, the price at which each would, negated."""
        if self.any_pays:
            return self.designs["npv"]
        return -appraise(self.designs, self.scenario)["break_even_price_per_MWh"].fillna(np.inf)

    def ranked(self, designs: pd.DataFrame) -> pd.DataFrame:
        """Some of its designs, the best first."""
        return by_merit(designs, self._merit[designs.index])

    @functools.cached_property
    def best(self) -> int:
        """The row of that design, among those that may be called best."""
        return int(self._merit[eligible(self.designs).index].idxmax())

    @functools.cached_property
    def lowest_sic(self) -> int:
        return int(eligible(self.designs)["sic_per_kW"].idxmin())

    def best_of_each(self, *headings: str) -> pd.DataFrame:
        """Return the design of highest NPV for each value of some columns, the best first."""
        ranked = by_npv(self.designs)
        return ranked.drop_duplicates(list(headings)) if headings else ranked.head(1)

    def column(self, name: str) -> tuple[pd.Series, Label]:
        """A result by its name, with or without its unit, in the unit of its label."""
        heading = COLUMNS[name].heading if name in COLUMNS else name
        is_missing = heading in MEASURES and heading not in self.designs
        table = appraise(self.designs, self.scenario) if is_missing else self.designs
        numbers = table.select_dtypes("number")
        if heading not in numbers:
            mend = did_you_mean(name, [*numbers, *MEASURES]) or "Choose a column of front.csv."
            raise InputError(f'The front has no number "{name}". {mend}')
        label = self.label(heading)
        return label.shown(numbers[heading]), label

    def label(self, heading: str) -> Label:
        own = self.scenario.currency if heading in MEASURES else None
        return label_of(heading, own or self.currency)

    @functools.cached_property
    def axes(self) -> tuple[str, str]:
        """The objectives as columns. A single one is set against what it is usually traded for."""
        objectives = self.results.study.internal.cases[0].settings.optimise.objectives
        names = list(dict.fromkeys([*objectives, "sic", "exergy_efficiency"]))[:2]
        names.sort(key=lambda name: name in ("sic", "investment"))
        return column_named(names[0]).heading, column_named(names[1]).heading

    @functools.cached_property
    def swept(self) -> dict[str, str]:
        """The key of each column that the sweep varies."""
        every = (each for case in self.results.study.internal.cases for each in swept_columns(case))
        keys = {heading: key for key, heading, _ in every if heading in self.front}
        return {heading: key for heading, key in keys.items() if self.front[heading].nunique() > 1}

    @functools.cached_property
    def conditions(self) -> list[str]:
        return [heading for heading, key in self.swept.items() if is_condition(key)]

    @functools.cached_property
    def by_condition(self) -> list[NDArray[np.intp]]:
        """The positions of the designs that can be set against each other."""
        if not self.conditions:
            return [np.arange(len(self.designs))]
        numbers = self.designs.groupby(self.conditions, dropna=False).ngroup()
        return list(numbers.groupby(numbers).indices.values())

    @functools.cached_property
    def rivals(self) -> pd.DataFrame:
        """The designs that share the condition of the chosen one."""
        return self._beside(self.choice)

    def _beside(self, row: dict[str, Any]) -> pd.DataFrame:
        position = (self.designs["design"] == row["design"]).argmax()
        return self.designs.iloc[next(rows for rows in self.by_condition if position in rows)]

    def describe(self, row: Any, headings: list[str]) -> str:
        """A design's point of the sweep."""
        parts = []
        for heading in headings:
            label, value = self.label(heading), row[heading]
            shown = value.replace("_", " ") if isinstance(value, str) else label.amount(value, 6)
            parts.append(f"{label.words.lower()} {shown}")
        return ", ".join(parts)

    @functools.cached_property
    def wins(self) -> pd.Series:
        """The number of conditions in which each fluid has the highest NPV, for the fluids that ever do."""
        return self.best_of_each(*self.conditions)["fluid"].value_counts()

    @functools.cached_property
    def fluids(self) -> list[str]:
        """Best first: by their wins, then by their highest NPV."""
        return sorted(self.best_of_each("fluid")["fluid"], key=lambda name: -self.wins.get(name, 0))

    @functools.cached_property
    def fronts_by_condition(self) -> list[NDArray[np.intp]]:
        """The positions of `by_condition`, without the candidates."""
        return [rows[rows < len(self.front)] for rows in self.by_condition]

    @functools.cached_property
    def _on_overall_fronts(self) -> pd.DataFrame:
        across, up = (self.column(name)[0] for name in self.axes)
        fronts = (
            undominated(across.iloc[rows], up.iloc[rows]) for rows in self.fronts_by_condition
        )
        return self.front.loc[np.concatenate(list(fronts)), ["case", "fluid"]]

    @functools.cached_property
    def contenders(self) -> set[str]:
        """All cases if they are few. Else those on an overall front, and each other coloured fluid's best."""
        front = self.designs
        if front["case"].nunique() <= _MOST_FRONTS:
            return set(front["case"])
        leading = set(self._on_overall_fronts["fluid"])
        others = [name for name, look in self.looks.items() if look != REST and name not in leading]
        best = self.best_of_each("fluid", *self.conditions)
        marked = front["case"][[self.best, self.lowest_sic]]
        return {
            *self._on_overall_fronts["case"],
            *best["case"][best["fluid"].isin(others)],
            *marked,
        }

    @functools.cached_property
    def looks(self) -> dict[str, Look]:
        """Each fluid's look: the same for a whole run, whatever part and whichever scenario is shown."""
        results = self.results
        if results.internal.unfiltered or self.scenario != results.study.scenario:
            return Comparison(results.internal.unfiltered or results).looks
        front, winners = self.designs, self.fluids[: len(self.wins)]
        order = front["fluid"].unique().tolist()
        ends = front["fluid"][[front["sic_per_kW"].idxmin(), front["exergy_efficiency"].idxmax()]]
        is_crowded = len(order) > len(LOOKS) and not self.conditions
        leading = self._on_overall_fronts["fluid"].value_counts().index if is_crowded else ()
        named = list(dict.fromkeys([*winners, *ends, *leading, *self.fluids]))[: len(LOOKS)]
        own_looks = zip(sorted(named, key=order.index), LOOKS, strict=False)
        return dict.fromkeys(order, REST) | dict(own_looks)


def undominated(x: pd.Series, y: pd.Series) -> pd.Index:
    """The rows of the front of two columns, in order; none unless each is better one way."""
    senses, points = [sense_of(x.name), sense_of(y.name)], pd.DataFrame({"x": x, "y": y}).dropna()
    if not all(senses) or points.empty:
        return points.index[:0]
    return points[moocore.is_nondominated(np.asarray(points * senses))].sort_values("x").index


def sense_of(heading: str) -> int:
    """1 if lower is better, -1 if higher is, else 0."""
    known = {column.heading: column.sense for column in COLUMNS.values()}
    return -MEASURES[heading] if heading in MEASURES else known.get(heading, 0)
