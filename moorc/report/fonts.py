"""Fonts for names that the plots' own font cannot draw, such as Chinese ones."""

import contextlib
import functools
import logging

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

logger = logging.getLogger(__name__)


def find_fonts(figure: Figure) -> None:
    """Give each text the installed fonts that have its letters, and warn of letters that none has."""
    undrawn: dict[str, None] = {}
    for text in figure.findobj(Text):
        if isinstance(text, Text) and not text.get_text().isascii():
            own = _letters_of(font_manager.findfont(text.get_fontproperties()))
            lacking = [each for each in text.get_text() if ord(each) not in own and each != "\n"]
            families = {letter: _family_with(letter) for letter in lacking}
            further = dict.fromkeys(filter(None, families.values()))
            text.set_fontfamily([*text.get_fontfamily(), *further])
            undrawn |= dict.fromkeys(letter for letter in lacking if not families[letter])
    if undrawn:
        logger.warning(
            'No font that Matplotlib knows has "%s", so plots show boxes there. Install one, such as '
            "Noto Sans CJK, and delete Matplotlib's font cache; or use other names.",
            "".join(undrawn)[:20],
        )


@functools.cache
def _letters_of(path: str) -> frozenset[int]:
    with contextlib.suppress(OSError, RuntimeError):  # a font that is gone, or damaged
        return frozenset(font_manager.get_font(path).get_charmap())
    return frozenset()


@functools.cache
def _family_with(letter: str) -> str:
    fonts = sorted(
        font_manager.fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name)
    )
    for font in fonts:
        # Matplotlib's last resort has every letter, as a box.
        if "Last Resort" not in font.name and ord(letter) in _letters_of(font.fname):
            return font.name
    return ""
