"""Every correlation by the name a study gives it, with its source and validity range.

To add one, write its kernel and list it here. The study file, the warnings and the reference
page all follow from this list.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from moorc.correlations import plates, tubes
from moorc.correlations.flow import Channel, TwoPhaseFlow
from moorc.jit import chooser, kernel

Regime = Literal["single_phase", "supercritical", "boiling", "condensing", "two_phase_friction"]
Passage = Literal["plate", "any"]


@dataclass(frozen=True)
class Correlation:
    name: str
    regime: Regime
    passage: Passage
    function: Callable[[Any, Channel], Any]
    source: str
    # Keys are those of `moorc.correlations.validity.QUANTITIES`.
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # The friction correlation that goes with it, if not the usual one of its passage.
    friction: str | None = None
    # The quality at which it jumps from one formula to another, so that a node can sit there.
    switch: Callable[[TwoPhaseFlow, Channel], float] | None = None
    # A warning for every design that uses it.
    caution: str = ""


_AMALFI = "Amalfi, Vakili-Farahani and Thome 2016"
_HAN = "Han, Lee and Kim 2003"
_HAN_RANGES = {"chevron_angle": (45, 70), "mass_flux": (13, 34), "equivalent_reynolds": (300, 4000)}

CORRELATIONS = (
    Correlation(
        "martin",
        "single_phase",
        "plate",
        plates.martin,
        "Martin 1996, as in the VDI Heat Atlas",
        {"reynolds": (200, 10000), "chevron_angle": (0, 80)},
    ),
    Correlation(
        "petukhov",
        "supercritical",
        "any",
        tubes.petukhov,
        "Petukhov, Krasnoshchekov and Protopopov 1961; a fit for smooth tubes",
        {"reynolds": (2e4, 8.6e5)},
    ),
    Correlation("amalfi", "boiling", "plate", plates.amalfi_boiling, _AMALFI),
    Correlation(
        "han",
        "boiling",
        "plate",
        plates.han_boiling,
        _HAN,
        {**_HAN_RANGES, "heat_flux": (2500, 8500)},
        friction="han_boiling",
    ),
    Correlation(
        "longo",
        "condensing",
        "plate",
        plates.longo_condensing,
        "Longo, Righetti and Zilio 2015",
        switch=plates.longo_switch,
    ),
    Correlation(
        "han",
        "condensing",
        "plate",
        plates.han_condensing,
        _HAN,
        _HAN_RANGES,
        friction="han_condensing",
    ),
    Correlation("amalfi", "two_phase_friction", "plate", plates.amalfi_friction, _AMALFI),
    Correlation(
        "han_boiling", "two_phase_friction", "plate", plates.han_boiling_friction, _HAN, _HAN_RANGES
    ),
    Correlation(
        "han_condensing",
        "two_phase_friction",
        "plate",
        plates.han_condensing_friction,
        _HAN,
        _HAN_RANGES,
    ),
)


def named(regime: Regime, passage: Passage) -> dict[str, Correlation]:
    """The correlations that a key may name. Single-phase ones serve a supercritical fluid too."""
    regimes = (regime, "single_phase") if regime == "supercritical" else (regime,)
    return {
        c.name: c for c in CORRELATIONS if c.regime in regimes and c.passage in (passage, "any")
    }


# Kernels know a correlation by its place in one of these families, which share a signature.
SINGLE_PHASE = tuple(c for c in CORRELATIONS if c.regime in ("single_phase", "supercritical"))
TWO_PHASE = tuple(c for c in CORRELATIONS if c.regime in ("boiling", "condensing"))
FRICTION = tuple(c for c in CORRELATIONS if c.regime == "two_phase_friction")


def number(correlation: Correlation) -> int:
    family = next(family for family in (SINGLE_PHASE, TWO_PHASE, FRICTION) if correlation in family)
    return family.index(correlation)


@kernel
def _no_switch(flow: TwoPhaseFlow, channel: Channel) -> float:
    return -1.0


single_phase_transfer = chooser([c.function for c in SINGLE_PHASE])
two_phase_coefficient = chooser([c.function for c in TWO_PHASE])
two_phase_switch = chooser([c.switch or _no_switch for c in TWO_PHASE])
two_phase_gradient = chooser([c.function for c in FRICTION])
