"""The evaporator of a built plant: the vapour that it must give, its feed, and its margins."""

from moorc.cycles import records
from moorc.cycles.built.areas import area_margin
from moorc.cycles.built.drops import pressure_before
from moorc.cycles.built.hot_limits import limits_margin
from moorc.cycles.built.machines import feed
from moorc.cycles.built.records import Plant
from moorc.cycles.built.sources import source_margin
from moorc.cycles.built.streams import heat_within_reach
from moorc.cycles.fixed_states import turbine_inlet_enthalpy
from moorc.cycles.flow_split import pair
from moorc.cycles.loop import has_loop
from moorc.cycles.records import EVAPORATOR, RECUPERATOR, TURBINE_INLET
from moorc.cycles.violations import LEAST_HEATING
from moorc.exchangers.profile import inlet_pressure, set_ends
from moorc.exchangers.records import ZONES
from moorc.fluids.tables.states import enthalpy_at, saturation_temperature, set_state
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import ENTROPY, TEMPERATURE, VAPOUR_HALF, Table, isobar_at, value_at
from moorc.kernels.jit import kernel

# A transcritical evaporator keeps at least this share of the critical pressure, or its design's.
_LEAST_REDUCED_PRESSURE = 1.03


@kernel
def set_turbine_inlet(plant: Plant, pressure: float, hottest_supply: float) -> float:
    """Set the turbine's inlet at the design's superheat or quality; return the evaporator's outlet pressure."""
    table, result = plant.table, plant.result
    if plant.design.cycle.wiring.vapour == records.SUPERCRITICAL:
        return _set_transcritical_inlet(plant, pressure, hottest_supply)
    result.evaporation_temperature = saturation_temperature(table, pressure, VAPOUR_HALF)
    result.superheat = plant.nominal.superheat
    temperature = result.evaporation_temperature + result.superheat
    enthalpy = turbine_inlet_enthalpy(plant.design.cycle, table, pressure, temperature)
    set_state(result.states[TURBINE_INLET], table, pressure, enthalpy)
    return pressure


@kernel
def feed_evaporator(
    plant: Plant, index: int, inlet_state: int, enthalpy: float, outlet: float
) -> None:
    """Set its ends. In a trial, the heat that was recovered at another pressure may be too much."""
    exchanger = plant.space.exchangers[index]
    enthalpy = min(enthalpy, outlet - LEAST_HEATING)
    pressure = inlet_pressure(exchanger)
    set_state(plant.result.states[inlet_state], plant.table, pressure, enthalpy)
    set_ends(exchanger, plant.table, enthalpy, outlet)


@kernel
def pump_through_built(plant: Plant, section: int, pressure: float, flow: float) -> float:
    """Run the pump of a section of the recuperator. Return the enthalpy after it, at this pressure."""
    pump = plant.design.cycle.wiring.recuperator_pumps[section - RECUPERATOR]
    return (
        feed(plant, pump, pressure_before(plant, section, pressure, flow), flow) + plant.recovered
    )


@kernel
def lone_margins(plant: Plant, stream: Stream, enthalpy: float) -> tuple[float, float, float]:
    """Return the three margins of a layout whose only heater is the evaporator, with this inlet enthalpy."""
    result, offer = plant.result, plant.space.offer
    feed_evaporator(
        plant, EVAPORATOR, records.EVAPORATOR_INLET, enthalpy, result.states[TURBINE_INLET].enthalpy
    )
    result.heat_input = result.flow * plant.space.exchangers[EVAPORATOR].service.edge_heat[ZONES]
    if has_loop(plant.design):
        of_area = area_margin(plant, EVAPORATOR, plant.table, stream, result.flow, offer.flow)
    else:
        of_area = source_margin(plant, EVAPORATOR, plant.table, result.flow)
        offer.most_heat = heat_within_reach(
            plant, result.states[records.EVAPORATOR_INLET].temperature
        )
    return of_area, 0.0, limits_margin(plant, result.heat_input, offer.flow * offer.most_heat)


@kernel
def share_stream(plant: Plant, high_flow: float, low_flow: float) -> None:
    """Let `EVAPORATOR` and `LOW_EVAPORATOR`, whose ends are set, face one stream. It sets their heat input."""
    high, low = plant.space.exchangers[EVAPORATOR], plant.space.exchangers[records.LOW_EVAPORATOR]
    pair(high, low, plant.table)
    high.service.flow_ratio = low.service.partner_ratio = high_flow / plant.space.offer.flow
    low.service.flow_ratio = high.service.partner_ratio = low_flow / plant.space.offer.flow
    plant.result.heat_input = high_flow * high.service.edge_heat[ZONES]
    plant.result.heat_input += low_flow * low.service.edge_heat[ZONES]


@kernel
def _set_transcritical_inlet(plant: Plant, pressure: float, hottest_supply: float) -> float:
    """The design's temperature, or on a colder source its approach; but never less entropy.

    A higher pressure at one temperature would give a denser fluid, a wetter expansion and less
    power. A valve keeps the evaporator above the critical pressure. Return the pressure before it.
    """
    table, result, designed = plant.table, plant.result, plant.nominal.states[TURBINE_INLET]
    least = min(_LEAST_REDUCED_PRESSURE * table.critical_pressure, designed.pressure)
    outlet = max(pressure, least)
    temperature = min(designed.temperature, hottest_supply - plant.nominal_approach)
    temperature = max(temperature, table.lowest_temperature)
    held = turbine_inlet_enthalpy(plant.design.cycle, table, outlet, temperature)

    below, above, share = _neighbours(table, pressure)
    isentropic = enthalpy_at(table, below, ENTROPY, designed.entropy)
    if share > 0.0:
        isentropic += share * (enthalpy_at(table, above, ENTROPY, designed.entropy) - isentropic)
    state, enthalpy = result.states[TURBINE_INLET], max(held, isentropic)
    set_state(state, table, pressure, enthalpy)
    if share > 0.0:
        state.entropy = _between(table, below, above, share, enthalpy, ENTROPY)
        state.temperature = _between(table, below, above, share, enthalpy, TEMPERATURE)
    result.evaporation_temperature = table.critical_temperature
    result.superheat = state.temperature - table.critical_temperature
    return outlet


@kernel
def _neighbours(table: Table, pressure: float) -> tuple[float, float, float]:
    """The table has a gap around the critical pressure: its two sides, and how far across it is."""
    below = table.highest_subcritical * table.critical_pressure
    above = table.lowest_supercritical * table.critical_pressure
    if below < pressure < above:
        return below, above, (pressure - below) / (above - below)
    return pressure, pressure, 0.0


@kernel
def _between(
    table: Table, below: float, above: float, share: float, enthalpy: float, column: int
) -> float:
    first = value_at(table, isobar_at(table, below), enthalpy, column)
    return first + share * (value_at(table, isobar_at(table, above), enthalpy, column) - first)
