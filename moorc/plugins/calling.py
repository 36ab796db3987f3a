"""Calling a user's result or cost curve for a batch of designs, and checking what it returns."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moorc.errors import PluginError
from moorc.kernels.records import Floats
from moorc.plugins.declarations import OwnCurve, OwnResult
from moorc.plugins.plugin import Plugin

Mask = NDArray[np.bool_]
_MOST_SHOWN = 6
_known_to_be_local: set[Any] = set()  # functions whose values do not depend on the batch


class Designs:
    """What a user's function gets as `design`."""

    def __init__(self, read: Callable[[str], Any], rows: Mask) -> None:
        self._read, self._rows = read, rows
        self.seen: dict[str, Any] = {}

    def __len__(self) -> int:
        return int(self._rows.sum())

    def __getitem__(self, name: str) -> Any:
        self.seen[name] = np.broadcast_to(self._read(str(name)), self._rows.shape)[self._rows]
        return self.seen[name].copy()


def calculated(
    plugin: Plugin,
    model: OwnResult | OwnCurve,
    read: Callable[[str], Any],
    rows: Mask,
    is_sound: Mask,
    may_lack_inputs: bool = False,
) -> Floats:
    """Return a model's value for each design, and NaN outside `rows`.

    Each design that `is_sound` must get a number; with `may_lack_inputs`, unless it has read a NaN.
    """
    found, function, designs = (
        np.full(len(rows), np.nan),
        plugin.function(model),
        Designs(read, rows),
    )
    if not len(designs):
        return found
    with plugin.blamed(function), np.errstate(all="ignore"):
        returned = function(designs)
        values = np.asarray(returned)
    if values.shape != (len(designs),) or values.dtype.kind not in "fiub":
        what = f"an array of the shape {values.shape} and the type {values.dtype}"
        raise PluginError(
            f"{plugin.place_of(function)}: {model.name} must return one number for each of {len(designs)} "
            f"designs, but returns {what if values.ndim else repr(returned)[:60]}. "
            "For a constant, return numpy.full(len(design), value)."
        )
    is_faulty = ~np.isfinite(values) | ((values < 0) & isinstance(model, OwnCurve))
    is_checked = is_sound[rows]
    for inputs in designs.seen.values() if may_lack_inputs else ():
        is_checked = is_checked & (inputs == inputs)
    for row in np.flatnonzero(is_faulty & is_checked)[:1]:
        where = [f"{name} = {_shown(each[row])}" for name, each in designs.seen.items()]
        raise PluginError(
            f"{plugin.place_of(function)}: {model.name} returns {values[row]:g} for a design"
            f"{' with ' * bool(where)}{', '.join(where[:_MOST_SHOWN])}. It must return a "
            f"{'price' if isinstance(model, OwnCurve) else 'finite number'} for all that a search may try."
        )
    if function not in _known_to_be_local and is_checked.sum() > 1:
        _check_alone(
            plugin, model, read, np.flatnonzero(rows)[is_checked], values[is_checked], len(rows)
        )
        _known_to_be_local.add(function)
    found[rows] = np.where(is_faulty, np.nan, values)
    return found


def _check_alone(
    plugin: Plugin,
    model: OwnResult | OwnCurve,
    read: Callable[[str], Any],
    rows: Any,
    values: Floats,
    count: int,
) -> None:
    for place in (values.argmin(), values.argmax()):
        one = np.arange(count) == rows[place]
        alone = calculated(plugin, model, read, one, np.zeros(count, bool))[one][0]
        if not np.isclose(alone, values[place], rtol=1e-9, atol=0):
            raise PluginError(
                f"{plugin.place_of(plugin.function(model))}: {model.name} gives a design {values[place]:g} "
                f"among others, and {alone:g} alone. Scale it by constants, and not by the batch's values."
            )


def _shown(value: Any) -> str:
    return str(value) if isinstance(value, str) else f"{value:.6g}"
