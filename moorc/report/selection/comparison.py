"""How a run's designs and fluids stand against each other."""

import functools
from typing import Any

import moocore
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.analysis.compromise import sense_of
from moorc.analysis.designs import designs_of, row_of
from moorc.appraisal.appraise import (
    Scenarios,
    appraise,
    as_scenarios,
    as_scheduled,
    listed,
    measure_of,
    npv_of,
)
from moorc.appraisal.conditions import CONDITION, conditions_of, first_of_each_condition
from moorc.appraisal.currencies import currency_of
from moorc.appraisal.ranking import best_designs, by_merit, by_npv, eligible, nearest_to_paying
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.site_terms import by_site, terms_differ
from moorc.appraisal.valuation import MEASURES
from moorc.campaign.results import Results
from moorc.campaign.sweep_points import (
    SEED,
    columns_of_point,
    condition_words,
    fronts_of,
    swept_columns,
)
from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.fluids.catalogue import Entry, catalogue
from moorc.fluids.working_fluids import OwnFluid
from moorc.report.display.labels import Label, label_of
from moorc.report.display.style import CLEAREST, LOOKS, REST, Look
from moorc.study.expansion import Case
from moorc.study.overrides import is_condition
from moorc.study.schema.result_names import COLUMNS

MOST_FRONTS = 20  # that one panel can show


def _with_npv(designs: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """A front may hold measures in the scenario of its study, which need not be this one."""
    own = as_scheduled(designs, scenario).drop(columns=list(MEASURES), errors="ignore")
    own["npv"] = npv_of(designs, scenario)
    return own


class Condition:
    """The designs that can be set against each other, and the cases that were searched for them."""

    def __init__(self, run: "Comparison", rows: NDArray[np.intp], cases: list[Case]) -> None:
        """`rows` are its own among the run's designs. They are copied only when they are needed."""
        self.rows, self.cases = rows, cases
        self._all, self._front_rows, self._scenario = run.designs, len(run.front), run.scenario
        self.name = condition_words(cases[0]) if cases else ""
        self.has_front = bool((rows < self._front_rows).any())

    @functools.cached_property
    def designs(self) -> pd.DataFrame:
        return self._all.iloc[self.rows]

    @functools.cached_property
    def front(self) -> pd.DataFrame:
        """Without the candidates."""
        return self._all.iloc[self.rows[self.rows < self._front_rows]]

    @functools.cached_property
    def pays(self) -> bool:
        return bool(eligible(self.designs)["npv"].max() > 0)

    @functools.cached_property
    def ranked(self) -> pd.DataFrame:
        """Its designs by their NPV; or where none pays, by the price at which each would."""
        if self.pays or self.designs.empty:
            return by_npv(self.designs)
        prices = pd.Series(measure_of(self.designs, self._scenario, "break_even_price_per_MWh"))
        return by_merit(self.designs, -prices.fillna(np.inf))

    @property
    def fluids_without_designs(self) -> list[str]:
        found = set(self.designs["case"])
        present = {case.fluid for case in self.cases if case.name in found} | set(
            self.designs["fluid"]
        )
        return list(dict.fromkeys(case.fluid for case in self.cases if case.fluid not in present))


class Comparison:
    def __init__(
        self, results: Results, scenarios: Scenarios = None, design: str | None = None
    ) -> None:
        self.results, designs = results, designs_of(results)
        self.scenarios = as_scenarios(scenarios or results.study.scenario)
        if not terms_differ(designs):  # else each site lays its own under them
            self.scenarios = listed(self.scenarios, designs)
        self.currency, self.scenario = currency_of(designs), self.scenarios[0]
        self.designs = pd.concat(
            _with_npv(each, self.scenario) for each in by_site(designs)
        ).sort_index()
        self.front = self.designs[: len(results.front)]  # without the candidates
        self._design, self.is_recommended = design, not design
        cases = results.study.internal.cases_named(set(results.cases["case"]))
        self.cases = {case.name: case for case in cases}

    @functools.cached_property
    def conditions(self) -> list[Condition]:
        """In the order of the sweep, and also those in which no design was found."""
        cases: dict[str, list[Case]] = {}
        for case in self.cases.values():
            name = columns_of_point(case).get(CONDITION, "") if CONDITION in self.designs else ""
            cases.setdefault(name, []).append(case)
        rows = self.designs.groupby(conditions_of(self.designs), sort=False).indices
        return [
            Condition(self, rows.get(name, np.empty(0, np.intp)), cases.get(name, []))
            for name in dict.fromkeys([*cases, *map(str, rows)])
        ]

    @property
    def conditions_with_fronts(self) -> list[Condition]:
        return [each for each in self.conditions if each.has_front]

    @functools.cached_property
    def entries(self) -> dict[str, Entry]:
        """What is known of each fluid that has a name, the study's own included."""
        fluids = (fluid for case in self.cases.values() for fluid in case.candidates)
        return catalogue() | {
            each.name: each.entry for each in fluids if isinstance(each, OwnFluid)
        }

    @property
    def count(self) -> int:
        """Of its designs, with those of a large run that were not read."""
        return len(self.designs) + self.results.internal.left_out

    @property
    def has_conditions(self) -> bool:
        return len(self.conditions) > 1

    def _condition_of(self, row: dict[str, Any]) -> Condition:
        place = (self.designs["design"] == row["design"]).argmax()
        return next(each for each in self.conditions if place in each.rows)

    @functools.cached_property
    def choice(self) -> dict[str, Any]:
        """The design that was named, or else the least regretted.

        Where none pays, the least loss may be that of a plant too small to mean anything. The one
        to look at is then that which would pay first at a better price.
        """
        best = row_of(self.results, self._design, self.scenarios)
        if self.is_recommended and len(self.scenarios) == 1:
            nearest = nearest_to_paying(self._condition_of(best).designs, self.scenario)
            best = row_of(self.results, nearest["design"]) if nearest else best
        return best | dict(as_scheduled(pd.DataFrame([best]), self.scenario).to_dict("records")[0])

    @functools.cached_property
    def in_each_scenario(self) -> pd.DataFrame:
        """The chosen design's measures. `best_designs` takes all scenarios at once."""
        return best_designs(pd.DataFrame([self.choice]), self.scenarios)

    @functools.cached_property
    def condition(self) -> Condition:
        """That of the chosen design."""
        return self._condition_of(self.choice)

    @property
    def in_its_scenario(self) -> str:
        return f"in the scenario “{self.scenario.name}”"

    @property
    def rivals(self) -> pd.DataFrame:
        return self.condition.designs

    def column(self, name: str) -> tuple[pd.Series, Label]:
        """A result by its name, with or without its unit, in the unit of its label."""
        heading = COLUMNS[name].heading if name in COLUMNS else name
        is_missing = heading in MEASURES and heading not in self.designs
        table = self._appraised if is_missing else self.designs
        if heading not in table or table[heading].dtype.kind not in "fiu":
            mend = did_you_mean(name, [*table.select_dtypes("number"), *MEASURES])
            raise InputError(
                f'The front has no number "{name}". {mend or "Choose a column of front.csv."}'
            )
        label = self.label(heading)
        return label.shown(table[heading]), label

    @functools.cached_property
    def _appraised(self) -> pd.DataFrame:
        return appraise(self.designs, self.scenario)

    def label(self, heading: str) -> Label:
        own = self.scenario.currency if heading in MEASURES else None
        return label_of(heading, own or self.currency)

    @functools.cached_property
    def objectives(self) -> list[str]:
        return [each.heading for each in self.results.study.internal.cases[0].settings.objectives]

    def sense_of(self, heading: Any) -> int:
        """1 if lower is better, -1 if higher is, else 0."""
        own = self.results.study.internal.cases[0].settings.own_columns
        return own[heading].sense if heading in own else sense_of(heading)

    @functools.cached_property
    def axes(self) -> tuple[str, str]:
        """The objectives as columns. A single one is set against what it is usually traded for."""
        names = list(dict.fromkeys([*self.objectives, "sic_per_kW", "exergy_efficiency"]))[:2]
        names.sort(key=lambda name: name in ("sic_per_kW", "investment"))
        return names[0], names[1]

    @functools.cached_property
    def swept(self) -> dict[str, str]:
        """The key of each column that the sweep varies, but for the seed."""
        every = (each for case in self.cases.values() for each in swept_columns(case))
        keys = {heading: key for key, heading, _ in every if heading in self.front and key != SEED}
        return {heading: key for heading, key in keys.items() if self.front[heading].nunique() > 1}

    @property
    def swept_conditions(self) -> list[str]:
        return [heading for heading, key in self.swept.items() if is_condition(key)]

    @functools.cached_property
    def front_of_a_case(self) -> dict[str, str]:
        return fronts_of(self.cases.values())

    @functools.cached_property
    def fronts(self) -> pd.Series:
        """The front of each design."""
        return self.designs["case"].map(self.front_of_a_case).fillna(self.designs["case"])

    @functools.cached_property
    def _wins(self) -> pd.Series:
        """The number of conditions in which each fluid has the highest NPV, for the fluids that ever do."""
        return first_of_each_condition(by_npv(self.designs))["fluid"].value_counts()

    @functools.cached_property
    def fluids(self) -> list[str]:
        """Best first: by their wins, then by their highest NPV."""
        return sorted(
            by_npv(self.designs)["fluid"].unique(), key=lambda name: -self._wins.get(name, 0)
        )

    def undominated(self, x: pd.Series, y: pd.Series) -> pd.Index:
        """The rows of the front of two columns, in order; none unless each is better one way."""
        senses, points = (
            [self.sense_of(x.name), self.sense_of(y.name)],
            pd.DataFrame({"x": x, "y": y}).dropna(),
        )
        if not all(senses) or points.empty:
            return points.index[:0]
        return points[moocore.is_nondominated(np.asarray(points * senses))].sort_values("x").index

    def overall_front(self, condition: Condition) -> pd.Index:
        return self.undominated(
            *(self.column(name)[0][condition.front.index] for name in self.axes)
        )

    def contenders(self, condition: Condition) -> pd.DataFrame:
        """Return the designs of the fronts that a panel has room for.

        Of too many, those are the ones on the overall front, and the best of each fluid that has a colour.
        """
        fronts = self.fronts[condition.front.index]
        if fronts.nunique() <= MOST_FRONTS:
            return condition.front
        best = condition.ranked.drop_duplicates("fluid")
        has_colour = best["fluid"].map(lambda fluid: self.looks[fluid] != REST)
        cheapest = eligible(condition.designs)["sic_per_kW"].idxmin()
        rows = [*self.overall_front(condition), *best.index[has_colour], best.index[0], cheapest]
        return condition.front[fronts.isin(self.fronts[rows])]

    @functools.cached_property
    def looks(self) -> dict[str, Look]:
        """Each fluid's look: the same for a whole run, whatever part and whichever scenario is shown.

        Only a part of a run with too many fluids for that has looks of its own.
        """
        whole = self.results.internal.unfiltered or self.results
        order = whole.designs["fluid"].unique().tolist()
        if len(order) <= len(LOOKS):
            return dict(zip(order, LOOKS, strict=False))
        if whole is not self.results or self.scenario != whole.study.scenario:
            looks, own = Comparison(whole).looks, self.designs["fluid"].unique()
            free = (look for look in LOOKS if look not in {looks[fluid] for fluid in own})
            has_room = len(own) <= len(LOOKS)
            return looks | {each: next(free) for each in own if has_room and looks[each] == REST}
        front, winners = self.designs, self.fluids[: len(self._wins)]
        ends = front["fluid"][[front["sic_per_kW"].idxmin(), front["exergy_efficiency"].idxmax()]]
        rows = [] if self.has_conditions else self.overall_front(self.conditions[0])
        leading = front["fluid"][rows].value_counts().index
        named = list(dict.fromkeys([*winners, *ends, *leading, *self.fluids]))[: len(CLEAREST)]
        return dict.fromkeys(order, REST) | dict(
            zip(sorted(named, key=order.index), LOOKS, strict=False)
        )
