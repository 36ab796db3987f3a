"""The bleed layout: vapour from between two turbines heats the condensate in an open feed heater.

The heater's liquid leaves at the boil, which decides how much is bled. In a built plant the bleed has no valve,
so the heater's pressure is that at which the second turbine swallows the rest.
"""

from moorc.cycles.built import machines as built
from moorc.cycles.built.drops import pressure_before
from moorc.cycles.built.evaporator import lone_margins, pump_through_built, set_turbine_inlet
from moorc.cycles.built.records import Plant
from moorc.cycles.fixed_states import deliver, middle_saturation
from moorc.cycles.heating import exhaust, keeps_below, pump_through, size_evaporator
from moorc.cycles.machines import expand, set_flow
from moorc.cycles.records import (
    EVAPORATOR,
    LOW_EVAPORATOR_INLET,
    LOW_PUMP,
    LOW_PUMP_OUTLET,
    LOW_TURBINE,
    LOW_TURBINE_INLET,
    LOW_TURBINE_OUTLET,
    LOW_VAPOUR,
    PREHEATER_INLET,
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
from moorc.cycles.topology import (
    FEED,
    LEFT,
    At,
    Flow,
    Heater,
    Holds,
    Junction,
    Key,
    Layout,
    Output,
    Pump,
    Recuperator,
    Station,
    Turbine,
    Vessel,
)
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import next_inlet_pressure
from moorc.fluids.tables.states import set_state
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import LIQUID_HALF, Table, isobar_at
from moorc.kernels.jit import kernel

_TEMPERATURE, _PRESSURE = range(2)  # of the heater, in `Cycle.own`
_CONDENSATE, _BLEED, _HEATED = (
    PREHEATER_INLET,
    LOW_VAPOUR,
    LOW_EVAPORATOR_INLET,
)  # the heater's states


@kernel
def bleed_level(cycle: Cycle, table: Table, result: Result) -> tuple[float, float]:
    _, pressure = middle_saturation(
        table, result, LIQUID_HALF, cycle.own[_TEMPERATURE], cycle.own[_PRESSURE]
    )
    return pressure, 0.0


@kernel
def _set_heated(table: Table, result: Result) -> None:
    pressure = result.middle_pressure
    set_state(result.states[_HEATED], table, pressure, isobar_at(table, pressure).bubble_enthalpy)


@kernel
def _divide(result: Result) -> None:
    """Give the first turbine's outlet to the bleed and to the second turbine."""
    states = result.states
    states[_BLEED] = states[LOW_TURBINE_INLET] = states[TURBINE_OUTLET]  # type: ignore[index]


@kernel
def _bleed_flow(result: Result) -> float:
    """Return what brings the condensate to the boil."""
    states, condensate = result.states, result.states[_CONDENSATE].enthalpy
    return (
        result.flow
        * (states[_HEATED].enthalpy - condensate)
        / (states[_BLEED].enthalpy - condensate)
    )


@kernel
def size_bleed(
    cycle: Cycle,
    table: Table,
    source: Stream,
    space: Workspace,
    result: Result,
    recovered: float,
    exhaust_pressure: float,
) -> bool:
    states, middle = result.states, result.middle_pressure
    pressure = next_inlet_pressure(
        space.exchangers[EVAPORATOR], table, states[TURBINE_INLET].pressure
    )
    _set_heated(table, result)
    if not (
        pump_through(cycle, table, space, result, RECUPERATOR, _CONDENSATE, middle, recovered)
        and keeps_below(result, states[_CONDENSATE].enthalpy, states[_HEATED].enthalpy)
        and deliver(cycle, table, result, PUMP, pressure)
        and size_evaporator(table, source, space, result, states[PUMP_OUTLET].enthalpy)
    ):
        return False
    expand(cycle, table, result, TURBINE, middle, result.flow)
    _divide(result)
    result.low_flow = _bleed_flow(result)
    set_flow(result, LOW_PUMP, result.flow - result.low_flow)
    exhaust(cycle, table, result, LOW_TURBINE, exhaust_pressure, result.flow - result.low_flow)
    return True


@kernel
def bleed_margins(
    plant: Plant, pressure: float, stream: Stream, hottest_supply: float
) -> tuple[float, float, float]:
    result, states, table = plant.result, plant.result.states, plant.table
    outlet = set_turbine_inlet(plant, pressure, hottest_supply)
    built.begin_matching(plant)
    while True:
        middle = result.middle_pressure
        result.flow = built.swallowed_flow(plant, TURBINE, middle)
        built.expand(plant, TURBINE, middle, result.flow)
        _divide(result)
        _set_heated(table, result)
        rest = built.swallowed_flow(plant, LOW_TURBINE, plant.exhaust_pressure)
        # In a trial, the heat that was recovered at another pressure may be too much.
        condensate = min(
            pump_through_built(plant, RECUPERATOR, middle, rest), states[_HEATED].enthalpy
        )
        set_state(states[_CONDENSATE], table, middle, condensate)
        result.low_flow = _bleed_flow(result)
        if built.is_matched(plant, result.flow - result.low_flow):
            break
    set_flow(result, LOW_PUMP, result.flow - result.low_flow)
    inlet = pressure_before(plant, EVAPORATOR, outlet, result.flow)
    return lone_margins(plant, stream, built.feed(plant, PUMP, inlet, result.flow))


BLEED = Layout(
    name="bleed",
    parts=(
        Pump("low_pump", LOW_PUMP, PUMP_INLET, LOW_PUMP_OUTLET, "condensate pump"),
        Recuperator("recuperator", RECUPERATOR, LOW_PUMP_OUTLET, _CONDENSATE),
        Vessel("feed_heater", (_CONDENSATE, _BLEED), (_HEATED,), "feed heater"),
        Pump("pump", PUMP, _HEATED, PUMP_OUTLET, "feed pump"),
        Heater("evaporator", EVAPORATOR, PUMP_OUTLET, TURBINE_INLET),
        Turbine("turbine", TURBINE, TURBINE_INLET, TURBINE_OUTLET, "HP turbine"),
        Junction("extraction", (TURBINE_OUTLET,), (_BLEED, LOW_TURBINE_INLET)),
        Turbine("low_turbine", LOW_TURBINE, LOW_TURBINE_INLET, LOW_TURBINE_OUTLET, "LP turbine"),
    ),
    stations={
        LOW_PUMP_OUTLET: Station("condensate pump outlet", Flow.REST),
        _CONDENSATE: Station("feed heater inlet", Flow.REST, "recuperator outlet, liquid"),
        _HEATED: Station("feed heater outlet"),
        PUMP_OUTLET: Station("pump outlet", words="feed pump outlet"),
        TURBINE_INLET: Station("turbine inlet", words="HP turbine inlet"),
        TURBINE_OUTLET: Station("turbine outlet", words="HP turbine outlet"),
        _BLEED: Station("bleed", Flow.SIDE),
        LOW_TURBINE_INLET: Station("low turbine inlet", Flow.REST, "LP turbine inlet"),
        LOW_TURBINE_OUTLET: Station("low turbine outlet", Flow.REST, "LP turbine outlet"),
    },
    drawing={
        "low_pump": At(47, FEED),
        "recuperator": At(47),
        "feed_heater": At(47, "evaporator inlet"),
        "pump": At(23.5, "evaporator inlet", way=LEFT),
        "turbine": At(28),
        "extraction": At(47),
        "low_turbine": At(62),
    },
    second_level=bleed_level,
    size=size_bleed,
    margins=bleed_margins,
    # It saves heat, of which a recuperator saves more unless the fluid is wet. On a hot source, its two
    # turbines also expand further than one can.
    can_pay=lambda site: site.source_is_hot or (site.heat_is_dear and site.fluid_is_wet),
    keys=(
        (
            Key(
                "bleed_temperature",
                _TEMPERATURE,
                Holds.BUBBLE_POINT,
                "Bleed: that of the liquid which leaves the feed heater. Default: from 15 K above the sink.",
                {"rule": "up_to_source", "above_sink_K": 15},
            ),
            Key("bleed_pressure", _PRESSURE, Holds.PRESSURE, "In place of that temperature."),
        ),
    ),
    needs="The condensate must also reach the feed heater below the boil",
    outputs=(
        Output(
            "bleed_share",
            "",
            "Of the whole flow, what heats the feed.",
            lambda of: of.results["low_flow"] / of.results["flow"],
        ),
        Output(
            "bleed_pressure", "bar", "In the feed heater.", lambda of: of.results["middle_pressure"]
        ),
        Output(
            "bleed_temperature",
            "degC",
            "Of the liquid that leaves it.",
            lambda of: of.state(_HEATED)["temperature"],
        ),
    ),
    # With less it is a subcritical cycle with two turbines.
    practice_limits={"bleed_share": {"min": 0.03}},
    effort=1.5,
)
