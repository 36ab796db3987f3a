"""The keys of an exchanger, and what each type makes of them."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from moorc.exchangers.records import TUBE_LAYOUTS
from moorc.exchangers.types import GEOMETRIES
from moorc.files.spelling import plain
from moorc.fluids.phases import PHASE_NAMES
from moorc.study.keys import Count, Fraction, Table, Whole, choice, key
from moorc.study.units import (
    COEFFICIENT,
    CONDUCTIVITY,
    DEGREE,
    KELVIN,
    MASS_FLUX,
    METRE,
    MILLIMETRE,
    NUMBER,
    RESISTANCE,
    VELOCITY,
    Measure,
    Value,
)

Size = Annotated[Value, Measure(MILLIMETRE, at_least=0.05, at_most=20_000)]
CorrelationName = Annotated[str, BeforeValidator(lambda given: plain(str(given)))]
Length = Annotated[Value, Measure(METRE, at_least=0.01, at_most=100)]
Speed = Annotated[Value, Measure(VELOCITY, at_least=0.001, at_most=100)]
Conductivity = Annotated[Value, Measure(CONDUCTIVITY, above=0)]
Coefficient = Annotated[Value, Measure(COEFFICIENT, above=0, variable=False)]


class Coefficients(Table):
    """Overall heat transfer coefficients, by the working fluid's phase."""

    liquid: Coefficient = key(..., "")
    two_phase: Coefficient = key(
        ..., "At supercritical pressure, around the peak of heat capacity."
    )
    vapour: Coefficient = key(..., "")


def _for_each_phase(given: Any) -> Any:
    return given if isinstance(given, dict) else dict.fromkeys(PHASE_NAMES, given)


def _pressure_drop(given: Any) -> bool | str:
    if isinstance(given, bool) or given == "report":
        return given  # type: ignore[no-any-return]
    raise ValueError('must be true, false (both without quotes) or "report".')


class Exchanger(Table):
    """The evaporator or the condenser."""

    type: Annotated[str, choice(GEOMETRIES)] | None = key(
        None, 'Default: "plate"; against air or gas, "finned_tube".'
    )
    pinch: Annotated[Value, Measure(KELVIN, at_least=0.1, at_most=500)] | None = key(
        None, "The least temperature difference anywhere. Default: a range from 3 K."
    )
    pressure_drop: Annotated[bool | str, BeforeValidator(_pressure_drop)] = key(
        True, 'Fed back into the cycle (true), ignored (false), or only calculated ("report").'
    )
    fouling: Annotated[Value, Measure(RESISTANCE, at_least=0, at_most=0.1, variable=False)] = key(
        "0 m^2*K/W", "Of both sides together, on the exchanger's area."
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


class Recuperator(Exchanger):
    """Any layout may have one. Its working fluid is the liquid; its secondary side, the exhaust."""

    effectiveness: Fraction = key(
        0.8,
        "Of the heat that the exhaust gives down to the pump's outlet temperature, or to its dew point.",
    )


_TUBES = {
    "single_phase": "gnielinski",
    "supercritical": "petukhov",
    "boiling": "gungor_winterton",
    "condensing": "shah",
    "two_phase_friction": "chisholm",
    "velocity": ["0.01 m/s", "2.5 m/s"],
    "wall_thickness": "1.65 mm",
    "wall_conductivity": "45 W/m/K",
}
# The keys that each type uses beyond the common ones, with their defaults.
TYPE_DEFAULTS: dict[str, dict[str, Any]] = {
    "plate": {
        "single_phase": "martin",
        "secondary_single_phase": "martin",
        "supercritical": "petukhov",
        "boiling": "amalfi",
        "condensing": "longo",
        "two_phase_friction": "amalfi",
        "mass_flux": ["2 kg/m^2/s", "150 kg/m^2/s"],
        "passes": 1,
        "secondary_passes": 1,
        "wall_thickness": "0.5 mm",
        "wall_conductivity": "15 W/m/K",
        "hydraulic_diameter": "3.5 mm",
        "corrugation_pitch": "7 mm",
        "chevron_angle": "45 deg",
        "plate_width": "0.8 m",
    },
    "shell_and_tube": _TUBES
    | {
        "secondary_single_phase": "kern",
        "passes": 1,
        "tube_diameter": "19.05 mm",
        "tube_layout": "triangular",
        "pitch_ratio": 1.25,
        "baffle_spacing_ratio": 0.8,
    },
    "double_pipe": _TUBES
    | {
        "single_phase": "dittus_boelter",
        "secondary_single_phase": "dittus_boelter",
        "boiling": "cooper",
        "tube_diameter": "25.4 mm",
        "annulus_diameter": "50 mm",
    },
    "finned_tube": _TUBES
    | {
        "secondary_single_phase": "briggs_young",
        "passes": 4,
        "tube_diameter": "25.4 mm",
        "pitch_ratio": 2.5,
        "face_velocity": ["1.5 m/s", "4 m/s"],
        "fin_height": "15.9 mm",
        "fin_thickness": "0.4 mm",
        "fin_pitch": "2.54 mm",
        "fin_conductivity": "200 W/m/K",
    },
    "fixed_u": {
        "u": {"liquid": "750 W/m^2/K", "two_phase": "1000 W/m^2/K", "vapour": "600 W/m^2/K"}
    },
}
# Where a position needs other defaults.
POSITION_DEFAULTS: dict[tuple[str, str], dict[str, Any]] = {
    ("plate", "evaporator"): {"mass_flux": ["2 kg/m^2/s", "250 kg/m^2/s"]},
    ("finned_tube", "evaporator"): {
        "passes": 16,
        "face_velocity": ["3 m/s", "15 m/s"],
        "fin_height": "12.7 mm",
        "fin_thickness": "1 mm",
        "fin_pitch": "5 mm",
        "fin_conductivity": "45 W/m/K",
    },
    ("finned_tube", "recuperator"): {"face_velocity": ["1 m/s", "15 m/s"], "passes": 8},
    ("fixed_u", "condenser"): {
        "u": {"liquid": "850 W/m^2/K", "two_phase": "850 W/m^2/K", "vapour": "100 W/m^2/K"}
    },
    ("fixed_u", "recuperator"): {"u": "100 W/m^2/K"},
}
# Gas at one atmosphere on plain tubes gives 15 to 70, whatever the working fluid does inside.
GAS_SOURCE_U = "50 W/m^2/K"
# Keys without a default, each with the key that it displaces.
TYPE_ALTERNATIVES = {
    "plate": {"plate_gap": "hydraulic_diameter", "plate_length": "mass_flux"},
    **{
        kind: {"mass_flux": "velocity"} for kind in ("shell_and_tube", "double_pipe", "finned_tube")
    },
}
COMMON_KEYS = ("type", "pinch", "pressure_drop", "fouling", "segments", "effectiveness")
# What bounds a search in which the working fluid's speed is left to its default. Cost curves know
# only area, so nothing else would keep an exchanger from growing long and thin.
DEFAULT_LIMITS: dict[str, dict[str, str]] = {
    "shell_and_tube": {"length": "24 m", "secondary_pressure_drop": "100 kPa"},
    "finned_tube": {"length": "18 m"},
}
