"""The keys of an exchanger, and what each type makes of them."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from moorc.exchangers.geometries import GEOMETRIES
from moorc.study.keys import Count, Fraction, Table, Whole, choice, key, plain_name
from moorc.study.units import (
    CONDUCTIVITY,
    DEGREE,
    KELVIN,
    MASS_FLUX,
    MILLIMETRE,
    RESISTANCE,
    Measure,
    Value,
)

Size = Annotated[Value, Measure(MILLIMETRE, at_least=0.05, at_most=20_000)]
CorrelationName = Annotated[str, BeforeValidator(lambda given: plain_name(str(given)))]


def _pressure_drop(given: Any) -> bool | str:
    if isinstance(given, bool) or given == "report":
        return given  # type: ignore[no-any-return]
    raise ValueError('must be true, false (both without quotes) or "report".')


class Exchanger(Table):
    """The evaporator or the condenser."""

    type: Annotated[str, choice(GEOMETRIES)] | None = key(None, 'Default: "plate".')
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
    mass_flux: Annotated[Value, Measure(MASS_FLUX, at_least=0.1, at_most=10_000)] | None = key(
        None, "Of the working fluid, in one channel."
    )
    passes: Count | None = key(None, "Of the working fluid.")
    secondary_passes: Count | None = key(None, "Of the source or the sink.")
    wall_thickness: Size | None = key(None, "Of the plate.")
    wall_conductivity: Annotated[Value, Measure(CONDUCTIVITY, above=0)] | None = key(
        None, "Of the plate."
    )
    hydraulic_diameter: Size | None = key(None, "Twice the gap, over the area enlargement.")
    corrugation_pitch: Size | None = key(None, "The wavelength of the corrugation.")
    chevron_angle: Annotated[Value, Measure(DEGREE, at_least=10, at_most=85)] | None = key(
        None, "From the flow axis."
    )


class Recuperator(Exchanger):
    """Any layout may have one. Its working fluid is the liquid; its secondary side, the exhaust."""

    effectiveness: Fraction = key(
        0.8,
        "Of the heat that the exhaust gives down to the pump's outlet temperature, or to its dew point.",
    )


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
    },
}
COMMON_KEYS = ("type", "pinch", "pressure_drop", "fouling", "segments", "effectiveness")
