"""Kinds of hardware that a study names for a service which they cannot do."""

from collections.abc import Iterator

from moorc.cycles.records import EXPANDERS, SUPERCRITICAL, SUPERHEATED
from moorc.exchangers.construction import Construction
from moorc.files.faults import Fault
from moorc.fluids.secondary_fluids import WATER
from moorc.fluids.working_fluids import has_glide
from moorc.study.checks.unused_keys import regime_of
from moorc.study.schema.keys import AUTO
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import is_gas, is_steam


def hardware_faults(settings: Settings) -> Iterator[Fault]:
    for position, exchanger in settings.exchangers.items():
        name = settings.key_of(position)
        if exchanger.has_kind and (
            objection := _objection(settings, position, exchanger.construction)
        ):
            yield Fault(f"{name}.kind", f'{objection}. Write "auto", or name another.', (name,))
        for count, length in (("plate_count", "plate_length"), ("tube_count", "tube_length")):
            if exchanger.gives(count) and exchanger.area:
                yield Fault(
                    f"{name}.{count}", f"cannot be given with {name}.area. Keep one.", (name,)
                )
            elif exchanger.gives(count) and not exchanger.gives(length):
                yield Fault(f"{name}.{count}", f"needs {name}.{length}. Give that too.", (name,))
    cycle = settings.cycle
    if cycle.swept_volume and (cycle.turbine_inlet_volume_flow or not cycle.expander_speed):
        message = (
            "needs cycle.expander_speed, and takes the place of cycle.turbine_inlet_volume_flow."
        )
        yield Fault("cycle.swept_volume", message)
    if settings.cycle.turbine_efficiency == AUTO and not settings.expanders:
        message = 'needs a kind of expander. Give a number, or set cycle.expander = "auto".'
        yield Fault("cycle.turbine_efficiency", message, ("cycle.expander",))
    if settings.cycle.expander == "steam" and settings.fluids and WATER not in settings.fluids:
        yield Fault("cycle.expander", 'is only for water. Write "auto".', ("fluids",))
    for name in EXPANDERS:
        kind = getattr(settings.expanders, name, None)
        if kind and kind.min_power.low >= kind.max_power.low:
            message = f"must be below expanders.{name}.max_power, {kind.max_power.written()}."
            yield Fault(f"expanders.{name}.min_power", message, (f"expanders.{name}",))


def _objection(settings: Settings, position: str, kind: Construction) -> str:
    layout, is_a_pool = settings.layout, kind.passage == "bundle"
    role = settings.role_of(position)
    is_misplaced = kind.only_for and role not in kind.only_for
    if kind.needs_air and (is_misplaced or _faces_liquid(settings, position)):
        return f"is only for a {' or a '.join(kind.only_for)} in air"
    if is_misplaced:
        return f"is only for the {' or the '.join(kind.only_for)}"
    if is_a_pool and role != position:
        return "is only for a plant with one source, or with a loop"
    if is_a_pool and _has_mixtures(settings):
        return "would mix away the glide of a mixture, which needs counterflow"
    if is_a_pool and position == "evaporator" and layout.vapour != SUPERHEATED:
        return f"gives dry vapour from a pool, which the {layout.name} layout does not have"
    is_supercritical = role == "evaporator" and layout.vapour == SUPERCRITICAL
    if kind.passage == "shell" and regime_of(settings, position) and not is_supercritical:
        return "is only for a working fluid that neither boils nor condenses"
    if kind.has_fluid_outside and not _faces_liquid(settings, position):
        return "needs a liquid in its tubes"
    return ""


def _has_mixtures(settings: Settings) -> bool:
    """Tell whether the one fluid has a glide. Of several fluids, each is checked in its own case."""
    fluids = settings.fluids or ()
    return len(fluids) == 1 and has_glide(
        fluids[0] if isinstance(fluids[0], str) else fluids[0].candidates[0]
    )


def _faces_liquid(settings: Settings, position: str) -> bool:
    if position == "recuperator":
        return False
    if position in ("condenser", "cooler"):
        return not is_gas(settings.sink) or (
            position == "condenser" and "cooling" in settings.parts
        )
    return not any(is_gas(each) or is_steam(each) for each in settings.sources_faced_by(position))
