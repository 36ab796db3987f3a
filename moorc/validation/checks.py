"""One comparison with a paper, and what the comparisons of all papers share."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from moorc import api
from moorc.files.examples import examples_folder
from moorc.report.display.labels import label_of
from moorc.study.study import Study, load

HOLDS, CANNOT_HOLD, MISSED, REPORTED = "holds", "cannot hold", "MISSED", "reported"
CONFIRMED, NOT_CONFIRMED = "confirmed", "not confirmed"
Optimiser = Callable[[Study], pd.DataFrame]  # gives the front


class Check(NamedTuple):
    item: str
    quantity: str = ""
    published: float | None = None
    moorc: float | None = None
    deviation: float | None = None  # in %; in points if the quantity is itself in %
    tolerance: float | None = None
    verdict: str = REPORTED
    evidence: str = ""  # of a finding


def compare(
    item: str,
    heading: str,
    published: float,
    found: float,
    tolerance: float | None = None,
    at_worst: float = 0,
) -> Check:
    """Compare a found value with a published one. Without a tolerance, it is only reported.

    Where a separate calculation shows that the tolerance cannot hold, `at_worst` is held instead.
    """
    label = label_of(heading)
    published, found = published * label.scale, found * label.scale
    deviation = found - published if label.unit == "%" else 100 * (found / published - 1)
    verdict = REPORTED if tolerance is None else HOLDS if abs(deviation) <= tolerance else MISSED
    if verdict == MISSED and abs(deviation) <= at_worst:
        verdict = CANNOT_HOLD
    words = {"sic_per_kW": "SIC (per kW)", "npv": "NPV (thousands)"}.get(heading, str(label))
    return Check(item, words, published, found, deviation, tolerance, verdict)


def finding(words: str, is_true: Any, evidence: str, *, is_held: bool = False) -> Check:
    verdict = CONFIRMED if is_true else MISSED if is_held else NOT_CONFIRMED
    return Check(words, verdict=verdict, evidence=evidence)


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("data") / f"{name}.csv")


def study(name: str, changes: Mapping[str, Any] | None = None) -> Study:
    return load(examples_folder() / f"{name}.toml", changes)


def design(name: str, changes: Mapping[str, Any]) -> dict[str, Any]:
    """A design that cannot be built has NaN for its results, which misses every tolerance."""
    sheet = api.evaluate(study(name, changes))
    return {key: float("nan") if value is None else value for key, value in sheet.items()}


def best(front: pd.DataFrame, by: list[str], heading: str, *, highest: bool) -> pd.DataFrame:
    """The best design of each group, indexed by the groups' keys."""
    ordered = front.sort_values(heading, ascending=not highest, kind="stable")
    return (
        ordered.drop_duplicates(by)
        .set_index(by, drop=False)
        .rename_axis([None] * len(by))
        .sort_index()
    )


def span(values: Any, digits: int = 0) -> str:
    return f"{min(values):.{digits}f} to {max(values):.{digits}f}"
