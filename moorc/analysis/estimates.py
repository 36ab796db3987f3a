"""Least squares for a few unknowns and many noisy rows, with intervals. It knows nothing of plants.

SciPy finds the unknowns from a sample of the rows. The residuals of all rows are nearly linear from there,
so one step on all of them gives the estimate, at a tenth of the cost.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import stdtrit

from moorc.kernels.records import Floats

# For the places of some rows: a function from the unknowns to [row, quantity], with NaN where there is none.
Residuals = Callable[[Any], Callable[[Floats], Floats]]
LEVEL = 0.9
_SAMPLED, _BLOCKS = 120, 40
_STEP = 0.01  # of an unknown, each of which is about a relative change
_WILD = 6.0  # standard deviations
_MAD_TO_DEVIATION = 1.4826
# Of the slopes, each scaled to 1: a mix of unknowns that moves the residuals less than this is not seen.
_LEAST_EFFECT, _IN_THE_MIX = 0.05, 0.25
_UNSEEN = 0.5  # an interval that reaches this far says nothing


class Estimate(NamedTuple):
    values: Floats
    low: Floats
    high: Floats
    residuals: Floats  # [row, quantity]
    is_wild: Any  # likewise
    confounded: list[
        list[int]
    ]  # groups of unknowns that cannot be told apart; one alone has no effect


def estimated(
    residuals_of: Residuals, rows: Any, start: Floats, bounds: Floats, accuracy: Floats
) -> Estimate:
    """`accuracy` is the model's own error in each quantity, which no number of rows averages out."""
    sampled = residuals_of(rows[np.unique(np.linspace(0, len(rows) - 1, _SAMPLED).astype(int))])
    for _ in range(2):  # the first weights are those of the misfit, and the second of the noise
        start = _descended(sampled, start, bounds, _deviations(sampled(start), accuracy))
    of_all = residuals_of(rows)
    here = of_all(start)
    slopes = _slopes(of_all, start, here, bounds)
    is_known = np.isfinite(here) & np.isfinite(slopes).all(axis=2)
    slopes, left, is_wild = np.nan_to_num(slopes), here, np.zeros(here.shape, bool)
    for _ in range(3):
        deviations = _deviations(left, accuracy)
        is_wild = abs(left - _medians(left)) > _WILD * deviations
        weights = (is_known & ~is_wild) / deviations
        effects, confounded = _without_the_unseen(slopes * weights[..., None])
        # The unit matrix is a weak pull to the start, which decides only what the rows cannot.
        inverse = np.linalg.inv(np.einsum("rqi,rqj->ij", effects, effects) + np.eye(len(start)))
        step = -inverse @ np.einsum("rqi,rq->i", effects, np.nan_to_num(here) * weights)
        values = (start + step).clip(*bounds)
        left = here + slopes @ (values - start)
    reach = _reach(effects, np.nan_to_num(left) * weights, weights * accuracy, inverse)
    confounded += [
        [int(each)]
        for each in np.flatnonzero(reach > _UNSEEN)
        if not any(each in own for own in confounded)
    ]
    low, high = ((values + sign * reach).clip(*bounds) for sign in (-1, 1))
    return Estimate(values, low, high, left, is_wild, confounded)


def _medians(residuals: Floats) -> Floats:
    known = (column[np.isfinite(column)] for column in residuals.T)
    return np.array([np.median(each) if len(each) else 0.0 for each in known])


def _deviations(residuals: Floats, least: Floats) -> Floats:
    return np.maximum(_MAD_TO_DEVIATION * _medians(abs(residuals - _medians(residuals))), least)


def _descended(
    residuals: Callable[[Floats], Floats], start: Floats, bounds: Floats, deviations: Floats
) -> Floats:
    # What is far off at the start would count as wild, so the first scale holds the misfit too.
    scale = np.hypot(deviations, _medians(residuals(start)))

    def scaled(values: Floats) -> Floats:
        return np.append(np.nan_to_num(residuals(values) / scale, nan=_WILD), values)

    def slopes(values: Floats) -> Floats:
        found = _slopes(residuals, values, residuals(values), bounds) / scale[:, None]
        return np.vstack([np.nan_to_num(found).reshape(-1, len(values)), np.eye(len(values))])

    found = least_squares(
        scaled,
        start,
        slopes,
        bounds,
        "dogbox",
        1e-3,
        1e-3,
        loss="cauchy",
        f_scale=2.0,
        max_nfev=15,
    )
    return np.asarray(found.x)


def _slopes(
    residuals: Callable[[Floats], Floats], values: Floats, here: Floats, bounds: Floats
) -> Floats:
    """[row, quantity, unknown]."""
    steps = np.where(values + _STEP > bounds[1], -_STEP, _STEP)
    return np.stack(
        [(residuals(values + own) - here) / own.sum() for own in np.diag(steps)], axis=2
    )


def _without_the_unseen(effects: Floats) -> tuple[Floats, list[list[int]]]:
    """Take out the mixes of unknowns whose effect is no more than the error of the slopes, and name them."""
    flat = effects.reshape(-1, effects.shape[2])
    norms = np.linalg.norm(flat, axis=0).clip(min=1e-12)
    squares, mixes = np.linalg.eigh((flat / norms).T @ (flat / norms))
    is_seen = squares > _LEAST_EFFECT**2
    groups = {tuple(np.flatnonzero(abs(mix) > _IN_THE_MIX).tolist()) for mix in mixes.T[~is_seen]}
    seen = mixes[:, is_seen] @ mixes[:, is_seen].T
    whole = (own for own in groups if not any({*own} < {*other} for other in groups))
    return effects / norms @ seen * norms, sorted(map(list, whole))


def _reach(effects: Floats, residuals: Floats, errors: Floats, inverse: Floats) -> Floats:
    """Return half the width of each interval.

    The scatter between blocks of neighbouring rows stands for the noise, which may thus last for a
    while, and be shared by the quantities of a row.
    """
    scores = np.einsum("rqi,rq->ri", effects, residuals)
    blocks = np.array(
        [each.sum(axis=0) for each in np.array_split(scores, min(_BLOCKS, len(scores)))]
    )
    rows, unknowns = scores.shape
    noise = (
        blocks.T @ blocks * len(blocks) / max(len(blocks) - 1, 1) * rows / max(rows - unknowns, 1)
    )
    biases = np.einsum("rqi,rq->qi", effects, errors)
    variances = np.diag(inverse @ (noise + biases.T @ biases + np.eye(unknowns)) @ inverse)
    return np.asarray(stdtrit(max(len(blocks) - 1, 1), 0.5 + LEVEL / 2) * np.sqrt(variances))
