"""Plots as files."""

import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moorc.errors import InputError
from moorc.report.fonts import find_fonts
from moorc.report.style import SIZE

FORMATS = ("png", "svg", "pdf")


def picture(
    draw: Callable[..., Any], kind: str = "png", size: tuple[float, float] = SIZE, dpi: int = 150
) -> bytes:
    """What `draw(ax=...)` puts on one set of axes. No window and no backend is involved."""
    figure = Figure(figsize=size, layout="constrained")
    draw(ax=figure.subplots())
    return _content(figure, kind, dpi)


def picture_of(axes: Axes | list[Axes], kind: str, dpi: int = 200) -> bytes:
    """The figure that a plot has made for itself, which is then closed."""
    from matplotlib import pyplot

    figure = np.ravel(np.array(axes, object))[0].figure
    try:
        return _content(figure, kind, dpi)
    finally:
        pyplot.close(figure)


def format_of(path: Path) -> str:
    if (kind := path.suffix.lower().removeprefix(".")) not in FORMATS:
        raise InputError(f"{path}: must end in .png, .svg or .pdf.")
    return kind


def _content(figure: Figure, kind: str, dpi: int) -> bytes:
    content = io.BytesIO()
    find_fonts(figure)
    # Journals refuse PDF's Type 3 fonts.
    with warnings.catch_warnings(), matplotlib.rc_context({"pdf.fonttype": 42}):
        warnings.filterwarnings("ignore", "Glyph .* missing|.*does not support .* natively")
        figure.savefig(content, format=kind, dpi=dpi)
    return content.getvalue()
