"""Keys and results that speak of something which a plant does not have."""

from collections.abc import Iterator

from moorc.fluids.secondary_fluids import STEAM
from moorc.study import results
from moorc.study.cost_schema import COMPONENTS
from moorc.study.equipment import equipment
from moorc.study.schema import Settings

_OF_A_TYPE = {column.name for column in results.OF_ANY_TYPE}


def idle_keys(settings: Settings) -> Iterator[tuple[str, str]]:
    """Each with what has no use for it. For settings whose defaults are filled in."""
    if all(source.fluid == STEAM for source in settings.source):
        first = "source[1]" if len(settings.source) > 1 else "source"
        yield f"{first}.pressure_loss", "steam, which needs no pump"
    if settings.sink.specific_power:
        yield "sink.pressure_loss", "a sink that has sink.specific_power"
    if priced := [name for name in COMPONENTS if getattr(settings.cost, name)]:
        present = {piece.component for piece in equipment(settings)}
        yield from (
            (f"cost.{name}", f"a plant without a {name}") for name in priced if name not in present
        )
    for name in settings.limits:
        if lacking := what_lacks(settings, name):
            yield f"limits.{name}", lacking


def what_lacks(settings: Settings, result: str) -> str:
    """Why a plant does not have a result; "" if it has."""
    try:
        column = results.column_named(result)
    except ValueError:  # which is a fault of its own
        return ""
    table = column.name.partition("_")[0]
    if table == "recuperator" and not settings.recuperator:
        return "a plant without a recuperator"
    if column in results.OF_DUAL_PRESSURE and not settings.is_dual:
        return f"the {settings.cycle.layout} layout"
    if column.name in _OF_A_TYPE:
        kind = settings.exchangers[table].type or ""
        is_own = any(each.name == column.name for each in results.GEOMETRY[table][kind])
        is_speed = column.name.endswith(("velocity", "mass_flux")) and kind != "fixed_u"
        return "" if is_own or is_speed else f'a "{kind}" exchanger'
    return ""
