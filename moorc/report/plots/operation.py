"""Plots of a built plant's power: against the temperature of its sink, and through its year."""

import calendar
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moorc.analysis.rating import BuiltDesign, built_design
from moorc.analysis.year import PlantYear, year_of
from moorc.campaign.results import Results
from moorc.cycles.built.records import LIMITS
from moorc.fluids.secondary_fluids import AIR, STEAM
from moorc.operation.conditions import holds_outlet, read_conditions
from moorc.operation.results import OFF
from moorc.report.display.figures import axes_of, finish, legend
from moorc.report.display.labels import amount, in_words
from moorc.report.display.pictures import picture_of
from moorc.report.display.style import (
    INK,
    LOOKS,
    REST,
    STAR,
    NothingToPlotError,
    name_ticks,
    swatch,
)
from moorc.series.rows import HOURS
from moorc.study.schema.settings import Settings
from moorc.study.study import Study
from moorc.units import CELSIUS, KELVIN
from moorc.units.numerals import figure

_POINTS, _EVERY_MARK = 61, 4
_AIR_RANGE, _WATER_SWING, _COLDEST_WATER = (-20.0, 40.0), 15.0, 2.0  # °C
_FLOWS = (120, 100, 75, 50)  # per cent
_COOLING = 0.1  # of the span from source to sink
_MARKERS = dict(zip(LIMITS[1:], "s^Dpov<>P", strict=True))


def operating_map(
    source: Results | Study, design: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw net power against sink temperature, for several flows and a colder source, with the limits.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.operating_map(moorc.open_run("run"))
    """
    return draw_operating_map(built_design(source, design, {}), ax=ax)


def draw_operating_map(built: BuiltDesign, *, ax: Axes | None = None) -> Axes:
    ax, settings, handles, met = axes_of(ax), built.case.settings, list[Any](), set[str]()
    designed_sink = float(CELSIUS.from_si(built.sink_temperature))
    sink = _sink_conditions(settings, designed_sink)
    for (words, keys), look in zip(_source_conditions(settings).items(), LOOKS, strict=False):
        rated = built.rated(read_conditions(sink | keys, settings), with_warnings=False)
        rated["across"] = CELSIUS.shown(rated["sink_temperature_C"])
        power = rated["net_power_kW"].where(rated["limit"] != OFF)
        if power.isna().all():
            words += ": off"
        handles += ax.plot(rated["across"], power, color=look.colour, label=words)
        met |= _mark_limits(ax, rated, look.colour)
    designed = CELSIUS.shown(designed_sink), built.row["net_power_kW"]
    handles += ax.plot(*designed, label="Design point", **STAR)
    for limit in (each for each in _MARKERS if each in met):
        words = f"Limit: {in_words(limit).lower()}"
        handles.append(swatch(words, marker=_MARKERS[limit], color=INK, mfc="white", ms=5))
    if OFF in met:
        handles.append(swatch("Off beyond here", marker="x", color=INK))
    ax.set_ylim(bottom=0)
    legend(ax, handles)
    label = CELSIUS.titled(f"{'Air' if settings.sink.fluid == AIR else 'Sink'} temperature")
    if holds_outlet(settings):
        label += "; the supply's moves with it"
    return finish(ax, label, "Net power (kW)", f"{built.name}, as built")


def _mark_limits(ax: Axes, rated: pd.DataFrame, colour: str) -> set[str]:
    """Return those that it has marked."""
    marked = set()
    first, other = rated.iloc[::_EVERY_MARK], rated.iloc[_EVERY_MARK // 2 :: _EVERY_MARK]
    for limit, rows in (*first.groupby("limit"), *other.groupby("other_limit")):
        if limit in _MARKERS:
            style = {"marker": _MARKERS[limit], "color": colour, "mfc": "white", "ms": 5, "ls": ""}
            ax.plot(rows["across"], rows["net_power_kW"], **style)  # type: ignore[arg-type]
            marked.add(limit)
    is_off = rated["limit"] == OFF
    last = rated[~is_off & (is_off.shift(1, fill_value=False) | is_off.shift(-1, fill_value=False))]
    ax.plot(last["across"], last["net_power_kW"], "x", color=colour, ms=8, mew=2)
    return marked | ({OFF} if len(last) else set())


def _sink_conditions(settings: Settings, designed: float) -> dict[str, Any]:
    """Heat that is sold keeps its rise of temperature."""
    sink = settings.sink
    low, high = max(designed - _WATER_SWING, min(_COLDEST_WATER, designed)), designed + _WATER_SWING
    if sink.fluid == AIR:
        low, high = min(_AIR_RANGE[0], designed), max(_AIR_RANGE[1], designed)
    temperatures = np.linspace(low, high, _POINTS)
    keys = {"sink.temperature (degC)": temperatures}
    if holds_outlet(settings) and sink.outlet_temperature:
        keys["sink.outlet_temperature (degC)"] = (
            temperatures + sink.outlet_temperature.low - designed
        )
    return keys


def _source_conditions(settings: Settings) -> dict[str, dict[str, str]]:
    names = settings.source_names
    found = {
        f"{flow} % of the source's flow": {f"{name}.flow": f"{flow} %" for name in names}
        for flow in _FLOWS
    }
    (source, *others), sink = settings.source, settings.sink.temperature.low
    is_superheated = source.fluid == STEAM and not source.quality
    if source.temperature and not others and not is_superheated:
        cooling = max(round(_COOLING * (source.temperature.low - sink) / 5) * 5, 5)
        colder = source.temperature.low - cooling
        words = f"Source at {amount(colder, CELSIUS)}, {amount(cooling, KELVIN)} colder"
        found[words] = {"source.temperature": f"{colder} degC"}
    return found


_DAYS_IN_MONTHS = np.array([calendar.monthrange(2023, month)[1] for month in range(1, 13)])
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_AT_DESIGN: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1}
_POWER = "Net power (kW)"


def year(source: Results | Study, design: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw net power through the year: each day's mean, between its lowest and its highest hour.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.year(moorc.open_run("run"))
    """
    return draw_year(year_of(built_design(source, design, {})), ax=ax)


def duration(source: Results | Study, design: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the hours of the year in falling order of net power, by the limit that binds.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.duration(moorc.open_run("run"))
    """
    return draw_duration(year_of(built_design(source, design, {})), ax=ax)


def months(source: Results | Study, design: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw each month's energy, beside what the design's power would give.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.months(moorc.open_run("run"))
    """
    return draw_months(year_of(built_design(source, design, {})), ax=ax)


def has_dates(found: PlantYear) -> bool:
    return bool(found.built.case.series and found.built.case.series.has_dates)


def _require_dates(found: PlantYear) -> None:
    if not has_dates(found):
        raise NothingToPlotError(
            "This year is a table of conditions without dates. Plot its duration."
        )


def draw_year(found: PlantYear, *, ax: Axes | None = None) -> Axes:
    _require_dates(found)
    ax, days = axes_of(ax), found.hours["net_power_kW"].to_numpy().reshape(-1, 24)
    middles, colour = np.arange(len(days)) + 0.5, LOOKS[0].colour
    band = ax.fill_between(
        middles,
        days.min(axis=1),
        days.max(axis=1),
        color=colour,
        alpha=0.3,
        lw=0,
        label="Range of a day",
    )
    (mean,) = ax.plot(middles, days.mean(axis=1), color=colour, lw=1, label="Mean of a day")
    designed = ax.axhline(found.totals["net_power_kW"], label="Design point", **_AT_DESIGN)
    ax.set(xlim=(0, len(days)), ylim=(0, None))
    legend(ax, [mean, band, designed])
    energy = figure(found.totals["yearly_energy_MWh"])
    finish(ax, "", _POWER, f"{found.built.name}: {energy} MWh a year")
    ax.set_xticks(_DAYS_IN_MONTHS.cumsum() - _DAYS_IN_MONTHS / 2, _MONTHS)
    ax.xaxis.grid(False)
    return ax


def draw_duration(found: PlantYear, *, ax: Axes | None = None) -> Axes:
    ax, hours = axes_of(ax), found.hours.sort_values("net_power_kW", ascending=False)
    power, handles = hours["net_power_kW"].to_numpy(), list[Any]()
    counts = hours["limit"].value_counts()
    colours = iter(look.colour for look in LOOKS[1:])
    for limit, count in counts.drop(OFF, errors="ignore").items():
        colour = LOOKS[0].colour if limit == "none" else next(colours, REST.colour)
        own = np.flatnonzero(hours["limit"] == limit)
        ax.vlines(own + 0.5, 0, power[own], color=colour, linewidth=0.3, rasterized=True)
        words = "No limit" if limit == "none" else in_words(str(limit))
        handles.append(swatch(f"{words}: {count:,} h", color=colour, marker="s"))
    if OFF in counts:
        handles.append(swatch(f"Off: {counts[OFF]:,} h", color="none"))
    handles.append(ax.axhline(found.totals["net_power_kW"], label="Design point", **_AT_DESIGN))
    ax.set(xlim=(0, HOURS), ylim=(0, None))
    legend(ax, handles)
    return finish(ax, "Hours of the year with at least this power", _POWER, "Duration curve")


def draw_months(found: PlantYear, *, ax: Axes | None = None) -> Axes:
    _require_dates(found)
    ax, totals = axes_of(ax), found.totals
    energy = found.hours.groupby("month")["energy_MWh"].sum()
    bars = ax.bar(range(len(_MONTHS)), energy, color=LOOKS[0].colour, width=0.7, label="As rated")
    at_design = totals["net_power_kW"] * totals["availability"] * 24 * _DAYS_IN_MONTHS / 1e3
    steps = ax.stairs(
        at_design, np.arange(13) - 0.5, baseline=None, label="At design power", **_AT_DESIGN
    )
    legend(ax, [bars, steps])
    finish(ax, "", "Net energy (MWh)", "By month")
    name_ticks(ax.xaxis, _MONTHS)
    return ax


def year_sheet(found: PlantYear, kind: str) -> bytes:
    """All that apply, in one picture."""
    plots = [draw_year, draw_duration, draw_months] if has_dates(found) else [draw_duration]
    sheet = Figure((8.5, 3.2 * len(plots)), layout="constrained")
    drawn = [
        draw(found, ax=ax)
        for draw, ax in zip(plots, sheet.subplots(len(plots), squeeze=False).flat, strict=True)
    ]
    return picture_of(drawn[0], kind)
