"""A built plant's net power against the temperature of its sink."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from moorc.campaign.rating import BuiltDesign, built_design
from moorc.campaign.results import Results
from moorc.cycles.built.records import LIMITS
from moorc.fluids.secondary_fluids import AIR, STEAM
from moorc.operation.conditions import holds_outlet, read_conditions
from moorc.operation.results import OFF
from moorc.report.labels import amount, in_words
from moorc.report.style import INK, LOOKS, STAR, axes_of, finish, legend, swatch
from moorc.study.schema import Settings
from moorc.study.study import Study
from moorc.units import CELSIUS, KELVIN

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
