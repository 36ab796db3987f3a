"""Declaring a function as a correlation. moorc's own and a user's are declared alike."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args

from moorc.errors import InputError
from moorc.files.spelling import plain

if TYPE_CHECKING:
    from moorc.correlations.flow import Channel, TwoPhaseFlow

Regime = Literal["single_phase", "supercritical", "boiling", "condensing", "two_phase_friction"]
Passage = Literal["plate", "tube", "shell", "bundle", "fins", "any"]
Function = TypeVar("Function", bound=Callable[..., Any])
DECLARATION = "moorc_declaration"  # the attribute of a function that holds it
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


@dataclass(frozen=True, eq=False)
class Correlation:
    name: str
    regime: Regime
    passage: Passage
    function: Callable[[Any, Any], Any]
    source: str
    ranges: Mapping[str, tuple[float, float]]
    friction: str | None
    switch: "Callable[[TwoPhaseFlow, Channel], float] | None"
    is_only_for_papers: bool
    viscosity_exponent: float

    @property
    def is_of_one_phase(self) -> bool:
        return self.regime in ("single_phase", "supercritical")

    @property
    def quantities(self) -> tuple[str, ...]:
        """In which it may have a range. Their labels and units are in `validity`."""
        return OF_SINGLE_PHASE if self.is_of_one_phase else OF_TWO_PHASES


def correlation(
    regime: Regime,
    passage: Passage,
    *,
    name: str = "",
    source: str = "",
    ranges: Mapping[str, tuple[float, float]] | None = None,
    friction: str | None = None,
    switch: "Callable[[TwoPhaseFlow, Channel], float] | None" = None,
    viscosity_exponent: float = math.nan,
    is_only_for_papers: bool = False,
) -> Callable[[Function], Function]:
    """Declare a function of `flow` and `channel` as a correlation, which an exchanger's keys can name.

    It is written for one point, in SI units, and Numba compiles it. For boiling and condensing it returns the
    coefficient in W/m²K; for two-phase friction, Pa/m; and for one phase, Nu and Darcy's friction factor.

    Args:
        regime: "boiling", "condensing", "two_phase_friction", "single_phase" or "supercritical".
        passage: Where the fluid flows: "plate", "tube", "shell", "bundle", "fins" or "any".
        name: What a study calls it. By default it is the function's name.
        source: The work that `methods` cites for it.
        ranges: The lowest and the highest value of each quantity. A design outside them has a warning.
        friction: The two-phase friction that goes with it, if not the usual one of its passage.
        switch: A function like it, of the quality at which it jumps. The march then puts a node there.
        viscosity_exponent: n, if the wall acts only through a factor (μ/μw)^n on Nu. It saves time.
        is_only_for_papers: Whether a design that uses it has a serious warning.

    Example:
        >>> @moorc.correlation("boiling", "plate", source="Author 2027", ranges={"mass_flux": (20, 80)})
        ... def my_boiling(flow, channel):
        ...     return 4.0 * flow.heat_flux**0.67
    """
    for given, known in ((regime, get_args(Regime)), (passage, get_args(Passage))):
        if given not in known:
            raise InputError(
                f'A correlation cannot be for "{given}". Choose from: {", ".join(known)}.'
            )

    def declare(function: Function) -> Function:
        declared = Correlation(
            plain(name or function.__name__),
            regime,
            passage,
            function,
            str(source),
            {quantity: _span(quantity, ends) for quantity, ends in (ranges or {}).items()},
            friction,
            switch,
            is_only_for_papers,
            float(viscosity_exponent),
        )
        for quantity in declared.ranges.keys() - set(declared.quantities):
            raise InputError(
                f'The correlation "{declared.name}" has a range of "{quantity}". '
                f"Choose from: {', '.join(declared.quantities)}."
            )
        setattr(function, DECLARATION, declared)
        return function

    return declare


def _span(quantity: str, ends: Any) -> tuple[float, float]:
    if not (isinstance(ends, tuple | list) and len(ends) == 2 and 0 <= ends[0] <= ends[1] > 0):
        raise InputError(f"The range of {quantity} must be two numbers, as (20, 80).")
    return ends[0], ends[1]
