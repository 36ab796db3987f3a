"""The solver's working memory for one exchanger. SI units. Positions are as in `records`."""

from collections.abc import Sequence

from moorc.correlations.batches import SinglePhaseFlows, TwoPhaseFlows
from moorc.fluids.phases import PHASE_NAMES
from moorc.fluids.tables.lookups import Inversion, Lookups
from moorc.fluids.tables.splines import Cells
from moorc.fluids.tables.stream import BRANCHES
from moorc.kernels.records import Floats, Record, array
from moorc.kernels.vectors import MOST_LANES

NODES = 4  # of the Gauss rule in each segment
MOST_STRETCHES = 36
MOST_SEGMENTS = 96


class Stretch(Record):
    """A part over which both temperatures and all correlations are smooth."""

    start: float
    end: float
    piece: int  # of the secondary stream
    partner_zone: int
    start_difference: float
    end_difference: float
    end_temperature: float  # of the working fluid
    change: float  # of that, from end to start
    tightest: float
    least_difference: float
    crossflow: float  # the factor on the temperature difference


class Span(Record):
    """Where a segment lies, how its nodes are spread, and the pressure along it."""

    start: float
    end: float
    growth: float  # ln of the ratio of the temperature differences at its ends
    spread: float  # exp(growth) - 1
    bend: float  # -1 or 1 crowds the nodes at its start or end
    # p² - p_outlet², as a polynomial in the Gauss variable.
    rise: Floats = array(NODES + 1)


class Spans(Record):
    """`Span`, with a lane for each node."""

    start: Floats = array(MOST_LANES)
    end: Floats = array(MOST_LANES)
    growth: Floats = array(MOST_LANES)
    spread: Floats = array(MOST_LANES)
    bend: Floats = array(MOST_LANES)
    rise: Floats = array(NODES + 1, MOST_LANES)


class Node(Record):
    """What is kept of a Gauss point, for the next march, for warnings and for plots."""

    difference: float  # between the two fluids
    area: float  # its share
    overall: float  # U, on the exchanger's area
    coefficient: float  # each on the area that its fluid wets, with the fins' efficiency
    secondary_coefficient: float
    reynolds: float
    prandtl: float
    secondary_reynolds: float
    secondary_prandtl: float


class Film(Record):
    """One fluid at the nodes of a `Batch`."""

    flows: SinglePhaseFlows
    temperature: Floats = array(MOST_LANES)
    density: Floats = array(MOST_LANES)
    viscosity: Floats = array(MOST_LANES)
    inverse_heat_capacity: Floats = array(MOST_LANES)
    conductivity: Floats = array(MOST_LANES)
    activation_temperature: Floats = array(MOST_LANES)  # 0 unless it is a liquid
    hottest_wall: Floats = array(MOST_LANES)
    wall_difference: Floats = array(MOST_LANES)
    log_viscosity_ratio: Floats = array(MOST_LANES)  # bulk over wall
    log_viscosity_step: Floats = array(MOST_LANES)  # its change since the step before
    coefficient: Floats = array(MOST_LANES)
    earlier: Floats = array(MOST_LANES)  # the coefficient of the step before
    gradient: Floats = array(MOST_LANES)  # of friction, in Pa/m


class Batch(Record):
    """The nodes of some segments, or other positions, each in a lane of these arrays."""

    spans: Spans  # first those of the nodes' segments, then those of the pressures assumed there
    position: Floats = array(MOST_LANES)
    stretch: Sequence[int] = array(MOST_LANES, of=int)
    slope: Floats = array(MOST_LANES)  # of the position, by the Gauss variable
    own_heat: Floats = array(MOST_LANES)  # of a kg of working fluid, from there to its outlet
    fluid: Lookups
    secondary_heat: Floats = array(MOST_LANES)
    secondary: Cells
    difference: Floats = array(MOST_LANES)
    overall: Floats = array(MOST_LANES)
    change: Floats = array(MOST_LANES)
    # Of a source that condenses: its liquid's resistance, and factors on its gas's and on friction.
    has_condensate: bool
    condensate_resistance: Floats = array(MOST_LANES)
    gas_factor: Floats = array(MOST_LANES)
    friction_factor: Floats = array(MOST_LANES)
    inside: Film  # the working fluid; in two phases, its liquid
    outside: Film
    # The two-phase nodes again, from the lane `first_two_phase` on; the last three are for a mixture.
    first_two_phase: int
    two_phase: TwoPhaseFlows
    vapour: Film
    glide: Floats = array(MOST_LANES)  # dT/dh
    mixing_resistance: Floats = array(MOST_LANES)
    partner: Lookups  # the other evaporator's fluid where it is as hot, for the lanes that meet it
    inversion: Inversion  # for those, or for a supercritical fluid at the wall


class Segment(Record):
    span: Span
    phase: int
    stretch: int
    shares: Floats = array(BRANCHES)  # of its heat
    rise: float  # of p² along it
    nodes: Sequence[Sequence[Node]] = array(BRANCHES, NODES, of=Node)


class Memory(Record):
    """What one march leaves for the next. Plots and warnings read its stretches and segments."""

    marches: int
    error: float  # how far the last march was from the one before
    tightest: float  # the position of the pinch
    has_hidden_dip: bool  # one that only a scan finds (see `confirm_pinch`)
    switch: float  # the position at which the two-phase correlation changes its formula
    # Factors on the number of segments. They only rise, so they cannot oscillate.
    refinement: int  # for a large pressure drop
    zone_refinement: Floats = array(len(PHASE_NAMES))  # by phase, for a U that changes fast
    # For the secant steps on the pressure drop, each a rise of p².
    marched_rise: float
    earlier_rise: float
    earlier_marched_rise: float
    # Where the densities of the units' flows were last read.
    density_pressure: float
    coldest_enthalpy: float
    hottest_enthalpy: float
    scratch: Span
    batch: Batch
    stretch_count: int
    segment_count: int
    profile_count: int
    stretches: Sequence[Stretch] = array(MOST_STRETCHES, of=Stretch)
    profile: Sequence[Span] = array(MOST_SEGMENTS, of=Span)  # the pressures now assumed
    segments: Sequence[Segment] = array(MOST_SEGMENTS, of=Segment)
