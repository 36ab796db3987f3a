"""A design's inputs and results. SI units."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from moorc.exchangers.records import (
    MOST_UNITS,
    PREHEATER_UNIT,
    SUPERHEATER_UNIT,
    Performance,
    Request,
)
from moorc.fluids.tables.states import State
from moorc.fluids.tables.stream import BRANCHES
from moorc.kernels.records import Floats, Record, array

SUPERHEATED, SUPERCRITICAL, WET = range(3)  # the vapour that an evaporator gives
MOST_OWN_KEYS = 6  # of a layout
EFFICIENCY_BASES = ("isentropic", "polytropic")
ISENTROPIC, POLYTROPIC = range(len(EFFICIENCY_BASES))
TURBINE_MODELS = ("constant", "macchi_astolfi")
CONSTANT, MACCHI_ASTOLFI = range(len(TURBINE_MODELS))
# What sets the sink's flow: the condenser's pinch, or the key of this name.
FLOW_RULES = ("pinch", "flow", "temperature_rise", "approach", "outlet_temperature")
BY_PINCH, BY_FLOW, BY_TEMPERATURE_RISE, BY_APPROACH, BY_OUTLET = range(len(FLOW_RULES))
COOLING_TYPES = ("none", "cooling_tower", "dry_cooler")
NO_COOLING_PLANT, COOLING_TOWER, DRY_COOLER = range(len(COOLING_TYPES))
LOOP_LIQUID, COOLANT = LIQUIDS = range(2)  # the tables of what circulates

# The kernels have a fixed place for each exchanger, machine and state. They are named for the dual-pressure
# cycle, which needs them all. Another layout may put other parts there.

# Each exchanger with the table of the study that describes it. Those on the source come first.
EXCHANGERS = {
    "evaporator": "evaporator",
    "low_evaporator": "evaporator",
    "low_preheater": "evaporator",
    "condenser": "condenser",
    "recuperator": "recuperator",
    "low_recuperator": "recuperator",
    "heater": "heater",
    "cooler": "cooler",
}
EXCHANGER_COUNT, TABLES = len(EXCHANGERS), tuple(EXCHANGERS.values())
(
    EVAPORATOR,
    LOW_EVAPORATOR,
    LOW_PREHEATER,
    CONDENSER,
    RECUPERATOR,
    LOW_RECUPERATOR,
    HEATER,
    COOLER,
) = range(EXCHANGER_COUNT)
CYCLE_EXCHANGERS = HEATER  # how many hold the working fluid


class Place(NamedTuple):
    """Where a unit belongs: its position in the study, its exchanger, and its slot among that one's units."""

    table: str
    exchanger: int
    slot: int = 0
    source: int | None = None  # of several, the one that it is on

    @property
    def row(self) -> int:
        """In a `Result`."""
        return int(UNIT_ROWS[self.exchanger, self.slot])


HEATED_BY_SOURCES = (
    EVAPORATOR,
    LOW_EVAPORATOR,
    LOW_PREHEATER,
    HEATER,
)  # which can have several units
UNIT_ROWS = np.zeros((EXCHANGER_COUNT, MOST_UNITS), int)  # by exchanger and slot
UNIT_ROWS[:, 0] = range(EXCHANGER_COUNT)
_FURTHER_ROWS = np.arange(len(HEATED_BY_SOURCES) * (MOST_UNITS - 1)).reshape(-1, MOST_UNITS - 1)
UNIT_ROWS[HEATED_BY_SOURCES, 1:] = EXCHANGER_COUNT + _FURTHER_ROWS
ROW_COUNT = EXCHANGER_COUNT + _FURTHER_ROWS.size
# Those of a plant with one source.
UNITS = {
    **{name: Place(table, index) for index, (name, table) in enumerate(EXCHANGERS.items())},
    # Before kettles:
    "preheater": Place("preheater", EVAPORATOR, PREHEATER_UNIT),
    "low_level_preheater": Place("preheater", LOW_EVAPORATOR, PREHEATER_UNIT),
    "common_preheater": Place("preheater", LOW_PREHEATER, PREHEATER_UNIT),
    # After kettles:
    "superheater": Place("superheater", EVAPORATOR, SUPERHEATER_UNIT),
    "low_superheater": Place("superheater", LOW_EVAPORATOR, SUPERHEATER_UNIT),
}

EXPANDERS = ("scroll", "screw", "radial", "axial", "steam")
MACHINES = ("pump", "low_pump", "turbine", "low_turbine")
PUMP, LOW_PUMP, TURBINE, LOW_TURBINE = range(len(MACHINES))
STATE_COUNT = 13
(
    PUMP_INLET,
    LOW_PUMP_OUTLET,
    PREHEATER_INLET,
    LOW_EVAPORATOR_INLET,
    PUMP_OUTLET,
    EVAPORATOR_INLET,
    TURBINE_INLET,
    TURBINE_OUTLET,
    LOW_VAPOUR,
    LOW_TURBINE_INLET,
    LOW_TURBINE_OUTLET,
    EXHAUST,
    CONDENSER_INLET,
) = range(STATE_COUNT)

# Why a design can be infeasible. Those of every plant stand in the order in which they are found.
VIOLATIONS = {
    "condensation_pressure": "the condensation pressure is outside what the fluid allows",
    "reduced_pressure": "the pressure is above the critical one or a cap, or does not fit the layout",
    "superheat": "the turbine inlet temperature is below the dew point or the critical point",
    "pressure_ratio": "the turbine inlet is not above the condenser's pressure and its drop",
    "evaporator_pinch": "the source is not hotter than the working fluid by the evaporator's pinch",
    "condenser_pinch": "the sink is not colder than the working fluid by the condenser's pinch",
    "low_pressure": "the pressure between two turbines does not suit the cycle's other keys",
    "near_critical": "an exchanger works too near the critical pressure, where there are no tables",
    "pressure_drop": "an exchanger loses over half its pressure, or its sizing does not settle",
    "recuperator_pinch": "the recuperator's effectiveness is too high for its pinch",
    "crossflow": "cross-flow would halve a temperature difference; give more passes",
    "wetness": "the expansion is wetter than cycle.min_expansion_quality allows",
    "net_power": "the pumps and fans take more power than the turbine gives",
    # Only for a plant that has such a part:
    "source_cooling": "a source or the loop is not cooled to the outlet temperature that it must have",
    "heat_sale": "the source cannot serve the heat sale",
    "loop_temperatures": "the loop's return is not colder than its supply",
    "heater_pinch": "the source is not hotter than the loop by the heater's pinch",
    "coolant_temperatures": "the cooling water would freeze or boil",
    "cooler_pinch": "the air is not colder than the coolant by the dry cooler's pinch",
    "tower_air": "the tower's air would be saturated before it has taken the heat",
    "fluid_temperature": "the working fluid is hotter than cycle.max_fluid_temperature",
    "expander": "no kind of expander suits the power, the volume ratio and the wetness",
}
(
    CONDENSATION_PRESSURE,
    REDUCED_PRESSURE,
    SUPERHEAT,
    PRESSURE_RATIO,
    EVAPORATOR_PINCH,
    CONDENSER_PINCH,
    LOW_PRESSURE,
    NEAR_CRITICAL,
    PRESSURE_DROP,
    RECUPERATOR_PINCH,
    CROSSFLOW,
    WETNESS,
    NET_POWER,
    SOURCE_COOLING,
    HEAT_SALE,
    LOOP_TEMPERATURES,
    HEATER_PINCH,
    COOLANT_TEMPERATURES,
    COOLER_PINCH,
    TOWER_AIR,
    FLUID_TEMPERATURE,
    EXPANDER,
) = range(len(VIOLATIONS))


class ExpanderKind(Record):
    """Fields are named as the keys of `[expanders.KIND]`. One that may not be used has no stages."""

    min_power: float
    max_power: float
    max_units: float
    max_stages: float
    max_stage_volume_ratio: float
    max_stage_enthalpy_drop: float
    max_inlet_temperature: float
    max_inlet_pressure: float
    min_inlet_quality: float
    wetness_loss: float
    share_of_best: float  # of a radial or an axial turbine
    built_in_volume_ratio: float  # of a scroll or a screw
    # Of those, and of a steam turbine:
    max_outlet_flow: float
    efficiency_at_min_power: float
    efficiency_at_max_power: float


class Link(Record):
    """The states on either side of a machine."""

    inlet: int
    outlet: int
    exhausts: bool  # to the condenser


class Wiring(Record):
    """What the kernels that serve every layout need to know of this one's parts."""

    layout: int  # its place in `LAYOUTS`
    vapour: int
    machines: Sequence[Link] = array(len(MACHINES), of=Link)
    # Numba has no arrays of flags in records.
    has_exchanger: Sequence[int] = array(CYCLE_EXCHANGERS, of=int)
    recuperator_pumps: Sequence[int] = array(2, of=int)  # that feed its two sections
    hottest_feed: int  # the state that the recuperator's liquid must stay below
    vessels: int


class Cycle(Record):
    """Fields are named as the study's keys. One that is not given, or is "auto", is zero."""

    wiring: Wiring
    own: Floats = array(MOST_OWN_KEYS)  # the keys that only this layout has
    efficiency_basis: int
    turbine_model: int
    evaporation_temperature: float
    evaporation_pressure: float
    reduced_pressure: float
    condensation_temperature: float
    condensation_pressure: float
    superheat: float
    turbine_inlet_temperature: float
    quality: float
    subcooling: float
    turbine_stages: float
    least_stages: float  # that an expansion must need, to keep a descent on one side of a step
    leeway: float  # as that of an exchanger, for its expanders
    turbine_efficiency: float
    pump_efficiency: float
    generator_efficiency: float
    max_reduced_pressure: float
    critical_pressure_margin: float
    min_condensation_pressure: float
    min_expansion_quality: float
    net_power: float  # if the source's flow is solved for
    house_load: float
    max_fluid_temperature: float
    kinds: Sequence[ExpanderKind] = array(len(EXPANDERS), of=ExpanderKind)
    has_kinds: bool
    house_load_is_share: bool
    checks_ranges: bool  # no key: whether `Result.extrapolation` is wanted


class Circuit(Record):
    """How a source or the sink is run."""

    pressure: float
    pressure_loss: float
    pump_efficiency: float
    has_fan: bool
    has_pump_power: bool
    pump_power: float
    back_pressure_loss: float  # of what gives a gas, in place of a fan
    temperature: float  # at its inlet; of air, the dry bulb
    # For the sink:
    flow_rule: int
    flow: float  # in the unit that the study gives
    mass_in_a_unit: float  # of that
    temperature_rise: float
    approach: float
    outlet_temperature: float
    has_specific_power: bool
    specific_power: float
    sold: bool
    ambient_temperature: float  # the dead state
    wet_bulb: float


class Loop(Record):
    supply_temperature: float  # zero if there is no loop
    return_temperature: float
    pressure: float
    pressure_loss: float
    pump_efficiency: float


class Cooling(Record):
    type: int
    approach: float
    range: float
    pressure: float
    pressure_loss: float
    pump_efficiency: float
    water_air_ratio: float
    cycles_of_concentration: float


class HeatSale(Record):
    duty: float  # zero if there is none
    supply_temperature: float
    return_temperature: float
    pinch: float
    liquid_u: float
    gas_u: float


class DumpCooler(Record):
    air_temperature: float  # zero if there is none
    u: float
    pressure_loss: float
    fan_efficiency: float


class Operation(Record):
    generator_rating: float  # over the gross power; zero if it has no limit


class Design(Record):
    """The inputs of one design. Its parts are named as the study's tables, in the decision variables' order."""

    fluid: int  # which of the tables
    cycle: Cycle
    sources: Any = array(BRANCHES, of=Circuit)
    sink: Circuit
    evaporator: Request
    preheater: Request
    superheater: Request
    condenser: Request
    recuperator: Request
    # Of several sources. The evaporator, or a loop's heater, then has only the keys that they share.
    source_exchangers: Any = array(BRANCHES, of=Request)
    loop: Loop
    heater: Request
    cooling: Cooling
    cooler: Request
    heat_sale: HeatSale
    dump_cooler: DumpCooler
    operation: Operation


class CircuitResult(Record):
    flow: float
    outlet_temperature: float
    entropy_change: float  # W/K, positive
    volume_flow: float  # through its pump or fan
    pressure_rise: float
    efficiency: float
    power: float


class Machine(Record):
    inlet: int  # states
    outlet: int
    flow: float
    efficiency: float
    power: float  # positive
    size_parameter: float
    volume_ratio: float
    # Of an expander:
    stages: float
    kind: int  # its place in `EXPANDERS`, if the design has kinds
    in_parallel: float
    misfit: float  # how far it is outside the limits of that kind
    margin: float  # or how far inside
    ideal: State  # its isentropic outlet


class Outline(Record):
    """What results and prices need of a `Geometry`."""

    type: int
    length: float
    count: float
    pieces: float  # shells, packs or bays
    needed_pieces: float  # of shells or packs, before rounding up
    in_series: float
    needed_in_series: float  # likewise
    passes: float
    parallel: float  # tubes or channels in a pass of one unit, if it has a kind
    volume: float  # that the working fluid fills
    shell_diameter: float
    row_area: float
    face_velocity: float
    bay_width: float
    fans: float
    fan_diameter: float
    vapour_velocity: float
    critical_flux_share: float


class Tower(Record):
    merkel_number: float
    fill_height: float
    plan_area: float
    rated_duty: float  # of a tower of this size at the reference point
    evaporation: float  # kg/s
    water_use: float  # m³/s


class SaleResult(Record):
    duty: float
    inlet_temperature: float  # of the source
    pinch: float
    area: float
    entropy_change: float  # of the water that is sold
    source_entropy_change: float


class Result(Record):
    complete: bool  # false if a violation cut the calculation short
    violations: Floats = array(len(VIOLATIONS))  # each zero, or how far off the design is
    margins: Floats = array(len(VIOLATIONS))  # what is left to some of them; else 0
    flow: float  # the whole
    low_flow: float  # the part that takes another way: that of the low level, or the bleed
    middle_pressure: float  # before a second turbine; else zero
    net_power: float
    gross_power: float
    generator_efficiency: float
    house_load: float
    turbine_power: float
    pump_power: float
    heat_input: float
    heat_rejected: float
    available_heat: float
    available_exergy: float
    evaporation_temperature: float
    condensation_temperature: float
    superheat: float
    low_evaporation_temperature: float
    dead_state: float
    expansion_quality: float  # the lowest along the expansion
    extrapolation: float  # the most of any unit; see `exchangers.extrapolation`
    suction_head: float  # of the pump below the condenser
    source: CircuitResult  # all sources together, without what describes a pump or a fan
    sources: Any = array(BRANCHES, of=CircuitResult)  # each one's flow, and its pump or fan
    loop: CircuitResult
    coolant: CircuitResult
    sink: CircuitResult
    tower: Tower
    sale: SaleResult
    states: Sequence[State] = array(STATE_COUNT, of=State)
    machines: Sequence[Machine] = array(len(MACHINES), of=Machine)
    # By `UNIT_ROWS`.
    exchangers: Any = array(ROW_COUNT, of=Performance)
    outlines: Any = array(ROW_COUNT, of=Outline)


def exchangers_of(table: str) -> list[int]:
    return [index for index, owner in enumerate(EXCHANGERS.values()) if owner == table]


def rows_of(table: str) -> list[int]:
    """Return the rows of all units of a table's exchangers, whatever the units' own tables."""
    return rows_in(*exchangers_of(table))


def rows_in(*exchangers: int) -> list[int]:
    """Return the rows of all units of the exchangers in these slots."""
    return [
        int(row)
        for index in exchangers
        for row in UNIT_ROWS[index, : MOST_UNITS if index in HEATED_BY_SOURCES else 1]
    ]
