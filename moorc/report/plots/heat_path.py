"""The way of the heat through a whole plant, from its sources to its sink."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from moorc.campaign.results import Results
from moorc.report.display.figures import axes_of, finish, legend
from moorc.report.display.labels import amount
from moorc.report.display.style import GREY, INK, SOLD
from moorc.report.selection.plotted_design import PlottedDesign
from moorc.study.study import Study
from moorc.units import CELSIUS, HEAT, HOURLY_VOLUME, MASS_FLOW

_SOURCE: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1.3}
_SINK: dict[str, Any] = {"color": INK, "linestyle": ":", "linewidth": 1.6}
_LOOP: dict[str, Any] = {"color": GREY, "linewidth": 2}
_COOLANT: dict[str, Any] = {"color": GREY, "linewidth": 1.6, "linestyle": "-."}


def heat_path(
    source: Results | Study, design: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw every stream's temperature, from the sources through loop, cycle and coolant to the sink.

    Args:
        source: The results of a run, or a study that fixes every value.
        design: The name of a design, a fluid or a case. By default it is the design of highest NPV.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.heat_path(moorc.open_run("run"))
    """
    plotted, ax = PlottedDesign(source, design), axes_of(ax)
    legend(ax, [*_hot_side(plotted, ax), *_cold_side(plotted, ax)])
    across, up = HEAT.titled("Heat from the hot end"), CELSIUS.titled("Temperature")
    return finish(ax, across, up, f"Heat path of {plotted.name}")


def _points(plotted: PlottedDesign, table: str) -> pd.DataFrame:
    return pd.concat(plotted.profiles.of_table(table).values()).sort_values("heat", kind="stable")


def _hot_side(plotted: PlottedDesign, ax: Axes) -> list[Any]:
    settings, row, points = plotted.case.settings, plotted.row, _points(plotted, "evaporator")
    sale, (heats, temperatures) = settings.heat_sale, plotted.profiles.source()
    taken = HEAT.shown(row["heat_input_kW"] + (sale.duty.low if sale else 0.0))
    is_used = heats < taken
    used = (
        np.append(heats[is_used], taken),
        np.append(temperatures[is_used], CELSIUS.shown(row["source_outlet_temperature_C"])),
    )
    handles = ax.plot(*used, label=plotted.sources, **_SOURCE)
    if settings.loop:
        label = f"{plotted.streams('heater')[0]}\n{amount(row['loop_flow_kg_s'], MASS_FLOW)}"
        handles += ax.plot(points["heat"], points["secondary_temperature"], label=label, **_LOOP)
    handles += ax.plot(
        points["heat"], points["temperature"], color=plotted.colour, linewidth=2, label=row["fluid"]
    )
    if sale:
        ends = CELSIUS.shown(np.array([sale.supply_temperature.low, sale.return_temperature.low]))
        label = f"Heat sold from the source\n{amount(sale.duty.low, HEAT)}"
        handles += ax.plot([HEAT.shown(row["heat_input_kW"]), taken], ends, label=label, **SOLD)
    return list(handles)


def _cold_side(plotted: PlottedDesign, ax: Axes) -> list[Any]:
    settings, row, points = plotted.case.settings, plotted.row, _points(plotted, "condenser")
    whole = HEAT.shown(row["heat_rejected_kW"])
    ax.plot(whole - points["heat"], points["temperature"], color=plotted.colour, linewidth=2)
    label, style = (
        plotted.streams("condenser")[1],
        _COOLANT if "cooling" in settings.parts else _SINK,
    )
    if settings.sink.sold:
        label, style = (
            f"Heat sold from the condenser\n{amount(row['heat_rejected_kW'], HEAT)}",
            SOLD,
        )
    handles = ax.plot(whole - points["heat"], points["secondary_temperature"], label=label, **style)
    if settings.cooling_type == "dry_cooler":
        air = _points(plotted, "cooler")
        handles += ax.plot(
            whole - air["heat"], air["secondary_temperature"], label="Dry cooler's air", **_SINK
        )
    elif settings.cooling_type == "cooling_tower":
        heats, wet_bulbs = plotted.profiles.tower_air()
        label = f"Tower's air, wet bulb\n{amount(row['water_use_m3_h'], HOURLY_VOLUME)} of water"
        handles += ax.plot(whole - heats, wet_bulbs, label=label, **_SINK)
    return list(handles)
