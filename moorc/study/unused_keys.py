"""Keys and results that speak of something which a plant does not have.

Each function gives such keys, given or not, with the words for what has no use for them.
"""

from moorc.fluids.secondary_fluids import STEAM
from moorc.study import result_names
from moorc.study.alternatives import CONDENSATION, EVAPORATION, LOW_LEVEL, SUPERHEAT
from moorc.study.components import parts_of
from moorc.study.cost_schema import COMPONENTS
from moorc.study.exchanger_schema import (
    DISPLACING_KEYS,
    KEYS_OF_ALL_TYPES,
    KEYS_OF_TYPE,
    TWO_PHASE_REGIME,
    Exchanger,
)
from moorc.study.schema import Cycle, Settings

_CAPS = (("max_reduced_pressure",), ("critical_pressure_margin",))
_DUAL = (EVAPORATION, SUPERHEAT, LOW_LEVEL, ("low_superheat",), *_CAPS)
# The groups of alternative keys that each layout uses. Of a group, the first key that is given
# counts. If none is, its first key takes a default.
_KEYS_OF_LAYOUT: dict[str, tuple[tuple[str, ...], ...]] = {
    "subcritical": (EVAPORATION, SUPERHEAT, *_CAPS),
    "transcritical": (("reduced_pressure", "evaporation_pressure"), ("turbine_inlet_temperature",)),
    "partial_evaporation": (EVAPORATION, ("quality",), *_CAPS),
    "dual_pressure": _DUAL,
    "dual_pressure_parallel": _DUAL,
}
_OF_SOME_LAYOUT = [key for groups in _KEYS_OF_LAYOUT.values() for group in groups for key in group]
_OF_SOME_TYPE = {column.name for column in result_names.OF_ANY_TYPE}


def unused_in_cycle(cycle: Cycle) -> dict[str, str]:
    unused = dict.fromkeys(_OF_SOME_LAYOUT, f"the {cycle.layout} layout")
    for group in (*_KEYS_OF_LAYOUT[cycle.layout], CONDENSATION):
        used = next(filter(cycle.gives, group), group[0])
        unused |= dict.fromkeys(group, f"a cycle that has cycle.{used}")
        del unused[used]
    if cycle.turbine_model != "constant":
        unused["turbine_efficiency"] = f"the {cycle.turbine_model} turbine model"
    return unused


def unused_in_exchanger(settings: Settings, position: str, kind: str) -> dict[str, str]:
    used = (*KEYS_OF_ALL_TYPES, *KEYS_OF_TYPE[kind])
    unused = {key: f'a "{kind}" exchanger' for key in Exchanger.model_fields if key not in used}
    for key, displaced in DISPLACING_KEYS.items():
        if key in used and displaced in used and settings.exchangers[position].gives(key):
            unused[displaced] = f"an exchanger that has {position}.{key}"
    other_regime = "condensing" if TWO_PHASE_REGIME[position] == "boiling" else "boiling"
    unused[other_regime] = f"the {position}"
    if position != "evaporator":
        unused["supercritical"] = f"the {position}"
    elif settings.cycle.layout != "transcritical":
        unused["supercritical"] = f"the {settings.cycle.layout} layout"
    return unused


def unused_in_plant(settings: Settings) -> dict[str, str]:
    """Dotted keys, for settings whose defaults are filled in."""
    unused = {}
    if all(source.fluid == STEAM for source in settings.source):
        unused[f"{settings.source_names[0]}.pressure_loss"] = "steam, which needs no pump"
    if settings.sink.specific_power:
        unused["sink.pressure_loss"] = "a sink that has sink.specific_power"
    for name in COMPONENTS:
        if getattr(settings.cost, name) and name not in parts_of(settings):
            unused[f"cost.{name}"] = f"a plant without a {name}"
    for name in settings.limits:
        if lacking := what_lacks(settings, name):
            unused[f"limits.{name}"] = lacking
    return unused


def what_lacks(settings: Settings, result: str) -> str:
    """Why a plant does not have a result; "" if it has."""
    try:
        column = result_names.column_named(result)
    except ValueError:  # which is a fault of its own
        return ""
    table = column.name.partition("_")[0]
    if table == "recuperator" and not settings.recuperator:
        return "a plant without a recuperator"
    if column in result_names.OF_DUAL_PRESSURE and not settings.is_dual:
        return f"the {settings.cycle.layout} layout"
    if column.name in _OF_SOME_TYPE:
        kind = settings.exchangers[table].type or ""
        is_own = column in result_names.BY_EXCHANGER_TYPE[table][kind]
        is_speed = column.name.endswith(("velocity", "mass_flux")) and kind != "fixed_u"
        return "" if is_own or is_speed else f'a "{kind}" exchanger'
    return ""
