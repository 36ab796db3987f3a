"""The data sheet of an exchanger."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from moorc.exchangers.profile import phase_of
from moorc.exchangers.records import DROP_IGNORED, HEATING, TUBE_LAYOUTS, ZONES
from moorc.fluids.phases import PHASE_NAMES
from moorc.process.circuits import CYCLE, EXHAUST, LIQUID_SOURCE, SOLD, SOURCE, sources_in
from moorc.process.equipment import Item
from moorc.process.exchangers import Service, Side
from moorc.process.process import Process
from moorc.report import display_units as units
from moorc.report.datasheets.conditions import DataSheet, conditions
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.entries import Entry, entry, plain, section
from moorc.report.labels import figure, in_words
from moorc.study.exchanger_schema import Exchanger
from moorc.study.units import BAR, KILOPASCAL

_KINDS = {
    "brazed": "Brazed plate pack",
    "gasketed": "Gasketed or semi-welded plate pack",
    "welded_block": "Welded plate block",
    "plate_and_shell": "Plate and shell",
    "kettle": "Kettle, shell and tube",
    "surface_condenser": "Surface condenser, shell and tube",
    "fluid_in_shell": "Baffled shell and tube",
    "fluid_in_tubes": "Baffled shell and tube",
    "air_cooler": "Air cooler with finned tubes",
    "duct_coil": "Finned coil in a duct",
    "fixed_u": "Not chosen: sized with a given U",
}
_PASSAGES = {
    "plate": "plate channels",
    "tube": "tubes",
    "shell": "shell",
    "bundle": "shell",
    "fins": "over the fins",
}
_ENDS = ("Hot side, in", "Hot side, out", "Cold side, in", "Cold side, out")
_SIDES = ("Hot side", "Cold side")
_LEAST_ALLOWED = 0.01  # of the inlet pressure
_NO_MATERIAL = "Vendor to propose"


def exchanger_sheet(process: Process, item: Item) -> DataSheet:
    service = process.services[item.key]
    keys = process.plant.settings.exchangers[service.place.table]
    exchanger = process.plant.space.exchangers[service.place.exchanger]
    passages: list[str] = [keys.construction.secondary_passage, keys.construction.passage]
    sides = [service.outside, service.inside]
    if exchanger.service.direction != HEATING:
        sides.reverse()
        passages.reverse()
    has_drops = exchanger.service.drop_rule != DROP_IGNORED
    ends = [point for side in sides for point in (side.inlet, side.outlet)]
    exposures = [_exposure(process, side) for side in sides]
    sections = [
        section("Service", _streams(process, sides, passages, has_drops), *_SIDES),
        section("Conditions", conditions(*ends), *_ENDS),
        section("Thermal design", _thermal(service, keys)),
        section("Zones", _zones(service, exchanger), *map(_zone_words, PHASE_NAMES)),
        design_conditions(process, exposures, *_SIDES),
        section("Construction, as sized", _construction(service.unit, keys)),
    ]
    kind = _KINDS.get(keys.kind or "") or _KINDS.get(keys.type or "") or in_words(keys.type or "")
    return DataSheet(item, kind, sections, [*_remarks(process, service, keys), *design_remarks()])


def _exposure(process: Process, side: Side) -> Exposure:
    """Without flow, a circuit has its highest pressure throughout; without a load, its highest temperature."""
    ends, circuit = (side.inlet, side.outlet), CYCLE if side.circuit == EXHAUST else side.circuit
    points = [each.point for each in process.streams if each.circuit == circuit]
    hottest = max(each.temperature for each in points)
    if circuit != CYCLE:
        return Exposure(circuit, ends, max(each.pressure for each in points), hottest)
    if side.outlet.enthalpy > side.inlet.enthalpy:
        return Exposure(circuit, ends, _delivery(process, side))
    return Exposure(circuit, ends, least_temperature=hottest)


def _delivery(process: Process, side: Side) -> float:
    """Of the feed pump that serves it: without flow, no pressure is lost on the way."""
    result = process.plant.result
    pumps = (each for name, each in process.plant.machines.items() if name.endswith("pump"))
    deliveries = [float(BAR.from_si(result.states[each.outlet].pressure)) for each in pumps]
    return min(deliveries, key=lambda each: abs(each - side.inlet.pressure))


def _streams(
    process: Process, sides: list[Side], passages: list[str], has_drops: bool
) -> Iterator[Entry]:
    yield plain("Fluid", *(process.fluid_in(each.circuit) for each in sides))
    yield plain("Passage", *(_PASSAGES.get(each) for each in passages))
    yield entry("Flow", units.MASS_FLOW, *(each.flow for each in sides))
    drops = [each.pressure_drop if has_drops and each.pressure_drop else None for each in sides]
    yield entry("Pressure drop, calculated", units.PRESSURE_DROP, *drops)
    allowed = (drop and _allowed(side) for drop, side in zip(drops, sides, strict=True))
    yield Entry("Pressure drop, allowed", units.PRESSURE_DROP.unit, tuple(allowed))


def _allowed(side: Side) -> float:
    """A kettle or a condenser loses almost nothing in its bundle, but its nozzles need something."""
    least = KILOPASCAL.from_si(BAR.to_si(_LEAST_ALLOWED * side.inlet.pressure))
    drop = side.pressure_drop if side.inlet.phase == "gas" else max(side.pressure_drop, least)
    return _two_digits_up(units.PRESSURE_DROP.shown(drop))


def _two_digits_up(value: float) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{step * math.ceil(round(value / step, 6)):.2g}")


def _thermal(service: Service, keys: Exchanger) -> Iterator[Entry]:
    results = service.unit.results
    yield entry("Duty", units.HEAT, service.duty)
    yield entry("Least temperature difference", units.TEMPERATURE_DIFFERENCE, service.pinch)
    mean = results.duty / results.conductance
    yield entry("Mean temperature difference, weighted", units.TEMPERATURE_DIFFERENCE, mean)
    yield entry(
        "Overall coefficient, fouled", units.COEFFICIENT, results.conductance / results.area
    )
    yield entry("Fouling, both sides together", units.FOULING, keys.fouling.si)
    words = "Area, of the bare tubes" if keys.type == "finned_tube" else "Area"
    yield entry(f"{words}, with no margin", units.AREA, results.area)


def _zone_words(phase: str) -> str:
    return in_words(phase).replace(" ", "-")


def _zones(service: Service, exchanger: Any) -> Iterator[Entry]:
    """By the working fluid's phase, if it has several here."""
    areas = service.unit.results.zone_area
    is_supercritical = math.isnan(service.inside.outlet.vapour_fraction)
    if service.inside.circuit != CYCLE or is_supercritical or (areas > 0).sum() < 2:
        return
    duties = np.zeros(ZONES)
    for segment in exchanger.memory.segments[: exchanger.memory.segment_count]:
        span, zone = segment.span, int(segment.span.start)
        heat = np.diff(exchanger.service.edge_heat)[zone] * (span.end - span.start)
        share = segment.shares[service.unit.branch] * service.unit.takes[segment.phase]
        duties[phase_of(exchanger, zone)] += share * heat
    duties *= service.duty / duties.sum()
    yield entry("Duty", units.HEAT, *(each or None for each in duties))
    yield entry("Area", units.AREA, *(each or None for each in areas))


def _construction(unit: Any, keys: Exchanger) -> Iterator[Entry]:
    geometry = unit.geometry
    yield plain("Material of the plates or tubes", in_words(keys.material or _NO_MATERIAL))
    if keys.type == "fixed_u":
        return
    if keys.has_kind:
        yield plain("Units in parallel", round(geometry.in_parallel))
        yield plain("Units in series", round(geometry.in_series))
    yield from _plates(geometry) if keys.type == "plate" else _tubes(unit, keys)
    yield entry("Wall thickness", units.SMALL_LENGTH, 1e3 * geometry.wall_thickness)
    yield entry("Wall conductivity", units.CONDUCTIVITY, geometry.wall_conductivity)


def _plates(geometry: Any) -> Iterator[Entry]:
    yield plain("Plates, in all", math.ceil(geometry.count))
    yield entry("Plate length", units.LENGTH, geometry.length)
    yield entry("Plate width", units.LENGTH, geometry.plate_width)
    yield entry("Gap between plates", units.SMALL_LENGTH, 1e3 * geometry.plate_gap)
    yield entry(
        "Chevron angle, from the flow", units.Quantity("°"), math.degrees(geometry.chevron_angle)
    )
    yield entry("Port diameter", units.SMALL_LENGTH, 1e3 * geometry.port_diameter or None)
    yield plain("Passes of the working fluid or circulating liquid", round(geometry.passes))
    yield plain("Passes of the other stream", round(geometry.secondary_passes) or None)


def _tubes(unit: Any, keys: Exchanger) -> Iterator[Entry]:
    geometry = unit.geometry
    yield plain("Tubes, in all", math.ceil(geometry.count))
    yield entry("Tube length", units.LENGTH, geometry.length)
    yield entry("Tube diameter, outer", units.SMALL_LENGTH, 1e3 * geometry.tube_diameter)
    yield plain("Tube passes", math.ceil(geometry.passes))
    if keys.type == "double_pipe":
        yield entry("Outer pipe's bore", units.SMALL_LENGTH, 1e3 * geometry.annulus_diameter)
        return
    pitch = 1e3 * geometry.pitch_ratio * geometry.tube_diameter
    yield entry("Tube pitch", units.SMALL_LENGTH, pitch)
    if keys.type == "finned_tube":
        yield from _fins(geometry)
        return
    yield plain("Tube layout", TUBE_LAYOUTS[geometry.tube_layout])
    yield entry("Shell diameter, inner", units.LENGTH, geometry.shell_diameter)
    if keys.kind not in ("kettle", "surface_condenser"):
        spacing = geometry.baffle_spacing_ratio * geometry.shell_diameter
        yield entry("Baffle spacing", units.LENGTH, spacing)


def _fins(geometry: Any) -> Iterator[Entry]:
    yield plain("Tube rows", round(geometry.area / geometry.row_area, 1))
    yield entry("Face area", units.AREA, geometry.face_area)
    yield entry("Fin height", units.SMALL_LENGTH, 1e3 * geometry.fin_height)
    yield entry("Fin thickness", units.SMALL_LENGTH, 1e3 * geometry.fin_thickness)
    yield entry("Fin pitch", units.SMALL_LENGTH, 1e3 * geometry.fin_pitch)
    yield entry("Fin conductivity", units.CONDUCTIVITY, geometry.fin_conductivity)


def _remarks(process: Process, service: Service, keys: Exchanger) -> Iterator[str]:
    if service.outside.is_shared or service.inside.is_shared:
        yield (
            "It shares a stream with other units where their temperatures overlap. That stream's flow is "
            "the mean that gives this duty between these temperatures. Quote those units together."
        )
    yield from _of_sources(process, service.outside.circuit)
    yield "The plant's net power rests on the calculated pressure drops. State yours if they are higher."
    if keys.type != "fixed_u":
        yield "Sizes are not rounded to a maker's. Any construction that does this duty may be offered."


def _of_sources(process: Process, circuit: str) -> Iterator[str]:
    sources = sources_in(process.plant.settings, circuit)
    if len(sources) > 1:
        yield "Several sources heat it, and the hot side is their composite. The balance lists each."
    for source in (each for each in sources if each.composition):
        parts = (f"{name} {figure(100 * part)} %" for name, part in source.mole_fractions.items())
        yield f"{source.name or 'The gas'}, by moles: {', '.join(parts)}."


def heat_sale_sheet(process: Process, item: Item) -> DataSheet:
    """It is sized with a given U, and has no geometry."""
    sale = process.plant.result.sale
    before = process.streams_at(f"{SOURCE} to sale", f"{LIQUID_SOURCE} to sale")
    behind = process.streams_at(f"{SOURCE} outlet", f"{LIQUID_SOURCE} outlet")
    pairs = [pair for pair in zip(before, behind, strict=True) if pair[0].point.enthalpy > 0]
    inlet = max((first.point for first, _ in pairs), key=lambda each: each.temperature)
    outlet = min((last.point for _, last in pairs), key=lambda each: each.temperature)
    returned, supplied = process.streams_at("sold return", "sold supply")
    fluids = "; ".join(dict.fromkeys(process.fluid_in(first.circuit) for first, _ in pairs))
    streams = [
        plain("Fluid", fluids, process.fluid_in(SOLD)),
        entry("Flow", units.MASS_FLOW, sum(first.flow for first, _ in pairs), returned.flow),
    ]
    thermal = [
        entry("Duty", units.HEAT, item.amount),
        entry("Least temperature difference", units.TEMPERATURE_DIFFERENCE, sale.pinch),
        entry("Area, for an assumed U", units.AREA, sale.area),
    ]
    circuit = pairs[0][0].circuit
    unit = next(
        (each.outside for each in process.services.values() if each.outside.circuit == circuit),
        None,
    )
    hot = _exposure(process, unit) if unit else Exposure(circuit, (inlet, outlet))
    sections = [
        section("Service", streams, *_SIDES),
        section("Conditions", conditions(inlet, outlet, returned.point, supplied.point), *_ENDS),
        section("Thermal design", thermal),
        design_conditions(
            process, [hot, Exposure(SOLD, (returned.point, supplied.point))], *_SIDES
        ),
        section("Construction", [plain("Material", _NO_MATERIAL)]),
    ]
    remarks = [
        "Its type, fouling and pressure drops are not modelled, nor is the pressure of the customer's network.",
        "When the cycle stands still it meets the source as that comes, so it is designed for that.",
        *_of_sources(process, circuit),
        *design_remarks(),
    ]
    return DataSheet(item, _KINDS["fixed_u"], sections, remarks)
