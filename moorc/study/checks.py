"""What can be wrong between keys, when each is right by itself."""

from collections.abc import Iterator

from moorc.correlations.registry import Regime, named
from moorc.costs.curves import price_index
from moorc.errors import hint
from moorc.exchangers.geometries import GEOMETRIES
from moorc.faults import Fault
from moorc.study.defaults import ALTERNATIVES
from moorc.study.equipment import component_curves
from moorc.study.results import column_named
from moorc.study.schema import Settings
from moorc.study.streams import is_gas, stream_faults


def faults_between_keys(settings: Settings) -> Iterator[Fault]:
    """For settings whose defaults are filled in."""
    for check in (_alternatives, _streams, _exchangers, _cost, _limits):
        yield from check(settings)
    if not settings.fluids:
        message = "admits no fluid for this source and sink. Widen it, or name the fluids."
        yield Fault("screening", message, ("source", "sink"))
    for key, names in (
        ("fluids", settings.fluids or ()),
        ("optimise.objectives", settings.optimise.objectives),
    ):
        for name in sorted({name for name in names if names.count(name) > 1}):
            yield Fault(key, f"names {name} more than once. Keep one.")


def _alternatives(settings: Settings) -> Iterator[Fault]:
    for table, keys in ALTERNATIVES:
        given = [f"{table}.{key}" for key in keys if getattr(getattr(settings, table), key, None)]
        for other in given[1:]:
            yield Fault(other, f"cannot be given with {given[0]}. Keep one.", (given[0],))


def _streams(settings: Settings) -> Iterator[Fault]:
    yield from stream_faults(settings.source, settings.sink)
    if len(set(map(is_gas, settings.source))) > 1 and settings.evaporator.type != "fixed_u":
        message = 'cannot be sized for gas and liquid sources at once. Use "fixed_u".'
        yield Fault("evaporator.type", message, ("source",))


def _exchangers(settings: Settings) -> Iterator[Fault]:
    for name, exchanger in settings.exchangers.items():
        geometry = GEOMETRIES[exchanger.type or ""]
        regimes: tuple[Regime, ...] = (
            "single_phase",
            "supercritical",
            "boiling",
            "condensing",
            "two_phase_friction",
        )
        choices = {regime: named(regime, geometry.passage) for regime in regimes}
        secondary = {"secondary_single_phase": named("single_phase", geometry.secondary_passage)}
        for key, known in (choices | secondary).items():
            if (given := getattr(exchanger, key)) and given not in known:
                message = (
                    f'is no correlation for a "{exchanger.type}" exchanger. {hint(given, known)}'
                )
                yield Fault(f"{name}.{key}", message, (f"{name}.type",))
        diameter, pitch = exchanger.hydraulic_diameter, exchanger.corrugation_pitch
        if diameter and pitch and diameter.high > 1.1 * pitch.low:
            message = "is too large for a corrugation of that pitch. Keep it below 1.1 pitches."
            yield Fault(f"{name}.hydraulic_diameter", message, (f"{name}.corrugation_pitch",))


def _cost(settings: Settings) -> Iterator[Fault]:
    cost, index = settings.cost, price_index()
    if cost.year is not None and cost.year not in index:
        known = f"The index is known from {min(index)} to {max(index)}"
        yield Fault("cost.year", f"has no price index. {known}; or give cost.cepci.")
    if cost.exchange_rate is None:
        message = f"is missing. Give the {cost.currency} that one US dollar buys."
        yield Fault("cost.exchange_rate", message, ("cost.currency",))
    elif cost.currency == "USD" and cost.exchange_rate != 1:
        message = "needs the currency that it converts to. Give cost.currency."
        yield Fault("cost.exchange_rate", message, ("cost.currency",))
    for piece, component, curve in component_curves(settings):
        key = f"cost.{piece.component}"
        if curve.size not in piece.sizes:
            message = f"prices by {curve.size}, which the {piece.component} does not have."
            yield Fault(f"{key}.curve", message)
        if component.material and component.material not in curve.materials:
            message = f"is no material of {curve.name}. {hint(component.material, curve.materials)}"
            yield Fault(f"{key}.material", message, (f"{key}.curve",))


def _limits(settings: Settings) -> Iterator[Fault]:
    for name, limit in settings.limits.items():
        key = f"limits.{name}"
        try:
            column_named(name)
            low, high = limit.bound(name, "min"), limit.bound(name, "max")
        except ValueError as error:
            yield Fault(key, str(error))
            continue
        if low is None and high is None:
            yield Fault(key, "bounds nothing. Give min, max or both.")
        elif low is not None and high is not None and low > high:
            yield Fault(key, "has its min above its max. Swap them.")
