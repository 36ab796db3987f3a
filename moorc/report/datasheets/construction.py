"""An exchanger's material and geometry, as it was sized."""

import math
from collections.abc import Iterator
from typing import Any

from moorc import units
from moorc.exchangers.records import TUBE_LAYOUTS
from moorc.report.entries import Entry, entry, plain
from moorc.report.labels import in_words
from moorc.study.exchanger_schema import Exchanger

NO_MATERIAL = "Vendor to propose"
_WHOLE_ROWS = 0.05  # an air cooler has its whole number of rows to within this


def construction(unit: Any, keys: Exchanger) -> Iterator[Entry]:
    geometry = unit.geometry
    yield plain("Material of the plates or tubes", in_words(keys.material or NO_MATERIAL))
    if keys.type == "fixed_u":
        return
    if keys.has_kind:
        yield plain("Units in parallel", round(geometry.in_parallel))
        yield plain("Units in series", round(geometry.in_series))
    yield from _plates(geometry) if keys.type == "plate" else _tubes(unit, keys)
    yield entry("Wall thickness", units.MILLIMETRE, 1e3 * geometry.wall_thickness)
    yield entry("Wall conductivity", units.CONDUCTIVITY, geometry.wall_conductivity)


def _plates(geometry: Any) -> Iterator[Entry]:
    yield plain("Plates, in all", math.ceil(geometry.count))
    yield entry("Plate length", units.METRE, geometry.length)
    yield entry("Plate width", units.METRE, geometry.plate_width)
    yield entry("Gap between plates", units.MILLIMETRE, 1e3 * geometry.plate_gap)
    yield entry(
        "Chevron angle, from the flow", units.Unit("°"), math.degrees(geometry.chevron_angle)
    )
    yield entry("Port diameter", units.MILLIMETRE, 1e3 * geometry.port_diameter or None)
    yield plain("Passes of the working fluid or circulating liquid", round(geometry.passes))
    yield plain("Passes of the other stream", round(geometry.secondary_passes) or None)


def _tubes(unit: Any, keys: Exchanger) -> Iterator[Entry]:
    geometry = unit.geometry
    yield plain("Tubes, in all", math.ceil(geometry.count))
    yield entry("Tube length", units.METRE, geometry.length)
    yield entry("Tube diameter, outer", units.MILLIMETRE, 1e3 * geometry.tube_diameter)
    yield plain("Tube passes", math.ceil(geometry.passes))
    if keys.type == "double_pipe":
        yield entry("Outer pipe's bore", units.MILLIMETRE, 1e3 * geometry.annulus_diameter)
        return
    pitch = 1e3 * geometry.pitch_ratio * geometry.tube_diameter
    yield entry("Tube pitch", units.MILLIMETRE, pitch)
    if keys.type == "finned_tube":
        yield from _fins(geometry)
        return
    yield plain("Tube layout", TUBE_LAYOUTS[geometry.tube_layout])
    yield entry("Shell diameter, inner", units.METRE, geometry.shell_diameter)
    if "baffle_spacing_ratio" in keys.construction.keys:
        spacing = geometry.baffle_spacing_ratio * geometry.shell_diameter
        yield entry("Baffle spacing", units.METRE, spacing)


def _fins(geometry: Any) -> Iterator[Entry]:
    yield plain("Tube rows", math.ceil(geometry.area / geometry.row_area - _WHOLE_ROWS))
    yield entry("Face area", units.AREA, geometry.face_area)
    yield entry("Fin height", units.MILLIMETRE, 1e3 * geometry.fin_height)
    yield entry("Fin thickness", units.MILLIMETRE, 1e3 * geometry.fin_thickness)
    yield entry("Fin pitch", units.MILLIMETRE, 1e3 * geometry.fin_pitch)
    yield entry("Fin conductivity", units.CONDUCTIVITY, geometry.fin_conductivity)
