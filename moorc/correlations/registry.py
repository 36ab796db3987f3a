"""Every correlation by the name a study gives it, with its source and validity range.

To add one, write its kernel and list it here. The study file, the warnings and the reference
page all follow from this list.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from moorc.correlations import banks, bundles, plates, tubes
from moorc.correlations.batches import over_single_phase, over_two_phase
from moorc.correlations.flow import Channel, TwoPhaseFlow
from moorc.kernels.jit import chooser, kernel

Regime = Literal["single_phase", "supercritical", "boiling", "condensing", "two_phase_friction"]
Passage = Literal["plate", "tube", "shell", "bundle", "fins", "any"]
# What a design's warnings can check.
OF_SINGLE_PHASE = ("reynolds", "prandtl", "mass_flux", "chevron_angle")
OF_TWO_PHASES = (
    "equivalent_reynolds",
    "prandtl",
    "mass_flux",
    "chevron_angle",
    "heat_flux",
    "reduced_pressure",
)


@dataclass(frozen=True)
class Correlation:
    name: str
    regime: Regime
    passage: Passage
    function: Callable[[Any, Channel], Any]
    source: str
    # In the quantities above, whose labels and units are in `validity`.
    ranges: Mapping[str, tuple[float, float]]
    # The friction correlation that goes with it, if not the usual one of its passage.
    friction: str | None = None
    # The quality at which it jumps from one formula to another, so that a node can sit there.
    switch: Callable[[TwoPhaseFlow, Channel], float] | None = None
    is_only_for_papers: bool = False  # a design that uses it has a serious warning
    # If the wall acts only through a factor (μ/μw)^n on Nu, then n. It saves time, and may be left out.
    viscosity_exponent: float = math.nan

    def __post_init__(self) -> None:
        known = (
            OF_SINGLE_PHASE if self.regime in ("single_phase", "supercritical") else OF_TWO_PHASES
        )
        if not self.ranges:
            raise ValueError(
                f'The correlation "{self.name}" needs a range of {" or ".join(known)}.'
            )
        for quantity in self.ranges.keys() - set(known):
            raise ValueError(
                f'The correlation "{self.name}" has a range of "{quantity}". Choose from: {", ".join(known)}.'
            )


_AMALFI = "Amalfi, Vakili-Farahani and Thome 2016"
_AMALFI_RANGES = {"chevron_angle": (27, 70), "mass_flux": (5.5, 610)}
_HAN, _HAN_CONDENSING = "Han, Lee and Kim 2003a", "Han, Lee and Kim 2003b"
_HAN_RANGES = {"chevron_angle": (45, 70), "mass_flux": (13, 34), "equivalent_reynolds": (300, 4000)}
_YAN_LIN = {"chevron_angle": (60, 60), "mass_flux": (55, 70), "equivalent_reynolds": (2000, 10000)}
_ZHANG = "Zhang, Elmegaard and Haglind 2021"

CORRELATIONS = (
    Correlation(
        "martin",
        "single_phase",
        "plate",
        plates.martin,
        "Martin 1996, as in the VDI Heat Atlas",
        {"reynolds": (200, 10000), "chevron_angle": (0, 80)},
        viscosity_exponent=1 / 6,
    ),
    Correlation(
        "petukhov",
        "supercritical",
        "any",
        tubes.petukhov,
        "Petukhov, Krasnoshchekov and Protopopov 1961; a fit for smooth tubes",
        {"reynolds": (2e4, 8.6e5)},
    ),
    Correlation("amalfi", "boiling", "plate", plates.amalfi_boiling, _AMALFI, _AMALFI_RANGES),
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
        {"mass_flux": (5, 150)},
        switch=plates.longo_switch,
    ),
    Correlation(
        "han",
        "condensing",
        "plate",
        plates.han_condensing,
        _HAN_CONDENSING,
        _HAN_RANGES,
        friction="han_condensing",
    ),
    Correlation(
        "amalfi", "two_phase_friction", "plate", plates.amalfi_friction, _AMALFI, _AMALFI_RANGES
    ),
    Correlation(
        "han_boiling", "two_phase_friction", "plate", plates.han_boiling_friction, _HAN, _HAN_RANGES
    ),
    Correlation(
        "han_condensing",
        "two_phase_friction",
        "plate",
        plates.han_condensing_friction,
        _HAN_CONDENSING,
        _HAN_RANGES,
    ),
    Correlation(
        "kumar",
        "single_phase",
        "plate",
        plates.kumar,
        "Kumar 1984",
        {"reynolds": (0.1, 10000), "chevron_angle": (25, 60)},
        viscosity_exponent=0.17,
    ),
    Correlation(
        "chisholm_wanniarachchi",
        "single_phase",
        "plate",
        plates.chisholm_wanniarachchi,
        "Chisholm and Wanniarachchi 1992; over twice Martin's",
        {"reynolds": (1000, math.inf), "chevron_angle": (30, 80)},
        viscosity_exponent=0.0,
    ),
    Correlation(
        "hsieh_lin",
        "single_phase",
        "plate",
        plates.hsieh_lin,
        "Hsieh and Lin 2002, for liquid R410A",
        {"chevron_angle": (60, 60)},
        viscosity_exponent=0.14,
    ),
    Correlation(
        "yan_lin",
        "boiling",
        "plate",
        plates.yan_lin,
        "Yan and Lin 1999; far below its own data",
        _YAN_LIN,
        friction="yan_lin",
        is_only_for_papers=True,
    ),
    Correlation(
        "yan_lin",
        "two_phase_friction",
        "plate",
        plates.yan_lin_friction,
        "Yan and Lin 1999",
        _YAN_LIN,
    ),
    Correlation(
        "yan_lio_lin",
        "condensing",
        "plate",
        plates.yan_lio_lin,
        "Yan, Lio and Lin 1999; without its friction fit, which is 60 times too low",
        {"chevron_angle": (60, 60), "mass_flux": (60, 120)},
        is_only_for_papers=True,
    ),
    Correlation(
        "zhang",
        "condensing",
        "plate",
        plates.zhang,
        _ZHANG,
        {"chevron_angle": (65, 65)},
        friction="zhang",
    ),
    Correlation(
        "zhang",
        "two_phase_friction",
        "plate",
        plates.zhang_friction,
        _ZHANG,
        {"chevron_angle": (65, 65)},
    ),
    Correlation(
        "gnielinski",
        "single_phase",
        "tube",
        tubes.gnielinski,
        "Gnielinski 1976; laminar below Re 2300, and a straight line from there to 4000",
        {"reynolds": (2300, 5e6), "prandtl": (0.5, 2000)},
        viscosity_exponent=0.0,
    ),
    Correlation(
        "dittus_boelter",
        "single_phase",
        "tube",
        tubes.dittus_boelter,
        "Dittus and Boelter 1930",
        {"reynolds": (1e4, math.inf), "prandtl": (0.6, 160)},
        viscosity_exponent=0.0,
    ),
    Correlation(
        "gungor_winterton",
        "boiling",
        "tube",
        tubes.gungor_winterton,
        "Gungor and Winterton 1987; dry-out is not modelled",
        {"mass_flux": (12, 8200), "reduced_pressure": (0.002, 0.9)},
        switch=tubes.gungor_winterton_switch,
    ),
    Correlation(
        "cooper",
        "boiling",
        "tube",
        tubes.cooper,
        "Cooper 1984, with Dobson and Chato's annular convection",
        {"reduced_pressure": (0.001, 0.9)},
    ),
    Correlation(
        "gorenflo",
        "boiling",
        "tube",
        tubes.gorenflo,
        "Gorenflo 1993, with the same convection; not for water",
        {"reduced_pressure": (0.0005, 0.9)},
    ),
    Correlation(
        "shah", "condensing", "tube", tubes.shah, "Shah 1979", {"reduced_pressure": (0.002, 0.44)}
    ),
    Correlation(
        "dobson_chato",
        "condensing",
        "tube",
        tubes.dobson_chato,
        "Dobson and Chato 1998",
        {"mass_flux": (25, 800)},
        switch=tubes.dobson_chato_switch,
    ),
    Correlation(
        "chisholm",
        "two_phase_friction",
        "tube",
        tubes.chisholm,
        "Chisholm 1973",
        {"equivalent_reynolds": (2000, math.inf)},
    ),
    Correlation(
        "kern", "single_phase", "shell", banks.kern, "Kern 1950", {"reynolds": (2000, 1e6)}
    ),
    Correlation(
        "briggs_young",
        "single_phase",
        "fins",
        banks.briggs_young,
        "Briggs and Young 1963, with ESDU 86022's friction",
        {"reynolds": (1000, 18000)},
        viscosity_exponent=0.0,
    ),
    Correlation(
        "zukauskas",
        "single_phase",
        "bundle",
        bundles.zukauskas,
        "Zukauskas 1972, with Jakob's friction",
        {"reynolds": (1000, 2e5)},
        viscosity_exponent=0.25,
    ),
    Correlation(
        "palen",
        "boiling",
        "bundle",
        bundles.palen,
        "Palen 1983, with Mostinski's nucleate boiling",
        {"reduced_pressure": (0.001, 0.9)},
    ),
    Correlation(
        "nusselt_kern",
        "condensing",
        "bundle",
        bundles.nusselt_kern,
        "Nusselt 1916, with Kern's factor for rows; no vapour shear",
        {"reduced_pressure": (0.001, 0.9)},
    ),
    Correlation(
        "homogeneous",
        "two_phase_friction",
        "bundle",
        bundles.homogeneous,
        "Jakob 1938, with the phases mixed",
        {"mass_flux": (0.5, 500)},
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
VISCOSITY_EXPONENTS = np.array([c.viscosity_exponent for c in SINGLE_PHASE])
HAS_SWITCH = np.array([c.switch is not None for c in TWO_PHASE])
# [correlation, quantity, end]. The quantities are those of `OF_SINGLE_PHASE` or `OF_TWO_PHASES`.
SINGLE_PHASE_RANGES, TWO_PHASE_RANGES = (
    np.array([[c.ranges.get(name, (0, math.inf)) for name in names] for c in family], float)
    for family, names in ((SINGLE_PHASE, OF_SINGLE_PHASE), (TWO_PHASE, OF_TWO_PHASES))
)


def number(correlation: Correlation) -> int:
    family = next(family for family in (SINGLE_PHASE, TWO_PHASE, FRICTION) if correlation in family)
    return family.index(correlation)


@kernel
def _no_switch(flow: TwoPhaseFlow, channel: Channel) -> float:
    return -1.0


single_phase_transfers = chooser([over_single_phase(c.function) for c in SINGLE_PHASE])
two_phase_coefficients = chooser([over_two_phase(c.function) for c in TWO_PHASE])
two_phase_gradients = chooser([over_two_phase(c.function) for c in FRICTION])
two_phase_switch = chooser([c.switch or _no_switch for c in TWO_PHASE])
