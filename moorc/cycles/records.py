"""A design's inputs, working memory and results. SI units."""

from collections.abc import Sequence

from moorc.exchangers.records import Exchanger, Geometry, Performance, Request
from moorc.fluids.tables.states import State
from moorc.fluids.tables.stream import Stream
from moorc.kernels.records import Floats, Record, array

LAYOUTS = (
    "subcritical",
    "transcritical",
    "partial_evaporation",
    "dual_pressure",
    "dual_pressure_parallel",
)
SUBCRITICAL, TRANSCRITICAL, PARTIAL_EVAPORATION, DUAL_PRESSURE, DUAL_PRESSURE_PARALLEL = range(
    len(LAYOUTS)
)
EFFICIENCY_BASES = ("isentropic", "polytropic")
ISENTROPIC, POLYTROPIC = range(len(EFFICIENCY_BASES))
TURBINE_MODELS = ("constant", "macchi_astolfi")
CONSTANT, MACCHI_ASTOLFI = range(len(TURBINE_MODELS))
# What sets the sink's flow: the condenser's pinch, or the key of this name.
FLOW_RULES = ("pinch", "flow", "temperature_rise", "approach")
BY_PINCH, BY_FLOW, BY_TEMPERATURE_RISE, BY_APPROACH = range(len(FLOW_RULES))

# Each exchanger with the table of the study that describes it. Those on the source come first.
EXCHANGERS = {
    "evaporator": "evaporator",
    "low_evaporator": "evaporator",
    "low_preheater": "evaporator",
    "condenser": "condenser",
    "recuperator": "recuperator",
    "low_recuperator": "recuperator",
}
EXCHANGER_COUNT = len(EXCHANGERS)
EVAPORATOR, LOW_EVAPORATOR, LOW_PREHEATER, CONDENSER, RECUPERATOR, LOW_RECUPERATOR = range(
    EXCHANGER_COUNT
)
MACHINES = ("pump", "low_pump", "turbine", "low_turbine")
PUMP, LOW_PUMP, TURBINE, LOW_TURBINE = range(len(MACHINES))
STATES = (
    "pump inlet",
    "low pump outlet",
    "preheater inlet",
    "low evaporator inlet",
    "pump outlet",
    "evaporator inlet",
    "turbine inlet",
    "turbine outlet",
    "low evaporator outlet",
    "low turbine inlet",
    "low turbine outlet",
    "exhaust",
    "condenser inlet",
)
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
) = range(len(STATES))
MOST_BOUNDS = 128

# Why a design can be infeasible, in the order in which it is found out.
VIOLATIONS = {
    "condensation_pressure": "the condensation pressure is outside what the fluid allows",
    "reduced_pressure": "the pressure is above the critical one or a cap, or does not fit the layout",
    "superheat": "the turbine inlet temperature is below the dew point or the critical point",
    "low_pressure": "the low pressure level does not lie between the feed and the high level",
    "pressure_ratio": "the turbine inlet is not above the condenser's pressure and its drop",
    "evaporator_pinch": "the source is not hotter than the working fluid by the evaporator's pinch",
    "condenser_pinch": "the sink is not colder than the working fluid by the condenser's pinch",
    "near_critical": "an exchanger works too near the critical pressure, where there are no tables",
    "pressure_drop": "an exchanger loses over half its pressure, or its sizing does not settle",
    "recuperator_pinch": "the recuperator's effectiveness is too high for its pinch",
    "crossflow": "cross-flow would halve a temperature difference; give more passes",
    "wetness": "the expansion is wetter than cycle.min_expansion_quality allows",
    "net_power": "the pumps and fans take more power than the turbine gives",
}
(
    CONDENSATION_PRESSURE,
    REDUCED_PRESSURE,
    SUPERHEAT,
    LOW_PRESSURE,
    PRESSURE_RATIO,
    EVAPORATOR_PINCH,
    CONDENSER_PINCH,
    NEAR_CRITICAL,
    PRESSURE_DROP,
    RECUPERATOR_PINCH,
    CROSSFLOW,
    WETNESS,
    NET_POWER,
) = range(len(VIOLATIONS))


class Cycle(Record):
    """Fields are named as the study's keys. Of alternative keys, those not given are zero."""

    layout: int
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
    low_evaporation_temperature: float
    low_evaporation_pressure: float
    low_superheat: float
    subcooling: float
    turbine_stages: float
    turbine_efficiency: float
    pump_efficiency: float
    generator_efficiency: float
    max_reduced_pressure: float
    critical_pressure_margin: float
    min_condensation_pressure: float
    min_expansion_quality: float


class Circuit(Record):
    """How the source or the sink is run."""

    pressure: float
    pressure_loss: float
    pump_efficiency: float
    # For the sink:
    flow_rule: int
    has_specific_power: bool
    flow: float
    temperature_rise: float
    approach: float
    specific_power: float


class Design(Record):
    fluid: int  # which of the tables
    cycle: Cycle
    source: Circuit
    sink: Circuit
    evaporator: Request
    condenser: Request
    recuperator: Request


class CircuitResult(Record):
    flow: float
    outlet_temperature: float
    entropy_change: float  # W/K, positive
    volume_flow: float  # through its pump or fan
    pressure_rise: float
    power: float


class Machine(Record):
    inlet: int  # states
    outlet: int
    flow: float
    efficiency: float
    power: float  # positive
    size_parameter: float
    volume_ratio: float


class Result(Record):
    complete: bool  # false if a violation cut the calculation short
    violations: Floats = array(len(VIOLATIONS))  # each zero, or how far off the design is
    flow: float
    low_flow: float
    net_power: float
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
    mixing_entropy: float  # W/K
    expansion_quality: float  # the lowest along the expansion
    source: CircuitResult
    sink: CircuitResult
    states: Sequence[State] = array(len(STATES), of=State)
    machines: Sequence[Machine] = array(len(MACHINES), of=Machine)
    exchangers: Sequence[Performance] = array(len(EXCHANGERS), of=Performance)
    geometries: Sequence[Geometry] = array(len(EXCHANGERS), of=Geometry)


class Bound(Record):
    """high × (high flow ratio) + low × (low flow ratio) ≤ heat."""

    high: float
    low: float
    heat: float


class Workspace(Record):
    bound_count: int
    bounds: Sequence[Bound] = array(MOST_BOUNDS, of=Bound)
    exchangers: Sequence[Exchanger] = array(EXCHANGER_COUNT, of=Exchanger)
    exhaust: Stream


def exchangers_of(table: str) -> list[int]:
    return [index for index, owner in enumerate(EXCHANGERS.values()) if owner == table]
