"""The data sheets of what stands around the cycle: pumps, fans, the tower, and a heat sale's exchangers."""

import math
from collections.abc import Iterator

from moorc import units
from moorc.exchangers.types import EXCHANGER_TYPES
from moorc.plant import dump_cooler
from moorc.plant.kernel_inputs import circuit_in
from moorc.process.circuits import (
    COOLANT,
    LOOP,
    SINK,
    SOLD,
    SOURCE,
    OnTheCurve,
    shares_of,
)
from moorc.process.equipment import FAN, Item
from moorc.process.process import Process
from moorc.process.states import Point
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.datasheets.machines import pumping
from moorc.report.datasheets.sections import (
    ENDS,
    NO_MATERIAL,
    SEVERAL,
    SIDES,
    DataSheet,
    conditions,
    source_remarks,
    source_sections,
)
from moorc.report.display.entries import Entry, entry, plain, section
from moorc.study.schema.streams import is_gas
from moorc.units import BAR, CELSIUS, HOURLY_VOLUME, KILOPASCAL, KILOWATT

_SAME_TEMPERATURE = 0.1  # K


def mover_sheet(process: Process, item: Item) -> DataSheet:
    """Return the data sheet of the pump or the fans of a circuit outside the cycle."""
    plant, circuit, is_fan = process.plant, item.key, item.letter == FAN
    own = circuit_in(plant.result, plant.settings, circuit)
    keys = circuit_in(plant.design, plant.settings, "cooling" if circuit == COOLANT else circuit)
    flow, is_behind = own.flow, process.has_induced_draught(circuit)
    point = _moved(process, circuit, is_at_its_end=circuit == LOOP or is_behind)
    volume = HOURLY_VOLUME.from_si(own.volume_flow)
    service = [
        plain("Fluid", process.fluid_in(circuit)),
        entry("Flow", units.MASS_FLOW, flow),
        entry("Volume flow", units.GAS_FLOW if is_fan else units.HOURLY_VOLUME, volume),
        entry("Temperature", units.CELSIUS, point.temperature),
        entry("Density", units.DENSITY, flow / own.volume_flow),
        entry("Viscosity", units.VISCOSITY, point.viscosity),
        *_pressures(point, own.pressure_rise, is_behind),
    ]
    remarks = list(source_remarks(process, circuit))
    if circuit not in (LOOP, COOLANT) and (keys.has_pump_power or keys.has_specific_power):
        load = [entry("Electric power, as given", units.KILOWATT, item.amount)]
        known = [each for each in service if not each.words.endswith("absolute")]
        sections = [section("Service", known), section("Performance", load)]
        return DataSheet(
            item, "Not sized", sections, ["Its power is an input of the study.", *remarks]
        )
    quantity = units.DRAUGHT if is_fan else units.KILOPASCAL
    _, head, *rest = pumping(own.pressure_rise, flow / own.volume_flow, own.efficiency, item.amount)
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
    """Return the state in which a pump or a fan meets its fluid, with properties if an exchanger has them."""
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
        yield entry("Suction pressure, absolute", units.BAR, point.pressure)
        return
    suction = point.pressure - BAR.from_si(rise)
    yield entry("Suction pressure, absolute", units.BAR, suction if suction > 0 else None)
    yield entry("Delivery pressure, absolute", units.BAR, point.pressure)


def _fans(process: Process, circuit: str) -> Iterator[Entry]:
    for service in process.services.values():
        if service.outside.circuit == circuit and service.unit.request.max_fan_diameter:
            yield plain("Fans", round(service.unit.geometry.fans))
            yield entry("Fan diameter", units.METRE, service.unit.geometry.fan_diameter)


def tower_sheet(process: Process, item: Item) -> DataSheet:
    design, result = process.plant.design, process.plant.result
    cold, warm = process.streams_at(f"{COOLANT} inlet", f"{COOLANT} outlet")
    service = [
        entry("Duty", units.HEAT, item.amount),
        entry("Water flow", units.MASS_FLOW, cold.flow),
        entry(
            "Water flow, by volume",
            units.HOURLY_VOLUME,
            HOURLY_VOLUME.from_si(result.coolant.volume_flow),
        ),
        entry("Hot water", units.CELSIUS, warm.point.temperature),
        entry("Cold water", units.CELSIUS, cold.point.temperature),
        entry("Wet bulb", units.CELSIUS, CELSIUS.from_si(design.sink.wet_bulb)),
        entry("Dry bulb", units.CELSIUS, CELSIUS.from_si(design.sink.temperature)),
        entry("Air pressure", units.BAR, process.streams_at(f"{SINK} inlet")[0].point.pressure),
        entry("Range", units.KELVIN, design.cooling.range),
        entry("Approach", units.KELVIN, design.cooling.approach),
    ]
    water = [
        entry("Evaporation", units.MASS_FLOW, result.tower.evaporation),
        plain("Cycles of concentration", design.cooling.cycles_of_concentration),
        entry("Make-up", units.HOURLY_VOLUME, HOURLY_VOLUME.from_si(result.tower.water_use)),
    ]
    sized = [
        entry("Dry air", units.MASS_FLOW, result.sink.flow),
        plain("Water over air (L/G)", design.cooling.water_air_ratio),
        plain("Merkel number", result.tower.merkel_number),
        entry("Plan area of the fill", units.AREA, result.tower.plan_area),
        entry("Height of the fill", units.METRE, result.tower.fill_height),
        entry("Fan power", units.KILOWATT, KILOWATT.from_si(result.sink.power)),
    ]
    sections = [section("Service", service), section("Water", water), section("As sized", sized)]
    remarks = [
        "It is sized by Merkel's method for a usual film fill. Any tower that does this duty may be offered."
    ]
    return DataSheet(item, "Wet counterflow tower, induced draught", sections, remarks)


def heat_sale_sheet(process: Process, item: Item) -> DataSheet:
    """Return the data sheet of a heat sale's exchanger, which is sized with a given U and has no geometry."""
    result, settings = process.plant.result, process.plant.settings
    returned, supplied = process.streams_at("sold return", "sold supply")
    first = KILOWATT.from_si(result.heat_input)
    ends = (
        OnTheCurve(CELSIUS.from_si(result.sale.inlet_temperature), first),
        OnTheCurve(CELSIUS.from_si(result.source.outlet_temperature), first + item.amount),
    )
    circuits = settings.circuits
    before = process.streams_at(*(f"{each} to sale" for each in circuits))
    shares = shares_of(settings, ends) if len(before) > 1 else []
    fluid = process.fluid_in(before[0].circuit) if not shares else SEVERAL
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
        *(remark for circuit in circuits for remark in source_remarks(process, circuit)),
        *design_remarks(),
    ]
    return DataSheet(item, EXCHANGER_TYPES["fixed_u"].title, sections, remarks)


def dump_cooler_sheet(process: Process, item: Item) -> DataSheet:
    """Return the data sheet of the dump cooler, which is sized with a given U and has no geometry."""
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
