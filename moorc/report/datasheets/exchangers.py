"""The data sheet of an exchanger."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from moorc import units
from moorc.cycles.topology import Pump
from moorc.exchangers.profile import phase_of
from moorc.exchangers.records import DROP_GIVEN, DROP_IGNORED, DROP_REPORTED, HEATING, ZONES
from moorc.fluids.phases import PHASE_NAMES
from moorc.plant.exchanger_warnings import segments_of
from moorc.process.circuits import CYCLE, EXHAUST, source_in
from moorc.process.equipment import Item
from moorc.process.exchangers import Service, Side
from moorc.process.process import Process
from moorc.process.profiles import Profiles
from moorc.report.datasheets.design_conditions import Exposure, design_conditions, design_remarks
from moorc.report.datasheets.sections import (
    ENDS,
    SIDES,
    DataSheet,
    conditions,
    construction,
    source_remarks,
)
from moorc.report.display.entries import Entry, entry, plain, section
from moorc.report.display.labels import amount, in_words
from moorc.study.components import has_a_steam_turbine
from moorc.study.schema.hardware import Exchanger
from moorc.study.schema.result_names import result_of
from moorc.study.schema.streams import condenses, gas_share, is_steam
from moorc.units import BAR, CELSIUS, KILOPASCAL

_LEAST_ALLOWED = 0.01  # of the inlet pressure
_SAME_FLOW, _BY_ZONE = 0.02, "varies; see below"
_AFTER_A_DESUPERHEATER = 120.0  # °C, of steam that bypasses its turbine
_OF_DROPS = {
    DROP_IGNORED: "The plant's net power assumes no pressure drop in it. State yours.",
    DROP_REPORTED: "The plant's net power and its pressures leave these pressure drops out. State yours.",
}
_COUNTED = "The plant's net power rests on these pressure drops. State yours if they are higher."


def drop_entries(
    process: Process, service: Service, sides: list[Side], rule: int
) -> Iterator[Entry]:
    drops = [
        each.pressure_drop if rule != DROP_IGNORED and each.pressure_drop else None
        for each in sides
    ]
    yield entry("Pressure drop, as designed", units.KILOPASCAL, *drops)
    most = {each.column.name: each.value for each in process.plant.model.limits if each.sign > 0}
    names = (
        "pressure_drop" if each is service.inside else "secondary_pressure_drop" for each in sides
    )
    limits = [most.get(result_of(service.place.table, name)) for name in names]
    allowed = (
        drop and _allowed(side, limit)
        for drop, side, limit in zip(drops, sides, limits, strict=True)
    )
    yield Entry("Pressure drop, allowed", units.KILOPASCAL.printed, tuple(allowed))
    yield entry("Pressure drop, at most, at a loss of power", units.KILOPASCAL, *limits)
    if units.DRAUGHT.printed != units.KILOPASCAL.printed:
        pairs = zip(drops, sides, strict=True)
        draughts = (drop if side.inlet.phase == "gas" else None for drop, side in pairs)
        yield entry("Draught loss, as designed", units.DRAUGHT, *draughts)


def _allowed(side: Side, limit: float | None) -> float:
    """A kettle or a condenser loses almost nothing in its bundle, but its nozzles need something."""
    least = KILOPASCAL.from_si(BAR.to_si(_LEAST_ALLOWED * side.inlet.pressure))
    drop = side.pressure_drop if side.inlet.phase == "gas" else max(side.pressure_drop, least)
    rounded = _two_digits_up(units.KILOPASCAL.shown(drop))
    return (
        min(rounded, units.KILOPASCAL.shown(max(limit, side.pressure_drop))) if limit else rounded
    )


def _two_digits_up(value: float) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{step * math.ceil(round(value / step, 6)):.2g}")


def drop_remark(keys: Exchanger, rule: int) -> str:
    has_none = keys.type == "fixed_u" and rule < DROP_GIVEN
    return _OF_DROPS.get(DROP_IGNORED if has_none else rule, _COUNTED)


_PASSAGES = {
    "plate": "plate channels",
    "tube": "tubes",
    "shell": "shell",
    "bundle": "shell",
    "fins": "over the fins",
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
    rule = exchanger.service.drop_rule
    ends = [point for side in sides for point in (side.inlet, side.outlet)]
    streams = [
        plain("Fluid", *(process.fluid_in(each.circuit) for each in sides)),
        plain("Passage", *(_PASSAGES.get(each) for each in passages)),
        entry(
            "Flow", units.MASS_FLOW, sides[0].flow, _BY_ZONE if _varies(service) else sides[1].flow
        ),
        *_drained(process, service),
        *drop_entries(process, service, sides, rule),
    ]
    exposures = [_exposure(process, side) for side in sides]
    sections = [
        section("Service", streams, *SIDES),
        section("Conditions", conditions(*ends), *ENDS),
        section("Thermal design", _thermal(service, keys)),
        section("Zones", _zones(service, exchanger), *map(_zone_words, PHASE_NAMES)),
        section(
            f"Heat curve, from the {'hot' if sides[0] is service.outside else 'cold'} end",
            _heat_curve(process, service),
            *SIDES,
        ),
        design_conditions(process, exposures, *SIDES),
        section("Construction, as sized", construction(service.unit, keys)),
    ]
    return DataSheet(
        item,
        keys.construction.title,
        sections,
        [*_remarks(process, service, keys, rule), *design_remarks()],
    )


def _varies(service: Service) -> bool:
    """Whether other sources take a share of the inner fluid's heat that changes along the unit."""
    sized = float(service.unit.flows.flow)
    return service.inside.is_shared and abs(sized / service.inside.flow - 1) > _SAME_FLOW


def _drained(process: Process, service: Service) -> Iterator[Entry]:
    """Yield what leaves a source that condenses beside a gas, as liquid and as gas."""
    source, side = source_in(process.plant.settings, service.outside.circuit), service.outside
    if source and (source.gas_fraction or condenses(source)):
        gas = gas_share(
            source, CELSIUS.to_si(side.outlet.temperature), BAR.to_si(side.outlet.pressure)
        )
        yield entry("Of that, liquid to drain", units.MASS_FLOW, (1 - gas) * side.flow, None)
        yield entry("Of that, gas with its vapour to vent", units.MASS_FLOW, gas * side.flow, None)


def _exposure(process: Process, side: Side) -> Exposure:
    """Return the pressure and the temperature that a side must stand.

    Without flow, a circuit has its highest pressure throughout; without a load, its highest
    temperature.
    """
    ends, circuit = (side.inlet, side.outlet), CYCLE if side.circuit == EXHAUST else side.circuit
    points = [each.point for each in process.streams if each.circuit == circuit]
    hottest = max(each.temperature for each in points)
    if circuit != CYCLE:
        return Exposure(circuit, ends, max(each.pressure for each in points), hottest)
    if side.outlet.enthalpy > side.inlet.enthalpy:
        return Exposure(circuit, ends, _delivery(process, side))
    if has_a_steam_turbine(process.plant.settings):
        hottest = min(hottest, _AFTER_A_DESUPERHEATER)
    return Exposure(circuit, ends, least_temperature=hottest)


def _delivery(process: Process, side: Side) -> float:
    """Return the delivery pressure of a side's feed pump: without flow, no pressure is lost on the way."""
    result = process.plant.result
    pumps = (part for part in process.plant.parts if isinstance(part, Pump))
    deliveries = [float(BAR.from_si(result.states[each.outlet].pressure)) for each in pumps]
    return min(deliveries, key=lambda each: abs(each - side.inlet.pressure))


def _thermal(service: Service, keys: Exchanger) -> Iterator[Entry]:
    results = service.unit.results
    yield entry("Duty", units.HEAT, service.duty)
    yield entry("Least temperature difference", units.KELVIN, service.pinch)
    mean = results.duty / results.conductance
    yield entry("Mean temperature difference, weighted", units.KELVIN, mean)
    yield entry(
        "Overall coefficient, fouled", units.COEFFICIENT, results.conductance / results.area
    )
    yield entry("Fouling, both sides together", units.RESISTANCE, service.unit.request.fouling)
    words = "Area, of the bare tubes" if keys.type == "finned_tube" else "Area"
    yield entry(f"{words}, with no margin", units.AREA, results.area)


def _zone_words(phase: str) -> str:
    return in_words(phase).replace(" ", "-")


def _zones(service: Service, exchanger: Any) -> Iterator[Entry]:
    """Yield the duty and the area for each phase of the working fluid, if it has several here."""
    areas = service.unit.results.zone_area
    is_supercritical = math.isnan(service.inside.outlet.vapour_fraction)
    if service.inside.circuit != CYCLE or is_supercritical or (areas > 0).sum() < 2:
        return
    duties, wholes = np.zeros((2, ZONES))
    for segment in exchanger.memory.segments[: exchanger.memory.segment_count]:
        span, zone = segment.span, int(segment.span.start)
        heat = np.diff(exchanger.service.edge_heat)[zone] * (span.end - span.start)
        share = segment.shares[service.unit.branch] * service.unit.takes[segment.phase]
        duties[phase_of(exchanger, zone)] += share * heat
        wholes[phase_of(exchanger, zone)] += heat
    if service.inside.is_shared:
        flows = (
            exchanger.results.flow * own / whole if own else None
            for own, whole in zip(duties, wholes, strict=True)
        )
        yield entry("Flow of the working fluid", units.MASS_FLOW, *flows)
    duties *= service.duty / duties.sum()
    yield entry("Duty", units.HEAT, *(each or None for each in duties))
    yield entry("Area", units.AREA, *(each or None for each in areas))


def _heat_curve(process: Process, service: Service) -> Iterator[Entry]:
    """Where the ends and the zones cannot tell it: above the critical pressure, with a glide, or with steam."""
    plant = process.plant
    has_glide = plant.table.has_glide and service.inside.circuit == CYCLE
    is_curved = has_glide or math.isnan(service.inside.outlet.vapour_fraction)
    source = source_in(plant.settings, service.outside.circuit)
    if not (is_curved or (source and (is_steam(source) or condenses(source)))):
        return
    points = Profiles(plant).along(plant.layout.name_of(service.place.exchanger))
    segments = segments_of(plant.space.exchangers[service.place.exchanger], service.unit)
    shares = dict(zip(segments["stretch"], segments["shares"][:, service.unit.branch], strict=True))
    points = points[points["stretch"].isin(list(shares))]
    heats = (
        points.groupby("stretch")["own_heat"].diff().fillna(0.0) * points["stretch"].map(shares)
    ).cumsum()
    for share in range(0, 101, 10):
        inner, outer = (
            np.interp(heats.iloc[-1] * share / 100, heats, points[each])
            for each in ("temperature", "secondary_temperature")
        )
        yield entry(
            f"At {share} % of the duty", units.CELSIUS, max(inner, outer), min(inner, outer)
        )


def _remarks(process: Process, service: Service, keys: Exchanger, rule: int) -> Iterator[str]:
    if _varies(service):
        flow = amount(service.unit.flows.flow, units.MASS_FLOW)
        yield (
            "Do not quote it alone. Other sources heat the same stream beside it, in a share that "
            "changes. So its area is a target for a network, with a shell for each zone, and its end "
            f"states are those of the whole stream. Its passages are sized for {flow}."
        )
    elif (
        service.place.source is not None
        and service.inside.is_shared
        and not service.outside.is_shared
    ):
        yield "It works in parallel with the exchangers on other sources."
    elif service.outside.is_shared or service.inside.is_shared:
        yield (
            "It shares a stream with other units: the stream is split between them where their temperatures "
            "overlap, and joins again. The flow given here is the mean that gives this duty between these "
            "temperatures, and the pressures count all units' drops in turn. Quote those units together."
        )
    yield from source_remarks(process, service.outside.circuit)
    yield drop_remark(keys, rule)
    if keys.type != "fixed_u":
        yield "Sizes are not rounded to a maker's. Any construction that does this duty may be offered."
