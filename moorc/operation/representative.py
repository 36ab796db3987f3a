"""A few conditions that stand for the hours of a year.

Hours are grouped by k-means, mostly along a rough guess at a plant's power, since the limits that
bend its curve lie across that. Nothing here depends on a design.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.cluster.vq import vq

from moorc import units
from moorc.kernels.records import Floats
from moorc.operation.conditions import GivenConditions
from moorc.operation.site import Site
from moorc.series.rows import AIR, HUMIDITY, WET_BULB
from moorc.study.schema.settings import Settings

# Net power goes roughly as these powers of the span from sink to source, and of the source's flow.
SPAN_EXPONENT, FLOW_EXPONENT = 2.6, 0.7
_NEGLIGIBLE = 0.02  # of the usual guess; a plant stands still in such an hour
_ROUNDS = 40
_LEAST_VARIANCE = 1e-9  # quantities may go together exactly
_LEVELS_OF_PRICE, _STEP_OF_THE_GUESS = 128, 0.01


class Representative(NamedTuple):
    """Hours that are alike in all that follows make one group, and each array has a place for each."""

    given: GivenConditions
    condition: Any  # the one that stands for it
    hours: Floats
    scale: Floats  # of its guess at power, over the mean of that condition's
    price: Floats  # over the year's mean


def with_plain_keys(given: GivenConditions, site: Site, settings: Settings) -> GivenConditions:
    """Every source has its temperature, in place of a pressure; and a tower its wet bulb."""
    kept = {key: each for key, each in given.by_key.items() if not key.endswith("pressure")}
    kept.pop(HUMIDITY, None)
    given = given._replace(by_key=kept)
    for name, temperatures in zip(settings.source_names, site.source_temperatures, strict=True):
        given = given.with_values(f"{name}.temperature", temperatures, units.CELSIUS)
    if settings.cooling_type == "cooling_tower":
        given = given.with_values(WET_BULB, site.wet_bulbs, units.CELSIUS)
    return given


def representative(
    hourly: GivenConditions, hours: Floats, prices: Floats, settings: Settings, count: int
) -> Representative:
    """`hourly` has plain keys, and `hours` says how long each of them lasts."""
    guess, span = _guess(hourly, settings)
    running = np.flatnonzero(guess > _NEGLIGIBLE * np.percentile(guess, 99))
    if not len(running):
        return Representative(hourly.at([0]), np.zeros(1, int), np.zeros(1), np.ones(1), np.ones(1))
    hourly, hours, prices = hourly.at(running), hours[running], prices[running]
    guess = guess[running] / np.average(guess[running], weights=hours)
    effects = [_effect(key, each.values, span, settings) for key, each in hourly.by_key.items()]
    labels = _clustered(np.column_stack([guess, *effects]), hours, count)

    quantities = np.column_stack([each.values for each in hourly.by_key.values()])
    centres = _centres(quantities, labels, hours)
    # A message about a condition names its strongest hour, which is the likeliest to be out of bounds.
    order = np.argsort(-guess, kind="stable")
    strongest = hourly.at(order[np.unique(labels[order], return_index=True)[1]])
    by_key = {
        key: each._replace(
            values=values, kinds=np.full(len(values), hourly.by_key[key].kinds.max())
        )
        for (key, each), values in zip(strongest.by_key.items(), centres.T, strict=True)
    }
    if WET_BULB in by_key and AIR in by_key:
        by_key[AIR] = by_key[AIR]._replace(
            values=np.maximum(by_key[AIR].values, by_key[WET_BULB].values)
        )
    given = strongest._replace(by_key=by_key)
    scales = guess / _means(guess, labels, hours)[labels]
    return Representative(given, *_grouped(labels, hours, scales, prices))


def _means(values: Floats, labels: Any, hours: Floats) -> Floats:
    return np.asarray(np.bincount(labels, hours * values) / np.bincount(labels, hours))


def _centres(values: Floats, labels: Any, hours: Floats) -> Floats:
    """[condition, quantity]: the groups' means, moved apart until they spread as the hours do.

    Power bends down towards every side, so the means themselves would give too much.
    """
    means = np.column_stack([_means(column, labels, hours) for column in values.T])
    varies = np.ptp(values, axis=0) > 0
    if len(means) > varies.sum() > 0:
        middle, deviation = np.average(values[:, varies], 0, hours), values[:, varies].std(axis=0)
        of_hours, of_means = ((each[:, varies] - middle) / deviation for each in (values, means))
        stretch = _spread(of_means[labels], hours, -0.5) @ _spread(of_hours, hours, 0.5)
        means[:, varies] = middle + deviation * (of_means @ stretch)
    return np.asarray(means.clip(values.min(axis=0), values.max(axis=0)))


def _spread(values: Floats, hours: Floats, exponent: float) -> Floats:
    """A power of their matrix of covariances."""
    variances, axes = np.linalg.eigh((hours * values.T) @ values / hours.sum())
    return np.asarray(axes * variances.clip(min=_LEAST_VARIANCE) ** exponent @ axes.T)


def _guess(hourly: GivenConditions, settings: Settings) -> tuple[Floats, float]:
    """Return a guess of each hour's power, in no unit; and the usual kelvins from sink to source."""
    cold = hourly.values(WET_BULB if WET_BULB in hourly.by_key else AIR, settings.coldest)
    guess, spans = np.zeros(hourly.count), []
    for name in settings.source_names:
        span = (hourly.by_key[f"{name}.temperature"].values - cold).clip(min=0.0)
        flow = hourly.values(f"{name}.flow", 1.0)
        own = span**SPAN_EXPONENT * flow**FLOW_EXPONENT
        guess += own / max(own.mean(), 1e-30)
        spans.append(np.percentile(span, 75))
    return guess, max(*spans, 1.0)


def _effect(key: str, values: Floats, span: float, settings: Settings) -> Floats:
    """Return the rough effect of a key's values on the power, as a share of the power."""
    if key.endswith("flow"):
        return FLOW_EXPONENT * values / max(values.mean(), 1e-30)
    if key == AIR and settings.cooling_type == "cooling_tower":
        return np.zeros(len(values))
    return SPAN_EXPONENT * values / span


def _clustered(features: Floats, hours: Floats, count: int) -> Any:
    """Lloyd's rounds, from groups of equal size along the first feature. Labels have no gaps."""
    features = features - features.mean(axis=0)
    below = np.searchsorted(np.sort(features[:, 0]), features[:, 0])  # equal hours stay together
    labels = np.unique(below * count // len(features), return_inverse=True)[1]
    for _ in range(_ROUNDS):
        centres = np.column_stack([_means(column, labels, hours) for column in features.T])
        labels = np.unique(vq(features, centres)[0], return_inverse=True)[1]
    return labels


def _grouped(
    labels: Any, hours: Floats, scales: Floats, prices: Floats
) -> tuple[Any, Floats, Floats, Floats]:
    edges = np.union1d(np.quantile(prices, np.linspace(0, 1, _LEVELS_OF_PRICE)), [0.0])
    keys = [labels, (scales / _STEP_OF_THE_GUESS).round(), np.searchsorted(edges, prices, "right")]
    distinct, groups = np.unique(np.column_stack(keys).astype(int), axis=0, return_inverse=True)
    return (
        distinct[:, 0],
        np.bincount(groups, hours).astype(float),
        _means(scales, groups, hours),
        _means(prices, groups, hours),
    )
