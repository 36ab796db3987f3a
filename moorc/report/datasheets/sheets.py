"""Which data sheet each piece of equipment gets."""

from collections.abc import Sequence

import pandas as pd

from moorc.plant.warning_records import DesignWarning
from moorc.process import equipment
from moorc.process.equipment import Item
from moorc.process.process import Process
from moorc.report.datasheets import exchangers, machines, site_machines
from moorc.report.datasheets.conditions import DataSheet
from moorc.report.datasheets.dump_cooler import dump_cooler_sheet
from moorc.report.datasheets.heat_sale import heat_sale_sheet
from moorc.report.datasheets.year import year_section
from moorc.report.labels import warning_in_words

_BY_LETTER = {
    equipment.EXCHANGER: exchangers.exchanger_sheet,
    equipment.VESSEL: machines.feed_heater_sheet,
    equipment.TURBINE: machines.turbine_sheet,
    equipment.GENERATOR: machines.generator_sheet,
    equipment.PUMP: site_machines.mover_sheet,
    equipment.FAN: site_machines.mover_sheet,
    equipment.TOWER: site_machines.tower_sheet,
}


def data_sheets(
    process: Process, warnings: Sequence[DesignWarning] = (), running: pd.DataFrame | None = None
) -> list[DataSheet]:
    """`warnings` are the design's serious ones, and `running` the hours of its year in which it runs."""
    sheets = [_sheet_of(process, item) for item in process.equipment.values()]
    for sheet in sheets:
        owners = _owners(process, sheet.item)
        own = (each for each in warnings if each.owner.partition("[")[0] in owners)
        sheet.remarks[:0] = (f"Serious warning for the {warning_in_words(each)}." for each in own)
        if running is not None:
            sheet.sections.append(year_section(process, sheet.item, running))
    return sheets


def _owners(process: Process, item: Item) -> set[str]:
    """The owners of the warnings that concern it."""
    if service := process.services.get(item.key):
        return {service.place.table, service.outside.circuit.removeprefix("liquid_")}
    return {"cooling" if item.letter == equipment.TOWER else process.table_of(item)}


def _sheet_of(process: Process, item: Item) -> DataSheet:
    if item.key == "heat_sale":
        return heat_sale_sheet(process, item)
    if item.key == "dump_cooler":
        return dump_cooler_sheet(process, item)
    if item.letter == equipment.PUMP and item.key in process.plant.machines:
        return machines.feed_pump_sheet(process, item)
    return _BY_LETTER[item.letter](process, item)
