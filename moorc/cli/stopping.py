"""Stopping a command by Ctrl-C, SIGTERM or a closed terminal."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from types import FrameType

_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]
_USUAL_HANDLERS = (signal.SIG_DFL, signal.default_int_handler)
_is_asked = threading.Event()


def _interrupt(number: int, frame: FrameType | None) -> None:
    _is_asked.set()
    raise KeyboardInterrupt


@contextlib.contextmanager
def signals_as_interrupts() -> Iterator[None]:
    """Turn signals into interrupts, so that a command always cancels its jobs and leaves no partial file."""
    handlers = {number: signal.getsignal(number) for number in _SIGNALS}
    # Under nohup, SIGHUP stays ignored.
    replaced = {number: old for number, old in handlers.items() if old in _USUAL_HANDLERS}
    for number in replaced:
        signal.signal(number, _interrupt)
    try:
        yield
    finally:
        _is_asked.clear()
        for number, old in replaced.items():
            signal.signal(number, old)


@contextlib.contextmanager
def interrupts_unwrapped() -> Iterator[None]:
    """Pydantic and other compiled libraries turn an interrupt into an error of their own."""
    try:
        yield
    except Exception:
        if _is_asked.is_set():
            _is_asked.clear()
            raise KeyboardInterrupt from None
        raise
    except KeyboardInterrupt:
        _is_asked.clear()
        raise
