"""Kinds of hardware that a study names for a service which they cannot do."""

from collections.abc import Iterator

from moorc.cycles.records import EXPANDERS, SUPERCRITICAL, SUPERHEATED
from moorc.exchangers.construction import Construction
from moorc.files.faults import Fault
from moorc.fluids.secondary_fluids import STEAM
from moorc.fluids.working_fluids import has_glide
from moorc.study.checks.unused_keys import regime_of
from moorc.study.schema.hardware import BESIDE_A_KETTLE
from moorc.study.schema.keys import AUTO
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import is_gas


def hardware_faults(settings: Settings) -> Iterator[Fault]:
    for position, exchanger in settings.exchangers.items():
        if exchanger.has_kind and (
            objection := _objection(settings, position, exchanger.construction)
        ):
            yield Fault(
                f"{position}.kind", f'{objection}. Write "auto", or name another.', (position,)
            )
    if settings.cycle.turbine_efficiency == AUTO and not settings.expanders:
        message = 'needs a kind of expander. Give a number, or set cycle.expander = "auto".'
        yield Fault("cycle.turbine_efficiency", message, ("cycle.expander",))
    for name in EXPANDERS:
        kind = getattr(settings.expanders, name, None)
        if kind and kind.min_power.low >= kind.max_power.low:
            message = f"must be below expanders.{name}.max_power, {kind.max_power.written()}."
            yield Fault(f"expanders.{name}.min_power", message, (f"expanders.{name}",))


def _objection(settings: Settings, position: str, kind: Construction) -> str:
    layout, is_a_pool = settings.layout, kind.passage == "bundle"
    is_misplaced = kind.only_for and position not in kind.only_for
    if kind.needs_air and (is_misplaced or _faces_liquid(settings, position)):
        return f"is only for a {' or a '.join(kind.only_for)} in air"
    if is_misplaced:
        return f"is only for the {' or the '.join(kind.only_for)}"
    if is_a_pool and _has_mixtures(settings):
        return "would mix away the glide of a mixture, which needs counterflow"
    if is_a_pool and position == "evaporator" and layout.vapour != SUPERHEATED:
        return f"gives dry vapour from a pool, which the {layout.name} layout does not have"
    is_supercritical = position == "evaporator" and layout.vapour == SUPERCRITICAL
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
    if settings.loop and position in ("evaporator", *BESIDE_A_KETTLE):
        return True
    sources = [
        each for each in settings.source if position != "liquid_exchanger" or not is_gas(each)
    ]
    return not any(is_gas(each) or each.fluid == STEAM for each in sources)
