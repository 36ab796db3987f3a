"""The errors that users are meant to see, each with its exit status."""

from collections.abc import Sequence
from typing import Any


class MoorcError(Exception):
    """A failure that its message explains. A command ends with the status 1.

    Example:
        >>> issubclass(moorc.InputError, moorc.MoorcError)
        True
    """

    exit_status = 1


class InputError(MoorcError, ValueError):
    """A file, key or argument is wrong. The message says which, and how to mend it.

    Example:
        >>> moorc.load("absent.toml")
        Traceback (most recent call last):
        moorc.errors.InputError: absent.toml: no such file. Check the name and the folder.
    """

    exit_status = 2


class FaultsError(InputError):
    """Some keys of a file are wrong."""

    faults: Sequence[Any] = ()


class TooManyError(InputError):
    """A count is past its limit."""


class InfeasibleError(MoorcError):
    """No design keeps all limits. The message names the one that blocks.

    Example:
        >>> keys = {"fluids": ["R245fa"], "limits.net_power.min": "90 MW"}
        >>> moorc.run(moorc.load("study.toml", keys), progress=False)
        Traceback (most recent call last):
        moorc.errors.InfeasibleError: ...limits.net_power...
    """

    exit_status = 3


class PluginError(InputError):
    """A user's own model has failed, or may not be run. The message has its file and line."""
