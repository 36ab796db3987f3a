"""Keys that say the same thing in different ways, so that a study gives only one of them."""

from collections.abc import Collection, Mapping
from typing import Any

from moorc.cycles.layouts.registry import LAYOUTS
from moorc.files.documents import Document, find, with_changes
from moorc.study.schema.hardware import SIZES
from moorc.study.schema.keys import AUTO
from moorc.study.schema.result_names import EXCHANGER_TABLES

EVAPORATION = ("evaporation_temperature", "evaporation_pressure", "reduced_pressure")
EXPANDER_SIZES = ("turbine_inlet_volume_flow", "swept_volume")
SUPERHEAT = ("superheat", "turbine_inlet_temperature")
CONDENSATION = ("condensation_temperature", "condensation_pressure")
SINK_FLOW = ("temperature_rise", "approach", "flow", "outlet_temperature")
SPEED = (
    "mass_flux",
    "velocity",
    "plate_length",
    "tube_length",
)  # of the working fluid in an exchanger
OF_AN_EXCHANGER = (
    SPEED,
    ("hydraulic_diameter", "plate_gap"),
    ("plate_width", "plate_aspect_ratio"),
    ("face_velocity", "tube_rows"),
    ("baffle_spacing_ratio", "shell_velocity"),
)
_OF_LAYOUTS = dict.fromkeys(
    tuple(key.name for key in group) for layout in LAYOUTS.values() for group in layout.keys
)
ALTERNATIVES = (
    *(("cycle", keys) for keys in (EVAPORATION, SUPERHEAT, CONDENSATION, *_OF_LAYOUTS)),
    ("source", ("flow", "heat_capacity_rate", "duty")),
    ("sink", ("wet_bulb", "relative_humidity")),
    ("sink", ("pressure", "elevation")),
    ("sink", SINK_FLOW),
    ("cost", ("year", "cepci")),
    *((table, keys) for table in EXCHANGER_TABLES for keys in OF_AN_EXCHANGER),
)


# A size of a plant that exists displaces what is solved for, and the other way round. Both may stand in a
# study whose defaults are filled in, the latter as a range.
_SOLVED_FOR = (
    ("cycle", (*EVAPORATION, *EXPANDER_SIZES)),
    *((table, ("pinch", *SIZES)) for table in EXCHANGER_TABLES),
)


def with_keys(document: Document, changes: Mapping[str, Any], swept: Collection[str]) -> Document:
    """A copy with keys set. Each removes its alternatives, unless a swept layout or type may need them."""
    removed: Document = {}
    for key in displaced_by(changes):
        table = key.partition(".")[0]
        is_needed = any(f"{table}.{name}" in swept for name in ("layout", "type", "kind"))
        is_needed |= changes.get(f"{table}.layout", find(document, (table, "layout"))) == AUTO
        if isinstance(document.get(table), dict) and not is_needed and key not in changes:
            removed[key] = None
    return with_changes(document, removed | dict(changes))


def displaced_by(changes: Mapping[str, Any]) -> list[str]:
    return [
        f"{table}.{key}"
        for table, keys in (*ALTERNATIVES, *_SOLVED_FOR)
        if any(changes.get(f"{table}.{key}") is not None for key in keys)
        for key in keys
    ]
