"""The way of the heat through a whole plant, from its sources to its sink."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from moorc.campaign.results import Results
from moorc.report.labels import figure
from moorc.report.plotted_design import PlottedDesign
from moorc.report.style import GREY, INK, SOLD, axes_of, finish, legend
from moorc.study.study import Study

_SOURCE: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1.3}
_SINK: dict[str, Any] = {"color": INK, "linestyle": ":", "linewidth": 1.6}
_LOOP: dict[str, Any] = {"color": GREY, "linewidth": 2}
_COOLANT: dict[str, Any] = {"color": GREY, "linewidth": 1.6, "linestyle": "-."}


def heat_path(
    source: Results | Study, design: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Every stream's temperature, from the sources through loop, cycle and coolant to the sink."""
    plotted, ax = PlottedDesign(source, design), axes_of(ax)
    legend(ax, [*_hot_side(plotted, ax), *_cold_side(plotted, ax)])
    return finish(
        ax, "Heat from the hot end (kW)", "Temperature (°C)", f"Heat path of {plotted.name}"
    )


def _points(plotted: PlottedDesign, table: str) -> pd.DataFrame:
    return pd.concat(plotted.profiles.of_table(table).values()).sort_values("heat", kind="stable")


def _hot_side(plotted: PlottedDesign, ax: Axes) -> list[Any]:
    settings, row, points = plotted.case.settings, plotted.row, _points(plotted, "evaporator")
    sale, (heats, temperatures) = settings.heat_sale, plotted.profiles.source()
    taken = row["heat_input_kW"] + (sale.duty.low if sale else 0.0)
    is_used = heats < taken
    used = (
        np.append(heats[is_used], taken),
        np.append(temperatures[is_used], row["source_outlet_temperature_C"]),
    )
    handles = ax.plot(*used, label=plotted.sources, **_SOURCE)
    if settings.loop:
        label = f"{plotted.streams('heater')[0]}\n{figure(row['loop_flow_kg_s'])} kg/s"
        handles += ax.plot(points["heat"], points["secondary_temperature"], label=label, **_LOOP)
    handles += ax.plot(
        points["heat"], points["temperature"], color=plotted.colour, linewidth=2, label=row["fluid"]
    )
    if sale:
        ends = [sale.supply_temperature.low, sale.return_temperature.low]
        label = f"Heat sold from the source\n{figure(sale.duty.low)} kW"
        handles += ax.plot([row["heat_input_kW"], taken], ends, label=label, **SOLD)
    return list(handles)


def _cold_side(plotted: PlottedDesign, ax: Axes) -> list[Any]:
    settings, row, points = plotted.case.settings, plotted.row, _points(plotted, "condenser")
    whole = row["heat_rejected_kW"]
    ax.plot(whole - points["heat"], points["temperature"], color=plotted.colour, linewidth=2)
    label, style = (
        plotted.streams("condenser")[1],
        _COOLANT if "cooling" in settings.parts else _SINK,
    )
    if settings.sink.sold:
        label, style = f"Heat sold from the condenser\n{figure(whole)} kW", SOLD
    handles = ax.plot(whole - points["heat"], points["secondary_temperature"], label=label, **style)
    if settings.cooling_type == "dry_cooler":
        air = _points(plotted, "cooler")
        handles += ax.plot(
            whole - air["heat"], air["secondary_temperature"], label="Dry cooler's air", **_SINK
        )
    elif settings.cooling_type == "cooling_tower":
        heats, wet_bulbs = plotted.profiles.tower_air()
        label = f"Tower's air, wet bulb\n{figure(row['water_use_m3_h'])} m³/h of water"
        handles += ax.plot(whole - heats, wet_bulbs, label=label, **_SINK)
    return list(handles)
