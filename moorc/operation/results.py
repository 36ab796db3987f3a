"""The table of a built plant's results, with a row for each condition."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from moorc.cycles import records
from moorc.cycles.built.records import LIMITS, NO_LIMIT, NO_NET_POWER, NOT_SOLVED, OFF_REASONS
from moorc.files.progress import counted
from moorc.kernels.records import Floats
from moorc.operation.built import BuiltPlants, Rated
from moorc.operation.site import Site, boils_at_its_pressure
from moorc.plant.freezing import freezing_warnings
from moorc.plant.results import Outcome
from moorc.plant.warning_records import DesignWarning, joined, ranked
from moorc.plant.warnings import physics_warnings
from moorc.plugins.calling import calculated
from moorc.plugins.declarations import OwnResult
from moorc.study.schema.operation import NOZZLES
from moorc.study.schema.result_names import COLUMNS, ECONOMIC, OVER_TIME, Column, name_of_result
from moorc.study.schema.streams import column_name, inlet_temperature
from moorc.units import AREA, CELSIUS, MASS, METRE, MONEY, PER_KILOWATT, TONNE

OFF = "off"
MOST_WITH_WARNINGS = 200  # conditions; each one's warnings take as long as ten ratings
_USUAL_DESIGN_MARGIN, _SAME_OUTLET = 30, 0.2  # K
_AT_ONCE, _AT_ONCE_WITH_OWN_STREAMS = 1000, 100
_OF_EVERY_PLANT = (
    "net_power",
    "gross_power",
    "turbine_power",
    "pump_power",
    "auxiliary_power",
    "fan_power",
    "heat_input",
    "heat_rejected",
    "thermal_efficiency",
    "working_fluid_flow",
    "evaporation_pressure",
    "evaporation_temperature",
    "turbine_inlet_temperature",
    "turbine_inlet_volume_flow",
    "superheat",
    "condensation_pressure",
    "condensation_temperature",
    "source_outlet_temperature",
    "sink_flow",
    "sink_outlet_temperature",
    "evaporator_pinch",
    "condenser_pinch",
    "evaporator_pressure_drop",
    "condenser_pressure_drop",
    "evaporator_secondary_pressure_drop",
    "condenser_secondary_pressure_drop",
    "turbine_efficiency",
    "pump_efficiency",
    "generator_efficiency",
    "expansion_quality",
)
_BY_PART = {
    "recuperator": ("recuperator_duty",),
    "house_load": ("house_load",),
    "back_pressure": ("back_pressure_loss",),
    "vent": ("vented_co2",),
    "loop": ("loop_supply_temperature", "loop_return_temperature", "loop_pump_power"),
    "cooling": ("coolant_temperature", "coolant_pump_power"),
    "cooling_tower": ("water_use",),
    "sold_heat": ("heat_sold",),
    "heat_sale": ("heat_sale_duty",),
}
_OF_SIZES = (AREA, METRE, MASS, TONNE, MONEY, PER_KILOWATT)
_SERVED_WHILE_OFF = ("heat_sold", "heat_sale_duty")


def rated_table(built: BuiltPlants, site: Site, with_warnings: bool = True) -> pd.DataFrame:
    """Rate the first of the built plants at every condition. Only a short table has `warnings`."""
    has_warnings = with_warnings and site.count <= MOST_WITH_WARNINGS
    parts, warnings = [], []
    for rows, rated in _in_batches(built, site, size=1 if has_warnings else 0):
        parts.append(_columns(built, site, rows, rated))
        if has_warnings:
            found = [*_of_the_sources(built, site, rows[0], rated), *_warnings(built, rated)]
            fluid, ambient = (
                built.model.fluids[built.designs["fluid"][0]],
                site.sink_temperatures[rows[0]],
            )
            found += freezing_warnings(built.model.case.settings, fluid, ambient, is_rated=True)
            warnings.append(ranked(found))
    table = _joined(parts)
    if has_warnings:
        table["warnings"] = [joined(each) for each in warnings]
        table["serious_warnings"] = [
            joined(one for one in each if one.is_serious) for each in warnings
        ]
    return table


def running_and_standing(built: BuiltPlants, site: Site) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table of a plant that runs where it can, and that of one which is kept standing."""
    running, standing = [], []
    for rows, rated in _in_batches(built, site):
        running.append(_columns(built, site, rows, rated))
        rated.points["off"] = np.where(rated.is_running, NO_NET_POWER, rated.points["off"])
        standing.append(_columns(built, site, rows, rated))
    return _joined(running), _joined(standing)


def _in_batches(built: BuiltPlants, site: Site, size: int = 0) -> Iterator[tuple[Any, Rated]]:
    size = size or (_AT_ONCE if site.is_one_stream else _AT_ONCE_WITH_OWN_STREAMS)
    for start in counted(range(0, site.count, size), "Conditions"):
        rows = np.arange(start, min(start + size, site.count))
        yield rows, built.rate(*site.conditions(rows, np.zeros(len(rows), int), built))


def _joined(parts: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _columns(built: BuiltPlants, site: Site, rows: Any, rated: Rated) -> dict[str, Any]:
    settings, points, is_running = built.model.case.settings, rated.points, rated.is_running
    columns: dict[str, Any] = {}
    for index, source in enumerate(settings.source):
        name = column_name(source, index + 1) if len(settings.source) > 1 else "source"
        columns[f"{name}_temperature_C"] = _celsius(site.source_temperatures[index][rows])
        if len(settings.source) > 1:
            columns[f"{name}_flow_kg_s"] = site.flow_of_one(index)[rows]
    columns["source_flow_kg_s"] = rated.conditions["source_flow"]
    columns["sink_temperature_C"] = _celsius(site.sink_temperatures[rows])
    if "cooling_tower" in settings.parts:
        columns["sink_wet_bulb_C"] = _celsius(site.wet_bulbs[rows])
    columns["limit"] = np.where(is_running, np.array(LIMITS)[points["limit"]], OFF)
    columns["other_limit"] = np.array(LIMITS)[np.where(is_running, points["other_limit"], NO_LIMIT)]
    columns["off_reason"] = np.array(OFF_REASONS)[points["off"]]

    outcome = dataclasses.replace(built.outcome, designs=rated.designs, results=rated.results)
    for column in rated_columns(built):
        at_rest = _at_rest(column, site, rows, rated)
        columns[column.heading] = np.where(
            is_running, np.nan_to_num(outcome.values(column)), at_rest
        )

    read = functools.partial(_read, built, outcome, columns, is_running)
    columns |= {name: np.where(is_running, read(name), 0.0) for name in settings.own_columns}
    shares = {
        "load": rated.results["gross_power"] / built.nominals["gross_power"][0],
        "fan_speed": points["speed"],
    }
    if built.operation.control == NOZZLES:
        shares["nozzle_opening"] = rated.conditions["opening"]
    shares |= dict(_areas_in_use(built, rated))
    return columns | {name: np.where(is_running, values, 0.0) for name, values in shares.items()}


def _read(
    built: BuiltPlants, outcome: Outcome, columns: dict[str, Any], is_running: Any, name: str
) -> Any:
    """Return what a user's result gets as `design[name]`."""
    if name in columns:
        return columns[name]
    if own := built.model.case.settings.own(OwnResult).get(name):
        read = functools.partial(_read, built, outcome, columns, is_running)
        return calculated(*own, read, is_running, is_running, may_lack_inputs=True)
    return built.outcome.read(name)[:1] if _is_as_built(name) else outcome.read(name)


def _is_as_built(name: str) -> bool:
    """Whether a result is of the hardware, of money or of the whole year, and so the same at any condition."""
    column = COLUMNS.get(name_of_result(name))
    is_of_a_size = column and (column.unit in _OF_SIZES or column in (*ECONOMIC, *OVER_TIME))
    return bool(is_of_a_size) or name.endswith(
        ("_cost", "_count", "_units", "_in_series", "_rows", "_passes")
    )


def _celsius(temperatures: Floats) -> Floats:
    """Return temperatures in °C as they were given, without the rounding of the way to kelvins and back."""
    return np.asarray(np.round(CELSIUS.from_si(temperatures), 9))


def rated_columns(built: BuiltPlants) -> list[Column]:
    settings = built.model.case.settings
    names = [
        *_OF_EVERY_PLANT,
        *(each.name for each in settings.layout.outputs),
        *(name for part, own in _BY_PART.items() if part in settings.parts for name in own),
    ]
    return [COLUMNS[name] for name in names]


def _at_rest(column: Column, site: Site, rows: Any, rated: Rated) -> Any:
    """What a result is while the plant is off."""
    if column.name in _SERVED_WHILE_OFF:
        return column.unit.from_si(rated.points["sale_duty"])
    if column.name == "source_outlet_temperature":
        hottest = np.max([each[rows] for each in site.source_temperatures], axis=0)
        after_a_sale = rated.points["idle_outlet_temperature"]
        return _celsius(np.where(after_a_sale > 0, after_a_sale, hottest))
    return _celsius(site.sink_temperatures[rows]) if column.unit == CELSIUS else 0.0


def _areas_in_use(built: BuiltPlants, rated: Rated) -> Iterator[tuple[str, Floats]]:
    """What the duty needs, over what is built. A preheater or a superheater counts with its evaporator."""
    for table in dict.fromkeys(records.EXCHANGERS.values()):
        rows = records.rows_of(table)
        if area := built.nominals["exchangers"]["area"][0, rows].sum():
            yield (
                f"{table}_area_in_use",
                rated.results["exchangers"]["area"][:, rows].sum(axis=1) / area,
            )


def _warnings(built: BuiltPlants, rated: Rated) -> list[DesignWarning]:
    """Return the warnings of the one condition that was rated last, whose profiles are still there."""
    if rated.points["off"][0] == NOT_SOLVED:
        return [DesignWarning("not_solved", "cycle", is_serious=True)]
    if not rated.is_running[0]:
        return []
    model, number, result = built.model, built.designs["fluid"][0], rated.results[0]
    plant = built.plants[number]
    found = list(
        physics_warnings(model.case, model.fluids[number], plant["table"], result, plant["space"])
    )
    allowed = built.designs["cycle"]["min_expansion_quality"][0]
    if result["expansion_quality"] < allowed - 1e-3:
        found.append(
            DesignWarning(
                "too_wet", "turbine", result["expansion_quality"], allowed, is_serious=True
            )
        )
    return found


def _of_the_sources(
    built: BuiltPlants, site: Site, row: int, rated: Rated
) -> Iterator[DesignWarning]:
    settings, outlet = built.model.case.settings, rated.results["source"]["outlet_temperature"][0]
    sources = zip(settings.source_names, settings.source, site.source_temperatures, strict=True)
    for name, source, temperatures in itertools.compress(sources, built.is_connected[0]):
        inlet = temperatures[row]
        if (excess := CELSIUS.from_si(inlet) - inlet_temperature(source)) > _USUAL_DESIGN_MARGIN:
            yield DesignWarning(
                "hotter_source", name, excess, _USUAL_DESIGN_MARGIN, "K", is_serious=True
            )
        if boils_at_its_pressure(source, inlet):
            yield DesignWarning("boiling_source", name, CELSIUS.from_si(inlet), unit="degC")
        leaves_at = min(outlet, inlet) if rated.is_running[0] else inlet
        if source.outlet_temperature and leaves_at > source.outlet_temperature.si + _SAME_OUTLET:
            yield DesignWarning(
                "warm_outlet", name, CELSIUS.from_si(leaves_at), unit="degC", is_serious=True
            )
