"""The map of the best fluid over two keys of a scenario."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.patches import Patch
from scipy import ndimage

from moorc.analysis.designs import at_its_site
from moorc.appraisal.cash_flows import figures
from moorc.appraisal.draws import worth
from moorc.appraisal.figures import Output
from moorc.appraisal.ranking import eligible, npvs
from moorc.appraisal.scenario import FINANCING, NUMBERS, Scenario, bounds
from moorc.appraisal.spans import span_of
from moorc.campaign.results import Results
from moorc.errors import InputError
from moorc.files.documents import read_assignment
from moorc.files.hints import hint
from moorc.kernels.records import Floats
from moorc.report.display.figures import finish_panels, first_panels, grid_of, legend, to_scale
from moorc.report.display.labels import label_of, sentence
from moorc.report.display.style import GREY, INK, STAR, literal, swatch
from moorc.report.selection.comparison import Comparison

logger = logging.getLogger(__name__)

_STEPS = 120
_PAIRS_AT_ONCE = 2_000_000
_NOTHING, _NOTHING_PAYS = "#F4F4F4", "Nothing pays"
_LEAST_NAMED = 0.04  # of a panel: a smaller region has no room for its name
_KEYS = [key for key in NUMBERS if key not in (*FINANCING, "exchange_rate")]


def regions(
    results: Results,
    *,
    x: str = "electricity_price_per_MWh",
    y: str = "discount_rate",
    scenario: Scenario | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw which fluid has the highest NPV over two keys of the scenario, and where none pays.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        x: A key of the scenario; or one with its range, as "co2_price_per_t=[0, 400]".
        y: A second one.
        scenario: The other prices and terms. By default they are the study's own.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.regions(moorc.open_run("run"), y="investment_factor=[0.5, 1.5]")
    """
    comparison = Comparison(at_its_site(results, None, scenario), scenario)
    scenario, output = comparison.scenario, Output.of(comparison.designs)
    currency = scenario.currency or comparison.currency
    axes = dict(_axis(each, scenario, currency) for each in (x, y))
    if len(axes) < 2:
        raise InputError("The regions need two different keys of the scenario.")
    if "hours_per_year" in axes and output.is_yearly:
        raise InputError(
            "These designs have their own year, so hours_per_year moves nothing. Choose another key."
        )
    if "co2_price_per_t" in axes and not (scenario.co2_t_per_MWh or "co2_t_per_MWh" in axes):
        logger.warning("Without co2_t_per_MWh, the price of CO2 is only paid on the fluid's leaks.")
    has_a_place = not ("electricity_price_per_MWh" in axes and scenario.yearly_prices_per_MWh)
    if not has_a_place:  # the axis takes the place of yearly prices
        scenario = scenario.model_copy(update={"yearly_prices_per_MWh": None})
    varied = {
        key: each.ravel() for key, each in zip(axes, np.meshgrid(*axes.values()), strict=True)
    }
    # Any price of heat makes the heat a figure.
    with_heat = scenario.model_copy(update={"heat_price_per_MWh": 1.0})
    worths, labels = (
        worth(scenario, output, varied),
        [label_of(key, currency) for key in axes],
    )
    across, up = (label.shown(values) for label, values in zip(labels, axes.values(), strict=True))
    conditions = first_panels(comparison.conditions_with_fronts)
    grid, found = grid_of(ax, len(conditions)), set[str]()
    for panel, condition in zip(grid, conditions, strict=True):
        designs = eligible(condition.designs)
        winners = _winners(designs, figures(designs, [with_heat]), worths).reshape(
            len(up), len(across)
        )
        _draw(panel, comparison, winners, across, up)
        own = (
            label.shown(getattr(scenario, key) or 0.0)
            for label, key in zip(labels, axes, strict=True)
        )
        if has_a_place:
            panel.plot(*own, scalex=False, scaley=False, **to_scale(STAR))
        found |= set(winners.ravel())
    names = [sentence(each.name) for each in conditions]
    finish_panels(grid, labels[0], labels[1], "The fluid of highest NPV", names)
    for panel in grid:
        panel.grid(False)
    shown = [each for each in (*comparison.fluids, _NOTHING_PAYS) if each in found]
    handles = [
        Patch(label=each, facecolor=_colour(comparison, each), edgecolor=GREY, linewidth=0.4)
        for each in shown
    ]
    star = swatch(f"Scenario “{scenario.name}”", **to_scale(STAR))
    legend(grid[-1], [*handles, star] if has_a_place else handles)
    return grid[0]


def _axis(given: str, scenario: Scenario, currency: str) -> tuple[str, Floats]:
    key, span = read_assignment(given) if "=" in given else (given, None)
    if (key := key.removeprefix("scenario.")) not in _KEYS:
        raise InputError(
            f'"{key}" is no number of a scenario that moves the NPV. {hint(key, _KEYS)}'
        )
    low, high = span_of(key, scenario) if span is None else _read_span(key, span, currency)
    return key, np.linspace(low, high, _STEPS)


def _read_span(key: str, span: Any, currency: str) -> Sequence[float]:
    """Each end is read as the key itself would be, so that "4 %" and "8 ct/kWh" will do."""
    if not isinstance(span, list) or len(span) != 2:
        raise InputError(f"{key} needs a range, as {key}=[low, high].")
    ends = [Scenario(**{key: each}) for each in span]
    if any(each.currency not in (None, currency) for each in ends):
        raise InputError(f"The range of {key} must be in the scenario's currency, {currency}.")
    low, high = (getattr(each, key) for each in ends)
    if not bounds(key)[0] <= low < high:
        raise InputError(f"The range of {key} must rise from its first value to its second.")
    return low, high


def _winners(designs: pd.DataFrame, schedules: Floats, worths: Floats) -> Any:
    """Return the best fluid's name for each row of `worths`."""
    parts = np.array_split(worths, 1 + len(worths) * len(designs) // _PAIRS_AT_ONCE)
    values = (npvs(schedules, each) for each in parts)
    fluids = designs["fluid"].to_numpy()
    return np.concatenate(
        [
            np.where(each.max(axis=1) > 0, fluids[each.argmax(axis=1)], _NOTHING_PAYS)
            for each in values
        ]
    )


def _colour(comparison: Comparison, name: str) -> str:
    return comparison.looks[name].colour if name in comparison.looks else _NOTHING


def _draw(ax: Axes, comparison: Comparison, winners: Any, x: Floats, y: Floats) -> None:
    """Each region has an outline and its name, which tell it apart in grey."""
    codes, names = pd.factorize(winners.ravel())
    codes, colours = codes.reshape(winners.shape), [_colour(comparison, each) for each in names]
    ax.pcolormesh(
        x, y, codes, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(names) - 0.5, rasterized=True
    )
    for code, (name, colour) in enumerate(zip(names, colours, strict=True)):
        is_inside = codes == code
        if not is_inside.all():
            ax.contour(x, y, is_inside, [0.5], colors=INK, linewidths=0.4)
        if is_inside.mean() > _LEAST_NAMED:
            depth = ndimage.distance_transform_edt(np.pad(is_inside, 1))[1:-1, 1:-1]
            row, column = map(int, np.unravel_index(depth.argmax(), depth.shape))
            is_narrow = is_inside[row].mean() < 0.3 < is_inside[:, column].mean()
            ink = "white" if sum(to_rgb(colour)) < 1.3 else INK
            ax.text(
                x[column],
                y[row],
                literal(name),
                color=ink,
                size="small",
                ha="center",
                va="center",
                rotation=90 * is_narrow,
            )
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
