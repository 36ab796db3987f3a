"""The layouts with two pressure levels.

In series, all liquid is preheated at the low pressure and part of it is pumped on; the high turbine's
exhaust joins the low-pressure vapour. In parallel, the flow splits at the condenser.

In a built plant the high level has first call on the source. The low one takes what its own area and the
limits leave.
"""

import dataclasses
import math

from moorc.cycles import records
from moorc.cycles.built import machines as built
from moorc.cycles.built.areas import add_built_area, add_needed_area, begin_terms, margin_of_terms
from moorc.cycles.built.drops import pressure_before
from moorc.cycles.built.evaporator import (
    feed_evaporator,
    pump_through_built,
    set_turbine_inlet,
    share_stream,
)
from moorc.cycles.built.hot_limits import limits_margin
from moorc.cycles.built.records import HIGHEST_PRESSURE, KELVINS_IN_A_SHARE, NO_LIMIT, Plant
from moorc.cycles.built.roots import begin_search, try_again
from moorc.cycles.fixed_states import deliver, middle_saturation, turbine_inlet_enthalpy
from moorc.cycles.flow_split import VANISHING, keeps_its_corner, share_source
from moorc.cycles.heating import exhaust, keeps_below, pump_through
from moorc.cycles.layouts.single_pressure import single_margins
from moorc.cycles.machines import expand, expanded_enthalpy, mix, set_flow
from moorc.cycles.records import (
    EVAPORATOR,
    EVAPORATOR_INLET,
    LOW_EVAPORATOR,
    LOW_EVAPORATOR_INLET,
    LOW_PREHEATER,
    LOW_PUMP,
    LOW_PUMP_OUTLET,
    LOW_RECUPERATOR,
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
    RIGHT,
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
)
from moorc.cycles.violations import keep_within
from moorc.cycles.workspace import Workspace
from moorc.exchangers.march import TOLERANCE, next_inlet_pressure
from moorc.exchangers.profile import set_ends
from moorc.exchangers.records import ZONES
from moorc.exchangers.sizing import size
from moorc.fluids.tables.states import saturation_temperature, set_state
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import VAPOUR_HALF, Table, isobar_at
from moorc.kernels.jit import kernel

_DEW_POINT, _PRESSURE, _SUPERHEAT = range(3)  # of the low level, in `Cycle.own`
# A small level's flow magnifies what is left of the other's error, so both are held more closely.
_SETTLED = 0.02 * TOLERANCE
_USUAL_GENERATOR = 0.96  # for sharing the source, while the generator's size is not known
# A built plant's low flow, as shares of its design's whole flow. The least holds without a high level.
_LEAST_LOW_FLOW, _MOST_LOW_FLOW = 1e-3, 4.0
# K, above the least pinch. Where both levels end at one pinch, this leaves it to the high one.
_PINCH_LEFT = 0.04
_RISE, _LEAST_RISE = 0.3, 0.02  # in one round: of the low flow, and of the design's whole flow
_FREE_ROUNDS, _SHRINKING = 30, 0.85


@kernel
def _is_in_series(cycle: Cycle) -> bool:
    return cycle.wiring.has_exchanger[LOW_PREHEATER] > 0


@kernel
def low_level(cycle: Cycle, table: Table, result: Result) -> tuple[float, float]:
    result.low_evaporation_temperature, pressure = middle_saturation(
        table, result, VAPOUR_HALF, cycle.own[_DEW_POINT], cycle.own[_PRESSURE]
    )
    return pressure, result.low_evaporation_temperature + cycle.own[_SUPERHEAT]


@kernel
def size_dual(
    cycle: Cycle,
    table: Table,
    source: Stream,
    space: Workspace,
    result: Result,
    recovered: float,
    exhaust_pressure: float,
) -> bool:
    is_kept = _is_settled(cycle, space, recovered)
    if is_kept:
        high_work, low_work = _specific_works(cycle, table, space, result, exhaust_pressure)
        is_kept = keeps_its_corner(space, high_work, low_work)
    if not is_kept:
        if not _feed(cycle, table, space, result, recovered):
            return False
        high_work, low_work = _specific_works(cycle, table, space, result, exhaust_pressure)
        if not share_source(space, table, source, result, _last_heater(cycle), high_work, low_work):
            return False
        _size_heaters(cycle, table, source, space, result)

    high_flow = result.machines[PUMP].flow
    if _is_in_series(cycle):
        expand(cycle, table, result, TURBINE, result.middle_pressure, high_flow)
        mix(table, result, LOW_VAPOUR, LOW_TURBINE_INLET)
        exhaust(cycle, table, result, LOW_TURBINE, exhaust_pressure, result.flow)
    else:
        expand(cycle, table, result, TURBINE, exhaust_pressure, high_flow)
        expand(cycle, table, result, LOW_TURBINE, exhaust_pressure, result.low_flow)
        mix(table, result, LOW_TURBINE_OUTLET, records.EXHAUST)
    return True


@kernel
def _last_heater(cycle: Cycle) -> int:
    return LOW_PREHEATER if _is_in_series(cycle) else LOW_EVAPORATOR


@kernel
def _is_settled(cycle: Cycle, space: Workspace, recovered: float) -> bool:
    """Whether the evaporators are, with no recuperator to bring them the cold side's changes."""
    if recovered > 0.0 or space.exchangers[RECUPERATOR].memory.marches > 0:
        return False
    for index in range(EVAPORATOR, _last_heater(cycle) + 1):
        if not space.exchangers[index].memory.error < _SETTLED:
            return False
    return True


@kernel
def _feed(cycle: Cycle, table: Table, space: Workspace, result: Result, recovered: float) -> bool:
    """Run the pumps, and set the ends of every heater. Return whether that is possible."""
    states, high, low = (
        result.states,
        space.exchangers[EVAPORATOR],
        space.exchangers[LOW_EVAPORATOR],
    )
    high_pressure = next_inlet_pressure(high, table, states[TURBINE_INLET].pressure)
    low_pressure = next_inlet_pressure(low, table, states[LOW_VAPOUR].pressure)
    if keep_within(
        result, records.LOW_PRESSURE, low_pressure / states[TURBINE_INLET].pressure - 1.0
    ):
        return False
    if _is_in_series(cycle):
        preheater, boiling = (
            space.exchangers[LOW_PREHEATER],
            isobar_at(table, low_pressure).bubble_enthalpy,
        )
        pressure = next_inlet_pressure(preheater, table, low_pressure)
        set_state(states[LOW_EVAPORATOR_INLET], table, low_pressure, boiling)
        if not (
            pump_through(
                cycle, table, space, result, RECUPERATOR, PREHEATER_INLET, pressure, recovered
            )
            and deliver(cycle, table, result, PUMP, high_pressure)
            and keeps_below(result, states[PREHEATER_INLET].enthalpy, boiling)
        ):
            return False
        states[EVAPORATOR_INLET] = states[PUMP_OUTLET]  # type: ignore[index]
        set_ends(preheater, table, states[PREHEATER_INLET].enthalpy, boiling)
    elif not (
        pump_through(
            cycle, table, space, result, RECUPERATOR, EVAPORATOR_INLET, high_pressure, recovered
        )
        and pump_through(
            cycle,
            table,
            space,
            result,
            LOW_RECUPERATOR,
            LOW_EVAPORATOR_INLET,
            low_pressure,
            recovered,
        )
    ):
        return False
    set_ends(high, table, states[EVAPORATOR_INLET].enthalpy, states[TURBINE_INLET].enthalpy)
    set_ends(low, table, states[LOW_EVAPORATOR_INLET].enthalpy, states[LOW_VAPOUR].enthalpy)
    return True


@kernel
def _specific_works(
    cycle: Cycle, table: Table, space: Workspace, result: Result, pressure: float
) -> tuple[float, float]:
    """Return the net work of a kg at the high level and at the low one, each expanded by itself."""
    states, flow = (
        result.states,
        result.flow or space.offer.flow,
    )  # only a turbine's rating needs it
    high_turbine, low_turbine = result.machines[TURBINE], result.machines[LOW_TURBINE]
    vapour, inlet = states[LOW_VAPOUR], states[TURBINE_INLET]
    low = vapour.enthalpy - expanded_enthalpy(cycle, table, low_turbine, vapour, pressure, flow)
    low_pumping = states[LOW_PUMP_OUTLET].enthalpy - states[PUMP_INLET].enthalpy
    high_pumping = states[PUMP_OUTLET].enthalpy - states[result.machines[PUMP].inlet].enthalpy
    if _is_in_series(cycle):
        expand(cycle, table, result, TURBINE, vapour.pressure, flow)
        end = expanded_enthalpy(cycle, table, low_turbine, states[TURBINE_OUTLET], pressure, flow)
        high_pumping += low_pumping
    else:
        end = expanded_enthalpy(cycle, table, high_turbine, inlet, pressure, flow)
    generator = cycle.generator_efficiency or _USUAL_GENERATOR
    return generator * (inlet.enthalpy - end) - high_pumping, generator * low - low_pumping


@kernel
def _size_heaters(
    cycle: Cycle, table: Table, source: Stream, space: Workspace, result: Result
) -> None:
    """Size them for the flow ratios that they have been given."""
    offered, high = space.offer.flow, space.exchangers[EVAPORATOR]
    result.low_flow = space.exchangers[LOW_EVAPORATOR].service.flow_ratio * offered
    result.flow = result.low_flow + high.service.flow_ratio * offered
    for index in range(EVAPORATOR, _last_heater(cycle) + 1):
        exchanger = space.exchangers[index]
        exchanger.service.pack_flow = result.flow
        size(exchanger, table, source, exchanger.service.flow_ratio * offered, offered)
    set_flow(result, PUMP, high.results.flow)
    set_flow(result, LOW_PUMP, result.flow if _is_in_series(cycle) else result.low_flow)


@kernel
def dual_margins(
    plant: Plant, pressure: float, stream: Stream, hottest_supply: float
) -> tuple[float, float, float]:
    """The third margin is that of all which both levels share. `Plant.own` is the low flow's share."""
    if plant.nominal.machines[LOW_TURBINE].flow == 0.0:
        return single_margins(plant, pressure, stream, hottest_supply)
    root, result, offer = plant.own, plant.result, plant.space.offer
    set_turbine_inlet(plant, pressure, hottest_supply)
    _begin_low_flow(plant)
    while True:
        room = _set_flows(plant, root.value * plant.nominal.flow)
        _feed_built(plant)
        own, shared = _low_margins(plant, stream)
        if not try_again(root, min(room, own, shared)):
            break
    if room < shared:
        plant.hot_limit = HIGHEST_PRESSURE
    if not built.has_first_turbine(plant):
        return math.inf, own, shared
    if plant.nominal.low_flow > 0.0:
        begin_terms(plant)
    # Else only a preheater is built of the low level. It shares its area, whose terms are there.
    add_built_area(plant, EVAPORATOR)
    high_flow = result.flow - result.low_flow
    high = add_needed_area(plant, EVAPORATOR, plant.table, stream, high_flow, offer.flow)
    high = min(high, margin_of_terms(plant))
    # While the low level has a flow, it gives way first.
    return high, own, shared + KELVINS_IN_A_SHARE * root.value


@kernel
def _begin_low_flow(plant: Plant) -> None:
    """The low flow can leap to another steady state. So a round lets it rise a little, a late one ever less."""
    least = VANISHING if built.has_first_turbine(plant) else _LEAST_LOW_FLOW
    most = _MOST_LOW_FLOW if plant.nominal.low_flow > 0.0 else least
    if built.has_first_turbine(plant):
        reach = max(_RISE * plant.own_before, _LEAST_RISE)
        reach *= math.pow(_SHRINKING, max(plant.point.rounds - _FREE_ROUNDS, 0))
        most = min(most, plant.own_before + reach)
    begin_search(plant.own, least, most)


@kernel
def _set_flows(plant: Plant, low_flow: float) -> float:
    """Find the low pressure at which its turbine swallows this flow. Return its margin below the high one."""
    table, result, root, cycle = (
        plant.table,
        plant.result,
        plant.middle_pressure,
        plant.design.cycle,
    )
    in_series = _is_in_series(cycle)
    built.begin_matching(plant)
    while True:
        pressure = result.middle_pressure
        result.low_evaporation_temperature = saturation_temperature(table, pressure, VAPOUR_HALF)
        temperature = result.low_evaporation_temperature + cycle.own[_SUPERHEAT]
        enthalpy = turbine_inlet_enthalpy(cycle, table, pressure, temperature)
        set_state(result.states[LOW_VAPOUR], table, pressure, enthalpy)
        high_flow = VANISHING * low_flow
        if built.has_first_turbine(plant):
            high_flow = built.swallowed_flow(
                plant, TURBINE, pressure if in_series else plant.exhaust_pressure
            )
        result.low_flow, result.flow = low_flow, low_flow + high_flow
        result.machines[TURBINE].flow = high_flow
        if in_series:
            built.expand(plant, TURBINE, pressure, high_flow)
            mix(table, result, LOW_VAPOUR, LOW_TURBINE_INLET)
        if built.is_matched(plant, result.flow if in_series else low_flow):
            break
    room = root.highest - root.value - max(built.unswallowed_share(plant), 0.0)
    return min(KELVINS_IN_A_SHARE * room, plant.controls.highest_fluid_temperature - temperature)


@kernel
def _feed_built(plant: Plant) -> None:
    """Run the pumps, and set the ends of every heater."""
    result, states, low_flow = plant.result, plant.result.states, plant.result.low_flow
    high_flow = max(result.flow - low_flow, VANISHING * result.flow)
    high_inlet = pressure_before(plant, EVAPORATOR, states[TURBINE_INLET].pressure, high_flow)
    low_inlet = pressure_before(plant, LOW_EVAPORATOR, states[LOW_VAPOUR].pressure, low_flow)
    if plant.nominal.low_flow == 0.0:  # sizing leaves it the drop that the least flow would have
        designed = plant.nominal.states
        low_inlet *= designed[LOW_EVAPORATOR_INLET].pressure / designed[LOW_VAPOUR].pressure
    low_vapour = states[LOW_VAPOUR].enthalpy
    if _is_in_series(plant.design.cycle):
        boiling = isobar_at(plant.table, low_inlet).bubble_enthalpy
        before = pressure_before(plant, LOW_PREHEATER, low_inlet, result.flow)
        pumped = pump_through_built(plant, RECUPERATOR, before, result.flow)
        feed_evaporator(plant, LOW_PREHEATER, PREHEATER_INLET, pumped, boiling)
        feed_evaporator(plant, LOW_EVAPORATOR, LOW_EVAPORATOR_INLET, boiling, low_vapour)
        set_state(states[LOW_EVAPORATOR_INLET], plant.table, low_inlet, boiling)
        pumped = built.feed(plant, PUMP, high_inlet, high_flow)
    else:
        pumped = pump_through_built(plant, LOW_RECUPERATOR, low_inlet, low_flow)
        feed_evaporator(plant, LOW_EVAPORATOR, LOW_EVAPORATOR_INLET, pumped, low_vapour)
        pumped = pump_through_built(plant, RECUPERATOR, high_inlet, high_flow)
    feed_evaporator(plant, EVAPORATOR, EVAPORATOR_INLET, pumped, states[TURBINE_INLET].enthalpy)
    share_stream(plant, high_flow, low_flow)


@kernel
def _low_margins(plant: Plant, stream: Stream) -> tuple[float, float]:
    """Return the low level's own margin, and the one that it shares with the high level.

    In series, the preheater and the low evaporator share their areas: the liquid between them
    is not always just at the boil.
    """
    result, offer, table = plant.result, plant.space.offer, plant.table
    begin_terms(plant)
    add_built_area(plant, LOW_EVAPORATOR)
    of_preheater = math.inf
    if _is_in_series(plant.design.cycle):
        preheater = plant.space.exchangers[LOW_PREHEATER].service
        preheater.upstream_heat = result.heat_input / offer.flow
        result.heat_input += result.flow * preheater.edge_heat[ZONES]
        add_built_area(plant, LOW_PREHEATER)
        of_preheater = add_needed_area(plant, LOW_PREHEATER, table, stream, result.flow, offer.flow)
    own = 0.0
    if plant.nominal.low_flow > 0.0:
        of_preheater = min(of_preheater, margin_of_terms(plant))
        own = add_needed_area(plant, LOW_EVAPORATOR, table, stream, result.low_flow, offer.flow)
        own = min(own - _PINCH_LEFT, margin_of_terms(plant))
    of_limits = limits_margin(plant, result.heat_input, offer.flow * offer.most_heat)
    if of_preheater < of_limits:
        plant.hot_limit = NO_LIMIT
    return own, min(of_preheater, of_limits)


_HIGH_LEVEL = {
    PUMP_OUTLET: Station("pump outlet", Flow.REST, "HP pump outlet"),
    TURBINE_INLET: Station("turbine inlet", Flow.REST, "HP turbine inlet"),
    TURBINE_OUTLET: Station("turbine outlet", Flow.REST, "HP turbine outlet"),
}
_LOW_VAPOUR = Station("low evaporator outlet", Flow.SIDE, "LP evaporator outlet")
_HIGH_TURBINE = Turbine("turbine", TURBINE, TURBINE_INLET, TURBINE_OUTLET, "HP turbine")
_LOW_PUMP = Pump("low_pump", LOW_PUMP, PUMP_INLET, LOW_PUMP_OUTLET, "LP feed pump")
_LOW_EVAPORATOR = Heater(
    "low_evaporator", LOW_EVAPORATOR, LOW_EVAPORATOR_INLET, LOW_VAPOUR, "LP evaporator"
)

IN_SERIES = Layout(
    name="dual_pressure",
    parts=(
        _LOW_PUMP,
        Recuperator("recuperator", RECUPERATOR, LOW_PUMP_OUTLET, PREHEATER_INLET),
        Heater(
            "low_preheater",
            LOW_PREHEATER,
            PREHEATER_INLET,
            LOW_EVAPORATOR_INLET,
            "common preheater",
        ),
        Pump("pump", PUMP, LOW_EVAPORATOR_INLET, PUMP_OUTLET, "HP feed pump"),
        Heater("evaporator", EVAPORATOR, PUMP_OUTLET, TURBINE_INLET, "HP evaporator"),
        _HIGH_TURBINE,
        _LOW_EVAPORATOR,
        Junction("admission", (TURBINE_OUTLET, LOW_VAPOUR), (LOW_TURBINE_INLET,)),
        Turbine("low_turbine", LOW_TURBINE, LOW_TURBINE_INLET, LOW_TURBINE_OUTLET, "LP turbine"),
    ),
    stations={
        **_HIGH_LEVEL,
        LOW_PUMP_OUTLET: Station("low pump outlet", words="LP pump outlet"),
        PREHEATER_INLET: Station("preheater inlet", words="recuperator outlet, liquid"),
        LOW_EVAPORATOR_INLET: Station("low evaporator inlet", words="drum liquid"),
        LOW_VAPOUR: _LOW_VAPOUR,
        LOW_TURBINE_INLET: Station("low turbine inlet", words="LP turbine inlet"),
        LOW_TURBINE_OUTLET: Station("low turbine outlet", words="LP turbine outlet"),
    },
    drawing={
        "low_pump": At(47, FEED),
        "recuperator": At(47),
        "pump": At(22, "low_preheater outlet", -5.5, RIGHT),
        "turbine": At(28),
        "admission": At(45),
        "low_turbine": At(62),
    },
    second_level=low_level,
    size=size_dual,
    margins=dual_margins,
    can_pay=lambda prospects: prospects.source_cools,
    keys=(
        (
            Key(
                "low_evaporation_temperature",
                _DEW_POINT,
                Holds.DEW_POINT,
                "Dual pressure: the low level's dew point. Default: as the high one's.",
                {"rule": "up_to_source", "above_sink_K": 15},
            ),
            Key(
                "low_evaporation_pressure",
                _PRESSURE,
                Holds.PRESSURE,
                "In place of that temperature.",
            ),
        ),
        (
            Key(
                "low_superheat",
                _SUPERHEAT,
                Holds.DIFFERENCE,
                "Dual pressure. Default: up to 15 % of the span from sink to source.",
                {"rule": "differences", "from_K": 2, "share_of_span": 0.15},
                # The low level's vapour may come from a drum.
                {"rule": "differences", "from_K": 0, "share_of_span": 0.15},
            ),
        ),
    ),
    needs="The low level must also boil above the temperature of its feed",
    outputs=(
        Output(
            "low_flow",
            "kg/s",
            "What is evaporated at the low level.",
            lambda of: of.results["low_flow"],
        ),
        Output(
            "low_evaporation_pressure",
            "bar",
            "At the low evaporator's outlet.",
            lambda of: of.results["middle_pressure"],
        ),
        Output(
            "low_flow_share",
            "",
            "Of the whole flow.",
            lambda of: of.results["low_flow"] / of.results["flow"],
        ),
    ),
    limited_too={
        "evaporation_pressure": lambda of: of.results["middle_pressure"],
        "evaporation_temperature": lambda of: of.results["low_evaporation_temperature"],
        "turbine_inlet_temperature": lambda of: of.state(LOW_VAPOUR)["temperature"],
        "superheat": lambda of: of.designs["cycle"]["own"][:, _SUPERHEAT],
    },
    # Otherwise it is a plant with one level, which that layout finds by itself.
    practice_limits={"low_flow_share": {"min": 0.1, "max": 0.8}},
    least_share=0.01,
    effort=2.5,
)
IN_PARALLEL = dataclasses.replace(
    IN_SERIES,
    name="dual_pressure_parallel",
    parts=(
        Pump("pump", PUMP, PUMP_INLET, PUMP_OUTLET, "HP feed pump"),
        Recuperator("recuperator", RECUPERATOR, PUMP_OUTLET, EVAPORATOR_INLET, "HP recuperator"),
        Heater("evaporator", EVAPORATOR, EVAPORATOR_INLET, TURBINE_INLET, "HP evaporator"),
        _HIGH_TURBINE,
        _LOW_PUMP,
        Recuperator(
            "low_recuperator",
            LOW_RECUPERATOR,
            LOW_PUMP_OUTLET,
            LOW_EVAPORATOR_INLET,
            "LP recuperator",
        ),
        _LOW_EVAPORATOR,
        Turbine("low_turbine", LOW_TURBINE, LOW_VAPOUR, LOW_TURBINE_OUTLET, "LP turbine"),
    ),
    stations={
        **_HIGH_LEVEL,
        EVAPORATOR_INLET: Station("evaporator inlet", Flow.REST, "HP recuperator outlet, liquid"),
        LOW_PUMP_OUTLET: Station("low pump outlet", Flow.SIDE, "LP pump outlet"),
        LOW_EVAPORATOR_INLET: Station(
            "low evaporator inlet", Flow.SIDE, "LP recuperator outlet, liquid"
        ),
        LOW_VAPOUR: _LOW_VAPOUR,
        LOW_TURBINE_OUTLET: Station("low turbine outlet", Flow.SIDE, "LP turbine outlet"),
    },
    drawing={
        "pump": At(47, FEED),
        "recuperator": At(47),
        "turbine": At(28),
        "low_pump": At(21, FEED),
        "low_recuperator": At(21),
        "low_turbine": At(62, "low_evaporator outlet"),
    },
    effort=3.5,
)
