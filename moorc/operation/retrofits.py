"""A built plant with some of its parts changed: by a retrofit, by fouling or by wear."""

import copy
import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from moorc import units
from moorc.cycles import records
from moorc.cycles.records import Design, Place, Result
from moorc.cycles.workspace import Workspace
from moorc.errors import InputError
from moorc.files.hints import did_you_mean
from moorc.operation.built import BuiltPlants, controls_of
from moorc.plant.kernel_inputs import boiling_reference
from moorc.plant.model import Model
from moorc.study.schema.fluid_entries import read_fluid
from moorc.study.schema.result_names import EXCHANGER_TABLES
from moorc.units.quantities import convert, is_in

FLUID = "fluid"
_OF_MACHINES = {
    "cycle.turbine_efficiency": units.NUMBER,
    "cycle.pump_efficiency": units.NUMBER,
    "cycle.turbine_inlet_volume_flow": units.VOLUME_FLOW,
}
UNITS = _OF_MACHINES | {
    f"{table}.{name}": unit
    for table in EXCHANGER_TABLES
    for name, unit in (("area", units.AREA), ("fouling", units.RESISTANCE))
}
# More area is more of the same plates, tubes, shells or bays, side by side.
_SIDE_BY_SIDE = (
    "area",
    "count",
    "parallel",
    "pack_parallel",
    "in_parallel",
    "face_area",
    "row_area",
    "fans",
)
_MOST_CHANGE, _MOST_FOULING = 10.0, 0.1
_TURBINES = slice(records.TURBINE, None)


def _places(plants: BuiltPlants, table: str) -> list[Place]:
    settings, areas = plants.model.case.settings, plants.nominals["exchangers"]["area"][0]
    places = (each for each in settings.units.values() if settings.table_of(each.table) == table)
    return [each for each in places if areas[each.row] > 0]


def as_built(plants: BuiltPlants) -> dict[str, float]:
    """Return all that may be changed in the first of some plants, by its key and in SI units."""
    machines, states = plants.nominals["machines"][0], plants.nominals["states"][0]
    turbine = machines[
        records.TURBINE if machines["flow"][records.TURBINE] else records.LOW_TURBINE
    ]
    values = {
        "cycle.turbine_efficiency": turbine["efficiency"],
        "cycle.pump_efficiency": machines["efficiency"][0],
        "cycle.turbine_inlet_volume_flow": turbine["flow"] / states["density"][turbine["inlet"]],
    }
    for table in EXCHANGER_TABLES:
        if places := _places(plants, table):
            own = plants.spaces["exchangers"][0, places[0].exchanger]["units"][places[0].slot]
            values[f"{table}.area"] = plants.nominals["exchangers"]["area"][
                0, [each.row for each in places]
            ].sum()
            values[f"{table}.fouling"] = own["request"]["fouling"]
    return {key: float(value) for key, value in values.items()}


def bounds_of(key: str, built: float) -> tuple[float, float]:
    if key.endswith("fouling"):
        return 0.0, _MOST_FOULING
    return (
        (0.05, 1.0) if key.endswith("efficiency") else (built / _MOST_CHANGE, built * _MOST_CHANGE)
    )


def check_key(key: str, built: Mapping[str, float]) -> None:
    if key not in built:
        mend = f"{did_you_mean(key, built)} It has: {', '.join(built)}.".strip()
        raise InputError(f"{key} is nothing that can be changed in this plant. {mend}")


def read_change(key: str, given: Any, built: Mapping[str, float]) -> float:
    """Return a key's new value in SI units. An area or a volume flow may be a share of what is built."""
    check_key(key, built)
    unit, (low, high) = UNITS[key], bounds_of(key, built[key])
    given = given.item() if isinstance(given, np.generic) else given
    try:
        is_share = key.endswith(("area", "flow")) and is_in(given, units.PERCENT)
        value = (
            built[key] * convert(given, units.PERCENT) / 100
            if is_share
            else unit.to_si(convert(given, unit))
        )
    except ValueError as error:
        raise InputError(f'{key} = "{given}" {error}') from None
    if not low <= value <= high:
        span = f"from {unit.from_si(low):.4g} to {unit.from_si(high):.4g} {unit.symbol}".strip()
        raise InputError(f'{key} = "{given}" must be {span}.')
    return float(value)


def changed(plants: BuiltPlants, changes: Mapping[str, float]) -> BuiltPlants:
    """Return a copy of one plant with new values, in SI units. An efficiency is that at the design point."""
    built, other = as_built(plants), copy.copy(plants)
    other.nominals, other.spaces = (
        Result.copies(plants.nominals, 1),
        Workspace.copies(plants.spaces, 1),
    )
    machines = other.nominals["machines"][0]
    for key, value in changes.items():
        table, _, name = key.partition(".")
        if name == "fouling":
            for place in _places(plants, table):
                other.spaces["exchangers"]["units"]["request"]["fouling"][
                    0, place.exchanger, place.slot
                ] = value
        elif name == "area":
            for place in _places(plants, table):
                _enlarge(other, place, value / built[key])
        elif name == "pump_efficiency":
            machines["efficiency"][: records.TURBINE] *= value / built[key]
        else:
            for field in ("power", "efficiency" if name == "turbine_efficiency" else "flow"):
                machines[field][_TURBINES] *= value / built[key]
    return other


def _enlarge(plants: BuiltPlants, place: Place, factor: float) -> None:
    exchanger = plants.spaces["exchangers"][0, place.exchanger]
    unit, nominal = exchanger["units"][place.slot], plants.nominals[0]
    exchanger["results"]["area"] += (factor - 1) * unit["geometry"]["area"]
    for name in _SIDE_BY_SIDE:
        unit["geometry"][name] *= factor
    if not unit["request"]["has_kind"]:  # one shell of any size
        unit["geometry"]["shell_diameter"] *= np.sqrt(factor)
    nominal["exchangers"]["area"][place.row] *= factor
    for name in ("count", "fans", "volume", "row_area"):
        nominal["outlines"][name][place.row] *= factor


def added_investment(plants: BuiltPlants, other: BuiltPlants) -> float:
    """Return what the other's areas would have added to the price of the new plant."""
    nominals = Result.copies(plants.nominals, 1)
    nominals["exchangers"], nominals["outlines"] = (
        other.nominals["exchangers"],
        other.nominals["outlines"],
    )
    before, after = (
        plants.model.priced(plants.designs, each).read("investment")
        for each in (plants.nominals, nominals)
    )
    return float(after[0] - before[0])


def refilled(plants: BuiltPlants, given: Any) -> BuiltPlants:
    """Return one plant with another working fluid. It may reach no higher pressure than with its own."""
    settings = plants.model.case.settings
    if settings.layout.vapour == records.SUPERCRITICAL:
        raise InputError(
            "fluid: a transcritical plant is built for its fluid's critical point, and takes no other."
        )
    try:
        fluid = read_fluid(given)
    except ValueError as error:
        raise InputError(f'fluid = "{given}" {error}') from None
    case = dataclasses.replace(
        plants.model.case, settings=settings.model_copy(update={"fluids": (fluid,)})
    )
    other = copy.copy(plants)
    other.outcome, other.model = plants.outcome, Model(case)
    if len(other.model.fluids) > 1:
        raise InputError(f'fluid = "{given}" allows several fluids. Give one.')
    other.plants, other.designs = other.with_their_tables(), Design.copies(plants.designs, 1)
    other.designs["fluid"], other.designs["cycle"]["max_fluid_temperature"] = (
        0,
        case.fluid_limit or 0.0,
    )
    other.spaces = Workspace.copies(plants.spaces, 1)
    other.spaces["exchangers"]["units"]["request"]["boiling_reference"] = boiling_reference(
        other.model.fluids[0]
    )
    tables = other.plants["table"]
    other.controls = controls_of(
        other.model, other.operation, tables, other.designs, other.nominals
    )
    cap = other.designs["cycle"]["max_reduced_pressure"] * tables["critical_pressure"]
    own = plants.controls["highest_turbine_pressure"]
    other.controls["highest_turbine_pressure"] = np.minimum.reduce(
        [other.controls["highest_turbine_pressure"], cap, own]
    )
    return other
