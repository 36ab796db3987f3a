"""Plots of a table of `sensitivity`."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from moorc.appraisal.currencies import currency_of
from moorc.errors import InfeasibleError, InputError
from moorc.files.hints import did_you_mean
from moorc.report.display.figures import finish, grid_of, legend
from moorc.report.display.labels import Label, label_of
from moorc.report.display.style import GREY, INK, PALE, STAR, literal, swatch
from moorc.study.schema.result_names import COLUMNS
from moorc.units import with_symbol
from moorc.units.numerals import figure

_MOST_CURVES = 12
_BROKEN: dict[str, Any] = {"marker": "x", "color": GREY, "ls": "", "ms": 5}
_UNBUILT: dict[str, Any] = _BROKEN | {"marker": "v"}


def heading_in(table: pd.DataFrame, result: str) -> str:
    heading = COLUMNS[result].heading if result in COLUMNS else result
    numbers = table.select_dtypes("number")
    if "net_power_kW" not in table or not (table["net_power_kW"] > 0).any():
        raise InfeasibleError(f"No design in that range gives power: {table['violations'].iloc[0]}")
    if heading not in numbers:
        raise InputError(f'"{result}" is not a result. {did_you_mean(result, numbers)}')
    return heading


def strongest(table: pd.DataFrame, heading: str) -> list[str]:
    """The keys, by how far each moves a result."""
    values = table.groupby("key", sort=False)[heading]
    return (values.max() - values.min()).sort_values(ascending=False, kind="stable").index.tolist()  # type: ignore[no-any-return]


def sensitivity(
    table: pd.DataFrame, *, result: str = "npv", ax: Axes | Sequence[Axes] | None = None
) -> list[Axes]:
    """Draw a curve for each of the twelve keys that matter most; for two varied together, contours.

    Args:
        table: What `moorc.sensitivity` has returned.
        result: A result's name, with or without its unit, or a measure such as "npv".
        ax: A list of axes to draw on. By default a figure is made.

    Example:
        >>> table = moorc.sensitivity(moorc.open_run("run"), vary=["source.flow"], steps=3)
        >>> axes = moorc.plots.sensitivity(table)
    """
    heading = heading_in(table, result)
    money = table.get("scenario_currency", pd.Series()).dropna()
    label = label_of(
        heading, money.iloc[0] if len(money) and heading not in COLUMNS else currency_of(table)
    )
    table = table.assign(shown=label.shown(table[heading]))
    if "second_key" in table:
        return [_contours(grid_of(ax, 1)[0], table, label)]
    keys = strongest(table, heading)[:_MOST_CURVES]
    grid = grid_of(ax, len(keys))
    for each, key in zip(grid, keys, strict=True):
        rows = table[table["key"] == key]
        values, base, _ = _axis(rows, "")
        each.sharey(grid[0])
        each.plot(values, rows["shown"].where(rows["feasible"]), ".-", color=INK, linewidth=1.3)
        each.plot(values, rows["shown"].mask(rows["feasible"]), **_BROKEN)
        each.plot(values[values == base], rows["shown"][values == base], **STAR)
        unbuilt = values[rows["shown"].isna()]
        each.plot(unbuilt, 0.04 + 0 * unbuilt, transform=each.get_xaxis_transform(), **_UNBUILT)
        each.locator_params(axis="x", nbins=5, integer=bool((values == values.round()).all()))
    for each, key in zip(grid, keys, strict=True):
        place = each.get_subplotspec()
        finish(each, "", label if not place or place.is_first_col() else "")
        each.set_xlabel(literal(_axis(table[table["key"] == key], "")[2], 32))
    handles = []
    if (table["value"] == table["base"]).any():
        handles.append(swatch("As designed", **STAR))
    if table["shown"].isna().any():
        handles.append(swatch("Cannot be built", **_UNBUILT))
    if (table["shown"].notna() & ~table["feasible"]).any():
        handles.append(swatch("Breaks a constraint", **_BROKEN))
    legend(grid[-1], handles)
    return grid


def _axis(rows: pd.DataFrame, prefix: str) -> tuple[pd.Series, float, Label]:
    first = rows.iloc[0]
    label = label_of(first[f"{prefix}key"], currency_of(rows), with_symbol(first[f"{prefix}unit"]))
    return label.shown(rows[f"{prefix}value"]), label.shown(first[f"{prefix}base"]), label


def _contours(ax: Axes, table: pd.DataFrame, label: Label) -> Axes:
    (x, x_base, x_label), (y, y_base, y_label) = _axis(table, ""), _axis(table, "second_")
    grid = table.assign(x=x, y=y, z=table["shown"].where(table["feasible"])).pivot(
        index="y", columns="x", values="z"
    )
    if grid.isna().all(axis=None):
        raise InfeasibleError(f"No design in that range is feasible: {table['violations'].iloc[0]}")
    filled = ax.contourf(grid.columns, grid.index, grid, levels=12, cmap="viridis")
    ax.contour(filled, colors="white", linewidths=0.4, linestyles="-")
    ax.figure.colorbar(
        filled, ax=ax, label=literal(label), format=lambda value, _: figure(value, 5)
    )
    handles: list[Any] = ax.plot(x_base, y_base, label=table["design"].iloc[0], **STAR)
    if grid.min(axis=None) < 0 < grid.max(axis=None):
        ax.contour(grid.columns, grid.index, grid, levels=[0], colors=INK, linewidths=2)
        handles.append(swatch("Zero", color=INK, linestyle="-", linewidth=2))
    ax.set_facecolor(PALE)
    if not table["feasible"].all():
        handles.append(swatch("Infeasible", marker="s", color=PALE, ms=10))
    ax.legend(
        handles,
        [literal(each.get_label()) for each in handles],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        frameon=False,
    )
    finish(ax, x_label, y_label).grid(False)
    return ax
