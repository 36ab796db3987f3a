"""The data sheet of the cooler for heat that nobody buys."""

import math

from moorc import units
from moorc.plant import dump_cooler
from moorc.process.circuits import SINK
from moorc.process.equipment import Item
from moorc.process.process import Process
from moorc.process.states import Point
from moorc.report.datasheets.conditions import ENDS, SIDES, DataSheet, conditions
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.entries import entry, plain, section
from moorc.units import CELSIUS, KILOWATT


def dump_cooler_sheet(process: Process, item: Item) -> DataSheet:
    """It is sized with a given U, and has no geometry."""
    outcome, keys = process.plant.outcome, process.plant.design.dump_cooler
    batch = (outcome.designs, outcome.results)
    cold, hot = process.streams_at(f"{SINK} inlet", f"{SINK} outlet")
    air_temperatures = (keys.air_temperature, dump_cooler.air_outlet_temperature(*batch)[0])
    air = (Point(math.nan, float(CELSIUS.from_si(each))) for each in air_temperatures)
    streams = [
        plain("Fluid", process.fluid_in(SINK), "Air"),
        entry("Flow", units.MASS_FLOW, hot.flow, dump_cooler.air_flow(*batch)[0]),
    ]
    thermal = [
        entry("Duty", units.HEAT, item.amount),
        entry("Overall coefficient, assumed", units.COEFFICIENT, keys.u),
        entry("Area, of the bare tubes", units.AREA, dump_cooler.area(*batch)[0]),
        entry(
            "Power of its fans", units.KILOWATT, KILOWATT.from_si(dump_cooler.fan_power(*batch)[0])
        ),
    ]
    sections = [
        section("Service", streams, *SIDES),
        section("Conditions", conditions(hot.point, cold.point, *air), *ENDS),
        section("Thermal design", thermal),
        design_conditions(process, [Exposure(SINK, (hot.point, cold.point))], SIDES[0]),
    ]
    remarks = [
        "It runs in place of the heat customer, and may lose as much pressure as that network does. "
        "The power balance is that with its fans at rest.",
        "Drain it, or guard it against frost, while it stands.",
        *design_remarks(),
    ]
    return DataSheet(item, "Air cooler with finned tubes", sections, remarks)
