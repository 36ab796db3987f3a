"""The data sheet of the exchanger for heat that is sold from the source."""

import math

from moorc import units
from moorc.exchangers.types import EXCHANGER_TYPES
from moorc.process.circuits import (
    SOLD,
    SOURCE,
    circuit_of,
)
from moorc.process.equipment import Item
from moorc.process.process import Process
from moorc.process.source_shares import OnTheCurve, shares_of
from moorc.process.states import Point
from moorc.report.datasheets.conditions import ENDS, SIDES, DataSheet, conditions
from moorc.report.datasheets.construction import NO_MATERIAL
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.datasheets.sources import SEVERAL, source_remarks, source_sections
from moorc.report.entries import entry, plain, section
from moorc.study.streams import is_gas
from moorc.units import CELSIUS, KILOWATT


def heat_sale_sheet(process: Process, item: Item) -> DataSheet:
    """It is sized with a given U, and has no geometry."""
    result, settings = process.plant.result, process.plant.settings
    returned, supplied = process.streams_at("sold return", "sold supply")
    first = KILOWATT.from_si(result.heat_input)
    ends = (
        OnTheCurve(CELSIUS.from_si(result.sale.inlet_temperature), first),
        OnTheCurve(CELSIUS.from_si(result.source.outlet_temperature), first + item.amount),
    )
    circuits = {circuit_of(settings, each) for each in settings.source}
    before = process.streams_at(*(f"{each} to sale" for each in circuits))
    shares = shares_of(settings, circuits, ends, item.amount) if len(before) > 1 else []
    fluid = process.fluid_of(before[0]) if not shares else SEVERAL
    streams = [
        plain("Fluid", fluid, process.fluid_in(SOLD)),
        entry("Flow", units.MASS_FLOW, SEVERAL if shares else before[0].flow, returned.flow),
    ]
    pressure = math.nan if shares else before[0].point.pressure
    hot = [Point(pressure, each.temperature) for each in ends]
    thermal = [
        entry("Duty", units.HEAT, item.amount),
        entry("Least temperature difference", units.KELVIN, result.sale.pinch),
        entry("Area, for an assumed U", units.AREA, result.sale.area),
    ]
    inlets = tuple(
        each.point for each in process.streams_at(*(f"{name} inlet" for name in circuits))
    )
    if all(map(is_gas, settings.source)):
        inlets = tuple(each._replace(phase="gas") for each in inlets)
    exposures = [Exposure(SOURCE, inlets), Exposure(SOLD, (returned.point, supplied.point))]
    sections = [
        section("Service", streams, *SIDES),
        section("Conditions", conditions(*hot, returned.point, supplied.point), *ENDS),
        *source_sections(shares),
        section("Thermal design", thermal),
        design_conditions(process, exposures, *SIDES),
        section("Construction", [plain("Material", NO_MATERIAL)]),
    ]
    remarks = [
        "Its type, fouling and pressure drops are not modelled, nor is the pressure of the customer's network.",
        *(remark for circuit in sorted(circuits) for remark in source_remarks(process, circuit)),
        *design_remarks(),
    ]
    return DataSheet(item, EXCHANGER_TYPES["fixed_u"].title, sections, remarks)
