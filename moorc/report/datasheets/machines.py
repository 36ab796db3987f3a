"""The data sheets of turbines, generator, feed pumps and feed heater."""

from collections.abc import Iterator
from typing import Any

from moorc import units
from moorc.correlations.flow import GRAVITY
from moorc.correlations.machines import needed_suction_head
from moorc.cycles import records
from moorc.cycles.topology import Vessel
from moorc.fluids.tables.states import enthalpy_at, saturation_pressure
from moorc.fluids.tables.table import ENTROPY, LIQUID_HALF
from moorc.plant.hardware import shell_mass, vessel_volume
from moorc.process.circuits import CYCLE
from moorc.process.equipment import TURBINE, Item
from moorc.process.process import Process
from moorc.process.states import Point
from moorc.process.streams import point_at
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.datasheets.sections import NO_MATERIAL, DataSheet, conditions
from moorc.report.display.entries import Entry, entry, plain, section
from moorc.units import CELSIUS, HOURLY_VOLUME, KILOPASCAL, KILOWATT

_ENDS = ("Inlet", "Outlet")
_EXPANDERS = {
    "scroll": "Scroll expander",
    "screw": "Screw expander",
    "radial": "Radial turbine",
    "axial": "Axial turbine",
    "steam": "Steam turbine",
}
_ONE_POINT = "This is the design point. State the performance at part load and at overload too."


def _machine(process: Process, item: Item) -> tuple[Any, Point, Point]:
    plant = process.plant
    machine = plant.machines[item.key]
    return machine, point_at(plant, machine.inlet), point_at(plant, machine.outlet)


def _states(flow: float, quantity: units.Unit, *points: Point) -> Iterator[Entry]:
    yield from conditions(*points)
    yield entry("Enthalpy", units.ENTHALPY, *(each.enthalpy for each in points))
    volumes = (HOURLY_VOLUME.from_si(flow / each.density) for each in points)
    yield entry("Volume flow", quantity, *volumes)


def _working_fluid(process: Process, flow: float) -> list[Entry]:
    return [plain("Fluid", process.fluid_in(CYCLE)), entry("Flow", units.MASS_FLOW, flow)]


def turbine_sheet(process: Process, item: Item) -> DataSheet:
    machine, inlet, outlet = _machine(process, item)
    plant, has_kind = process.plant, bool(process.plant.settings.expanders)
    exhaust = plant.result.states[machine.outlet].pressure
    hottest = CELSIUS.from_si(plant.result.states["temperature"].max())
    ideal = inlet.enthalpy - enthalpy_at(plant.table, exhaust, ENTROPY, 1e3 * inlet.entropy) / 1e3
    performance = [
        entry("Shaft power", units.KILOWATT, item.amount),
        entry(
            "Isentropic efficiency",
            units.PERCENT,
            100 * (inlet.enthalpy - outlet.enthalpy) / ideal,
        ),
        entry("Isentropic drop of enthalpy", units.ENTHALPY, ideal),
        plain("Pressure ratio", inlet.pressure / outlet.pressure),
        plain("Volume ratio, isentropic", machine.volume_ratio),
        entry("Size parameter", units.METRE, machine.size_parameter),
        plain("Stages", round(machine.stages) if has_kind else None),
        plain("Machines side by side", round(machine.in_parallel) if has_kind else None),
        plain("Material", NO_MATERIAL),
    ]
    sections = [
        section("Service", _working_fluid(process, machine.flow)),
        section("Conditions", _states(machine.flow, units.GAS_FLOW, inlet, outlet), *_ENDS),
        section("Performance", performance),
        design_conditions(
            process, [Exposure(CYCLE, (each,), 0.0, hottest) for each in (inlet, outlet)], *_ENDS
        ),
    ]
    kind = _EXPANDERS[records.EXPANDERS[machine.kind]] if has_kind else "Not chosen"
    remarks = ["Flows and power are of all machines together.", _ONE_POINT, *design_remarks()]
    return DataSheet(item, kind, sections, remarks)


def generator_sheet(process: Process, item: Item) -> DataSheet:
    result, rating = process.plant.result, process.plant.design.operation.generator_rating
    performance = [
        entry("Shaft power", units.KILOWATT, KILOWATT.from_si(result.turbine_power)),
        entry("Efficiency, from shaft to grid", units.PERCENT, 100 * result.generator_efficiency),
        entry("Output at the design point", units.KILOWATT, item.amount),
        entry("Rated output", units.KILOWATT, item.amount * max(rating, 1.0)),
    ]
    remarks = ["Voltage, frequency, speed and any gearbox are still to be settled.", _ONE_POINT]
    if sum(each.letter == TURBINE for each in process.equipment.values()) > 1:
        remarks.insert(0, "It is driven by both turbines.")
    return DataSheet(item, "Generator", [section("Performance", performance)], remarks)


def pumping(rise: float, density: float, efficiency: float, power: float) -> Iterator[Entry]:
    """The rise is in Pa."""
    yield entry("Pressure rise", units.KILOPASCAL, KILOPASCAL.from_si(rise))
    yield entry("Head", units.METRE, rise / (density * GRAVITY))
    yield entry("Efficiency, with its motor", units.PERCENT, 100 * efficiency)
    yield entry("Electric power", units.KILOWATT, power)


def feed_pump_sheet(process: Process, item: Item) -> DataSheet:
    machine, inlet, outlet = _machine(process, item)
    suction, delivery = process.plant.result.states[[machine.inlet, machine.outlet]]
    boiling = saturation_pressure(process.plant.table, suction.temperature, LIQUID_HALF)
    spare = round(max(suction.pressure - boiling, 0.0) / (inlet.density * GRAVITY), 2)
    performance = [
        *pumping(
            delivery.pressure - suction.pressure, inlet.density, machine.efficiency, item.amount
        ),
        entry("NPSH from subcooling alone", units.METRE, spare),
        entry(
            "NPSH needed, estimated, with a margin",
            units.METRE,
            needed_suction_head(machine.flow / inlet.density),
        ),
        plain("Material", NO_MATERIAL),
    ]
    sections = [
        section("Service", _working_fluid(process, machine.flow)),
        section("Conditions", _states(machine.flow, units.HOURLY_VOLUME, inlet, outlet), *_ENDS),
        section("Performance", performance),
        design_conditions(process, [Exposure(CYCLE, (inlet, outlet))]),
    ]
    remarks = [
        "The rest of the NPSH must come from the height of the liquid above it. State what it needs.",
        "The head has no margin, and nothing for pipes, valves or height.",
        *design_remarks(),
    ]
    return DataSheet(item, "Pump for the working fluid", sections, remarks)


def feed_heater_sheet(process: Process, item: Item) -> DataSheet:
    plant = process.plant
    vessel = next(each for each in plant.layout.parts_of(Vessel) if each.name == item.key)
    states = (*vessel.inlets, *vessel.outlets)
    points = [point_at(plant, state) for state in states]
    streams = [
        entry("Flow", units.MASS_FLOW, *map(plant.flow_at, states)),
        *conditions(*points),
        entry("Enthalpy", units.ENTHALPY, *(each.enthalpy for each in points)),
    ]
    size = [
        entry("Heat to the liquid", units.HEAT, item.amount),
        entry("Volume", units.VOLUME, vessel_volume(vessel, plant.result)),
        entry("Mass of the shell, roughly", units.MASS, shell_mass(vessel, plant.result)),
        plain("Material", NO_MATERIAL),
    ]
    sections = [
        section("Service", [plain("Fluid", process.fluid_in(CYCLE))]),
        section("Conditions", streams, "Liquid, in", "Vapour, in", "Liquid, out"),
        section("Size", size),
        design_conditions(process, [Exposure(CYCLE, tuple(points))]),
    ]
    remarks = [
        "Its liquid leaves at the boil, so it must stand high enough above the pump that follows.",
        "It needs a non-return valve in the bleed, and a vent.",
        *design_remarks(),
    ]
    return DataSheet(item, f"{item.name}, open, with direct contact", sections, remarks)
