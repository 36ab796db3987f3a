"""The data sheets of the pumps and fans outside the cycle, and of the cooling tower."""

from collections.abc import Iterator

from moorc import units
from moorc.process.circuits import COOLANT, LOOP, SINK, SOURCE, sources_in
from moorc.process.equipment import FAN, Item
from moorc.process.process import Process
from moorc.process.states import Point
from moorc.report.datasheets.conditions import DataSheet
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.datasheets.machines import pumping
from moorc.report.datasheets.sources import source_remarks
from moorc.report.entries import Entry, entry, plain, section
from moorc.units import BAR, CELSIUS, HOURLY_VOLUME, KILOPASCAL, KILOWATT

_SAME_TEMPERATURE = 0.1  # K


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
        entry("Volume flow", units.GAS_FLOW if is_fan else units.HOURLY_VOLUME, volume),
    ]
    remarks = list(source_remarks(process, circuit))
    if len(sources_in(plant.settings, circuit)) > 1:
        remarks.append(
            "It stands for one machine on each of several sources. The balance has their flows and states."
        )
    else:
        service += [
            entry("Temperature", units.CELSIUS, point.temperature),
            entry("Density", units.DENSITY, flow / own.volume_flow),
            entry("Viscosity", units.VISCOSITY, point.viscosity),
            *_pressures(
                point, own.pressure_rise, is_behind=is_fan and _is_induced(process, circuit)
            ),
        ]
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
        yield entry("Suction pressure, absolute", units.BAR, point.pressure)
        return
    suction = point.pressure - BAR.from_si(rise)
    yield entry("Suction pressure, absolute", units.BAR, suction if suction > 0 else None)
    yield entry("Delivery pressure, absolute", units.BAR, point.pressure)


def _is_induced(process: Process, circuit: str) -> bool:
    if circuit == SINK:
        return process.plant.settings.cooling_type == "cooling_tower"
    return process.has_induced_draught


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
