"""The data sheets of turbines, generator, pumps, fans and the cooling tower."""

from collections.abc import Iterator
from typing import Any

from moorc.correlations.flow import GRAVITY
from moorc.cycles import records
from moorc.fluids.tables.states import enthalpy_at, saturation_pressure
from moorc.fluids.tables.table import ENTROPY, LIQUID_HALF
from moorc.process.circuits import COOLANT, CYCLE, LOOP, SINK, SOURCE, sources_in
from moorc.process.equipment import FAN, Item
from moorc.process.process import Process
from moorc.process.states import Point, point_in_table
from moorc.report import display_units as units
from moorc.report.datasheets.conditions import DataSheet, conditions
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.datasheets.sources import source_remarks
from moorc.report.entries import Entry, entry, plain, section
from moorc.study.units import BAR, CELSIUS, HOURLY_VOLUME, KILOPASCAL, KILOWATT

_ENDS = ("Inlet", "Outlet")
_EXPANDERS = {
    "scroll": "Scroll expander",
    "screw": "Screw expander",
    "radial": "Radial turbine",
    "axial": "Axial turbine",
}
_SAME_TEMPERATURE = 0.1  # K
_ONE_POINT = "This is the design point. State the performance at part load and at overload too."


def _machine(process: Process, item: Item) -> tuple[Any, Point, Point]:
    plant = process.plant
    machine = plant.machines[item.key]
    inlet, outlet = (
        point_in_table(plant.table, state.pressure, state.enthalpy)
        for state in plant.result.states[[machine.inlet, machine.outlet]]
    )
    return machine, inlet, outlet


def _states(flow: float, quantity: units.Quantity, *points: Point) -> Iterator[Entry]:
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
        entry("Shaft power", units.POWER, item.amount),
        entry(
            "Isentropic efficiency",
            units.PER_CENT,
            100 * (inlet.enthalpy - outlet.enthalpy) / ideal,
        ),
        entry("Isentropic drop of enthalpy", units.ENTHALPY, ideal),
        plain("Pressure ratio", inlet.pressure / outlet.pressure),
        plain("Volume ratio, isentropic", machine.volume_ratio),
        entry("Size parameter", units.LENGTH, machine.size_parameter),
        plain("Stages", round(machine.stages) if has_kind else None),
        plain("Machines side by side", round(machine.in_parallel) if has_kind else None),
        plain("Material", "Vendor to propose"),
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
        entry("Shaft power", units.POWER, KILOWATT.from_si(result.turbine_power)),
        entry("Efficiency, from shaft to grid", units.PER_CENT, 100 * result.generator_efficiency),
        entry("Output at the design point", units.POWER, item.amount),
        entry("Rated output", units.POWER, item.amount * max(rating, 1.0)),
    ]
    remarks = ["Voltage, frequency, speed and any gearbox are still to be settled.", _ONE_POINT]
    if {"turbine", "low_turbine"} <= process.equipment.keys():
        remarks.insert(0, "It is driven by both turbines.")
    return DataSheet(item, "Generator", [section("Performance", performance)], remarks)


def _pumping(rise: float, density: float, efficiency: float, power: float) -> Iterator[Entry]:
    """The rise is in Pa."""
    yield entry("Pressure rise", units.PRESSURE_DROP, KILOPASCAL.from_si(rise))
    yield entry("Head", units.LENGTH, rise / (density * GRAVITY))
    yield entry("Efficiency, with its motor", units.PER_CENT, 100 * efficiency)
    yield entry("Electric power", units.POWER, power)


def feed_pump_sheet(process: Process, item: Item) -> DataSheet:
    machine, inlet, outlet = _machine(process, item)
    suction, delivery = process.plant.result.states[[machine.inlet, machine.outlet]]
    boiling = saturation_pressure(process.plant.table, suction.temperature, LIQUID_HALF)
    spare = round(max(suction.pressure - boiling, 0.0) / (inlet.density * GRAVITY), 2)
    performance = [
        *_pumping(
            delivery.pressure - suction.pressure, inlet.density, machine.efficiency, item.amount
        ),
        entry("NPSH from subcooling alone", units.LENGTH, spare),
        plain("Material", "Vendor to propose"),
    ]
    sections = [
        section("Service", _working_fluid(process, machine.flow)),
        section("Conditions", _states(machine.flow, units.LIQUID_FLOW, inlet, outlet), *_ENDS),
        section("Performance", performance),
        design_conditions(process, [Exposure(CYCLE, (inlet, outlet))]),
    ]
    remarks = [
        "The rest of the NPSH must come from the height of the liquid above it. State what it needs.",
        "The head has no margin, and nothing for pipes, valves or height.",
        *design_remarks(),
    ]
    return DataSheet(item, "Pump for the working fluid", sections, remarks)


def mover_sheet(process: Process, item: Item) -> DataSheet:
    """Of the pump or the fans of a circuit outside the cycle."""
    plant, circuit, is_fan = process.plant, item.key, item.letter == FAN
    own, keys = plant.result[circuit], plant.design["cooling" if circuit == COOLANT else circuit]
    flow = own.flow - plant.result.liquid_source.flow if circuit == SOURCE else own.flow
    point = _moved(
        process,
        circuit,
        is_at_its_end=circuit == LOOP or (is_fan and _is_induced(process, circuit)),
    )
    volume = HOURLY_VOLUME.from_si(own.volume_flow)
    service = [
        plain("Fluid", process.fluid_in(circuit)),
        entry("Flow", units.MASS_FLOW, flow),
        entry("Volume flow", units.GAS_FLOW if is_fan else units.LIQUID_FLOW, volume),
    ]
    remarks = list(source_remarks(process, circuit))
    if len(sources_in(plant.settings, circuit)) > 1:
        remarks.append(
            "It stands for one machine on each of several sources. The balance has their flows and states."
        )
    else:
        service += [
            entry("Temperature", units.TEMPERATURE, point.temperature),
            entry("Density", units.DENSITY, flow / own.volume_flow),
            entry("Viscosity", units.VISCOSITY, point.viscosity),
            *_pressures(
                point, own.pressure_rise, is_behind=is_fan and _is_induced(process, circuit)
            ),
        ]
    if circuit not in (LOOP, COOLANT) and (keys.has_pump_power or keys.has_specific_power):
        load = [entry("Electric power, as given", units.POWER, item.amount)]
        known = [each for each in service if not each.words.endswith("absolute")]
        sections = [section("Service", known), section("Performance", load)]
        return DataSheet(
            item, "Not sized", sections, ["Its power is an input of the study.", *remarks]
        )
    quantity = units.DRAUGHT if is_fan else units.PRESSURE_DROP
    _, head, *rest = _pumping(
        own.pressure_rise, flow / own.volume_flow, own.efficiency, item.amount
    )
    performance = [
        entry("Pressure rise", quantity, KILOPASCAL.from_si(own.pressure_rise)),
        entry("Of that, for pipes or ducts", quantity, KILOPASCAL.from_si(keys.pressure_loss)),
        *([] if is_fan else [head]),
        *rest,
        *_fans(process, circuit),
    ]
    points = [each.point for each in process.streams if each.circuit == circuit]
    exposure = Exposure(circuit, (point, *points))
    sections = [
        section("Service", service),
        section("Performance", performance),
        design_conditions(process, [exposure]),
    ]
    remarks += ["The pressure rise has no margin.", *(() if is_fan else design_remarks())]
    return DataSheet(item, "Fan" if is_fan else "Pump", sections, remarks)


def _moved(process: Process, circuit: str, is_at_its_end: bool) -> Point:
    """Its state as the pump or the fan meets it, with its properties if an exchanger has them."""
    streams = [each for each in process.streams if each.circuit == circuit]
    point = streams[-1 if is_at_its_end else 0].point
    sides = (side for each in process.services.values() for side in (each.inside, each.outside))
    ends = (end for side in sides if side.circuit == circuit for end in (side.inlet, side.outlet))
    alike = (end for end in ends if abs(end.temperature - point.temperature) < _SAME_TEMPERATURE)
    phase = "gas" if process.equipment[circuit].letter == FAN else "liquid"
    return next(alike, point)._replace(pressure=point.pressure, phase=phase)


def _pressures(point: Point, rise: float, is_behind: bool) -> Iterator[Entry]:
    """A machine before its exchangers delivers their inlet pressure."""
    if is_behind:
        yield entry("Suction pressure, absolute", units.PRESSURE, point.pressure)
        return
    suction = point.pressure - BAR.from_si(rise)
    yield entry("Suction pressure, absolute", units.PRESSURE, suction if suction > 0 else None)
    yield entry("Delivery pressure, absolute", units.PRESSURE, point.pressure)


def _is_induced(process: Process, circuit: str) -> bool:
    if circuit == SINK:
        return process.plant.settings.cooling_type == "cooling_tower"
    return process.has_induced_draught


def _fans(process: Process, circuit: str) -> Iterator[Entry]:
    for service in process.services.values():
        if service.outside.circuit == circuit and service.unit.request.max_fan_diameter:
            yield plain("Fans", round(service.unit.geometry.fans))
            yield entry("Fan diameter", units.LENGTH, service.unit.geometry.fan_diameter)


def tower_sheet(process: Process, item: Item) -> DataSheet:
    design, result = process.plant.design, process.plant.result
    cold, warm = process.streams_at(f"{COOLANT} inlet", f"{COOLANT} outlet")
    service = [
        entry("Duty", units.HEAT, item.amount),
        entry("Water flow", units.MASS_FLOW, cold.flow),
        entry(
            "Water flow, by volume",
            units.LIQUID_FLOW,
            HOURLY_VOLUME.from_si(result.coolant.volume_flow),
        ),
        entry("Hot water", units.TEMPERATURE, warm.point.temperature),
        entry("Cold water", units.TEMPERATURE, cold.point.temperature),
        entry("Wet bulb", units.TEMPERATURE, CELSIUS.from_si(design.sink.wet_bulb)),
        entry("Dry bulb", units.TEMPERATURE, CELSIUS.from_si(design.sink.temperature)),
        entry(
            "Air pressure", units.PRESSURE, process.streams_at(f"{SINK} inlet")[0].point.pressure
        ),
        entry("Range", units.TEMPERATURE_DIFFERENCE, design.cooling.range),
        entry("Approach", units.TEMPERATURE_DIFFERENCE, design.cooling.approach),
    ]
    water = [
        entry("Evaporation", units.MASS_FLOW, result.tower.evaporation),
        plain("Cycles of concentration", design.cooling.cycles_of_concentration),
        entry("Make-up", units.LIQUID_FLOW, HOURLY_VOLUME.from_si(result.tower.water_use)),
    ]
    sized = [
        entry("Dry air", units.MASS_FLOW, result.sink.flow),
        plain("Water over air (L/G)", design.cooling.water_air_ratio),
        plain("Merkel number", result.tower.merkel_number),
        entry("Plan area of the fill", units.AREA, result.tower.plan_area),
        entry("Height of the fill", units.LENGTH, result.tower.fill_height),
        entry("Fan power", units.POWER, KILOWATT.from_si(result.sink.power)),
    ]
    sections = [section("Service", service), section("Water", water), section("As sized", sized)]
    remarks = [
        "It is sized by Merkel's method for a usual film fill. Any tower that does this duty may be offered."
    ]
    return DataSheet(item, "Wet counterflow tower, induced draught", sections, remarks)
