"""The components that a study's plant has, as its `[cost]` table names them."""

from typing import NamedTuple

from moorc.study.exchanger_schema import Exchanger
from moorc.study.schema import Settings
from moorc.study.streams import is_gas

_SIZES_OF_A_MOVER = ("power", "volume_flow", "pump_size")


class Part(NamedTuple):
    kind: str  # which of the cost model's curves prices it
    quantities: tuple[str, ...]  # the sizes by which a curve may price it
    material: str | None = None


def parts_of(settings: Settings) -> dict[str, Part]:
    parts = {
        name: Part(_kind_of_exchanger(settings, name), ("area",), _dearer_material(exchanger))
        for name, exchanger in settings.exchangers.items()
    }
    parts["turbine"] = Part("turbine", ("power", "last_stage_size_parameter"))
    parts["generator"] = Part("generator", ("power",))
    parts["pump"] = Part("pump", ("power", "pump_size"))
    parts["motors"] = Part("motor", ("power",))
    for circuit, kind in movers_of(settings).items():
        parts[component_of(circuit, kind)] = Part(kind, _SIZES_OF_A_MOVER)
    if settings.cooling_type == "cooling_tower":
        parts["cooling_tower"] = Part("cooling_tower", ("duty",))
    if settings.heat_sale:
        faces_gas = all(map(is_gas, settings.source))
        parts["heat_sale"] = Part("finned_tube" if faces_gas else "fixed_u", ("area",))
    return parts


def has_fan(settings: Settings, circuit: str) -> bool:
    if circuit == "source":
        return bool(settings.liquid_exchanger) or all(map(is_gas, settings.source))
    return circuit == "sink" and is_gas(settings.sink)


def movers_of(settings: Settings) -> dict[str, str]:
    """The circuits whose "fan" or "pump" is priced by itself. A tower's price includes its fans."""
    circuits = [
        name for name, index in settings.circuits.items() if not settings.source[index].pump_power
    ]
    if settings.cooling_type != "cooling_tower":
        circuits.append("sink")
    if settings.loop:
        circuits.append("loop")
    if settings.cooling_type != "none":
        circuits.append("coolant")
    return {name: "fan" if has_fan(settings, name) else "pump" for name in circuits}


def component_of(circuit: str, kind: str) -> str:
    return f"{circuit.removeprefix('liquid_')}_{kind}"


def _kind_of_exchanger(settings: Settings, name: str) -> str:
    kind = settings.exchangers[name].type or ""
    on_sources = "heater" if settings.loop else "evaporator"
    on_sink = "condenser" if settings.cooling_type == "none" else "cooler"
    first_source = settings.source[settings.circuits["source"]]
    faces_gas = {on_sources: is_gas(first_source), on_sink: is_gas(settings.sink)}
    return "finned_tube" if kind == "fixed_u" and faces_gas.get(name) else kind


def _dearer_material(exchanger: Exchanger) -> str | None:
    """No plate is made of less than stainless steel, so a curve's first material prices that."""
    is_usual = exchanger.type == "plate" and exchanger.material == "stainless_steel"
    return None if is_usual else exchanger.material
