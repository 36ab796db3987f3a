"""The few designs and columns of a run that its plot and its summary need."""

import collections
import itertools
import math

import numpy as np
import pandas as pd

from moorc.appraisal.cash_flows import CashFlows
from moorc.appraisal.emissions import CHARGE_COLUMNS
from moorc.appraisal.figures import (
    COLUMNS_OVER_TIME,
    OPTIONAL_COLUMNS,
    YEARLY_ENERGY,
    Output,
    ages_in,
    as_figures,
)
from moorc.appraisal.site_terms import TERMS, under_terms
from moorc.appraisal.wording import OF_OPTIONAL_PARTS
from moorc.campaign.run_folder.assembly import Assembly, CaseDesigns, Columns, DesignTables, rows_of
from moorc.kernels.records import Floats
from moorc.plant.warning_records import without_values
from moorc.study.study import Study

MOST_PLOTTED = 100_000  # designs; more would only hide each other
_SHOWN = (
    "design",
    "case",
    "fluid",
    "layout",
    "currency",
    "warnings",
    "serious_warnings",
    "exergy_efficiency",
    "sic_per_kW",
    "converged",
    *OF_OPTIONAL_PARTS,
)
_FIGURES = (
    "net_power_kW",
    "investment",
    "heat_input_kW",
    *CHARGE_COLUMNS,
    *OPTIONAL_COLUMNS,
    *COLUMNS_OVER_TIME,
)


class Overview:
    """A sample of a run's designs: of a large run, each case's best and some evenly between its ends."""

    def __init__(self, study: Study, assembly: Assembly) -> None:
        objectives = (each.heading for each in study.internal.cases[0].settings.objectives)
        wanted = {*_SHOWN, *_FIGURES, *objectives, *assembly.swept_columns}
        self._names = [name for name in assembly.columns if name in wanted]
        self._tables = DesignTables(self._names)
        self.designs = int(assembly.cases["designs"].sum())
        self.candidates = 0
        self._stride = max(math.ceil(self.designs / MOST_PLOTTED), 1)
        self._first_rows = itertools.cycle(range(self._stride))
        self._output = Output(YEARLY_ENERGY in self._names, ages_in(self._names.__contains__))
        self._scenario, self._worths = study.scenario, dict[str, Floats]()
        self.warnings = collections.Counter[str]()  # of all designs, by their text without values

    def add(self, designs: CaseDesigns) -> None:
        front, candidates = ({name: table[name] for name in self._names} for table in designs)
        self.warnings.update(map(without_values, (*front["warnings"], *candidates["warnings"])))
        self.candidates += len(candidates["design"])
        if self._stride > 1 and (count := len(front["design"])):
            is_doubtful = np.array(list(map(bool, front.get("serious_warnings", [""] * count))))
            scores = (np.negative(front["net_power_kW"]), np.array(front["sic_per_kW"]))
            ends = (*(np.lexsort((each, is_doubtful))[0] for each in scores), 0, count - 1)
            # Each case starts elsewhere, or like fronts would be drawn as a few clumps.
            evenly = range(next(self._first_rows), count, self._stride)
            front = rows_of(
                front, sorted({*evenly, *(int(each) for each in ends), *self._best_of(front)})
            )
        if self._stride > 1:
            candidates = rows_of(candidates, self._best_of(candidates))
        self._tables.add(CaseDesigns(front, candidates))

    def _best_of(self, designs: Columns) -> list[int]:
        """The row of highest NPV, among those without a serious warning if there are any."""
        if not (count := len(designs["design"])):
            return []

        def column(name: str, otherwise: float) -> Floats:
            values = np.array(designs.get(name, [None] * count), float)
            return np.where(np.isnan(values), otherwise, values)

        npv = self._worth(designs.get(TERMS, [""])[0]) @ as_figures(column, self._output)
        is_doubtful = np.array(
            [bool(cell) for cell in designs.get("serious_warnings", [""] * count)]
        )
        return [int(row) for row in np.lexsort((-npv, is_doubtful))[:1]]

    def _worth(self, terms: str) -> Floats:
        """In NPV, of each figure, on a site's terms."""
        if terms not in self._worths:
            scenario = under_terms(terms, self._scenario) if terms else self._scenario
            self._worths[terms] = CashFlows([scenario], self._output).worth[0]
        return self._worths[terms]

    def tables(self) -> dict[str, pd.DataFrame]:
        return self._tables.tables()
