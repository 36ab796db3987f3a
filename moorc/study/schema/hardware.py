"""The keys of exchangers and expanders, and which of them each type uses."""

import re
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, PlainSerializer, PlainValidator

from moorc.correlations.declaration import Passage, Regime
from moorc.exchangers.construction import Construction
from moorc.exchangers.records import TUBE_LAYOUTS
from moorc.exchangers.types import EXCHANGER_TYPES, KINDS, construction_of
from moorc.files.spelling import plain
from moorc.fluids.phases import PHASE_NAMES
from moorc.study.schema.keys import (
    AUTO,
    NONE,
    Count,
    Duty,
    FixedPressure,
    FixedTemperature,
    Fraction,
    KeyTable,
    Whole,
    choice,
    key,
)
from moorc.units import (
    AREA,
    COEFFICIENT,
    CONDUCTIVITY,
    DEGREE,
    ENTHALPY,
    HOURLY_VOLUME,
    KELVIN,
    KILOPASCAL,
    MASS_FLUX,
    METRE,
    MILLIMETRE,
    NUMBER,
    PERCENT,
    RESISTANCE,
    VELOCITY,
)
from moorc.units.quantities import Measure, Value

STANDING_CONDENSATE = ("stainless_steel", "duplex_steel", "titanium")  # of a gas without sulphur
SIZES = ("area", "plate_count", "tube_count")
TUBE_SPEEDS = ("tube_velocity", "mass_flux", "velocity")
MATERIALS = ("carbon_steel", *STANDING_CONDENSATE)
Size = Annotated[Value, Measure(MILLIMETRE, at_least=0.05, at_most=20_000)]
CorrelationName = Annotated[str, BeforeValidator(lambda given: plain(str(given)))]
Length = Annotated[Value, Measure(METRE, at_least=0.01, at_most=100)]
Speed = Annotated[Value, Measure(VELOCITY, at_least=0.001, at_most=100)]
FixedLength = Annotated[Value, Measure(METRE, at_least=0.1, at_most=100, variable=False)]
FixedSpeed = Annotated[Value, Measure(VELOCITY, at_least=0.01, at_most=300, variable=False)]
FACTORS = ("single_phase_factor", "boiling_factor", "condensing_factor", "friction_factor")
Factor = Annotated[Value, Measure(NUMBER, at_least=0.05, at_most=20, variable=False)]
Pieces = Annotated[Value, Measure(NUMBER, at_least=1, at_most=1e7, variable=False)]
Conductivity = Annotated[Value, Measure(CONDUCTIVITY, above=0)]
Coefficient = Annotated[Value, Measure(COEFFICIENT, above=0, variable=False)]


class Coefficients(KeyTable):
    """Overall heat transfer coefficients, by the working fluid's phase."""

    liquid: Coefficient = key(..., "")
    two_phase: Coefficient = key(
        ..., "At supercritical pressure, around the peak of heat capacity."
    )
    vapour: Coefficient = key(..., "")


def _for_each_phase(given: Any) -> Any:
    return given if isinstance(given, dict) else dict.fromkeys(PHASE_NAMES, given)


_GIVEN_DROP = Measure(
    KILOPASCAL,
    at_least=0,
    at_most=5000,
    variable=False,
    otherwise=(Measure(PERCENT, at_least=0, at_most=50, variable=False),),
)


def _pressure_drop(given: Any) -> bool | str | Value:
    if isinstance(given, bool | Value) or given == "report":
        return given  # type: ignore[no-any-return]
    if not re.match(r"\s*[-+.\d\[]", str(given)):
        raise ValueError(
            'must be true, false (both without quotes), "report", or such as "20 kPa" or "1 %".'
        )
    return _GIVEN_DROP.read(given)


PressureDrop = Annotated[
    bool | str | Value,
    PlainValidator(_pressure_drop),
    PlainSerializer(lambda drop: drop.written() if isinstance(drop, Value) else drop),
]


class Exchanger(KeyTable):
    """An exchanger. In the heater and the cooler, the circulating liquid counts as the working fluid."""

    type: Annotated[str, choice((*EXCHANGER_TYPES, AUTO))] | None = key(
        None,
        'Default: "plate"; against air or gas, "finned_tube". With "auto", a search tries those that suit.',
    )
    kind: Annotated[str, choice((*KINDS, AUTO, NONE))] | None = key(
        None,
        'How it is [built](hardware.md#exchangers), or "auto". With "none", one piece of any size.',
    )
    material: Annotated[str, choice(MATERIALS)] | None = key(
        None,
        "Of a kind's plates or tubes. It sets the default of their conductivity, and their price.",
    )
    pinch: Annotated[Value, Measure(KELVIN, at_least=0.1, at_most=500)] | None = key(
        None, "The least temperature difference anywhere. Default: a range from 3 K."
    )
    area: Annotated[Value, Measure(AREA, at_least=0.01, at_most=1e7, variable=False)] | None = key(
        None,
        "Of [a plant that exists](existing.md), in place of `pinch`. Of finned tubes, the bare area.",
    )
    plate_count: Pieces | None = key(None, "In place of `area`, with `plate_length`.")
    tube_count: Pieces | None = key(None, "In place of `area`, with `tube_length`.")
    pressure_drop: PressureDrop = key(
        True,
        'Fed back into the cycle (true), ignored (false), or only calculated ("report"); '
        'or given for the working fluid, as "20 kPa" or "1 %" of its inlet pressure.',
    )
    fouling: (
        Annotated[Value, Measure(RESISTANCE, at_least=0, at_most=0.1, variable=False)] | None
    ) = key(
        None,
        "Of both sides together, on the exchanger's area. Default: as usual for its media; in textbook, none.",
    )
    segments: Whole = key(1, "Gauss segments in each smooth part of a zone.", ge=1, le=8)
    single_phase: CorrelationName | None = key(None, "For liquid and vapour.")
    secondary_single_phase: CorrelationName | None = key(
        None, "For the source or the sink. Default: as `single_phase`, where that fits."
    )
    supercritical: CorrelationName | None = key(
        None, "In a transcritical evaporator. A single-phase one will do too."
    )
    boiling: CorrelationName | None = key(None, "In the evaporator.")
    condensing: CorrelationName | None = key(None, "In the condenser.")
    two_phase_friction: CorrelationName | None = key(
        None, "Default: the one that goes with `boiling` or `condensing`."
    )
    single_phase_factor: Factor | None = key(
        None, "On the single-phase and supercritical coefficients of both sides. Default: 1."
    )
    boiling_factor: Factor | None = key(None, "On the coefficient of boiling. Default: 1.")
    condensing_factor: Factor | None = key(None, "On that of condensation. Default: 1.")
    friction_factor: Factor | None = key(
        None,
        "On the correlations of friction of both sides, but not on ports or bends. Default: 1.",
    )
    u: Annotated[Coefficients, BeforeValidator(_for_each_phase)] | None = key(
        None, "Overall coefficients by the working fluid's phase, or one for all."
    )
    mass_flux: Annotated[Value, Measure(MASS_FLUX, at_least=0.1, at_most=10_000)] | None = key(
        None, "Of the working fluid, in one channel or tube."
    )
    velocity: Speed | None = key(
        None, "Of the working fluid as liquid in a tube, in place of `mass_flux`."
    )
    passes: Count | None = key(None, "Of the working fluid; for finned tubes, in each zone.")
    secondary_passes: Count | None = key(None, "Of the source or the sink.")
    wall_thickness: Size | None = key(None, "Of the plate or tube.")
    wall_conductivity: Conductivity | None = key(None, "Of the plate or tube.")
    hydraulic_diameter: Size | None = key(None, "Twice the gap, over the area enlargement.")
    plate_gap: Size | None = key(None, "In place of `hydraulic_diameter`.")
    corrugation_pitch: Size | None = key(None, "The wavelength of the corrugation.")
    chevron_angle: Annotated[Value, Measure(DEGREE, at_least=10, at_most=85)] | None = key(
        None, "From the flow axis."
    )
    plate_length: Length | None = key(
        None, "In place of `mass_flux`: the number of plates is solved for."
    )
    plate_width: Length | None = key(None, "Decides only the number of plates.")
    tube_diameter: Size | None = key(None, "Outer.")
    tube_layout: Annotated[str, choice(TUBE_LAYOUTS)] | None = key(None, "Triangular or square.")
    pitch_ratio: Annotated[Value, Measure(NUMBER, at_least=1.05, at_most=10)] | None = key(
        None, "From one tube's centre to the next, in tube diameters."
    )
    baffle_spacing_ratio: Annotated[Value, Measure(NUMBER, at_least=0.05, at_most=5)] | None = key(
        None, "In shell diameters."
    )
    annulus_diameter: Size | None = key(None, "The bore of a double pipe's outer pipe.")
    face_velocity: Speed | None = key(None, "Of the gas as it comes to the finned tubes.")
    fin_height: Size | None = key(None, "From the tube to the tip.")
    fin_thickness: Size | None = key(None, "Even from root to tip.")
    fin_pitch: Size | None = key(None, "From one fin to the next.")
    fin_conductivity: Conductivity | None = key(None, "Aluminium; on the source, steel.")
    plate_aspect_ratio: Annotated[Value, Measure(NUMBER, at_least=0.5, at_most=10)] | None = key(
        None, "Length over width, in place of `plate_width`."
    )
    port_ratio: Annotated[Value, Measure(NUMBER, at_least=0.05, at_most=1)] | None = key(
        None, "A port's diameter, over the plate's width."
    )
    tube_length: Length | None = key(
        None, "Of an air cooler or beside `tube_count`, in place of the speed in the tubes."
    )
    tube_rows: Count | None = key(None, "Of an air cooler, in place of `face_velocity`.")
    tube_velocity: Speed | None = key(
        None, "Of the source or the sink, where that is in the tubes."
    )
    shell_velocity: Speed | None = key(
        None,
        "What the baffles aim at, in place of `baffle_spacing_ratio`; of the working fluid, where it enters.",
    )
    max_plates: Annotated[Value, Measure(NUMBER, at_least=3, whole=True, variable=False)] | None = (
        key(None, "In one pack. More are several packs.")
    )
    max_unit_area: Annotated[Value, Measure(AREA, at_least=0.1, variable=False)] | None = key(
        None, "Of one pack or shell."
    )
    max_port_velocity: FixedSpeed | None = key(
        None, "Of water. Another fluid may have the same momentum."
    )
    max_port_vapour_velocity: FixedSpeed | None = key(None, "However light the fluid is.")
    max_length: FixedLength | None = key(
        None, "Of a tube. A longer way is more passes, shells or ducts."
    )
    max_length_ratio: Annotated[Value, Measure(NUMBER, at_least=1, variable=False)] | None = key(
        None, "Tube length over shell diameter."
    )
    max_bay_width: FixedLength | None = key(None, "Of an air cooler.")
    max_fan_diameter: FixedLength | None = key(None, "Likewise.")

    @property
    def has_kind(self) -> bool:
        return self.kind in KINDS

    @property
    def size_key(self) -> str | None:
        """The key that says how large it is, if it exists already."""
        return next(filter(self.gives, SIZES), None)

    @property
    def solves_for_length(self) -> bool:
        """Whether the speed in its tubes is solved for their length. Sizing does that for an air cooler."""
        return (
            bool(self.tube_count and self.tube_length)
            and "tube_length" not in self.construction.keys
        )

    @property
    def construction(self) -> Construction:
        """The construction of this type and kind, for a table whose defaults are filled in."""
        return construction_of(self.type or "", self.kind or "")


class Recuperator(Exchanger):
    """Any layout may have one. Its working fluid is the liquid; its secondary side, the exhaust."""

    effectiveness: Fraction = key(
        0.8,
        "Of the heat that the exhaust gives down to the pump's outlet temperature, or to its dew point.",
    )


class SharingExchanger(Exchanger):
    """One of several units that do one service, and share its `SHARED_KEYS`."""

    pressure_drop: PressureDrop | None = None  # type: ignore[assignment]
    segments: Whole | None = None  # type: ignore[assignment]


class SourceExchanger(SharingExchanger):
    """A source's own exchanger. What it leaves out is as in `[evaporator]`, `[liquid_exchanger]` or `[heater]`.

    Several sources share the `pinch`, `pressure_drop` and `segments` of the evaporator, or of a loop's heater.
    A `pinch` here is then a further limit.
    """


class LiquidExchanger(SharingExchanger):
    """Where gases and liquids are sources together, the default keys of the exchangers on liquids and steam.

    Those of the evaporator, or of a loop's heater, are then for the gases.
    """


class Preheater(SharingExchanger):
    """What brings the liquid to the boil before a kettle.

    The evaporator's `pinch`, `pressure_drop` and `segments` hold for both.
    """


class Superheater(SharingExchanger):
    """What superheats the vapour of a kettle. A design without superheat has none.

    The evaporator's `pinch`, `pressure_drop` and `segments` hold for both.
    """


SHARED_KEYS = ("pinch", "area", "pressure_drop", "segments")  # by all units of one service
BESIDE_A_KETTLE = ("preheater", "superheater")
TWO_PHASE_REGIME: dict[str, Regime] = {
    "evaporator": "boiling",
    "condenser": "condensing",
    "recuperator": "boiling",
}
KEYS_OF_ALL_TYPES = (
    "type",
    "kind",
    "pinch",
    "area",
    "pressure_drop",
    "fouling",
    "segments",
    "effectiveness",
)


def correlation_keys(construction: Construction) -> list[tuple[str, Regime, Passage]]:
    """Return each key that names a correlation, with the regime and the passage that it is for."""
    of_the_fluid = [(regime, regime, construction.passage) for regime in get_args(Regime)]
    return [
        *of_the_fluid,
        ("secondary_single_phase", "single_phase", construction.secondary_passage),
    ]


def keys_of_hardware(type_name: str, kind: str) -> tuple[str, ...]:
    """All that an exchanger of a type uses; with a kind, or "none"."""
    own = construction_of(type_name, kind).keys
    return (*KEYS_OF_ALL_TYPES, "material", *own) if kind in KINDS else (*KEYS_OF_ALL_TYPES, *own)


# Of the keys in a group that an exchanger uses, the first that is given displaces the others.
DISPLACING_KEYS = (
    ("plate_gap", "hydraulic_diameter"),
    ("plate_length", "tube_length", "mass_flux", "velocity"),
    ("plate_width", "plate_aspect_ratio"),
    ("face_velocity", "tube_rows"),
    ("baffle_spacing_ratio", "shell_velocity"),
)


Most = Annotated[Value, Measure(NUMBER, at_least=1, at_most=100, whole=True, variable=False)]
Ratio = Annotated[Value, Measure(NUMBER, at_least=1.1, at_most=1000, variable=False)]
Share = Annotated[Value, Measure(NUMBER, at_least=0, at_most=1, variable=False)]
Efficiency = Annotated[Value, Measure(NUMBER, at_least=0.01, at_most=1, variable=False)]


class _Kind(KeyTable):
    min_power: Duty | None = key(None, "Of the isentropic expansion.")
    max_power: Duty | None = key(None, "At the shaft of one machine.")
    max_units: Most | None = key(None, "Machines side by side.")
    max_stages: Most | None = key(None, "It gets the fewest that keep the limits of a stage.")
    max_stage_volume_ratio: Ratio | None = key(None, "Isentropic.")
    max_inlet_temperature: FixedTemperature | None = key(None, "What its seals and bearings stand.")
    max_inlet_pressure: FixedPressure | None = key(None, "What its casing stands.")
    min_inlet_quality: Share | None = key(None, "1 if it takes no liquid.")
    wetness_loss: Share | None = key(None, "Efficiency lost for each share of mean wetness.")


class VolumetricExpander(_Kind):
    """A scroll or a screw. Its efficiency rises with the logarithm of its power."""

    built_in_volume_ratio: Ratio | None = key(None, "The largest. A stage with more loses work.")
    max_outlet_flow: Annotated[Value, Measure(HOURLY_VOLUME, above=0, variable=False)] | None = key(
        None, "The volume that leaves one machine, after an isentropic expansion."
    )
    efficiency_at_min_power: Efficiency | None = key(None, "Isentropic, at the built-in ratio.")
    efficiency_at_max_power: Efficiency | None = key(None, "Likewise.")


class Turbine(_Kind):
    """A turbine. Its efficiency follows Macchi and Astolfi's, by size, volume ratio and stages."""

    max_stage_enthalpy_drop: Annotated[Value, Measure(ENTHALPY, above=0, variable=False)] | None = (
        key(None, "Isentropic. It stands for the speed of the blades.")
    )
    share_of_best: Efficiency | None = key(
        None, "Of that efficiency, which is the best attainable."
    )


class SteamTurbine(_Kind):
    """A steam turbine of many stages. Its efficiency rises with the logarithm of its power."""

    max_stage_enthalpy_drop: Annotated[Value, Measure(ENTHALPY, above=0, variable=False)] | None = (
        key(None, "Isentropic.")
    )
    max_outlet_flow: Annotated[Value, Measure(HOURLY_VOLUME, above=0, variable=False)] | None = key(
        None, "The volume that leaves one machine, after an isentropic expansion."
    )
    efficiency_at_min_power: Efficiency | None = key(None, "Isentropic, with dry steam.")
    efficiency_at_max_power: Efficiency | None = key(None, "Likewise.")


class Expanders(KeyTable):
    """The kinds among which `cycle.expander` chooses. [Hardware](hardware.md#expanders) has their defaults."""

    scroll: VolumetricExpander | None = None
    screw: VolumetricExpander | None = None
    radial: Turbine | None = None
    axial: Turbine | None = None
    steam: SteamTurbine | None = None
