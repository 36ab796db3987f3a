"""The reheat layout: the source heats the vapour again between two turbines.

The reheater is a second cold stream on the source's composite curve, with the evaporator's keys and its pinch.
In a built plant its own area decides how hot the vapour gets.
"""

from moorc.cycles.built import machines as built
from moorc.cycles.built.areas import area_margin
from moorc.cycles.built.drops import pressure_before
from moorc.cycles.built.evaporator import (
    feed_evaporator,
    pump_through_built,
    set_turbine_inlet,
    share_stream,
)
from moorc.cycles.built.hot_limits import limits_margin
from moorc.cycles.built.records import KELVINS_IN_A_SHARE, Plant
from moorc.cycles.built.roots import begin_search, try_again
from moorc.cycles.fixed_states import LEAST_PRESSURE_RATIO, turbine_inlet_enthalpy
from moorc.cycles.flow_split import share_source
from moorc.cycles.heating import exhaust, keeps_below, pump_through
from moorc.cycles.machines import expand, set_flow
from moorc.cycles.records import (
    EVAPORATOR,
    EVAPORATOR_INLET,
    LOW_EVAPORATOR,
    LOW_PRESSURE,
    LOW_TURBINE,
    LOW_TURBINE_OUTLET,
    LOW_VAPOUR,
    PUMP,
    PUMP_INLET,
    PUMP_OUTLET,
    RECUPERATOR,
    TURBINE,
    TURBINE_INLET,
    TURBINE_OUTLET,
    Cycle,
    Result,
    rows_in,
)
from moorc.cycles.topology import (
    FEED,
    At,
    Formula,
    Heater,
    Holds,
    Key,
    Layout,
    Output,
    Pump,
    Recuperator,
    Station,
    Turbine,
)
from moorc.cycles.violations import LEAST_HEATING, TEMPERATURE_SCALE, keep_within
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import next_inlet_pressure
from moorc.exchangers.profile import set_ends
from moorc.exchangers.sizing import size
from moorc.fluids.tables.states import saturation_temperature, set_state
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import VAPOUR_HALF, Table
from moorc.kernels.jit import kernel

_PRESSURE, _TEMPERATURE = range(2)  # before the second turbine, in `Cycle.own`
_REHEATER, _REHEATED = LOW_EVAPORATOR, LOW_VAPOUR
_ROUNDING = 1e-4  # K


@kernel
def reheat_level(cycle: Cycle, table: Table, result: Result) -> tuple[float, float]:
    return cycle.own[_PRESSURE], cycle.own[_TEMPERATURE]


@kernel
def size_reheat(
    cycle: Cycle,
    table: Table,
    source: Stream,
    space: Workspace,
    result: Result,
    recovered: float,
    exhaust_pressure: float,
) -> bool:
    states, offered = result.states, space.offer.flow
    evaporator, reheater = space.exchangers[EVAPORATOR], space.exchangers[_REHEATER]
    pressure = next_inlet_pressure(evaporator, table, states[TURBINE_INLET].pressure)
    back_pressure = next_inlet_pressure(reheater, table, result.middle_pressure)
    wetness = (
        saturation_temperature(table, result.middle_pressure, VAPOUR_HALF) - cycle.own[_TEMPERATURE]
    )
    excess = LEAST_PRESSURE_RATIO * back_pressure / states[TURBINE_INLET].pressure - 1.0
    if keep_within(result, LOW_PRESSURE, max(excess, (wetness - _ROUNDING) / TEMPERATURE_SCALE)):
        return False
    # Only the turbine's efficiency needs the flow, so that of the round before will do.
    reheater_inlet = expand(cycle, table, result, TURBINE, back_pressure, result.flow or offered)
    if not (
        keeps_below(result, reheater_inlet, states[_REHEATED].enthalpy)
        and pump_through(
            cycle, table, space, result, RECUPERATOR, EVAPORATOR_INLET, pressure, recovered
        )
    ):
        return False
    set_ends(evaporator, table, states[EVAPORATOR_INLET].enthalpy, states[TURBINE_INLET].enthalpy)
    set_ends(reheater, table, reheater_inlet, states[_REHEATED].enthalpy)
    space.split.is_held, space.split.low_share = True, 0.5  # both have the same flow
    if not share_source(space, table, source, result, _REHEATER, 1.0, 1.0):
        return False
    result.flow = evaporator.service.pack_flow = reheater.service.pack_flow = (
        evaporator.service.flow_ratio * offered
    )
    size(evaporator, table, source, result.flow, offered)
    size(reheater, table, source, result.flow, offered)
    set_flow(result, PUMP, result.flow)
    set_flow(result, TURBINE, result.flow)
    exhaust(cycle, table, result, LOW_TURBINE, exhaust_pressure, result.flow)
    return True


@kernel
def reheat_margins(
    plant: Plant, pressure: float, stream: Stream, hottest_supply: float
) -> tuple[float, float, float]:
    """`Plant.own` is how much hotter than in its design the vapour leaves the reheater."""
    root, result, offer, table = plant.own, plant.result, plant.space.offer, plant.table
    outlet = set_turbine_inlet(plant, pressure, hottest_supply)
    designed = plant.nominal.states[_REHEATED].temperature
    hottest = min(hottest_supply, plant.controls.highest_fluid_temperature)
    coldest = result.condensation_temperature
    begin_search(
        root, (coldest - designed) / KELVINS_IN_A_SHARE, (hottest - designed) / KELVINS_IN_A_SHARE
    )
    while True:
        _run_turbines(plant, designed + KELVINS_IN_A_SHARE * root.value)
        inlet = pressure_before(plant, EVAPORATOR, outlet, result.flow)
        pumped = pump_through_built(plant, RECUPERATOR, inlet, result.flow)
        feed_evaporator(
            plant, EVAPORATOR, EVAPORATOR_INLET, pumped, result.states[TURBINE_INLET].enthalpy
        )
        share_stream(plant, result.flow, result.flow)
        if not try_again(
            root, area_margin(plant, _REHEATER, table, stream, result.flow, offer.flow)
        ):
            break
    of_area = area_margin(plant, EVAPORATOR, table, stream, result.flow, offer.flow)
    return of_area, 0.0, limits_margin(plant, result.heat_input, offer.flow * offer.most_heat)


@kernel
def _run_turbines(plant: Plant, temperature: float) -> None:
    """Find the flow that both swallow with this temperature of reheat, and set the reheater's ends."""
    result, table, reheated = plant.result, plant.table, plant.result.states[_REHEATED]
    built.begin_matching(plant)
    while True:
        middle = result.middle_pressure
        set_state(
            reheated,
            table,
            middle,
            turbine_inlet_enthalpy(plant.design.cycle, table, middle, temperature),
        )
        flow = built.swallowed_flow(plant, LOW_TURBINE, plant.exhaust_pressure)
        highest = result.states[TURBINE_INLET].pressure / LEAST_PRESSURE_RATIO
        back_pressure = min(pressure_before(plant, _REHEATER, middle, flow), highest)
        result.flow = built.swallowed_flow(plant, TURBINE, back_pressure)
        if built.is_matched(plant, result.flow):
            break
    built.expand(plant, TURBINE, back_pressure, result.flow)
    inlet = result.states[TURBINE_OUTLET].enthalpy
    if reheated.enthalpy < inlet + LEAST_HEATING:  # it cannot cool the vapour
        set_state(reheated, table, middle, inlet + LEAST_HEATING)
    set_ends(plant.space.exchangers[_REHEATER], table, inlet, reheated.enthalpy)


def _of_the_reheater(field: str) -> Formula:
    return lambda of: sum(of.results["exchangers"][field][:, row] for row in rows_in(_REHEATER))


REHEAT = Layout(
    name="reheat",
    parts=(
        Pump("pump", PUMP, PUMP_INLET, PUMP_OUTLET, "feed pump"),
        Recuperator("recuperator", RECUPERATOR, PUMP_OUTLET, EVAPORATOR_INLET),
        Heater("evaporator", EVAPORATOR, EVAPORATOR_INLET, TURBINE_INLET),
        Turbine("turbine", TURBINE, TURBINE_INLET, TURBINE_OUTLET, "HP turbine"),
        Heater("reheater", _REHEATER, TURBINE_OUTLET, _REHEATED),
        Turbine("low_turbine", LOW_TURBINE, _REHEATED, LOW_TURBINE_OUTLET, "LP turbine"),
    ),
    stations={
        PUMP_OUTLET: Station("pump outlet"),
        EVAPORATOR_INLET: Station("evaporator inlet", words="recuperator outlet, liquid"),
        TURBINE_INLET: Station("turbine inlet", words="HP turbine inlet"),
        TURBINE_OUTLET: Station("turbine outlet", words="HP turbine outlet"),
        _REHEATED: Station("reheater outlet"),
        LOW_TURBINE_OUTLET: Station("low turbine outlet", words="LP turbine outlet"),
    },
    drawing={
        "pump": At(47, FEED),
        "recuperator": At(47),
        "turbine": At(28),
        "low_turbine": At(62, "reheater outlet"),
    },
    second_level=reheat_level,
    size=size_reheat,
    margins=reheat_margins,
    # It keeps an expansion dry. Other fluids stay dry without it, and waste its heat in their exhaust.
    can_pay=lambda prospects: prospects.fluid_is_wet,
    keys=(
        (
            Key(
                "reheat_pressure",
                _PRESSURE,
                Holds.PRESSURE,
                "Reheat: at the second turbine's inlet. Default: any between condensation and evaporation.",
                ["0.01 bar", "250 bar"],
            ),
        ),
        (
            Key(
                "reheat_temperature",
                _TEMPERATURE,
                Holds.VAPOUR_TEMPERATURE,
                "Reheat: at that inlet. Default: from 15 K above the sink to the source.",
                {"rule": "up_to_source", "above_sink_K": 15},
            ),
        ),
    ),
    needs="The reheater must also give dry vapour that is hotter than the first turbine's exhaust",
    outputs=(
        Output(
            "reheat_pressure",
            "bar",
            "At the second turbine's inlet.",
            lambda of: of.results["middle_pressure"],
        ),
        Output(
            "reheat_temperature",
            "degC",
            "At that inlet.",
            lambda of: of.state(_REHEATED)["temperature"],
        ),
        Output("reheater_duty", "kW", "A part of the heat input.", _of_the_reheater("duty")),
        Output(
            "reheater_area",
            "m^2",
            "It is also counted in the area of the evaporator's units.",
            _of_the_reheater("area"),
        ),
        Output(
            "reheat_share",
            "",
            "The reheater's, of the heat input.",
            lambda of: of["reheater_duty"] / of["heat_input"],
        ),
    ),
    limited_too={"turbine_inlet_temperature": lambda of: of["reheat_temperature"]},
    # With less it is a subcritical cycle with two turbines.
    practice_limits={"reheat_share": {"min": 0.03}},
    effort=2.5,
)
