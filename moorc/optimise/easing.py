"""The limits, ends of ranges and caps that a design sits on, each with a value that would ease it."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from moorc.files.documents import leaves
from moorc.kernels.records import Floats
from moorc.plant.hardware import hardware_names
from moorc.plant.kernel_inputs import study_key
from moorc.plant.model import BOTH_LEVELS, Model
from moorc.study.schema.settings import Settings, value_of
from moorc.units import CELSIUS, NUMBER
from moorc.units.quantities import Value

_FACTOR, _FACTOR_OF_A_COUNT, _KELVINS = 1.5, 2.0, 10.0  # of a full easing
# Shares of that, which are tried in turn where a key has a bound of its own.
_SHARES = (1.0, 0.5, 0.2, 0.1)
_NEAR = 0.08  # of a full easing: about 3 %, or 0.8 K
_TABLES_WITH_CAPS = ("source", "cycle", "loop", "expanders")


class Easing(NamedTuple):
    key: str
    value: Any  # as a study writes it
    eased: list[Any]  # likewise; the first that the study accepts counts


def easings(model: Model, point: Floats, notices: Callable[[str, Any], bool]) -> Iterator[Easing]:
    """`notices` tells whether the design would change or fail with another value of a key."""
    yield from _of_limits(model, point)
    yield from _of_ranges(model, point)
    for key, cap, sign in _caps(model, point):
        tighter = cap.low - sign if cap.whole else _moved(cap, cap.low, -sign * _NEAR)
        if (cap.whole and not tighter) or notices(key, _fixed(cap, tighter)):
            eased = (_moved(cap, cap.low, sign * share) for share in _SHARES)
            yield Easing(key, cap.written(), [_fixed(cap, each) for each in eased])


def _of_limits(model: Model, point: Floats) -> Iterator[Easing]:
    outcome = model.evaluate(point[None]).outcome
    for bound in model.limits:
        is_count = outcome.unrounded(bound.column) is not None
        limit = Value(bound.value, bound.value, bound.column.unit, is_count)
        near = _moved(limit, bound.value, -bound.sign * _NEAR, rounds=False)
        if bound.name != BOTH_LEVELS and bound.sign * (outcome.values(bound.judged)[0] - near) > 0:
            # Under a name that ends in its unit, a limit is a bare number.
            is_bare = bound.name == f"limits.{bound.column.heading}"
            written = dataclasses.replace(limit, unit=NUMBER) if is_bare else limit
            eased = _moved(limit, bound.value, bound.sign)
            key = f"{bound.name}.{'max' if bound.sign > 0 else 'min'}"
            yield Easing(key, written.written(), [_fixed(written, eased)])


def _of_ranges(model: Model, point: Floats) -> Iterator[Easing]:
    settings = model.case.settings
    for variable, value in zip(model.variables, model.rounded(point), strict=True):
        if not variable.table:  # the fluid
            continue
        key = study_key(settings, variable.table, variable.name)
        span = value_of(settings, key)
        for name, sign in (("low", -1), ("high", 1)):
            end = getattr(span, name)
            if sign * (value - _moved(span, end, -sign * _NEAR, rounds=False)) > 0:
                ends = (_moved(span, end, sign * share) for share in _SHARES)
                eased = [dataclasses.replace(span, **{name: each}) for each in ends]
                yield Easing(key, span.written(), [each.written() for each in eased])


def _caps(model: Model, point: Floats) -> Iterator[tuple[str, Value, int]]:
    """The keys that begin with max_ or min_, each with 1 if it is a maximum."""
    settings = model.case.settings
    names = hardware_names(settings, model.evaluate(point[None]).outcome.results)
    in_use = tuple(
        f"expanders.{kinds[0]}." for name, kinds in names.items() if name.endswith("expander")
    )
    for key in _keys_of(settings):
        name, value = key.rpartition(".")[2], value_of(settings, key)
        if key == "cycle.max_fluid_temperature" and (limit := model.case.fluid_limit):
            celsius = round(float(CELSIUS.from_si(limit)), 6)
            value = Value(celsius, celsius, CELSIUS)
        is_in_use = not key.startswith("expanders.") or key.startswith(in_use)
        is_a_cap = name.startswith(("max_", "min_")) and isinstance(value, Value)
        if is_a_cap and is_in_use and (value.low or value.unit == CELSIUS):
            yield key, value, 1 if name.startswith("max_") else -1


def _keys_of(settings: Settings) -> Iterator[str]:
    tables = settings.written()
    if isinstance(sources := tables.pop("source"), list):
        tables |= dict(zip(settings.source_names, sources, strict=True))
    else:
        tables["source"] = sources
    wanted = (*_TABLES_WITH_CAPS, *map(settings.key_of, settings.exchangers))
    return (key for key, _ in leaves(tables) if key.startswith(wanted))


def _moved(quantity: Value, value: float, share: float, rounds: bool = True) -> float:
    """Return a value moved by a share of a full easing; upwards if the share is positive."""
    if quantity.unit == CELSIUS:
        return round(value + share * _KELVINS, 3)
    factor = _FACTOR_OF_A_COUNT if quantity.whole else _FACTOR
    moved = value * factor ** (share * np.sign(value))
    if not rounds:
        return float(moved)
    if quantity.whole:
        return float(np.ceil(moved) if share > 0 else np.floor(moved))
    return float(f"{moved:.3g}")


def _fixed(quantity: Value, value: float) -> Any:
    return dataclasses.replace(quantity, low=value, high=value).written()
