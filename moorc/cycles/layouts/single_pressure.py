"""The layouts with one evaporator and one turbine: subcritical, transcritical and partial evaporation."""

import dataclasses

from moorc.cycles import records
from moorc.cycles.built.drops import pressure_before
from moorc.cycles.built.evaporator import lone_margins, pump_through_built, set_turbine_inlet
from moorc.cycles.built.machines import swallowed_flow
from moorc.cycles.built.records import Plant
from moorc.cycles.heating import exhaust, pump_through, size_evaporator
from moorc.cycles.records import (
    EVAPORATOR,
    EVAPORATOR_INLET,
    PUMP,
    PUMP_INLET,
    PUMP_OUTLET,
    RECUPERATOR,
    TURBINE,
    TURBINE_INLET,
    TURBINE_OUTLET,
    Cycle,
    Result,
)
from moorc.cycles.topology import FEED, At, Heater, Layout, Pump, Recuperator, Station, Turbine
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import TOLERANCE, next_inlet_pressure
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.jit import kernel


@kernel
def no_second_level(cycle: Cycle, table: Table, result: Result) -> tuple[float, float]:
    return 0.0, 0.0


@kernel
def size_single(
    cycle: Cycle,
    table: Table,
    source: Stream,
    space: Workspace,
    result: Result,
    recovered: float,
    exhaust_pressure: float,
) -> bool:
    evaporator, states = space.exchangers[EVAPORATOR], result.states
    is_recuperated = recovered > 0.0 or space.exchangers[RECUPERATOR].memory.marches > 0
    # Without a recuperator, nothing on the cold side reaches an evaporator that has settled.
    if is_recuperated or not evaporator.memory.error < TOLERANCE:
        pressure = next_inlet_pressure(evaporator, table, states[TURBINE_INLET].pressure)
        if not (
            pump_through(
                cycle, table, space, result, RECUPERATOR, EVAPORATOR_INLET, pressure, recovered
            )
            and size_evaporator(table, source, space, result, states[EVAPORATOR_INLET].enthalpy)
        ):
            return False
    exhaust(cycle, table, result, TURBINE, exhaust_pressure, result.flow)
    return True


@kernel
def single_margins(
    plant: Plant, pressure: float, stream: Stream, hottest_supply: float
) -> tuple[float, float, float]:
    result, outlet = plant.result, set_turbine_inlet(plant, pressure, hottest_supply)
    flow = swallowed_flow(plant, TURBINE, plant.exhaust_pressure)
    result.flow = result.machines[TURBINE].flow = flow
    inlet = pressure_before(plant, EVAPORATOR, outlet, flow)
    return lone_margins(plant, stream, pump_through_built(plant, RECUPERATOR, inlet, flow))


SUBCRITICAL = Layout(
    name="subcritical",
    parts=(
        Pump("pump", PUMP, PUMP_INLET, PUMP_OUTLET, "feed pump"),
        Recuperator("recuperator", RECUPERATOR, PUMP_OUTLET, EVAPORATOR_INLET),
        Heater("evaporator", EVAPORATOR, EVAPORATOR_INLET, TURBINE_INLET),
        Turbine("turbine", TURBINE, TURBINE_INLET, TURBINE_OUTLET),
    ),
    stations={
        PUMP_OUTLET: Station("pump outlet"),
        EVAPORATOR_INLET: Station("evaporator inlet", words="recuperator outlet, liquid"),
        TURBINE_INLET: Station("turbine inlet"),
        TURBINE_OUTLET: Station("turbine outlet"),
    },
    drawing={"pump": At(47, FEED), "recuperator": At(47), "turbine": At(28)},
    second_level=no_second_level,
    size=size_single,
    margins=single_margins,
    can_pay=lambda prospects: True,
)
TRANSCRITICAL = dataclasses.replace(
    SUBCRITICAL,
    name="transcritical",
    vapour=records.SUPERCRITICAL,
    can_pay=lambda prospects: prospects.can_be_supercritical,
    effort=1.2,
)
PARTIAL_EVAPORATION = dataclasses.replace(
    SUBCRITICAL,
    name="partial_evaporation",
    vapour=records.WET,
    can_pay=lambda prospects: prospects.source_cools,
)
