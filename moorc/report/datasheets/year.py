"""What a plant's year asks of its equipment, beyond the design point."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from moorc.cycles.records import CONDENSER
from moorc.process.circuits import LIQUID_SOURCE, LOOP, SOURCE
from moorc.process.equipment import Item
from moorc.process.process import Peaks, Process
from moorc.report.entries import Section, entry, section
from moorc.report.labels import label_of
from moorc.study.schema import Settings
from moorc.units import CELSIUS

# The results of the hours that matter to each part of a plant.
_CYCLE = "working_fluid_flow_kg_s|evaporation_pressure_bar|condensation_pressure_bar"
_SOURCES = r"source_(flow_kg_s|temperature_C|outlet_temperature_C)"
_OF_TURBINES = f"turbine_power_kW|turbine_inlet_temperature_C|{_CYCLE}"
_OF_FEED_PUMPS = f"pump_power_kW|{_CYCLE}"
_OF_THE_HOT_SIDE = f"heat_input_kW|{_SOURCES}|evaporation_pressure_bar|working_fluid_flow_kg_s"
_OF_THE_COLD_SIDE = (
    "heat_rejected_kW|sink_(temperature_C|wet_bulb_C|flow_kg_s)|condensation_pressure_bar"
)


def peaks_of(settings: Settings, row: Mapping[str, Any], running: pd.DataFrame) -> Peaks:
    if running.empty:
        return Peaks()
    rises = [
        running[name].max() - row[name]
        for name in ("evaporation_pressure_bar", "condensation_pressure_bar")
    ]
    hottest = running.filter(regex="_temperature_C$").max().max()
    return Peaks(
        *(max(float(each), 0.0) for each in (*rises, hottest - CELSIUS.from_si(settings.hottest)))
    )


def year_section(process: Process, item: Item, running: pd.DataFrame) -> Section:
    names = (name for name in running if re.fullmatch(_results_for(process, item), name))
    entries = [
        entry(label.words, label.quantity, running[name].min(), running[name].max())
        for name in names
        for label in [label_of(name)]
    ]
    return section("In the year's running hours, whole plant", entries, "Least", "Most")


def _results_for(process: Process, item: Item) -> str:
    if item.key == "generator":
        return "turbine_power_kW|gross_power_kW"
    table = process.table_of(item)
    if item.key in process.plant.machines:
        return _OF_TURBINES if table == "turbine" else _OF_FEED_PUMPS
    if table in ("recuperator", "feed_heater"):
        return _CYCLE
    service = process.services.get(item.key)
    is_hot = item.key in (SOURCE, LIQUID_SOURCE, LOOP, "heat_sale") or (
        service and (service.place.exchanger < CONDENSER or service.inside.circuit == LOOP)
    )
    return _OF_THE_HOT_SIDE if is_hot else _OF_THE_COLD_SIDE
