"""Compiling a user's correlation, which moorc's own kernels then call by its address."""

import ctypes
import functools
import inspect
import math
import re
import threading
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from moorc.correlations import batches
from moorc.correlations.batches import SinglePhaseFlows, TwoPhaseFlows
from moorc.correlations.declaration import DECLARATION, Correlation
from moorc.correlations.flow import Channel
from moorc.correlations.registry import add_compiled
from moorc.errors import PluginError
from moorc.files.hints import hint
from moorc.kernels.addresses import OF_TWO_RECORDS, call_at, record_reader
from moorc.kernels.entry_points import fail_later, has_failed
from moorc.kernels.jit import INLINED, OPTIONS, inlined, kernel
from moorc.plugins.declarations import OwnCorrelation
from moorc.plugins.plugin import Plugin

_COMPILING = threading.Lock()
_kept: list[Any] = []  # whose addresses are in use
_jitable: set[Callable[..., Any]] = set()
_READERS = {kind: record_reader(kind) for kind in (SinglePhaseFlows, TwoPhaseFlows, Channel)}
_OF_NUMBA = re.compile(r"Failed in|During:|File |\s|$")  # lines of its messages that say nothing
_RULES = "A correlation may use numbers, `if`, loops, `math`, NumPy's functions, and functions of its file."


def number_of(plugin: Plugin, model: OwnCorrelation) -> int:
    """Return the number by which kernels know it. It is compiled once in each process."""
    function = plugin.function(model)
    with _COMPILING:
        return _compiled(plugin, function)


@functools.cache
def _compiled(plugin: Plugin, function: Any) -> int:
    correlation: Correlation = getattr(function, DECLARATION)
    for each in function.__globals__.values():
        if (
            inspect.isfunction(each)
            and each.__module__ == function.__module__
            and each not in _jitable
        ):
            _jitable.add(register_jitable(**INLINED, boundscheck=True)(each))
    loop = _address(plugin, correlation, function, _over_lanes(plugin, correlation))
    switch = 0
    if correlation.switch:
        switch = _address(plugin, correlation, correlation.switch, _switch(correlation.switch))
    return add_compiled(correlation, loop, switch)


def _address(plugin: Plugin, correlation: Correlation, function: Any, loop: Any) -> int:
    flows = SinglePhaseFlows if correlation.is_of_one_phase else TwoPhaseFlows
    signature = numba.void(numba.from_dtype(flows.dtype), numba.from_dtype(Channel.dtype))
    options = {name: OPTIONS[name] for name in ("error_model", "fastmath")}
    try:
        _kept.append(compiled := numba.cfunc(signature, **options)(loop))
    except Exception as error:  # Numba fails in many ways
        raise _not_compiled(plugin, correlation, function, error) from None
    return int(compiled.address)


def _over_lanes(plugin: Plugin, correlation: Correlation) -> Callable[[Any, Any], None]:
    """The loop reports the first lane that has no positive result, or has raised an exception."""
    function = correlation.function
    flows = SinglePhaseFlows if correlation.is_of_one_phase else TwoPhaseFlows

    def on_a_fault(flows_at: int, channel_at: int) -> None:
        if not has_failed() and (
            error := _fault(
                plugin, correlation, _READERS[flows](flows_at), _READERS[Channel](channel_at)
            )
        ):
            fail_later(error)

    _kept.append(report := OF_TWO_RECORDS(on_a_fault))
    address = ctypes.cast(report, ctypes.c_void_p).value or 0

    @inlined
    def of_one_phase(flow: Any, channel: Channel) -> tuple[float, float]:
        try:
            nusselt, friction = function(flow, channel)
            return float(nusselt), float(friction)
        except Exception:
            return math.nan, math.nan

    @inlined
    def of_two_phases(flow: Any, channel: Channel) -> float:
        try:
            return float(function(flow, channel))
        except Exception:
            return math.nan

    if correlation.is_of_one_phase:
        fill, is_sound = batches.over_single_phase(of_one_phase), _transfers_are_sound
    else:
        is_friction = correlation.regime == "two_phase_friction"
        fill = batches.over_two_phase(of_two_phases)
        is_sound = _gradients_are_sound if is_friction else _coefficients_are_sound

    def loop(flows: Any, channel: Channel) -> None:
        fill(flows, channel)
        for lane in range(flows.count):
            if not is_sound(flows, lane):
                call_at(address, flows, channel)
                break

    return loop


def _switch(function: Any) -> Callable[[Any, Any], None]:
    def of_the_first_lane(flows: Any, channel: Channel) -> None:
        flows.found[0] = function(batches.two_phase_flow(flows, 0), channel)

    return of_the_first_lane


@kernel
def _transfers_are_sound(flows: Any, lane: int) -> bool:
    return bool(
        0.0 < flows.nusselt[lane] < math.inf and 0.0 <= flows.friction_factor[lane] < math.inf
    )


@kernel
def _coefficients_are_sound(flows: Any, lane: int) -> bool:
    return bool(0.0 < flows.found[lane] < math.inf)


@kernel
def _gradients_are_sound(flows: Any, lane: int) -> bool:
    return bool(0.0 <= flows.found[lane] < math.inf)


def _fault(plugin: Plugin, correlation: Correlation, flows: Any, channel: Any) -> Exception | None:
    """Say what the correlation has done wrong. Nothing, if a hopeless design has given it nonsense."""
    for lane in range(flows.count):
        flow: Any
        if correlation.is_of_one_phase:
            flow = batches.single_phase_flow(flows, lane, bool(flows.heated))
            found = f"Nu = {flows.nusselt[lane]:g} and f = {flows.friction_factor[lane]:g}"
            is_sound, used = _transfers_are_sound(flows, lane), flow[:3]
            named = ("reynolds", "prandtl")
        else:
            flow = batches.two_phase_flow(flows, lane)
            found, used = f"{flows.found[lane]:g}", (*flow, 1 - flow.quality)
            is_sound = 0 < flows.found[lane] < math.inf
            is_sound |= correlation.regime == "two_phase_friction" and flows.found[lane] == 0
            named = ("quality", "heat_flux")
        if is_sound or not all(0 < each < math.inf for each in (*used, channel.mass_flux)):
            continue
        where = ", ".join(f"flow.{name} = {getattr(flow, name):.6g}" for name in named)
        where = f"at {where} and channel.mass_flux = {channel.mass_flux:.6g}"
        try:  # as plain Python, it may raise, and so tell the line
            with plugin.blamed(correlation.function, f", {where}."), np.errstate(all="raise"):
                correlation.function(flow, channel)
        except PluginError as error:
            return error
        return PluginError(
            f"{plugin.place_of(correlation.function)}: {correlation.name} returns {found} {where}. "
            "It must be positive wherever a search may go, also outside its ranges."
        )
    return None


def _not_compiled(
    plugin: Plugin, correlation: Correlation, function: Any, error: Exception
) -> Exception:
    text = re.sub(r"\x1b\[\d*m", "", str(error))
    lines = re.findall(rf'{re.escape(plugin.file)}(?:", line | \()(\d+)', text)
    if field := re.search(
        r"KeyError: '(\w+)'|Field '(\w+)' was not found", f"{type(error).__name__}: {text}"
    ):
        name = field[1] or field[2]
        line = next(
            (at for at, each in enumerate(plugin.code.split("\n"), 1) if f".{name}" in each), 1
        )
        mend = hint(name, Channel.dtype.names or ())
        return PluginError(f'{plugin.place(line)}: channel has no "{name}". {mend}')
    if not lines:  # the fault is then in how it is called, or in what it returns
        returned = "Nu and Darcy's friction factor" if correlation.is_of_one_phase else "one number"
        return PluginError(
            f"{plugin.place_of(function)}: {function.__name__} must take flow and channel, "
            f"and return {returned} on every path."
        )
    causes = re.findall(r"(?m)(?:TypingError|Unsupported\w+Error): (?!Failed in)(.+)", text)
    causes += [each for each in text.split("\n") if not _OF_NUMBA.match(each)]
    innermost = re.findall(r"(?s)Failed in nopython mode[^\n]*\n\s*([^\n]+)", text)
    cause = [*causes[:1], *innermost][-1].partition(" of type ")[0].rstrip(":. ")[:200]
    return PluginError(
        f"{plugin.place(int(lines[0]))}: Numba cannot compile {function.__name__}: {cause}. {_RULES}"
    )
