"""The keys of [cycle] that each layout uses, and their defaults."""

from moorc.files.documents import Document
from moorc.study.units import CELSIUS, KELVIN, span_of

_EVAPORATION = ("evaporation_temperature", "evaporation_pressure", "reduced_pressure")
_SUPERHEAT = ("superheat", "turbine_inlet_temperature")
_LOW_LEVEL = ("low_evaporation_temperature", "low_evaporation_pressure")
_CONDENSATION = ("condensation_temperature", "condensation_pressure")
_CAPS = (("max_reduced_pressure",), ("critical_pressure_margin",))
_DUAL = (_EVAPORATION, _SUPERHEAT, _LOW_LEVEL, ("low_superheat",), *_CAPS)
# Groups of keys that say the same thing. The first that is given counts; if none is, the first
# gets its default.
GROUPS: dict[str, tuple[tuple[str, ...], ...]] = {
    "subcritical": (_EVAPORATION, _SUPERHEAT, *_CAPS),
    "transcritical": (("reduced_pressure", "evaporation_pressure"), ("turbine_inlet_temperature",)),
    "partial_evaporation": (_EVAPORATION, ("quality",), *_CAPS),
    "dual_pressure": _DUAL,
    "dual_pressure_parallel": _DUAL,
}
ALTERNATIVES = (_EVAPORATION, _SUPERHEAT, _LOW_LEVEL, _CONDENSATION)
_OF_SOME_LAYOUT = {key for groups in GROUPS.values() for group in groups for key in group}


def fill_cycle(cycle: Document, cold: float, hot: float) -> dict[str, str]:
    """For a sink and a source at these °C. Return the keys that were dropped, with why."""
    layout, span = cycle["layout"], max(hot - cold, 0.0)
    evaporation = span_of(cold + min(15, span / 2), hot, CELSIUS)
    defaults = {
        "evaporation_temperature": evaporation,
        "low_evaporation_temperature": evaporation,
        "condensation_temperature": span_of(cold + 5, cold + max(0.4 * span, 15), CELSIUS),
        "superheat": span_of(2, 0.6 * span, KELVIN),
        "low_superheat": span_of(0, 0.15 * span, KELVIN),
        "turbine_inlet_temperature": evaporation,
        "reduced_pressure": [1.03, 3.0],
        "quality": [0.0, 1.0],
        "max_reduced_pressure": 0.97
        if any(key in cycle for key in (*_EVAPORATION, *_CAPS[1]))
        else 0.9,
    }
    groups = (*GROUPS[layout], _CONDENSATION)
    unused = {key: f"the {layout} layout" for key in cycle if key in _OF_SOME_LAYOUT}
    for group in groups:
        first, *others = [key for key in group if key in cycle] or group[:1]
        cycle.setdefault(first, defaults.get(first))
        unused.pop(first, None)
        unused |= dict.fromkeys(others, f"a cycle that has cycle.{first}")
    if cycle["turbine_model"] == "constant":
        cycle.setdefault("turbine_efficiency", 0.8)
    elif "turbine_efficiency" in cycle:
        unused["turbine_efficiency"] = f"the {cycle['turbine_model']} turbine model"
    cycle.setdefault("turbine_stages", 1 if cycle["turbine_model"] == "constant" else 2)
    cycle.setdefault("min_expansion_quality", 0.0 if layout == "partial_evaporation" else 0.9)
    for key in unused:
        del cycle[key]
    return {f"cycle.{key}": user for key, user in unused.items()}
