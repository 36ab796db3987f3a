"""An exchanger's inputs, working memory and results. SI units.

A *position* runs from 0 at the working fluid's outlet, where the secondary stream enters, to 3 at
its inlet. Each whole step is one zone (liquid, two-phase or vapour), even in enthalpy; a zone that
the fluid does not reach is empty.
"""

from collections.abc import Sequence

from moorc.correlations.batches import MOST_LANES, SinglePhaseFlows, TwoPhaseFlows
from moorc.correlations.flow import Channel
from moorc.fluids.phases import PHASE_NAMES
from moorc.kernels.records import Floats, Record, array

ZONES = len(PHASE_NAMES)
HEATING, COOLING = 1.0, -1.0  # what happens to the working fluid
# What is done with pressure drops: nothing, calculated only, or fed back into the cycle.
DROP_IGNORED, DROP_REPORTED, DROP_FED_BACK = range(3)
TUBE_LAYOUTS = ("triangular", "square")
TRIANGULAR, SQUARE = range(len(TUBE_LAYOUTS))

PINCH_TOLERANCE = 2e-4  # K
NODES = 4  # of the Gauss rule in each segment
MOST_STRETCHES = 36
MOST_SEGMENTS = 96


class Specification(Record):
    """What the study says. Fields are named as its keys."""

    type: int
    pinch: float
    effectiveness: float
    pressure_drop: int
    fouling: float
    segments: int
    single_phase: int
    secondary_single_phase: int
    supercritical: int
    two_phase: int
    two_phase_friction: int
    u: Floats = array(ZONES)  # by phase; zeros unless it is given
    mass_flux: float
    velocity: float
    passes: float
    secondary_passes: float
    wall_thickness: float
    wall_conductivity: float
    hydraulic_diameter: float
    plate_gap: float
    corrugation_pitch: float
    chevron_angle: float
    plate_length: float
    plate_width: float
    tube_diameter: float
    tube_layout: int
    pitch_ratio: float
    baffle_spacing_ratio: float
    annulus_diameter: float
    face_velocity: float
    fin_height: float
    fin_thickness: float
    fin_pitch: float
    fin_conductivity: float
    boiling_reference: float


class Side(Record):
    """One fluid's way through the exchanger. Its geometry fills this in."""

    channel: Channel
    area_per_length: float  # exchanger area for each metre that the fluid travels
    area_ratio: float  # exchanger area over the area that this fluid wets
    fin_share: float  # of the area that it wets
    heads_per_length: float  # velocity heads lost in bends and entries


class Stretch(Record):
    """A part over which both temperatures and all correlations are smooth."""

    start: float
    end: float
    piece: int  # of the secondary stream
    partner_zone: int
    start_difference: float
    end_difference: float
    change: float  # of the working fluid's temperature, from end to start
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
    coefficient: Floats = array(MOST_LANES)
    earlier: Floats = array(MOST_LANES)  # the coefficient of the step before
    gradient: Floats = array(MOST_LANES)  # of friction, in Pa/m


class Batch(Record):
    """The nodes of some segments, each in a lane of these arrays."""

    position: Floats = array(MOST_LANES)
    slope: Floats = array(MOST_LANES)  # of the position, by the Gauss variable
    pressure: Floats = array(MOST_LANES)
    log_reduced_pressure: Floats = array(MOST_LANES)
    enthalpy: Floats = array(MOST_LANES)
    difference: Floats = array(MOST_LANES)
    overall: Floats = array(MOST_LANES)
    change: Floats = array(MOST_LANES)
    steam: Floats = array(MOST_LANES)  # the coefficient of a source that condenses, else 0
    inside: Film  # the working fluid; in two phases, its liquid
    outside: Film
    # The two-phase nodes again, from the lane `first_mixed` on; the last three are for a mixture.
    first_mixed: int
    mixed: TwoPhaseFlows
    vapour: Film
    glide: Floats = array(MOST_LANES)  # dT/dh
    mixing_resistance: Floats = array(MOST_LANES)


class Segment(Record):
    span: Span
    phase: int
    stretch: int
    nodes: Sequence[Node] = array(NODES, of=Node)


class Ladder(Record):
    """An evaporator's zone edges, for another that shares its source."""

    outlet_enthalpy: float
    temperatures: Floats = array(ZONES + 1)  # the highest that the fluid has had so far
    heats: Floats = array(ZONES + 1)
    pressures: Floats = array(ZONES + 1)


class Sizing(Record):
    flow: float
    secondary_flow: float
    duty: float
    pinch: float  # the least temperature difference
    area: float
    zone_area: Floats = array(ZONES)  # by phase
    conductance: float  # UA
    crossflow: float  # the least of its stretches'
    length: float
    count: float  # of plates or tubes
    shell_diameter: float
    row_area: float
    mass_flux: float
    velocity: float  # of the working fluid as liquid
    secondary_velocity: float  # at its inlet, in the narrowest place
    inlet_pressure: float
    pressure_drop: float
    secondary_pressure_drop: float


class Exchanger(Record):
    specification: Specification
    sizing: Sizing
    direction: float
    outlet_pressure: float
    outlet_enthalpy: float
    inlet_enthalpy: float
    # Heat for each kg of working fluid, from its outlet to each zone's edge.
    edge_heat: Floats = array(ZONES + 1)
    edge_temperature: Floats = array(ZONES + 1)
    flow_ratio: float  # working fluid over secondary
    # Where evaporators share the source (see `sharing`):
    pack_flow: float  # the working fluid of them all, which sets the source's channels
    upstream_heat: float  # what a kg of the source has given before it gets here
    partner_ratio: float
    ladder: Ladder
    partner: Ladder
    cuts: Floats = array(ZONES + 1)  # the positions that are as hot as the partner's edges
    tightest: float  # the position of the pinch
    has_hidden_dip: bool  # one that only a scan finds (see `confirm_pinch`)
    switch: float  # the position at which the two-phase correlation changes its formula
    side: Side
    secondary_side: Side
    wall_resistance: float
    crossings: float  # how often the secondary stream crosses the tubes; 0 for counterflow
    liquid_density: float
    secondary_density: float
    # The iteration: how far the last march was from the one before, and what it remembers.
    error: float
    marches: int
    # Factors on the number of segments. They only rise, so they cannot oscillate.
    refinement: int  # for a large pressure drop
    zone_refinement: Floats = array(ZONES)  # by phase, for a U that changes fast
    marched_rise: float
    earlier_rise: float
    earlier_marched_rise: float
    earlier_flux: float
    earlier_length_miss: float
    scratch: Span
    batch: Batch
    stretch_count: int
    segment_count: int
    profile_count: int
    stretches: Sequence[Stretch] = array(MOST_STRETCHES, of=Stretch)
    profile: Sequence[Span] = array(MOST_SEGMENTS, of=Span)  # the pressures now assumed
    segments: Sequence[Segment] = array(MOST_SEGMENTS, of=Segment)
