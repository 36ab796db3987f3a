"""Which data sheet each piece of equipment gets, and what a plant's year asks of it beyond the design point."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from moorc.cycles.records import CONDENSER
from moorc.plant.warning_records import DesignWarning, warning_in_words
from moorc.process import equipment
from moorc.process.circuits import LOOP
from moorc.process.equipment import Item
from moorc.process.process import Peaks, Process
from moorc.report.datasheets import exchangers, machines, site
from moorc.report.datasheets.sections import DataSheet
from moorc.report.datasheets.site import dump_cooler_sheet, heat_sale_sheet
from moorc.report.display.entries import Section, entry, section
from moorc.report.display.labels import label_of
from moorc.study.schema.settings import Settings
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
    is_hot = item.key in (*process.plant.settings.circuits, LOOP, "heat_sale") or (
        service and (service.place.exchanger < CONDENSER or service.inside.circuit == LOOP)
    )
    return _OF_THE_HOT_SIDE if is_hot else _OF_THE_COLD_SIDE


_BY_LETTER = {
    equipment.EXCHANGER: exchangers.exchanger_sheet,
    equipment.VESSEL: machines.feed_heater_sheet,
    equipment.TURBINE: machines.turbine_sheet,
    equipment.GENERATOR: machines.generator_sheet,
    equipment.PUMP: site.mover_sheet,
    equipment.FAN: site.mover_sheet,
    equipment.TOWER: site.tower_sheet,
}


def data_sheets(
    process: Process, warnings: Sequence[DesignWarning] = (), running: pd.DataFrame | None = None
) -> list[DataSheet]:
    """`warnings` are the design's serious ones, and `running` the hours of its year in which it runs."""
    sheets = [_sheet_of(process, item) for item in process.equipment.values()]
    for sheet in sheets:
        owners = _owners(process, sheet.item)
        own = (each for each in warnings if each.owner in owners)
        sheet.remarks[:0] = (f"Serious warning for the {warning_in_words(each)}." for each in own)
        if running is not None:
            sheet.sections.append(year_section(process, sheet.item, running))
    return sheets


def _owners(process: Process, item: Item) -> set[str]:
    """The owners of the warnings that concern it."""
    if service := process.services.get(item.key):
        settings, circuit = process.plant.settings, service.outside.circuit
        index = settings.circuits.get(circuit)
        return {service.place.table, circuit if index is None else settings.source_names[index]}
    return {"cooling" if item.letter == equipment.TOWER else process.table_of(item)}


def _sheet_of(process: Process, item: Item) -> DataSheet:
    if item.key == "heat_sale":
        return heat_sale_sheet(process, item)
    if item.key == "dump_cooler":
        return dump_cooler_sheet(process, item)
    if item.letter == equipment.PUMP and item.key in process.plant.machines:
        return machines.feed_pump_sheet(process, item)
    return _BY_LETTER[item.letter](process, item)
