"""The limits and the part-load curves of built plants, as the kernels read them."""

import math

import numpy as np

from moorc.cycles import records
from moorc.cycles.built.records import Controls
from moorc.fluids.tables.states import saturation_pressure
from moorc.fluids.tables.table import LIQUID_HALF
from moorc.kernels.records import Floats, Records
from moorc.plant.kernel_inputs import table_requests
from moorc.plant.model import Model
from moorc.study.operation_schema import CURVE_KEYS, CURVES, Operation
from moorc.units import CELSIUS

# Each is pairs of a load and an efficiency, over the design's. The first and the last are TESPy's
# defaults, but for the pump's first point. That and the nozzles' are judgement.
USUAL_CURVES = {
    "turbine_flow_curve": ((0.3, 0.98), (0.6, 0.993), (1, 1), (1.2, 0.996), (1.5, 0.96)),
    "nozzle_curve": ((0.5, 0.92), (0.75, 0.98), (1, 1), (1.2, 0.98)),
    "pump_curve": (
        (0.05, 0.12),
        (0.28, 0.547),
        (0.635, 0.9),
        (0.776, 0.965),
        (1, 1),
        (1.27, 0.959),
    ),
}
USUAL_LOWEST_CONDENSATION = CELSIUS.to_si(10.0)
_COLDEST_TOWER_WATER = CELSIUS.to_si(5.0)  # below it the fill ices up
_ABOVE_FREEZING = 3.0  # K, for a dry cooler's coolant
_ROUNDING = 1e-4  # so that a design which lies on a limit is inside it


def curve_of(operation: Operation, name: str) -> tuple[tuple[float, float], ...]:
    return getattr(operation, name) or USUAL_CURVES.get(name, ())


def controls_of(
    model: Model, operation: Operation, tables: Records, designs: Records, nominals: Records
) -> Records:
    """One for each design."""
    settings, controls = model.case.settings, Controls.zeros(len(designs))
    controls["source_temperature"] = settings.hottest
    rating = designs["operation"]["generator_rating"]
    controls["most_gross_power"] = np.where(rating > 0, rating * nominals["gross_power"], math.inf)
    controls["least_gross_power"] = (
        operation.min_load.low if operation.min_load else 0
    ) * nominals["gross_power"]
    controls["least_expansion_quality"] = np.minimum(
        designs["cycle"]["min_expansion_quality"], nominals["expansion_quality"]
    )
    if settings.loop:
        controls["highest_loop_temperature"] = settings.loop.limit(settings.hottest)
    _set_highest(controls, model, operation, tables, designs, nominals)
    _set_lowest(controls, model, operation, tables, designs, nominals)
    controls["has_part_load"] = operation.part_load == CURVES
    for name in CURVE_KEYS:
        points = curve_of(operation, name)
        controls[name]["count"] = len(points)
        for field, values in zip(("loads", "efficiencies"), np.transpose(points), strict=False):
            controls[name][field][:, : len(points)] = values
    return controls


def _set_highest(
    controls: Records,
    model: Model,
    operation: Operation,
    tables: Records,
    designs: Records,
    nominals: Records,
) -> None:
    cycle, states = designs["cycle"], nominals["states"]
    critical = tables["critical_pressure"][designs["fluid"]]
    pressure = np.full(len(designs), _study_limit(model, ["evaporation_pressure"]))
    temperature = np.full(len(designs), _study_limit(model, ["turbine_inlet_temperature"]))
    if model.case.settings.layout.vapour != records.SUPERCRITICAL:
        pressure = np.minimum(pressure, cycle["max_reduced_pressure"] * critical)
        pressure = np.minimum(pressure, critical - cycle["critical_pressure_margin"])
    if model.case.settings.expanders:
        kinds = cycle["kinds"][
            np.arange(len(designs)), nominals["machines"]["kind"][:, records.TURBINE]
        ]
        pressure = np.minimum(pressure, _or_endless(kinds["max_inlet_pressure"]))
        temperature = np.minimum(temperature, _or_endless(kinds["max_inlet_temperature"]))
    pressure = np.maximum(pressure, states["pressure"][:, records.TURBINE_INLET])
    given = operation.max_pressure.si if operation.max_pressure else math.inf
    controls["highest_turbine_pressure"] = np.minimum(pressure, given)

    holders = ["evaporator", "preheater", "superheater", "recuperator"]
    if not model.case.settings.loop:
        holders.append("liquid_exchanger")
    rating = _study_limit(model, [f"{name}_highest_pressure" for name in holders])
    delivered = (1 + _ROUNDING) * states["pressure"][:, records.PUMP_OUTLET]
    controls["highest_evaporator_pressure"] = np.maximum(rating, delivered)

    tabulated = min(request.hottest for request in table_requests(model.case))
    temperature = np.minimum(temperature, _or_endless(cycle["max_fluid_temperature"])).clip(
        max=tabulated
    )
    controls["highest_fluid_temperature"] = np.maximum(
        temperature, states["temperature"].max(axis=1)
    )


def _set_lowest(
    controls: Records,
    model: Model,
    operation: Operation,
    tables: Records,
    designs: Records,
    nominals: Records,
) -> None:
    designed, cycle = nominals["condensation_temperature"], designs["cycle"]
    temperatures = np.minimum(USUAL_LOWEST_CONDENSATION, designed)
    if operation.min_condensation_temperature:
        temperatures[:] = operation.min_condensation_temperature.si
    temperatures = np.maximum(
        temperatures, tables["lowest_temperature"][designs["fluid"]] + cycle["subcooling"]
    )
    pairs = list(zip(designs["fluid"].tolist(), temperatures.tolist(), strict=True))
    pressures = {
        pair: saturation_pressure(tables[pair[0]], pair[1], LIQUID_HALF) for pair in set(pairs)
    }
    lowest = np.maximum(
        cycle["min_condensation_pressure"], tables["lowest_pressure"][designs["fluid"]]
    )
    controls["lowest_condensation_pressure"] = np.maximum(
        lowest, [pressures[pair] for pair in pairs]
    )

    coldest = model.liquids["lowest_temperature"][records.COOLANT] + _ABOVE_FREEZING
    if model.case.settings.cooling_type == "cooling_tower":
        coldest = _COLDEST_TOWER_WATER
    coolant = designs["sink"]["wet_bulb"] + designs["cooling"]["approach"]
    controls["lowest_coolant_temperature"] = np.minimum(coldest, coolant)


def _study_limit(model: Model, results: list[str]) -> float:
    """The least maximum that `[limits]` has for any of some results, in SI units."""
    bounds = (each for each in model.limits if each.column.name in results and each.sign > 0)
    return min((each.column.unit.to_si(each.value) for each in bounds), default=math.inf)


def _or_endless(limits: Floats) -> Floats:
    return np.where(limits > 0, limits, math.inf)
