"""Plots of what designs cost and earn."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from moorc.analysis.designs import at_its_site, row_of
from moorc.appraisal import drivers
from moorc.appraisal.appraise import Scenarios, appraise, cash_flows, npv_of
from moorc.appraisal.currencies import currency_of
from moorc.appraisal.investment_band import BAND_COLUMNS
from moorc.appraisal.ranking import eligible
from moorc.appraisal.scenario import FINANCING, Scenario
from moorc.appraisal.site_terms import on_their_terms
from moorc.appraisal.wording import further_prices
from moorc.campaign.results import Results
from moorc.costs.curves import price_index
from moorc.costs.real_prices import PRICE_YEAR, real_plants
from moorc.report.display.figures import (
    axes_of,
    finish,
    finish_panels,
    first_panels,
    grid_of,
    is_in_print,
    legend,
    to_scale,
)
from moorc.report.display.labels import Label, label_of, sentence
from moorc.report.display.style import (
    DASHES,
    GREY,
    INK,
    REST,
    STAR,
    NothingToPlotError,
    name_ticks,
    swatch,
)
from moorc.report.selection.comparison import Comparison
from moorc.report.selection.plotted_design import PlottedDesign
from moorc.study.cost_curves import exchange_rates, study_index
from moorc.study.schema.costs import Cost
from moorc.study.study import Study
from moorc.units import priced_volume
from moorc.units.numerals import figure

_MOST_SCENARIOS = 12


def _design(
    source: Results | Study, design: str | None, scenario: Scenario | None
) -> tuple[PlottedDesign, pd.DataFrame, Scenario, str]:
    scenario = scenario or (source.study if isinstance(source, Results) else source).scenario
    if isinstance(source, Results):
        design = row_of(source, design, scenario)["design"]
    plotted = PlottedDesign(source, design)
    table = pd.DataFrame([plotted.row])
    (scenario,) = on_their_terms([scenario], table)
    return plotted, table, scenario, scenario.currency or plotted.row["currency"]


def _with_prices(words: str, scenario: Scenario, designs: pd.DataFrame, between: str = ", ") -> str:
    prices = between.join(further_prices(scenario, designs, currency_of(designs), priced_volume()))
    return f"{words}\n{prices}" if prices else words


def cash_flow(
    source: Results | Study,
    design: str | None = None,
    *,
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw cumulative cash by year, plain and discounted, with both paybacks.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        scenario: The prices and terms. By default they are the study's own.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.cash_flow(moorc.open_run("run"))
    """
    plotted, table, scenario, currency = _design(source, design, scenario)
    flows, measures = cash_flows(table, scenario), appraise(table, scenario).iloc[0]
    ax = axes_of(ax)
    ax.axhline(0, color=INK, linewidth=0.8)
    handles: list[Any] = []
    for column, words, payback, dash in (
        ("cumulative", "Without interest", measures["payback_years"], "-"),
        (
            "discounted_cumulative",
            f"Discounted at {figure(100 * scenario.discount_rate)} %",
            measures["discounted_payback_years"],
            "--",
        ),
    ):
        when = "never pays back" if np.isnan(payback) else f"pays back in {payback:.1f} years"
        handles += ax.plot(
            flows["year"],
            flows[column] / 1e3,
            dash,
            color=plotted.colour,
            lw=2,
            label=f"{words}\n{when}",
        )
        ax.plot(payback, 0, "o", color=INK, mfc="white", zorder=5)
    ax.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    legend(ax, handles)
    title = _with_prices(f"Cash flow of {plotted.name}, scenario {scenario.name}", scenario, table)
    return finish(ax, "Time (years)", f"Cumulative cash (k{currency})", title)


def tornado(
    source: Results | Study,
    design: str | None = None,
    *,
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the NPV with each key of the scenario low and high, as in `moorc.tornado`.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        scenario: The prices and terms. By default they are the study's own.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.tornado(moorc.open_run("run"))
    """
    plotted, table, scenario, currency = _design(source, design, scenario)
    swings, base = drivers.tornado(table, scenario), npv_of(table, scenario)[0] / 1e3
    swings = swings[~swings["key"].isin(FINANCING)]  # which move only the equity's NPV
    ax, labels = axes_of(ax), [label_of(key, currency) for key in swings["key"]]
    for end, colour in (("low", REST.colour), ("high", plotted.colour)):
        widths = swings[f"npv_at_{end}"] / 1e3 - base
        ax.barh(range(len(swings)), widths, left=base, color=colour, height=0.65)
    for row, (swing, label) in enumerate(zip(swings.to_dict("records"), labels, strict=True)):
        _label_ends(ax, row, swing, label, base)
    ax.axvline(base, color=INK, linewidth=1)
    ax.use_sticky_edges = False
    ax.margins(x=0.3 if is_in_print() else 0.2)
    ax.invert_yaxis()
    entries = (
        ("Low: −20 %, or P10\nif it is uncertain", REST.colour),
        ("High: +20 %, or P90", plotted.colour),
    )
    handles = [swatch(words, color=colour, marker="s") for words, colour in entries]
    legend(
        ax, [*handles, swatch(f"As given: {figure(base)}", color=INK, linestyle="-", linewidth=1)]
    )
    title = _with_prices(f"NPV of {plotted.name}, scenario {scenario.name}", scenario, table)
    finish(ax, label_of("npv", currency), "", title)
    name_ticks(ax.yaxis, labels)
    return ax


def _label_ends(ax: Axes, row: int, swing: Any, label: Label, base: float) -> None:
    """Label a swing with a value at each side, also where both bars have no length or point the same way."""
    ends = sorted((swing[f"npv_at_{end}"] / 1e3, swing[end]) for end in ("low", "high"))
    places = (min(ends[0][0], base), max(ends[1][0], base))
    for place, (_, value), side in zip(places, ends, (-1, 1), strict=True):
        style: dict[str, Any] = {
            "ha": "left" if side > 0 else "right",
            "va": "center",
            "size": "small",
        }
        words = figure(label.shown(value))
        ax.annotate(words, (place, row), (4 * side, 0), textcoords="offset points", **style)


def npv(
    results: Results, scenarios: Scenarios = None, *, x: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the NPV along the overall front of power and SIC, a line for each scenario, with its best
    design.

    It is in the designs' currency. Each condition has a panel.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        scenarios: One `Scenario` or a list; by default the study's own.
        x: A result's name, with or without its unit, or a measure such as "npv", for the horizontal axis.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.npv(moorc.open_run("run"))
    """
    comparison = Comparison(at_its_site(results, None, scenarios), scenarios)
    shown = comparison.scenarios[:_MOST_SCENARIOS]
    conditions = first_panels(comparison.conditions_with_fronts)
    # Where the study gives the power, designs differ in how much of the source they need.
    gain = (
        "net_power_kW"
        if conditions[0].designs["net_power_kW"].nunique() > 1
        else "exergy_efficiency"
    )
    (across, label), grid = comparison.column(x or gain), grid_of(ax, len(conditions))
    for panel, condition in zip(grid, conditions, strict=True):
        handles = _draw_npv(panel, comparison, eligible(condition.designs), gain, across, shown)
    title = "NPV along the overall front"
    if len(shown) < len(comparison.scenarios):
        title += f", in the first {len(shown)} of {len(comparison.scenarios):,} scenarios"
    names = [sentence(each.name) for each in conditions]
    finish_panels(grid, label, label_of("npv", comparison.currency), title, names)
    legend(grid[-1], [*handles, swatch("Highest NPV", **to_scale(STAR))])
    return grid[0]


def _draw_npv(
    ax: Axes,
    comparison: Comparison,
    designs: pd.DataFrame,
    gain: str,
    x: pd.Series,
    scenarios: list[Scenario],
) -> list[Any]:
    """Return the line of each scenario."""
    best = comparison.undominated(designs[gain], designs["sic_per_kW"])
    # With a price on heat or water, a scenario's best design may lie off that front.
    best = best.union(
        designs.index[[npv_of(designs, each).argmax() for each in scenarios]].unique()
    )
    across, handles = x[best].sort_values(), list[Any]()
    for number, scenario in enumerate(scenarios):
        worth = npv_of(designs.loc[across.index], scenario) / (1e3 * (scenario.exchange_rate or 1))
        colour = colormaps["cividis"](0.8 * number / max(len(scenarios) - 1, 1))
        words = _with_prices(f"Scenario “{scenario.name}”", scenario, designs, "\n")
        handles += ax.plot(
            across, worth, ls=DASHES[number % len(DASHES)], color=colour, label=words
        )
        ax.plot(across.iloc[worth.argmax()], worth.max(), **to_scale(STAR))
    if ax.dataLim.y0 < 0:
        ax.axhline(0, color=GREY, linewidth=0.8)
    return handles


_LOOKS: dict[str, dict[str, Any]] = {
    "installed": {"label": "Real plants, installed", "marker": "o", "color": GREY},
    "module": {"label": "Real modules alone", "marker": "s", "color": GREY, "mfc": "white"},
}


def can_compare_prices(cost: Cost) -> bool:
    return exchange_rates(cost)["USD"] is not None


def prices(source: Results | Study, design: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the design's cost for each gross kW, with its band, among real plants and modules by size.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.prices(moorc.open_run("run"))
    """
    plotted = PlottedDesign(source, design)
    row, cost = plotted.row, plotted.case.settings.cost
    if not can_compare_prices(cost):
        raise NothingToPlotError(
            f"Real prices are in USD. Give cost.exchange_rate to {cost.currency}."
        )
    for_a_dollar = (
        (exchange_rates(cost)["USD"] or 1.0) * study_index(cost) / price_index()[PRICE_YEAR]
    )
    ax, handles = axes_of(ax), list[Any]()
    for scope, look in _LOOKS.items():
        plants = [each for each in real_plants() if each.scope == scope]
        specific = [for_a_dollar * each.usd_per_kW for each in plants]
        handles += ax.plot([each.power_kW for each in plants], specific, linestyle="", **look)

    # The real prices have no wells, nor anything else that a study adds as a sum.
    fixed = sum((cost.fixed or {}).values())
    # The front of an early release has no gross power.
    power = (
        row.get("gross_power_kW")
        or row["net_power_kW"] + row["pump_power_kW"] + row["auxiliary_power_kW"]
    )
    own, low, high = (
        ((row.get(name) or math.nan) - fixed) / power for name in ("investment", *BAND_COLUMNS)
    )
    words = ["This design", f"scope: {cost.scope.replace('_', ' ')}"]
    if fixed:
        words.append("without its fixed sums")
    if math.isfinite(low + high):
        words.append("bar: four prices in five")
        ax.plot([power, power], [low, high], color=plotted.colour, marker="_", ms=10, linewidth=2)
    style: dict[str, Any] = {"color": plotted.colour, "mec": INK, "ms": 9}
    handles += ax.plot([power], [own], "D", label="\n".join(words), **style)
    ax.set(xscale="log", yscale="log")
    legend(ax, handles)
    title = f"{plotted.name} among real prices, without wells"
    return finish(
        ax,
        "Gross power (kW); net, where only that was published",
        f"Investment ({cost.currency}/kW)",
        title,
    )
