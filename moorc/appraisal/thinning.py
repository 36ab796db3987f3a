"""The designs of a large run on which its recommendations and its plots rest."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.appraisal.appraise import listed, measure_of, npv_of
from moorc.appraisal.conditions import conditions_of, in_pieces
from moorc.appraisal.ranking import is_eligible, standings
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.site_terms import by_site

MOST_HELD = 100_000
_IN_WHOLE_CONDITIONS, _EVENLY = 50_000, 20_000
_FIRST_CONDITIONS = 26  # more than any plot has panels


def rows_that_count(
    designs: pd.DataFrame, scenarios: list[Scenario], name: str | None
) -> NDArray[np.intp]:
    """Return the index of each case's best designs and ends, of whole conditions, and of an even sample.

    The conditions are the most profitable and the first few. `name` is that of a design, a case or a fluid.
    """
    if len(designs) <= MOST_HELD:
        return np.asarray(designs.index)
    parts = list(_leaders(designs, scenarios))
    if name:
        is_named = designs["case"].isin([name, name.rpartition("-")[0]])
        of_its_name = designs[is_named | (designs["fluid"] == name)]
        own = list(_leaders(of_its_name, scenarios)) if len(of_its_name) else []
        parts = [*own, *parts, pd.Series(-np.inf, designs.index[is_named])]
    leaders = pd.concat(parts)
    conditions = pd.Series(pd.factorize(conditions_of(designs))[0], designs.index)
    wanted = dict.fromkeys([conditions[leaders.idxmax()], *range(_FIRST_CONDITIONS)])
    counts = conditions.value_counts().reindex(list(wanted), fill_value=0).cumsum()
    is_kept = conditions.isin(counts.index[counts <= _IN_WHOLE_CONDITIONS])
    is_kept[leaders.index] = True
    is_kept.iloc[:: len(designs) // _EVENLY] = True
    return np.asarray(designs.index[is_kept])


def _leaders(designs: pd.DataFrame, scenarios: list[Scenario]) -> Iterator[pd.Series]:
    """Yield the mean NPV of the designs that are best by something, some conditions at a time."""
    for piece in in_pieces(designs):
        for part in by_site(piece):
            own = listed(scenarios, part)
            table = standings(part, own)
            scores = part[["sic_per_kW"]].assign(
                power=-part["net_power_kW"],
                npv=-npv_of(part, own[0]),
                regret=table["max_regret"],
                price=measure_of(part, own[0], "break_even_price_per_MWh"),
            )
            rivals = scores[is_eligible(part, part["case"])].fillna(np.inf)
            best = rivals.groupby(part["case"], sort=False).idxmin().to_numpy()
            yield table["mean_npv"][table["is_ever_best"] | table.index.isin(best.ravel())]
