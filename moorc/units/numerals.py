"""Numbers as people write them: with a decimal point or comma, and with separators of thousands."""

import re

# A number, then whatever follows it.
LEADING_NUMBER = re.compile(
    r"([-+]?[.,]?\d(?:[\d.,']|\s(?=\d{3}(?!\d)))*(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:([{other}' ])\d{{3}})(?:\1\d{{3}})*|\d*)(?:\{mark}\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in ((".", ","), (",", "."))
}


def tidy(text: str) -> str:
    """Return a text with one kind of space, minus and apostrophe."""
    return " ".join(text.translate(_FULL_WIDTH).replace("−", "-").replace("’", "'").split())  # noqa: RUF001


def decimal_mark(numeral: str) -> str | None:
    """The mark that a numeral can only have; None if it has none, or could have either."""
    fits = [mark for mark, form in _FORMS.items() if form.fullmatch(numeral)]
    return fits[0] if len(fits) == 1 else None


def to_float(numeral: str, mark: str | None) -> float:
    """`mark` decides only what could be read both ways. A ValueError says how to mend it."""
    if _EITHER.fullmatch(numeral) and mark is None:
        whole, rest = re.split("[.,]", numeral)
        raise ValueError(
            f"could mean {whole}{rest} or {whole}.{rest}. Write {whole}{rest} or {whole}.{rest}0."
        )
    mark = decimal_mark(numeral) or mark or "."
    if not _FORMS[mark].fullmatch(numeral):
        raise ValueError("is not a number. Check its decimal mark and its separators of thousands.")
    return float(
        re.sub(
            r"[^-+\deE.]", "", numeral.replace(".", "" if mark == "," else ".").replace(mark, ".")
        )
    )


def in_text(numeral: str) -> float:
    """Read a number from a study or the command line, where a point is a decimal point, as in TOML."""
    return to_float(numeral, None if "," in numeral else ".")


def figure(value: float, digits: int = 3) -> str:
    """Format a number to so many significant digits, but with every digit before the point."""
    text = f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
    return re.sub("^-", "−", text)
