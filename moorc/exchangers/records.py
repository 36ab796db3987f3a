"""An exchanger: what is asked for, what it must do, what is built, and what comes of it. SI units.

A *position* runs from 0 at the working fluid's outlet, where the secondary stream enters, to 3 at
its inlet. Each whole step is one zone (liquid, two-phase or vapour), even in enthalpy; a zone that
the fluid does not reach is empty.
"""

from collections.abc import Sequence
from typing import NamedTuple

from moorc.correlations.flow import Channel
from moorc.exchangers.memory import Memory
from moorc.fluids.phases import PHASE_NAMES
from moorc.fluids.tables.stream import BRANCHES
from moorc.kernels.records import Floats, Record, array

ZONES = len(PHASE_NAMES)
TWO_PHASE_START, TWO_PHASE_END = 1.0, 2.0  # positions
NO_SWITCH = TWO_PHASE_START  # where every exchanger is cut anyway
UNSETTLED = 1.0  # an error above every tolerance
HEATING, COOLING = 1.0, -1.0  # what happens to the working fluid
# What is done with pressure drops. From the third on, pumps and fans work against them.
(
    DROP_IGNORED,
    DROP_REPORTED,
    DROP_PUMPED,  # of a circulating liquid, whose properties they do not change
    DROP_FED_BACK,
    DROP_GIVEN,  # the working fluid's; the other side's is still calculated
    DROP_GIVEN_SHARE,  # of its inlet pressure
) = range(6)
TUBE_LAYOUTS = ("triangular", "square")
TRIANGULAR, SQUARE = range(len(TUBE_LAYOUTS))
MOST_UNITS = BRANCHES
MAIN_UNIT, PREHEATER_UNIT, SUPERHEATER_UNIT = range(3)  # roles; beside a kettle, also their slots
PINCH_TOLERANCE = 2e-4  # K; a hundredth of the 0.02 K that `moorc verify` allows
PINCH_IS_HELD = 5.0 * PINCH_TOLERANCE  # a pinch this near to the study's is reported as that


class Request(Record):
    """What the study says. Fields are named as its keys, and are zero if it has no such key."""

    type: int  # the place in `CONSTRUCTIONS`
    has_kind: bool
    pinch: float
    effectiveness: float
    drop_rule: int
    pressure_drop: float  # if it is given
    fouling: float
    segments: int
    single_phase: int
    secondary_single_phase: int
    supercritical: int
    two_phase: int
    two_phase_friction: int
    # On the correlations. These four are 1 if it has no such key.
    single_phase_factor: float
    boiling_factor: float
    condensing_factor: float
    friction_factor: float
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
    # Only for some kinds:
    plate_aspect_ratio: float
    port_ratio: float
    tube_length: float
    tube_rows: float
    tube_velocity: float
    shell_velocity: float
    max_plates: float
    max_unit_area: float
    max_port_velocity: float
    max_port_vapour_velocity: float
    max_length: float
    max_length_ratio: float
    max_bay_width: float
    max_fan_diameter: float
    leeway: float  # the share of what is needed that is overlooked, where units are counted


class Flows(Record):
    flow: float  # of the working fluid
    secondary_flow: float
    pack_flow: float
    liquid_density: float  # of the working fluid, where it is coldest; in a superheater, as vapour
    least_density: float  # of the working fluid; only for an exchanger that has a kind
    secondary_density: float  # at its inlet


class HeatCurve(Record):
    """An evaporator at its zones' edges, for another that shares its source."""

    outlet_enthalpy: float
    temperatures: Floats = array(ZONES + 1)  # the highest that the fluid has had so far
    heats: Floats = array(ZONES + 1)
    pressures: Floats = array(ZONES + 1)
    # In the liquid, the heat's share is about that of the temperature, s, plus bow × s (1 - s).
    bow: float
    pressure_bow: (
        float  # Pa. Likewise for the pressure in the vapour, if that takes most of the heat
    )


class Service(Record):
    """What the cycle asks of the exchanger in this round."""

    # These four keys hold for all units.
    pinch: float
    drop_rule: int
    given_drop: float
    segments: int
    direction: float
    outlet_pressure: float
    outlet_enthalpy: float
    inlet_enthalpy: float
    # Heat for each kg of working fluid, from its outlet to each zone's edge.
    edge_heat: Floats = array(ZONES + 1)
    edge_temperature: Floats = array(ZONES + 1)
    flow_ratio: float  # working fluid over secondary
    pack_flow: float  # the working fluid of all exchangers that share the secondary stream
    # Where evaporators share the source (see `shared_source`):
    upstream_heat: float  # what a kg of the source has given before it gets here
    partner_ratio: float
    curve: HeatCurve
    partner: HeatCurve
    cuts: Floats = array(ZONES + 1)  # the positions that are as hot as the partner's edges


class Geometry(Record):
    """What is built. Counts are not rounded, so that it has just the area that is needed."""

    type: int
    area: float  # this and the length are zero until it is first sized
    length: float  # of one plate or tube
    count: float  # of plates or tubes, in all its shells, packs or bays
    needed_in_series: float  # shells, before rounding up
    needed_pieces: float  # shells or packs, before rounding up; 0 where they are not counted
    in_parallel: float  # shells, packs or bays
    in_series: float
    volume_per_area: float  # that the working fluid fills
    parallel: float  # tubes in one pass, or the working fluid's channels
    pack_parallel: float  # likewise, with those of the exchangers that share the secondary stream
    passes: float
    secondary_passes: float
    wall_thickness: float
    wall_conductivity: float
    # Plates:
    plate_width: float
    plate_gap: float
    corrugation_pitch: float
    chevron_angle: float
    chevron_sine: float
    chevron_cosine: float
    enlargement: float  # developed over projected area
    port_diameter: float
    # Tubes:
    tube_diameter: float
    tube_layout: int
    pitch_ratio: float
    shell_diameter: float
    bundle_diameter: float
    baffle_spacing_ratio: float
    annulus_diameter: float
    # Finned tubes:
    face_area: float
    row_area: float  # the bare area of one row
    fans: float
    fan_diameter: float
    crossings: float  # how often the secondary stream crosses the tubes; 0 for counterflow
    fin_height: float
    fin_thickness: float
    fin_pitch: float
    fin_conductivity: float


class Arrangement(NamedTuple):
    """The whole numbers of a `Geometry`."""

    in_parallel: float
    in_series: float
    passes: float


class Side(Record):
    """One fluid's way through the exchanger."""

    channel: Channel
    area_per_length: float  # exchanger area for each metre that the fluid travels
    area_ratio: float  # exchanger area over the area that this fluid wets
    fin_share: float  # of the area that it wets
    heads_per_length: float  # velocity heads lost in bends and entries


class Channels(Record):
    """A geometry with flows in it, as correlations and the march need it."""

    side: Side
    secondary_side: Side
    wall_resistance: float


class Performance(Record):
    """The results of a march."""

    flow: float
    secondary_flow: float
    duty: float
    pinch: float  # the least temperature difference
    area: float  # that the duty needs
    zone_area: Floats = array(ZONES)  # by phase
    conductance: float  # UA
    crossflow: float  # the least of its stretches'
    mass_flux: float
    velocity: float  # of the working fluid as liquid
    secondary_velocity: float  # at its inlet, in the narrowest place
    inlet_pressure: float
    pressure_drop: float
    secondary_pressure_drop: float
    hottest: float  # the temperature of either fluid
    hottest_wall: float  # on the working fluid's side, if that is heated
    coldest_wall: (
        float  # likewise: the fluid's own where it enters, since its film may be far the better
    )
    friction_ratio: float  # what friction would take, over a drop that is given


class ExchangerUnit(Record):
    """The hardware of one table of the study: one exchanger, or several alike."""

    request: Request
    role: int
    branch: int  # of the secondary stream
    takes: Floats = array(ZONES)  # 1 for each phase of the working fluid that it handles, else 0
    flow_share: float  # of the working fluid; below 1 where other sources heat the rest beside it
    # For the secant steps on the length of its plates or tubes:
    earlier_flux: float
    earlier_length_miss: float
    flows: Flows
    geometry: Geometry
    channels: Channels
    results: Performance


class Exchanger(Record):
    """One service, with one profile of pressure and one pinch.

    It has one unit; or one for each of several sources; or a kettle, a preheater and a superheater.
    """

    service: Service
    results: Performance  # of all units together
    unit_count: int
    units: Sequence[ExchangerUnit] = array(MOST_UNITS, of=ExchangerUnit)
    memory: Memory
    is_built: bool  # its geometry then outlasts a round in which it has nothing to do
