"""Designs as marks and curves that can be told apart in grey, with their entries in a legend."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from moorc.appraisal.designs import is_rough
from moorc.appraisal.emissions import CHARGE_CO2, EMISSIONS, GWP
from moorc.appraisal.ranking import is_sound
from moorc.appraisal.wording import OF_OPTIONAL_PARTS
from moorc.cycles.layouts.registry import LAYOUTS
from moorc.report.display.figures import is_in_print
from moorc.report.display.labels import label_of, layout_name, listed, sentence
from moorc.report.display.style import DASHES, GREY, REST, Look, swatch
from moorc.report.selection.comparison import Comparison

_MOST_VECTOR_POINTS = 5000  # more would make an SVG or a PDF slow to open
# As shares of a panel's size: the longest step that a curve joins, and the room between its marks.
_GAP, _ROOM, _ROOM_IN_PRINT = 0.12, 0.05, 0.11
_MOST_NAMED = 4  # fluids, above a panel
_FILLS = ("full", "left", "bottom", "right", "top")
# Tol's muted palette: a layout must not be taken for a fluid.
_COLOURS = ("#332288", "#44AA99", "#999933", "#AA4499", "#CC6677", "#117733", "#88CCEE")
LAYOUT_LOOKS = dict(zip(LAYOUTS, itertools.cycle(map(Look, _COLOURS, "osD^vPX"))))


def scale_of(values: pd.Series) -> str:
    """A few dear designs, or one fluid's GWP, would flatten the rest on a linear axis."""
    span = 4 if values.name == "sic_per_kW" else 100
    return "log" if 0 < span * values.min() < values.max() else "linear"


def mark_size() -> float:
    return 4.0 if is_in_print() else 5.0


class Marks:
    """A colour and a shape show the fluid; a dash and a filling show the layout and its optional parts."""

    def __init__(self, comparison: Comparison, drawn: pd.DataFrame, by: str = "fluid") -> None:
        """`drawn` are the designs of all panels. With `by` "layout", the colours and shapes show that."""
        self._comparison, self._drawn, self._by = comparison, drawn, by
        fronts = comparison.fronts[drawn.index]
        self._plants = (
            drawn["layout"].map(layout_name) if by == "fluid" else pd.Series("", drawn.index)
        )
        for column, words in OF_OPTIONAL_PARTS.items():
            # It goes by front, since a recuperator may shrink to nothing along one.
            has_it = (
                (drawn.get(column, 0 * drawn["investment"]) > 0).groupby(fronts).transform("any")
            )
            if not has_it.all():
                self._plants = self._plants.mask(has_it, self._plants + f", {words}")
        places = drawn["layout"].map(list(LAYOUTS).index) if by == "fluid" else 0
        order = pd.DataFrame({"place": places, "plant": self._plants}).sort_values(
            ["place", "plant"]
        )
        styles = zip(itertools.cycle(DASHES), itertools.cycle(_FILLS))
        self._styles = {
            plant: {"linestyle": dash, "fillstyle": fill}
            for plant, (dash, fill) in zip(order["plant"].unique(), styles, strict=False)
        }

    def draw(self, ax: Axes, designs: pd.DataFrame, x: pd.Series, y: pd.Series) -> None:
        """A front of two objectives is a curve, with marks far enough apart to show their shapes."""
        comparison, x, y = self._comparison, x[designs.index], y[designs.index]
        places = pd.concat([_shares(x, ax.get_xscale()), _shares(y, ax.get_yscale())], axis=1)
        along = comparison.column(comparison.axes[0])[0][designs.index].sort_values(kind="stable")
        keys = [designs["fluid"], self._plants, comparison.fronts, is_rough(designs)]
        # On a screen every design has its mark, unless they would hide the dashes.
        room = _ROOM_IN_PRINT if is_in_print() else _ROOM if len(self._styles) > 1 else 1e-9
        for (fluid, plant, _, is_open), own in along.groupby(keys, sort=False):
            rows = own.index
            look = (
                comparison.looks[fluid]
                if self._by == "fluid"
                else LAYOUT_LOOKS[designs["layout"][rows[0]]]
            )
            style: dict[str, Any] = self._styles[plant] | {
                "color": look.colour,
                "zorder": (2 if look == REST else 3) - (0.1 if is_open else 0),
                "rasterized": len(self._drawn) > _MOST_VECTOR_POINTS,
            }
            marks: dict[str, Any] = (
                _of_marks(look.marker)
                | {"linestyle": ""}
                | ({"fillstyle": "none"} if is_open else {})
            )
            if len(comparison.objectives) != 2:
                marks["markersize"] *= 0.8
                ax.plot(x[rows], y[rows], **style | marks)
                continue
            marked, gaps = _along_a_curve(places.loc[rows].to_numpy(), room)
            ax.plot(x[rows], y[rows], markevery=marked, **style | marks)
            curve = (np.insert(each[rows].to_numpy(float), gaps, np.nan) for each in (x, y))
            style["zorder"] -= 0.05
            ax.plot(*curve, linewidth=0.9, **style)

    def entries(self) -> list[Any]:
        drawn = self._drawn
        if self._by == "fluid":
            handles = fluid_entries(self._comparison, set(drawn["fluid"]))
        else:
            handles = [
                swatch(sentence(layout_name(name)), color=look.colour, **_of_marks(look.marker))
                for name, look in LAYOUT_LOOKS.items()
                if name in set(drawn["layout"])
            ]
        for plant, style in self._styles.items() if len(self._styles) > 1 else ():
            words = sentence(plant.removeprefix(", ") or "plain")
            handles.append(swatch(words, color=GREY, linewidth=0.9, **style, **_of_marks("o")))
        if is_rough(drawn).any():
            handles.append(
                swatch("Rough: stopped early", color=GREY, fillstyle="none", **_of_marks("o"))
            )
        return handles


def _of_marks(marker: str) -> dict[str, Any]:
    return {
        "marker": marker,
        "markersize": mark_size(),
        "markeredgewidth": 0.6,
        "markerfacecoloralt": "white",
    }


def _shares(values: pd.Series, scale: str) -> pd.Series:
    """Return each value's place on its axis, from 0 to 1."""
    places = pd.Series(np.log(values)) if scale == "log" else values
    return (places - places.min()) / ((places.max() - places.min()) or 1.0)


def _along_a_curve(places: np.ndarray, room: float) -> tuple[list[int], np.ndarray]:
    """Return the points that get a mark, and those before which the curve is broken."""
    steps = np.nan_to_num(np.hypot(*np.diff(places, axis=0).T), nan=1.0)
    gaps = np.flatnonzero(steps > _GAP) + 1
    passed = np.flatnonzero(np.diff(np.r_[0, steps.cumsum()] // room)) + 1
    return sorted(
        {0, *passed.tolist(), *gaps.tolist(), *(gaps - 1).tolist(), len(places) - 1}
    ), gaps


def fluid_entries(comparison: Comparison, drawn: set[str], **style: Any) -> list[Any]:
    """Return a legend's entry for each of these fluids that has a colour, and one for all others."""
    fluids = [each for each in comparison.fluids if each in drawn]
    named = {fluid: comparison.looks[fluid] for fluid in fluids if comparison.looks[fluid] != REST}
    if others := [fluid for fluid in fluids if fluid not in named]:
        named[others[0] if len(others) == 1 else f"{len(others)} other fluids"] = REST
    return [swatch(name, **fluid_style(look), **style) for name, look in named.items()]


def fluid_style(look: Look) -> dict[str, Any]:
    return {"color": look.colour} | _of_marks(look.marker)


def remark(words: str, fluids: Iterable[str]) -> list[str]:
    """Return a line for a panel's name, if it is about any fluid."""
    names = list(dict.fromkeys(fluids))
    return (
        [f"{words}: {listed(names) if len(names) <= _MOST_NAMED else f'{len(names)} fluids'}"]
        if names
        else []
    )


def remarks_on_values(designs: pd.DataFrame, *columns: pd.Series) -> list[str]:
    """Name the fluids that a panel lacks for want of a value, and those whose emissions are an upper bound."""
    fluids, lines = designs["fluid"], []
    for values in columns:
        known = fluids[values[designs.index].notna()]
        lines += remark(
            f"{label_of(str(values.name)).words} not known", fluids[~fluids.isin(known)]
        )
    if GWP in designs and any(values.name in (CHARGE_CO2, *EMISSIONS) for values in columns):
        lines += remark("GWP unknown, so at its upper bound", fluids[designs[GWP].isna()])
    return lines


def remarks_on_designs(best: pd.DataFrame) -> list[str]:
    """Name the fluids whose best design is in doubt."""
    return [
        *remark("With a serious warning", best["fluid"][~is_sound(best)]),
        *remark("From a rough front", best["fluid"][is_rough(best)]),
    ]
