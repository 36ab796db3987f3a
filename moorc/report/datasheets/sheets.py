"""Which data sheet each piece of equipment gets."""

from moorc.cycles.records import MACHINES
from moorc.process import equipment
from moorc.process.equipment import Item
from moorc.process.process import Process
from moorc.report.datasheets import exchangers, machines
from moorc.report.datasheets.conditions import DataSheet

_BY_LETTER = {
    equipment.EXCHANGER: exchangers.exchanger_sheet,
    equipment.TURBINE: machines.turbine_sheet,
    equipment.GENERATOR: machines.generator_sheet,
    equipment.PUMP: machines.mover_sheet,
    equipment.FAN: machines.mover_sheet,
    equipment.TOWER: machines.tower_sheet,
}


def data_sheets(process: Process) -> list[DataSheet]:
    return [_sheet_of(process, item) for item in process.equipment.values()]


def _sheet_of(process: Process, item: Item) -> DataSheet:
    if item.key == "heat_sale":
        return exchangers.heat_sale_sheet(process, item)
    if item.letter == equipment.PUMP and item.key in MACHINES:
        return machines.feed_pump_sheet(process, item)
    return _BY_LETTER[item.letter](process, item)
