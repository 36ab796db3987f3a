"""Plots of a fit: what is left over in each measured quantity, and the fitted keys month by month."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from moorc.analysis.fitting import Fit
from moorc.operation.retrofits import UNITS
from moorc.report.display.figures import finish
from moorc.report.display.labels import in_words, label_of
from moorc.report.display.pictures import picture_of
from moorc.report.display.style import INK, LOOKS

_MOST_QUANTITIES = 8
_REACH = 1.6  # of a panel, over that of the values that are kept


def fit_sheet(found: Fit, kind: str) -> bytes:
    quantities = list(found.residuals)[:_MOST_QUANTITIES]
    keys = [] if found.by_month is None else list(found.fitted.index)
    rows = -(-(len(quantities) + len(keys)) // 2)
    sheet = Figure((9.5, 0.5 + 2.3 * rows), layout="constrained")
    sheet.suptitle(
        "Measured less fitted" + ", and the fitted keys by month" * bool(keys),
        x=0.01,
        ha="left",
        fontweight="bold",
    )
    columns = min(len(quantities) + len(keys), 2)
    grid = [
        sheet.add_subplot(rows, columns, place + 1) for place in range(len(quantities) + len(keys))
    ]
    for ax, heading in zip(grid, quantities, strict=False):
        _draw_residuals(ax, found.residuals[heading], found.wild[heading].to_numpy())
    for ax, key in zip(grid[len(quantities) :], keys, strict=True):
        assert found.by_month is not None
        _draw_months(ax, key, found.by_month.xs(key, level="key"))
    return picture_of(grid[0], kind)


def _draw_residuals(ax: Axes, residuals: pd.Series, is_wild: Any) -> None:
    """Wild values stand at the edge, so that they do not squeeze the others."""
    heading = str(residuals.name)
    is_degrees = heading.endswith(("_C", "_K"))
    values, unit = residuals * (1 if is_degrees else 100), "K" if is_degrees else "%"
    kept = values[~is_wild].dropna()
    reach = _REACH * max(np.abs(kept.to_numpy()).max(initial=0.0), 0.01)
    ax.axhline(0, color=INK, linewidth=0.8)
    ax.plot(
        kept, ".", color=LOOKS[0].colour, markersize=2 if len(kept) > 500 else 5, rasterized=True
    )
    ax.plot(
        values[is_wild].clip(-0.94 * reach, 0.94 * reach), "x", color=LOOKS[1].colour, markersize=4
    )
    ax.set_ylim(-reach, reach)
    wild = f", {is_wild.sum():,} wild (×)" if is_wild.any() else ""
    name = f"{label_of(heading).words}: {np.sqrt(np.mean(kept**2)):.2g} {unit} RMS{wild}"
    has_times = isinstance(residuals.index, pd.DatetimeIndex)
    finish(ax, "" if has_times else "Row of the log", f"Left over ({unit})", name=name)
    if has_times:
        _with_dates(ax)


def _draw_months(ax: Axes, key: str, months: pd.DataFrame) -> None:
    middles = pd.to_datetime(months.index) + pd.Timedelta(days=14)
    errors = [months["value"] - months["low"], months["high"] - months["value"]]
    ax.errorbar(
        middles, months["value"], errors, fmt="o", color=LOOKS[0].colour, markersize=4, capsize=2
    )
    ax.axhline(months["as_built"].iloc[0], color=INK, linestyle="--", linewidth=1)
    words = in_words(key.removeprefix("cycle.").replace(".", "_"))
    unit = UNITS[key].text or UNITS[key].symbol
    finish(ax, "", unit or "Efficiency", name=f"{words}, with 90 % intervals; dashed as built")
    _with_dates(ax)


def _with_dates(ax: Axes) -> None:
    locator = AutoDateLocator(maxticks=8)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator, show_offset=False))  # type: ignore[no-untyped-call]
