"""The data sheet of an exchanger."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from moorc.cycles.records import EXCHANGERS
from moorc.exchangers.profile import phase_of
from moorc.exchangers.records import (
    DROP_GIVEN,
    DROP_IGNORED,
    DROP_REPORTED,
    HEATING,
    ZONES,
)
from moorc.fluids.phases import PHASE_NAMES
from moorc.fluids.secondary_fluids import STEAM
from moorc.plant.profiles import Profiles
from moorc.process.circuits import (
    CYCLE,
    EXHAUST,
    SOLD,
    SOURCE,
    circuit_of,
    sources_in,
)
from moorc.process.equipment import Item
from moorc.process.exchangers import Service, Side
from moorc.process.process import Process
from moorc.process.source_shares import OnTheCurve, Share, shares_of
from moorc.process.states import Point
from moorc.report import display_units as units
from moorc.report.datasheets.conditions import DataSheet, conditions
from moorc.report.datasheets.construction import NO_MATERIAL, construction
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.datasheets.sources import SEVERAL, source_remarks, source_sections
from moorc.report.entries import Entry, entry, plain, section
from moorc.report.labels import in_words
from moorc.study.exchanger_schema import Exchanger
from moorc.study.streams import is_gas
from moorc.study.units import BAR, CELSIUS, KILOPASCAL, KILOWATT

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
_OF_DROPS = {
    DROP_IGNORED: "The plant's net power assumes no pressure drop in it. State yours.",
    DROP_REPORTED: "The plant's net power and its pressures leave these pressure drops out. State yours.",
}


def exchanger_sheet(process: Process, item: Item) -> DataSheet:
    service = process.services[item.key]
    keys = process.plant.settings.exchangers[service.place.table]
    exchanger = process.plant.space.exchangers[service.place.exchanger]
    passages: list[str] = [keys.construction.secondary_passage, keys.construction.passage]
    sides = [service.outside, service.inside]
    if exchanger.service.direction != HEATING:
        sides.reverse()
        passages.reverse()
    rule, shares = exchanger.service.drop_rule, _shares(process, service)
    ends = [point for side in sides for point in (side.inlet, side.outlet)]
    if shares:  # whose composite has no pressure or properties of its own
        ends[:2] = (Point(math.nan, each.temperature) for each in ends[:2])
    streams = [
        plain("Fluid", *(process.fluid_in(each.circuit) for each in sides)),
        plain("Passage", *(_PASSAGES.get(each) for each in passages)),
        entry("Flow", units.MASS_FLOW, SEVERAL if shares else sides[0].flow, sides[1].flow),
        *_drops(process, service, sides, rule),
    ]
    exposures = [_exposure(process, side) for side in sides]
    sections = [
        section("Service", streams, *_SIDES),
        section("Conditions", conditions(*ends), *_ENDS),
        *source_sections(shares),
        section("Thermal design", _thermal(service, keys)),
        section("Zones", _zones(service, exchanger), *map(_zone_words, PHASE_NAMES)),
        section(
            f"Heat curve, from the {'hot' if sides[0] is service.outside else 'cold'} end",
            _heat_curve(process, service),
            *_SIDES,
        ),
        design_conditions(process, exposures, *_SIDES),
        section("Construction, as sized", construction(service.unit, keys)),
    ]
    kind = _KINDS.get(keys.kind or "") or _KINDS.get(keys.type or "") or in_words(keys.type or "")
    return DataSheet(
        item, kind, sections, [*_remarks(process, service, keys, rule), *design_remarks()]
    )


def _shares(process: Process, service: Service) -> list[Share]:
    """None, unless several sources face it."""
    settings, side = process.plant.settings, service.outside
    if len(sources_in(settings, side.circuit)) < 2:
        return []
    ends = (
        OnTheCurve(side.inlet.temperature, service.heat_by_its_inlet),
        OnTheCurve(side.outlet.temperature, service.heat_by_its_outlet),
    )
    return shares_of(settings, {side.circuit}, ends, service.duty)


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


def _drops(process: Process, service: Service, sides: list[Side], rule: int) -> Iterator[Entry]:
    drops = [
        each.pressure_drop if rule != DROP_IGNORED and each.pressure_drop else None
        for each in sides
    ]
    yield entry("Pressure drop, as designed", units.PRESSURE_DROP, *drops)
    allowed = (drop and _allowed(side) for drop, side in zip(drops, sides, strict=True))
    yield Entry("Pressure drop, allowed", units.PRESSURE_DROP.unit, tuple(allowed))
    most = {each.column.name: each.value for each in process.plant.model.limits if each.sign > 0}
    names = (
        "pressure_drop" if each is service.inside else "secondary_pressure_drop" for each in sides
    )
    limits = (most.get(f"{service.place.table}_{name}") for name in names)
    yield entry("Pressure drop, at most, at a loss of power", units.PRESSURE_DROP, *limits)
    if units.DRAUGHT.unit != units.PRESSURE_DROP.unit:
        pairs = zip(drops, sides, strict=True)
        draughts = (drop if side.inlet.phase == "gas" else None for drop, side in pairs)
        yield entry("Draught loss, as designed", units.DRAUGHT, *draughts)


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


def _heat_curve(process: Process, service: Service) -> Iterator[Entry]:
    """Where the ends and the zones cannot tell it: above the critical pressure, with a glide, or with steam."""
    plant, name = process.plant, list(EXCHANGERS)[service.place.exchanger]
    has_glide = plant.table.has_glide and service.inside.circuit == CYCLE
    is_curved = has_glide or math.isnan(service.inside.outlet.vapour_fraction)
    has_steam = any(
        each.fluid == STEAM for each in sources_in(plant.settings, service.outside.circuit)
    )
    if (
        not (is_curved or has_steam)
        or plant.space.exchangers[service.place.exchanger].unit_count > 1
    ):
        return
    points = Profiles(plant).along(name)
    for share in range(0, 101, 10):
        heat = service.duty * share / 100
        inner, outer = (
            np.interp(heat, points["own_heat"], points[each])
            for each in ("temperature", "secondary_temperature")
        )
        yield entry(
            f"At {share} % of the duty", units.TEMPERATURE, max(inner, outer), min(inner, outer)
        )


def _remarks(process: Process, service: Service, keys: Exchanger, rule: int) -> Iterator[str]:
    if service.outside.is_shared or service.inside.is_shared:
        yield (
            "It shares a stream with other units where their temperatures overlap. That stream's flow is "
            "the mean that gives this duty between these temperatures. Quote those units together."
        )
    if len(sources_in(process.plant.settings, service.outside.circuit)) > 1:
        yield "It is sized on the sources' composite curve. Each source that heats it needs its own unit."
    yield from source_remarks(process, service.outside.circuit)
    if keys.type == "fixed_u" and rule < DROP_GIVEN:
        rule = DROP_IGNORED
    yield _OF_DROPS.get(
        rule, "The plant's net power rests on these pressure drops. State yours if they are higher."
    )
    if keys.type != "fixed_u":
        yield "Sizes are not rounded to a maker's. Any construction that does this duty may be offered."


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
        entry("Least temperature difference", units.TEMPERATURE_DIFFERENCE, result.sale.pinch),
        entry("Area, for an assumed U", units.AREA, result.sale.area),
    ]
    inlets = tuple(
        each.point for each in process.streams_at(*(f"{name} inlet" for name in circuits))
    )
    if all(map(is_gas, settings.source)):
        inlets = tuple(each._replace(phase="gas") for each in inlets)
    exposures = [Exposure(SOURCE, inlets), Exposure(SOLD, (returned.point, supplied.point))]
    sections = [
        section("Service", streams, *_SIDES),
        section("Conditions", conditions(*hot, returned.point, supplied.point), *_ENDS),
        *source_sections(shares),
        section("Thermal design", thermal),
        design_conditions(process, exposures, *_SIDES),
        section("Construction", [plain("Material", NO_MATERIAL)]),
    ]
    remarks = [
        "Its type, fouling and pressure drops are not modelled, nor is the pressure of the customer's network.",
        *(remark for circuit in sorted(circuits) for remark in source_remarks(process, circuit)),
        *design_remarks(),
    ]
    return DataSheet(item, _KINDS["fixed_u"], sections, remarks)
