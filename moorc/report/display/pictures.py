"""Plots as files."""

import io
import logging
import os
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.text import Text

from moorc.errors import InputError
from moorc.files.outputs import write_output
from moorc.report.display.figures import SIZE, is_in_print, own_axes

logger = logging.getLogger(__name__)

# For letters that the plots' own font lacks: those of Linux, Windows and macOS, and Matplotlib's symbols.
_FURTHER_FONTS = (
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Arial Unicode MS",
    "STIXGeneral",
)
FORMATS = ("png", "svg", "pdf")


def picture(
    draw: Callable[..., Any], kind: str = "png", size: tuple[float, float] = SIZE, dpi: int = 150
) -> bytes:
    """What `draw(ax=...)` puts on one set of axes. No window and no backend is involved."""
    figure = Figure(figsize=size)
    draw(ax=own_axes(figure))
    return _content(figure, kind, dpi)


def picture_of(axes: Axes | list[Axes], kind: str) -> bytes:
    """The figure that a plot has made for itself, which is then closed."""
    from matplotlib import pyplot

    try:
        return _whole(axes, kind)
    finally:
        pyplot.close(_figure_of(axes))


def save(ax: Axes | list[Axes], path: str | os.PathLike[str]) -> None:
    """Write a plot's figure to a file, at its exact size and with fonts that journals accept.

    Args:
        ax: What a plot has returned.
        path: A .png, .svg or .pdf file. moorc replaces only one that it has written itself.

    Example:
        >>> moorc.plots.save(moorc.plots.fronts(moorc.open_run("run")), "fronts.pdf")
    """
    write_output(Path(path), _whole(ax, format_of(Path(path))))


def _figure_of(axes: Axes | list[Axes]) -> Any:
    return np.ravel(np.array(axes, object))[0].get_figure(root=True)


def _whole(axes: Axes | list[Axes], kind: str) -> bytes:
    return _content(_figure_of(axes), kind, 600 if is_in_print() else 200)


def format_of(path: Path) -> str:
    if (kind := path.suffix.lower().removeprefix(".")) not in FORMATS:
        raise InputError(f"{path}: must end in .png, .svg or .pdf.")
    return kind


def _content(figure: Figure, kind: str, dpi: int) -> bytes:
    content = io.BytesIO()
    installed = [name for name in _FURTHER_FONTS if name in fontManager.get_font_names()]
    for text in figure.findobj(Text):
        if isinstance(text, Text) and not text.get_text().isascii():
            text.set_fontfamily([*text.get_fontfamily(), *installed])
    # Journals refuse PDF's Type 3 fonts.
    with warnings.catch_warnings(record=True) as told, matplotlib.rc_context({"pdf.fonttype": 42}):
        warnings.filterwarnings("always", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=dpi)
    for each in told:
        if not re.match("Glyph .* missing|.*does not support .* natively", str(each.message)):
            warnings.warn(each.message, stacklevel=1)
    if missing := re.findall(r"Glyph (\d+)", " ".join(str(each.message) for each in told)):
        logger.warning(
            'No font that Matplotlib knows has "%s", so plots show boxes there. Install Noto Sans CJK, '
            "and delete Matplotlib's font cache; or use other names.",
            "".join(dict.fromkeys(chr(int(each)) for each in missing))[:20],
        )
    return content.getvalue()
