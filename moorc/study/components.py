"""The components that a study's plant has, as its `[cost]` table names them."""

import enum
import re
from typing import NamedTuple

from moorc.cycles.topology import Vessel
from moorc.fluids.secondary_fluids import WATER
from moorc.fluids.working_fluids import Fluid, entries_of, is_flammable
from moorc.study.schema.costs import MODULE
from moorc.study.schema.fluid_entries import candidates_of
from moorc.study.schema.hardware import Exchanger
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import is_gas

_SIZES_OF_A_MOVER = ("power", "volume_flow", "pump_size")
_REFRIGERANT, _SILOXANE = re.compile(r"R[CE]?\d"), re.compile(r"(MM|MD\d?M|D\d)$")


class Group(enum.Enum):
    """Where the market model counts a component."""

    MODULE = enum.auto()  # what holds the working fluid, with its generator, motors and fans
    PACKAGE = enum.auto()  # the module's frame, controls and tests
    SITE_EQUIPMENT = enum.auto()
    SITE_WORKS = enum.auto()  # priced in place

    @property
    def is_of_module(self) -> bool:
        return self in (Group.MODULE, Group.PACKAGE)


class Part(NamedTuple):
    kind: str  # which of the cost model's curves prices it
    quantities: tuple[str, ...]  # the sizes by which a curve may price it
    material: str | None = None
    variety: str | None = None  # a narrower kind, for a model that has a curve for it
    group: Group = Group.MODULE
    table: str = ""  # under `[cost]`, if that is not its own name


def parts_of(settings: Settings) -> dict[str, Part]:
    """Return the components that the estimate prices."""
    parts = equipment_of(settings)
    if settings.cost.is_market:
        parts["package"] = Part("package", ("power",), group=Group.PACKAGE)
        parts |= _site_works(settings)
    groups = priced_groups(settings)
    priced = {name: part for name, part in parts.items() if part.group in groups}
    priced.setdefault("motors", parts["motors"])  # of which the site has some too
    return priced


def priced_tables(settings: Settings) -> set[str]:
    """Return the tables under `[cost]` that the estimate reads."""
    return {part.table or name for name, part in parts_of(settings).items()}


def priced_groups(settings: Settings) -> set[Group]:
    cost, groups = settings.cost, set(Group)
    if cost.is_market and cost.module_quote:
        groups -= {Group.MODULE, Group.PACKAGE}
    if cost.is_market and cost.scope == MODULE:
        groups -= {Group.SITE_EQUIPMENT, Group.SITE_WORKS}
    return groups


def equipment_of(settings: Settings) -> dict[str, Part]:
    parts = {name: _exchanger(settings, name) for name in settings.exchangers}
    parts["turbine"] = Part(
        "turbine",
        ("power", "last_stage_size_parameter", "equivalent_power"),
        variety="steam_turbine" if has_a_steam_turbine(settings) else None,
    )
    parts["generator"] = Part("generator", ("power",))
    parts["pump"] = Part("pump", ("power", "pump_size"))
    parts["motors"] = Part("motor", ("power",))
    if settings.layout.parts_of(Vessel):
        parts["feed_heater"] = Part("vessel", ("mass",))
    for circuit, kind in movers_of(settings).items():
        name = component_of(circuit, kind)
        is_on_condenser = name == "sink_fan" and settings.cooling_type == "none"
        parts[name] = Part(
            kind,
            _SIZES_OF_A_MOVER,
            variety="flue_gas_fan" if name == "source_fan" else None,
            group=Group.MODULE if is_on_condenser else Group.SITE_EQUIPMENT,
        )
    if settings.cooling_type == "cooling_tower":
        parts["cooling_tower"] = Part("cooling_tower", ("duty",), group=Group.SITE_EQUIPMENT)
    if settings.heat_sale:
        kind = "finned_tube" if all(map(is_gas, settings.source)) else "fixed_u"
        parts["heat_sale"] = Part(kind, ("area",), group=Group.SITE_EQUIPMENT)
    if settings.dump_cooler:
        parts["dump_cooler"] = Part(
            "finned_tube", ("area",), variety="air_cooler", group=Group.SITE_EQUIPMENT
        )
        parts["dump_cooler_fan"] = Part("fan", ("power", "volume_flow"), group=Group.SITE_EQUIPMENT)
    return parts


def has_a_steam_turbine(settings: Settings) -> bool:
    """Whether a case has one. "auto" takes it for water, and for nothing else."""
    is_possible = bool(settings.expanders and settings.expanders.steam)
    return is_possible and (settings.cycle.expander == "steam" or settings.fluids == (WATER,))


def works_on_gas(settings: Settings) -> bool:
    """Whether `heat_capture` is that of gases, which leaves any liquids to `liquid_capture`."""
    return bool(settings.liquid_exchanger) or all(map(is_gas, settings.source))


def _site_works(settings: Settings) -> dict[str, Part]:
    """Return the plant's site works, each with its kind and the quantity that its price follows."""
    works = {"heat_capture": ("liquid_capture", "duty")}
    if works_on_gas(settings):
        works["heat_capture"] = ("gas_capture", "volume_flow")
    if settings.liquid_exchanger:
        works["liquid_capture"] = ("liquid_capture", "duty")
    if settings.loop:
        has_water = settings.loop.medium(settings.hottest) == WATER
        works["loop"] = ("water_loop" if has_water else "oil_loop", "duty")
    if settings.cooling_type != "none" or settings.sink.sold:
        works["cooling_water"] = ("cooling_pipework", "duty")
    elif not is_gas(settings.sink):
        works["cooling_water"] = ("cooling_water", "duty")
    fluids = _candidates(settings)
    works["fluid_charge"] = (_price_class(fluids), "mass")
    works["electrical_connection"] = ("electrical_connection", "power")
    if any(map(is_flammable, fluids)):
        works["fire_protection"] = ("fire_protection", "power")
    works["project"] = ("project", "power")
    return {
        name: Part(kind, (quantity,), group=Group.SITE_WORKS)
        for name, (kind, quantity) in works.items()
    }


def _candidates(settings: Settings) -> list[Fluid]:
    """All of a case's are treated alike, so that the price has no step between them."""
    return [fluid for entry in settings.fluids or () for fluid in candidates_of(entry)]


def _price_class(fluids: list[Fluid]) -> str:
    """Return the price class of the dearest of these fluids."""
    entries = [entry for fluid in fluids for entry in entries_of(fluid)]
    if any(each.pfas or _REFRIGERANT.match(each.name) for each in entries):
        return "refrigerant"
    return "siloxane" if any(_SILOXANE.match(each.name) for each in entries) else "bulk_fluid"


def has_fan(settings: Settings, circuit: str) -> bool:
    if circuit in settings.circuits:
        source = settings.source[settings.circuits[circuit]]
        return is_gas(source) and not source.back_pressure_loss
    return circuit == "sink" and is_gas(settings.sink)


def movers_of(settings: Settings) -> dict[str, str]:
    """The circuits whose "fan" or "pump" is priced by itself. A tower's price includes its fans."""
    circuits = [
        name
        for name, index in settings.circuits.items()
        if not settings.source[index].gives("pump_power", "back_pressure_loss")
    ]
    if settings.cooling_type != "cooling_tower":
        circuits.append("sink")
    if settings.loop:
        circuits.append("loop")
    if settings.cooling_type != "none":
        circuits.append("coolant")
    return {name: "fan" if has_fan(settings, name) else "pump" for name in circuits}


def component_of(circuit: str, kind: str) -> str:
    return f"{circuit.partition('_')[0]}_{kind}"


def _exchanger(settings: Settings, name: str) -> Part:
    exchanger, circuit = settings.exchangers[name], settings.circuit_faced_by(name)
    faces_gas = any(
        map(is_gas, [settings.sink] if circuit == "sink" else settings.sources_faced_by(name))
    )
    kind = "finned_tube" if exchanger.type == "fixed_u" and faces_gas else exchanger.type or ""
    variety = exchanger.kind if exchanger.has_kind else None
    if kind == "finned_tube" and circuit == "sink":
        variety = "air_cooler"
    holds_working_fluid = settings.role_of(name) not in ("heater", "cooler")
    group = Group.MODULE if holds_working_fluid else Group.SITE_EQUIPMENT
    return Part(
        kind, ("area",), _dearer_material(exchanger), variety, group, settings.table_of(name)
    )


def _dearer_material(exchanger: Exchanger) -> str | None:
    """No plate is made of less than stainless steel, so a curve's first material prices that."""
    is_usual = exchanger.type == "plate" and exchanger.material == "stainless_steel"
    return None if is_usual else exchanger.material
