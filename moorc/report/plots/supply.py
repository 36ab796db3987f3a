"""The supply curve of a portfolio."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from moorc.analysis.designs import designs_of
from moorc.analysis.sites import money_of, rank_sites
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.site_terms import SITE
from moorc.campaign.results import Results
from moorc.report.display.figures import axes_of, finish, legend
from moorc.report.display.labels import label_of
from moorc.report.display.style import LOOKS, NothingToPlotError, literal
from moorc.study.study import has_sites

_KINDS = {True: ("Pays on its own terms", LOOKS[0].colour), False: ("Does not pay", "#C9C9C9")}
_LEAST_NAMED = 0.018  # of the width
_HIGHEST = 3  # times the cost of the middle kW. A few tiny plants would flatten all others
_LONGEST_NAME = 18


def supply_curve(
    results: Results, *, scenario: Scenario | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the sites' cumulative power against their levelised cost, the cheapest first.

    Each site has its design of highest NPV, on its own terms.

    Args:
        results: The results of a study with `sites`.
        scenario: It changes only the keys that it names.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.supply_curve(moorc.open_run("portfolio"))
    """
    if not has_sites(results.study):
        raise NothingToPlotError("A supply curve needs a run of several sites.")
    designs_of(results)  # which refuses a run without any
    return draw_supply(rank_sites(results, scenario), ax)


def draw_supply(ranking: pd.DataFrame, ax: Axes | None = None) -> Axes:
    notes = ["each at its best point of the sweep"] * bool(ranking[SITE].duplicated().any())
    ranking = ranking.drop_duplicates(SITE)
    sites = ranking.dropna(subset="lcoe_per_MWh").sort_values("lcoe_per_MWh", kind="stable")
    ax, widths, costs = axes_of(ax), sites["net_power_kW"] / 1000, sites["lcoe_per_MWh"]
    starts, pays = widths.cumsum() - widths, sites["npv"] > 0
    edges = np.append(starts, widths.sum())
    for kind, (_, colour) in _KINDS.items():
        ax.stairs(costs.where(pays == kind, 0), edges, fill=True, color=colour)
    is_named = widths > _LEAST_NAMED * widths.sum()
    ax.vlines(edges[:-1][is_named], 0, costs[is_named], color="white", linewidth=0.6)
    ax.vlines(edges[1:][is_named], 0, costs[is_named], color="white", linewidth=0.6)
    top = min(1.15 * costs.max(), _HIGHEST * costs[starts <= widths.sum() / 2].max())
    for row in sites.index[is_named]:
        name = sites[SITE][row]
        name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        place = starts[row] + widths[row] / 2, 0.015 * top
        ink = "white" if pays[row] else "black"
        ax.text(
            *place, literal(name), rotation=90, ha="center", va="bottom", size="x-small", color=ink
        )
    ax.set(xlim=(0, widths.sum()), ylim=(min(costs.min(), 0), top if top > 0 else None))
    notes += [f"{(costs > top).sum():,} above the top"] * bool((costs > top).any())
    notes += [f"{len(ranking) - len(sites):,} without a plant"] * (len(sites) < len(ranking))
    currency = money_of(ranking)
    title = f"Supply curve of {len(ranking):,} sites" + (f": {', '.join(notes)}" if notes else "")
    finish(ax, "Cumulative net power (MW)", label_of("lcoe_per_MWh", currency), title)
    legend(
        ax,
        [
            Patch(label=words, color=colour)
            for kind, (words, colour) in _KINDS.items()
            if (pays == kind).any()
        ],
    )
    return ax
