"""The components that a study's plant has, as its `[cost]` table names them."""

from typing import NamedTuple

from moorc.study.schema import Settings
from moorc.study.streams import is_gas

_SIZES_OF_A_MOVER = ("power", "volume_flow", "pump_size")


class Part(NamedTuple):
    kind: str  # which of the cost model's curves prices it
    quantities: tuple[str, ...]  # the sizes by which a curve may price it


def parts_of(settings: Settings) -> dict[str, Part]:
    parts = {
        name: Part(_kind_of_exchanger(settings, name), ("area",)) for name in settings.exchangers
    }
    parts["turbine"] = Part("turbine", ("power", "last_stage_size_parameter"))
    parts["generator"] = Part("generator", ("power",))
    parts["pump"] = Part("pump", ("power", "pump_size"))
    parts["motors"] = Part("motor", ("power",))
    for stream in ("source", "sink"):
        kind = mover_of(settings, stream)
        parts[f"{stream}_{kind}"] = Part(kind, _SIZES_OF_A_MOVER)
    return parts


def mover_of(settings: Settings, stream: str) -> str:
    """What moves the "source" or the "sink": a "fan" or a "pump"."""
    streams = settings.source if stream == "source" else (settings.sink,)
    return "fan" if all(map(is_gas, streams)) else "pump"


def _kind_of_exchanger(settings: Settings, name: str) -> str:
    kind = settings.exchangers[name].type or ""
    faces_gas = {"evaporator": is_gas(settings.source[0]), "condenser": is_gas(settings.sink)}
    return "finned_tube" if kind == "fixed_u" and faces_gas.get(name) else kind
