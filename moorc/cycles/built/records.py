"""What the rating of a built plant is given, works on and returns. SI units."""

from collections.abc import Sequence

from moorc.cycles.built.roots import Relaxation, Root
from moorc.cycles.records import EXCHANGER_COUNT, LIQUIDS, Design, Result
from moorc.cycles.workspace import Workspace
from moorc.exchangers.memory import MOST_SEGMENTS, NODES
from moorc.exchangers.records import MOST_UNITS, ZONES
from moorc.fluids.tables.moist_air import MoistAir
from moorc.fluids.tables.stream import BRANCHES, Stream
from moorc.fluids.tables.table import Table
from moorc.kernels.records import Floats, Record, array

MOST_POINTS = 20  # of a curve, as a study may give it
# In a margin, a share of a limit or a change of a logarithm counts as so many kelvins.
KELVINS_IN_A_SHARE = 50.0

LIMITS = (
    "none",
    "generator",
    "highest_pressure",
    "fluid_temperature",
    "loop_temperature",
    "source_outlet",
    "heat_sale",
    "wet_expansion",
    "lowest_condensation",
    "lowest_pressure",
)
(
    NO_LIMIT,
    GENERATOR,
    HIGHEST_PRESSURE,
    FLUID_TEMPERATURE,
    LOOP_TEMPERATURE,
    SOURCE_OUTLET,
    HEAT_SALE,
    WET_EXPANSION,
    LOWEST_CONDENSATION,
    LOWEST_PRESSURE,
) = range(len(LIMITS))
OFF_REASONS = (
    "",
    "no flow of the source",
    "source too cold",
    "source too weak",
    "pressure limit too low",
    "sink too warm",
    "heat sale takes all",
    "below minimum load",
    "no net power",
    "not solved",
)
(
    RUNNING,
    NO_FLOW,
    SOURCE_TOO_COLD,
    SOURCE_TOO_WEAK,
    PRESSURE_LIMIT_TOO_LOW,
    SINK_TOO_WARM,
    SALE_TAKES_ALL,
    BELOW_MINIMUM_LOAD,
    NO_NET_POWER,
    NOT_SOLVED,
) = range(len(OFF_REASONS))


class Curve(Record):
    """An efficiency against a load, each as a share of the design's. Straight between its points."""

    count: int  # 0 leaves the efficiency to a formula
    loads: Floats = array(MOST_POINTS)
    efficiencies: Floats = array(MOST_POINTS)


class Controls(Record):
    """The operating limits and part-load curves of one built plant. What has no limit is infinite."""

    source_temperature: float  # of its design
    most_gross_power: float
    least_gross_power: float
    highest_turbine_pressure: float
    highest_evaporator_pressure: float  # at its inlet
    highest_fluid_temperature: float
    highest_loop_temperature: float
    lowest_condensation_pressure: float
    lowest_coolant_temperature: float
    least_expansion_quality: float  # only a transcritical cycle is held to it
    turbine_flow_curve: Curve
    turbine_drop_curve: Curve
    nozzle_curve: Curve
    pump_curve: Curve
    generator_curve: Curve
    has_part_load: bool  # else efficiencies and given U values stay the design's


class Condition(Record):
    design: int  # which of the built plants
    source: int  # which of the streams
    source_temperature: float  # of the hottest
    source_flow: float
    sink_temperature: float
    wet_bulb: float
    sink_flow: float  # at full speed; 0 if it follows from the outlet temperature
    sink_outlet_temperature: float
    sink_density_ratio: float  # over the design's; 1 for a liquid
    least_speed: float  # of the sink's fans or pump
    most_speed: float
    opening: float  # of the turbines' nozzles, or the speed of a volumetric expander


class Point(Record):
    """How a plant runs at a condition, besides its `Result`."""

    off: int  # its place in `OFF_REASONS`
    limit: int
    other_limit: int  # of the cold side, where the hot one has one too; or the reverse
    rounds: int
    speed: float
    sale_duty: float  # what can be served, also while the plant is off
    idle_outlet_temperature: float  # of the source, after that alone


class AreaTerms(Record):
    """An area as the sum of weight over temperature difference, at some nodes."""

    count: int
    built_area: float
    weights: Floats = array(2 * MOST_SEGMENTS * NODES * MOST_UNITS)
    differences: Floats = array(2 * MOST_SEGMENTS * NODES * MOST_UNITS)


class Plant(Record):
    """One built plant while it is rated. Python fills the first three."""

    table: Table
    liquids: Sequence[Table] = array(len(LIQUIDS), of=Table)
    air: MoistAir

    controls: Controls
    condition: Condition
    nominal: Result  # at the design point
    given_u: Floats = array(EXCHANGER_COUNT, MOST_UNITS, ZONES)
    given_drops: Floats = array(EXCHANGER_COUNT)
    nominal_flows: Floats = array(EXCHANGER_COUNT)  # of the working fluid
    nominal_secondary_flows: Floats = array(EXCHANGER_COUNT, MOST_UNITS)
    built_areas: Floats = array(EXCHANGER_COUNT)
    nominal_loop_span: float
    nominal_approach: float  # of the turbine's inlet to what heats it

    design: Design  # with the efficiencies and the temperatures of the moment
    source: Stream
    whole_source: Stream  # of several sources, of which `source` may be cut short
    sink: Stream
    space: Workspace
    result: Result
    point: Point
    # 1/U by exchanger, unit and phase, from the last march; as if both flows were 1 kg/s.
    resistances: Floats = array(EXCHANGER_COUNT, MOST_UNITS, ZONES)
    drop_flows: Floats = array(EXCHANGER_COUNT)  # at which the assumed pressures were marched
    drop_scales: Floats = array(EXCHANGER_COUNT)  # by which they have been scaled since
    drop_relaxations: Sequence[Relaxation] = array(EXCHANGER_COUNT, of=Relaxation)
    u_relaxations: Sequence[Relaxation] = array(EXCHANGER_COUNT, of=Relaxation)
    exhaust_relaxation: Relaxation
    recovery_relaxation: Relaxation  # its gap is in K
    condensate_relaxation: Relaxation
    terms: Sequence[AreaTerms] = array(BRANCHES, of=AreaTerms)
    most_heat: float  # that a kg of the source may give to the cycle
    whole_most_heat: float  # the same, before it is cut short
    pinch_margin: float  # of the last exchanger that was tried
    heat_limit: int  # what sets that
    exhaust_pressure: float
    exhaust_rise: float  # of p² across the recuperator
    recovered: float  # by the recuperator, for each kg
    own_before: float  # the value of `own` when this round began
    hot_limit: int
    cold_limit: int

    pressure: Root  # its logarithm, at the turbine's inlet
    # An unknown of the layout's choice. It starts at the design's side flow, as a share of the whole.
    own: Root
    middle_pressure: Root  # its logarithm
    loop_supply: Root
    effectiveness: Root
    condensation: Root  # the logarithm of its pressure
    coolant: Root  # its temperature into the condenser
    speed: Root
    sale: Root
    # Where each of several sources leaves their curve: as a share of it, and as heat in the present trial.
    kept_heat: Sequence[Root] = array(BRANCHES, of=Root)
    leaves_at: Floats = array(BRANCHES)
    is_starved: bool  # even the lowest pressure takes more than the source gives
