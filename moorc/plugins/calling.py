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
    found[rows] = np.where(is_faulty, np.nan, values)
    return found


def _shown(value: Any) -> str:
    return str(value) if isinstance(value, str) else f"{value:.6g}"
