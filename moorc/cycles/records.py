"""A design's inputs, working memory and results. SI units."""

from collections.abc import Sequence

from moorc.exchangers.records import Exchanger, Sizing, Specification
from moorc.fluids.states import State
from moorc.jit import Floats, Record, array

LAYOUTS = ("subcritical",)
EXCHANGERS = ("evaporator", "condenser")
EVAPORATOR, CONDENSER = range(len(EXCHANGERS))
STATES = ("pump inlet", "pump outlet", "turbine inlet", "turbine outlet")
PUMP_INLET, PUMP_OUTLET, TURBINE_INLET, TURBINE_OUTLET = range(len(STATES))
MACHINES = ("pump", "turbine")
PUMP, TURBINE = range(len(MACHINES))

# Why a design can be infeasible, in the order in which it is found out.
VIOLATIONS = {
    "condensation_pressure": "the condensation pressure is outside what the fluid allows",
    "reduced_pressure": "the evaporation pressure is above cycle.max_reduced_pressure",
    "pressure_ratio": "the turbine inlet is not above the condenser's pressure and its drop",
    "evaporator_pinch": "the source is not hotter than the working fluid by the evaporator's pinch",
    "condenser_pinch": "the sink is not colder than the working fluid by the condenser's pinch",
    "near_critical": "an exchanger works between 0.995 and 1.02 pc, where there are no tables",
    "pressure_drop": "an exchanger loses over half its pressure, or its drop does not settle",
    "wetness": "the expansion is wetter than cycle.min_expansion_quality allows",
    "net_power": "the pumps and fans take more power than the turbine gives",
}
(
    CONDENSATION_PRESSURE,
    REDUCED_PRESSURE,
    PRESSURE_RATIO,
    EVAPORATOR_PINCH,
    CONDENSER_PINCH,
    NEAR_CRITICAL,
    PRESSURE_DROP,
    WETNESS,
    NET_POWER,
) = range(len(VIOLATIONS))


class Cycle(Record):
    """Fields are named as the study's keys. Of alternative keys, those not given are zero."""

    layout: int
    evaporation_temperature: float
    evaporation_pressure: float
    reduced_pressure: float
    condensation_temperature: float
    condensation_pressure: float
    superheat: float
    turbine_inlet_temperature: float
    subcooling: float
    turbine_efficiency: float
    pump_efficiency: float
    generator_efficiency: float
    max_reduced_pressure: float
    min_condensation_pressure: float
    min_expansion_quality: float


class Circuit(Record):
    """How the source or the sink is run."""

    pressure_loss: float
    pump_efficiency: float
    # For the sink; negative if not given.
    flow: float
    temperature_rise: float
    specific_power: float


class Design(Record):
    cycle: Cycle
    source: Circuit
    sink: Circuit
    evaporator: Specification
    condenser: Specification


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


class Result(Record):
    complete: bool  # false if a violation cut the calculation short
    violations: Floats = array(len(VIOLATIONS))  # each zero, or how far off the design is
    flow: float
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
    size_parameter: float
    volume_ratio: float
    expansion_quality: float  # the lowest along the expansion
    source: CircuitResult
    sink: CircuitResult
    states: Sequence[State] = array(len(STATES), of=State)
    machines: Sequence[Machine] = array(len(MACHINES), of=Machine)
    exchangers: Sequence[Sizing] = array(len(EXCHANGERS), of=Sizing)


class Workspace(Record):
    exchangers: Sequence[Exchanger] = array(len(EXCHANGERS), of=Exchanger)
