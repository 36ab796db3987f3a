"""What stands around a design's cycle, in words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from moorc.appraisal.scenario import Scenario
from moorc.cycles.records import EXCHANGERS
from moorc.cycles.topology import Heater, Vessel
from moorc.fluids.gases import SO3_FROM_SO2
from moorc.fluids.secondary_fluids import WATER, in_words
from moorc.process.circuits import source_words
from moorc.report.display.entries import Note
from moorc.report.display.labels import amount, label_of
from moorc.series.rows import HOURS
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import acid_dew_point, coldest_safe_wall, column_name
from moorc.units import BAR, CELSIUS, MASS, MASS_FLOW
from moorc.units.numerals import figure

_GUESSED_ACID = f", if {100 * SO3_FROM_SO2:g} % of its SO₂ turns to SO₃"
_FROST = 2.0  # °C of the air. Its wet bulb is then about freezing


def site_words(settings: Settings, design: Mapping[str, Any]) -> Iterator[str]:
    """A sentence for each part that not every plant has."""

    def of(heading: str) -> str:
        return label_of(heading).amount(design[heading])

    if settings.cycle.net_power:
        flow, outlet = of("source_flow_kg_s"), of("source_outlet_temperature_C")
        yield f"It needs {flow} of the source, and cools that to {outlet}."
    columns = {
        each.name or f"source {number}": f"{column_name(each, number)}_heat_kW"
        for number, each in enumerate(settings.source, 1)
    }
    if len(columns) > 1 and all(heading in design for heading in columns.values()):
        used = {name: heading for name, heading in columns.items() if design[heading] > 0}
        yield f"It takes {' and '.join(f'{of(heading)} from {name}' for name, heading in used.items())}."
        if unused := [name for name in columns if name not in used]:
            yield f"It leaves {' and '.join(unused)} unused, as too cold for this design."
    if settings.loop:
        yield (
            f"A loop of {of('loop_flow_kg_s')} of {in_words(settings.loop.fluid or '')} "
            f"brings the heat at {of('loop_supply_temperature_C')}, "
            f"and returns at {of('loop_return_temperature_C')}."
        )
    yield from _wall_words(settings, design)
    if design.get("back_pressure_loss_kW"):
        yield f"In all, back pressure costs {of('back_pressure_loss_kW')}, which the net power allows for."
    if design.get("vented_co2_kg_s"):
        yield f"It vents {of('vented_co2_kg_s')} of CO₂ from the steam."
    if settings.cooling_type == "cooling_tower":
        yield (
            f"A wet tower cools its water to {of('coolant_temperature_C')}, and uses "
            f"{of('water_use_m3_h')} of make-up."
        )
    elif settings.cooling_type == "dry_cooler":
        area, cold = of("cooler_area_m2"), of("coolant_temperature_C")
        yield f"A dry cooler with {area} of bare tube cools its coolant to {cold}."
    if "sold_heat" in settings.parts:
        yield (
            f"It sells {of('heat_sold_kW')} of heat, so that "
            f"{figure(100 * design['total_efficiency'])} % of what it takes from the source is used."
        )


def _of_an_exchanger(
    settings: Settings, design: Mapping[str, Any], position: str, name: str
) -> Any:
    """Return an exchanger's cell; or, in a row of format 1, that of all gases or of all liquids."""
    return design.get(f"{position}_{name}", design.get(f"{settings.table_of(position)}_{name}"))


def _wall_words(settings: Settings, design: Mapping[str, Any]) -> Iterator[str]:
    for position in settings.exchangers:
        for source in settings.sources_faced_by(position):
            wall, dew = (
                _of_an_exchanger(settings, design, position, "coldest_wall_C"),
                coldest_safe_wall([source]),
            )
            if wall is not None and math.isfinite(wall) and dew:
                gas = (
                    source_words(settings, position)
                    if position in settings.several_sources
                    else "the gas"
                )
                kind = "acid" if acid_dew_point(source) else "water"
                is_guessed = source.mole_fractions.get("SO2") and not source.mole_fractions.get(
                    "SO3"
                )
                yield (
                    f"The coldest tubes in {gas} are at {amount(wall, CELSIUS)}, and its {kind} dew point "
                    f"is {amount(dew, CELSIUS)}{_GUESSED_ACID if is_guessed else ''}."
                )


def unsold_heat_words(
    settings: Settings, design: Mapping[str, Any], scenario: Scenario
) -> Iterator[str]:
    hours = HOURS if settings.year else scenario.hours_per_year
    unsold = 0.0 if scenario.heat_hours_per_year is None else hours - scenario.heat_hours_per_year
    if settings.dump_cooler:
        area, fans = (
            label_of(name).amount(design[name])
            for name in ("dump_cooler_area_m2", "dump_cooler_fan_power_kW")
        )
        yield (
            f"While nobody buys the condenser's heat, a dump cooler with {area} of bare tube and "
            f"{fans} of fans takes it."
        )
    elif settings.sink.sold and unsold > 0 and not design.get("dump_capacity_kW"):
        yield (
            f"It has no dump cooler, so it stands still in the {unsold:,.0f} hours a year in which "
            "nobody buys its heat."
        )


def cooling_water_caveats(settings: Settings, design: Mapping[str, Any]) -> Iterator[Note]:
    if settings.sink.fluid == WATER and not settings.sink.sold and settings.cooling_type == "none":
        yield Note(
            f"It takes {amount(design['sink_flow_kg_s'], MASS_FLOW)} of cooling water at "
            f"{amount(settings.sink.temperature.low, CELSIUS)} as given. "
            "The power and the water that a cooling tower would need are not counted.",
            "If the cooling water must come from a tower, add a [cooling] table.",
        )
    if settings.cooling_type == "cooling_tower" and settings.sink.temperature.low < _FROST:
        yield Note(
            "In this air a wet tower ices up at its inlets, and needs a bypass and a heated basin. "
            "Dry cooling needs neither.",
            'To compare dry cooling, take sink.fluid = "Air" without a [cooling] table.',
        )


def hardware_words(settings: Settings, design: dict[str, Any]) -> Iterator[str]:
    if settings.expanders:
        kind, stages = design["expander"], int(design["turbine_stages"])
        machine = f"{kind} {'expander' if kind in ('scroll', 'screw') else 'turbine'}"
        count, pressure = (
            int(design["turbine_units"]),
            amount(design["evaporation_pressure_bar"], BAR),
        )
        which = f"Each of its {count} {machine}s" if count > 1 else f"Its {machine}"
        if count > 1 and settings.layout.has_two_turbines:
            which = f"The largest of its {count} machines, {'an' if kind == 'axial' else 'a'} {machine},"
        yield f"The vapour expands from {pressure}. {which} has {stages} stage{'s' if stages > 1 else ''}."
    pieces = []
    # Those that share the evaporator's keys and its count of units, but do another job.
    others = [each.name for each in settings.layout.parts_of(Heater) if each.name not in EXCHANGERS]
    for table, exchanger in settings.exchangers.items():
        if exchanger.has_kind and (
            count := int(_of_an_exchanger(settings, design, table, "units") or 0)
        ):
            words = f"{count} {exchanger.construction.piece}{'s' if count > 1 else ''}"
            name = " and ".join([table, *others]) if table == "evaporator" else table
            if table in settings.several_sources:
                name = f"on {source_words(settings, table)}"
            pieces.append(f"{name.replace('_', ' ')}, {words}")
    if pieces:
        pieces += [
            "a deaerator" if settings.fluids == (WATER,) else f"an open {each.words}"
            for each in settings.layout.parts_of(Vessel)
        ]
        yield f"Exchangers: {'; '.join(pieces)}."
        charge = float(f"{MASS.shown(design['fluid_charge_kg']):.2g}")
        yield f"It holds roughly {figure(charge)} {MASS.printed} of fluid."
