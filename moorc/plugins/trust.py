"""Whose code may run. A run folder is data: its plug-ins run only if this user has run them before."""

import contextlib
import contextvars
import hashlib
from collections.abc import Iterator, Mapping
from typing import Any

from moorc.kernels import cache

_IS_TRUSTING = contextvars.ContextVar("moorc.trust", default=False)
_in_this_process: set[str] = set()


@contextlib.contextmanager
def trusting(is_given: bool = True) -> Iterator[None]:
    """Trust the plug-ins of the studies that are read within a `with` block."""
    token = _IS_TRUSTING.set(is_given or _IS_TRUSTING.get())
    try:
        yield
    finally:
        _IS_TRUSTING.reset(token)


def is_trusting() -> bool:
    return _IS_TRUSTING.get()


def is_trusted(code: str) -> bool:
    return code in _in_this_process or cache.holds(_cache_name(code))


def trust(code: str) -> None:
    """Note for good that this user lets a text run."""
    _in_this_process.add(code)
    cache.read_or_build(_cache_name(code), bytes)


def trust_while_working(code: str) -> None:
    """A worker runs what its client sends, which has checked it."""
    _in_this_process.add(code)


def trust_those_in(study: Mapping[str, Any]) -> None:
    entries = study.get("plugins")
    for entry in entries if isinstance(entries, list) else ():
        if isinstance(entry, dict) and isinstance(entry.get("code"), str):
            trust(entry["code"])


def _cache_name(code: str) -> str:
    return f"trusted/{hashlib.sha256(code.encode()).hexdigest()}"
