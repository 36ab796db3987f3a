"""The errors that users are meant to see, each with its exit status."""

import difflib
from collections.abc import Iterable


class MoorcError(Exception):
    """A failure that is explained by its message alone."""

    exit_status = 1


class InputError(MoorcError, ValueError):
    """A file, key or argument is wrong. The message says which, and how to mend it."""

    exit_status = 2


class InfeasibleError(MoorcError):
    """No design meets the constraints. The message names the one that blocks."""

    exit_status = 3


def did_you_mean(word: str, choices: Iterable[str], most: int = 1) -> str:
    """A hint at the choices nearest to a mistyped word, or "" if none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    near = difflib.get_close_matches(word.lower(), by_lower_case, n=most, cutoff=0.6)
    holding = sorted(
        (name for name in by_lower_case if len(word) > 2 and word.lower() in name), key=len
    )
    return asking([by_lower_case[name] for name in near or holding[:most]])


def asking(names: list[str]) -> str:
    return "Did you mean " + " or ".join(f'"{name}"' for name in names) + "?" if names else ""


def hint(word: str, choices: Iterable[str]) -> str:
    """The nearest choice if one is near, otherwise all of them."""
    names = list(choices)
    return did_you_mean(word, names) or "Choose from: " + ", ".join(names) + "."
