"""Keys and results that speak of something which a plant does not have.

Each function gives such keys, given or not, with the words for what has no use for them.
"""

from moorc.correlations.declaration import Regime
from moorc.cycles.layouts.registry import LAYOUTS, OUTPUTS, OWN_KEYS
from moorc.cycles.records import SUPERCRITICAL, SUPERHEATED, WET
from moorc.exchangers.types import KINDS
from moorc.study.components import priced_tables
from moorc.study.schema import result_names
from moorc.study.schema.alternatives import CONDENSATION, EVAPORATION, SINK_FLOW, SUPERHEAT
from moorc.study.schema.costs import COMPONENTS, INSTALLED, MARKET, MODULE, Cost
from moorc.study.schema.hardware import (
    BESIDE_A_KETTLE,
    DISPLACING_KEYS,
    SHARED_KEYS,
    TWO_PHASE_REGIME,
    Exchanger,
    keys_of_hardware,
)
from moorc.study.schema.keys import NONE
from moorc.study.schema.operation import CURVE_KEYS, NOZZLES, Operation
from moorc.study.schema.settings import Cycle, Settings
from moorc.study.schema.site import Cooling

_CAPS = (("max_reduced_pressure",), ("critical_pressure_margin",))
# The groups of alternative keys that a layout uses, by its vapour. Of a group, the first key that is given
# counts. If none is, its first key takes a default.
_KEYS_OF_VAPOUR: dict[int, tuple[tuple[str, ...], ...]] = {
    SUPERHEATED: (EVAPORATION, SUPERHEAT, *_CAPS),
    SUPERCRITICAL: (("reduced_pressure", "evaporation_pressure"), ("turbine_inlet_temperature",)),
    WET: (EVAPORATION, ("quality",), *_CAPS),
}
_OF_SOME_LAYOUT = [
    *(key for groups in _KEYS_OF_VAPOUR.values() for group in groups for key in group),
    *OWN_KEYS,
]
WITHOUT = {
    "recuperator": "a plant without a recuperator",
    "liquid_exchanger": "a plant without gas and liquid sources together",
    "vent": "a plant without source.gas_fraction",
    "back_pressure": "a plant without source.back_pressure_loss",
    "loop": "a plant without a [loop]",
    "year": "a study without a [year]",
    "year_of_sales": "a study without a [year], or without heat sold",
    "year_of_a_tower": "a study without a [year], or without a tower",
    "decline": "a study without source.decline",
    "decline_of_sales": "a study without source.decline, or without a [heat_sale]",
    "uncertain_sales": "a study without an [uncertainty], or without a [heat_sale]",
    "uncertainty": "a study without an [uncertainty]",
    **dict.fromkeys(BESIDE_A_KETTLE, "a plant without a kettle"),
    "evaporator_on_gas": "a plant whose evaporator meets no gas",
    "heater_on_gas": "a plant without a [loop] on a gas",
    "sold_condenser_heat": "a plant without sink.sold",
    "dump_cooler": "a plant without a [dump_cooler]",
    "year_of_a_heat_sale": "a study without a [year], or without a [heat_sale]",
    "expander": "a cycle without cycle.expander",
    "fluid_limit": "a cycle without cycle.max_fluid_temperature",
    "hot_wall": "a plant without cycle.max_fluid_temperature and evaporator.kind",
    "cooling": "a plant without [cooling]",
    "cooling_tower": "a plant without a cooling tower",
    "dry_cooler": "a plant without a dry cooler",
    "heat_sale": "a plant without a [heat_sale]",
    "sold_heat": "a plant that sells no heat",
    "market_prices": 'a study without cost.model = "market"',
}
_OF_A_FLOW = ("velocity", "mass_flux", "friction_ratio")  # which any exchanger with a geometry has
_OF_SOME_TYPE = {column.name for column in result_names.OF_ANY_TYPE}


def unused_in_cycle(cycle: Cycle) -> dict[str, str]:
    unused = dict.fromkeys(_OF_SOME_LAYOUT, f"the {cycle.layout} layout")
    layout = LAYOUTS[cycle.layout]
    own = (tuple(key.name for key in group) for group in layout.keys)
    for group in (*_KEYS_OF_VAPOUR[layout.vapour], *own, CONDENSATION):
        used = next(filter(cycle.gives, group), group[0])
        unused |= dict.fromkeys(group, f"a cycle that has cycle.{used}")
        del unused[used]
    if not cycle.swept_volume:
        unused["expander_speed"] = "a cycle without cycle.swept_volume"
    if cycle.turbine_model != "constant":
        unused["turbine_efficiency"] = f"the {cycle.turbine_model} turbine model"
    return unused


def regime_of(settings: Settings, position: str) -> Regime | None:
    """What an exchanger's working fluid does in two phases; None if it is a circulating liquid."""
    return TWO_PHASE_REGIME.get(settings.role_of(position))


def unused_in_cooling(kind: str) -> dict[str, str]:
    of_towers = ("water_air_ratio", "cycles_of_concentration")
    keys = {"cooling_tower": ("fluid",), "dry_cooler": of_towers}.get(
        kind, set(Cooling.model_fields) - {"type"}
    )
    return dict.fromkeys(sorted(keys), f'cooling.type = "{kind}"')


def unused_in_sink(cooling: str) -> dict[str, str]:
    keys = {"cooling_tower": SINK_FLOW, "dry_cooler": ("approach",)}.get(cooling, ())
    return dict.fromkeys(keys, f'the air of a "{cooling}", whose keys are in [cooling]')


def unused_in_operation(operation: Operation, has_year: bool) -> dict[str, str]:
    unused = {} if has_year else {"availability": WITHOUT["year"]}
    if operation.control != NOZZLES:
        unused["nozzle_curve"] = 'a plant without operation.control = "nozzles"'
    if operation.part_load == NONE:
        curves = (
            key for key in CURVE_KEYS if key != "nozzle_curve"
        )  # which also gives their range
        unused |= dict.fromkeys(curves, 'operation.part_load = "none"')
    return unused


def unused_in_cost(cost: Cost, model: str) -> dict[str, str]:
    of_the_module = ("assembly_share", "module_factor")
    if model != MARKET:
        keys = (*of_the_module, "installation_share", "module_quote", "quoted_module_estimate")
        return dict.fromkeys(keys, f'cost.model = "{model}"')
    unused = dict.fromkeys(("total_module_factor", "site_factor"), f'cost.model = "{model}"')
    if cost.module_quote:
        unused |= dict.fromkeys(of_the_module, "a study that has cost.module_quote")
    else:
        unused["quoted_module_estimate"] = "a study without cost.module_quote"
    if cost.scope == MODULE:
        unused["installation_share"] = f'cost.scope = "{MODULE}"'
    return unused


def unused_in_exchanger(
    settings: Settings, position: str, exchanger: Exchanger, type_name: str, kind: str
) -> dict[str, str]:
    used, role = keys_of_hardware(type_name, kind), settings.role_of(position)
    user = f'a "{type_name}" exchanger' + (f' of the kind "{kind}"' if kind != NONE else "")
    unused = {key: user for key in Exchanger.model_fields if key not in used}
    for group in DISPLACING_KEYS:
        own = [key for key in group if key in used]
        if given := next(filter(exchanger.gives, own), None):
            unused |= {
                key: f"an exchanger that has {settings.key_of(position)}.{given}"
                for key in own
                if key != given
            }
    if position == role and position not in BESIDE_A_KETTLE:
        if "plate_length" in used:
            del unused["plate_count"]
        if "tube_diameter" in used and exchanger.gives("tube_count"):
            del unused["tube_count"]
            unused.pop("tube_length", None)
    regime = regime_of(settings, position)
    for key in (each for each in ("boiling", "condensing") if each != regime):
        unused |= dict.fromkeys((key, f"{key}_factor"), f"the {role}")
    if not regime:
        unused["two_phase_friction"] = f"the {role}"
    if position in BESIDE_A_KETTLE:
        unused |= dict.fromkeys(SHARED_KEYS, f"the {position}, which shares the evaporator's")
        if settings.evaporator.area:
            del unused["area"]
        else:
            unused["area"] = "a plant without evaporator.area"
    elif position != role:
        unused |= dict.fromkeys(
            ("area", "pressure_drop", "segments"),
            f"one of several sources, which share the {role}'s",
        )
    if role != "evaporator":
        unused["supercritical"] = f"the {role}"
    elif settings.layout.vapour != SUPERCRITICAL:
        unused["supercritical"] = f"the {settings.cycle.layout} layout"
    return unused


def unused_in_plant(settings: Settings) -> dict[str, str]:
    """Dotted keys, for settings whose defaults are filled in."""
    unused = {}
    for name, source in zip(settings.source_names, settings.source, strict=True):
        if source.pump_power:
            unused[f"{name}.pressure_loss"] = f"a source that has {name}.pump_power"
    if settings.sink.specific_power:
        unused["sink.pressure_loss"] = "a sink that has sink.specific_power"
    for name in COMPONENTS:
        component = getattr(settings.cost, name)
        if component and name not in priced_tables(settings):
            unused[f"cost.{name}"] = _without_component(settings, name)
        elif component and component.bare_module_factor and settings.cost.is_market:
            unused[f"cost.{name}.bare_module_factor"] = f'cost.model = "{MARKET}"'
    for name in settings.limits:
        if lacking := what_lacks(settings, name):
            unused[f"limits.{name}"] = lacking
    return unused


def _without_component(settings: Settings, name: str) -> str:
    """What keeps a component out of the estimate."""

    def is_there_with(**keys: object) -> bool:
        cost = settings.cost.model_copy(update=keys)
        return name in priced_tables(settings.model_copy(update={"cost": cost}))

    if is_there_with(module_quote=None):
        return "a study that has cost.module_quote"
    if is_there_with(module_quote=None, scope=INSTALLED):
        return f'cost.scope = "{settings.cost.scope}"'
    if is_there_with(scope=INSTALLED, model=MARKET):
        return f'cost.model = "{settings.cost.model}"'
    return f"a plant without a {name}"


def what_lacks(settings: Settings, result: str) -> str:
    """Why a plant does not have a result; "" if it has."""
    try:
        column = result_names.column_named(result)
    except ValueError:  # a user's own, or a fault that is told elsewhere
        return ""
    for part, columns in result_names.BY_PART.items():
        if column in columns and part not in settings.parts and part in WITHOUT:
            return WITHOUT[part]
    if column.name not in result_names.COLUMNS:
        return _what_a_source_lacks(settings, column.name)
    for table, conductance in result_names.CONDUCTANCES.items():
        if column == conductance and not settings.positions_of(table):
            return f"a plant without a {table}"
    if column.name in OUTPUTS and all(each.name != column.name for each in settings.layout.outputs):
        return f"the {settings.cycle.layout} layout"
    if column.name in _OF_SOME_TYPE:
        table = next(name for name in result_names.EXCHANGER_TABLES if column.name.startswith(name))
        name = column.name.removeprefix(f"{table}_")
        reasons = [
            _what_hardware_lacks(settings, each, name) for each in settings.positions_of(table)
        ]
        return min(reasons, default=f"a plant without a {table}")
    return ""


def _what_a_source_lacks(settings: Settings, result: str) -> str:
    for position in settings.several_sources:
        for name in (*result_names.OF_ANY_SOURCE, *result_names.OF_HARDWARE):
            if result_names.result_of(position, name) == result:
                is_of_any = name in result_names.OF_ANY_SOURCE and name not in _OF_A_FLOW
                return "" if is_of_any else _what_hardware_lacks(settings, position, name)
    known = ", ".join(settings.several_sources)
    return (
        f"a plant whose sources are {known}"
        if known
        else f"a plant with one source, which has the {settings.on_the_sources}"
    )


def _what_hardware_lacks(settings: Settings, position: str, name: str) -> str:
    exchanger, role = settings.exchangers[position], settings.role_of(position)
    type_name, kind = exchanger.type or "", exchanger.kind or NONE
    is_own = any(
        each.name == f"{role}_{name}" for each in result_names.of_hardware(role, type_name, kind)
    )
    if is_own or (name in _OF_A_FLOW and type_name != "fixed_u"):
        return ""
    return f'a "{kind if kind in KINDS else type_name}" exchanger'
