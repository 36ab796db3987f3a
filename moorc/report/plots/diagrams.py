"""Diagrams of one design's temperatures and heat transfer."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from moorc.campaign.results import Results
from moorc.cycles.topology import Heater
from moorc.kernels.records import Floats
from moorc.process.circuits import CYCLE, source_words
from moorc.process.process import Process
from moorc.report.display.figures import axes_of, finish, legend
from moorc.report.display.labels import amount, in_words, sentence
from moorc.report.display.style import GREY, INK, PALE, SOLD, swatch
from moorc.report.selection.plotted_design import PlottedDesign
from moorc.study.study import Study
from moorc.units import AREA, BAR, CELSIUS, COEFFICIENT, ENTROPY, HEAT, KELVIN
from moorc.units.numerals import figure

_SECONDARY: dict[str, dict[str, Any]] = {
    "evaporator": {"color": INK, "linestyle": "--", "linewidth": 1.3},
    "condenser": {"color": INK, "linestyle": ":", "linewidth": 1.6},
    "recuperator": {"color": INK, "linestyle": "-.", "linewidth": 1.3},
}
_SECONDARY |= {"heater": _SECONDARY["evaporator"], "cooler": _SECONDARY["condenser"]}
_PINCH: dict[str, Any] = {"color": INK, "marker": "o", "markersize": 5, "mfc": "white", "zorder": 5}


def temperature_entropy(
    source: Results | Study, design: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the cycle and its dome. Source and sink stand at the entropy of the fluid that they face.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.temperature_entropy(moorc.open_run("run"))
    """
    plotted = PlottedDesign(source, design)
    profiles, row, ax = plotted.profiles, plotted.row, axes_of(ax)
    cycle: dict[str, Any] = {"color": plotted.colour, "linewidth": 2, "zorder": 3}
    for name, table in profiles.exchangers.items():
        if table in ("heater", "cooler"):
            continue
        points = profiles.along(name)
        ax.plot(points["entropy"], points["temperature"], **cycle)
        if table != "recuperator":
            ax.plot(points["entropy"], points["secondary_temperature"], **_SECONDARY[table])
    for step in profiles.steps():
        ax.plot(*step, **cycle)
    entropy, temperature = profiles.dome()
    is_shown = ~(temperature < ax.dataLim.y0 - 10)
    ax.plot(entropy[is_shown], temperature[is_shown], color=GREY, linewidth=0.9)
    highest = figure(BAR.shown(row["evaporation_pressure_bar"]))
    pressures = f"{highest} to {amount(row['condensation_pressure_bar'], BAR)}"
    handles = [
        swatch(f"{row['fluid']}\n{pressures}", linestyle="-", **cycle),
        swatch(plotted.streams("evaporator")[1], **_SECONDARY["evaporator"]),
        swatch(plotted.streams("condenser")[1], **_SECONDARY["condenser"]),
        swatch("Saturation", linestyle="-", color=GREY, linewidth=0.9),
    ]
    legend(ax, handles)
    ax.margins(0.08)  # for the states' numbers
    finish(
        ax,
        ENTROPY.titled("Specific entropy"),
        CELSIUS.titled("Temperature"),
        f"Cycle of {plotted.name}",
    )
    number_states(ax, plotted.process, plotted.colour)
    return ax


def temperature_heat(
    source: Results | Study,
    design: str | None = None,
    *,
    exchanger: str = "evaporator",
    ax: Axes | None = None,
) -> Axes:
    """Draw both temperatures by heat from the cold end, and the pinch. Several heaters interleave.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        exchanger: The table of the study that describes the exchanger.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.temperature_heat(moorc.open_run("run"))
    """
    plotted = PlottedDesign(source, design)
    table = plotted.service(exchanger)
    parts, pinch, ax = plotted.profiles.of_table(table), plotted.profiles.pinch(table), axes_of(ax)
    every = pd.concat(parts.values()).sort_values("heat", kind="stable")
    whole, (own, other) = every["heat"].max(), plotted.streams(table)

    def from_cold_end(heat: Any) -> Any:
        return heat if table in ("condenser", "cooler") else whole - heat

    handles = ax.plot(
        from_cold_end(every["heat"]),
        every["secondary_temperature"],
        label=other,
        **_SECONDARY[table],
    )
    has_levels, lines = table == "evaporator" and len(parts) > 1, {}
    heaters = {each.name: each.words for each in plotted.plant.layout.parts_of(Heater)}
    for name, points in parts.items():
        label = f"{own}, {heaters[name]}" if has_levels else own
        # Each further heater is a wider and paler band.
        number = list(parts).index(name) if has_levels else 0
        style: dict[str, Any] = {
            "linewidth": 2 + 3 * number,
            "alpha": 0.45**number,
            "solid_capstyle": "butt",
        }
        for _, stretch in points.groupby("stretch"):
            heat = from_cold_end(stretch["heat"])
            (lines[label],) = ax.plot(
                heat, stretch["temperature"], color=plotted.colour, label=label, **style
            )
    gap = _pinch_words(abs(pinch.secondary_temperature - pinch.temperature))
    handles += [
        *lines.values(),
        *ax.plot([from_cold_end(pinch.heat)] * 2, pinch[1:], label=gap, **_PINCH),
    ]
    legend(ax, handles)
    return finish(
        ax,
        HEAT.titled("Heat from the cold end"),
        CELSIUS.titled("Temperature"),
        f"{in_words(table)} of {plotted.name}",
    )


def _pinch_words(gap: float) -> str:
    return f"Pinch, {gap:.1f} {KELVIN.printed}"


def _on_sources(plotted: PlottedDesign) -> str:
    return "heater" if plotted.case.settings.loop else "evaporator"


def _composites(
    plotted: PlottedDesign,
) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats], float]:
    """Heat from the hot end and temperature, of the sources and of all they heat; and the pinch."""
    points = pd.concat(plotted.profiles.of_table(_on_sources(plotted)).values())
    points = points.sort_values("heat", kind="stable")
    pinch = plotted.profiles.pinch(_on_sources(plotted))
    cold = points["heat"].to_numpy(), points["temperature"].to_numpy()
    return plotted.profiles.source(), cold, pinch.secondary_temperature - pinch.temperature


def composite_curves(
    source: Results | Study, design: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw all the heat that the sources could give, against all that the working fluid takes.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.composite_curves(moorc.open_run("run"))
    """
    plotted, ax = PlottedDesign(source, design), axes_of(ax)
    (given, hot), (taken, cold), gap = _composites(plotted)
    pinch, whole = plotted.profiles.pinch(_on_sources(plotted)), given[-1]
    handles: list[Any] = [
        *ax.plot(whole - given, hot, label="Hot composite: sources", **_SECONDARY["evaporator"]),
        *ax.plot(
            whole - taken,
            cold,
            color=plotted.colour,
            lw=2,
            label=f"Cold composite: {plotted.streams(_on_sources(plotted))[0]}",
        ),
        *ax.plot([whole - pinch.heat] * 2, pinch[1:], label=_pinch_words(gap), **_PINCH),
    ]
    unused = whole - taken[-1]
    if sale := plotted.case.settings.heat_sale:
        ends = CELSIUS.shown(np.array([sale.supply_temperature.low, sale.return_temperature.low]))
        sold = HEAT.shown(sale.duty.low)
        handles += ax.plot([unused, unused - sold], ends, label="Heat sold", **SOLD)
        unused -= sold
    if unused > 1e-3 * whole:
        handles.append(
            ax.axvspan(
                0, unused, color=PALE, zorder=0, label=f"Not used, {figure(unused)} {HEAT.printed}"
            )
        )
    legend(ax, handles)
    return finish(
        ax,
        HEAT.titled("Heat"),
        CELSIUS.titled("Temperature"),
        f"Composite curves of {plotted.name}",
    )


def grand_composite(
    source: Results | Study, design: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the heat left over above each temperature, with both composites shifted by half the pinch.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.grand_composite(moorc.open_run("run"))
    """
    plotted, ax = PlottedDesign(source, design), axes_of(ax)
    (given, hot), (taken, cold), gap = _composites(plotted)
    # A pressure drop makes a boiling fluid cool; its heat is needed at the highest it has reached.
    hot = np.minimum.accumulate(hot) - gap / 2
    cold = np.maximum.accumulate(cold[::-1])[::-1] + gap / 2
    either_side = [-1e-5, 1e-5]  # K, of a plateau
    levels = np.unique(np.concatenate([hot, cold])[:, None] + either_side)
    surplus = np.interp(-levels, -hot, given) - np.interp(-levels, -cold, taken)
    level = plotted.profiles.pinch(_on_sources(plotted)).temperature + gap / 2
    handles = [
        *ax.plot(surplus, levels, color=plotted.colour, linewidth=2, label="Heat left over"),
        *ax.plot(0, level, linestyle="", clip_on=False, label=_pinch_words(gap), **_PINCH),
    ]
    ax.set_xlim(left=0)
    legend(ax, handles)
    return finish(
        ax,
        HEAT.titled("Net heat flow"),
        CELSIUS.titled("Shifted temperature"),
        f"Grand composite curve of {plotted.name}",
    )


def coefficients(
    source: Results | Study,
    design: str | None = None,
    *,
    exchanger: str = "evaporator",
    ax: Axes | None = None,
) -> Axes:
    """Draw both film coefficients and the overall one, all on one area: of tubes, the bare outside.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        exchanger: The table of the study that describes the exchanger.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.coefficients(moorc.open_run("run"))
    """
    plotted = PlottedDesign(source, design)
    name = plotted.unit(exchanger)
    service, table = plotted.service(name), plotted.profiles.units[name].table
    films, (own, other), ax = plotted.profiles.films(name), plotted.streams(service), axes_of(ax)
    if table in plotted.case.settings.several_sources:
        other = sentence(source_words(plotted.case.settings, table))
    has_fins = plotted.case.settings.exchangers[table].type == "finned_tube"
    curves = {
        "coefficient": (own, {"color": plotted.colour, "linewidth": 2}),
        "secondary_coefficient": (
            f"{other},\non the bare tube" if has_fins else other,
            _SECONDARY[service],
        ),
        "overall": ("Overall", {"color": GREY, "linewidth": 2.6, "linestyle": (0, (1, 1))}),
    }
    handles, start, whole = dict[str, Any](), 0.0, films["edge"].max()
    for phase, zone in films.groupby("phase", sort=False):
        for column in (each for each in curves if each in zone):
            label, style = curves[column]
            (handles[column],) = ax.plot(zone["area"], zone[column], label=label, **style)
        end = zone["edge"].max()
        if phase == "two_phase":
            ax.axvspan(start, end, color=PALE, alpha=0.6, linewidth=0, zorder=0)
        is_narrow = end - start < 0.12 * whole
        if end - start > 0.025 * whole:
            words, place = in_words(str(phase)).replace(" ", "-"), ax.get_xaxis_transform()
            ax.text(
                (start + end) / 2,
                0.98,
                words,
                transform=place,
                ha="center",
                va="top",
                size="small",
                rotation=90 if is_narrow else 0,
            )
        start = end
    values = films.filter(list(curves)).to_numpy()
    spread = values.max() / values.min()
    if spread > 8:
        ax.set(yscale="log", ylim=(0.7 * values.min(), 1.2 * values.max() * spread**0.2))
    else:
        ax.set_ylim(0, 1.3 * values.max())  # with room for the zones' names
    ax.set_xlim(0, whole)
    legend(ax, list(handles.values()))
    x = AREA.titled("Area from the working fluid's inlet")
    y = COEFFICIENT.titled("Heat transfer coefficient")
    return finish(ax, x, y, f"{in_words(name)} of {plotted.name}")


# All in points.
_TOGETHER = 7.0  # nearer states share a label
_SIZE, _LETTER, _DISTANCES = 8.5, 5.2, (5.0, 13.0)
_SHARE_OF_THE_WIDTH = 0.8  # that the axes keep beside their legend
_DIRECTIONS = [(math.cos(each), math.sin(each)) for each in np.radians(range(0, 360, 45))]


def number_states(ax: Axes, process: Process, colour: str) -> None:
    """Number the states in a T-s diagram. Each label goes where it covers no other, and least of the lines."""
    streams = [each for each in process.streams if each.circuit == CYCLE]
    states = np.array(
        [
            (ENTROPY.shown(each.point.entropy), CELSIUS.shown(each.point.temperature))
            for each in streams
        ]
    )
    places = _in_points(ax, states)
    ink = np.concatenate([_dotted(_in_points(ax, line.get_xydata())) for line in ax.lines])
    ax.scatter(states[:, 0], states[:, 1], s=16, color=colour, zorder=4)
    groups: dict[int, list[str]] = {}
    for index, place in enumerate(places):
        near = (first for first in groups if math.dist(places[first], place) < _TOGETHER)
        groups.setdefault(next(near, index), []).append(str(streams[index].number))
    taken: list[Bbox] = []
    for index, numbers in groups.items():
        words = ", ".join(numbers)
        box = min(_boxes(places[index], words), key=lambda each: _cover(each, taken, ink))
        taken.append(box.padded(2))
        offset = tuple(box.get_points().mean(axis=0) - places[index])
        style: dict[str, Any] = {"ha": "center", "va": "center", "size": _SIZE, "weight": "bold"}
        ax.annotate(words, tuple(states[index]), offset, textcoords="offset points", **style)


def _in_points(ax: Axes, values: Any) -> Floats:
    """Roughly: the figure has not been laid out yet."""
    size = np.array(ax.bbox.size) * 72 / ax.figure.dpi * [_SHARE_OF_THE_WIDTH, 1]
    return np.asarray((values - ax.viewLim.min) / ax.viewLim.size * size)


def _dotted(line: Floats) -> Floats:
    """Points along a line, about one point apart."""
    line = line[np.isfinite(line).all(axis=1)]
    along = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
    return np.column_stack([np.interp(np.arange(along[-1] + 1), along, each) for each in line.T])


def _boxes(place: Floats, words: str) -> list[Bbox]:
    half = np.array([_LETTER * len(words), _SIZE]) / 2
    middles = (place + (half + distance) * way for distance in _DISTANCES for way in _DIRECTIONS)
    return [Bbox([middle - half, middle + half]) for middle in middles]


def _cover(box: Bbox, taken: list[Bbox], ink: Floats) -> tuple[int, int]:
    return box.count_overlaps(taken), box.padded(1).count_contains(ink)
