"""Values of a study's keys with which an infeasible design would work. Each is tried, not guessed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moorc.cycles.layouts.registry import OWN_KEYS
from moorc.kernels.records import Floats, Records
from moorc.plant.kernel_inputs import field_of, study_key
from moorc.plant.model import BOTH_LEVELS, Model
from moorc.study.schema import alternatives
from moorc.study.schema.keys import KeyTable
from moorc.study.schema.settings import PRACTICE, Settings, value_of
from moorc.units import CELSIUS, KELVIN
from moorc.units.quantities import Value

_MOST_CHANGES = 3
_TUBE_VELOCITIES = (1.0, 3.0)  # m/s: slower water fouls, and faster erodes
_EXCHANGERS = (
    "condenser",
    "evaporator",
    "preheater",
    "superheater",
    "recuperator",
    "heater",
    "cooler",
)
_SPEEDS = tuple(
    f"{table}.{name}"
    for table in _EXCHANGERS
    for name in (
        *alternatives.SPEED,
        "face_velocity",
        "tube_velocity",
        "shell_velocity",
        "tube_rows",
    )
)
_EVAPORATION = tuple(f"cycle.{name}" for name in alternatives.EVAPORATION)
_CONDENSATION = tuple(f"cycle.{name}" for name in alternatives.CONDENSATION)
_OF_LAYOUTS = tuple(f"cycle.{name}" for name in OWN_KEYS)
_SUPERHEAT = tuple(f"cycle.{name}" for name in alternatives.SUPERHEAT)
_SINK = tuple(f"sink.{name}" for name in alternatives.SINK_FLOW)
_LOOP = ("loop.return_temperature", "loop.supply_temperature")
_COOLING = ("cooling.approach", "cooling.range")
# The keys that may mend each violation, in the order in which they are tried.
_KEYS = {
    "condensation_pressure": _CONDENSATION,
    "reduced_pressure": _EVAPORATION,
    "superheat": _SUPERHEAT,
    BOTH_LEVELS: (*_OF_LAYOUTS, *_EVAPORATION),
    "low_pressure": _OF_LAYOUTS,
    "pressure_ratio": (*_OF_LAYOUTS, *_EVAPORATION, *_CONDENSATION, *_SPEEDS),
    "evaporator_pinch": (*_SUPERHEAT, *_EVAPORATION, *_OF_LAYOUTS, "evaporator.pinch"),
    "condenser_pinch": (*_SINK, *_CONDENSATION, *_COOLING, "cycle.subcooling", "condenser.pinch"),
    "near_critical": (*_EVAPORATION, *_SPEEDS),
    "pressure_drop": (*_SPEEDS, *_CONDENSATION),
    "recuperator_pinch": ("recuperator.effectiveness",),
    "crossflow": tuple(f"{table}.passes" for table in _EXCHANGERS),
    "wetness": (*_SUPERHEAT, *_EVAPORATION, *_OF_LAYOUTS),
    "net_power": (*_CONDENSATION, *_EVAPORATION, *_SINK, *_SPEEDS),
    "source_cooling": (*_EVAPORATION, *_SUPERHEAT, *_LOOP, "evaporator.pinch", "heater.pinch"),
    "heat_sale": ("heat_sale.duty", "heat_sale.pinch"),
    "loop_temperatures": _LOOP,
    "heater_pinch": ("loop.supply_temperature", "heater.pinch"),
    "coolant_temperatures": _COOLING,
    "cooler_pinch": ("cooler.pinch", *_COOLING, *_SINK),
    "fluid_temperature": (*_SUPERHEAT, *_EVAPORATION, *_OF_LAYOUTS),
    "expander": (*_EVAPORATION, *_CONDENSATION, "cycle.quality", *_SUPERHEAT, *_OF_LAYOUTS),
    "tower_air": ("cooling.water_air_ratio", *_COOLING),
}
_KELVINS = np.array([0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 60, 80, 120])
_FACTORS = np.array([1.03, 1.1, 1.25, 1.5, 2, 3, 5, 10, 30, 100, 300])


class _Change(NamedTuple):
    key: str
    value: Value


def remedy(model: Model, points: Floats) -> str:
    """A sentence with up to three keys and values that make one of these designs feasible; or ""."""
    designs, changes = model.designs_at(points), list[_Change]()
    if model.evaluate_records(designs).feasible.any():
        return (
            "The search missed designs that work: raise optimise.generations or optimise.population"
        )
    while len(changes) < _MOST_CHANGES:
        change = _best_change(model, designs, [each.key for each in changes])
        if not change:
            return ""
        designs, changes = _changed(model, designs, change), [*changes, change]
        if model.evaluate_records(designs).feasible.any():
            keys = (study_key(model.case.settings, *each.key.split(".")) for each in changes)
            pairs = zip(keys, changes, strict=True)
            written = (f"{key} = {each.value.written()!r}".replace("'", '"') for key, each in pairs)
            return f"It would work with {' and '.join(written)}"
    return ""


def _best_change(model: Model, designs: Records, changed: list[str]) -> _Change | None:
    """The nearest that gives a feasible design; else the one that leaves least violation."""
    violations = model.evaluate_records(designs).violations
    nearest = violations.sum(axis=1).argmin()
    blocking = np.flatnonzero(violations[nearest])[0]
    best, least = None, violations[nearest].sum()
    for change in _candidates(model, designs[nearest], model.constraints[blocking], changed):
        left = model.evaluate_records(_changed(model, designs, change)).violations
        total = left.sum(axis=1).min()
        if total == 0:
            return change
        if total < least:
            best, least = change, total
    return best


def _candidates(
    model: Model, design: Records, violation: str, changed: list[str]
) -> Iterator[_Change]:
    settings = model.case.settings
    for key in _keys_against(settings, violation):
        table, name = key.split(".")
        if key not in changed and isinstance(
            given := value_of(settings, study_key(settings, table, name)), Value
        ):
            for number in _round_values_near(
                given.unit.from_si(float(field_of(design, settings, table, name))), given
            ):
                value = Value(number, number, given.unit, given.whole)
                if (
                    _is_allowed(value_of(settings, settings.key_of(table)), name, value)
                    and _fits_loop(settings, key, value)
                    and _is_usual(settings, name, value)
                ):
                    yield _Change(key, value)


def _keys_against(settings: Settings, violation: str) -> Iterator[str]:
    """Yield the keys to try, each as its part and its name. An evaporator's stand for its sources' too."""
    limited = violation.removeprefix("limits.")
    for key in _KEYS.get(violation) or _SPEEDS:
        table, name = key.split(".")
        own = (
            each
            for each in settings.several_sources
            if settings.role_of(each) == table and name != "pinch"
        )
        for part in (table, *own):
            # A limit on an exchanger's length or pressure drop is met by another speed in it.
            if violation in _KEYS or limited.startswith((part, settings.table_of(part))):
                yield f"{part}.{name}"


def _round_values_near(own: float, given: Value) -> list[float]:
    """Nearest first, on both sides."""
    if given.unit in (CELSIUS, KELVIN):
        values = np.round(2 * (own + np.outer(_KELVINS, (-1, 1)))) / 2
        values = values.clip(min=0) if given.unit == KELVIN else values
    else:
        values = own * np.power.outer(_FACTORS, (-1.0, 1.0))
    digits = ".0f" if given.whole else ".1f" if given.unit in (CELSIUS, KELVIN) else ".3g"
    return list(dict.fromkeys(float(format(value, digits)) for value in values.ravel()))


def _is_allowed(table: KeyTable, name: str, value: Value) -> bool:
    try:
        table.model_validate(table.model_dump(exclude_none=True) | {name: value.written()})
    except ValueError:
        return False
    return True


def _is_usual(settings: Settings, name: str, value: Value) -> bool:
    """Tell whether a value may be offered. In the practice basis, a remedy must be one that can be built."""
    is_bounded = settings.basis == PRACTICE and name == "tube_velocity"
    return not is_bounded or _TUBE_VELOCITIES[0] <= value.si <= _TUBE_VELOCITIES[1]


def _fits_loop(settings: Settings, key: str, value: Value) -> bool:
    """The kernels trust that a loop is no hotter than its study says."""
    return not key.startswith("loop.") or settings.coldest < value.si <= settings.hottest_supply


def _changed(model: Model, designs: Records, change: _Change) -> Records:
    table, name = change.key.split(".")
    designs = designs.copy()
    field_of(designs, model.case.settings, table, name)[:] = change.value.si
    return designs
