"""The search for the value of one unknown at which a margin vanishes.

Kernels cannot be handed functions, so the caller runs the loop:

    begin_search(root, lowest, highest)
    while try_again(root, margin_at(root.value)):
        pass

Margins are in kelvins, or scaled to weigh like them. The last trial is the one that is accepted.
"""

import math

from moorc.kernels.jit import kernel
from moorc.kernels.records import Record
from moorc.kernels.vectors import clip

MARGIN_TOLERANCE = 1e-3
INSIDE, AT_LOWEST, AT_HIGHEST = range(3)
_MOST_TRIALS = 60
_SLOPE_RANGE = 300.0  # the factor by which a slope may differ from the usual one
_NARROWEST = 1e-6  # a bracket this narrow, times the usual slope, holds a jump
_FAR_OFF = -1e3  # stands for a margin that is not a number


class Root(Record):
    """The state of the search for one unknown. Its value and its slope are kept from one search to the next."""

    value: float
    slope: float
    usual_slope: float  # of the margin, by the value; its sign is always right
    tolerance: float  # of the margin
    end: int  # how the last search ended
    lowest: float
    highest: float
    below: float  # the bracket so far
    above: float
    trials: int
    earlier_value: float
    earlier_margin: float


@kernel
def reset(root: Root, value: float, usual_slope: float) -> None:
    root.value, root.end, root.tolerance = value, INSIDE, MARGIN_TOLERANCE
    root.slope = root.usual_slope = usual_slope


@kernel
def begin_search(root: Root, lowest: float, highest: float) -> None:
    root.lowest, root.highest = min(lowest, highest), highest
    root.value = clip(root.value, root.lowest, root.highest)
    root.below, root.above, root.trials, root.end = -math.inf, math.inf, 0, INSIDE


@kernel
def try_again(root: Root, margin: float) -> bool:
    """Take the margin at `root.value`. Return whether that has been set to another trial."""
    margin, value = margin if math.isfinite(margin) else _FAR_OFF, root.value
    if abs(margin) < root.tolerance or root.trials >= _MOST_TRIALS:
        return False
    if margin * root.usual_slope < 0.0:
        root.below, root.end = value, AT_HIGHEST if value >= root.highest else INSIDE
    else:
        root.above, root.end = value, AT_LOWEST if value <= root.lowest else INSIDE
    if root.end != INSIDE:
        return False
    if (root.above - root.below) * abs(root.usual_slope) < _NARROWEST:
        # The margin jumps here, so the search ends on the side that has one.
        safe = root.below if root.usual_slope < 0.0 else root.above
        root.value, root.trials = safe, root.trials + 1
        return safe != value

    if root.trials > 0:
        secant = (margin - root.earlier_margin) / (value - root.earlier_value)
        root.slope = root.usual_slope * clip(
            secant / root.usual_slope, 1 / _SLOPE_RANGE, _SLOPE_RANGE
        )
    step = -margin / root.slope
    is_slow = root.trials > 1 and abs(margin) > 0.5 * abs(root.earlier_margin)
    if math.isfinite(root.above - root.below):
        if is_slow or not root.below < value + step < root.above:
            step = 0.5 * (root.below + root.above) - value
    elif is_slow:
        step = math.copysign(max(abs(step), 2.0 * abs(value - root.earlier_value)), step)
    root.earlier_value, root.earlier_margin = value, margin
    root.value, root.trials = clip(value + step, root.lowest, root.highest), root.trials + 1
    return True


_LEAST_RATE = 0.002
_RECOVERY = 1.4
_NOISE = 1e-5


class Relaxation(Record):
    rate: float
    gap: float  # the last, between what was found and what was assumed


@kernel
def begin_relaxing(relaxation: Relaxation) -> None:
    relaxation.rate, relaxation.gap = 1.0, 0.0


@kernel
def rate_for(relaxation: Relaxation, gap: float) -> float:
    """Return the share of a gap to close in this round.

    After an overshoot, that is the secant's step. Across a jump, it closes in as halving does.
    """
    earlier, relaxation.gap = relaxation.gap, gap
    if gap * earlier >= 0.0:
        relaxation.rate = min(_RECOVERY * relaxation.rate, 1.0)
    elif abs(gap) > _NOISE:
        relaxation.rate = max(relaxation.rate * earlier / (earlier - gap), _LEAST_RATE)
    return relaxation.rate
