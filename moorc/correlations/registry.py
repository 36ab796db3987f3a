"""Every correlation by the name that a study gives it, and by the number that kernels know it by.

moorc's own are compiled into the kernels, and have small numbers. A user's is compiled on its own. Its number
is the address of its `Facts`, which hold the addresses of its code.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, Protocol

from moorc.correlations import banks, bundles, plates, tubes
from moorc.correlations.batches import over_single_phase, over_two_phase, set_first_lane
from moorc.correlations.declaration import DECLARATION, OF_TWO_PHASES, Correlation, Passage, Regime
from moorc.correlations.flow import Channel, TwoPhaseFlow
from moorc.kernels.addresses import call_at, record_reader
from moorc.kernels.jit import chooser, inlined, kernel
from moorc.kernels.records import Floats, Record, Records, array

CORRELATIONS: tuple[Correlation, ...] = tuple(
    getattr(each, DECLARATION)
    for module in (plates, tubes, banks, bundles)
    for each in vars(module).values()
    if hasattr(each, DECLARATION) and each.__module__ == module.__name__
)
# Those of a family share a signature.
_SINGLE_PHASE = [each for each in CORRELATIONS if each.is_of_one_phase]
_TWO_PHASE = [each for each in CORRELATIONS if not each.is_of_one_phase]
_OWN_COUNT = len(CORRELATIONS)


class Named(Protocol):
    """What a study's checks know of a correlation. Of a user's, that needs none of its code."""

    @property
    def name(self) -> str: ...
    @property
    def regime(self) -> Regime: ...
    @property
    def passage(self) -> Passage: ...
    @property
    def source(self) -> str: ...
    @property
    def friction(self) -> str | None: ...


def named(regime: Regime, passage: Passage, users: Iterable[Named] = ()) -> dict[str, Named]:
    """The correlations that a key may name. Single-phase ones serve a supercritical fluid too."""
    regimes = (regime, "single_phase") if regime == "supercritical" else (regime,)
    every: tuple[Named, ...] = (*CORRELATIONS, *users)
    return {c.name: c for c in every if c.regime in regimes and c.passage in (passage, "any")}


class Facts(Record):
    """What kernels know of a correlation."""

    place: int  # in its family
    viscosity_exponent: float
    has_switch: bool
    ranges: Floats = array(len(OF_TWO_PHASES), 2)  # in the order of its `quantities`
    # Of a user's: the addresses of its loop over lanes, and of its switch.
    loop: int
    switch: int


def _facts(correlation: Correlation, **fields: int) -> Records:
    facts = Facts.zeros()
    facts["viscosity_exponent"] = correlation.viscosity_exponent
    facts["has_switch"] = correlation.switch is not None
    for index, name in enumerate(correlation.quantities):
        facts["ranges"][0, index] = correlation.ranges.get(name, (0, math.inf))
    for name, value in fields.items():
        facts[name] = value
    return facts


_OWN_FACTS = Facts.stacked(
    [
        _facts(each, place=(_SINGLE_PHASE if each.is_of_one_phase else _TWO_PHASE).index(each))
        for each in CORRELATIONS
    ]
)
_BY_NUMBER = dict(enumerate(CORRELATIONS))
_USERS_FACTS: list[Records] = []  # kept, since designs hold their addresses
_facts_at = record_reader(Facts)


def add_compiled(correlation: Correlation, loop: int, switch: int) -> int:
    """Make a user's correlation known by the addresses of its code, and return its number."""
    _USERS_FACTS.append(facts := _facts(correlation, loop=loop, switch=switch))
    _BY_NUMBER[facts.ctypes.data] = correlation
    return int(facts.ctypes.data)


def numbered(number: int) -> Correlation:
    return _BY_NUMBER[number]


@inlined
def facts_of(number: int) -> Any:
    return _OWN_FACTS[number] if number < _OWN_COUNT else _facts_at(number)


def _over_lanes(loops: list[Callable[[Any, Any], None]], name: str) -> Callable[..., None]:
    own = chooser(loops)

    def apply(number: int, flows: Any, channel: Channel) -> None:
        if number < _OWN_COUNT:
            own(_OWN_FACTS[number].place, flows, channel)
        else:
            call_at(_facts_at(number).loop, flows, channel)

    apply.__name__ = apply.__qualname__ = name  # compiled symbols must differ
    return kernel(apply)


@kernel
def _no_switch(flow: TwoPhaseFlow, channel: Channel) -> float:
    return -1.0


apply_single_phase = _over_lanes(
    [over_single_phase(c.function) for c in _SINGLE_PHASE], "one_phase"
)
apply_two_phase = _over_lanes([over_two_phase(c.function) for c in _TWO_PHASE], "two_phases")
_own_switch = chooser([c.switch or _no_switch for c in _TWO_PHASE])


@kernel
def two_phase_switch(number: int, flow: TwoPhaseFlow, channel: Channel, scratch: Any) -> float:
    """Return the quality at which it jumps, or -1. A user's gets the flow in the first lane of `scratch`."""
    facts = facts_of(number)
    if not facts.has_switch:
        return -1.0
    if number < _OWN_COUNT:
        return _own_switch(facts.place, flow, channel)  # type: ignore[no-any-return]
    set_first_lane(scratch, flow)
    call_at(facts.switch, scratch, channel)
    return scratch.found[0]  # type: ignore[no-any-return]
